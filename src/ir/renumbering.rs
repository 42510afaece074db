//! Which functions and globals of two versions of a program are the same ones, going by their names.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{FunctionId, GlobalId, Program};
use crate::base::{Id, IdVec};

/// From one version's numbers to another's. Both link the same files.
pub(crate) struct Renumbering {
    pub(crate) functions: IdVec<FunctionId, Option<FunctionId>>,
    pub(crate) globals: IdVec<GlobalId, Option<GlobalId>>,
}

impl Renumbering {
    pub(crate) fn between<'p>(from: &'p Program, to: &'p Program) -> Self {
        let functions = |program: &'p Program| program.functions.iter().map(|it| (it.unit, it.body.name.as_str()));
        let globals = |program: &'p Program| {
            program.globals.enumerated().map(|(id, global)| {
                let is_internal = program.global_symbol(id).is_some_and(|(symbol, _)| symbol.is_internal);
                (global.declaration.filter(|_| is_internal).map(|(unit, _)| unit), global.name.as_str())
            })
        };
        Self { functions: matched(functions(from), functions(to)), globals: matched(globals(from), globals(to)) }
    }
}

/// Namesakes, such as the static locals of one file, are paired in their order.
fn matched<I: Id, Key: Eq + Hash>(
    from: impl Iterator<Item = Key>,
    to: impl Iterator<Item = Key>,
) -> IdVec<I, Option<I>> {
    let to = Vec::from_iter(to);
    let mut waiting: FxHashMap<Key, SmallVec<[I; 1]>> = FxHashMap::default();
    to.into_iter().enumerate().rev().for_each(|(index, key)| waiting.entry(key).or_default().push(I::new(index)));
    from.map(|key| waiting.get_mut(&key)?.pop()).collect()
}
