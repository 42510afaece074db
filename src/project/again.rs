//! Repeats the header searches of an earlier build, to see whether they end as they did.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Compilation, Project, Searched};

/// For one thread. Units share most of their searches, and those of system headers in whole lists.
pub(crate) struct SearchesAgain<'p> {
    pub(crate) project: &'p Project,
    /// The addresses of the searches and the lists that end as they did.
    alike: FxHashSet<usize>,
}

impl<'p> SearchesAgain<'p> {
    pub(crate) fn new(project: &'p Project) -> Self {
        Self { project, alike: FxHashSet::default() }
    }

    /// They were made for a compilation that is equal to this one.
    pub(crate) fn end_alike(
        &mut self,
        compilation: &Compilation,
        own: &'p [Arc<Searched>],
        lists: &'p [Arc<[Arc<Searched>]>],
    ) -> bool {
        let Some(searcher) = self.project.searcher(compilation) else { return false };
        let lists = Vec::from_iter(lists.iter().filter(|&list| !self.alike.contains(&Arc::as_ptr(list).addr())));
        for then in own.iter().chain(lists.iter().flat_map(|list| list.iter())) {
            if !self.alike.contains(&Arc::as_ptr(then).addr()) {
                if !searcher.ends_alike(then) {
                    return false;
                }
                self.alike.insert(Arc::as_ptr(then).addr());
            }
        }
        self.alike.extend(lists.into_iter().map(|list| Arc::as_ptr(list).addr()));
        true
    }
}
