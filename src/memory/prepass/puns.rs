//! The pairs of structs of which one is used as the other.

use std::sync::Arc;

use rayon::prelude::*;

use super::Facts;
use crate::base::IdVec;
use crate::ir::*;
use crate::memory::Models;

/// By a cast, by way of a local `void *` or `char *`, by a library's block copy, or as sockets' addresses.
pub(super) fn puns(
    program: &Program,
    models: &Models,
    facts: &IdVec<FunctionId, Arc<Facts>>,
) -> Vec<(UnitId, [TypeId; 2])> {
    let cast = program.units.enumerated().flat_map(|(id, unit)| unit.puns.iter().map(move |&pair| (id, pair.into())));
    let copied_arguments: IdVec<GlobalId, _> =
        program.globals.iter().map(|global| models.find(&global.name)?.copied_arguments()).collect();
    let functions = program.functions.as_slice().par_iter().zip(facts.as_slice());
    let hidden = functions.flat_map_iter(|(function, facts)| {
        let (body, types) = (&function.body, &program.units[function.unit].types);
        let copied = body.calls.iter().filter_map(|call| {
            let Callee::Symbol(symbol) = call.callee else { return None };
            let Entity::Global(global) = program.entity(function.unit, symbol) else { return None };
            let [to, from] = copied_arguments[global]?
                .map(|index| pointed_record(body, types, body.values(call.arguments.get(index)?.node).next()?));
            Some([from?.id, to?.id])
        });
        facts.puns.iter().copied().chain(copied).filter(|[from, to]| from != to).map(|pair| (function.unit, pair))
    });
    let addresses =
        program.units.enumerated().flat_map(|(id, unit)| socket_addresses(&unit.types).map(move |pair| (id, pair)));
    cast.chain(hidden.collect::<Vec<_>>()).chain(addresses).collect()
}

/// These are made to be taken for one another, often by way of a `void *`.
fn socket_addresses(types: &Types) -> impl Iterator<Item = [TypeId; 2]> {
    let is_address = |ty: &Ty| ty.tag().is_some_and(|tag| tag.starts_with("sockaddr"));
    let addresses: Vec<Ty> = types.records().filter(|ty| ty.members().is_some()).filter(is_address).collect();
    let largest = addresses.iter().max_by_key(|ty| ty.size()).map(|ty| ty.id);
    addresses.into_iter().filter_map(move |ty| Some([largest?, ty.id]).filter(|[from, to]| from != to))
}

pub(super) fn by_way_of_locals(body: &Function, types: &Types) -> Vec<[TypeId; 2]> {
    let is_plain = |local: &Local| {
        types.get(local.ty).pointee().is_some_and(|pointee| pointee.size() == BYTE && pointee.record().is_none())
    };
    if !body.locals.iter().any(is_plain) {
        return Vec::new();
    }
    let plain_local = |node: NodeId| match body.place_of(node) {
        Some(&Place { base: Base::Local(local), ref steps, .. })
            if steps.is_empty() && !matches!(body.nodes[node].op, Op::Address(_)) =>
        {
            is_plain(&body.locals[local]).then_some(local)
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
            pairs.extend(plain_local(value).iter().flat_map(|&local| &held[local]).map(|&from| [from, to]));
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
    pairs
}

fn pointed_record<'p>(body: &Function, types: &'p Types, node: NodeId) -> Option<Ty<'p>> {
    types.get(body.nodes[node].ty).pointed_record()
}
