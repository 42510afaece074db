//! Makes up a function for a name that may mean any of several, so that later steps see one callee.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Entity, LinkedFunction, Program, UnitId};
use crate::base::{Id, IdVec};
use crate::ir::{Base, Carry, Extent, FunctionBuilder, Place, Symbol, SymbolId, TypeId, Types, Unit};

/// They share a unit, which comes after all the others.
#[derive(Default)]
pub(super) struct Dispatchers {
    by_rivals: FxHashMap<Vec<Entity>, Entity>,
    symbols: IdVec<SymbolId, Symbol>,
    entities: IdVec<SymbolId, Entity>,
}

impl Dispatchers {
    /// At least one of `rivals` has a body.
    pub(super) fn any_of(&mut self, rivals: Vec<Entity>, program: &mut Program) -> Entity {
        if let Some(&known) = self.by_rivals.get(&rivals) {
            return known;
        }
        let functions = rivals.iter().filter_map(|&rival| match rival {
            Entity::Function(function) => Some(function),
            Entity::Global(_) => None,
        });
        let first = functions.clone().find_map(|function| program.function_symbol(function));
        let (name, declarator) = first.map(|first| (first.name.clone(), first.declarator.clone())).unwrap_or_default();
        let symbol = Symbol { name, declarator, ty: TypeId::UNKNOWN, is_internal: true, ..Symbol::default() };
        let bodies = functions.map(|function| &program.functions[function].body);
        let count = bodies.clone().map(|body| body.parameters.len()).max().unwrap_or(0);
        let is_variadic = bodies.clone().any(|body| body.is_variadic);

        let mut code = FunctionBuilder::new(&format!("one of several {}", symbol.name));
        let parameters: Vec<_> = (0..count).map(|_| code.parameter(TypeId::UNKNOWN)).collect();
        code.function.is_variadic = is_variadic;
        let mut address_of = |&rival: &Entity| {
            self.entities.push(rival);
            let base = Base::Symbol(self.symbols.push(symbol.clone()));
            code.address(Place::new(base, Extent::Rest), TypeId::VOID_POINTER, &[])
        };
        let addresses: Vec<_> = rivals.iter().map(&mut address_of).collect();
        let callee = code.compute(Carry::Same, TypeId::VOID_POINTER, addresses);
        code.forward(callee, &parameters, TypeId::UNKNOWN);

        let (unit, symbol) = (UnitId::new(program.units.len()), Some(self.symbols.push(symbol)));
        let entity =
            Entity::Function(program.functions.push(LinkedFunction { unit, symbol, body: code.finish().into() }));
        self.entities.push(entity);
        self.by_rivals.insert(rivals, entity);
        entity
    }

    pub(super) fn finish(self, program: &mut Program) {
        let Some(file) = program.units.iter().next().filter(|_| !self.by_rivals.is_empty()).map(|unit| unit.file)
        else {
            return;
        };
        program.entities.push(self.entities);
        program.units.push(Arc::new(Unit {
            file,
            findings: Arc::default(),
            types: Types::default(),
            symbols: self.symbols,
            functions: Vec::new(),
            initialiser: Arc::default(),
            puns: Vec::new(),
            disguised: Vec::new(),
            externals: Vec::new(),
            names: Default::default(),
            uses_devices: false,
            blind_spots: Vec::new(),
        }));
    }
}
