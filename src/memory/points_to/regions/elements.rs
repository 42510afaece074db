//! The elements of a variable's array that constant indices name. Each gets a cell of its own beside the array's.
//!
//! `bounds[0]` touches only its own cell. `bounds[i]`, and any access through a pointer, touches the array's cell and
//! all of those.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::base::{Id, SparseSet};
use crate::ir::{Base, Bits, Extent, NodeId, PathStep};
use crate::memory::points_to::Solved;
use crate::memory::points_to::network::Pointer;
use crate::memory::points_to::solver::SetId;
use crate::memory::points_to::space::location::ObjectId;
use crate::memory::{InstanceId, Mode};

/// An array with more named elements stays one cell, since each access by a computed index would touch them all.
const MOST_ELEMENTS: usize = 64;

#[derive(Default)]
pub(crate) struct Elements {
    of_access: FxHashMap<(InstanceId, NodeId), SetId>,
    /// By the leader of an array's cell.
    within: FxHashMap<SetId, Vec<SetId>>,
    /// The keys of that.
    arrays: SparseSet<SetId>,
    /// Their cells, which are numbered on from the solver's sets, each with its variable.
    pub(crate) all: Vec<(SetId, ObjectId)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Element {
    start: Bits,
    end: Bits,
    array: SetId,
}

impl Elements {
    pub(crate) fn of_access(&self, instance: InstanceId, node: NodeId) -> Option<SetId> {
        self.of_access.get(&(instance, node)).copied()
    }

    /// Adds the elements of the arrays among `cells`.
    pub(crate) fn extend(&self, cells: &mut SparseSet<SetId>) {
        let mut named: Vec<SetId> = cells.common(&self.arrays).flat_map(|cell| &self.within[&cell]).copied().collect();
        named.sort_unstable();
        cells.add(&SparseSet::of_sorted(named));
    }
}

pub(crate) fn named(solved: &Solved) -> Elements {
    let mut named: BTreeMap<ObjectId, BTreeMap<Element, Vec<(InstanceId, NodeId)>>> = BTreeMap::new();
    let named_in = |instance: InstanceId| {
        let accesses = solved.instances[instance].body.nodes.enumerated().filter(|(_, it)| Mode::of(it.op).is_some());
        accesses.filter_map(move |(node, _)| Some((element_named(solved, instance, node)?, (instance, node))))
    };
    let found: Vec<_> =
        (0..solved.instances.len()).into_par_iter().map(InstanceId::new).flat_map_iter(named_in).collect();
    for ((object, element), access) in found {
        named.entry(object).or_default().entry(element).or_default().push(access);
    }
    let mut elements = Elements::default();
    for (object, own) in named.into_iter().filter(|(_, own)| own.len() <= MOST_ELEMENTS) {
        // A union may lay elements of several sizes over one another.
        if own.keys().zip(own.keys().skip(1)).any(|(first, second)| first.end > second.start) {
            continue;
        }
        for (element, accesses) in own {
            let cell = SetId::new(solved.network.solver.len() + elements.all.len());
            elements.all.push((cell, object));
            elements.arrays.add(&SparseSet::of(element.array));
            elements.within.entry(element.array).or_default().push(cell);
            elements.of_access.extend(accesses.into_iter().map(|access| (access, cell)));
        }
    }
    elements
}

fn element_named(solved: &Solved, instance: InstanceId, node: NodeId) -> Option<(ObjectId, Element)> {
    let body = &solved.instances[instance].body;
    let id = body.nodes[node].op.place()?;
    let place = &body.places[id];
    let is_in_array = place.steps.iter().any(|step| matches!(step, PathStep::Element { .. }));
    let (Base::Local(_) | Base::Symbol(_), Extent::Exactly(size), Pointer::One(location), true) =
        (place.base, place.extent, solved.pointers[instance].addresses[id], is_in_array)
    else {
        return None;
    };
    let (start, object) = (place.constant_offset()?, solved.network.space.locations[location].object);
    let (cells, end) = (solved.network.space.cells(location, place.extent).0, start.checked_add(size)?);
    let is_plain =
        cells.start.plus(1) == cells.end && solved.network.is_writable(location) && !solved.typed.covers.has(object);
    is_plain.then(|| (object, Element { start, end, array: solved.leaders[cells.start] }))
}
