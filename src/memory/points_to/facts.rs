//! What can be told about pointers from one function's text alone, and which functions allocate.

use rayon::prelude::*;

use crate::base::IdVec;
use crate::ir::*;
use crate::memory::Models;

pub(super) struct Facts {
    /// How many writes name each local.
    pub(super) writes: IdVec<LocalId, u32>,
    /// A pointer in the node's value could matter.
    pub(super) is_needed: IdVec<NodeId, bool>,
    /// The calls whose value it may return.
    pub(super) returned_calls: Vec<CallId>,
}

/// How a function hands out fresh memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Allocator {
    No,
    /// It returns memory of a type of its own choice.
    Constructor,
    /// It is given a size and returns `void *`, as `malloc` does.
    Wrapper,
}

impl Facts {
    pub(super) fn of(function: &Function) -> Self {
        let mut writes = IdVec::filled(0, function.locals.len());
        let mut is_needed = IdVec::filled(false, function.nodes.len());
        for (id, node) in function.nodes.enumerated().rev() {
            let passes_on = match node.op {
                Op::Write(_) | Op::Argument | Op::Return => true,
                Op::Compute(Carry::Narrowed) => true,
                Op::Compute(carry) => carry != Carry::Nothing && is_needed[id],
                _ => false,
            };
            function.values(id).for_each(|value| is_needed[value] |= passes_on);
            match (node.op, function.place_of(id).map(|place| place.base)) {
                (_, Some(Base::Pointer(pointer))) => is_needed[pointer] = true,
                (Op::Write(_), Some(Base::Local(local))) => writes[local] += 1,
                (Op::Call(_), _) => function.inputs[id].iter().for_each(|input| is_needed[input.node] = true),
                _ => {}
            }
        }
        Self { writes, is_needed, returned_calls: returned_calls(function) }
    }
}

/// A guess, which decides only how heap objects are named.
pub(super) fn find_allocators(
    program: &Program,
    models: &Models,
    facts: &IdVec<FunctionId, Facts>,
) -> IdVec<FunctionId, Allocator> {
    let mut allocators = IdVec::filled(Allocator::No, program.functions.len());
    let mut returned_by = IdVec::<FunctionId, Vec<FunctionId>>::filled(Vec::new(), program.functions.len());
    let mut found = Vec::new();
    for (id, function) in program.functions.enumerated() {
        let types = &program.units[function.unit].types;
        if types.get(function.body.result).pointee().is_none() {
            continue;
        }
        for &call in &facts[id].returned_calls {
            let call = &function.body.calls[call];
            let is_fresh = match call.callee {
                Callee::Symbol(symbol) => match program.entity(function.unit, symbol) {
                    Entity::Function(callee) => {
                        returned_by[callee].push(id);
                        false
                    }
                    Entity::Global(global) => {
                        models.find(&program.globals[global].name).is_some_and(|model| model.allocates())
                    }
                },
                _ => looks_like_allocation(&function.body, types, call),
            };
            found.extend(is_fresh.then_some(id));
        }
    }
    while let Some(id) = found.pop() {
        if allocators[id] == Allocator::No {
            let function = &program.functions[id];
            let types = &program.units[function.unit].types;
            let takes_size =
                function.body.parameters.iter().any(|&node| types.get(function.body.nodes[node].ty).is_integer());
            let is_wrapper = takes_size && function.body.result == TypeId::VOID_POINTER;
            allocators[id] = if is_wrapper { Allocator::Wrapper } else { Allocator::Constructor };
            found.extend(&returned_by[id]);
        }
    }
    allocators
}

/// The functions that may copy a pointer byte by byte: those that take memory of another type as bytes, and those
/// that they pass bytes to.
pub(super) fn find_byte_copiers(program: &Program) -> IdVec<FunctionId, bool> {
    let is_bytes = |ty: Ty| ty.pointee().is_some_and(|pointee| pointee.is_integer() && pointee.size() < POINTER);
    let may_hold_pointers = |ty: Ty| {
        ty.pointee().is_some_and(|pointee| !matches!(pointee.kind(), Type::Integer { .. } | Type::Float { .. }))
    };
    let takes_as_bytes = |&id: &FunctionId| {
        let (body, types) = (&program.functions[id].body, &program.units[program.functions[id].unit].types);
        body.inputs.pairs().any(|(user, input)| {
            let (user, source) = (body.nodes[user], body.nodes[input.node]);
            let is_cast = match user.op {
                Op::Write(_) | Op::Argument if input.role == Role::Value => is_bytes(types.get(user.ty)),
                Op::Read(place) | Op::Write(place) => {
                    types.get(user.ty).size() == BYTE
                        && !body.places[place].steps.iter().any(|step| matches!(step, Step::Member { .. }))
                }
                _ => false,
            };
            is_cast && may_hold_pointers(types.get(source.ty)) && !matches!(source.op, Op::Result(_))
        })
    };
    let mut waiting: Vec<FunctionId> =
        program.functions.ids().collect::<Vec<_>>().into_par_iter().filter(takes_as_bytes).collect();
    let mut copies = IdVec::filled(false, program.functions.len());
    while let Some(id) = waiting.pop() {
        let (function, is_new) = (&program.functions[id], !std::mem::replace(&mut copies[id], true));
        let passes_bytes = |call: &&Call| {
            call.arguments
                .iter()
                .any(|argument| is_bytes(program.units[function.unit].types.get(function.body.nodes[argument.node].ty)))
        };
        for call in function.body.calls.iter().filter(|_| is_new).filter(passes_bytes) {
            if let Callee::Symbol(symbol) = call.callee
                && let Entity::Function(callee) = program.entity(function.unit, symbol)
            {
                waiting.push(callee);
            }
        }
    }
    copies
}

/// Whether any function calls `setjmp`.
pub(super) fn sets_jumps(program: &Program, models: &Models) -> bool {
    let returns_twice =
        |global: GlobalId| models.find(&program.globals[global].name).is_some_and(|model| model.returns_twice());
    program.functions.as_slice().par_iter().any(|function| {
        function.body.calls.iter().any(|call| matches!(call.callee, Callee::Symbol(symbol) if matches!(program.entity(function.unit, symbol), Entity::Global(global) if returns_twice(global))))
    })
}

pub(super) fn facts_of(program: &Program) -> IdVec<FunctionId, Facts> {
    program.functions.as_slice().par_iter().map(|function| Facts::of(&function.body)).collect::<Vec<_>>().into()
}

fn looks_like_allocation(function: &Function, types: &Types, call: &Call) -> bool {
    call.result.is_some_and(|result| function.nodes[result].ty == TypeId::VOID_POINTER)
        && call.arguments.iter().any(|argument| types.get(function.nodes[argument.node].ty).is_integer())
}

fn returned_calls(function: &Function) -> Vec<CallId> {
    let mut is_returned = IdVec::filled(false, function.nodes.len());
    let mut is_local_returned = IdVec::filled(false, function.locals.len());
    // Each pass follows a value back through at least one more local; allocators use few.
    for _ in 0..3 {
        for (id, node) in function.nodes.enumerated().rev() {
            let base =
                function.place_of(id).filter(|place| place.steps.is_empty() || matches!(node.op, Op::Address(_)));
            match (node.op, base.map(|place| place.base)) {
                (Op::Return, _) => is_returned[id] = true,
                (Op::Write(_), Some(Base::Local(local))) => is_returned[id] |= is_local_returned[local],
                (Op::Read(_), Some(Base::Local(local))) => is_local_returned[local] |= is_returned[id],
                _ => {}
            }
            if is_returned[id] && node.op != Op::Compute(Carry::Nothing) {
                function.values(id).for_each(|value| is_returned[value] = true);
            }
        }
    }
    function
        .calls
        .enumerated()
        .filter(|(_, call)| call.result.is_some_and(|result| is_returned[result]))
        .map(|(id, _)| id)
        .collect()
}
