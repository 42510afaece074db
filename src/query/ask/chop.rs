//! Chops: within a function after Krinke ("Evaluating Context-Sensitive Slicing and Chopping", section 4), and between
//! functions after Reps and Rosay ("Precise Interprocedural Chopping").
//!
//! A real path returns from some calls, and then enters others. Where it turns, it is reached from both ends by going
//! up. What lies before and after that is the truncated chop, and the calls that it passes over are then filled in.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::base::{BitMatrix, Id, IdVec, id_range, ones};
use crate::memory::{InstanceId, LinkId};
use crate::query::engine::found::{Found, NOT_FOUND};
use crate::query::engine::walk::{Stage, Walk};
use crate::query::engine::world::World;
use crate::query::papers::call_strings::CallStrings;
use crate::query::present::marks::Aids;
use crate::query::present::presenter::Presenter;
use crate::query::select::criterion::Selection;
use crate::query::select::seeds::{instances_in_scope, seeds_of};
use crate::query::{Algorithm, Answer, Options, QueryError, Scope};
use crate::sdg::Direction::{self, Backward, Forward};
use crate::sdg::{EdgeKind, Lens, VertexId, VertexRole};

/// How many vertices the filling in of calls may look at.
const BUDGET: usize = 1_000_000;
const BUDGET_EDGE_BY_EDGE: usize = 200_000_000;

pub(crate) struct Chop<'w> {
    pub(crate) found: Found<'w>,
    /// It kept within its budget.
    is_exact: bool,
}

/// What a slice or a ripple reaches.
struct Cone {
    all: FixedBitSet,
    /// Without entering a callee.
    upward: FixedBitSet,
    distances: IdVec<VertexId, u32>,
}

/// What lies before the turn, and what lies after it.
struct TruncatedChop {
    before: FixedBitSet,
    after: FixedBitSet,
}

/// Fills in calls by chops within their callees.
struct Filler<'w> {
    world: &'w World,
    lens: &'w Lens,
    /// All of a call's summary edges are filled in at once.
    merges: bool,
    chop: FixedBitSet,
    /// For each instance, the ins of each out whose paths have been asked for.
    asked: FxHashMap<InstanceId, BitMatrix>,
    /// A callee with some of its formal-ins and formal-outs.
    waiting: Vec<(InstanceId, Vec<VertexId>, Vec<VertexId>)>,
    work: usize,
}

/// `ends` are the source and the target.
pub(crate) fn answer(
    world: &World,
    lens: &Lens,
    presenter: Presenter,
    ends: &[Selection],
    options: &Options,
) -> Result<Answer, QueryError> {
    let Chop { found, is_exact } = find_chop(world, ends, lens, options)?;
    let mut answer =
        presenter.answer(&found, presenter.marks(&found, Aids::Hidden), ends, "the source cannot affect the target");
    if !is_exact {
        answer
            .notes
            .push("past a budget, callees hold all that is in both the source's ripple and the target's slice".into());
    }
    Ok(answer)
}

pub(crate) fn find_chop<'w>(
    world: &'w World,
    ends: &[Selection],
    lens: &Lens,
    options: &Options,
) -> Result<Chop<'w>, QueryError> {
    let algorithm = options.algorithm.unwrap_or(Algorithm::Merged);
    let shares_function =
        ends[0].nodes.iter().any(|(first, _)| ends[1].nodes.iter().any(|(second, _)| first == second));
    match algorithm {
        Algorithm::Reuse | Algorithm::Folded(None) => {
            return Err(QueryError("that algorithm computes no chops: the default is `merged`".into()));
        }
        Algorithm::Mixed | Algorithm::CallStrings(_) | Algorithm::Folded(_) if !shares_function => {
            return Err(QueryError(
                "that algorithm chops only within one function: the default, `merged`, chops between two".into(),
            ));
        }
        _ => {}
    }
    let (sources, targets) = (seeds_of(world, &ends[..1], Forward, lens), seeds_of(world, &ends[1..], Backward, lens));
    let (ripple, slice) = rayon::join(
        || cone(world, &sources, Forward, lens, algorithm),
        || cone(world, &targets, Backward, lens, algorithm),
    );
    let (ripple, slice) = (ripple?, slice?);
    let both = &ripple.all & &slice.all;
    let (mut chop, is_exact) = match algorithm {
        Algorithm::Merged | Algorithm::Summary => {
            let halves = truncated_chop(world, &ripple, &slice, lens);
            let chop = &halves.before | &halves.after;
            let mut filler = Filler {
                world,
                lens,
                merges: algorithm == Algorithm::Merged,
                chop,
                asked: FxHashMap::default(),
                waiting: Vec::new(),
                work: 0,
            };
            let is_exact = options.scope == Scope::Local || filler.fill(&halves, &both)?;
            (filler.chop, is_exact)
        }
        Algorithm::Mixed => (Walk::new(world, lens, Forward).within(&slice.all).collect(sources, Stage::Up), true),
        _ => (both, true),
    };
    // A jump is where a ripple stops, so no path leads on from it.
    chop.extend(targets.iter().map(|target| target.index()).filter(|&target| ripple.all.contains(target)));
    let is_local = options.scope == Scope::Local && !matches!(algorithm, Algorithm::Merged | Algorithm::Summary);
    let (mut distances, depth) = (slice.distances, options.depth.unwrap_or(NOT_FOUND));
    let beyond =
        distances.iter_mut().enumerate().filter(|(index, distance)| **distance > depth || !chop.contains(*index));
    beyond.for_each(|(_, distance)| *distance = NOT_FOUND);
    let scope = instances_in_scope(world, ends, if is_local { Scope::Local } else { Scope::Whole });
    Ok(Chop { found: Found::among(world, distances.as_slice(), &scope), is_exact })
}

fn cone(
    world: &World,
    seeds: &[VertexId],
    direction: Direction,
    lens: &Lens,
    algorithm: Algorithm,
) -> Result<Cone, QueryError> {
    let all = FixedBitSet::with_capacity(world.graph.vertices.len());
    let mut cone = Cone { upward: all.clone(), distances: IdVec::filled(NOT_FOUND, all.len()), all };
    let mut add = |vertex: VertexId, distance, stage: Stage| {
        if !cone.all.put(vertex.index()) {
            cone.distances[vertex] = distance;
        }
        cone.upward.extend((stage == Stage::Up).then_some(vertex.index()));
    };
    if let Some(strings) = CallStrings::of(algorithm, world, lens, direction) {
        strings.run(seeds, u32::MAX, |vertex, distance| add(vertex, distance, Stage::Down))?;
    } else {
        let mut walk = Walk::new(world, lens, direction);
        walk.is_insensitive = algorithm == Algorithm::Insensitive;
        walk.run(seeds.iter().copied(), Stage::Up, |visit| {
            add(visit.vertex, visit.distance, if visit.is_dead_end(lens.kinds) { Stage::Down } else { visit.stage })
        });
    }
    Ok(cone)
}

fn truncated_chop(world: &World, ripple: &Cone, slice: &Cone, lens: &Lens) -> TruncatedChop {
    let turns = &ripple.upward & &slice.upward;
    let half = |direction, within: &FixedBitSet| {
        let mut walk = Walk::new(world, lens, direction).within(within);
        walk.kinds = lens.kinds.without(EdgeKind::Hub);
        walk.collect(turns.ones().map(VertexId::new), Stage::Down)
    };
    let (before, after) = rayon::join(|| half(Backward, &ripple.upward), || half(Forward, &slice.upward));
    TruncatedChop { before, after }
}

impl Filler<'_> {
    /// False if it had to settle for `both` in some callees.
    fn fill(&mut self, halves: &TruncatedChop, both: &FixedBitSet) -> Result<bool, QueryError> {
        let (graph, calls) = (&self.world.graph, &self.world.memory.calls);
        for half in [&halves.before, &halves.after] {
            calls.links.ids().for_each(|link| self.ask(link, |vertex| half.contains(vertex.index())));
        }
        while self.work <= if self.merges { BUDGET } else { BUDGET_EDGE_BY_EDGE } {
            let Some((instance, ins, outs)) = self.waiting.pop() else { return Ok(true) };
            let start = graph.parts[instance].vertices.start.index();
            let affecting = self.same_level(instance, outs, Backward, None);
            let own = self.same_level(instance, ins, Forward, Some(&affecting));
            self.chop.extend(own.ones().map(|local| start + local));
            id_range(&calls.links_from(instance))
                .for_each(|link| self.ask(link, |vertex| own.contains(vertex.index() - start)));
        }
        if !self.merges {
            return Err(QueryError(format!(
                "`summary` stopped after {BUDGET_EDGE_BY_EDGE} steps: use the default, `merged`"
            )));
        }
        let is_unfinished = calls.below(self.waiting.iter().map(|&(instance, ..)| instance));
        self.chop.extend(both.ones().filter(|&index| is_unfinished[graph.vertices[VertexId::new(index)].instance]));
        Ok(self.waiting.is_empty())
    }

    /// Asks for the paths behind those of a link's summary edges whose ends are both on the chop.
    fn ask(&mut self, link: LinkId, is_on_chop: impl Fn(VertexId) -> bool) {
        let (graph, callee) = (&self.world.graph, self.world.memory.calls.links[link].callee);
        let (actuals, formals, summary) =
            (graph.actuals[link], graph.parts[callee].formals, self.lens.summary(callee, Backward));
        let outs: Vec<usize> =
            id_range(&actuals.outs()).filter(|&out| is_on_chop(out)).map(|out| actuals.slot(out)).collect();
        if outs.is_empty() {
            return;
        }
        let count = id_range(&actuals.ins()).count();
        let mut ins = BitMatrix::new(1, count);
        (0..count).filter(|&slot| is_on_chop(actuals.input(slot))).for_each(|slot| ins.insert(0, slot));
        let asked = self.asked.entry(callee).or_insert_with(|| BitMatrix::new(summary.rows(), count));
        let mut new_outs = Vec::new();
        for out in outs {
            let words = summary.row(out).iter().zip(ins.row(0)).zip(asked.row(out));
            let new: Vec<usize> = ones(words.map(|((summary, ins), asked)| summary & ins & !asked)).collect();
            new.iter().for_each(|&slot| asked.insert(out, slot));
            if self.merges {
                new_outs.extend((!new.is_empty()).then_some(formals.output(out)));
            } else {
                self.waiting
                    .extend(new.into_iter().map(|slot| (callee, vec![formals.input(slot)], vec![formals.output(out)])));
            }
        }
        if !new_outs.is_empty() {
            self.waiting.push((callee, ins.ones(0).map(|slot| formals.input(slot)).collect(), new_outs));
        }
    }

    /// What `waiting` leads to within its part, numbered from the part's start.
    fn same_level(
        &mut self,
        instance: InstanceId,
        mut waiting: Vec<VertexId>,
        direction: Direction,
        within: Option<&FixedBitSet>,
    ) -> FixedBitSet {
        let (graph, kinds) = (&self.world.graph, self.lens.kinds.within_part());
        let part = &graph.parts[instance].vertices;
        let mut reached = FixedBitSet::with_capacity(part.end.index() - part.start.index());
        self.work += reached.len() / 16;
        while let Some(vertex) = waiting.pop() {
            let local = vertex.index() - part.start.index();
            if self.lens.bars(vertex) || within.is_some_and(|within| !within.contains(local)) || reached.put(local) {
                continue;
            }
            let count = waiting.len();
            waiting.extend(
                graph.edges(vertex, direction).iter().filter(|edge| kinds.has(edge.kind())).map(|edge| edge.vertex()),
            );
            if let (VertexRole::ActualOut(link), Backward) | (VertexRole::ActualIn(link), Forward) =
                (graph.vertices[vertex].role, direction)
            {
                let (ports, summary) =
                    (graph.actuals[link], self.lens.summary(self.world.memory.calls.links[link].callee, direction));
                waiting.extend(
                    summary
                        .ones(ports.slot(vertex))
                        .map(|slot| if direction == Backward { ports.input(slot) } else { ports.output(slot) }),
                );
            }
            self.work += 1 + (waiting.len() - count) / 4;
        }
        reached
    }
}
