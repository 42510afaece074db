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

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::{Direction, EdgeKinds, Graph, Ports, VertexId, VertexRole};
use crate::base::{BitMatrix, Cancelled, Id, IdVec, Monitor, Phase, id_range};
use crate::memory::{InstanceId, LinkId, Memory};

/// Which edges and vertices count, and the summaries that follow.
pub(crate) struct Lens {
    pub(crate) kinds: EdgeKinds,
    /// Vertices that no path may use. It may be shorter than the graph.
    pub(crate) barred: FixedBitSet,
    /// Those of them at which a path may still begin.
    pub(crate) open_to_criteria: FixedBitSet,
    /// By [`Direction`]: the ins of each out, and the outs of each in.
    summaries: [IdVec<InstanceId, BitMatrix>; 2],
}

/// The work on one part, which is kept while its callees' summaries grow.
struct Summariser {
    instance: InstanceId,
    /// The vertices that may affect a formal-out, each before its predecessors except in cycles.
    order: Vec<VertexId>,
    /// For each vertex of the part, its index in `order`.
    positions: Vec<u32>,
    /// By position.
    affected: BitMatrix,
    is_changed: FixedBitSet,
}

const UNREACHED: u32 = u32::MAX;

impl Lens {
    pub(crate) fn new(
        graph: &Graph,
        memory: &Memory,
        kinds: EdgeKinds,
        barred: FixedBitSet,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        let empty = |ports: Ports| BitMatrix::new(ports.outs as usize, ports.ins as usize);
        let mut lens = Self {
            kinds,
            barred,
            open_to_criteria: FixedBitSet::new(),
            summaries: [graph.parts.iter().map(|part| empty(part.formals)).collect(), IdVec::default()],
        };
        for (done, level) in graph.levels.iter().enumerate() {
            monitor.report(Phase::Summaries, done, graph.levels.len());
            lens.solve_level(graph, memory, level, monitor)?;
        }
        lens.summaries[1] =
            lens.summaries[0].as_slice().par_iter().map(BitMatrix::transposed).collect::<Vec<_>>().into();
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
        &self.summaries[direction as usize][instance]
    }

    fn solve_level(
        &mut self,
        graph: &Graph,
        memory: &Memory,
        level: &[InstanceId],
        monitor: &dyn Monitor,
    ) -> Result<(), Cancelled> {
        let mut solvers: Vec<Summariser> =
            level.par_iter().map(|&instance| Summariser::new(graph, self, instance)).collect();
        solvers.sort_unstable_by_key(|solver| solver.instance);
        loop {
            monitor.check()?;
            let due = solvers.par_iter_mut().filter(|solver| !solver.is_changed.is_clear());
            let found: Vec<_> = due.map(|solver| (solver.instance, solver.solve(graph, memory, self))).collect();
            if found.is_empty() {
                return Ok(());
            }
            for (instance, summary) in found {
                let older = std::mem::replace(&mut self.summaries[0][instance], summary);
                let grown: Vec<usize> = (0..older.rows())
                    .filter(|&slot| older.row(slot) != self.summaries[0][instance].row(slot))
                    .collect();
                for &link in &memory.calls.callers[instance] {
                    if let Ok(caller) =
                        solvers.binary_search_by_key(&memory.calls.links[link].site.instance, |solver| solver.instance)
                    {
                        grown.iter().for_each(|&slot| solvers[caller].revisit(graph, graph.actuals[link].output(slot)));
                    }
                }
            }
        }
    }
}

impl Summariser {
    fn new(graph: &Graph, lens: &Lens, instance: InstanceId) -> Self {
        let (part, kinds) = (&graph.parts[instance], lens.kinds.within_part());
        let local = |vertex: VertexId| vertex.index() - part.vertices.start.index();
        let (mut positions, mut order) = (vec![UNREACHED; local(part.vertices.end)], Vec::new());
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
            let sources = graph.edges(vertex, Direction::Backward).iter().filter(|edge| kinds.has(edge.kind()));
            let across = sources.map(|edge| edge.vertex()).chain(id_range(&ins_after(graph, vertex)));
            waiting
                .extend(across.filter(|&source| positions[local(source)] == UNREACHED).map(|source| (source, false)));
        }
        order.reverse();
        order.iter().enumerate().for_each(|(position, &vertex)| positions[local(vertex)] = position as u32);
        let (affected, is_changed) =
            (BitMatrix::new(order.len(), part.formals.outs as usize), FixedBitSet::with_capacity(order.len()));
        let mut solver = Self { instance, order, positions, affected, is_changed };
        for (slot, out) in id_range(&part.formals.outs()).enumerate() {
            if let Some(position) = solver.position(graph, out) {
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
                for edge in graph.edges(vertex, Direction::Backward).iter().filter(|edge| kinds.has(edge.kind())) {
                    self.pass(graph, position, edge.vertex());
                }
                if let VertexRole::ActualOut(link) = graph.vertices[vertex].role {
                    self.pass_across(
                        graph,
                        lens.summary(memory.calls.links[link].callee, Direction::Backward),
                        link,
                        position,
                    );
                }
            }
        }
        let formals = graph.parts[self.instance].formals;
        let mut summary = BitMatrix::new(formals.outs as usize, formals.ins as usize);
        for (slot, input) in id_range(&formals.ins()).enumerate() {
            let outs = self.position(graph, input).into_iter().flat_map(|position| self.affected.ones(position));
            outs.for_each(|out| summary.insert(out, slot));
        }
        summary
    }

    fn pass_across(&mut self, graph: &Graph, summary: &BitMatrix, link: LinkId, position: usize) {
        let actuals = graph.actuals[link];
        summary
            .ones(actuals.slot(self.order[position]))
            .for_each(|slot| self.pass(graph, position, actuals.input(slot)));
    }

    #[inline]
    fn pass(&mut self, graph: &Graph, from: usize, source: VertexId) {
        if let Some(to) = self.position(graph, source)
            && self.affected.add_row(from, to)
        {
            self.is_changed.insert(to);
        }
    }

    fn revisit(&mut self, graph: &Graph, vertex: VertexId) {
        self.position(graph, vertex).into_iter().for_each(|position| self.is_changed.insert(position));
    }

    #[inline]
    fn position(&self, graph: &Graph, vertex: VertexId) -> Option<usize> {
        let position = self.positions[vertex.index() - graph.parts[self.instance].vertices.start.index()];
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
