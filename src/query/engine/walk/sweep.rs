//! A walk that finds only what is reached and, if steps are counted, how far it is.
//!
//! Over a large graph a walk mostly waits for memory. Within one distance the order is free, so this one takes a *batch*
//! of vertices through one short loop after another, in which the processor can wait for many of them at once.

use super::agenda::Agenda;
use super::{Crossing, Crossings, STAGES, Stage, SummaryRow, Walk};
use crate::base::Id;
use crate::sdg::{Edge, EdgeKind, VertexId};

/// Few enough vertices that what one loop fetches is still at hand for the next.
const BATCH: usize = 256;

pub(super) struct DistanceSweep<'w> {
    pub(super) walk: Walk<'w>,
    pub(super) distance: u32,
    pub(super) visits: usize,
    /// Otherwise its distances mean nothing, and it does all that it can in one part before it goes to the next.
    pub(super) counts_steps: bool,
    /// By stage for this distance, and then by stage for the next.
    agendas: [Agenda; 2 * STAGES.len()],
}

/// The lists of one batch, kept for their room.
#[derive(Default)]
struct Batch<'w> {
    vertices: Vec<VertexId>,
    edges: Vec<&'w [Edge]>,
    /// It begins with those of the edges that lead to a vertex that is not closed.
    open: Vec<Edge>,
    /// Those of the vertices from which an edge goes down into a callee.
    at_calls: Vec<VertexId>,
    summaries: Vec<SummaryRow<'w>>,
}

impl<'w> DistanceSweep<'w> {
    pub(super) fn new(mut walk: Walk<'w>, seeds: &[VertexId], stage: Stage) -> Self {
        let mut agendas = std::array::from_fn(|_| Agenda::new(walk.closed.len()));
        for &seed in seeds {
            walk.open_to_criterion(seed);
            agendas[stage as usize].add(seed.index() / 64, 1 << (seed.index() % 64));
        }
        Self { walk, distance: 0, visits: 0, counts_steps: true, agendas }
    }

    /// Says whether it has paused. Otherwise it has come to its end.
    pub(super) fn run_until(
        &mut self,
        pauses: impl Fn(&Self) -> bool,
        mut visit: impl FnMut(VertexId, Stage, u32),
    ) -> bool {
        let (crossings, mut batch) = (self.walk.crossings(), Batch::default());
        loop {
            // The later stages go first, which spares the earlier ones most of their visits.
            while let Some(stage) = self.latest_stage_due() {
                if pauses(self) {
                    return true;
                }
                self.settle(&mut batch, stage);
                if !self.counts_steps {
                    self.exhaust_parts(&mut batch.vertices, stage, &crossings[stage], &mut visit);
                    continue;
                }
                self.visits += batch.vertices.len();
                batch.vertices.iter().for_each(|&vertex| visit(vertex, stage, self.distance));
                self.follow_edges(&mut batch, &crossings[stage], &mut visit);
                self.cross_calls(&mut batch, stage);
            }
            self.agendas.rotate_left(STAGES.len());
            self.distance += 1;
            if self.distance > self.walk.depth || self.latest_stage_due().is_none() {
                return false;
            }
        }
    }

    fn latest_stage_due(&mut self) -> Option<Stage> {
        STAGES.into_iter().rfind(|&stage| self.agendas[stage as usize].resume())
    }

    /// Fills the batch with vertices that are due, and closes them.
    fn settle(&mut self, batch: &mut Batch, stage: Stage) {
        batch.vertices.clear();
        while batch.vertices.len() < BATCH
            && let Some((word, bits)) = self.agendas[stage as usize].pop()
        {
            let closed = &mut self.walk.closed[word];
            let mut open = bits & !closed[stage];
            STAGES.into_iter().for_each(|earlier| closed[earlier] |= if earlier <= stage { open } else { 0 });
            while open != 0 {
                batch.vertices.push(VertexId::new(64 * word + open.trailing_zeros() as usize));
                open &= open - 1;
            }
        }
    }

    fn follow_edges(
        &mut self,
        batch: &mut Batch<'w>,
        crossings: &Crossings,
        visit: &mut impl FnMut(VertexId, Stage, u32),
    ) {
        let (graph, direction) = (&*self.walk.world.graph, self.walk.direction);
        batch.edges.clear();
        batch.edges.extend(batch.vertices.iter().map(|&vertex| graph.edges(vertex, direction)));
        // Reading the first edge of each fetches them all at once.
        batch.edges.iter().for_each(|edges| _ = std::hint::black_box(edges.first().copied()));
        let count = batch.edges.iter().map(|edges| edges.len()).sum();
        batch.open.resize(batch.open.len().max(count), Edge::new(VertexId::default(), EdgeKind::Operand, false));
        batch.at_calls.resize(batch.vertices.len(), VertexId::default());

        // Each is written to the end of its list, which then grows or not: a branch here could not be predicted.
        let (closed, open, at_calls) = (&self.walk.closed[..], &mut batch.open[..], &mut batch.at_calls[..]);
        let (mut opens, mut calls) = (0, 0);
        for (&at, &edges) in batch.vertices.iter().zip(&batch.edges) {
            let mut is_at_call = false;
            for &edge in edges {
                let (index, crossing) = (edge.vertex().index(), crossings[edge.kind() as usize]);
                let is_open = closed[index / 64][crossing.beyond] >> (index % 64) & 1 == 0;
                open[opens] = edge;
                opens += usize::from(is_open & crossing.is_taken);
                is_at_call |= crossing.descends;
            }
            at_calls[calls] = at;
            calls += usize::from(is_at_call);
        }
        batch.at_calls.truncate(calls);

        for &edge in &batch.open[..opens] {
            let (index, Crossing { beyond, is_dead_end, .. }) =
                (edge.vertex().index(), crossings[edge.kind() as usize]);
            match is_dead_end {
                true => self.visit_dead_end(edge, beyond, visit),
                false => self.agenda(beyond, edge.is_step()).add(index / 64, 1 << (index % 64)),
            }
        }
    }

    /// Depth first from `waiting`, which are closed. What lies in other parts becomes due.
    fn exhaust_parts(
        &mut self,
        waiting: &mut Vec<VertexId>,
        stage: Stage,
        crossings: &Crossings,
        visit: &mut impl FnMut(VertexId, Stage, u32),
    ) {
        let (graph, direction) = (&*self.walk.world.graph, self.walk.direction);
        while let Some(at) = waiting.pop() {
            self.visits += 1;
            visit(at, stage, self.distance);
            let mut is_at_call = false;
            for &edge in graph.edges(at, direction) {
                let (vertex, crossing) = (edge.vertex(), crossings[edge.kind() as usize]);
                is_at_call |= crossing.descends;
                match crossing {
                    Crossing { is_taken, beyond, .. } if !is_taken || self.walk.is_closed(vertex, beyond) => {}
                    Crossing { is_dead_end: true, beyond, .. } => visit(vertex, beyond, self.distance),
                    _ if edge.kind().stays_in_part() => {
                        self.walk.close(vertex, stage);
                        waiting.push(vertex);
                    }
                    Crossing { beyond, .. } => {
                        self.agenda(beyond, false).add(vertex.index() / 64, 1 << (vertex.index() % 64))
                    }
                }
            }
            let Some(SummaryRow { first, words, .. }) = is_at_call.then(|| self.walk.across_call(at)).flatten() else {
                continue;
            };
            for (index, &word) in words.iter().enumerate() {
                let start = first.plus(64 * index);
                let mut open = word & !self.walk.closed_from(start, stage);
                while open != 0 {
                    let vertex = start.plus(open.trailing_zeros() as usize);
                    self.walk.close(vertex, stage);
                    waiting.push(vertex);
                    open &= open - 1;
                }
            }
        }
    }

    #[cold]
    fn visit_dead_end(&self, edge: Edge, stage: Stage, visit: &mut impl FnMut(VertexId, Stage, u32)) {
        let distance = self.distance + u32::from(edge.is_step());
        if distance <= self.walk.depth {
            visit(edge.vertex(), stage, distance);
        }
    }

    fn cross_calls(&mut self, batch: &mut Batch<'w>, stage: Stage) {
        batch.summaries.clear();
        batch.summaries.extend(batch.at_calls.iter().filter_map(|&at| self.walk.across_call(at)));
        for &SummaryRow { first, words, is_step } in &batch.summaries {
            for (word, &bits) in (first.index() / 64..).zip(words) {
                let shifted = u128::from(bits) << (first.index() % 64);
                for (word, bits) in [(word, shifted as u64), (word + 1, (shifted >> 64) as u64)] {
                    let open = bits & !self.walk.closed[word][stage];
                    self.agenda(stage, is_step).add(word, open);
                }
            }
        }
    }

    #[inline(always)]
    fn agenda(&mut self, stage: Stage, is_step: bool) -> &mut Agenda {
        &mut self.agendas[usize::from(is_step) * STAGES.len() + stage as usize]
    }
}
