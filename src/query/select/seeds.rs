//! From the nodes that a criterion selects to the vertices that a walk starts from.

use crate::base::{IdVec, id_range};
use crate::ir::{CallId, Function, NodeId, Op};
use crate::memory::{Access, CallSite, Instance, InstanceId, LinkId, Mode, RegionId};
use crate::query::Scope;
use crate::query::engine::world::{Point, World};
use crate::query::select::criterion::Selection;
use crate::sdg::{Direction, EdgeKind, Lens, VertexId, VertexRole};

pub(crate) fn selected_points<'a>(world: &'a World, selection: &'a Selection) -> impl Iterator<Item = Point> + 'a {
    let copies = |&(function, node)| world.instances_of[function].iter().map(move |&instance| Point { instance, node });
    selection.nodes.iter().flat_map(copies)
}

pub(crate) fn selected_vertices(world: &World, selection: &Selection) -> Vec<VertexId> {
    let mut vertices = Vec::new();
    for point in selected_points(world, selection) {
        vertices.push(world.vertex(point));
        match world.body(point.instance).nodes[point.node].op {
            Op::Call(call) if selection.has_whole_calls => {
                add_call(world, CallSite { instance: point.instance, call }, &mut vertices)
            }
            Op::Address(_) if !selection.has_whole_calls => vertices.extend(contents_passed(world, point)),
            Op::Result(_) if let Some(split) = world.body(point.instance).split_of(point.node) => {
                vertices.extend(split.members.iter().map(|&node| world.vertex(Point { node, ..point })))
            }
            _ => {}
        }
    }
    vertices
}

/// Algorithm 3 asks what controls a jump only of the criterion.
pub(crate) fn seeds_of(world: &World, selections: &[Selection], direction: Direction, lens: &Lens) -> Vec<VertexId> {
    let mut seeds: Vec<VertexId> =
        selections.iter().flat_map(|selection| selected_vertices(world, selection)).collect();
    seeds.retain(|&seed| lens.may_begin_at(seed));
    if direction == Direction::Backward && lens.kinds.has(EdgeKind::Control) {
        let edges = seeds.iter().flat_map(|&seed| world.graph.edges(seed, direction));
        let conditions: Vec<_> =
            edges.filter(|edge| edge.kind() == EdgeKind::ControlOfJump).map(|edge| edge.vertex()).collect();
        seeds.extend(conditions);
        let calls = selections.iter().filter(|it| it.has_whole_calls).flat_map(|it| selected_points(world, it));
        seeds.extend(calls.flat_map(|call| earlier_frees(world, call)).filter(|&seed| lens.may_begin_at(seed)));
    }
    seeds
}

pub(crate) fn instances_in_scope(world: &World, selections: &[Selection], scope: Scope) -> IdVec<InstanceId, bool> {
    let own = selections.iter().flat_map(|selection| selected_points(world, selection)).map(|point| point.instance);
    match scope {
        Scope::Whole => IdVec::filled(true, world.memory.instances.len()),
        Scope::AscendOnly => world.memory.calls.above(own),
        Scope::DescendOnly => world.memory.calls.below(own),
        Scope::Local => {
            let mut is_own = IdVec::filled(false, world.memory.instances.len());
            own.for_each(|instance| is_own[instance] = true);
            is_own
        }
    }
}

/// If `call` frees a block, the calls that may have freed it before. No value flows from those, but they decide
/// whether it is valid.
fn earlier_frees(world: &World, call: Point) -> Vec<VertexId> {
    let freed = |instance: &Instance| {
        let (site, (_, argument)) = (instance.site()?, instance.freed_argument(&world.memory.instances)?);
        let Access::Shared { regions, .. } = world.memory.regions.access(site.instance, argument) else {
            return None;
        };
        Some((world.call_point(site), argument, regions))
    };
    let Op::Call(id) = world.body(call.instance).nodes[call.node].op else { return Vec::new() };
    let mut models = world.made_up_at(CallSite { instance: call.instance, call: id });
    let Some((.., own)) = models.find_map(|model| freed(&world.memory.instances[model])) else { return Vec::new() };
    let others = world.memory.instances.iter().filter_map(freed).filter(|&(other, _, regions)| {
        (other.instance != call.instance || other.node < call.node) && world.memory.regions.overlap(own, regions)
    });
    others.flat_map(|(other, node, _)| [other, Point { node, ..other }].map(|it| world.vertex(it))).collect()
}

/// Where a variable's address is an argument, what the call reads of that variable and writes to it.
pub(crate) fn contents_passed(world: &World, address: Point) -> Vec<VertexId> {
    let (memory, instance) = (&world.memory, address.instance);
    let Some((call, argument)) = passed_as(world.body(instance), address.node) else { return Vec::new() };
    let Some(place) = world.body(instance).place_of(address.node) else { return Vec::new() };
    let (site, regions) = (CallSite { instance, call }, &memory.regions.at(instance, argument, place));
    let is_passed = |region: &RegionId| regions.contains(*region);
    let mut vertices = Vec::new();
    for link in id_range(&memory.calls.links_at(site)) {
        let callee = memory.calls.links[link].callee;
        if memory.instances[callee].site().is_some() {
            let nodes = world.body(callee).nodes.enumerated().filter(|(_, node)| Mode::of(node.op).is_some());
            let touching = nodes.filter(|&(node, _)| memory.regions.of(callee, node).overlaps(regions));
            vertices.extend(touching.map(|(node, _)| world.graph.vertex(callee, node)));
        } else {
            vertices.extend(actuals_of(world, link, is_passed));
            vertices.extend(regions.iter().flat_map(|region| world.graph.hubs_of(region)));
        }
    }
    vertices
}

fn actuals_of(world: &World, link: LinkId, is_wanted: impl Fn(&RegionId) -> bool) -> impl Iterator<Item = VertexId> {
    let (callee, ports) = (world.memory.calls.links[link].callee, world.graph.actuals[link]);
    world.memory.effects.of_link[link].iter().filter(move |touch| is_wanted(&touch.region)).map(move |&touch| {
        let slot = world.graph.interfaces[callee].slot(&world.memory, callee, touch);
        if touch.mode == Mode::Read { ports.input(slot) } else { ports.output(slot) }
    })
}

/// All the vertices that are shown as this call.
fn add_call(world: &World, site: CallSite, vertices: &mut Vec<VertexId>) {
    for link in id_range(&world.memory.calls.links_at(site)) {
        let ports = world.graph.actuals[link];
        vertices.extend(id_range(&(ports.ins().start..ports.outs().end)));
    }
    let shown = world.made_up_at(site).flat_map(|callee| id_range(&world.graph.parts[callee].vertices));
    vertices.extend(shown.filter(|&vertex| world.graph.vertices[vertex].role.is_code()));
    let own = id_range(&world.graph.parts[site.instance].vertices);
    vertices.extend(own.filter(|&vertex| world.graph.vertices[vertex].role == VertexRole::Returned(site.call)));
}

/// The call and the argument that a node's value is, if it is one.
pub(crate) fn passed_as(body: &Function, node: NodeId) -> Option<(CallId, NodeId)> {
    let is_made_from = |argument: NodeId| {
        let mut values: Vec<NodeId> = body.values(argument).collect();
        while let Some(value) = values.pop() {
            match body.nodes[value].op {
                _ if value == node => return true,
                Op::Address(_) | Op::Compute(_) if value > node => values.extend(body.values(value)),
                _ => {}
            }
        }
        false
    };
    let mut arguments =
        body.calls.enumerated().flat_map(|(id, call)| call.arguments.iter().map(move |argument| (id, argument.node)));
    arguments.find(|&(_, argument)| argument > node && is_made_from(argument))
}
