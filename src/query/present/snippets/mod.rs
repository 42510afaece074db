//! Numbers all the tokens that can be shown, in the order that the user sees them, so that an answer needs no sorting.

mod moved;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};

use rayon::prelude::*;

use crate::base::{Id, IdVec, define_id, ones};
use crate::ir::{Base, Declarator, Entity, FunctionId, NodeId, Op, Program};
use crate::query::select::index::Index;
use crate::source::{FileId, Sources, Span};

define_id!(SnippetId);

#[cfg_attr(test, derive(Debug, PartialEq))]
pub(crate) struct Snippets {
    pub(crate) all: IdVec<SnippetId, Snippet>,
    pub(crate) of_function: Arc<IdVec<FunctionId, Owned>>,
}

#[derive(Clone, Copy)]
#[cfg_attr(test, derive(Debug, PartialEq))]
pub(crate) struct Snippet {
    pub(crate) span: Span,
    /// Only blanks part it from the one before.
    pub(crate) joins: bool,
    /// It has several lines, or overlaps the one before.
    pub(crate) is_odd: bool,
}

#[cfg_attr(test, derive(Debug, PartialEq))]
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
    lengths: Vec<usize>,
    words: Vec<AtomicU64>,
    /// For each word, the number of bits that are set before it; and at the end, in all.
    counts: Vec<u32>,
}

impl Snippets {
    pub(crate) fn new(program: &Program, sources: &Sources, index: &Index) -> Self {
        let functions = || (0..program.functions.len()).into_par_iter().map(FunctionId::new);
        let mut starts = Starts::new(sources, index);
        functions().for_each(|function| {
            program.functions[function].body.tokens.items().iter().for_each(|&span| starts.insert(span));
            for_each_aid(program, function, |_, span| starts.insert(span));
        });
        let ends: Vec<AtomicU32> = (0..starts.count()).map(|_| AtomicU32::new(0)).collect();
        let owned = |function: FunctionId| {
            let end_at = |span: Span| {
                let snippet = starts.snippet(span)?;
                if ends[snippet.index()].load(Relaxed) < span.end {
                    ends[snippet.index()].fetch_max(span.end, Relaxed);
                }
                Some(snippet)
            };
            let add = |list: &mut Vec<(NodeId, SnippetId)>, node, span| list.extend(end_at(span).map(|it| (node, it)));
            let body = &program.functions[function].body;
            let (mut tokens, mut aids) = (Vec::with_capacity(body.tokens.items().len()), Vec::new());
            for node in body.nodes.ids() {
                body.tokens_of(node).iter().for_each(|&span| add(&mut tokens, node, span));
            }
            // What a call's value owns is shown with no node, but can still be found by its place.
            let of_results = body.calls.iter().filter_map(|call| call.result).flat_map(|result| &body.tokens[result]);
            of_results.for_each(|&span| _ = end_at(span));
            for_each_aid(program, function, |node, span| add(&mut aids, node, span));
            Owned { tokens, aids }
        };
        let of_function = Arc::new(functions().map(owned).collect::<Vec<_>>().into());
        let in_file = |(rank, &file): (usize, &FileId)| -> Vec<Snippet> {
            let first = starts.counts[starts.files[rank] / 64] as usize;
            let spans = starts.in_file(rank).zip(&ends[first..]);
            described(spans.map(|(start, end)| Span { file, start, end: end.load(Relaxed) }), file, sources).collect()
        };
        Self { all: index.files.par_iter().enumerate().map(in_file).collect::<Vec<_>>().concat().into(), of_function }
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
    /// Each file starts a word.
    fn new(sources: &Sources, index: &'a Index) -> Self {
        let mut files = vec![0];
        for &file in &index.files {
            let length = sources.get(file).map_or(0, |file| file.text().len());
            files.push(files[files.len() - 1] + length.next_multiple_of(64));
        }
        let words = (0..files[files.len() - 1] / 64).map(|_| AtomicU64::new(0)).collect();
        let lengths = index.files.iter().map(|&file| sources.get(file).map_or(0, |file| file.text().len())).collect();
        Self { index, files, lengths, words, counts: Vec::new() }
    }

    fn insert(&self, span: Span) {
        let Some((word, bit)) = self.bit(span).map(|bit| (&self.words[bit / 64], 1 << (bit % 64))) else { return };
        if word.load(Relaxed) & bit == 0 {
            word.fetch_or(bit, Relaxed);
        }
    }

    /// Must be called before any snippet is looked up.
    fn count(&mut self) -> usize {
        let mut count = 0;
        self.counts.push(0);
        self.counts.extend(self.words.iter().map(|word| {
            count += word.load(Relaxed).count_ones();
            count
        }));
        count as usize
    }

    fn snippet(&self, span: Span) -> Option<SnippetId> {
        let bit = self.bit(span)?;
        let earlier = self.words[bit / 64].load(Relaxed) & ((1 << (bit % 64)) - 1);
        Some(SnippetId::new((self.counts[bit / 64] + earlier.count_ones()) as usize))
    }

    /// The offsets at which that file's snippets start.
    fn in_file(&self, rank: usize) -> impl Iterator<Item = u32> {
        let words = &self.words[self.files[rank] / 64..self.files[rank + 1] / 64];
        ones(words.iter().map(|word| word.load(Relaxed))).map(|offset| offset as u32)
    }

    fn bit(&self, span: Span) -> Option<usize> {
        let rank = self.index.rank(span.file)? as usize;
        (span.start < span.end && span.end as usize <= self.lengths[rank])
            .then_some(self.files[rank] + span.start as usize)
    }
}

/// `spans` are all of `file`'s, in order.
fn described(spans: impl Iterator<Item = Span>, file: FileId, sources: &Sources) -> impl Iterator<Item = Snippet> {
    let (text, mut before) = (sources.get(file).map_or(&[][..], |file| file.text().as_bytes()), None);
    spans.map(move |span| {
        let earlier_end: Option<u32> = before.replace(span.end);
        let gap = earlier_end.and_then(|end| text.get(end as usize..span.start as usize));
        let is_odd = earlier_end > Some(span.start) || text[span.range()].contains(&b'\n');
        Snippet { span, joins: gap.is_some_and(|gap| gap.iter().all(|&byte| byte == b' ')), is_odd }
    })
}

/// A declarator that defines a large struct is shown by its end.
fn shown_of(declarator: &Declarator) -> &[Span] {
    const LONGEST: usize = 32;
    &declarator.tokens[declarator.tokens.len().saturating_sub(LONGEST)..]
}

/// `else`, the labels of gotos, and the declarators of the variables that are written by name.
fn for_each_aid(program: &Program, function: FunctionId, mut visit: impl FnMut(NodeId, Span)) {
    /// A long chain of `else if` shows only its nearest links with each node. Its tests show the rest.
    const MOST_OUTER_AIDS: usize = 4;

    let function = &program.functions[function];
    let body = &function.body;
    for (id, node) in body.nodes.enumerated() {
        let declarator =
            match node.op.place().filter(|_| matches!(node.op, Op::Write(_))).map(|place| body.places[place].base) {
                Some(Base::Local(local)) => body.locals[local].declarator.as_ref(),
                Some(Base::Symbol(symbol)) if let Entity::Global(global) = program.entity(function.unit, symbol) => {
                    program.global_symbol(global).and_then(|(symbol, _)| symbol.declarator.as_ref())
                }
                _ => None,
            };
        let declared = declarator.map_or(&[][..], shown_of);
        let outer = std::iter::successors(node.aid, |&aid| body.aids[aid].outer).take(MOST_OUTER_AIDS);
        outer.flat_map(|aid| &body.aids[aid].tokens).chain(declared).for_each(|&span| visit(id, span));
    }
}
