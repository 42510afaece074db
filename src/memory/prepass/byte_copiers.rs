//! Which functions may copy a pointer byte by byte.

use std::sync::Arc;

use super::Facts;
use crate::base::IdVec;
use crate::ir::*;

/// Those that take memory of another type as bytes, and those that they pass bytes to.
pub(super) fn find(program: &Program, facts: &IdVec<FunctionId, Arc<Facts>>) -> IdVec<FunctionId, bool> {
    let mut waiting: Vec<FunctionId> = facts.ids().filter(|&id| facts[id].takes_as_bytes).collect();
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

pub(super) fn takes_as_bytes(body: &Function, types: &Types) -> bool {
    let may_hold_pointers = |ty: Ty| {
        ty.pointee().is_some_and(|pointee| !matches!(pointee.kind(), Type::Integer { .. } | Type::Float { .. }))
    };
    body.inputs.pairs().any(|(user, input)| {
        let (user, source) = (body.nodes[user], body.nodes[input.node]);
        let is_cast = match user.op {
            Op::Write(_) | Op::Argument if input.role == InputKind::Value => is_bytes(types.get(user.ty)),
            Op::Read(place) | Op::Write(place) => {
                types.get(user.ty).size() == BYTE
                    && !body.places[place].steps.iter().any(|step| matches!(step, PathStep::Member { .. }))
            }
            _ => false,
        };
        is_cast && may_hold_pointers(types.get(source.ty)) && !matches!(source.op, Op::Result(_))
    })
}

fn is_bytes(ty: Ty) -> bool {
    ty.pointee().is_some_and(|pointee| pointee.is_integer() && pointee.size() < POINTER)
}
