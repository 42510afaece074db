//! One window on a file: its cursor, and how far it is scrolled.

use ratatui::layout::{Position, Rect, Size};

use super::Page;
use crate::tui::model::{Membership, TextPlace};
use crate::tui::text::{byte_of, word_at};

#[derive(Clone, Debug)]
pub(crate) struct Pane {
    pub(super) cursor: TextPlace,
    /// The cell that going up and down tries to keep.
    pub(super) goal: Option<usize>,
    /// The first line on screen.
    pub(super) top: u32,
    /// The first cell on screen.
    pub(super) left: usize,
    pub(super) side: DiceSide,
    /// Its part of the room, against the other panes' weights.
    pub(super) weight: u16,
    /// How to bring the cursor on screen before the next frame.
    pub(super) reveal: Reveal,
    /// The room that its text had in the last frame.
    pub(super) size: Size,
}

/// Which slices of a dice a pane shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DiceSide {
    Both,
    Bad,
    Good,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reveal {
    No,
    /// By scrolling no more than it takes.
    Nudge,
    /// In the middle, unless it is well on screen.
    Centre,
}

/// Rows and cells that stay between a moving cursor and the edge of its pane.
const MARGIN: usize = 3;
const SIDEWAYS_STEP: isize = 8;

impl Pane {
    pub(super) fn at(cursor: TextPlace) -> Self {
        Self {
            cursor,
            goal: None,
            top: 1,
            left: 0,
            side: DiceSide::Both,
            weight: 1,
            reveal: Reveal::Centre,
            size: Size::ZERO,
        }
    }

    pub(crate) fn cursor(&self) -> TextPlace {
        self.cursor
    }

    pub(crate) fn top(&self) -> u32 {
        self.top
    }

    pub(crate) fn left(&self) -> usize {
        self.left
    }

    pub(crate) fn side(&self) -> DiceSide {
        self.side
    }

    pub(crate) fn weight(&self) -> u16 {
        self.weight
    }

    pub(crate) fn height(&self) -> u16 {
        self.size.height
    }

    pub(crate) fn centre(&mut self) {
        self.reveal = Reveal::Centre;
    }

    pub(crate) fn move_to(&mut self, place: TextPlace, reveal: Reveal) {
        if place.file != self.cursor.file {
            self.top = 1;
        }
        if reveal == Reveal::Centre {
            self.left = 0;
        }
        (self.cursor, self.goal, self.reveal) = (place, None, reveal);
    }

    pub(crate) fn move_to_column(&mut self, column: u32) {
        self.move_to(TextPlace { column: column.max(1), ..self.cursor }, Reveal::Nudge);
    }

    pub(crate) fn move_by_rows(&mut self, by: isize, page: Page) {
        let line = page.rows.line_at(page.rows.row_of(self.cursor.line).saturating_add_signed(by));
        self.move_to_line(line, Reveal::Nudge, page);
    }

    pub(crate) fn turn_page(&mut self, by: isize, page: Page) {
        self.move_by_rows(by, page);
        self.top = page.rows.line_at(page.rows.row_of(self.top).saturating_add_signed(by));
    }

    /// The cursor stays where it is until the edge of the pane pushes it.
    pub(super) fn scroll(&mut self, by: isize, page: Page) {
        let (rows, height) = (page.rows, usize::from(self.size.height).max(1));
        let top = rows.row_of(self.top).saturating_add_signed(by).min(rows.count().saturating_sub(height));
        let row = rows.row_of(self.cursor.line);
        let kept = row.clamp(top, top + height - 1);
        self.top = rows.line_at(top);
        if kept != row {
            self.move_to_line(rows.line_at(kept), Reveal::No, page);
        }
    }

    /// No farther than shows the end of the longest line on screen.
    pub(super) fn scroll_sideways(&mut self, steps: isize, page: Page) {
        let lines = (page.rows.row_of(self.top)..).take(self.size.height.into()).map(|row| page.rows.line_at(row));
        let longest = lines.map(|line| page.cell_of(line, u32::MAX)).max();
        let farthest = (longest.unwrap_or(0) + 2).saturating_sub(self.size.width.into());
        self.left = self.left.saturating_add_signed(steps * SIDEWAYS_STEP).min(farthest);
    }

    pub(super) fn caret(&self, page: Page, area: Rect) -> Option<Position> {
        let (rows, TextPlace { line, column, .. }) = (page.rows, self.cursor);
        let cell = if rows.hides(line) { self.left } else { page.cell_of(line, column) };
        let x = u16::try_from(cell.checked_sub(self.left)?).ok()?;
        let y = u16::try_from(rows.row_of(line).checked_sub(rows.row_of(self.top))?).ok()?;
        (x < area.width && y < area.height).then(|| Position::new(area.x + x, area.y + y))
    }

    /// Brings the cursor within the text, and on screen as `reveal` asks.
    pub(super) fn fit(&mut self, size: Size, page: Page) {
        self.cursor.line = self.cursor.line.clamp(1, page.file.source.line_count());
        let characters = page.text(self.cursor.line).chars();
        self.cursor.column = (characters.take(self.cursor.column as usize).count() as u32).max(1);
        self.fit_top(size.height, page);
        if self.reveal != Reveal::No || self.size.width != size.width {
            self.fit_left(size.width, page);
        }
        (self.size, self.reveal) = (size, Reveal::No);
    }

    fn fit_top(&mut self, height: u16, page: Page) {
        let (rows, height) = (page.rows, usize::from(height).max(1));
        let (row, mut top) = (rows.row_of(self.cursor.line), rows.row_of(self.top));
        let margin = if self.reveal == Reveal::No { 0 } else { MARGIN.min((height - 1) / 2) };
        let nudged = top.clamp((row + margin + 1).saturating_sub(height), row.saturating_sub(margin));
        top = if self.reveal == Reveal::Centre && nudged != top { row.saturating_sub(height * 2 / 5) } else { nudged };
        self.top = rows.line_at(top.min(rows.count().saturating_sub(height)));
    }

    fn fit_left(&mut self, new_width: u16, page: Page) {
        let TextPlace { line, column, .. } = self.cursor;
        let (text, cell, width) = (page.text(line), page.cell_of(line, column), usize::from(new_width).max(1));
        // A jump should show the name that it lands on, and not only its first letter.
        let name = word_at(text, column).filter(|_| self.reveal == Reveal::Centre);
        let margin = name.map_or(MARGIN, |name| name.end - byte_of(text, column)).min((width - 1) / 2);
        let needed = (cell + margin + 1).min(page.cell_of(line, u32::MAX) + 2).saturating_sub(width);
        let most = cell.saturating_sub(margin).max(needed);
        self.left = if self.size.width == new_width { self.left.clamp(needed, most) } else { needed };
    }

    fn move_to_line(&mut self, line: u32, reveal: Reveal, page: Page) {
        let goal = self.goal.unwrap_or_else(|| page.cell_of(self.cursor.line, self.cursor.column));
        let column = page.column_at(line, goal).unwrap_or_else(|| page.last_column(line));
        self.move_to(TextPlace { line, column, ..self.cursor }, reveal);
        self.goal = Some(goal);
    }
}

impl DiceSide {
    pub(crate) fn shows(self, membership: Membership) -> bool {
        !matches!((self, membership), (Self::Bad, Membership::Good) | (Self::Good, Membership::View))
    }
}
