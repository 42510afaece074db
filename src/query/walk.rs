//! The one traversal behind slices, ripples, chops and chains: Horwitz, Reps and Binkley's two phases, run as one
//! breadth-first search so that each vertex gets its distance.

use std::ops::ControlFlow;

use fixedbitset::FixedBitSet;

use super::world::World;
use crate::base::{Id, ones};
use crate::sdg::{Direction, EdgeKind, EdgeKinds, Lens, Role, VertexId};

/// What a walk may still do. Each allows all that the earlier ones do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    /// It has entered a callee, which it leaves only by a summary.
    Down,
    /// It is in the function where it began, and must not go to its callers.
    Level,
    Up,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Visit {
    pub(super) vertex: VertexId,
    pub(super) stage: Stage,
    pub(super) distance: u32,
    /// How many visits came before the one that led here, and by which edge it did.
    pub(super) from: Option<(u32, EdgeKind)>,
}

pub(super) struct Walk<'w> {
    world: &'w World,
    lens: &'w Lens,
    direction: Direction,
    pub(super) kinds: EdgeKinds,
    pub(super) depth: u32,
    /// Calls and returns need not match.
    pub(super) is_insensitive: bool,
    /// By stage: the vertices that need no visit at it.
    closed: [Vec<u64>; 3],
}

/// The visits that are still to be expanded.
struct Frontier<F> {
    now: Vec<(VertexId, Stage, u32)>,
    next: Vec<Visit>,
    /// By stage: the vertices that have been put in `next`.
    queued: [FixedBitSet; 3],
    count: u32,
    visit: F,
}

impl Visit {
    /// A ripple holds a jump that its condition controls, but does not go on from it.
    #[inline]
    pub(super) fn is_dead_end(self, kinds: EdgeKinds) -> bool {
        self.from.is_some_and(|(_, kind)| !kinds.has(kind))
    }
}

impl<'w> Walk<'w> {
    pub(super) fn new(world: &'w World, lens: &'w Lens, direction: Direction) -> Self {
        // One more word lets a summary's row be compared at any offset.
        let mut closed = vec![0; world.graph.vertices.len().div_ceil(64) + 1];
        lens.barred.ones().for_each(|index| closed[index / 64] |= 1 << (index % 64));
        let closed = [closed.clone(), closed.clone(), closed];
        Self { world, lens, direction, kinds: lens.kinds, depth: u32::MAX, is_insensitive: false, closed }
    }

    /// Keeps the walk among these vertices.
    pub(super) fn within(mut self, vertices: &FixedBitSet) -> Self {
        vertices.zeroes().for_each(|index| self.close(VertexId::new(index), Stage::Up));
        self
    }

    /// The vertices that it reaches and goes on from.
    pub(super) fn collect(self, seeds: impl IntoIterator<Item = VertexId>, stage: Stage) -> FixedBitSet {
        let (mut reached, kinds) = (FixedBitSet::with_capacity(self.world.graph.vertices.len()), self.kinds);
        self.run(seeds, stage, |visit| reached.extend((!visit.is_dead_end(kinds)).then_some(visit.vertex.index())));
        reached
    }

    /// Visits come nearest first. A vertex is visited again if it is reached at a later stage.
    pub(super) fn run(self, seeds: impl IntoIterator<Item = VertexId>, stage: Stage, mut visit: impl FnMut(Visit)) {
        let _ = self.try_run(seeds, stage, |found| {
            visit(found);
            ControlFlow::Continue(())
        });
    }

    pub(super) fn try_run(
        mut self,
        seeds: impl IntoIterator<Item = VertexId>,
        stage: Stage,
        visit: impl FnMut(Visit) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let next = seeds.into_iter().map(|vertex| Visit { vertex, stage, distance: 0, from: None }).collect();
        let queued = [(); 3].map(|()| FixedBitSet::with_capacity(self.world.graph.vertices.len()));
        let mut frontier = Frontier { now: Vec::new(), next, queued, count: 0, visit };
        for distance in 0..=self.depth {
            if frontier.next.is_empty() {
                break;
            }
            let mut level = std::mem::take(&mut frontier.next);
            // The later stages go first, which spares the earlier ones most of their visits.
            level.sort_by_key(|visit| std::cmp::Reverse(visit.stage));
            for visit in level {
                self.settle(visit, &mut frontier)?;
                while let Some((vertex, stage, number)) = frontier.now.pop() {
                    self.expand(Visit { vertex, stage, distance, from: None }, number, &mut frontier)?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    #[inline]
    fn settle<F: FnMut(Visit) -> ControlFlow<()>>(
        &mut self,
        visit: Visit,
        frontier: &mut Frontier<F>,
    ) -> ControlFlow<()> {
        if self.is_closed(visit.vertex, visit.stage) {
            return ControlFlow::Continue(());
        }
        if !visit.is_dead_end(self.kinds) {
            self.close(visit.vertex, visit.stage);
            frontier.now.push((visit.vertex, visit.stage, frontier.count));
        }
        frontier.count += 1;
        (frontier.visit)(visit)
    }

    #[inline]
    fn expand<F: FnMut(Visit) -> ControlFlow<()>>(
        &mut self,
        at: Visit,
        number: u32,
        frontier: &mut Frontier<F>,
    ) -> ControlFlow<()> {
        let shows_jumps = self.direction == Direction::Forward && self.kinds.has(EdgeKind::Control);
        for &edge in self.world.graph.edges(at.vertex, self.direction) {
            let (vertex, kind) = (edge.vertex(), edge.kind());
            let stage = match kind {
                _ if !(self.kinds.has(kind) || kind == EdgeKind::ControlOfJump && shows_jumps) => continue,
                _ if kind.stays_in_part() || self.is_insensitive => at.stage,
                EdgeKind::Hub => Stage::Up,
                _ if kind == self.direction.descending() => Stage::Down,
                _ if at.stage == Stage::Up => Stage::Up,
                _ => continue,
            };
            let visit =
                Visit { vertex, stage, distance: at.distance + u32::from(edge.is_step()), from: Some((number, kind)) };
            if !edge.is_step() {
                self.settle(visit, frontier)?;
            } else if !self.is_closed(vertex, stage)
                && (kind == EdgeKind::ControlOfJump || !frontier.queued[stage as usize].put(vertex.index()))
            {
                frontier.next.push(visit);
            }
        }
        let link = match (self.world.graph.vertices[at.vertex].role, self.direction) {
            (Role::ActualOut(link), Direction::Backward) | (Role::ActualIn(link), Direction::Forward)
                if !self.is_insensitive =>
            {
                link
            }
            _ => return ControlFlow::Continue(()),
        };
        let ports = self.world.graph.actuals[link];
        let first = if self.direction == Direction::Backward { ports.input(0) } else { ports.output(0) };
        let summary = self.lens.summary(self.world.memory.calls.links[link].callee, self.direction);
        for (index, &word) in summary.row(ports.slot(at.vertex)).iter().enumerate() {
            let start = first.plus(64 * index);
            for bit in ones(std::iter::once(word & !self.closed_from(start, at.stage))) {
                self.settle(
                    Visit { vertex: start.plus(bit), from: Some((number, EdgeKind::Summary)), ..at },
                    frontier,
                )?;
            }
        }
        ControlFlow::Continue(())
    }

    #[inline]
    fn is_closed(&self, vertex: VertexId, stage: Stage) -> bool {
        self.closed[stage as usize][vertex.index() / 64] >> (vertex.index() % 64) & 1 != 0
    }

    /// One bit for each of 64 vertices.
    #[inline]
    fn closed_from(&self, start: VertexId, stage: Stage) -> u64 {
        let words = &self.closed[stage as usize][start.index() / 64..];
        ((u128::from(words[1]) << 64 | u128::from(words[0])) >> (start.index() % 64)) as u64
    }

    #[inline]
    fn close(&mut self, vertex: VertexId, stage: Stage) {
        self.closed[..=stage as usize]
            .iter_mut()
            .for_each(|closed| closed[vertex.index() / 64] |= 1 << (vertex.index() % 64));
    }
}
