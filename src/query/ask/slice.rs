//! Slices, ripples and dices (Livadas and Croll, "Program Slicing", sections 7 to 9).

use std::sync::Arc;

use crate::base::Id;
use crate::query::engine::found::{Found, NOT_FOUND, PASSED};
use crate::query::engine::latest::SliceKey;
use crate::query::engine::walk::{Stage, Walk};
use crate::query::engine::world::World;
use crate::query::papers::call_strings::CallStrings;
use crate::query::papers::reuse;
use crate::query::present::marks::Aids;
use crate::query::present::presenter::Presenter;
use crate::query::select::criterion::Selection;
use crate::query::select::seeds::{instances_in_scope, seeds_of};
use crate::query::{Algorithm, Answer, Basis, Options, Order, QueryError, Scope};
use crate::sdg::{Direction, Lens, VertexId};

pub(super) const NOT_RUN: &str = "the criterion did not run";

pub(crate) fn answer(
    world: &World,
    lens: &Lens,
    presenter: Presenter,
    selections: &[Selection],
    direction: Direction,
    options: &Options,
) -> Result<Answer, QueryError> {
    let found = find_slice(world, selections, direction, lens, options)?;
    let aids = aids_for(direction, options);
    Ok(presenter.answer(&found, presenter.marks(&found, aids), selections, NOT_RUN))
}

pub(super) fn aids_for(direction: Direction, options: &Options) -> Aids {
    // A likely slice of values alone is a list of their sources, and no program to read.
    let is_list = direction == Direction::Forward || options.data_only && options.basis == Basis::Likely;
    if is_list { Aids::Hidden } else { Aids::Shown }
}

/// The slice of the first selection without those of the others.
pub(crate) fn difference(
    world: &World,
    lens: &Lens,
    presenter: Presenter,
    selections: &[Selection],
    options: &Options,
) -> Result<Answer, QueryError> {
    let (bad, good) = selections.split_at(1);
    let (suspects, cleared) = rayon::join(
        || find_slice(world, bad, Direction::Backward, lens, options),
        || find_slice(world, good, Direction::Backward, lens, &Options { depth: None, ..options.clone() }),
    );
    let suspects = suspects?;
    let mut shown = presenter.shown(&suspects, Aids::Shown);
    let if_empty = if shown.is_empty() {
        NOT_RUN
    } else {
        "all that affects the bad value affects a good one too; try --data-only, or --runs with recorded runs"
    };
    shown.remove(&presenter.shown(&cleared?, Aids::Shown));
    Ok(presenter.answer(&suspects, shown.marks(), bad, if_empty))
}

pub(crate) fn find_slice<'w>(
    world: &'w World,
    selections: &[Selection],
    direction: Direction,
    lens: &Lens,
    options: &Options,
) -> Result<Found<'w>, QueryError> {
    let seeds = seeds_of(world, selections, direction, lens);
    let is_in_scope = instances_in_scope(world, selections, options.scope);
    let is_usual = std::ptr::eq(lens, &*world.precise) && options.algorithm.is_none() && options.order != Order::None;
    let (scope, depth) = (options.scope, options.depth);
    let key = is_usual.then(|| SliceKey { seeds: seeds.clone(), direction, scope, depth });
    let known = key.as_ref().and_then(|key| world.latest.distances.find(key));
    // A world's first slice has the other core find the proxies meanwhile.
    let (distances, _) = rayon::join(
        || known.map_or_else(|| distances_from(world, &seeds, direction, lens, options).map(Arc::new), Ok),
        || world.proxies(),
    );
    let distances = distances?;
    key.into_iter().for_each(|key| world.latest.distances.keep(key, distances.clone()));
    Ok(Found::among(world, &distances, &is_in_scope))
}

/// One for each vertex.
fn distances_from(
    world: &World,
    seeds: &[VertexId],
    direction: Direction,
    lens: &Lens,
    options: &Options,
) -> Result<Vec<u32>, QueryError> {
    let depth = options.depth.unwrap_or(u32::MAX);
    let mut distances = vec![NOT_FOUND; world.graph.vertices.len()];
    let shows_passing = world.basis == Basis::Whole || !options.data_only;
    let mut add = |vertex: VertexId, distance: u32, is_shown: bool| {
        let (is_passing, distance) = (world.graph.is_passing(vertex), world.graph.distance_shown(vertex, distance));
        let is_shown = is_shown & (distance <= depth) & (shows_passing | !is_passing);
        let least = &mut distances[vertex.index()];
        *least = (*least).min(if is_shown { distance } else { PASSED });
    };
    let mut walk = Walk::new(world, lens, direction);
    walk.depth = depth;
    match options.algorithm.unwrap_or(Algorithm::Summary) {
        Algorithm::Summary => {
            // Callees are always entered, since a hub may lead from there back into the scope.
            let (start, least) = match options.scope {
                Scope::Whole => (Stage::Up, Stage::Down),
                Scope::AscendOnly => (Stage::Up, Stage::Up),
                Scope::DescendOnly => (Stage::Level, Stage::Down),
                Scope::Local => (Stage::Level, Stage::Level),
            };
            walk.sweep(seeds, start, |vertex, stage, distance| add(vertex, distance, stage >= least));
        }
        Algorithm::Insensitive => {
            walk.is_insensitive = true;
            walk.sweep(seeds, Stage::Up, |vertex, _, distance| add(vertex, distance, true));
        }
        Algorithm::Reuse if direction == Direction::Backward => {
            // It knows no distances, so it borrows those of the widest slicer.
            let reached = reuse::slice(world, lens, seeds)?;
            walk.is_insensitive = true;
            walk.sweep(seeds, Stage::Up, |vertex, _, distance| {
                if reached.contains(vertex.index()) {
                    add(vertex, distance, true);
                }
            });
        }
        algorithm => {
            let refusal = || QueryError("that algorithm does not compute this: the default is `summary`".into());
            let strings = CallStrings::of(algorithm, world, lens, direction).ok_or_else(refusal)?;
            strings.run(seeds, depth, |vertex, distance| add(vertex, distance, true))?;
        }
    }
    Ok(distances)
}
