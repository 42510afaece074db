//! Some units, linked and indexed: enough to select code and to go to names, and quick to make.

use std::sync::Arc;

use super::select::index::Index;
use crate::ir::{self, Executable, Program, Rivals};
use crate::memory::Models;
use crate::source::Sources;

pub(crate) struct Linked {
    /// All of the tree's, whichever units are linked.
    pub(crate) sources: Sources,
    /// In the order of their paths.
    pub(crate) units: Vec<Arc<ir::Unit>>,
    pub(super) program: Program,
    pub(super) index: Index,
}

impl Linked {
    pub(super) fn new(
        sources: Sources,
        units: Vec<Arc<ir::Unit>>,
        executables: &[Executable],
        rivals: Rivals,
        models: &Models,
    ) -> Self {
        let program = Program::link(units.clone().into(), executables, rivals, &sources, &models.hidden_state());
        Self { index: Index::new(&program, &sources), sources, units, program }
    }
}
