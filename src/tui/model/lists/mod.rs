//! The file tree, the outline and the panel, and what they have in common as lists.

mod file_tree;
mod notes;
mod panel;
mod tree;

use file_tree::{FileTree, TreeRow};
pub(crate) use notes::NoteList;
pub(crate) use panel::{Filling, Panel, Tab};
pub(crate) use tree::NodeState;

use super::{Edition, Fates, OutlinedFile, ScreenLayout, TextPlace, Views};
use crate::source::Span;

#[derive(Default)]
pub(crate) struct Lists {
    files: FileTree,
    outline: ListCursor,
    panel: Panel,
}

/// The rows that the lists show and do not hold themselves.
#[derive(Clone, Copy)]
pub(crate) struct Listed<'a> {
    pub(crate) edition: &'a Edition,
    pub(crate) views: &'a Views,
    /// The outline is of its file.
    pub(crate) cursor: TextPlace,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ListId {
    Files,
    Outline,
    Panel,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ListCursor {
    pub(crate) selected: usize,
    pub(crate) top: usize,
    /// The selection and height for which `top` was last fitted. The wheel may leave the selection off screen.
    fitted: (usize, usize),
}

impl ListCursor {
    fn at(selected: usize) -> Self {
        Self { selected, ..Self::default() }
    }

    /// The selection stays where it is on screen, as far as the list allows.
    fn moved_to(self, row: usize) -> Self {
        Self { selected: row, top: (self.top + row).saturating_sub(self.selected), fitted: (row, self.fitted.1) }
    }

    /// Keeps both ends within the list, and scrolls to a selection that has moved: after a leap, to the middle.
    pub(super) fn fit(&mut self, length: usize, height: usize) {
        self.selected = self.selected.min(length.saturating_sub(1));
        if self.fitted != (self.selected, height) {
            let margin = usize::from(height > 4);
            if self.selected.abs_diff(self.fitted.0) > height {
                self.top = self.selected.saturating_sub(height / 2);
            }
            self.top = self.top.max((self.selected + margin + 1).saturating_sub(height));
            self.top = self.top.min(self.selected.saturating_sub(margin));
            self.fitted = (self.selected, height);
        }
        self.top = self.top.min(length.saturating_sub(height));
    }
}

impl<'a> Listed<'a> {
    pub(crate) fn file(self) -> Option<&'a OutlinedFile> {
        self.edition.file(self.cursor.file)
    }
}

impl Lists {
    pub(crate) fn file_rows(&self) -> &[TreeRow] {
        &self.files.rows
    }

    pub(crate) fn panel(&self) -> &Panel {
        &self.panel
    }

    pub(crate) fn length(&self, list: ListId, listed: Listed) -> usize {
        match list {
            ListId::Files => self.files.rows.len(),
            ListId::Outline => listed.file().map_or(0, |file| file.functions.len()),
            ListId::Panel => self.panel.length(self.panel.tab(), listed.views),
        }
    }

    /// Beside the source the panel is narrow and tall, so a step has its code on a row of its own.
    pub(crate) fn entry_height(&self, list: ListId, layout: &ScreenLayout) -> u16 {
        match (list, self.panel.tab()) {
            (ListId::Panel, Tab::Why | Tab::Tree) if ScreenLayout::is_wide(layout.screen) => 2,
            (ListId::Panel, Tab::Suspects) => 2,
            _ => 1,
        }
    }

    /// How many entries fit on screen.
    pub(crate) fn page(&self, list: ListId, layout: &ScreenLayout) -> u16 {
        layout.list_rows(list).height / self.entry_height(list, layout)
    }

    pub(crate) fn cursor(&self, list: ListId) -> ListCursor {
        match list {
            ListId::Files => self.files.cursor,
            ListId::Outline => self.outline,
            ListId::Panel => self.panel.cursor(),
        }
    }

    /// The code that the selected row stands for.
    pub(crate) fn selected_span(&self, list: ListId, listed: Listed) -> Option<Span> {
        match list {
            ListId::Files => None,
            ListId::Outline => Some(listed.file()?.functions.get(self.outline.selected)?.name_span),
            ListId::Panel => self.panel.selected_span(listed.views),
        }
    }

    pub(crate) fn panel_mut(&mut self) -> &mut Panel {
        &mut self.panel
    }

    pub(crate) fn select(&mut self, list: ListId, row: usize, listed: Listed) {
        self.cursor_mut(list).selected = row.min(self.length(list, listed).saturating_sub(1));
    }

    pub(crate) fn scroll(&mut self, list: ListId, by: isize) {
        let cursor = self.cursor_mut(list);
        cursor.top = cursor.top.saturating_add_signed(by);
    }

    pub(crate) fn toggle_folder(&mut self, row: usize, edition: &Edition) {
        self.files.toggle(edition, row);
    }

    /// The files and the outline follow the cursor while keys do not go to them. That may open folders.
    pub(crate) fn follow_cursor(&mut self, focus: Option<ListId>, listed: Listed) {
        let rank = listed.edition.rank(listed.cursor.file);
        if focus != Some(ListId::Files) && self.files.revealed != rank {
            self.files.reveal(listed.edition, rank);
        }
        if let Some(file) = listed.file().filter(|_| focus != Some(ListId::Outline)) {
            let after = file.functions.partition_point(|function| *function.lines.start() <= listed.cursor.line);
            self.outline.selected = after.saturating_sub(1);
        }
    }

    pub(crate) fn fit(&mut self, layout: &ScreenLayout, listed: Listed) {
        if layout.shows(ListId::Panel) {
            self.panel.fit_notes(layout.panel.width, NoteList { edition: listed.edition, view: listed.views.shown() });
        }
        for list in [ListId::Files, ListId::Outline, ListId::Panel] {
            let (length, page) = (self.length(list, listed), self.page(list, layout));
            self.cursor_mut(list).fit(length, page.into());
        }
        self.panel.note_result(listed.views);
    }

    pub(crate) fn carry(&mut self, edition: &Edition, fates: &Fates) {
        self.files.rebuild(edition);
        self.files.revealed = None;
        self.panel.carry(fates);
    }

    fn cursor_mut(&mut self, list: ListId) -> &mut ListCursor {
        match list {
            ListId::Files => &mut self.files.cursor,
            ListId::Outline => &mut self.outline,
            ListId::Panel => self.panel.cursor_mut(),
        }
    }
}
