//! Finds the lines that differ from a git revision.
//!
//! `git diff` on a working tree runs the clean filters, text converters and hooks that the repository names.
//! So git is only asked for the old files, and they are compared here with the text that was analysed.
//!
//! - The *base* is the revision that is compared with: for a range, where its two ends forked.
//! - The *tip* is a later version that says which differences count: the end of a range, or the index where git
//!   converts a file on checkout. Of `main...HEAD`, an edit that is not committed is no part.

mod checkout;
mod difference;
mod repository;
mod settings;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use self::checkout::Checkout;
use self::difference::{differences, take_renamed};
use self::repository::{Blobs, Repository};
use super::{CommandError, Context};
use crate::base::some_of;
use crate::query::Changes;
use crate::source::SourceFile;

/// By their path in the repository.
type ChangedFiles<'a> = BTreeMap<String, &'a SourceFile>;

impl Context<'_> {
    /// The changes to the open program's files, committed or not. `notes` learns of those that have no lines.
    pub(super) fn changes_since(self, revision: &str, notes: &mut Vec<String>) -> Result<Changes, CommandError> {
        let mut by_repository: BTreeMap<PathBuf, ChangedFiles> = BTreeMap::new();
        for file in self.sources.user_files() {
            let Ok(path) = file.path.canonicalize() else { continue };
            let Some(root) = path.ancestors().find(|folder| folder.join(".git").exists()) else { continue };
            let parts: Vec<_> = path.iter().skip(root.iter().count()).map(|part| part.to_string_lossy()).collect();
            by_repository.entry(root.into()).or_default().insert(parts.join("/"), file);
        }
        // A revision means nothing in a submodule, or in a library that is checked out next door.
        let here = self.working_directory.canonicalize().unwrap_or_default();
        let (root, files) = by_repository
            .iter()
            .max_by_key(|(root, files)| {
                let outer = by_repository.keys().filter(|other| root.starts_with(other)).count();
                (here.starts_with(root).then(|| root.iter().count()), std::cmp::Reverse(outer), files.len())
            })
            .ok_or_else(|| CommandError("these files are not in a git repository".into()))?;
        let others = by_repository.keys().filter(|&other| other != root);
        notes
            .extend(others.map(|other| format!("{} is another repository: its changes are left out", other.display())));
        changes(&Repository { root }, revision, files, notes)
    }
}

fn changes(
    repository: &Repository,
    revision: &str,
    files: &ChangedFiles,
    notes: &mut Vec<String>,
) -> Result<Changes, CommandError> {
    let (base, tip) = repository.ends_of(revision)?;
    let (base, tip) = (repository.blobs_of(&base)?, tip.map(|tip| repository.blobs_of(&tip)).transpose()?);
    let checkout = Checkout::read(repository, files)?;
    notes.extend(note_on_sparseness(&base, tip.as_ref().unwrap_or(&checkout.index), &checkout));

    let is_deleted = |path: &str| {
        let is_gone = !checkout.leaves_out(path) && !repository.root.join(path).exists();
        is_c(path) && is_gone && tip.as_ref().is_none_or(|tip| tip.get(path) != base.get(path))
    };
    let mut deleted = repository.texts(&base, is_deleted)?;
    let mut old_texts = repository.texts(&base, |path| files.contains_key(path))?;
    let tip_texts = match &tip {
        Some(tip) => repository.texts(tip, |path| files.contains_key(path))?,
        None => repository.texts(&checkout.index, |path| checkout.is_only_converted(path))?,
    };

    let (mut changes, mut beyond_tip, mut filtered) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
    for (path, file) in files {
        let old_text = match old_texts.remove(path) {
            Some(text) => Some(text.ok_or_else(|| CommandError(format!("git does not have the old text of {path}")))?),
            None if checkout.ignores(path) => continue,
            None => take_renamed(&mut deleted, file.text()),
        };
        let is_new = tip.is_some() && old_text.is_none() && !tip_texts.contains_key(path);
        let tip_text = tip_texts.get(path).and_then(Option::as_deref);
        let found = differences(&old_text.unwrap_or_default(), tip_text, file, checkout.conversion(path));
        if tip.is_some() && (is_new || found.leaves_some_out && !checkout.is_only_converted(path)) {
            beyond_tip.insert(&file.name);
        }
        if tip_text.is_none() && !found.changes.is_empty() && checkout.conversion(path).has_filter {
            filtered.insert(&file.name);
        }
        changes.extend(found.changes.into_iter().filter(|_| !is_new));
    }
    notes.extend(deleted.keys().map(|path| format!("{path} was deleted: what it affected is not shown")));
    if !beyond_tip.is_empty() {
        notes.push(format!("what has changed in {} after `{revision}` is left out", some_of(beyond_tip)));
    }
    if !filtered.is_empty() {
        notes.push(format!("git's filter for {} is not run, so what it converts counts as changed", some_of(filtered)));
    }
    Ok(Changes { lines: changes, macros: settings::changed_macros(repository, &base, tip.as_ref(), files, notes)? })
}

fn note_on_sparseness(base: &Blobs, tip: &Blobs, checkout: &Checkout) -> Option<String> {
    let changed = tip.iter().filter(|&(path, blob)| base.get(path) != Some(blob)).map(|(path, _)| path);
    let unseen: Vec<&String> = changed.filter(|path| is_c(path) && checkout.leaves_out(path)).collect();
    (!unseen.is_empty()).then(|| format!("changes outside the sparse checkout are left out: {}", some_of(unseen)))
}

fn is_c(path: &str) -> bool {
    path.ends_with(".c") || path.ends_with(".h")
}
