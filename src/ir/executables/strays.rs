//! Places the units that no executable needs.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use petgraph::unionfind::UnionFind;

use super::catalogue::{Catalogue, Need, NeedKind, SharedHeader};
use super::pull::Pull;
use super::{Executable, ExecutableId, Fit, paths};
use crate::base::{Id, IdVec};
use crate::ir::UnitId;

pub(super) struct Hosts {
    pub(super) hosts: IdVec<UnitId, Option<ExecutableId>>,
    pub(super) used_by_strays: FixedBitSet,
}

/// The units with a constructor or a handler that nothing pulled in, each with the indices of the pulls that it joins:
/// the nearest of those whose names it uses, or of all.
pub(super) fn joiners(catalogue: &Catalogue, pulls: &[Pull]) -> Vec<(UnitId, Vec<usize>)> {
    let is_joiner = |&unit: &UnitId| {
        let symbols = &catalogue.units[unit].symbols;
        symbols.iter().any(|symbol| symbol.is_defined && !symbol.is_system && symbol.runs_unasked)
            && !catalogue.is_foreign[unit]
            && !pulls.iter().any(|pull| pull.executable.has(unit))
    };
    let joined = |unit: UnitId| {
        let merit = |pull: &Pull| {
            let mut needs = catalogue.needs[unit].iter().filter(|need| need.kind == NeedKind::Plain);
            let uses_it = needs.any(|need| plausible(need).any(|rival| pull.executable.has(rival)));
            let is_possible = !pull.is_elsewhere(unit) && !pull.is_unwanted_stand_in(unit) && !pull.clashes(unit);
            is_possible.then(|| (uses_it, paths::shared_folders(catalogue.paths[unit], pull.main_path())))
        };
        let merits: Vec<_> = pulls.iter().map(merit).collect();
        let best = merits.iter().flatten().max().copied();
        (unit, (0..pulls.len()).filter(|&index| best.is_some() && merits[index] == best).collect())
    };
    catalogue.units.ids().filter(is_joiner).map(joined).collect()
}

/// Strays that use each other have the same host.
pub(super) fn hosts(catalogue: &Catalogue, executables: &IdVec<ExecutableId, Executable>) -> Hosts {
    let count = catalogue.units.len();
    let is_stray: IdVec<UnitId, bool> =
        catalogue.units.ids().map(|unit| !executables.iter().any(|executable| executable.has(unit))).collect();
    let strays = || catalogue.units.ids().filter(|&unit| is_stray[unit]);
    let (mut groups, mut used_by_strays) = (UnionFind::<usize>::new(count), FixedBitSet::with_capacity(count));
    let mut uses = Vec::new();
    for need in strays().flat_map(|stray| &catalogue.needs[stray]).filter(|need| need.kind == NeedKind::Plain) {
        let nearness = |&rival: &UnitId| paths::shared_folders(catalogue.paths[rival], catalogue.paths[need.user]);
        match plausible(need).min_by_key(|rival| (Reverse(nearness(rival)), is_stray[*rival])) {
            Some(other) if is_stray[other] => _ = groups.union(need.user.index(), other.index()),
            Some(member) => uses.push((need.user, member)),
            None => {}
        }
    }
    let mut votes = vec![Vec::new(); count];
    for (stray, member) in uses {
        used_by_strays.insert(member.index());
        votes[groups.find(stray.index())].push(member);
    }
    let host_of = |used: &Vec<UnitId>| {
        let merit = |id: ExecutableId| used.iter().filter(|&&member| executables[id].has(member)).count();
        executables.ids().filter(|_| !used.is_empty()).min_by_key(|&id| Reverse(merit(id)))
    };
    let of_group: Vec<_> = votes.iter().map(host_of).collect();
    let hosts = catalogue.units.ids().map(|unit| of_group[groups.find(unit.index())]).collect();
    Hosts { hosts, used_by_strays }
}

fn plausible(need: &Need) -> impl Iterator<Item = UnitId> {
    let fitting = need.rivals.iter().filter(|rival| rival.fit != Fit::Wrong && rival.header != SharedHeader::Different);
    fitting.map(|rival| rival.unit)
}
