//! C files, taken as far as a test needs them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Codebase, Linked, Tree};
use crate::base::{Cancelled, Monitor};
use crate::ir::{self, Executables, Rivals};
use crate::memory::Models;
use crate::project::{Caveat, Project};
use crate::source::{FileId, Sources};

struct OneFile;

impl Tree for OneFile {
    fn with_texts(
        &self,
        texts: Vec<(FileId, String)>,
        _: &dyn Monitor,
    ) -> Result<Result<Arc<Codebase>, String>, Cancelled> {
        Ok(Ok(Arc::new(open(&texts[0].1))))
    }

    fn compile(&self, _: FileId) -> Option<(Arc<ir::Unit>, String)> {
        None
    }

    fn caveats(&self) -> &[Caveat] {
        &[]
    }
}

pub(super) fn models() -> Models {
    Models::with(&Default::default()).unwrap()
}

fn lowered(source: &str) -> (Sources, Vec<Arc<ir::Unit>>) {
    let (unit, mut sources) = (ir::translate_strings(&[("main.c", source)]), Sources::default());
    unit.findings.files.iter().for_each(|file| sources.insert(file.clone()));
    (sources, vec![Arc::new(unit)])
}

pub(super) fn linked(source: &str, models: &Models) -> Linked {
    let (sources, units) = lowered(source);
    let executables = Executables::find(&units.clone().into(), &sources, &|_| false).all;
    Linked::new(sources, units, executables.as_slice(), Rivals::AnyOf, models)
}

pub(super) fn open(source: &str) -> Codebase {
    let (sources, units) = lowered(source);
    Codebase::new(sources, units, None, &models(), Arc::new(OneFile), None).unwrap()
}

/// Each is a name and a text. The `.c` files are compiled.
pub(super) fn open_tree(files: &[(&str, &str)]) -> Codebase {
    let (project, caches) = (Project::with_all_units(files), ir::Caches::default());
    let units = project.compilations.iter().map(|it| ir::translate_whole(&project, it, &caches).into());
    Codebase::new(project.sources.clone(), units.collect(), None, &models(), Arc::new(OneFile), None).unwrap()
}

/// The path and the text of each case of one file in these folders of `tests/cases`.
pub(super) fn cases(folders: &[&str]) -> Vec<(PathBuf, String)> {
    let all = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let entries = folders.iter().flat_map(|folder| std::fs::read_dir(all.join(folder)).unwrap());
    let paths = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}
