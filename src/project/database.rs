//! Reads `compile_commands.json`, and its simple form `compile_flags.txt`.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;

use super::ProjectError;
use super::disk::{Disk, read_text, real_path};
use super::flags::{Flags, split_command};
use super::walk::is_c_file;

const FILE_NAME: &str = "compile_commands.json";

/// The database of the tree at `root`, if it has one.
pub(super) fn find(root: &Path) -> Option<PathBuf> {
    [root.join(FILE_NAME), root.join("build").join(FILE_NAME)].into_iter().find(|path| path.is_file())
}

pub(super) fn find_flags(root: &Path) -> Option<PathBuf> {
    Some(root.join("compile_flags.txt")).filter(|path| path.is_file())
}

/// The file holds one argument a line, for every C file.
pub(super) fn read_flags(path: &Path, disk: &Disk, notes: &mut Vec<String>) -> Flags {
    let text = read_text(path).unwrap_or_else(|reason| {
        notes.push(format!("{} was not read: {reason}", disk.name(path)));
        String::new()
    });
    let arguments = std::iter::once("cc").chain(text.lines().map(str::trim).filter(|line| !line.is_empty()));
    Flags::from_arguments(arguments.map(str::to_owned).collect(), path.parent().unwrap_or(path), notes)
}

/// The C files that the database at `path` compiles, each with the flags of its first entry.
pub(super) fn read(path: &Path, disk: &Disk, notes: &mut Vec<String>) -> Result<Vec<(PathBuf, Flags)>, ProjectError> {
    let name = disk.name(path);
    let text = read_text(path).map_err(|reason| ProjectError(format!("{name}: {reason}")))?;
    let mut entries: Vec<Entry> = serde_json::from_str(&text).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
        ProjectError(format!("{name}:{}: {cause}", error.line()))
    })?;
    let folder = path.parent().unwrap_or(path);
    entries.retain_mut(|entry| {
        let is_split = entry.split_command();
        if !is_split {
            notes.push(format!("{name}: the command for {} leaves a quote open, so its flags are unknown", entry.file));
        }
        entry.is_c()
    });
    if let Some((old, new)) = relocation(&entries, folder) {
        notes.push(format!("{name} was written for {old}, which is taken to be {}", disk.name(Path::new(&new))));
        entries.iter_mut().for_each(|entry| entry.relocate(&old, &new));
    }

    let mut seen = FxHashSet::default();
    let mut known_flags = FxHashMap::default();
    let (mut files, mut missing) = (Vec::new(), Vec::new());
    for mut entry in entries {
        let file = real_path(&entry.path(folder));
        if !seen.insert(file.clone()) {
            continue;
        }
        if !file.is_file() {
            missing.push(entry.file);
            continue;
        }
        // Most entries differ only in the file and its outputs, and resolving their folders again is slow.
        entry.arguments.retain(|word| word.starts_with(['-', '@']) || !(*word == entry.file || is_output(word)));
        let flags = known_flags.entry((entry.folder(folder), entry.arguments));
        let flags = flags.or_insert_with_key(|(folder, words)| Flags::from_arguments(words.clone(), folder, notes));
        files.push((file, flags.clone()));
    }
    if let Some(first) = missing.first() {
        notes.push(format!("{name} lists {} file(s) that do not exist, such as {first}", missing.len()));
    }
    Ok(files)
}

#[derive(Deserialize)]
#[serde(expecting = "an object with `directory`, `file` and `command` or `arguments`")]
struct Entry {
    #[serde(default)]
    directory: String,
    file: String,
    #[serde(default)]
    arguments: Vec<String>,
    #[serde(default)]
    command: String,
}

impl Entry {
    /// Fills `arguments`, which the format prefers where an entry has both.
    fn split_command(&mut self) -> bool {
        !self.arguments.is_empty() || split_command(&self.command).map(|words| self.arguments = words).is_some()
    }

    fn is_c(&self) -> bool {
        let apart = self.arguments.windows(2).find(|pair| pair[0] == "-x").map(|pair| pair[1].as_str());
        match apart.or_else(|| self.arguments.iter().find_map(|word| word.strip_prefix("-x"))) {
            Some("c") => true,
            Some(language) if language.contains("c++") || language.contains("header") => false,
            _ => is_c_file(Path::new(&self.file)),
        }
    }

    fn folder(&self, database_folder: &Path) -> PathBuf {
        database_folder.join(self.directory.replace('\\', "/"))
    }

    fn path(&self, database_folder: &Path) -> PathBuf {
        let file = self.file.replace('\\', "/");
        if file.get(1..3) == Some(":/") { file.into() } else { self.folder(database_folder).join(file) }
    }

    fn relocate(&mut self, old: &str, new: &str) {
        let old_on_windows = old.replace('/', "\\");
        for text in [&mut self.directory, &mut self.file].into_iter().chain(&mut self.arguments) {
            *text = text.replacen(if text.contains(old) { old } else { &old_on_windows }, new, 1);
        }
    }
}

fn is_output(word: &str) -> bool {
    !word.contains('=') && [".o", ".obj", ".d"].iter().any(|extension| word.ends_with(extension))
}

/// For a database that was written in a container or before the tree moved: where the tree was, and where it is.
fn relocation(entries: &[Entry], folder: &Path) -> Option<(String, String)> {
    if entries.iter().any(|entry| entry.path(folder).is_file()) {
        return None;
    }
    entries.iter().take(20).find_map(|entry| {
        let written = real_path(&entry.path(Path::new("")));
        let mut old_roots: Vec<_> = written.ancestors().skip(1).filter(|old| old.parent().is_some()).collect();
        old_roots.reverse();
        old_roots.into_iter().find_map(|old| {
            let inside = written.strip_prefix(old).ok()?;
            let new = folder.ancestors().take(2).find(|new| new.join(inside).is_file())?;
            Some((old.to_str()?.to_owned(), new.to_str()?.to_owned()))
        })
    })
}
