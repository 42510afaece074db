//! Flow dependence, through static single assignment form (Cytron and others, "Efficiently Computing Static Single
//! Assignment Form and the Control Dependence Graph"), so that edges grow with reads plus writes and not their product.

use super::dominators::Dominators;
use super::draft::Drafter;
use super::{Action, EdgeKind, Events, FlowGraph, SegmentId, VariableId, VertexId, VertexRole};
use crate::base::{IdVec, Rows, define_id};

define_id!(MergeId);

/// What a variable may hold at some point.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holding {
    /// What it held on entry.
    Initial,
    Written(VertexId),
    Merged(MergeId),
}

#[derive(Default)]
struct Values {
    /// Each with the last operand that it was given.
    merges: IdVec<MergeId, (VariableId, Option<Holding>)>,
    operands: Vec<(MergeId, Holding)>,
    uses: Vec<(VariableId, Holding, VertexId)>,
    /// For each formal-out of a class, its slot.
    finals: Vec<(usize, Holding)>,
}

/// Returns the slots of the formal-outs that are always written.
pub(super) fn add_dependences(flow: &FlowGraph, events: &Events, draft: &mut Drafter) -> Vec<usize> {
    events.direct.iter().for_each(|&(write, read)| draft.edge(write, read, EdgeKind::Flow));
    if events.all().is_empty() {
        return Vec::new();
    }
    let (edges, count) = (flow.value_edges(), flow.segments.len());
    let tree = Dominators::new(count, SegmentId::ENTRY, edges.iter().copied());
    let frontiers = tree.frontiers(&Rows::grouped(count, edges.iter().map(|&(from, to)| (to, from))));
    let mut values = Values::default();
    let joins = values.place_merges(flow, events, &frontiers);
    values.rename(flow, events, &tree, &Rows::grouped(count, edges.iter().copied()), &joins);
    let operands = Rows::grouped(values.merges.len(), values.operands.iter().copied());
    values.connect_uses(events, &operands, draft);
    values.connect_formal_outs(&operands, draft)
}

impl Values {
    /// Gives each variable a merge wherever paths with different writes of it meet.
    fn place_merges(
        &mut self,
        flow: &FlowGraph,
        events: &Events,
        frontiers: &Rows<SegmentId, SegmentId>,
    ) -> Rows<SegmentId, MergeId> {
        let mut is_carried: IdVec<VariableId, bool> =
            events.formals.iter().map(|formals| formals.output.is_some()).collect();
        let (mut overwritten_in, mut writes) = (IdVec::filled(None, is_carried.len()), Vec::new());
        for (id, segment) in flow.segments.enumerated().filter(|(_, segment)| !segment.nodes.is_empty()) {
            for event in events.among(&segment.nodes) {
                match event.action {
                    Action::Use => is_carried[event.variable] |= overwritten_in[event.variable] != Some(id),
                    Action::Overwrite => overwritten_in[event.variable] = Some(id),
                    Action::MayWrite => {}
                }
                writes.extend((event.action != Action::Use).then_some((event.variable, id)));
            }
        }
        let written_in = Rows::grouped(is_carried.len(), writes.iter().copied());
        let (mut joins, mut waiting) = (Vec::new(), Vec::new());
        let (mut merged, mut seen) =
            (IdVec::filled(None, flow.segments.len()), IdVec::filled(None, flow.segments.len()));
        for (variable, segments) in written_in.enumerated().filter(|&(variable, _)| is_carried[variable]) {
            let is_over_at = |join: SegmentId| {
                events.formals[variable].output.is_none()
                    && [SegmentId::EXIT, SegmentId::UNWIND, flow.out].contains(&join)
            };
            waiting.extend_from_slice(segments);
            while let Some(segment) = waiting.pop() {
                if seen[segment].replace(variable) == Some(variable) {
                    continue;
                }
                for &join in &frontiers[segment] {
                    if merged[join].replace(variable) != Some(variable) && !is_over_at(join) {
                        joins.push((join, self.merges.push((variable, None))));
                        waiting.push(join);
                    }
                }
            }
        }
        Rows::grouped(flow.segments.len(), joins.iter().copied())
    }

    fn rename(
        &mut self,
        flow: &FlowGraph,
        events: &Events,
        tree: &Dominators,
        successors: &Rows<SegmentId, SegmentId>,
        joins: &Rows<SegmentId, MergeId>,
    ) {
        let mut current: IdVec<VariableId, Holding> = IdVec::filled(Holding::Initial, events.formals.len());
        let mut replaced: Vec<(u32, VariableId, Holding)> = Vec::new();
        for &segment in &tree.preorder {
            let depth = tree.depths[segment];
            while let Some((_, variable, value)) = replaced.pop_if(|(at, ..)| *at >= depth) {
                current[variable] = value;
            }
            for &merge in &joins[segment] {
                let variable = self.merges[merge].0;
                replaced.push((depth, variable, std::mem::replace(&mut current[variable], Holding::Merged(merge))));
            }
            for event in events.among(&flow.segments[segment].nodes) {
                let (older, written) = (current[event.variable], Holding::Written(event.vertex));
                current[event.variable] = match event.action {
                    Action::Use => {
                        self.uses.push((event.variable, older, event.vertex));
                        continue;
                    }
                    Action::MayWrite if older != written => {
                        let merge = self.merges.push((event.variable, None));
                        self.operands.extend([(merge, older), (merge, written)]);
                        Holding::Merged(merge)
                    }
                    _ => written,
                };
                replaced.push((depth, event.variable, older));
            }
            for &merge in successors[segment].iter().flat_map(|&next| &joins[next]) {
                let (variable, last) = &mut self.merges[merge];
                let value = current[*variable];
                if last.replace(value) != Some(value) && value != Holding::Merged(merge) {
                    self.operands.push((merge, value));
                }
            }
            if segment == flow.out {
                let passed = events.formals.enumerated();
                self.finals.extend(passed.filter_map(|(variable, formals)| Some((formals.output?, current[variable]))));
            }
        }
    }

    /// Only the merges that a use leads to become vertices.
    fn connect_uses(&mut self, events: &Events, operands: &Rows<MergeId, Holding>, draft: &mut Drafter) {
        let mut vertices: IdVec<MergeId, Option<VertexId>> = IdVec::filled(None, self.merges.len());
        while let Some((variable, value, user)) = self.uses.pop() {
            let source = match value {
                Holding::Initial => events.formals[variable].input.map(|slot| draft.formals.input(slot)),
                Holding::Written(vertex) => Some(vertex),
                Holding::Merged(merge) => Some(*vertices[merge].get_or_insert_with(|| {
                    let vertex = draft.add(VertexRole::Merge);
                    self.uses.extend(operands[merge].iter().map(|&operand| (variable, operand, vertex)));
                    vertex
                })),
            };
            source.into_iter().for_each(|source| draft.edge(source, user, EdgeKind::Flow));
        }
    }

    fn connect_formal_outs(&self, operands: &Rows<MergeId, Holding>, draft: &mut Drafter) -> Vec<usize> {
        let (mut is_seen, mut always) = (IdVec::<MergeId, bool>::filled(false, self.merges.len()), Vec::new());
        for &(slot, value) in &self.finals {
            let (mut waiting, mut writes, mut may_be_left) = (vec![value], Vec::new(), false);
            while let Some(value) = waiting.pop() {
                match value {
                    Holding::Initial => may_be_left = true,
                    Holding::Written(vertex) => writes.push(vertex),
                    Holding::Merged(merge) if !std::mem::replace(&mut is_seen[merge], true) => {
                        waiting.extend(&operands[merge])
                    }
                    Holding::Merged(_) => {}
                }
            }
            writes.sort_unstable();
            writes.dedup();
            writes.into_iter().for_each(|write| draft.edge(write, draft.formals.output(slot), EdgeKind::Flow));
            always.extend((!may_be_left).then_some(slot));
        }
        always
    }
}
