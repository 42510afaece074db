//! Turns an instance's nodes into constraints.

use smallvec::SmallVec;

use super::outside::Outside;
use crate::base::IdVec;
use crate::ir::*;
use crate::memory::points_to::network::Pointer;
use crate::memory::points_to::rules::{Cargo, Errand, Rules};
use crate::memory::points_to::space::location::{Carried, Move, ObjectId, ObjectKind};
use crate::memory::points_to::{BlockType, Conversion, InstancePointers, Placed};
use crate::memory::prepass::{Facts, Handling, Landmark, Skeleton, WebId, moves_bytes, private_local};
use crate::memory::{Granularity, InstanceId};

/// One instance, and all that its nodes may change.
pub(super) struct Nodes<'a, 'p> {
    pub(super) program: &'p Program,
    pub(super) id: InstanceId,
    pub(super) body: &'a Function,
    pub(super) unit: Option<UnitId>,
    pub(super) types: &'p Types,
    pub(super) facts: &'a Facts,
    pub(super) skeleton: Option<&'p Skeleton>,
    /// It may copy a pointer byte by byte.
    pub(super) copies_bytes: bool,
    /// It stands for a function without a body.
    pub(super) is_model: bool,
    /// It is the library's allocator, called by one of the program's.
    pub(super) supplies_allocator: bool,
    pub(super) pointers: &'a mut InstancePointers<'p>,
    pub(super) rules: &'a mut Rules<'p>,
    pub(super) outside: &'a mut Outside<'p>,
    pub(super) conversions: Option<&'a mut Vec<Conversion>>,
}

impl<'p> Nodes<'_, 'p> {
    /// Gives each node its value, and each place its address. Calls are left to be linked.
    pub(super) fn constrain(&mut self) {
        let (body, facts) = (self.body, self.facts);
        self.pointers.values = Vec::with_capacity(body.nodes.len()).into();
        self.pointers.addresses = IdVec::filled(Pointer::None, body.places.len());
        self.pointers.objects = IdVec::filled(None, body.locals.len());
        self.pointers.webs = IdVec::filled(None, facts.webs.writes.len());
        let mut parameters = self.pointers.parameters.clone().into_iter();
        for (node, &Node { op, ty, .. }) in body.nodes.enumerated() {
            let value = match op {
                _ if !self.is_bone(node) => Pointer::None,
                Op::Parameter => parameters.next().unwrap_or_default(),
                Op::Read(place) => self.read(node, place),
                Op::Write(place) => self.write(node, place),
                Op::Address(place) => {
                    self.lay_over_members(place, self.types.get(ty));
                    self.address(place, true)
                }
                Op::Compute(carry) if facts.is_needed[node] || carry == Carry::Narrowed => self.compute(node, carry),
                Op::Argument => self.operands(node),
                Op::Return => {
                    let value = self.operands(node);
                    self.rules.network.flow(value, self.pointers.result);
                    Pointer::None
                }
                Op::Result(_) if facts.is_needed[node] && self.rules.network.can_hold_pointer(self.types.get(ty)) => {
                    Pointer::Many(self.rules.network.solver.new_sets(1))
                }
                _ => Pointer::None,
            };
            self.pointers.values.push(value);
        }
    }

    /// The body is that of its first access.
    pub(super) fn place(&mut self, landmark: &Landmark) -> Placed {
        let (node, (place, ty, _)) = (landmark.node, landmark.access(self.program));
        let start = match place.base {
            Base::Pointer(pointer) => self.as_typed(pointer, Pointer::None),
            base => self.base(base, false),
        };
        let (address, cargo) = (self.along(start, place), Cargo::from(place.extent));
        let followed = (landmark.handling() == Handling::Followed).then(|| self.rules.load(address, cargo));
        if let Some(record) = ty.pointed_record().filter(|_| landmark.handling() != Handling::Nothing) {
            let any = self.as_record(followed.unwrap_or_default(), record, node);
            if landmark.handling() == Handling::Stored {
                self.store(address, cargo, any);
            }
        }
        Placed { address, followed }
    }

    fn is_bone(&self, node: NodeId) -> bool {
        self.skeleton.is_none_or(|skeleton| skeleton.has(node))
    }

    fn as_record(&mut self, pointer: Pointer, record: Ty, node: NodeId) -> Pointer {
        let record = self.rules.typed.instances_of(&mut self.rules.network, record);
        if let Some(conversions) = &mut self.conversions {
            conversions.push(Conversion { instance: self.id, node, pointer, record });
        }
        self.rules.viewed_as(pointer, record)
    }

    /// Whether a read or a write may move a pointer, or a piece of one.
    fn can_move_pointer(&self, node: NodeId) -> bool {
        let ty = self.types.get(self.body.nodes[node].ty);
        self.rules.network.can_hold_pointer(ty)
            || self.copies_bytes && self.body.place_of(node).is_some_and(|place| moves_bytes(ty, place))
    }

    /// The pointers in a node's value, as its users see them.
    pub(super) fn value(&mut self, node: NodeId) -> Pointer {
        let value = self.pointers.values[node];
        match self.body.nodes[node].op {
            Op::Address(_) | Op::Argument | Op::Write(_) if self.is_bone(node) => value,
            _ => self.as_typed(node, value),
        }
    }

    /// By type, a pointer to a struct is one to all of its kind, whatever it was made from.
    fn as_typed(&mut self, node: NodeId, value: Pointer) -> Pointer {
        match self.types.get(self.body.nodes[node].ty).pointee() {
            Some(record) if self.rules.network.granularity == Granularity::ByType && record.members().is_some() => {
                self.as_record(value, record, node)
            }
            _ => value,
        }
    }

    fn is_told_by_type(&self, node: NodeId) -> bool {
        self.skeleton.is_some() && self.types.get(self.body.nodes[node].ty).pointed_record().is_some()
    }

    fn operands(&mut self, node: NodeId) -> Pointer {
        let values: SmallVec<[Pointer; 2]> = self.body.values(node).map(|value| self.value(value)).collect();
        match values[..] {
            [] => Pointer::None,
            [only] => only,
            _ => self.rules.network.join(values.into_iter()),
        }
    }

    fn compute(&mut self, node: NodeId, carry: Carry) -> Pointer {
        if carry == Carry::Nothing
            || carry != Carry::Narrowed
                && !self.rules.network.can_hold_pointer(self.types.get(self.body.nodes[node].ty))
        {
            return Pointer::None;
        }
        let value = self.operands(node);
        match carry {
            // By type, an integer in a union seems to hold every pointer beside it. So arithmetic counts only where the
            // result is cast back.
            Carry::Disturbed
                if self.rules.network.granularity == Granularity::ByType
                    && self.types.get(self.body.nodes[node].ty).is_integer() =>
            {
                value
            }
            Carry::Disturbed => self.rules.moved(value, &[Move::Anywhere]),
            Carry::Restored => {
                let restored = self.rules.moved(
                    value,
                    if self.rules.network.granularity == Granularity::ByType { &[Move::Anywhere] } else { &[] },
                );
                self.outside.or_outside_bytes(self.rules, restored)
            }
            // Where narrow integers carry nothing, whatever was cast to one may come back from any.
            Carry::Narrowed if self.rules.network.trusts_types => {
                let narrowed = self.rules.typed.narrowed(&mut self.rules.network);
                self.rules.network.flow(value, narrowed);
                Pointer::None
            }
            Carry::Widened if self.rules.network.trusts_types => {
                let narrowed = Pointer::Many(self.rules.typed.narrowed(&mut self.rules.network));
                self.rules.moved(narrowed, &[Move::Anywhere])
            }
            _ => value,
        }
    }

    fn read(&mut self, node: NodeId, place: PlaceId) -> Pointer {
        let is_wanted = self.facts.is_needed[node] && self.can_move_pointer(node);
        if let Some(local) = private_local(self.body, self.types, place) {
            let is_wanted = is_wanted && !self.is_told_by_type(node);
            return if is_wanted { self.private_value(self.facts.webs.web(node, local)) } else { Pointer::None };
        }
        let address = self.address(place, false);
        if is_wanted { self.rules.load(address, self.cargo(node, place)) } else { Pointer::None }
    }

    fn cargo(&self, access: NodeId, place: PlaceId) -> Cargo {
        let Place { base, extent, .. } = self.body.places[place];
        let pointee = self.types.get(self.body.nodes[access].ty).pointee();
        let is_plain_pointer = pointee.is_some_and(|pointee| pointee.members().is_none());
        // As the inner star of `**$1` is.
        let is_followed = || self.is_model && self.body.places.iter().any(|place| place.base == Base::Pointer(access));
        let is_blind = base == Base::Escaped || is_plain_pointer || is_followed();
        Cargo { extent, carried: if is_blind { Carried::All } else { Carried::Untyped } }
    }

    fn write(&mut self, node: NodeId, place: PlaceId) -> Pointer {
        let value = if self.can_move_pointer(node) { self.operands(node) } else { Pointer::None };
        let value = self.as_typed(node, value);
        if let Some(local) = private_local(self.body, self.types, place) {
            if self.is_told_by_type(node) {
                return value;
            }
            let web = self.facts.webs.web(node, local);
            let known = &mut self.pointers.webs[web];
            // How often an integer is written is no part of a skeleton.
            let is_counted = self.skeleton.is_none() || !self.types.get(self.body.nodes[node].ty).is_integer();
            if is_counted && self.facts.webs.writes[web] == 1 && known.is_none() {
                *known = Some(value);
            } else if value != Pointer::None
                && let Pointer::Many(set) = self.private_value(web)
            {
                self.rules.network.flow(value, set);
            }
            return value;
        }
        let (address, extent) = (self.address(place, false), self.body.places[place].extent);
        // A block copy passes constants by, and this is a constant's initialiser.
        let is_constant =
            matches!(self.body.places[place].base, Base::Local(local) if self.body.locals[local].is_constant);
        let is_block = !extent.is_scalar() && !is_constant;
        let source = self.body.values(node).next().and_then(|value| match self.body.nodes[value].op {
            Op::Read(source)
                if is_block && self.is_bone(value) && private_local(self.body, self.types, source).is_none() =>
            {
                Some(source)
            }
            _ => None,
        });
        match source {
            Some(source) => {
                self.rules.copy((self.pointers.addresses[source], self.body.places[source].extent), (address, extent))
            }
            None => self.store(address, self.cargo(node, place), value),
        }
        value
    }

    fn store(&mut self, address: Pointer, cargo: Cargo, value: Pointer) {
        self.rules.store(address, cargo, value);
        if let Pointer::One(memory) = address
            && self.is_model
            && value != Pointer::None
            && self.rules.network.space.kind(memory) == ObjectKind::Heap
        {
            self.outside.foreign.note_linked(self.rules.network.space.locations[memory].object);
        }
    }

    fn private_value(&mut self, web: WebId) -> Pointer {
        *self.pointers.webs[web].get_or_insert_with(|| Pointer::Many(self.rules.network.solver.new_sets(1)))
    }

    fn address(&mut self, id: PlaceId, is_taken: bool) -> Pointer {
        let place = &self.body.places[id];
        let start = self.base(place.base, is_taken);
        let address = self.along(start, place);
        self.pointers.addresses[id] = address;
        address
    }

    /// Where the steps of `place` lead from `pointer`.
    fn along(&mut self, mut pointer: Pointer, place: &Place) -> Pointer {
        let mut moves = SmallVec::<[Move; 4]>::new();
        let mut is_named = !matches!(place.base, Base::Pointer(_));
        for &step in &place.steps {
            let is_by_type = self.rules.network.granularity == Granularity::ByType;
            let next = match step {
                PathStep::Member { record, offset } => {
                    let record = self.types.get(record);
                    if !std::mem::replace(&mut is_named, true)
                        && (self.rules.network.trusts_types || self.outside.is_open)
                    {
                        pointer = self.rules.moved(pointer, &std::mem::take(&mut moves));
                        if is_by_type {
                            let user = if let Base::Pointer(node) = place.base { node } else { NodeId::ENTRY };
                            pointer = self.as_record(pointer, record, user);
                        } else {
                            pointer = self.member_behind(pointer, record, offset);
                            continue;
                        }
                    }
                    Move::Member { record_size: record.size(), offset }
                }
                PathStep::Element { array, element, .. } => Move::Element { array, element },
                PathStep::Index { stride, count } => Move::Index { stride, count },
                PathStep::Reinterpret if is_by_type => Move::Index { stride: 1, count: None },
                // What lies behind a struct would not fit that one's type.
                PathStep::Reinterpret if self.rules.network.trusts_types && self.is_behind_struct(place) => {
                    Move::Anywhere
                }
                PathStep::Reinterpret => continue,
            };
            moves.push(next);
        }
        self.rules.moved(pointer, &moves)
    }

    /// By type, `(struct point *)&shape->left` makes a point lie there in every shape.
    fn lay_over_members(&mut self, cast: PlaceId, pointer: Ty) -> Option<()> {
        let (cast, is_by_type) = (&self.body.places[cast], self.rules.network.granularity == Granularity::ByType);
        let (Base::Pointer(operand), [PathStep::Reinterpret], true) = (cast.base, &cast.steps[..], is_by_type) else {
            return None;
        };
        let Op::Address(member) = self.body.nodes[operand].op else { return None };
        let &PathStep::Member { record, offset } = self.body.places[member].steps.last()? else { return None };
        // An array is a buffer, which covers what it is used as.
        self.types.get(self.body.nodes[operand].ty).pointee().filter(|member| member.element().is_none())?;
        self.rules.typed.lay_over(&mut self.rules.network, self.types.get(record), offset, pointer.pointee()?);
        Some(())
    }

    fn is_behind_struct(&self, place: &Place) -> bool {
        let Base::Pointer(node) = place.base else { return false };
        self.types.get(self.body.nodes[node].ty).pointee().is_some_and(|pointee| pointee.members().is_some())
    }

    fn member_behind(&mut self, pointer: Pointer, record: Ty<'p>, offset: Bits) -> Pointer {
        if let Pointer::One(location) = pointer {
            return self.outside.member(self.rules, location, record, offset);
        }
        let to = self.rules.network.solver.new_sets(1);
        if let Pointer::Many(set) = pointer {
            self.rules.request(set, Errand::Member { record, offset, to });
        }
        Pointer::Many(to)
    }

    fn base(&mut self, base: Base, is_taken: bool) -> Pointer {
        let program = self.program;
        let entity = match (base, self.unit) {
            (Base::Pointer(node), _) => return self.value(node),
            (Base::Literal, _) => return Pointer::One(self.outside.literal(self.rules)),
            (Base::Absolute | Base::Device(_), _) | (Base::Symbol(_), None) => {
                return Pointer::One(self.outside.absolute(self.rules));
            }
            (Base::Escaped, _) => return Pointer::Many(self.outside.escaped(self.rules)),
            (Base::Allocation, _) => return self.allocation(),
            (Base::Local(local), _) => {
                let ty = self.types.get(self.body.locals[local].ty);
                let object = self.local_object(local, ty);
                if is_taken && self.rules.network.granularity == Granularity::ByType {
                    self.rules.typed.merge_with_its_type(&mut self.rules.network, object, ty);
                }
                return Pointer::One(self.rules.network.space.start(object));
            }
            (Base::Symbol(symbol), Some(unit)) => program.entity(unit, symbol),
            (Base::Global(global), _) => Entity::Global(global),
        };
        let object = self.outside.entity(self.rules, entity);
        if let (Entity::Global(global), true) =
            (entity, is_taken && self.rules.network.granularity == Granularity::ByType)
            && let Some((_, ty)) = program.global_symbol(global)
        {
            self.rules.typed.merge_with_its_type(&mut self.rules.network, object, ty);
        }
        Pointer::One(self.rules.network.space.start(object))
    }

    fn local_object(&mut self, local: LocalId, ty: Ty) -> ObjectId {
        if let Some(object) = self.pointers.objects[local] {
            return object;
        }
        let shape = self.rules.network.space.shapes.declared(ty);
        let object = self.rules.network.new_object(ObjectKind::Local(self.id, local), shape);
        self.rules.network.space.objects[object].is_constant = self.body.locals[local].is_constant;
        self.pointers.objects[local] = Some(object);
        object
    }

    fn allocation(&mut self) -> Pointer {
        let guess = self
            .pointers
            .allocates
            .filter(|guess| guess.ty.members().is_some() && self.rules.network.granularity == Granularity::ByOffset);
        let Some(BlockType { ty, is_firm }) = guess else {
            let block = self.rules.network.new_blob(ObjectKind::Heap);
            if self.supplies_allocator {
                self.rules.typed.note_raw_block(self.rules.network.space.locations[block].object);
            }
            return Pointer::One(block);
        };
        let shape = self.rules.network.space.shapes.allocated(ty);
        let object = self.rules.network.new_object(ObjectKind::Heap, shape);
        self.rules.network.space.objects[object].is_guessed = !is_firm;
        Pointer::One(self.rules.network.space.first_element(object))
    }
}
