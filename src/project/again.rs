//! Repeats the header searches of an earlier build, to see whether they end as they did.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Compilation, Header, Inclusion, Project};

/// A search, and what came of it.
pub(crate) type Searched = (Inclusion, Option<Header>);

/// For one thread. Most of a unit's searches are those of system headers, which all units with the same flags share.
pub(crate) struct SearchesAgain<'p> {
    pub(crate) project: &'p Project,
    /// By the addresses of the searches and of the flags.
    shared: FxHashMap<(usize, usize), bool>,
}

impl<'p> SearchesAgain<'p> {
    pub(crate) fn new(project: &'p Project) -> Self {
        Self { project, shared: FxHashMap::default() }
    }

    pub(crate) fn end_alike(&self, compilation: &Compilation, searches: &[Searched]) -> bool {
        searches.iter().all(|(inclusion, then)| self.project.find_header(compilation, inclusion) == *then)
    }

    /// For those that system headers have made.
    pub(crate) fn shared_end_alike(&mut self, compilation: &'p Compilation, searches: &'p [Searched]) -> bool {
        let key = (searches.as_ptr().addr(), Arc::as_ptr(&compilation.flags).addr());
        self.shared.get(&key).copied().unwrap_or_else(|| {
            let is_alike = self.end_alike(compilation, searches);
            self.shared.insert(key, is_alike);
            is_alike
        })
    }
}
