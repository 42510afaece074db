//! The hardware: the functions that it calls, and the variables that lie on its registers.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::outside::Outside;
use crate::base::{Id, id_range};
use crate::ir::*;
use crate::memory::points_to::rules::Rules;
use crate::memory::points_to::space::location::LocationId;

/// Lets each placed variable that is used overlap the others on its bits, and all addresses given as numbers.
pub(super) fn overlay_placed_variables<'p>(program: &Program, outside: &mut Outside<'p>, rules: &mut Rules<'p>) {
    let mut placed: Vec<(Bits, Bits, LocationId)> = Vec::new();
    for global in program.globals.ids() {
        let (Some((unit, symbol)), Some(object)) =
            (program.globals[global].declaration, outside.known(Entity::Global(global)))
        else {
            continue;
        };
        let own = rules.network.space.start(object);
        match program.units[unit].symbols[symbol].placement {
            Some(Placement::At { start, size }) => placed.push((start, start + size, own)),
            Some(Placement::Within(whole)) => {
                let whole = outside.entity(rules, program.entity(unit, whole));
                let whole = rules.network.space.start(whole);
                touch_with(rules, whole, own);
            }
            None => {}
        }
    }
    placed.sort_unstable_by_key(|&(start, end, _)| (start, Reverse(end)));
    for (index, &(_, end, own)) in placed.iter().enumerate() {
        let numbered = outside.absolute(rules);
        touch_with(rules, numbered, own);
        for &(.., other) in placed[index + 1..].iter().take_while(|&&(start, ..)| start < end) {
            touch_with(rules, own, other);
        }
    }
}

/// An access to any cell of the object at `accessed` touches all of that at `touched`.
fn touch_with(rules: &mut Rules, accessed: LocationId, touched: LocationId) {
    let [accessed, touched] = [accessed, touched].map(|location| rules.network.space.locations[location].object);
    for cell in id_range(&rules.network.space.all_cells(accessed)) {
        rules.typed.covers.add(accessed, cell..cell.plus(1), rules.network.space.all_cells(touched));
    }
}

/// A table in one unit may name a function of another.
pub(super) fn unasked_functions(program: &Program) -> Vec<FunctionId> {
    let mut functions = Vec::new();
    for (id, unit) in program.units.enumerated() {
        for (symbol, _) in unit.symbols.enumerated().filter(|(_, symbol)| symbol.runs_unasked) {
            if let Entity::Function(function) = program.entity(id, symbol) {
                functions.push(function);
            }
        }
    }
    functions.sort_unstable();
    functions.dedup();
    functions
}

/// Whether direct calls lead from `function` to a `main`.
pub(super) fn starts_program(program: &Program, function: FunctionId) -> bool {
    let (mut seen, mut waiting) = (FxHashSet::from_iter([function]), vec![function]);
    while let Some(caller) = waiting.pop() {
        let LinkedFunction { unit, body, .. } = &program.functions[caller];
        for call in body.calls.iter() {
            if let Callee::Symbol(symbol) = call.callee
                && let Entity::Function(callee) = program.entity(*unit, symbol)
                && seen.insert(callee)
            {
                waiting.push(callee);
            }
        }
    }
    program.mains().any(|main| seen.contains(&main))
}
