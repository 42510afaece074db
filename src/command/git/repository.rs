//! Asks git for revisions and their files, by commands that run nothing which the repository names.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::command::CommandError;
use crate::source::decode;

/// The object name of each regular file, by path.
pub(super) type Blobs = BTreeMap<String, String>;
/// By path. `None` for one that a partial clone lacks.
pub(super) type OldTexts = BTreeMap<String, Option<String>>;

pub(super) struct Repository<'a> {
    pub(super) root: &'a Path,
}

impl Repository<'_> {
    /// The object names of the base and, for a range, of the tip.
    pub(super) fn ends_of(&self, revision: &str) -> Result<(String, Option<String>), CommandError> {
        let (from, to) = match revision.split_once("...").or_else(|| revision.split_once("..")) {
            // Dots may also stand in a search such as `:/fixed...`.
            Some((from, to)) if self.object(revision, "tree").is_err() => (from.to_owned(), to),
            _ => match revision.strip_suffix("^!") {
                Some(commit) => (format!("{commit}^"), commit),
                None => return Ok((self.object(revision, "tree")?, None)),
            },
        };
        let [from, to] = [&from, to].map(|end| if end.is_empty() { "HEAD" } else { end });
        let (start, tip) = (self.object(from, "commit")?, self.object(to, "commit")?);
        if self.fork_of(&tip, "HEAD").as_ref() != Some(&tip) {
            return Err(CommandError(format!(
                "the files on disk do not have the changes of `{to}`: check it out first"
            )));
        }
        let unrelated =
            || CommandError(format!("`{from}` and `{to}` have no commit in common, or the clone is too shallow"));
        Ok((self.fork_of(&start, &tip).ok_or_else(unrelated)?, Some(tip)))
    }

    pub(super) fn blobs_of(&self, object: &str) -> Result<Blobs, CommandError> {
        let listing = self.git(&["ls-tree", "-r", "-z", "--full-tree", object], "")?;
        let entry = |entry: &str| {
            let (details, path) = entry.split_once('\t')?;
            let name = details.rsplit(' ').next().filter(|_| details.starts_with("100"))?;
            Some((path.to_owned(), name.to_owned()))
        };
        Ok(String::from_utf8_lossy(&listing).split('\0').filter_map(entry).collect())
    }

    pub(super) fn texts(&self, blobs: &Blobs, is_wanted: impl Fn(&str) -> bool) -> Result<OldTexts, CommandError> {
        let wanted: Vec<_> = blobs.iter().filter(|(path, _)| is_wanted(path)).collect();
        if wanted.is_empty() {
            return Ok(OldTexts::new());
        }
        let names: String = wanted.iter().flat_map(|(_, name)| [name, "\n"]).collect();
        let output = self.git(&["cat-file", "--batch=%(objectsize)"], &names)?;
        let mut rest = &output[..];
        let text = |content: &[u8]| decode(content.to_vec()).map_or_else(String::new, |decoded| decoded.text);
        Ok(wanted.into_iter().map(|(path, _)| (path.clone(), take_object(&mut rest).map(text))).collect())
    }

    /// The error is empty where git failed without a word.
    pub(super) fn git(&self, arguments: &[&str], input: &str) -> Result<Vec<u8>, CommandError> {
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

    /// The name of the `kind` of object that `revision` leads to.
    fn object(&self, revision: &str, kind: &str) -> Result<String, CommandError> {
        let unknown = || CommandError(format!("`{revision}` is not a revision of {}", self.root.display()));
        let verified = |name: &str| match self.git(&["rev-parse", "--quiet", "--verify", name], "") {
            Err(CommandError(message)) if message.is_empty() => Err(unknown()),
            found => Ok(String::from_utf8_lossy(&found?).trim().to_owned()),
        };
        if revision.starts_with(['-', '^']) {
            return Err(unknown());
        }
        verified(&format!("{}^{{{kind}}}", verified(revision)?)).map_err(|_| unknown())
    }

    fn fork_of(&self, first: &str, second: &str) -> Option<String> {
        let found = self.git(&["merge-base", first, second], "").ok()?;
        Some(String::from_utf8_lossy(&found).trim().to_owned())
    }
}

/// Takes the first object off `cat-file`'s output. `None` where that says it is missing.
fn take_object<'a>(output: &mut &'a [u8]) -> Option<&'a [u8]> {
    let header = output.split_off(..=output.iter().position(|&byte| byte == b'\n')?)?;
    let size: usize = std::str::from_utf8(header).ok()?.trim_end().parse().ok()?;
    output.split_off(..=size)?.get(..size)
}
