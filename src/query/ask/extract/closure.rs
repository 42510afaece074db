//! Which statements a slice needs in order to run (Binkley, "Precise Executable Interprocedural Slices").
//!
//! A function has one text for all its calls. So a statement that stays is needed whole in every instance that still
//! runs, and a formal that stays is needed at every call that does.

use std::collections::hash_map::Entry;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Id, IdVec, id_range};
use crate::ir::{Function, NodeId, Op, Statement};
use crate::memory::{CallSite, InstanceId, LinkId, Origin};
use crate::query::Linked;
use crate::query::ask::extract::concurrency::{is_concurrent, synchronisation};
use crate::query::engine::world::{Point, World};
use crate::sdg::{Direction, EdgeKind, VertexId, VertexRole};
use crate::source::{Sources, Span};

pub(super) struct Closure<'w> {
    world: &'w World,
    sources: &'w Sources,
    /// Sorted.
    pinned: Vec<Span>,
    /// The text of the statements that stay.
    kept: FxHashSet<Span>,
    /// With how each one's nodes lie in its statements.
    running: FxHashMap<InstanceId, Enclosing>,
    /// The running instances by their function's text.
    copies: FxHashMap<Span, Vec<InstanceId>>,
    /// All of its calls stay.
    is_wanted: IdVec<InstanceId, bool>,
    reached: FixedBitSet,
    waiting: Vec<VertexId>,
}

/// Statements are named by their index.
struct Enclosing {
    owners: IdVec<NodeId, Option<usize>>,
    parents: Vec<Option<usize>>,
    by_text: FxHashMap<Span, usize>,
}

impl<'w> Closure<'w> {
    pub(super) fn of(world: &'w World, linked: &'w Linked, seeds: &[VertexId]) -> Self {
        let (running, copies) = Default::default();
        let mut pinned: Vec<Span> = linked.units.iter().flat_map(|unit| &unit.findings.seams.pinned).copied().collect();
        pinned.sort_unstable();
        let statements = linked.program.functions.iter().flat_map(|function| &function.body.statements);
        let kept = statements.map(|statement| statement.text).filter(|&text| holds_any(text, &pinned)).collect();
        let sources = &linked.sources;
        let (is_wanted, reached) = (
            IdVec::filled(false, world.memory.instances.len()),
            FixedBitSet::with_capacity(world.graph.vertices.len()),
        );
        let mut closure =
            Self { world, sources, pinned, kept, running, copies, is_wanted, reached, waiting: Vec::new() };
        seeds.iter().for_each(|&seed| closure.add_in_any_context(seed));
        closure.complete();
        if world.memory.instances.ids().any(|instance| closure.runs(instance) && is_concurrent(world, instance)) {
            synchronisation(world, &linked.program).into_iter().for_each(|vertex| closure.add_in_any_context(vertex));
            closure.complete();
        }
        closure
    }

    /// Whether cutting `text` would change the meaning of what follows it.
    pub(super) fn is_pinned(&self, text: Span) -> bool {
        holds_any(text, &self.pinned)
    }

    pub(super) fn runs(&self, instance: InstanceId) -> bool {
        self.running.contains_key(&instance)
    }

    /// The statements that go, and those inside them.
    pub(super) fn unneeded<'f>(&self, body: &'f Function) -> impl Iterator<Item = &'f Statement> {
        body.statements
            .iter()
            .filter(|statement| !self.kept.contains(&statement.text) && !is_bound(statement.text, self.sources))
    }

    fn complete(&mut self) {
        while let Some(vertex) = self.waiting.pop() {
            self.expand(vertex);
        }
    }

    fn expand(&mut self, vertex: VertexId) {
        let (graph, calls) = (&self.world.graph, &self.world.memory.calls);
        let instance = graph.vertices[vertex].instance;
        self.run(instance);
        for edge in graph.edges(vertex, Direction::Backward) {
            match (edge.kind(), graph.vertices[edge.vertex()].role) {
                (EdgeKind::ParameterIn, VertexRole::ActualIn(link)) if !self.is_kept(link) => {}
                (EdgeKind::Hub, _) => self.add_in_any_context(edge.vertex()),
                _ => self.add(edge.vertex()),
            }
        }
        match (graph.vertices[vertex].role, self.world.point(vertex)) {
            (VertexRole::ActualIn(link) | VertexRole::ActualOut(link), _) => {
                self.add(self.world.vertex(self.world.call_point(calls.links[link].site)))
            }
            (_, Some(point)) => self.keep_node(point),
            _ => {}
        }
    }

    fn keep_node(&mut self, Point { instance, node }: Point) {
        let (world, body) = (self.world, self.world.body(instance));
        if let Op::Call(call) = body.nodes[node].op {
            for link in id_range(&world.memory.calls.links_at(CallSite { instance, call })) {
                let callee = world.memory.calls.links[link].callee;
                self.add(world.graph.vertex(callee, NodeId::ENTRY));
                for formal in id_range(&world.graph.parts[callee].formals.ins()) {
                    if self.reached.contains(formal.index()) {
                        self.add(world.graph.actual(link, formal));
                    }
                }
            }
        }
        let label = body.nodes[node].aid.and_then(|aid| body.aids[aid].label);
        label.into_iter().for_each(|label| self.add(world.graph.vertex(instance, label)));
        let mut statement = self.running[&instance].owners[node];
        while let Some(index) = statement.filter(|&index| self.kept.insert(body.statements[index].text)) {
            for copy in body.source.and_then(|source| self.copies.get(&source.extent)).cloned().unwrap_or_default() {
                if let Some(&same) = self.running[&copy].by_text.get(&body.statements[index].text) {
                    self.add_own_nodes(copy, Some(same));
                }
            }
            statement = self.running[&instance].parents[index];
        }
    }

    fn run(&mut self, instance: InstanceId) {
        let Entry::Vacant(entry) = self.running.entry(instance) else { return };
        let body = self.world.body(instance);
        entry.insert(Enclosing::of(body, self.sources));
        body.source.into_iter().for_each(|source| self.copies.entry(source.extent).or_default().push(instance));
        self.add_own_nodes(instance, None);
        for (index, statement) in body.statements.iter().enumerate() {
            if self.kept.contains(&statement.text) {
                self.add_own_nodes(instance, Some(index));
            }
        }
        // A `longjmp` needs its `setjmp` even if nothing asks how that returned.
        let calls = &self.world.memory.calls;
        for link in id_range(&calls.links_from(instance)).map(|link| calls.links[link]) {
            if matches!(self.world.memory.instances[link.callee].origin, Origin::Library { returns_twice: true, .. }) {
                self.add(self.world.vertex(self.world.call_point(link.site)));
            }
        }
        // A computed goto's labels may be named in a table, which is never cut.
        for (block, successor) in body.successors.pairs() {
            let [from, to] = [block, successor.block].map(|block| id_range(&body.blocks[block].nodes));
            if from.last().is_some_and(|node| body.nodes[node].op == Op::Branch) && to.clone().count() == 1 {
                to.filter(|&node| body.nodes[node].op == Op::Declare)
                    .for_each(|label| self.add(self.world.graph.vertex(instance, label)));
            }
        }
    }

    /// Those of a statement, or of none, that are in no statement inside it.
    fn add_own_nodes(&mut self, instance: InstanceId, statement: Option<usize>) {
        let body = self.world.body(instance);
        let nodes = statement.map_or(NodeId::ENTRY..body.nodes.next_id(), |index| body.statements[index].nodes.clone());
        for node in id_range(&nodes) {
            // A call's value is needed only by what uses it, and a model's only by its call.
            let is_optional = matches!(body.nodes[node].op, Op::Result(_) | Op::Exit)
                || body.source.is_none() && body.nodes[node].op == Op::Return;
            if self.running[&instance].owners[node] == statement && !is_optional {
                self.add(self.world.graph.vertex(instance, node));
            }
        }
    }

    fn is_kept(&self, link: LinkId) -> bool {
        let call = self.world.call_point(self.world.memory.calls.links[link].site);
        self.reached.contains(self.world.vertex(call).index())
    }

    fn add_in_any_context(&mut self, vertex: VertexId) {
        self.add(vertex);
        let calls = &self.world.memory.calls;
        let mut wanted = vec![self.world.graph.vertices[vertex].instance];
        while let Some(instance) = wanted.pop() {
            if !std::mem::replace(&mut self.is_wanted[instance], true) {
                for site in calls.callers[instance].iter().map(|&link| calls.links[link].site) {
                    self.add(self.world.vertex(self.world.call_point(site)));
                    wanted.push(site.instance);
                }
            }
        }
    }

    fn add(&mut self, vertex: VertexId) {
        self.waiting.extend((!self.reached.put(vertex.index())).then_some(vertex));
    }
}

impl Enclosing {
    fn of(body: &Function, sources: &Sources) -> Self {
        let (mut owners, mut parents, mut open) =
            (IdVec::filled(None, body.nodes.len()), Vec::new(), Vec::<usize>::new());
        for (index, statement) in body.statements.iter().enumerate() {
            let holds = |outer: Span| outer.start <= statement.text.start && statement.text.end <= outer.end;
            while open.pop_if(|&mut outer| !holds(body.statements[outer].text)).is_some() {}
            parents.push(open.last().copied());
            if !is_bound(statement.text, sources) {
                open.push(index);
                id_range(&statement.nodes).for_each(|node| owners[node] = Some(index));
            }
        }
        Self {
            owners,
            parents,
            by_text: body.statements.iter().enumerate().map(|(index, statement)| (statement.text, index)).collect(),
        }
    }
}

fn holds_any(text: Span, sorted: &[Span]) -> bool {
    let next = sorted.get(sorted.partition_point(|span| (span.file, span.start) < (text.file, text.start)));
    next.is_some_and(|span| text.contains(span.file, span.start))
}

/// Whether a statement can go only with the one around it: an empty one may carry an attribute, and the last of a
/// statement expression gives that its type.
fn is_bound(statement: Span, sources: &Sources) -> bool {
    let after = sources.get(statement.file).and_then(|file| file.text().get(statement.end as usize..));
    let after_block = after.and_then(|after| skip_blanks(after).strip_prefix('}'));
    sources.text(statement) == ";" || after_block.is_some_and(|after| skip_blanks(after).starts_with(')'))
}

/// Comments are blanks too.
fn skip_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let closer = match text.get(..2) {
            Some("/*") => "*/",
            Some("//") => "\n",
            _ => return text,
        };
        text = text[2..].split_once(closer).map_or("", |(_, rest)| rest);
    }
}
