//! A walk that counts steps only up to a *horizon*, and beyond that takes over what earlier walks have found.
//!
//! Large slices are mostly the same: each comes to some busy hub, and from there to nearly all of the program. What a
//! walk reaches from such a vertex, its *root*, is a *trunk*. Any walk that comes to the root has all of the trunk.

use std::sync::{Arc, Mutex};

use fixedbitset::FixedBitSet;

use super::sweep::DistanceSweep;
use super::{ByStage, Stage, Walk};
use crate::base::{Id, locked};
use crate::query::engine::world::World;
use crate::sdg::{Direction, VertexId};

/// Steps are counted in any case up to this distance.
const NEAREST_HORIZON: u32 = 2;
const MOST_TRUNKS: usize = 12;

/// What a slice or a ripple holds, through a world's own lens.
pub(crate) struct Flood {
    pub(crate) reached: FixedBitSet,
    /// Those that are nearer than the horizon, each with its distance. One may come again with a greater.
    pub(crate) near: Vec<(VertexId, u32)>,
    /// The others are at least so far.
    pub(crate) horizon: u32,
    /// Some that it has all of.
    pub(crate) trunks: Vec<Arc<Trunk>>,
}

/// In visits.
#[derive(Clone, Copy)]
pub(super) struct Patience {
    /// Until steps are no longer counted.
    pub(super) for_steps: usize,
    /// Until a walk that has met no trunk grows one.
    pub(super) for_trunks: usize,
}

/// Those of one world, the latest last.
#[derive(Default)]
pub(crate) struct Trunks(Mutex<Vec<Arc<Trunk>>>);

pub(crate) struct Trunk {
    pub(crate) reached: FixedBitSet,
    direction: Direction,
    root: VertexId,
    /// As a walk has them.
    closed: Vec<ByStage<u64>>,
}

/// A sweep that takes over each trunk that it meets.
struct Flooding<'w> {
    sweep: DistanceSweep<'w>,
    reached: FixedBitSet,
    met: Vec<Arc<Trunk>>,
    unmet: Vec<Arc<Trunk>>,
}

impl Flood {
    pub(crate) fn from(world: &World, direction: Direction, seeds: &[VertexId]) -> Self {
        Self::with(Patience { for_steps: 12_000, for_trunks: 80_000 }, world, direction, seeds)
    }

    pub(super) fn with(patience: Patience, world: &World, direction: Direction, seeds: &[VertexId]) -> Self {
        let (mut flooding, mut near) = (Flooding::new(world, direction, seeds), Vec::new());
        let goes_on = flooding.sweep.run_until(
            |sweep| sweep.visits >= patience.for_steps && sweep.distance >= NEAREST_HORIZON,
            |vertex, _, distance| near.push((vertex, distance)),
        );
        let horizon = flooding.sweep.distance + u32::from(!goes_on);
        flooding.reached.extend(near.iter().map(|(vertex, _)| vertex.index()));
        near.retain(|&(_, distance)| distance < horizon);

        if flooding.run_for(patience.for_trunks) {
            let trunk = flooding.busiest_hub_of_its_own().map(|root| Arc::new(Trunk::grow(world, direction, root)));
            trunk.iter().for_each(|trunk| world.trunks.keep(trunk.clone()));
            flooding.unmet.extend(trunk);
            flooding.run_for(usize::MAX);
        }
        Self { reached: flooding.reached, near, horizon, trunks: flooding.met }
    }
}

impl Trunks {
    fn keep(&self, trunk: Arc<Trunk>) {
        let mut kept = locked(&self.0);
        kept.push(trunk);
        if kept.len() > MOST_TRUNKS {
            kept.remove(0);
        }
    }
}

impl Trunk {
    fn grow(world: &World, direction: Direction, root: VertexId) -> Self {
        let mut flooding = Flooding::new(world, direction, &[root]);
        flooding.run_for(usize::MAX);
        Self { direction, root, reached: flooding.reached, closed: flooding.sweep.walk.closed }
    }

    fn is_met_by(&self, sweep: &DistanceSweep) -> bool {
        sweep.walk.is_closed(self.root, Stage::Up)
    }
}

impl<'w> Flooding<'w> {
    fn new(world: &'w World, direction: Direction, seeds: &[VertexId]) -> Self {
        Self {
            sweep: DistanceSweep::new(Walk::new(world, &world.precise, direction), seeds, Stage::Up),
            reached: FixedBitSet::with_capacity(world.graph.vertices.len()),
            met: Vec::new(),
            unmet: locked(&world.trunks.0).iter().filter(|trunk| trunk.direction == direction).cloned().collect(),
        }
    }

    /// Says whether there is more to do once it has made so many visits in all.
    fn run_for(&mut self, visits: usize) -> bool {
        let Self { sweep, reached, met, unmet } = self;
        sweep.counts_steps = false;
        while sweep.run_until(
            |sweep| sweep.visits >= visits || unmet.iter().any(|trunk| trunk.is_met_by(sweep)),
            |vertex, _, _| reached.insert(vertex.index()),
        ) {
            // The latest first, since it most often holds the others.
            let Some(index) = unmet.iter().rposition(|trunk| trunk.is_met_by(sweep)) else { return true };
            let trunk = unmet.remove(index);
            unmet.retain(|other| !trunk.reached.contains(other.root.index()));
            for (own, others) in sweep.walk.closed.iter_mut().zip(&trunk.closed) {
                own.0.iter_mut().zip(others.0).for_each(|(own, other)| *own |= other);
            }
            reached.union_with(&trunk.reached);
            met.push(trunk);
        }
        false
    }

    /// One that is in no trunk so far.
    fn busiest_hub_of_its_own(&self) -> Option<VertexId> {
        let Walk { world, direction, .. } = self.sweep.walk;
        let hubs = self.reached.ones().rev().map(VertexId::new).take_while(|&it| world.graph.is_among_hubs(it));
        let own = hubs.filter(|hub| !self.met.iter().any(|trunk| trunk.reached.contains(hub.index())));
        own.max_by_key(|&hub| world.graph.edges(hub, direction).len())
    }
}
