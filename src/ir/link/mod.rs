//! Joins units as a linker would, and goes on where a linker would stop.

mod dispatch;
mod resolve;

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::dispatch::Dispatchers;
use self::resolve::{Resolver, UnitSymbol};
use super::{Base, Executable, Function, Op, Symbol, SymbolId, Ty, Unit};
use crate::base::{Id, IdVec, define_id};
use crate::source::Sources;

define_id!(UnitId);
define_id!(FunctionId);
define_id!(
    /// A variable of static storage, or a function without a body.
    GlobalId
);

pub(crate) struct Program {
    pub(crate) units: IdVec<UnitId, Arc<Unit>>,
    pub(crate) functions: IdVec<FunctionId, LinkedFunction>,
    pub(crate) globals: IdVec<GlobalId, Global>,
    mains: Vec<FunctionId>,
    entities: IdVec<UnitId, IdVec<SymbolId, Entity>>,
    external_globals: FxHashMap<String, GlobalId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Entity {
    Function(FunctionId),
    Global(GlobalId),
}

pub(crate) struct LinkedFunction {
    pub(crate) unit: UnitId,
    /// `None` for a unit's initialisers.
    pub(crate) symbol: Option<SymbolId>,
    pub(crate) body: Arc<Function>,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Global {
    pub(crate) name: String,
    /// Its largest definition, or else a declaration. `None` for a library's hidden state.
    pub(crate) declaration: Option<(UnitId, SymbolId)>,
}

/// What a name means where it could mean any of several functions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rivals {
    /// A made-up function that calls any of them, as the analysis needs.
    AnyOf,
    /// The likeliest, as going to a definition needs.
    Likeliest,
}

impl Program {
    /// A unit that is in some of `executables` gets the definitions of those. Any other gets the nearest.
    /// `hidden` names the variables that library models use; they exist even if no unit declares them.
    pub(crate) fn link(
        units: IdVec<UnitId, Arc<Unit>>,
        executables: &[Executable],
        rivals: Rivals,
        sources: &Sources,
        hidden: &[&str],
    ) -> Self {
        let mut program = Self {
            units: units.clone(),
            functions: IdVec::default(),
            globals: IdVec::default(),
            mains: Vec::new(),
            entities: IdVec::default(),
            external_globals: FxHashMap::default(),
        };
        let resolver = Resolver::new(&units, executables, sources);
        let mut bodies = FxHashMap::default();
        for (id, unit) in units.enumerated() {
            let body = program.initialiser(id, &resolver);
            program.functions.push(LinkedFunction { unit: id, symbol: None, body });
            for (symbol, body) in &unit.functions {
                let function = LinkedFunction { unit: id, symbol: Some(*symbol), body: body.clone() };
                bodies.insert((id, *symbol), program.functions.push(function));
            }
        }
        let mut statics = FxHashMap::default();
        let mut dispatchers = Dispatchers::default();
        let targets_in =
            |unit: UnitId| Vec::from_iter(units[unit].symbols.ids().map(|symbol| resolver.targets(unit, symbol)));
        let targets: Vec<_> = (0..units.len()).into_par_iter().map(UnitId::new).map(targets_in).collect();
        for targets in targets {
            let mut entities: IdVec<SymbolId, Entity> = IdVec::default();
            for targets in targets {
                let mut entity_of = |&UnitSymbol { unit, symbol }: &UnitSymbol| match bodies.get(&(unit, symbol)) {
                    Some(&function) => Entity::Function(function),
                    None if units[unit].symbols[symbol].is_internal => Entity::Global(
                        *statics.entry((unit, symbol)).or_insert_with(|| program.own_global(unit, symbol)),
                    ),
                    None => Entity::Global(program.shared_global(unit, symbol)),
                };
                let mut all: Vec<Entity> = targets.iter().map(&mut entity_of).collect();
                all.dedup();
                let is_function = |entity: &Entity| matches!(entity, Entity::Function(_));
                entities.push(match all.iter().copied().find(is_function) {
                    Some(_) if all.len() > 1 && rivals == Rivals::AnyOf => dispatchers.any_of(all, &mut program),
                    first => first.unwrap_or(all[0]),
                });
            }
            program.entities.push(entities);
        }
        dispatchers.finish(&mut program);
        for name in hidden {
            program.external_global(name);
        }
        let main_of = |executable: &Executable| match program.entity(executable.main, units[executable.main].main()?) {
            Entity::Function(main) => Some(main),
            Entity::Global(_) => None,
        };
        program.mains = executables.iter().filter_map(main_of).collect();
        program
    }

    /// The same links between another version of the units. `None` unless those declare and need the same.
    pub(crate) fn carried_to(&self, units: &[Arc<Unit>]) -> Option<Self> {
        let is_same = |(old, new): (&Arc<Unit>, &Arc<Unit>)| {
            Arc::ptr_eq(old, new)
                || old.has_same_declarations(new)
                    && (&old.externals, old.findings.flags()) == (&new.externals, new.findings.flags())
        };
        if self.units.len() != units.len() || !self.units.iter().zip(units).all(is_same) {
            return None;
        }
        fn bodies(unit: &Arc<Unit>) -> impl Iterator<Item = &Arc<Function>> {
            std::iter::once(&unit.initialiser).chain(unit.functions.iter().map(|(_, body)| body))
        }
        // An initialiser that linking has changed is not the unit's own.
        let pairs = self.units.iter().flat_map(bodies).zip(units.iter().flat_map(bodies));
        let functions = self.functions.iter().zip(pairs).map(|(linked, (old, new))| {
            let body =
                if Arc::ptr_eq(old, new) { Some(&linked.body) } else { Arc::ptr_eq(old, &linked.body).then_some(new) };
            Some(LinkedFunction { body: body?.clone(), ..*linked })
        });
        Some(Self {
            units: units.to_vec().into(),
            functions: functions.collect::<Option<_>>()?,
            globals: self.globals.clone(),
            mains: self.mains.clone(),
            entities: self.entities.clone(),
            external_globals: self.external_globals.clone(),
        })
    }

    pub(super) fn is_linked_alike(&self, other: &Self) -> bool {
        (&self.mains, &self.entities, &self.globals) == (&other.mains, &other.entities, &other.globals)
    }

    pub(crate) fn entity(&self, unit: UnitId, symbol: SymbolId) -> Entity {
        self.entities[unit][symbol]
    }

    pub(crate) fn global_named(&self, name: &str) -> Option<GlobalId> {
        self.external_globals.get(name).copied()
    }

    pub(crate) fn global_symbol(&self, global: GlobalId) -> Option<(&Symbol, Ty<'_>)> {
        let (unit, symbol) = self.globals[global].declaration?;
        let symbol = &self.units[unit].symbols[symbol];
        Some((symbol, self.units[unit].types.get(symbol.ty)))
    }

    pub(crate) fn function_symbol(&self, function: FunctionId) -> Option<&Symbol> {
        let function = &self.functions[function];
        Some(&self.units[function.unit].symbols[function.symbol?])
    }

    /// One for each executable, in their order.
    pub(crate) fn mains(&self) -> impl Iterator<Item = FunctionId> {
        self.mains.iter().copied()
    }

    /// A weak variable that is overridden gives its first value to storage that nothing reads.
    fn initialiser(&mut self, unit: UnitId, resolver: &Resolver) -> Arc<Function> {
        let original = self.units[unit].initialiser.clone();
        let mut body = original.clone();
        let mut unread = FxHashMap::default();
        for node in original.nodes.iter() {
            if let Op::Write(place) = node.op
                && let Base::Symbol(symbol) = original.places[place].base
                && resolver.is_overridden(unit, symbol)
            {
                let global = *unread.entry(symbol).or_insert_with(|| self.own_global(unit, symbol));
                Arc::make_mut(&mut body).places[place].base = Base::Global(global);
            }
        }
        body
    }

    fn own_global(&mut self, unit: UnitId, symbol: SymbolId) -> GlobalId {
        let name = self.units[unit].symbols[symbol].name.clone();
        self.globals.push(Global { name, declaration: Some((unit, symbol)) })
    }

    /// External variables of one name are one, also across executables: that can only add dependences.
    fn shared_global(&mut self, unit: UnitId, id: SymbolId) -> GlobalId {
        let owner = self.units[unit].clone();
        let symbol = &owner.symbols[id];
        let global = self.external_global(symbol.link_name());
        let merit = |symbol: &Symbol, ty: Ty| {
            (symbol.is_defined, symbol.is_defined && !symbol.is_weak, symbol.declarator.is_some(), ty.size())
        };
        let known = self.global_symbol(global).map(|(symbol, ty)| merit(symbol, ty));
        if known < Some(merit(symbol, owner.types.get(symbol.ty))) {
            self.globals[global].declaration = Some((unit, id));
        }
        global
    }

    fn external_global(&mut self, name: &str) -> GlobalId {
        if let Some(&global) = self.external_globals.get(name) {
            return global;
        }
        let global = self.globals.push(Global { name: name.to_owned(), declaration: None });
        self.external_globals.insert(name.to_owned(), global);
        global
    }
}
