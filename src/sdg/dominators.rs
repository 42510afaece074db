//! Dominator trees over segments.

use petgraph::graph::NodeIndex;

use super::SegmentId;
use crate::base::{Id, IdVec, Rows, graph_of};

pub(super) struct Dominators {
    /// The root is its own.
    pub(super) parents: IdVec<SegmentId, SegmentId>,
    /// Each segment comes right before all that it dominates.
    pub(super) preorder: Vec<SegmentId>,
    pub(super) depths: IdVec<SegmentId, u32>,
    /// An ancestor of each, so chosen that any other is a logarithmic number of these and of parents away.
    leaps: IdVec<SegmentId, SegmentId>,
}

impl Dominators {
    /// `edges` must lead from `root` to all `count` segments.
    pub(super) fn new(count: usize, root: SegmentId, edges: impl Iterator<Item = (SegmentId, SegmentId)>) -> Self {
        let found = petgraph::algo::dominators::simple_fast(&graph_of(count, edges), NodeIndex::new(root.index()));
        let parent =
            |index| found.immediate_dominator(NodeIndex::new(index)).map_or(root, |node| SegmentId::new(node.index()));
        let parents: IdVec<SegmentId, SegmentId> = (0..count).map(parent).collect();
        let below_root = parents.enumerated().filter(|&(segment, _)| segment != root);
        let children = Rows::grouped(count, below_root.map(|(segment, &parent)| (parent, segment)));
        let (mut preorder, mut depths, mut waiting) = (Vec::with_capacity(count), IdVec::filled(0, count), vec![root]);
        let mut leaps = IdVec::filled(root, count);
        while let Some(segment) = waiting.pop() {
            preorder.push(segment);
            let (near, far) = (leaps[segment], leaps[leaps[segment]]);
            let leap = if depths[segment] - depths[near] == depths[near] - depths[far] { far } else { segment };
            for &child in &children[segment] {
                (depths[child], leaps[child]) = (depths[segment] + 1, leap);
                waiting.push(child);
            }
        }
        Self { parents, preorder, depths, leaps }
    }

    /// The nearest segment that dominates both.
    pub(super) fn common(&self, mut left: SegmentId, mut right: SegmentId) -> SegmentId {
        if self.depths[left] < self.depths[right] {
            std::mem::swap(&mut left, &mut right);
        }
        while self.depths[left] > self.depths[right] {
            left =
                if self.depths[self.leaps[left]] >= self.depths[right] { self.leaps[left] } else { self.parents[left] };
        }
        while left != right {
            let step = if self.leaps[left] == self.leaps[right] { &self.parents } else { &self.leaps };
            (left, right) = (step[left], step[right]);
        }
        left
    }

    /// For each segment, where its dominance ends (Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm").
    pub(super) fn frontiers(&self, predecessors: &Rows<SegmentId, SegmentId>) -> Rows<SegmentId, SegmentId> {
        let (mut pairs, mut latest) = (Vec::new(), IdVec::filled(None, self.parents.len()));
        for (join, incoming) in predecessors.enumerated().filter(|(_, incoming)| incoming.len() > 1) {
            for &from in incoming {
                let mut runner = from;
                while runner != self.parents[join] && latest[runner].replace(join) != Some(join) {
                    pairs.push((runner, join));
                    runner = self.parents[runner];
                }
            }
        }
        Rows::grouped(self.parents.len(), pairs.iter().copied())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_common_dominator_is_the_first_shared_ancestor() {
        let mut random = fastrand::Rng::with_seed(1);
        let edges: Vec<_> = (1..200usize)
            .map(|to| (SegmentId::new(random.usize(to.saturating_sub(3)..to)), SegmentId::new(to)))
            .collect();
        let tree = Dominators::new(200, SegmentId::ENTRY, edges.into_iter());
        let ancestors =
            |from| std::iter::successors(Some(from), |&at| (at != SegmentId::ENTRY).then(|| tree.parents[at]));
        for [left, right] in (0..500).map(|_| [(); 2].map(|()| SegmentId::new(random.usize(..200)))) {
            assert_eq!(
                Some(tree.common(left, right)),
                ancestors(left).find(|&at| ancestors(right).any(|other| other == at))
            );
        }
    }
}
