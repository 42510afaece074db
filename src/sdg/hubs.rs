//! The vertices through which writes reach reads whatever their order.
//!
//! - A *hub* is one vertex from all the writes of a region to all its reads. It stands in for a region that is too dear
//!   to follow through calls.
//! - A *junction* is where the accesses meet that do the same to the same set of regions, so that edges grow with
//!   accesses plus regions and not with their product.
//!
//! ```c
//! void work(void) { stop = 0; use(stop); stop = 2; }
//! ```
//!
//! Where `stop` is followed, only `stop = 0` reaches the read. Where it has a hub, both writes lead to one junction, that
//! to the hub, and the hub by a junction of reads to every read of `stop`. So `stop = 2` comes in too.
//!
//! A region that a thread or a handler shares is still followed, and has two hubs besides: one from the handler's writes
//! to all reads, and one from all writes to the handler's reads.
//!
//! ```c
//! void on_signal(int n) { stop = 1; }   // may run at any time
//! ```
//!
//! With this, `stop = 1` reaches the read in `work` by a hub, `stop = 0` by an ordinary edge, and `stop = 2` not at all.

use rustc_hash::FxHashMap;

use super::assemble::Arrow;
use super::{EdgeKind, Graph, Vertex, VertexId, VertexRole};
use crate::memory::{Access, Instance, Memory, Mode, RegionId, RegionSetId, Timing};

/// The vertices of one region.
#[derive(Clone, Copy, Default)]
pub(super) struct Hubs {
    to_all: Option<VertexId>,
    to_late: Option<VertexId>,
}

#[derive(Clone, Copy)]
enum Way {
    /// To all reads: from all writes of a hub, or else from those of threads and handlers.
    ToAll,
    /// From all writes to the reads of threads and handlers.
    ToLate,
}

/// Accesses that share a junction.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Likeness {
    set: RegionSetId,
    mode: Mode,
    timing: Timing,
}

impl Graph {
    pub(crate) fn hubs_of(&self, region: RegionId) -> impl Iterator<Item = VertexId> {
        self.hubs[region].to_all.into_iter().chain(self.hubs[region].to_late)
    }

    pub(super) fn add_hubs(&mut self, memory: &Memory, edges: &mut Vec<Arrow>) {
        // `None` for accesses that lead to no hub.
        let mut junctions: FxHashMap<Likeness, Option<VertexId>> = FxHashMap::default();
        for (instance, Instance { body, .. }) in memory.instances.enumerated() {
            for (node, entry) in body.nodes.enumerated() {
                if let Some(mode) = Mode::of(entry.op)
                    && let Access::Shared { regions: set, .. } = memory.regions.access(instance, node)
                    && !memory.sole_writers.has(instance, node)
                {
                    let likeness = Likeness { set, mode, timing: memory.effects.timings[instance] };
                    let junction =
                        junctions.entry(likeness).or_insert_with(|| self.add_junction(memory, likeness, edges));
                    edges.extend(junction.map(|junction| toward_hub(mode, self.vertex(instance, node), junction)));
                }
            }
        }
    }

    fn add_junction(&mut self, memory: &Memory, likeness: Likeness, edges: &mut Vec<Arrow>) -> Option<VertexId> {
        let (mut junction, mut add) = (None, |role| self.vertices.push(Vertex { instance: Instance::START, role }));
        for &region in &memory.regions.sets[likeness.set] {
            let Hubs { to_all, to_late } = &mut self.hubs[region];
            for (way, hub) in [(Way::ToAll, to_all), (Way::ToLate, to_late)] {
                if likeness.takes(way, region, memory) {
                    let near = *junction.get_or_insert_with(|| add(VertexRole::Merge));
                    edges.push(toward_hub(
                        likeness.mode,
                        near,
                        *hub.get_or_insert_with(|| add(VertexRole::Hub(region))),
                    ));
                }
            }
        }
        junction
    }
}

impl Likeness {
    fn takes(self, way: Way, region: RegionId, memory: &Memory) -> bool {
        let (is_hub, sharing) = (memory.effects.hubs[region].is_some(), memory.effects.sharing[region]);
        match (way, self.mode) {
            (Way::ToAll, _) if is_hub => true,
            (Way::ToLate, _) if is_hub => false,
            (Way::ToAll, Mode::Read) => sharing.is_written,
            (Way::ToAll, Mode::Write) => sharing.is_written && self.timing == Timing::AnyTime,
            (Way::ToLate, Mode::Read) => sharing.is_read && self.timing != Timing::InOrder,
            (Way::ToLate, Mode::Write) => sharing.is_read,
        }
    }
}

fn toward_hub(mode: Mode, near: VertexId, far: VertexId) -> Arrow {
    if mode == Mode::Write { (near, far, EdgeKind::Hub) } else { (far, near, EdgeKind::Hub) }
}
