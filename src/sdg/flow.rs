//! An instance's flow graph, once it is known which calls may not return.

use std::ops::Range;

use crate::base::{Id, IdVec, Rows, define_id};
use crate::ir::{BlockId, CallId, Function, NodeId};
use crate::memory::{CallSite, Endings, InstanceId, Memory};

define_id!(
    /// A block, or a piece of one. Each block's first piece has the block's number.
    SegmentId
);

pub(crate) struct FlowGraph {
    pub(crate) segments: IdVec<SegmentId, Segment>,
    /// The first has `true` for a pseudo edge.
    pub(super) successors: Rows<SegmentId, (bool, SegmentId)>,
    /// Where the caller takes over, by a return or by `longjmp`.
    pub(crate) out: SegmentId,
}

#[derive(Clone, Default)]
pub(crate) struct Segment {
    pub(crate) nodes: Range<NodeId>,
    /// It ends with this call, which may not return.
    pub(super) doubtful_call: Option<CallId>,
    pub(super) is_live: bool,
}

/// Where control can go from a call.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct CallCourse {
    endings: Endings,
    returns_twice: bool,
}

impl CallCourse {
    pub(super) fn of(memory: &Memory, site: CallSite) -> Self {
        Self { endings: memory.endings_at(site), returns_twice: memory.returns_twice(site) }
    }
}

impl SegmentId {
    pub(crate) const ENTRY: Self = Self(0);
    pub(super) const EXIT: Self = Self(1);
    pub(super) const UNWIND: Self = Self(2);
    pub(super) const HALT: Self = Self(3);

    fn first_of(block: BlockId) -> Self {
        Self::new(block.index())
    }
}

impl FlowGraph {
    pub(crate) fn of(memory: &Memory, instance: InstanceId) -> Self {
        Self::new(&memory.instances[instance].body, |call| CallCourse::of(memory, CallSite { instance, call }))
    }

    pub(super) fn new(body: &Function, course_of: impl Fn(CallId) -> CallCourse) -> Self {
        let mut segments: IdVec<SegmentId, Segment> =
            body.blocks.iter().map(|block| Segment { nodes: block.nodes.clone(), ..Segment::default() }).collect();
        let mut edges = Vec::with_capacity(body.successors.items().len() + 2 * body.calls.len() + 4);
        let (mut unwinding, mut landings) = (Vec::new(), Vec::new());
        let calls = body.calls.as_slice();
        for (id, block) in body.blocks.enumerated() {
            let mut current = SegmentId::first_of(id);
            let first = calls.partition_point(|call| call.node < block.nodes.start);
            for call in (first..calls.len()).take_while(|&call| calls[call].node < block.nodes.end).map(CallId::new) {
                let (CallCourse { endings, returns_twice }, node) = (course_of(call), body.calls[call].node);
                if returns_twice {
                    let landing = split(&mut segments, current, node);
                    edges.push((std::mem::replace(&mut current, landing), (false, landing)));
                    landings.push(landing);
                }
                if endings.returns && !endings.halts && !endings.unwinds {
                    continue;
                }
                segments[current].doubtful_call = Some(call);
                let rest = split(&mut segments, current, node.plus(1));
                edges.push((current, (!endings.returns, rest)));
                if endings.unwinds {
                    unwinding.push(current);
                }
                if endings.halts || !endings.unwinds {
                    edges.push((current, (false, SegmentId::HALT)));
                }
                current = rest;
            }
            let successors = body.successors[id].iter();
            edges.extend(successors.map(|next| (current, (next.is_pseudo, SegmentId::first_of(next.block)))));
        }
        // Which buffer a `longjmp` is given is not looked at: it may land at any `setjmp`, or further out.
        let caught = segments.push(Segment::default());
        edges.extend(unwinding.into_iter().map(|from| (from, (false, caught))));
        edges.extend(landings.iter().copied().chain([SegmentId::UNWIND]).map(|to| (caught, (false, to))));
        let out = segments.push(Segment::default());
        edges.extend([SegmentId::EXIT, SegmentId::UNWIND].map(|from| (from, (false, out))));
        let mut graph = Self { successors: Rows::grouped(segments.len(), edges.iter().copied()), segments, out };
        graph.find_live();
        graph
    }

    /// The edges along which values flow. Code that cannot run gets the values of the code before it, and passes
    /// nothing on to code that can. Every segment is reached.
    pub(crate) fn value_edges(&self) -> Vec<(SegmentId, SegmentId)> {
        let mut edges = Vec::with_capacity(self.successors.items().len());
        let mut is_reached = IdVec::filled(false, self.segments.len());
        for root in self.segments.ids() {
            if std::mem::replace(&mut is_reached[root], true) {
                continue;
            }
            edges.extend((root != SegmentId::ENTRY).then_some((SegmentId::ENTRY, root)));
            let mut waiting = vec![root];
            while let Some(from) = waiting.pop() {
                for &(is_pseudo, to) in &self.successors[from] {
                    let is_taken = !is_pseudo && self.segments[from].is_live;
                    if (is_taken || !self.segments[to].is_live) && to != SegmentId::HALT {
                        edges.push((from, to));
                        waiting.extend((!std::mem::replace(&mut is_reached[to], true)).then_some(to));
                    }
                }
            }
        }
        edges
    }

    fn find_live(&mut self) {
        let mut waiting = vec![SegmentId::ENTRY];
        while let Some(segment) = waiting.pop() {
            if !std::mem::replace(&mut self.segments[segment].is_live, true) {
                waiting.extend(self.successors[segment].iter().filter(|(is_pseudo, _)| !is_pseudo).map(|&(_, to)| to));
            }
        }
    }
}

/// Moves the nodes from `at` on into a new segment.
fn split(segments: &mut IdVec<SegmentId, Segment>, segment: SegmentId, at: NodeId) -> SegmentId {
    let end = std::mem::replace(&mut segments[segment].nodes.end, at);
    segments.push(Segment { nodes: at..end, ..Segment::default() })
}
