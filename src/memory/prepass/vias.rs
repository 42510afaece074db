//! Which pointers stay in the objects that one parameter points to.

use std::sync::Arc;

use crate::base::IdVec;
use crate::ir::*;

/// The index of a parameter, where a pointer surely comes from one.
pub(crate) type Via = Option<u8>;

/// What tells which memory a member is. By anything but its object, that is not what a parameter points to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MembersBy {
    Object,
    Type,
    /// By type, and where the type's header is missing by name.
    TypeOrName,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Provenance {
    /// Nothing but a null pointer has been seen.
    Nothing,
    Parameter(u8),
    Anything,
}

impl Provenance {
    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nothing, source) | (source, Self::Nothing) => source,
            _ if self == other => self,
            _ => Self::Anything,
        }
    }
}

/// For each node: where an access goes, or where an argument points.
pub(in crate::memory) fn vias(function: &Function, types: &Types, members: MembersBy) -> Arc<[Via]> {
    let mut values = IdVec::filled(Provenance::Nothing, function.nodes.len());
    for (index, &node) in function.parameters.iter().enumerate() {
        values[node] = u8::try_from(index).map_or(Provenance::Anything, Provenance::Parameter);
    }
    let mut locals: IdVec<LocalId, Provenance> = function
        .locals
        .iter()
        .map(|local| if local.is_addressed { Provenance::Anything } else { Provenance::Nothing })
        .collect();
    // By type, a pointer to a struct stands for all of its kind, whatever was passed.
    let is_typed =
        |ty| members != MembersBy::Object && types.get(ty).pointee().is_some_and(|pointee| pointee.members().is_some());
    let behind = |place: &Place, values: &IdVec<NodeId, Provenance>| match place.base {
        _ if members != MembersBy::Object && place.steps.iter().any(|step| matches!(step, PathStep::Member { .. })) => {
            Provenance::Anything
        }
        _ if members == MembersBy::TypeOrName && place.unlisted.is_some() => Provenance::Anything,
        Base::Pointer(node) => values[node],
        _ => Provenance::Anything,
    };
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (id, node) in function.nodes.enumerated() {
            let operands = || function.values(id).fold(Provenance::Nothing, |source, value| source.or(values[value]));
            let source = match (node.op, function.place_of(id)) {
                // It only ever gets worse.
                _ if values[id] == Provenance::Anything => continue,
                (Op::Parameter, _) => values[id],
                (Op::Address(_), Some(place)) => behind(place, &values),
                (Op::Read(_), Some(&Place { base: Base::Local(local), .. })) => locals[local],
                (Op::Write(_) | Op::Argument | Op::Compute(Carry::Same), _) => operands(),
                (Op::Compute(Carry::Nothing), _) => Provenance::Nothing,
                _ => Provenance::Anything,
            };
            let is_by_type = source != Provenance::Anything && node.op != Op::Argument && is_typed(node.ty);
            values[id] = if is_by_type { Provenance::Anything } else { source };
            if let (Op::Write(_), Some(&Place { base: Base::Local(local), .. })) = (node.op, function.place_of(id)) {
                let joined = locals[local].or(values[id]);
                has_changed |= std::mem::replace(&mut locals[local], joined) != joined;
            }
        }
    }
    let via = |id| match function.place_of(id).map_or(values[id], |place| behind(place, &values)) {
        Provenance::Parameter(index) => Some(index),
        _ => None,
    };
    function.nodes.ids().map(via).collect()
}
