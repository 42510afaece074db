//! The objects, and the sets of locations that their cells and the program's values hold.

use std::ops::Range;

use super::solver::{SetId, Solver};
use super::space::location::{LocationId, ObjectId, ObjectKind, Space};
use super::space::shape::{ENDLESS, ShapeId};
use crate::ir::Ty;
use crate::memory::prepass::holds_pointers;
use crate::memory::{Granularity, Method};

/// At least so many, in the large programs that were measured.
const NODES_PER_SET: usize = 4;

pub(super) struct Network {
    pub(super) space: Space,
    pub(super) solver: Solver,
    pub(super) granularity: Granularity,
    pub(super) trusts_types: bool,
}

/// The pointers in a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Pointer {
    #[default]
    None,
    One(LocationId),
    Many(SetId),
}

impl Network {
    /// `size` is the program's, in nodes.
    pub(super) fn new(method: Method, size: usize) -> Self {
        let granularity = method.granularity();
        Self {
            space: Space::new(granularity),
            solver: Solver::with_room_for(size / NODES_PER_SET),
            granularity,
            trusts_types: method != Method::Untyped,
        }
    }

    pub(super) fn new_object(&mut self, kind: ObjectKind, shape: ShapeId) -> ObjectId {
        let first_cell = self.solver.new_sets(self.space.shapes.all[shape].cells as usize);
        self.space.add(kind, shape, first_cell)
    }

    /// One cell of any size.
    pub(super) fn new_blob(&mut self, kind: ObjectKind) -> LocationId {
        let shape = self.space.shapes.blob(ENDLESS);
        let object = self.new_object(kind, shape);
        self.space.first_element(object)
    }

    pub(super) fn flow(&mut self, from: Pointer, to: SetId) {
        match from {
            Pointer::None => {}
            Pointer::One(location) => self.solver.insert(to, location),
            Pointer::Many(set) => self.solver.include(set, to),
        }
    }

    pub(super) fn join(&mut self, pointers: impl Iterator<Item = Pointer>) -> Pointer {
        let mut pointers: Vec<Pointer> = pointers.filter(|&pointer| pointer != Pointer::None).collect();
        pointers.dedup();
        if pointers.len() <= 1 {
            return pointers.pop().unwrap_or_default();
        }
        let set = self.solver.new_sets(1);
        pointers.into_iter().for_each(|pointer| self.flow(pointer, set));
        Pointer::Many(set)
    }

    pub(super) fn cells_of(&self, location: LocationId) -> Range<SetId> {
        self.space.all_cells(self.space.locations[location].object)
    }

    /// Whether a write through a pointer can change it.
    pub(super) fn is_writable(&self, location: LocationId) -> bool {
        !self.space.objects[self.space.locations[location].object].is_constant && self.holds_data(location)
    }

    pub(super) fn holds_data(&self, location: LocationId) -> bool {
        use ObjectKind::*;
        !matches!(self.space.kind(location), Function(_) | LibraryFunction(_) | OpaqueFunction | Literal)
    }

    pub(super) fn can_hold_pointer(&self, ty: Ty) -> bool {
        holds_pointers(ty) || !self.trusts_types && ty.is_integer()
    }
}
