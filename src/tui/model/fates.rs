//! Carries places, criteria and coverage from one version of the files to the next.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::TextPlace;
use super::views::criteria_mut;
use crate::command::Query;
use crate::query::{Count, Coverage, Criterion, FileCounts, Run, Runs, Selector};
use crate::source::{FileId, Position, SourceFile, Sources, Span};
use crate::tui::text::{LineEdits, written_at};

/// What became of each old file that is still there.
pub(crate) struct Fates(FxHashMap<FileId, Fate>);

struct Fate {
    old: Arc<SourceFile>,
    new: Arc<SourceFile>,
    /// `None` where the text is the same.
    edits: Option<LineEdits>,
}

impl Fates {
    /// Compares all the text, so it is work for another thread.
    pub(crate) fn between(old: &Sources, new: &Sources) -> Self {
        let added: Vec<_> = new.user_files().into_iter().filter(|file| old.get(file.id).is_none()).collect();
        let fates = old.user_files().into_iter().filter_map(|old| {
            let renamed = || added.iter().copied().find(|file| file.text() == old.text());
            let new = new.get(old.id).or_else(renamed)?;
            let edits = (!Arc::ptr_eq(old, new) && old.text() != new.text()).then(|| LineEdits::between(old, new));
            Some((old.id, Fate { old: old.clone(), new: new.clone(), edits }))
        });
        Self(fates.collect())
    }

    /// The same word or else the nearest line, unless the file is gone.
    pub(crate) fn place(&self, place: TextPlace) -> Option<TextPlace> {
        let Fate { old, new, edits } = self.0.get(&place.file)?;
        let position = Position { line: place.line, column: place.column };
        let Position { line, column } = edits.as_ref().map_or(position, |edits| {
            edits.word(old, new, position).unwrap_or(Position { line: edits.line(place.line), ..position })
        });
        Some(TextPlace { file: new.id, line: line.min(new.line_count()), column })
    }

    /// Only a span whose line is as it was.
    pub(crate) fn span(&self, span: Span) -> Option<Span> {
        let Fate { old, new, edits } = self.0.get(&span.file)?;
        let Some(edits) = edits else { return Some(Span { file: new.id, ..span }) };
        let line = old.line_of(span.start);
        let (from, to) = (old.line_span(line)?, new.line_span(edits.kept_line(line)?)?);
        let start = (to.end + span.start).checked_sub(from.end)?;
        let moved = Span { file: new.id, start, end: start + (span.end - span.start) };
        (new.slice(moved) == old.slice(span)).then_some(moved)
    }

    /// The same question, unless one of its variables is gone.
    pub(crate) fn query(&self, mut query: Query) -> Option<Query> {
        for criterion in criteria_mut(&mut query.question) {
            *criterion = self.criterion(criterion)?;
        }
        Some(query)
    }

    /// Nothing is known any more of a line that has changed.
    pub(crate) fn coverage(&self, coverage: &Coverage) -> Coverage {
        let lines = coverage.lines.iter().filter_map(|(&(file, line), &ran)| {
            let Fate { new, edits, .. } = self.0.get(&file)?;
            Some(((new.id, edits.as_ref().map_or(Some(line), |edits| edits.kept_line(line))?), ran))
        });
        Coverage { lines: lines.collect(), ..coverage.clone() }
    }

    pub(crate) fn runs(&self, runs: &Runs) -> Runs {
        let counts = |counts: &FileCounts| {
            let Fate { new, edits, .. } = self.0.get(&counts.file)?;
            let Some(edits) = edits else { return Some(FileCounts { file: new.id, ..counts.clone() }) };
            let kept = counts.all().filter_map(|count| Some(Count { line: edits.kept_line(count.line)?, ..count }));
            Some(FileCounts::new(new, kept))
        };
        let carried = |run: &Arc<Run>| {
            let (name, stale, remarks) = (run.name.clone(), run.stale.clone(), run.remarks.clone());
            Arc::new(Run { name, files: run.files.iter().filter_map(counts).collect(), stale, remarks })
        };
        Runs {
            failing: runs.failing.iter().map(carried).collect(),
            passing: runs.passing.iter().map(carried).collect(),
        }
    }

    pub(crate) fn criterion(&self, criterion: &Criterion) -> Option<Criterion> {
        let Fate { old, new, edits } = self.0.get(&criterion.file)?;
        let Criterion { line, ref selector, .. } = *criterion;
        let Some(edits) = edits else { return Some(Criterion { file: new.id, ..criterion.clone() }) };
        let word_at = |column| edits.word(old, new, Position { line, column });
        let (line, selector) = match selector {
            Selector::Line => (edits.line(line), Selector::Line),
            Selector::Name(name) => (word_at(written_at(old.line_text(line), name)?)?.line, selector.clone()),
            Selector::Column(column) => {
                let kept = || Some(Position { line: edits.kept_line(line)?, column: *column });
                let found = word_at(*column).or_else(kept)?;
                (found.line, Selector::Column(found.column))
            }
        };
        Some(Criterion { file: new.id, line, selector })
    }
}
