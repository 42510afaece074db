//! Lowers a unit's parse trees, in one pass that resolves names, types expressions and folds constants.

mod assembly;
mod blind_spots;
mod by_value;
mod call;
mod choice;
mod constant;
mod declaration;
mod devices;
mod enumeration;
mod expression;
mod format;
mod handlers;
mod initialiser;
mod jump;
mod linkage;
mod lvalue;
mod names;
mod operator;
mod record;
mod scope;
mod specifier;
mod statement;
#[cfg(test)]
mod tests;
mod tokens;
mod unreadable;
mod variable_length;

use std::sync::Arc;

use lang_c::ast::ExternalDeclaration;
use rustc_hash::FxHashMap;

pub(crate) use self::enumeration::EnumCache;
use self::jump::Targets;
use self::names::Naming;
use self::scope::Scopes;
use self::tokens::Tokens;
use super::*;
use crate::base::{Cancelled, IdVec, Monitor, uncancelled};
use crate::source::Span;
use crate::syntax::{self, Blindness, Seams};

/// With nobody to cancel it.
pub(crate) fn lower_whole(unit: &syntax::ParsedUnit) -> Unit {
    uncancelled(|monitor| lower(unit, &EnumCache::default(), monitor))
}

/// Needs a large stack.
pub(crate) fn lower(unit: &syntax::ParsedUnit, enums: &EnumCache, monitor: &dyn Monitor) -> Result<Unit, Cancelled> {
    let mut lowering = Lowering {
        types: Types::new(unit.findings.flags().machine()),
        symbols: Vec::with_capacity(unit.declarations.len()).into(),
        symbols_by_name: FxHashMap::with_capacity_and_hasher(unit.declarations.len(), Default::default()),
        scopes: Scopes::with_room_for(2 * unit.declarations.len()),
        functions: Vec::new(),
        puns: Vec::new(),
        member_indices: FxHashMap::default(),
        record_lengths: FxHashMap::default(),
        disguised: Vec::new(),
        naming: Naming::default(),
        blind_spots: Vec::new(),
        seams: &unit.findings.seams,
        enums,
        resolved: Vec::new(),
        uses_devices: false,
        body: OpenFunction::new("initialisers"),
        unused_body: None,
        spare_code: FunctionBuilder::default(),
        initialisers: None,
        tokens: Tokens::default(),
        is_evaluated: true,
        last_measured: None,
    };
    for declaration in &unit.declarations {
        monitor.check()?;
        (lowering.tokens, lowering.naming.last_body) = (Tokens::of(declaration), 0..0);
        match &declaration.tree {
            ExternalDeclaration::Declaration(tree) => lowering.declaration(tree),
            ExternalDeclaration::FunctionDefinition(tree) => lowering.function_definition(tree),
            ExternalDeclaration::StaticAssert(_) => {}
        }
    }
    lowering.tokens = Tokens::default();
    // Headers hide it behind a call. With its size known, `errno = 0` surely covers it.
    lowering.linked_symbol("errno", TypeId::INT);
    lowering.skipped_declarations(&unit.findings.skipped);
    lowering.finish_linkage(&unit.findings.pragmas);
    lowering.find_handlers_by_name(unit.findings.flags());
    let blind_spots = lowering.blind_spots(&unit.findings.blind_spots);
    let Lowering { types, mut symbols, functions, mut puns, disguised, body, naming, uses_devices, .. } = lowering;
    puns.sort_unstable();
    puns.dedup();
    let initialiser = Arc::new(body.code.finish());
    let (file, findings, names) = (unit.file, unit.findings.clone(), naming.finish());
    let externals = Vec::new();
    let unit = Unit {
        file,
        findings,
        types,
        symbols: symbols.take_exactly(),
        functions,
        initialiser,
        puns,
        disguised,
        uses_devices,
        externals,
        names,
        blind_spots,
    };
    Ok(Unit { externals: super::externals::used_by(&unit), ..unit })
}

struct Lowering<'a> {
    types: Types,
    symbols: IdVec<SymbolId, Symbol>,
    /// Those with linkage, in whichever scope they were declared.
    symbols_by_name: FxHashMap<&'a str, SymbolId>,
    scopes: Scopes<'a>,
    functions: Vec<(SymbolId, Arc<Function>)>,
    puns: Vec<(TypeId, TypeId)>,
    member_indices: FxHashMap<TypeId, FxHashMap<String, usize>>,
    /// Of the structs that hold arrays of variable length.
    record_lengths: FxHashMap<TypeId, Vec<NodeId>>,
    disguised: Vec<(TypeId, TypeId)>,
    naming: Naming,
    blind_spots: Vec<(Blindness, Span)>,
    seams: &'a Seams,
    enums: &'a EnumCache,
    /// Each `ifunc`, with the name of its resolver.
    resolved: Vec<(SymbolId, &'a str)>,
    uses_devices: bool,
    /// Where code goes now.
    body: Box<OpenFunction<'a>>,
    /// One that nothing was lowered into, for the next constant.
    unused_body: Option<Box<OpenFunction<'a>>>,
    /// The room that the latest function was built in.
    spare_code: FunctionBuilder,
    /// The body of the unit's initialisers, while code goes elsewhere.
    initialisers: Option<Box<OpenFunction<'a>>>,
    tokens: Tokens<'a>,
    /// False inside `sizeof` and the like, whose code is thrown away.
    is_evaluated: bool,
    /// The type of the latest `sizeof`, which hints at what a call allocates.
    last_measured: Option<TypeId>,
}

/// A function under construction.
struct OpenFunction<'a> {
    code: FunctionBuilder,
    targets: Targets<'a>,
    /// The parameter that holds the variable arguments.
    rest: Option<NodeId>,
    /// A static variable's initialiser has named a local of its function.
    needs_local: bool,
    /// How many loops the code is in.
    loops: usize,
}

/// What an expression yields.
#[derive(Clone, Copy, Debug)]
struct Value {
    ty: TypeId,
    /// `None` for a constant, known or not.
    node: Option<NodeId>,
    constant: Option<i128>,
}

impl OpenFunction<'_> {
    fn new(name: &str) -> Box<Self> {
        Self::reusing(FunctionBuilder::default(), name)
    }

    fn reusing(mut code: FunctionBuilder, name: &str) -> Box<Self> {
        code.begin(name);
        Self { code, targets: Targets::default(), rest: None, needs_local: false, loops: 0 }.into()
    }
}

impl Value {
    const VOID: Self = Self::constant(TypeId::VOID, None);

    const fn constant(ty: TypeId, constant: Option<i128>) -> Self {
        Self { ty, node: None, constant }
    }

    const fn computed(ty: TypeId, node: NodeId) -> Self {
        Self { ty, node: Some(node), constant: None }
    }
}

impl<'a> Lowering<'a> {
    fn ty(&self, id: TypeId) -> Ty<'_> {
        self.types.get(id)
    }

    fn pointer_to(&mut self, pointee: TypeId) -> TypeId {
        self.types.add(Type::Pointer(pointee))
    }

    /// Lowers for the sake of a type or a constant, and throws the code away.
    fn unevaluated<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let scratch = self.unused_body.take().unwrap_or_else(|| OpenFunction::new(""));
        let body = std::mem::replace(&mut self.body, scratch);
        let was_evaluated = std::mem::replace(&mut self.is_evaluated, false);
        let result = lower(self);
        self.is_evaluated = was_evaluated;
        let scratch = std::mem::replace(&mut self.body, body);
        if scratch.code.is_untouched() {
            self.unused_body = Some(scratch);
        }
        result
    }

    /// Notes that the nodes from `first` and those from `second` may run in either order. It matters only where
    /// a call is among them, since anything else that could tell is undefined.
    fn unsequenced(&mut self, first: NodeId, second: NodeId) {
        let end = self.body.code.next_node();
        let function = &mut self.body.code.function;
        let has_call = function.calls.as_slice().last().is_some_and(|call| call.node >= first);
        if has_call && first < second && second < end {
            function.unsequenced.push(Unsequenced { first: first..second, second: second..end });
        }
    }
}
