//! Follows one region up from its accesses, through the calls that can pass it.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::{Finder, Mode, User};
use crate::base::Id;
use crate::ir::Manner;
use crate::memory::prepass::Via;
use crate::memory::{InstanceId, Link, LinkId, RegionId};

/// Where one region is passed.
#[derive(Default)]
pub(super) struct Spread {
    pub(super) instances: Vec<(InstanceId, Mode)>,
    pub(super) links: Vec<(LinkId, Mode)>,
    pub(super) cost: usize,
}

/// Where a spread has been. It is kept from one region to the next for its room.
#[derive(Default)]
pub(super) struct Passed {
    /// The users by way of a parameter.
    through_parameters: FxHashSet<User>,
    /// The others, and the links: a bit for each and each mode.
    instances: FixedBitSet,
    links: FixedBitSet,
    waiting: Vec<User>,
    /// What those hold, in the order met.
    met_instances: Vec<(InstanceId, Mode)>,
    met_links: Vec<(LinkId, Mode)>,
}

impl Finder<'_> {
    pub(super) fn room_to_spread(&self) -> Passed {
        let [instances, links] =
            [self.instances.len(), self.calls.links.len()].map(|it| FixedBitSet::with_capacity(2 * it));
        Passed { instances, links, ..Passed::default() }
    }

    /// `None` if it costs more than `limit`.
    pub(super) fn spread(&self, region: RegionId, limit: usize, passed: &mut Passed) -> Option<Spread> {
        let most_links = limit.checked_sub(self.shared_accesses[region])?;
        let frame = self.regions.all[region].frame;
        passed.clear();
        let mut own_users = self.holders.of(region).flat_map(|set| &self.users[set]).copied();
        while let Some(user) = passed.waiting.pop().or_else(|| own_users.next()) {
            let is_own_local = frame == Some(user.instance) && !self.calls.is_recursive(user.instance);
            if is_own_local || !passed.add_user(user) {
                continue;
            }
            for &link in &self.calls.callers[user.instance] {
                let caller = self.calls.links[link].site.instance;
                // A local does not outlive its function.
                if frame.is_some_and(|frame| self.calls.ranks[caller] > self.calls.ranks[frame]) {
                    continue;
                }
                if let Some(via) = self.via_in_caller(link, user.via, region) {
                    passed.add_link(link, user.mode);
                    passed.waiting.push(User { instance: caller, mode: user.mode, via });
                }
                if passed.met_links.len() > most_links {
                    return None;
                }
            }
        }
        let (mut instances, mut links) = (passed.met_instances.clone(), passed.met_links.clone());
        instances.sort_unstable();
        instances.dedup();
        links.sort_unstable();
        Some(Spread { cost: self.shared_accesses[region] + links.len(), instances, links })
    }

    /// How the caller gets to a region that its callee reaches by `via`; `None` if this call does not pass it.
    fn via_in_caller(&self, link: LinkId, via: Via, region: RegionId) -> Option<Via> {
        let Link { site, callee } = self.calls.links[link];
        let Some(parameter) = via else { return Some(None) };
        let call = &self.instances[site.instance].body.calls[site.call];
        if call.manner != Manner::Plain {
            return Some(None);
        }
        let callee = &self.instances[callee].body;
        let passing = call.arguments.iter().enumerate().filter(|&(index, argument)| {
            let passed = self.regions.of(site.instance, argument.node);
            callee.parameters_for(call, index).contains(&usize::from(parameter)) && passed.contains(region)
        });
        passing
            .map(|(_, argument)| self.recovery.via(site.instance, argument.node))
            .reduce(|first, second| first.filter(|_| first == second))
    }
}

impl Passed {
    /// Takes time by what was passed, and not by the size of the program.
    fn clear(&mut self) {
        self.through_parameters.clear();
        self.waiting.clear();
        self.met_instances.drain(..).for_each(|(instance, mode)| self.instances.remove(bit_of(instance, mode)));
        self.met_links.drain(..).for_each(|(link, mode)| self.links.remove(bit_of(link, mode)));
    }

    /// Says whether that is news.
    fn add_user(&mut self, user: User) -> bool {
        let is_new = match user.via {
            Some(_) => self.through_parameters.insert(user),
            None => !self.instances.put(bit_of(user.instance, user.mode)),
        };
        self.met_instances.extend(is_new.then_some((user.instance, user.mode)));
        is_new
    }

    fn add_link(&mut self, link: LinkId, mode: Mode) {
        if !self.links.put(bit_of(link, mode)) {
            self.met_links.push((link, mode));
        }
    }
}

fn bit_of(id: impl Id, mode: Mode) -> usize {
    2 * id.index() + mode as usize
}
