//! Reads `compile_commands.json`, and its simple form `compile_flags.txt`.

mod command;
mod locate;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde::Deserialize;

pub(super) use self::locate::{databases, flags_file, root_of};
use super::ProjectError;
use super::disk::{Disk, read_text, real_path};
use super::flags::Flags;
use super::remarks::Remarks;
use super::walk::is_c_file;
use crate::base::some_of;

/// The file holds one argument a line, for every C file.
pub(super) fn read_flags(path: &Path, disk: &Disk, remarks: &mut Remarks) -> Flags {
    let name = disk.name(path);
    remarks.depend_on(path);
    let text = read_text(path).unwrap_or_else(|reason| {
        remarks.warn(None, format!("{name} was not read: {reason}"));
        String::new()
    });
    // People also write a line as they would for a shell: `-I include`, or `-DA -DB`.
    let arguments_in = |line: &str| {
        let is_several = line.split_once([' ', '\t']).is_some_and(|(first, rest)| {
            first.starts_with('-') && (first.len() == 2 || is_separate(first) || rest.trim_start().starts_with('-'))
        });
        is_several.then(|| command::split(line)).flatten().unwrap_or_else(|| vec![line.to_owned()])
    };
    let lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    let arguments = std::iter::once("cc".to_owned()).chain(lines.flat_map(arguments_in)).collect();
    honoured(command::read(arguments, path.parent().unwrap_or(path)), &name, remarks)
}

/// The C files that the database at `path` compiles, each with the flags of its first entry.
pub(super) fn read(path: &Path, disk: &Disk, remarks: &mut Remarks) -> Result<Vec<(PathBuf, Flags)>, ProjectError> {
    let (name, folder) = (disk.name(path), path.parent().unwrap_or(path));
    remarks.depend_on(path);
    let mut entries = entries(path, &name, remarks)?;
    if let Some((old, new)) = relocation(&entries, path) {
        remarks.note(format!("{name} was written for {old}, which is taken to be {}", disk.name(Path::new(&new))));
        entries.iter_mut().for_each(|entry| entry.relocate(&old, &new));
    }

    let (mut first_entries, mut known_flags) = (FxHashMap::default(), FxHashMap::default());
    let (mut files, mut missing) = (Vec::<(PathBuf, Flags)>::new(), Vec::new());
    for entry in &entries {
        let file = real_path(&entry.path(folder));
        if !file.is_file() {
            missing.push(&entry.file);
            continue;
        }
        // Most entries differ only in the file and its outputs, and resolving their folders again is slow.
        let flags = known_flags.entry((entry.folder(folder), entry.shared_arguments()));
        let flags = flags.or_insert_with_key(|(at, words)| honoured(command::read(words.clone(), at), &name, remarks));
        let &mut (index, first) = first_entries.entry(file.clone()).or_insert((files.len(), entry));
        match files.get(index) {
            None => files.push((file, flags.clone())),
            Some((_, taken)) if taken == flags => {}
            Some(_) => {
                let (shown, difference) = (disk.name(&file), first.difference(entry));
                let text = format!("{name} compiles {shown} more than once, and only the first is read: {difference}");
                remarks.warn(Some(&file), text);
            }
        }
    }
    if let Some(first) = missing.first() {
        remarks.note(format!("{name} lists {} file(s) that do not exist, such as {first}", missing.len()));
    }
    Ok(files)
}

/// Those for C files, with their commands split.
fn entries(path: &Path, name: &str, remarks: &mut Remarks) -> Result<Vec<DatabaseEntry>, ProjectError> {
    let text = read_text(path).map_err(|reason| ProjectError(format!("{name}: {reason}")))?;
    let mut entries: Vec<DatabaseEntry> = serde_json::from_str(&text).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
        ProjectError(format!("{name}:{}: {cause}", error.line()))
    })?;
    let (mut unsplit, mut bare) = (Vec::new(), Vec::new());
    entries.retain_mut(|entry| {
        let is_split = entry.split_command();
        if entry.is_c() && entry.arguments.is_empty() {
            if is_split { &mut bare } else { &mut unsplit }.push(entry.file.clone());
        }
        entry.is_c()
    });
    for (files, fault) in [(unsplit, "leaves a quote open"), (bare, "has neither `command` nor `arguments`")] {
        if !files.is_empty() {
            remarks.warn(None, format!("{name}: the entry for {} {fault}, so its flags are unknown", some_of(files)));
        }
    }
    Ok(entries)
}

/// `source` names the file that the command is from.
fn honoured(reading: command::FlagReading, source: &str, remarks: &mut Remarks) -> Flags {
    reading.response_files.iter().for_each(|path| remarks.depend_on(path));
    reading.faults.iter().for_each(|fault| remarks.warn(None, format!("{source}: {fault}")));
    reading.flags
}

/// Whether the flag's value is the next argument.
fn is_separate(flag: &str) -> bool {
    matches!(flag, "-include" | "-imacros" | "-isystem" | "-iquote" | "-idirafter" | "-target" | "--sysroot")
}

#[derive(Deserialize)]
#[serde(expecting = "an object with `directory`, `file` and `command` or `arguments`")]
struct DatabaseEntry {
    #[serde(default)]
    directory: String,
    file: String,
    #[serde(default)]
    arguments: Vec<String>,
    #[serde(default)]
    command: String,
}

impl DatabaseEntry {
    /// Fills `arguments`, which the format prefers where an entry has both.
    fn split_command(&mut self) -> bool {
        !self.arguments.is_empty() || command::split(&self.command).map(|words| self.arguments = words).is_some()
    }

    /// Without the file and its outputs.
    fn shared_arguments(&self) -> Vec<String> {
        let (mut kept, mut words) = (Vec::new(), self.arguments.iter());
        while let Some(word) = words.next() {
            match word.as_str() {
                "-o" | "-MF" | "-MT" | "-MQ" | "-MJ" => _ = words.next(),
                _ if word.starts_with("/Fo") || *word == self.file => {}
                _ => kept.push(word.clone()),
            }
        }
        kept
    }

    /// In words, the arguments that only one of the two has.
    fn difference(&self, later: &Self) -> String {
        let (own, others) = (self.shared_arguments(), later.shared_arguments());
        let only = |these: &[String], those: &[String]| some_of(these.iter().filter(|word| !those.contains(word)));
        match (only(&own, &others), only(&others, &own)) {
            (own, others) if own.is_empty() && others.is_empty() => format!("that in {}", self.directory),
            (own, others) if others.is_empty() => format!("with {own}"),
            (own, others) if own.is_empty() => format!("without {others}"),
            (own, others) => format!("with {own} and not {others}"),
        }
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

/// For a database that was written in a container or before the tree moved: where the tree was, and where it is.
fn relocation(entries: &[DatabaseEntry], path: &Path) -> Option<(String, String)> {
    let folder = path.parent()?;
    if entries.iter().any(|entry| entry.path(folder).is_file()) {
        return None;
    }
    let root = root_of(path);
    entries.iter().take(20).find_map(|entry| {
        let written = real_path(&entry.path(Path::new("")));
        let mut old_roots: Vec<_> = written.ancestors().skip(1).filter(|old| old.parent().is_some()).collect();
        old_roots.reverse();
        old_roots.into_iter().find_map(|old| {
            let inside = written.strip_prefix(old).ok()?;
            let new = [folder, root].into_iter().chain(folder.parent()).find(|new| new.join(inside).is_file())?;
            Some((old.to_str()?.to_owned(), new.to_str()?.to_owned()))
        })
    })
}
