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

use super::{Graph, VertexId, VertexRole};
use crate::base::{Id, IdVec, Rows, SparseWord};
use crate::ir::NodeId;
use crate::memory::{Instance, InstanceId, Memory, Mode, RegionId, RegionSetId, Timing};

/// Large sets differ in few regions. So they are cut into their words, and equal words share a junction.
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

/// All hubs and junctions, numbered from 0.
pub(super) struct HubNetwork {
    pub(super) roles: IdVec<VertexId, VertexRole>,
    pub(super) of_region: IdVec<RegionId, Hubs>,
    /// Where the edges into each come from.
    pub(super) sources: Rows<VertexId, HubSource>,
    /// The reads that a junction leads to, sorted.
    pub(super) reads: Rows<InstanceId, (NodeId, VertexId)>,
}

#[derive(Clone, Copy)]
pub(super) enum HubSource {
    Write(InstanceId, NodeId),
    Inner(VertexId),
}

struct HubWiring<'a> {
    memory: &'a Memory,
    roles: IdVec<VertexId, VertexRole>,
    of_region: IdVec<RegionId, Hubs>,
    sources: Vec<(VertexId, HubSource)>,
    of_words: FxHashMap<(SparseWord<RegionId>, Likeness), Option<VertexId>>,
}

impl Graph {
    pub(crate) fn hubs_of(&self, region: RegionId) -> impl Iterator<Item = VertexId> {
        self.hubs[region].to_all.into_iter().chain(self.hubs[region].to_late)
    }
}

impl HubNetwork {
    pub(super) fn of(memory: &Memory) -> Self {
        let (roles, sources, of_words) = Default::default();
        let of_region = IdVec::filled(Hubs::default(), memory.regions.all.len());
        let mut wiring = HubWiring { memory, roles, of_region, sources, of_words };
        // The inner is `None` for accesses that lead to no hub.
        let mut junctions = IdVec::<RegionSetId, _>::filled([None; Likeness::COUNT], memory.regions.sets.len());
        let (mut reads, mut own_reads) = (Rows::default(), Vec::new());
        for (instance, Instance { body, .. }) in memory.instances.enumerated() {
            for ((node, entry), access) in body.nodes.enumerated().zip(memory.regions.accesses_of(instance)) {
                if let Some(set) = access.set()
                    && let Some(mode) = Mode::of(entry.op)
                    && !memory.sole_writers.has(instance, node)
                {
                    let likeness = Likeness { mode, timing: memory.effects.timings[instance] };
                    match (*junctions[set][likeness.number()].get_or_insert_with(|| wiring.of_set(set, likeness)), mode)
                    {
                        (Some(junction), Mode::Read) => own_reads.push((node, junction)),
                        (Some(junction), Mode::Write) => {
                            wiring.sources.push((junction, HubSource::Write(instance, node)))
                        }
                        (None, _) => {}
                    }
                }
            }
            reads.push(own_reads.drain(..));
        }
        let HubWiring { roles, of_region, sources, .. } = wiring;
        Self { sources: Rows::grouped(roles.len(), sources.iter().copied()), roles, of_region, reads }
    }
}

/// Each method returns a junction, unless it would lead to no hub.
impl HubWiring<'_> {
    fn of_set(&mut self, set: RegionSetId, likeness: Likeness) -> Option<VertexId> {
        let regions = &self.memory.regions.sets[set];
        if regions.len() <= LARGEST_UNCUT {
            return self.of_regions(regions.iter(), likeness);
        }
        let mut junction = None;
        for &word in regions.words() {
            let known = self.of_words.get(&(word, likeness)).copied();
            let far = known.unwrap_or_else(|| {
                let far = self.of_regions(word.iter(), likeness);
                self.of_words.insert((word, likeness), far);
                far
            });
            far.into_iter().for_each(|far| self.join(&mut junction, far, likeness));
        }
        junction
    }

    fn of_regions(&mut self, regions: impl Iterator<Item = RegionId>, likeness: Likeness) -> Option<VertexId> {
        let (mut junction, memory) = (None, self.memory);
        for region in regions {
            for way in [Way::ToAll, Way::ToLate].into_iter().filter(|&way| likeness.takes(way, region, memory)) {
                let hub =
                    *self.of_region[region].by(way).get_or_insert_with(|| self.roles.push(VertexRole::Hub(region)));
                self.join(&mut junction, hub, likeness);
            }
        }
        junction
    }

    fn join(&mut self, junction: &mut Option<VertexId>, far: VertexId, likeness: Likeness) {
        let near = *junction.get_or_insert_with(|| self.roles.push(VertexRole::Merge));
        let (from, to) = if likeness.mode == Mode::Write { (near, far) } else { (far, near) };
        self.sources.push((to, HubSource::Inner(from)));
    }
}

impl Hubs {
    pub(super) fn numbered_from(self, first: VertexId) -> Self {
        let [to_all, to_late] = [self.to_all, self.to_late].map(|hub| Some(first.plus(hub?.index())));
        Self { to_all, to_late }
    }

    fn by(&mut self, way: Way) -> &mut Option<VertexId> {
        match way {
            Way::ToAll => &mut self.to_all,
            Way::ToLate => &mut self.to_late,
        }
    }
}

impl Likeness {
    const COUNT: usize = 2 * (Timing::AnyTime as usize + 1);

    fn number(self) -> usize {
        2 * self.timing as usize + self.mode as usize
    }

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
