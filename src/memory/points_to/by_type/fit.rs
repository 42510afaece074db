//! What types rule out, once pointers are too tangled to do without them: a struct is not used as an unrelated one,
//! and a function is not called as one of another type, unless a cast relates the two.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::base::{Id, Interner, define_id};
use crate::ir::{Bits, Callee, FunctionId, GlobalId, Manner, Program, Ty, Type};
use crate::memory::CallSite;
use crate::memory::points_to::PointsTo;
use crate::memory::points_to::space::location::LocationId;
use crate::memory::points_to::space::shape::Outline;

define_id!(KeyId);

#[derive(Default)]
pub(crate) struct Casts {
    /// By layout key: structs that casts lead between have one family.
    families: FxHashMap<u64, usize>,
    /// The signatures of the functions whose pointers are cast to something else, each with whether that may be a
    /// function with more parameters.
    disguised: FxHashMap<u64, bool>,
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
        casts
    }
}

impl PointsTo<'_> {
    /// Whether the member of `record` at `offset` may be sought there.
    pub(crate) fn may_hold_member(&self, location: LocationId, record: Ty, offset: Bits) -> bool {
        let heads = std::iter::successors(Some(record), |outer| Some(outer.sibling(outer.members()?.first()?.ty)));
        let heads = heads.filter(|head| head.members().is_some());
        let family = |key| self.input.casts.families.get(&key);
        let mut present = self.space.records_at(location).peekable();
        self.space.objects[self.space.locations[location].object].is_guessed
            || present.peek().is_none()
            || present.any(|there| {
                let is_related = |head: Ty| {
                    head.layout_key() == there.key
                        || family(there.key).is_some_and(|own| family(head.layout_key()) == Some(own))
                };
                let is_union = |head: Ty| head.record().is_some_and(|record| record.is_union);
                let own = self.space.shapes.outlines.get(&record.layout_key());
                let shared =
                    || own.map_or_else(|| Outline::of(record).shared_start(there), |own| own.shared_start(there));
                offset == 0
                    || there.is_union
                    || heads.clone().any(|head| is_related(head) || is_union(head))
                    || offset < shared()
            })
    }

    /// Whether a call through a pointer may run `function`.
    pub(crate) fn may_call(&self, site: CallSite, function: FunctionId) -> bool {
        let (program, call) = (self.input.program, &self.instances[site.instance].body.calls[site.call]);
        let callee = &program.functions[function];
        if call.manner != Manner::Plain {
            return true;
        }
        if !self.trusts_types {
            // It would compute with an argument that is not there.
            return self.input.facts[function].parameters_used <= call.arguments.len();
        }
        let ty = program.function_symbol(function).map(|symbol| program.units[callee.unit].types.get(symbol.ty));
        let needed = callee.body.parameters.len() - usize::from(callee.body.is_variadic);
        let own = ty.and_then(Ty::signature);
        match (own.zip(self.expected_signature(site)), own.and_then(|own| self.input.casts.disguised.get(&own))) {
            (Some((own, expected)), None) => own == expected,
            (Some(_), Some(false)) if !callee.body.is_variadic => needed == call.arguments.len(),
            _ => needed <= call.arguments.len(),
        }
    }

    /// The same for a function without a body. A table of system calls holds them all under one type.
    pub(crate) fn may_call_library(&self, site: CallSite, function: GlobalId) -> bool {
        let call = &self.instances[site.instance].body.calls[site.call];
        let needed = self.input.program.global_symbol(function).and_then(|(_, ty)| arity(ty));
        call.manner != Manner::Plain || needed.is_none_or(|needed| needed <= call.arguments.len())
    }

    fn expected_signature(&self, site: CallSite) -> Option<u64> {
        let caller = &self.instances[site.instance];
        let Callee::Pointer(node) = caller.body.calls[site.call].callee else { return None };
        caller.types(self.input.program).get(caller.body.nodes[node].ty).pointee()?.signature()
    }
}

fn arity(function: Ty) -> Option<usize> {
    match function.kind() {
        Type::Function { parameters, .. } => Some(parameters.len()),
        _ => None,
    }
}
