//! Which names a unit needs from others.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Base, Callee, Function, SymbolId, Unit};

/// The external names that an object file would have, each with the number of arguments in a call of it. A compiler
/// leaves out a header's functions that nothing uses.
pub(super) fn used_by(unit: &Unit) -> Vec<(SymbolId, Option<usize>)> {
    let mut bodies: FxHashMap<SymbolId, &Function> = unit.functions.iter().map(|(id, body)| (*id, &**body)).collect();
    let is_emitted = |id: SymbolId, body: &Function| {
        let symbol = &unit.symbols[id];
        let is_own = body.source.is_none_or(|source| source.extent.file == unit.file);
        !symbol.is_system && is_own || !symbol.is_internal && !symbol.is_weak || symbol.runs_unasked
    };
    let emitted = unit.functions.iter().filter(|(id, body)| is_emitted(*id, body));
    let mut waiting: Vec<&Function> = emitted.filter_map(|(id, _)| bodies.remove(id)).collect();
    waiting.push(&unit.initialiser);
    let mut used = BTreeMap::new();
    while let Some(body) = waiting.pop() {
        let called = body.calls.iter().filter_map(|call| match call.callee {
            Callee::Symbol(symbol) => Some((symbol, Some(call.arguments.len()))),
            _ => None,
        });
        let named = body.places.iter().filter_map(|place| match place.base {
            Base::Symbol(symbol) => Some((symbol, None)),
            _ => None,
        });
        for (symbol, arguments) in called.chain(named) {
            waiting.extend(bodies.remove(&symbol));
            let known = used.entry(symbol).or_insert(None);
            *known = known.or(arguments);
        }
    }
    // A weak definition may be there only for other units, and a weak reference has its target's name.
    let targets: Vec<&String> = unit.symbols.iter().filter_map(|symbol| symbol.alias_of.as_ref()).collect();
    for (id, symbol) in unit.symbols.enumerated() {
        let is_default =
            symbol.is_weak && (symbol.alias_of.is_some() || symbol.is_defined && !bodies.contains_key(&id));
        if is_default || targets.contains(&&symbol.name) {
            used.entry(id).or_insert(None);
        }
    }
    used.into_iter().filter(|&(id, _)| !unit.symbols[id].is_internal).collect()
}
