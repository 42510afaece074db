//! What a node looks like, in terms that last from one version of its function to the next: names, members and
//! callees, and no number that lowering gives out.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use crate::base::IdVec;
use crate::ir::*;
use crate::memory::Instance;

/// `&job->name` has that of the place `job->name`, and the place `*text` that of the value `text`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Signature(u64);

/// Those of one instance.
pub(super) struct Signatures<'a> {
    body: &'a Function,
    program: &'a Program,
    instance: &'a Instance,
    values: IdVec<NodeId, Signature>,
    /// The address that each local was last given, as the text runs.
    addresses: IdVec<LocalId, Option<Signature>>,
}

impl<'a> Signatures<'a> {
    pub(super) fn of(program: &'a Program, instance: &'a Instance) -> Self {
        let (body, addresses) = (&*instance.body, IdVec::filled(None, instance.body.locals.len()));
        let mut all = Self { body, program, instance, values: IdVec::default(), addresses };
        for (node, entry) in body.nodes.enumerated() {
            if let Op::Write(place) = entry.op
                && let Some(local) = all.local_at(place)
            {
                let address = body.values(node).find(|&value| matches!(body.nodes[value].op, Op::Address(_)));
                all.addresses[local] = address.map(|address| all.known(address));
            }
            all.values.push(all.value(node));
        }
        all
    }

    /// Of the memory that a read or a write goes to, or that an argument points to.
    pub(super) fn of_target(&self, node: NodeId) -> Option<Signature> {
        match self.body.nodes[node].op {
            Op::Read(place) | Op::Write(place) => Some(self.place(place)),
            Op::Argument => Some(self.values[node]),
            _ => None,
        }
    }

    /// With its arguments.
    pub(super) fn of_call(&self, call: CallId) -> Signature {
        self.values[self.body.calls[call].node]
    }

    fn value(&self, node: NodeId) -> Signature {
        let mut operands = self.body.values(node).map(|operand| self.known(operand));
        match self.body.nodes[node].op {
            Op::Address(place) => self.place(place),
            Op::Read(place) if let Some(address) = self.local_at(place).and_then(|it| self.addresses[it]) => address,
            Op::Read(place) | Op::Write(place) => Signature::of(("held at", self.place(place))),
            Op::Parameter => Signature::of(node),
            Op::Call(call) => self.call(&self.body.calls[call]),
            Op::Result(call) => self.known(self.body.calls[call].node),
            Op::Compute(Carry::Nothing) => Signature::default(),
            _ => operands.next().map_or_else(Signature::default, |first| {
                operands.fold(first, |earlier, later| Signature::of((earlier, later)))
            }),
        }
    }

    fn local_at(&self, place: PlaceId) -> Option<LocalId> {
        let Place { base: Base::Local(local), ref steps, .. } = self.body.places[place] else { return None };
        steps.is_empty().then_some(local)
    }

    fn known(&self, node: NodeId) -> Signature {
        self.values.get(node).copied().unwrap_or_default()
    }

    fn call(&self, Call { callee, arguments, manner, .. }: &Call) -> Signature {
        let callee = match callee {
            &Callee::Symbol(symbol) => self.symbol(symbol),
            &Callee::Pointer(pointer) => self.known(pointer),
            other => Signature::of(std::mem::discriminant(other)),
        };
        let start = Signature::of((callee, std::mem::discriminant(manner)));
        arguments.iter().fold(start, |earlier, argument| Signature::of((earlier, self.known(argument.node))))
    }

    fn symbol(&self, symbol: SymbolId) -> Signature {
        Signature::of(self.instance.unit.map(|unit| &self.program.units[unit].symbols[symbol].name))
    }

    fn place(&self, place: PlaceId) -> Signature {
        let Place { base, ref steps, unlisted, extent: _ } = self.body.places[place];
        let start = match base {
            Base::Pointer(pointer) => self.known(pointer),
            Base::Local(local) => Signature::of(&self.body.locals[local].name),
            Base::Symbol(symbol) => self.symbol(symbol),
            Base::Global(global) => Signature::of(Some(&self.program.globals[global].name)),
            other => Signature::of(std::mem::discriminant(&other)),
        };
        // All elements of an array count as the array.
        let members = steps.iter().filter_map(|step| match *step {
            PathStep::Member { record, offset } => {
                Some(Signature::of((self.instance.types(self.program).get(record).layout_key(), offset)))
            }
            _ => None,
        });
        members.chain(unlisted.map(Signature::of)).fold(start, |outer, member| Signature::of((outer, member)))
    }
}

impl Signature {
    fn of(parts: impl Hash) -> Self {
        let mut hasher = FxHasher::default();
        // Or else all that hashes to zeros would look like no value.
        hasher.write_u8(1);
        parts.hash(&mut hasher);
        Self(hasher.finish())
    }
}
