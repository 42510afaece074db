//! Pulls in the units of one executable, need by need.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;

use super::catalogue::{Catalogue, Need, NeedKind, Rival, SharedHeader, is_strong};
use super::{Executable, Fit, LinkDoubt, LinkGuess, paths};
use crate::base::{Id, IdVec};
use crate::ir::UnitId;

pub(super) struct Pull<'a> {
    pub(super) executable: Executable,
    catalogue: &'a Catalogue<'a>,
    /// The files of other `main`s, and all that cannot do without one of them.
    elsewhere: FixedBitSet,
    /// The same, once the `main`s are left aside whose files it has had to borrow.
    out_of_reach: FixedBitSet,
    unseen: Vec<&'a Need>,
    /// Those with several acceptable rivals. They wait, since a later need may pull one of them in.
    contested: Vec<(&'a Need, Vec<Rival>)>,
    doubtful: Vec<&'a Need>,
}

/// What speaks against a rival. Fields come in the order of their weight.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Demerits {
    evidence: Grounds,
    is_not_under_test: bool,
    is_nearer_to_another: bool,
    folders_shared_with_main: Reverse<usize>,
    /// A test's stubs may lie beside what they stand for.
    is_no_stub_for_a_test: bool,
    folders_shared_with_user: Reverse<usize>,
    words_shared_with_main: Reverse<usize>,
    is_not_named_for_this_system: bool,
}

/// A choice that this decides is no guess.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Grounds {
    fit: Fit,
    is_elsewhere: bool,
    is_foreign: bool,
    /// It defines another name that the executable has already.
    clashes: bool,
    is_of_another_header: bool,
}

impl<'a> Pull<'a> {
    /// The first round.
    pub(super) fn of_the_sure(catalogue: &'a Catalogue<'a>, main: UnitId) -> Self {
        let none = FixedBitSet::with_capacity(catalogue.units.len());
        let executable = Executable { main, members: none.clone(), borrowed: none, guesses: Vec::new() };
        let elsewhere = elsewhere(catalogue, main, |other| other == main);
        let (out_of_reach, (unseen, contested, doubtful)) = (elsewhere.clone(), Default::default());
        let mut pull = Self { executable, catalogue, elsewhere, out_of_reach, unseen, contested, doubtful };
        pull.add(main);
        pull.settle(|pull, need, rival| !pull.is_doubtful(need, rival));
        pull
    }

    /// The second round. `sure` is what the first gave for every `main`.
    pub(super) fn add_the_doubtful(&mut self, sure: &[Executable]) {
        let mains = |pull: &Self| pull.catalogue.mains.iter().filter(|&&main| pull.executable.has(main)).count();
        loop {
            let before = mains(self);
            self.unseen.append(&mut self.doubtful);
            self.settle(|pull, need, rival| !pull.is_doubtful(need, rival) || !pull.is_refused(need, rival, sure));
            if mains(self) == before {
                return self.doubtful.clear();
            }
            self.out_of_reach = elsewhere(self.catalogue, self.executable.main, |main| self.executable.has(main));
        }
    }

    /// A unit that nothing names, but some of whose code runs.
    pub(super) fn add_unasked(&mut self, unit: UnitId, sure: &[Executable]) {
        self.add(unit);
        self.add_the_doubtful(sure);
    }

    pub(super) fn main_path(&self) -> &'a str {
        self.catalogue.paths[self.executable.main]
    }

    pub(super) fn is_elsewhere(&self, unit: UnitId) -> bool {
        self.elsewhere.contains(unit.index())
    }

    /// Whether it is there for tests, and this is none.
    pub(super) fn is_unwanted_stand_in(&self, unit: UnitId) -> bool {
        !paths::is_test(self.main_path()) && paths::is_stand_in(self.catalogue.paths[unit], self.main_path())
    }

    pub(super) fn clashes(&self, unit: UnitId) -> bool {
        let catalogue = self.catalogue;
        let mut strong = catalogue.defines[unit].iter().filter(|&&(_, own)| is_strong(catalogue.symbol(unit, own)));
        strong.any(|&(name, _)| {
            let mut linked = catalogue.definitions[name].iter().filter(|other| self.executable.has(other.unit));
            linked.any(|other| is_strong(catalogue.symbol(other.unit, other.symbol)))
        })
    }

    fn add(&mut self, unit: UnitId) {
        if !self.executable.members.put(unit.index()) {
            self.executable.borrowed.set(unit.index(), self.elsewhere.contains(unit.index()));
            self.unseen.extend(&self.catalogue.needs[unit]);
        }
    }

    fn is_met(&self, need: &Need) -> bool {
        need.rivals.iter().any(|rival| self.executable.has(rival.unit))
    }

    fn settle(&mut self, is_acceptable: impl Fn(&Self, &Need, &Rival) -> bool) {
        loop {
            while let Some(need) = self.unseen.pop() {
                if self.is_met(need) {
                    continue;
                }
                let rivals: Vec<Rival> =
                    need.rivals.iter().filter(|rival| is_acceptable(self, need, rival)).copied().collect();
                match rivals[..] {
                    [] => self.doubtful.push(need),
                    [only] => self.take(need, &[only.unit], &rivals),
                    _ => self.contested.push((need, rivals)),
                }
            }
            let mut contested = std::mem::take(&mut self.contested);
            contested.retain(|(need, _)| !self.is_met(need));
            // The clearest choice comes first, since it may settle the others.
            let choices = contested.iter().map(|(need, rivals)| (*need, self.best(need, rivals), rivals));
            let clearest = choices
                .min_by_key(|(need, best, rivals)| (!self.passed_over(need, best, rivals).is_empty(), best.len() > 1));
            let Some((need, best, rivals)) = clearest else { return };
            self.take(need, &best, rivals);
            self.contested = contested;
        }
    }

    fn take(&mut self, need: &Need, taken: &[UnitId], rivals: &[Rival]) {
        let passed_over = self.passed_over(need, taken, rivals);
        let doubt = match *taken {
            [_, _, ..] => Some(LinkDoubt::Tie),
            _ if !passed_over.is_empty() => Some(LinkDoubt::PassesOver(passed_over)),
            _ if self.is_in_library(need) => Some(LinkDoubt::ReplacesLibrary),
            [unit] if self.is_elsewhere(unit) => Some(LinkDoubt::OfAnotherProgram),
            [unit] if self.is_foreign(unit) && !self.is_foreign(need.user) => Some(LinkDoubt::ForAnotherSystem),
            _ => None,
        };
        let name = &self.catalogue.symbol(need.user, need.symbol).name;
        self.executable.guesses.extend(doubt.map(|doubt| LinkGuess {
            name: name.clone(),
            taken: taken.to_vec(),
            doubt,
        }));
        taken.iter().for_each(|&unit| self.add(unit));
    }

    /// All that rank first: a doubtful file is kept.
    fn best(&self, need: &Need, rivals: &[Rival]) -> Vec<UnitId> {
        let ranks: Vec<Demerits> = rivals.iter().map(|rival| self.rank(need, rival)).collect();
        let best = ranks.iter().min();
        rivals.iter().zip(&ranks).filter(|&(_, rank)| Some(rank) == best).map(|(rival, _)| rival.unit).collect()
    }

    /// The rivals that lose by their paths alone.
    fn passed_over(&self, need: &Need, taken: &[UnitId], rivals: &[Rival]) -> Vec<UnitId> {
        if rivals.len() == taken.len() || need.rivals.len() == 1 {
            return Vec::new();
        }
        let best = rivals.iter().map(|rival| self.evidence(rival)).min();
        let equals = rivals.iter().filter(|rival| Some(self.evidence(rival)) == best);
        equals.map(|rival| rival.unit).filter(|unit| !taken.contains(unit)).collect()
    }

    fn evidence(&self, rival: &Rival) -> Grounds {
        Grounds {
            fit: rival.fit,
            is_elsewhere: self.is_elsewhere(rival.unit),
            is_foreign: self.is_foreign(rival.unit),
            clashes: self.clashes(rival.unit),
            is_of_another_header: rival.header == SharedHeader::Different,
        }
    }

    fn rank(&self, need: &Need, rival: &Rival) -> Demerits {
        let (path, main) = (self.catalogue.paths[rival.unit], self.main_path());
        let is_test = paths::is_test(main);
        Demerits {
            evidence: self.evidence(rival),
            is_not_under_test: !(is_test && paths::is_test_of(main, path)),
            is_nearer_to_another: self.nearer_mains(rival.unit).next().is_some(),
            folders_shared_with_main: Reverse(paths::shared_folders(path, main)),
            is_no_stub_for_a_test: !(is_test && paths::is_stand_in(path, main)),
            folders_shared_with_user: Reverse(paths::shared_folders(path, self.catalogue.paths[need.user])),
            words_shared_with_main: Reverse(paths::shared_words(path, main)),
            is_not_named_for_this_system: !self.catalogue.units[rival.unit].findings.flags().is_for_this_system(path),
        }
    }

    /// A test does not count against the code that it lies beside.
    fn nearer_mains(&self, unit: UnitId) -> impl Iterator<Item = UnitId> {
        let (all, path) = (&self.catalogue.paths, self.catalogue.paths[unit]);
        let own = paths::shared_folders(path, self.main_path());
        let is_for_tests = paths::is_stand_in(path, self.main_path());
        self.catalogue.mains.iter().copied().filter(move |&main| {
            paths::shared_folders(path, all[main]) > own && (is_for_tests || !paths::is_test(all[main]))
        })
    }

    fn is_doubtful(&self, need: &Need, rival: &Rival) -> bool {
        let is_needless = match need.kind {
            NeedKind::Plain => false,
            NeedKind::Optional => rival.header != SharedHeader::Shared,
            NeedKind::Override => true,
        };
        is_needless
            || rival.header == SharedHeader::Different
            || rival.fit == Fit::Wrong
            || self.is_elsewhere(rival.unit)
            || self.is_unwanted_stand_in(rival.unit)
            || self.is_port_of_library(need, rival)
    }

    /// Whether it brings to another system what this one's library has.
    fn is_port_of_library(&self, need: &Need, rival: &Rival) -> bool {
        self.is_in_library(need) && self.is_foreign(rival.unit)
    }

    fn is_in_library(&self, need: &Need) -> bool {
        need.kind == NeedKind::Optional && self.catalogue.symbol(need.user, need.symbol).is_system
    }

    fn is_foreign(&self, unit: UnitId) -> bool {
        self.catalogue.is_foreign[unit]
    }

    /// Whether a doubtful rival is known to be meant for others.
    fn is_refused(&self, need: &Need, rival: &Rival, sure: &[Executable]) -> bool {
        let unit = rival.unit;
        if self.is_port_of_library(need, rival) {
            return true;
        }
        let owners: Vec<UnitId> = sure.iter().filter(|other| other.has(unit)).map(|other| other.main).collect();
        let nearer: Vec<UnitId> = self.nearer_mains(unit).collect();
        let (is_owned, is_nearer_to_another) = (!owners.is_empty(), !nearer.is_empty());
        if self.is_unwanted_stand_in(unit) {
            let is_among_tests = paths::is_among_tests(self.catalogue.paths[unit], self.main_path());
            if need.kind != NeedKind::Plain || is_owned || is_nearer_to_another || is_among_tests {
                return true;
            }
        }
        let is_mismatch = rival.fit == Fit::Wrong || rival.header == SharedHeader::Different;
        let has_no_main = |rival: &&Rival| !self.catalogue.mains.contains(&rival.unit);
        let is_only_library = || need.rivals.iter().filter(has_no_main).map(|rival| rival.unit).eq([unit]);
        match need.kind {
            // One file may serve a second program with its `main` renamed, but a choice of them shows a mistake.
            NeedKind::Plain if self.is_elsewhere(unit) && need.rivals.len() > 1 && !is_only_library() => true,
            NeedKind::Plain if rival.fit == Fit::Wrong && is_owned => true,
            NeedKind::Plain => is_mismatch && (self.is_elsewhere(unit) || owners.iter().any(|it| nearer.contains(it))),
            _ if is_nearer_to_another || self.out_of_reach.contains(unit.index()) || self.clashes(unit) => true,
            // A system without a C library declares such names itself, and its programs share their definitions.
            NeedKind::Optional => is_owned && (is_mismatch || self.is_in_library(need)),
            NeedKind::Override => is_owned || rival.fit == Fit::Wrong,
        }
    }
}

/// As seen from `main`, which has the files for which `is_own` holds.
fn elsewhere(catalogue: &Catalogue, main: UnitId, is_own: impl Fn(UnitId) -> bool) -> FixedBitSet {
    let mut found = FixedBitSet::with_capacity(catalogue.units.len());
    let mut rivals_left: IdVec<_, usize> = catalogue.definitions.iter().map(Vec::len).collect();
    let mut waiting = catalogue.mains.clone();
    while let Some(unit) = waiting.pop() {
        if is_own(unit) || found.put(unit.index()) {
            continue;
        }
        // A name that only a test defines is a stub for code that is missing or switched off.
        let is_stub = paths::is_among_tests(catalogue.paths[unit], catalogue.paths[main]);
        for &(name, _) in &catalogue.defines[unit] {
            rivals_left[name] -= 1;
            if rivals_left[name] == 0 {
                let spreads_to = |&&user: &&UnitId| !is_stub || paths::is_test(catalogue.paths[user]);
                waiting.extend(catalogue.dependents[name].iter().filter(spreads_to));
            }
        }
    }
    found
}
