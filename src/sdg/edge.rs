//! Edges, packed into 32 bits.

use super::VertexId;
use crate::base::Id;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    /// From what is affected to what affects it.
    Backward,
    Forward,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum EdgeKind {
    /// A value within one expression.
    Operand,
    /// Within one expression, it decides where an access or a call goes, or how a call ends.
    Address,
    /// From a write to a read, and between formals and the nodes that they stand for.
    Flow,
    Control,
    /// Control of a pseudo-predicate, which algorithm 3 follows only from the criterion.
    ControlOfJump,
    /// Control as algorithm 2 has it.
    Augmented,
    /// From an actual-in to a formal-in; also from a call to an entry.
    ParameterIn,
    ParameterOut,
    /// Into, through or out of a hub.
    Hub,
    /// Never stored: a [`super::Lens`] has them.
    Summary,
}

/// A set of [`EdgeKind`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EdgeKinds(u16);

/// The vertex at the far end, the kind, and whether following it counts as a step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Edge(u32);

const KIND_BITS: u32 = 4;

impl Direction {
    /// The edges by which a walk goes into callees.
    pub(crate) fn descending(self) -> EdgeKind {
        match self {
            Self::Backward => EdgeKind::ParameterOut,
            Self::Forward => EdgeKind::ParameterIn,
        }
    }
}

impl EdgeKind {
    pub(crate) const ALL: [Self; 10] = {
        use EdgeKind::*;
        [Operand, Address, Flow, Control, ControlOfJump, Augmented, ParameterIn, ParameterOut, Hub, Summary]
    };

    pub(crate) fn stays_in_expression(self) -> bool {
        matches!(self, Self::Operand | Self::Address | Self::Summary)
    }

    #[inline]
    pub(crate) fn stays_in_part(self) -> bool {
        !matches!(self, Self::ParameterIn | Self::ParameterOut | Self::Hub)
    }
}

impl EdgeKinds {
    /// Kumar and Horwitz's algorithm 2.
    pub(crate) const AUGMENTED: Self = Self(u16::MAX);
    /// Their algorithm 3.
    pub(crate) const PRECISE: Self = Self::AUGMENTED.without(EdgeKind::Augmented).without(EdgeKind::ControlOfJump);
    pub(crate) const DATA: Self = Self::PRECISE.without(EdgeKind::Control).without(EdgeKind::Address);

    pub(crate) const fn without(self, kind: EdgeKind) -> Self {
        Self(self.0 & !(1 << kind as u16))
    }

    /// Only those that stay in their part.
    pub(crate) fn within_part(self) -> Self {
        self.without(EdgeKind::ParameterIn).without(EdgeKind::ParameterOut).without(EdgeKind::Hub)
    }

    #[inline]
    pub(crate) fn has(self, kind: EdgeKind) -> bool {
        self.0 >> kind as u16 & 1 != 0
    }
}

impl Edge {
    #[inline]
    pub(crate) fn new(to: VertexId, kind: EdgeKind, is_step: bool) -> Self {
        debug_assert!(to.index() < 1 << (31 - KIND_BITS));
        Self(((to.index() as u32) << 1 | u32::from(is_step)) << KIND_BITS | kind as u32)
    }

    /// It is a step if it comes from another expression, and `far` counts as one.
    #[inline]
    pub(super) fn towards(far: VertexId, kind: EdgeKind, far_counts: bool) -> Self {
        Self::new(far, kind, far_counts && !kind.stays_in_expression())
    }

    /// The same in a part that starts at `first`.
    #[inline]
    pub(super) fn numbered_from(self, first: VertexId) -> Self {
        Self(self.0 + ((first.index() as u32) << (KIND_BITS + 1)))
    }

    #[inline]
    pub(crate) fn vertex(self) -> VertexId {
        VertexId::new((self.0 >> (KIND_BITS + 1)) as usize)
    }

    #[inline]
    pub(crate) fn kind(self) -> EdgeKind {
        EdgeKind::ALL[(self.0 & ((1 << KIND_BITS) - 1)) as usize]
    }

    #[inline]
    pub(crate) fn is_step(self) -> bool {
        self.0 >> KIND_BITS & 1 != 0
    }
}
