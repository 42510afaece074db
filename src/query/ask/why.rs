//! A shortest real chain of dependences, step by step.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use crate::memory::LinkId;
use crate::query::engine::found::Found;
use crate::query::engine::walk::{Stage, Visit, Walk};
use crate::query::engine::world::World;
use crate::query::present::assumption::assumption_of;
use crate::query::present::describe::{Hop, step_of};
use crate::query::present::marks::Aids;
use crate::query::present::presenter::Presenter;
use crate::query::select::criterion::Selection;
use crate::query::select::seeds::{seeds_of, selected_vertices};
use crate::query::{Answer, Options, Scope};
use crate::sdg::{Direction, EdgeKind, Lens, VertexId, VertexRole};

/// A chain goes into this many of the calls that it passes over, the outermost first.
const MOST_CALLS_OPENED: usize = 12;
/// In steps. In a large program most lines affect each other, so a question that is put the wrong way round has an answer.
const LONG_CHAIN: usize = 6;
const SHORT_CHAIN: u32 = 3;
const TURNED_ROUND: &str = "the criterion affects that place within a few steps: `why` takes what is affected first";

/// `ends` are the criterion and the place. With the `likely` twin of `world`, a step says what it assumes.
pub(crate) fn answer(
    world: &World,
    lens: &Lens,
    likely: Option<&World>,
    presenter: Presenter,
    ends: &[Selection],
    options: &Options,
) -> Answer {
    let stage = if matches!(options.scope, Scope::Whole | Scope::AscendOnly) { Stage::Up } else { Stage::Level };
    let chain_to = |criterion: &[Selection], place: &Selection, depth: u32| {
        let goals: FxHashSet<VertexId> = selected_vertices(world, place).into_iter().collect();
        let mut walk = Walk::new(world, lens, Direction::Backward);
        walk.depth = depth;
        chain(walk, seeds_of(world, criterion, Direction::Backward, lens), stage, |vertex| goals.contains(&vertex))
    };
    let mut chain = chain_to(&ends[..1], &ends[1], options.depth.unwrap_or(u32::MAX));
    let is_far = chain.is_empty() || runs_of(world, &chain).len() > LONG_CHAIN;
    let is_turned_round = is_far && !chain_to(&ends[1..], &ends[0], SHORT_CHAIN).is_empty();
    open_calls(world, &mut chain, lens);
    let runs = runs_of(world, &chain);
    let mut found = Found::new(world);
    for (distance, run) in runs.iter().rev().enumerate() {
        run.iter().for_each(|&(vertex, _)| found.add(vertex, distance as u32));
    }
    let if_empty = "that place cannot affect the criterion; a slice may still show it to be readable";
    let mut answer = presenter.answer(&found, presenter.marks(&found, Aids::Hidden), &ends[..1], if_empty);
    if is_turned_round {
        answer.notes.push(TURNED_ROUND.to_owned());
    }
    let mut rest = &chain[..];
    let steps = runs.iter().filter_map(|run| {
        let assumption = likely.and_then(|likely| assumption_of(world, likely, rest, run.len()));
        rest = &rest[run.len()..];
        let mut step = step_of(presenter.linked(), world, run)?;
        step.reason.extend(assumption.map(|assumption| format!(" (assumed: {})", assumption.words())));
        Some(step)
    });
    Answer { steps: steps.collect(), ..answer }
}

/// Puts the way through the callee in the place of summary edges.
fn open_calls(world: &World, chain: &mut Vec<Hop>, lens: &Lens) {
    let (mut opened, mut at) = (Vec::new(), 0);
    while opened.len() < MOST_CALLS_OPENED {
        let is_closed = |index: &usize| {
            chain[*index].1 == Some(EdgeKind::Summary) && !opened.contains(&(chain[*index].0, chain[index + 1].0))
        };
        let opens_source = |index: &usize| written_link(world, chain[*index].0).is_some();
        let Some(index) = (at..chain.len()).chain(0..at).filter(is_closed).find(opens_source) else { return };
        let (input, output) = (chain[index].0, chain[index + 1].0);
        opened.push((input, output));
        let Some(link) = written_link(world, input) else { return };
        let [first, last] = [input, output].map(|actual| world.graph.formal(&world.memory, link, actual));
        let mut walk = Walk::new(world, lens, Direction::Backward);
        walk.kinds = lens.kinds.within_part();
        let mut inner = self::chain(walk, vec![last], Stage::Down, |vertex| vertex == first);
        let Some(end) = inner.last_mut() else { continue };
        (end.1, chain[index].1) = (Some(EdgeKind::ParameterOut), Some(EdgeKind::ParameterIn));
        at = index + inner.len() + 1;
        chain.splice(index + 1..index + 1, inner);
    }
}

/// The link of an actual-in, unless its callee is a model that calls nothing back.
fn written_link(world: &World, actual: VertexId) -> Option<LinkId> {
    let VertexRole::ActualIn(link) = world.graph.vertices[actual].role else { return None };
    let callee = world.memory.calls.links[link].callee;
    (world.memory.instances[callee].site().is_none() || !world.memory.calls.links_from(callee).is_empty())
        .then_some(link)
}

/// Cuts a chain wherever it leaves an expression for other code.
fn runs_of<'c>(world: &World, chain: &'c [Hop]) -> Vec<&'c [Hop]> {
    let (mut runs, mut start, mut latest) = (Vec::new(), 0, None);
    for (index, &(vertex, _)) in chain.iter().enumerate() {
        let Some(point) = world.shown_as(vertex) else { continue };
        let Some((earlier, shown)) = latest.replace((index, point)) else { continue };
        let is_inside = chain[earlier..index].iter().all(|(_, kind)| kind.is_some_and(EdgeKind::stays_in_expression));
        let is_in_model = shown == point
            && [earlier, index].iter().any(|&at| world.graph.vertices[chain[at].0].instance != point.instance);
        if !is_inside && !is_in_model {
            runs.push(&chain[std::mem::replace(&mut start, index)..index]);
        }
    }
    runs.extend((start < chain.len()).then_some(&chain[start..]));
    runs
}

/// From the nearest goal to a seed, or empty.
fn chain(walk: Walk, seeds: Vec<VertexId>, stage: Stage, is_goal: impl Fn(VertexId) -> bool) -> Vec<Hop> {
    let mut visits: Vec<Hop> = Vec::new();
    let mut parents: Vec<u32> = Vec::new();
    let outcome = walk.try_run(seeds, stage, |Visit { vertex, from, .. }| {
        visits.push((vertex, from.map(|(_, kind)| kind)));
        parents.push(from.map_or(0, |(number, _)| number));
        if is_goal(vertex) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let goal = outcome.is_break().then(|| visits.len() - 1);
    std::iter::successors(goal, |&number| visits[number].1.map(|_| parents[number] as usize))
        .map(|number| visits[number])
        .collect()
}
