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

use self::enumeration::EnumCache;
use self::jump::Targets;
use self::names::Naming;
use self::scope::Scopes;
use self::tokens::Tokens;
use super::*;
use crate::base::{Cancelled, IdVec, Monitor, uncancelled};
use crate::project::{Compilation, Project};
use crate::source::{FileId, Span};
use crate::syntax::{self, Blindness, Declaration, Findings, HeaderCache, Reader, Seams, Spelling, Unmentioned};

/// Parses and lowers a unit. It needs a large stack, as do the threads of the current rayon pool.
pub(crate) fn translate(
    project: &Project,
    compilation: &Compilation,
    caches: &Caches,
    unmentioned: Unmentioned,
    monitor: &dyn Monitor,
) -> Result<Unit, Cancelled> {
    let begin = |findings: &Findings, count| Lowering::new(findings, count, &caches.enums);
    let (lowering, findings) = syntax::parse(project, compilation, &caches.headers, unmentioned, monitor, begin)?;
    Ok(lowering.finish(compilation.file, findings))
}

/// With all its header functions, and with nobody to cancel it.
pub(crate) fn translate_whole(project: &Project, compilation: &Compilation, caches: &Caches) -> Unit {
    uncancelled(|monitor| translate(project, compilation, caches, Unmentioned::Kept, monitor))
}

/// Translates `files[0]`, which may include the others and the built-in headers. Each is a name and a text.
#[cfg(test)]
pub(crate) fn translate_strings(files: &[(&str, &str)]) -> Unit {
    let project = Project::of_strings(files);
    translate_whole(&project, &project.compilations[0], &Caches::default())
}

/// A unit of which nothing could be parsed, with stand-ins for what `findings` has as skipped.
pub(crate) fn unparsed(file: FileId, findings: Findings) -> Unit {
    Lowering::new(&findings, 0, &EnumCache::default()).finish(file, findings)
}

/// What units share of the work on their headers.
#[derive(Default)]
pub(crate) struct Caches {
    headers: HeaderCache,
    enums: EnumCache,
}

struct Lowering<'a> {
    types: Types,
    symbols: IdVec<SymbolId, Symbol>,
    /// Those with linkage, in whichever scope they were declared.
    symbols_by_name: FxHashMap<Spelling, SymbolId>,
    scopes: Scopes,
    functions: Vec<(SymbolId, Arc<Function>)>,
    puns: Vec<(TypeId, TypeId)>,
    member_indices: FxHashMap<TypeId, FxHashMap<Spelling, usize>>,
    /// Of the structs that hold arrays of variable length.
    record_lengths: FxHashMap<TypeId, Vec<NodeId>>,
    disguised: Vec<(TypeId, TypeId)>,
    naming: Naming,
    blind_spots: Vec<(Blindness, Span)>,
    seams: Arc<Seams>,
    enums: &'a EnumCache,
    /// Each `ifunc`, with the name of its resolver.
    resolved: Vec<(SymbolId, Spelling)>,
    uses_devices: bool,
    /// Where code goes now.
    body: Box<OpenFunction>,
    /// One that nothing was lowered into, for the next constant.
    unused_body: Option<Box<OpenFunction>>,
    /// The room that the latest function was built in.
    spare_code: FunctionBuilder,
    /// The body of the unit's initialisers, while code goes elsewhere.
    initialisers: Option<Box<OpenFunction>>,
    tokens: Tokens,
    /// False inside `sizeof` and the like, whose code is thrown away.
    is_evaluated: bool,
    /// The type of the latest `sizeof`, which hints at what a call allocates.
    last_measured: Option<TypeId>,
}

/// A function under construction.
struct OpenFunction {
    code: FunctionBuilder,
    targets: Targets,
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

impl OpenFunction {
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

impl Reader for Lowering<'_> {
    fn read(&mut self, declaration: &Arc<Declaration>) {
        self.tokens.move_to(Some(declaration.clone()));
        self.naming.last_body = 0..0;
        match &declaration.tree {
            ExternalDeclaration::Declaration(tree) => self.declaration(tree),
            ExternalDeclaration::FunctionDefinition(tree) => self.function_definition(tree),
            ExternalDeclaration::StaticAssert(_) => {}
        }
    }
}

impl<'a> Lowering<'a> {
    /// For a unit of `count` declarations.
    fn new(findings: &Findings, count: usize, enums: &'a EnumCache) -> Self {
        let mut scopes = Scopes::default();
        scopes.make_room_for(2 * count);
        Self {
            types: Types::new(findings.flags().machine()),
            symbols: Vec::with_capacity(count).into(),
            symbols_by_name: FxHashMap::with_capacity_and_hasher(count, Default::default()),
            scopes,
            functions: Vec::new(),
            puns: Vec::new(),
            member_indices: FxHashMap::default(),
            record_lengths: FxHashMap::default(),
            disguised: Vec::new(),
            naming: Naming::default(),
            blind_spots: Vec::new(),
            seams: findings.seams.clone(),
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
        }
    }

    fn finish(mut self, file: FileId, findings: Findings) -> Unit {
        self.tokens.move_to(None);
        // Headers hide it behind a call. With its size known, `errno = 0` surely covers it.
        self.linked_symbol(Spelling::new("errno"), TypeId::INT);
        self.skipped_declarations(&findings.skipped);
        self.finish_linkage(&findings.pragmas);
        self.find_handlers_by_name(findings.flags());
        let blind_spots = self.blind_spots(&findings.blind_spots);
        let Self { types, mut symbols, functions, mut puns, disguised, body, naming, uses_devices, .. } = self;
        puns.sort_unstable();
        puns.dedup();
        let unit = Unit {
            file,
            findings: findings.into(),
            types: types.finish(),
            symbols: symbols.take_exactly(),
            functions,
            initialiser: body.code.finish().into(),
            puns,
            disguised,
            uses_devices,
            externals: Vec::new(),
            names: naming.finish(),
            blind_spots,
        };
        Unit { externals: super::externals::used_by(&unit), ..unit }
    }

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
