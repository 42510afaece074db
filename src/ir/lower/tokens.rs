//! Hands each token to the innermost node that covers it.

use std::ops::Range;
use std::sync::Arc;

use lang_c::ast::Identifier;
use lang_c::span::{Node, Span as TreeSpan};

use super::Lowering;
use crate::ir::{Declarator, Mention, NodeId, Referent};
use crate::source::Span;
use crate::syntax::{Attribute, Declaration, Seams, Spelling, Token};

/// The tokens of the declaration being lowered.
#[derive(Default)]
pub(super) struct Tokens {
    pub(super) declaration: Option<Arc<Declaration>>,
    /// For a claimed token, an index up to which all are claimed; otherwise 0.
    claimed_until: Vec<u32>,
    /// For each token, where the first text of it or any later token starts.
    earliest_from: Vec<u32>,
    /// For each token, where the last text of any earlier token ends.
    latest_before: Vec<u32>,
}

/// A name that waits for the node which it will take part in.
#[derive(Clone, Copy)]
pub(super) struct PendingMention {
    pub(super) token: usize,
    pub(super) path_start: usize,
    pub(super) referent: Referent,
}

impl Tokens {
    /// `None` for code that has no text.
    pub(super) fn move_to(&mut self, declaration: Option<Arc<Declaration>>) {
        self.declaration = declaration;
        [&mut self.claimed_until, &mut self.earliest_from, &mut self.latest_before].into_iter().for_each(Vec::clear);
        self.claimed_until.resize(self.all().len(), 0);
    }

    pub(super) fn all(&self) -> &[Token] {
        self.declaration.as_ref().map_or(&[], |declaration| &declaration.tokens)
    }

    pub(super) fn spelling(&self, name: &Node<Identifier>) -> Spelling {
        self.all()[self.first(name.span)].spelling
    }

    pub(super) fn range(&self, span: TreeSpan) -> Range<usize> {
        span.start..span.end
    }

    pub(super) fn first(&self, span: TreeSpan) -> usize {
        span.start
    }

    pub(super) fn is_system(&self) -> bool {
        self.declaration.as_ref().is_some_and(|declaration| declaration.is_system)
    }

    pub(super) fn pack(&self) -> Option<u32> {
        self.declaration.as_ref()?.pack
    }

    /// Those before, among and right after these tokens.
    pub(super) fn attributes(&self, range: Range<usize>) -> Vec<Attribute> {
        let all = self.declaration.as_ref().map_or(&[][..], |declaration| &declaration.attributes);
        let from_start = all[all.partition_point(|&(token, _)| token < range.start)..].iter();
        from_start.take_while(move |&&(token, _)| token <= range.end).map(|(_, attribute)| attribute.clone()).collect()
    }

    pub(super) fn origin(&self, token: usize) -> Option<Span> {
        self.all().get(token).map(|token| token.origin)
    }

    pub(super) fn origins(&self, ranges: &[Range<usize>]) -> Vec<Span> {
        let tokens = ranges.iter().flat_map(|range| self.all().get(range.clone()).unwrap_or_default());
        let mut origins: Vec<Span> = tokens.map(|token| token.origin).collect();
        origins.dedup();
        origins
    }

    pub(super) fn declarator(&self, name: TreeSpan, parts: &[Range<usize>]) -> Option<Declarator> {
        Some(Declarator { name: self.origin(self.first(name))?, tokens: self.origins(parts) })
    }

    /// The text of these tokens, if it holds no part of any other: cutting it then cuts just them.
    pub(super) fn separable_text(&mut self, range: Range<usize>, seams: &Seams) -> Option<Span> {
        if self.earliest_from.is_empty() {
            self.measure_origins(seams);
        }
        let (first, last) = (self.all().get(range.start)?, self.all().get(range.end.checked_sub(1)?)?);
        let (file, start, end) = (first.origin.file, self.earliest_from[range.start], self.latest_before[range.end]);
        let is_whole = last.origin.file == file && self.all()[0].origin.file == file;
        let is_alone = self.latest_before[range.start] <= start && end <= self.earliest_from[range.end];
        (is_whole && is_alone && start < end).then_some(Span { file, start, end })
    }

    /// As [`Self::separable_text`], with what stands before a statement and yields no token.
    pub(super) fn statement_text(&mut self, range: Range<usize>, seams: &Seams) -> Option<Span> {
        let text = self.separable_text(range.clone(), seams)?;
        let after = (text.file, self.latest_before[range.start]);
        let prefix = seams.prefixes.get(seams.prefixes.partition_point(|prefix| (prefix.file, prefix.start) < after));
        let prefix = prefix.filter(|prefix| prefix.file == text.file).map(|&prefix| seams.widened(prefix));
        Some(Span { start: prefix.map_or(text.start, |prefix| prefix.start.min(text.start)), ..text })
    }

    fn measure_origins(&mut self, seams: &Seams) {
        let Some(Declaration { tokens, .. }) = self.declaration.as_deref() else { return };
        let file = tokens.first().map(|token| token.origin.file);
        let (mut calls, mut latest) = (seams.cursor(), 0);
        self.earliest_from.resize(tokens.len() + 1, u32::MAX);
        for (token, earliest) in tokens.iter().zip(&mut self.earliest_from) {
            self.latest_before.push(latest);
            if Some(token.origin.file) == file {
                let text = calls.widened(token.origin);
                (*earliest, latest) = (text.start, latest.max(text.end));
            }
        }
        self.latest_before.push(latest);
        self.earliest_from.iter_mut().rev().fold(u32::MAX, |later, earliest| {
            *earliest = later.min(*earliest);
            *earliest
        });
    }
}

impl Lowering<'_> {
    pub(super) fn claim(&mut self, node: NodeId, span: TreeSpan) {
        self.claim_tokens(&[node], self.tokens.range(span));
    }

    /// Gives the tokens that nobody owns yet to each of `nodes`.
    pub(super) fn claim_tokens(&mut self, nodes: &[NodeId], range: Range<usize>) {
        if !self.is_evaluated {
            return;
        }
        let Tokens { declaration: Some(declaration), claimed_until, .. } = &mut self.tokens else { return };
        let end = range.end.min(declaration.tokens.len());
        let mut index = range.start;
        while index < end {
            let until = claimed_until[index] as usize;
            if until == 0 && !declaration.is_system {
                for &node in nodes {
                    self.body.code.own(node, declaration.tokens[index].origin);
                }
            }
            claimed_until[index] = until.max(end) as u32;
            index = until.max(index + 1);
        }
    }

    pub(super) fn mention(&mut self, pending: PendingMention, node: NodeId) {
        let Some(token) = self.tokens.all().get(pending.token).filter(|_| self.is_evaluated) else { return };
        if self.tokens.is_system() || (!token.is_verbatim && matches!(pending.referent, Referent::Member(_))) {
            return self.mention_unspelled(pending, node);
        }
        let name = token.origin;
        let start = self.tokens.all()[pending.path_start];
        let is_written_out = start.is_verbatim && start.origin.file == name.file && start.origin.start <= name.start;
        let path_start = if is_written_out { start.origin.start } else { name.start };
        let mention = Mention { name, path_start, is_verbatim: token.is_verbatim, node, referent: pending.referent };
        self.body.code.function.mentions.push(mention);
    }

    pub(super) fn mention_unspelled(&mut self, PendingMention { token, referent, .. }: PendingMention, node: NodeId) {
        if let Some(name) = self.tokens.origin(token).filter(|_| self.is_evaluated && !self.tokens.is_system()) {
            let mention = Mention { name, path_start: name.start, is_verbatim: false, node, referent };
            self.body.code.function.unspelled.push(mention);
        }
    }

    pub(super) fn pending(&self, name: TreeSpan, referent: Referent) -> PendingMention {
        let token = self.tokens.first(name);
        PendingMention { token, path_start: token, referent }
    }
}
