//! A walk that finds only distances.
//!
//! Over a large graph a walk mostly waits for memory. Within one distance the order is free, so this one takes a *batch*
//! of vertices through one short loop after another, in which the processor can wait for many of them at once.

use super::{STAGES, Stage, SummaryRow, Walk};
use crate::base::Id;
use crate::sdg::{Edge, EdgeKind, VertexId};

/// Few enough vertices that what one loop fetches is still at hand for the next.
const BATCH: usize = 256;

struct DistanceSweep<'w, F> {
    walk: Walk<'w>,
    distance: u32,
    /// By stage for this distance, and then by stage for the next.
    agendas: [Agenda; 2 * STAGES.len()],
    visit: F,
}

/// The lists of one batch, kept for their room.
#[derive(Default)]
struct Batch<'w> {
    vertices: Vec<VertexId>,
    edges: Vec<&'w [Edge]>,
    /// Those of the vertices from which an edge goes down into a callee.
    at_calls: Vec<VertexId>,
    summaries: Vec<SummaryRow<'w>>,
}

/// The vertices that are due.
struct Agenda {
    bits: Vec<u64>,
    /// The first `count` are the words of `bits` that are not 0. It has a place to spare.
    words: Vec<u32>,
    count: usize,
}

/// What a kind of edge does at one stage.
#[derive(Clone, Copy)]
struct Crossing {
    beyond: Stage,
    /// 1 if the edge is followed, and else 0.
    bit: u64,
    /// Its far end is visited, but not gone on from.
    is_dead_end: bool,
}

type Crossings = [Crossing; EdgeKind::ALL.len()];

pub(super) fn run(mut walk: Walk, seeds: &[VertexId], stage: Stage, visit: impl FnMut(VertexId, Stage, u32)) {
    let crossings = STAGES.map(|stage| EdgeKind::ALL.map(|kind| Crossing::of(&walk, stage, kind)));
    let mut agendas = std::array::from_fn(|_| Agenda::new(walk.closed.len()));
    for &seed in seeds {
        walk.open_to_criterion(seed);
        agendas[stage as usize].add(seed.index() / 64, 1 << (seed.index() % 64));
    }
    let (mut sweep, mut batch) = (DistanceSweep { walk, distance: 0, agendas, visit }, Batch::default());
    while sweep.distance <= sweep.walk.depth && sweep.latest_stage_due().is_some() {
        sweep.agendas.iter_mut().for_each(Agenda::sort);
        // The later stages go first, which spares the earlier ones most of their visits.
        while let Some(stage) = sweep.latest_stage_due() {
            sweep.settle(&mut batch, stage);
            sweep.follow_edges(&mut batch, stage, &crossings[stage as usize]);
            sweep.cross_calls(&mut batch, stage);
        }
        sweep.agendas.rotate_left(STAGES.len());
        sweep.distance += 1;
    }
}

impl<'w, F: FnMut(VertexId, Stage, u32)> DistanceSweep<'w, F> {
    fn latest_stage_due(&self) -> Option<Stage> {
        STAGES.into_iter().rfind(|&stage| self.agendas[stage as usize].count > 0)
    }

    /// Fills the batch with vertices that are due, and visits them.
    fn settle(&mut self, batch: &mut Batch, stage: Stage) {
        batch.vertices.clear();
        while batch.vertices.len() < BATCH
            && let Some((word, bits)) = self.agendas[stage as usize].pop()
        {
            let closed = &mut self.walk.closed[word];
            let mut open = bits & !closed[stage as usize];
            STAGES.into_iter().for_each(|earlier| closed[earlier as usize] |= if earlier <= stage { open } else { 0 });
            while open != 0 {
                batch.vertices.push(VertexId::new(64 * word + open.trailing_zeros() as usize));
                open &= open - 1;
            }
        }
        batch.vertices.iter().for_each(|&vertex| (self.visit)(vertex, stage, self.distance));
    }

    fn follow_edges(&mut self, batch: &mut Batch<'w>, stage: Stage, crossings: &Crossings) {
        let (graph, direction) = (&*self.walk.world.graph, self.walk.direction);
        batch.edges.clear();
        batch.edges.extend(batch.vertices.iter().map(|&vertex| graph.edges(vertex, direction)));
        // Reading the first edge of each fetches them all at once.
        batch.edges.iter().for_each(|edges| _ = std::hint::black_box(edges.first().copied()));
        batch.at_calls.clear();
        batch.at_calls.resize(batch.vertices.len(), VertexId::default());
        let (descending, mut calls) = (direction.descending(), 0);
        for (&at, &edges) in batch.vertices.iter().zip(&batch.edges) {
            let mut is_at_call = false;
            for &edge in edges {
                let (vertex, kind) = (edge.vertex(), edge.kind());
                let Crossing { beyond, bit, is_dead_end } = crossings[kind as usize];
                is_at_call |= kind == descending;
                self.put_due(vertex.index() / 64, bit << (vertex.index() % 64), beyond, edge.is_step().into());
                if is_dead_end {
                    self.visit_dead_end(edge, stage);
                }
            }
            batch.at_calls[calls] = at;
            calls += usize::from(is_at_call);
        }
        batch.at_calls.truncate(calls);
    }

    #[cold]
    fn visit_dead_end(&mut self, edge: Edge, stage: Stage) {
        let distance = self.distance + u32::from(edge.is_step());
        if distance <= self.walk.depth && !self.walk.is_closed(edge.vertex(), stage) {
            (self.visit)(edge.vertex(), stage, distance);
        }
    }

    fn cross_calls(&mut self, batch: &mut Batch<'w>, stage: Stage) {
        batch.summaries.clear();
        batch.summaries.extend(batch.at_calls.iter().filter_map(|&at| self.walk.across_call(at)));
        for &SummaryRow { first, words, is_step } in &batch.summaries {
            for (word, &bits) in (first.index() / 64..).zip(words) {
                let shifted = u128::from(bits) << (first.index() % 64);
                self.put_due(word, shifted as u64, stage, is_step.into());
                self.put_due(word + 1, (shifted >> 64) as u64, stage, is_step.into());
            }
        }
    }

    /// `steps` is 0 or 1.
    #[inline(always)]
    fn put_due(&mut self, word: usize, bits: u64, stage: Stage, steps: usize) {
        let open = bits & !self.walk.closed[word][stage as usize];
        self.agendas[steps * STAGES.len() + stage as usize].add(word, open);
    }
}

impl Agenda {
    fn new(words: usize) -> Self {
        Self { bits: vec![0; words], words: vec![0; words + 1], count: 0 }
    }

    #[inline(always)]
    fn add(&mut self, word: usize, bits: u64) {
        let before = self.bits[word];
        self.bits[word] = before | bits;
        self.words[self.count] = word as u32;
        self.count += usize::from((before == 0) & (bits != 0));
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(usize, u64)> {
        self.count = self.count.checked_sub(1)?;
        let word = self.words[self.count] as usize;
        Some((word, std::mem::take(&mut self.bits[word])))
    }

    fn sort(&mut self) {
        self.words[..self.count].sort_unstable();
    }
}

impl Crossing {
    fn of(walk: &Walk, stage: Stage, kind: EdgeKind) -> Self {
        let beyond = walk.stage_beyond(stage, kind);
        let is_dead_end = beyond.is_some() && !walk.kinds.has(kind);
        Self { beyond: beyond.unwrap_or(stage), bit: (beyond.is_some() && !is_dead_end).into(), is_dead_end }
    }
}
