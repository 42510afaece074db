//! What types rule out, once pointers are too tangled to do without them: a struct is not used as an unrelated one,
//! and a function is not called as one of another type, unless a cast relates the two.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::base::{Id, IdVec, Interner, define_id};
use crate::ir::{Bits, CallId, Callee, Function, FunctionId, GlobalId, Manner, Program, Ty, Type, Types};
use crate::memory::points_to::space::location::{LocationId, Space};
use crate::memory::points_to::space::shape::RecordOutline;

define_id!(KeyId);

#[derive(Default)]
pub(crate) struct Casts {
    /// By layout key: structs that casts lead between have one family.
    families: FxHashMap<u64, usize>,
    /// The signatures of the functions whose pointers are cast to something else, each with whether that may be a
    /// function with more parameters.
    disguised: FxHashMap<u64, bool>,
    signatures: IdVec<FunctionId, Option<u64>>,
}

/// A call through a pointer, as far as that decides what it may run.
pub(crate) struct IndirectCall {
    is_plain: bool,
    arguments: usize,
    signature: Option<u64>,
}

impl Casts {
    pub(crate) fn of(program: &Program, puns: &[[Ty; 2]]) -> Self {
        let (mut keys, mut casts) = (Interner::<KeyId, u64>::default(), Self::default());
        let pairs: Vec<_> = puns.iter().map(|pair| pair.map(|ty| keys.intern(ty.layout_key()))).collect();
        for unit in program.units.iter() {
            for (function, disguise) in
                unit.disguised.iter().map(|&(from, to)| (unit.types.get(from), unit.types.get(to)))
            {
                let is_longer =
                    disguise.pointee().is_some_and(|other| other.is_function() && arity(other) != arity(function));
                function
                    .signature()
                    .into_iter()
                    .for_each(|signature| *casts.disguised.entry(signature).or_default() |= is_longer);
            }
        }
        let mut families = UnionFind::new(keys.values().len());
        pairs.iter().for_each(|[from, to]| _ = families.union(from.index(), to.index()));
        casts.families = keys.values().iter().copied().zip(families.into_labeling()).collect();
        let signature_of = |id: FunctionId| {
            program.units[program.functions[id].unit].types.get(program.function_symbol(id)?.ty).signature()
        };
        casts.signatures = program.functions.ids().map(signature_of).collect();
        casts
    }

    /// Whether the member of `record` at `offset` may be sought there.
    pub(crate) fn may_hold_member(&self, space: &Space, location: LocationId, record: Ty, offset: Bits) -> bool {
        let heads = std::iter::successors(Some(record), |outer| Some(outer.sibling(outer.members()?.first()?.ty)));
        let heads = heads.filter(|head| head.members().is_some());
        let family = |key| self.families.get(&key);
        let mut present = space.records_at(location).peekable();
        space.objects[space.locations[location].object].is_guessed
            || present.peek().is_none()
            || present.any(|there| {
                let is_related = |head: Ty| {
                    head.layout_key() == there.key
                        || family(there.key).is_some_and(|own| family(head.layout_key()) == Some(own))
                };
                let is_union = |head: Ty| head.record().is_some_and(|record| record.is_union);
                let own = space.shapes.outlines.get(&record.layout_key());
                let shared =
                    || own.map_or_else(|| RecordOutline::of(record).shared_start(there), |own| own.shared_start(there));
                offset == 0
                    || there.is_union
                    || heads.clone().any(|head| is_related(head) || is_union(head))
                    || offset < shared()
            })
    }

    /// Whether `call` may run `function`.
    pub(crate) fn may_call(&self, program: &Program, call: &IndirectCall, function: FunctionId) -> bool {
        let (callee, own) = (&program.functions[function].body, self.signatures[function]);
        let needed = callee.parameters.len() - usize::from(callee.is_variadic);
        match (own.zip(call.signature), own.and_then(|own| self.disguised.get(&own))) {
            _ if !call.is_plain => true,
            (Some((own, expected)), None) => own == expected,
            (Some(_), Some(false)) if !callee.is_variadic => needed == call.arguments,
            _ => needed <= call.arguments,
        }
    }
}

impl IndirectCall {
    pub(crate) fn of(caller: &Function, types: &Types, call: CallId) -> Self {
        let call = &caller.calls[call];
        let signature = match call.callee {
            Callee::Pointer(node) => types.get(caller.nodes[node].ty).pointee().and_then(Ty::signature),
            _ => None,
        };
        Self { is_plain: call.manner == Manner::Plain, arguments: call.arguments.len(), signature }
    }

    /// Otherwise its callee would compute with an argument that is not there.
    pub(crate) fn passes(&self, needed: usize) -> bool {
        !self.is_plain || needed <= self.arguments
    }

    /// For a function without a body. A table of system calls holds them all under one type.
    pub(crate) fn may_run_library(&self, program: &Program, function: GlobalId) -> bool {
        program.global_symbol(function).and_then(|(_, ty)| arity(ty)).is_none_or(|needed| self.passes(needed))
    }
}

fn arity(function: Ty) -> Option<usize> {
    match function.kind() {
        Type::Function { parameters, .. } => Some(parameters.len()),
        _ => None,
    }
}
