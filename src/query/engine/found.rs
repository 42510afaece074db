//! The points that an answer holds, and what was passed on the way to them.

use std::ops::Range;

use crate::base::{Id, IdVec, Rows, id_range};
use crate::memory::{InstanceId, RegionId};
use crate::query::engine::world::{Point, World};
use crate::sdg::{Vertex, VertexId, VertexRole};

pub(crate) struct Found<'w> {
    pub(crate) world: &'w World,
    /// For each instance of which something is shown, where its nodes lie in `distances`.
    nodes: IdVec<InstanceId, Range<u32>>,
    distances: Vec<u32>,
    pub(crate) is_entered: IdVec<InstanceId, bool>,
    /// Each with its distance.
    pub(crate) hubs: Vec<(RegionId, u32)>,
}

/// Vertices that are no nodes of written code, and the call that they are shown as.
pub(super) struct Proxy {
    vertices: Range<VertexId>,
    shown_as: Point,
}

pub(crate) const NOT_FOUND: u32 = u32::MAX;
/// In the place of a distance: the answer rests on the vertex, but does not show it.
pub(crate) const PASSED: u32 = NOT_FOUND - 1;

impl<'w> Found<'w> {
    pub(crate) fn new(world: &'w World) -> Self {
        let count = world.memory.instances.len();
        Self {
            world,
            nodes: IdVec::filled(0..0, count),
            distances: Vec::new(),
            is_entered: IdVec::filled(false, count),
            hubs: Vec::new(),
        }
    }

    /// The same as adding each vertex, for many at once. Only what lies in the instances of `scope` is shown.
    pub(crate) fn among(world: &'w World, distances: IdVec<VertexId, u32>, scope: &IdVec<InstanceId, bool>) -> Self {
        let (mut found, graph) = (Self::new(world), &world.graph);
        let nearest = |region| Some((region, graph.hubs_of(region).map(|hub| distances[hub]).min()?));
        found.hubs.extend(world.memory.regions.all.ids().filter_map(nearest).filter(|&(_, at)| at != NOT_FOUND));

        // A part's first vertices are its nodes, so their distances stay where they are.
        let mut distances: Vec<u32> = distances.into_iter().collect();
        let indices = |vertices: &Range<VertexId>| vertices.start.index()..vertices.end.index();
        let least = |distances: &[u32]| distances.iter().fold(NOT_FOUND, |least, &distance| least.min(distance));
        found.is_entered =
            graph.parts.iter().map(|part| least(&distances[indices(&part.vertices)]) != NOT_FOUND).collect();
        let mut may_be_shown = found.is_entered.clone();
        for (_, proxies) in world.proxies().enumerated().filter(|&(instance, _)| found.is_entered[instance]) {
            for proxy in proxies {
                let call = world.vertex(proxy.shown_as).index();
                distances[call] = distances[call].min(least(&distances[indices(&proxy.vertices)]));
                may_be_shown[proxy.shown_as.instance] = true;
            }
        }
        for (instance, part) in
            graph.parts.enumerated().filter(|&(instance, _)| may_be_shown[instance] && scope[instance])
        {
            let nodes = indices(&(part.vertices.start..part.formals.ins().start));
            let own = &mut distances[nodes.clone()];
            if least(own) < PASSED && world.memory.instances[instance].site().is_none() {
                own.iter_mut().for_each(|distance| *distance = if *distance < PASSED { *distance } else { NOT_FOUND });
                found.nodes[instance] = nodes.start as u32..nodes.end as u32;
            }
        }
        Self { distances, ..found }
    }

    pub(crate) fn add(&mut self, vertex: VertexId, distance: u32) {
        self.pass(vertex).into_iter().for_each(|point| self.show(point, distance));
    }

    /// Notes that the answer rests on a vertex, and returns what that would be shown as.
    #[inline]
    pub(crate) fn pass(&mut self, vertex: VertexId) -> Option<Point> {
        let Vertex { instance, role } = self.world.graph.vertices[vertex];
        self.is_entered[instance] |= vertex < self.world.graph.parts[instance].vertices.end;
        if let VertexRole::Hub(region) = role {
            self.hubs.push((region, 1));
        }
        self.world.shown_as(vertex)
    }

    pub(crate) fn show(&mut self, point: Point, distance: u32) {
        if self.nodes[point.instance].is_empty() {
            let start = self.distances.len();
            self.distances.resize(start + self.world.body(point.instance).nodes.len(), NOT_FOUND);
            self.nodes[point.instance] = start as u32..self.distances.len() as u32;
        }
        let shown = &mut self.distances[self.nodes[point.instance].start as usize + point.node.index()];
        *shown = distance.min(*shown);
    }

    pub(crate) fn distance(&self, point: Point) -> Option<u32> {
        self.distances_in(point.instance).get(point.node.index()).copied().filter(|&distance| distance != NOT_FOUND)
    }

    /// Those of which something is shown.
    pub(crate) fn instances(&self) -> impl Iterator<Item = InstanceId> {
        self.nodes.enumerated().filter(|(_, nodes)| !nodes.is_empty()).map(|(instance, _)| instance)
    }

    /// One for each node, or none if nothing is shown of the instance.
    pub(crate) fn distances_in(&self, instance: InstanceId) -> &[u32] {
        &self.distances[self.nodes[instance].start as usize..self.nodes[instance].end as usize]
    }
}

/// The nodes of a made-up body, the actuals of each link, and the vertices that decide whether calls return.
pub(super) fn proxies(world: &World) -> Rows<InstanceId, Proxy> {
    let (graph, mut proxies) = (&world.graph, Rows::default());
    for (instance, part) in graph.parts.enumerated() {
        let made_up = world.memory.instances[instance].site().map(|_| part.vertices.start..part.formals.ins().start);
        let ports = id_range(&world.memory.calls.links_from(instance)).map(|link| graph.actuals[link]);
        let rest = ports.clone().next_back().unwrap_or(part.formals).outs().end..part.vertices.end;
        let actuals = ports.map(|ports| ports.ins().start..ports.outs().end);
        let returned = id_range(&rest).filter(|&vertex| graph.vertices[vertex].role.is_code());
        let all = made_up.into_iter().chain(actuals).chain(returned.map(|vertex| vertex..vertex.plus(1)));
        proxies.push(all.filter_map(|vertices| Some(Proxy { shown_as: world.shown_as(vertices.start)?, vertices })));
    }
    proxies
}
