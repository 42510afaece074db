//! A walk that counts steps only up to a *horizon*, and beyond that takes over what earlier walks have found.
//!
//! Large slices are mostly the same: each comes to some busy hub, and from there to nearly all of the program. What a
//! walk reaches from such a vertex, its *root*, is a *trunk*. Any walk that comes to the root has all of the trunk,
//! and so has one that comes to a *gate*: a hub or a junction that is known to lead there.

use std::sync::{Arc, Mutex, OnceLock};

use fixedbitset::FixedBitSet;

use super::sweep::DistanceSweep;
use super::{ByStage, Stage, Walk};
use crate::base::{Id, id_range, locked};
use crate::query::engine::world::World;
use crate::sdg::{Direction, Edge, EdgeKind, Graph, Lens, VertexId};

const MOST_TRUNKS: usize = 8;
/// Gates are sought so many hubs away from a root.
const ROUNDS_FOR_GATES: usize = 4;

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

#[derive(Clone, Copy)]
pub(super) struct Patience {
    /// The visits until steps are no longer counted.
    pub(super) for_steps: usize,
    /// They are in any case up to this distance.
    pub(super) nearest_horizon: u32,
    /// Those until a walk that has met no trunk grows one.
    pub(super) for_trunks: usize,
}

/// Those of one world, the latest last.
#[derive(Default)]
pub(crate) struct Trunks(Mutex<Vec<Arc<Trunk>>>);

pub(crate) struct Trunk {
    pub(crate) reached: FixedBitSet,
    direction: Direction,
    root: VertexId,
    /// Sorted. Each word of a walk's that has some, with their bits.
    gates: OnceLock<Vec<(usize, u64)>>,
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

impl Patience {
    const USUAL: Self = Self { for_steps: 12_000, nearest_horizon: 2, for_trunks: 80_000 };
}

impl Flood {
    pub(crate) fn from(world: &World, direction: Direction, seeds: &[VertexId]) -> Self {
        Self::with(Patience::USUAL, world, direction, seeds)
    }

    /// Nothing is near.
    pub(crate) fn without_steps(world: &World, direction: Direction, seeds: &[VertexId]) -> Self {
        Self::with(Patience { for_steps: 0, nearest_horizon: 0, ..Patience::USUAL }, world, direction, seeds)
    }

    pub(super) fn with(patience: Patience, world: &World, direction: Direction, seeds: &[VertexId]) -> Self {
        let (mut flooding, mut near) = (Flooding::new(world, direction, seeds), Vec::new());
        let goes_on = flooding.sweep.run_until(
            |sweep| sweep.visits >= patience.for_steps && sweep.distance >= patience.nearest_horizon,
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

impl World {
    /// The search for the gates of new trunks, if there are any. It makes later floods quicker, and no answer other.
    pub(crate) fn search_for_gates(&self) -> Option<impl FnOnce() + Send + use<>> {
        let new = Vec::from_iter(locked(&self.trunks.0).iter().filter(|trunk| trunk.gates.get().is_none()).cloned());
        let (graph, lens) = (!new.is_empty()).then(|| (self.graph.clone(), self.precise.clone()))?;
        Some(move || new.iter().for_each(|trunk| _ = trunk.gates.get_or_init(|| trunk.find_gates(&graph, &lens))))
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
        Self { direction, root, gates: OnceLock::new(), reached: flooding.reached, closed: flooding.sweep.walk.closed }
    }

    fn is_met_by(&self, sweep: &DistanceSweep) -> bool {
        let has_gate = |&(word, gates): &(usize, u64)| sweep.walk.closed[word][Stage::Up] & gates != 0;
        sweep.walk.is_closed(self.root, Stage::Up) || self.gates.get().is_some_and(|gates| gates.iter().any(has_gate))
    }

    /// It goes through the graph in the order in which most edges of a part lead back.
    fn find_gates(&self, graph: &Graph, lens: &Lens) -> Vec<(usize, u64)> {
        let direction = self.direction;
        let stays_up = EdgeKind::ALL
            .map(|kind| lens.kinds.has(kind) && Stage::Up.beyond(kind, lens.kinds, direction) == Some(Stage::Up));
        let mut leading = FixedBitSet::with_capacity(graph.vertices.len());
        leading.insert(self.root.index());
        for _ in 0..ROUNDS_FOR_GATES {
            let look_at = |vertex: VertexId| {
                let leads = |edge: &Edge| stays_up[edge.kind() as usize] & leading.contains(edge.vertex().index());
                if !leading.contains(vertex.index())
                    && graph.edges(vertex, direction).iter().any(leads)
                    && !lens.bars(vertex)
                {
                    leading.insert(vertex.index());
                }
            };
            let (hubs, parts) =
                (id_range(&graph.hub_vertices()), id_range(&(VertexId::new(0)..graph.hub_vertices().start)));
            match direction {
                Direction::Backward => hubs.clone().chain(parts).chain(hubs).for_each(look_at),
                Direction::Forward => hubs.clone().chain(parts.rev()).chain(hubs).for_each(look_at),
            }
        }
        let gates = Vec::from_iter(id_range(&graph.hub_vertices()).map(Id::index).filter(|&it| leading.contains(it)));
        let words = gates.chunk_by(|left, right| left / 64 == right / 64);
        words.map(|gates| (gates[0] / 64, gates.iter().map(|gate| 1 << (gate % 64)).sum())).collect()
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
        let hubs =
            self.reached.ones().rev().map(VertexId::new).take_while(|it| world.graph.hub_vertices().contains(it));
        let own = hubs.filter(|hub| !self.met.iter().any(|trunk| trunk.reached.contains(hub.index())));
        own.max_by_key(|&hub| world.graph.edges(hub, direction).len())
    }
}
