//! Where a read or a write goes.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::{Bits, GlobalId, LocalId, NodeId, POINTER, SymbolId, TypeId};

/// An lvalue: a start, a path from there, and how much lies at its end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) base: Base,
    pub(crate) steps: SmallVec<[PathStep; 1]>,
    pub(crate) extent: Extent,
    /// The member that it ends in, if the struct's header is missing or lacks it. The steps then stop short of it.
    pub(crate) unlisted: Option<MemberSpelling>,
}

/// The hash of a member's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MemberSpelling(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Base {
    Local(LocalId),
    /// A variable of static storage or a function, as its unit names it.
    Symbol(SymbolId),
    /// The same, in a function that was made up after linking.
    Global(GlobalId),
    /// Wherever this node's value points.
    Pointer(NodeId),
    /// A string literal, which nothing writes.
    Literal,
    /// An address given as a number that is not known, or that no memory has.
    Absolute,
    /// A device's register, by its address.
    Device(u32),
    /// A fresh block of the heap.
    Allocation,
    /// All that code without a body has been able to reach.
    Escaped,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PathStep {
    /// To a member of this struct or union.
    Member { record: TypeId, offset: Bits },
    /// From an array of this size (0 where it is not known) to one of its elements, or to any.
    Element { array: Bits, element: Bits, index: Option<u32> },
    /// Pointer arithmetic: `count` times `stride` further, or any number of times.
    Index { stride: Bits, count: Option<i32> },
    /// A cast of a pointer to plain data into one to a struct.
    Reinterpret,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Extent {
    /// A write surely covers all of this.
    Exactly(Bits),
    AtMost(Bits),
    /// To the end of the array that the place is in, or else of the object.
    Rest,
}

impl MemberSpelling {
    pub(crate) fn named(name: &str) -> Self {
        Self(FxBuildHasher.hash_one(name) as u32)
    }
}

impl Extent {
    /// Whether it is no more than a number or a pointer.
    pub(crate) fn is_scalar(self) -> bool {
        matches!(self, Self::Exactly(size) | Self::AtMost(size) if size <= POINTER)
    }
}

impl Place {
    pub(crate) fn new(base: Base, extent: Extent) -> Self {
        Self { base, steps: SmallVec::new(), extent, unlisted: None }
    }

    pub(crate) fn then(mut self, step: PathStep) -> Self {
        self.steps.push(step);
        self
    }

    /// How far from its base it lies, if no index that is computed decides that.
    pub(crate) fn constant_offset(&self) -> Option<Bits> {
        self.steps.iter().try_fold(0, |sum: Bits, step| match *step {
            PathStep::Member { offset, .. } => sum.checked_add(offset),
            PathStep::Element { element, index, .. } => sum.checked_add(element.checked_mul(index?.into())?),
            PathStep::Index { stride, count } => sum.checked_add(stride.checked_mul(count?.try_into().ok()?)?),
            PathStep::Reinterpret => Some(sum),
        })
    }
}
