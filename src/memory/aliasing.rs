//! What following pointers has found, in a form that can outlast the version that it was found in.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::effects::overwrites::SoleWriters;
use super::effects::recovery::Recovery;
use super::{CallGraph, Endings, Instance, InstanceId, Method, RegionId, Regions};
use crate::base::IdVec;
use crate::ir::{FunctionId, Program};

/// The rest of a [`Memory`](super::Memory) is worked out from it.
#[derive(Clone)]
pub(crate) struct Aliasing {
    pub(super) method: Method,
    pub(super) instances: IdVec<InstanceId, Instance>,
    pub(super) calls: Arc<CallGraph>,
    pub(super) regions: Arc<Regions>,
    pub(super) is_cloning_capped: bool,
    pub(super) footing: Arc<Footing>,
    pub(super) residue: Residue,
}

/// What it rests on beside skeletons and landmarks.
#[derive(Clone, Debug, Default)]
pub(super) struct Footing {
    /// The functions that the attempts by offset had come to when they exploded. An edit there could let one succeed.
    pub(super) seen_by_offset: BTreeSet<FunctionId>,
    /// Those whose size decided whether a call gets an instance of its own.
    pub(super) weighed: BTreeSet<FunctionId>,
}

/// The attempts by offset would fail as they did in an earlier version, so they need not be made.
#[derive(Clone, Debug)]
pub(crate) struct Explosion(pub(super) Arc<Footing>);

/// What still holds of the rest of an earlier version's memory. Each is empty where nothing does.
#[derive(Clone, Default)]
pub(super) struct Residue {
    /// For each region, what following it through calls costs at least.
    pub(super) least_costs: IdVec<RegionId, usize>,
    pub(super) endings: Option<IdVec<InstanceId, Endings>>,
    pub(super) recovery: Arc<Recovery>,
    pub(super) sole_writers: Option<Arc<SoleWriters>>,
    /// The instances of which those two no longer hold.
    pub(super) edited: BTreeSet<InstanceId>,
}

impl Footing {
    pub(super) fn with(mut self, mut other: Self) -> Self {
        self.seen_by_offset.append(&mut other.seen_by_offset);
        self.weighed.append(&mut other.weighed);
        self
    }
}

impl Aliasing {
    /// As [`Memory::carried_to`](super::Memory::carried_to).
    pub(crate) fn carried_to(&self, program: &Program) -> Self {
        let mut carried = self.clone();
        carried.instances.iter_mut().for_each(|instance| instance.move_to(program));
        carried
    }
}
