//! Turns a folder into files and their flags. The only layer that reads sources from the disk, knows
//! `compile_commands.json` and `santoku.toml`, and asks the system compiler.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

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
}

/// Why nothing can be opened; the text names cause and place.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct ProjectError(pub(crate) String);

/// Reads and decodes files once, gives each path its id, and forgets those that change. Shared by threads.
#[derive(Default)]
pub(crate) struct Disk {}

impl Disk {
    pub(crate) fn new(request: &Request) -> Self {
        todo!()
    }

    /// The next read of these paths, or of anything under them, goes to the disk again.
    pub(crate) fn forget(&self, paths: &[PathBuf]) {
        todo!()
    }
}

/// One translation unit and how to preprocess it. Equal values preprocess alike while no file changes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Compilation {
    pub(crate) file: FileId,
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
}

impl Project {
    /// Quick, since source goes on screen after it: the system compiler is asked later, on first use.
    pub(crate) fn discover(request: &Request, disk: &Arc<Disk>) -> Result<Self, ProjectError> {
        todo!()
    }
}
