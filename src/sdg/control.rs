//! Control dependence with jumps as pseudo-predicates (Kumar and Horwitz, "Better Slicing of Programs with Jumps and
//! Switches"): definition 3 for algorithm 3, and definition 2 for algorithm 2.

use rustc_hash::FxHashMap;

use super::dominators::Dominators;
use super::draft::{Drafter, vertex_of};
use super::{EdgeKind, FlowGraph, Ports, SegmentId, VertexId, VertexRole};
use crate::base::{IdVec, Rows, components, id_range};
use crate::ir::{Function, NodeId, Op};

/// A test that controls more segments in a row than this shares the rest of the run with other tests.
const LONGEST_UNSHARED_RUN: usize = 8;

struct Control<'a> {
    flow: &'a FlowGraph,
    draft: &'a mut Drafter,
    /// None for a segment that nothing depends on.
    conditions: IdVec<SegmentId, Option<VertexId>>,
    /// By where they start and end.
    shared_runs: FxHashMap<(SegmentId, SegmentId, bool), VertexId>,
}

pub(super) fn add_dependences(body: &Function, flow: &FlowGraph, draft: &mut Drafter) {
    // All ways out of the function meet in one more segment.
    let (end, count) = (flow.segments.next_id(), flow.segments.len() + 1);
    let mut edges: Vec<(SegmentId, (bool, SegmentId))> =
        flow.successors.pairs().map(|(from, &to)| (from, to)).collect();
    edges.retain(|&(_, (_, to))| to != flow.out);
    let leaves = way_out_of_everything(flow, &edges);
    edges.extend(leaves.enumerated().filter(|&(_, &leaves)| leaves).map(|(from, _)| (from, (false, end))));
    let successors = Rows::grouped(count, edges.iter().copied());

    let mut control =
        Control { flow, draft, conditions: IdVec::filled(None, count), shared_runs: FxHashMap::default() };
    let mut tests = Vec::new();
    for segment in flow.segments.ids() {
        let test = control.add_segment(body, segment, &successors[segment], leaves[segment]);
        tests.extend(test.map(|test| (segment, test)));
    }
    let has_jumps = edges.iter().any(|&(_, (is_pseudo, _))| is_pseudo);
    for kind in [EdgeKind::Control].into_iter().chain(has_jumps.then_some(EdgeKind::Augmented)) {
        let counted = edges.iter().filter(|&&(_, (is_pseudo, _))| !is_pseudo || kind == EdgeKind::Augmented);
        let tree = Dominators::new(count, end, counted.map(|&(from, (_, to))| (to, from)));
        if kind == EdgeKind::Control {
            control.add_run(&tree, vertex_of(NodeId::ENTRY), (SegmentId::ENTRY, end), kind, true);
        }
        for &(segment, test) in &tests {
            let targets = successors[segment].iter().map(|&(_, to)| to);
            let Some(meeting) = targets.clone().reduce(|left, right| tree.common(left, right)) else { continue };
            let is_live = flow.segments[segment].is_live || kind == EdgeKind::Augmented;
            targets.for_each(|target| control.add_run(&tree, test, (target, meeting), kind, is_live));
        }
    }
}

/// The segments that get an edge to the end: those with no successor, and the head of each endless loop.
fn way_out_of_everything(flow: &FlowGraph, edges: &[(SegmentId, (bool, SegmentId))]) -> IdVec<SegmentId, bool> {
    let count = flow.segments.len();
    let real = edges.iter().filter(|(_, (is_pseudo, _))| !is_pseudo).map(|&(from, (_, to))| (from, to));
    let predecessors = Rows::grouped(count, real.clone().map(|(from, to)| (to, from)));
    let mut leaves = IdVec::filled(true, count);
    real.clone().for_each(|(from, _)| leaves[from] = false);
    let mut can_end = IdVec::filled(false, count);
    let spread = |can_end: &mut IdVec<SegmentId, bool>, mut waiting: Vec<SegmentId>| {
        while let Some(segment) = waiting.pop() {
            if !std::mem::replace(&mut can_end[segment], true) {
                waiting.extend(&predecessors[segment]);
            }
        }
    };
    spread(&mut can_end, leaves.ids().filter(|&segment| leaves[segment]).collect());
    if can_end.iter().all(|&can_end| can_end) {
        return leaves;
    }
    for members in components(count, real) {
        let position =
            |&segment: &SegmentId| (flow.segments[segment].nodes.is_empty(), flow.segments[segment].nodes.start);
        if let Some(head) = members.into_iter().min_by_key(position).filter(|&head| !can_end[head]) {
            leaves[head] = true;
            spread(&mut can_end, vec![head]);
        }
    }
    leaves
}

impl Control<'_> {
    /// Lets the segment's nodes depend on its condition. Returns the vertex that decides where control goes next.
    fn add_segment(
        &mut self,
        body: &Function,
        id: SegmentId,
        successors: &[(bool, SegmentId)],
        leaves: bool,
    ) -> Option<VertexId> {
        let segment = &self.flow.segments[id];
        let (forks, is_way_out) = (successors.len() > 1, id == SegmentId::EXIT || id == SegmentId::UNWIND);
        if segment.nodes.is_empty() && !forks && !is_way_out {
            return None;
        }
        let condition = self.draft.add(VertexRole::Condition);
        self.conditions[id] = Some(condition);
        if is_way_out {
            self.draft.edge(condition, self.draft.formals.output(Ports::RETURNS), EdgeKind::Control);
        }
        // The head of an endless loop alone controls its body, so it must lead on to what controls the loop.
        let has_one_way = successors.iter().filter(|(is_pseudo, _)| !is_pseudo).count() == 1 && !leaves;
        let of_jump = if has_one_way { EdgeKind::ControlOfJump } else { EdgeKind::Control };
        let mut test = condition;
        for node in id_range(&segment.nodes).filter(|&node| node != NodeId::ENTRY) {
            let op = body.nodes[node].op;
            self.draft.edge(condition, vertex_of(node), if op == Op::Jump { of_jump } else { EdgeKind::Control });
            test = if matches!(op, Op::Branch | Op::Jump) { vertex_of(node) } else { condition };
        }
        if let Some(call) = segment.doubtful_call {
            test = self.draft.add_returned(call);
            self.draft.edge(condition, test, of_jump);
        }
        forks.then_some(test)
    }

    /// Lets `test` control the segments that postdominate `from`, short of `until`. Dead code controls no live code.
    fn add_run(
        &mut self,
        tree: &Dominators,
        mut test: VertexId,
        (mut from, until): (SegmentId, SegmentId),
        kind: EdgeKind,
        is_live: bool,
    ) {
        let mut length = 0;
        while from != until && (is_live || !self.flow.segments[from].is_live) {
            if let Some(condition) = self.conditions[from] {
                length += 1;
                if length > LONGEST_UNSHARED_RUN && is_live {
                    let key = (from, until, kind == EdgeKind::Augmented);
                    if let Some(&shared) = self.shared_runs.get(&key) {
                        return self.draft.edge(test, shared, kind);
                    }
                    let shared = self.draft.add(VertexRole::Condition);
                    self.shared_runs.insert(key, shared);
                    self.draft.edge(std::mem::replace(&mut test, shared), shared, kind);
                }
                self.draft.edge(test, condition, kind);
            }
            from = tree.parents[from];
        }
    }
}
