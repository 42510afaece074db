//! Memory that no function makes for itself: global variables, what escapes to code without a body, what libraries keep, and
//! what an outside caller passes in.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::foreign::ForeignStructs;
use crate::base::id_range;
use crate::ir::{BYTE, Bits, Entity, Extent, GlobalId, POINTER, Ty, Type};
use crate::memory::points_to::network::Pointer;
use crate::memory::points_to::rules::{Cargo, Errand, Rules};
use crate::memory::points_to::solver::SetId;
use crate::memory::points_to::space::location::{Carried, LocationId, Move, ObjectId, ObjectKind};
use crate::memory::points_to::space::shape::ENDLESS;
use crate::memory::points_to::{Givens, InstancePointers};
use crate::memory::{Granularity, Instance, Roots};

pub(super) struct Outside<'p> {
    input: Givens<'p>,
    /// An outside caller calls functions besides `main`.
    pub(super) is_open: bool,
    pub(super) foreign: ForeignStructs,
    entities: FxHashMap<Entity, ObjectId>,
    literal: Option<LocationId>,
    absolute: Option<LocationId>,
    bytes: Option<LocationId>,
    opaque_function: Option<LocationId>,
    escaped: Option<SetId>,
    /// The memory that code without a body has of its own.
    unknown_memory: Option<ObjectId>,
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

impl<'p> Outside<'p> {
    pub(super) fn new(input: Givens<'p>, roots: &Roots) -> Self {
        let is_open = !roots.exported.is_empty() || !roots.leftovers.is_empty();
        let (entities, literal, absolute, bytes, opaque_function, escaped, unknown_memory) = Default::default();
        let (pointers, supplied, scalars, passed, have_globals_escaped) = Default::default();
        Self {
            input,
            is_open,
            foreign: ForeignStructs::default(),
            entities,
            literal,
            absolute,
            bytes,
            opaque_function,
            escaped,
            unknown_memory,
            have_globals_escaped,
            pointers,
            supplied,
            scalars,
            passed,
        }
    }

    /// The object of a variable or a function that has been met.
    pub(super) fn known(&self, entity: Entity) -> Option<ObjectId> {
        self.entities.get(&entity).copied()
    }

    /// The object of a variable of static storage or of a function.
    pub(super) fn entity(&mut self, rules: &mut Rules<'p>, entity: Entity) -> ObjectId {
        if let Some(&object) = self.entities.get(&entity) {
            return object;
        }
        let (kind, shape) = match entity {
            Entity::Function(function) => (ObjectKind::Function(function), rules.network.space.shapes.blob(ENDLESS)),
            Entity::Global(global) => match self.input.program.global_symbol(global) {
                Some((_, ty)) if ty.is_function() => {
                    (ObjectKind::LibraryFunction(global), rules.network.space.shapes.blob(ENDLESS))
                }
                Some((symbol, ty)) if symbol.is_constant => {
                    (ObjectKind::Constant(global), rules.network.space.shapes.declared(ty))
                }
                Some((_, ty)) => (ObjectKind::Global(global), rules.network.space.shapes.declared(ty)),
                None => (ObjectKind::Global(global), rules.network.space.shapes.blob(POINTER)),
            },
        };
        let object = rules.network.new_object(kind, shape);
        self.entities.insert(entity, object);
        if let ObjectKind::Global(global) | ObjectKind::Constant(global) = kind {
            self.fill_if_undefined(rules, global, object);
        }
        object
    }

    pub(super) fn literal(&mut self, rules: &mut Rules<'p>) -> LocationId {
        self.single(rules, |outside| &mut outside.literal, ObjectKind::Literal)
    }

    /// What lies behind addresses that are given as numbers, or that nothing explains.
    pub(super) fn absolute(&mut self, rules: &mut Rules<'p>) -> LocationId {
        self.single(rules, |outside| &mut outside.absolute, ObjectKind::Hidden)
    }

    /// Points anywhere into each object that code without a body can reach.
    pub(super) fn escaped(&mut self, rules: &mut Rules<'p>) -> SetId {
        if let Some(set) = self.escaped {
            return set;
        }
        let set = rules.network.solver.new_sets(1);
        self.escaped = Some(set);
        let (state, code) = (rules.network.new_blob(ObjectKind::Hidden), self.opaque_function(rules));
        self.unknown_memory = Some(rules.network.space.locations[state].object);
        [state, code].into_iter().for_each(|location| rules.network.solver.insert(set, location));
        rules.store(Pointer::One(state), Extent::Rest, Pointer::Many(set));
        let held = rules.load(Pointer::Many(set), Cargo { extent: Extent::Rest, carried: Carried::All });
        let reached = rules.moved(held, &[Move::Anywhere]);
        rules.network.flow(reached, set);
        for name in ["errno", "file.contents"] {
            self.input
                .program
                .global_named(name)
                .into_iter()
                .for_each(|global| self.escape_unless_pointer(rules, global));
        }
        set
    }

    /// Says whether the sets have to settle again.
    pub(super) fn follow_views(&mut self, rules: &mut Rules<'p>) -> bool {
        rules.network.granularity == Granularity::ByType && self.foreign.follow_views(rules, self.escaped)
    }

    /// Code that belongs to the program can name its external variables.
    pub(super) fn let_globals_escape(&mut self, rules: &mut Rules<'p>) {
        if !std::mem::replace(&mut self.have_globals_escaped, true) {
            self.exported_variables().into_iter().for_each(|(global, _)| self.escape(rules, global));
        }
    }

    /// Gives a variable that no unit defines something to point to.
    pub(super) fn fill_if_undefined(&mut self, rules: &mut Rules<'p>, global: GlobalId, object: ObjectId) {
        match self.input.program.global_symbol(global) {
            Some((symbol, _)) if symbol.is_defined => {}
            Some((symbol, _)) if !symbol.is_system && !self.input.models.has_state(&symbol.name) => {
                self.escape(rules, global);
                let escaped = self.escaped(rules);
                id_range(&rules.network.space.all_cells(object))
                    .for_each(|cell| rules.network.solver.include(escaped, cell));
            }
            Some((_, ty)) if ty.is_integer() => {}
            None if !self.input.models.holds_pointer(&self.input.program.globals[global].name) => {}
            _ => {
                let behind = self.self_pointing(rules);
                id_range(&rules.network.space.all_cells(object))
                    .for_each(|cell| rules.network.solver.insert(cell, behind));
            }
        }
    }

    pub(super) fn pass_command_line(&mut self, rules: &mut Rules<'p>, main: &InstancePointers) {
        for &parameter in main.parameters.iter().skip(1) {
            let (list, words) =
                (rules.network.new_blob(ObjectKind::Hidden), rules.network.new_blob(ObjectKind::Hidden));
            rules.store(Pointer::One(list), Extent::Rest, Pointer::One(words));
            if let Pointer::Many(set) = parameter {
                rules.network.solver.insert(set, list);
            }
        }
    }

    /// Arguments may alias where their types allow, and what is returned may be passed in again.
    pub(super) fn pass_arguments(&mut self, rules: &mut Rules<'p>, callee: &Instance, pointers: &InstancePointers) {
        let (body, types) = (&callee.body, callee.types(self.input.program));
        for (&node, &parameter) in body.parameters.iter().zip(&pointers.parameters) {
            let Pointer::Many(parameter) = parameter else { continue };
            let ty = types.get(body.nodes[node].ty);
            for set in self.outside_pointers_in(rules, ty) {
                rules.network.solver.include(set, parameter);
                self.passed.push(set);
            }
            if let Some(record) = ty.pointed_record() {
                self.let_scalars_point_into(rules, record);
            }
        }
        for set in self.outside_pointers_in(rules, types.get(body.result)) {
            rules.network.solver.include(pointers.result, set);
        }
        // A pointer may come back as an integer, too.
        self.passed.push(pointers.result);
        if let Some(record) = types
            .get(body.result)
            .pointee()
            .filter(|pointee| pointee.members().is_some() && rules.network.granularity == Granularity::ByOffset)
        {
            rules.request(pointers.result, Errand::Hooked(record));
        }
    }

    pub(super) fn share_hooks(&mut self, rules: &mut Rules<'p>, location: LocationId, record: Ty) {
        self.for_each_scalar(rules, location, record, &mut |this, rules, location, ty| {
            if ty.pointee().is_some_and(Ty::is_function) {
                this.share_pointers(rules, location, ty);
            }
        });
    }

    /// The outside caller can name external variables too.
    pub(super) fn expose_globals(&mut self, rules: &mut Rules<'p>) {
        for (global, ty) in self.exported_variables() {
            let object = self.entity(rules, Entity::Global(global));
            rules.typed.merge_with_its_type(&mut rules.network, object, ty);
            let start = rules.network.space.start(object);
            self.share_pointers(rules, start, ty);
            let innermost = std::iter::successors(Some(ty), |ty| ty.element()).last().unwrap_or(ty);
            if innermost.record().is_none() && rules.network.is_writable(start) {
                let scalars = self.outside_scalars(rules, innermost);
                rules.typed.cover(&rules.network, scalars, rules.network.space.all_cells(object));
            }
        }
    }

    /// Outside memory of no stated type has the members that are sought in it, and a struct there may lie in another.
    pub(super) fn member(&mut self, rules: &mut Rules<'p>, location: LocationId, record: Ty, offset: Bits) -> Pointer {
        let (kind, key) = (rules.network.space.kind(location), record.layout_key());
        let mut starts = SmallVec::<[LocationId; 2]>::new();
        // Code without a body may be the outside caller's, and hand out the structs that it also passes in.
        let is_callers = self.is_open && self.unknown_memory == Some(rules.network.space.locations[location].object);
        if kind == ObjectKind::OutsideBytes
            || is_callers
            || kind == ObjectKind::Typed && rules.network.space.records_at(location).all(|there| there.key != key)
        {
            starts.push(self.outside_record(rules, record));
            rules.typed.cover(&rules.network, location, rules.network.cells_of(starts[0]));
        }
        let fits = rules.network.holds_data(location)
            && (!rules.network.trusts_types
                || self.input.casts.may_hold_member(&rules.network.space, location, record, offset));
        starts.extend((fits && kind != ObjectKind::OutsideBytes).then_some(location));
        let step = [Move::Member { record_size: record.size(), offset }];
        let members: SmallVec<[Pointer; 2]> =
            starts.into_iter().map(|start| rules.moved(Pointer::One(start), &step)).collect();
        rules.network.join(members.into_iter())
    }

    /// An integer from the outside caller may be a pointer to any of its memory.
    pub(super) fn or_outside_bytes(&mut self, rules: &mut Rules<'p>, pointer: Pointer) -> Pointer {
        let bytes = self.is_open.then(|| self.single(rules, |outside| &mut outside.bytes, ObjectKind::OutsideBytes));
        rules.network.join(bytes.map(Pointer::One).into_iter().chain([pointer]))
    }

    /// Once all is solved: a pointer to bytes from outside may point into whatever else is passed in.
    pub(super) fn let_bytes_cover_arguments(&mut self, rules: &mut Rules<'p>) {
        let Some(bytes) = self.bytes else { return };
        let mut passed = std::mem::take(&mut self.passed);
        passed.sort_unstable();
        passed.dedup();
        for location in
            passed.into_iter().flat_map(|set| rules.network.solver.locations(set).iter()).collect::<Vec<_>>()
        {
            if rules.network.is_writable(location) {
                rules.typed.cover(&rules.network, bytes, rules.network.cells_of(location));
            }
        }
    }

    fn escape(&mut self, rules: &mut Rules<'p>, global: GlobalId) {
        let (escaped, object) = (self.escaped(rules), self.entity(rules, Entity::Global(global)));
        if let (Granularity::ByType, Some((_, ty))) =
            (rules.network.granularity, self.input.program.global_symbol(global))
        {
            rules.typed.merge_with_its_type(&mut rules.network, object, ty);
        }
        let start = rules.network.space.start(object);
        let anywhere = rules.network.space.moved(start, &[Move::Anywhere]);
        rules.network.solver.insert(escaped, anywhere);
    }

    /// Lets unknown code read and write a library's state, which holds no pointers for it to find or leave.
    fn escape_unless_pointer(&mut self, rules: &mut Rules<'p>, global: GlobalId) {
        let (state, object) = (rules.network.new_blob(ObjectKind::Hidden), self.entity(rules, Entity::Global(global)));
        rules.typed.cover(&rules.network, state, rules.network.space.all_cells(object));
        let escaped = self.escaped(rules);
        rules.network.solver.insert(escaped, state);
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
    fn outside_pointers_in(&mut self, rules: &mut Rules<'p>, ty: Ty) -> Vec<SetId> {
        match ty.kind() {
            Type::Pointer(_) | Type::Unknown => vec![self.outside_pointers(rules, ty)],
            Type::Array { element, .. } => self.outside_pointers_in(rules, ty.sibling(*element)),
            _ => ty
                .members()
                .unwrap_or_default()
                .iter()
                .flat_map(|member| self.outside_pointers_in(rules, ty.sibling(member.ty)))
                .collect(),
        }
    }

    fn outside_pointers(&mut self, rules: &mut Rules<'p>, pointer: Ty) -> SetId {
        let set = *self.pointers.entry(pointer.key()).or_insert_with(|| rules.network.solver.new_sets(1));
        let pointee = pointer.pointee().unwrap_or(pointer);
        if !self.supplied.insert((pointer.key(), pointee.layout_key())) {
            return set;
        }
        let location = match pointee.kind() {
            Type::Function { .. } => {
                rules.request(set, Errand::HandedOut);
                self.opaque_function(rules)
            }
            Type::Record(_) if pointee.members().is_some() => self.outside_record(rules, pointee),
            // Only another unit can look into it, and that one supplies it.
            Type::Record(_) => rules.network.new_blob(ObjectKind::OutsideBytes),
            _ => self.outside_scalars(rules, pointee),
        };
        rules.network.solver.insert(set, location);
        if matches!(pointee.kind(), Type::Pointer(_) | Type::Array { .. } | Type::Unknown) {
            self.share_pointers(rules, location, pointee);
        }
        if matches!(pointee.kind(), Type::Unknown) {
            let code = self.opaque_function(rules);
            rules.network.solver.insert(set, code);
        }
        set
    }

    fn outside_record(&mut self, rules: &mut Rules<'p>, record: Ty) -> LocationId {
        let object = rules.typed.instances_of(&mut rules.network, record);
        let location = rules.network.space.first_element(object);
        if self.supplied.insert((0, record.layout_key())) {
            self.share_pointers(rules, location, record);
        }
        location
    }

    fn outside_scalars(&mut self, rules: &mut Rules<'p>, ty: Ty) -> LocationId {
        if ty.size() <= BYTE || !matches!(ty.kind(), Type::Integer { .. } | Type::Float { .. } | Type::Pointer(_)) {
            return self.single(rules, |outside| &mut outside.bytes, ObjectKind::OutsideBytes);
        }
        let known = self.scalars.get(&ty.key()).copied();
        let location = known.unwrap_or_else(|| rules.network.new_blob(ObjectKind::Typed));
        *self.scalars.entry(ty.key()).or_insert(location)
    }

    /// The caller may read and write the pointers in a value of type `ty` at `location`.
    fn share_pointers(&mut self, rules: &mut Rules<'p>, location: LocationId, ty: Ty) {
        self.for_each_scalar(rules, location, ty, &mut |this, rules, location, ty| {
            if matches!(ty.kind(), Type::Pointer(_) | Type::Unknown) {
                let (set, extent) = (this.outside_pointers(rules, ty), Extent::Exactly(ty.size()));
                let held = rules.load(Pointer::One(location), extent);
                rules.network.flow(held, set);
                if rules.network.is_writable(location) {
                    rules.store(Pointer::One(location), extent, Pointer::Many(set));
                }
            }
        });
    }

    /// An `int *` from outside may point to an `int` member of a struct from outside.
    fn let_scalars_point_into(&mut self, rules: &mut Rules<'p>, record: Ty) {
        let location = self.outside_record(rules, record);
        if self.supplied.insert((1, record.layout_key())) {
            self.for_each_scalar(rules, location, record, &mut |this, rules, location, ty| {
                let scalars = this.outside_scalars(rules, ty);
                rules.typed.cover(
                    &rules.network,
                    scalars,
                    rules.network.space.cells(location, Extent::Exactly(ty.size())).0,
                );
            });
        }
    }

    fn for_each_scalar(
        &mut self,
        rules: &mut Rules<'p>,
        location: LocationId,
        ty: Ty,
        visit: &mut dyn FnMut(&mut Self, &mut Rules<'p>, LocationId, Ty),
    ) {
        if let Some(element) = ty.element() {
            let first =
                rules.network.space.moved(location, &[Move::Element { array: ty.size(), element: element.size() }]);
            return self.for_each_scalar(rules, first, element, visit);
        }
        let Some(members) = ty.members() else { return visit(self, rules, location, ty) };
        for member in members.iter().filter(|member| member.width().is_none()) {
            let inside =
                rules.network.space.moved(location, &[Move::Member { record_size: ty.size(), offset: member.offset }]);
            self.for_each_scalar(rules, inside, ty.sibling(member.ty), visit);
        }
    }

    fn opaque_function(&mut self, rules: &mut Rules<'p>) -> LocationId {
        self.single(rules, |outside| &mut outside.opaque_function, ObjectKind::OpaqueFunction)
    }

    fn self_pointing(&mut self, rules: &mut Rules<'p>) -> LocationId {
        let location = rules.network.new_blob(ObjectKind::Hidden);
        rules.network.solver.insert(rules.network.cells_of(location).start, location);
        self.foreign.note_linked(rules.network.space.locations[location].object);
        location
    }

    fn single(
        &mut self,
        rules: &mut Rules<'p>,
        slot: for<'o> fn(&'o mut Self) -> &'o mut Option<LocationId>,
        kind: ObjectKind,
    ) -> LocationId {
        let location = slot(self).unwrap_or_else(|| rules.network.new_blob(kind));
        *slot(self) = Some(location);
        location
    }
}
