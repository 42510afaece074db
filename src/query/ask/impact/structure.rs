//! Code whose tokens are as they were, but stand in another relation: `else`, braces and commas have no nodes.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::hunks::{Hunks, Version};
use crate::base::id_range;
use crate::ir::{BlockId, Function, NodeId, Op, Referent, Statement};
use crate::query::Linked;
use crate::query::select::lexical::is_word;
use crate::source::Span;

/// One version of a function.
#[derive(Clone, Copy)]
pub(super) struct FunctionVersion<'a> {
    pub(super) linked: &'a Linked,
    pub(super) function: &'a Function,
    pub(super) version: Version,
    pub(super) hunks: &'a Hunks,
}

/// The first unchanged code on each way from one arm of a test or a jump, in today's text. `None` is the function's end.
type Destinations = FxHashSet<Option<Span>>;

impl<'a> FunctionVersion<'a> {
    pub(super) fn regrouped(self, other: Self) -> Vec<NodeId> {
        let is_edited =
            self.function.source.is_some_and(|source| self.hunks.today(self.version, source.extent).is_none());
        let mut nodes = self.shifted_items(other);
        if is_edited {
            nodes.extend(self.redirected_forks(other).into_iter().chain(self.moved_statements(other)));
        }
        nodes
    }

    /// The tests and jumps with an arm that leads elsewhere in `other`.
    fn redirected_forks(self, other: Self) -> Vec<NodeId> {
        let mut known: FxHashMap<Span, Vec<Vec<Destinations>>> = FxHashMap::default();
        other.forks().for_each(|(_, place, arms)| known.entry(place).or_default().push(arms));
        // A new jump adds a way, and its own ripple tells what that changes.
        let agree = |own: &[Destinations], known: &[Destinations]| {
            own.len() != known.len() || own.iter().zip(known).all(|(own, known)| !own.is_disjoint(known))
        };
        let redirected = self.forks().filter(|(_, place, arms)| {
            known.get(place).is_some_and(|known| !known.iter().any(|known| agree(arms, known)))
        });
        redirected.map(|(node, ..)| node).collect()
    }

    /// Those that are part of another statement in `other`.
    fn moved_statements(self, other: Self) -> Vec<NodeId> {
        let known: FxHashSet<_> = other.nesting().into_iter().map(|(_, nest)| nest).collect();
        let starts: FxHashSet<Span> = known.iter().map(|&(start, _)| start).collect();
        let moved = self.nesting().into_iter().filter(|(_, nest)| starts.contains(&nest.0) && !known.contains(nest));
        moved.flat_map(|(statement, _)| id_range(&statement.nodes)).collect()
    }

    /// Those that fill another member in `other`.
    fn shifted_items(self, other: Self) -> Vec<NodeId> {
        let filled: FxHashSet<_> = other.items().map(|(_, item)| item).collect();
        self.items().filter(|(_, item)| !filled.contains(item)).map(|(node, _)| node).collect()
    }

    /// Each statement whose start is unchanged, with that start and that of the nearest such statement around it.
    fn nesting(self) -> Vec<(&'a Statement, (Span, Option<Span>))> {
        let (mut found, mut open) = (Vec::new(), Vec::<(Span, Span)>::new());
        let mut statements = Vec::from_iter(&self.function.statements);
        statements.sort_by_key(|it| (it.text.file, it.text.start, Reverse(it.text.end)));
        for statement in statements {
            let text = statement.text;
            while open.pop_if(|(outer, _)| !outer.contains(text.file, text.start)).is_some() {}
            if let Some(start) = self.hunks.today(self.version, Span { end: text.start + 1, ..text }) {
                found.push((statement, (start, open.last().map(|&(_, outer)| outer))));
                open.extend((!is_labelled(self.linked.sources.text(text))).then_some((text, start)));
            }
        }
        found
    }

    fn forks(self) -> impl Iterator<Item = (NodeId, Span, Vec<Destinations>)> {
        self.function.blocks.enumerated().filter_map(move |(id, block)| {
            let last = id_range(&block.nodes).next_back()?;
            let place = self.place(last).filter(|_| matches!(self.function.nodes[last].op, Op::Branch | Op::Jump))?;
            let arms = self.function.successors[id].iter().filter(|next| !next.is_pseudo);
            Some((last, place, arms.map(|next| self.destinations(next.block)).collect()))
        })
    }

    fn destinations(self, start: BlockId) -> Destinations {
        let (mut found, mut waiting, mut seen) = (Destinations::default(), vec![start], FxHashSet::default());
        while let Some(block) = waiting.pop() {
            let successors = &self.function.successors[block];
            match id_range(&self.function.blocks[block].nodes).find_map(|node| self.place(node)) {
                _ if !seen.insert(block) => {}
                None if !successors.is_empty() => waiting.extend(successors.iter().map(|next| next.block)),
                place => _ = found.insert(place),
            }
        }
        found
    }

    /// Those that an initialiser gives to a member without naming it, each with its place and that member's name.
    fn items(self) -> impl Iterator<Item = (NodeId, (Span, &'a str))> {
        self.function.unspelled.iter().filter_map(move |item| {
            let Referent::Member(Some(member)) = item.referent else { return None };
            Some((item.node, (self.hunks.today(self.version, item.name)?, self.linked.sources.text(member))))
        })
    }

    /// `None` if it is changed, or has no text.
    fn place(self, node: NodeId) -> Option<Span> {
        self.hunks.today(self.version, *self.function.tokens[node].first()?)
    }
}

/// A label marks a place, and decides nothing of the one statement that happens to follow it.
fn is_labelled(statement: &str) -> bool {
    let rest = statement.trim_start_matches(is_word);
    statement.strip_suffix(rest) == Some("case") || rest.trim_start().starts_with(':')
}
