//! What each name means at the point being lowered.

use rustc_hash::FxHashMap;

use crate::ir::{Bits, LocalId, SymbolId, TypeId};
use crate::source::Span;

/// A span is the name in its declaration.
#[derive(Clone, Copy, Debug)]
pub(super) enum Binding {
    Local(LocalId, TypeId, Option<Span>),
    Symbol(SymbolId),
    /// A typedef or a tag.
    Type(TypeId, Qualities),
    Enumerator(Option<i128>, Option<Span>),
}

/// What a typedef says beside its type.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Qualities {
    pub(super) is_const: bool,
    pub(super) is_volatile: bool,
    pub(super) alignment: Option<Bits>,
    pub(super) declared_at: Option<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Name<'a> {
    Ordinary(&'a str),
    Tag(&'a str),
}

#[derive(Default)]
pub(super) struct Scopes<'a> {
    /// Each with the depth at which it was bound.
    bindings: FxHashMap<Name<'a>, (Binding, usize)>,
    shadowed: Vec<(Name<'a>, Option<(Binding, usize)>)>,
    /// How much of `shadowed` there was when each open scope began.
    starts: Vec<usize>,
    /// The depth of each struct, union or enum that was defined in a scope which is still open.
    definitions: Vec<usize>,
}

impl<'a> Scopes<'a> {
    pub(super) fn with_room_for(names: usize) -> Self {
        Self { bindings: FxHashMap::with_capacity_and_hasher(names, Default::default()), ..Self::default() }
    }

    pub(super) fn make_room_for(&mut self, names: usize) {
        self.bindings.reserve(names);
    }

    pub(super) fn open(&mut self) {
        self.starts.push(self.shadowed.len());
    }

    pub(super) fn close(&mut self) {
        let start = self.starts.pop().unwrap_or_default();
        while self.definitions.pop_if(|&mut depth| depth > self.starts.len()).is_some() {}
        for (name, outer) in self.shadowed.drain(start..).rev() {
            match outer {
                Some(outer) => self.bindings.insert(name, outer),
                None => self.bindings.remove(&name),
            };
        }
    }

    pub(super) fn note_definition(&mut self) {
        self.definitions.push(self.starts.len());
    }

    /// It grows with each struct, union or enum that later code may use.
    pub(super) fn definitions(&self) -> usize {
        self.definitions.len()
    }

    pub(super) fn is_file_scope(&self) -> bool {
        self.starts.is_empty()
    }

    pub(super) fn bind(&mut self, name: Name<'a>, binding: Binding) {
        let outer = self.bindings.insert(name, (binding, self.starts.len()));
        if !self.is_file_scope() {
            self.shadowed.push((name, outer));
        }
    }

    pub(super) fn find(&self, name: Name<'a>) -> Option<Binding> {
        self.bindings.get(&name).map(|&(binding, _)| binding)
    }

    pub(super) fn find_innermost(&self, name: Name<'a>) -> Option<Binding> {
        self.bindings.get(&name).filter(|&&(_, depth)| depth == self.starts.len()).map(|&(binding, _)| binding)
    }
}
