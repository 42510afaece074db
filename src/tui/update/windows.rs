//! Panes, the focus and the panel, and keeping each of them within its bounds.

use ratatui::layout::Size;

use super::perform::Course;
use crate::tui::action::UserAction;
use crate::tui::model::{Explorer, ListId, Pane, Picker, Popup, Reveal, ScreenLayout, Tab, help_columns};
use crate::tui::text::{byte_of, cell_of, word_at};

const MOST_PANES: usize = 4;
/// Rows and cells that stay between a moving cursor and the edge of its pane.
const MARGIN: usize = 3;

impl Explorer {
    /// Makes the state fit to draw, whatever has changed.
    pub(super) fn settle(&mut self) {
        let layout = self.layout();
        if self.focus.is_some_and(|list| layout.list(list).is_empty()) {
            self.focus = None;
        }
        for (index, area) in layout.panes.iter().enumerate() {
            self.fit_pane(index, area.text.as_size());
        }
        if self.is_side_by_side() {
            let leader = self.pane().clone();
            for pane in &mut self.panes {
                (pane.cursor, pane.top, pane.left) = (leader.cursor, leader.top, leader.left);
            }
        }
        self.fit_lists(&layout);
        self.fit_popup();
    }

    /// Panes in order, then the panel, the files and the outline.
    pub(super) fn cycle_focus(&mut self, course: Course) {
        let panes = (0..self.panes.len()).map(|index| (None, index));
        let lists = [ListId::Panel, ListId::Files, ListId::Outline].into_iter().filter(|&list| self.is_visible(list));
        let stops: Vec<_> = panes.chain(lists.map(|list| (Some(list), self.active))).collect();
        let current = stops.iter().position(|&stop| stop == (self.focus, self.active)).unwrap_or(0);
        let next = if course == Course::Forward { current + 1 } else { current + stops.len() - 1 };
        (self.focus, self.active) = stops[next % stops.len()];
        if self.focus.is_some() {
            self.remember_place();
        }
    }

    /// All panes are arranged the same way, so the latest split decides.
    pub(super) fn split(&mut self, is_stacked: bool) {
        if self.is_side_by_side() {
            self.join_sides();
        }
        self.arrangement.is_stacked = is_stacked;
        if self.panes.len() == MOST_PANES {
            return self.say(format!("There is room for {MOST_PANES} panes at most"));
        }
        self.panes.insert(self.active + 1, self.pane().clone());
        self.panes.iter_mut().for_each(|pane| (pane.weight, pane.reveal) = (1, Reveal::Nudge));
        (self.active, self.focus) = (self.active + 1, None);
    }

    pub(super) fn close_window(&mut self) {
        match self.focus {
            Some(ListId::Panel) => self.arrangement.has_panel = Some(false),
            Some(ListId::Files | ListId::Outline) => self.arrangement.has_sidebar = Some(false),
            None if self.is_side_by_side() => self.join_sides(),
            None if self.panes.len() == 1 => self.say("This is the only pane"),
            None => {
                self.panes.remove(self.active);
                self.active = self.active.saturating_sub(1);
            }
        }
    }

    pub(super) fn toggle_sidebar(&mut self) {
        let was_visible = self.is_visible(ListId::Files);
        self.arrangement.has_sidebar = Some(!was_visible);
        if was_visible {
            self.say(format!("{} brings the sidebar back", self.settings.keymap.key_for(UserAction::Sidebar)));
        }
    }

    /// The key that enters a tab also leaves it.
    pub(super) fn toggle_tab(&mut self, tab: Tab) {
        if self.focus == Some(ListId::Panel) && self.panel.tab == tab {
            self.focus = None;
            self.hide_panel_below();
        } else {
            self.enter_tab(tab);
        }
    }

    pub(super) fn enter_tab(&mut self, tab: Tab) {
        if self.focus.is_none() {
            self.remember_place();
        }
        self.show_tab(tab);
        self.focus = Some(ListId::Panel);
    }

    pub(super) fn show_tab(&mut self, tab: Tab) {
        (self.panel.tab, self.arrangement.has_panel) = (tab, Some(true));
    }

    /// Below the source the panel costs lines of code; beside it, it can stay.
    pub(super) fn hide_panel_below(&mut self) {
        if !self.is_panel_beside() {
            self.arrangement.has_panel = None;
        }
    }

    fn fit_pane(&mut self, index: usize, size: Size) {
        let mut pane = self.panes[index].clone();
        let Some(file) = self.revision.file(pane.cursor.file) else { return };
        pane.cursor.line = pane.cursor.line.clamp(1, file.source.line_count());
        let text = file.source.line_text(pane.cursor.line);
        pane.cursor.column = (text.chars().take(pane.cursor.column as usize).count() as u32).max(1);

        let (rows, height) = (self.rows_of(file), usize::from(size.height).max(1));
        let (row, mut top) = (rows.row_of(pane.cursor.line), rows.row_of(pane.top));
        let margin = if pane.reveal == Reveal::No { 0 } else { MARGIN.min((height - 1) / 2) };
        let nudged = top.clamp((row + margin + 1).saturating_sub(height), row.saturating_sub(margin));
        top = if pane.reveal == Reveal::Centre && nudged != top { row.saturating_sub(height * 2 / 5) } else { nudged };
        pane.top = rows.line_at(top.min(rows.count().saturating_sub(height)));

        if pane.reveal != Reveal::No || pane.size.width != size.width {
            let (cell, width) =
                (cell_of(text, pane.cursor.column, self.settings.tab_width), usize::from(size.width).max(1));
            // A jump should show the name that it lands on, and not only its first letter.
            let name = word_at(text, pane.cursor.column).filter(|_| pane.reveal == Reveal::Centre);
            let margin = name.map_or(MARGIN, |name| name.end - byte_of(text, pane.cursor.column)).min((width - 1) / 2);
            let needed =
                (cell + margin + 1).min(cell_of(text, u32::MAX, self.settings.tab_width) + 2).saturating_sub(width);
            let most = cell.saturating_sub(margin).max(needed);
            pane.left = if pane.size.width == size.width { pane.left.clamp(needed, most) } else { needed };
        }
        self.panes[index] = Pane { size, reveal: Reveal::No, ..pane };
    }

    /// The files and the outline follow the cursor while keys do not go to them.
    fn fit_lists(&mut self, layout: &ScreenLayout) {
        let rank = self.revision.rank(self.cursor().file);
        if self.focus != Some(ListId::Files) && self.file_tree.revealed != rank {
            self.file_tree.reveal(&self.revision, rank);
            return self.fit_lists(&self.layout());
        }
        if let Some(file) = self.file().filter(|_| self.focus != Some(ListId::Outline)) {
            let after = file.functions.partition_point(|function| *function.lines.start() <= self.cursor().line);
            self.outline.selected = after.saturating_sub(1);
        }
        if self.panel.tab == Tab::Notes
            && self.panel.notes_width != Some(layout.panel.width)
            && !layout.panel.is_empty()
        {
            self.wrap_notes(layout.panel.width);
        }
        for list in [ListId::Files, ListId::Outline, ListId::Panel] {
            let (length, page) = (self.list_length(list), self.list_page(list, layout));
            self.list_cursor_mut(list).fit(length, page.into());
        }
    }

    fn fit_popup(&mut self) {
        let area = self.popup_area();
        match &mut self.popup {
            Some(Popup::Picker(picker)) => {
                picker.cursor.fit(picker.matching.len(), Picker::rows_in(area).height.into())
            }
            Some(Popup::Help { top }) => {
                let longest = help_columns(area).iter().map(Vec::len).max().unwrap_or(0);
                *top = (*top).min(longest.saturating_sub(area.height.saturating_sub(2).into()));
            }
            _ => {}
        }
    }
}
