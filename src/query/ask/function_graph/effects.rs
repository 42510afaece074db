//! What a function always, sometimes and never modifies, as its callers see it.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::names::{RegionNames, accesses_below, formal_names, region_names};
use crate::base::id_range;
use crate::memory::{Access, InstanceId, Mode};
use crate::query::engine::walk::{Stage, Walk};
use crate::query::engine::world::World;
use crate::query::{Linked, MemoryEffect};
use crate::sdg::{Direction, EdgeKind, Ports, VertexId};

/// Stands for the inputs that are not told apart.
const ANY_INPUT: &str = "all that it reads";
/// How many vertices the walks that look for hubs may have before them, in all.
const WALK_BUDGET: usize = 2_000_000;

pub(super) fn effects(linked: &Linked, world: &World, instance: InstanceId) -> Vec<MemoryEffect> {
    let (names, formals) = (region_names(linked, world, instance), world.graph.parts[instance].formals);
    let (summary, hubs) = (world.precise.summary(instance, Direction::Backward), hubs_below(world, instance, &names));
    let can_walk = summary.rows() * world.graph.vertices.len() <= WALK_BUDGET;
    let input_names: Vec<_> = id_range(&formals.ins()).map(|input| formal_names(world, input, &names)).collect();
    let inputs = |slot| -> Vec<String> {
        if !hubs.is_empty() && !can_walk {
            return vec![ANY_INPUT.into()];
        }
        let passed = summary.ones(slot).filter(|&slot| slot != Ports::ENTRY);
        let passed: FxHashSet<&String> = passed.flat_map(|slot| &input_names[slot]).collect();
        let mut inputs: BTreeSet<String> = passed.into_iter().cloned().collect();
        if !hubs.is_empty() {
            inputs.extend(hubs_behind(world, formals.output(slot), &names));
        }
        inputs.into_iter().collect()
    };

    let mut effects = Vec::new();
    if !world.graph.edges(formals.output(Ports::RESULT), Direction::Backward).is_empty() {
        effects.push(MemoryEffect { name: "result".into(), modified: "always", depends_on: inputs(Ports::RESULT) });
    }
    let written = world.graph.interfaces[instance].layout.classes_written();
    for (slot, depends_on) in written.clone().zip(written.into_par_iter().map(inputs).collect::<Vec<_>>()) {
        let modified = if world.graph.interfaces[instance].is_always_written[slot] { "always" } else { "sometimes" };
        let written = formal_names(world, formals.output(slot), &names);
        effects.extend(written.into_iter().map(|name| MemoryEffect { name, modified, depends_on: depends_on.clone() }));
    }
    let written = hubs.iter().filter(|&(_, &is_written)| is_written).map(|(name, _)| name.clone());
    effects.extend(written.map(|name| MemoryEffect {
        name,
        modified: "sometimes",
        depends_on: vec![ANY_INPUT.into()],
    }));

    let written: BTreeSet<String> = effects.iter().map(|effect| effect.name.clone()).collect();
    let read = input_names.into_iter().skip(Ports::FIRST_PARAMETER).flatten().chain(hubs.into_keys());
    let mut seen = written;
    let unwritten = read.filter(|name| seen.insert(name.clone()));
    effects.extend(unwritten.map(|name| MemoryEffect { name, modified: "never", depends_on: Vec::new() }));
    effects
}

/// Memory that goes through a hub has no formals. By name, whether it is written.
fn hubs_below(world: &World, instance: InstanceId, names: &RegionNames) -> BTreeMap<String, bool> {
    let (mut hubs, mut seen) = (BTreeMap::<&String, bool>::new(), FxHashSet::default());
    for (point, mode) in accesses_below(world, instance) {
        if let Access::Shared { regions, .. } = world.memory.regions.access(point.instance, point.node)
            && seen.insert((regions, mode))
        {
            let routed =
                world.memory.regions.sets[regions].iter().filter(|&region| world.memory.effects.hubs[region].is_some());
            routed
                .filter_map(|region| names.get(&region))
                .for_each(|name| *hubs.entry(name).or_default() |= mode == Mode::Write);
        }
    }
    hubs.into_iter().map(|(name, is_written)| (name.clone(), is_written)).collect()
}

/// The names of the hubs that a formal-out reads from, here or in callees.
fn hubs_behind(world: &World, output: VertexId, names: &RegionNames) -> BTreeSet<String> {
    let (mut walk, mut regions) = (Walk::new(world, &world.precise, Direction::Backward), BTreeSet::new());
    walk.kinds = walk.kinds.without(EdgeKind::Hub);
    walk.run([output], Stage::Level, |visit| {
        if let Some(point) = world.point(visit.vertex)
            && Mode::of(world.body(point.instance).nodes[point.node].op) == Some(Mode::Read)
        {
            let read = world.memory.regions.of(point.instance, point.node).iter();
            regions.extend(read.filter(|&region| world.memory.effects.hubs[region].is_some()));
        }
    });
    regions.into_iter().filter_map(|region| names.get(&region).cloned()).collect()
}
