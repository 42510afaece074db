//! Reaching definitions (Livadas and Croll, "Program Slicing", section 7).

use fixedbitset::FixedBitSet;

use crate::base::{Id, id_range};
use crate::ir::Op;
use crate::memory::CallSite;
use crate::query::engine::found::Found;
use crate::query::engine::world::{Point, World};
use crate::query::present::marks::Aids;
use crate::query::select::criterion::Selection;
use crate::query::{Analysis, Answer, Options};
use crate::sdg::{Direction, EdgeKind, VertexId, VertexRole};

impl Analysis {
    pub(crate) fn reach(&self, selection: Selection, options: &Options) -> Answer {
        let selections = [selection];
        let world = self.world_for(&selections, options.basis);
        let mut waiting = world.readers(&selections[0]);
        let if_empty = if waiting.is_empty() {
            "nothing is read there: `defs` lists all the writes"
        } else {
            "no write reaches it: its value comes from outside the program, or is not set"
        };
        let (mut found, mut seen) = (Found::new(world), self.not_run(world, options));
        // A formal-out leads only to writes, so no calling context is needed.
        while let Some(vertex) = waiting.pop() {
            found.pass(vertex);
            let carries = |kind| {
                !matches!(kind, EdgeKind::Address | EdgeKind::Control | EdgeKind::ControlOfJump | EdgeKind::Augmented)
            };
            for source in world
                .graph
                .edges(vertex, Direction::Backward)
                .iter()
                .filter(|edge| carries(edge.kind()))
                .map(|edge| edge.vertex())
            {
                if seen.put(source.index()) {
                    continue;
                }
                let Some(point) = world.point(source) else {
                    waiting.push(source);
                    continue;
                };
                let body = world.body(point.instance);
                world.show_expression(&mut found, point, 1);
                let parameters = body.values(point.node).filter(|&node| body.parameter_in(node).is_some());
                waiting.extend(
                    parameters.filter(|_| body.source.is_some()).map(|node| world.vertex(Point { node, ..point })),
                );
            }
        }
        self.answer(&found, self.marks(&found, Aids::Hidden), &selections, if_empty)
    }

    pub(super) fn not_run(&self, world: &World, options: &Options) -> FixedBitSet {
        let none = || {
            FixedBitSet::with_capacity_and_blocks(world.graph.vertices.len(), world.precise.barred.as_slice().to_vec())
        };
        options.executed.as_ref().map_or_else(none, |coverage| world.not_run(coverage, &self.sources))
    }
}

impl World {
    /// The vertices at which a selection takes values in.
    fn readers(&self, selection: &Selection) -> Vec<VertexId> {
        let (mut readers, mut points) = (Vec::new(), self.points(selection).collect::<Vec<_>>());
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(point) = points.pop() {
            if !seen.insert(point) {
                continue;
            }
            let body = self.body(point.instance);
            let mut operands: Vec<_> = body.inputs[point.node].iter().map(|input| input.node).collect();
            match body.nodes[point.node].op {
                Op::Read(_) | Op::Result(_) | Op::Parameter => readers.push(self.vertex(point)),
                Op::Compute(_) if body.parameter_in(point.node).is_some() => readers.push(self.vertex(point)),
                Op::Address(_) if !selection.has_whole_calls => {
                    readers.extend(self.contents_passed(point).into_iter().filter(|&vertex| self.is_reader(vertex)))
                }
                Op::Call(call) if selection.has_whole_calls => {
                    let inside = self
                        .made_up_at(CallSite { instance: point.instance, call })
                        .flat_map(|callee| id_range(&self.graph.parts[callee].vertices));
                    readers.extend(inside.filter(|&vertex| self.point(vertex).is_some() && self.is_reader(vertex)));
                    operands.extend(body.calls[call].arguments.iter().map(|argument| argument.node));
                }
                _ => {}
            }
            // A statement reads its operands, on whichever lines they stand.
            operands.retain(|&operand| selection.has_whole_calls || body.parameter_in(operand).is_some());
            points.extend(operands.into_iter().map(|node| Point { node, ..point }));
        }
        readers
    }

    fn is_reader(&self, vertex: VertexId) -> bool {
        match self.point(vertex) {
            Some(point) => matches!(self.body(point.instance).nodes[point.node].op, Op::Read(_)),
            None => matches!(self.graph.vertices[vertex].role, VertexRole::ActualIn(_) | VertexRole::Hub(_)),
        }
    }
}
