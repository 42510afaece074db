//! The regions of memory, and which of them each node touches.

use std::sync::Arc;

use super::prepass::{LandmarkId, private_local};
use super::{Instance, InstanceId, Method, Mode, Prepass, RegionId, RegionSet, RegionSetId};
use crate::base::{Id, IdVec, Rows};
use crate::ir::{Bits, Extent, Function, GlobalId, LocalId, NodeId, PathStep, Place, Types};

#[derive(Default)]
pub(crate) struct Regions {
    pub(crate) all: IdVec<RegionId, Region>,
    pub(crate) sets: Arc<IdVec<RegionSetId, RegionSet>>,
    /// For each instance, one for each node.
    pub(super) accesses: Rows<InstanceId, Access>,
    /// A read and a write of each. Empty unless pointers are followed by type.
    pub(super) at_landmarks: IdVec<LandmarkId, [Access; 2]>,
    pub(super) none: RegionSet,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Region {
    /// The instance whose locals it consists of.
    pub(crate) frame: Option<InstanceId>,
    /// No pointer reaches it.
    pub(crate) is_private: bool,
    /// The variable that it is, or is part of.
    pub(crate) global: Option<GlobalId>,
    /// It stands for many cells, so that no write hides another.
    pub(crate) is_many: bool,
    /// A device or a library may change it unseen.
    pub(crate) is_volatile: bool,
    /// Likely regions may overlap. Of one that can span several members, its size; else 0.
    pub(super) breadth: Bits,
}

/// What a read or a write touches, or what an argument points into. A sure write covers all of that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    None,
    /// A scalar local that no pointer reaches.
    Private {
        local: LocalId,
        is_sure: bool,
    },
    Shared {
        regions: RegionSetId,
        is_sure: bool,
    },
}

impl Regions {
    /// `accesses` are those of `instance`.
    pub(super) fn fill_in_landmarks(
        &self,
        accesses: &mut IdVec<NodeId, Access>,
        instance: &Instance,
        prepass: &Prepass,
        method: Method,
    ) {
        for (node, landmark) in prepass.landmarks_in(instance, method.granularity()) {
            let is_write = Mode::of(instance.body.nodes[node].op) == Some(Mode::Write);
            accesses[node] = self.at_landmarks[landmark][usize::from(is_write)];
        }
    }

    pub(crate) fn access(&self, instance: InstanceId, node: NodeId) -> Access {
        self.accesses[instance][node.index()]
    }

    /// One for each node.
    pub(crate) fn accesses_of(&self, instance: InstanceId) -> &[Access] {
        &self.accesses[instance]
    }

    /// Whether two sets have a region in common.
    pub(crate) fn overlap(&self, left: RegionSetId, right: RegionSetId) -> bool {
        self.sets[left].overlaps(&self.sets[right])
    }

    /// As [`Self::of`], but where `place` is a member, without the structs around it that are read as a whole.
    pub(crate) fn at(&self, instance: InstanceId, node: NodeId, place: &Place) -> RegionSet {
        let size = match (place.steps.last(), place.extent) {
            (Some(PathStep::Member { .. }), Extent::Exactly(size) | Extent::AtMost(size)) => size,
            _ => Bits::MAX,
        };
        let all = self.of(instance, node);
        let within = RegionSet::of_sorted(all.iter().filter(|&region| self.all[region].breadth <= size));
        if within.is_empty() { all.clone() } else { within }
    }

    /// Empty unless the access is shared.
    pub(crate) fn of(&self, instance: InstanceId, node: NodeId) -> &RegionSet {
        match self.access(instance, node) {
            Access::Shared { regions, .. } => &self.sets[regions],
            _ => &self.none,
        }
    }
}

impl Access {
    pub(crate) fn set(self) -> Option<RegionSetId> {
        if let Self::Shared { regions, .. } = self { Some(regions) } else { None }
    }

    /// That of a node which reads or writes a private local.
    pub(super) fn private(body: &Function, types: &Types, node: NodeId) -> Option<Self> {
        let place = Mode::of(body.nodes[node].op).and(body.nodes[node].op.place())?;
        let is_sure = matches!(body.places[place].extent, Extent::Exactly(_));
        Some(Self::Private { local: private_local(body, types, place)?, is_sure })
    }
}
