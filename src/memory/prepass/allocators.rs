//! Which functions hand out fresh memory.

use std::sync::Arc;

use super::Facts;
use crate::base::IdVec;
use crate::ir::*;
use crate::memory::Models;

/// How a function hands out fresh memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::memory) enum Allocator {
    No,
    /// It returns memory of a type of its own choice, or leaves memory behind a parameter.
    Constructor,
    /// It is given a size and returns `void *`, as `malloc` does.
    Wrapper,
}

/// A guess, which decides only how heap objects are named.
pub(super) fn find_allocators(
    program: &Program,
    models: &Models,
    facts: &IdVec<FunctionId, Arc<Facts>>,
) -> IdVec<FunctionId, Allocator> {
    let returns_pointer = |id: FunctionId| {
        let function = &program.functions[id];
        program.units[function.unit].types.get(function.body.result).pointee().is_some()
    };
    let returned = |id: FunctionId| if returns_pointer(id) { facts[id].returned_calls.clone() } else { Vec::new() };
    let returns_fresh = handing_on(program, models, returned);
    let hands_out_fresh = handing_on(program, models, |id| [returned(id), facts[id].filling_calls.clone()].concat());
    let kind = |(id, function): (FunctionId, &LinkedFunction)| {
        if returns_fresh[id] && takes_size_for_void(&function.body, &program.units[function.unit].types) {
            Allocator::Wrapper
        } else if hands_out_fresh[id] {
            Allocator::Constructor
        } else {
            Allocator::No
        }
    };
    program.functions.enumerated().map(kind).collect()
}

/// Whether it is declared as `malloc` is.
pub(in crate::memory) fn takes_size_for_void(function: &Function, types: &Types) -> bool {
    function.result == TypeId::VOID_POINTER
        && function.parameters.iter().any(|&node| types.get(function.nodes[node].ty).is_integer())
}

/// The functions for which one of the calls that `handed_on` gives yields a fresh block.
fn handing_on(
    program: &Program,
    models: &Models,
    handed_on: impl Fn(FunctionId) -> Vec<CallId>,
) -> IdVec<FunctionId, bool> {
    let mut users = IdVec::<FunctionId, Vec<FunctionId>>::filled(Vec::new(), program.functions.len());
    let mut found = Vec::new();
    for (id, function) in program.functions.enumerated() {
        for call in handed_on(id).into_iter().map(|call| &function.body.calls[call]) {
            let is_fresh = match call.callee {
                Callee::Symbol(symbol) => match program.entity(function.unit, symbol) {
                    Entity::Function(callee) => {
                        users[callee].push(id);
                        false
                    }
                    Entity::Global(global) => {
                        models.find(&program.globals[global].name).is_some_and(|model| model.allocates())
                    }
                },
                _ => looks_like_allocation(&function.body, &program.units[function.unit].types, call),
            };
            found.extend(is_fresh.then_some(id));
        }
    }
    let mut hands_on = IdVec::filled(false, program.functions.len());
    while let Some(id) = found.pop() {
        if !std::mem::replace(&mut hands_on[id], true) {
            found.extend(&users[id]);
        }
    }
    hands_on
}

fn looks_like_allocation(function: &Function, types: &Types, call: &Call) -> bool {
    call.result.is_some_and(|result| function.nodes[result].ty == TypeId::VOID_POINTER)
        && call.arguments.iter().any(|argument| types.get(function.nodes[argument.node].ty).is_integer())
}
