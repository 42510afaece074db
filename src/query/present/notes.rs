//! The assumptions that an answer rests on, one note for each kind, and those of the whole analysis.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::base::some_of;
use crate::ir::{Program, TypeId};
use crate::memory::{Hub, Instance, Method, Origin, RegionId};
use crate::query::Basis;
use crate::query::engine::found::{Found, PASSED};
use crate::query::engine::world::World;
use crate::query::engine::worlds::Code;
use crate::query::select::criterion::Selection;

pub(crate) const NO_MAIN: &str =
    "there is no main(): an outside caller is assumed to call the exported functions in any order";
const NO_BODY: &str = " has no body";

/// The nearer an assumption is to the criterion, the more it bears on the answer.
struct Note {
    distance: u32,
    text: String,
}

pub(crate) fn precision_given_up(program: &Program, live: &World) -> Vec<String> {
    let World { memory, graph, .. } = live;
    let hubs = memory.regions.all.ids().filter(|&region| graph.hubs_of(region).next().is_some());
    let hubs: Vec<(RegionId, u32)> = hubs.map(|region| (region, 0)).collect();
    let mut precision: Vec<String> = hub_notes(program, live, &hubs).map(|note| note.text).collect();
    precision.extend(method_note(memory.method));
    precision.extend(
        memory
            .is_cloning_capped
            .then(|| "some functions are analysed once for calls that pass them different variables".to_owned()),
    );
    precision
}

/// Nearest first.
pub(super) fn notes_on(program: &Program, live: &World, found: &Found, selections: &[Selection]) -> Vec<String> {
    let World { memory, basis, .. } = found.world;
    let mut notes =
        Vec::from_iter(outside_caller(program, live, found, selections).map(|text| Note { distance: 0, text }));
    notes.extend(unknown_code(found));
    notes.extend(hub_notes(program, found.world, &found.hubs));
    let mut entered = memory.instances.enumerated().filter(|&(id, _)| found.is_entered[id]);
    if *basis == Basis::Whole
        && let Some(text) = method_note(memory.method)
        && entered.any(|(id, own)| own.body.nodes.ids().any(|node| !memory.regions.of(id, node).is_empty()))
    {
        notes.push(Note { distance: 1, text });
    }
    notes.sort_by_key(|note| note.distance);
    notes.into_iter().map(|note| note.text).collect()
}

fn outside_caller(program: &Program, live: &World, found: &Found, selections: &[Selection]) -> Option<String> {
    if found.world.code == Code::Live {
        return (program.mains().next().is_none() && found.is_entered[Instance::START]).then(|| NO_MAIN.into());
    }
    let is_dead = |function: &_| !live.has(*function);
    let selected = selections.iter().flat_map(|selection| &selection.nodes).map(|&(function, _)| function);
    let mut dead: Vec<_> = selected.filter(is_dead).collect();
    if dead.is_empty() {
        dead.extend(found.instances().filter_map(|id| found.world.memory.instances[id].function()).filter(is_dead));
    }
    let names: BTreeSet<String> = dead.iter().map(|&id| format!("{}()", program.functions[id].body.name)).collect();
    (!names.is_empty()).then(|| {
        let names = some_of(&names);
        format!("nothing that runs calls {names}: an outside caller is assumed to call all such code in any order")
    })
}

fn hub_notes(program: &Program, world: &World, hubs: &[(RegionId, u32)]) -> impl Iterator<Item = Note> {
    let over_budget = match world.memory.has_sudden_jumps {
        true => "a handler may jump out of any code that uses",
        false => "it would cost too much to follow the order of accesses to",
    };
    let causes = [
        (Hub::Concurrent, "a thread, a handler or another process shares", "it may read or write that at any time"),
        (Hub::OverBudget, over_budget, "there, every write is taken to reach every read"),
    ];
    // A name that nothing declares is most likely a missing header's constant.
    let is_declared = |region: RegionId| {
        let symbol = world.memory.regions.all[region].global.and_then(|global| program.global_symbol(global));
        symbol.is_none_or(|(symbol, ty)| symbol.declarator.is_some() || ty.id != TypeId::UNKNOWN)
    };
    causes.into_iter().filter_map(move |(cause, words, outcome)| {
        let own = hubs.iter().filter(|&&(region, _)| world.memory.effects.hub_cause(region) == Some(cause));
        let own = own.filter(|&&(region, _)| is_declared(region));
        let distance = own.clone().map(|&(_, distance)| distance).min()?;
        let globals = own.map(|&(region, distance)| Some((distance, world.memory.regions.all[region].global?)));
        let names = globals.clone().flatten().map(|(at, global)| (at, program.globals[global].name.as_str()));
        let names = nearest_first(names.filter(|(_, name)| !name.is_empty()));
        let what = match (names.is_empty(), globals.clone().all(|global| global.is_some())) {
            // A likely answer takes all structs of a type for one, so their order would hardly show anyway.
            (true, _) if world.basis == Basis::Likely => return None,
            (true, _) => "some memory behind pointers".to_owned(),
            (false, true) => some_of(names),
            (false, false) => format!("{}, and some memory behind pointers", some_of(names)),
        };
        Some(Note { distance, text: format!("{words} {what}: {outcome}") })
    })
}

/// One note for all functions without a body, and one for all other code that cannot be read.
fn unknown_code(found: &Found) -> impl Iterator<Item = Note> {
    let world = found.world;
    let entered = world.memory.instances.enumerated().filter(|&(id, _)| found.is_entered[id]);
    let calls = entered.filter_map(|(_, instance)| match &instance.origin {
        Origin::Opaque { site, why } => Some((found.distance(world.call_point(*site)).unwrap_or(PASSED), why.as_str())),
        _ => None,
    });
    let (bodiless, unreadable): (Vec<_>, Vec<_>) = calls.partition(|(_, why)| why.ends_with(NO_BODY));
    let assumed = match world.basis {
        Basis::Whole => "assumed to read and write all that it can reach",
        Basis::Likely => "taken to read and write only what it is handed",
    };
    [bodiless, unreadable].into_iter().filter_map(move |calls| {
        let distance = calls.iter().map(|&(distance, _)| distance).min()?;
        let text = match nearest_first(calls.into_iter())[..] {
            [] => return None,
            [only] => format!("{only}: it is {assumed}"),
            [first, ref others @ ..] if first.ends_with(NO_BODY) => {
                let verb = if others.len() == 1 { "has" } else { "have" };
                let others = some_of(others.iter().map(|why| why.trim_end_matches(NO_BODY)));
                format!("{first}, nor {verb} {others}: each is {assumed}")
            }
            ref all => format!("{}: each is {assumed}", some_of(all)),
        };
        Some(Note { distance, text })
    })
}

/// Each name once.
fn nearest_first<'a>(names: impl Iterator<Item = (u32, &'a str)>) -> Vec<&'a str> {
    let mut nearest: FxHashMap<&str, u32> = FxHashMap::default();
    for (distance, name) in names {
        nearest.entry(name).and_modify(|known| *known = distance.min(*known)).or_insert(distance);
    }
    let sorted: BTreeSet<(u32, &str)> = nearest.into_iter().map(|(name, distance)| (distance, name)).collect();
    sorted.into_iter().map(|(_, name)| name).collect()
}

fn method_note(method: Method) -> Option<String> {
    let assumed = match method {
        Method::Untyped => return None,
        Method::Fitting => "a struct or a function is not used as one of another type unless a cast relates the two",
        Method::ByType => "structs of one type count as one, and are not used as others unless a cast relates them",
        Method::Pooled => "structs of one type count as one, and a pointer with many targets has those of all such",
    };
    Some(format!("pointers are too tangled to follow without types: {assumed}"))
}
