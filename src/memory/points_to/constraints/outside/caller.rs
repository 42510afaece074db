//! What an outside caller can pass in: memory of its own, and all that it can get to from what it was given.
//!
//! ```c
//! struct app *app(void) { return &the_app; }   // the caller now has `the_app`, and so `&the_app.log`
//! void quiet(struct log *log) { log->level = 0; }   // may write the_app.log.level, or a log of the caller's
//! ```

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{LibraryVariable, Outside};
use crate::ir::{BYTE, Bits, Entity, Extent, POINTER, Ty, Type};
use crate::memory::points_to::InstancePointers;
use crate::memory::points_to::network::Pointer;
use crate::memory::points_to::rules::{Errand, Rules};
use crate::memory::points_to::solver::SetId;
use crate::memory::points_to::space::location::{LocationId, Move, ObjectKind};
use crate::memory::{Granularity, Instance};

#[derive(Default)]
pub(super) struct Belongings {
    /// By pointer type, the pointers that the caller has.
    pointers: FxHashMap<u64, SetId>,
    /// By layout, the structs that those lead to or into, whatever their type says.
    structs: FxHashMap<u64, SetId>,
    /// The pointers that it has as integers.
    handles: Option<SetId>,
    /// The pairs of pointer type and layout behind it that have been given memory.
    supplied: FxHashSet<(u64, u64)>,
    /// By type, its own scalars.
    scalars: FxHashMap<u64, LocationId>,
    bytes: Option<LocationId>,
    /// The sets of the pointers that are passed in or out.
    passed: Vec<SetId>,
}

impl<'p> Outside<'p> {
    /// Arguments may alias where their types allow, and what is returned may be passed in again.
    pub(in super::super) fn pass_arguments(
        &mut self,
        rules: &mut Rules<'p>,
        callee: &Instance,
        pointers: &InstancePointers,
    ) {
        let (body, types) = (&callee.body, callee.types(self.input.program));
        for (&node, &parameter) in body.parameters.iter().zip(&pointers.parameters) {
            let Pointer::Many(parameter) = parameter else { continue };
            let ty = types.get(body.nodes[node].ty);
            for set in self.outside_pointers_in(rules, ty) {
                rules.network.solver.include(set, parameter);
                self.caller.passed.push(set);
            }
        }
        self.hand_out(rules, Pointer::Many(pointers.result), types.get(body.result));
    }

    /// The caller gets a value of this type, as a result or as a callback's argument.
    pub(in super::super) fn hand_out(&mut self, rules: &mut Rules<'p>, value: Pointer, ty: Ty<'p>) {
        let mut sets = self.outside_pointers_in(rules, ty);
        // A pointer may come back as an integer, too.
        sets.extend((ty.is_integer() && ty.size() >= POINTER).then(|| self.handles(rules)));
        for set in sets {
            rules.network.flow(value, set);
            self.caller.passed.push(set);
        }
    }

    /// The caller has a pointer to a `pointee` there. It can pass on each part of that, and follow and set its pointers.
    pub(in super::super) fn look_into(&mut self, rules: &mut Rules<'p>, location: LocationId, pointee: Option<Ty<'p>>) {
        if !rules.network.holds_data(location) {
            return;
        }
        self.note_structs_at(rules, location);
        let has_parts = |ty: &Ty| ty.members().is_some() || matches!(ty.kind(), Type::Pointer(_) | Type::Array { .. });
        let Some(pointee) = pointee.filter(has_parts) else { return };
        self.for_each_part(rules, location, pointee, &mut |this, rules, location, part| match part.members() {
            Some(_) => this.note_structs_at(rules, location),
            None => {
                this.share_pointer(rules, location, part);
                this.let_scalars_point_at(rules, location, part);
            }
        });
    }

    /// The outside caller can name external variables too.
    pub(in super::super) fn expose_globals(&mut self, rules: &mut Rules<'p>) {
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
    pub(in super::super) fn member(
        &mut self,
        rules: &mut Rules<'p>,
        location: LocationId,
        record: Ty<'p>,
        offset: Bits,
    ) -> Pointer {
        let (kind, key) = (rules.network.space.kind(location), record.layout_key());
        let mut starts = SmallVec::<[Pointer; 2]>::new();
        // Code without a body may be the outside caller's, and hand out the structs that it also passes in.
        let object = |location: LocationId| rules.network.space.locations[location].object;
        let is_callers = self.is_open && self.unknown_memory.map(object) == Some(object(location));
        if kind == ObjectKind::OutsideBytes
            || is_callers
            || kind == ObjectKind::Typed && rules.network.space.records_at(location).all(|there| there.key != key)
        {
            let own = self.outside_record(rules, record);
            rules.typed.cover(&rules.network, location, rules.network.cells_of(own));
            starts.extend([Pointer::One(own), Pointer::Many(self.structs(rules, key))]);
        }
        let fits = rules.network.holds_data(location)
            && (!rules.network.trusts_types
                || self.input.casts.may_hold_member(&rules.network.space, location, record, offset));
        starts.extend((fits && kind != ObjectKind::OutsideBytes).then_some(Pointer::One(location)));
        let step = [Move::Member { record_size: record.size(), offset }];
        let members: SmallVec<[Pointer; 2]> = starts.into_iter().map(|start| rules.moved(start, &step)).collect();
        rules.network.join(members.into_iter())
    }

    /// An integer from the outside caller may be a pointer to any of its memory, or one that it was given.
    pub(in super::super) fn or_outside_bytes(&mut self, rules: &mut Rules<'p>, pointer: Pointer) -> Pointer {
        if !self.is_open {
            return pointer;
        }
        let (bytes, handles) = (self.bytes(rules), self.handles(rules));
        rules.network.join([Pointer::One(bytes), Pointer::Many(handles), pointer].into_iter())
    }

    /// Once all is solved: a pointer to bytes from outside may point into whatever else is passed in.
    pub(in super::super) fn let_bytes_cover_arguments(&mut self, rules: &mut Rules<'p>) {
        let Some(bytes) = self.caller.bytes else { return };
        let mut passed = std::mem::take(&mut self.caller.passed);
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

    /// The sets of the outside caller's pointers that a value of this type can hold.
    fn outside_pointers_in(&mut self, rules: &mut Rules<'p>, ty: Ty<'p>) -> Vec<SetId> {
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

    fn outside_pointers(&mut self, rules: &mut Rules<'p>, pointer: Ty<'p>) -> SetId {
        let set = *self.caller.pointers.entry(pointer.key()).or_insert_with(|| rules.network.solver.new_sets(1));
        let pointee = pointer.pointee().unwrap_or(pointer);
        if !self.caller.supplied.insert((pointer.key(), pointee.layout_key())) {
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
        if rules.typed.is_stream(rules.network.space.locations[location].object) {
            self.cover_standard_input(rules, location);
        }
        match rules.network.granularity {
            Granularity::ByOffset => {
                rules.request(set, Errand::Held(Some(pointee)));
                if pointee.members().is_some() {
                    let structs = self.structs(rules, pointee.layout_key());
                    rules.network.solver.include(structs, set);
                }
            }
            // There a struct's pointer leads to all of its kind already.
            Granularity::ByType if pointee.members().is_some() => self.look_into(rules, location, Some(pointee)),
            Granularity::ByType => {}
        }
        if matches!(pointee.kind(), Type::Pointer(_) | Type::Array { .. } | Type::Unknown) {
            self.share_pointers(rules, location, pointee);
        }
        if matches!(pointee.kind(), Type::Unknown) {
            let code = self.opaque_function(rules);
            rules.network.solver.insert(set, code);
        }
        set
    }

    /// A stream that is passed in may be `stdin`.
    fn cover_standard_input(&mut self, rules: &mut Rules<'p>, stream: LocationId) {
        let Some(stdin) = self.input.program.global_named("stdin") else { return };
        self.entity(rules, Entity::Global(stdin));
        if let Some(&LibraryVariable { behind: Some(behind), .. }) =
            self.library_state.iter().find(|it| it.global == stdin)
        {
            rules.typed.cover(&rules.network, behind, rules.network.cells_of(stream));
        }
    }

    fn outside_record(&mut self, rules: &mut Rules<'p>, record: Ty<'p>) -> LocationId {
        let object = rules.typed.instances_of(&mut rules.network, record);
        let location = rules.network.space.first_element(object);
        if self.caller.supplied.insert((0, record.layout_key())) {
            self.share_pointers(rules, location, record);
        }
        location
    }

    fn outside_scalars(&mut self, rules: &mut Rules<'p>, ty: Ty<'p>) -> LocationId {
        if ty.size() <= BYTE || !matches!(ty.kind(), Type::Integer { .. } | Type::Float { .. } | Type::Pointer(_)) {
            return self.bytes(rules);
        }
        if let Some(&known) = self.caller.scalars.get(&ty.key()) {
            return known;
        }
        let location = rules.network.new_blob(ObjectKind::Typed);
        self.caller.scalars.insert(ty.key(), location);
        // A `va_list` is one wide integer, which holds all the arguments.
        if ty.is_integer() && ty.size() > POINTER {
            let arguments = self.or_outside_bytes(rules, Pointer::None);
            rules.network.flow(arguments, rules.network.cells_of(location).start);
        }
        location
    }

    /// They may hold pointers to more of the same.
    fn bytes(&mut self, rules: &mut Rules<'p>) -> LocationId {
        let bytes = self.single(rules, |outside| &mut outside.caller.bytes, ObjectKind::OutsideBytes);
        rules.network.solver.insert(rules.network.cells_of(bytes).start, bytes);
        bytes
    }

    fn handles(&mut self, rules: &mut Rules<'p>) -> SetId {
        *self.caller.handles.get_or_insert_with(|| {
            let set = rules.network.solver.new_sets(1);
            if rules.network.granularity == Granularity::ByOffset {
                rules.request(set, Errand::Held(None));
            }
            set
        })
    }

    fn structs(&mut self, rules: &mut Rules<'p>, layout: u64) -> SetId {
        *self.caller.structs.entry(layout).or_insert_with(|| rules.network.solver.new_sets(1))
    }

    /// The caller may cast its pointer to one to any struct that starts there.
    fn note_structs_at(&mut self, rules: &mut Rules<'p>, location: LocationId) {
        let layouts: SmallVec<[u64; 4]> = rules.network.space.records_at(location).map(|record| record.key).collect();
        for layout in layouts {
            let set = self.structs(rules, layout);
            rules.network.solver.insert(set, location);
        }
    }

    /// The caller may read and write the pointers in a value of type `ty` at `location`.
    fn share_pointers(&mut self, rules: &mut Rules<'p>, location: LocationId, ty: Ty<'p>) {
        self.for_each_part(rules, location, ty, &mut Self::share_pointer);
    }

    fn share_pointer(&mut self, rules: &mut Rules<'p>, location: LocationId, ty: Ty<'p>) {
        if matches!(ty.kind(), Type::Pointer(_) | Type::Unknown) {
            let (set, extent) = (self.outside_pointers(rules, ty), Extent::Exactly(ty.size()));
            let held = rules.load(Pointer::One(location), extent);
            rules.network.flow(held, set);
            if rules.network.is_writable(location) {
                rules.store(Pointer::One(location), extent, Pointer::Many(set));
            }
        }
    }

    /// An `int *` from outside may point to an `int` member of a struct that the caller has.
    fn let_scalars_point_at(&mut self, rules: &mut Rules<'p>, location: LocationId, ty: Ty<'p>) {
        if rules.network.is_writable(location) {
            let (scalars, extent) = (self.outside_scalars(rules, ty), Extent::Exactly(ty.size()));
            rules.typed.cover(&rules.network, scalars, rules.network.space.cells(location, extent).0);
        }
    }

    /// Structs and scalars, with one element for each array.
    fn for_each_part(
        &mut self,
        rules: &mut Rules<'p>,
        location: LocationId,
        ty: Ty<'p>,
        visit: &mut dyn FnMut(&mut Self, &mut Rules<'p>, LocationId, Ty<'p>),
    ) {
        if let Some(element) = ty.element() {
            let first =
                rules.network.space.moved(location, &[Move::Element { array: ty.size(), element: element.size() }]);
            return self.for_each_part(rules, first, element, visit);
        }
        visit(self, rules, location, ty);
        for member in ty.members().unwrap_or_default().iter().filter(|member| member.width().is_none()) {
            let inside =
                rules.network.space.moved(location, &[Move::Member { record_size: ty.size(), offset: member.offset }]);
            self.for_each_part(rules, inside, ty.sibling(member.ty), visit);
        }
    }
}
