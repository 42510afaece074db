//! Which instance calls which, and where that is recursive.

use std::ops::Range;

use crate::base::{Id, IdVec, Rows, components, id_range};
use crate::ir::CallId;
use crate::memory::{CallSite, Instance, InstanceId, Link, LinkId};

pub(crate) struct CallGraph {
    /// Sorted by call.
    pub(crate) links: IdVec<LinkId, Link>,
    pub(crate) callers: Rows<InstanceId, LinkId>,
    /// The strongly connected components, callees first. So are the members of each, but for the calls that close cycles.
    pub(crate) components: Vec<Vec<InstanceId>>,
    /// The index of each instance's component.
    pub(crate) ranks: IdVec<InstanceId, usize>,
    /// For each instance, the first link of each of its calls, and the one after its last.
    first_links: Rows<InstanceId, LinkId>,
    is_recursive: IdVec<InstanceId, bool>,
}

impl CallGraph {
    pub(crate) fn new(instances: &IdVec<InstanceId, Instance>, links: IdVec<LinkId, Link>) -> Self {
        let mut links: Vec<Link> = links.into_iter().collect();
        links.sort_unstable_by_key(|link| (link.site, link.callee));
        let (mut first_links, mut next) = (Rows::default(), 0);
        for (instance, own) in instances.enumerated() {
            first_links.push((0..=own.body.calls.len()).map(|call| {
                let site = CallSite { instance, call: CallId::new(call) };
                next += links[next..].iter().take_while(|link| link.site < site).count();
                LinkId::new(next)
            }));
        }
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
        let mut graph = Self { links, callers, components, ranks, first_links, is_recursive };
        let finished = graph.finishing_times();
        graph.components.iter_mut().for_each(|members| members.sort_unstable_by_key(|&member| finished[member]));
        graph
    }

    pub(crate) fn is_recursive(&self, instance: InstanceId) -> bool {
        self.is_recursive[instance]
    }

    pub(crate) fn links_from(&self, caller: InstanceId) -> Range<LinkId> {
        let firsts = &self.first_links[caller];
        firsts[0]..firsts[firsts.len() - 1]
    }

    pub(crate) fn links_at(&self, site: CallSite) -> Range<LinkId> {
        let firsts = &self.first_links[site.instance];
        firsts.get(site.call.index()..=site.call.index() + 1).map_or(firsts[0]..firsts[0], |own| own[0]..own[1])
    }

    /// A range for each of its calls.
    pub(crate) fn links_by_call(&self, caller: InstanceId) -> impl Iterator<Item = Range<LinkId>> {
        self.first_links[caller].array_windows().map(|&[first, next]| first..next)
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

    /// When a depth-first search along the links is done with each.
    fn finishing_times(&self) -> IdVec<InstanceId, usize> {
        let (mut times, mut is_met) = (IdVec::filled(0, self.ranks.len()), IdVec::filled(false, self.ranks.len()));
        let (mut path, mut time) = (Vec::new(), 0);
        for root in self.ranks.ids() {
            path.extend(
                (!std::mem::replace(&mut is_met[root], true)).then(|| (root, id_range(&self.links_from(root)))),
            );
            while let Some((instance, links)) = path.last_mut() {
                match links.map(|link| self.links[link].callee).find(|&callee| !is_met[callee]) {
                    Some(callee) => {
                        is_met[callee] = true;
                        path.push((callee, id_range(&self.links_from(callee))));
                    }
                    None => {
                        (times[*instance], time) = (time, time + 1);
                        path.pop();
                    }
                }
            }
        }
        times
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
