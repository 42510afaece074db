//! The *skeleton* of a function is the nodes that bear on pointers, where those are followed by type. Its nodes are
//! *bones*. Any other node computes with numbers, or with pointers that say no more than their type does.
//!
//! ```c
//! for (job = queue->first; job; job = job->next)   // no bones: each pointer leads to any job
//!     queue->cost += job->cost > limit;            // none: these are landmarks
//! queue->name = job->name;                         // the read and the write are bones
//! ```
//!
//! Pointers are followed through bones and [landmarks](super::landmarks) alone, so an edit that leaves both as they
//! were cannot change what is found.

use super::landmarks::{Sighting, SightingId};
use super::{Facts, WebId, private_local};
use crate::base::{IdVec, Interner};
use crate::ir::*;

pub(in crate::memory) struct Skeleton {
    pub(in crate::memory) roles: IdVec<NodeId, Role>,
    /// Those of bones too, so that more edits find their landmarks known. Each has the first node there.
    pub(super) sightings: IdVec<SightingId, (Sighting, NodeId)>,
    /// Its only write may be traced to a single variable or member.
    pub(super) is_named: IdVec<WebId, bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::memory) enum Role {
    Bone,
    AtLandmark(SightingId),
    /// It touches no memory that a pointer reaches.
    Idle,
}

/// The pointers in a node's value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Yield {
    Nothing,
    /// One to any struct of its type.
    AnyOfType,
    /// It is an integer, with at most those that this place has.
    Own(PlaceId),
    /// One that may be traced to a single variable or member.
    Named,
    Other,
}

struct Sorter<'a> {
    body: &'a Function,
    types: &'a Types,
    facts: &'a Facts,
    copies_bytes: bool,
    yields: IdVec<NodeId, Yield>,
    is_named: IdVec<WebId, bool>,
}

impl Skeleton {
    /// `copies_bytes`: the function may copy a pointer byte by byte.
    pub(super) fn of(body: &Function, types: &Types, facts: &Facts, copies_bytes: bool) -> Self {
        let (yields, is_named) = (Vec::with_capacity(body.nodes.len()).into(), facts.webs.writes.iter().map(|_| false));
        let mut sorter = Sorter { body, types, facts, copies_bytes, yields, is_named: is_named.collect() };
        let (mut distinct, mut sightings) = (Interner::default(), IdVec::default());
        let mut sort = |node: NodeId| {
            let sighting = sorter.sighting(node).map(|sighting| {
                let id = distinct.intern(sighting);
                if id == sightings.next_id() { sightings.push((sighting, node)) } else { id }
            });
            let (value, is_bone) = sorter.sort(node, sighting.is_some());
            sorter.yields.push(value);
            if is_bone { Role::Bone } else { sighting.map_or(Role::Idle, Role::AtLandmark) }
        };
        let mut roles = body.nodes.ids().map(&mut sort).collect();
        sorter.add_operands_of_bones(&mut roles);
        Self { roles, sightings, is_named: sorter.is_named }
    }

    pub(in crate::memory) fn has(&self, node: NodeId) -> bool {
        self.roles[node] == Role::Bone
    }

    pub(in crate::memory) fn bones(&self) -> impl Iterator<Item = NodeId> {
        self.roles.ids().filter(|&node| self.has(node))
    }
}

/// Whether a value of this type is taken to hold pointers, where types are trusted.
pub(in crate::memory) fn holds_pointers(ty: Ty) -> bool {
    !matches!(ty.kind(), Type::Float { .. } | Type::Void) && (!ty.is_integer() || ty.size() >= POINTER)
}

/// Whether a read or a write may move a piece of a pointer, in a function that copies bytes.
pub(in crate::memory) fn moves_bytes(ty: Ty, place: &Place) -> bool {
    ty.is_integer() && !place.steps.iter().any(|step| matches!(step, PathStep::Member { .. }))
}

impl<'a> Sorter<'a> {
    fn sighting(&self, node: NodeId) -> Option<Sighting> {
        let is_of_type = |pointer: NodeId| self.yields.get(pointer) == Some(&Yield::AnyOfType);
        Sighting::at(self.body, self.types, node, self.facts.is_needed[node], is_of_type)
    }

    /// Its value, and whether it is a bone even if none uses that.
    fn sort(&mut self, node: NodeId, is_at_landmark: bool) -> (Yield, bool) {
        let (op, ty) = (self.body.nodes[node].op, self.ty(node));
        let unknown = if self.takes_pointers(node) { Yield::Other } else { Yield::Nothing };
        match op {
            Op::Entry | Op::Exit | Op::Declare | Op::Branch | Op::Jump => (Yield::Nothing, false),
            Op::Parameter | Op::Argument | Op::Call(_) | Op::Result(_) => (unknown, true),
            Op::Return => (Yield::Nothing, self.body.values(node).any(|value| self.yields[value] != Yield::Nothing)),
            Op::Address(_) => (Yield::Named, true),
            Op::Compute(Carry::Nothing) => (blank(ty), false),
            Op::Compute(Carry::Same | Carry::Disturbed) => (self.joined_operands(node), false),
            Op::Compute(Carry::Narrowed) => (Yield::Other, true),
            Op::Compute(Carry::Widened | Carry::Restored) => (Yield::Named, false),
            Op::Read(place) => {
                let web = self.web(node, place);
                let is_bone = web.is_none() && !is_at_landmark;
                let value = match unknown {
                    _ if web.is_some_and(|web| self.is_named[web]) => Yield::Named,
                    Yield::Other if ty.is_integer() => Yield::Own(place),
                    Yield::Other if !is_bone && ty.pointed_record().is_some() => Yield::AnyOfType,
                    _ => unknown,
                };
                (value, is_bone)
            }
            Op::Write(place) => {
                let (web, value) = (self.web(node, place), self.joined_operands(node));
                if let Some(web) = web.filter(|&web| self.facts.webs.writes[web] == 1 && !ty.is_integer()) {
                    self.is_named[web] = value == Yield::Named;
                }
                let is_own = matches!(value, Yield::Own(from) if self.body.places[from] == self.body.places[place]);
                let adds_pointers = value != blank(ty) && !is_own;
                let is_bone = adds_pointers || web.is_none() && !is_at_landmark;
                (value, is_bone)
            }
        }
    }

    fn joined_operands(&self, user: NodeId) -> Yield {
        let (ty, mut counted) = (self.ty(user), self.counted_operands(user).map(|value| self.yields[value]));
        match (counted.next(), counted.clone().next()) {
            (None, _) => blank(ty),
            (Some(own @ Yield::Own(_)), None) if ty.is_integer() => own,
            (Some(first), _) if first == Yield::Named || counted.any(|other| other == Yield::Named) => Yield::Named,
            _ => Yield::Other,
        }
    }

    /// Those that give it pointers which its type does not tell.
    fn counted_operands(&self, user: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        let takes_pointers = self.takes_pointers(user);
        self.body.values(user).filter(move |&value| match self.yields[value] {
            Yield::Nothing => false,
            Yield::AnyOfType => self.body.nodes[value].ty != self.body.nodes[user].ty,
            _ => takes_pointers || !self.ty(value).is_integer(),
        })
    }

    fn add_operands_of_bones(&self, roles: &mut IdVec<NodeId, Role>) {
        let is_all_traced =
            self.types.get(self.body.result).pointee().is_some_and(|pointee| pointee.members().is_none());
        for node in self.body.nodes.ids().rev() {
            // An allocator's block is sought among all that its result is computed from.
            if is_all_traced {
                roles[node] = Role::Bone;
            }
            if roles[node] != Role::Bone {
                continue;
            }
            let mut add = |operand: NodeId| {
                if !matches!(self.yields[operand], Yield::Nothing | Yield::AnyOfType) {
                    roles[operand] = Role::Bone;
                }
            };
            match self.body.nodes[node].op {
                Op::Write(_) => self.counted_operands(node).for_each(&mut add),
                Op::Read(_) | Op::Address(_) => {}
                _ => self.body.inputs[node].iter().for_each(|input| add(input.node)),
            }
            if let Some(&Place { base: Base::Pointer(pointer), .. }) = self.body.place_of(node) {
                add(pointer);
            }
        }
    }

    fn takes_pointers(&self, node: NodeId) -> bool {
        let ty = self.ty(node);
        holds_pointers(ty) || self.copies_bytes && self.body.place_of(node).is_some_and(|place| moves_bytes(ty, place))
    }

    fn web(&self, node: NodeId, place: PlaceId) -> Option<WebId> {
        private_local(self.body, self.types, place).map(|local| self.facts.webs.web(node, local))
    }

    fn ty(&self, node: NodeId) -> Ty<'a> {
        self.types.get(self.body.nodes[node].ty)
    }
}

/// A value that its operands add nothing to.
fn blank(ty: Ty) -> Yield {
    if ty.pointed_record().is_some() { Yield::AnyOfType } else { Yield::Nothing }
}
