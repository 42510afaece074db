//! Summaries, built callees first and iterated only over recursion (Livadas and Croll, "Program Slicing",
//! section 2.5). Each vertex carries the set of formal-outs that it affects, so one pass serves them all.
//!
//! - A *formal-in* is a value that a function receives: its being called, a parameter, or memory that it reads.
//! - A *formal-out* is one that it hands back: its result, whether it returns, or memory that it writes.
//!
//! ```c
//! int total;
//! int add(int amount, int tag) { total += amount; return tag; }
//! ```
//!
//! | formal-out | being called | `amount` | `tag` | `total` before |
//! | ---------- | ------------ | -------- | ----- | -------------- |
//! | the result | x            |          | x     |                |
//! | `total`    | x            | x        |       | x              |
//!
//! That matrix is the summary of `add`. At any call of it, a walk goes from `total` afterwards straight to the first
//! argument and to `total` before, and never to the second.

use std::sync::OnceLock;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::{Direction, EdgeKinds, Graph, Ports, Precedent, VertexId, VertexRole};
use crate::base::{BitMatrix, Cancelled, Id, IdVec, Monitor, Phase, id_range};
use crate::memory::{InstanceId, Memory};

/// Which edges and vertices count, and the summaries that follow.
pub(crate) struct Lens {
    pub(crate) kinds: EdgeKinds,
    /// Vertices that no path may use. It may be shorter than the graph.
    pub(crate) barred: FixedBitSet,
    /// Those of them at which a path may still begin.
    pub(crate) open_to_criteria: FixedBitSet,
    /// The ins of each out.
    backward: IdVec<InstanceId, BitMatrix>,
    /// The outs of each in. Made when first needed, which a slice never does.
    forward: OnceLock<IdVec<InstanceId, BitMatrix>>,
}

/// The work on one part, which is kept while its callees' summaries grow.
struct Summariser {
    instance: InstanceId,
    /// The part's first vertex.
    start: VertexId,
    /// The vertices that may affect a formal-out, each before its predecessors except in cycles.
    order: Vec<VertexId>,
    /// For each vertex of the part, its index in `order`.
    positions: Vec<u32>,
    /// By position.
    affected: BitMatrix,
    is_changed: FixedBitSet,
}

const UNREACHED: u32 = u32::MAX;
/// How many parts are summarised side by side before their callers hear of it.
const WAVE: usize = 256;

impl Lens {
    /// A `precedent` must have a lens of the same kind.
    pub(crate) fn new(
        graph: &Graph,
        memory: &Memory,
        kinds: EdgeKinds,
        barred: FixedBitSet,
        precedent: Option<Precedent>,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        let empty = |ports: Ports| BitMatrix::new(ports.outs as usize, ports.ins as usize);
        let mut lens = Self {
            kinds,
            barred,
            open_to_criteria: FixedBitSet::new(),
            backward: graph.parts.iter().map(|part| empty(part.formals)).collect(),
            forward: OnceLock::new(),
        };
        let mut places = IdVec::filled(usize::MAX, graph.parts.len());
        let mut is_changed = IdVec::filled(false, graph.parts.len());
        for (done, level) in graph.levels.iter().enumerate() {
            monitor.report(Phase::Summaries, done, graph.levels.len());
            let Some(precedent) = precedent else {
                lens.solve_level(graph, memory, level, &mut places, monitor)?;
                continue;
            };
            let components = level.chunk_by(|&left, &right| memory.calls.ranks[left] == memory.calls.ranks[right]);
            let (kept, due): (Vec<_>, Vec<_>) =
                components.partition(|component| precedent.keeps_summaries((graph, memory), component, &is_changed));
            let (earlier, due) = (&precedent.lens.backward, due.concat());
            kept.concat().into_iter().for_each(|instance| lens.backward[instance].clone_from(&earlier[instance]));
            lens.solve_level(graph, memory, &due, &mut places, monitor)?;
            due.into_iter()
                .for_each(|instance| is_changed[instance] = Some(&lens.backward[instance]) != earlier.get(instance));
        }
        Ok(lens)
    }

    #[inline]
    pub(crate) fn bars(&self, vertex: VertexId) -> bool {
        self.barred.contains(vertex.index())
    }

    pub(crate) fn may_begin_at(&self, vertex: VertexId) -> bool {
        !self.bars(vertex) || self.open_to_criteria.contains(vertex.index())
    }

    /// Going backward, a row of ins for each out; going forward, a row of outs for each in.
    #[inline]
    pub(crate) fn summary(&self, instance: InstanceId, direction: Direction) -> &BitMatrix {
        match direction {
            Direction::Backward => &self.backward[instance],
            Direction::Forward => {
                &self.forward.get_or_init(|| self.backward.iter().map(BitMatrix::transposed).collect())[instance]
            }
        }
    }

    /// `places` has the index of each instance in its level, once that has been begun.
    fn solve_level(
        &mut self,
        graph: &Graph,
        memory: &Memory,
        level: &[InstanceId],
        places: &mut IdVec<InstanceId, usize>,
        monitor: &dyn Monitor,
    ) -> Result<(), Cancelled> {
        // Each is made in its first wave, while its part is at hand, and kept only if it may be due again.
        let mut solvers: Vec<Option<Summariser>> = level.iter().map(|_| None).collect();
        let mut is_due = vec![true; level.len()];
        level.iter().enumerate().for_each(|(place, &instance)| places[instance] = place);
        // Callees come first, so each wave finds most of the summaries that it needs as they will stay.
        while is_due.contains(&true) {
            for first in (0..level.len()).step_by(WAVE) {
                monitor.check()?;
                let wave = level[first..].iter().zip(&mut solvers[first..]).zip(&mut is_due[first..]).take(WAVE);
                let due = Vec::from_iter(wave.filter_map(|(solver, is_due)| std::mem::take(is_due).then_some(solver)));
                let solve = |(&instance, kept): (&InstanceId, &mut Option<Summariser>)| {
                    let mut solver = kept.take().unwrap_or_else(|| Summariser::new(graph, self, instance));
                    let summary = solver.solve(graph, memory, self);
                    *kept = memory.calls.is_recursive(instance).then_some(solver);
                    (instance, summary)
                };
                for (instance, summary) in due.into_par_iter().map(solve).collect::<Vec<_>>() {
                    let grown = self.replace_summary(instance, summary);
                    for &link in memory.calls.callers[instance].iter().take_while(|_| !grown.is_empty()) {
                        let place = places[memory.calls.links[link].site.instance];
                        if let Some(Some(caller)) = solvers.get_mut(place) {
                            let outs = grown.iter().map(|&slot| graph.actuals[link].output(slot));
                            outs.for_each(|out| is_due[place] |= caller.revisit(out));
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Returns the slots of the formal-outs that now depend on more.
    fn replace_summary(&mut self, instance: InstanceId, summary: BitMatrix) -> Vec<usize> {
        let older = std::mem::replace(&mut self.backward[instance], summary);
        (0..older.rows()).filter(|&slot| older.row(slot) != self.backward[instance].row(slot)).collect()
    }
}

impl Summariser {
    fn new(graph: &Graph, lens: &Lens, instance: InstanceId) -> Self {
        let (part, kinds) = (&graph.parts[instance], lens.kinds.within_part());
        let local = |vertex: VertexId| vertex.index() - part.vertices.start.index();
        let count = local(part.vertices.end);
        let (mut positions, mut order) = (vec![UNREACHED; count], Vec::with_capacity(count));
        let mut waiting: Vec<(VertexId, bool)> = id_range(&part.formals.outs()).map(|out| (out, false)).collect();
        while let Some((vertex, is_finished)) = waiting.pop() {
            if is_finished {
                order.push(vertex);
                continue;
            }
            if lens.bars(vertex) || std::mem::replace(&mut positions[local(vertex)], 0) != UNREACHED {
                continue;
            }
            waiting.push((vertex, true));
            let sources = graph.backward[vertex].iter().filter(|edge| kinds.has(edge.kind())).map(|edge| edge.vertex());
            let unreached =
                sources.chain(id_range(&ins_after(graph, vertex))).filter(|&it| positions[local(it)] == UNREACHED);
            unreached.for_each(|source| waiting.push((source, false)));
        }
        order.reverse();
        order.iter().enumerate().for_each(|(position, &vertex)| positions[local(vertex)] = position as u32);
        let (affected, is_changed) =
            (BitMatrix::new(order.len(), part.formals.outs as usize), FixedBitSet::with_capacity(order.len()));
        let start = part.vertices.start;
        let mut solver = Self { instance, start, order, positions, affected, is_changed };
        for (slot, out) in id_range(&part.formals.outs()).enumerate() {
            if let Some(position) = solver.position(out) {
                solver.affected.insert(position, slot);
                solver.is_changed.insert(position);
            }
        }
        solver
    }

    /// Returns the summary as it now stands.
    fn solve(&mut self, graph: &Graph, memory: &Memory, lens: &Lens) -> BitMatrix {
        let kinds = lens.kinds.within_part();
        while let Some(first) = self.is_changed.minimum() {
            for position in first..self.order.len() {
                if !self.is_changed.contains(position) {
                    continue;
                }
                self.is_changed.remove(position);
                let vertex = self.order[position];
                for edge in graph.backward[vertex].iter().filter(|edge| kinds.has(edge.kind())) {
                    self.pass(position, edge.vertex());
                }
                if let VertexRole::ActualOut(link) = graph.vertices[vertex].role {
                    let (actuals, summary) = (graph.actuals[link], &lens.backward[memory.calls.links[link].callee]);
                    summary.ones(actuals.slot(vertex)).for_each(|slot| self.pass(position, actuals.input(slot)));
                }
            }
        }
        let formals = graph.parts[self.instance].formals;
        let mut summary = BitMatrix::new(formals.outs as usize, formals.ins as usize);
        for (slot, input) in id_range(&formals.ins()).enumerate() {
            let outs = self.position(input).into_iter().flat_map(|position| self.affected.ones(position));
            outs.for_each(|out| summary.insert(out, slot));
        }
        summary
    }

    #[inline]
    fn pass(&mut self, from: usize, source: VertexId) {
        if let Some(to) = self.position(source)
            && self.affected.add_row(from, to)
        {
            self.is_changed.insert(to);
        }
    }

    /// Says whether the vertex is known to affect any formal-out.
    fn revisit(&mut self, vertex: VertexId) -> bool {
        let position = self.position(vertex).filter(|&position| self.affected.row(position).iter().any(|&it| it != 0));
        position.inspect(|&position| self.is_changed.insert(position)).is_some()
    }

    #[inline]
    fn position(&self, vertex: VertexId) -> Option<usize> {
        let position = self.positions[vertex.index() - self.start.index()];
        (position != UNREACHED).then_some(position as usize)
    }
}

/// For the order alone, a link's outs lead to its first in, and that to the others.
fn ins_after(graph: &Graph, vertex: VertexId) -> std::ops::Range<VertexId> {
    match graph.vertices[vertex].role {
        VertexRole::ActualOut(link) => graph.actuals[link].input(0)..graph.actuals[link].input(1),
        VertexRole::ActualIn(link) if vertex == graph.actuals[link].input(0) => graph.actuals[link].ins(),
        _ => vertex..vertex,
    }
}
