//! What keys and clicks do in the file tree, the outline and the panel.

use super::perform::Course;
use crate::tui::action::UserAction;
use crate::tui::model::{CursorAim, Explorer, ListId, NodeState, ResultRow, Tab, TextPlace, TreeNode};

impl Explorer {
    /// Whether the list has a meaning of its own for `action`.
    pub(super) fn perform_in_list(&mut self, list: ListId, action: UserAction, count: Option<u32>) -> bool {
        let page = isize::from(self.list_page(list, &self.layout()).cast_signed()).max(2);
        let times = count.unwrap_or(1) as isize;
        match action {
            UserAction::Down => self.select_by(list, times),
            UserAction::Up => self.select_by(list, -times),
            UserAction::Next if list == ListId::Panel => self.select_by(list, times),
            UserAction::Previous if list == ListId::Panel => self.select_by(list, -times),
            UserAction::HalfPageDown => self.select_by(list, page / 2),
            UserAction::HalfPageUp => self.select_by(list, -page / 2),
            UserAction::PageDown => self.select_by(list, page - 1),
            UserAction::PageUp => self.select_by(list, 1 - page),
            UserAction::Top | UserAction::LineStart => self.select_by(list, isize::MIN),
            UserAction::Bottom | UserAction::LineEnd => self.select_by(list, isize::MAX),
            UserAction::NextFunction => self.select_heading(list, Course::Forward),
            UserAction::PreviousFunction => self.select_heading(list, Course::Backward),
            UserAction::Right => self.unfold_row(list, Some(true)),
            UserAction::Left => self.unfold_row(list, Some(false)),
            UserAction::Definition => self.open_row(list),
            UserAction::Clear => {
                self.focus = None;
                if list == ListId::Panel {
                    self.hide_panel_below();
                }
            }
            _ => return false,
        }
        true
    }

    /// A click shows the row's code. In the panel it also takes the focus, so that keys go on from there.
    pub(super) fn click_row(&mut self, list: ListId, row: usize) {
        if row >= self.list_length(list) {
            return;
        }
        let was_selected = self.list_cursor(list).selected == row;
        if self.focus.is_none() {
            self.remember_place();
        }
        self.select(list, row);
        self.focus = (list == ListId::Panel).then_some(list);
        match (list, self.panel.tab) {
            (ListId::Files, _) | (ListId::Panel, Tab::History) => self.open_row(list),
            (ListId::Panel, Tab::Tree) if was_selected || self.panel.tree[row].state == NodeState::Closed => {
                self.unfold_row(list, None);
            }
            _ => {}
        }
    }

    pub(super) fn select(&mut self, list: ListId, row: usize) {
        self.list_cursor_mut(list).selected = row.min(self.list_length(list).saturating_sub(1));
        match self.selected_span(list) {
            Some(span) if self.panel.tab == Tab::Places => self.visit(span),
            Some(span) => self.visit_code(span),
            None => {}
        }
    }

    fn select_by(&mut self, list: ListId, by: isize) {
        self.select(list, self.list_cursor(list).selected.saturating_add_signed(by));
    }

    fn select_heading(&mut self, list: ListId, course: Course) {
        let Some(overlay) = self.overlay().filter(|_| (list, self.panel.tab) == (ListId::Panel, Tab::Results)) else {
            return self.select_by(list, if course == Course::Forward { 1 } else { -1 });
        };
        let selected = self.list_cursor(list).selected;
        let is_heading = |&row: &usize| matches!(overlay.results[row], ResultRow::Tier { .. });
        let found = match course {
            Course::Forward => (selected + 1..overlay.results.len()).find(is_heading),
            Course::Backward => (0..selected).rfind(is_heading),
        };
        self.select(list, found.unwrap_or(selected));
    }

    /// Goes to what the row stands for, and gives the focus back to the source.
    fn open_row(&mut self, list: ListId) {
        let row = self.list_cursor(list).selected;
        match (list, self.panel.tab) {
            (ListId::Files, _) => match self.file_tree.rows.get(row) {
                Some(entry) if entry.folder.is_none() => {
                    self.open_file(TextPlace::start_of(self.revision.files[entry.files.start].source.id));
                }
                _ => return self.unfold_row(list, None),
            },
            (ListId::Panel, Tab::History) => {
                let Some(past) = self.views.history.get(row) else { return };
                self.views.is_pinned = false;
                self.want(past.query.clone());
                self.go_to_criterion();
            }
            _ => {
                self.select(list, row);
                self.views.aim = CursorAim::Cursor;
            }
        }
        self.focus = None;
    }

    /// Opens, closes or toggles a folder or a node. Closing what is closed goes to its parent.
    fn unfold_row(&mut self, list: ListId, wanted: Option<bool>) {
        let row = self.list_cursor(list).selected;
        match (list, self.panel.tab) {
            (ListId::Files, _) => self.unfold_folder(row, wanted),
            (ListId::Panel, Tab::Tree) => self.unfold_node(row, wanted),
            _ => {}
        }
    }

    fn unfold_folder(&mut self, row: usize, wanted: Option<bool>) {
        let Some(entry) = self.file_tree.rows.get(row) else { return };
        match (entry.folder.clone(), wanted) {
            (Some((path, is_open)), _) if wanted != Some(is_open) => {
                self.file_tree.set_open(&self.revision, path, !is_open)
            }
            (None, Some(true)) => self.open_row(ListId::Files),
            (_, Some(false)) => {
                let parent = self.file_tree.rows[..row].iter().rposition(|other| other.depth < entry.depth);
                self.select(ListId::Files, parent.unwrap_or(row));
            }
            _ => self.select(ListId::Files, row + 1),
        }
    }

    fn unfold_node(&mut self, row: usize, wanted: Option<bool>) {
        let tree = &mut self.panel.tree;
        let Some(&TreeNode { depth, state, .. }) = tree.get(row) else { return };
        match (state, wanted) {
            (NodeState::Closed, None | Some(true)) => tree[row].state = NodeState::Opening,
            (NodeState::Open, None | Some(false)) => {
                let descendants = tree[row + 1..].iter().take_while(|node| node.depth > depth).count();
                tree.drain(row + 1..row + 1 + descendants);
                tree[row].state = NodeState::Closed;
            }
            (NodeState::Open, Some(true)) => self.select(ListId::Panel, row + 1),
            (_, Some(false)) => {
                let parent = tree[..row].iter().rposition(|node| node.depth < depth);
                self.select(ListId::Panel, parent.unwrap_or(row));
            }
            _ => {}
        }
    }
}
