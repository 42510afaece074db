//! What the program's text says about pointers before any is followed.

mod allocators;
mod byte_copiers;
mod facts;
mod puns;
mod webs;

use rayon::prelude::*;

pub(super) use self::allocators::{Allocator, takes_size_for_void};
pub(super) use self::byte_copiers::find_byte_copiers;
pub(super) use self::facts::Facts;
pub(super) use self::webs::{WebId, Webs};
use super::Models;
use crate::base::IdVec;
use crate::ir::*;

pub(crate) struct Prepass<'p> {
    pub(super) facts: IdVec<FunctionId, Facts>,
    pub(super) allocators: IdVec<FunctionId, Allocator>,
    pub(super) puns: Vec<[Ty<'p>; 2]>,
}

impl<'p> Prepass<'p> {
    pub(crate) fn of(program: &'p Program, models: &Models) -> Self {
        let is_setjmp = |name: &str| models.find(name).is_some_and(|model| model.returns_twice());
        let returns_twice: IdVec<GlobalId, bool> =
            program.globals.iter().map(|global| is_setjmp(&global.name)).collect();
        let facts = program.functions.as_slice().par_iter().map(|function| {
            Facts::of(&function.body, &program.units[function.unit].types, |call| match call.callee {
                Callee::Symbol(symbol) if let Entity::Global(global) = program.entity(function.unit, symbol) => {
                    returns_twice[global]
                }
                _ => false,
            })
        });
        let facts = facts.collect::<Vec<_>>().into();
        let (allocators, puns) =
            rayon::join(|| allocators::find_allocators(program, models, &facts), || puns::puns(program, models));
        Self { facts, allocators, puns }
    }
}

/// The local that a place names, if that is a scalar which no pointer reaches.
pub(super) fn private_local(function: &Function, types: &Types, place: PlaceId) -> Option<LocalId> {
    let Base::Local(id) = function.places[place].base else { return None };
    let local = &function.locals[id];
    let is_aggregate = matches!(types.get(local.ty).kind(), Type::Array { .. } | Type::Record(_));
    (!local.is_addressed && !is_aggregate).then_some(id)
}
