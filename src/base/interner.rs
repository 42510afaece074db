//! One id for each distinct value.

use std::borrow::Borrow;
use std::hash::Hash;
use std::ops::Index;

use rustc_hash::FxHashMap;

use super::{Id, IdVec};

/// Ids are handed out in order of first sight.
#[derive(Clone, Debug)]
pub(crate) struct Interner<I, T> {
    values: IdVec<I, T>,
    ids: FxHashMap<T, I>,
}

impl<I: Id, T: Clone + Eq + Hash> Interner<I, T> {
    pub(crate) fn intern(&mut self, value: T) -> I {
        *self.ids.entry(value).or_insert_with_key(|value| self.values.push(value.clone()))
    }

    /// Copies `value` only if it is new.
    pub(crate) fn intern_borrowed<Borrowed>(&mut self, value: &Borrowed) -> I
    where
        Borrowed: ToOwned<Owned = T> + Eq + Hash + ?Sized,
        T: Borrow<Borrowed>,
    {
        self.ids.get(value).copied().unwrap_or_else(|| self.intern(value.to_owned()))
    }

    pub(crate) fn values(&self) -> &IdVec<I, T> {
        &self.values
    }
}

impl<I, T> Default for Interner<I, T> {
    fn default() -> Self {
        Self { values: IdVec::default(), ids: FxHashMap::default() }
    }
}

impl<I: Id, T> Index<I> for Interner<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.values[id]
    }
}
