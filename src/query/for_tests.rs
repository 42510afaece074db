//! One C file, taken as far as a test needs it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Linked;
use crate::ir::{self, Executables, Rivals};
use crate::memory::Models;
use crate::source::Sources;
use crate::syntax::parse_strings;

pub(super) fn models() -> Models {
    Models::with(&Default::default()).unwrap()
}

pub(super) fn lowered(source: &str) -> (Sources, Vec<Arc<ir::Unit>>) {
    let (unit, mut sources) = (parse_strings(&[("main.c", source)]), Sources::default());
    unit.findings.files.iter().for_each(|file| sources.insert(file.clone()));
    (sources, vec![Arc::new(ir::lower(&unit))])
}

pub(super) fn linked(source: &str, models: &Models) -> Linked {
    let (sources, units) = lowered(source);
    let executables = Executables::find(&units.clone().into(), &sources, &|_| false).all;
    Linked::new(sources, units, executables.as_slice(), Rivals::AnyOf, models)
}

/// The path and the text of each case of one file in these folders of `tests/cases`.
pub(super) fn cases(folders: &[&str]) -> Vec<(PathBuf, String)> {
    let all = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let entries = folders.iter().flat_map(|folder| std::fs::read_dir(all.join(folder)).unwrap());
    let paths = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}
