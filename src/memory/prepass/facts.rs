//! What can be told about pointers from one function's text alone.

use std::sync::{Arc, OnceLock};

use super::{MembersBy, Skeleton, Via, Webs, byte_copiers, puns, vias};
use crate::base::{IdVec, id_range};
use crate::ir::*;

#[derive(Default)]
pub(in crate::memory) struct Facts {
    pub(in crate::memory) webs: Webs,
    /// A pointer in the node's value could matter.
    pub(in crate::memory) is_needed: IdVec<NodeId, bool>,
    /// The calls whose value it may return.
    pub(in crate::memory) returned_calls: Vec<CallId>,
    /// The calls whose block it hands on by way of a `void **`: `*block = malloc(size)`, `get(&block); return block`.
    pub(super) filling_calls: Vec<CallId>,
    pub(in crate::memory) sets_jump: bool,
    /// How many arguments a call must pass for all that it uses.
    pub(in crate::memory) parameters_used: usize,
    /// It takes memory of another type as bytes.
    pub(super) takes_as_bytes: bool,
    /// The structs that it uses as others by way of a local `void *` or `char *`.
    pub(super) puns: Vec<[TypeId; 2]>,
    /// By [`MembersBy`], each when it is first needed.
    vias: [OnceLock<Arc<[Via]>>; 3],
    /// By whether it copies bytes, likewise.
    skeletons: [OnceLock<Arc<Skeleton>>; 2],
}

impl Facts {
    /// `sets_jump`: it calls `setjmp`.
    pub(in crate::memory) fn of(function: &Function, types: &Types, sets_jump: bool) -> Self {
        let (returned_calls, mut filling_calls) = returned_calls(function);
        filling_calls.extend(stored_calls(function));
        Self {
            // A `longjmp` comes back by no edge of the flow graph.
            webs: if sets_jump { Webs::one_for_each_local(function) } else { Webs::of(function, types) },
            is_needed: needed_values(function),
            returned_calls,
            filling_calls,
            sets_jump,
            parameters_used: parameters_used(function),
            takes_as_bytes: byte_copiers::takes_as_bytes(function, types),
            puns: puns::by_way_of_locals(function, types),
            vias: Default::default(),
            skeletons: Default::default(),
        }
    }

    /// Only what its own constraints need: no step asks more of a function that is made up for one call.
    pub(in crate::memory) fn of_made_up(function: &Function, types: &Types) -> Self {
        Self { webs: Webs::of(function, types), is_needed: needed_values(function), ..Self::default() }
    }

    /// `function` is the one that these are the facts of.
    pub(in crate::memory) fn vias(&self, function: &Function, types: &Types, members: MembersBy) -> Arc<[Via]> {
        let has_unlisted = || function.places.iter().any(|place| place.unlisted.is_some());
        let members = if members == MembersBy::TypeOrName && !has_unlisted() { MembersBy::Type } else { members };
        self.vias[members as usize].get_or_init(|| vias(function, types, members)).clone()
    }

    pub(super) fn tells_callers_the_same(&self, other: &Self) -> bool {
        (self.sets_jump, self.parameters_used) == (other.sets_jump, other.parameters_used)
    }

    pub(super) fn skeleton(&self, function: &Function, types: &Types, copies_bytes: bool) -> Arc<Skeleton> {
        let find = || Skeleton::of(function, types, self, copies_bytes).into();
        self.skeletons[usize::from(copies_bytes)].get_or_init(find).clone()
    }
}

/// Only a use before the first test is sure to take place.
fn parameters_used(function: &Function) -> usize {
    let (mut received, mut used) = (Vec::new(), 0);
    for node in id_range(&function.blocks[BlockId::ENTRY].nodes) {
        let Some(&Place { base: Base::Local(local), .. }) = function.place_of(node) else { continue };
        let known = received.iter().position(|&(own, _)| own == local);
        let passed = function.values(node).find_map(|value| function.parameters.iter().position(|&own| own == value));
        match (function.nodes[node].op, known, passed) {
            (Op::Write(_), None, Some(index)) if function.locals[local].is_parameter => received.push((local, index)),
            (Op::Read(_), Some(known), _) => used = used.max(received[known].1 + 1),
            (_, Some(known), _) => _ = received.swap_remove(known),
            _ => {}
        }
    }
    used
}

fn needed_values(function: &Function) -> IdVec<NodeId, bool> {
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
            (Op::Call(_), _) => function.inputs[id].iter().for_each(|input| is_needed[input.node] = true),
            _ => {}
        }
    }
    is_needed
}

/// The calls whose value is returned, and those that are given the address of a `void *` that is.
fn returned_calls(function: &Function) -> (Vec<CallId>, Vec<CallId>) {
    let mut is_returned = IdVec::filled(false, function.nodes.len());
    let mut is_local_returned = IdVec::filled(false, function.locals.len());
    // Each pass follows a value back through at least one more local; allocators use few.
    for _ in 0..3 {
        let known_before = is_local_returned.clone();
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
        if is_local_returned == known_before {
            break;
        }
    }
    let is_returned_local = |node: NodeId| match (function.nodes[node].op, function.place_of(node)) {
        (Op::Address(_), Some(&Place { base: Base::Local(local), .. })) => {
            is_local_returned[local] && function.locals[local].ty == TypeId::VOID_POINTER
        }
        _ => false,
    };
    let calls_where = |holds: &dyn Fn(&Call) -> bool| {
        function.calls.enumerated().filter(|(_, call)| holds(call)).map(|(id, _)| id).collect()
    };
    (
        calls_where(&|call| call.result.is_some_and(|result| is_returned[result])),
        calls_where(&|call| call.arguments.iter().flat_map(|given| function.values(given.node)).any(is_returned_local)),
    )
}

fn stored_calls(function: &Function) -> Vec<CallId> {
    let local_at = |node: NodeId| match function.place_of(node) {
        Some(&Place { base: Base::Local(local), ref steps, .. }) if steps.is_empty() => Some(local),
        _ => None,
    };
    let is_behind_parameter = |place: &Place| {
        matches!(place.base, Base::Pointer(pointer) if local_at(pointer).is_some_and(|local| function.locals[local].is_parameter))
            && place.steps.is_empty()
    };
    let writes = || function.nodes.enumerated().filter(|(_, node)| matches!(node.op, Op::Write(_)));
    let stores = writes().filter(|&(id, node)| {
        node.ty == TypeId::VOID_POINTER && function.place_of(id).is_some_and(is_behind_parameter)
    });
    let mut values: Vec<NodeId> = stores.flat_map(|(id, _)| function.values(id)).collect();
    let locals: Vec<LocalId> = values.iter().filter_map(|&value| local_at(value)).collect();
    if !locals.is_empty() {
        let filling = writes().filter(|&(id, _)| local_at(id).is_some_and(|local| locals.contains(&local)));
        values.extend(filling.flat_map(|(id, _)| function.values(id)));
    }
    let call_of = |value: NodeId| match function.nodes[value].op {
        Op::Result(call) => Some(call),
        _ => None,
    };
    values.into_iter().filter_map(call_of).collect()
}
