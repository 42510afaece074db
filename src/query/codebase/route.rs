//! Decides which links answer for a piece of code.

use std::collections::BTreeSet;

use super::Codebase;
use crate::base::Id;
use crate::ir::{ExecutableId, Executables, FunctionId, UnitId};
use crate::query::{Criterion, QueryError};
use crate::source::FileId;

/// Up to this many programs are analysed one by one. Of more, all but the first are analysed together, so that a
/// library is analysed twice and not once for each of its tests.
const MOST_APART: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    Units {
        executables: Vec<ExecutableId>,
        strays: Strays,
    },
    /// A file that no unit reads, alone.
    Uncompiled(FileId),
}

/// The units of no executable that a link has too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strays {
    None,
    /// Those with this host, or with none.
    Of(Option<ExecutableId>),
    All,
}

/// Where some code is.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Home {
    /// `is_used_by_strays`: they may be what calls it.
    Programs {
        holders: Vec<ExecutableId>,
        is_used_by_strays: bool,
    },
    Stray(UnitId),
    Uncompiled(FileId),
}

impl Link {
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

impl Home {
    pub(super) fn holders(&self) -> &[ExecutableId] {
        match self {
            Self::Programs { holders, .. } => holders,
            _ => &[],
        }
    }
}

impl Codebase {
    /// Fails if the criterion selects nothing.
    pub(super) fn home_of(&self, criterion: &Criterion, chosen: Option<ExecutableId>) -> Result<Home, QueryError> {
        match self.select(criterion) {
            Ok(selection) => {
                let functions = selection.nodes.iter().map(|&(function, _)| function);
                Ok(self.home_of_functions(criterion.file, functions, chosen))
            }
            Err(_) if self.readers(criterion.file).is_empty() && self.tree.compile(criterion.file).is_some() => {
                Ok(Home::Uncompiled(criterion.file))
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
    ) -> Home {
        let readers = self.readers(file);
        let units: BTreeSet<UnitId> = functions.map(|function| self.program.functions[function].unit).collect();
        let both: Vec<UnitId> = readers.iter().copied().filter(|unit| units.contains(unit)).collect();
        self.home_of_units(if both.is_empty() { &readers } else { &both }, chosen).unwrap_or(Home::Uncompiled(file))
    }

    /// `None` if there are no units.
    pub(super) fn home_of_units(&self, units: &[UnitId], chosen: Option<ExecutableId>) -> Option<Home> {
        let executables = &self.executables;
        let holders: BTreeSet<ExecutableId> = match chosen {
            Some(chosen) if units.iter().any(|&unit| executables.all[chosen].has(unit)) => [chosen].into(),
            _ => units.iter().flat_map(|&unit| executables.holding(unit)).collect(),
        };
        if holders.is_empty() {
            return units.first().map(|&unit| Home::Stray(unit));
        }
        let is_used_by_strays =
            units.iter().any(|&unit| executables.is_used_by_strays(unit) || executables.is_stray(unit));
        Some(Home::Programs { holders: holders.into_iter().collect(), is_used_by_strays })
    }

    pub(super) fn readers(&self, file: FileId) -> Vec<UnitId> {
        let reads = |&unit: &usize| self.units[unit].findings.files.iter().any(|read| read.id == file);
        (0..self.units.len()).filter(reads).map(UnitId::new).collect()
    }

    /// Those in which the code may run.
    pub(super) fn links_of(&self, home: &Home) -> Vec<Link> {
        match home {
            Home::Programs { holders, .. } => links_apart(holders),
            &Home::Stray(unit) => vec![self.joint_link(&[Home::Stray(unit)])],
            &Home::Uncompiled(file) => vec![Link::Uncompiled(file)],
        }
    }

    /// Where to answer for an outside caller, if the code runs in none of its links.
    pub(super) fn link_for_outside_caller(&self, home: &Home) -> Link {
        match home {
            Home::Programs { holders, is_used_by_strays: false } => Link::of(holders[0]),
            Home::Programs { holders, .. } => {
                let is_host = |&holder: &ExecutableId| self.executables.hosts.iter().any(|&host| host == Some(holder));
                let host = holders.iter().copied().find(is_host).unwrap_or(holders[0]);
                self.link_of(vec![host], Strays::Of(Some(host)))
            }
            _ => self.joint_link(std::slice::from_ref(home)),
        }
    }

    /// One link that has all of them.
    pub(super) fn joint_link(&self, homes: &[Home]) -> Link {
        let mut executables = BTreeSet::new();
        let mut strays = Strays::None;
        for home in homes {
            match *home {
                Home::Programs { ref holders, .. } => executables.extend(holders),
                Home::Stray(unit) => {
                    let host = self.executables.hosts[unit];
                    executables.extend(host);
                    let own = Strays::Of(host);
                    strays = if strays == Strays::None || strays == own { own } else { Strays::All };
                }
                Home::Uncompiled(file) => return Link::Uncompiled(file),
            }
        }
        self.link_of(executables.into_iter().collect(), strays)
    }

    /// Links with the same units are equal, so that they share an analysis.
    pub(super) fn link_of(&self, executables: Vec<ExecutableId>, strays: Strays) -> Link {
        let count = |strays: Strays| {
            (0..self.units.len()).filter(|&unit| strays.has(UnitId::new(unit), &self.executables)).count()
        };
        let strays = match count(strays) {
            0 => Strays::None,
            some if some == count(Strays::All) => Strays::All,
            _ => strays,
        };
        Link::Units { executables, strays }
    }
}

pub(super) fn links_apart(holders: &[ExecutableId]) -> Vec<Link> {
    match holders {
        [first, rest @ ..] if holders.len() > MOST_APART => {
            vec![Link::of(*first), Link::Units { executables: rest.to_vec(), strays: Strays::None }]
        }
        _ => holders.iter().map(|&holder| Link::of(holder)).collect(),
    }
}
