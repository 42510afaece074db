//! What a value rests on, and what yet seldom tells why it is wrong.
//!
//! ```c
//! if (count > MOST)                // a *guard*: it only decides whether the program goes on
//!     die("too many");             // and so does this call
//! list = checked_alloc(count);     // how an allocator came by its block
//! notify(list, level);             // what unknown code was given, where it is only taken to write the list
//! ```

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::world::{Point, World};
use crate::base::{holds_any, id_range};
use crate::ir::{NodeId, Op};
use crate::memory::{Instance, InstanceId, Origin};
use crate::sdg::{Ports, VertexId};

pub(super) struct Routine<'w> {
    world: &'w World,
    seeds: &'w [VertexId],
    /// Sorted, for each instance that has been asked about.
    guards: FxHashMap<InstanceId, Vec<NodeId>>,
}

impl<'w> Routine<'w> {
    pub(super) fn around(world: &'w World, seeds: &'w [VertexId]) -> Self {
        Self { world, seeds, guards: FxHashMap::default() }
    }

    pub(super) fn is_fresh_block(&self, formal_out: VertexId) -> bool {
        let (graph, instance) = (&self.world.graph, self.world.graph.vertices[formal_out].instance);
        self.world.memory.is_allocator[instance] && graph.parts[instance].formals.slot(formal_out) == Ports::RESULT
    }

    /// Not in one that the question is about.
    pub(super) fn is_in_allocator(&self, vertex: VertexId) -> bool {
        let owner = |vertex| self.world.shown_as(vertex).map(|point| point.instance);
        let allocator = owner(vertex).filter(|&instance| self.world.memory.is_allocator[instance]);
        allocator.is_some() && !self.seeds.iter().any(|&seed| owner(seed) == allocator)
    }

    pub(super) fn is_write_by_unknown_code(&self, vertex: VertexId) -> bool {
        self.world.point(vertex).is_some_and(|Point { instance, node }| {
            let Instance { body, origin, .. } = &self.world.memory.instances[instance];
            matches!((origin, body.nodes[node].op), (Origin::Opaque { .. }, Op::Write(_)))
        })
    }

    pub(super) fn is_guard(&mut self, test: VertexId) -> bool {
        let Some(Point { instance, node }) = self.world.shown_as(test) else { return false };
        let guards = self.guards.entry(instance).or_insert_with(|| guards_in(self.world, instance, self.seeds));
        guards.binary_search(&node).is_ok()
    }
}

/// A test is none if the question is about what it guards against.
fn guards_in(world: &World, instance: InstanceId, seeds: &[VertexId]) -> Vec<NodeId> {
    let body = world.body(instance);
    let mut guards = world.memory.final_calls(instance);
    if guards.is_empty() {
        return guards;
    }
    let own_seeds = seeds.iter().filter_map(|&seed| world.point(seed)).filter(|seed| seed.instance == instance);
    let mut asked = Vec::from_iter(own_seeds.map(|seed| seed.node));
    asked.sort_unstable();
    let is_way_out = |nodes: &Range<NodeId>| holds_any(nodes, &guards) && !holds_any(nodes, &asked);
    let forks = body.blocks.enumerated().filter(|&(block, _)| {
        matches!(&body.successors[block], ways @ [_, _] if ways.iter().any(|way| is_way_out(&body.blocks[way.block].nodes)))
    });
    let tests = forks.filter_map(|(_, block)| id_range(&block.nodes).next_back());
    let tests: Vec<NodeId> = tests.filter(|&node| body.nodes[node].op == Op::Branch).collect();
    guards.extend(tests);
    guards.sort_unstable();
    guards
}
