//! From points to the text that shows them.

use crate::base::IdVec;
use crate::ir::NodeId;
use crate::query::engine::found::{Found, NOT_FOUND};
use crate::query::present::pieces::{Piece, PieceId};
use crate::query::{Analysis, Mark};
use crate::source::Span;

/// Whether to add what makes a slice readable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aids {
    Shown,
    Hidden,
}

/// The distance of each piece that is shown.
pub(crate) struct ShownPieces(IdVec<PieceId, u32>);

impl Analysis {
    pub(crate) fn marks(&self, found: &Found, aids: Aids) -> Vec<Mark> {
        self.joined(&self.tokens(found, aids))
    }

    pub(crate) fn tokens(&self, found: &Found, aids: Aids) -> ShownPieces {
        let mut tokens = ShownPieces(IdVec::filled(NOT_FOUND, self.pieces.all.len()));
        for instance in found.instances() {
            let Some(function) = found.world.memory.instances[instance].function() else { continue };
            let (owned, mut nearest) = (&self.pieces.of_function[function], NOT_FOUND);
            for (point, distance) in found.points_in(instance) {
                tokens.show(&owned.tokens[point.node], distance);
                if aids == Aids::Shown {
                    tokens.show(&owned.aids[point.node], distance);
                    nearest = nearest.min(distance);
                }
            }
            tokens.show(&owned.tokens[NodeId::ENTRY], nearest);
        }
        tokens
    }

    /// For single names.
    pub(crate) fn marks_at(&self, spans: impl IntoIterator<Item = (Span, u32)>) -> Vec<Mark> {
        let mut spans: Vec<(Span, u32)> =
            spans.into_iter().filter(|(span, _)| self.index.rank(span.file).is_some()).collect();
        spans.sort_unstable_by_key(|&(span, distance)| (self.index.order(span), distance));
        let mut marks = Vec::new();
        spans.into_iter().for_each(|(span, distance)| self.mark_with_care(span, distance, &mut marks));
        marks
    }

    pub(crate) fn spans_of(&self, tokens: &ShownPieces) -> impl Iterator<Item = (Span, u32)> {
        let shown = self.pieces.all.iter().zip(tokens.0.iter()).filter(|&(_, &distance)| distance != NOT_FOUND);
        shown.map(|(piece, &distance)| (piece.span, distance))
    }

    pub(crate) fn add_tokens(&self, tokens: &mut ShownPieces, spans: impl Iterator<Item = (Span, u32)>) {
        spans.for_each(|(span, distance)| tokens.show(self.pieces.find(span, &self.index).as_slice(), distance));
    }

    /// Neighbours of one distance become one mark.
    pub(crate) fn joined(&self, tokens: &ShownPieces) -> Vec<Mark> {
        let (mut marks, mut before) = (Vec::<Mark>::new(), NOT_FOUND);
        for (&Piece { span, joins, is_odd }, &distance) in self.pieces.all.iter().zip(tokens.0.iter()) {
            let is_alike = std::mem::replace(&mut before, if is_odd { NOT_FOUND } else { distance }) == distance;
            match marks.last_mut() {
                _ if distance == NOT_FOUND => {}
                _ if is_odd => self.mark_with_care(span, distance, &mut marks),
                Some(last) if joins && is_alike => last.span.end = span.end,
                _ => marks.push(Mark { span, distance }),
            }
        }
        marks
    }

    /// Keeps marks apart, and each within a line.
    fn mark_with_care(&self, span: Span, distance: u32, marks: &mut Vec<Mark>) {
        let done = marks.last().filter(|last| last.span.file == span.file).map_or(0, |last| last.span.end);
        let mut start = span.start.max(done);
        for line in self.sources.text(Span { start, ..span }).split('\n') {
            let end = start + line.len() as u32;
            marks.extend((start < end).then_some(Mark { span: Span { start, end, ..span }, distance }));
            start = end + 1;
        }
    }
}

impl ShownPieces {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.iter().all(|&distance| distance == NOT_FOUND)
    }

    pub(crate) fn remove(&mut self, others: &Self) {
        self.0
            .iter_mut()
            .zip(others.0.iter())
            .filter(|&(_, &other)| other != NOT_FOUND)
            .for_each(|(own, _)| *own = NOT_FOUND);
    }

    #[inline]
    fn show(&mut self, pieces: &[PieceId], distance: u32) {
        pieces.iter().for_each(|&piece| self.0[piece] = self.0[piece].min(distance));
    }
}
