//! Lists the files of a folder.

use std::path::{Path, PathBuf};

use ignore::WalkBuilder;

use super::disk::real_path;

/// Keeps a walk that was started in a home folder, say, from going on for minutes.
const MAX_ENTRIES: usize = 500_000;

/// The files under `root` that no `.gitignore` excludes and that are not hidden, by the paths that lead to them.
pub(super) fn files(root: &Path, notes: &mut Vec<String>) -> Vec<PathBuf> {
    let found = walk(root, true, notes);
    // A folder that was asked for by name is wanted even if a repository around it ignores all that it holds.
    if found.iter().any(|path| is_c_file(path)) { found } else { walk(root, false, &mut Vec::new()) }
}

/// `.C` is C++ by convention, but C where a whole name is in capitals, as DOS left them.
pub(super) fn is_c_file(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    name.ends_with(b".c") || name.ends_with(b".C") && !name.iter().any(u8::is_ascii_lowercase)
}

pub(super) fn is_header(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("h"))
}

fn walk(root: &Path, honours_parents: bool, notes: &mut Vec<String>) -> Vec<PathBuf> {
    let top = root.to_owned();
    let mut builder = WalkBuilder::new(root);
    builder.follow_links(true).require_git(false).git_global(false).parents(honours_parents);
    // A link to a folder inside or around the tree leads only to what is found anyway, or to the whole disk.
    builder.sort_by_file_name(Ord::cmp).filter_entry(move |entry| {
        let is_linked_folder = entry.path_is_symlink() && entry.path().is_dir();
        let target = is_linked_folder.then(|| real_path(entry.path()));
        target.is_none_or(|target| !target.starts_with(&top) && !top.starts_with(&target))
    });
    let mut files = Vec::new();
    for (count, entry) in builder.build().enumerate() {
        if count == MAX_ENTRIES {
            notes.push(format!("only the first {MAX_ENTRIES} entries of {} were looked at", root.display()));
            break;
        }
        match entry {
            Ok(entry) if entry.file_type().is_some_and(|kind| kind.is_file()) => files.push(entry.into_path()),
            Err(error) if error.io_error().is_some_and(|io| io.kind() == std::io::ErrorKind::PermissionDenied) => {
                notes.push(format!("a folder was not read: {error}"));
            }
            _ => {}
        }
    }
    files
}
