//! The one traversal behind slices, ripples, chops and chains: Horwitz, Reps and Binkley's two phases, run as one
//! breadth-first search so that each vertex gets its distance.
//!
//! - A walk goes *up* when it leaves a function for its callers, and *down* when it enters a callee.
//! - It starts in the first phase, in which it may go up. Going down puts it in the second, in which it may not, since it
//!   would come out at any caller. In both it crosses calls by their *summaries*.
//! - A hub has no caller to be true to, so beyond one the walk is in the first phase again.
//!
//! ```c
//! int twice(int n) { return 2 * n; }
//! int run(int x, int y) {
//!     int a = twice(x);
//!     int b = twice(y);
//!     return b;           // the slice of b
//! }
//! ```
//!
//! From `b` the walk goes down to `2 * n` and stops at the parameter, so `a` and `x` stay out. The summary of `twice`
//! takes it from the call's result to `y`, still in the first phase, and from there it goes up to what callers pass.
//!
//! [`Walk::run`] also tells by which edge it came. [`Walk::sweep`] does not, and is quicker over much of a graph.
//! A [`Flood`] tells only the distances that are short, and is the quickest.

mod agenda;
mod flood;
mod sweep;
#[cfg(test)]
mod tests;

use std::ops::{ControlFlow, Index, IndexMut};

use fixedbitset::FixedBitSet;

pub(crate) use self::flood::{Flood, Trunk, Trunks};
use self::sweep::DistanceSweep;
use crate::base::Id;
use crate::query::engine::world::World;
use crate::sdg::{Direction, EdgeKind, EdgeKinds, Lens, VertexId};

/// What a walk may still do. Each allows all that the earlier ones do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    /// It has entered a callee, which it leaves only by a summary.
    Down,
    /// It is in the function where it began, and must not go to its callers.
    Level,
    Up,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Visit {
    pub(crate) vertex: VertexId,
    pub(crate) stage: Stage,
    pub(crate) distance: u32,
    pub(crate) from: CameFrom,
}

/// How many visits came before the one that led to a vertex, and by which edge it did. `None` for a seed.
type CameFrom = Option<(u32, EdgeKind)>;

pub(crate) struct Walk<'w> {
    world: &'w World,
    lens: &'w Lens,
    direction: Direction,
    pub(crate) kinds: EdgeKinds,
    pub(crate) depth: u32,
    /// Calls and returns need not match.
    pub(crate) is_insensitive: bool,
    /// For each 64 vertices and each stage, those that need no visit at it.
    closed: Vec<ByStage<u64>>,
}

#[derive(Clone, Default)]
struct ByStage<T>([T; STAGES.len()]);

/// What an edge of one kind does to a walk at one stage.
#[derive(Clone, Copy)]
struct Crossing {
    is_taken: bool,
    beyond: Stage,
    /// It goes down into a callee, so a summary leads on from where it starts.
    descends: bool,
    /// Its far end is visited, but not gone on from.
    is_dead_end: bool,
}

/// By kind of edge.
type Crossings = [Crossing; EdgeKind::ALL.len()];

/// The actuals that one actual leads to across its call.
struct SummaryRow<'w> {
    /// The one that the first bit stands for.
    first: VertexId,
    words: &'w [u64],
    is_step: bool,
}

/// The visits that are still to be expanded.
struct Frontier<F> {
    crossings: ByStage<Crossings>,
    distance: u32,
    /// Each with its number.
    now: Vec<(VertexId, Stage, u32)>,
    next: ByStage<Vec<(VertexId, CameFrom)>>,
    /// The vertices that have been put in `next`.
    queued: ByStage<FixedBitSet>,
    count: u32,
    visit: F,
}

pub(super) const STAGES: [Stage; 3] = [Stage::Down, Stage::Level, Stage::Up];

impl Stage {
    /// The stage at the far end of an edge, if a walk over `kinds` may take it.
    pub(crate) fn beyond(self, kind: EdgeKind, kinds: EdgeKinds, direction: Direction) -> Option<Self> {
        let shows_jumps = direction == Direction::Forward && kinds.has(EdgeKind::Control);
        match kind {
            _ if !(kinds.has(kind) || kind == EdgeKind::ControlOfJump && shows_jumps) => None,
            _ if kind.stays_in_part() => Some(self),
            EdgeKind::Hub => Some(Self::Up),
            _ if kind == direction.descending() => Some(Self::Down),
            _ => (self == Self::Up).then_some(self),
        }
    }
}

impl Visit {
    /// A ripple holds a jump that its condition controls, but does not go on from it.
    #[inline]
    pub(crate) fn is_dead_end(self, kinds: EdgeKinds) -> bool {
        self.from.is_some_and(|(_, kind)| !kinds.has(kind))
    }
}

impl<'w> Walk<'w> {
    pub(crate) fn new(world: &'w World, lens: &'w Lens, direction: Direction) -> Self {
        // One more word lets a summary's row be compared at any offset.
        let mut closed = vec![ByStage([0; 3]); world.graph.vertices.len().div_ceil(64) + 1];
        lens.barred
            .ones()
            .for_each(|index| closed[index / 64].0.iter_mut().for_each(|word| *word |= 1 << (index % 64)));
        Self { world, lens, direction, kinds: lens.kinds, depth: u32::MAX, is_insensitive: false, closed }
    }

    /// Keeps the walk among these vertices.
    pub(crate) fn within(mut self, vertices: &FixedBitSet) -> Self {
        for (words, blocks) in self.closed.iter_mut().zip(vertices.as_slice().chunks(64 / usize::BITS as usize)) {
            let inside =
                blocks.iter().zip(0..).fold(0, |word, (&block, index)| word | (block as u64) << (index * usize::BITS));
            words.0.iter_mut().for_each(|word| *word |= !inside);
        }
        self
    }

    /// The vertices that it reaches and goes on from.
    pub(crate) fn collect(self, seeds: impl IntoIterator<Item = VertexId>, stage: Stage) -> FixedBitSet {
        let (mut reached, kinds) = (FixedBitSet::with_capacity(self.world.graph.vertices.len()), self.kinds);
        self.run(seeds, stage, |visit| reached.extend((!visit.is_dead_end(kinds)).then_some(visit.vertex.index())));
        reached
    }

    /// Visits each vertex at its least distance for each stage, unless a later stage has it as near. The order is free.
    pub(crate) fn sweep(self, seeds: &[VertexId], stage: Stage, visit: impl FnMut(VertexId, Stage, u32)) {
        DistanceSweep::new(self, seeds, stage).run_until(|_| false, visit);
    }

    /// Visits come nearest first. A vertex is visited again if it is reached at a later stage.
    pub(crate) fn run(self, seeds: impl IntoIterator<Item = VertexId>, stage: Stage, mut visit: impl FnMut(Visit)) {
        let _ = self.try_run(seeds, stage, |found| {
            visit(found);
            ControlFlow::Continue(())
        });
    }

    pub(crate) fn try_run(
        mut self,
        seeds: impl IntoIterator<Item = VertexId>,
        stage: Stage,
        visit: impl FnMut(Visit) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let crossings = self.crossings();
        let queued = ByStage(STAGES.map(|_| FixedBitSet::with_capacity(self.world.graph.vertices.len())));
        let mut frontier =
            Frontier { crossings, distance: 0, now: Vec::new(), next: Default::default(), queued, count: 0, visit };
        for seed in seeds {
            self.open_to_criterion(seed);
            frontier.next[stage].push((seed, None));
        }
        while frontier.distance <= self.depth && frontier.next.0.iter().any(|next| !next.is_empty()) {
            // The later stages go first, which spares the earlier ones most of their visits.
            for (stage, level) in STAGES.into_iter().zip(std::mem::take(&mut frontier.next.0)).rev() {
                level.into_iter().try_for_each(|(vertex, from)| self.settle(vertex, stage, from, &mut frontier))?;
                while let Some((vertex, stage, number)) = frontier.now.pop() {
                    self.expand(vertex, stage, number, &mut frontier)?;
                }
            }
            frontier.distance += 1;
        }
        ControlFlow::Continue(())
    }

    fn open_to_criterion(&mut self, seed: VertexId) {
        if self.lens.open_to_criteria.contains(seed.index()) {
            self.closed[seed.index() / 64].0.iter_mut().for_each(|word| *word &= !(1 << (seed.index() % 64)));
        }
    }

    /// `None` unless `at` is an actual at which the walk would go down.
    #[inline(always)]
    fn across_call(&self, at: VertexId) -> Option<SummaryRow<'w>> {
        let link = self.world.graph.link_crossed_from(at, self.direction).filter(|_| !self.is_insensitive)?;
        let (ports, callee) = (self.world.graph.actuals[link], self.world.memory.calls.links[link].callee);
        Some(SummaryRow {
            first: if self.direction == Direction::Backward { ports.input(0) } else { ports.output(0) },
            words: self.lens.summary(callee, self.direction).row(ports.slot(at)),
            // Getting to memory that a call passes was no step, so getting from there across the call is one.
            is_step: self.world.graph.is_passing(at),
        })
    }

    fn crossings(&self) -> ByStage<Crossings> {
        let crossing = |stage: Stage, kind| {
            let beyond = match self.is_insensitive {
                true => Stage::Up.beyond(kind, self.kinds, self.direction).map(|_| stage),
                false => stage.beyond(kind, self.kinds, self.direction),
            };
            let (descends, is_dead_end) = (kind == self.direction.descending(), !self.kinds.has(kind));
            Crossing { is_taken: beyond.is_some(), beyond: beyond.unwrap_or(stage), descends, is_dead_end }
        };
        ByStage(STAGES.map(|stage| EdgeKind::ALL.map(|kind| crossing(stage, kind))))
    }

    #[inline(always)]
    fn settle<F: FnMut(Visit) -> ControlFlow<()>>(
        &mut self,
        vertex: VertexId,
        stage: Stage,
        from: CameFrom,
        frontier: &mut Frontier<F>,
    ) -> ControlFlow<()> {
        if self.is_closed(vertex, stage) {
            return ControlFlow::Continue(());
        }
        let visit = Visit { vertex, stage, distance: frontier.distance, from };
        if !visit.is_dead_end(self.kinds) {
            self.close(vertex, stage);
            frontier.now.push((vertex, stage, frontier.count));
        }
        frontier.count += 1;
        (frontier.visit)(visit)
    }

    #[inline(always)]
    fn expand<F: FnMut(Visit) -> ControlFlow<()>>(
        &mut self,
        at: VertexId,
        stage: Stage,
        number: u32,
        frontier: &mut Frontier<F>,
    ) -> ControlFlow<()> {
        let mut is_at_call = false;
        for &edge in self.world.graph.edges(at, self.direction) {
            let (vertex, kind) = (edge.vertex(), edge.kind());
            let Crossing { is_taken, beyond: stage, descends, .. } = frontier.crossings[stage][kind as usize];
            is_at_call |= descends;
            if !is_taken || self.is_closed(vertex, stage) {
                continue;
            }
            if !edge.is_step() {
                self.settle(vertex, stage, Some((number, kind)), frontier)?;
            } else if kind == EdgeKind::ControlOfJump || !frontier.queued[stage].put(vertex.index()) {
                frontier.next[stage].push((vertex, Some((number, kind))));
            }
        }
        let Some(SummaryRow { first, words, is_step }) = is_at_call.then(|| self.across_call(at)).flatten() else {
            return ControlFlow::Continue(());
        };
        let origin = Some((number, EdgeKind::Summary));
        for (index, &word) in words.iter().enumerate() {
            let start = first.plus(64 * index);
            let mut open = word & !self.closed_from(start, stage);
            while open != 0 {
                let vertex = start.plus(open.trailing_zeros() as usize);
                if !is_step {
                    self.settle(vertex, stage, origin, frontier)?;
                } else if !frontier.queued[stage].put(vertex.index()) {
                    frontier.next[stage].push((vertex, origin));
                }
                open &= open - 1;
            }
        }
        ControlFlow::Continue(())
    }

    #[inline]
    fn is_closed(&self, vertex: VertexId, stage: Stage) -> bool {
        self.closed[vertex.index() / 64][stage] >> (vertex.index() % 64) & 1 != 0
    }

    /// One bit for each of 64 vertices.
    #[inline]
    fn closed_from(&self, start: VertexId, stage: Stage) -> u64 {
        let [low, high] = [0, 1].map(|further| u128::from(self.closed[start.index() / 64 + further][stage]));
        ((high << 64 | low) >> (start.index() % 64)) as u64
    }

    #[inline]
    fn close(&mut self, vertex: VertexId, stage: Stage) {
        let words = &mut self.closed[vertex.index() / 64];
        STAGES.into_iter().for_each(|earlier| words[earlier] |= u64::from(earlier <= stage) << (vertex.index() % 64));
    }
}

impl<T> Index<Stage> for ByStage<T> {
    type Output = T;

    #[inline]
    fn index(&self, stage: Stage) -> &T {
        &self.0[stage as usize]
    }
}

impl<T> IndexMut<Stage> for ByStage<T> {
    #[inline]
    fn index_mut(&mut self, stage: Stage) -> &mut T {
        &mut self.0[stage as usize]
    }
}
