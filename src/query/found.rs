//! The points that an answer holds, and what was passed on the way to them.

use super::world::{Point, World};
use crate::base::{Id, IdVec};
use crate::memory::{InstanceId, RegionId};
use crate::sdg::{Role, Vertex, VertexId};

pub(super) struct Found<'w> {
    pub(super) world: &'w World,
    /// For each instance one for each node, or none if nothing is shown of it.
    distances: IdVec<InstanceId, Vec<u32>>,
    pub(super) is_entered: IdVec<InstanceId, bool>,
    pub(super) hubs: Vec<RegionId>,
}

const NOT_FOUND: u32 = u32::MAX;

impl<'w> Found<'w> {
    pub(super) fn new(world: &'w World) -> Self {
        let count = world.memory.instances.len();
        Self {
            world,
            distances: IdVec::filled(Vec::new(), count),
            is_entered: IdVec::filled(false, count),
            hubs: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, vertex: VertexId, distance: u32) {
        self.pass(vertex).into_iter().for_each(|point| self.show(point, distance));
    }

    /// Notes that the answer rests on a vertex, and returns what that would be shown as.
    #[inline]
    pub(super) fn pass(&mut self, vertex: VertexId) -> Option<Point> {
        let Vertex { instance, role } = self.world.graph.vertices[vertex];
        self.is_entered[instance] = true;
        if let Role::Hub(region) = role {
            self.hubs.push(region);
        }
        self.world.shown_as(vertex)
    }

    #[inline]
    pub(super) fn show(&mut self, point: Point, distance: u32) {
        let distances = &mut self.distances[point.instance];
        if distances.is_empty() {
            *distances = vec![NOT_FOUND; self.world.body(point.instance).nodes.len()];
        }
        distances[point.node.index()] = distances[point.node.index()].min(distance);
    }

    pub(super) fn distance(&self, point: Point) -> Option<u32> {
        self.distances[point.instance].get(point.node.index()).copied().filter(|&distance| distance != NOT_FOUND)
    }

    /// Those of which something is shown.
    pub(super) fn instances(&self) -> impl Iterator<Item = InstanceId> {
        self.distances.enumerated().filter(|(_, distances)| !distances.is_empty()).map(|(instance, _)| instance)
    }

    pub(super) fn points_in(&self, instance: InstanceId) -> impl Iterator<Item = (Point, u32)> {
        let found = self.distances[instance].iter().enumerate().filter(|&(_, &distance)| distance != NOT_FOUND);
        found.map(move |(node, &distance)| (Point { instance, node: Id::new(node) }, distance))
    }
}
