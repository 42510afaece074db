//! The graph by lines: what each line does, and which lines of its function rest on it directly.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::FileLine;
use crate::base::IdVec;
use crate::ir::{Function, NodeId, Op};
use crate::memory::InstanceId;
use crate::query::Linked;
use crate::query::engine::world::World;
use crate::sdg::{Direction, EdgeKind, VertexId, VertexRole};
use crate::source::{Sources, Span};

pub(super) struct Duties {
    all: BTreeMap<FileLine, Duty>,
    none: Duty,
}

#[derive(Clone, Default)]
pub(super) struct Duty {
    pub(super) tests: bool,
    pub(super) writes: bool,
    pub(super) returns: bool,
    pub(super) calls: bool,
    /// What it writes or returns is worked out there, and no mere copy, constant or result of a call.
    pub(super) derives: bool,
    /// It heads a function, and writes only parameters.
    pub(super) is_header: bool,
    pub(super) controls: BTreeSet<FileLine>,
    pub(super) feeds: BTreeSet<FileLine>,
    /// The lines of the innermost statement that it continues.
    pub(super) statement: Option<(u32, u32)>,
}

impl Duty {
    pub(super) fn computes(&self) -> bool {
        !self.is_header && (self.tests || self.writes || self.returns)
    }

    fn absorb(&mut self, other: Self) {
        (self.tests, self.writes) = (self.tests || other.tests, self.writes || other.writes);
        (self.returns, self.calls) = (self.returns || other.returns, self.calls || other.calls);
        (self.is_header, self.statement) = (self.is_header || other.is_header, self.statement.or(other.statement));
        self.derives |= other.derives;
        self.controls.extend(other.controls);
        self.feeds.extend(other.feeds);
    }
}

impl Duties {
    /// Of the functions whose text is wanted. The instances of a function differ little in this, so its first stands for all.
    pub(super) fn of(linked: &Linked, world: &World, is_wanted: impl Fn(Span) -> bool) -> Self {
        let written: Vec<_> = linked
            .program
            .functions
            .enumerated()
            .filter(|(_, it)| it.body.source.is_some_and(|it| is_wanted(it.extent)))
            .collect();
        let each = written.par_iter().map(|&(id, function)| {
            let lines = lines_of_nodes(&function.body, &linked.sources);
            let mut duties = what_lines_do(&function.body, &lines, &linked.sources);
            if let Some(&instance) = world.instances_of[id].first() {
                add_dependents(world, instance, &lines, &mut duties);
            }
            duties
        });
        let mut all: BTreeMap<FileLine, Duty> = BTreeMap::new();
        for (line, duty) in each.collect::<Vec<_>>().into_iter().flatten() {
            all.entry(line).or_default().absorb(duty);
        }
        Self { all, none: Duty::default() }
    }

    pub(super) fn of_line(&self, line: FileLine) -> &Duty {
        self.all.get(&line).unwrap_or(&self.none)
    }

    /// The lines that have code.
    pub(super) fn lines(&self) -> impl Iterator<Item = (FileLine, &Duty)> {
        self.all.iter().map(|(&line, duty)| (line, duty))
    }
}

/// A node without tokens of its own is on the line of the node before.
fn lines_of_nodes(body: &Function, sources: &Sources) -> IdVec<NodeId, Option<FileLine>> {
    let mut latest = None;
    let line = |node| {
        let first = body.tokens_of(node).iter().min_by_key(|token| token.start);
        latest = first.and_then(|&token| sources.line_at(token)).or(latest);
        latest
    };
    body.nodes.ids().map(line).collect()
}

fn what_lines_do(
    body: &Function,
    lines: &IdVec<NodeId, Option<FileLine>>,
    sources: &Sources,
) -> BTreeMap<FileLine, Duty> {
    let mut duties: BTreeMap<FileLine, Duty> = BTreeMap::new();
    for (node, entry) in body.nodes.enumerated().filter(|(_, entry)| entry.op != Op::Exit) {
        let Some(line) = lines[node] else { continue };
        let duty = duties.entry(line).or_default();
        let is_from = |is_wanted: fn(Op) -> bool| body.values(node).any(|value| is_wanted(body.nodes[value].op));
        match entry.op {
            Op::Branch => duty.tests = true,
            Op::Write(_) if is_from(|op| op == Op::Parameter) => {}
            Op::Write(_) => duty.writes = true,
            Op::Return => duty.returns = true,
            Op::Call(_) => duty.calls = true,
            _ => {}
        }
        duty.derives |= matches!(entry.op, Op::Write(_) | Op::Return) && is_from(|op| matches!(op, Op::Compute(_)));
    }
    if let Some(duty) = lines[NodeId::ENTRY].and_then(|header| duties.get_mut(&header)) {
        duty.is_header = !duty.computes();
    }
    for text in body.statements.iter().map(|statement| statement.text) {
        let ends = sources.line_at(text).zip(sources.line_at(Span { start: text.end, ..text }));
        let Some((first, last)) = ends.filter(|(first, last)| first < last) else { continue };
        duties.range_mut(first..=last).for_each(|(_, duty)| duty.statement = Some((first.1, last.1)));
    }
    duties
}

fn add_dependents(
    world: &World,
    instance: InstanceId,
    lines: &IdVec<NodeId, Option<FileLine>>,
    duties: &mut BTreeMap<FileLine, Duty>,
) {
    let line_of = |vertex: VertexId| lines[world.shown_as(vertex).filter(|it| it.instance == instance)?.node];
    let mut seen = FxHashSet::default();
    for (node, entry) in world.body(instance).nodes.enumerated() {
        let kind = match entry.op {
            Op::Branch => EdgeKind::Control,
            Op::Write(_) | Op::Return => EdgeKind::Flow,
            _ => continue,
        };
        let Some((own, duty)) = lines[node].and_then(|line| Some((line, duties.get_mut(&line)?))) else { continue };
        let mut waiting = vec![world.graph.vertex(instance, node)];
        seen.clear();
        while let Some(vertex) = waiting.pop() {
            let edges = world.graph.edges(vertex, Direction::Forward);
            for next in edges.iter().filter(|edge| edge.kind() == kind).map(|edge| edge.vertex()) {
                match (world.graph.vertices[next].role, line_of(next)) {
                    (VertexRole::Merge | VertexRole::Condition, _) => waiting.extend(seen.insert(next).then_some(next)),
                    (_, Some(line)) if line != own && kind == EdgeKind::Flow => _ = duty.feeds.insert(line),
                    (_, Some(line)) if line != own => _ = duty.controls.insert(line),
                    _ => {}
                }
            }
        }
    }
}
