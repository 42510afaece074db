//! What to call a function's parameters and the memory that it touches.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Base, Function, NodeId, PathStep};
use crate::memory::{Access, InstanceId, Mode, RegionId};
use crate::query::Linked;
use crate::query::engine::world::{Point, World};
use crate::query::present::describe::place_text;
use crate::sdg::{Ports, VertexId, VertexRole};

/// What the memory that a function touches is called in it, or else in its callees.
pub(super) type RegionNames = FxHashMap<RegionId, String>;

pub(super) fn formal_names(world: &World, formal: VertexId, names: &RegionNames) -> Vec<String> {
    let (instance, role) = (world.graph.vertices[formal].instance, world.graph.vertices[formal].role);
    let (body, slot) = (world.body(instance), world.graph.parts[instance].formals.slot(formal));
    let interface = &world.graph.interfaces[instance];
    let name = match (role, slot) {
        (VertexRole::FormalIn, Ports::ENTRY) => "entry".to_owned(),
        (VertexRole::FormalOut, Ports::RESULT) => "result".to_owned(),
        (VertexRole::FormalOut, Ports::RETURNS) => "returns".to_owned(),
        (VertexRole::FormalIn, _) if let Some(&parameter) = body.parameters.get(slot - Ports::FIRST_PARAMETER) => {
            parameter_name(body, parameter).unwrap_or(format!("argument {slot}"))
        }
        (VertexRole::FormalOut, _) if slot >= interface.layout.classes_written().end => "result".to_owned(),
        (VertexRole::FormalIn, _) if let Some(index) = slot.checked_sub(interface.layout.classes_read().end) => {
            let mut members = body.parameter_splits().flat_map(|(_, split)| &split.members);
            members.nth(index).and_then(|&member| parameter_name(body, member)).unwrap_or("argument".into())
        }
        _ => {
            let mode = if role == VertexRole::FormalIn { Mode::Read } else { Mode::Write };
            let touches =
                world.memory.effects.of_instance[instance].iter().zip(&world.graph.interfaces[instance].slots);
            let own = touches.filter(|&(touch, &own)| touch.mode == mode && own as usize == slot);
            let names: BTreeSet<&str> =
                own.map(|(touch, _)| names.get(&touch.region).map_or("memory", String::as_str)).collect();
            return names.into_iter().map(str::to_owned).collect();
        }
    };
    vec![name]
}

pub(super) fn parameter_name(body: &Function, parameter: NodeId) -> Option<String> {
    let write = body.nodes.ids().find(|&node| body.values(node).any(|value| value == parameter));
    let member = body.split_of(parameter).and_then(|split| split.members.first());
    match (member, body.place_of(write.filter(|_| body.source.is_some())?).map(|place| place.base)) {
        (Some(&member), _) => parameter_name(body, member),
        (None, Some(Base::Local(local))) => Some(body.locals[local].name.clone()).filter(|name| !name.is_empty()),
        _ => None,
    }
}

pub(super) fn region_names(linked: &Linked, world: &World, instance: InstanceId) -> RegionNames {
    let regions_of = |point: &Point| world.memory.regions.of(point.instance, point.node);
    let mut accesses: Vec<Point> = accesses_below(world, instance).map(|(point, _)| point).collect();
    // An access that touches little says best what that is.
    accesses.sort_by_cached_key(|point| {
        (regions_of(point).has_several(), point.instance != instance, regions_of(point).len())
    });
    let (mut names, mut named_sets) = (RegionNames::default(), FxHashSet::default());
    for point in &accesses {
        let Access::Shared { regions: set, .. } = world.memory.regions.access(point.instance, point.node) else {
            continue;
        };
        if named_sets.contains(&set) {
            continue;
        }
        let body = world.body(point.instance);
        // A member that a macro names has no text, and would pass for its whole struct.
        let is_member = body
            .place_of(point.node)
            .is_some_and(|place| place.steps.iter().any(|step| matches!(step, PathStep::Member { .. })));
        let text = place_text(linked, body, point.node).filter(|text| !is_member || !text.starts_with('*'));
        named_sets.extend(text.is_some().then_some(set));
        for region in regions_of(point).iter() {
            let global = world.memory.regions.all[region].global.map(|global| &linked.program.globals[global].name);
            let name = match (&text, global.filter(|name| !name.is_empty())) {
                _ if names.contains_key(&region) => continue,
                (Some(text), _) if point.instance == instance => text.clone(),
                (_, Some(global)) => global.clone(),
                (Some(text), None) => format!("{text} in {}()", body.name),
                (None, None) => continue,
            };
            names.insert(region, name);
        }
    }
    for point in &accesses {
        if let Access::Shared { regions: set, .. } = world.memory.regions.access(point.instance, point.node)
            && named_sets.insert(set)
        {
            for region in regions_of(point).iter() {
                names.entry(region).or_insert_with(|| format!("memory in {}()", world.body(point.instance).name));
            }
        }
    }
    names
}

/// The reads and writes of shared memory in an instance and in all that it calls.
pub(super) fn accesses_below(world: &World, instance: InstanceId) -> impl Iterator<Item = (Point, Mode)> {
    let below = world.memory.calls.below([instance]);
    below.ids().filter(move |&user| below[user]).flat_map(move |instance| {
        let nodes = world.body(instance).nodes.enumerated();
        let shared = nodes.filter(move |&(node, _)| !world.memory.regions.of(instance, node).is_empty());
        shared.filter_map(move |(node, entry)| Some((Point { instance, node }, Mode::of(entry.op)?)))
    })
}
