//! How soon a person should read each vertex: a shortest-path search in which a value is nearer than a test, and a
//! writer among few is nearer than one among many (after Sridharan, Fink and Bodík, "Thin Slicing").
//!
//! ```c
//! int base = read();        // 400: what a writer was computed from, two steps
//! if (verbose)              // 660: the test that decides a writer, a step and a test of 460
//!     limit = base * 2;     // 200: a direct writer, one step
//! use(limit);               //   0: the criterion
//! ```
//!
//! The penalties for one step add up to less than [`STEP`], so all direct writers come before anything else.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::crowds::is_member;
use super::found::NOT_FOUND;
use super::odds;
use super::routine::Routine;
use super::walk::{STAGES, Stage};
use super::world::World;
use crate::base::{Id, IdVec};
use crate::ir::{Base, NodeId, Program};
use crate::sdg::{Direction, Edge, EdgeKind, Lens, Ports, VertexId, VertexRole};

/// From a read to a write, or the other way.
pub(crate) const STEP: u32 = 200;
/// To a test, or to the call that makes a function run: after two steps of values, before the third.
const TEST: u32 = 460;
/// To the pointer behind which a member lies. It tells which struct, and seldom why its value is wrong.
const BASE_POINTER: u32 = 500;
const INDEX: u32 = STEP;
/// From a parameter, which only hands a value on, to an argument.
const ARGUMENT: u32 = 150;
/// For each doubling of the ways on from a vertex, and at most within one step.
const FAN_OUT: u32 = 10;
const MOST_FAN_OUT: u32 = 90;
/// For a write that does not name what it writes.
const UNNAMED: u32 = 60;
/// For a call that only passes memory on, and for a function's header.
const PASSING: u32 = 3 * STEP;
/// For such a call by which the search leaves a function: every caller up to `main` has one.
const PASSING_BY: u32 = 6 * STEP;
/// For a guard, and for the inside of an allocator: see [`super::routine`].
const ROUTINE: u32 = 3 * STEP;
/// For going on from a [crowded](super::crowds) read, or from what unknown code is taken to write.
const BLUR: u32 = 2 * STEP;
/// For each halving of the [odds] of a direct writer, and at most.
const LONG_ODDS: f32 = 12.0;
const LONGEST_ODDS: f32 = 150.0;
/// The cost at which lines are no longer called near.
pub(crate) const FAR: u32 = 4 * STEP;
/// The search costs more than a plain walk. It ends after the first number of visits if it has got [`FAR`], since nobody
/// reads further, and in any case after the second.
const ENOUGH_VISITS: usize = 12_000;
const MOST_VISITS: usize = 40_000;

#[derive(Clone, Copy)]
struct Arrival {
    cost: u32,
    /// How much of that is for fan-out since the last step.
    fan_out: u32,
    stage: Stage,
    vertex: VertexId,
}

/// Ordered by cost, by fan-out, the later stage first, and by vertex. Within [`MOST_VISITS`] a cost fits its 28 bits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PackedArrival(u64);

struct CostSearch<'w> {
    world: &'w World,
    lens: &'w Lens,
    direction: Direction,
    routine: Routine<'w>,
    waiting: BinaryHeap<Reverse<PackedArrival>>,
    /// The latest stage at which each vertex has been visited.
    visited: IdVec<VertexId, Option<Stage>>,
    /// The jumps that a ripple holds but does not go on from, each with its cost.
    dead_ends: Vec<(VertexId, u32)>,
}

/// The vertices that are near `seeds`, each with its cost.
pub(crate) fn costs(
    program: &Program,
    world: &World,
    lens: &Lens,
    direction: Direction,
    seeds: &[VertexId],
) -> Vec<(VertexId, u32)> {
    let writers = || (direction == Direction::Backward).then(|| odds::direct_writers(program, world, lens, seeds));
    let ((mut costs, mut near), writers) = rayon::join(|| search(world, lens, direction, seeds), writers);
    for (writer, odds) in writers.unwrap_or_default().odds(&costs) {
        let cost = STEP + (-LONG_ODDS * odds.log2()).clamp(0.0, LONGEST_ODDS) as u32;
        set_cost_of_statement(world, writer, cost, &mut costs, &mut near);
    }
    // Whoever reads them then goes through the graph in order.
    near.sort_unstable();
    near.into_iter().map(|vertex| (vertex, costs[vertex])).collect()
}

/// The cost of each vertex, and those that have one.
fn search(
    world: &World,
    lens: &Lens,
    direction: Direction,
    seeds: &[VertexId],
) -> (IdVec<VertexId, u32>, Vec<VertexId>) {
    let visited = IdVec::filled(None, world.graph.vertices.len());
    let (routine, waiting) = (Routine::around(world, seeds), BinaryHeap::new());
    let mut search = CostSearch { world, lens, direction, routine, waiting, visited, dead_ends: Vec::new() };
    for &vertex in seeds {
        // What a callee reads is not what its call's line reads.
        let cost = if world.graph.is_passing(vertex) { STEP } else { 0 };
        search.waiting.push(Reverse(Arrival { cost, fan_out: 0, stage: Stage::Up, vertex }.packed()));
    }
    let (mut costs, mut near) = (IdVec::filled(NOT_FOUND, world.graph.vertices.len()), Vec::new());
    while near.len() < MOST_VISITS
        && let Some(Reverse(next)) = search.waiting.pop()
    {
        let at = next.unpacked();
        if near.len() >= ENOUGH_VISITS && at.cost >= FAR {
            break;
        }
        if search.is_open(at.vertex, at.stage) {
            near.extend(search.visited[at.vertex].replace(at.stage).is_none().then_some(at.vertex));
            costs[at.vertex] = costs[at.vertex].min(at.cost + search.delay_of(at.vertex));
            search.expand(at);
        }
    }
    for (vertex, cost) in search.dead_ends {
        costs[vertex] = costs[vertex].min(cost);
        near.push(vertex);
    }
    (costs, near)
}

/// A write's operands were found with it, and must not outrank it.
fn set_cost_of_statement(
    world: &World,
    write: VertexId,
    cost: u32,
    costs: &mut IdVec<VertexId, u32>,
    near: &mut Vec<VertexId>,
) {
    let (found_at, mut waiting) = (costs[write], vec![write]);
    while let Some(vertex) = waiting.pop() {
        if costs[vertex] >= found_at && costs[vertex] != cost && found_at >= STEP {
            near.extend((std::mem::replace(&mut costs[vertex], cost) == NOT_FOUND).then_some(vertex));
            let operands = world.graph.edges(vertex, Direction::Backward).iter().filter(|edge| !edge.is_step());
            waiting.extend(operands.filter(|edge| edge.kind() == EdgeKind::Operand).map(|edge| edge.vertex()));
        }
    }
}

impl Arrival {
    fn packed(self) -> PackedArrival {
        let (cost, fan_out, earliness) =
            (u64::from(self.cost), u64::from(self.fan_out), Stage::Up as u64 - self.stage as u64);
        PackedArrival(cost << 36 | fan_out << 29 | earliness << 27 | self.vertex.index() as u64)
    }
}

impl PackedArrival {
    fn unpacked(self) -> Arrival {
        let field = |shift: u32, bits: u32| (self.0 >> shift & ((1 << bits) - 1)) as usize;
        Arrival {
            cost: field(36, 28) as u32,
            fan_out: field(29, 7) as u32,
            stage: STAGES[Stage::Up as usize - field(27, 2)],
            vertex: VertexId::new(field(0, 27)),
        }
    }
}

impl CostSearch<'_> {
    fn is_open(&self, vertex: VertexId, stage: Stage) -> bool {
        self.visited[vertex] < Some(stage)
    }

    /// How much later than it is reached a vertex should be read.
    fn delay_of(&self, vertex: VertexId) -> u32 {
        let graph = &self.world.graph;
        match graph.is_passing(vertex) {
            true if graph.link_crossed_from(vertex, self.direction).is_none() => PASSING_BY,
            true => PASSING,
            false if graph.node(vertex).is_some_and(|(_, node)| node == NodeId::ENTRY) => PASSING,
            false => 0,
        }
    }

    fn add(&mut self, arrival: Arrival) {
        if !self.lens.bars(arrival.vertex) && self.is_open(arrival.vertex, arrival.stage) {
            self.waiting.push(Reverse(arrival.packed()));
        }
    }

    fn expand(&mut self, at: Arrival) {
        let (graph, edges) = (&self.world.graph, self.world.graph.edges(at.vertex, self.direction));
        let is_node = graph.vertices[at.vertex].role == VertexRole::Node;
        let ways = if is_node && self.direction == Direction::Backward { 1 } else { edges.len().max(1) };
        let fan_out = (FAN_OUT * ways.ilog2()).min(MOST_FAN_OUT - at.fan_out);
        let is_blurred = self.direction == Direction::Backward
            && at.cost > 0
            && (self.world.is_crowded(at.vertex) || self.routine.is_write_by_unknown_code(at.vertex));
        let at = Arrival { cost: at.cost + if is_blurred { BLUR } else { 0 }, ..at };
        for &edge in edges {
            let is_dead_end = !self.lens.kinds.has(edge.kind());
            if let Some(stage) = at.stage.beyond(edge.kind(), self.lens.kinds, self.direction)
                && (is_dead_end || self.is_open(edge.vertex(), stage))
            {
                let cost = at.cost + fan_out + self.cost_of(at.vertex, edge);
                let fan_out = if edge.is_step() { 0 } else { at.fan_out + fan_out };
                if !is_dead_end {
                    self.add(Arrival { cost, fan_out, stage, vertex: edge.vertex() });
                } else if !self.lens.bars(edge.vertex()) {
                    self.dead_ends.push((edge.vertex(), cost));
                }
            }
        }
        let Some(link) = graph.link_crossed_from(at.vertex, self.direction) else { return };
        let callee = self.world.memory.calls.links[link].callee;
        let cost = match (self.world.memory.instances[callee].site(), graph.is_passing(at.vertex)) {
            (Some(_), false) => 0,
            (Some(_), true) => STEP + UNNAMED,
            (None, false) => STEP,
            (None, true) => PASSING,
        };
        let ports = graph.actuals[link];
        for slot in self.lens.summary(callee, self.direction).ones(ports.slot(at.vertex)) {
            let vertex = if self.direction == Direction::Backward { ports.input(slot) } else { ports.output(slot) };
            self.add(Arrival { cost: at.cost + cost, fan_out: 0, vertex, ..at });
        }
    }

    fn cost_of(&mut self, from: VertexId, edge: Edge) -> u32 {
        let is_backward = self.direction == Direction::Backward;
        match edge.kind() {
            EdgeKind::Address if is_backward => self.cost_of_address(from, edge.vertex()),
            EdgeKind::Address => self.cost_of_address(edge.vertex(), from),
            EdgeKind::ParameterOut if is_backward && self.routine.is_fresh_block(edge.vertex()) => ROUTINE,
            _ if is_backward && edge.is_step() && self.routine.is_in_allocator(from) => STEP + ROUTINE,
            _ if !edge.is_step() => 0,
            EdgeKind::ParameterIn if is_backward && self.is_being_called(from) => TEST,
            EdgeKind::ParameterIn if is_backward => ARGUMENT,
            EdgeKind::Control | EdgeKind::ControlOfJump | EdgeKind::Augmented => {
                TEST + if is_backward && self.routine.is_guard(edge.vertex()) { ROUTINE } else { 0 }
            }
            _ if self.world.is_unnamed(edge.vertex()) => STEP + UNNAMED,
            _ => STEP,
        }
    }

    fn is_being_called(&self, formal_in: VertexId) -> bool {
        let graph = &self.world.graph;
        formal_in == graph.parts[graph.vertices[formal_in].instance].formals.input(Ports::ENTRY)
    }

    fn cost_of_address(&self, access: VertexId, decider: VertexId) -> u32 {
        let Some(point) = self.world.point(access) else { return 0 };
        let Some(place) = self.world.body(point.instance).place_of(point.node) else { return 0 };
        let is_base = self.world.point(decider).is_some_and(|own| place.base == Base::Pointer(own.node));
        if is_base && place.steps.iter().any(is_member) { BASE_POINTER } else { INDEX }
    }
}
