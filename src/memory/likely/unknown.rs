//! What code without a body is likely to do: it touches what it is handed, and calls the callbacks that it is given.

use std::sync::Arc;

use crate::base::{Id, IdVec};
use crate::ir::*;
use crate::memory::{Instance, InstanceId, Origin};

/// In the bodies made here, the call of whatever unknown code was given earlier.
pub(super) fn earlier_callbacks() -> CallId {
    CallId::new(0)
}

/// The same instances, with other bodies for those of unknown code.
pub(super) fn touching_only_what_is_handed(
    program: &Program,
    instances: &IdVec<InstanceId, Instance>,
) -> IdVec<InstanceId, Instance> {
    let narrowed = |instance: &Instance| match instance.origin {
        Origin::Opaque { site, .. } => {
            let caller = &instances[site.instance];
            let call = &caller.body.calls[site.call];
            let body = body(&instance.body.name, &roles(program, caller, call), hands_back_item(program, caller, call));
            Instance { body: Arc::new(body), unit: None, origin: instance.origin.clone() }
        }
        _ => instance.clone(),
    };
    instances.iter().map(narrowed).collect()
}

/// What an argument is to the code that gets it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Handed {
    Number,
    Memory,
    /// A struct of the program's own that is put in a library's container, or shown to a callback. It is only read.
    Item,
    Callback,
    /// A pointer that is only passed on to the callback beside it.
    UserData,
}

fn roles(program: &Program, caller: &Instance, call: &Call) -> Vec<Handed> {
    let types = caller.types(program);
    let declared = match (&call.callee, caller.unit) {
        (&Callee::Symbol(symbol), Some(unit)) => Some(types.get(program.units[unit].symbols[symbol].ty)),
        (&Callee::Pointer(node), _) => types.get(caller.body.nodes[node].ty).pointee(),
        _ => None,
    };
    let parameters = match declared.map(Ty::kind) {
        Some(Type::Function { parameters, .. }) => &parameters[..],
        _ => &[],
    };
    let given = || call.arguments.iter().map(|argument| types.get(caller.body.nodes[argument.node].ty));
    let is_callback = |ty: Ty| ty.pointee().is_some_and(Ty::is_function);
    let callback = given().position(is_callback);
    let has_size = |index: usize| call.allocates.is_some() || given().nth(index + 1).is_some_and(Ty::is_integer);
    let is_address = |node: NodeId| matches!(caller.body.nodes[node].op, Op::Address(_));
    let is_item = |index: usize, ty: Ty| {
        ty.pointee().and_then(Ty::record).is_some_and(|record| record.is_own)
            && !caller.body.values(call.arguments[index].node).any(is_address)
            && match parameters.get(index) {
                None | Some(&TypeId::VOID_POINTER) => !has_size(index),
                Some(_) => matches!(call.callee, Callee::Pointer(_)),
            }
    };
    let role = |(index, ty): (usize, Ty)| match (callback, parameters.get(index)) {
        _ if is_callback(ty) => Handed::Callback,
        _ if ty.pointee().is_none() && ty.id != TypeId::UNKNOWN => Handed::Number,
        (Some(_), Some(&TypeId::VOID_POINTER)) => Handed::UserData,
        // Without a prototype, custom has it that the user's pointer follows the callback.
        (Some(callback), None) if index > callback => Handed::UserData,
        _ if is_item(index, ty) => Handed::Item,
        _ => Handed::Memory,
    };
    given().enumerate().map(role).collect()
}

/// Whether its untyped result is taken as a struct of the program's own, of which it was not even told the size.
fn hands_back_item(program: &Program, caller: &Instance, call: &Call) -> bool {
    let (body, types) = (&caller.body, caller.types(program));
    let is_untyped = |result: &NodeId| [TypeId::VOID_POINTER, TypeId::UNKNOWN].contains(&body.nodes[*result].ty);
    let Some(result) = call.result.filter(is_untyped).filter(|_| !call.is_told_size) else { return false };
    let user = Some(result.plus(1)).filter(|&next| body.nodes.get(next).is_some() && body.values(next).eq([result]));
    let taken_as = call.taken_as.map(|ty| types.get(ty)).or_else(|| types.get(body.nodes[user?].ty).pointee());
    taken_as.and_then(Ty::record).is_some_and(|record| record.is_own && record.members.is_some())
}

fn body(name: &str, roles: &[Handed], hands_back_item: bool) -> Function {
    let mut code = FunctionBuilder::new(name);
    let parameters: Vec<NodeId> = roles.iter().map(|_| code.parameter(TypeId::UNKNOWN)).collect();
    let those =
        |wanted: Handed| parameters.iter().zip(roles).filter(move |(_, role)| **role == wanted).map(|(&node, _)| node);
    let behind = |pointer: NodeId| Place::new(Base::Pointer(pointer), Extent::Rest);
    code.call(Callee::Callbacks, Vec::new(), TypeId::VOID, Manner::Plain);
    let mut inputs = parameters.clone();
    inputs.extend(
        those(Handed::Memory)
            .chain(those(Handed::Item))
            .map(|pointer| code.read(behind(pointer), TypeId::UNKNOWN, &[])),
    );
    let value = code.compute(Carry::Nothing, TypeId::INT, inputs);
    let block = code.address(Place::new(Base::Allocation, Extent::Rest), TypeId::VOID_POINTER, &[]);
    for pointer in those(Handed::Memory).chain((!hands_back_item).then_some(block)) {
        code.write(behind(pointer), TypeId::UNKNOWN, &[], Some(value));
    }
    if those(Handed::Callback).next().is_some() {
        let callback = code.compute(Carry::Same, TypeId::UNKNOWN, those(Handed::Callback));
        let data = code.compute(Carry::Same, TypeId::UNKNOWN, those(Handed::UserData));
        let argument = code.argument(TypeId::UNKNOWN, Some(data));
        code.call(Callee::Pointer(callback), vec![argument], TypeId::VOID, Manner::Spread);
    }
    let result = code.compute(Carry::Same, TypeId::UNKNOWN, [block, value]);
    code.node(Op::Return, TypeId::UNKNOWN, [Input::value(result)]);
    code.finish()
}
