//! Changes in real repositories.

use std::fs;
use std::process::Command;

use super::*;

struct Tree(tempfile::TempDir);

impl Tree {
    fn committed(files: &[(&str, &str)]) -> Self {
        let tree = Self(tempfile::tempdir().unwrap());
        tree.write(files);
        tree.git("init -q -b main");
        tree.commit(&[]);
        tree
    }

    fn commit(&self, files: &[(&str, &str)]) {
        self.write(files);
        self.git("add .");
        self.git("-c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -qm more");
    }

    /// Has git write the file anew, and gives what it wrote.
    fn checked_out(&self, name: &str) -> String {
        fs::remove_file(self.0.path().join(name)).unwrap();
        self.git(&format!("checkout -q {name}"));
        fs::read_to_string(self.0.path().join(name)).unwrap()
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
        self.changes_in(revision, files)
    }

    /// `files` are on the disk already.
    fn changes_in(&self, revision: &str, files: &[(&str, &str)]) -> Result<Vec<String>, CommandError> {
        let sources = super::super::sources_in(self.0.path(), files);
        let mut notes = Vec::new();
        let changes =
            Context { sources: &sources, working_directory: self.0.path() }.changes_since(revision, &mut notes)?;
        let show = |change: &crate::query::Change| {
            format!("{} {:?} {:?}", sources.get(change.file).unwrap().name, change.lines, change.removed)
        };
        Ok(changes.lines.iter().map(show).chain(notes).collect())
    }
}

#[test]
fn edits_insertions_and_deletions_have_todays_lines() {
    let tree = Tree::committed(&[("é \"a\".c", "a\nb\nc\nd\ne\nf\n"), ("same.c", "s\r\n")]);
    let changes = tree.changes("HEAD", &[("é \"a\".c", "a\nB\nc\ne\nf\ng\n"), ("same.c", "s\n")]).unwrap();
    assert_eq!(changes, ["é \"a\".c 2..3 \"b\\n\"", "é \"a\".c 4..4 \"d\\n\"", "é \"a\".c 6..7 \"\""]);
}

#[test]
fn files_may_be_renamed_new_ignored_or_gone() {
    let tree = Tree::committed(&[("old.c", "a\nb\nc\n"), ("gone.c", "g\n"), (".gitignore", "config.h")]);
    tree.git("rm -q old.c gone.c");
    let changes = tree.changes("HEAD", &[("moved.c", "a\nb\nC\n"), ("new.c", "n\n"), ("config.h", "h\n")]);
    let deleted = "gone.c was deleted: what it affected is not shown";
    assert_eq!(changes.unwrap(), ["moved.c 3..4 \"c\\n\"", "new.c 1..2 \"\"", deleted]);
}

#[test]
fn a_revision_is_never_an_option() {
    let tree = Tree::committed(&[("a.c", "a\n")]);
    for revision in ["--all", "nowhere", "^HEAD", "HEAD:a.c", ""] {
        let error = tree.changes(revision, &[("a.c", "b\n")]).unwrap_err();
        assert!(error.0.starts_with(&format!("`{revision}` is not a revision")), "{error}");
    }
}

#[test]
fn nothing_that_the_repository_names_is_run() {
    let tree = Tree::committed(&[("a.c", "a\n"), (".gitattributes", "*.c filter=trap diff=trap")]);
    for key in ["core.fsmonitor", "core.pager", "diff.external", "diff.trap.textconv", "filter.trap.clean"] {
        tree.git(&format!("config {key} 'touch ran #'"));
    }
    assert_eq!(tree.changes("HEAD", &[("a.c", "b\n")]).unwrap()[0], "a.c 1..2 \"a\\n\"");
    assert!(!tree.0.path().join("ran").exists());
}

#[test]
fn a_range_is_what_its_tip_changed_since_the_fork() {
    let tree = Tree::committed(&[("a.c", "a\nb\nc\nd\ne\nf\ng\n")]);
    tree.git("branch topic");
    tree.commit(&[("a.c", "a\nb\nc\nd\ne\nf\nG\n")]);
    tree.git("checkout -q topic");
    tree.commit(&[("a.c", "A\nb\nc\nd\ne\nf\ng\n")]);
    let committed = [("a.c", "A\nb\nC\nd\ne\nf\ng\n")];
    tree.commit(&committed);
    let (first, second) = (r#"a.c 1..2 "a\n""#, r#"a.c 3..4 "c\n""#);
    for range in ["main...HEAD", "main..HEAD", "main...", "main..topic"] {
        assert_eq!(tree.changes(range, &committed).unwrap(), [first, second], "{range}");
    }
    assert_eq!(tree.changes("HEAD^!", &committed).unwrap(), [second]);
    let later = |range| format!("what has changed in a.c after `{range}` is left out");
    assert_eq!(tree.changes("main..HEAD~", &committed).unwrap(), [first, &later("main..HEAD~")]);
    let edited = [("a.c", "A\nb\nC\nd\nE\nf\ng\n")];
    assert_eq!(tree.changes("main...HEAD", &edited).unwrap(), [first, second, &later("main...HEAD")]);
    assert!(tree.changes("HEAD...main", &edited).unwrap_err().0.ends_with("of `main`: check it out first"));
    assert!(tree.changes("trunk..HEAD", &edited).unwrap_err().0.starts_with("`trunk` is not a revision"));
}

#[test]
fn an_ident_is_no_change() {
    let tree = Tree::committed(&[("a.c", "\"$Id$\"\nb\nc\n"), (".gitattributes", "*.c ident")]);
    let text = tree.checked_out("a.c");
    assert!(text.contains("$Id: "));
    assert_eq!(tree.changes("HEAD", &[("a.c", &text.replace("\nc", "\nC"))]).unwrap(), [r#"a.c 3..4 "c\n""#]);
}

#[test]
#[cfg(unix)]
fn what_a_filter_converts_is_no_change_until_the_file_is_written() {
    let tree = Tree::committed(&[("a.c", "a\nb\nc\n"), (".gitattributes", "*.c filter=case")]);
    tree.git("config filter.case.smudge 'tr a A'");
    tree.git("config filter.case.clean 'tr A a'");
    tree.commit(&[("a.c", "a\nb\nx\n")]);
    let files = [("a.c", &*tree.checked_out("a.c"))];
    assert_eq!(files[0].1, "A\nb\nx\n");
    assert_eq!(tree.changes_in("HEAD", &files).unwrap(), [""; 0]);
    assert_eq!(tree.changes_in("HEAD~", &files).unwrap(), [r#"a.c 3..4 "c\n""#]);
    let edited = tree.changes("HEAD", &[("a.c", "A\nb\nxy\n")]).unwrap();
    assert!(edited.len() == 3 && edited[2].starts_with("git's filter for a.c is not run"), "{edited:?}");
}

#[test]
fn a_sparse_checkout_deletes_nothing() {
    let tree = Tree::committed(&[("a.c", "a\n"), ("far.c", "a\n"), ("near.c", "n\n")]);
    tree.commit(&[("far.c", "b\n")]);
    tree.git("sparse-checkout set --no-cone /a.c /near.c");
    fs::remove_file(tree.0.path().join("near.c")).unwrap();
    let (sparse, deleted) = (
        "changes outside the sparse checkout are left out: far.c",
        "near.c was deleted: what it affected is not shown",
    );
    assert_eq!(tree.changes("HEAD", &[("a.c", "a\n")]).unwrap(), [deleted]);
    assert_eq!(tree.changes("HEAD~", &[("a.c", "a\n")]).unwrap(), [sparse, deleted]);
}
