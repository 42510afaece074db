//! The points that an answer holds, and what was passed on the way to them.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use crate::base::{Id, IdVec, Rows, id_range};
use crate::memory::{InstanceId, RegionId};
use crate::query::engine::walk::Flood;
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

/// By the instance that the vertices lie in.
pub(crate) struct Proxies(Rows<InstanceId, Proxy>);

/// Vertices that are no nodes of written code, and the call that they are shown as.
struct Proxy {
    vertices: Range<VertexId>,
    shown_as: Point,
}

/// A distance for each vertex.
trait VertexDistances {
    fn each(&self, vertices: &Range<VertexId>) -> impl Iterator<Item = u32>;

    fn least(&self, vertices: &Range<VertexId>) -> u32 {
        self.each(vertices).fold(NOT_FOUND, u32::min)
    }
}

struct AllAt<'a> {
    vertices: &'a FixedBitSet,
    distance: u32,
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

    /// The same as adding each vertex that has one of `distances`. Only what lies in the instances of `scope` is shown.
    pub(crate) fn among(world: &'w World, distances: &[u32], scope: &IdVec<InstanceId, bool>) -> Self {
        Self::of_all(world, distances, |instance| scope[instance]).with_hubs(|hub| distances[hub.index()])
    }

    /// Each at distance 0, and without hubs.
    pub(crate) fn of_set(world: &'w World, vertices: &FixedBitSet) -> Self {
        Self::of_all(world, &AllAt { vertices, distance: 0 }, |_| true)
    }

    /// It rests on all that the flood has reached, and shows what is near.
    pub(crate) fn near(world: &'w World, flood: &Flood) -> Self {
        let all = AllAt { vertices: &flood.reached, distance: flood.horizon };
        let mut found = Self::resting_on(world, &all).with_hubs(|hub| all.at(hub));
        for &(vertex, steps) in &flood.near {
            let distance = world.graph.distance_shown(vertex, steps);
            world.shown_as(vertex).into_iter().for_each(|point| found.show(point, distance));
            if let VertexRole::Hub(region) = world.graph.vertices[vertex].role
                && let Ok(index) = found.hubs.binary_search_by_key(&region, |&(own, _)| own)
            {
                found.hubs[index].1 = distance.min(found.hubs[index].1);
            }
        }
        found
    }

    /// It shows nothing yet.
    fn resting_on(world: &'w World, distances: &(impl VertexDistances + ?Sized)) -> Self {
        let is_entered = world.graph.parts.iter().map(|part| distances.least(&part.vertices) != NOT_FOUND).collect();
        Self { is_entered, ..Self::new(world) }
    }

    fn with_hubs(self, distance: impl Fn(VertexId) -> u32) -> Self {
        let World { graph, memory, .. } = self.world;
        let nearest =
            |region| Some((region, graph.hubs_of(region).map(&distance).min().filter(|&it| it != NOT_FOUND)?));
        Self { hubs: memory.regions.all.ids().filter_map(nearest).collect(), ..self }
    }

    fn of_all(
        world: &'w World,
        distances: &(impl VertexDistances + ?Sized),
        is_in_scope: impl Fn(InstanceId) -> bool,
    ) -> Self {
        let (mut found, graph) = (Self::resting_on(world, distances), &world.graph);
        for (instance, part) in graph.parts.enumerated().filter(|&(instance, _)| is_in_scope(instance)) {
            let nodes = part.vertices.start..part.formals.ins().start;
            if found.is_entered[instance]
                && world.memory.instances[instance].site().is_none()
                && distances.least(&nodes) < PASSED
            {
                let start = found.distances.len();
                found.distances.extend(distances.each(&nodes).map(|own| if own < PASSED { own } else { NOT_FOUND }));
                found.nodes[instance] = start as u32..found.distances.len() as u32;
            }
        }
        for (instance, proxies) in world.proxies().0.enumerated() {
            if !found.is_entered[instance] {
                continue;
            }
            for Proxy { vertices, shown_as } in proxies {
                let distance = distances.least(vertices);
                if distance < PASSED && is_in_scope(shown_as.instance) {
                    found.show(*shown_as, distance);
                }
            }
        }
        found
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

impl VertexDistances for [u32] {
    fn each(&self, vertices: &Range<VertexId>) -> impl Iterator<Item = u32> {
        self[vertices.start.index()..vertices.end.index()].iter().copied()
    }
}

impl AllAt<'_> {
    fn at(&self, vertex: VertexId) -> u32 {
        if self.vertices.contains(vertex.index()) { self.distance } else { NOT_FOUND }
    }
}

impl VertexDistances for AllAt<'_> {
    fn each(&self, vertices: &Range<VertexId>) -> impl Iterator<Item = u32> {
        id_range(vertices).map(|vertex| self.at(vertex))
    }

    fn least(&self, vertices: &Range<VertexId>) -> u32 {
        let has_any = self.vertices.contains_any_in_range(vertices.start.index()..vertices.end.index());
        if has_any { self.distance } else { NOT_FOUND }
    }
}

impl Proxies {
    /// The nodes of a made-up body, the actuals of each call, and the vertices that decide whether calls return.
    pub(super) fn of(world: &World) -> Self {
        let (graph, calls, mut proxies) = (&world.graph, &world.memory.calls, Rows::default());
        for (instance, part) in graph.parts.enumerated() {
            let made_up =
                world.memory.instances[instance].site().map(|_| part.vertices.start..part.formals.ins().start);
            let actuals = calls.links_by_call(instance).filter_map(|links| {
                let last = id_range(&links).next_back()?;
                Some(graph.actuals[links.start].ins().start..graph.actuals[last].outs().end)
            });
            let last_ports = id_range(&calls.links_from(instance)).next_back().map(|link| graph.actuals[link]);
            let rest = last_ports.unwrap_or(part.formals).outs().end..part.vertices.end;
            let returned = id_range(&rest).filter(|&vertex| graph.vertices[vertex].role.is_code());
            let all = made_up.into_iter().chain(actuals).chain(returned.map(|vertex| vertex..vertex.plus(1)));
            proxies
                .push(all.filter_map(|vertices| Some(Proxy { shown_as: world.shown_as(vertices.start)?, vertices })));
        }
        Self(proxies)
    }
}
