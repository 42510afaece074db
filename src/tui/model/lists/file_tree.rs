//! The edition's files as a tree of folders that open and close.

use std::collections::BTreeMap;
use std::ops::Range;

use super::ListCursor;
use crate::tui::model::Edition;

#[derive(Default)]
pub(super) struct FileTree {
    /// Those that are visible, each folder before what it holds.
    pub(super) rows: Vec<TreeRow>,
    pub(super) cursor: ListCursor,
    /// The index of the file that was last selected because it came on screen.
    pub(super) revealed: Option<usize>,
    /// The folders that were opened or closed, by path.
    choices: BTreeMap<String, bool>,
}

pub(crate) struct TreeRow {
    pub(crate) name: String,
    pub(crate) depth: usize,
    /// The indices of the edition's files that it stands for.
    pub(crate) files: Range<usize>,
    pub(crate) folder: Option<TreeFolder>,
}

#[derive(Clone)]
pub(crate) struct TreeFolder {
    path: String,
    pub(crate) is_open: bool,
}

/// In a larger tree, folders start closed.
const FILES_SHOWN_AT_ONCE: usize = 40;

impl FileTree {
    pub(super) fn rebuild(&mut self, edition: &Edition) {
        self.rows.clear();
        self.add_contents(edition, 0..edition.files.len(), 0, 0);
    }

    /// Opens or closes the folder in this row.
    pub(super) fn toggle(&mut self, edition: &Edition, row: usize) {
        if let Some(TreeFolder { path, is_open }) = self.rows[row].folder.clone() {
            self.choices.insert(path, !is_open);
            self.rebuild(edition);
        }
    }

    /// Selects the file with this index, opening the folders that hide it.
    pub(super) fn reveal(&mut self, edition: &Edition, rank: Option<usize>) {
        self.revealed = rank;
        while let Some(row) = rank.and_then(|rank| self.rows.iter().rposition(|row| row.files.contains(&rank))) {
            self.cursor.selected = row;
            let Some(TreeFolder { is_open: false, .. }) = self.rows[row].folder else { return };
            self.toggle(edition, row);
        }
    }

    /// The names of `files` share their first `prefix` bytes. Folders come first.
    fn add_contents(&mut self, edition: &Edition, files: Range<usize>, prefix: usize, depth: usize) {
        let mut plain_files = Vec::new();
        let mut next = files.start;
        while next < files.end {
            let (first, path) = (next, &edition.files[next].short_name);
            let Some((name, _)) = path[prefix..].split_once('/') else {
                next += 1;
                plain_files.push(TreeRow { name: path[prefix..].into(), depth, files: first..next, folder: None });
                continue;
            };
            let path = &path[..=prefix + name.len()];
            next += edition.files[first..files.end].iter().take_while(|file| file.short_name.starts_with(path)).count();
            let is_open = self.choices.get(path).copied().unwrap_or(edition.files.len() <= FILES_SHOWN_AT_ONCE);
            self.rows.push(TreeRow {
                name: name.into(),
                depth,
                files: first..next,
                folder: Some(TreeFolder { path: path.into(), is_open }),
            });
            if is_open {
                self.add_contents(edition, first..next, path.len(), depth + 1);
            }
        }
        self.rows.append(&mut plain_files);
    }
}
