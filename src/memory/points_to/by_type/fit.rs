//! What types rule out, once pointers are too tangled to do without them: a struct is not used as an unrelated one,
//! and a function is not called as one of another type, unless a cast relates the two.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::base::{Id, IdVec, Interner, define_id};
use crate::ir::{
    Bits, CallId, Callee, Function, FunctionId, GlobalId, LinkedFunction, Manner, Program, Ty, Type, Types,
};
use crate::memory::points_to::space::location::{LocationId, Space};
use crate::memory::points_to::space::shape::RecordOutline;

define_id!(KeyId);

#[derive(Default)]
pub(crate) struct Casts {
    /// By layout key: structs that casts lead between have one family.
    families: FxHashMap<u64, usize>,
    callers: IdVec<FunctionId, Callers>,
}

/// The calls through pointers that may run one function.
#[derive(Clone, Copy)]
struct Callers {
    signature: Option<u64>,
    /// How many arguments it needs.
    needed: u32,
    leeway: Leeway,
}

/// How far a call may depart from a function's type, which depends on the casts of pointers to that type.
#[derive(Clone, Copy)]
enum Leeway {
    None,
    OtherTypes,
    MoreArguments,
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
        // The signatures that are cast to something else, each with whether that may have more parameters.
        let mut disguised: FxHashMap<u64, bool> = FxHashMap::default();
        for unit in program.units.iter() {
            for (function, disguise) in
                unit.disguised.iter().map(|&(from, to)| (unit.types.get(from), unit.types.get(to)))
            {
                let is_longer =
                    disguise.pointee().is_some_and(|other| other.is_function() && arity(other) != arity(function));
                function
                    .signature()
                    .into_iter()
                    .for_each(|signature| *disguised.entry(signature).or_default() |= is_longer);
            }
        }
        let mut families = UnionFind::new(keys.values().len());
        pairs.iter().for_each(|[from, to]| _ = families.union(from.index(), to.index()));
        casts.families = keys.values().iter().copied().zip(families.into_labeling()).collect();
        let callers_of = |(id, LinkedFunction { unit, body, .. }): (FunctionId, &LinkedFunction)| {
            let signature =
                program.function_symbol(id).and_then(|it| program.units[*unit].types.get(it.ty).signature());
            let leeway = match signature.and_then(|own| disguised.get(&own)) {
                None => Leeway::None,
                Some(false) if !body.is_variadic => Leeway::OtherTypes,
                Some(_) => Leeway::MoreArguments,
            };
            Callers { signature, needed: body.parameters.len() as u32 - u32::from(body.is_variadic), leeway }
        };
        casts.callers = program.functions.enumerated().map(callers_of).collect();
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
    pub(crate) fn may_call(&self, call: &IndirectCall, function: FunctionId) -> bool {
        let Callers { signature, needed, leeway } = self.callers[function];
        match (signature.zip(call.signature), leeway) {
            _ if !call.is_plain => true,
            (Some((own, expected)), Leeway::None) => own == expected,
            (Some(_), Leeway::OtherTypes) => needed as usize == call.arguments,
            _ => needed as usize <= call.arguments,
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
