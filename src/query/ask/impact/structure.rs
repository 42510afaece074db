//! Code whose tokens are as they were, but stand in another relation: `else`, braces and commas have no nodes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::hunks::{Hunks, Version};
use crate::base::id_range;
use crate::ir::{BlockId, Function, NodeId, Op, Referent};
use crate::query::Linked;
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
    /// The tests and jumps with an arm that leads elsewhere in `other`, and the items that fill another member there.
    pub(super) fn regrouped(self, other: Self) -> Vec<NodeId> {
        let mut known: FxHashMap<Span, Vec<Vec<Destinations>>> = FxHashMap::default();
        other.forks().for_each(|(_, place, arms)| known.entry(place).or_default().push(arms));
        // A new jump adds a way, and its own ripple tells what that changes.
        let agree = |own: &[Destinations], known: &[Destinations]| {
            own.len() != known.len() || own.iter().zip(known).all(|(own, known)| !own.is_disjoint(known))
        };
        let redirected = self.forks().filter(|(_, place, arms)| {
            known.get(place).is_some_and(|known| !known.iter().any(|known| agree(arms, known)))
        });
        let filled: FxHashSet<_> = other.items().map(|(_, item)| item).collect();
        let shifted = self.items().filter(|(_, item)| !filled.contains(item));
        redirected.map(|(node, ..)| node).chain(shifted.map(|(node, _)| node)).collect()
    }

    fn forks(self) -> impl Iterator<Item = (NodeId, Span, Vec<Destinations>)> {
        let is_edited =
            self.function.source.is_some_and(|source| self.hunks.today(self.version, source.extent).is_none());
        self.function.blocks.enumerated().take_while(move |_| is_edited).filter_map(move |(id, block)| {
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
