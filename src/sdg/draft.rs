//! The dependence graph of one instance, before it is joined to the others.

use std::sync::{Arc, OnceLock};

use super::blueprint::{Blueprint, LinkPorts};
use super::skein::Skein;
use super::{Edge, EdgeKind, FlowGraph, Ports, VertexId, VertexRole, by_value, control, data};
use crate::base::{Id, IdVec, Rows, id_range};
use crate::ir::{self, CallId, NodeId, Op};

/// A part whose vertices and links are still numbered from 0.
pub(super) struct Draft {
    pub(super) blueprint: Blueprint,
    pub(super) roles: IdVec<VertexId, VertexRole>,
    /// Into each vertex.
    pub(super) edges: Rows<VertexId, Edge>,
    /// The slots of the formal-outs that are always written.
    pub(super) always_written: Vec<usize>,
    /// For the usual lens, from when that first needs it.
    pub(super) skein: OnceLock<Arc<Skein>>,
}

/// A draft under construction.
pub(super) struct Drafter {
    pub(super) formals: Ports,
    roles: IdVec<VertexId, VertexRole>,
    edges: Vec<(VertexId, VertexId, EdgeKind)>,
    returned: Vec<(CallId, VertexId)>,
}

pub(super) fn vertex_of(node: NodeId) -> VertexId {
    VertexId::new(node.index())
}

impl Draft {
    pub(super) fn of(blueprint: Blueprint) -> Self {
        let (body, situation) = (&*blueprint.body, &blueprint.situation);
        let mut drafter = Drafter {
            formals: situation.formals,
            roles: IdVec::filled(VertexRole::Node, body.nodes.len()),
            edges: Vec::with_capacity(4 * body.nodes.len()),
            returned: Vec::new(),
        };
        drafter.add_ports(situation.formals, VertexRole::FormalIn, VertexRole::FormalOut);
        for (id, link) in situation.links.enumerated() {
            drafter.add_ports(link.actuals, VertexRole::ActualIn(id), VertexRole::ActualOut(id));
            drafter.connect_actuals(body, link);
            by_value::connect_actuals(body, link, &mut drafter);
        }
        drafter.connect_operands(body);
        let flow = FlowGraph::new(body, |call| situation.courses[call]);
        let live = flow.segments.iter().filter(|segment| segment.is_live).flat_map(|segment| id_range(&segment.nodes));
        let returns: Vec<NodeId> = live.filter(|&node| body.nodes[node].op == Op::Return).collect();
        drafter.connect_formals(body, &returns);
        by_value::connect_formals(body, &situation.layout, &returns, &mut drafter);
        control::add_dependences(body, &flow, &mut drafter);
        drafter.connect_returned(situation.links.as_slice());
        let always_written = data::add_dependences(&flow, &situation.events, &mut drafter);

        let Drafter { mut roles, edges, .. } = drafter;
        let mut is_step: IdVec<VertexId, bool> = roles.iter().map(|role| role.is_code()).collect();
        let passing = situation.links.iter().flat_map(|link| link.callee.passing(link.actuals));
        passing.flat_map(|ports| id_range(&ports)).for_each(|port| is_step[port] = false);
        let edges = edges.iter().map(|&(from, to, kind)| (to, Edge::towards(from, kind, is_step[from])));
        let (edges, roles) = (Rows::grouped(roles.len(), edges), roles.take_exactly());
        Self { blueprint, roles, edges, always_written, skein: OnceLock::new() }
    }
}

impl Drafter {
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

    fn add_ports(&mut self, ports: Ports, input: VertexRole, output: VertexRole) {
        debug_assert_eq!(ports.first, self.roles.next_id());
        (0..ports.ins).for_each(|_| _ = self.add(input));
        (0..ports.outs).for_each(|_| _ = self.add(output));
    }

    fn connect_actuals(&mut self, body: &ir::Function, link: &LinkPorts) {
        let (call, ports) = (&body.calls[link.call], link.actuals);
        self.edge(vertex_of(call.node), ports.input(Ports::ENTRY), EdgeKind::Address);
        for (index, argument) in call.arguments.iter().enumerate() {
            for parameter in link.callee.arity.parameters_for(call, index) {
                self.edge(vertex_of(argument.node), ports.input(Ports::FIRST_PARAMETER + parameter), EdgeKind::Operand);
            }
        }
        if let Some(result) = call.result {
            self.edge(ports.output(Ports::RESULT), vertex_of(result), EdgeKind::Operand);
        }
    }

    fn connect_operands(&mut self, body: &ir::Function) {
        for (node, inputs) in body.inputs.enumerated() {
            for input in inputs.iter().filter(|input| !by_value::is_received_apart(body, input.node)) {
                let kind = if input.role == ir::InputKind::Value { EdgeKind::Operand } else { EdgeKind::Address };
                self.edge(vertex_of(input.node), vertex_of(node), kind);
            }
        }
        for (call, result) in body.calls.iter().filter_map(|call| Some((call.node, call.result?))) {
            self.edge(vertex_of(call), vertex_of(result), EdgeKind::Address);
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

    fn connect_returned(&mut self, links: &[LinkPorts]) {
        for (call, returned) in std::mem::take(&mut self.returned) {
            let from_call = links[links.partition_point(|link| link.call < call)..].iter();
            for link in from_call.take_while(|link| link.call == call) {
                self.edge(link.actuals.output(Ports::RETURNS), returned, EdgeKind::Address);
            }
        }
    }
}
