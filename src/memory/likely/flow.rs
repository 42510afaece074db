//! Sets of spots that flow into one another, each keeping only the first few that reach it. Spots travel breadth
//! first, so those are the nearest, and the work is linear in the program.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::spots::{Content, SpotId, Spots};
use crate::base::{IdVec, define_id};
use crate::memory::CallSite;

define_id!(SpotSetId);

/// A pointer with more targets than this is merged, and the further ones are no longer likely.
pub(super) const MOST_TARGETS: usize = 128;

/// What a pointer is traced to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Trace {
    #[default]
    None,
    One(SpotId),
    Many(SpotSetId),
}

/// What is done at each spot of a set.
#[derive(Clone, Copy)]
pub(super) enum SpotRule {
    Load { to: SpotSetId },
    Store { from: Trace },
    Call(CallSite),
}

/// Which spots a set takes.
#[derive(Clone, Copy)]
pub(super) struct SpotFilter {
    pub(super) pointee: Content,
    /// A generic container would mix the structs of all its users, and a struct is known by its type anyway.
    pub(super) takes_records: bool,
}

#[derive(Default)]
pub(super) struct Flow {
    sets: IdVec<SpotSetId, SpotSet>,
    edges: FxHashSet<(SpotSetId, SpotSetId)>,
    arrived: VecDeque<(SpotSetId, SpotId)>,
    due: VecDeque<(SpotRule, SpotId)>,
}

struct SpotSet {
    filter: SpotFilter,
    spots: Vec<SpotId>,
    successors: SmallVec<[SpotSetId; 4]>,
    rules: Vec<SpotRule>,
}

impl Flow {
    pub(super) fn new_set(&mut self, filter: SpotFilter) -> SpotSetId {
        self.sets.push(SpotSet { filter, spots: Vec::new(), successors: SmallVec::new(), rules: Vec::new() })
    }

    pub(super) fn targets<'a>(&'a self, pointer: &'a Trace) -> &'a [SpotId] {
        match pointer {
            Trace::None => &[],
            Trace::One(spot) => std::slice::from_ref(spot),
            Trace::Many(set) => &self.sets[*set].spots,
        }
    }

    /// `to` will hold what `from` does.
    pub(super) fn add(&mut self, from: Trace, to: SpotSetId, spots: &Spots) {
        match from {
            Trace::One(spot) => self.insert(to, spot, spots),
            Trace::Many(from) if from != to && self.edges.insert((from, to)) => {
                self.sets[from].successors.push(to);
                (0..self.sets[from].spots.len()).for_each(|at| self.insert(to, self.sets[from].spots[at], spots));
            }
            _ => {}
        }
    }

    /// `rule` will come due at least once for each target.
    pub(super) fn watch(&mut self, pointer: Trace, rule: SpotRule) {
        let known: Vec<_> = self.targets(&pointer).iter().map(|&spot| (rule, spot)).collect();
        self.due.extend(known);
        if let Trace::Many(set) = pointer {
            self.sets[set].rules.push(rule);
        }
    }

    /// `None` at the fixed point.
    pub(super) fn next_due(&mut self, spots: &Spots) -> Option<(SpotRule, SpotId)> {
        while self.due.is_empty() {
            let (set, spot) = self.arrived.pop_front()?;
            self.due.extend(self.sets[set].rules.iter().map(|&rule| (rule, spot)));
            (0..self.sets[set].successors.len()).for_each(|at| self.insert(self.sets[set].successors[at], spot, spots));
        }
        self.due.pop_front()
    }

    fn insert(&mut self, id: SpotSetId, spot: SpotId, spots: &Spots) {
        let set = &mut self.sets[id];
        // A table of commands may rightly hold any number of functions.
        if set.spots.len() >= MOST_TARGETS && set.filter.pointee != Content::Code {
            return;
        }
        let content = spots.all[spot].content;
        // A mark such as `(char *)-1` would join all the pointers that ever hold one.
        let is_taken = set.filter.pointee.may_lead_to(content)
            && !spots.is_mark(spot)
            && (set.filter.takes_records || !matches!(content, Content::Record(_)));
        // With no early way out, many are compared at once.
        if is_taken && !set.spots.iter().fold(false, |is_known, &own| is_known | (own == spot)) {
            set.spots.push(spot);
            self.arrived.push_back((id, spot));
        }
    }
}
