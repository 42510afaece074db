//! Dominator trees over segments.

use super::SegmentId;
use crate::base::{IdVec, Rows};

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
        let parents = immediate_dominators(count, root, &edges.collect::<Vec<_>>());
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

/// Semi-NCA (Georgiadis, "Linear-Time Algorithms for Dominators and Related Problems"). It works on the numbers that a
/// depth-first search gives the segments. One that is not reached gets the root.
fn immediate_dominators(
    count: usize,
    root: SegmentId,
    edges: &[(SegmentId, SegmentId)],
) -> IdVec<SegmentId, SegmentId> {
    let successors = Rows::grouped(count, edges.iter().copied());
    let predecessors = Rows::grouped(count, edges.iter().map(|&(from, to)| (to, from)));
    let mut numbers: IdVec<SegmentId, Option<usize>> = IdVec::filled(None, count);
    let (mut segments, mut dominators) = (Vec::with_capacity(count), Vec::with_capacity(count));
    let mut waiting = Vec::with_capacity(count);
    waiting.push((root, 0));
    while let Some((segment, parent)) = waiting.pop() {
        if numbers[segment].is_none() {
            numbers[segment] = Some(segments.len());
            waiting.extend(successors[segment].iter().map(|&next| (next, segments.len())));
            segments.push(segment);
            dominators.push(parent);
        }
    }

    // Each done number has a short cut up the search's tree, and the least semidominator on that way.
    let (mut short_cuts, mut semi): (Vec<usize>, Vec<usize>) = (dominators.clone(), (0..segments.len()).collect());
    let (mut least, mut path) = (semi.clone(), Vec::new());
    for number in (1..segments.len()).rev() {
        for from in predecessors[segments[number]].iter().filter_map(|&from| numbers[from]) {
            let is_below_done = |at: &usize| *at > number && short_cuts[*at] > number;
            path.extend(std::iter::successors(Some(from), |&at| Some(short_cuts[at])).take_while(is_below_done));
            while let Some(at) = path.pop() {
                (least[at], short_cuts[at]) = (least[at].min(least[short_cuts[at]]), short_cuts[short_cuts[at]]);
            }
            semi[number] = semi[number].min(least[from]);
        }
        least[number] = semi[number];
    }

    let mut parents = IdVec::filled(root, count);
    for number in 1..segments.len() {
        while dominators[number] > semi[number] {
            dominators[number] = dominators[dominators[number]];
        }
        parents[segments[number]] = segments[dominators[number]];
    }
    parents
}

#[cfg(test)]
mod tests {
    use petgraph::graph::NodeIndex;

    use super::*;
    use crate::base::{Id, graph_of};

    #[test]
    fn dominators_are_those_that_iteration_finds() {
        let mut random = fastrand::Rng::with_seed(2);
        for count in (2..40).cycle().take(400) {
            let mut edges: Vec<_> = (1..count).map(|to| (random.usize(to - to.min(4)..to), to)).collect();
            edges.extend((0..count / 2).map(|_| (random.usize(..count), random.usize(..count))));
            let edges: Vec<_> =
                edges.into_iter().map(|(from, to)| (SegmentId::new(from), SegmentId::new(to))).collect();
            let graph = graph_of(count, edges.iter().copied());
            let wanted = petgraph::algo::dominators::simple_fast(&graph, NodeIndex::new(0));
            for (segment, parent) in immediate_dominators(count, SegmentId::ENTRY, &edges).enumerated().skip(1) {
                assert_eq!(
                    wanted.immediate_dominator(NodeIndex::new(segment.index())),
                    Some(NodeIndex::new(parent.index()))
                );
            }
        }
    }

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
