//! The system dependence graph and its summaries (Livadas and Croll, "Program Slicing"). The only layer that knows
//! control and data dependence.
//!
//! - A *part* is the dependence graph of one instance. Its first vertices are the instance's nodes.
//! - A *draft* is a part as it is made, alone. Instances with equal *blueprints* share one, across saves too.
//! - A *class* is a set of regions that one instance treats alike. Classes, not variables, are passed at calls.
//! - A *slot* is a position among a part's formal-ins or formal-outs, and among the actuals of each link to it.
//! - A *summary* says which formal-ins each formal-out depends on. It is kept once for each instance.
//! - A *lens* is a choice of edges with the summaries that follow from it.
//!
//! A formal-out depends only on writes. A value that a callee may leave alone passes by the call instead.

mod assemble;
mod blueprint;
mod by_value;
mod classes;
mod control;
mod data;
mod dominators;
mod draft;
mod drafting;
mod edge;
mod events;
mod flow;
mod hubs;
mod precedent;
mod skein;
mod summary;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use fixedbitset::FixedBitSet;

pub(crate) use self::classes::Interface;
pub(crate) use self::drafting::Drafts;
pub(crate) use self::edge::{Direction, Edge, EdgeKind, EdgeKinds};
pub(crate) use self::events::{Action, Events, VariableId};
pub(crate) use self::flow::{FlowGraph, SegmentId};
pub(crate) use self::precedent::Precedent;
pub(crate) use self::summary::Lens;
use crate::base::{Id, IdVec, Rows, define_id};
use crate::ir::{CallId, NodeId};
use crate::memory::{InstanceId, LinkId, Memory, RegionId};

define_id!(VertexId);

pub(crate) struct Graph {
    pub(crate) vertices: IdVec<VertexId, Vertex>,
    pub(crate) parts: IdVec<InstanceId, Part>,
    pub(crate) actuals: IdVec<LinkId, Ports>,
    pub(crate) interfaces: IdVec<InstanceId, Interface>,
    pub(crate) drafts: Arc<Drafts>,
    drafts_of: IdVec<InstanceId, Arc<draft::Draft>>,
    hubs: IdVec<RegionId, hubs::Hubs>,
    /// The actuals that only pass memory through a call.
    passing: FixedBitSet,
    backward: Rows<VertexId, Edge>,
    /// Made when first needed, which a slice never does.
    forward: OnceLock<Rows<VertexId, Edge>>,
    /// Instances that call only those of earlier levels, or each other in a cycle.
    levels: Vec<Vec<InstanceId>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Vertex {
    /// Hubs belong to the start of the program.
    pub(crate) instance: InstanceId,
    pub(crate) role: VertexRole,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VertexRole {
    Node,
    FormalIn,
    FormalOut,
    ActualIn(LinkId),
    ActualOut(LinkId),
    /// Decides whether a call that may not return does.
    Returned(CallId),
    /// Stands for the conditions under which some nodes run.
    Condition,
    /// Stands for several writes.
    Merge,
    Hub(RegionId),
}

#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) vertices: Range<VertexId>,
    pub(crate) formals: Ports,
}

/// The formals of a part or the actuals of a link. The ins are the entry, the parameters and the classes that are
/// read; the outs follow them, and are the result, whether it returns, and the classes that are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Ports {
    first: VertexId,
    ins: u32,
    outs: u32,
}

impl Graph {
    /// Summary edges are not among them.
    #[inline]
    pub(crate) fn edges(&self, vertex: VertexId, direction: Direction) -> &[Edge] {
        match direction {
            Direction::Backward => &self.backward[vertex],
            Direction::Forward => &self.forward.get_or_init(|| self.reversed())[vertex],
        }
    }

    pub(crate) fn vertex(&self, instance: InstanceId, node: NodeId) -> VertexId {
        self.parts[instance].vertices.start.plus(node.index())
    }

    #[inline]
    pub(crate) fn node(&self, vertex: VertexId) -> Option<(InstanceId, NodeId)> {
        let Vertex { instance, role } = self.vertices[vertex];
        (role == VertexRole::Node)
            .then(|| (instance, NodeId::new(vertex.index() - self.parts[instance].vertices.start.index())))
    }

    /// Whether it only passes memory through a call. That is no step, so a writer is one step from its reader however
    /// many calls lie between.
    #[inline]
    pub(crate) fn is_passing(&self, vertex: VertexId) -> bool {
        self.passing.contains(vertex.index())
    }

    /// A call that only passes memory on was no step, but is no nearer than the access in its callee.
    #[inline]
    pub(crate) fn distance_shown(&self, vertex: VertexId, steps: u32) -> u32 {
        steps.saturating_add(self.is_passing(vertex).into())
    }

    /// The hubs and their junctions, which follow all parts.
    pub(crate) fn hub_vertices(&self) -> Range<VertexId> {
        self.parts.as_slice().last().map_or_else(VertexId::default, |last| last.vertices.end)..self.vertices.next_id()
    }

    /// The link whose summary leads on from `vertex`, if that is an actual at which a walk would go down.
    #[inline]
    pub(crate) fn link_crossed_from(&self, vertex: VertexId, direction: Direction) -> Option<LinkId> {
        match (self.vertices[vertex].role, direction) {
            (VertexRole::ActualOut(link), Direction::Backward) | (VertexRole::ActualIn(link), Direction::Forward) => {
                Some(link)
            }
            _ => None,
        }
    }

    /// With vertices numbered from the start of the instance's part.
    pub(crate) fn events(&self, memory: &Memory, instance: InstanceId) -> Events {
        let start = self.parts[instance].vertices.start.index();
        let local =
            |link| Ports { first: VertexId::new(self.actuals[link].first.index() - start), ..self.actuals[link] };
        Events::of(memory, &self.interfaces, instance, local)
    }

    /// The formal that an actual stands for.
    pub(crate) fn formal(&self, memory: &Memory, link: LinkId, actual: VertexId) -> VertexId {
        let formals = self.parts[memory.calls.links[link].callee].formals;
        formals.first.plus(actual.index() - self.actuals[link].first.index())
    }

    /// The actual that stands for a formal of the link's callee.
    pub(crate) fn actual(&self, link: LinkId, formal: VertexId) -> VertexId {
        let formals = self.parts[self.vertices[formal].instance].formals;
        self.actuals[link].first.plus(formal.index() - formals.first.index())
    }
}

impl VertexRole {
    /// Whether it stands for something in the source.
    pub(crate) fn is_code(self) -> bool {
        matches!(self, Self::Node | Self::ActualIn(_) | Self::ActualOut(_) | Self::Returned(_))
    }
}

impl Ports {
    pub(crate) const ENTRY: usize = 0;
    pub(crate) const FIRST_PARAMETER: usize = 1;
    pub(crate) const RESULT: usize = 0;
    pub(crate) const RETURNS: usize = 1;
    pub(crate) const FIRST_CLASS_WRITTEN: usize = 2;

    pub(crate) fn ins(self) -> Range<VertexId> {
        self.first..self.first.plus(self.ins as usize)
    }

    pub(crate) fn outs(self) -> Range<VertexId> {
        self.ins().end..self.ins().end.plus(self.outs as usize)
    }

    pub(crate) fn input(self, slot: usize) -> VertexId {
        self.first.plus(slot)
    }

    pub(crate) fn output(self, slot: usize) -> VertexId {
        self.ins().end.plus(slot)
    }

    /// The same in a part that starts at `start`.
    fn numbered_from(self, start: VertexId) -> Self {
        Self { first: start.plus(self.first.index()), ..self }
    }

    /// Among the ins or among the outs, whichever it is.
    pub(crate) fn slot(self, port: VertexId) -> usize {
        let offset = port.index() - self.first.index();
        offset.checked_sub(self.ins as usize).unwrap_or(offset)
    }
}
