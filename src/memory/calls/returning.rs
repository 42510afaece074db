//! How calls can end: by returning, by `longjmp`, or by never coming back.

use std::collections::VecDeque;

use crate::base::{IdVec, Rows, id_range};
use crate::ir::{BlockId, Call, CallId, Callee, Function, NodeId};
use crate::memory::{CallGraph, CallSite, Instance, InstanceId, LinkId, Memory};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Endings {
    pub(crate) returns: bool,
    pub(crate) unwinds: bool,
    /// It exits the program or loops for ever.
    pub(crate) halts: bool,
}

impl Endings {
    pub(crate) const RETURNS: Self = Self { returns: true, unwinds: false, halts: false };

    /// Whether any caller can see what it wrote.
    pub(crate) fn comes_back(self) -> bool {
        self.returns || self.unwinds
    }

    fn or(self, other: Self) -> Self {
        Self {
            returns: self.returns || other.returns,
            unwinds: self.unwinds || other.unwinds,
            halts: self.halts || other.halts,
        }
    }

    /// Says whether that is news.
    fn add(&mut self, other: Self) -> bool {
        std::mem::replace(self, self.or(other)) != *self
    }
}

impl Memory {
    pub(crate) fn endings_at(&self, site: CallSite) -> Endings {
        let callees = self.calls.callees_at(site).map(|callee| self.endings[callee]).reduce(Endings::or);
        endings_of_call(&self.instances[site.instance].body.calls[site.call], callees)
    }

    /// The nodes of the calls that never return, in order.
    pub(crate) fn final_calls(&self, instance: InstanceId) -> Vec<NodeId> {
        let calls = self.instances[instance].body.calls.enumerated();
        let last = calls.filter(|&(call, _)| !self.endings_at(CallSite { instance, call }).returns);
        last.map(|(_, call)| call.node).collect()
    }

    /// Whether it is a call of `setjmp`.
    pub(crate) fn returns_twice(&self, site: CallSite) -> bool {
        self.calls.callees_at(site).any(|callee| self.instances[callee].returns_twice())
    }
}

/// A least fixed point, callees first.
pub(crate) fn endings(instances: &IdVec<InstanceId, Instance>, calls: &CallGraph) -> IdVec<InstanceId, Endings> {
    let mut endings = IdVec::filled(Endings::default(), instances.len());
    // At the first link of each call, how any of its callees is known to end.
    let mut of_callees = IdVec::<LinkId, Endings>::filled(Endings::default(), calls.links.len());
    let mut is_waiting = IdVec::filled(true, instances.len());
    for component in &calls.components {
        let mut waiting: VecDeque<InstanceId> = component.iter().copied().collect();
        while let Some(instance) = waiting.pop_front() {
            is_waiting[instance] = false;
            let body = &instances[instance].body;
            let found = endings_of(body, |call| {
                let first = id_range(&calls.links_at(CallSite { instance, call })).next();
                endings_of_call(&body.calls[call], first.map(|link| of_callees[link]))
            });
            if std::mem::replace(&mut endings[instance], found) == found {
                continue;
            }
            for site in calls.callers[instance].iter().map(|&link| calls.links[link].site) {
                let known = &mut of_callees[calls.links_at(site).start];
                // Only a return lets the caller go further.
                let may_matter = found.returns && !known.returns
                    || Endings { returns: false, ..found }.or(endings[site.instance]) != endings[site.instance];
                if known.add(found) && may_matter && !is_waiting[site.instance] {
                    is_waiting[site.instance] = true;
                    waiting.push_back(site.instance);
                }
            }
        }
        // Endless recursion.
        for &instance in component {
            if !endings[instance].comes_back() {
                endings[instance].halts = true;
                let sites = calls.callers[instance].iter().map(|&link| calls.links[link].site);
                sites.for_each(|site| of_callees[calls.links_at(site).start].halts = true);
            }
        }
    }
    endings
}

/// As if all of its calls returned.
pub(crate) fn endings_alone(function: &Function) -> Endings {
    endings_of(function, |_| Endings::RETURNS)
}

/// `callees` is how any of them may end, if it has some.
fn endings_of_call(call: &Call, callees: Option<Endings>) -> Endings {
    let found = callees.unwrap_or(Endings::RETURNS);
    match call.never_returns {
        // Whether a thread or a handler ends the program does not depend on the code that set it up.
        _ if call.manner.is_later() || call.callee == Callee::Roots => Endings { returns: true, halts: false, ..found },
        true => Endings { returns: false, halts: found.halts || found.returns, ..found },
        false => found,
    }
}

fn endings_of(function: &Function, endings_at: impl Fn(CallId) -> Endings) -> Endings {
    let mut endings = Endings::default();
    let (mut is_reached, mut waiting) = (IdVec::filled(false, function.blocks.len()), vec![BlockId::ENTRY]);
    let (calls, mut stopped) = (function.calls.as_slice(), Vec::new());
    'blocks: while let Some(block) = waiting.pop() {
        if std::mem::replace(&mut is_reached[block], true) {
            continue;
        }
        let nodes = &function.blocks[block].nodes;
        let first = calls.partition_point(|call| call.node < nodes.start);
        for call in (first..calls.len()).take_while(|&call| calls[call].node < nodes.end) {
            let own = endings_at(crate::base::Id::new(call));
            (endings.unwinds, endings.halts) = (endings.unwinds || own.unwinds, endings.halts || own.halts);
            if !own.returns {
                stopped.push(block);
                continue 'blocks;
            }
        }
        waiting.extend(function.successors[block].iter().filter(|next| !next.is_pseudo).map(|next| next.block));
    }
    Endings {
        returns: is_reached[BlockId::EXIT],
        unwinds: endings.unwinds || is_reached[BlockId::UNWIND],
        halts: endings.halts || is_reached[BlockId::HALT] || loops_for_ever(function, &is_reached, stopped),
    }
}

/// Whether a block that is reached leads to no end. The `stopped` ones end in a call that does not return.
fn loops_for_ever(function: &Function, is_reached: &IdVec<BlockId, bool>, stopped: Vec<BlockId>) -> bool {
    let edges = function.successors.pairs().filter(|&(block, next)| is_reached[block] && !next.is_pseudo);
    let predecessors = Rows::grouped(function.blocks.len(), edges.map(|(block, next)| (next.block, block)));
    let (mut can_end, mut ends) = (IdVec::filled(false, function.blocks.len()), stopped);
    ends.extend([BlockId::EXIT, BlockId::UNWIND, BlockId::HALT]);
    while let Some(block) = ends.pop() {
        if !std::mem::replace(&mut can_end[block], true) {
            ends.extend(&predecessors[block]);
        }
    }
    function.blocks.ids().any(|block| is_reached[block] && !can_end[block])
}
