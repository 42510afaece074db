//! What code depends on directly, to be followed one step at a time.

use crate::memory::LinkId;
use crate::query::engine::walk::{Stage, Walk};
use crate::query::engine::world::World;
use crate::query::engine::worlds::Code;
use crate::query::present::describe::step_of;
use crate::query::select::criterion::Selection;
use crate::query::select::seeds::seeds_of;
use crate::query::{Linked, Step};
use crate::sdg::{Direction, EdgeKind, Lens, VertexId, VertexRole};

/// Code that something depends on. Its text would not do: a call is one token for many vertices.
///
/// It holds only for the analysis and the basis that gave it.
#[derive(Clone)]
pub(crate) struct Reached {
    pub(crate) code: Code,
    vertices: Vec<VertexId>,
    /// The calls that were entered on the way here. Their functions are left by the same calls.
    entered: Vec<LinkId>,
}

impl Reached {
    /// Where a tree begins.
    pub(crate) fn root(world: &World, lens: &Lens, selections: &[Selection]) -> Self {
        Self { code: world.code, vertices: seeds_of(world, selections, Direction::Backward, lens), entered: Vec::new() }
    }
}

/// Values come before the tests that decide them, and of each the function's own come first.
pub(crate) fn direct_dependences(linked: &Linked, world: &World, lens: &Lens, from: &Reached) -> Vec<(Step, Reached)> {
    let (seeds, entered) = (from.vertices.clone(), &from.entered[..]);
    let home = seeds.first().and_then(|&seed| world.shown_as(seed)).map(|point| point.instance);
    let mut walk = Walk::new(world, lens, Direction::Backward);
    walk.depth = 1;
    let (mut distances, mut calls, mut found) = (Vec::new(), Vec::new(), Vec::new());
    walk.run(seeds, Stage::Up, |visit| {
        distances.push(visit.distance);
        if let (VertexRole::ActualOut(link), 0) = (world.graph.vertices[visit.vertex].role, visit.distance) {
            calls.push(link);
        }
        if let Some((_, kind)) = visit.from.filter(|&(number, _)| distances[number as usize] < visit.distance) {
            found.push((visit.vertex, kind, visit.stage));
        }
    });

    let described = found.into_iter().filter_map(|(vertex, kind, stage)| {
        let entered = match stage {
            Stage::Down => [entered, &calls].concat(),
            _ => calls_left_open(world, entered, vertex, kind)?,
        };
        let step = step_of(linked, world, &[(vertex, None)])?;
        let is_test = matches!(kind, EdgeKind::Control | EdgeKind::ControlOfJump | EdgeKind::Augmented);
        let is_away = world.shown_as(vertex).map(|point| point.instance) != home;
        Some(((is_test, is_away), step, Reached { code: world.code, vertices: vec![vertex], entered }))
    });
    let mut described: Vec<_> = described.collect();
    // A function that is analysed once for each caller has the same text several times.
    described.sort_by_cached_key(|(rank, step, _)| (linked.index.order(step.span), step.reason.clone(), *rank));
    described.dedup_by(|(_, step, reached), (_, kept_step, kept)| {
        let is_same = step == kept_step;
        if is_same {
            kept.vertices.append(&mut reached.vertices);
            kept.entered.retain(|link| reached.entered.contains(link));
        }
        is_same
    });
    described.sort_by_key(|(rank, ..)| *rank);
    described.into_iter().map(|(_, step, reached)| (step, reached)).collect()
}

/// Those of `entered` that a step to `vertex` does not leave, or `None` if it leaves by another call.
fn calls_left_open(world: &World, entered: &[LinkId], vertex: VertexId, kind: EdgeKind) -> Option<Vec<LinkId>> {
    match (kind, world.graph.vertices[vertex].role) {
        (EdgeKind::Hub, _) => Some(Vec::new()),
        (EdgeKind::ParameterIn, VertexRole::ActualIn(link)) => {
            let callee = |link: LinkId| world.memory.calls.links[link].callee;
            let (closed, open): (Vec<_>, Vec<_>) = entered.iter().partition(|&&own| callee(own) == callee(link));
            (closed.is_empty() || closed.contains(&link)).then_some(open)
        }
        _ => Some(entered.to_vec()),
    }
}
