//! Lists the files of a folder.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use ignore::WalkBuilder;
use rustc_hash::FxHashSet;

use super::disk::real_path;
use super::system::installed_program;

/// Keeps a walk that was started in a home folder, say, from going on for minutes.
const MAX_ENTRIES: usize = 500_000;

/// Where build tools keep the programs with which they probe a compiler.
const BUILD_SCRATCH: &[&str] = &["CMakeFiles", "meson-private"];

pub(super) struct WalkedFiles {
    /// By the paths that lead to them.
    pub(super) files: Vec<PathBuf>,
    /// What is or may be a link.
    links: FxHashSet<PathBuf>,
    /// What could not be listed.
    pub(super) notes: Vec<String>,
}

impl WalkedFiles {
    /// One of its files, with links followed. Asking the system for each would take longer than the walk.
    pub(super) fn resolved(&self, file: &Path) -> PathBuf {
        if file.ancestors().any(|step| self.links.contains(step)) { real_path(file) } else { file.to_owned() }
    }
}

/// The files under `root`, which is resolved, that git would not ignore and that are not hidden.
pub(super) fn files(root: &Path) -> WalkedFiles {
    let found = walk(root, true);
    // A folder that was asked for by name is wanted even if a repository around it ignores all that it holds.
    if found.files.iter().any(|path| is_c_file(path)) {
        found
    } else {
        WalkedFiles { notes: found.notes, ..walk(root, false) }
    }
}

/// `.C` is C++ by convention, but C where a whole name is in capitals, as DOS left them.
pub(crate) fn is_c_file(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    name.ends_with(b".c") || name.ends_with(b".C") && !name.iter().any(u8::is_ascii_lowercase)
}

pub(super) fn is_cpp_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| ["cc", "cpp", "cxx", "c++", "C"].iter().any(|&it| extension == it))
}

pub(crate) fn is_header(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("h"))
}

fn walk(root: &Path, honours_parents: bool) -> WalkedFiles {
    let top = root.to_owned();
    let mut builder = WalkBuilder::new(root);
    // Only if it is told to require a repository does it stop at that one's root, as git does.
    let is_in_repository = root.ancestors().any(is_repository);
    builder.follow_links(true).require_git(is_in_repository).git_global(false).parents(honours_parents);
    // A link to a folder inside or around the tree leads only to what is found anyway, or to the whole disk.
    builder.sort_by_file_name(Ord::cmp).filter_entry(move |entry| {
        let is_linked_folder = entry.path_is_symlink() && entry.path().is_dir();
        let target = is_linked_folder.then(|| real_path(entry.path()));
        let is_scratch = BUILD_SCRATCH.iter().any(|&name| entry.file_name() == name);
        !is_scratch && target.is_none_or(|target| !target.starts_with(&top) && !top.starts_with(&target))
    });
    let (mut files, mut repositories) = (Vec::new(), Vec::from_iter(is_in_repository.then(|| root.to_owned())));
    let (mut links, mut notes) = (FxHashSet::default(), Vec::new());
    for (count, entry) in builder.build().enumerate() {
        if count == MAX_ENTRIES {
            notes.push(format!("only the first {MAX_ENTRIES} entries of {} were looked at", root.display()));
            break;
        }
        links.extend(entry.iter().filter(|entry| entry.path_is_symlink()).map(|entry| entry.path().to_owned()));
        match entry {
            Ok(entry) if entry.file_type().is_some_and(|kind| kind.is_file()) => files.push(entry.into_path()),
            Ok(entry) if entry.depth() > 0 && is_repository(entry.path()) => repositories.push(entry.into_path()),
            Err(error) if error.io_error().is_some_and(|io| io.kind() == std::io::ErrorKind::PermissionDenied) => {
                notes.push(format!("a folder was not read: {error}"));
            }
            _ => {}
        }
    }
    let tracked: Vec<PathBuf> = repositories.iter().flat_map(|folder| tracked_though_ignored(folder)).collect();
    if !tracked.is_empty() {
        links.extend(tracked.iter().cloned());
        files.extend(tracked);
        files.sort();
        files.dedup();
    }
    WalkedFiles { files, links, notes }
}

pub(super) fn is_repository(folder: &Path) -> bool {
    folder.join(".git").exists()
}

/// The files under `folder` that git tracks although a pattern matches them. None where git cannot say.
fn tracked_though_ignored(folder: &Path) -> Vec<PathBuf> {
    let Some(git) = installed_program("git") else { return Vec::new() };
    let mut command = Command::new(git);
    // A repository's own settings could name a program to run as its monitor, or as its transport.
    command.args(["-c", "core.fsmonitor=", "ls-files", "-z", "--cached", "--ignored", "--exclude-standard"]);
    command.envs([("GIT_OPTIONAL_LOCKS", "0"), ("GIT_NO_LAZY_FETCH", "1"), ("GIT_ALLOW_PROTOCOL", "")]);
    command.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE");
    let listed = command.current_dir(folder).stdin(Stdio::null()).output().map(|output| output.stdout);
    let listed = String::from_utf8_lossy(&listed.unwrap_or_default()).into_owned();
    let shown = listed.split('\0').filter(|name| !name.split('/').any(|part| part.starts_with('.')));
    shown.map(|name| folder.join(name)).filter(|path| path.is_file()).collect()
}
