//! Turns a folder into files and their flags. The only layer that reads sources from the disk, knows
//! `compile_commands.json` and `santoku.toml`, and asks the system compiler.

mod again;
mod built_in;
mod config;
mod database;
mod discover;
mod disk;
mod features;
mod flags;
mod included;
mod options;
mod platform;
mod remarks;
mod search;
mod system;
mod targets;
#[cfg(test)]
mod tests;
mod walk;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use again::SearchesAgain;
pub(crate) use config::check_function_pattern;
pub(crate) use disk::{Disk, Look};
pub(crate) use flags::Flags;
pub(crate) use platform::is_test;
pub(crate) use remarks::Caveat;
pub(crate) use search::{Inclusion, ProjectVersion, Searched, Searcher, is_template};
pub(crate) use targets::{BitFields, Machine, Target};
pub(crate) use walk::{is_c_file, is_header};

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
    pub(crate) target: Option<Target>,
    /// The names of functions that may run at any time, in which `*` matches any part.
    pub(crate) interrupts: Vec<String>,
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
    /// For each of those functions, the file and line of its entry.
    pub(crate) model_places: BTreeMap<String, String>,
    /// The files that flags came from, or would if they could be read.
    pub(crate) settings: Vec<PathBuf>,
    pub(crate) caveats: Vec<Caveat>,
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
    pub(crate) fn searcher<'p>(&'p self, compilation: &'p Compilation) -> Option<Searcher<'p>> {
        Some(self.search.for_unit(&compilation.flags, &self.sources.get(compilation.file)?.path))
    }

    pub(crate) fn version(&self) -> ProjectVersion {
        self.search.version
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

    /// The definitions of the macros that the compiler for its target predefines.
    pub(crate) fn predefined_macros(&self, compilation: &Compilation) -> Option<Arc<SourceFile>> {
        let folder = Path::new(built_in::FOLDER);
        let Some(target) = compilation.flags.other_target() else {
            return self.disk.provide(&folder.join("macros"), true, &self.disk.system().macros);
        };
        let macros = target.macros();
        self.disk.provide(&folder.join(format!("macros-{:x}", md5::compute(&macros))), true, &macros)
    }

    /// Says so if some of `files`, which `compilation` read, are this machine's headers and it is for another.
    pub(crate) fn borrowed_headers(&self, compilation: &Compilation, files: &[Arc<SourceFile>]) -> Option<Caveat> {
        let (flags, target) = (&compilation.flags, compilation.flags.other_target()?.triple());
        let is_in = |file: &SourceFile, folders: &[PathBuf]| folders.iter().any(|folder| file.path.starts_with(folder));
        let is_borrowed = |file: &&Arc<SourceFile>| {
            file.is_system && is_in(file, &self.disk.system().folders) && !is_in(file, &flags.library_folders)
        };
        let text = format!("this machine's headers stand in for those of {target}; -I names their folder");
        files.iter().find(is_borrowed).map(|_| Caveat { path: None, text })
    }

    /// As [`Self::of_strings`], but each `.c` file is compiled.
    #[cfg(test)]
    pub(crate) fn with_all_units(files: &[(&str, &str)]) -> Self {
        let mut project = Self::of_strings(files);
        let units = project.sources.user_files().into_iter().filter(|file| file.name.ends_with(".c"));
        let flags = project.compilations[0].flags.clone();
        project.compilations = units.map(|file| Compilation { file: file.id, flags: flags.clone() }).collect();
        project
    }

    /// A tree in memory, on a machine with no compiler, in which `files[0]` is compiled. Each is a name and a text.
    /// Those in `system/` are installed headers.
    #[cfg(test)]
    pub(crate) fn of_strings(files: &[(&str, &str)]) -> Self {
        let root = PathBuf::from("/in-memory");
        let disk = Arc::new(Disk::without_compiler(&Request { working_directory: root.clone(), ..Request::default() }));
        let provide = |(name, text): &(&str, &str)| disk.provide(&root.join(name), name.starts_with("system/"), text);
        let files: Vec<_> = files.iter().filter_map(provide).collect();
        let flags = Arc::new(Flags { system_folders: vec![root.join("system")], ..Flags::default() });
        let paths = files.iter().map(|file| file.path.clone()).collect();
        let search = search::Search::new(disk.clone(), vec![root.clone()], paths, Vec::new());
        let compilations =
            files.iter().take(1).map(|file| Compilation { file: file.id, flags: flags.clone() }).collect();
        let mut sources = Sources::default();
        for file in files {
            search.pretend(&file);
            sources.insert(file);
        }
        let (models, model_places, settings, caveats, notes, left_out) = Default::default();
        Self {
            sources,
            compilations,
            roots: vec![root],
            models,
            model_places,
            settings,
            caveats,
            notes,
            main: None,
            left_out,
            disk,
            search,
        }
    }
}
