//! The nodes and edges that are drawn.

use rustc_hash::FxHashSet;

use super::names::{RegionNames, formal_names, parameter_name, region_names};
use crate::base::{Id, IdVec, id_range};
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

pub(super) fn drawing(linked: &Linked, world: &World, instance: InstanceId) -> (Vec<GraphNode>, Vec<GraphEdge>) {
    let (graph, names) = (&world.graph, region_names(linked, world, instance));
    let is_drawn = |vertex: VertexId| !matches!(graph.vertices[vertex].role, VertexRole::Merge | VertexRole::Condition);
    let mut arrows = Vec::new();
    for to in id_range(&graph.parts[instance].vertices).filter(|&vertex| is_drawn(vertex)) {
        let (mut waiting, mut seen) = (vec![to], FxHashSet::default());
        while let Some(vertex) = waiting.pop() {
            for edge in graph
                .edges(vertex, Direction::Backward)
                .iter()
                .filter(|edge| edge.kind().stays_in_part() && edge.kind() != EdgeKind::Augmented)
            {
                match is_drawn(edge.vertex()) {
                    true => arrows.push((edge.vertex(), to, edge_name(edge.kind()))),
                    false => waiting.extend(seen.insert(edge.vertex()).then_some(edge.vertex())),
                }
            }
        }
        if let VertexRole::ActualOut(link) = graph.vertices[to].role {
            let (ports, summary) = (
                graph.actuals[link],
                world.precise.summary(world.memory.calls.links[link].callee, Direction::Backward),
            );
            let is_used = !graph.edges(to, Direction::Forward).is_empty();
            arrows.extend(
                summary
                    .ones(ports.slot(to))
                    .filter(|_| is_used)
                    .map(|slot| (ports.input(slot), to, edge_name(EdgeKind::Summary))),
            );
        }
    }
    arrows.sort_unstable();
    arrows.dedup();
    let own = &graph.parts[instance].vertices;
    let local = |vertex: VertexId| vertex.index() - own.start.index();
    let mut is_joined = vec![false; local(own.end)];
    arrows.iter().flat_map(|&(from, to, _)| [from, to]).for_each(|vertex| is_joined[local(vertex)] = true);
    let vertices: Vec<VertexId> = id_range(own).filter(|&vertex| is_joined[local(vertex)]).collect();
    let index = |vertex| vertices.partition_point(|&other| other < vertex);
    let edges =
        arrows.into_iter().map(|(from, to, kind)| GraphEdge { from: index(from), to: index(to), kind }).collect();
    let extents = extents(world.body(instance));
    (vertices.iter().map(|&vertex| graph_node(linked, world, vertex, &names, &extents)).collect(), edges)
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
