//! Reaching definitions, and all definitions (Livadas and Croll, "Program Slicing", section 7).

use fixedbitset::FixedBitSet;

use crate::base::{Id, IdVec, id_range};
use crate::ir::{Base, Op, Referent};
use crate::memory::{Access, CallSite, RegionId, RegionSetId};
use crate::query::engine::found::Found;
use crate::query::engine::world::{Point, World};
use crate::query::present::marks::Aids;
use crate::query::select::criterion::Selection;
use crate::query::select::seeds::passed_as;
use crate::query::{Analysis, Answer, Options};
use crate::sdg::{Direction, EdgeKind, Role, VertexId};

impl Analysis {
    pub(crate) fn reach(&self, selection: Selection, options: &Options) -> Answer {
        let selections = [selection];
        let world = self.world_for(&selections);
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
                let parameters = body.values(point.node).filter(|&node| body.nodes[node].op == Op::Parameter);
                waiting.extend(
                    parameters.filter(|_| body.source.is_some()).map(|node| world.vertex(Point { node, ..point })),
                );
            }
        }
        self.answer(&found, self.marks(&found, Aids::Hidden), &selections, if_empty)
    }

    pub(crate) fn defs(&self, selection: Selection, options: &Options) -> Answer {
        let selections = [selection];
        let world = self.world_for(&selections);
        let (memory, barred) = (&world.memory, self.not_run(world, options));
        let (mut is_wanted, mut locals) =
            (IdVec::<RegionId, bool>::filled(false, memory.regions.all.len()), Vec::new());
        for point in world.points(&self.with_all_uses(&selections[0])) {
            let body = world.body(point.instance);
            let node = match (
                body.nodes[point.node].op,
                body.place_of(point.node).map(|place| (place.base, place.steps.is_empty())),
            ) {
                (Op::Read(_) | Op::Write(_), _) => Some(point.node),
                // An argument stands for its whole object, which is too much for a member.
                (Op::Address(_), Some((Base::Local(_) | Base::Symbol(_), _))) if !has_member(body, point) => {
                    passed_as(body, point.node).map(|(_, argument)| argument)
                }
                _ => None,
            };
            match node.map(|node| memory.regions.access(point.instance, node)) {
                Some(Access::Private { local, .. }) => locals.push((point.instance, local)),
                Some(Access::Shared { regions, .. }) => {
                    memory.regions.sets[regions].iter().for_each(|&region| is_wanted[region] = true)
                }
                _ => {}
            }
        }
        let overlaps: IdVec<RegionSetId, bool> =
            memory.regions.sets.enumerated().map(|(_, set)| set.iter().any(|&region| is_wanted[region])).collect();
        let mut found = Found::new(world);
        for (instance, own) in memory.instances.enumerated() {
            for (node, _) in own.body.nodes.enumerated().filter(|(_, node)| matches!(node.op, Op::Write(_))) {
                let is_definition = match memory.regions.access(instance, node) {
                    Access::Private { local, .. } => locals.contains(&(instance, local)),
                    Access::Shared { regions, .. } => overlaps[regions],
                    Access::None => false,
                };
                if is_definition && !barred.contains(world.graph.vertex(instance, node).index()) {
                    world.show_expression(&mut found, Point { instance, node }, 1);
                }
            }
        }
        self.answer(&found, self.marks(&found, Aids::Hidden), &selections, "nothing writes it")
    }

    /// A variable stands for all of itself, and so does a member of which only the address is taken.
    fn with_all_uses(&self, selection: &Selection) -> Selection {
        let mut whole = selection.clone();
        let mentions = selection.tokens.iter().flat_map(|&token| self.mentions_in(token));
        let mut names = Vec::new();
        for (function, mention) in mentions.filter(|_| !selection.has_whole_calls) {
            let is_address = matches!(self.program.functions[function].body.nodes[mention.node].op, Op::Address(_));
            let named = self
                .named(function, mention.referent)
                .filter(|_| is_address || !matches!(mention.referent, Referent::Member(_)));
            names.extend(named.filter(|named| !names.contains(named)));
        }
        whole.nodes.extend(names.into_iter().flat_map(|named| self.select_uses(named).nodes));
        whole
    }

    fn not_run(&self, world: &World, options: &Options) -> FixedBitSet {
        let none = || FixedBitSet::with_capacity(world.graph.vertices.len());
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
            operands.retain(|&operand| selection.has_whole_calls || body.nodes[operand].op == Op::Parameter);
            points.extend(operands.into_iter().map(|node| Point { node, ..point }));
        }
        readers
    }

    fn is_reader(&self, vertex: VertexId) -> bool {
        match self.point(vertex) {
            Some(point) => matches!(self.body(point.instance).nodes[point.node].op, Op::Read(_)),
            None => matches!(self.graph.vertices[vertex].role, Role::ActualIn(_) | Role::Hub(_)),
        }
    }

    /// Shows a node with its operands, so that a write reads as the whole assignment.
    fn show_expression(&self, found: &mut Found, point: Point, distance: u32) {
        let mut waiting: Vec<Point> = found.pass(self.vertex(point)).into_iter().collect();
        while let Some(point) = waiting.pop() {
            if found.distance(point).is_some() {
                continue;
            }
            found.show(point, distance);
            let body = self.body(point.instance);
            waiting.extend(body.inputs[point.node].iter().map(|input| Point { node: input.node, ..point }));
            if let Op::Call(call) | Op::Result(call) = body.nodes[point.node].op {
                let call = &body.calls[call];
                waiting.extend(
                    call.arguments
                        .iter()
                        .map(|argument| argument.node)
                        .chain([call.node])
                        .map(|node| Point { node, ..point }),
                );
            }
        }
    }
}

fn has_member(body: &crate::ir::Function, point: Point) -> bool {
    body.mentions.iter().any(|mention| mention.node == point.node && matches!(mention.referent, Referent::Member(_)))
}
