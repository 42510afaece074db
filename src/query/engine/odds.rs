//! Among the direct writers of a read, the odds that each one ran last. They are a guess from the code alone, and
//! decide the order where a member has more writers than a screen has rows. The constants were fitted to the writers
//! seen in runs of four real programs, at other reads than those that the benchmark asks about.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::rewind;
use super::walk::{Stage, Walk};
use super::world::World;
use crate::base::{IdVec, id_range};
use crate::ir::{Op, PathStep, Program};
use crate::memory::{InstanceId, Memory};
use crate::sdg::{Direction, EdgeKinds, Lens, VertexId};

/// A criterion with more reads than this has no one set of writers.
const MOST_READS: usize = 48;
/// The nodes that all rewinds of one question may look at.
const REWOUND_NODES: usize = 200_000;
/// Factors for a writer in a function that never returns, and for one that does not name what it writes.
const NEVER_RETURNS: f32 = 0.25;
const UNNAMED: f32 = 0.25;
/// The factor for one in an allocator, which a rewind meets at every turn, mostly for some other block.
const IN_ALLOCATOR: f32 = 1e-3;
/// The factor for one that names only a part's struct, as `text->length` does where `label->text.length` is read.
const IN_ANY_HOLDER: f32 = 0.25;
/// Exponents for its chance in a [`rewind`], its [`closeness`], and the other writers in its function.
const REWOUND: f32 = 0.8;
const CLOSENESS: f32 = 0.08;
const RIVALS: f32 = 0.2;
/// The chance that is left to a writer which the rewind does not come to.
const UNMET: f32 = 0.001;
/// The cost of reaching a writer that halves its odds.
const HALVING_COST: f32 = 100.0;
/// The chance that a stroll goes on by one more call.
const STROLL: f32 = 0.7;
/// How many calls up, and then down, [`closeness`] looks.
const ROUNDS: usize = 5;

/// For each read, its direct writers with their weights.
#[derive(Default)]
pub(super) struct DirectWriters(Vec<Vec<(VertexId, f32)>>);

impl DirectWriters {
    /// For each writer, how many of the reads it is expected to have written for. `costs` are those of a search from all.
    pub(super) fn odds(self, costs: &IdVec<VertexId, u32>) -> BTreeMap<VertexId, f32> {
        let mut odds = BTreeMap::new();
        for mut writers in self.0 {
            for (writer, weight) in &mut writers {
                *weight *= (-(costs[*writer].min(400) as f32) / HALVING_COST).exp2();
            }
            let total: f32 = writers.iter().map(|&(_, weight)| weight).sum();
            writers.into_iter().for_each(|(writer, own)| *odds.entry(writer).or_default() += own / total);
        }
        odds
    }
}

/// Of the reads among `seeds`.
pub(super) fn direct_writers(program: &Program, world: &World, lens: &Lens, seeds: &[VertexId]) -> DirectWriters {
    let is = |vertex, is_wanted: fn(Op) -> bool| {
        world.point(vertex).is_some_and(|point| is_wanted(world.body(point.instance).nodes[point.node].op))
    };
    let reads: Vec<VertexId> = seeds.iter().copied().filter(|&seed| is(seed, |op| matches!(op, Op::Read(_)))).collect();
    if reads.is_empty() || reads.len() > MOST_READS {
        return DirectWriters::default();
    }
    let owner = |vertex| world.shown_as(vertex).map_or(world.graph.vertices[vertex].instance, |point| point.instance);
    let closeness = closeness(&world.memory, reads.iter().map(|&read| owner(read)));
    let of_read = |&read: &VertexId| {
        let (mut walk, mut writers) = (Walk::new(world, lens, Direction::Backward), Vec::new());
        (walk.kinds, walk.depth) = (EdgeKinds::DATA, 1);
        walk.run([read], Stage::Up, |visit| {
            writers.extend(is(visit.vertex, |op| matches!(op, Op::Write(_))).then_some(visit.vertex))
        });
        writers.sort_unstable();
        writers.dedup();
        let mut rivals: FxHashMap<InstanceId, f32> = FxHashMap::default();
        writers.iter().for_each(|&writer| *rivals.entry(owner(writer)).or_default() += 1.0);
        let points = Vec::from_iter(writers.iter().filter_map(|&writer| world.point(writer)));
        let rewound =
            |read| rewind::chances(&world.memory, world.ways_back(), read, &points, REWOUND_NODES / reads.len());
        let chances = world.point(read).filter(|_| writers.len() > 1).map(rewound).unwrap_or_default();
        let outermost = holders(program, world, read).first().copied();
        let is_in_any_holder = |writer| {
            let own = holders(program, world, writer);
            outermost.is_some_and(|outermost| !own.is_empty() && !own.contains(&outermost))
        };
        let weight = |&writer: &VertexId| {
            let (instance, unless) = (owner(writer), |holds: bool, factor: f32| if holds { 1.0 } else { factor });
            (world.point(writer).and_then(|point| chances.get(&point)).unwrap_or(&0.0) + UNMET).powf(REWOUND)
                * unless(world.memory.endings[instance].returns, NEVER_RETURNS)
                * unless(!world.is_unnamed(writer), UNNAMED)
                * unless(!world.memory.is_allocator[instance], IN_ALLOCATOR)
                * unless(!is_in_any_holder(writer), IN_ANY_HOLDER)
                * (closeness[instance] + 1e-5).powf(CLOSENESS)
                / (1.0 + rivals[&instance]).powf(RIVALS)
        };
        writers.iter().map(|writer| (*writer, weight(writer))).collect()
    };
    DirectWriters(reads.iter().map(of_read).collect())
}

/// The layout keys of the structs that an access names members of, from the outside in.
fn holders(program: &Program, world: &World, access: VertexId) -> Vec<u64> {
    let Some(point) = world.point(access) else { return Vec::new() };
    let instance = &world.memory.instances[point.instance];
    let holder = |step: &PathStep| match *step {
        PathStep::Member { record, .. } => Some(instance.types(program).get(record).layout_key()),
        _ => None,
    };
    instance.body.place_of(point.node).into_iter().flat_map(|place| &place.steps).filter_map(holder).collect()
}

/// For each instance, the chance that a stroll from `homes`, up some calls and then down some, passes it.
fn closeness(memory: &Memory, homes: impl Iterator<Item = InstanceId>) -> IdVec<InstanceId, f32> {
    let (calls, mut total) = (&memory.calls, IdVec::filled(0.0, memory.instances.len()));
    homes.for_each(|home| total[home] = 1.0);
    for is_upward in [true, false] {
        let mut arrived = total.clone();
        for _ in 0..ROUNDS {
            let mut next = IdVec::filled(0.0, memory.instances.len());
            for (instance, &chance) in arrived.enumerated().filter(|&(_, &chance)| chance > 1e-6) {
                if is_upward {
                    let share = STROLL * chance / calls.callers[instance].len() as f32;
                    calls.callers[instance].iter().for_each(|&link| next[calls.links[link].site.instance] += share);
                } else {
                    let links = id_range(&calls.links_from(instance));
                    let share = STROLL * chance / links.clone().count() as f32;
                    links.for_each(|link| next[calls.links[link].callee] += share);
                }
            }
            total.iter_mut().zip(next.iter()).for_each(|(total, chance)| *total += chance);
            arrived = next;
        }
    }
    total
}
