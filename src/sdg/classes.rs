//! The regions that a function treats alike, which then need one formal between them (Liang and Harrold,
//! "Reuse-Driven Interprocedural Slicing in the Presence of Pointers and Recursion", section 3.2).

use std::ops::Range;
use std::sync::Arc;

use super::by_value::ByValue;
use super::{Ports, VertexId};
use crate::base::{Id, IdVec, Partition, define_id, id_range};
use crate::ir::Arity;
use crate::memory::{Access, InstanceId, Memory, Mode, RegionId, Touch};

define_id!(ClassId);

/// What callers need to know of an instance.
#[derive(Clone, Default)]
pub(crate) struct Interface {
    pub(crate) layout: PortLayout,
    /// For each of the instance's touches, the slot of its formal-in or formal-out.
    pub(crate) slots: Vec<u32>,
    /// For each formal-out, whether every way back to the caller overwrites all of it.
    pub(crate) is_always_written: Vec<bool>,
    /// Shared by the instances of a recursive component.
    pub(super) classes: Arc<Classes>,
}

/// Which slot is for what.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct PortLayout {
    pub(super) ins: u32,
    pub(super) outs: u32,
    pub(super) arity: Arity,
    /// The slots of the classes, among the ins and among the outs. The members of structs by value follow them.
    classes_read: Range<u32>,
    classes_written: Range<u32>,
    pub(super) by_value: Option<Arc<ByValue>>,
}

#[derive(Default, PartialEq, Eq)]
pub(super) struct Classes {
    /// Sorted.
    regions: Vec<RegionId>,
    of_region: Vec<ClassId>,
}

impl Classes {
    /// `interfaces` must have those of all other components that this one calls.
    pub(super) fn of(memory: &Memory, component: &[InstanceId], interfaces: &IdVec<InstanceId, Interface>) -> Self {
        let mut sets = Vec::new();
        for &instance in component {
            for (node, entry) in memory.instances[instance].body.nodes.enumerated() {
                if Mode::of(entry.op).is_some()
                    && let Access::Shared { regions, .. } = memory.regions.access(instance, node)
                    && !memory.effects.followed[regions].is_empty()
                {
                    sets.push(regions);
                }
            }
        }
        sets.sort_unstable();
        sets.dedup();
        let links = component.iter().flat_map(|&instance| id_range(&memory.calls.links_from(instance)));
        let mut regions: Vec<RegionId> = sets.iter().flat_map(|&set| &memory.effects.followed[set]).copied().collect();
        regions.extend(links.clone().flat_map(|link| &memory.effects.of_link[link]).map(|touch| touch.region));
        regions.sort_unstable();
        regions.dedup();

        let mut partition = Partition::new(regions.len());
        let index_of = |region: RegionId| regions.partition_point(|&other| other < region);
        partition.split_off(0..regions.len());
        partition.split_off((0..regions.len()).filter(|&index| memory.is_single(regions[index])));
        for set in sets {
            partition.split_off(memory.effects.followed[set].iter().map(|&region| index_of(region)));
        }
        let mut split_by_slot = |touches: &[Touch], slot_of: &dyn Fn(Touch) -> usize| {
            let mut keyed: Vec<_> = touches.iter().map(|&touch| ((touch.mode, slot_of(touch)), touch.region)).collect();
            keyed.sort_unstable();
            for group in keyed.chunk_by(|left, right| left.0 == right.0) {
                partition.split_off(group.iter().map(|&(_, region)| index_of(region)));
            }
        };
        component.iter().for_each(|&instance| split_by_slot(&memory.effects.of_instance[instance], &|_| 0));
        for link in links.filter(|&link| !memory.effects.of_link[link].is_empty()) {
            let callee = memory.calls.links[link].callee;
            let is_inside = memory.calls.ranks[callee] == memory.calls.ranks[component[0]];
            let slot_of = |touch| if is_inside { 0 } else { interfaces[callee].slot(memory, callee, touch) };
            split_by_slot(&memory.effects.of_link[link], &slot_of);
        }
        Self { of_region: partition.finish().0.into_iter().flatten().map(ClassId::new).collect(), regions }
    }

    pub(super) fn class(&self, region: RegionId) -> ClassId {
        self.of_region[self.regions.partition_point(|&other| other < region)]
    }
}

impl Interface {
    /// It does not yet know what is always written.
    pub(super) fn new(memory: &Memory, instance: InstanceId, classes: Arc<Classes>) -> Self {
        let touches = &memory.effects.of_instance[instance];
        let keys: Vec<(Mode, ClassId)> =
            touches.iter().map(|touch| (touch.mode, classes.class(touch.region))).collect();
        let mut distinct = keys.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let read = distinct.partition_point(|&(mode, _)| mode == Mode::Read);
        let first_read = Ports::FIRST_PARAMETER + memory.instances[instance].body.parameters.len();
        let slot_of = |key: &(Mode, ClassId)| match (key.0, distinct.partition_point(|other| other < key)) {
            (Mode::Read, index) => (first_read + index) as u32,
            (Mode::Write, index) => (Ports::FIRST_CLASS_WRITTEN + index - read) as u32,
        };
        let outs = Ports::FIRST_CLASS_WRITTEN + distinct.len() - read;
        let slots = keys.iter().map(slot_of).collect();
        let body = &memory.instances[instance].body;
        let members_in: usize = body.parameter_splits().map(|(_, split)| split.members.len()).sum();
        let members_out = body.result_split().map_or(0, |split| split.members.len());
        let layout = PortLayout {
            ins: (first_read + read + members_in) as u32,
            outs: (outs + members_out) as u32,
            arity: body.arity(),
            classes_read: first_read as u32..(first_read + read) as u32,
            classes_written: Ports::FIRST_CLASS_WRITTEN as u32..outs as u32,
            by_value: (members_in + members_out > 0).then(|| ByValue::of(body).into()),
        };
        Self { layout, slots, is_always_written: vec![false; outs], classes }
    }

    /// `touch` must be one of those of `instance`, whose interface this is.
    pub(crate) fn slot(&self, memory: &Memory, instance: InstanceId, touch: Touch) -> usize {
        self.slots[memory.effects.of_instance[instance].partition_point(|&other| other < touch)] as usize
    }
}

impl PortLayout {
    pub(crate) fn classes_read(&self) -> Range<usize> {
        self.classes_read.start as usize..self.classes_read.end as usize
    }

    pub(crate) fn classes_written(&self) -> Range<usize> {
        self.classes_written.start as usize..self.classes_written.end as usize
    }

    /// Those of a link's `actuals` that only pass memory through the call.
    pub(super) fn passing(&self, actuals: Ports) -> [Range<VertexId>; 2] {
        let (read, written) = (self.classes_read(), self.classes_written());
        [actuals.input(read.start)..actuals.input(read.end), actuals.output(written.start)..actuals.output(written.end)]
    }
}
