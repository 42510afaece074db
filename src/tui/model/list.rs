//! What the file tree, the outline and the panel's tabs have in common.

use super::{Explorer, ScreenLayout, Tab};
use crate::source::Span;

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
    pub(crate) fn at(selected: usize) -> Self {
        Self { selected, ..Self::default() }
    }

    /// Keeps both ends within the list, and scrolls to a selection that has moved: after a leap, to the middle.
    pub(crate) fn fit(&mut self, length: usize, height: usize) {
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

impl Explorer {
    pub(crate) fn list_length(&self, list: ListId) -> usize {
        match (list, self.panel.tab) {
            (ListId::Files, _) => self.file_tree.rows.len(),
            (ListId::Outline, _) => self.file().map_or(0, |file| file.functions.len()),
            (_, Tab::Results) => self.overlay().map_or(0, |overlay| overlay.results.len()),
            (_, Tab::Suspects) => self.views.shown.as_ref().map_or(0, |view| view.suspects.len()),
            (_, Tab::Tree) => self.panel.tree.len(),
            (_, Tab::Why) => self.panel.chain.len(),
            (_, Tab::Variables) => self.views.shown.as_ref().map_or(0, |view| view.variables.len()),
            (_, Tab::Places) => self.panel.places.len(),
            (_, Tab::History) => self.views.history.len(),
            (_, Tab::Notes) => self.panel.notes.len(),
            (_, Tab::Output) => self.panel.output.len(),
        }
    }

    /// Beside the source the panel is narrow and tall, so a step has its code on a row of its own.
    pub(crate) fn entry_height(&self, list: ListId) -> u16 {
        let has_steps = list == ListId::Panel && matches!(self.panel.tab, Tab::Why | Tab::Tree);
        if has_steps && self.is_panel_beside() || (list, self.panel.tab) == (ListId::Panel, Tab::Suspects) {
            2
        } else {
            1
        }
    }

    /// How many entries fit on screen.
    pub(crate) fn list_page(&self, list: ListId, layout: &ScreenLayout) -> u16 {
        layout.list_rows(list).height / self.entry_height(list)
    }

    pub(crate) fn list_cursor(&self, list: ListId) -> ListCursor {
        match list {
            ListId::Files => self.file_tree.cursor,
            ListId::Outline => self.outline,
            ListId::Panel => self.panel.cursors[self.panel.tab as usize],
        }
    }

    pub(crate) fn list_cursor_mut(&mut self, list: ListId) -> &mut ListCursor {
        match list {
            ListId::Files => &mut self.file_tree.cursor,
            ListId::Outline => &mut self.outline,
            ListId::Panel => &mut self.panel.cursors[self.panel.tab as usize],
        }
    }

    /// The code that the selected row stands for.
    pub(crate) fn selected_span(&self, list: ListId) -> Option<Span> {
        let row = self.list_cursor(list).selected;
        match (list, self.panel.tab) {
            (ListId::Files, _) | (ListId::Panel, Tab::History | Tab::Output) => None,
            (ListId::Outline, _) => Some(self.file()?.functions.get(row)?.name_span),
            (_, Tab::Results) => Some(self.overlay()?.results.get(row)?.line().span),
            (_, Tab::Suspects) => Some(self.views.shown.as_ref()?.suspects.get(row)?.span),
            (_, Tab::Tree) => Some(self.panel.tree.get(row)?.step.span),
            (_, Tab::Why) => Some(self.panel.chain.get(row)?.span),
            (_, Tab::Variables) => Some(self.views.shown.as_ref()?.variables.get(row)?.declaration),
            (_, Tab::Places) => Some(self.panel.places.get(row)?.span),
            (_, Tab::Notes) => self.panel.notes.get(row)?.place,
        }
    }
}
