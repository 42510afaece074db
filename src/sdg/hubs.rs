//! The vertices through which writes reach reads whatever their order.
//!
//! A region that is a hub has one, from all its writes to all its reads. One that a thread or a handler shares keeps
//! its order, and has two besides: from their writes to all reads, and from all writes to their reads.

use super::assemble::Arrow;
use super::{EdgeKind, Graph, Role, Vertex, VertexId};
use crate::base::IdVec;
use crate::memory::{Access, Instance, Memory, Mode, RegionId, RegionSetId, Timing};

impl Graph {
    pub(crate) fn hubs_of(&self, region: RegionId) -> impl Iterator<Item = VertexId> {
        self.hubs[region].into_iter().flatten()
    }

    /// The like accesses of one set of regions meet in one vertex on their way to its hubs.
    pub(super) fn add_hubs(&mut self, memory: &Memory, edges: &mut Vec<Arrow>) {
        // By mode and timing; the inner `None` is for accesses that lead to no hub.
        let mut junctions: IdVec<RegionSetId, [[Option<Option<VertexId>>; 3]; 2]> =
            IdVec::filled([[None; 3]; 2], memory.regions.sets.len());
        for (instance, Instance { body, .. }) in memory.instances.enumerated() {
            for (node, entry) in body.nodes.enumerated() {
                let (Some(mode), Access::Shared { regions: set, .. }) =
                    (Mode::of(entry.op), memory.regions.access(instance, node))
                else {
                    continue;
                };
                let timing = memory.effects.timings[instance];
                let junction = junctions[set][mode as usize][timing as usize]
                    .get_or_insert_with(|| self.add_junction(memory, set, (mode, timing), edges));
                edges.extend(junction.map(|junction| toward_hub(mode, self.vertex(instance, node), junction)));
            }
        }
    }

    fn add_junction(
        &mut self,
        memory: &Memory,
        set: RegionSetId,
        (mode, timing): (Mode, Timing),
        edges: &mut Vec<Arrow>,
    ) -> Option<VertexId> {
        let (mut junction, mut add) = (None, |role| self.vertices.push(Vertex { instance: Instance::START, role }));
        for &region in &memory.regions.sets[set] {
            let sharing = memory.effects.sharing[region];
            let is_joined = match (memory.effects.hubs[region], mode) {
                (Some(_), _) => [true, false],
                (None, Mode::Read) => [sharing.is_written, sharing.is_read && timing != Timing::InOrder],
                (None, Mode::Write) => [timing == Timing::AnyTime && sharing.is_written, sharing.is_read],
            };
            for (hub, _) in self.hubs[region].iter_mut().zip(is_joined).filter(|&(_, is_joined)| is_joined) {
                let near = *junction.get_or_insert_with(|| add(Role::Merge));
                edges.push(toward_hub(mode, near, *hub.get_or_insert_with(|| add(Role::Hub(region)))));
            }
        }
        junction
    }
}

fn toward_hub(mode: Mode, near: VertexId, far: VertexId) -> Arrow {
    if mode == Mode::Write { (near, far, EdgeKind::Hub) } else { (far, near, EdgeKind::Hub) }
}
