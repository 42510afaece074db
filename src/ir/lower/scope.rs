//! What each name means at the point being lowered.

use rustc_hash::FxHashMap;

use crate::ir::{Bits, LocalId, SymbolId, TypeId};
use crate::source::Span;
use crate::syntax::Spelling;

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
pub(super) enum Name {
    Ordinary(Spelling),
    Tag(Spelling),
}

#[derive(Default)]
pub(super) struct Scopes {
    /// Those of the scopes that are open, innermost last.
    entries: Vec<Entry>,
    /// The index of the entry that counts.
    visible: FxHashMap<Name, u32>,
    /// How many entries there were when each open scope began.
    starts: Vec<usize>,
    /// The depth of each struct, union or enum that was defined in a scope which is still open.
    definitions: Vec<usize>,
}

struct Entry {
    name: Name,
    binding: Binding,
    hides: Option<u32>,
}

impl Scopes {
    pub(super) fn make_room_for(&mut self, names: usize) {
        self.entries.reserve(names);
        self.visible.reserve(names);
    }

    pub(super) fn open(&mut self) {
        self.starts.push(self.entries.len());
    }

    pub(super) fn close(&mut self) {
        let start = self.starts.pop().unwrap_or(self.entries.len());
        while self.definitions.pop_if(|&mut depth| depth > self.starts.len()).is_some() {}
        for Entry { name, hides, .. } in self.entries.drain(start..).rev() {
            match hides {
                Some(outer) => self.visible.insert(name, outer),
                None => self.visible.remove(&name),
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

    pub(super) fn bind(&mut self, name: Name, binding: Binding) {
        let hides = self.visible.insert(name, self.entries.len() as u32);
        self.entries.push(Entry { name, binding, hides });
    }

    pub(super) fn find(&self, name: Name) -> Option<Binding> {
        self.find_from(0, name)
    }

    pub(super) fn find_innermost(&self, name: Name) -> Option<Binding> {
        self.find_from(self.starts.last().copied().unwrap_or(0), name)
    }

    fn find_from(&self, first: usize, name: Name) -> Option<Binding> {
        let index = *self.visible.get(&name)? as usize;
        (index >= first).then(|| self.entries[index].binding)
    }
}
