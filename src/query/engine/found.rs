//! The points that an answer holds, and what was passed on the way to them.

use std::ops::Range;

use crate::base::{Id, IdVec, id_range};
use crate::memory::{InstanceId, RegionId};
use crate::query::engine::world::{Point, World};
use crate::sdg::{Vertex, VertexId, VertexRole};

pub(crate) struct Found<'w> {
    pub(crate) world: &'w World,
    /// For each instance one for each node, or none if nothing is shown of it.
    distances: IdVec<InstanceId, Vec<u32>>,
    pub(crate) is_entered: IdVec<InstanceId, bool>,
    /// Each with its distance.
    pub(crate) hubs: Vec<(RegionId, u32)>,
}

pub(crate) const NOT_FOUND: u32 = u32::MAX;
/// In the place of a distance: the answer rests on the vertex, but does not show it.
pub(crate) const PASSED: u32 = NOT_FOUND - 1;

impl<'w> Found<'w> {
    pub(crate) fn new(world: &'w World) -> Self {
        let count = world.memory.instances.len();
        Self {
            world,
            distances: IdVec::filled(Vec::new(), count),
            is_entered: IdVec::filled(false, count),
            hubs: Vec::new(),
        }
    }

    /// The same as adding each vertex, for many at once. Only what lies in the instances of `scope` is shown.
    pub(crate) fn among(world: &'w World, distances: &IdVec<VertexId, u32>, scope: &IdVec<InstanceId, bool>) -> Self {
        let (mut found, graph) = (Self::new(world), &world.graph);
        let of = |vertices: Range<VertexId>| &distances.as_slice()[vertices.start.index()..vertices.end.index()];
        let least = |vertices| of(vertices).iter().copied().min().unwrap_or(NOT_FOUND);
        for (instance, part) in graph.parts.enumerated().filter(|(_, part)| least(part.vertices.clone()) != NOT_FOUND) {
            found.is_entered[instance] = true;
            let nodes = part.vertices.start..part.formals.ins().start;
            let mut add = |vertex, distance| {
                if let Some(point) = world.shown_as(vertex).filter(|point| distance < PASSED && scope[point.instance]) {
                    found.show(point, distance);
                }
            };
            let mut rest = part.formals.outs().end;
            for ports in id_range(&world.memory.calls.links_from(instance)).map(|link| graph.actuals[link]) {
                rest = ports.outs().end;
                add(ports.ins().start, least(ports.ins().start..rest));
            }
            let returned = id_range(&(rest..part.vertices.end)).filter(|&vertex| graph.vertices[vertex].role.is_code());
            returned.for_each(|vertex| add(vertex, distances[vertex]));
            if world.memory.instances[instance].site().is_some() {
                add(nodes.start, least(nodes));
            } else if scope[instance] && least(nodes.clone()) < PASSED {
                let shown = found.distances_in(instance).iter_mut().zip(of(nodes));
                shown.for_each(|(shown, &distance)| {
                    *shown = if distance < PASSED { distance.min(*shown) } else { *shown }
                });
            }
        }
        let nearest = |region| Some((region, graph.hubs_of(region).map(|hub| distances[hub]).min()?));
        found.hubs.extend(world.memory.regions.all.ids().filter_map(nearest).filter(|&(_, at)| at != NOT_FOUND));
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

    #[inline]
    pub(crate) fn show(&mut self, point: Point, distance: u32) {
        let shown = &mut self.distances_in(point.instance)[point.node.index()];
        *shown = distance.min(*shown);
    }

    pub(crate) fn distance(&self, point: Point) -> Option<u32> {
        self.distances[point.instance].get(point.node.index()).copied().filter(|&distance| distance != NOT_FOUND)
    }

    /// Those of which something is shown.
    pub(crate) fn instances(&self) -> impl Iterator<Item = InstanceId> {
        self.distances.enumerated().filter(|(_, distances)| !distances.is_empty()).map(|(instance, _)| instance)
    }

    pub(crate) fn points_in(&self, instance: InstanceId) -> impl Iterator<Item = (Point, u32)> {
        let found = self.distances[instance].iter().enumerate().filter(|&(_, &distance)| distance != NOT_FOUND);
        found.map(move |(node, &distance)| (Point { instance, node: Id::new(node) }, distance))
    }

    fn distances_in(&mut self, instance: InstanceId) -> &mut [u32] {
        let distances = &mut self.distances[instance];
        distances.resize(self.world.body(instance).nodes.len(), NOT_FOUND);
        distances
    }
}
