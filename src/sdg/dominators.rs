//! Dominator trees over segments.

use petgraph::graph::{DiGraph, NodeIndex};

use super::SegmentId;
use crate::base::{Id, IdVec, Rows};

pub(super) struct Dominators {
    /// The root is its own.
    pub(super) parents: IdVec<SegmentId, SegmentId>,
    /// Each segment comes right before all that it dominates.
    pub(super) preorder: Vec<SegmentId>,
    pub(super) depths: IdVec<SegmentId, u32>,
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
        while let Some(segment) = waiting.pop() {
            preorder.push(segment);
            for &child in &children[segment] {
                depths[child] = depths[segment] + 1;
                waiting.push(child);
            }
        }
        Self { parents, preorder, depths }
    }

    /// The nearest segment that dominates both.
    pub(super) fn common(&self, mut left: SegmentId, mut right: SegmentId) -> SegmentId {
        while left != right {
            let deeper = if self.depths[left] > self.depths[right] { &mut left } else { &mut right };
            *deeper = self.parents[*deeper];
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

pub(super) fn graph_of(count: usize, edges: impl Iterator<Item = (SegmentId, SegmentId)>) -> DiGraph<(), ()> {
    let mut graph = DiGraph::with_capacity(count, 2 * count);
    (0..count).for_each(|_| _ = graph.add_node(()));
    edges.for_each(|(from, to)| _ = graph.add_edge(NodeIndex::new(from.index()), NodeIndex::new(to.index()), ()));
    graph
}
