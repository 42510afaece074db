//! From the nodes that a criterion selects to the vertices that a walk starts from.

use crate::base::id_range;
use crate::ir::{CallId, Function, NodeId, Op};
use crate::memory::{Access, CallSite, Instance, InstanceId, LinkId, Mode, RegionId};
use crate::query::engine::world::{Point, World};
use crate::query::select::criterion::Selection;
use crate::sdg::{Direction, EdgeKind, Lens, VertexId, VertexRole};

impl World {
    pub(crate) fn points<'a>(&'a self, selection: &'a Selection) -> impl Iterator<Item = Point> + 'a {
        let copies =
            |&(function, node)| self.instances_of[function].iter().map(move |&instance| Point { instance, node });
        selection.nodes.iter().flat_map(copies)
    }

    pub(crate) fn selected(&self, selection: &Selection) -> Vec<VertexId> {
        let mut vertices = Vec::new();
        for point in self.points(selection) {
            vertices.push(self.vertex(point));
            match self.body(point.instance).nodes[point.node].op {
                Op::Call(call) if selection.has_whole_calls => {
                    self.add_call(CallSite { instance: point.instance, call }, &mut vertices)
                }
                Op::Address(_) if !selection.has_whole_calls => vertices.extend(self.contents_passed(point)),
                Op::Result(_) if let Some(split) = self.body(point.instance).split_of(point.node) => {
                    vertices.extend(split.members.iter().map(|&node| self.vertex(Point { node, ..point })))
                }
                _ => {}
            }
        }
        vertices
    }

    /// Algorithm 3 asks what controls a jump only of the criterion.
    pub(crate) fn seeds(&self, selections: &[Selection], direction: Direction, lens: &Lens) -> Vec<VertexId> {
        let mut seeds: Vec<VertexId> = selections.iter().flat_map(|selection| self.selected(selection)).collect();
        seeds.retain(|&seed| lens.may_begin_at(seed));
        if direction == Direction::Backward && lens.kinds.has(EdgeKind::Control) {
            let edges = seeds.iter().flat_map(|&seed| self.graph.edges(seed, direction));
            let conditions: Vec<_> =
                edges.filter(|edge| edge.kind() == EdgeKind::ControlOfJump).map(|edge| edge.vertex()).collect();
            seeds.extend(conditions);
            let calls = selections.iter().filter(|it| it.has_whole_calls).flat_map(|it| self.points(it));
            seeds.extend(calls.flat_map(|call| self.earlier_frees(call)).filter(|&seed| lens.may_begin_at(seed)));
        }
        seeds
    }

    /// If `call` frees a block, the calls that may have freed it before. No value flows from those, but they decide
    /// whether it is valid.
    fn earlier_frees(&self, call: Point) -> Vec<VertexId> {
        let freed = |instance: &Instance| {
            let (site, (_, argument)) = (instance.site()?, instance.freed_argument(&self.memory.instances)?);
            let Access::Shared { regions, .. } = self.memory.regions.access(site.instance, argument) else {
                return None;
            };
            Some((self.call_point(site), argument, regions))
        };
        let Op::Call(id) = self.body(call.instance).nodes[call.node].op else { return Vec::new() };
        let mut models = self.made_up_at(CallSite { instance: call.instance, call: id });
        let Some((.., own)) = models.find_map(|model| freed(&self.memory.instances[model])) else { return Vec::new() };
        let others = self.memory.instances.iter().filter_map(freed).filter(|&(other, _, regions)| {
            (other.instance != call.instance || other.node < call.node) && self.memory.regions.overlap(own, regions)
        });
        others.flat_map(|(other, node, _)| [other, Point { node, ..other }].map(|it| self.vertex(it))).collect()
    }

    /// The instances that were made up for a call of a library function or of unknown code.
    pub(crate) fn made_up_at(&self, site: CallSite) -> impl Iterator<Item = InstanceId> {
        self.memory.calls.callees_at(site).filter(|&callee| self.memory.instances[callee].site().is_some())
    }

    /// Where a variable's address is an argument, what the call reads of that variable and writes to it.
    pub(crate) fn contents_passed(&self, address: Point) -> Vec<VertexId> {
        let (memory, instance) = (&self.memory, address.instance);
        let Some((call, argument)) = passed_as(self.body(instance), address.node) else { return Vec::new() };
        let (site, regions) = (CallSite { instance, call }, memory.regions.of(instance, argument));
        let is_passed = |region: &RegionId| regions.binary_search(region).is_ok();
        let mut vertices = Vec::new();
        for link in id_range(&memory.calls.links_at(site)) {
            let callee = memory.calls.links[link].callee;
            if memory.instances[callee].site().is_some() {
                let nodes = self.body(callee).nodes.enumerated().filter(|(_, node)| Mode::of(node.op).is_some());
                let touching = nodes.filter(|&(node, _)| memory.regions.of(callee, node).iter().any(is_passed));
                vertices.extend(touching.map(|(node, _)| self.graph.vertex(callee, node)));
            } else {
                vertices.extend(self.actuals_of(link, is_passed));
                vertices.extend(regions.iter().flat_map(|&region| self.graph.hubs_of(region)));
            }
        }
        vertices
    }

    fn actuals_of(&self, link: LinkId, is_wanted: impl Fn(&RegionId) -> bool) -> impl Iterator<Item = VertexId> {
        let (callee, ports) = (self.memory.calls.links[link].callee, self.graph.actuals[link]);
        self.memory.effects.of_link[link].iter().filter(move |touch| is_wanted(&touch.region)).map(move |&touch| {
            let slot = self.graph.interfaces[callee].slot(&self.memory, callee, touch);
            if touch.mode == Mode::Read { ports.input(slot) } else { ports.output(slot) }
        })
    }

    /// All the vertices that are shown as this call.
    fn add_call(&self, site: CallSite, vertices: &mut Vec<VertexId>) {
        for link in id_range(&self.memory.calls.links_at(site)) {
            let ports = self.graph.actuals[link];
            vertices.extend(id_range(&(ports.ins().start..ports.outs().end)));
        }
        let shown = self.made_up_at(site).flat_map(|callee| id_range(&self.graph.parts[callee].vertices));
        vertices.extend(shown.filter(|&vertex| self.graph.vertices[vertex].role.is_code()));
        let own = id_range(&self.graph.parts[site.instance].vertices);
        vertices.extend(own.filter(|&vertex| self.graph.vertices[vertex].role == VertexRole::Returned(site.call)));
    }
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
