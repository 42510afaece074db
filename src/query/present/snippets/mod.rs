//! Numbers all the tokens that can be shown, in the order that the user sees them, so that an answer needs no sorting.

mod numbering;
mod shown;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rayon::prelude::*;

use self::numbering::Numbering;
use self::shown::{declarator_of, for_each_aid, for_each_span, variables_written};
use crate::base::{Id, IdVec, Rows, define_id};
use crate::ir::{FunctionId, GlobalId, NodeId, Program};
use crate::query::Linked;
use crate::query::select::index::Index;
use crate::source::{FileId, Span};

define_id!(SnippetId);

/// So many snippets are looked at together, as the bits of one word.
pub(crate) const RUN: usize = usize::BITS as usize;

#[cfg_attr(test, derive(Debug, PartialEq))]
pub(crate) struct Snippets {
    pub(crate) of_function: IdVec<FunctionId, Arc<Owned>>,
    pub(crate) declarators: Rows<GlobalId, SnippetId>,
    /// By rank.
    files: Vec<Arc<FileSnippets>>,
    /// By rank, the first of each file; and at the end, their number. Each file begins a run, so that a small edit seldom
    /// moves those of the next.
    firsts: Vec<usize>,
}

#[cfg_attr(test, derive(Debug, PartialEq))]
struct FileSnippets {
    spans: Vec<Span>,
    /// One for each [`RUN`] of those.
    traits: Vec<RunTraits>,
}

/// A bit for each snippet of a run.
#[derive(Clone, Copy, Default)]
#[cfg_attr(test, derive(Debug, PartialEq))]
pub(crate) struct RunTraits {
    /// Only blanks part it from the one before.
    pub(crate) joining: usize,
    /// It has several lines, or overlaps the one before.
    pub(crate) odd: usize,
}

#[cfg_attr(test, derive(Debug, PartialEq))]
pub(crate) struct Owned {
    /// In the order of their nodes.
    pub(crate) tokens: Vec<(NodeId, SnippetId)>,
    /// What makes a node readable in a slice, the function's header aside.
    pub(crate) aids: Vec<(NodeId, SnippetId)>,
    /// The variables that are written by name, whose declarators are aids too.
    pub(crate) written: Vec<(NodeId, GlobalId)>,
}

impl Snippets {
    pub(crate) fn new(linked: &Linked) -> Self {
        let functions = Vec::from_iter(linked.program.functions.ids());
        let numbering = Numbering::new(linked, &functions, None);
        let of_function = functions.par_iter().map(|&function| numbering.owned(function)).collect::<Vec<_>>();
        numbering.finish(of_function.into())
    }

    /// They are those of `old`, whose program has the outline of the `new` one. Only the tokens of the edited files
    /// are looked at again.
    pub(crate) fn after_edit(&self, old: &Linked, new: &Linked) -> Self {
        let is_edited = |file: FileId| old.sources.get(file).map(Arc::as_ptr) != new.sources.get(file).map(Arc::as_ptr);
        let is_lowered_again =
            |&id: &FunctionId| !Arc::ptr_eq(&old.program.functions[id].body, &new.program.functions[id].body);
        let functions = Vec::from_iter(new.program.functions.ids().filter(is_lowered_again));
        let elsewhere = |linked: &Linked| {
            let (program, mut spans) = (&linked.program, Vec::new());
            let mut add = |span: Span| {
                spans.extend((!is_edited(span.file) && linked.index.rank(span.file).is_some()).then_some(span))
            };
            functions.iter().for_each(|&function| for_each_span(&program.functions[function].body, &mut add));
            program.globals.ids().flat_map(|global| declarator_of(program, global)).for_each(|&span| add(span));
            spans
        };
        // An edited macro may give other files other tokens.
        if old.index.files != new.index.files || elsewhere(old) != elsewhere(new) {
            return Self::new(new);
        }
        let numbering = Numbering::new(new, &functions, Some((self, &is_edited)));
        let owned = |id: FunctionId| match functions.binary_search(&id) {
            Ok(_) => numbering.owned(id),
            Err(_) => numbering.shifted(&self.of_function[id]),
        };
        let of_function =
            (0..self.of_function.len()).into_par_iter().map(FunctionId::new).map(owned).collect::<Vec<_>>();
        numbering.finish(of_function.into())
    }

    /// The one that starts where `span` does.
    pub(crate) fn find(&self, span: Span, index: &Index) -> Option<SnippetId> {
        let rank = index.rank(span.file)? as usize;
        Some(SnippetId::new(self.firsts[rank] + self.files[rank].find(span)?))
    }

    /// More than any id. Some stand for no snippet.
    pub(crate) fn count(&self) -> usize {
        self.firsts.last().copied().unwrap_or(0)
    }

    /// In order. Each has [`RUN`] ids, and a file's last may have fewer spans.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (&[Span], RunTraits)> {
        self.files.iter().flat_map(|file| file.spans.chunks(RUN).zip(file.traits.iter().copied()))
    }
}

impl FileSnippets {
    fn find(&self, span: Span) -> Option<usize> {
        self.spans.binary_search_by_key(&span.start, |own| own.start).ok()
    }
}

impl Owned {
    fn of(program: &Program, function: FunctionId, number: impl Fn(Span) -> Option<SnippetId>) -> Self {
        let add = |list: &mut Vec<(NodeId, SnippetId)>, node, span| list.extend(number(span).map(|it| (node, it)));
        let body = &program.functions[function].body;
        let (mut tokens, mut aids) = (Vec::with_capacity(body.tokens.items().len()), Vec::new());
        for node in body.nodes.ids() {
            body.tokens_of(node).iter().for_each(|&span| add(&mut tokens, node, span));
        }
        // What a call's value owns is shown with no node, but can still be found by its place.
        let of_results = body.calls.iter().filter_map(|call| call.result).flat_map(|result| &body.tokens[result]);
        of_results.for_each(|&span| _ = number(span));
        for_each_aid(body, |node, span| add(&mut aids, node, span));
        Self { tokens, aids, written: variables_written(program, function).collect() }
    }
}
