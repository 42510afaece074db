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
use crate::memory::{Access, RegionSetId};

/// More writers than this are a crowd.
const MOST_WRITERS: usize = 24;

pub(super) fn crowded_reads(world: &World) -> FixedBitSet {
    let regions = &world.memory.regions;
    let accesses = world.memory.instances.enumerated().flat_map(|(instance, own)| {
        own.body.nodes.enumerated().filter_map(move |(node, entry)| match regions.access(instance, node) {
            Access::Shared { regions, .. } => Some((Point { instance, node }, entry.op, regions)),
            _ => None,
        })
    });
    let accesses: Vec<_> = accesses.collect();
    let mut writers = IdVec::<RegionSetId, usize>::filled(0, regions.sets.len());
    accesses.iter().filter(|(_, op, _)| matches!(op, Op::Write(_))).for_each(|&(.., set)| writers[set] += 1);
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
    for &(point, op, set) in &accesses {
        if matches!(op, Op::Read(_))
            && world.is_unnamed(world.vertex(point))
            && *is_crowd[set].get_or_insert_with(|| count(set))
        {
            crowded.grow_and_insert(world.vertex(point).index());
        }
    }
    crowded
}

pub(super) fn unnamed_accesses(world: &World) -> FixedBitSet {
    let instances = world.memory.instances.enumerated();
    let points = instances.flat_map(|(instance, own)| own.body.nodes.ids().map(move |node| Point { instance, node }));
    let mut unnamed = FixedBitSet::with_capacity(world.graph.vertices.len());
    unnamed.extend(points.filter(|&point| is_unnamed(world, point)).map(|point| world.vertex(point).index()));
    unnamed
}

fn is_unnamed(world: &World, point: Point) -> bool {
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
