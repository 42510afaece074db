//! Slicing with call strings, limited or folded (Krinke, "Evaluating Context-Sensitive Slicing and Chopping",
//! figures 3 and 5).

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::base::{Interner, define_id};
use crate::memory::LinkId;
use crate::query::engine::world::World;
use crate::query::{Algorithm, QueryError};
use crate::sdg::{Direction, Edge, EdgeKind, Lens, VertexId, VertexRole};

define_id!(ContextId);

/// The most pairs of a vertex and a context that one slice may visit.
const BUDGET: usize = 4_000_000;

pub(crate) struct CallStrings<'w> {
    world: &'w World,
    lens: &'w Lens,
    direction: Direction,
    limit: usize,
    /// Calls within a recursive component leave the context as it is.
    is_folded: bool,
    /// The innermost call comes last. Nothing is known of what lies beyond the first.
    contexts: Interner<ContextId, SmallVec<[LinkId; 4]>>,
}

impl<'w> CallStrings<'w> {
    /// `None` for an algorithm that uses none.
    pub(crate) fn of(algorithm: Algorithm, world: &'w World, lens: &'w Lens, direction: Direction) -> Option<Self> {
        let (limit, is_folded) = match algorithm {
            Algorithm::CallStrings(limit) => (limit, false),
            Algorithm::Folded(limit) => (limit.unwrap_or(u32::MAX), true),
            _ => return None,
        };
        Some(Self { world, lens, direction, limit: limit as usize, is_folded, contexts: Interner::default() })
    }

    /// Visits vertices with their distances, nearest first.
    pub(crate) fn run(
        mut self,
        seeds: &[VertexId],
        depth: u32,
        mut visit: impl FnMut(VertexId, u32),
    ) -> Result<(), QueryError> {
        let any = self.contexts.intern(SmallVec::new());
        let mut waiting: VecDeque<_> = seeds.iter().map(|&seed| (seed, any, 0)).collect();
        let (mut seen, mut work) = (FxHashSet::default(), 0);
        let shows_jumps = self.direction == Direction::Forward && self.lens.kinds.has(EdgeKind::Control);
        while let Some((vertex, context, distance)) = waiting.pop_front() {
            if seen.contains(&(vertex, any)) || !seen.insert((vertex, context)) {
                continue;
            }
            work += 1 + self.contexts[context].len() / 8;
            if work > BUDGET {
                let advice = "use shorter call strings, or the default algorithm";
                return Err(QueryError(format!("stopped at {BUDGET} pairs of a node and a call string: {advice}")));
            }
            visit(vertex, distance);
            for &edge in self.world.graph.edges(vertex, self.direction) {
                let further = distance + u32::from(edge.is_step());
                if further > depth || self.lens.bars(edge.vertex()) {
                    continue;
                }
                if !self.lens.kinds.has(edge.kind()) {
                    if edge.kind() == EdgeKind::ControlOfJump && shows_jumps {
                        visit(edge.vertex(), further);
                    }
                    continue;
                }
                let context = if edge.kind() == EdgeKind::Hub { Some(any) } else { self.after(context, vertex, edge) };
                match context.filter(|&context| !seen.contains(&(edge.vertex(), context))) {
                    Some(context) if edge.is_step() => waiting.push_back((edge.vertex(), context, further)),
                    Some(context) => waiting.push_front((edge.vertex(), context, further)),
                    None => {}
                }
            }
        }
        Ok(())
    }

    /// `None` if the edge leaves for a call other than the one that was entered.
    fn after(&mut self, context: ContextId, from: VertexId, edge: Edge) -> Option<ContextId> {
        if edge.kind().stays_in_part() {
            return Some(context);
        }
        let descends = edge.kind() == self.direction.descending();
        let (VertexRole::ActualIn(link) | VertexRole::ActualOut(link)) =
            self.world.graph.vertices[if descends { from } else { edge.vertex() }].role
        else {
            return None;
        };
        let calls = &self.world.memory.calls;
        if self.is_folded && calls.ranks[calls.links[link].callee] == calls.ranks[calls.links[link].site.instance] {
            return Some(context);
        }
        let mut string = self.contexts[context].clone();
        if descends {
            string.push(link);
            string.drain(..string.len().saturating_sub(self.limit));
        } else if string.pop().is_some_and(|entered| entered != link) {
            return None;
        }
        Some(self.contexts.intern(string))
    }
}
