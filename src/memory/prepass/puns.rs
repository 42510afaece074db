//! The pairs of structs of which one is used as the other.

use rayon::prelude::*;

use crate::base::IdVec;
use crate::ir::*;
use crate::memory::Models;

/// By a cast, by way of a local `void *` or `char *`, or by a library's block copy.
pub(in crate::memory) fn puns<'p>(program: &'p Program, models: &Models) -> Vec<[Ty<'p>; 2]> {
    let cast = program
        .units
        .iter()
        .flat_map(|unit| unit.puns.iter().map(|&(from, to)| [from, to].map(|ty| unit.types.get(ty))));
    let hidden = program.functions.as_slice().par_iter().flat_map_iter(|function| {
        let (body, types) = (&function.body, &program.units[function.unit].types);
        let copied = body.calls.iter().filter_map(move |call| {
            let Callee::Symbol(symbol) = call.callee else { return None };
            let Entity::Global(global) = program.entity(function.unit, symbol) else { return None };
            let ends = models.find(&program.globals[global].name)?.copied_arguments()?;
            let [to, from] =
                ends.map(|index| pointed_record(body, types, body.values(call.arguments.get(index)?.node).next()?));
            Some([from?, to?])
        });
        by_way_of_locals(body, types).into_iter().chain(copied).filter(|[from, to]| from.id != to.id)
    });
    cast.chain(hidden.collect::<Vec<_>>()).collect()
}

fn by_way_of_locals<'p>(body: &Function, types: &'p Types) -> Vec<[Ty<'p>; 2]> {
    let plain_local = |node: NodeId| match body.place_of(node) {
        Some(&Place { base: Base::Local(local), ref steps, .. })
            if steps.is_empty() && !matches!(body.nodes[node].op, Op::Address(_)) =>
        {
            types
                .get(body.locals[local].ty)
                .pointee()
                .filter(|pointee| pointee.size() == BYTE && pointee.record().is_none())
                .map(|_| local)
        }
        _ => None,
    };
    let mut held: IdVec<LocalId, Vec<TypeId>> = IdVec::filled(Vec::new(), body.locals.len());
    let mut pairs = Vec::new();
    for (node, entry) in body.nodes.enumerated() {
        let taken_as = match body.place_of(node) {
            Some(&Place { base: Base::Pointer(pointer), ref steps, .. })
                if let Some(&PathStep::Member { record, .. }) = steps.first() =>
            {
                Some((pointer, record))
            }
            _ if matches!(entry.op, Op::Write(_) | Op::Argument | Op::Return) => {
                body.values(node).next().zip(pointed_record(body, types, node).map(|record| record.id))
            }
            _ => None,
        };
        if let Some((value, to)) = taken_as {
            pairs.extend(plain_local(value).iter().flat_map(|&local| &held[local]).map(|&from| (from, to)));
        }
        if let Some(local) = plain_local(node) {
            let given =
                body.values(node).filter_map(|value| pointed_record(body, types, value)).map(|record| record.id);
            let new: Vec<TypeId> = given.filter(|given| !held[local].contains(given)).collect();
            held[local].extend(new);
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs.into_iter().map(|(from, to)| [from, to].map(|ty| types.get(ty))).collect()
}

fn pointed_record<'p>(body: &Function, types: &'p Types, node: NodeId) -> Option<Ty<'p>> {
    types.get(body.nodes[node].ty).pointee().filter(|pointee| pointee.members().is_some())
}
