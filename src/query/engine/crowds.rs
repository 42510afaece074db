//! Where a value can no longer be told from its neighbours: a read of bytes, or of a whole struct, that many lines write.
//!
//! ```c
//! *out++ = player->health;    // one of two hundred such lines
//! ...
//! door->speed = *in++;        // a crowded read: by the graph, the speed may be any of them
//! ```
//!
//! A likely slice of values alone ends at such a read, as it does at input. Asked about itself, the read has all its
//! writers.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::world::{Point, World};
use crate::base::{IdVec, Rows};
use crate::ir::{Base, Op, PathStep};
use crate::memory::{Memory, RegionId, RegionSetId};

/// More writers than this are a crowd.
const MOST_WRITERS: usize = 24;

/// Who writes what, in one world.
pub(super) struct Crowds {
    written_by: Rows<RegionId, RegionSetId>,
    is_crowd: IdVec<RegionSetId, OnceLock<bool>>,
}

impl Crowds {
    pub(super) fn of(Memory { regions, effects, .. }: &Memory) -> Self {
        let written = regions.sets.enumerated().filter(|&(set, _)| effects.writes[set] > 0);
        let pairs = written.flat_map(|(set, own)| own.iter().map(move |region| (region, set)));
        Self {
            written_by: Rows::grouped(regions.all.len(), pairs),
            is_crowd: regions.sets.ids().map(|_| OnceLock::new()).collect(),
        }
    }

    pub(super) fn has(&self, world: &World, point @ Point { instance, node }: Point) -> bool {
        let Memory { regions, effects, .. } = &world.memory;
        let count = |set: RegionSetId| {
            let (mut seen, mut total) = (FxHashSet::default(), 0);
            let mut sets = regions.sets[set].iter().flat_map(|region| &self.written_by[region]);
            sets.any(|&other| {
                total += if seen.insert(other) { effects.writes[other] } else { 0 };
                total > MOST_WRITERS
            })
        };
        matches!(world.body(instance).nodes[node].op, Op::Read(_))
            && regions.access(instance, node).set().is_some_and(|set| *self.is_crowd[set].get_or_init(|| count(set)))
            && is_unnamed(world, point)
    }
}

pub(super) fn is_unnamed(world: &World, point: Point) -> bool {
    let (instance, body) = (&world.memory.instances[point.instance], world.body(point.instance));
    let (Op::Read(place) | Op::Write(place)) = body.nodes[point.node].op else { return false };
    let place = &body.places[place];
    instance.site().is_some()
        || matches!(place.base, Base::Pointer(_)) && !place.steps.iter().any(is_member)
        || !place.extent.is_scalar()
}

pub(super) fn is_member(step: &PathStep) -> bool {
    matches!(step, PathStep::Member { .. })
}
