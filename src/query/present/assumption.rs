//! Which assumption a step of a whole chain rests on: what the likely graph lacks there.

use crate::ir::Op;
use crate::memory::{Access, LinkId, Origin};
use crate::query::engine::world::{Point, World};
use crate::query::present::describe::Hop;
use crate::sdg::{EdgeKind, Ports, VertexId, VertexRole};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Assumption {
    UnknownCode,
    MergedPointers,
    CallThroughPointer,
    MayNotReturn,
}

impl Assumption {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::UnknownCode => "code without a body may touch all that it can reach",
            Self::MergedPointers => "merged pointers let this write reach the next read",
            Self::CallThroughPointer => "merged pointers let the call go there",
            Self::MayNotReturn => "the call might not return",
        }
    }
}

/// `rest` is a chain in `whole` from the start of one step on, of which the first `own` hops are that step's.
pub(crate) fn assumption_of(whole: &World, likely: &World, rest: &[Hop], own: usize) -> Option<Assumption> {
    let is_unknown = |vertex: VertexId| {
        let origin = &whole.memory.instances[whole.graph.vertices[vertex].instance].origin;
        matches!(origin, Origin::Opaque { .. } | Origin::Callbacks)
    };
    let is_likely = |link: LinkId| {
        let link = whole.memory.calls.links[link];
        likely.memory.calls.callees_at(link.site).any(|callee| callee == link.callee)
    };
    rest[..own].iter().enumerate().find_map(|(index, &(vertex, edge))| match whole.graph.vertices[vertex].role {
        VertexRole::Returned(_) => Some(Assumption::MayNotReturn),
        VertexRole::ActualOut(link) if whole.graph.actuals[link].slot(vertex) == Ports::RETURNS => {
            Some(Assumption::MayNotReturn)
        }
        VertexRole::ActualIn(link) | VertexRole::ActualOut(link) if !is_likely(link) && edge.is_some() => {
            Some(if is_unknown(vertex) { Assumption::UnknownCode } else { Assumption::CallThroughPointer })
        }
        VertexRole::Node if edge.is_some_and(|edge| edge != EdgeKind::Operand) => {
            let write = whole.point(vertex).filter(|&point| matches!(op(whole, point), Op::Write(_)))?;
            let (next, read) = rest[index + 1..].iter().find_map(|&(next, _)| Some((next, whole.point(next)?)))?;
            match op(whole, read) {
                Op::Read(_) if is_unknown(vertex) || is_unknown(next) => Some(Assumption::UnknownCode),
                Op::Read(_) => (!meet(likely, write, read)).then_some(Assumption::MergedPointers),
                _ => None,
            }
        }
        _ => None,
    })
}

fn op(world: &World, point: Point) -> Op {
    world.body(point.instance).nodes[point.node].op
}

fn meet(likely: &World, write: Point, read: Point) -> bool {
    let regions = &likely.memory.regions;
    match [write, read].map(|point| regions.access(point.instance, point.node)) {
        [Access::Shared { regions: written, .. }, Access::Shared { regions: read, .. }] => {
            regions.overlap(written, read)
        }
        [Access::Private { .. }, _] => true,
        _ => false,
    }
}
