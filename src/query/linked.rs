//! Some units, linked and indexed: enough to select code and to go to names, and quick to make.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::select::index::Index;
use super::select::navigation;
use super::{FunctionOutline, NameAt};
use crate::ir::{self, Executable, Program, Rivals};
use crate::memory::Models;
use crate::source::{FileId, Sources, Span};
use crate::syntax::Inactive;

pub(crate) struct Linked {
    /// All of the tree's, whichever units are linked.
    pub(crate) sources: Sources,
    /// In the order of their paths.
    pub(crate) units: Vec<Arc<ir::Unit>>,
    pub(super) program: Program,
    pub(super) index: Index,
    inactive: OnceLock<FxHashMap<FileId, Vec<Inactive>>>,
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
        Self { index: Index::new(&program, &sources), sources, units, program, inactive: OnceLock::new() }
    }

    /// Another version of the units, linked alike. `None` unless only statements differ that need no other names.
    pub(super) fn carried_to(&self, sources: &Sources, units: &[Arc<ir::Unit>]) -> Option<Self> {
        let program = self.program.carried_to(units)?;
        let index = Index::new(&program, sources);
        Some(Self { sources: sources.clone(), units: units.to_vec(), program, index, inactive: OnceLock::new() })
    }

    pub(super) fn has_same_files(&self, other: &Self) -> bool {
        self.units.iter().map(|unit| unit.file).eq(other.units.iter().map(|unit| unit.file))
    }

    /// Sorted by position.
    pub(crate) fn functions_in(&self, file: FileId) -> Vec<FunctionOutline> {
        navigation::functions_in(self, file)
    }

    /// Sorted by position.
    pub(crate) fn symbols_on(&self, file: FileId, line: u32) -> Vec<NameAt> {
        navigation::symbols_on(self, file, line)
    }

    /// Where the symbol that covers `offset` is defined.
    pub(crate) fn definition(&self, file: FileId, offset: u32) -> Option<Span> {
        navigation::definition_of_symbol(self, file, offset)
    }

    /// Every occurrence of the symbol that covers `offset`, sorted by file name and position.
    pub(crate) fn uses(&self, file: FileId, offset: u32) -> Vec<Span> {
        navigation::uses_of_symbol(self, file, offset)
    }

    /// What conditionals leave out of every unit that reads `file`, sorted by position.
    pub(crate) fn inactive(&self, file: FileId) -> &[Inactive] {
        self.inactive.get_or_init(|| navigation::inactive(self)).get(&file).map_or(&[], Vec::as_slice)
    }
}
