//! A value whose type is not known may be an array, and whoever is handed it may then write it. One that is assigned
//! to is none.
//!
//! ```c
//! port->handle = open_port();   // the type of `handle` is in a header that is missing
//! flush(port->handle);          // so this is handed its value, and not its address
//! new_id(port->id);             // while `id`, which is never assigned to, may be filled in here
//! ```

use rustc_hash::FxHashSet;

use crate::ir::*;

/// The members and locals of unknown type that are assigned to.
pub(super) struct Scalars(FxHashSet<Assignee>);

#[derive(PartialEq, Eq, Hash)]
enum Assignee {
    /// With its struct's layout key.
    Member(u64, Bits),
    Unlisted(MemberSpelling),
    Local(FunctionId, LocalId),
}

impl Scalars {
    pub(super) fn of(program: &Program) -> Self {
        let mut assigned = FxHashSet::default();
        for (id, function) in program.functions.enumerated().filter(|(_, function)| function.symbol.is_some()) {
            let body = &function.body;
            for (node, entry) in body.nodes.enumerated().filter(|(_, entry)| entry.ty == TypeId::UNKNOWN) {
                let Op::Write(place) = entry.op else { continue };
                // A local's initialiser is a write too, and may be that of an array, unless a call gives it whole.
                let takes_result = matches!(body.places[place].extent, Extent::Exactly(_))
                    && body.values(node).any(|value| matches!(body.nodes[value].op, Op::Result(_)));
                let assignee = Assignee::at(program, id, &body.places[place]);
                assigned.extend(assignee.filter(|assignee| takes_result || !matches!(assignee, Assignee::Local(..))));
            }
        }
        Self(assigned)
    }

    /// `place` is one of those of `function`.
    pub(super) fn has(&self, program: &Program, function: FunctionId, place: &Place) -> bool {
        Assignee::at(program, function, place).is_some_and(|assignee| self.0.contains(&assignee))
    }
}

impl Assignee {
    fn at(program: &Program, function: FunctionId, place: &Place) -> Option<Self> {
        let types = &program.units[program.functions[function].unit].types;
        match (place.unlisted, place.steps.last(), place.base) {
            (Some(spelling), ..) => Some(Self::Unlisted(spelling)),
            (_, Some(&PathStep::Member { record, offset }), _) => {
                Some(Self::Member(types.get(record).layout_key(), offset))
            }
            (_, None, Base::Local(local)) => Some(Self::Local(function, local)),
            _ => None,
        }
    }
}
