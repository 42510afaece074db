//! Where a list's entries are, and its selection.

use ratatui::layout::Rect;

use super::Canvas;
use crate::tui::model::{ListId, Listed, Lists, ScreenLayout};
use crate::tui::settings::Role;

pub(super) struct ListPainter<'a> {
    pub(super) lists: &'a Lists,
    pub(super) listed: Listed<'a>,
    pub(super) layout: &'a ScreenLayout,
    pub(super) focus: Option<ListId>,
}

/// When the selected entry stands out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Emphasis {
    Always,
    WithFocus,
}

impl ListPainter<'_> {
    /// The entries that are on screen, each with its index, after marking the selected one.
    pub(super) fn entries(&self, canvas: &mut Canvas, list: ListId, emphasis: Emphasis) -> Vec<(usize, Rect)> {
        let Self { lists, listed, layout, focus } = *self;
        let (cursor, area, height) = (lists.cursor(list), layout.list_rows(list), lists.entry_height(list, layout));
        let areas = (0..lists.page(list, layout)).map(|slot| Rect { y: area.y + slot * height, height, ..area });
        let entries: Vec<_> = (cursor.top..lists.length(list, listed)).zip(areas).collect();
        match entries.iter().find(|(index, _)| *index == cursor.selected) {
            Some(&(_, area)) if focus == Some(list) => canvas.tint(area, Role::Selected),
            Some(&(_, area)) if emphasis == Emphasis::Always => {
                canvas.buffer.set_style(area, canvas.theme[Role::CursorLine].bold());
            }
            _ => {}
        }
        entries
    }
}
