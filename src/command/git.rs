//! Finds the lines that differ from a git revision.
//!
//! `git diff` on a working tree runs the clean filters, text converters and hooks that the repository names.
//! So git is only asked for the old files, and they are compared here with the text that was analysed.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use similar::{Algorithm, DiffTag};

use super::{CommandError, Context};
use crate::query::Change;
use crate::source::{SourceFile, decode};

impl Context<'_> {
    /// The changes to the open program's files, committed or not. `notes` learns of those that have no lines.
    pub(super) fn changes_since(self, revision: &str, notes: &mut Vec<String>) -> Result<Vec<Change>, CommandError> {
        let mut by_repository: BTreeMap<PathBuf, BTreeMap<String, &SourceFile>> = BTreeMap::new();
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
        Repository { root }.changes_since(revision, files, notes)
    }
}

struct Repository<'a> {
    root: &'a Path,
}

impl Repository<'_> {
    /// `files` are keyed by their path in the repository.
    fn changes_since(
        &self,
        revision: &str,
        files: &BTreeMap<String, &SourceFile>,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Change>, CommandError> {
        let is_deleted = |path: &str| (path.ends_with(".c") || path.ends_with(".h")) && !self.root.join(path).exists();
        let mut blobs = self.blobs_of(revision)?;
        blobs.retain(|path, _| files.contains_key(path) || is_deleted(path));
        let mut old_texts = self.texts(blobs)?;
        let pairs: Vec<_> = files.iter().map(|(path, &file)| (path, file, old_texts.remove(path))).collect();
        let mut deleted = old_texts;

        let listing = self.git(&["ls-files", "-z", "--cached", "--others", "--exclude-standard"], "")?;
        let listing = String::from_utf8_lossy(&listing);
        let not_ignored: BTreeSet<&str> = listing.split('\0').collect();

        let mut changes = Vec::new();
        for (path, file, old_text) in pairs {
            if old_text.is_some() || not_ignored.contains(path.as_str()) {
                let old_text = old_text.or_else(|| take_renamed(&mut deleted, file.text()));
                changes.extend(differences(&old_text.unwrap_or_default(), file));
            }
        }
        notes.extend(deleted.keys().map(|path| format!("{path} was deleted: what it affected is not shown")));
        Ok(changes)
    }

    /// The object name of each regular file of the revision, by path.
    fn blobs_of(&self, revision: &str) -> Result<BTreeMap<String, String>, CommandError> {
        let unknown = || CommandError(format!("`{revision}` is not a revision of {}", self.root.display()));
        if revision.starts_with('-') {
            return Err(unknown());
        }
        let name = match self.git(&["rev-parse", "--quiet", "--verify", revision], "") {
            Err(CommandError(message)) if message.is_empty() => return Err(unknown()),
            found => String::from_utf8_lossy(&found?).trim().to_owned(),
        };
        let listing = self.git(&["ls-tree", "-r", "-z", "--full-tree", &name], "").map_err(|_| unknown())?;
        let entry = |entry: &str| {
            let (details, path) = entry.split_once('\t')?;
            let name = details.rsplit(' ').next().filter(|_| details.starts_with("100"))?;
            Some((path.to_owned(), name.to_owned()))
        };
        Ok(String::from_utf8_lossy(&listing).split('\0').filter_map(entry).collect())
    }

    /// Replaces each object name by the decoded text.
    fn texts(&self, mut blobs: BTreeMap<String, String>) -> Result<BTreeMap<String, String>, CommandError> {
        let names: String = blobs.values().flat_map(|name| [name, "\n"]).collect();
        let output = self.git(&["cat-file", "--batch=%(objectsize)"], &names)?;
        let mut rest = &output[..];
        for (path, blob) in &mut blobs {
            let (content, after) =
                split_object(rest).ok_or_else(|| CommandError(format!("git does not have the old text of {path}")))?;
            (*blob, rest) = (decode(content.to_vec()).map_or_else(String::new, |decoded| decoded.text), after);
        }
        Ok(blobs)
    }

    /// The error is empty where git failed without a word.
    fn git(&self, arguments: &[&str], input: &str) -> Result<Vec<u8>, CommandError> {
        let cannot_run = |error: std::io::Error| CommandError(format!("cannot run git: {error}"));
        let mut child = Command::new("git")
            .args(["--no-pager", "-c", "core.fsmonitor=", "-c", "core.untrackedCache=false"])
            .args(arguments)
            .current_dir(self.root)
            // Set when santoku runs inside a hook, and perhaps for another repository.
            .env_remove("GIT_DIR")
            .env_remove("GIT_WORK_TREE")
            .env_remove("GIT_INDEX_FILE")
            .env("GIT_OPTIONAL_LOCKS", "0")
            // A partial clone would fetch what it lacks, by a transport that the repository names.
            .env("GIT_NO_LAZY_FETCH", "1")
            .env("GIT_ALLOW_PROTOCOL", "")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .map_err(cannot_run)?;
        let stdin = child.stdin.take();
        let output = std::thread::scope(|scope| {
            // Written aside, since git stops reading while its output is not drained. If it fails, so does git.
            scope.spawn(|| stdin.map(|mut stdin| stdin.write_all(input.as_bytes())));
            child.wait_with_output().map_err(cannot_run)
        })?;
        if output.status.success() {
            return Ok(output.stdout);
        }
        let complaint = String::from_utf8_lossy(&output.stderr);
        Err(CommandError(complaint.lines().next().map_or_else(String::new, |line| format!("git: {line}"))))
    }
}

/// The first object of `cat-file`'s output, and what follows it.
fn split_object(output: &[u8]) -> Option<(&[u8], &[u8])> {
    let (size, rest) = output.split_at(output.iter().position(|&byte| byte == b'\n')?);
    let (content, rest) = rest[1..].split_at_checked(std::str::from_utf8(size).ok()?.parse().ok()?)?;
    Some((content, rest.get(1..)?))
}

/// Takes the deleted file that shares the most lines with `text`, if that is half of them, as git does.
fn take_renamed(deleted: &mut BTreeMap<String, String>, text: &str) -> Option<String> {
    let lines: BTreeSet<&str> = text.lines().collect();
    let percent_shared = |old: &str| {
        let old: BTreeSet<&str> = old.lines().collect();
        100 * old.intersection(&lines).count() / old.len().max(lines.len()).max(1)
    };
    let (share, path) = deleted.iter().map(|(path, old)| (percent_shared(old), path.clone())).max()?;
    (share >= 50).then(|| deleted.remove(&path))?
}

fn differences(old_text: &str, file: &SourceFile) -> Vec<Change> {
    let (old, new): (Vec<&str>, Vec<&str>) = (old_text.lines().collect(), file.text().lines().collect());
    let operations = similar::capture_diff_slices(Algorithm::Patience, &old, &new);
    let changed = operations.iter().filter(|operation| operation.tag() != DiffTag::Equal);
    changed
        .map(|operation| Change {
            file: file.id,
            lines: operation.new_range().start as u32 + 1..operation.new_range().end as u32 + 1,
            removed: old[operation.old_range()].iter().flat_map(|line| [line, "\n"]).collect(),
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    struct Checkout(tempfile::TempDir);

    impl Checkout {
        fn committed(files: &[(&str, &str)]) -> Self {
            let checkout = Self(tempfile::tempdir().unwrap());
            checkout.write(files);
            checkout.git("init -q");
            checkout.git("add .");
            checkout.git("-c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -qm old");
            checkout
        }

        fn write(&self, files: &[(&str, &str)]) {
            files.iter().for_each(|(name, text)| fs::write(self.0.path().join(name), text).unwrap());
        }

        fn git(&self, words: &str) {
            let arguments = shlex::split(words).unwrap();
            assert!(Command::new("git").args(arguments).current_dir(&self.0).status().unwrap().success());
        }

        /// Writes `files`, and lists their changes and then the notes.
        fn changes(&self, revision: &str, files: &[(&str, &str)]) -> Result<Vec<String>, CommandError> {
            self.write(files);
            let sources = super::super::sources_in(self.0.path(), files);
            let mut notes = Vec::new();
            let changes =
                Context { sources: &sources, working_directory: self.0.path() }.changes_since(revision, &mut notes)?;
            let show = |change: &Change| {
                format!("{} {:?} {:?}", sources.get(change.file).unwrap().name, change.lines, change.removed)
            };
            Ok(changes.iter().map(show).chain(notes).collect())
        }
    }

    #[test]
    fn edits_insertions_and_deletions_have_todays_lines() {
        let checkout = Checkout::committed(&[("é \"a\".c", "a\nb\nc\nd\ne\nf\n"), ("same.c", "s\r\n")]);
        let changes = checkout.changes("HEAD", &[("é \"a\".c", "a\nB\nc\ne\nf\ng\n"), ("same.c", "s\n")]).unwrap();
        assert_eq!(changes, ["é \"a\".c 2..3 \"b\\n\"", "é \"a\".c 4..4 \"d\\n\"", "é \"a\".c 6..7 \"\""]);
    }

    #[test]
    fn files_may_be_renamed_new_ignored_or_gone() {
        let checkout = Checkout::committed(&[("old.c", "a\nb\nc\n"), ("gone.c", "g\n"), (".gitignore", "config.h")]);
        checkout.git("rm -q old.c gone.c");
        let changes = checkout.changes("HEAD", &[("moved.c", "a\nb\nC\n"), ("new.c", "n\n"), ("config.h", "h\n")]);
        let deleted = "gone.c was deleted: what it affected is not shown";
        assert_eq!(changes.unwrap(), ["moved.c 3..4 \"c\\n\"", "new.c 1..2 \"\"", deleted]);
    }

    #[test]
    fn a_revision_is_never_an_option() {
        let checkout = Checkout::committed(&[("a.c", "a\n")]);
        for revision in ["--all", "nowhere", "HEAD..HEAD", "HEAD:a.c", ""] {
            let error = checkout.changes(revision, &[("a.c", "b\n")]).unwrap_err();
            assert!(error.0.starts_with(&format!("`{revision}` is not a revision")), "{error}");
        }
    }

    #[test]
    fn nothing_that_the_repository_names_is_run() {
        let checkout = Checkout::committed(&[("a.c", "a\n"), (".gitattributes", "*.c filter=trap diff=trap")]);
        for key in ["core.fsmonitor", "core.pager", "diff.external", "diff.trap.textconv", "filter.trap.clean"] {
            checkout.git(&format!("config {key} 'touch ran #'"));
        }
        assert_eq!(checkout.changes("HEAD", &[("a.c", "b\n")]).unwrap().len(), 1);
        assert!(!checkout.0.path().join("ran").exists());
    }
}
