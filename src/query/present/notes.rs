//! Finds the assumptions that an answer rests on, and those of the whole analysis.

use crate::ir::{Program, TypeId};
use crate::memory::{Hub, Instance, Origin, RegionId};
use crate::query::Basis;
use crate::query::engine::found::{Found, PASSED};
use crate::query::engine::world::World;
use crate::query::engine::worlds::Code;
use crate::query::provisos::{NO_BODY, Proviso, Provisos};
use crate::query::select::criterion::Selection;

pub(crate) fn precision_given_up(program: &Program, live: &World) -> Vec<String> {
    let World { memory, graph, .. } = live;
    let hubs = memory.regions.all.ids().filter(|&region| graph.hubs_of(region).next().is_some());
    let hubs: Vec<(RegionId, u32)> = hubs.map(|region| (region, 0)).collect();
    let mut provisos = Provisos::default();
    add_hubs(&mut provisos, program, live, &hubs);
    provisos.add_method(memory.method, 0);
    let capped = "some functions are analysed once for calls that pass them different variables";
    provisos.notes().into_iter().chain(memory.is_cloning_capped.then(|| capped.to_owned())).collect()
}

pub(super) fn provisos_of(program: &Program, live: &World, found: &Found, selections: &[Selection]) -> Provisos {
    let World { memory, basis, .. } = found.world;
    let mut provisos = Provisos::default();
    add_outside_caller(&mut provisos, program, live, found, selections);
    add_unknown_code(&mut provisos, found);
    add_hubs(&mut provisos, program, found.world, &found.hubs);
    let mut entered = memory.instances.enumerated().filter(|&(id, _)| found.is_entered[id]);
    if *basis == Basis::Whole
        && entered.any(|(id, own)| own.body.nodes.ids().any(|node| !memory.regions.of(id, node).is_empty()))
    {
        provisos.add_method(memory.method, 1);
    }
    provisos
}

fn add_outside_caller(
    provisos: &mut Provisos,
    program: &Program,
    live: &World,
    found: &Found,
    selections: &[Selection],
) {
    if found.world.code == Code::Live {
        if program.mains().next().is_none() && found.is_entered[Instance::START] {
            provisos.add(Proviso::NoMain, 0);
        }
        return;
    }
    let is_dead = |function: &_| !live.has(*function);
    let selected = selections.iter().flat_map(|selection| &selection.nodes).map(|&(function, _)| function);
    let mut dead: Vec<_> = selected.filter(is_dead).collect();
    if dead.is_empty() {
        dead.extend(found.instances().filter_map(|id| found.world.memory.instances[id].function()).filter(is_dead));
    }
    for id in dead {
        provisos.add_named(Proviso::DeadCode, &format!("{}()", program.functions[id].body.name), 0);
    }
}

fn add_hubs(provisos: &mut Provisos, program: &Program, world: &World, hubs: &[(RegionId, u32)]) {
    let World { memory, basis, .. } = world;
    let over_budget = if memory.has_sudden_jumps { Proviso::SuddenJumps } else { Proviso::OverBudget };
    let global = |region: RegionId| memory.regions.all[region].global;
    let name = |region| Some(program.globals[global(region)?].name.as_str()).filter(|name| !name.is_empty());
    // A name that nothing declares is most likely a missing header's constant.
    let is_declared = |region: RegionId| {
        let symbol = global(region).and_then(|global| program.global_symbol(global));
        symbol.is_none_or(|(symbol, ty)| symbol.declarator.is_some() || ty.id != TypeId::UNKNOWN)
    };
    for (cause, proviso) in [(Hub::Concurrent, Proviso::SharedMemory), (Hub::OverBudget, over_budget)] {
        let own = hubs.iter().filter(|&&(region, _)| memory.effects.hub_cause(region) == Some(cause));
        let own = own.filter(|&&(region, _)| is_declared(region));
        let has_names = own.clone().any(|&(region, _)| name(region).is_some());
        // A likely answer takes all structs of a type for one, so their order would hardly show anyway.
        if !has_names && *basis == Basis::Likely {
            continue;
        }
        for &(region, distance) in own {
            match name(region) {
                Some(name) => provisos.add_named(proviso, name, distance),
                None if has_names && global(region).is_some() => {}
                None => provisos.add(proviso, distance),
            }
        }
    }
}

fn add_unknown_code(provisos: &mut Provisos, found: &Found) {
    let world = found.world;
    for (_, instance) in world.memory.instances.enumerated().filter(|&(id, _)| found.is_entered[id]) {
        if let Origin::Opaque { site, why } = &instance.origin {
            let proviso = if why.ends_with(NO_BODY) { Proviso::NoBody } else { Proviso::UnreadableCode };
            provisos.add_named(proviso(world.basis), why, found.distance(world.call_point(*site)).unwrap_or(PASSED));
        }
    }
}
