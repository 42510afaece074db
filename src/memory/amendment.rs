//! Carries the aliasing of one version of a program to the next, where an edit [bears on no pointer](super::prepass).
//! The result is what a fresh start would find: that, too, follows pointers through skeletons and landmarks alone.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::prepass::rough_size_of;
use super::{Access, Aliasing, Explosion, Footing, Granularity, Instance, Memory, Method, Prepass, Regions};
use crate::base::{Id, IdVec, Rows};
use crate::ir::{Edits, FunctionId, NodeId, Program};

/// One version of a program.
#[derive(Clone, Copy)]
pub(crate) struct Prepassed<'a> {
    pub(crate) program: &'a Program,
    pub(crate) prepass: &'a Prepass,
}

/// An edit of statements that changes nothing for the functions around it.
pub(crate) struct Amendment<'a> {
    old: Prepassed<'a>,
    new: Prepassed<'a>,
    /// Sorted.
    functions: &'a [FunctionId],
    bears_on_pointers: bool,
}

impl<'a> Amendment<'a> {
    pub(crate) fn between(old: Prepassed<'a>, new: Prepassed<'a>, edits: &'a Edits) -> Option<Self> {
        let (Edits { functions, changes_calls }, earlier) = (edits, (old.program, old.prepass));
        new.prepass.tells_others_the_same(new.program, earlier, functions).then(|| {
            let bears_on_pointers = *changes_calls || !new.prepass.has_same_skeletons(new.program, earlier, functions);
            Self { old, new, functions, bears_on_pointers }
        })
    }

    /// `None` if pointers were followed by offset, where any number may hold one, or if that might now succeed.
    pub(crate) fn explosion_in(&self, old: &Memory) -> Option<Explosion> {
        self.keeps_footing(old.method, &old.footing).then(|| Explosion(old.footing.clone()))
    }

    /// `None` then too, and if it bears on pointers.
    pub(crate) fn applied_to(&self, old: &Aliasing) -> Option<Aliasing> {
        if self.bears_on_pointers || !self.keeps_footing(old.method, &old.footing) {
            return None;
        }
        let mut new = old.carried_to(self.new.program);
        let mut accesses = Rows::default();
        for (id, own) in old.regions.accesses.enumerated() {
            if !new.instances[id].function().is_some_and(|function| self.changes(function)) {
                accesses.push(own.iter().copied());
                continue;
            }
            new.residue.edited.insert(id);
            if !new.instances[id].body.calls_in_the_same_order(&old.instances[id].body) {
                new.residue.endings = None;
            }
            accesses.push(self.accesses_of(&new.instances[id], own, old));
            let sets: BTreeSet<_> = own.iter().chain(&accesses[id]).filter_map(|access| access.set()).collect();
            sets.into_iter()
                .flat_map(|set| old.regions.sets[set].iter())
                .for_each(|region| new.residue.least_costs[region] = 0);
        }
        let Regions { all, sets, at_landmarks, none, accesses: _ } = &*old.regions;
        let (all, sets, at_landmarks, none) = (all.clone(), sets.clone(), at_landmarks.clone(), none.clone());
        Some(Aliasing { regions: Arc::new(Regions { all, sets, accesses, at_landmarks, none }), ..new })
    }

    fn keeps_footing(&self, method: Method, footing: &Footing) -> bool {
        let shakes = |function: &FunctionId| {
            let [own, earlier] = [self.new, self.old].map(|it| rough_size_of(&it.program.functions[*function].body));
            footing.seen_by_offset.contains(function) || own != earlier && footing.weighed.contains(function)
        };
        method.granularity() == Granularity::ByType && !self.functions.iter().any(shakes)
    }

    fn changes(&self, function: FunctionId) -> bool {
        self.functions.binary_search(&function).is_ok()
    }

    /// `before` has one for each node that it had.
    fn accesses_of(&self, instance: &Instance, before: &[Access], old: &Aliasing) -> IdVec<NodeId, Access> {
        let bones = |version: Prepassed<'a>| {
            version.prepass.skeleton(instance, Granularity::ByType).into_iter().flat_map(|it| it.bones())
        };
        let was: FxHashMap<NodeId, NodeId> = bones(self.new).zip(bones(self.old)).collect();
        let (body, types) = (&instance.body, instance.types(self.new.program));
        let access = |node| Access::private(body, types, node).or_else(|| Some(before[was.get(&node)?.index()]));
        let mut accesses = body.nodes.ids().map(|node| access(node).unwrap_or(Access::None)).collect();
        old.regions.fill_in_landmarks(&mut accesses, instance, self.new.prepass, old.method);
        accesses
    }
}
