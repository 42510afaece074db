//! The constraints that depend on what a pointer points to: moves, loads, stores, copies and views. It knows nothing
//! of functions, so what needs those is handed back as a [`Errand`].

mod copies;
mod pool;

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use self::copies::{BlockCopy, CopyEnd};
use self::pool::Pool;
use super::by_type::objects::Typed;
use super::network::{Network, Pointer};
use super::solver::{Due, RuleId, SetId};
use super::space::location::{Carried, LocationId, LocationSet, Move, ObjectId};
use crate::base::{Id, IdVec, Interner, define_id};
use crate::ir::{Bits, Extent, Ty};
use crate::memory::{CallSite, Granularity};

define_id!(PathId);
define_id!(CopyId);

#[derive(Clone, Copy)]
enum Rule<'p> {
    Move {
        path: PathId,
        to: SetId,
    },
    Load {
        cargo: Cargo,
        to: SetId,
    },
    Store {
        cargo: Cargo,
        from: SetId,
    },
    Copy {
        copy: CopyId,
        extent: Extent,
        end: CopyEnd,
    },
    /// The memory there is used as this object of a struct type.
    View(ObjectId),
    Ask(Errand<'p>),
}

/// The pointers that a load or a store moves.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Cargo {
    pub(super) extent: Extent,
    pub(super) carried: Carried,
}

/// What is to be done at each location of a set.
#[derive(Clone, Copy)]
pub(super) enum Errand<'p> {
    Call(CallSite),
    /// The outside caller has it, and calls it if it is a function.
    HandedOut,
    /// The outside caller has a pointer to it, whose type may say what lies there.
    Held(Option<Ty<'p>>),
    /// A member of this struct is sought there.
    Member {
        record: Ty<'p>,
        offset: Bits,
        to: SetId,
    },
}

/// What came of one step towards the fixed point.
pub(super) enum Advance<'p> {
    Applied,
    /// These locations are new to the request.
    Due(Errand<'p>, LocationSet),
    Settled,
}

/// The rules, and the sets that are shared by equal ones.
pub(super) struct Rules<'p> {
    pub(super) network: Network,
    pub(super) typed: Typed,
    all: IdVec<RuleId, Rule<'p>>,
    pool: Pool<'p>,
    viewed: FxHashSet<(SetId, ObjectId)>,
    paths: Interner<PathId, Vec<Move>>,
    /// For each path, the locations that it is known to leave as they are.
    unmoved: IdVec<PathId, LocationSet>,
    destinations: FxHashMap<(LocationId, PathId), LocationId>,
    moved: FxHashMap<(SetId, PathId), SetId>,
    loaded: FxHashMap<(SetId, Cargo), SetId>,
    stored: FxHashMap<(SetId, Cargo), SetId>,
    readers: FxHashMap<(Range<SetId>, Carried), SetId>,
    writers: FxHashMap<(Range<SetId>, Carried), SetId>,
    copies: IdVec<CopyId, BlockCopy>,
}

impl<'p> Rules<'p> {
    pub(super) fn new(network: Network) -> Self {
        let (typed, all, pool, viewed, paths, unmoved, destinations) = Default::default();
        let (moved, loaded, stored, readers, writers, copies) = Default::default();
        Self {
            network,
            typed,
            all,
            pool,
            viewed,
            paths,
            unmoved,
            destinations,
            moved,
            loaded,
            stored,
            readers,
            writers,
            copies,
        }
    }

    pub(super) fn advance(&mut self) -> Advance<'p> {
        match self.network.solver.next_due() {
            Some(Due::Locations(rule, locations)) => match self.all[rule] {
                Rule::Ask(request) => {
                    self.network.solver.work += locations.len();
                    return Advance::Due(request, locations);
                }
                rule => self.apply(rule, &locations),
            },
            Some(Due::Pooled(rule, pool)) => self.watch_pool(pool, self.all[rule]),
            None => return Advance::Settled,
        }
        Advance::Applied
    }

    pub(super) fn request(&mut self, set: SetId, request: Errand<'p>) {
        self.watch(Pointer::Many(set), Rule::Ask(request));
    }

    /// By type, a pointer that is taken as one to a struct leads to the object that stands for all of those.
    pub(super) fn viewed_as(&mut self, pointer: Pointer, record: ObjectId) -> Pointer {
        let any = Pointer::One(self.network.space.first_element(record));
        if pointer != any && !matches!(pointer, Pointer::Many(set) if !self.viewed.insert((set, record))) {
            self.watch(pointer, Rule::View(record));
        }
        any
    }

    fn watch(&mut self, pointer: Pointer, rule: Rule<'p>) {
        if let (Pointer::Many(from), Rule::Move { to, .. } | Rule::Ask(Errand::Member { to, .. })) = (pointer, rule) {
            self.network.solver.note_source(from, to);
        }
        match pointer {
            Pointer::None => {}
            Pointer::One(location) => self.apply_to(rule, location),
            Pointer::Many(set) if self.network.solver.is_pooled(set) => self.watch_pool(set, rule),
            Pointer::Many(set) => self.add_rule(set, rule),
        }
    }

    fn add_rule(&mut self, set: SetId, rule: Rule<'p>) {
        let rule = self.all.push(rule);
        self.network.solver.watch(set, rule);
    }

    fn apply(&mut self, rule: Rule<'p>, locations: &LocationSet) {
        match rule {
            Rule::Move { path, to } => self.move_all(locations, path, to),
            Rule::View(viewed) => {
                self.network.solver.work += locations.len();
                self.typed.view(&mut self.network, locations.iter(), viewed);
            }
            _ => locations.iter().for_each(|location| self.apply_to(rule, location)),
        }
    }

    fn move_all(&mut self, locations: &LocationSet, path: PathId, to: SetId) {
        let Network { space, solver, granularity, .. } = &mut self.network;
        let (moves, moving) = (&self.paths[path], locations.without(&self.unmoved[path]));
        solver.insert_all(to, &locations.without(&moving));
        let mut destination = |location| match granularity {
            // There each move counts against the budgets.
            Granularity::ByOffset => {
                *self.destinations.entry((location, path)).or_insert_with(|| space.moved(location, moves))
            }
            Granularity::ByType => space.moved(location, moves),
        };
        let mut ends: SmallVec<[LocationId; 16]> = moving.iter().map(&mut destination).collect();
        let unmoved = moving.iter().zip(&ends).filter(|&(from, &to)| from == to).map(|(from, _)| from);
        self.unmoved[path].add(&LocationSet::of_sorted(unmoved));
        ends.sort_unstable();
        let all = LocationSet::of_sorted(ends.iter().copied());
        solver.work += 2 * ends.len() - all.words().len();
        solver.insert_all(to, &all);
    }

    pub(super) fn moved(&mut self, from: Pointer, moves: &[Move]) -> Pointer {
        match from {
            _ if moves.is_empty() => from,
            Pointer::None => from,
            Pointer::One(location) => Pointer::One(self.network.space.moved(location, moves)),
            Pointer::Many(set) => {
                let path = self.paths.intern_borrowed(moves);
                if self.unmoved.get(path).is_none() {
                    self.unmoved.push(LocationSet::default());
                }
                Pointer::Many(self.shared(set, path, |rules| &mut rules.moved, |to| Rule::Move { path, to }))
            }
        }
    }

    pub(super) fn load(&mut self, address: Pointer, cargo: impl Into<Cargo>) -> Pointer {
        let cargo = cargo.into();
        match address {
            Pointer::None => Pointer::None,
            Pointer::One(location) => self.reader(location, cargo).map_or(Pointer::None, Pointer::Many),
            Pointer::Many(set) => {
                Pointer::Many(self.shared(set, cargo, |rules| &mut rules.loaded, |to| Rule::Load { cargo, to }))
            }
        }
    }

    pub(super) fn store(&mut self, address: Pointer, cargo: impl Into<Cargo>, value: Pointer) {
        let cargo = cargo.into();
        let set = match address {
            _ if value == Pointer::None => return,
            Pointer::None => return,
            Pointer::One(location) => self.writer(location, cargo),
            Pointer::Many(set) => {
                self.shared(set, cargo, |rules| &mut rules.stored, |from| Rule::Store { cargo, from })
            }
        };
        self.network.flow(value, set);
    }

    fn apply_to(&mut self, rule: Rule<'p>, location: LocationId) {
        self.network.solver.work += 1;
        match rule {
            Rule::Load { cargo, to } => {
                if let Some(from) = self.reader(location, cargo) {
                    self.network.solver.include(from, to);
                }
            }
            Rule::Store { cargo, from } if self.network.is_writable(location) => {
                let to = self.writer(location, cargo);
                self.network.solver.include(from, to);
            }
            Rule::Copy { copy, extent, end } => self.join_lane(copy, location, extent, end),
            Rule::View(viewed) => self.typed.view(&mut self.network, std::iter::once(location), viewed),
            Rule::Move { .. } | Rule::Store { .. } | Rule::Ask(_) => {}
        }
    }

    /// The set that the rule for `key` on `set` feeds or is fed by, made once.
    fn shared<K: std::hash::Hash + Eq>(
        &mut self,
        set: SetId,
        key: K,
        table: for<'r> fn(&'r mut Rules<'p>) -> &'r mut FxHashMap<(SetId, K), SetId>,
        rule: impl FnOnce(SetId) -> Rule<'p>,
    ) -> SetId {
        let (fresh, leader) = (SetId::new(self.network.solver.len()), self.network.solver.leader(set));
        let shared = *table(self).entry((leader, key)).or_insert(fresh);
        if shared == fresh {
            self.network.solver.new_sets(1);
            self.watch(Pointer::Many(set), rule(shared));
        }
        shared
    }

    fn reader(&mut self, location: LocationId, Cargo { extent, carried }: Cargo) -> Option<SetId> {
        let holds_data = self.network.holds_data(location);
        holds_data.then(|| self.range_reader(self.network.space.cells(location, extent).0, carried))
    }

    fn writer(&mut self, location: LocationId, Cargo { extent, carried }: Cargo) -> SetId {
        self.range_writer(self.network.space.cells(location, extent).0, carried)
    }

    /// A set that holds what any of `cells` does.
    fn range_reader(&mut self, cells: Range<SetId>, carried: Carried) -> SetId {
        if cells.start.plus(1) == cells.end {
            return cells.start;
        }
        *self.readers.entry((cells, carried)).or_insert_with_key(|(cells, _)| {
            let set = self.network.solver.new_sets(1);
            self.network.space.carrying(cells, carried).for_each(|cell| self.network.solver.include(cell, set));
            set
        })
    }

    /// A set whose locations all of `cells` hold.
    fn range_writer(&mut self, cells: Range<SetId>, carried: Carried) -> SetId {
        if cells.start.plus(1) == cells.end {
            return cells.start;
        }
        *self.writers.entry((cells, carried)).or_insert_with_key(|(cells, _)| {
            let set = self.network.solver.new_sets(1);
            self.network.space.carrying(cells, carried).for_each(|cell| self.network.solver.include(set, cell));
            set
        })
    }
}

impl From<Extent> for Cargo {
    fn from(extent: Extent) -> Self {
        Self { extent, carried: Carried::Untyped }
    }
}
