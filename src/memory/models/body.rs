//! Functions made up for code that has none, so that the later steps see only ordinary calls.

use crate::ir::*;

/// Reads and writes all that has escaped, its own arguments included, and may call any function among that.
/// Code of the outside caller's may also call what that calls.
pub(in crate::memory) fn opaque_body(name: &str, is_outside_caller: bool, may_jump: bool) -> Function {
    let mut code = FunctionBuilder::new(name);
    let arguments = code.parameter(TypeId::UNKNOWN);
    code.function.is_variadic = true;
    let before = code.read(escaped(), TypeId::UNKNOWN, &[]);
    let value = code.compute(Carry::Same, TypeId::UNKNOWN, [arguments, before]);
    code.write(escaped(), TypeId::UNKNOWN, &[], Some(value));
    code.call(Callee::Callbacks, Vec::new(), TypeId::VOID, Manner::Plain);
    if is_outside_caller {
        code.call(Callee::OutsideCaller, Vec::new(), TypeId::VOID, Manner::Plain);
    }
    let after = code.read(escaped(), TypeId::UNKNOWN, &[]);
    if may_jump {
        let rest = code.new_block();
        code.branch([after], &[BlockId::UNWIND, rest]);
        code.start(rest);
    }
    code.node(Op::Return, TypeId::UNKNOWN, [Input::value(after)]);
    code.finish()
}

/// Computes its result from its arguments, and touches no memory.
pub(in crate::memory) fn pure_body(arguments: usize) -> Function {
    let mut code = FunctionBuilder::new("");
    let parameters = Vec::from_iter((0..arguments).map(|_| code.parameter(TypeId::UNKNOWN)));
    let value = code.compute(Carry::Nothing, TypeId::UNKNOWN, parameters);
    code.node(Op::Return, TypeId::UNKNOWN, [Input::value(value)]);
    code.finish()
}

/// Calls escaped functions with escaped arguments, any number of times.
pub(in crate::memory) fn callbacks_body() -> Function {
    let mut code = FunctionBuilder::new("code without a body");
    let [head, again, done] = [(); 3].map(|()| code.new_block());
    code.fall_into(head);
    let value = code.read(escaped(), TypeId::UNKNOWN, &[]);
    code.branch([value], &[again, done]);
    code.start(again);
    let argument = code.argument(TypeId::UNKNOWN, Some(value));
    let call = code.call(Callee::Pointer(value), vec![argument], TypeId::UNKNOWN, Manner::Spread);
    code.write(escaped(), TypeId::UNKNOWN, &[], code.function.calls[call].result);
    code.leave_for(head);
    code.start(done);
    code.finish()
}

/// A device moves data to and from any address that its registers were given, and calls any function there. It
/// also goes on to the addresses that it finds, as in a chain of descriptors.
pub(in crate::memory) fn device_body() -> Function {
    let mut code = FunctionBuilder::new("a device");
    let registers = || Place::new(Base::Absolute, Extent::Rest);
    let given = code.read(registers(), TypeId::UNKNOWN, &[]);
    let widened = code.compute(Carry::Widened, TypeId::UNKNOWN, [given]);
    // Without memory of its own, a device that is given no address would be taken to write any register.
    let own = code.address(Place::new(Base::Allocation, Extent::Rest), TypeId::VOID_POINTER, &[]);
    let address = code.compute(Carry::Same, TypeId::UNKNOWN, [given, widened, own]);
    let notes = || Place::new(Base::Pointer(own), Extent::Rest);
    let found = code.read(notes(), TypeId::UNKNOWN, &[]);
    let reached = code.compute(Carry::Same, TypeId::UNKNOWN, [address, found]);
    let buffer = || Place::new(Base::Pointer(reached), Extent::Rest);
    let sent = code.read(buffer(), TypeId::VOID_POINTER, &[]);
    let next = code.compute(Carry::Same, TypeId::UNKNOWN, [sent]);
    code.write(notes(), TypeId::UNKNOWN, &[], Some(next));
    let data = code.compute(Carry::Nothing, TypeId::INT, [given, sent]);
    code.write(buffer(), TypeId::INT, &[], Some(data));
    code.call(Callee::Pointer(address), Vec::new(), TypeId::VOID, Manner::Spread);
    code.finish()
}

/// The start of the program, and its calls of initialisers, of constructors and destructors, and of entry points.
/// What those return goes to `status`.
pub(in crate::memory) fn start_body(repeats: bool, status: Option<GlobalId>) -> (Function, [CallId; 3]) {
    let mut code = FunctionBuilder::new("the start of the program");
    let call = |code: &mut FunctionBuilder, manner| code.call(Callee::Roots, Vec::new(), TypeId::VOID, manner);
    let (initialisers, unasked) = (call(&mut code, Manner::Plain), call(&mut code, Manner::Interrupting));
    let [again, done] = [(); 2].map(|()| code.new_block());
    code.fall_into(again);
    let entries =
        code.call(Callee::Roots, Vec::new(), status.map_or(TypeId::VOID, |_| TypeId::INT), Manner::FromOutside);
    if let Some(status) = status {
        code.write(
            Place::new(Base::Global(status), Extent::Rest),
            TypeId::INT,
            &[],
            code.function.calls[entries].result,
        );
    }
    code.branch([], &[done, again][..1 + usize::from(repeats)]);
    code.start(done);
    (code.finish(), [initialisers, unasked, entries])
}

/// Calls the entry points any number of times, by the call that is returned.
pub(in crate::memory) fn outside_caller_body() -> (Function, CallId) {
    let mut code = FunctionBuilder::new("the outside caller");
    let [head, again, done] = [(); 3].map(|()| code.new_block());
    code.fall_into(head);
    code.branch([], &[again, done]);
    code.start(again);
    let entries = code.call(Callee::Roots, Vec::new(), TypeId::VOID, Manner::FromOutside);
    code.leave_for(head);
    code.start(done);
    (code.finish(), entries)
}

fn escaped() -> Place {
    Place::new(Base::Escaped, Extent::Rest)
}
