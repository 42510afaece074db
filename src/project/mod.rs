//! Turns a folder into files and their flags. The only layer that reads sources from the disk, knows
//! `compile_commands.json` and `santoku.toml`, and asks the system compiler.

mod built_in;
mod config;
mod database;
mod discover;
mod disk;
mod features;
mod flags;
mod included;
mod platform;
mod search;
mod system;
#[cfg(test)]
mod tests;
mod walk;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use disk::Disk;
pub(crate) use flags::Flags;
pub(crate) use platform::{is_for_another_system, is_for_this_system};
pub(crate) use search::{Header, Inclusion, is_template};

use crate::source::{FileId, SourceFile, Sources};

/// What the user asked to open.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    /// Relative paths start here, and files are named from here.
    pub(crate) working_directory: PathBuf,
    /// Folders, C files or compilation databases. Empty means the working directory.
    pub(crate) paths: Vec<PathBuf>,
    pub(crate) includes: Vec<PathBuf>,
    /// `NAME` or `NAME=VALUE`.
    pub(crate) defines: Vec<String>,
    pub(crate) undefines: Vec<String>,
    /// The file whose `main` starts the only program of interest.
    pub(crate) main: Option<PathBuf>,
}

/// Why nothing can be opened; the text names cause and place.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct ProjectError(pub(crate) String);

/// One translation unit and how to preprocess it. Equal values preprocess alike while no file changes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Compilation {
    pub(crate) file: FileId,
    pub(crate) flags: Arc<Flags>,
}

/// A tree as it was found.
pub(crate) struct Project {
    /// Every C file and header of the tree, decoded.
    pub(crate) sources: Sources,
    /// Sorted by path.
    pub(crate) compilations: Vec<Compilation>,
    /// The folders and files whose changes matter.
    pub(crate) roots: Vec<PathBuf>,
    /// The `[models]` table of `santoku.toml`: function names to their effects.
    pub(crate) models: BTreeMap<String, Vec<String>>,
    /// What was guessed or left out while finding the files.
    pub(crate) notes: Vec<String>,
    /// The file whose `main` starts the only program of interest.
    pub(crate) main: Option<FileId>,
    /// Why some C files are not among the compilations.
    left_out: BTreeMap<PathBuf, String>,
    disk: Arc<Disk>,
    search: search::Search,
}

impl Project {
    /// The file that `inclusion` names while `compilation` is read.
    pub(crate) fn find_header(&self, compilation: &Compilation, inclusion: &Inclusion) -> Option<Header> {
        self.search.find(inclusion, &compilation.flags, &self.sources.get(compilation.file)?.path)
    }

    /// What the system's compiler says that it has.
    pub(crate) fn features(&self) -> &features::Features {
        &self.disk.system().features
    }

    /// How to read a file of the tree that no unit reads, which is as its nearest neighbour, and why none does.
    pub(crate) fn uncompiled(&self, file: FileId) -> Option<(Compilation, String)> {
        let path = &self.sources.get(file)?.path;
        let nearness = |other: &&Compilation| {
            let other = self.sources.get(other.file).into_iter().flat_map(|other| &other.path);
            other.zip(path).take_while(|(left, right)| left == right).count()
        };
        let flags = self.compilations.iter().rev().max_by_key(nearness)?.flags.clone();
        let why = self.left_out.get(path).map_or("no C file includes it", String::as_str);
        Some((Compilation { file, flags }, why.to_owned()))
    }

    /// The definitions of the macros that the system's compiler predefines.
    pub(crate) fn predefined_macros(&self) -> Option<Arc<SourceFile>> {
        self.disk.provide(&Path::new(built_in::FOLDER).join("macros"), true, &self.disk.system().macros)
    }

    /// A tree in memory, on a machine with no compiler, in which `files[0]` is compiled. Each is a name and a text.
    #[cfg(test)]
    pub(crate) fn of_strings(files: &[(&str, &str)]) -> Self {
        let root = PathBuf::from("/in-memory");
        let disk = Arc::new(Disk::without_compiler(&Request { working_directory: root.clone(), ..Request::default() }));
        let files: Vec<_> =
            files.iter().filter_map(|(name, text)| disk.provide(&root.join(name), false, text)).collect();
        let paths = files.iter().map(|file| file.path.clone()).collect();
        let search = search::Search::new(disk.clone(), vec![root.clone()], paths, Vec::new());
        let compilations =
            files.iter().take(1).map(|file| Compilation { file: file.id, flags: Arc::default() }).collect();
        let mut sources = Sources::default();
        for file in files {
            search.pretend(&file);
            sources.insert(file);
        }
        let (models, notes, left_out) = Default::default();
        Self { sources, compilations, roots: vec![root], models, notes, main: None, left_out, disk, search }
    }
}
