//! Where build tools leave a database.

use std::path::{Path, PathBuf};

use ignore::gitignore::Gitignore;

use crate::project::disk::read_text;

const FILE_NAME: &str = "compile_commands.json";
const TOOL_MARKS: [&str; 2] = ["CMakeCache.txt", "meson-private"];
/// As in `out/build/x64-Debug` and `.pio/build/uno`.
const DEEPEST: usize = 3;
/// Of one build folder's subfolders, no more are looked into.
const MOST_SUBFOLDERS: usize = 64;

/// The databases that belong to the tree at `root`, the preferred first. A link that leads nowhere is among them.
pub(in crate::project) fn databases(root: &Path) -> Vec<PathBuf> {
    let mut folders: Vec<PathBuf> = named_by_clangd(root).into_iter().chain([root.to_owned()]).collect();
    let mut level: Vec<PathBuf> = subfolders(root).into_iter().filter(|folder| is_build_folder(folder)).collect();
    level.sort_by_key(|folder| !folder.ends_with("build"));
    for _ in 0..DEEPEST {
        folders.extend(level.iter().filter(|folder| !is_kept_output(folder, root)).cloned());
        // Below a database lie only the parts of its build.
        let open = level.iter().filter(|folder| !folder.join(FILE_NAME).exists());
        level = open.flat_map(|folder| subfolders(folder).into_iter().take(MOST_SUBFOLDERS)).collect();
    }
    folders
        .into_iter()
        .map(|folder| folder.join(FILE_NAME))
        .filter(|path| path.is_file() || path.is_symlink())
        .collect()
}

/// The tree that the database at `path` belongs to.
pub(in crate::project) fn root_of(path: &Path) -> &Path {
    let folder = path.parent().unwrap_or(path);
    let holds_it = |root: &&Path| databases(root).iter().any(|database| database == path) || folder == root.join("out");
    folder.ancestors().take(DEEPEST + 1).filter(holds_it).last().unwrap_or(folder)
}

pub(in crate::project) fn flags_file(root: &Path) -> Option<PathBuf> {
    Some(root.join("compile_flags.txt")).filter(|path| path.is_file())
}

fn is_build_folder(folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_usual = |word: &str| matches!(word, "build" | "builds" | "builddir" | "out" | "debug" | "release" | "pio");
    name.split(['-', '_', '.']).any(is_usual) || TOOL_MARKS.iter().any(|mark| folder.join(mark).exists())
}

/// A folder `out` that is neither ignored nor a build tool's is kept with the sources, and its database is used only
/// where `-p` names it.
fn is_kept_output(folder: &Path, root: &Path) -> bool {
    let is_ignored = || {
        Gitignore::new(root.join(".gitignore")).0.matched_path_or_any_parents(folder.join(FILE_NAME), false).is_ignore()
    };
    folder == root.join("out") && !has_build_marks(folder) && !is_ignored()
}

fn has_build_marks(folder: &Path) -> bool {
    TOOL_MARKS.iter().chain(&["build.ninja", "Makefile", ".gitignore"]).any(|mark| folder.join(mark).exists())
}

/// Sorted.
fn subfolders(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let is_folder = |entry: &std::fs::DirEntry| {
        entry.file_type().is_ok_and(|kind| kind.is_dir() || kind.is_symlink() && entry.path().is_dir())
    };
    let mut folders: Vec<PathBuf> = entries.filter(is_folder).map(|entry| entry.path()).collect();
    folders.sort();
    folders
}

/// The folder that `CompilationDatabase:` names in `.clangd`.
fn named_by_clangd(root: &Path) -> Option<PathBuf> {
    let text = read_text(&root.join(".clangd")).ok()?;
    let value = text.lines().find_map(|line| line.trim().strip_prefix("CompilationDatabase:"))?;
    Some(root.join(value.split(" #").next()?.trim().trim_matches(['"', '\'']).trim_start_matches("./")))
}
