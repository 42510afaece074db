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

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::world::{Point, World};
use crate::base::{Id, IdVec, Rows};
use crate::ir::{Base, Op, PathStep};
use crate::memory::RegionSetId;

/// More writers than this are a crowd.
const MOST_WRITERS: usize = 24;

pub(super) fn crowded_reads(world: &World) -> FixedBitSet {
    let regions = &world.memory.regions;
    let (mut writers, mut reads) = (IdVec::<RegionSetId, usize>::filled(0, regions.sets.len()), Vec::new());
    for (instance, own) in world.memory.instances.enumerated() {
        for ((node, entry), access) in own.body.nodes.enumerated().zip(regions.accesses_of(instance)) {
            match (entry.op, access.set()) {
                (Op::Write(_), Some(set)) => writers[set] += 1,
                (Op::Read(_), Some(set)) => reads.push((Point { instance, node }, set)),
                _ => {}
            }
        }
    }
    let written = regions.sets.enumerated().filter(|&(set, _)| writers[set] > 0);
    let pairs = written.flat_map(|(set, own)| own.iter().map(move |region| (region, set)));
    let written_by = Rows::grouped(regions.all.len(), pairs);
    let count = |set: RegionSetId| {
        let (mut seen, mut total) = (FxHashSet::default(), 0);
        let mut sets = regions.sets[set].iter().flat_map(|region| &written_by[region]);
        sets.any(|&other| {
            total += if seen.insert(other) { writers[other] } else { 0 };
            total > MOST_WRITERS
        })
    };
    let (mut is_crowd, mut crowded) = (IdVec::filled(None, writers.len()), FixedBitSet::new());
    for (point, set) in reads {
        if *is_crowd[set].get_or_insert_with(|| count(set)) && is_unnamed(world, point) {
            crowded.grow_and_insert(world.vertex(point).index());
        }
    }
    crowded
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
