//! Which regions each instance and each call reads and writes, and which regions get hubs.
//!
//! A region costs graph nodes at every call that it passes through. The cheapest are followed through calls until
//! a budget is spent, and the rest get hubs.

mod holders;
pub(super) mod overwrites;
pub(super) mod recovery;
mod spread;

use rayon::prelude::*;

use self::holders::Holders;
use self::recovery::Recovery;
use self::spread::{Passed, Spread};
use super::prepass::Via;
use super::{
    Access, CallGraph, Granularity, Instance, InstanceId, LinkId, Origin, RegionId, RegionSet, RegionSetId, Regions,
    Residue, Timing,
};
use crate::base::{Cancelled, Id, IdVec, Monitor, Rows};
use crate::ir::{Base, Node, NodeId, Op, Program};

/// How many accesses and calls all regions that are followed may be involved in, beside a share of the program's size.
const BUDGET_BY_OFFSET: usize = 150_000;
/// All structs of a type are written nearly everywhere, so following them gains little.
const BUDGET_BY_TYPE: usize = 5_000;
const FIRST_COST_TRIED: usize = 32;
/// A summary takes a bit for each pair of a formal-out and a vertex.
const MOST_TOUCHES_OF_AN_INSTANCE: usize = 3_000;

pub(crate) struct Effects {
    pub(crate) hubs: IdVec<RegionId, Option<Hub>>,
    pub(crate) sharing: IdVec<RegionId, Sharing>,
    pub(crate) timings: IdVec<InstanceId, Timing>,
    /// Of each set, the regions that are no hubs.
    pub(crate) followed: Rows<RegionSetId, RegionId>,
    /// What an instance's callers can see it do. Sorted by region, as is the next.
    pub(crate) of_instance: Rows<InstanceId, Touch>,
    pub(crate) of_link: Rows<LinkId, Touch>,
    /// How many nodes write each set.
    pub(crate) writes: IdVec<RegionSetId, usize>,
    /// What following each region is known to cost at least.
    pub(super) least_costs: IdVec<RegionId, usize>,
}

/// Which regions may be followed through calls.
pub(super) enum Budget {
    Nothing,
    For(Granularity),
    /// A handler may jump out of any code. Only the locals that this ends keep their order: none of these instances'.
    OnlyLocals(Granularity, IdVec<InstanceId, bool>),
}

/// What threads and handlers do to a region.
#[derive(Clone, Copy)]
pub(crate) struct Sharing {
    pub(crate) is_read: bool,
    pub(crate) is_written: bool,
}

/// Why a region is a hub.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Hub {
    /// Only initialisers write it, so nothing is lost.
    Constant,
    /// Only threads and handlers write it, or another process may.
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

pub(super) struct Finder<'a> {
    instances: &'a IdVec<InstanceId, Instance>,
    calls: &'a CallGraph,
    regions: &'a Regions,
    recovery: &'a Recovery,
    users: Rows<RegionSetId, User>,
    holders: Holders,
    writes: IdVec<RegionSetId, usize>,
    /// How many accesses touch each region along with others. One to it alone would need an edge anyway.
    shared_accesses: IdVec<RegionId, usize>,
}

impl Effects {
    /// Why a region's writes may reach its reads in any order.
    pub(crate) fn hub_cause(&self, region: RegionId) -> Option<Hub> {
        let Sharing { is_read, is_written } = self.sharing[region];
        self.hubs[region].or((is_read || is_written).then_some(Hub::Concurrent))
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
    pub(super) fn new(
        instances: &'a IdVec<InstanceId, Instance>,
        calls: &'a CallGraph,
        regions: &'a Regions,
        recovery: &'a Recovery,
    ) -> Self {
        let users_in = |instance: InstanceId| {
            let user_at = |(node, entry): (NodeId, &Node)| match (Mode::of(entry.op)?, regions.access(instance, node)) {
                (mode, Access::Shared { regions: set, .. }) => {
                    Some((set, User { instance, mode, via: recovery.via(instance, node) }))
                }
                _ => None,
            };
            let mut users = Vec::from_iter(instances[instance].body.nodes.enumerated().filter_map(user_at));
            users.sort_unstable();
            users
        };
        let mut users: Vec<_> =
            (0..instances.len()).into_par_iter().map(InstanceId::new).flat_map_iter(users_in).collect();
        let [mut counts, mut writes] = [(); 2].map(|()| IdVec::filled(0, regions.sets.len()));
        for &(set, User { mode, .. }) in &users {
            counts[set] += 1;
            writes[set] += usize::from(mode == Mode::Write);
        }
        users.dedup();
        let (holders, users) = rayon::join(
            || Holders::new(regions, |set| counts[set] > 0),
            || Rows::grouped(regions.sets.len(), users.iter().copied()),
        );
        let shared = regions.sets.enumerated().map(|(set, own)| if own.has_several() { counts[set] } else { 0 });
        let shared_accesses = holders.sums(&shared.collect());
        Self { instances, calls, regions, recovery, users, holders, writes, shared_accesses }
    }

    pub(super) fn find(
        &self,
        program: &Program,
        timings: IdVec<InstanceId, Timing>,
        budget: Budget,
        residue: &Residue,
        monitor: &dyn Monitor,
    ) -> Result<Effects, Cancelled> {
        let (mut hubs, sharing) = self.sharing(program, &timings);
        self.shared_state().for_each(|region| hubs[region] = hubs[region].or(Some(Hub::Concurrent)));
        let mut open: Vec<RegionId> = self
            .regions
            .all
            .ids()
            .filter(|&region| hubs[region].is_none() && !self.regions.all[region].is_private)
            .collect();
        open.iter().for_each(|&region| hubs[region] = Some(Hub::OverBudget));
        let mut least_costs = hubs.ids().map(|region| residue.least_costs.get(region).copied().unwrap_or(0)).collect();
        let spreads = match budget {
            Budget::Nothing => Vec::new(),
            Budget::For(granularity) => self.afford(open, granularity, &mut least_costs, monitor)?,
            Budget::OnlyLocals(granularity, outliving) => {
                open.retain(|&region| self.regions.all[region].frame.is_some_and(|frame| !outliving[frame]));
                self.afford(open, granularity, &mut least_costs, monitor)?
            }
        };
        spreads.iter().for_each(|&(region, _)| hubs[region] = None);
        let of_instance = spreads.iter().flat_map(|&(region, ref spread)| {
            spread.instances.iter().map(move |&(at, mode)| (at, Touch { region, mode }))
        });
        let of_link = spreads
            .iter()
            .flat_map(|&(region, ref spread)| spread.links.iter().map(move |&(at, mode)| (at, Touch { region, mode })));
        let (of_instance, of_link) =
            (Rows::grouped(self.instances.len(), of_instance), Rows::grouped(self.calls.links.len(), of_link));
        let (all, mut followed) = (RegionSet::of_sorted(hubs.ids().filter(|&it| hubs[it].is_none())), Rows::default());
        self.regions.sets.iter().for_each(|set| _ = followed.push(set.common(&all)));
        Ok(Effects { hubs, sharing, timings, followed, of_instance, of_link, writes: self.writes.clone(), least_costs })
    }

    /// The cheapest of `pending`, sorted, as far as the budget goes.
    fn afford(
        &self,
        mut pending: Vec<RegionId>,
        granularity: Granularity,
        least_costs: &mut IdVec<RegionId, usize>,
        monitor: &dyn Monitor,
    ) -> Result<Vec<(RegionId, Spread)>, Cancelled> {
        let size: usize = self.instances.iter().map(|instance| instance.body.nodes.len()).sum();
        let mut budget = match granularity {
            Granularity::ByOffset => BUDGET_BY_OFFSET + size / 4,
            Granularity::ByType => BUDGET_BY_TYPE + size / 32,
        };
        let (mut followed, mut limit) = (Vec::new(), FIRST_COST_TRIED);
        let mut touches = IdVec::<InstanceId, usize>::filled(0, self.instances.len());
        while !pending.is_empty() && budget >= limit / 4 {
            monitor.check()?;
            // Each of them costs over a quarter of the limit, so there is no use in trying more than can be paid.
            let affordable =
                if limit == FIRST_COST_TRIED { pending.len() } else { pending.len().min(16 * budget / limit + 1) };
            let attempt = |passed: &mut Passed, &region: &RegionId| {
                (region, (least_costs[region] <= limit).then(|| self.spread(region, limit, passed)).flatten())
            };
            let mut tried: Vec<_> =
                pending[..affordable].par_iter().map_init(|| self.room_to_spread(), attempt).collect();
            for (region, spread) in &tried {
                least_costs[*region] =
                    least_costs[*region].max(spread.as_ref().map_or(limit + 1, |spread| spread.cost));
            }
            tried.sort_by_key(|(_, spread)| spread.as_ref().map_or(usize::MAX, |spread| spread.cost));
            pending.drain(..affordable);
            for (region, spread) in tried {
                match spread {
                    Some(spread)
                        if spread.instances.iter().any(|&(at, _)| touches[at] >= MOST_TOUCHES_OF_AN_INSTANCE) => {}
                    // The cheapest are always followed, so that a program of any size keeps its locals in order.
                    Some(spread) if spread.cost <= budget || limit == FIRST_COST_TRIED => {
                        budget = budget.saturating_sub(if limit == FIRST_COST_TRIED { 0 } else { spread.cost });
                        spread.instances.iter().for_each(|&(at, _)| touches[at] += 1);
                        followed.push((region, spread));
                    }
                    _ => pending.push(region),
                }
            }
            limit *= 4;
        }
        followed.sort_unstable_by_key(|&(region, _)| region);
        Ok(followed)
    }

    /// The hidden state that another process or a signal may write.
    fn shared_state(&self) -> impl Iterator<Item = RegionId> {
        let sharing = self
            .instances
            .enumerated()
            .filter(|(_, instance)| matches!(instance.origin, Origin::Library { shares: true, .. }));
        sharing.flat_map(move |(id, Instance { body, .. })| {
            let is_state = |&node: &NodeId| matches!(body.nodes[node].op, Op::Read(place) if matches!(body.places[place].base, Base::Global(_)));
            body.nodes.ids().filter(is_state).flat_map(move |node| self.regions.of(id, node).iter())
        })
    }

    /// Which regions need no order at all, and what threads and handlers do to each.
    fn sharing(
        &self,
        program: &Program,
        timings: &IdVec<InstanceId, Timing>,
    ) -> (IdVec<RegionId, Option<Hub>>, IdVec<RegionId, Sharing>) {
        let writes = |user: &User| user.mode == Mode::Write && !self.instances[user.instance].is_initialiser(program);
        let touched_where = |holds: &dyn Fn(&User) -> bool| {
            let mut touched = RegionSet::default();
            let sets = self.users.enumerated().filter(|(_, users)| users.iter().any(holds));
            sets.for_each(|(set, _)| touched.add(&self.regions.sets[set]));
            touched
        };
        let written = touched_where(&writes);
        let written_in_order = touched_where(&|user| writes(user) && timings[user.instance] != Timing::AnyTime);
        let written_late = touched_where(&|user| writes(user) && timings[user.instance] == Timing::AnyTime);
        let read_late = touched_where(&|user| user.mode == Mode::Read && timings[user.instance] != Timing::InOrder);
        let of_region = |region: RegionId| {
            let is = |touched: &RegionSet| !self.regions.all[region].is_private && touched.contains(region);
            let hub = match is(&written) {
                _ if self.regions.all[region].is_private => None,
                true => (!is(&written_in_order)).then_some(Hub::Concurrent),
                false => Some(Hub::Constant),
            };
            (hub, Sharing { is_read: is(&read_late), is_written: is(&written_late) })
        };
        let (hubs, sharing): (Vec<_>, Vec<_>) = self.regions.all.ids().map(of_region).unzip();
        (hubs.into(), sharing.into())
    }
}
