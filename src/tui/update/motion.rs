//! Moving the cursor and scrolling within the active pane's file.

use super::perform::Course;
use crate::tui::action::UserAction;
use crate::tui::model::{CursorAim, Explorer, OutlinedFunction, Reveal, TextPlace};
use crate::tui::text::{cell_of, column_at, first_column};

/// Looking for the next variable gives up after so many rows without one, to end within a frame.
const ROWS_SEARCHED: usize = 5000;
pub(super) const SIDEWAYS_STEP: isize = 8;

impl Explorer {
    pub(super) fn move_cursor(&mut self, action: UserAction, count: Option<u32>) {
        let cursor = self.cursor();
        let text = self.revision.line_text(cursor.file, cursor.line);
        let (first, last) = (first_column(text), text.chars().count() as u32);
        let page = isize::from(self.pane().size.height.cast_signed()).max(2);
        let times = count.unwrap_or(1);
        let rows = times as isize;
        match action {
            UserAction::Left => self.move_to_column(cursor.column.saturating_sub(times)),
            UserAction::Right => self.move_to_column((cursor.column + times).min(last)),
            UserAction::LineStart => self.move_to_column(if cursor.column == first { 1 } else { first }),
            UserAction::LineEnd => self.move_to_column(last),
            UserAction::Down => self.move_by_rows(rows),
            UserAction::Up => self.move_by_rows(-rows),
            UserAction::HalfPageDown => self.turn_page(page / 2),
            UserAction::HalfPageUp => self.turn_page(-page / 2),
            UserAction::PageDown => self.turn_page(page - 1),
            UserAction::PageUp => self.turn_page(1 - page),
            UserAction::Top | UserAction::Bottom if count.is_some() => self.jump_to_line(times),
            UserAction::Top | UserAction::Bottom => {
                self.remember_place();
                self.move_by_rows(if action == UserAction::Top { isize::MIN } else { isize::MAX });
            }
            UserAction::NextVariable => self.move_to_symbol(Course::Forward, times),
            UserAction::PreviousVariable => self.move_to_symbol(Course::Backward, times),
            UserAction::NextFunction => self.move_to_function(Course::Forward),
            UserAction::PreviousFunction => self.move_to_function(Course::Backward),
            UserAction::ScrollLeft => return self.scroll_sideways(self.active, -SIDEWAYS_STEP),
            UserAction::ScrollRight => return self.scroll_sideways(self.active, SIDEWAYS_STEP),
            _ => return,
        }
        self.views.aim = CursorAim::Cursor;
    }

    /// The cursor stays where it is until the edge of the pane pushes it.
    pub(super) fn scroll(&mut self, index: usize, by: isize) {
        let pane = &self.panes[index];
        let Some(file) = self.revision.file(pane.cursor.file) else { return };
        let (rows, height) = (self.rows_of(file), usize::from(pane.size.height).max(1));
        let top = rows.row_of(pane.top).saturating_add_signed(by).min(rows.count().saturating_sub(height));
        let row = rows.row_of(pane.cursor.line);
        let kept = row.clamp(top, top + height - 1);
        let (top, line) = (rows.line_at(top), rows.line_at(kept));
        self.panes[index].top = top;
        if kept != row {
            self.move_to_line(index, line, Reveal::No);
            self.views.aim = CursorAim::Passing;
        }
    }

    /// No farther than shows the end of the longest line on screen.
    pub(super) fn scroll_sideways(&mut self, index: usize, by: isize) {
        let pane = &self.panes[index];
        let Some(file) = self.revision.file(pane.cursor.file) else { return };
        let rows = self.rows_of(file);
        let lines = (rows.row_of(pane.top)..).take(pane.size.height.into()).map(|row| rows.line_at(row));
        let longest = lines.map(|line| cell_of(file.source.line_text(line), u32::MAX, self.settings.tab_width)).max();
        let farthest = (longest.unwrap_or(0) + 2).saturating_sub(pane.size.width.into());
        self.panes[index].left = pane.left.saturating_add_signed(by).min(farthest);
    }

    fn move_to_column(&mut self, column: u32) {
        let place = TextPlace { column: column.max(1), ..self.cursor() };
        self.pane_mut().move_to(place, Reveal::Nudge);
    }

    fn move_by_rows(&mut self, by: isize) {
        let Some(rows) = self.file().map(|file| self.rows_of(file)) else { return };
        let line = rows.line_at(rows.row_of(self.cursor().line).saturating_add_signed(by));
        self.move_to_line(self.active, line, Reveal::Nudge);
    }

    fn turn_page(&mut self, by: isize) {
        let Some(rows) = self.file().map(|file| self.rows_of(file)) else { return };
        let top = rows.line_at(rows.row_of(self.pane().top).saturating_add_signed(by));
        self.move_by_rows(by);
        self.pane_mut().top = top;
    }

    fn move_to_line(&mut self, index: usize, line: u32, reveal: Reveal) {
        let (pane, tab_width) = (&mut self.panes[index], self.settings.tab_width);
        let text_of = |line| self.revision.line_text(pane.cursor.file, line);
        let goal = pane.goal.unwrap_or_else(|| cell_of(text_of(pane.cursor.line), pane.cursor.column, tab_width));
        let column = column_at(text_of(line), goal, tab_width).unwrap_or(text_of(line).chars().count().max(1) as u32);
        pane.move_to(TextPlace { line, column, ..pane.cursor }, reveal);
        pane.goal = Some(goal);
    }

    fn move_to_symbol(&mut self, course: Course, times: u32) {
        let Some(file) = self.file() else { return };
        let (rows, offset) = (self.rows_of(file), self.revision.offset_of(self.cursor()));
        let start = rows.row_of(self.cursor().line);
        let ahead = (0..ROWS_SEARCHED).map_while(|passed| match course {
            Course::Forward => Some(start + passed).filter(|&row| row < rows.count()),
            Course::Backward => start.checked_sub(passed),
        });
        let symbols = ahead.filter(|&row| rows.hidden_at(row) == 0).flat_map(|row| {
            let mut symbols = self.revision.symbols_on(file.source.id, rows.line_at(row));
            symbols.dedup_by_key(|symbol| symbol.span.start);
            match course {
                Course::Forward => symbols.retain(|symbol| symbol.span.start > offset),
                Course::Backward => {
                    symbols = symbols.into_iter().rev().filter(|symbol| symbol.span.start < offset).collect()
                }
            }
            symbols
        });
        if let Some(place) = symbols.take(times as usize).last().and_then(|symbol| self.revision.place_of(symbol.span))
        {
            self.pane_mut().move_to(place, Reveal::Nudge);
        }
    }

    fn move_to_function(&mut self, course: Course) {
        let Some(file) = self.file() else { return };
        let (rows, line) = (self.rows_of(file), self.cursor().line);
        let line_of = |function: &OutlinedFunction| file.source.line_of(function.name_span.start);
        let is_shown = |function: &&_| !rows.hides(line_of(function));
        let found = match course {
            Course::Forward => file.functions[file.functions.partition_point(|function| line_of(function) <= line)..]
                .iter()
                .find(is_shown),
            Course::Backward => file.functions[..file.functions.partition_point(|function| line_of(function) < line)]
                .iter()
                .rfind(is_shown),
        };
        if let Some(place) = found.and_then(|function| self.revision.place_of(function.name_span)) {
            self.pane_mut().move_to(place, Reveal::Centre);
        }
    }
}
