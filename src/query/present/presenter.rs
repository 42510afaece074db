//! Makes an answer of what a walk found.

use super::marks::{Aids, ShownSnippets};
use super::notes::provisos_of;
use super::snippets::Snippets;
use crate::query::engine::found::Found;
use crate::query::engine::world::World;
use crate::query::provisos::Provisos;
use crate::query::select::criterion::Selection;
use crate::query::{Answer, Linked, Mark};
use crate::source::Span;

/// How one program's findings are shown.
#[derive(Clone, Copy)]
pub(crate) struct Presenter<'a> {
    linked: &'a Linked,
    snippets: &'a Snippets,
    /// Tells the functions that run from those that nothing calls.
    live: &'a World,
}

impl<'a> Presenter<'a> {
    pub(crate) fn new(linked: &'a Linked, snippets: &'a Snippets, live: &'a World) -> Self {
        Self { linked, snippets, live }
    }

    pub(crate) fn linked(self) -> &'a Linked {
        self.linked
    }

    pub(crate) fn shown(self, found: &Found, aids: Aids) -> ShownSnippets<'a> {
        ShownSnippets::of(self.linked, self.snippets, found, aids)
    }

    pub(crate) fn marks(self, found: &Found, aids: Aids) -> Vec<Mark> {
        self.shown(found, aids).marks()
    }

    pub(crate) fn provisos(self, found: &Found, selections: &[Selection]) -> Provisos {
        provisos_of(&self.linked.program, self.live, found, selections)
    }

    /// `if_empty` is the note that says why there are no marks.
    pub(crate) fn answer(self, found: &Found, marks: Vec<Mark>, selections: &[Selection], if_empty: &str) -> Answer {
        let mut criteria: Vec<Span> = selections.iter().flat_map(|selection| &selection.tokens).copied().collect();
        criteria.sort_unstable_by_key(|&span| self.linked.index.order(span));
        criteria.dedup();
        let notes = Vec::from_iter(marks.is_empty().then(|| if_empty.to_owned()));
        Answer { marks, criteria, notes, provisos: self.provisos(found, selections), ..Answer::default() }
    }
}
