//! A *landmark* is a scalar that is the same memory wherever it is named, once pointers are followed by type: a part of
//! a global variable, or a member of any struct of one type. Each is placed once for the whole program, and its accesses
//! share what is found.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHasher};

use super::Skeleton;
use crate::base::{Id, IdVec, Rows, define_id};
use crate::ir::*;

define_id!(LandmarkId);
define_id!(SightingId);

/// A landmark as one function names it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Sighting {
    variable: Option<SymbolId>,
    /// The hash of its path, its extent and its type, which is the same in every unit.
    shape: u64,
    handling: Handling,
}

/// What is done with a struct's pointer that lies there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::memory) enum Handling {
    Nothing,
    Followed,
    Stored,
}

/// With the first access to it.
#[derive(Clone, Copy)]
pub(in crate::memory) struct Landmark {
    pub(in crate::memory) function: FunctionId,
    pub(in crate::memory) node: NodeId,
    key: Key,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Key {
    variable: Option<Entity>,
    shape: u64,
    handling: Handling,
}

/// Those of all functions, whether or not they run. Their order does not depend on where they are named.
pub(in crate::memory) struct Landmarks {
    pub(in crate::memory) all: IdVec<LandmarkId, Landmark>,
    /// For each sighting.
    sighted: Rows<FunctionId, LandmarkId>,
}

impl Sighting {
    /// `is_used`: a pointer that is read there matters. `is_of_type` tells the pointers to any struct of their type.
    pub(super) fn at(
        body: &Function,
        types: &Types,
        node: NodeId,
        is_used: bool,
        is_of_type: impl Fn(NodeId) -> bool,
    ) -> Option<Self> {
        let (op, ty) = (body.nodes[node].op, types.get(body.nodes[node].ty));
        let (Op::Read(place) | Op::Write(place)) = op else { return None };
        let Place { base, ref steps, extent, unlisted: None } = body.places[place] else { return None };
        let is_named_element = |step: &PathStep| matches!(step, PathStep::Element { index: Some(_), .. });
        let variable = match (base, steps.iter().find(|step| !matches!(step, PathStep::Index { .. }))) {
            // Which elements get cells of their own depends on all that name one.
            (Base::Symbol(symbol), _) if !steps.iter().any(is_named_element) => Some(symbol),
            (Base::Pointer(pointer), Some(&PathStep::Member { record, .. }))
                if is_of_type(pointer) && *types.get(body.nodes[pointer].ty).kind() == Type::Pointer(record) =>
            {
                None
            }
            _ => return None,
        };
        if !matches!(ty.kind(), Type::Integer { .. } | Type::Float { .. } | Type::Pointer(_)) {
            return None;
        }
        let mut hasher = FxHasher::default();
        for &step in steps {
            match step {
                PathStep::Member { record, offset } => (types.get(record).layout_key(), offset).hash(&mut hasher),
                PathStep::Element { array, element, .. } => {
                    PathStep::Element { array, element, index: None }.hash(&mut hasher)
                }
                PathStep::Index { .. } => step.hash(&mut hasher),
                PathStep::Reinterpret => return None,
            }
        }
        extent.hash(&mut hasher);
        hash_type(ty, &mut hasher);
        let handling = match (op, ty.pointed_record()) {
            (Op::Write(_), Some(_)) => Handling::Stored,
            (_, Some(_)) if is_used => Handling::Followed,
            _ => Handling::Nothing,
        };
        Some(Self { variable, shape: hasher.finish(), handling })
    }
}

/// All of it counts, since the members of a union are told apart by their types.
fn hash_type(ty: Ty, hasher: &mut FxHasher) {
    std::mem::discriminant(ty.kind()).hash(hasher);
    match ty.kind() {
        &Type::Pointer(inner) | &Type::Array { element: inner, .. } => hash_type(ty.sibling(inner), hasher),
        Type::Function { result, parameters } => {
            parameters.iter().chain([result]).for_each(|&part| hash_type(ty.sibling(part), hasher))
        }
        Type::Record(_) => (ty.record().map(|record| &record.tag), ty.layout_key()).hash(hasher),
        scalar => scalar.hash(hasher),
    }
}

impl Landmarks {
    pub(super) fn of(program: &Program, skeletons: &IdVec<FunctionId, Option<Arc<Skeleton>>>) -> Self {
        let (mut numbers, mut all) = (FxHashMap::default(), IdVec::<LandmarkId, Landmark>::default());
        let mut unsorted: Rows<FunctionId, LandmarkId> = Rows::default();
        for (function, skeleton) in skeletons.enumerated() {
            let number = |&(Sighting { variable, shape, handling }, node): &(Sighting, NodeId)| {
                let variable = variable.map(|symbol| program.entity(program.functions[function].unit, symbol));
                let key = Key { variable, shape, handling };
                *numbers.entry(key).or_insert_with(|| all.push(Landmark { function, node, key }))
            };
            unsorted.push(skeleton.iter().flat_map(|skeleton| skeleton.sightings.iter()).map(number));
        }
        let mut order = Vec::from_iter(all.ids());
        order.sort_unstable_by_key(|&id| all[id].key);
        let (order, mut ranks) = (IdVec::<LandmarkId, _>::from(order), IdVec::filled(LandmarkId::default(), all.len()));
        order.enumerated().for_each(|(rank, &id)| ranks[id] = rank);
        let mut sighted = Rows::default();
        unsorted.enumerated().for_each(|(_, own)| _ = sighted.push(own.iter().map(|&id| ranks[id])));
        Self { all: order.iter().map(|&id| all[id]).collect(), sighted }
    }

    pub(in crate::memory) fn sighted(&self, function: FunctionId, sighting: SightingId) -> LandmarkId {
        self.sighted[function][sighting.index()]
    }

    /// The one that an access names in `program`, another version, from whose numbers `back` leads to these.
    pub(in crate::memory) fn named_at(
        &self,
        program: &Program,
        back: &Renumbering,
        function: FunctionId,
        node: NodeId,
    ) -> Option<LandmarkId> {
        let LinkedFunction { unit, ref body, .. } = program.functions[function];
        let Sighting { variable, shape, .. } = Sighting::at(body, &program.units[unit].types, node, false, |_| true)?;
        let variable = match variable.map(|symbol| program.entity(unit, symbol)) {
            Some(Entity::Global(global)) => Some(Entity::Global(back.globals[global]?)),
            Some(Entity::Function(_)) => return None,
            None => None,
        };
        let wanted = (variable, shape);
        self.all
            .as_slice()
            .binary_search_by_key(&wanted, |it| (it.key.variable, it.key.shape))
            .ok()
            .map(LandmarkId::new)
    }

    /// The programs are linked alike. Each landmark takes its types from one unit, so that must be the same too.
    pub(super) fn are_same(&self, other: &Self, program: &Program) -> bool {
        let mark = |landmark: &Landmark| (landmark.key, program.functions[landmark.function].unit);
        self.all.iter().map(mark).eq(other.all.iter().map(mark))
    }
}

impl Landmark {
    pub(in crate::memory) fn handling(&self) -> Handling {
        self.key.handling
    }

    /// The place and the type of its first access, and the unit whose terms those are in.
    pub(in crate::memory) fn access<'p>(&self, program: &'p Program) -> (&'p Place, Ty<'p>, UnitId) {
        let LinkedFunction { unit, ref body, .. } = program.functions[self.function];
        let (Op::Read(place) | Op::Write(place)) = body.nodes[self.node].op else { unreachable!("it is an access") };
        (&body.places[place], program.units[unit].types.get(body.nodes[self.node].ty), unit)
    }
}
