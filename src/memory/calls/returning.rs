//! How calls can end: by returning, by `longjmp`, or by never coming back.

use std::collections::BTreeSet;

use crate::base::{IdVec, Rows};
use crate::ir::{BlockId, CallId, Callee, Function};
use crate::memory::{CallGraph, CallSite, Instance, InstanceId, Memory};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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
}

impl Memory {
    pub(crate) fn endings_at(&self, site: CallSite) -> Endings {
        endings_at(&self.instances, &self.calls, &self.endings, site)
    }

    /// Whether it is a call of `setjmp`.
    pub(crate) fn returns_twice(&self, site: CallSite) -> bool {
        self.calls.callees_at(site).any(|callee| self.instances[callee].returns_twice())
    }
}

/// A least fixed point, callees first.
pub(crate) fn endings(instances: &IdVec<InstanceId, Instance>, calls: &CallGraph) -> IdVec<InstanceId, Endings> {
    let mut endings = IdVec::filled(Endings::default(), instances.len());
    for component in &calls.components {
        let mut waiting: BTreeSet<InstanceId> = component.iter().copied().collect();
        while let Some(instance) = waiting.pop_last() {
            let at = |call| endings_at(instances, calls, &endings, CallSite { instance, call });
            let found = endings_of(&instances[instance].body, at);
            if std::mem::replace(&mut endings[instance], found) != found {
                let callers = calls.callers[instance].iter().map(|&link| calls.links[link].site.instance);
                waiting.extend(callers.filter(|&caller| calls.ranks[caller] == calls.ranks[instance]));
            }
        }
        // Endless recursion.
        for &instance in component {
            let own = &mut endings[instance];
            own.halts |= !own.comes_back();
        }
    }
    endings
}

fn endings_at(
    instances: &IdVec<InstanceId, Instance>,
    calls: &CallGraph,
    known: &IdVec<InstanceId, Endings>,
    site: CallSite,
) -> Endings {
    let call = &instances[site.instance].body.calls[site.call];
    let callees = calls.callees_at(site).map(|callee| known[callee]);
    let either = |left: Endings, right: Endings| Endings {
        returns: left.returns || right.returns,
        unwinds: left.unwinds || right.unwinds,
        halts: left.halts || right.halts,
    };
    let found = callees.reduce(either).unwrap_or(Endings::RETURNS);
    match call.never_returns {
        // Whether a thread or a handler ends the program does not depend on the code that set it up.
        _ if call.manner.is_later() || call.callee == Callee::Roots => Endings { returns: true, halts: false, ..found },
        true => Endings { returns: false, halts: found.halts || found.returns, ..found },
        false => found,
    }
}

fn endings_of(function: &Function, endings_at: impl Fn(CallId) -> Endings) -> Endings {
    let mut endings = Endings::default();
    let mut is_reached = IdVec::filled(false, function.blocks.len());
    let (mut waiting, mut edges, mut ends) =
        (vec![BlockId::ENTRY], Vec::new(), vec![BlockId::EXIT, BlockId::UNWIND, BlockId::HALT]);
    let calls = function.calls.as_slice();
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
                ends.push(block);
                continue 'blocks;
            }
        }
        for successor in function.successors[block].iter().filter(|successor| !successor.is_pseudo) {
            edges.push((successor.block, block));
            waiting.push(successor.block);
        }
    }
    let predecessors = Rows::grouped(function.blocks.len(), edges.iter().copied());
    let mut can_end = IdVec::filled(false, function.blocks.len());
    while let Some(block) = ends.pop() {
        if !std::mem::replace(&mut can_end[block], true) {
            ends.extend(&predecessors[block]);
        }
    }
    let loops_for_ever = function.blocks.ids().any(|block| is_reached[block] && !can_end[block]);
    Endings {
        returns: is_reached[BlockId::EXIT],
        unwinds: endings.unwinds || is_reached[BlockId::UNWIND],
        halts: endings.halts || is_reached[BlockId::HALT] || loops_for_ever,
    }
}
