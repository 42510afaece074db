//! Where the lines of one version of a file are in the next.

use std::ops::Range;
use std::time::{Duration, Instant};

use similar::{Algorithm, DiffTag};

use super::words::{byte_of, column_of, word_at, words};
use crate::source::{Position, SourceFile};

/// Stretches of the old lines and what stands for each now, counted from 0. They cover the old file in order.
pub(crate) struct LineEdits(Vec<(DiffTag, Range<usize>, Range<usize>)>);

/// After this long a coarser comparison will do.
const PATIENCE: Duration = Duration::from_millis(200);

impl LineEdits {
    pub(crate) fn between(old: &SourceFile, new: &SourceFile) -> Self {
        // Trimmed, so that a line that was only indented anew counts as the same.
        let [old, new] = [old, new].map(|file| file.text().lines().map(str::trim).collect::<Vec<_>>());
        let steps =
            similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, Some(Instant::now() + PATIENCE));
        Self(steps.iter().map(|step| step.as_tag_tuple()).filter(|(_, old, _)| !old.is_empty()).collect())
    }

    /// The same line, or the one that stands nearest to where it was. It may be past the end.
    pub(crate) fn line(&self, line: u32) -> u32 {
        let index = line.saturating_sub(1) as usize;
        self.stretch(line)
            .map_or(line, |(_, old, new)| (new.start + (index - old.start).min(new.len().saturating_sub(1))) as u32 + 1)
    }

    /// The same line, if nothing but its indentation has changed.
    pub(crate) fn kept_line(&self, line: u32) -> Option<u32> {
        self.stretch(line).filter(|(tag, ..)| *tag == DiffTag::Equal).map(|_| self.line(line))
    }

    /// The same word, if the line or what replaced it still has it, or if the line has moved.
    pub(crate) fn word(&self, old: &SourceFile, new: &SourceFile, position: Position) -> Option<Position> {
        let old_text = old.line_text(position.line);
        let range = word_at(old_text, position.column)?;
        let word = &old_text[range.clone()];
        let rank = words(&old_text[..range.start]).filter(|earlier| &old_text[earlier.clone()] == word).count();
        let on_line = |line: u32| {
            let text = new.line_text(line);
            let found = words(text).filter(|found| &text[found.clone()] == word).take(rank + 1).last()?;
            let byte = found.start + byte_of(old_text, position.column) - range.start;
            Some(Position { line, column: column_of(text, byte) })
        };

        let expected = self.line(position.line);
        let (tag, _, replacement) = self.stretch(position.line)?;
        if *tag == DiffTag::Equal {
            return on_line(expected);
        }
        let replacement = replacement.start as u32 + 1..replacement.end as u32 + 1;
        let moved = (1..=new.line_count())
            .filter(|&line| new.line_text(line).trim() == old_text.trim() && !self.is_unchanged(line));
        // Of several lines with the word, the one that looks most like the old line is the one that was meant.
        let shared_words = |line: u32| {
            let text = new.line_text(line);
            words(text).filter(|found| old_text.contains(&text[found.clone()])).count()
        };
        let candidates = moved.chain(replacement).filter_map(on_line);
        candidates.min_by_key(|found| (std::cmp::Reverse(shared_words(found.line)), found.line.abs_diff(expected)))
    }

    fn stretch(&self, line: u32) -> Option<&(DiffTag, Range<usize>, Range<usize>)> {
        self.0.get(self.0.partition_point(|(_, old, _)| old.end < line as usize))
    }

    fn is_unchanged(&self, new_line: u32) -> bool {
        self.0.iter().any(|(tag, _, new)| *tag == DiffTag::Equal && new.contains(&(new_line as usize - 1)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::FileId;

    fn follow(old: &str, new: &str, line: u32, column: u32) -> Option<(u32, u32)> {
        let [old, new] =
            [old, new].map(|text| SourceFile::new(FileId::default(), "a.c".into(), "a.c".into(), false, text.into()));
        let found = LineEdits::between(&old, &new).word(&old, &new, Position { line, column })?;
        Some((found.line, found.column))
    }

    #[test]
    fn a_word_is_followed_through_insertions_rewrites_and_moves() {
        assert_eq!(follow("a;\nx = x + 1;\n", "b;\nc;\na;\n  x = x + 1;\n", 2, 5), Some((4, 7)));
        assert_eq!(follow("a;\nf(x, y);\nb;\n", "a;\nx = 0;\nf(2, x, y);\nb;\n", 2, 3), Some((3, 6)));
        assert_eq!(follow("f(x);\na;\nb;\nc;\n", "a;\nb;\nc;\nf(x);\n", 1, 3), Some((4, 3)));
    }

    #[test]
    fn a_deleted_line_is_not_taken_for_its_twin() {
        assert_eq!(follow("a;\nf(x);\nb;\nf(x);\n", "a;\nb;\nf(x);\n", 2, 3), None);
    }
}
