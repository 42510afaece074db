//! What the mouse does in a pane.

use ratatui::layout::Position;

use super::mouse::Scroll;
use super::{Sequel, popups};
use crate::query::{Criterion, Selector};
use crate::tui::action::UserAction;
use crate::tui::model::{CursorAim, Listing, Panes, Reveal, ScreenLayout, TextPlace};
use crate::tui::text::first_column;

/// What of a line the mouse is on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Hit {
    Gutter,
    Character,
    Margin,
}

/// On a variable or a line's number it slices; on a name that is not a variable, a second click follows it.
pub(crate) fn click(panes: &mut Panes, listing: Listing, layout: &ScreenLayout, at: Position) -> Sequel {
    let Some(pane) = layout.pane_at(at) else { return Sequel::Done };
    let before = (panes.active_index(), panes.cursor());
    let hit = point_at(panes, listing, layout, pane, at);
    let cursor = panes.cursor();
    Sequel::FocusOnSource.then(match hit {
        Some(_) if panes.active_page(listing).is_some_and(|page| page.rows.hides(cursor.line)) => {
            panes.unfold();
            panes.active_mut().centre();
            Sequel::Done
        }
        Some(Hit::Gutter) => {
            panes.set_aim(CursorAim::Typed(Criterion {
                file: cursor.file,
                line: cursor.line,
                selector: Selector::Line,
            }));
            Sequel::SliceHere
        }
        Some(Hit::Character) if listing.edition.symbol_at(cursor).is_some_and(|it| !it.is_function) => {
            Sequel::SliceHere
        }
        Some(Hit::Character) if before == (pane, cursor) => Sequel::Perform(UserAction::Definition),
        _ => Sequel::Done,
    })
}

pub(crate) fn open_menu(panes: &mut Panes, listing: Listing, layout: &ScreenLayout, at: Position) -> Sequel {
    let Some(pane) = layout.pane_at(at) else { return Sequel::Done };
    Sequel::FocusOnSource.then(point_at(panes, listing, layout, pane, at).map_or(Sequel::Done, |_| popups::menu(at)))
}

pub(crate) fn grab_scrollbar(
    panes: &mut Panes,
    listing: Listing,
    layout: &ScreenLayout,
    index: usize,
    y: u16,
) -> Sequel {
    panes.activate(index);
    panes.remember_place();
    drag_scrollbar(panes, listing, layout, index, y);
    Sequel::FocusOnSource
}

/// Brings the stretch of the file that this row of the scrollbar stands for on screen, a marked line if it has one.
pub(crate) fn drag_scrollbar(panes: &mut Panes, listing: Listing, layout: &ScreenLayout, index: usize, y: u16) {
    // A key may have closed the pane meanwhile.
    let Some(pane) = panes.all().get(index) else { return };
    let area = layout.panes[index].scrollbar;
    let Some(page) = panes.page(pane.cursor().file, listing).filter(|_| !area.is_empty()) else { return };
    let lines = page.rows.lines_of_scrollbar(y.clamp(area.y, area.bottom() - 1) - area.y, area.height);
    let marked = page.marks.and_then(|marks| marks.lines_in(&lines).first());
    let line = marked.map_or(if y + 1 >= area.bottom() { *lines.end() } else { *lines.start() }, |marked| marked.line);
    let wanted_top = page.rows.row_of(line).saturating_sub(usize::from(area.height / 2));
    panes.scroll(index, wanted_top as isize - page.rows.row_of(pane.top()) as isize, listing);
}

pub(crate) fn scroll(panes: &mut Panes, listing: Listing, index: usize, by: Scroll) {
    // Two sides of a dice scroll as one, led by the active pane.
    let index = if panes.is_side_by_side() { panes.active_index() } else { index };
    match by {
        Scroll::Rows(rows) => panes.scroll(index, rows, listing),
        Scroll::Sideways { steps } => panes.scroll_sideways(index, steps, listing),
    }
}

/// Makes the pane active, and puts its cursor there if that is on a line.
fn point_at(panes: &mut Panes, listing: Listing, layout: &ScreenLayout, index: usize, at: Position) -> Option<Hit> {
    panes.activate(index);
    let (pane, page, area) = (panes.active(), panes.active_page(listing)?, layout.panes[index]);
    let row = page.rows.row_of(pane.top()) + usize::from(at.y.checked_sub(area.text.y)?);
    let line = (row < page.rows.count()).then(|| page.rows.line_at(row))?;
    let (hit, column) = match at.x.checked_sub(area.text.x).map(|x| page.column_at(line, pane.left() + usize::from(x)))
    {
        None => (Hit::Gutter, first_column(page.text(line))),
        Some(Some(column)) => (Hit::Character, column),
        Some(None) => (Hit::Margin, page.last_column(line)),
    };
    let place = TextPlace { line, column, ..pane.cursor() };
    panes.active_mut().move_to(place, Reveal::No);
    panes.set_aim(CursorAim::Cursor);
    Some(hit)
}
