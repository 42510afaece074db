//! What keys and clicks do in the file tree, the outline and the panel.

use super::Sequel;
use super::navigation::Trip;
use crate::tui::action::UserAction;
use crate::tui::model::{Course, CursorAim, ListId, Listed, Lists, NodeState, ResultRow, ScreenLayout, Tab, Windows};

/// The list that a key or a click is for.
struct ChosenList<'a> {
    list: ListId,
    lists: &'a mut Lists,
    listed: Listed<'a>,
}

/// What is wanted of a folder or a node.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unfolding {
    Open,
    Close,
    Toggle,
}

/// `None` if the list has no meaning of its own for `action`.
pub(crate) fn perform(
    lists: &mut Lists,
    listed: Listed,
    layout: &ScreenLayout,
    list: ListId,
    action: UserAction,
    count: Option<u32>,
) -> Option<Sequel> {
    let page = isize::from(lists.page(list, layout).cast_signed()).max(2);
    let times = count.unwrap_or(1) as isize;
    let mut chosen = ChosenList { list, lists, listed };
    Some(match action {
        UserAction::Down => chosen.select_by(times),
        UserAction::Up => chosen.select_by(-times),
        UserAction::Next if list == ListId::Panel => chosen.select_by(times),
        UserAction::Previous if list == ListId::Panel => chosen.select_by(-times),
        UserAction::HalfPageDown => chosen.select_by(page / 2),
        UserAction::HalfPageUp => chosen.select_by(-page / 2),
        UserAction::PageDown => chosen.select_by(page - 1),
        UserAction::PageUp => chosen.select_by(1 - page),
        UserAction::Top | UserAction::LineStart => chosen.select_by(isize::MIN),
        UserAction::Bottom | UserAction::LineEnd => chosen.select_by(isize::MAX),
        UserAction::NextFunction => chosen.select_heading(Course::Forward),
        UserAction::PreviousFunction => chosen.select_heading(Course::Backward),
        UserAction::Right => chosen.unfold_row(Unfolding::Open),
        UserAction::Left => chosen.unfold_row(Unfolding::Close),
        UserAction::Definition => chosen.open_row(),
        UserAction::Clear if list == ListId::Panel => Sequel::FocusOnSource.then(Sequel::HidePanelBelow),
        UserAction::Clear => Sequel::FocusOnSource,
        _ => return None,
    })
}

/// A click shows the row's code. In the panel it also takes the focus, so that keys go on from there.
pub(crate) fn click(
    lists: &mut Lists,
    windows: &mut Windows,
    listed: Listed,
    layout: &ScreenLayout,
    list: ListId,
    y: u16,
) -> Sequel {
    let cursor = lists.cursor(list);
    let row = cursor.top + usize::from(y / lists.entry_height(list, layout));
    if row >= lists.length(list, listed) {
        return Sequel::Done;
    }
    let leaving = if windows.focus().is_none() { Sequel::Go(Trip::Remember) } else { Sequel::Done };
    match list {
        ListId::Panel => windows.focus_on(list),
        ListId::Files | ListId::Outline => windows.focus_on_source(),
    }
    let mut chosen = ChosenList { list, lists, listed };
    let visit = chosen.select(row);
    let is_closed = |lists: &Lists| lists.panel().tree().nodes()[row].state == NodeState::Closed;
    leaving.then(visit).then(match chosen.kind() {
        (ListId::Files, _) | (ListId::Panel, Tab::History) => chosen.open_row(),
        (ListId::Panel, Tab::Tree) if cursor.selected == row || is_closed(chosen.lists) => {
            chosen.unfold_row(Unfolding::Toggle)
        }
        _ => Sequel::Done,
    })
}

impl ChosenList<'_> {
    fn kind(&self) -> (ListId, Tab) {
        (self.list, self.lists.panel().tab())
    }

    fn row(&self) -> usize {
        self.lists.cursor(self.list).selected
    }

    fn select(&mut self, row: usize) -> Sequel {
        self.lists.select(self.list, row, self.listed);
        match self.lists.selected_span(self.list, self.listed) {
            Some(span) if self.lists.panel().tab() == Tab::Places => Sequel::Go(Trip::Visit(span)),
            Some(span) => Sequel::Go(Trip::VisitCode(span)),
            None => Sequel::Done,
        }
    }

    fn select_by(&mut self, by: isize) -> Sequel {
        self.select(self.row().saturating_add_signed(by))
    }

    fn select_heading(&mut self, course: Course) -> Sequel {
        let Some(overlay) = self.listed.views.overlay().filter(|_| self.kind() == (ListId::Panel, Tab::Results)) else {
            return self.select_by(if course == Course::Forward { 1 } else { -1 });
        };
        let is_heading = |&row: &usize| matches!(overlay.results[row], ResultRow::Tier { .. });
        let found = match course {
            Course::Forward => (self.row() + 1..overlay.results.len()).find(is_heading),
            Course::Backward => (0..self.row()).rfind(is_heading),
        };
        self.select(found.unwrap_or(self.row()))
    }

    /// Goes to what the row stands for, and gives the focus back to the source.
    fn open_row(&mut self) -> Sequel {
        let row = self.row();
        let opened = match self.kind() {
            (ListId::Files, _) => match self.lists.file_rows().get(row) {
                Some(entry) if entry.folder.is_none() => {
                    Sequel::open_file(self.listed.edition.files[entry.files.start].source.id)
                }
                _ => return self.unfold_folder(Unfolding::Toggle),
            },
            (ListId::Panel, Tab::History) => return Sequel::Revisit(row),
            _ => self.select(row).then(Sequel::Go(Trip::Aim(CursorAim::Cursor))),
        };
        opened.then(Sequel::FocusOnSource)
    }

    /// Closing what is closed goes to its parent.
    fn unfold_row(&mut self, wanted: Unfolding) -> Sequel {
        match self.kind() {
            (ListId::Files, _) => self.unfold_folder(wanted),
            (ListId::Panel, Tab::Tree) => self.unfold_node(wanted),
            _ => Sequel::Done,
        }
    }

    fn unfold_folder(&mut self, wanted: Unfolding) -> Sequel {
        let (rows, row) = (self.lists.file_rows(), self.row());
        let Some(entry) = rows.get(row) else { return Sequel::Done };
        let unchanging = |is_open| if is_open { Unfolding::Open } else { Unfolding::Close };
        match (&entry.folder, wanted) {
            (Some(folder), _) if wanted != unchanging(folder.is_open) => {
                self.lists.toggle_folder(row, self.listed.edition);
                Sequel::Done
            }
            (None, Unfolding::Open) => self.open_row(),
            (_, Unfolding::Close) => {
                self.select(rows[..row].iter().rposition(|it| it.depth < entry.depth).unwrap_or(row))
            }
            _ => self.select(row + 1),
        }
    }

    fn unfold_node(&mut self, wanted: Unfolding) -> Sequel {
        let row = self.row();
        let tree = self.lists.panel_mut().tree_mut();
        let Some(node) = tree.nodes().get(row) else { return Sequel::Done };
        match (node.state, wanted) {
            (NodeState::Closed, Unfolding::Toggle | Unfolding::Open) => tree.open(row),
            (NodeState::Open, Unfolding::Toggle | Unfolding::Close) => tree.close(row),
            (NodeState::Open, Unfolding::Open) => return self.select(row + 1),
            (_, Unfolding::Close) => {
                let parent = tree.parent_of(row);
                return self.select(parent.unwrap_or(row));
            }
            _ => {}
        }
        Sequel::Done
    }
}
