//! From points to the text that shows them.

use fixedbitset::FixedBitSet;

use crate::base::{Id, IdVec};
use crate::ir::NodeId;
use crate::query::engine::found::{Found, NOT_FOUND};
use crate::query::present::snippets::{RUN, RunTraits, SnippetId, Snippets};
use crate::query::{Linked, Mark};
use crate::source::{FileId, Sources, Span};

/// Whether to add what makes a slice readable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aids {
    Shown,
    Hidden,
}

/// Some of a program's snippets, each with its distance.
pub(crate) struct ShownSnippets<'a> {
    linked: &'a Linked,
    snippets: &'a Snippets,
    distances: IdVec<SnippetId, u32>,
}

impl<'a> ShownSnippets<'a> {
    pub(super) fn of(linked: &'a Linked, snippets: &'a Snippets, found: &Found, aids: Aids) -> Self {
        let mut shown = Self { linked, snippets, distances: IdVec::filled(NOT_FOUND, snippets.count()) };
        let mut variables = IdVec::filled(NOT_FOUND, snippets.declarators.len());
        for instance in found.instances() {
            let Some(function) = found.world.memory.instances[instance].function() else { continue };
            let (owned, distances) = (&snippets.of_function[function], found.distances_in(instance));
            owned.tokens.iter().for_each(|&(node, snippet)| shown.show(snippet, distances[node.index()]));
            if aids == Aids::Shown {
                owned.aids.iter().for_each(|&(node, snippet)| shown.show(snippet, distances[node.index()]));
                for &(node, variable) in &owned.written {
                    variables[variable] = distances[node.index()].min(variables[variable]);
                }
                let nearest = least(distances);
                let header = owned.tokens.iter().take_while(|&&(node, _)| node == NodeId::ENTRY);
                header.for_each(|&(_, snippet)| shown.show(snippet, nearest));
            }
        }
        snippets.declarators.pairs().for_each(|(variable, &snippet)| shown.show(snippet, variables[variable]));
        shown
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.distances.iter().all(|&distance| distance == NOT_FOUND)
    }

    pub(crate) fn spans(&self) -> impl Iterator<Item = (Span, u32)> {
        let runs = self.snippets.runs().zip(self.distances.as_slice().chunks(RUN));
        let all = runs.flat_map(|((spans, _), distances)| spans.iter().copied().zip(distances.iter().copied()));
        all.filter(|&(_, distance)| distance != NOT_FOUND)
    }

    pub(crate) fn add(&mut self, spans: impl Iterator<Item = (Span, u32)>) {
        for (span, distance) in spans {
            self.snippets.find(span, &self.linked.index).into_iter().for_each(|snippet| self.show(snippet, distance));
        }
    }

    pub(crate) fn remove(&mut self, others: &Self) {
        let both = self.distances.iter_mut().zip(others.distances.iter()).filter(|&(_, &other)| other != NOT_FOUND);
        both.for_each(|(own, _)| *own = NOT_FOUND);
    }

    pub(crate) fn set(&self) -> FixedBitSet {
        let word = |distances: &[u32]| match least(distances) {
            NOT_FOUND => 0,
            _ => bits(distances.iter().map(|&distance| distance != NOT_FOUND)),
        };
        FixedBitSet::with_capacity_and_blocks(self.distances.len(), self.distances.as_slice().chunks(RUN).map(word))
    }

    /// Neighbours of one distance become one mark.
    pub(crate) fn marks(&self) -> Vec<Mark> {
        self.marks_of(&self.set(), NOT_FOUND)
    }

    /// The same for other snippets. Those without a distance get the `farthest`.
    pub(crate) fn marks_of(&self, wanted: &FixedBitSet, farthest: u32) -> Vec<Mark> {
        // The distance of the snippet before a run, if that can be joined.
        let (mut marks, mut before) = (Vec::<Mark>::with_capacity(wanted.count_ones(..) / 4), None);
        let runs = self.snippets.runs().zip(self.distances.as_slice().chunks(RUN)).zip(wanted.as_slice());
        for (((spans, RunTraits { joining, odd }), distances), &wanted) in runs {
            if wanted == 0 {
                before = None;
                continue;
            }
            let distance = |index: usize| distances[index].min(farthest);
            let plain = wanted & !odd;
            let alike = match least(distances) {
                NOT_FOUND => usize::MAX,
                _ => bits((1..distances.len()).map(|index| distance(index) == distance(index - 1))),
            };
            let joinable = (plain & alike) << 1 | usize::from(before == Some(distance(0)));
            let joining = plain & joinable & joining;
            if let Some(last) = marks.last_mut().filter(|_| joining & 1 != 0) {
                last.span.end = spans[joining.trailing_ones() as usize - 1].end;
            }
            let mut starts = wanted & !joining;
            while starts != 0 {
                let first = starts.trailing_zeros() as usize;
                let (span, distance) = (spans[first], distance(first));
                let end = spans[first + (joining >> first >> 1).trailing_ones() as usize].end;
                match odd >> first & 1 != 0 {
                    true => mark_with_care(&self.linked.sources, span, distance, &mut marks),
                    false => marks.push(Mark { span: Span { end, ..span }, distance }),
                }
                starts &= starts - 1;
            }
            before = (plain >> (RUN - 1) != 0).then(|| distance(RUN - 1));
        }
        marks
    }

    #[inline]
    fn show(&mut self, snippet: SnippetId, distance: u32) {
        self.distances[snippet] = self.distances[snippet].min(distance);
    }
}

fn least(distances: &[u32]) -> u32 {
    distances.iter().fold(NOT_FOUND, |least, &distance| least.min(distance))
}

/// The first is the lowest.
fn bits(all: impl DoubleEndedIterator<Item = bool>) -> usize {
    all.rfold(0, |word, bit| word << 1 | usize::from(bit))
}

/// For single names.
pub(crate) fn marks_at(linked: &Linked, spans: impl IntoIterator<Item = (Span, u32)>) -> Vec<Mark> {
    let mut spans: Vec<(Span, u32)> =
        spans.into_iter().filter(|(span, _)| linked.index.rank(span.file).is_some()).collect();
    spans.sort_unstable_by_key(|&(span, distance)| (linked.index.order(span), distance));
    let mut marks = Vec::new();
    spans.into_iter().for_each(|(span, distance)| mark_with_care(&linked.sources, span, distance, &mut marks));
    marks
}

/// The marks of each file. Those of one file must stand together.
pub(crate) fn by_file(mut marks: &[Mark]) -> impl Iterator<Item = (FileId, &[Mark])> {
    std::iter::from_fn(move || {
        let file = marks.first()?.span.file;
        Some((file, marks.split_off(..marks.partition_point(|mark| mark.span.file == file))?))
    })
}

/// Keeps marks apart, and each within a line.
fn mark_with_care(sources: &Sources, span: Span, distance: u32, marks: &mut Vec<Mark>) {
    let done = marks.last().filter(|last| last.span.file == span.file).map_or(0, |last| last.span.end);
    let mut start = span.start.max(done);
    for line in sources.text(Span { start, ..span }).split('\n') {
        let end = start + line.len() as u32;
        marks.extend((start < end).then_some(Mark { span: Span { start, end, ..span }, distance }));
        start = end + 1;
    }
}
