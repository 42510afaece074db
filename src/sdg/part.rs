//! The dependence graph of one instance.

use super::{EdgeKind, Events, FlowGraph, Interface, Ports, VertexId, VertexRole, by_value, control, data};
use crate::base::{Id, IdVec, id_range};
use crate::ir::{self, CallId, NodeId, Op};
use crate::memory::{CallSite, InstanceId, LinkId, Memory};

/// A part whose vertices are still numbered from 0.
#[derive(Default)]
pub(super) struct Draft {
    pub(super) roles: IdVec<VertexId, VertexRole>,
    pub(super) edges: Vec<(VertexId, VertexId, EdgeKind)>,
    pub(super) formals: Ports,
    /// For each of the instance's links.
    pub(super) actuals: Vec<Ports>,
    /// The slots of the formal-outs that are always written.
    pub(super) always_written: Vec<usize>,
    returned: Vec<(CallId, VertexId)>,
}

pub(super) fn vertex_of(node: NodeId) -> VertexId {
    VertexId::new(node.index())
}

impl Draft {
    pub(super) fn of(memory: &Memory, interfaces: &IdVec<InstanceId, Interface>, instance: InstanceId) -> Self {
        let (body, links) = (&memory.instances[instance].body, memory.calls.links_from(instance));
        let mut draft = Self {
            roles: IdVec::filled(VertexRole::Node, body.nodes.len()),
            edges: Vec::with_capacity(3 * body.nodes.len()),
            ..Self::default()
        };
        draft.formals = draft.add_ports(&interfaces[instance], VertexRole::FormalIn, VertexRole::FormalOut);
        for link in id_range(&links) {
            let ports = draft.add_ports(
                &interfaces[memory.calls.links[link].callee],
                VertexRole::ActualIn(link),
                VertexRole::ActualOut(link),
            );
            draft.actuals.push(ports);
            draft.connect_actuals(memory, link, ports);
            by_value::connect_actuals(memory, interfaces, link, ports, &mut draft);
        }
        for (node, input) in body.inputs.pairs().filter(|(_, input)| !by_value::is_received_apart(body, input.node)) {
            let kind = if input.role == ir::InputKind::Value { EdgeKind::Operand } else { EdgeKind::Address };
            draft.edge(vertex_of(input.node), vertex_of(node), kind);
        }
        for (call, result) in body.calls.iter().filter_map(|call| Some((call.node, call.result?))) {
            draft.edge(vertex_of(call), vertex_of(result), EdgeKind::Address);
        }
        let flow = FlowGraph::of(memory, instance);
        let live = flow.segments.iter().filter(|segment| segment.is_live).flat_map(|segment| id_range(&segment.nodes));
        let returns: Vec<NodeId> = live.filter(|&node| body.nodes[node].op == Op::Return).collect();
        draft.connect_formals(body, &returns);
        by_value::connect_formals(body, &interfaces[instance], &returns, &mut draft);
        control::add_dependences(body, &flow, &mut draft);
        for (call, returned) in std::mem::take(&mut draft.returned) {
            for link in id_range(&memory.calls.links_at(CallSite { instance, call })) {
                draft.edge(
                    draft.actuals[link.index() - links.start.index()].output(Ports::RETURNS),
                    returned,
                    EdgeKind::Address,
                );
            }
        }
        let events = Events::of(memory, interfaces, instance, |link| draft.actuals[link.index() - links.start.index()]);
        draft.always_written = data::add_dependences(&flow, &events, &mut draft);
        draft
    }

    pub(super) fn add(&mut self, role: VertexRole) -> VertexId {
        self.roles.push(role)
    }

    pub(super) fn add_returned(&mut self, call: CallId) -> VertexId {
        let vertex = self.add(VertexRole::Returned(call));
        self.returned.push((call, vertex));
        vertex
    }

    pub(super) fn edge(&mut self, from: VertexId, to: VertexId, kind: EdgeKind) {
        self.edges.push((from, to, kind));
    }

    fn add_ports(&mut self, interface: &Interface, input: VertexRole, output: VertexRole) -> Ports {
        let ports = Ports { first: self.roles.next_id(), ins: interface.ins, outs: interface.outs };
        (0..ports.ins).for_each(|_| _ = self.add(input));
        (0..ports.outs).for_each(|_| _ = self.add(output));
        ports
    }

    fn connect_actuals(&mut self, memory: &Memory, link: LinkId, ports: Ports) {
        let link = memory.calls.links[link];
        let (call, callee) =
            (&memory.instances[link.site.instance].body.calls[link.site.call], &memory.instances[link.callee].body);
        self.edge(vertex_of(call.node), ports.input(Ports::ENTRY), EdgeKind::Address);
        for (index, argument) in call.arguments.iter().enumerate() {
            for parameter in callee.parameters_for(call, index) {
                self.edge(vertex_of(argument.node), ports.input(Ports::FIRST_PARAMETER + parameter), EdgeKind::Operand);
            }
        }
        if let Some(result) = call.result {
            self.edge(ports.output(Ports::RESULT), vertex_of(result), EdgeKind::Operand);
        }
    }

    fn connect_formals(&mut self, body: &ir::Function, returns: &[NodeId]) {
        self.edge(self.formals.input(Ports::ENTRY), vertex_of(NodeId::ENTRY), EdgeKind::Control);
        for (index, &parameter) in body.parameters.iter().enumerate() {
            self.edge(self.formals.input(Ports::FIRST_PARAMETER + index), vertex_of(parameter), EdgeKind::Flow);
        }
        for &node in returns {
            self.edge(vertex_of(node), self.formals.output(Ports::RESULT), EdgeKind::Flow);
        }
    }
}
