//! From points to the text that shows them.

use crate::base::{Id, IdVec};
use crate::ir::NodeId;
use crate::query::engine::found::{Found, NOT_FOUND};
use crate::query::present::snippets::{Snippet, SnippetId, Snippets};
use crate::query::{Linked, Mark};
use crate::source::{FileId, Sources, Span};

/// So many snippets are passed over at once where none is shown.
const RUN: usize = 64;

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
        let mut shown = Self { linked, snippets, distances: IdVec::filled(NOT_FOUND, snippets.all.len()) };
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
                let nearest = distances.iter().fold(NOT_FOUND, |nearest, &distance| nearest.min(distance));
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
        let shown = self.snippets.all.iter().zip(self.distances.iter()).filter(|&(_, &distance)| distance != NOT_FOUND);
        shown.map(|(snippet, &distance)| (snippet.span, distance))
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

    /// Neighbours of one distance become one mark.
    pub(crate) fn marks(&self) -> Vec<Mark> {
        let (mut marks, mut before) = (Vec::<Mark>::new(), NOT_FOUND);
        for (snippets, distances) in self.snippets.all.as_slice().chunks(RUN).zip(self.distances.as_slice().chunks(RUN))
        {
            if distances.iter().fold(NOT_FOUND, |least, &distance| least.min(distance)) == NOT_FOUND {
                before = NOT_FOUND;
                continue;
            }
            for (&Snippet { span, joins, is_odd }, &distance) in snippets.iter().zip(distances) {
                let is_alike = std::mem::replace(&mut before, if is_odd { NOT_FOUND } else { distance }) == distance;
                match marks.last_mut() {
                    _ if distance == NOT_FOUND => {}
                    _ if is_odd => mark_with_care(&self.linked.sources, span, distance, &mut marks),
                    Some(last) if joins && is_alike => last.span.end = span.end,
                    _ => marks.push(Mark { span, distance }),
                }
            }
        }
        marks
    }

    #[inline]
    fn show(&mut self, snippet: SnippetId, distance: u32) {
        self.distances[snippet] = self.distances[snippet].min(distance);
    }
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
