//! A window on a file, and the rows that a file has when it is folded or not.

use std::ops::RangeInclusive;

use ratatui::layout::Size;

use super::overlay::Fold;
use super::{Membership, TextPlace};

#[derive(Clone, Debug)]
pub(crate) struct Pane {
    pub(crate) cursor: TextPlace,
    /// The cell that going up and down tries to keep.
    pub(crate) goal: Option<usize>,
    /// The first line on screen.
    pub(crate) top: u32,
    /// The first cell on screen.
    pub(crate) left: usize,
    pub(crate) side: DiceSide,
    /// Its part of the room, against the other panes' weights.
    pub(crate) weight: u16,
    /// How to bring the cursor on screen before the next frame.
    pub(crate) reveal: Reveal,
    /// The room that its text had in the last frame.
    pub(crate) size: Size,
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

/// The rows of a file, counted from 0. There is at least one.
#[derive(Clone, Copy)]
pub(crate) enum FileRows<'a> {
    All(u32),
    Folded(&'a [Fold]),
}

impl Pane {
    pub(crate) fn at(cursor: TextPlace) -> Self {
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

    pub(crate) fn move_to(&mut self, place: TextPlace, reveal: Reveal) {
        if place.file != self.cursor.file {
            self.top = 1;
        }
        if reveal == Reveal::Centre {
            self.left = 0;
        }
        (self.cursor, self.goal, self.reveal) = (place, None, reveal);
    }
}

impl DiceSide {
    pub(crate) fn shows(self, membership: Membership) -> bool {
        !matches!((self, membership), (Self::Bad, Membership::Good) | (Self::Good, Membership::View))
    }
}

impl FileRows<'_> {
    pub(crate) fn count(self) -> usize {
        match self {
            Self::All(lines) => lines as usize,
            Self::Folded(folds) => folds.len(),
        }
    }

    /// The row that shows `line` or stands for it.
    pub(crate) fn row_of(self, line: u32) -> usize {
        match self {
            Self::All(lines) => line.clamp(1, lines) as usize - 1,
            Self::Folded(folds) => folds.partition_point(|fold| fold.line <= line).saturating_sub(1),
        }
    }

    /// The first line of `row`, or of the last row.
    pub(crate) fn line_at(self, row: usize) -> u32 {
        let row = row.min(self.count() - 1);
        match self {
            Self::All(_) => row as u32 + 1,
            Self::Folded(folds) => folds[row].line,
        }
    }

    /// How many lines `row` hides.
    pub(crate) fn hidden_at(self, row: usize) -> u32 {
        match self {
            Self::All(_) => 0,
            Self::Folded(folds) => folds.get(row).map_or(0, |fold| fold.hidden),
        }
    }

    /// The lines that one row of a scrollbar stands for; none below the end of a short file.
    pub(crate) fn lines_of_scrollbar(self, row: u16, height: u16) -> RangeInclusive<u32> {
        let height = usize::from(height).max(1);
        let first_line = |row: usize| match row * self.count().max(height) / height {
            row if row < self.count() => self.line_at(row),
            _ => self.line_at(usize::MAX) + self.hidden_at(self.count() - 1).max(1),
        };
        first_line(row.into())..=first_line(usize::from(row) + 1) - 1
    }

    pub(crate) fn hides(self, line: u32) -> bool {
        self.hidden_at(self.row_of(line)) > 0
    }
}
