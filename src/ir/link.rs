//! Joins units as a linker would, and goes on where a linker would stop.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Function, Symbol, SymbolId, Ty, TypeId, Unit};
use crate::base::{IdVec, define_id};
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
    /// Which of several definitions each name was given, for `check`.
    pub(crate) choices: Vec<String>,
    entities: IdVec<UnitId, IdVec<SymbolId, Entity>>,
    external_globals: FxHashMap<String, GlobalId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

pub(crate) struct Global {
    pub(crate) name: String,
    /// Its largest definition, or else a declaration. `None` for a library's hidden state.
    pub(crate) declaration: Option<(UnitId, SymbolId)>,
}

impl Program {
    /// `hidden` names the variables that library models use; they exist even if no unit declares them.
    pub(crate) fn link(units: Vec<Arc<Unit>>, sources: &Sources, hidden: &[&str]) -> Self {
        let mut program = Self {
            units: units.into(),
            functions: IdVec::default(),
            globals: IdVec::default(),
            choices: Vec::new(),
            entities: IdVec::default(),
            external_globals: FxHashMap::default(),
        };
        let units = program.units.clone();
        let path_of = |unit: UnitId| sources.get(units[unit].file).map_or("", |file| file.name.as_str());
        let mut own = FxHashMap::default();
        let mut exported: BTreeMap<&str, Vec<FunctionId>> = BTreeMap::new();
        for (id, unit) in units.enumerated() {
            program.functions.push(LinkedFunction { unit: id, symbol: None, body: unit.initialiser.clone() });
            for (symbol, body) in &unit.functions {
                let function =
                    program.functions.push(LinkedFunction { unit: id, symbol: Some(*symbol), body: body.clone() });
                own.insert((id, body.name.as_str()), function);
            }
            for symbol in unit.symbols.iter().filter(|symbol| !symbol.is_internal) {
                let defined = own.get(&(id, symbol.alias_of.as_deref().unwrap_or(&symbol.name)));
                exported.entry(&symbol.name).or_default().extend(defined);
            }
        }
        let mut taken: BTreeMap<&str, BTreeSet<FunctionId>> = BTreeMap::new();
        for (id, unit) in units.enumerated() {
            let mut entities: IdVec<SymbolId, Entity> = IdVec::default();
            for (symbol_id, symbol) in unit.symbols.enumerated() {
                let name = symbol.alias_of.as_deref().unwrap_or(&symbol.name);
                let ty = unit.types.get(symbol.ty);
                let may_be_function = symbol.owner.is_none() && (ty.is_function() || symbol.ty == TypeId::UNKNOWN);
                let candidates = exported.get(symbol.name.as_str()).filter(|_| !symbol.is_internal);
                let nearest = candidates.and_then(|all| program.likeliest(all, id, &path_of));
                if candidates.is_some_and(|all| all.len() > 1) && !symbol.is_defined {
                    taken.entry(&symbol.name).or_default().extend(nearest);
                }
                entities.push(match nearest.or(own.get(&(id, name)).copied()).filter(|_| may_be_function) {
                    Some(function) => Entity::Function(function),
                    None => Entity::Global(program.global_for(id, symbol_id)),
                });
            }
            program.entities.push(entities);
            program.resolve_variable_aliases(id);
        }
        for name in hidden {
            program.external_global(name);
        }
        for (name, definitions) in exported.iter().filter(|(name, _)| **name != "main") {
            let strong: Vec<_> = definitions.iter().filter(|&&function| !program.is_weak(function)).collect();
            if strong.len() > 1 {
                let places: Vec<_> =
                    strong.iter().map(|&&function| path_of(program.functions[function].unit)).collect();
                let places = places.join(", ");
                let mut winners = taken.get(name).cloned().unwrap_or_default().into_iter();
                let choice = match (winners.next(), winners.next()) {
                    (None, _) => "no other file uses it".to_owned(),
                    (Some(only), None) => format!("other files get that of {}", path_of(program.functions[only].unit)),
                    _ => "each file gets the nearest".to_owned(),
                };
                program.choices.push(format!("{name}() is defined in {places}: {choice}"));
            }
        }
        program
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

    pub(crate) fn mains(&self) -> impl Iterator<Item = FunctionId> {
        let is_main = |symbol: &Symbol| symbol.name == "main" && !symbol.is_internal;
        self.functions.ids().filter(move |&function| self.function_symbol(function).is_some_and(is_main))
    }

    fn is_weak(&self, function: FunctionId) -> bool {
        self.function_symbol(function).is_some_and(|symbol| symbol.is_weak)
    }

    /// A strong definition before a weak one; then the user's own; then one that is not for another system or
    /// program, and the nearest in the tree.
    fn likeliest<'a>(
        &self,
        definitions: &[FunctionId],
        user: UnitId,
        path_of: &impl Fn(UnitId) -> &'a str,
    ) -> Option<FunctionId> {
        if let [only] = definitions {
            return Some(*only);
        }
        let rank = |&function: &FunctionId| {
            let unit = self.functions[function].unit;
            let has_main = self.units[unit].functions.iter().any(|(_, body)| body.name == "main");
            let (theirs, ours) = (Path::new(path_of(unit)), Path::new(path_of(user)));
            let shared = theirs.iter().zip(ours).take_while(|(left, right)| left == right).count();
            (
                self.is_weak(function),
                unit != user,
                self.units[unit].findings.is_foreign(),
                has_main,
                std::cmp::Reverse(shared),
                theirs.iter().count(),
            )
        };
        definitions.iter().copied().min_by_key(rank)
    }

    /// External variables of one name are one, also across programs: that can only add dependences.
    fn global_for(&mut self, unit: UnitId, id: SymbolId) -> GlobalId {
        let owner = self.units[unit].clone();
        let symbol = &owner.symbols[id];
        if symbol.is_internal {
            return self.globals.push(Global { name: symbol.name.clone(), declaration: Some((unit, id)) });
        }
        let global = self.external_global(&symbol.name);
        let merit = |symbol: &Symbol, ty: Ty| (symbol.is_defined, symbol.declarator.is_some(), ty.size());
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

    fn resolve_variable_aliases(&mut self, unit: UnitId) {
        let symbols = &self.units[unit].symbols;
        for (alias, symbol) in symbols.enumerated() {
            let Some(name) = &symbol.alias_of else { continue };
            if let Some((target, _)) =
                symbols.enumerated().find(|(_, other)| other.name == *name && other.owner.is_none())
            {
                self.entities[unit][alias] = self.entities[unit][target];
            }
        }
    }
}
