//! Which regions each instance and each call reads and writes, and which regions become hubs.
//!
//! A region costs graph nodes at every call that it passes through. The cheapest are followed through calls until
//! a budget is spent, and the rest become hubs.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::recovery::{Recovery, Via};
use super::{Access, CallGraph, Instance, InstanceId, Layout, Link, LinkId, RegionId, RegionSetId, Regions};
use crate::base::{Cancelled, IdVec, Monitor, Rows};
use crate::ir::{Manner, Op, Program};

/// How many accesses and calls all regions that are followed may be involved in, beside a share of the program's size.
const BUDGET_BY_OFFSET: usize = 150_000;
/// All structs of a type are written nearly everywhere, so following them gains little.
const BUDGET_BY_TYPE: usize = 5_000;
const FIRST_COST_TRIED: usize = 32;

pub(crate) struct Effects {
    pub(crate) hubs: IdVec<RegionId, Option<Hub>>,
    /// Of each set, the regions that are no hubs.
    pub(crate) followed: Rows<RegionSetId, RegionId>,
    /// What an instance's callers can see it do. Sorted by region, as is the next.
    pub(crate) of_instance: Rows<InstanceId, Touch>,
    pub(crate) of_link: Rows<LinkId, Touch>,
}

/// Why a region is a hub.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Hub {
    /// Only initialisers write it, so nothing is lost.
    Constant,
    /// A thread or a handler uses it.
    Concurrent,
    OverBudget,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Mode {
    Read,
    Write,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Touch {
    pub(crate) region: RegionId,
    pub(crate) mode: Mode,
}

/// An instance that touches a region, and how it gets there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct User {
    instance: InstanceId,
    mode: Mode,
    via: Via,
}

/// Where one region is passed.
#[derive(Default)]
struct Spread {
    instances: Vec<(InstanceId, Mode)>,
    links: Vec<(LinkId, Mode)>,
    cost: usize,
}

struct Finder<'a> {
    instances: &'a IdVec<InstanceId, Instance>,
    calls: &'a CallGraph,
    regions: &'a Regions,
    recovery: &'a Recovery,
    users: Rows<RegionSetId, User>,
    sets_with: Rows<RegionId, RegionSetId>,
    /// How many accesses have each set.
    counts: IdVec<RegionSetId, usize>,
}

impl Effects {
    pub(super) fn find(
        program: &Program,
        instances: &IdVec<InstanceId, Instance>,
        calls: &CallGraph,
        regions: &Regions,
        recovery: &Recovery,
        has_no_budget: bool,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        let finder = Finder::new(instances, calls, regions, recovery);
        let mut hubs = finder.forced_hubs(program);
        let is_open = |&region: &RegionId| hubs[region].is_none() && !regions.all[region].is_private;
        let mut pending: Vec<RegionId> = regions.all.ids().filter(is_open).collect();
        let size: usize = instances.iter().map(|instance| instance.body.nodes.len()).sum();
        let mut budget = match recovery.layout {
            Layout::ByOffset => BUDGET_BY_OFFSET + size / 4,
            Layout::ByType => BUDGET_BY_TYPE + size / 32,
        };
        let (mut followed, mut limit) = (Vec::new(), FIRST_COST_TRIED);
        while !pending.is_empty() && budget >= limit / 4 && !has_no_budget {
            monitor.check()?;
            // Each of them costs over a quarter of the limit, so there is no use in trying more than can be paid.
            let affordable =
                if limit == FIRST_COST_TRIED { pending.len() } else { pending.len().min(16 * budget / limit + 1) };
            let mut tried: Vec<_> =
                pending[..affordable].par_iter().map(|&region| (region, finder.spread(region, limit))).collect();
            tried.sort_by_key(|(_, spread)| spread.as_ref().map_or(usize::MAX, |spread| spread.cost));
            pending.drain(..affordable);
            for (region, spread) in tried {
                match spread {
                    // The cheapest are always followed, so that a program of any size keeps its locals in order.
                    Some(spread) if spread.cost <= budget || limit == FIRST_COST_TRIED => {
                        budget = budget.saturating_sub(if limit == FIRST_COST_TRIED { 0 } else { spread.cost });
                        followed.push((region, spread));
                    }
                    _ => pending.push(region),
                }
            }
            limit *= 4;
        }
        pending.into_iter().for_each(|region| hubs[region] = Some(Hub::OverBudget));
        followed.sort_unstable_by_key(|&(region, _)| region);
        let of_instance = followed.iter().flat_map(|(region, spread)| {
            spread.instances.iter().map(|&(at, mode)| (at, Touch { region: *region, mode }))
        });
        let of_link = followed
            .iter()
            .flat_map(|(region, spread)| spread.links.iter().map(|&(at, mode)| (at, Touch { region: *region, mode })));
        let mut followed = Rows::default();
        regions
            .sets
            .enumerated()
            .for_each(|(_, set)| _ = followed.push(set.iter().copied().filter(|&region| hubs[region].is_none())));
        Ok(Self {
            hubs,
            followed,
            of_instance: Rows::grouped(instances.len(), of_instance),
            of_link: Rows::grouped(calls.links.len(), of_link),
        })
    }
}

impl Mode {
    pub(crate) fn of(op: Op) -> Option<Self> {
        match op {
            Op::Read(_) => Some(Self::Read),
            Op::Write(_) => Some(Self::Write),
            _ => None,
        }
    }
}

impl<'a> Finder<'a> {
    fn new(
        instances: &'a IdVec<InstanceId, Instance>,
        calls: &'a CallGraph,
        regions: &'a Regions,
        recovery: &'a Recovery,
    ) -> Self {
        let mut counts = IdVec::filled(0, regions.sets.len());
        let mut users = Vec::new();
        for (instance, Instance { body, .. }) in instances.enumerated() {
            let first = users.len();
            for (node, entry) in body.nodes.enumerated() {
                if let (Some(mode), Access::Shared { regions: set, .. }) =
                    (Mode::of(entry.op), regions.access(instance, node))
                {
                    counts[set] += 1;
                    users.push((set, User { instance, mode, via: recovery.via(instance, node) }));
                }
            }
            users[first..].sort_unstable();
        }
        users.dedup();
        let accessed = regions.sets.pairs().filter(|&(set, _)| counts[set] > 0);
        let sets_with = Rows::grouped(regions.all.len(), accessed.map(|(set, &region)| (region, set)));
        Self {
            instances,
            calls,
            regions,
            recovery,
            users: Rows::grouped(regions.sets.len(), users.iter().copied()),
            sets_with,
            counts,
        }
    }

    fn forced_hubs(&self, program: &Program) -> IdVec<RegionId, Option<Hub>> {
        let is_later =
            |link: &&Link| self.instances[link.site.instance].body.calls[link.site.call].manner == Manner::Later;
        let runs_any_time = self.calls.below(self.calls.links.iter().filter(is_later).map(|link| link.callee));
        let writes = |user: &User| user.mode == Mode::Write && !self.instances[user.instance].is_initialiser(program);
        let traits: IdVec<RegionSetId, (bool, bool)> = self
            .users
            .enumerated()
            .map(|(_, users)| (users.iter().any(writes), users.iter().any(|user| runs_any_time[user.instance])))
            .collect();
        let hub_of = |(region, sets): (RegionId, &[RegionSetId])| match self.regions.all[region].is_private {
            true => None,
            false if !sets.iter().any(|&set| traits[set].0) => Some(Hub::Constant),
            false => sets.iter().any(|&set| traits[set].1).then_some(Hub::Concurrent),
        };
        self.sets_with.enumerated().map(hub_of).collect()
    }

    /// `None` if it costs more than `limit`.
    fn spread(&self, region: RegionId, limit: usize) -> Option<Spread> {
        let sets = &self.sets_with[region];
        // An access to this region alone would need an edge anyway.
        let shared = sets.iter().filter(|&&set| self.regions.sets[set].len() > 1).map(|&set| self.counts[set]);
        let mut spread = Spread { cost: shared.sum(), ..Spread::default() };
        let frame = self.regions.all[region].frame;
        let (mut seen, mut linked) = (FxHashSet::default(), FxHashSet::default());
        let mut modes: FxHashMap<InstanceId, [bool; 2]> = FxHashMap::default();
        let mut waiting: Vec<User> =
            sets.iter().filter(|_| spread.cost <= limit).flat_map(|&set| &self.users[set]).copied().collect();
        while let Some(user) = waiting.pop() {
            let is_own_local = frame == Some(user.instance) && !self.calls.is_recursive(user.instance);
            if is_own_local || !seen.insert(user) {
                continue;
            }
            if !std::mem::replace(&mut modes.entry(user.instance).or_default()[user.mode as usize], true) {
                spread.instances.push((user.instance, user.mode));
            }
            for &link in &self.calls.callers[user.instance] {
                let caller = self.calls.links[link].site.instance;
                // A local does not outlive its function.
                if frame.is_some_and(|frame| self.calls.ranks[caller] > self.calls.ranks[frame]) {
                    continue;
                }
                if let Some(via) = self.via_in_caller(link, user.via, region) {
                    if linked.insert((link, user.mode)) {
                        spread.links.push((link, user.mode));
                        spread.cost += 1;
                    }
                    waiting.push(User { instance: caller, mode: user.mode, via });
                }
            }
            if spread.cost > limit {
                return None;
            }
        }
        spread.instances.sort_unstable();
        spread.links.sort_unstable();
        (spread.cost <= limit).then_some(spread)
    }

    /// How the caller gets to a region that its callee reaches by `via`; `None` if this call does not pass it.
    fn via_in_caller(&self, link: LinkId, via: Via, region: RegionId) -> Option<Via> {
        let Link { site, callee } = self.calls.links[link];
        let call = &self.instances[site.instance].body.calls[site.call];
        let (Some(parameter), Manner::Plain) = (via, call.manner) else { return Some(None) };
        let callee = &self.instances[callee].body;
        let passing = call.arguments.iter().enumerate().filter(|&(index, argument)| {
            let passed = self.regions.of(site.instance, argument.node);
            callee.parameters_for(call, index).contains(&usize::from(parameter))
                && passed.binary_search(&region).is_ok()
        });
        passing
            .map(|(_, argument)| self.recovery.via(site.instance, argument.node))
            .reduce(|first, second| first.filter(|_| first == second))
    }
}
