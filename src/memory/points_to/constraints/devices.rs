//! The hardware: the functions that it calls, the buffers that it fills, and the variables that lie on its registers.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::base::{Id, id_range};
use crate::ir::*;
use crate::memory::points_to::PointsTo;
use crate::memory::points_to::space::location::LocationId;
use crate::memory::{CallSite, Instance, Link, Origin, models};

impl PointsTo<'_> {
    /// `unasked` is the call of what may run at any time, and `entries` that of `main`.
    pub(crate) fn link_hardware(&mut self, unasked: CallSite, entries: CallSite) {
        let program = self.input.program;
        for function in unasked_functions(program) {
            // The handler of a reset starts the program, and interrupts nothing.
            let site = if starts_program(program, function) { entries } else { unasked };
            let callee = self.shared_instance(function);
            self.links.push(Link { site, callee });
        }
        if program.units.iter().any(|unit| unit.uses_devices) {
            let device = Instance { body: Arc::new(models::device_body()), unit: None, origin: Origin::Device };
            let callee = self.new_instance(device, None);
            self.links.push(Link { site: unasked, callee });
        }
    }

    /// Lets each placed variable that is used overlap the others on its bits, and all addresses given as numbers.
    pub(crate) fn overlay_placed_variables(&mut self) {
        let program = self.input.program;
        let mut placed: Vec<(Bits, Bits, LocationId)> = Vec::new();
        for global in program.globals.ids() {
            let (Some((unit, symbol)), Some(&object)) =
                (program.globals[global].declaration, self.entities.get(&Entity::Global(global)))
            else {
                continue;
            };
            let own = self.space.start(object);
            match program.units[unit].symbols[symbol].placement {
                Some(Placement::At { start, size }) => placed.push((start, start + size, own)),
                Some(Placement::Within(whole)) => {
                    let whole = self.entity(program.entity(unit, whole));
                    let whole = self.space.start(whole);
                    self.touch_with(whole, own);
                }
                None => {}
            }
        }
        placed.sort_unstable_by_key(|&(start, end, _)| (start, Reverse(end)));
        for (index, &(_, end, own)) in placed.iter().enumerate() {
            let numbered = self.absolute();
            self.touch_with(numbered, own);
            for &(.., other) in placed[index + 1..].iter().take_while(|&&(start, ..)| start < end) {
                self.touch_with(own, other);
            }
        }
    }

    /// An access to any cell of the object at `accessed` touches all of that at `touched`.
    fn touch_with(&mut self, accessed: LocationId, touched: LocationId) {
        let [accessed, touched] = [accessed, touched].map(|location| self.space.locations[location].object);
        for cell in id_range(&self.space.all_cells(accessed)) {
            self.covers.add(accessed, cell..cell.plus(1), self.space.all_cells(touched));
        }
    }
}

/// A table in one unit may name a function of another.
fn unasked_functions(program: &Program) -> Vec<FunctionId> {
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
fn starts_program(program: &Program, function: FunctionId) -> bool {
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
