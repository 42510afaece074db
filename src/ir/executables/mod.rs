//! Works out, with no build, which units each `main` is linked with.
//!
//! - An *executable* is a `main` and the units that a linker would pull in for it. Users call it a program.
//! - A *need* is a name that a unit uses and does not define, or defines only weakly.
//! - *Rivals* are the definitions that could meet a need.
//! - A *stray* is a unit in no executable. Its *host* is the executable whose names it uses most.
//!
//! ```text
//! src/main.c        needs bill                tests/test_bill.c  needs bill, fake_rate
//! src/bill.c        needs load_rate, time     tests/stubs.c      defines fake_rate, load_rate, time
//! src/tariff.c      defines load_rate
//! ```
//!
//! The test pulls in stubs.c for `fake_rate`, which has no rival, and so has `load_rate` already. The application takes
//! the nearer tariff.c. Its `time` is doubtful, being a name of the C library, and waits for a second round. By then
//! stubs.c is known to belong to the test, so `time` is left to the library.

mod catalogue;
mod fit;
mod paths;
mod pull;
mod strays;

use std::cmp::Reverse;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use self::catalogue::Catalogue;
pub(super) use self::fit::Fit;
pub(super) use self::paths::shared_folders;
use self::pull::Pull;
use super::{Unit, UnitId};
use crate::base::{Id, IdVec, define_id};
use crate::source::Sources;

define_id!(ExecutableId);

pub(crate) struct Executables {
    /// Applications before tests and before those that borrow the file of another `main`, and then the largest first.
    pub(crate) all: IdVec<ExecutableId, Executable>,
    /// For each stray, its host if it has one.
    pub(crate) hosts: IdVec<UnitId, Option<ExecutableId>>,
    /// The members of executables whose names a stray uses.
    used_by_strays: FixedBitSet,
}

#[derive(Clone)]
pub(crate) struct Executable {
    pub(crate) main: UnitId,
    members: FixedBitSet,
    /// The members that fit only another `main`, but that nothing else could stand for.
    borrowed: FixedBitSet,
    pub(crate) guesses: Vec<LinkGuess>,
}

/// A choice that neither signatures nor the rest of the executable decided.
#[derive(Clone)]
pub(crate) struct LinkGuess {
    pub(crate) name: String,
    pub(crate) taken: Vec<UnitId>,
    pub(crate) doubt: LinkDoubt,
}

#[derive(Clone)]
pub(crate) enum LinkDoubt {
    /// Several are as good, and all are taken.
    Tie,
    /// These lose by their paths alone.
    PassesOver(Vec<UnitId>),
    ReplacesLibrary,
    OfAnotherProgram,
    ForAnotherSystem,
}

impl Executables {
    /// `is_in_library` tells the names of the C library.
    pub(crate) fn find(
        units: &IdVec<UnitId, Arc<Unit>>,
        sources: &Sources,
        is_in_library: &(dyn Fn(&str) -> bool + Sync),
    ) -> Self {
        let catalogue = Catalogue::new(units, sources, is_in_library);
        let mut pulls: Vec<Pull> =
            catalogue.mains.par_iter().map(|&main| Pull::of_the_sure(&catalogue, main)).collect();
        let sure: Vec<Executable> = pulls.iter().map(|pull| pull.executable.clone()).collect();
        pulls.par_iter_mut().for_each(|pull| pull.add_the_doubtful(&sure));
        for (unit, joined) in strays::joiners(&catalogue, &pulls) {
            joined.into_iter().for_each(|index| pulls[index].add_unasked(unit, &sure));
        }
        let mut all: Vec<Executable> = pulls.into_iter().map(|pull| pull.executable).collect();
        let has_other_main = |it: &Executable| catalogue.mains.iter().any(|&main| main != it.main && it.has(main));
        let is_secondary = |it: &Executable| paths::is_test(catalogue.paths[it.main]) || has_other_main(it);
        all.sort_by_cached_key(|it| (is_secondary(it), Reverse(it.size(units)), it.main));
        let all = all.into();
        let strays::Hosts { hosts, used_by_strays } = strays::hosts(&catalogue, &all);
        Self { all, hosts, used_by_strays }
    }

    /// Whether their order by size among the `old` units, which they were found in, holds among the `new` ones.
    pub(crate) fn keep_their_order(&self, old: &IdVec<UnitId, Arc<Unit>>, new: &IdVec<UnitId, Arc<Unit>>) -> bool {
        let [old, new] = [old, new].map(|units| {
            let sizes: IdVec<UnitId, usize> = units.iter().map(|unit| unit.size()).collect();
            Vec::from_iter(self.all.iter().map(|it| it.members().map(|unit| sizes[unit]).sum::<usize>()))
        });
        old.windows(2).zip(new.windows(2)).all(|(old, new)| old[0].cmp(&old[1]) == new[0].cmp(&new[1]))
    }

    /// Those that have `unit`, leaving out any that only borrow it from the others.
    pub(crate) fn holding(&self, unit: UnitId) -> Vec<ExecutableId> {
        let holders = self.all.ids().filter(|&id| self.all[id].has(unit));
        let (borrowers, owners): (Vec<_>, Vec<_>) =
            holders.partition(|&id| self.all[id].borrowed.contains(unit.index()));
        if owners.is_empty() { borrowers } else { owners }
    }

    pub(crate) fn is_stray(&self, unit: UnitId) -> bool {
        !self.all.iter().any(|executable| executable.has(unit))
    }

    pub(crate) fn is_used_by_strays(&self, unit: UnitId) -> bool {
        self.used_by_strays.contains(unit.index())
    }
}

impl Executable {
    pub(crate) fn has(&self, unit: UnitId) -> bool {
        self.members.contains(unit.index())
    }

    pub(crate) fn members(&self) -> impl Iterator<Item = UnitId> {
        self.members.ones().map(UnitId::new)
    }

    /// In nodes.
    pub(crate) fn size(&self, units: &IdVec<UnitId, Arc<Unit>>) -> usize {
        self.members().map(|unit| units[unit].size()).sum()
    }

    /// The same, with each unit numbered by its place in `kept`, which is sorted and has all the members.
    pub(crate) fn among(&self, kept: &[UnitId]) -> Self {
        let members = kept.iter().enumerate().filter(|&(_, &unit)| self.has(unit)).map(|(index, _)| index).collect();
        let main = UnitId::new(kept.partition_point(|&unit| unit < self.main));
        Self { main, members, borrowed: FixedBitSet::new(), guesses: Vec::new() }
    }
}
