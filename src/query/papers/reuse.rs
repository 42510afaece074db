//! The demand-driven slicer (Liang and Harrold, "Reuse-Driven Interprocedural Slicing in the Presence of Pointers and
//! Recursion"). It finds writes by going back through flow graphs, and uses neither flow edges nor summaries.
//!
//! A *partial slice* is what one instance contributes to one criterion. Those of formal-outs are cached and reused at
//! every call. In a recursion one may be used before it is whole, so its users are told when it grows.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Id, IdVec, Rows, define_id, id_range};
use crate::ir::Op;
use crate::memory::{InstanceId, LinkId};
use crate::query::QueryError;
use crate::query::engine::world::World;
use crate::sdg::{
    Action, Direction, EdgeKind, Events, FlowGraph, Lens, Ports, SegmentId, VariableId, Vertex, VertexId, VertexRole,
};

define_id!(PartialId);

/// The most vertices and segments that one slice may look at.
const BUDGET: usize = 200_000_000;

struct Slicer<'w> {
    world: &'w World,
    lens: &'w Lens,
    partials: IdVec<PartialId, Partial>,
    /// By formal-out. With none, it is for the criterion in an instance whose callers are not known.
    cache: FxHashMap<(InstanceId, Option<VertexId>), PartialId>,
    flows: FxHashMap<InstanceId, BackwardFlow>,
    writes: FxHashMap<VertexId, Vec<VertexId>>,
    waiting: Vec<(PartialId, VertexId)>,
    reached: FixedBitSet,
    work: usize,
}

struct Partial {
    ascends: bool,
    vertices: FixedBitSet,
    formal_ins: Vec<VertexId>,
    users: Vec<(PartialId, LinkId)>,
}

/// An instance's flow graph, for going backward.
struct BackwardFlow {
    graph: FlowGraph,
    events: Events,
    predecessors: Rows<SegmentId, SegmentId>,
    /// For each vertex of the part, the variables that it uses: in which segment, and after how many of its events.
    uses: Rows<VertexId, (VariableId, SegmentId, usize)>,
}

pub(crate) fn slice(world: &World, lens: &Lens, seeds: &[VertexId]) -> Result<FixedBitSet, QueryError> {
    let reached = FixedBitSet::with_capacity(world.graph.vertices.len());
    let (partials, cache, flows, writes) = Default::default();
    let mut slicer = Slicer { world, lens, partials, cache, flows, writes, waiting: Vec::new(), reached, work: 0 };
    seeds.iter().for_each(|&seed| slicer.add_in_any_context(seed));
    while let Some((partial, vertex)) = slicer.waiting.pop() {
        slicer.expand(partial, vertex);
        if slicer.work > BUDGET {
            return Err(QueryError(format!("`reuse` stopped after {BUDGET} steps: use the default algorithm")));
        }
    }
    Ok(slicer.reached)
}

impl Slicer<'_> {
    fn expand(&mut self, partial: PartialId, vertex: VertexId) {
        let graph = &self.world.graph;
        let Vertex { instance, role } = graph.vertices[vertex];
        // These flow edges join formals to their nodes, and say nothing of variables.
        let is_plumbing = vertex == graph.parts[instance].formals.output(Ports::RESULT)
            || self
                .world
                .point(vertex)
                .is_some_and(|point| self.world.body(instance).nodes[point.node].op == Op::Parameter);
        for edge in graph.edges(vertex, Direction::Backward).iter().filter(|edge| self.lens.kinds.has(edge.kind())) {
            match (edge.kind(), role) {
                (EdgeKind::Flow, _) if !is_plumbing => {}
                (EdgeKind::Hub, _) => self.add_in_any_context(edge.vertex()),
                (EdgeKind::ParameterIn, _) if self.partials[partial].ascends => self.add_in_any_context(edge.vertex()),
                (EdgeKind::ParameterIn, _) => {}
                (EdgeKind::ParameterOut, VertexRole::ActualOut(link)) => self.use_callee(partial, link, edge.vertex()),
                _ => self.add(partial, edge.vertex()),
            }
        }
        match role {
            VertexRole::FormalIn => {
                self.partials[partial].formal_ins.push(vertex);
                self.partials[partial]
                    .users
                    .clone()
                    .into_iter()
                    .for_each(|(user, link)| self.add(user, graph.actual(link, vertex)));
            }
            VertexRole::Node | VertexRole::ActualIn(_) | VertexRole::FormalOut => {
                let flow = self.flows.entry(instance).or_insert_with(|| BackwardFlow::of(self.world, instance));
                let writes = self
                    .writes
                    .entry(vertex)
                    .or_insert_with(|| flow.writes_reaching(self.world, vertex, &mut self.work));
                writes.clone().into_iter().for_each(|write| self.add(partial, write));
            }
            _ => {}
        }
    }

    fn use_callee(&mut self, user: PartialId, link: LinkId, formal_out: VertexId) {
        let callee = self.partial(self.world.memory.calls.links[link].callee, Some(formal_out));
        self.add(callee, formal_out);
        self.partials[callee].users.push((user, link));
        self.partials[callee]
            .formal_ins
            .clone()
            .into_iter()
            .for_each(|formal| self.add(user, self.world.graph.actual(link, formal)));
    }

    fn add_in_any_context(&mut self, vertex: VertexId) {
        let Vertex { instance, .. } = self.world.graph.vertices[vertex];
        let partial = self.partial(instance, None);
        self.add(partial, vertex);
    }

    fn add(&mut self, partial: PartialId, vertex: VertexId) {
        let graph = &self.world.graph;
        let local = vertex.index() - graph.parts[graph.vertices[vertex].instance].vertices.start.index();
        let vertices = &mut self.partials[partial].vertices;
        self.work += 1;
        if !self.lens.bars(vertex) && !vertices.contains(local) {
            vertices.grow_and_insert(local);
            self.reached.insert(vertex.index());
            self.waiting.push((partial, vertex));
        }
    }

    fn partial(&mut self, instance: InstanceId, formal_out: Option<VertexId>) -> PartialId {
        *self.cache.entry((instance, formal_out)).or_insert_with(|| {
            let vertices = FixedBitSet::with_capacity(id_range(&self.world.graph.parts[instance].vertices).count());
            self.work += vertices.len() / 8;
            self.partials.push(Partial {
                ascends: formal_out.is_none(),
                vertices,
                formal_ins: Vec::new(),
                users: Vec::new(),
            })
        })
    }
}

impl BackwardFlow {
    fn of(world: &World, instance: InstanceId) -> Self {
        let (graph, events) = (FlowGraph::of(&world.memory, instance), world.graph.events(&world.memory, instance));
        let predecessors =
            Rows::grouped(graph.segments.len(), graph.value_edges().iter().map(|&(from, to)| (to, from)));
        let part = &world.graph.parts[instance];
        let mut uses = Vec::new();
        for (id, segment) in graph.segments.enumerated() {
            let own = events.among(&segment.nodes).iter().enumerate().filter(|(_, event)| event.action == Action::Use);
            uses.extend(own.map(|(before, event)| (event.vertex, (event.variable, id, before))));
        }
        for (variable, slot) in
            events.formals.enumerated().filter_map(|(variable, formals)| Some((variable, formals.output?)))
        {
            uses.push((
                VertexId::new(part.formals.output(slot).index() - part.vertices.start.index()),
                (variable, graph.out, 0),
            ));
        }
        Self {
            uses: Rows::grouped(id_range(&part.vertices).count(), uses.iter().copied()),
            graph,
            events,
            predecessors,
        }
    }

    fn writes_reaching(&self, world: &World, vertex: VertexId, work: &mut usize) -> Vec<VertexId> {
        let Vertex { instance, role } = world.graph.vertices[vertex];
        let part = &world.graph.parts[instance];
        let (start, local) = (part.vertices.start, VertexId::new(vertex.index() - part.vertices.start.index()));
        let late = self.events.direct.iter().filter(|&&(_, read)| read == local);
        let mut writes: Vec<VertexId> = late.map(|(write, _)| start.plus(write.index())).collect();
        for &(variable, segment, before) in &self.uses[local] {
            let (mut waiting, mut seen) = (vec![(segment, before)], FxHashSet::default());
            'segments: while let Some((segment, before)) = waiting.pop() {
                let events = self.events.among(&self.graph.segments[segment].nodes);
                *work += 4 + events.len() / 4;
                for event in events[..before.min(events.len())].iter().rev().filter(|event| event.variable == variable)
                {
                    writes.extend((event.action != Action::Use).then_some(start.plus(event.vertex.index())));
                    if event.action == Action::Overwrite {
                        continue 'segments;
                    }
                }
                // A value that the callee leaves alone passes by the call, not through it.
                if segment == SegmentId::ENTRY && role != VertexRole::FormalOut {
                    writes.extend(self.events.formals[variable].input.map(|slot| part.formals.input(slot)));
                }
                waiting.extend(
                    self.predecessors[segment]
                        .iter()
                        .filter(|&&earlier| seen.insert(earlier))
                        .map(|&earlier| (earlier, usize::MAX)),
                );
            }
        }
        writes.sort_unstable();
        writes.dedup();
        writes
    }
}
