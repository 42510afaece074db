//! Inclusion constraints between sets of locations, with differences propagated and cycles collapsed.
//! It knows nothing of C: what a rule means is up to its caller.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::space::location::{LocationId, LocationSet};
use crate::base::{IdVec, components, define_id};

define_id!(SetId);
define_id!(RuleId);

/// Cycles are sought again once this much work has been done for each set and edge.
const WORK_BETWEEN_COLLAPSES: usize = 12;
/// Among so many edges of a set, a search is quicker than a table.
const EDGES_SEARCHED: usize = 16;

pub(super) enum Due {
    /// These locations are new to the rule.
    Locations(RuleId, LocationSet),
    /// The rule's set has joined this pool, and the rule is no longer watched.
    Pooled(RuleId, SetId),
}

#[derive(Default)]
pub(super) struct Solver {
    /// Words touched and rules applied.
    pub(super) work: usize,
    sets: IdVec<SetId, Set>,
    leaders: IdVec<SetId, SetId>,
    /// Those beyond the first few of each set.
    late_edges: FxHashSet<(SetId, SetId)>,
    edge_count: usize,
    changed: VecDeque<SetId>,
    due: VecDeque<Due>,
    pool: Option<SetId>,
    is_pool_released: bool,
    largest_unpooled: usize,
    joining: Vec<SetId>,
    work_at_collapse: usize,
    /// Kept only to explain a result.
    pub(super) journal: Option<Journal>,
}

/// The constraints as they were given, before any sets were made one.
#[derive(Default)]
pub(super) struct Journal {
    pub(super) sources: FxHashMap<SetId, Vec<SetId>>,
    pub(super) seeds: FxHashMap<SetId, Vec<LocationId>>,
}

#[derive(Default)]
struct Set {
    /// Already passed along its edges and to its rules.
    settled: LocationSet,
    fresh: LocationSet,
    successors: SmallVec<[SetId; 4]>,
    rules: SmallVec<[RuleId; 4]>,
}

impl Solver {
    pub(super) fn with_room_for(sets: usize) -> Self {
        Self { sets: Vec::with_capacity(sets).into(), leaders: Vec::with_capacity(sets).into(), ..Self::default() }
    }

    /// The first of `count` consecutive empty sets.
    pub(super) fn new_sets(&mut self, count: usize) -> SetId {
        let first = self.sets.next_id();
        for _ in 0..count {
            self.leaders.push(self.sets.push(Set::default()));
        }
        first
    }

    pub(super) fn len(&self) -> usize {
        self.sets.len()
    }

    pub(super) fn insert(&mut self, set: SetId, location: LocationId) {
        if let Some(journal) = &mut self.journal {
            journal.seeds.entry(set).or_default().push(location);
        }
        self.insert_all(set, &LocationSet::of(location));
    }

    /// Notes that what `from` holds leads to what `to` does.
    pub(super) fn note_source(&mut self, from: SetId, to: SetId) {
        if let Some(journal) = &mut self.journal {
            journal.sources.entry(to).or_default().push(from);
        }
    }

    pub(super) fn insert_all(&mut self, set: SetId, locations: &LocationSet) {
        let id = self.leader(set);
        let set = &mut self.sets[id];
        self.work += locations.words().len();
        let was_empty = set.fresh.is_empty();
        set.fresh.add_unless_in(locations, &set.settled);
        if was_empty && !set.fresh.is_empty() {
            self.changed.push_back(id);
        }
    }

    /// `to` will hold all that `from` does.
    pub(super) fn include(&mut self, from: SetId, to: SetId) {
        self.note_source(from, to);
        let (from, to) = (self.leader(from), self.leader(to));
        if Some(from) == self.pool {
            self.joining.extend((from != to).then_some(to));
        } else if from != to && self.is_new_edge(from, to) {
            self.edge_count += 1;
            self.sets[from].successors.push(to);
            let settled = std::mem::take(&mut self.sets[from].settled);
            self.insert_all(to, &settled);
            self.sets[from].settled = settled;
        }
    }

    /// `rule` will come due for each location that `set` ever holds.
    pub(super) fn watch(&mut self, set: SetId, rule: RuleId) {
        let set = self.leader(set);
        let set = &mut self.sets[set];
        set.rules.push(rule);
        if !set.settled.is_empty() {
            self.due.push_back(Due::Locations(rule, set.settled.clone()));
        }
    }

    /// From now on, a set that grows larger than that joins the pool.
    pub(super) fn open_pool(&mut self, largest_unpooled: usize) {
        if self.pool.is_none() {
            (self.pool, self.largest_unpooled) = (Some(self.new_sets(1)), largest_unpooled);
        }
    }

    /// Lets what the pool has held back come due. Says whether there is any.
    pub(super) fn release_pool(&mut self) -> bool {
        self.is_pool_released = self.pool.is_some_and(|pool| !self.sets[pool].fresh.is_empty());
        self.is_pool_released
    }

    pub(super) fn has_pool(&self) -> bool {
        self.pool.is_some_and(|pool| !self.sets[pool].settled.is_empty())
    }

    pub(super) fn is_pooled(&self, set: SetId) -> bool {
        self.pool.is_some_and(|pool| self.leader(set) == pool)
    }

    /// `None` at the fixed point, but for what [`Self::release_pool`] brings.
    pub(super) fn next_due(&mut self) -> Option<Due> {
        while self.due.is_empty() {
            if let Some((pool, member)) = self.pool.zip(self.joining.pop()) {
                self.join(pool, self.leader(member));
                continue;
            }
            // Beside a pool no set grows large, so a cycle costs less than the search for it.
            let has_earned_search =
                self.work - self.work_at_collapse > WORK_BETWEEN_COLLAPSES * (self.sets.len() + self.edge_count);
            if has_earned_search && self.pool.is_none() {
                self.collapse_cycles();
            }
            let id = self.next_changed()?;
            let set = &mut self.sets[id];
            let fresh = std::mem::take(&mut set.fresh);
            if fresh.is_empty() {
                continue;
            }
            set.settled.add(&fresh);
            if self.pool.is_some_and(|pool| pool != id) && set.settled.len() > self.largest_unpooled {
                self.joining.push(id);
                continue;
            }
            self.due.extend(set.rules.iter().map(|&rule| Due::Locations(rule, fresh.clone())));
            let successors = std::mem::take(&mut set.successors);
            successors.iter().for_each(|&successor| self.insert_all(successor, &fresh));
            self.sets[id].successors = successors;
        }
        self.due.pop_front()
    }

    /// Complete once nothing is due.
    pub(super) fn locations(&self, set: SetId) -> &LocationSet {
        &self.sets[self.leader(set)].settled
    }

    /// The same for sets that are known to be equal.
    pub(super) fn leader(&self, set: SetId) -> SetId {
        // A cycle's leader may have joined the pool since.
        self.leaders[self.leaders[set]]
    }

    fn is_new_edge(&mut self, from: SetId, to: SetId) -> bool {
        let all = &self.sets[from].successors;
        !all.iter().take(EDGES_SEARCHED).any(|&known| known == to)
            && (all.len() < EDGES_SEARCHED || self.late_edges.insert((from, to)))
    }

    /// The pool comes last, and only when it is released or has doubled: each growth of it is put to thousands of rules.
    fn next_changed(&mut self) -> Option<SetId> {
        let pool = self.pool;
        std::iter::from_fn(|| self.changed.pop_front()).find(|&set| Some(set) != pool).or_else(|| {
            let Set { settled, fresh, .. } = &self.sets[pool?];
            let is_due = std::mem::take(&mut self.is_pool_released) || fresh.words().len() > settled.words().len();
            pool.filter(|_| is_due)
        })
    }

    /// All that `member` flows to would be as large, so the pool has no successors.
    fn join(&mut self, pool: SetId, member: SetId) {
        if member != pool {
            let Set { settled, fresh, successors, rules } = std::mem::take(&mut self.sets[member]);
            self.leaders[member] = pool;
            [settled, fresh].iter().for_each(|locations| self.insert_all(pool, locations));
            self.joining.extend(successors);
            self.due.extend(rules.into_iter().map(|rule| Due::Pooled(rule, pool)));
        }
    }

    /// Also puts the waiting sets in topological order, so that most are visited once.
    fn collapse_cycles(&mut self) {
        let edges = self.sets.enumerated().flat_map(|(id, set)| set.successors.iter().map(move |&to| (id, to)));
        let cycles = components(self.sets.len(), edges.map(|(from, to)| (from, self.leader(to))));
        self.changed.clear();
        for component in cycles.into_iter().rev() {
            let leader = component[0];
            component[1..].iter().for_each(|&member| self.absorb(leader, member));
            if !self.sets[leader].fresh.is_empty() {
                self.changed.push_back(leader);
            }
        }
        self.leaders.ids().for_each(|set| self.leaders[set] = self.leader(set));
        for (id, set) in self.leaders.ids().zip(self.sets.iter_mut()) {
            set.successors.iter_mut().for_each(|successor| *successor = self.leaders[*successor]);
            set.successors.sort_unstable();
            set.successors.dedup();
            set.successors.retain(|successor| *successor != id);
        }
        self.work_at_collapse = self.work;
    }

    fn absorb(&mut self, leader: SetId, member: SetId) {
        let absorbed = std::mem::take(&mut self.sets[member]);
        self.leaders[member] = leader;
        let set = &mut self.sets[leader];
        // What only one of them has passed on, the other's edges and rules have not seen.
        let (only_ours, only_theirs) = (set.settled.without(&absorbed.settled), absorbed.settled.without(&set.settled));
        set.settled = set.settled.without(&only_ours);
        [&only_ours, &only_theirs, &absorbed.fresh].into_iter().for_each(|unseen| set.fresh.add(unseen));
        set.successors.extend(absorbed.successors);
        set.rules.extend(absorbed.rules);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Id;

    #[test]
    fn collapsing_cycles_at_any_time_loses_no_location() {
        const SETS: usize = 8;
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut solver = Solver::default();
            let sets: Vec<SetId> = (0..SETS).map(|_| solver.new_sets(1)).collect();
            let (mut edges, mut expected) = (Vec::new(), [0u32; SETS]);
            for location in 0..12 {
                let [holder, from, to] = [(); 3].map(|()| random.usize(..SETS));
                solver.insert(sets[holder], LocationId::new(location));
                expected[holder] |= 1 << location;
                solver.include(sets[from], sets[to]);
                edges.push((from, to));
                if random.bool() {
                    solver.collapse_cycles();
                } else {
                    solver.next_due();
                }
            }
            solver.next_due();
            edges.iter().cycle().take(SETS * edges.len()).for_each(|&(from, to)| expected[to] |= expected[from]);
            let found = sets.iter().map(|&set| solver.locations(set).iter().map(|it| 1 << it.index()).sum::<u32>());
            assert_eq!(found.collect::<Vec<_>>(), expected);
        }
    }
}
