//! A file as a pane shows it: its marks, and its rows when it is folded or not.

use std::ops::RangeInclusive;

use crate::source::FileId;
use crate::tui::model::views::Fold;
use crate::tui::model::{Edition, FileMarks, OutlinedFile, Overlay};
use crate::tui::text::{cell_of, column_at};

/// The text of all files, with the view that lies over it.
#[derive(Clone, Copy)]
pub(crate) struct Listing<'a> {
    pub(crate) edition: &'a Edition,
    pub(crate) overlay: Option<&'a Overlay>,
}

#[derive(Clone, Copy)]
pub(crate) struct Page<'a> {
    pub(crate) file: &'a OutlinedFile,
    pub(crate) marks: Option<&'a FileMarks>,
    pub(crate) rows: FileRows<'a>,
    tab_width: usize,
}

/// The rows of a file, counted from 0. There is at least one.
#[derive(Clone, Copy)]
pub(crate) enum FileRows<'a> {
    All(u32),
    Folded(&'a [Fold]),
}

impl<'a> Listing<'a> {
    pub(crate) fn marks_in(self, file: FileId) -> Option<&'a FileMarks> {
        self.overlay?.files.get(&file)
    }

    pub(super) fn page(self, id: FileId, tab_width: usize) -> Option<Page<'a>> {
        let file = self.edition.file(id)?;
        Some(Page { file, marks: self.marks_in(id), rows: FileRows::All(file.source.line_count()), tab_width })
    }
}

impl<'a> Page<'a> {
    pub(crate) fn text(self, line: u32) -> &'a str {
        self.file.source.line_text(line)
    }

    pub(crate) fn cell_of(self, line: u32, column: u32) -> usize {
        cell_of(self.text(line), column, self.tab_width)
    }

    /// `None` beyond the end of the line.
    pub(crate) fn column_at(self, line: u32, cell: usize) -> Option<u32> {
        column_at(self.text(line), cell, self.tab_width)
    }

    pub(crate) fn last_column(self, line: u32) -> u32 {
        self.text(line).chars().count().max(1) as u32
    }

    /// A file with nothing of the view in it is never folded.
    pub(super) fn folded(self) -> Self {
        match self.marks {
            Some(marks) if !marks.lines.is_empty() => Self { rows: FileRows::Folded(marks.folds(self.file)), ..self },
            _ => self,
        }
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
