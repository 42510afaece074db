//! The one place where source files are read.

use std::io::Read;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use rustc_hash::FxHashMap;

use super::Request;
use super::system::System;
use super::walk::{self, WalkedFiles};
use crate::base::{IdVec, locked};
use crate::source::{FileId, SourceFile, Sources, decode};

/// Larger files are not read.
pub(super) const MAX_FILE_BYTES: u64 = 64 << 20;

/// Reads and decodes files once, gives each path its id, and forgets those that change. Shared by threads.
#[derive(Default)]
pub(crate) struct Disk {
    working_directory: PathBuf,
    files: Mutex<Files>,
    system: OnceLock<System>,
    /// The latest of each folder.
    walks: Mutex<FxHashMap<PathBuf, Arc<WalkedFiles>>>,
}

/// How much of an earlier look at the tree is believed.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Look {
    #[default]
    Thorough,
    /// No file is taken to have come or gone since.
    Hasty,
}

/// What came of reading a path.
#[derive(Clone)]
pub(super) struct Loaded {
    pub(super) file: Arc<SourceFile>,
    pub(super) guessed_encoding: Option<&'static str>,
}

#[derive(Clone, Default)]
struct Files {
    /// By path and by whether it was reached as a system header.
    ids: FxHashMap<(PathBuf, bool), FileId>,
    entries: IdVec<FileId, FileEntry>,
}

#[derive(Clone)]
struct FileEntry {
    path: PathBuf,
    loaded: Option<Loaded>,
    /// How often it was forgotten, and how often it had been when `loaded` was read.
    forgotten: u32,
    forgotten_when_read: u32,
}

impl Disk {
    pub(crate) fn new(request: &Request) -> Self {
        Self { working_directory: real_path(&request.working_directory), ..Self::default() }
    }

    /// Starts the compiler now, if that is still to do, so that no unit has to wait for it.
    pub(crate) fn ask_compiler(&self) {
        self.system();
    }

    /// The next read of these paths, or of anything under them, goes to the disk again. A file whose text
    /// turns out to be unchanged keeps its `Arc`.
    pub(crate) fn forget(&self, paths: &[PathBuf]) {
        let paths: rustc_hash::FxHashSet<_> = paths.iter().map(|path| self.resolve(path)).collect();
        for entry in self.files().entries.iter_mut() {
            entry.forgotten += u32::from(entry.path.ancestors().any(|ancestor| paths.contains(ancestor)));
        }
    }

    /// Whether it has been read as one of the user's sources, and is still a file.
    pub(crate) fn has_source(&self, path: &Path) -> bool {
        self.files().ids.contains_key(&(self.resolve(path), false)) && path.is_file()
    }

    /// For each file, the text that a read would give without going to the disk.
    pub(crate) fn unchanged(&self) -> Sources {
        let (files, mut sources) = (self.files(), Sources::default());
        let current = files.entries.iter().filter(|entry| entry.forgotten == entry.forgotten_when_read);
        current.flat_map(|entry| &entry.loaded).for_each(|loaded| sources.insert(loaded.file.clone()));
        sources
    }

    pub(super) fn walk(&self, root: &Path, look: Look) -> Arc<WalkedFiles> {
        let known = locked(&self.walks).get(root).filter(|_| look == Look::Hasty).cloned();
        known.unwrap_or_else(|| {
            let found = Arc::new(walk::files(root));
            locked(&self.walks).insert(root.to_owned(), found.clone());
            found
        })
    }

    /// A copy on which these files have other texts. All files keep their ids.
    pub(crate) fn with_texts(&self, texts: &[(FileId, String)]) -> Self {
        let mut files = self.files().clone();
        for (id, text) in texts {
            let entry = &mut files.entries[*id];
            let file = SourceFile::new(*id, entry.path.clone(), self.name(&entry.path), false, text.clone());
            entry.loaded = Some(Loaded { file: file.into(), guessed_encoding: None });
            entry.forgotten_when_read = entry.forgotten;
        }
        Self {
            working_directory: self.working_directory.clone(),
            files: files.into(),
            system: self.system.clone(),
            walks: Mutex::default(),
        }
    }

    /// `path` from the working directory, with links followed.
    pub(super) fn resolve(&self, path: &Path) -> PathBuf {
        real_path(&self.working_directory.join(path))
    }

    /// A resolved path as the user is shown it.
    pub(super) fn name(&self, path: &Path) -> String {
        match path.strip_prefix(&self.working_directory) {
            Ok(inside) if inside.as_os_str().is_empty() => ".".to_owned(),
            Ok(inside) => inside.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"),
            Err(_) => path.to_string_lossy().into_owned(),
        }
    }

    /// The file at a resolved path, or why it cannot be read.
    pub(super) fn read(&self, path: &Path, is_system: bool) -> Result<Loaded, String> {
        self.load(path, is_system, || read_bytes(path))
    }

    /// A file that exists only in memory.
    pub(super) fn provide(&self, path: &Path, is_system: bool, text: &str) -> Option<Arc<SourceFile>> {
        self.load(path, is_system, || Ok(text.into())).ok().map(|loaded| loaded.file)
    }

    pub(super) fn system(&self) -> &System {
        self.system.get_or_init(System::ask)
    }

    /// As on a machine that has no C compiler.
    #[cfg(test)]
    pub(crate) fn without_compiler(request: &Request) -> Self {
        Self { system: System::built_in().into(), ..Self::new(request) }
    }

    fn load(
        &self,
        path: &Path,
        is_system: bool,
        bytes: impl FnOnce() -> Result<Vec<u8>, String>,
    ) -> Result<Loaded, String> {
        let (id, forgotten) = {
            let Files { ids, entries } = &mut *self.files();
            let id = *ids.entry((path.to_owned(), is_system)).or_insert_with(|| {
                entries.push(FileEntry { path: path.to_owned(), loaded: None, forgotten: 0, forgotten_when_read: 0 })
            });
            let entry = &entries[id];
            match &entry.loaded {
                Some(loaded) if entry.forgotten == entry.forgotten_when_read => return Ok(loaded.clone()),
                _ => (id, entry.forgotten),
            }
        };
        let decoded = decode(bytes()?).ok_or("it is a binary file")?;
        let file = SourceFile::new(id, path.to_owned(), self.name(path), is_system, decoded.text);

        let entry = &mut self.files().entries[id];
        entry.forgotten_when_read = forgotten;
        let unchanged = entry.loaded.take().map(|old| old.file).filter(|old| old.text() == file.text());
        let file = unchanged.unwrap_or_else(|| Arc::new(file));
        Ok(entry.loaded.insert(Loaded { file, guessed_encoding: decoded.guessed_encoding }).clone())
    }

    fn files(&self) -> MutexGuard<'_, Files> {
        locked(&self.files)
    }
}

/// The text of a settings file, in whatever encoding it was saved.
pub(super) fn read_text(path: &Path) -> Result<String, String> {
    Ok(decode(read_bytes(path)?).ok_or("it is a binary file")?.text)
}

/// `path` with links followed as far as it exists.
pub(super) fn real_path(path: &Path) -> PathBuf {
    if let Ok(real) = path.canonicalize() {
        return real;
    }
    let mut components = path.components();
    match components.next_back() {
        Some(Component::Normal(name)) => real_path(components.as_path()).join(name),
        Some(Component::ParentDir) => {
            let mut folder = real_path(components.as_path());
            folder.pop();
            folder
        }
        _ => path.to_owned(),
    }
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    let describe = |error: std::io::Error| error.kind().to_string();
    let metadata = path.metadata().map_err(describe)?;
    // Opening a pipe or a device could wait for ever.
    if !metadata.is_file() {
        return Err("it is not a regular file".to_owned());
    }
    if metadata.len() > MAX_FILE_BYTES {
        return Err(format!("it is larger than {} MB", MAX_FILE_BYTES >> 20));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    std::fs::File::open(path).and_then(|file| file.take(MAX_FILE_BYTES).read_to_end(&mut bytes)).map_err(describe)?;
    Ok(bytes)
}
