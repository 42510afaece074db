//! Moving the cursor and scrolling within the active pane's file.

use super::Sequel;
use super::navigation::Trip;
use crate::tui::action::UserAction;
use crate::tui::model::{Course, CursorAim, Edition, Listing, OutlinedFunction, Page, Pane, Panes, Reveal};
use crate::tui::text::first_column;

/// Looking for the next variable gives up after so many rows without one, to end within a frame.
const ROWS_SEARCHED: usize = 5000;

pub(crate) fn move_cursor(panes: &mut Panes, listing: Listing, action: UserAction, count: Option<u32>) -> Sequel {
    let Some(page) = panes.active_page(listing) else { return Sequel::Done };
    match (action, count) {
        (UserAction::Top | UserAction::Bottom, Some(line)) => return Sequel::Go(Trip::ToLine(line)),
        (UserAction::Top | UserAction::Bottom, None) => panes.remember_place(),
        _ => {}
    }
    panes.set_aim(CursorAim::Cursor);
    let (pane, edition) = (panes.active_mut(), listing.edition);
    let cursor = pane.cursor();
    let (first, last) = (first_column(page.text(cursor.line)), page.last_column(cursor.line));
    let height = isize::from(pane.height().cast_signed()).max(2);
    let times = count.unwrap_or(1);
    match action {
        UserAction::Left => pane.move_to_column(cursor.column.saturating_sub(times)),
        UserAction::Right => pane.move_to_column((cursor.column + times).min(last)),
        UserAction::LineStart => pane.move_to_column(if cursor.column == first { 1 } else { first }),
        UserAction::LineEnd => pane.move_to_column(last),
        UserAction::Down => pane.move_by_rows(times as isize, page),
        UserAction::Up => pane.move_by_rows(-(times as isize), page),
        UserAction::HalfPageDown => pane.turn_page(height / 2, page),
        UserAction::HalfPageUp => pane.turn_page(-height / 2, page),
        UserAction::PageDown => pane.turn_page(height - 1, page),
        UserAction::PageUp => pane.turn_page(1 - height, page),
        UserAction::Top => pane.move_by_rows(isize::MIN, page),
        UserAction::Bottom => pane.move_by_rows(isize::MAX, page),
        UserAction::NextVariable => move_to_symbol(pane, page, edition, Course::Forward, times),
        UserAction::PreviousVariable => move_to_symbol(pane, page, edition, Course::Backward, times),
        UserAction::NextFunction => move_to_function(pane, page, edition, Course::Forward),
        UserAction::PreviousFunction => move_to_function(pane, page, edition, Course::Backward),
        _ => {}
    }
    Sequel::Done
}

pub(crate) fn scroll_sideways(panes: &mut Panes, listing: Listing, course: Course) -> Sequel {
    panes.scroll_sideways(panes.active_index(), if course == Course::Forward { 1 } else { -1 }, listing);
    Sequel::Done
}

fn move_to_symbol(pane: &mut Pane, Page { file, rows, .. }: Page, edition: &Edition, course: Course, times: u32) {
    let (start, offset) = (rows.row_of(pane.cursor().line), edition.offset_of(pane.cursor()));
    let ahead = (0..ROWS_SEARCHED).map_while(|passed| match course {
        Course::Forward => Some(start + passed).filter(|&row| row < rows.count()),
        Course::Backward => start.checked_sub(passed),
    });
    let symbols = ahead.filter(|&row| rows.hidden_at(row) == 0).flat_map(|row| {
        let mut symbols = edition.symbols_on(file.source.id, rows.line_at(row));
        symbols.dedup_by_key(|symbol| symbol.span.start);
        match course {
            Course::Forward => symbols.retain(|symbol| symbol.span.start > offset),
            Course::Backward => symbols = symbols.into_iter().rev().filter(|it| it.span.start < offset).collect(),
        }
        symbols
    });
    if let Some(place) = symbols.take(times as usize).last().and_then(|symbol| edition.place_of(symbol.span)) {
        pane.move_to(place, Reveal::Nudge);
    }
}

fn move_to_function(pane: &mut Pane, Page { file, rows, .. }: Page, edition: &Edition, course: Course) {
    let (functions, line) = (&file.functions, pane.cursor().line);
    let line_of = |function: &OutlinedFunction| file.source.line_of(function.name_span.start);
    let is_shown = |function: &&_| !rows.hides(line_of(function));
    let found = match course {
        Course::Forward => functions[functions.partition_point(|it| line_of(it) <= line)..].iter().find(is_shown),
        Course::Backward => functions[..functions.partition_point(|it| line_of(it) < line)].iter().rfind(is_shown),
    };
    if let Some(place) = found.and_then(|function| edition.place_of(function.name_span)) {
        pane.move_to(place, Reveal::Centre);
    }
}
