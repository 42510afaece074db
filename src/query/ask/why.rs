//! A shortest real chain of dependences, step by step.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use crate::ir::NodeId;
use crate::memory::{Hub, LinkId};
use crate::query::engine::found::Found;
use crate::query::engine::walk::{Stage, Visit, Walk};
use crate::query::engine::world::{Point, World};
use crate::query::present::assumption::assumption_of;
use crate::query::present::marks::Aids;
use crate::query::select::criterion::Selection;
use crate::query::{Analysis, Answer, Basis, Options, Order, QueryError, Scope, Step};
use crate::sdg::{Direction, EdgeKind, Lens, VertexId, VertexRole};
use crate::source::Span;

/// A chain goes into this many of the calls that it passes over, the outermost first.
const MOST_CALLS_OPENED: usize = 12;

/// A vertex of a chain, with the edge to the next.
pub(crate) type Hop = (VertexId, Option<EdgeKind>);

impl Analysis {
    pub(crate) fn why(&self, ends: [Selection; 2], options: &Options) -> Result<Answer, QueryError> {
        let world = self.world_for(&ends, options.basis);
        let lens = world.lens(options, Direction::Backward, &self.sources);
        let goals: FxHashSet<VertexId> = world.selected(&ends[1]).into_iter().collect();
        let mut walk = Walk::new(world, &lens, Direction::Backward);
        walk.depth = options.depth.unwrap_or(u32::MAX);
        let stage = if matches!(options.scope, Scope::Whole | Scope::AscendOnly) { Stage::Up } else { Stage::Level };
        let mut chain =
            chain(walk, world.seeds(&ends[..1], Direction::Backward, &lens), stage, |vertex| goals.contains(&vertex));
        world.open_calls(&mut chain, &lens);
        let runs = world.runs(&chain);
        let mut found = Found::new(world);
        for (distance, run) in runs.iter().rev().enumerate() {
            run.iter().for_each(|&(vertex, _)| found.add(vertex, distance as u32));
        }
        let if_empty = "that place cannot affect the criterion; a slice may still show it to be readable";
        let answer = self.answer(&found, self.marks(&found, Aids::Hidden), &ends[..1], if_empty);
        // Telling what is assumed takes the likely graph, which a plain whole answer does not pay for.
        let is_compared = options.basis == Basis::Whole && options.order != Order::None;
        let (likely, mut rest) = (is_compared.then(|| self.world(world.code, Basis::Likely)), &chain[..]);
        let steps = runs.iter().filter_map(|run| {
            let assumption = likely.and_then(|likely| assumption_of(world, likely, rest, run.len()));
            rest = &rest[run.len()..];
            let mut step = self.step(world, run)?;
            step.reason.extend(assumption.map(|assumption| format!(" (assumed: {})", assumption.words())));
            Some(step)
        });
        Ok(Answer { steps: steps.collect(), ..answer })
    }

    /// It covers what the run has on the line where it ends, and of a function's header the name.
    pub(crate) fn step(&self, world: &World, run: &[Hop]) -> Option<Step> {
        let tokens = |&(vertex, _): &Hop| match world.shown_as(vertex) {
            Some(Point { instance, node: NodeId::ENTRY }) => {
                world.body(instance).source.as_ref().map_or(&[][..], |source| std::slice::from_ref(&source.name))
            }
            point => point.map_or(&[][..], |point| world.tokens(point)),
        };
        let last = run.iter().rfind(|hop| !tokens(hop).is_empty())?;
        let first = *tokens(last).iter().find(|token| self.index.rank(token.file).is_some())?;
        let file = self.sources.get(first.file)?;
        let line = file.line_span(file.line_of(first.start))?;
        let on_line = run.iter().flat_map(tokens).filter(|token| line.contains(token.file, token.start));
        let span = on_line.fold(first, |hull, token| Span {
            start: hull.start.min(token.start),
            end: hull.end.max(token.end),
            ..hull
        });
        let mut reason = self.reason(world, last.0);
        let mut hubs = run.iter().filter_map(|&(vertex, _)| match world.graph.vertices[vertex].role {
            VertexRole::Hub(region) => world.memory.effects.hub_cause(region),
            _ => None,
        });
        if hubs.any(|hub| hub != Hub::Constant) {
            reason.push_str(", assumed to reach every read");
        }
        Some(Step { span: Span { end: span.end.min(line.end), ..span }, reason })
    }
}

impl World {
    /// Puts the way through the callee in the place of summary edges.
    fn open_calls(&self, chain: &mut Vec<Hop>, lens: &Lens) {
        let (mut opened, mut at) = (Vec::new(), 0);
        while opened.len() < MOST_CALLS_OPENED {
            let is_closed = |index: &usize| {
                chain[*index].1 == Some(EdgeKind::Summary) && !opened.contains(&(chain[*index].0, chain[index + 1].0))
            };
            let opens_source = |index: &usize| self.written_link(chain[*index].0).is_some();
            let Some(index) = (at..chain.len()).chain(0..at).filter(is_closed).find(opens_source) else { return };
            let (input, output) = (chain[index].0, chain[index + 1].0);
            opened.push((input, output));
            let Some(link) = self.written_link(input) else { return };
            let [first, last] = [input, output].map(|actual| self.graph.formal(&self.memory, link, actual));
            let mut walk = Walk::new(self, lens, Direction::Backward);
            walk.kinds = lens.kinds.within_part();
            let mut inner = self::chain(walk, vec![last], Stage::Down, |vertex| vertex == first);
            let Some(end) = inner.last_mut() else { continue };
            (end.1, chain[index].1) = (Some(EdgeKind::ParameterOut), Some(EdgeKind::ParameterIn));
            at = index + inner.len() + 1;
            chain.splice(index + 1..index + 1, inner);
        }
    }

    /// The link of an actual-in, unless its callee is a model that calls nothing back.
    fn written_link(&self, actual: VertexId) -> Option<LinkId> {
        let VertexRole::ActualIn(link) = self.graph.vertices[actual].role else { return None };
        let callee = self.memory.calls.links[link].callee;
        (self.memory.instances[callee].site().is_none() || !self.memory.calls.links_from(callee).is_empty())
            .then_some(link)
    }

    /// Cuts a chain wherever it leaves an expression for other code.
    fn runs<'c>(&self, chain: &'c [Hop]) -> Vec<&'c [Hop]> {
        let (mut runs, mut start, mut latest) = (Vec::new(), 0, None);
        for (index, &(vertex, _)) in chain.iter().enumerate() {
            let Some(point) = self.shown_as(vertex) else { continue };
            let Some((earlier, shown)) = latest.replace((index, point)) else { continue };
            let is_inside =
                chain[earlier..index].iter().all(|(_, kind)| kind.is_some_and(EdgeKind::stays_in_expression));
            let is_in_model = shown == point
                && [earlier, index].iter().any(|&at| self.graph.vertices[chain[at].0].instance != point.instance);
            if !is_inside && !is_in_model {
                runs.push(&chain[std::mem::replace(&mut start, index)..index]);
            }
        }
        runs.extend((start < chain.len()).then_some(&chain[start..]));
        runs
    }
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
