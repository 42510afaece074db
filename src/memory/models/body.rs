//! Functions made up for code that has none, so that the later steps see only ordinary calls.

use super::Model;
use super::effect::{Effect, Root, Size, Term};
use crate::ir::*;

/// The call that a library function's body is made for.
pub(in crate::memory) struct Site<'a> {
    pub(in crate::memory) program: &'a Program,
    pub(in crate::memory) types: &'a Types,
    pub(in crate::memory) caller: &'a Function,
    pub(in crate::memory) call: &'a Call,
}

/// How many arguments a library function is given by a caller that may pass any number.
const SPREAD_ARGUMENTS: usize = 6;

impl Model {
    pub(in crate::memory) fn body(&self, name: &str, site: &Site) -> Function {
        let mut code = Builder::new(name);
        let arguments: Vec<Passed> = match site.call.manner {
            Manner::Plain => site
                .call
                .arguments
                .iter()
                .map(|argument| (site.caller.nodes[argument.node].ty, argument.constant))
                .collect(),
            _ => vec![(TypeId::UNKNOWN, None); SPREAD_ARGUMENTS],
        };
        let parameters: Vec<NodeId> = arguments.iter().map(|&(ty, _)| code.parameter(ty)).collect();
        let [again, done] = [(); 2].map(|()| code.new_block());
        let calls_back = self.effects.iter().any(|effect| matches!(effect, Effect::Call { .. }));
        if calls_back {
            code.branch(parameters.iter().copied(), &[again, done]);
            code.start(again);
        }
        let mut writer = Writer { code, site, arguments, block: None, callback: None };
        self.effects.iter().for_each(|effect| writer.effect(effect));
        let Writer { mut code, callback, .. } = writer;
        if calls_back {
            code.branch(callback, &[again, done]);
            code.start(done);
        } else {
            code.fall_into(again);
            code.fall_into(done);
        }
        code.finish()
    }
}

/// Reads and writes all that has escaped, its own arguments included, and may call any function among that.
/// Code of the outside caller's may also call what that calls.
pub(in crate::memory) fn opaque_body(name: &str, is_outside_caller: bool, may_jump: bool) -> Function {
    let mut code = Builder::new(name);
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

/// Calls escaped functions with escaped arguments, any number of times.
pub(in crate::memory) fn callbacks_body() -> Function {
    let mut code = Builder::new("code without a body");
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

/// The start of the program, and its calls of initialisers, of constructors and destructors, and of entry points.
pub(in crate::memory) fn start_body(repeats: bool) -> (Function, [CallId; 3]) {
    let mut code = Builder::new("the start of the program");
    let call = |code: &mut Builder, manner| code.call(Callee::Roots, Vec::new(), TypeId::VOID, manner);
    let (initialisers, unasked) = (call(&mut code, Manner::Plain), call(&mut code, Manner::Interrupting));
    let [again, done] = [(); 2].map(|()| code.new_block());
    code.fall_into(again);
    let entries = call(&mut code, Manner::FromOutside);
    code.branch([], &[done, again][..1 + usize::from(repeats)]);
    code.start(done);
    (code.finish(), [initialisers, unasked, entries])
}

/// Calls the entry points any number of times, by the call that is returned.
pub(in crate::memory) fn outside_caller_body() -> (Function, CallId) {
    let mut code = Builder::new("the outside caller");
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

/// An argument's type, and its value if that is constant.
type Passed = (TypeId, Option<u64>);

struct Writer<'a> {
    code: Builder,
    site: &'a Site<'a>,
    arguments: Vec<Passed>,
    /// The address of `new`.
    block: Option<NodeId>,
    callback: Option<NodeId>,
}

/// A place with the type of what lies there, and the nodes that give its size.
struct Storage {
    place: Place,
    ty: TypeId,
    sizes: Vec<NodeId>,
}

impl Writer<'_> {
    fn effect(&mut self, effect: &Effect) {
        match effect {
            Effect::Flow { targets, sources, copies } => {
                let values: Vec<NodeId> = sources.iter().flat_map(|source| self.values(source)).collect();
                let value = match (copies, &values[..]) {
                    (true, []) => return,
                    (true, [only]) => *only,
                    (true, _) => self.code.compute(Carry::Same, TypeId::UNKNOWN, values),
                    (false, _) => self.code.compute(Carry::Nothing, TypeId::INT, values),
                };
                for target in targets {
                    if target.root == Root::Return {
                        self.code.node(Op::Return, TypeId::UNKNOWN, [Input::value(value)]);
                    }
                    for Storage { place, ty, sizes } in self.storages(target) {
                        self.code.write(place, ty, &sizes, Some(value));
                    }
                }
            }
            Effect::Call { function, arguments, manner } => {
                let Some(function) = self.values(function).pop() else { return };
                let arguments = arguments.iter().map(|term| {
                    let value = self.values(term).pop();
                    self.code.argument(TypeId::UNKNOWN, value)
                });
                let arguments = arguments.collect();
                let call = self.code.call(Callee::Pointer(function), arguments, TypeId::UNKNOWN, *manner);
                self.callback = self.code.function.calls[call].result;
            }
            Effect::Exit => _ = self.code.jump(BlockId::HALT),
            Effect::LongJump => _ = self.code.jump(BlockId::UNWIND),
            Effect::MayExit => {
                let (after, parameters) = (self.code.new_block(), self.code.function.parameters.clone());
                self.code.branch(parameters, &[BlockId::HALT, after]);
                self.code.start(after);
            }
            Effect::Waits => _ = self.code.call(Callee::Callbacks, Vec::new(), TypeId::VOID, Manner::Plain),
            Effect::SetJump | Effect::Shares => {}
        }
    }

    fn values(&mut self, term: &Term) -> Vec<NodeId> {
        let storages = self.storages(term).into_iter();
        let mut values: Vec<NodeId> =
            storages.map(|Storage { place, ty, sizes }| self.code.read(place, ty, &sizes)).collect();
        if term.depth == 0 && !matches!(term.root, Root::State(_)) {
            values = self.roots(term);
        }
        if term.is_advanced {
            for value in &mut values {
                let pointee = self.site.types.get(self.code.function.nodes[*value].ty).pointee();
                let stride = pointee.filter(|_| term.depth == 0).and_then(Ty::sure_size).unwrap_or(BYTE);
                let place = Place::new(Base::Pointer(*value), Extent::Rest).then(Step::Index { stride, count: None });
                *value = self.code.address(place, TypeId::VOID_POINTER, &[]);
            }
        }
        values
    }

    /// The memory that a term names, if it names any.
    fn storages(&mut self, term: &Term) -> Vec<Storage> {
        if term.depth == 0 {
            let Root::State(name) = &term.root else { return Vec::new() };
            let extent = if term.is_sure { Extent::Exactly(POINTER) } else { Extent::Rest };
            let place = self.site.program.global_named(name).map(|global| Place::new(Base::Global(global), extent));
            return place.map(|place| Storage { place, ty: TypeId::UNKNOWN, sizes: Vec::new() }).into_iter().collect();
        }
        let mut storages = Vec::new();
        for mut pointer in self.roots(term) {
            let ty = self.site.types.get(self.code.function.nodes[pointer].ty);
            let pointee = ty.pointee().filter(|pointee| pointee.sure_size().is_some_and(|size| size > BYTE));
            let is_number = matches!(ty.kind(), Type::Integer { .. } | Type::Float { .. } | Type::Record(_));
            if is_number || term.is_integer_only && !pointee.is_some_and(Ty::is_integer) {
                continue;
            }
            let (extent, sizes) = self.extent(term, pointee);
            let mut storage = Storage { place: Place::new(Base::Pointer(pointer), extent), ty: TypeId::UNKNOWN, sizes };
            for _ in 1..term.depth {
                pointer = self.code.read(Place::new(Base::Pointer(pointer), Extent::Rest), TypeId::UNKNOWN, &[]);
                storage.place = Place::new(Base::Pointer(pointer), Extent::Rest);
            }
            storages.push(storage);
        }
        storages
    }

    fn extent(&self, term: &Term, pointee: Option<Ty>) -> (Extent, Vec<NodeId>) {
        let Size::Product(factors) = &term.size else {
            return (pointee.map_or(Extent::Rest, |pointee| Extent::AtMost(pointee.size())), Vec::new());
        };
        let bits = factors.iter().try_fold(BYTE, |bits, &factor| bits.checked_mul(self.arguments.get(factor)?.1?));
        let extent = match bits.filter(|&bits| !factors.is_empty() && (1..1 << 48).contains(&bits)) {
            Some(bits) if term.is_sure => Extent::Exactly(bits),
            Some(bits) => Extent::AtMost(bits),
            None => Extent::Rest,
        };
        (extent, factors.iter().filter_map(|&factor| self.code.function.parameters.get(factor).copied()).collect())
    }

    /// The values of a term before its stars.
    fn roots(&mut self, term: &Term) -> Vec<NodeId> {
        let state =
            |name| self.site.program.global_named(name).map(|global| Place::new(Base::Global(global), Extent::Rest));
        let node = match &term.root {
            Root::Arguments { first, is_open } => {
                let later = self.code.function.parameters.iter().skip(*first).copied();
                return later.take(if *is_open { usize::MAX } else { 1 }).collect();
            }
            Root::State(name) => state(name).map(|place| self.code.read(place, TypeId::UNKNOWN, &[])),
            Root::StateAddress(name) => state(name).map(|place| self.code.address(place, TypeId::VOID_POINTER, &[])),
            Root::New => {
                let place = Place::new(Base::Allocation, Extent::Rest);
                Some(*self.block.get_or_insert_with(|| self.code.address(place, TypeId::VOID_POINTER, &[])))
            }
            Root::Callback => self.callback,
            Root::Return => None,
        };
        node.into_iter().collect()
    }
}
