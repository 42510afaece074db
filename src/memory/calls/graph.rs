//! Which instance calls which, and where that is recursive.

use std::ops::Range;

use crate::base::{Id, IdVec, Rows, components, id_range};
use crate::memory::{CallSite, Instance, InstanceId, Link, LinkId};

pub(crate) struct CallGraph {
    /// Sorted by call.
    pub(crate) links: IdVec<LinkId, Link>,
    pub(crate) callers: Rows<InstanceId, LinkId>,
    /// The strongly connected components, callees first.
    pub(crate) components: Vec<Vec<InstanceId>>,
    /// The index of each instance's component.
    pub(crate) ranks: IdVec<InstanceId, usize>,
    first_links: Vec<LinkId>,
    is_recursive: IdVec<InstanceId, bool>,
}

impl CallGraph {
    pub(crate) fn new(instances: &IdVec<InstanceId, Instance>, links: IdVec<LinkId, Link>) -> Self {
        let mut links: Vec<Link> = links.into_iter().collect();
        links.sort_unstable_by_key(|link| (link.site, link.callee));
        let first_of = |instance| LinkId::new(links.partition_point(|link| link.site.instance.index() < instance));
        let first_links = (0..=instances.len()).map(first_of).collect();
        let links: IdVec<LinkId, Link> = links.into();

        let mut is_recursive = IdVec::filled(false, instances.len());
        links.iter().for_each(|link| is_recursive[link.callee] |= link.site.instance == link.callee);
        let components = components(instances.len(), links.iter().map(|link| (link.site.instance, link.callee)));
        let mut ranks = IdVec::filled(0, instances.len());
        for (rank, component) in components.iter().enumerate() {
            for &instance in component {
                ranks[instance] = rank;
                is_recursive[instance] |= component.len() > 1;
            }
        }
        let callers = Rows::grouped(instances.len(), links.enumerated().map(|(id, link)| (link.callee, id)));
        Self { links, callers, components, ranks, first_links, is_recursive }
    }

    pub(crate) fn is_recursive(&self, instance: InstanceId) -> bool {
        self.is_recursive[instance]
    }

    pub(crate) fn links_from(&self, caller: InstanceId) -> Range<LinkId> {
        self.first_links[caller.index()]..self.first_links[caller.index() + 1]
    }

    pub(crate) fn links_at(&self, site: CallSite) -> Range<LinkId> {
        let all = self.links_from(site.instance);
        let own = &self.links.as_slice()[all.start.index()..all.end.index()];
        let start = own.partition_point(|link| link.site < site);
        all.start.plus(start)..all.start.plus(start + own[start..].partition_point(|link| link.site == site))
    }

    pub(crate) fn callees_at(&self, site: CallSite) -> impl Iterator<Item = InstanceId> + Clone {
        id_range(&self.links_at(site)).map(|link| self.links[link].callee)
    }

    /// `seeds` and all that they call.
    pub(crate) fn below(&self, seeds: impl IntoIterator<Item = InstanceId>) -> IdVec<InstanceId, bool> {
        self.closure(seeds, |instance| id_range(&self.links_from(instance)).map(|link| self.links[link].callee))
    }

    /// `seeds` and all that call them.
    pub(crate) fn above(&self, seeds: impl IntoIterator<Item = InstanceId>) -> IdVec<InstanceId, bool> {
        self.closure(seeds, |instance| self.callers[instance].iter().map(|&link| self.links[link].site.instance))
    }

    fn closure<Next: Iterator<Item = InstanceId>>(
        &self,
        seeds: impl IntoIterator<Item = InstanceId>,
        next: impl Fn(InstanceId) -> Next,
    ) -> IdVec<InstanceId, bool> {
        let mut is_reached = IdVec::filled(false, self.ranks.len());
        let mut waiting: Vec<InstanceId> = seeds.into_iter().collect();
        while let Some(instance) = waiting.pop() {
            if !std::mem::replace(&mut is_reached[instance], true) {
                waiting.extend(next(instance));
            }
        }
        is_reached
    }
}
