//! Numbers all the tokens that can be shown, in the order that the user sees them, so that an answer needs no sorting.

use rayon::prelude::*;

use crate::base::{Id, IdVec, Rows, define_id};
use crate::ir::{Base, Entity, FunctionId, NodeId, Op, Program};
use crate::query::select::index::Index;
use crate::source::{Sources, Span};

define_id!(SnippetId);

pub(crate) struct Snippets {
    pub(crate) all: IdVec<SnippetId, Snippet>,
    pub(crate) of_function: IdVec<FunctionId, Owned>,
}

#[derive(Clone, Copy)]
pub(crate) struct Snippet {
    pub(crate) span: Span,
    /// Only blanks part it from the one before.
    pub(crate) joins: bool,
    /// It has several lines, or overlaps the one before.
    pub(crate) is_odd: bool,
}

pub(crate) struct Owned {
    /// In the order of their nodes.
    pub(crate) tokens: Vec<(NodeId, SnippetId)>,
    /// What makes a node readable in a slice, the function's header aside.
    pub(crate) aids: Vec<(NodeId, SnippetId)>,
}

/// A bit for each byte of the user's files, set where a snippet starts.
struct Starts<'a> {
    index: &'a Index,
    /// By rank, where each file starts.
    files: Vec<usize>,
    /// Each with the number of bits that are set before it.
    words: Vec<(u64, u32)>,
}

impl Snippets {
    pub(crate) fn new(program: &Program, sources: &Sources, index: &Index) -> Self {
        let mut starts = Starts::new(sources, index);
        let aids: IdVec<FunctionId, Rows<NodeId, Span>> =
            program.functions.ids().map(|function| aids_of(program, function)).collect();
        let spans = || {
            program
                .functions
                .iter()
                .zip(aids.iter())
                .flat_map(|(function, aids)| function.body.tokens.items().iter().chain(aids.items()))
        };
        spans().for_each(|&span| starts.insert(span));
        let mut all: IdVec<SnippetId, Option<Span>> = IdVec::filled(None, starts.count());
        for (snippet, &span) in spans().filter_map(|span| Some((starts.snippet(*span)?, span))) {
            all[snippet] = Some(Span { end: all[snippet].map_or(span.end, |known| known.end.max(span.end)), ..span });
        }
        let owned = |function: FunctionId| {
            let (body, aids) = (&program.functions[function].body, &aids[function]);
            let tokens = body.nodes.ids().flat_map(|node| body.tokens_of(node).iter().map(move |span| (node, span)));
            let snippet = |(node, &span)| Some((node, starts.snippet(span)?));
            let mut owned = Owned {
                tokens: Vec::with_capacity(body.tokens.items().len()),
                aids: Vec::with_capacity(aids.items().len()),
            };
            owned.tokens.extend(tokens.filter_map(snippet));
            owned.aids.extend(aids.pairs().filter_map(snippet));
            owned
        };
        let of_function = (0..program.functions.len())
            .into_par_iter()
            .map(|function| owned(Id::new(function)))
            .collect::<Vec<_>>()
            .into();
        let mut previous: Option<Span> = None;
        let describe = |span: Span| {
            let before = previous.replace(span).filter(|before| before.file == span.file);
            let gap = before.and_then(|before| {
                sources.get(span.file)?.text().as_bytes().get(before.end as usize..span.start as usize)
            });
            let is_odd = before.is_some_and(|before| before.end > span.start)
                || sources.text(span).bytes().any(|byte| byte == b'\n');
            Snippet { span, joins: gap.is_some_and(|gap| gap.iter().all(|&byte| byte == b' ')), is_odd }
        };
        Self { all: all.into_iter().flatten().map(describe).collect(), of_function }
    }

    /// The one that starts where `span` does.
    pub(crate) fn find(&self, span: Span, index: &Index) -> Option<SnippetId> {
        self.all
            .as_slice()
            .binary_search_by_key(&index.order(span), |snippet| index.order(snippet.span))
            .ok()
            .map(SnippetId::new)
    }
}

impl<'a> Starts<'a> {
    fn new(sources: &Sources, index: &'a Index) -> Self {
        let mut files = vec![0];
        for &file in &index.files {
            files.push(files[files.len() - 1] + sources.get(file).map_or(0, |file| file.text().len()));
        }
        Self { index, words: vec![(0, 0); files[files.len() - 1].div_ceil(64)], files }
    }

    fn insert(&mut self, span: Span) {
        self.bit(span).into_iter().for_each(|bit| self.words[bit / 64].0 |= 1 << (bit % 64));
    }

    /// Must be called before any snippet is looked up.
    fn count(&mut self) -> usize {
        let mut count = 0;
        for (word, before) in &mut self.words {
            *before = count;
            count += word.count_ones();
        }
        count as usize
    }

    fn snippet(&self, span: Span) -> Option<SnippetId> {
        let bit = self.bit(span)?;
        let (word, before) = self.words[bit / 64];
        Some(SnippetId::new((before + (word & ((1 << (bit % 64)) - 1)).count_ones()) as usize))
    }

    fn bit(&self, span: Span) -> Option<usize> {
        let rank = self.index.rank(span.file)? as usize;
        (span.start < span.end && self.files[rank] + span.end as usize <= self.files[rank + 1])
            .then_some(self.files[rank] + span.start as usize)
    }
}

/// `else`, the labels of gotos, and the declarators of the variables that are written by name.
fn aids_of(program: &Program, function: FunctionId) -> Rows<NodeId, Span> {
    /// A long chain of `else if` shows only its nearest links with each node. Its tests show the rest.
    const MOST_OUTER_AIDS: usize = 4;
    /// A declarator that defines a large struct is shown by its end.
    const LONGEST_DECLARATOR: usize = 32;

    let (function, mut aids) = (&program.functions[function], Rows::default());
    let body = &function.body;
    for node in body.nodes.iter() {
        let declarator =
            match node.op.place().filter(|_| matches!(node.op, Op::Write(_))).map(|place| body.places[place].base) {
                Some(Base::Local(local)) => body.locals[local].declarator.as_ref(),
                Some(Base::Symbol(symbol)) if let Entity::Global(global) = program.entity(function.unit, symbol) => {
                    program.global_symbol(global).and_then(|(symbol, _)| symbol.declarator.as_ref())
                }
                _ => None,
            };
        let declared = declarator.map_or(&[][..], |declarator| {
            &declarator.tokens[declarator.tokens.len().saturating_sub(LONGEST_DECLARATOR)..]
        });
        let outer = std::iter::successors(node.aid, |&aid| body.aids[aid].outer).take(MOST_OUTER_AIDS);
        aids.push(outer.flat_map(|aid| &body.aids[aid].tokens).chain(declared).copied());
    }
    aids
}
