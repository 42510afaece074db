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
use crate::base::Id;
use crate::memory::{Access, Instance, Memory, Mode, RegionId, RegionSetId, Timing};

/// Large sets differ in few regions. So they are cut at every so many ids, and equal stretches share a junction.
const STRETCH: usize = 64;
const LARGEST_UNCUT: usize = 256;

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

/// Accesses to the same regions that agree in this share a junction.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Likeness {
    mode: Mode,
    timing: Timing,
}

struct HubWiring<'a> {
    graph: &'a mut Graph,
    memory: &'a Memory,
    edges: Vec<Arrow>,
    of_stretches: FxHashMap<(&'a [RegionId], Likeness), Option<VertexId>>,
}

impl Graph {
    pub(crate) fn hubs_of(&self, region: RegionId) -> impl Iterator<Item = VertexId> {
        self.hubs[region].to_all.into_iter().chain(self.hubs[region].to_late)
    }

    pub(super) fn add_hubs(&mut self, memory: &Memory) -> Vec<Arrow> {
        let mut wiring = HubWiring { graph: self, memory, edges: Vec::new(), of_stretches: FxHashMap::default() };
        // `None` for accesses that lead to no hub.
        let mut junctions: FxHashMap<(RegionSetId, Likeness), Option<VertexId>> = FxHashMap::default();
        for (instance, Instance { body, .. }) in memory.instances.enumerated() {
            for (node, entry) in body.nodes.enumerated() {
                if let Some(mode) = Mode::of(entry.op)
                    && let Access::Shared { regions: set, .. } = memory.regions.access(instance, node)
                    && !memory.sole_writers.has(instance, node)
                {
                    let likeness = Likeness { mode, timing: memory.effects.timings[instance] };
                    let junction = *junctions.entry((set, likeness)).or_insert_with(|| wiring.of_set(set, likeness));
                    let access = wiring.graph.vertex(instance, node);
                    wiring.edges.extend(junction.map(|junction| toward_hub(mode, access, junction)));
                }
            }
        }
        wiring.edges
    }

    fn add_to_start(&mut self, role: VertexRole) -> VertexId {
        self.vertices.push(Vertex { instance: Instance::START, role })
    }
}

/// Each method returns a junction, unless it would lead to no hub.
impl<'a> HubWiring<'a> {
    fn of_set(&mut self, set: RegionSetId, likeness: Likeness) -> Option<VertexId> {
        let regions = &self.memory.regions.sets[set];
        if regions.len() <= LARGEST_UNCUT {
            return self.of_regions(regions, likeness);
        }
        let mut junction = None;
        for stretch in regions.chunk_by(|left, right| left.index() / STRETCH == right.index() / STRETCH) {
            let known = self.of_stretches.get(&(stretch, likeness)).copied();
            let far = known.unwrap_or_else(|| {
                let far = self.of_regions(stretch, likeness);
                self.of_stretches.insert((stretch, likeness), far);
                far
            });
            far.into_iter().for_each(|far| self.join(&mut junction, far, likeness));
        }
        junction
    }

    fn of_regions(&mut self, regions: &[RegionId], likeness: Likeness) -> Option<VertexId> {
        let (mut junction, memory) = (None, self.memory);
        for &region in regions {
            for way in [Way::ToAll, Way::ToLate].into_iter().filter(|&way| likeness.takes(way, region, memory)) {
                let known = *self.graph.hubs[region].by(way);
                let hub = known.unwrap_or_else(|| self.graph.add_to_start(VertexRole::Hub(region)));
                *self.graph.hubs[region].by(way) = Some(hub);
                self.join(&mut junction, hub, likeness);
            }
        }
        junction
    }

    fn join(&mut self, junction: &mut Option<VertexId>, far: VertexId, likeness: Likeness) {
        let near = *junction.get_or_insert_with(|| self.graph.add_to_start(VertexRole::Merge));
        self.edges.push(toward_hub(likeness.mode, near, far));
    }
}

impl Hubs {
    fn by(&mut self, way: Way) -> &mut Option<VertexId> {
        match way {
            Way::ToAll => &mut self.to_all,
            Way::ToLate => &mut self.to_late,
        }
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
