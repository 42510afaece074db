//! Memory that the program does not make itself: what escapes to code without a body, what libraries keep, and
//! what an outside caller passes in.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::base::id_range;
use crate::ir::{BYTE, Bits, Entity, Extent, GlobalId, Ty, Type};
use crate::memory::points_to::solver::SetId;
use crate::memory::points_to::solver::rules::Rule;
use crate::memory::points_to::space::location::{LocationId, Move, ObjectId, ObjectKind};
use crate::memory::points_to::{Pointer, PointsTo};
use crate::memory::{InstanceId, Layout};

#[derive(Default)]
pub(crate) struct Outside {
    /// An outside caller calls functions besides `main`.
    pub(crate) is_open: bool,
    literal: Option<LocationId>,
    absolute: Option<LocationId>,
    bytes: Option<LocationId>,
    opaque_function: Option<LocationId>,
    escaped: Option<SetId>,
    have_globals_escaped: bool,
    /// By pointer type, the pointers that the outside caller has.
    pointers: FxHashMap<u64, SetId>,
    /// The pairs of pointer type and layout behind it that have been given memory.
    supplied: FxHashSet<(u64, u64)>,
    /// By type, the caller's own scalars.
    scalars: FxHashMap<u64, LocationId>,
    /// The sets of the pointers that are passed as arguments.
    passed: Vec<SetId>,
}

impl<'p> PointsTo<'p> {
    pub(crate) fn literal(&mut self) -> LocationId {
        self.single(|outside| &mut outside.literal, ObjectKind::Literal)
    }

    /// What lies behind addresses that are given as numbers, or that nothing explains.
    pub(crate) fn absolute(&mut self) -> LocationId {
        self.single(|outside| &mut outside.absolute, ObjectKind::Hidden)
    }

    /// Points anywhere into each object that code without a body can reach.
    pub(crate) fn escaped(&mut self) -> SetId {
        if let Some(set) = self.outside.escaped {
            return set;
        }
        let set = self.solver.new_sets(1);
        self.outside.escaped = Some(set);
        let (state, code) = (self.new_blob(ObjectKind::Hidden), self.opaque_function());
        [state, code].into_iter().for_each(|location| self.solver.insert(set, location));
        self.store(Pointer::One(state), Extent::Rest, Pointer::Many(set));
        let held = self.load(Pointer::Many(set), Extent::Rest);
        let reached = self.moved(held, &[Move::Anywhere]);
        self.flow(reached, set);
        for name in ["errno", "file.contents"] {
            self.input.program.global_named(name).into_iter().for_each(|global| self.escape_unless_pointer(global));
        }
        set
    }

    /// Code that belongs to the program can name its external variables.
    pub(crate) fn let_globals_escape(&mut self) {
        if !std::mem::replace(&mut self.outside.have_globals_escaped, true) {
            self.exported_variables().into_iter().for_each(|(global, _)| self.escape(global));
        }
    }

    /// Gives a variable that no unit defines something to point to.
    pub(crate) fn fill_if_undefined(&mut self, global: GlobalId, object: ObjectId) {
        match self.input.program.global_symbol(global) {
            Some((symbol, _)) if symbol.is_defined => {}
            Some((symbol, _)) if !symbol.is_system && !self.input.models.has_state(&symbol.name) => {
                self.escape(global);
                let escaped = self.escaped();
                id_range(&self.space.all_cells(object)).for_each(|cell| self.solver.include(escaped, cell));
            }
            Some((_, ty)) if ty.is_integer() => {}
            None if !self.input.models.holds_pointer(&self.input.program.globals[global].name) => {}
            _ => {
                let behind = self.self_pointing();
                id_range(&self.space.all_cells(object)).for_each(|cell| self.solver.insert(cell, behind));
            }
        }
    }

    pub(crate) fn pass_command_line(&mut self, main: InstanceId) {
        for parameter in self.frames[main].parameters.clone().into_iter().skip(1) {
            let (list, words) = (self.new_blob(ObjectKind::Hidden), self.new_blob(ObjectKind::Hidden));
            self.store(Pointer::One(list), Extent::Rest, Pointer::One(words));
            if let Pointer::Many(set) = parameter {
                self.solver.insert(set, list);
            }
        }
    }

    /// Arguments may alias where their types allow, and what is returned may be passed in again.
    pub(crate) fn pass_outside_arguments(&mut self, callee: InstanceId) {
        let instance = &self.instances[callee];
        let (body, types) = (instance.body.clone(), instance.types(self.input.program));
        for (&node, parameter) in body.parameters.iter().zip(self.frames[callee].parameters.clone()) {
            let Pointer::Many(parameter) = parameter else { continue };
            let ty = types.get(body.nodes[node].ty);
            for set in self.outside_pointers_in(ty) {
                self.solver.include(set, parameter);
                self.outside.passed.push(set);
            }
            if let Some(record) = ty.pointee().filter(|pointee| pointee.members().is_some()) {
                self.let_scalars_point_into(record);
            }
        }
        for set in self.outside_pointers_in(types.get(body.result)) {
            self.solver.include(self.frames[callee].result, set);
        }
        // A pointer may come back as an integer, too.
        self.outside.passed.push(self.frames[callee].result);
        if let Some(record) = types
            .get(body.result)
            .pointee()
            .filter(|pointee| pointee.members().is_some() && self.layout == Layout::ByOffset)
        {
            self.watch(Pointer::Many(self.frames[callee].result), Rule::Hooked(record));
        }
    }

    pub(crate) fn share_hooks(&mut self, location: LocationId, record: Ty) {
        self.for_each_scalar(location, record, &mut |this, location, ty| {
            if ty.pointee().is_some_and(Ty::is_function) {
                this.share_pointers(location, ty);
            }
        });
    }

    /// The outside caller can name external variables too.
    pub(crate) fn expose_globals(&mut self) {
        for (global, ty) in self.exported_variables() {
            let object = self.entity(Entity::Global(global));
            self.merge_with_its_type(object, ty);
            let start = self.space.start(object);
            self.share_pointers(start, ty);
            let innermost = std::iter::successors(Some(ty), |ty| ty.element()).last().unwrap_or(ty);
            if innermost.record().is_none() && self.is_writable(start) {
                let scalars = self.outside_scalars(innermost);
                self.cover(scalars, self.space.all_cells(object));
            }
        }
    }

    /// Outside memory of no stated type has the members that are sought in it, and a struct there may lie in another.
    pub(crate) fn member(&mut self, location: LocationId, record: Ty, offset: Bits) -> Pointer {
        let (kind, key) = (self.space.kind(location), record.layout_key());
        let mut starts = SmallVec::<[LocationId; 2]>::new();
        if kind == ObjectKind::OutsideBytes
            || kind == ObjectKind::Typed && self.space.records_at(location).all(|there| there.key != key)
        {
            starts.push(self.outside_record(record));
            self.cover(location, self.cells_of(starts[0]));
        }
        let fits = self.holds_data(location) && (!self.trusts_types || self.may_hold_member(location, record, offset));
        starts.extend((fits && kind != ObjectKind::OutsideBytes).then_some(location));
        let step = [Move::Member { record_size: record.size(), offset }];
        let members: SmallVec<[Pointer; 2]> =
            starts.into_iter().map(|start| self.moved(Pointer::One(start), &step)).collect();
        self.join(members.into_iter())
    }

    /// An integer from the outside caller may be a pointer to any of its memory.
    pub(crate) fn or_outside_bytes(&mut self, pointer: Pointer) -> Pointer {
        let bytes = self.outside.is_open.then(|| self.single(|outside| &mut outside.bytes, ObjectKind::OutsideBytes));
        self.join(bytes.map(Pointer::One).into_iter().chain([pointer]))
    }

    /// Once all is solved: a pointer to bytes from outside may point into whatever else is passed in.
    pub(crate) fn let_bytes_cover_arguments(&mut self) {
        let Some(bytes) = self.outside.bytes else { return };
        let mut passed = std::mem::take(&mut self.outside.passed);
        passed.sort_unstable();
        passed.dedup();
        for location in passed.into_iter().flat_map(|set| self.solver.locations(set).iter()).collect::<Vec<_>>() {
            if self.is_writable(location) {
                self.cover(bytes, self.cells_of(location));
            }
        }
    }

    fn escape(&mut self, global: GlobalId) {
        let (escaped, object) = (self.escaped(), self.entity(Entity::Global(global)));
        if let (Layout::ByType, Some((_, ty))) = (self.layout, self.input.program.global_symbol(global)) {
            self.merge_with_its_type(object, ty);
        }
        let start = self.space.start(object);
        let anywhere = self.space.moved(start, &[Move::Anywhere]);
        self.solver.insert(escaped, anywhere);
    }

    /// Lets unknown code read and write a library's state, which holds no pointers for it to find or leave.
    fn escape_unless_pointer(&mut self, global: GlobalId) {
        let (state, object) = (self.new_blob(ObjectKind::Hidden), self.entity(Entity::Global(global)));
        self.cover(state, self.space.all_cells(object));
        let escaped = self.escaped();
        self.solver.insert(escaped, state);
    }

    fn exported_variables(&self) -> Vec<(GlobalId, Ty<'p>)> {
        let program = self.input.program;
        let variables = program.globals.ids().filter_map(|global| {
            let (symbol, ty) = program.global_symbol(global)?;
            (symbol.is_defined && !symbol.is_internal && !ty.is_function()).then_some((global, ty))
        });
        variables.collect()
    }

    /// The sets of the outside caller's pointers that a value of this type can hold.
    fn outside_pointers_in(&mut self, ty: Ty) -> Vec<SetId> {
        match ty.kind() {
            Type::Pointer(_) | Type::Unknown => vec![self.outside_pointers(ty)],
            Type::Array { element, .. } => self.outside_pointers_in(ty.sibling(*element)),
            _ => ty
                .members()
                .unwrap_or_default()
                .iter()
                .flat_map(|member| self.outside_pointers_in(ty.sibling(member.ty)))
                .collect(),
        }
    }

    fn outside_pointers(&mut self, pointer: Ty) -> SetId {
        let set = *self.outside.pointers.entry(pointer.key()).or_insert_with(|| self.solver.new_sets(1));
        let pointee = pointer.pointee().unwrap_or(pointer);
        if !self.outside.supplied.insert((pointer.key(), pointee.layout_key())) {
            return set;
        }
        let location = match pointee.kind() {
            Type::Function { .. } => {
                self.watch(Pointer::Many(set), Rule::HandedOut);
                self.opaque_function()
            }
            Type::Record(_) if pointee.members().is_some() => self.outside_record(pointee),
            // Only another unit can look into it, and that one supplies it.
            Type::Record(_) => self.new_blob(ObjectKind::OutsideBytes),
            _ => self.outside_scalars(pointee),
        };
        self.solver.insert(set, location);
        if matches!(pointee.kind(), Type::Pointer(_) | Type::Array { .. } | Type::Unknown) {
            self.share_pointers(location, pointee);
        }
        if matches!(pointee.kind(), Type::Unknown) {
            let code = self.opaque_function();
            self.solver.insert(set, code);
        }
        set
    }

    fn outside_record(&mut self, record: Ty) -> LocationId {
        let object = self.instances_of(record);
        let location = self.space.first_element(object);
        if self.outside.supplied.insert((0, record.layout_key())) {
            self.share_pointers(location, record);
        }
        location
    }

    fn outside_scalars(&mut self, ty: Ty) -> LocationId {
        if ty.size() <= BYTE || !matches!(ty.kind(), Type::Integer { .. } | Type::Float { .. } | Type::Pointer(_)) {
            return self.single(|outside| &mut outside.bytes, ObjectKind::OutsideBytes);
        }
        let known = self.outside.scalars.get(&ty.key()).copied();
        let location = known.unwrap_or_else(|| self.new_blob(ObjectKind::Typed));
        *self.outside.scalars.entry(ty.key()).or_insert(location)
    }

    /// The caller may read and write the pointers in a value of type `ty` at `location`.
    fn share_pointers(&mut self, location: LocationId, ty: Ty) {
        self.for_each_scalar(location, ty, &mut |this, location, ty| {
            if matches!(ty.kind(), Type::Pointer(_) | Type::Unknown) {
                let (set, extent) = (this.outside_pointers(ty), Extent::Exactly(ty.size()));
                let held = this.load(Pointer::One(location), extent);
                this.flow(held, set);
                if this.is_writable(location) {
                    this.store(Pointer::One(location), extent, Pointer::Many(set));
                }
            }
        });
    }

    /// An `int *` from outside may point to an `int` member of a struct from outside.
    fn let_scalars_point_into(&mut self, record: Ty) {
        let location = self.outside_record(record);
        if self.outside.supplied.insert((1, record.layout_key())) {
            self.for_each_scalar(location, record, &mut |this, location, ty| {
                let scalars = this.outside_scalars(ty);
                this.cover(scalars, this.space.cells(location, Extent::Exactly(ty.size())).0);
            });
        }
    }

    fn for_each_scalar(&mut self, location: LocationId, ty: Ty, visit: &mut dyn FnMut(&mut Self, LocationId, Ty)) {
        if let Some(element) = ty.element() {
            let first = self.space.moved(location, &[Move::Element { array: ty.size(), element: element.size() }]);
            return self.for_each_scalar(first, element, visit);
        }
        let Some(members) = ty.members() else { return visit(self, location, ty) };
        for member in members.iter().filter(|member| member.width.is_none()) {
            let inside = self.space.moved(location, &[Move::Member { record_size: ty.size(), offset: member.offset }]);
            self.for_each_scalar(inside, ty.sibling(member.ty), visit);
        }
    }

    fn opaque_function(&mut self) -> LocationId {
        self.single(|outside| &mut outside.opaque_function, ObjectKind::OpaqueFunction)
    }

    fn self_pointing(&mut self) -> LocationId {
        let location = self.new_blob(ObjectKind::Hidden);
        self.solver.insert(self.cells_of(location).start, location);
        location
    }

    fn single(&mut self, slot: fn(&mut Outside) -> &mut Option<LocationId>, kind: ObjectKind) -> LocationId {
        let location = slot(&mut self.outside).unwrap_or_else(|| self.new_blob(kind));
        *slot(&mut self.outside) = Some(location);
        location
    }
}
