//! Turns an instance's nodes into constraints.

pub(super) mod calls;
pub(super) mod devices;
pub(super) mod outside;

use smallvec::SmallVec;

use super::solver::rules::Rule;
use super::space::location::{Move, ObjectId, ObjectKind};
use super::space::shape::ENDLESS;
use super::{BlockType, Pointer, PointsTo};
use crate::base::IdVec;
use crate::ir::*;
use crate::memory::prepass::{Facts, WebId, private_local};
use crate::memory::{InstanceId, Layout};

/// The instance being constrained.
pub(super) struct Scope<'a, 'p> {
    pub(super) id: InstanceId,
    pub(super) body: &'a Function,
    pub(super) types: &'p Types,
    pub(super) facts: &'a Facts,
}

impl<'p> PointsTo<'p> {
    pub(super) fn constrain(&mut self, id: InstanceId) {
        let instance = &self.instances[id];
        let (body, types) = (instance.body.clone(), instance.types(self.input.program));
        let made_up = instance.function().is_none().then(|| Facts::of(&body, types, |_| false));
        let known = instance.function().map(|function| &self.input.facts[function]);
        let Some(facts) = known.or(made_up.as_ref()) else { return };
        let scope = Scope { id, body: &body, types, facts };
        let frame = &mut self.frames[id];
        frame.addresses = IdVec::filled(Pointer::None, body.places.len());
        frame.objects = IdVec::filled(None, body.locals.len());
        frame.webs = IdVec::filled(None, facts.webs.writes.len());
        let mut parameters = frame.parameters.clone().into_iter();
        for (node, &Node { op, ty, .. }) in body.nodes.enumerated() {
            let ty = types.get(ty);
            let value = match op {
                Op::Parameter => parameters.next().unwrap_or_default(),
                Op::Read(place) => self.read(&scope, node, place),
                Op::Write(place) => self.write(&scope, node, place),
                Op::Address(place) => self.address(&scope, place, true),
                Op::Compute(carry) if facts.is_needed[node] || carry == Carry::Narrowed => {
                    self.compute(&scope, node, carry)
                }
                Op::Argument => self.operands(&scope, node),
                Op::Return => {
                    let value = self.operands(&scope, node);
                    self.flow(value, self.frames[id].result);
                    Pointer::None
                }
                Op::Result(_) if facts.is_needed[node] && self.can_hold_pointer(ty) => {
                    Pointer::Many(self.solver.new_sets(1))
                }
                _ => Pointer::None,
            };
            self.frames[id].values.push(value);
        }
        body.calls.ids().for_each(|call| self.constrain_call(&scope, call));
    }

    /// The object of a variable of static storage or of a function.
    pub(super) fn entity(&mut self, entity: Entity) -> ObjectId {
        if let Some(&object) = self.entities.get(&entity) {
            return object;
        }
        let (kind, shape) = match entity {
            Entity::Function(function) => (ObjectKind::Function(function), self.space.shapes.blob(ENDLESS)),
            Entity::Global(global) => match self.input.program.global_symbol(global) {
                Some((_, ty)) if ty.is_function() => {
                    (ObjectKind::LibraryFunction(global), self.space.shapes.blob(ENDLESS))
                }
                Some((symbol, ty)) if symbol.is_constant => {
                    (ObjectKind::Constant(global), self.space.shapes.declared(ty))
                }
                Some((_, ty)) => (ObjectKind::Global(global), self.space.shapes.declared(ty)),
                None => (ObjectKind::Global(global), self.space.shapes.blob(POINTER)),
            },
        };
        let object = self.new_object(kind, shape);
        self.entities.insert(entity, object);
        if let ObjectKind::Global(global) | ObjectKind::Constant(global) = kind {
            self.fill_if_undefined(global, object);
        }
        object
    }

    pub(super) fn can_hold_pointer(&self, ty: Ty) -> bool {
        !matches!(ty.kind(), Type::Float { .. } | Type::Void)
            && (!self.trusts_types || !ty.is_integer() || ty.size() >= POINTER)
    }

    /// Whether a read or a write may move a pointer, or a piece of one.
    fn can_move_pointer(&self, scope: &Scope<'_, 'p>, node: NodeId) -> bool {
        let (ty, function) = (scope.types.get(scope.body.nodes[node].ty), self.instances[scope.id].function());
        let is_member = scope
            .body
            .place_of(node)
            .is_some_and(|place| place.steps.iter().any(|step| matches!(step, Step::Member { .. })));
        self.can_hold_pointer(ty)
            || ty.is_integer() && !is_member && function.is_some_and(|function| self.input.byte_copiers[function])
    }

    /// The pointers in a node's value, as its users see them.
    pub(super) fn value(&mut self, scope: &Scope<'_, 'p>, node: NodeId) -> Pointer {
        let value = self.frames[scope.id].values[node];
        match scope.body.nodes[node].op {
            Op::Address(_) | Op::Argument | Op::Write(_) => value,
            _ => self.as_typed(scope, node, value),
        }
    }

    /// By type, a pointer to a struct is one to all of its kind, whatever it was made from.
    fn as_typed(&mut self, scope: &Scope<'_, 'p>, node: NodeId, value: Pointer) -> Pointer {
        match scope.types.get(scope.body.nodes[node].ty).pointee() {
            Some(record) if self.layout == Layout::ByType && record.members().is_some() => {
                self.viewed_as(value, record, (scope.id, node))
            }
            _ => value,
        }
    }

    fn operands(&mut self, scope: &Scope<'_, 'p>, node: NodeId) -> Pointer {
        let values: SmallVec<[Pointer; 2]> = scope.body.values(node).map(|value| self.value(scope, value)).collect();
        match values[..] {
            [] => Pointer::None,
            [only] => only,
            _ => self.join(values.into_iter()),
        }
    }

    fn compute(&mut self, scope: &Scope<'_, 'p>, node: NodeId, carry: Carry) -> Pointer {
        if carry == Carry::Nothing
            || carry != Carry::Narrowed && !self.can_hold_pointer(scope.types.get(scope.body.nodes[node].ty))
        {
            return Pointer::None;
        }
        let value = self.operands(scope, node);
        match carry {
            // By type, an integer in a union seems to hold every pointer beside it. So arithmetic counts only where the
            // result is cast back.
            Carry::Disturbed
                if self.layout == Layout::ByType && scope.types.get(scope.body.nodes[node].ty).is_integer() =>
            {
                value
            }
            Carry::Disturbed => self.moved(value, &[Move::Anywhere]),
            Carry::Restored => {
                let restored = self.moved(value, if self.layout == Layout::ByType { &[Move::Anywhere] } else { &[] });
                self.or_outside_bytes(restored)
            }
            // Where narrow integers carry nothing, whatever was cast to one may come back from any.
            Carry::Narrowed if self.trusts_types => {
                let narrowed = self.narrowed();
                self.flow(value, narrowed);
                Pointer::None
            }
            Carry::Widened if self.trusts_types => {
                let narrowed = Pointer::Many(self.narrowed());
                self.moved(narrowed, &[Move::Anywhere])
            }
            _ => value,
        }
    }

    fn read(&mut self, scope: &Scope<'_, 'p>, node: NodeId, place: PlaceId) -> Pointer {
        let is_wanted = scope.facts.is_needed[node] && self.can_move_pointer(scope, node);
        if let Some(local) = private_local(scope.body, scope.types, place) {
            return if is_wanted {
                self.private_value(scope.id, scope.facts.webs.web(node, local))
            } else {
                Pointer::None
            };
        }
        let address = self.address(scope, place, false);
        if is_wanted { self.load(address, scope.body.places[place].extent) } else { Pointer::None }
    }

    fn write(&mut self, scope: &Scope<'_, 'p>, node: NodeId, place: PlaceId) -> Pointer {
        let value = if self.can_move_pointer(scope, node) { self.operands(scope, node) } else { Pointer::None };
        let value = self.as_typed(scope, node, value);
        if let Some(local) = private_local(scope.body, scope.types, place) {
            let web = scope.facts.webs.web(node, local);
            let known = &mut self.frames[scope.id].webs[web];
            if scope.facts.webs.writes[web] == 1 && known.is_none() {
                *known = Some(value);
            } else if value != Pointer::None
                && let Pointer::Many(set) = self.private_value(scope.id, web)
            {
                self.flow(value, set);
            }
            return value;
        }
        let (address, extent) = (self.address(scope, place, false), scope.body.places[place].extent);
        // A block copy passes constants by, and this is a constant's initialiser.
        let is_constant =
            matches!(scope.body.places[place].base, Base::Local(local) if scope.body.locals[local].is_constant);
        let is_block = !extent.is_scalar() && !is_constant;
        let source = scope.body.values(node).next().and_then(|value| match scope.body.nodes[value].op {
            Op::Read(source) if is_block && private_local(scope.body, scope.types, source).is_none() => Some(source),
            _ => None,
        });
        match source {
            Some(source) => self
                .copy((self.frames[scope.id].addresses[source], scope.body.places[source].extent), (address, extent)),
            None => self.store(address, extent, value),
        }
        value
    }

    fn private_value(&mut self, instance: InstanceId, web: WebId) -> Pointer {
        *self.frames[instance].webs[web].get_or_insert_with(|| Pointer::Many(self.solver.new_sets(1)))
    }

    fn address(&mut self, scope: &Scope<'_, 'p>, id: PlaceId, is_taken: bool) -> Pointer {
        let place = &scope.body.places[id];
        let mut pointer = self.base(scope, place.base, is_taken);
        let mut moves = SmallVec::<[Move; 4]>::new();
        let mut is_named = !matches!(place.base, Base::Pointer(_));
        for &step in &place.steps {
            let is_by_type = self.layout == Layout::ByType;
            let next = match step {
                Step::Member { record, offset } => {
                    let record = scope.types.get(record);
                    if !std::mem::replace(&mut is_named, true) && (self.trusts_types || self.outside.is_open) {
                        pointer = self.moved(pointer, &std::mem::take(&mut moves));
                        if is_by_type {
                            let user = if let Base::Pointer(node) = place.base { node } else { NodeId::ENTRY };
                            pointer = self.viewed_as(pointer, record, (scope.id, user));
                        } else {
                            pointer = self.member_behind(pointer, record, offset);
                            continue;
                        }
                    }
                    Move::Member { record_size: record.size(), offset }
                }
                Step::Element { array, element, .. } => Move::Element { array, element },
                Step::Index { stride, count } => Move::Index { stride, count },
                Step::Reinterpret if is_by_type => Move::Index { stride: 1, count: None },
                Step::Reinterpret => continue,
            };
            moves.push(next);
        }
        let address = self.moved(pointer, &moves);
        self.frames[scope.id].addresses[id] = address;
        address
    }

    fn member_behind(&mut self, pointer: Pointer, record: Ty<'p>, offset: Bits) -> Pointer {
        if let Pointer::One(location) = pointer {
            return self.member(location, record, offset);
        }
        let to = self.solver.new_sets(1);
        self.watch(pointer, Rule::Member { record, offset, to });
        Pointer::Many(to)
    }

    fn base(&mut self, scope: &Scope<'_, 'p>, base: Base, is_taken: bool) -> Pointer {
        let program = self.input.program;
        let entity = match (base, self.instances[scope.id].unit) {
            (Base::Pointer(node), _) => return self.value(scope, node),
            (Base::Literal, _) => return Pointer::One(self.literal()),
            (Base::Absolute | Base::Device(_), _) | (Base::Symbol(_), None) => return Pointer::One(self.absolute()),
            (Base::Escaped, _) => return Pointer::Many(self.escaped()),
            (Base::Allocation, _) => return self.allocation(scope.id),
            (Base::Local(local), _) => {
                let ty = scope.types.get(scope.body.locals[local].ty);
                let object = self.local_object(scope.id, local, ty);
                if is_taken && self.layout == Layout::ByType {
                    self.merge_with_its_type(object, ty);
                }
                return Pointer::One(self.space.start(object));
            }
            (Base::Symbol(symbol), Some(unit)) => program.entity(unit, symbol),
            (Base::Global(global), _) => Entity::Global(global),
        };
        let object = self.entity(entity);
        if let (Entity::Global(global), true) = (entity, is_taken && self.layout == Layout::ByType)
            && let Some((_, ty)) = program.global_symbol(global)
        {
            self.merge_with_its_type(object, ty);
        }
        Pointer::One(self.space.start(object))
    }

    fn local_object(&mut self, instance: InstanceId, local: LocalId, ty: Ty) -> ObjectId {
        if let Some(object) = self.frames[instance].objects[local] {
            return object;
        }
        let shape = self.space.shapes.declared(ty);
        let object = self.new_object(ObjectKind::Local(instance, local), shape);
        self.frames[instance].objects[local] = Some(object);
        object
    }

    fn allocation(&mut self, instance: InstanceId) -> Pointer {
        let guess = self.frames[instance]
            .allocates
            .filter(|guess| guess.ty.members().is_some() && self.layout == Layout::ByOffset);
        let Some(BlockType { ty, is_firm }) = guess else {
            let block = self.new_blob(ObjectKind::Heap);
            if self.instances[instance].site().is_some_and(|site| self.returns_as_wrapper(site)) {
                self.typed.raw_blocks.insert(self.space.locations[block].object);
            }
            return Pointer::One(block);
        };
        let shape = self.space.shapes.allocated(ty);
        let object = self.new_object(ObjectKind::Heap, shape);
        self.space.objects[object].is_guessed = !is_firm;
        Pointer::One(self.space.first_element(object))
    }
}
