//! What each node does to the pointers in its operands.

use super::places::Address;
use super::{Pointers, Tracer};
use crate::base::IdVec;
use crate::ir::*;
use crate::memory::likely::flow::{SpotFilter, SpotRule, Trace};
use crate::memory::likely::spots::{Content, Host};
use crate::memory::prepass::{Facts, Skeleton, WebId, private_local};
use crate::memory::{Instance, InstanceId};

/// The instance being traced.
pub(super) struct TracedInstance<'a> {
    pub(super) id: InstanceId,
    pub(super) body: &'a Function,
    pub(super) unit: Option<UnitId>,
    pub(super) types: &'a Types,
    pub(super) skeleton: Option<&'a Skeleton>,
    /// `None` for an instance that was made up.
    facts: Option<&'a Facts>,
}

type WebTraces = IdVec<WebId, Option<Trace>>;

impl Tracer<'_> {
    /// Gives an instance the sets that its callers need.
    pub(super) fn open(&mut self, id: InstanceId) {
        let instance = &self.instances[id];
        let (body, types) = (&instance.body, instance.types(self.program));
        let mut parameters = Vec::new();
        for (index, &node) in body.parameters.iter().enumerate() {
            let set = match body.is_variadic && index + 1 == body.parameters.len() {
                true => Some(self.flow.new_set(SpotFilter { pointee: Content::Plain, takes_records: false })),
                false => self.set_for(types.get(body.nodes[node].ty)),
            };
            parameters.push(set.map_or(Trace::None, Trace::Many));
        }
        let result = if instance.site().is_some() { TypeId::UNKNOWN } else { body.result };
        let result = self.set_for(types.get(result)).map_or(Trace::None, Trace::Many);
        self.pointers.push(Pointers { parameters, result, ..Pointers::default() });
    }

    pub(super) fn trace_instance(&mut self, id: InstanceId) {
        let (instance, prepass) = (&self.instances[id], self.prepass);
        let facts = instance.function().map(|function| &*prepass.facts[function]);
        let skeleton = prepass.skeleton(instance, self.whole.method.granularity());
        let scope = TracedInstance { facts, skeleton, ..TracedInstance::without_values(id, instance, self.program) };
        let mut webs: WebTraces = IdVec::filled(None, facts.map_or(0, |facts| facts.webs.writes.len()));
        let mut parameters = self.pointers[id].parameters.clone().into_iter();
        self.pointers[id].values = Vec::with_capacity(scope.body.nodes.len()).into();
        for (node, &Node { op, ty, .. }) in scope.body.nodes.enumerated() {
            if !scope.is_bone(node) {
                self.pointers[id].values.push(Trace::None);
                continue;
            }
            let ty = scope.types.get(ty);
            let value = match op {
                Op::Parameter => parameters.next().unwrap_or_default(),
                Op::Read(place) => self.read(&scope, node, place, &mut webs),
                Op::Write(place) => self.write(&scope, node, place, &mut webs),
                Op::Address(place) => self.address_value(&scope, &scope.body.places[place], ty),
                Op::Compute(Carry::Nothing) => Trace::None,
                Op::Compute(_) => self.operands(&scope, node),
                Op::Argument => {
                    let value = self.operands(&scope, node);
                    self.pointers[id].accesses.push((node, Address::Behind(value)));
                    value
                }
                Op::Return => {
                    let value = self.operands(&scope, node);
                    self.hand_on(value, ty, self.pointers[id].result);
                    Trace::None
                }
                Op::Result(_) => self.set_for(ty).map_or(Trace::None, Trace::Many),
                _ => Trace::None,
            };
            let value = match (value, ty.pointed_record()) {
                (Trace::None, Some(record)) if op != Op::Argument => Trace::One(self.any(record)),
                _ => value,
            };
            self.pointers[id].values.push(value);
        }
        scope.body.calls.ids().for_each(|call| self.trace_call(&scope, call));
    }

    fn address_value(&mut self, scope: &TracedInstance, place: &Place, ty: Ty) -> Trace {
        // A value of unknown type is also handed on by its address, in case it is an array. A name that nothing declares
        // is most likely a missing header's constant.
        let is_undeclared = matches!(place.base, Base::Symbol(_));
        let is_scalar = |function| self.scalars.has(self.program, function, place);
        if ty.id == TypeId::UNKNOWN && (is_undeclared || self.instances[scope.id].function().is_some_and(is_scalar)) {
            return Trace::None;
        }
        if ty.pointee().is_some_and(is_link) {
            self.pass_on_holder(scope, place);
        }
        let pointer = self.address(scope, place, ty.pointee().unwrap_or(ty)).pointer();
        match (pointer, &place.steps[..]) {
            // Room for a struct and some more is commonly cut up by adding the struct's size.
            (Trace::One(spot), [PathStep::Index { stride: BYTE, count: None }])
                if scope.facts.is_some()
                    && let Content::Record(key) = self.spots.all[spot].content =>
            {
                Trace::One(self.spots.all_of(Host::Tail(key), Content::Plain))
            }
            _ => pointer,
        }
    }

    /// Whoever has the link in a variable can get from it to the struct that holds it.
    fn pass_on_holder(&mut self, scope: &TracedInstance, link: &Place) {
        let (Base::Local(_) | Base::Symbol(_), [steps @ .., PathStep::Member { record, .. }]) =
            (link.base, &link.steps[..])
        else {
            return;
        };
        let record = scope.types.get(*record);
        let holder = steps.iter().copied().fold(Place::new(link.base, Extent::Exactly(record.size())), Place::then);
        let holder = self.address(scope, &holder, record).pointer();
        self.convert(holder, None);
    }

    fn operands(&mut self, scope: &TracedInstance, node: NodeId) -> Trace {
        let ty = scope.types.get(scope.body.nodes[node].ty);
        let mut joined = Trace::None;
        for (index, value) in scope.body.values(node).enumerate() {
            let value = self.operand(scope, value, ty.pointee().unwrap_or(ty));
            if index == 0 || joined == Trace::None {
                joined = value;
            } else if value != Trace::None && value != joined {
                let both = self.set_for(ty).map_or(Trace::None, Trace::Many);
                [joined, value].into_iter().for_each(|value| self.hand_on(value, ty, both));
                joined = both;
            }
        }
        joined
    }

    fn read(&mut self, scope: &TracedInstance, node: NodeId, place: PlaceId, webs: &mut WebTraces) -> Trace {
        let ty = scope.types.get(scope.body.nodes[node].ty);
        if let Some(web) = scope.web(node, place) {
            return self.web_value(web, ty, webs);
        }
        let address = self.address(scope, &scope.body.places[place], ty);
        self.pointers[scope.id].accesses.push((node, address));
        let Some(pointee) = scope.traced_pointee(node, ty) else { return Trace::None };
        match address {
            Address::Named(spot) | Address::Unlisted(spot, _) => self.held_at(spot, ty, pointee),
            Address::Behind(Trace::None) => Trace::None,
            Address::Behind(pointer) => {
                let to = self.flow.new_set(SpotFilter { pointee, takes_records: false });
                self.flow.watch(pointer, SpotRule::Load { to });
                Trace::Many(to)
            }
        }
    }

    fn write(&mut self, scope: &TracedInstance, node: NodeId, place: PlaceId, webs: &mut WebTraces) -> Trace {
        let (ty, value) = (scope.types.get(scope.body.nodes[node].ty), self.operands(scope, node));
        if let Some(web) = scope.web(node, place) {
            let keeps_type = matches!(value, Trace::One(spot) if ty.pointee().is_some_and(|pointee| Content::of(pointee) == self.spots.all[spot].content));
            let is_only_write = scope.facts.is_some_and(|facts| facts.webs.writes[web] == 1) && webs[web].is_none();
            if is_only_write && (keeps_type || ty.pointee().is_some_and(|pointee| pointee.members().is_none())) {
                webs[web] = Some(value);
                return value;
            }
            let sink = self.web_value(web, ty, webs);
            self.hand_on(value, ty, sink);
            return sink;
        }
        let address = self.address(scope, &scope.body.places[place], ty);
        self.pointers[scope.id].accesses.push((node, address));
        let sink = match (address, scope.traced_pointee(node, ty).filter(|_| value != Trace::None)) {
            (Address::Named(spot) | Address::Unlisted(spot, _), Some(pointee)) => self.held_at(spot, ty, pointee),
            (Address::Behind(pointer), Some(_)) => {
                self.flow.watch(pointer, SpotRule::Store { from: value });
                Trace::None
            }
            (_, None) => Trace::None,
        };
        self.hand_on(value, ty, sink);
        if ty.pointee().is_some_and(|pointee| pointee.members().is_some()) { Trace::None } else { value }
    }

    fn web_value(&mut self, web: WebId, ty: Ty, webs: &mut WebTraces) -> Trace {
        *webs[web].get_or_insert_with(|| self.set_for(ty).map_or(Trace::None, Trace::Many))
    }
}

impl<'a> TracedInstance<'a> {
    /// Enough to tell which spot a place names.
    pub(super) fn without_values(id: InstanceId, instance: &'a Instance, program: &'a Program) -> Self {
        Self {
            id,
            body: &instance.body,
            unit: instance.unit,
            types: instance.types(program),
            skeleton: None,
            facts: None,
        }
    }

    /// The same for a place that is in no local.
    pub(super) fn of_function(function: &'a LinkedFunction, program: &'a Program) -> Self {
        let (unit, types) = (Some(function.unit), &program.units[function.unit].types);
        Self { id: Instance::START, body: &function.body, unit, types, skeleton: None, facts: None }
    }

    pub(super) fn is_bone(&self, node: NodeId) -> bool {
        self.skeleton.is_none_or(|skeleton| skeleton.has(node))
    }

    fn web(&self, node: NodeId, place: PlaceId) -> Option<WebId> {
        Some(self.facts?.webs.web(node, private_local(self.body, self.types, place)?))
    }

    /// What the pointer that an access moves leads to, if that needs tracing.
    fn traced_pointee(&self, node: NodeId, ty: Ty) -> Option<Content> {
        let is_write = matches!(self.body.nodes[node].op, Op::Write(_));
        let pointee = match (ty.pointee(), self.facts) {
            (_, Some(facts)) if !is_write && !facts.is_needed[node] => return None,
            (Some(pointee), _) => Content::of(pointee),
            // A library function that copies bytes or fills a buffer moves no pointer worth following.
            (None, None) if self.body.place_of(node).is_some_and(is_buffer) => return None,
            (None, _) if ty.id == TypeId::UNKNOWN => Content::Plain,
            (None, _) => return None,
        };
        Some(pointee).filter(|pointee| !matches!(pointee, Content::Record(_)))
    }
}

fn is_buffer(place: &Place) -> bool {
    matches!(place.base, Base::Pointer(_))
        && !matches!(place.extent, Extent::AtMost(POINTER) | Extent::Exactly(POINTER))
}

/// Whether it may be what a list or a tree chains structs by: it points to its own kind, or its header is missing.
fn is_link(ty: Ty) -> bool {
    let points_back = |member: &Member| ty.sibling(member.ty).pointee().is_some_and(|it| it.id == ty.id);
    ty.id == TypeId::UNKNOWN || ty.members().is_some_and(|members| members.iter().any(points_back))
}
