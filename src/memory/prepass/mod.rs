//! What the program's text says about pointers before any is followed, and which of its nodes they are followed through.

mod allocators;
mod byte_copiers;
mod facts;
mod landmarks;
mod puns;
mod same_skeleton;
mod skeleton;
mod vias;
mod webs;

use std::sync::{Arc, Weak};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub(super) use self::allocators::{Allocator, takes_size_for_void};
pub(super) use self::facts::Facts;
pub(super) use self::landmarks::{Handling, Landmark, LandmarkId, Landmarks};
pub(super) use self::same_skeleton::{rough_size, rough_size_of};
pub(super) use self::skeleton::{Role, Skeleton, holds_pointers, moves_bytes};
pub(super) use self::vias::{MembersBy, Via, vias};
pub(super) use self::webs::{WebId, Webs};
use super::{Granularity, Instance, Models};
use crate::base::{Id, IdVec};
use crate::ir::*;

/// It holds for every version of the program that has the same code.
pub(crate) struct Prepass {
    pub(super) facts: IdVec<FunctionId, Arc<Facts>>,
    pub(super) allocators: IdVec<FunctionId, Allocator>,
    pub(super) byte_copiers: IdVec<FunctionId, bool>,
    pub(super) landmarks: Landmarks,
    /// `None` for initialisers.
    skeletons: IdVec<FunctionId, Option<Arc<Skeleton>>>,
    puns: Vec<(UnitId, [TypeId; 2])>,
    /// What the facts were found in. While these are held, no other body gets one of their addresses.
    bodies: Vec<Weak<Function>>,
}

impl Prepass {
    /// Takes over from `earlier` the facts of each function that has not been lowered since.
    pub(crate) fn of(program: &Program, models: &Models, earlier: &[Arc<Self>]) -> Self {
        let is_setjmp = |name: &str| models.find(name).is_some_and(|model| model.returns_twice());
        let returns_twice: IdVec<GlobalId, bool> =
            program.globals.iter().map(|global| is_setjmp(&global.name)).collect();
        let known = earlier.iter().flat_map(|prepass| prepass.bodies.iter().zip(prepass.facts.iter()));
        let known: FxHashMap<_, _> = known.map(|(body, facts)| (body.as_ptr().addr(), facts)).collect();
        let facts = program.functions.as_slice().par_iter().map(|LinkedFunction { unit, body, .. }| {
            let sets_jump = body.calls.iter().any(|call| match call.callee {
                Callee::Symbol(symbol) if let Entity::Global(global) = program.entity(*unit, symbol) => {
                    returns_twice[global]
                }
                _ => false,
            });
            match known.get(&Arc::as_ptr(body).addr()).filter(|facts| facts.sets_jump == sets_jump) {
                Some(&facts) => facts.clone(),
                None => Facts::of(body, &program.units[*unit].types, sets_jump).into(),
            }
        });
        let facts: IdVec<FunctionId, Arc<Facts>> = facts.collect::<Vec<_>>().into();
        let byte_copiers = byte_copiers::find(program, &facts);
        let skeleton = |id: FunctionId| {
            let LinkedFunction { unit, symbol, ref body } = program.functions[id];
            symbol.map(|_| facts[id].skeleton(body, &program.units[unit].types, byte_copiers[id]))
        };
        let ids = (0..program.functions.len()).into_par_iter().map(FunctionId::new);
        let skeletons = ids.map(skeleton).collect::<Vec<_>>().into();
        let (landmarks, (allocators, puns)) = rayon::join(
            || Landmarks::of(program, &skeletons),
            || (allocators::find_allocators(program, models, &facts), puns::puns(program, models, &facts)),
        );
        let bodies = program.functions.iter().map(|function| Arc::downgrade(&function.body)).collect();
        Self { facts, allocators, byte_copiers, landmarks, skeletons, puns, bodies }
    }

    /// `None` where all of its nodes count.
    pub(super) fn skeleton(&self, instance: &Instance, granularity: Granularity) -> Option<&Skeleton> {
        self.skeletons[instance.function().filter(|_| granularity == Granularity::ByType)?].as_deref()
    }

    /// Those that count.
    pub(super) fn landmarks(&self, granularity: Granularity) -> &[Landmark] {
        if granularity == Granularity::ByType { self.landmarks.all.as_slice() } else { &[] }
    }

    /// The accesses that are no bones, each with where it goes.
    pub(super) fn landmarks_in(
        &self,
        instance: &Instance,
        granularity: Granularity,
    ) -> impl Iterator<Item = (NodeId, LandmarkId)> {
        let roles = self.skeleton(instance, granularity).into_iter().flat_map(|skeleton| skeleton.roles.enumerated());
        roles.filter_map(|(node, &role)| match role {
            Role::AtLandmark(sighting) => Some((node, self.landmarks.sighted(instance.function()?, sighting))),
            Role::Bone | Role::Idle => None,
        })
    }

    /// The pairs of structs of which one is used as the other.
    pub(super) fn puns<'p>(&self, program: &'p Program) -> Vec<[Ty<'p>; 2]> {
        self.puns.iter().map(|&(unit, pair)| pair.map(|ty| program.units[unit].types.get(ty))).collect()
    }

    #[cfg(test)]
    pub(crate) fn shares_facts_of(&self, function: FunctionId, other: &Self) -> bool {
        other.facts.iter().any(|facts| Arc::ptr_eq(facts, &self.facts[function]))
    }
}

/// The local that a place names, if that is a scalar which no pointer reaches.
pub(super) fn private_local(function: &Function, types: &Types, place: PlaceId) -> Option<LocalId> {
    let Base::Local(id) = function.places[place].base else { return None };
    let local = &function.locals[id];
    let is_aggregate = matches!(types.get(local.ty).kind(), Type::Array { .. } | Type::Record(_));
    (!local.is_addressed && !is_aggregate).then_some(id)
}
