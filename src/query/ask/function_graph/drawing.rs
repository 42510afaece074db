//! The nodes and edges that are drawn.

use rustc_hash::FxHashSet;

use super::names::{RegionNames, formal_names, parameter_name, region_names};
use crate::base::{Id, IdVec, Rows, id_range};
use crate::ir::{Function, NodeId, Op};
use crate::memory::InstanceId;
use crate::query::engine::world::{Point, World};
use crate::query::present::describe::place_text;
use crate::query::{GraphEdge, GraphNode, Linked};
use crate::sdg::{Direction, EdgeKind, VertexId, VertexRole};
use crate::source::{Sources, Span};

/// In characters.
const LONGEST_LABEL: usize = 48;

/// The text of each node with its operands.
type Extents = IdVec<NodeId, Option<Span>>;

/// From a vertex to another, with the kind that it is drawn as.
type Arrow = (VertexId, VertexId, EdgeKind);

pub(super) fn drawing(linked: &Linked, world: &World, instance: InstanceId) -> (Vec<GraphNode>, Vec<GraphEdge>) {
    let own = &world.graph.parts[instance].vertices;
    let local = |vertex: VertexId| VertexId::new(vertex.index() - own.start.index());
    let found = arrows(world, instance);
    let arrows =
        Rows::grouped(local(own.end).index(), found.iter().map(|&(from, to, kind)| (local(from), (local(to), kind))));
    let mut is_joined = IdVec::filled(false, arrows.len());
    arrows.pairs().for_each(|(from, &(to, _))| (is_joined[from], is_joined[to]) = (true, true));
    let vertices: Vec<VertexId> = id_range(own).filter(|&vertex| is_joined[local(vertex)]).collect();
    let mut indices = IdVec::filled(0, arrows.len());
    vertices.iter().enumerate().for_each(|(index, &vertex)| indices[local(vertex)] = index);
    let edge = |(from, &(to, kind)): (VertexId, &(VertexId, EdgeKind))| GraphEdge {
        from: indices[from],
        to: indices[to],
        kind: edge_name(kind),
    };
    let (names, extents) = (region_names(linked, world, instance), extents(world.body(instance)));
    let nodes = vertices.iter().map(|&vertex| graph_node(linked, world, vertex, &names, &extents));
    (nodes.collect(), arrows.pairs().map(edge).collect())
}

/// Sorted by the vertex that they lead to, with its summaries last. They pass through the vertices that stand for no code.
fn arrows(world: &World, instance: InstanceId) -> Vec<Arrow> {
    let (graph, mut arrows) = (&world.graph, Vec::new());
    let own = || id_range(&graph.parts[instance].vertices);
    let is_drawn = |vertex: VertexId| !matches!(graph.vertices[vertex].role, VertexRole::Merge | VertexRole::Condition);
    let edges_into =
        |vertex| graph.edges(vertex, Direction::Backward).iter().filter(|edge| edge.kind().stays_in_part());
    let used: FxHashSet<VertexId> = own().flat_map(edges_into).map(|edge| edge.vertex()).collect();
    for to in own().filter(|&vertex| is_drawn(vertex)) {
        let (mut waiting, mut seen, mut into) = (vec![to], FxHashSet::default(), Vec::new());
        while let Some(vertex) = waiting.pop() {
            for edge in edges_into(vertex).filter(|edge| edge.kind() != EdgeKind::Augmented) {
                match is_drawn(edge.vertex()) {
                    true => into.push((edge.vertex(), to, edge.kind())),
                    false => waiting.extend(seen.insert(edge.vertex()).then_some(edge.vertex())),
                }
            }
        }
        into.sort_unstable_by_key(|&(from, _, kind)| (from, edge_name(kind)));
        into.dedup_by_key(|&mut (from, _, kind)| (from, edge_name(kind)));
        arrows.append(&mut into);
        if let VertexRole::ActualOut(link) = graph.vertices[to].role
            && used.contains(&to)
        {
            let (ports, callee) = (graph.actuals[link], world.memory.calls.links[link].callee);
            let slots = world.precise.summary(callee, Direction::Backward).ones(ports.slot(to));
            arrows.extend(slots.map(|slot| (ports.input(slot), to, EdgeKind::Summary)));
        }
    }
    arrows
}

fn graph_node(linked: &Linked, world: &World, vertex: VertexId, names: &RegionNames, extents: &Extents) -> GraphNode {
    let (graph, instance) = (&world.graph, world.graph.vertices[vertex].instance);
    let tokens = world.shown_as(vertex).map_or(&[][..], |point| world.tokens(point));
    let body = world.body(instance);
    let text = || {
        quote(
            &linked.sources,
            world.shown_as(vertex).filter(|point| point.instance == instance).and_then(|point| extents[point.node]),
        )
    };
    let actual = |link| {
        let callee = world.memory.calls.links[link].callee;
        format!(
            "{}: {}",
            world.body(callee).name,
            formal_names(world, graph.formal(&world.memory, link, vertex), names).join(", ")
        )
    };
    let (kind, label) = match graph.vertices[vertex].role {
        VertexRole::FormalIn => ("formal-in", formal_names(world, vertex, names).join(", ")),
        VertexRole::FormalOut => ("formal-out", formal_names(world, vertex, names).join(", ")),
        VertexRole::ActualIn(link) => ("actual-in", actual(link)),
        VertexRole::ActualOut(link) => ("actual-out", actual(link)),
        _ => match world.point(vertex) {
            Some(Point { node, .. }) => {
                let label = match body.nodes[node].op {
                    Op::Entry | Op::Exit => Some(body.name.clone()),
                    Op::Parameter => parameter_name(body, node),
                    _ => place_text(linked, body, node),
                };
                (node_name(body.nodes[node].op), label.unwrap_or_else(text))
            }
            None => ("returned", text()),
        },
    };
    GraphNode { kind, label, span: tokens.first().copied() }
}

fn quote(sources: &Sources, extent: Option<Span>) -> String {
    let text = extent.map_or("", |extent| sources.text(extent));
    let words: Vec<&str> = text.split_whitespace().take(LONGEST_LABEL).collect();
    let mut text = words.join(" ");
    if let Some((end, _)) = text.char_indices().nth(LONGEST_LABEL) {
        text.replace_range(end.., "…");
    }
    text
}

fn extents(body: &Function) -> Extents {
    let mut extents = IdVec::filled(None, body.nodes.len());
    for node in body.nodes.ids() {
        let operands = body.inputs[node].iter().filter_map(|input| extents[input.node]);
        let cover = |all: Span, next: Span| match all.file == next.file {
            true => Span { start: all.start.min(next.start), end: all.end.max(next.end), ..all },
            false => all,
        };
        extents[node] = body.tokens_of(node).iter().copied().chain(operands).reduce(cover);
    }
    extents
}

fn edge_name(kind: EdgeKind) -> &'static str {
    match kind {
        EdgeKind::Operand => "operand",
        EdgeKind::Address => "address",
        EdgeKind::Flow | EdgeKind::Hub | EdgeKind::ParameterIn | EdgeKind::ParameterOut => "flow",
        EdgeKind::Control | EdgeKind::ControlOfJump | EdgeKind::Augmented => "control",
        EdgeKind::Summary => "summary",
    }
}

fn node_name(op: Op) -> &'static str {
    match op {
        Op::Entry => "entry",
        Op::Exit => "exit",
        Op::Parameter => "parameter",
        Op::Declare => "declare",
        Op::Read(_) => "read",
        Op::Write(_) => "write",
        Op::Address(_) => "address",
        Op::Compute(_) => "operator",
        Op::Argument => "argument",
        Op::Call(_) => "call",
        Op::Result(_) => "result",
        Op::Return => "return",
        Op::Branch => "test",
        Op::Jump => "jump",
    }
}
