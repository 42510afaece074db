//! One function's dependence graph and summary, for people to read (Livadas and Croll, "Program Slicing", section 9).

mod drawing;
mod effects;
mod names;

use std::collections::BTreeSet;

use crate::ir::NodeId;
use crate::memory::InstanceId;
use crate::query::engine::world::World;
use crate::query::select::criterion::Selection;
use crate::query::select::navigation::{functions_named, outline};
use crate::query::select::seeds::selected_points;
use crate::query::{FunctionGraph, Linked, MemoryEffect, QueryError};

/// Selects the copies of the function that `name` means, which is `FUNCTION` or `FILE:FUNCTION`.
pub(crate) fn entries(linked: &Linked, name: &str) -> Result<Selection, QueryError> {
    let nodes = functions_named(linked, name)?.into_iter().map(|function| (function, NodeId::ENTRY)).collect();
    Ok(Selection { nodes, ..Selection::default() })
}

/// `None` if `entries` have no body in `world`.
pub(crate) fn graph(linked: &Linked, world: &World, entries: &Selection) -> Option<FunctionGraph> {
    let instances: Vec<InstanceId> = selected_points(world, entries).map(|point| point.instance).collect();
    let instance = *instances.first()?;
    let function = outline(world.body(instance))?;
    let ((nodes, edges), summary) =
        rayon::join(|| drawing::drawing(linked, world, instance), || summary(linked, world, &instances));
    Some(FunctionGraph { function, nodes, edges, summary })
}

/// What any of a function's `instances` does.
fn summary(linked: &Linked, world: &World, instances: &[InstanceId]) -> Vec<MemoryEffect> {
    let mut summary: Vec<MemoryEffect> = Vec::new();
    for effect in instances.iter().flat_map(|&instance| effects::effects(linked, world, instance)) {
        let Some(known) = summary.iter_mut().find(|known| known.name == effect.name) else {
            summary.push(effect);
            continue;
        };
        known.modified = if known.modified == effect.modified { known.modified } else { "sometimes" };
        known.depends_on =
            known.depends_on.drain(..).chain(effect.depends_on).collect::<BTreeSet<_>>().into_iter().collect();
    }
    summary
}
