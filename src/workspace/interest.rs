//! Tells a change that can alter an answer from a compiler's or an editor's scratch files.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::source::Sources;
use crate::syntax::Findings;

/// The files that a build read or looked for.
#[derive(Default)]
pub(super) struct Interest {
    /// The user's files that were read, settings among them.
    pub(super) files: BTreeSet<PathBuf>,
    /// A file of such a name may be, or may hide, one that is included.
    names: BTreeSet<String>,
}

/// The last part of a path, in the forgiving form in which headers are looked up.
fn plain_name(path: &str) -> String {
    path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase()
}

impl Interest {
    pub(super) fn new<'a>(tree: &Sources, settings: &[PathBuf], units: impl Iterator<Item = &'a Findings>) -> Self {
        let (mut sources, mut names) = (tree.clone(), BTreeSet::new());
        for findings in units {
            findings.files.iter().for_each(|file| sources.insert(file.clone()));
            names.extend(findings.missing_headers.iter().map(|header| plain_name(&header.name)));
        }
        let files = sources.user_files();
        names.extend(files.iter().map(|file| plain_name(&file.name)));
        Self { files: files.iter().map(|file| file.path.clone()).chain(settings.iter().cloned()).collect(), names }
    }

    /// Judges by the path alone, so it is quick.
    pub(super) fn wants_file(&self, path: &Path) -> bool {
        const SETTINGS: &[&str] =
            &["compile_commands.json", "compile_flags.txt", "santoku.toml", ".clangd", ".gitignore", ".ignore"];
        let name = plain_name(&path.to_string_lossy());
        let is_source = !name.starts_with('.') && [".c", ".h", ".rsp"].iter().any(|ending| name.ends_with(ending));
        is_source || SETTINGS.contains(&name.as_str()) || self.names.contains(&name) || self.files.contains(path)
    }

    /// Also a folder that held wanted files, or now does: when one is moved, its files have no events of their own.
    pub(super) fn wants(&self, path: &Path) -> bool {
        let held_files = || self.files.range(path.to_owned()..).next().is_some_and(|file| file.starts_with(path));
        let holds_files = || {
            let entries = ignore::WalkBuilder::new(path).standard_filters(false).build();
            path.is_dir() && entries.flatten().any(|entry| self.wants_file(entry.path()))
        };
        self.wants_file(path) || held_files() || holds_files()
    }
}
