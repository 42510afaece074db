//! Writes a model out as a function's body, for one call.
//!
//! With `"read" = ["return, *$2[$3] <- $1, @file.contents"]`, the call `read(fd, &header, 8)` gets the body
//!
//! ```c
//! value = compute(fd, file.contents);  return value;  at most 8 bytes at (&header) = value;
//! ```
//!
//! The sizes and the members come from the types and the constants at that call.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Model;
use super::effect::{Callback, Effect};
use super::term::{Amount, ArgumentFilter, Root, Term};
use crate::ir::*;
use crate::memory::{CallSite, Instance, Origin};

/// The call that a library function's body is made for.
struct Site<'a> {
    program: &'a Program,
    types: &'a Types,
    caller: &'a Function,
    call: &'a Call,
}

/// How many arguments a library function is given by a caller that may pass any number.
const SPREAD_ARGUMENTS: usize = 6;

struct Writer<'a> {
    code: FunctionBuilder,
    site: &'a Site<'a>,
    /// The address of `new`.
    block: Option<NodeId>,
    callback: Option<NodeId>,
    /// Where the effects end.
    done: BlockId,
}

/// A place with the type of what lies there, and the nodes that give its size.
struct Storage {
    place: Place,
    ty: TypeId,
    sizes: Vec<NodeId>,
}

/// Makes the instances of calls of library functions. Those that are alike share a body.
#[derive(Default)]
pub(in crate::memory) struct ModelledCalls<'p>(FxHashMap<CallShape<'p>, Arc<Function>>);

/// All of a call that its body is made from.
#[derive(PartialEq, Eq, Hash)]
struct CallShape<'p> {
    name: &'p str,
    unit: Option<UnitId>,
    /// `None` unless the call is plain.
    arguments: Option<SmallVec<[Given; 4]>>,
}

#[derive(PartialEq, Eq, Hash)]
struct Given {
    ty: TypeId,
    /// Only if the model reads it.
    constant: Option<u64>,
}

impl<'p> ModelledCalls<'p> {
    /// `caller` is the instance that `site` lies in.
    pub(in crate::memory) fn instance(
        &mut self,
        (name, model): (&'p str, &Model),
        site: CallSite,
        caller: &Instance,
        program: &Program,
    ) -> Instance {
        let (types, call, reads_constants) =
            (caller.types(program), &caller.body.calls[site.call], model.reads_constants());
        let given = |it: &Argument| Given {
            ty: caller.body.nodes[it.node].ty,
            constant: it.constant.filter(|_| reads_constants),
        };
        let arguments = (call.manner == Manner::Plain).then(|| call.arguments.iter().map(given).collect());
        let made = || model.body(name, &Site { program, types, caller: &caller.body, call }).into();
        Instance {
            body: self.0.entry(CallShape { name, unit: caller.unit, arguments }).or_insert_with(made).clone(),
            unit: caller.unit,
            origin: Origin::Library {
                site,
                returns_twice: model.returns_twice(),
                shares: model.shares(),
                frees: model.frees(),
            },
        }
    }
}

impl Model {
    fn body(&self, name: &str, site: &Site) -> Function {
        let mut code = FunctionBuilder::new(name);
        let types: Vec<TypeId> = match site.call.manner {
            Manner::Plain => site.call.arguments.iter().map(|argument| site.caller.nodes[argument.node].ty).collect(),
            _ => vec![TypeId::UNKNOWN; SPREAD_ARGUMENTS],
        };
        let parameters: Vec<NodeId> = types.into_iter().map(|ty| code.parameter(ty)).collect();
        let lines = self.lines.iter().filter(|line| line.applies(|index| site.constant(index).map(u64::cast_signed)));
        let effects = lines.map(|line| &line.effect);
        let [again, done] = [(); 2].map(|()| code.new_block());
        let calls_back = effects.clone().any(|effect| matches!(effect, Effect::Call(..) | Effect::Run(_)));
        if calls_back {
            code.branch(parameters, &[again, done]);
            code.start(again);
        }
        let mut writer = Writer { code, site, block: None, callback: None, done };
        effects.for_each(|effect| writer.effect(effect));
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

impl Site<'_> {
    /// Only a plain call says which argument is which.
    fn constant(&self, index: usize) -> Option<u64> {
        self.call.arguments.get(index).filter(|_| self.call.manner == Manner::Plain)?.constant
    }
}

impl<'a> Writer<'a> {
    fn effect(&mut self, effect: &Effect) {
        match effect {
            Effect::Flow { targets, sources, copies } => {
                let values = self.all_values(sources);
                let value = match copies {
                    true => self.any_of(values),
                    false => Some(self.code.compute(Carry::Nothing, TypeId::INT, values)),
                };
                if let Some(value) = value {
                    targets.iter().for_each(|target| self.assign(target, value));
                }
            }
            Effect::Call(callback, manner) => {
                if let Some((function, arguments)) = self.operands(callback) {
                    self.callback = self.call(function, &arguments, *manner).or(self.callback);
                }
            }
            Effect::Keep(queue, callback) => self.keep(queue, callback),
            Effect::Run(queue) => {
                let Some(functions) = self.values(queue).pop() else { return };
                let state = self.code.compute(Carry::Nothing, TypeId::INT, [functions]);
                self.callback = self.call(functions, &[Some(state)], Manner::Spread);
            }
            Effect::If(sources) => {
                let (values, after) = (self.all_values(sources), self.code.new_block());
                self.code.branch(values, &[after, self.done]);
                self.code.start(after);
            }
            Effect::Exit => _ = self.code.jump(BlockId::HALT),
            Effect::LongJump => _ = self.code.jump(BlockId::UNWIND),
            Effect::MayExit => {
                let (after, parameters) = (self.code.new_block(), self.code.function.parameters.clone());
                self.code.branch(parameters, &[BlockId::HALT, after]);
                self.code.start(after);
            }
            Effect::Waits => _ = self.code.call(Callee::Callbacks, Vec::new(), TypeId::VOID, Manner::Plain),
            Effect::SetJump | Effect::Shares | Effect::Frees(_) => {}
        }
    }

    /// A call in code that never runs gives the function its own pointers. Running the queue then need pass none, and
    /// so does not mix up the arguments of all that wait there.
    fn keep(&mut self, queue: &Term, callback: &Callback) {
        let Some((function, arguments)) = self.operands(callback) else { return };
        let state = self.code.compute(Carry::Nothing, TypeId::INT, arguments.iter().flatten().copied());
        let entry = self.code.compute(Carry::Same, TypeId::UNKNOWN, [function, state]);
        self.assign(queue, entry);
        let after = self.code.new_block();
        self.code.jump(after);
        self.call(function, &arguments, Manner::Spread);
        self.code.fall_into(after);
    }

    fn operands(&mut self, callback: &Callback) -> Option<(NodeId, Vec<Option<NodeId>>)> {
        let mut value = |term| {
            let values = self.values(term);
            self.any_of(values)
        };
        Some((value(&callback.function)?, callback.arguments.iter().map(value).collect()))
    }

    fn call(&mut self, function: NodeId, values: &[Option<NodeId>], manner: Manner) -> Option<NodeId> {
        let arguments = values.iter().map(|&value| self.code.argument(TypeId::UNKNOWN, value)).collect();
        let call = self.code.call(Callee::Pointer(function), arguments, TypeId::UNKNOWN, manner);
        let result = self.code.function.calls[call].result;
        self.any_of(result.into_iter().chain(self.callback).collect())
    }

    fn assign(&mut self, target: &Term, value: NodeId) {
        if target.root == Root::Return {
            self.code.node(Op::Return, TypeId::UNKNOWN, [Input::value(value)]);
        }
        for Storage { place, ty, sizes } in self.storages(target) {
            self.code.write(place, ty, &sizes, Some(value));
        }
    }

    fn any_of(&mut self, values: Vec<NodeId>) -> Option<NodeId> {
        match values[..] {
            [] => None,
            [only] => Some(only),
            _ => Some(self.code.compute(Carry::Same, TypeId::UNKNOWN, values)),
        }
    }

    fn all_values(&mut self, terms: &[Term]) -> Vec<NodeId> {
        terms.iter().flat_map(|term| self.values(term)).collect()
    }

    fn values(&mut self, term: &Term) -> Vec<NodeId> {
        let mut values = match term.is_memory() {
            true => self.storages(term).into_iter().map(|storage| self.read(storage)).collect(),
            false => self.roots(term),
        };
        if term.is_advanced {
            for value in &mut values {
                let stride = self.pointee(*value).filter(|_| term.depth == 0).and_then(Ty::sure_size).unwrap_or(BYTE);
                let place =
                    Place::new(Base::Pointer(*value), Extent::Rest).then(PathStep::Index { stride, count: None });
                *value = self.code.address(place, TypeId::VOID_POINTER, &[]);
            }
        }
        values
    }

    fn read(&mut self, Storage { place, ty, sizes }: Storage) -> NodeId {
        self.code.read(place, ty, &sizes)
    }

    /// The memory that a term names, if it names any.
    fn storages(&mut self, term: &Term) -> Vec<Storage> {
        if term.depth == 0 && term.members.is_empty() {
            let Root::State(name) = &term.root else { return Vec::new() };
            let extent = if term.is_sure { Extent::Exactly(POINTER) } else { Extent::Rest };
            return self.state(name, extent).map(Storage::untyped).into_iter().collect();
        }
        let roots = self.roots(term).into_iter();
        roots.filter_map(|pointer| self.storage_behind(pointer, term)).collect()
    }

    fn storage_behind(&mut self, mut pointer: NodeId, term: &Term) -> Option<Storage> {
        let kind = self.site.types.get(self.code.function.nodes[pointer].ty).kind();
        if matches!(kind, Type::Integer { .. } | Type::Float { .. } | Type::Record(_)) {
            return None;
        }
        for (index, name) in term.members.iter().enumerate() {
            let member = self.member(pointer, name);
            if term.depth == 0 && index + 1 == term.members.len() {
                return Some(member);
            }
            pointer = self.read(member);
        }
        let mut storage = self.pointed_to(pointer, term);
        for _ in 1..term.depth {
            let held = self.read(Storage::untyped(Place::new(storage.place.base, self.searched(pointer, term))));
            (pointer, storage.place) = (held, Place::new(Base::Pointer(held), Extent::Rest));
        }
        Some(storage)
    }

    /// Where the pointers lie that a further star follows.
    fn searched(&self, pointer: NodeId, term: &Term) -> Extent {
        if term.size == Amount::One { self.extent_of_one(pointer) } else { Extent::Rest }
    }

    /// Where the struct or its member is not known, all of it stands in.
    fn member(&self, pointer: NodeId, name: &str) -> Storage {
        let whole = Place::new(Base::Pointer(pointer), self.extent_of_one(pointer));
        let found = self.pointee(pointer).and_then(|record| {
            let member = record.members()?.iter().find(|member| member.name.is_some_and(|own| own.text() == name))?;
            let extent = Extent::AtMost(record.sibling(member.ty).sure_size()?);
            let place =
                Place::new(whole.base, extent).then(PathStep::Member { record: record.id, offset: member.offset });
            Some(Storage { place, ty: member.ty, sizes: Vec::new() })
        });
        found.unwrap_or_else(|| Storage::untyped(whole))
    }

    fn pointed_to(&self, pointer: NodeId, term: &Term) -> Storage {
        let at = |extent| Storage::untyped(Place::new(Base::Pointer(pointer), extent));
        let factors = match &term.size {
            Amount::Natural => {
                return at(self.wide_pointee(pointer).map_or(Extent::Rest, |ty| Extent::AtMost(ty.size())));
            }
            Amount::One => return at(self.extent_of_one(pointer)),
            Amount::Product(factors) => factors,
        };
        let times = |bits: Bits, &factor| bits.checked_mul(self.site.constant(factor)?);
        let bits = factors.iter().try_fold(BYTE, times);
        let extent = match bits.filter(|&bits| !factors.is_empty() && (1..1 << 48).contains(&bits)) {
            Some(bits) if term.is_sure => Extent::Exactly(bits),
            Some(bits) => Extent::AtMost(bits),
            None => Extent::Rest,
        };
        let sizes = factors.iter().filter_map(|&factor| self.code.function.parameters.get(factor).copied()).collect();
        Storage { sizes, ..at(extent) }
    }

    /// A type whose header is missing is laid out as one cell of a pointer's size.
    fn extent_of_one(&self, pointer: NodeId) -> Extent {
        match self.pointee(pointer).filter(|pointee| pointee.id != TypeId::VOID) {
            Some(pointee) if pointee.size() > 0 => Extent::AtMost(pointee.size()),
            Some(pointee) if pointee.record().is_some() => Extent::AtMost(POINTER),
            _ => Extent::Rest,
        }
    }

    fn pointee(&self, pointer: NodeId) -> Option<Ty<'a>> {
        self.site.types.get(self.code.function.nodes[pointer].ty).pointee()
    }

    /// A pointer to anything else may stand for a string or for any bytes.
    fn wide_pointee(&self, pointer: NodeId) -> Option<Ty<'a>> {
        self.pointee(pointer).filter(|pointee| pointee.sure_size().is_some_and(|size| size > BYTE))
    }

    fn state(&self, name: &str, extent: Extent) -> Option<Place> {
        self.site.program.global_named(name).map(|global| Place::new(Base::Global(global), extent))
    }

    /// The values of a term before its members and stars.
    fn roots(&mut self, term: &Term) -> Vec<NodeId> {
        let node = match &term.root {
            &Root::Arguments { first, is_open } => {
                let later = self.code.function.parameters.iter().skip(first).copied();
                let counts = |&node: &NodeId| match term.filter {
                    ArgumentFilter::All => true,
                    ArgumentFilter::Integers => self.wide_pointee(node).is_some_and(Ty::is_integer),
                    ArgumentFilter::Pointers => self.pointee(node).and_then(Ty::pointee).is_some(),
                };
                return later.take(if is_open { usize::MAX } else { 1 }).filter(counts).collect();
            }
            Root::State(name) => self.state(name, Extent::Rest).map(|place| self.read(Storage::untyped(place))),
            Root::StateAddress(name) => self.site.program.global_named(name).map(|global| {
                let mut place = Place::new(Base::Global(global), Extent::Rest);
                // No write through a pointer to state of unknown size may be taken to cover it.
                let is_hidden = self.site.program.global_symbol(global).is_none();
                place.steps.extend(is_hidden.then_some(PathStep::Index { stride: BYTE, count: None }));
                self.code.address(place, TypeId::VOID_POINTER, &[])
            }),
            Root::New => {
                let place = Place::new(Base::Allocation, Extent::Rest);
                Some(*self.block.get_or_insert_with(|| self.code.address(place, TypeId::VOID_POINTER, &[])))
            }
            Root::Callback => self.callback,
            Root::Return | Root::Number => None,
        };
        node.into_iter().collect()
    }
}

impl Storage {
    fn untyped(place: Place) -> Self {
        Self { place, ty: TypeId::UNKNOWN, sizes: Vec::new() }
    }
}
