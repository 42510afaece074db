//! The ports of the members of structs that are passed or returned by value. Each member has a slot after those of
//! the classes. A side of a call that does not keep the members apart connects its whole struct to each of them.

use super::part::{Draft, vertex_of};
use super::{EdgeKind, Interface, Ports};
use crate::base::IdVec;
use crate::ir::{Function, NodeId, Op, Split};
use crate::memory::{InstanceId, Link, LinkId, Memory};

/// Whether a node's members get their values from ports, and so not from it.
pub(super) fn is_received_apart(body: &Function, node: NodeId) -> bool {
    matches!(body.nodes[node].op, Op::Parameter | Op::Result(_)) && body.split_of(node).is_some()
}

pub(super) fn connect_formals(body: &Function, interface: &Interface, returns: &[NodeId], draft: &mut Draft) {
    let received = body.parameter_splits().flat_map(|(_, split)| &split.members);
    for (slot, &member) in (interface.classes_read.end..).zip(received) {
        draft.edge(draft.formals.input(slot), vertex_of(member), EdgeKind::Flow);
    }
    let Some(result) = body.result_split() else { return };
    for &node in returns {
        for (slot, member) in (interface.classes_written.end..).zip(facing(body, node, result)) {
            draft.edge(vertex_of(member), draft.formals.output(slot), EdgeKind::Flow);
        }
    }
}

pub(super) fn connect_actuals(
    memory: &Memory,
    interfaces: &IdVec<InstanceId, Interface>,
    link: LinkId,
    ports: Ports,
    draft: &mut Draft,
) {
    let Link { site, callee } = memory.calls.links[link];
    let (interface, callee) = (&interfaces[callee], &memory.instances[callee].body);
    let caller = &memory.instances[site.instance].body;
    let (call, mut first) = (&caller.calls[site.call], interface.classes_read.end);
    for (parameter, split) in callee.parameter_splits() {
        let passing = |&index: &usize| callee.parameters_for(call, index).contains(&parameter);
        for index in (0..call.arguments.len()).filter(passing) {
            for (slot, member) in (first..).zip(facing(caller, call.arguments[index].node, split)) {
                draft.edge(vertex_of(member), ports.input(slot), EdgeKind::Operand);
            }
        }
        first += split.members.len();
    }
    let Some(result) = call.result.and_then(|result| caller.split_of(result)) else { return };
    let is_alike = callee.result_split().is_some_and(|returned| returned.layout == result.layout);
    for (slot, &member) in (interface.classes_written.end..).zip(&result.members) {
        draft.edge(ports.output(if is_alike { slot } else { Ports::RESULT }), vertex_of(member), EdgeKind::Operand);
        draft.edge(vertex_of(call.node), vertex_of(member), EdgeKind::Address);
    }
}

/// For each member of `other`, the node that gives it its value: the same member of `whole`, or all of that.
fn facing(body: &Function, whole: NodeId, other: &Split) -> impl Iterator<Item = NodeId> {
    let own = body.split_of(whole).filter(|own| own.layout == other.layout);
    (0..other.members.len()).map(move |index| own.map_or(whole, |own| own.members[index]))
}
