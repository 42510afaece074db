//! Decides which bundles answer for a piece of code.

use std::collections::BTreeSet;

use super::Tree;
use super::cache::room_for;
use crate::base::{Id, some_of};
use crate::ir::{ExecutableId, Executables, FunctionId, UnitId};
use crate::project::is_test;
use crate::query::select::criterion::select;
use crate::query::{Criterion, Linked, Options, QueryError};
use crate::source::{FileId, Span};

/// Up to this many programs are analysed one by one. Of more, all but the first are analysed together, so that a
/// library is analysed twice and not once for each of its tests.
const MOST_APART: usize = 4;

/// Which units and programs a tree has, before any is analysed.
#[derive(Clone, Copy)]
pub(super) struct Router<'a> {
    pub(super) overview: &'a Linked,
    pub(super) executables: &'a Executables,
    pub(super) tree: &'a dyn Tree,
    /// The one that `--main` names.
    pub(super) chosen: Option<ExecutableId>,
}

/// The units that are analysed together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Bundle {
    Units {
        executables: Vec<ExecutableId>,
        strays: Strays,
    },
    /// A file that no unit reads, alone.
    Uncompiled(FileId),
}

/// The units of no executable that a bundle has too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strays {
    None,
    /// Those with this host, or with none.
    Of(Option<ExecutableId>),
    All,
}

/// Where some code is.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum CodeHome {
    /// `is_used_by_strays`: they may be what calls it.
    Programs {
        holders: Vec<ExecutableId>,
        is_used_by_strays: bool,
        /// The unit of its own file, if that is a stray that only tests include, as they do a plug-in.
        unlinked: Option<UnitId>,
    },
    Stray(UnitId),
    Uncompiled(FileId),
}

impl Bundle {
    pub(super) fn of(executable: ExecutableId) -> Self {
        Self::Units { executables: vec![executable], strays: Strays::None }
    }

    pub(super) fn executables(&self) -> &[ExecutableId] {
        match self {
            Self::Units { executables, .. } => executables,
            Self::Uncompiled(_) => &[],
        }
    }
}

impl Strays {
    pub(super) fn has(self, unit: UnitId, executables: &Executables) -> bool {
        match self {
            Self::None => false,
            Self::Of(host) => executables.hosts[unit] == host && executables.is_stray(unit),
            Self::All => executables.is_stray(unit),
        }
    }
}

impl CodeHome {
    pub(super) fn holders(&self) -> &[ExecutableId] {
        match self {
            Self::Programs { holders, .. } => holders,
            _ => &[],
        }
    }
}

impl<'a> Router<'a> {
    pub(super) fn chosen_by(self, options: &Options) -> Option<ExecutableId> {
        options.main.and_then(|file| self.executable_at(file).ok()).or(self.chosen)
    }

    /// Fails if the criterion selects nothing.
    pub(super) fn home_of(&self, criterion: &Criterion, chosen: Option<ExecutableId>) -> Result<CodeHome, QueryError> {
        match select(self.overview, criterion) {
            Ok(selection) => {
                let functions = selection.nodes.iter().map(|&(function, _)| function);
                Ok(self.home_of_functions(criterion.file, functions, chosen))
            }
            Err(_) if self.readers(criterion.file).is_empty() && self.tree.compile(criterion.file).is_some() => {
                Ok(CodeHome::Uncompiled(criterion.file))
            }
            Err(error) => Err(error),
        }
    }

    /// Of those of `functions` whose units read `file`: a namesake in another program is not meant.
    pub(super) fn home_of_functions(
        &self,
        file: FileId,
        functions: impl Iterator<Item = FunctionId>,
        chosen: Option<ExecutableId>,
    ) -> CodeHome {
        let readers = self.readers(file);
        let units: BTreeSet<UnitId> =
            functions.map(|function| self.overview.program.functions[function].unit).collect();
        let both: Vec<UnitId> = readers.iter().copied().filter(|unit| units.contains(unit)).collect();
        self.home_of_units(if both.is_empty() { &readers } else { &both }, chosen).unwrap_or(CodeHome::Uncompiled(file))
    }

    /// `None` if there are no units.
    pub(super) fn home_of_units(&self, units: &[UnitId], chosen: Option<ExecutableId>) -> Option<CodeHome> {
        let executables = self.executables;
        let holders: BTreeSet<ExecutableId> = match chosen {
            Some(chosen) if units.iter().any(|&unit| executables.all[chosen].has(unit)) => [chosen].into(),
            _ => units.iter().flat_map(|&unit| executables.holding(unit)).collect(),
        };
        if holders.is_empty() {
            return units.first().map(|&unit| CodeHome::Stray(unit));
        }
        let is_used_by_strays =
            units.iter().any(|&unit| executables.is_used_by_strays(unit) || executables.is_stray(unit));
        let unlinked = self.only_included_by_tests(units).filter(|_| chosen.is_none());
        Some(CodeHome::Programs { holders: holders.into_iter().collect(), is_used_by_strays, unlinked })
    }

    /// The stray among `units` whose file all the others include, if those are tests.
    fn only_included_by_tests(&self, units: &[UnitId]) -> Option<UnitId> {
        let stray = units.iter().copied().find(|&unit| self.executables.is_stray(unit))?;
        let file = self.overview.units[stray.index()].file;
        let mut others = units.iter().filter(|&&unit| unit != stray).map(|unit| &self.overview.units[unit.index()]);
        others.all(|unit| is_test(self.name_of(unit.file)) && unit.findings.has_read(file)).then_some(stray)
    }

    pub(super) fn readers(&self, file: FileId) -> Vec<UnitId> {
        let reads = |&unit: &usize| self.overview.units[unit].findings.has_read(file);
        (0..self.overview.units.len()).filter(reads).map(UnitId::new).collect()
    }

    /// Those in which the code may run.
    pub(super) fn bundles_of(&self, home: &CodeHome) -> Vec<Bundle> {
        match home {
            CodeHome::Programs { holders, .. } => self.bundles_apart(holders),
            &CodeHome::Stray(unit) => vec![self.joint_bundle(&[CodeHome::Stray(unit)])],
            &CodeHome::Uncompiled(file) => vec![Bundle::Uncompiled(file)],
        }
    }

    /// One for each, if they are few and can all be kept at once.
    pub(super) fn bundles_apart(&self, holders: &[ExecutableId]) -> Vec<Bundle> {
        let units = &self.overview.units;
        let members = holders.iter().flat_map(|&holder| self.executables.all[holder].members());
        let size = || members.map(|unit| units[unit.index()].size()).sum::<usize>();
        match holders {
            [first, rest @ ..] if rest.len() > 1 && (holders.len() > MOST_APART || size() > room_for(units)) => {
                vec![Bundle::of(*first), Bundle::Units { executables: rest.to_vec(), strays: Strays::None }]
            }
            _ => holders.iter().map(|&holder| Bundle::of(holder)).collect(),
        }
    }

    /// Where to answer for an outside caller, if the code runs in none of its bundles.
    pub(super) fn bundle_for_outside_caller(&self, home: &CodeHome) -> Bundle {
        match home {
            CodeHome::Programs { holders, is_used_by_strays: false, .. } => Bundle::of(holders[0]),
            CodeHome::Programs { holders, .. } => {
                let is_host = |&holder: &ExecutableId| self.executables.hosts.iter().any(|&host| host == Some(holder));
                let host = holders.iter().copied().find(is_host).unwrap_or(holders[0]);
                self.bundle_of(vec![host], Strays::Of(Some(host)))
            }
            _ => self.joint_bundle(std::slice::from_ref(home)),
        }
    }

    /// One bundle that has all of them.
    pub(super) fn joint_bundle(&self, homes: &[CodeHome]) -> Bundle {
        let mut executables = BTreeSet::new();
        let mut strays = Strays::None;
        for home in homes {
            match *home {
                CodeHome::Programs { ref holders, .. } => executables.extend(holders),
                CodeHome::Stray(unit) => {
                    let host = self.executables.hosts[unit];
                    executables.extend(host);
                    let own = Strays::Of(host);
                    strays = if strays == Strays::None || strays == own { own } else { Strays::All };
                }
                CodeHome::Uncompiled(file) => return Bundle::Uncompiled(file),
            }
        }
        self.bundle_of(executables.into_iter().collect(), strays)
    }

    /// Bundles with the same units are equal, so that they share an analysis.
    pub(super) fn bundle_of(&self, executables: Vec<ExecutableId>, strays: Strays) -> Bundle {
        let count = |strays: Strays| {
            (0..self.overview.units.len()).filter(|&unit| strays.has(UnitId::new(unit), self.executables)).count()
        };
        let strays = match count(strays) {
            0 => Strays::None,
            some if some == count(Strays::All) => Strays::All,
            _ => strays,
        };
        Bundle::Units { executables, strays }
    }

    /// The chosen program, or else the largest that is no test, or else all units as a library.
    pub(super) fn principal(&self) -> Bundle {
        match self.chosen.or(self.executables.all.ids().next()) {
            Some(executable) => Bundle::of(executable),
            None => Bundle::Units { executables: Vec::new(), strays: Strays::All },
        }
    }

    pub(super) fn executable_at(&self, file: FileId) -> Result<ExecutableId, QueryError> {
        let has_it =
            |&id: &ExecutableId| self.main_file(id) == file || self.main_name(id).is_some_and(|it| it.file == file);
        self.executables.all.ids().find(has_it).ok_or_else(|| self.no_main_in(file))
    }

    pub(super) fn main_file(&self, executable: ExecutableId) -> FileId {
        self.overview.units[self.executables.all[executable].main.index()].file
    }

    pub(super) fn main_name(&self, executable: ExecutableId) -> Option<Span> {
        let unit = &self.overview.units[self.executables.all[executable].main.index()];
        let declarator = unit.symbols[unit.main()?].declarator.as_ref();
        Some(declarator.map_or(Span { file: unit.file, start: 0, end: 0 }, |declarator| declarator.name))
    }

    pub(super) fn name_of(&self, file: FileId) -> &'a str {
        self.overview.sources.get(file).map_or("", |file| &file.name)
    }

    fn no_main_in(&self, file: FileId) -> QueryError {
        let mains: Vec<&str> = self.executables.all.ids().map(|id| self.name_of(self.main_file(id))).collect();
        let offer = if mains.is_empty() { "no file has one".to_owned() } else { format!("try {}", some_of(mains)) };
        QueryError(format!("{} defines no main(), so it names no program: {offer}", self.name_of(file)))
    }
}
