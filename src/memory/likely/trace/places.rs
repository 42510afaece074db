//! From a place to the spot that it names, or to the pointer that it goes through.

use super::Tracer;
use super::nodes::TracedInstance;
use crate::ir::*;
use crate::memory::likely::flow::Trace;
use crate::memory::likely::spots::{Content, Home, Host, MemberName, OPEN_END, Spot, SpotId, Stretch};
use crate::memory::prepass::Landmark;

#[derive(Clone, Copy)]
pub(super) enum Address {
    Named(SpotId),
    Behind(Trace),
    /// A member that its struct does not list: that of any such struct, and some part of what the pointer leads to.
    Unlisted(SpotId, Trace),
}

impl Address {
    pub(super) fn pointer(self) -> Trace {
        match self {
            Self::Named(spot) | Self::Unlisted(spot, _) => Trace::One(spot),
            Self::Behind(pointer) => pointer,
        }
    }
}

impl Tracer<'_> {
    pub(super) fn spot_of(&mut self, landmark: &Landmark) -> Option<SpotId> {
        let scope = TracedInstance::of_function(&self.program.functions[landmark.function], self.program);
        let (place, ty, _) = landmark.access(self.program);
        let address = match place.base {
            Base::Pointer(pointer) => {
                let any = self.any(scope.types.get(scope.body.nodes[pointer].ty).pointed_record()?);
                self.within(&scope, any, place, ty)
            }
            _ => self.address(&scope, place, ty),
        };
        if let Address::Named(spot) = address { Some(spot) } else { None }
    }

    /// `ty` is the type of what lies there.
    pub(super) fn address(&mut self, scope: &TracedInstance, place: &Place, ty: Ty) -> Address {
        let instance = &self.instances[scope.id];
        let entity = match (place.base, scope.unit) {
            (Base::Symbol(symbol), Some(unit)) => Some(self.program.entity(unit, symbol)),
            (Base::Global(global), _) => Some(Entity::Global(global)),
            _ => None,
        };
        let host = match (place.base, entity) {
            (_, Some(Entity::Global(global))) if !ty.is_function() => match self.placed(global, place, ty, scope) {
                Some(address) => return address,
                None => Host::Global(global),
            },
            (_, Some(code)) => return Address::Named(self.spots.all_of(Host::Code(code), Content::Code)),
            (Base::Local(local), _) => Host::Local(scope.id, local),
            (Base::Pointer(node), _) => {
                let pointer = self.operand(scope, node, ty);
                return self.behind(scope, pointer, place, ty);
            }
            (Base::Allocation, _) if let Some(site) = instance.site() => {
                return Address::Named(self.spots.all_of(Host::Block(site), Content::Plain));
            }
            (Base::Absolute, _) => {
                let somewhere = self.spots.all_of(Host::Unnumbered, Content::Plain);
                return self.behind(scope, Trace::One(somewhere), place, ty);
            }
            (Base::Device(address), _) => {
                let start = Bits::from(address) * BYTE;
                return Address::Named(self.spots.on_device(start, ty.size().max(BYTE), Content::of(ty)));
            }
            _ => return Address::Behind(Trace::None),
        };
        let variable = self.spots.all_of(host, Content::Plain);
        self.within(scope, variable, place, ty)
    }

    /// Where a place lies in a variable that shares its memory with other names.
    fn placed(&mut self, global: GlobalId, place: &Place, ty: Ty, scope: &TracedInstance) -> Option<Address> {
        let (unit, symbol) = self.program.globals[global].declaration?;
        Some(match self.program.units[unit].symbols[symbol].placement? {
            Placement::At { start, size } if place.steps.is_empty() => {
                Address::Named(self.spots.on_device(start, size, Content::of(ty)))
            }
            Placement::At { start, size } => {
                let variable = self.spots.on_device(start, size, Content::Plain);
                self.within(scope, variable, place, ty)
            }
            Placement::Within(whole) => {
                let Entity::Global(whole) = self.program.entity(unit, whole) else { return None };
                Address::Named(self.spots.all_of(Host::Global(whole), Content::Plain))
            }
        })
    }

    /// The value of `node` as a pointer to `pointee`. One struct further on, taken as something else, is its tail.
    pub(super) fn operand(&mut self, scope: &TracedInstance, node: NodeId, pointee: Ty) -> Trace {
        if let Op::Address(place) = scope.body.nodes[node].op
            && let [PathStep::Index { count, .. }] = scope.body.places[place].steps[..]
            && let Some(record) = scope.types.get(scope.body.nodes[node].ty).pointee()
            && record.members().is_some()
            && (pointee.is_integer() && count.is_none() || pointee.members().is_none() && count == Some(1))
        {
            return Trace::One(self.spots.all_of(Host::Tail(record.layout_key()), Content::Plain));
        }
        if let Some(record) =
            scope.types.get(scope.body.nodes[node].ty).pointed_record().filter(|_| !scope.is_bone(node))
        {
            return Trace::One(self.any(record));
        }
        self.pointers[scope.id].values.get(node).copied().unwrap_or_default()
    }

    fn behind(&mut self, scope: &TracedInstance, pointer: Trace, place: &Place, ty: Ty) -> Address {
        let outermost = place.steps.iter().find_map(|step| match *step {
            PathStep::Member { record, .. } => Some(scope.types.get(record)),
            _ => None,
        });
        let known = match pointer {
            Trace::One(spot) => Some(spot),
            _ => None,
        };
        let Some(record) = outermost.or(Some(ty.innermost()).filter(|ty| ty.members().is_some())) else {
            let moved = known.map(|spot| self.moved_by_bytes(spot, &place.steps));
            let member = place.unlisted.map(|name| self.spots.all_of(Host::Unlisted(name), Content::Plain));
            return member
                .map_or(Address::Behind(moved.unwrap_or(pointer)), |member| Address::Unlisted(member, pointer));
        };
        let any = self.any(record);
        let own = known.filter(|&spot| self.spots.all[spot].content == Content::Record(record.layout_key()));
        if own.is_none() {
            self.convert(pointer, Some(record));
        }
        self.within(scope, own.unwrap_or(any), place, ty)
    }

    fn within(&mut self, scope: &TracedInstance, outer: SpotId, place: &Place, ty: Ty) -> Address {
        let mut spot = self.members.within(self.spots.all[outer], &place.steps, place.extent, ty, scope.unit);
        if let Some(name) = place.unlisted {
            spot.stretch.member = Some(MemberName::Unlisted(name));
            spot.home = Home::Host(self.spots.hosts.intern(Host::Unlisted(name)));
        }
        Address::Named(self.spots.all.intern(spot))
    }

    /// A constant number of bytes into a struct is the rest of it, and past a register is another register.
    fn moved_by_bytes(&mut self, from: SpotId, steps: &[PathStep]) -> Trace {
        let spot = self.spots.all[from];
        if let (Host::Device, &[PathStep::Index { stride, count: Some(count) }]) = (self.spots.host_of(from), steps) {
            let start = spot.stretch.start.saturating_add_signed(stride.cast_signed().saturating_mul(count.into()));
            return Trace::One(self.spots.on_device(start.min(OPEN_END), stride, spot.content));
        }
        let (Content::Record(key), &[PathStep::Index { stride, count: Some(count) }]) = (spot.content, steps) else {
            return Trace::One(from);
        };
        let Ok(count) = Bits::try_from(count) else { return Trace::None };
        let start = spot.stretch.start.saturating_add(stride.saturating_mul(count));
        Trace::One(match self.spots.size_of(key) {
            Some(size) if start - spot.stretch.start < size => {
                let stretch = Stretch { start, end: spot.stretch.start + size, ..spot.stretch };
                self.spots.all.intern(Spot { stretch, content: Content::Plain, ..spot })
            }
            _ => self.spots.all_of(Host::Tail(key), Content::Plain),
        })
    }
}
