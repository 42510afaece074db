//! The ports of the members of structs that are passed or returned by value. Each member has a slot after those of
//! the classes. A side of a call that does not keep the members apart connects its whole struct to each of them.

use super::blueprint::LinkPorts;
use super::classes::PortLayout;
use super::draft::{Drafter, vertex_of};
use super::{EdgeKind, Ports};
use crate::ir::{Function, NodeId, Op, Split};

/// The structs whose members a function takes and returns apart.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct ByValue {
    /// Each with the index of its parameter.
    parameters: Vec<(usize, SplitShape)>,
    result: Option<SplitShape>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SplitShape {
    layout: u64,
    members: usize,
}

impl ByValue {
    pub(super) fn of(body: &Function) -> Self {
        let parameters = body.parameter_splits().map(|(index, split)| (index, SplitShape::of(split))).collect();
        Self { parameters, result: body.result_split().map(SplitShape::of) }
    }
}

impl SplitShape {
    fn of(split: &Split) -> Self {
        Self { layout: split.layout, members: split.members.len() }
    }
}

/// Whether a node's members get their values from ports, and so not from it.
pub(super) fn is_received_apart(body: &Function, node: NodeId) -> bool {
    body.split_of(node).is_some() && matches!(body.nodes[node].op, Op::Parameter | Op::Result(_))
}

pub(super) fn connect_formals(body: &Function, layout: &PortLayout, returns: &[NodeId], draft: &mut Drafter) {
    let received = body.parameter_splits().flat_map(|(_, split)| &split.members);
    for (slot, &member) in (layout.classes_read().end..).zip(received) {
        draft.edge(draft.formals.input(slot), vertex_of(member), EdgeKind::Flow);
    }
    let Some(result) = body.result_split() else { return };
    for &node in returns {
        for (slot, member) in (layout.classes_written().end..).zip(facing(body, node, SplitShape::of(result))) {
            draft.edge(vertex_of(member), draft.formals.output(slot), EdgeKind::Flow);
        }
    }
}

pub(super) fn connect_actuals(caller: &Function, link: &LinkPorts, draft: &mut Drafter) {
    let (call, callee, ports) = (&caller.calls[link.call], &link.callee, link.actuals);
    let mut first = callee.classes_read().end;
    for &(parameter, split) in callee.by_value.iter().flat_map(|by_value| &by_value.parameters) {
        let passing = |&index: &usize| callee.arity.parameters_for(call, index).contains(&parameter);
        for index in (0..call.arguments.len()).filter(passing) {
            for (slot, member) in (first..).zip(facing(caller, call.arguments[index].node, split)) {
                draft.edge(vertex_of(member), ports.input(slot), EdgeKind::Operand);
            }
        }
        first += split.members;
    }
    let Some(result) = call.result.and_then(|result| caller.split_of(result)) else { return };
    let is_alike = callee.by_value.as_ref().is_some_and(|by_value| by_value.result == Some(SplitShape::of(result)));
    for (slot, &member) in (callee.classes_written().end..).zip(&result.members) {
        draft.edge(ports.output(if is_alike { slot } else { Ports::RESULT }), vertex_of(member), EdgeKind::Operand);
        draft.edge(vertex_of(call.node), vertex_of(member), EdgeKind::Address);
    }
}

/// For each member of `other`, the node that gives it its value: the same member of `whole`, or all of that.
fn facing(body: &Function, whole: NodeId, other: SplitShape) -> impl Iterator<Item = NodeId> {
    let own = body.split_of(whole).filter(|own| own.layout == other.layout);
    (0..other.members).map(move |index| own.map_or(whole, |own| own.members[index]))
}
