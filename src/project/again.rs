//! Repeats the header searches of an earlier build, to see whether they end as they did.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Compilation, Header, Inclusion, Project};
use crate::source::FileId;

/// For one thread. Most of a unit's searches are those of system headers, which all units with the same flags share.
pub(crate) struct SearchesAgain<'p> {
    pub(crate) project: &'p Project,
    of_system: FxHashMap<SystemSearch, Option<Header>>,
}

/// With addresses for the name and the flags, which are quicker to compare.
#[derive(PartialEq, Eq, Hash)]
struct SystemSearch {
    name: (usize, usize),
    is_angled: bool,
    includer: FileId,
    first_folder: Option<usize>,
    flags: usize,
}

impl<'p> SearchesAgain<'p> {
    pub(crate) fn new(project: &'p Project) -> Self {
        Self { project, of_system: FxHashMap::default() }
    }

    pub(crate) fn ends_as(
        &mut self,
        compilation: &'p Compilation,
        inclusion: &Inclusion,
        then: Option<&Header>,
    ) -> bool {
        let now = || self.project.find_header(compilation, inclusion);
        let &Inclusion { name, is_angled, ref includer, first_folder } = inclusion;
        if !includer.is_system {
            return now().as_ref() == then;
        }
        let (name, flags) = ((name.as_ptr().addr(), name.len()), Arc::as_ptr(&compilation.flags).addr());
        let key = SystemSearch { name, is_angled, includer: includer.id, first_folder, flags };
        self.of_system.entry(key).or_insert_with(now).as_ref() == then
    }
}
