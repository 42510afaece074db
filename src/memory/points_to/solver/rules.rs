//! The constraints that depend on what a pointer points to: moves, loads, stores, copies and calls.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::base::{Id, IdVec, Interner, define_id, id_range};
use crate::ir::{Bits, CallId, Extent, Ty};
use crate::memory::points_to::solver::{RuleId, SetId};
use crate::memory::points_to::space::bits::LocationSet;
use crate::memory::points_to::space::location::{LocationId, Move, ObjectId, ObjectKind};
use crate::memory::points_to::space::shape::ShapeId;
use crate::memory::points_to::{Pointer, PointsTo};
use crate::memory::{InstanceId, Layout};

define_id!(PathId);
define_id!(CopyId);

#[derive(Clone, Copy)]
pub(crate) enum Rule<'p> {
    Move {
        path: PathId,
        to: SetId,
    },
    Load {
        extent: Extent,
        to: SetId,
    },
    Store {
        extent: Extent,
        from: SetId,
    },
    Copy {
        copy: CopyId,
        extent: Extent,
        side: Side,
    },
    Call(InstanceId, CallId),
    /// The outside caller has it, and calls it if it is a function.
    HandedOut,
    /// The outside caller has this struct there, and may put functions of its own in it.
    Hooked(Ty<'p>),
    /// The memory there is used as this object of a struct type.
    View(ObjectId),
    /// A member of this struct is sought there.
    Member {
        record: Ty<'p>,
        offset: Bits,
        to: SetId,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Source,
    Target,
}

/// The rules, and the sets that are shared by equal ones.
#[derive(Default)]
pub(crate) struct Rules<'p> {
    pub(crate) all: IdVec<RuleId, Rule<'p>>,
    paths: Interner<PathId, Vec<Move>>,
    /// For each path, the locations that it is known to leave as they are.
    unmoved: IdVec<PathId, LocationSet>,
    destinations: FxHashMap<(LocationId, PathId), LocationId>,
    moved: FxHashMap<(SetId, PathId), SetId>,
    loaded: FxHashMap<(SetId, Extent), SetId>,
    stored: FxHashMap<(SetId, Extent), SetId>,
    readers: FxHashMap<Range<SetId>, SetId>,
    writers: FxHashMap<Range<SetId>, SetId>,
    copies: IdVec<CopyId, BlockCopy>,
}

struct BlockCopy {
    /// The source and the target, until it is carried as one.
    ends: Option<[(Pointer, Extent); 2]>,
    lanes: Vec<Lane>,
}

/// Carries a block copy cell by cell between locations that are laid out alike.
struct Lane {
    /// `None` for those of one cell or of unknown alignment, which are carried as one.
    alignment: Option<(ShapeId, Bits, usize)>,
    /// What the sources hold, and what the targets are given.
    from: Range<SetId>,
    to: Range<SetId>,
}

impl<'p> PointsTo<'p> {
    pub(crate) fn watch(&mut self, pointer: Pointer, rule: Rule<'p>) {
        if let (Pointer::Many(from), Rule::Move { to, .. } | Rule::Member { to, .. }) = (pointer, rule) {
            self.solver.note_source(from, to);
        }
        match pointer {
            Pointer::None => {}
            Pointer::One(location) => self.apply_to(rule, location),
            Pointer::Many(set) if self.solver.is_pooled(set) => self.watch_pool(set, rule),
            Pointer::Many(set) => self.add_rule(set, rule),
        }
    }

    pub(crate) fn add_rule(&mut self, set: SetId, rule: Rule<'p>) {
        let rule = self.rules.all.push(rule);
        self.solver.watch(set, rule);
    }

    pub(crate) fn apply(&mut self, rule: RuleId, locations: &LocationSet) {
        let rule = self.rules.all[rule];
        let Rule::Move { path, to } = rule else {
            return locations.iter().for_each(|location| self.apply_to(rule, location));
        };
        let moving = locations.without(&self.rules.unmoved[path]);
        self.solver.insert_all(to, &locations.without(&moving));
        moving.iter().for_each(|location| self.apply_to(rule, location));
    }

    pub(crate) fn moved(&mut self, from: Pointer, moves: &[Move]) -> Pointer {
        match from {
            _ if moves.is_empty() => from,
            Pointer::None => from,
            Pointer::One(location) => Pointer::One(self.space.moved(location, moves)),
            Pointer::Many(set) => {
                let path = self.rules.paths.intern(moves.to_vec());
                if self.rules.unmoved.get(path).is_none() {
                    self.rules.unmoved.push(LocationSet::default());
                }
                Pointer::Many(self.shared(set, path, |rules| &mut rules.moved, |to| Rule::Move { path, to }))
            }
        }
    }

    pub(crate) fn load(&mut self, address: Pointer, extent: Extent) -> Pointer {
        match address {
            Pointer::None => Pointer::None,
            Pointer::One(location) => self.reader(location, extent).map_or(Pointer::None, Pointer::Many),
            Pointer::Many(set) => {
                Pointer::Many(self.shared(set, extent, |rules| &mut rules.loaded, |to| Rule::Load { extent, to }))
            }
        }
    }

    pub(crate) fn store(&mut self, address: Pointer, extent: Extent, value: Pointer) {
        let set = match address {
            _ if value == Pointer::None => return,
            Pointer::None => return,
            Pointer::One(location) => self.range_writer(self.space.cells(location, extent).0),
            Pointer::Many(set) => {
                self.shared(set, extent, |rules| &mut rules.stored, |from| Rule::Store { extent, from })
            }
        };
        self.flow(value, set);
    }

    pub(crate) fn copy(&mut self, source: (Pointer, Extent), target: (Pointer, Extent)) {
        let copy = self.rules.copies.push(BlockCopy { ends: Some([source, target]), lanes: Vec::new() });
        self.watch(source.0, Rule::Copy { copy, extent: source.1, side: Side::Source });
        self.watch(target.0, Rule::Copy { copy, extent: target.1, side: Side::Target });
    }

    /// Lets each cell of the target hold what any of the source's does.
    pub(crate) fn copy_as_one(&mut self, copy: CopyId) {
        if let Some([source, target]) = self.rules.copies[copy].ends.take() {
            let held = self.load(source.0, source.1);
            self.store(target.0, target.1, held);
        }
    }

    /// Whether a write through a pointer can change it.
    pub(crate) fn is_writable(&self, location: LocationId) -> bool {
        match self.space.kind(location) {
            ObjectKind::Constant(_) => false,
            ObjectKind::Local(instance, local) => !self.instances[instance].body.locals[local].is_constant,
            _ => self.holds_data(location),
        }
    }

    pub(crate) fn holds_data(&self, location: LocationId) -> bool {
        use ObjectKind::*;
        !matches!(self.space.kind(location), Function(_) | LibraryFunction(_) | OpaqueFunction | Literal)
    }

    fn apply_to(&mut self, rule: Rule<'p>, location: LocationId) {
        self.solver.work += 1;
        match rule {
            Rule::Move { path, to } => {
                let (space, rules) = (&mut self.space, &mut self.rules);
                let find = || space.moved(location, &rules.paths[path]);
                let destination = *rules.destinations.entry((location, path)).or_insert_with(find);
                if destination == location {
                    rules.unmoved[path].add(&LocationSet::of(location));
                }
                self.solver.insert_all(to, &LocationSet::of(destination));
            }
            Rule::Load { extent, to } => {
                if let Some(from) = self.reader(location, extent) {
                    self.solver.include(from, to);
                }
            }
            Rule::Store { extent, from } if self.is_writable(location) => {
                let to = self.range_writer(self.space.cells(location, extent).0);
                self.solver.include(from, to);
            }
            Rule::Store { .. } => {}
            Rule::Copy { copy, .. } if self.rules.copies[copy].ends.is_none() => {}
            Rule::Copy { copy, extent, side } => self.join_lane(copy, location, extent, side),
            Rule::Call(instance, call) => self.call_location(instance, call, location),
            Rule::HandedOut if let ObjectKind::Function(function) = self.space.kind(location) => {
                self.call_from_outside(function)
            }
            Rule::HandedOut => {}
            Rule::Hooked(record) => self.share_hooks(location, record),
            Rule::View(viewed) => self.view(location, viewed),
            Rule::Member { record, offset, to } => {
                let member = self.member(location, record, offset);
                self.flow(member, to);
            }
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
        let fresh = SetId::new(self.solver.len());
        let shared = *table(&mut self.rules).entry((self.solver.leader(set), key)).or_insert(fresh);
        if shared == fresh {
            self.solver.new_sets(1);
            self.watch(Pointer::Many(set), rule(shared));
        }
        shared
    }

    fn reader(&mut self, location: LocationId, extent: Extent) -> Option<SetId> {
        self.holds_data(location).then(|| self.range_reader(self.space.cells(location, extent).0))
    }

    /// A set that holds what any of `cells` does.
    fn range_reader(&mut self, cells: Range<SetId>) -> SetId {
        if cells.start.plus(1) == cells.end {
            return cells.start;
        }
        *self.rules.readers.entry(cells).or_insert_with_key(|cells| {
            let set = self.solver.new_sets(1);
            self.space.carrying(cells).for_each(|cell| self.solver.include(cell, set));
            set
        })
    }

    /// A set whose locations all of `cells` hold.
    fn range_writer(&mut self, cells: Range<SetId>) -> SetId {
        if cells.start.plus(1) == cells.end {
            return cells.start;
        }
        *self.rules.writers.entry(cells).or_insert_with_key(|cells| {
            let set = self.solver.new_sets(1);
            self.space.carrying(cells).for_each(|cell| self.solver.include(set, cell));
            set
        })
    }

    fn join_lane(&mut self, copy: CopyId, location: LocationId, extent: Extent, side: Side) {
        if !(if side == Side::Source { self.holds_data(location) } else { self.is_writable(location) }) {
            return;
        }
        let cells = self.space.cells(location, extent).0;
        let count = id_range(&cells).count();
        let alignment =
            self.space.alignment(location).filter(|_| count > 1).map(|(shape, offset)| (shape, offset, count));
        let lane = self.rules.copies[copy].lanes.iter().position(|lane| lane.alignment == alignment);
        let lane = lane.unwrap_or_else(|| self.open_lane(copy, alignment));
        let Lane { from, to, .. } = &self.rules.copies[copy].lanes[lane];
        let (from, to) = (from.clone(), to.clone());
        match (side, alignment) {
            (Side::Source, Some(_)) => {
                id_range(&cells).zip(id_range(&from)).for_each(|(cell, set)| self.solver.include(cell, set))
            }
            (Side::Target, Some(_)) => {
                id_range(&cells).zip(id_range(&to)).for_each(|(cell, set)| self.solver.include(set, cell))
            }
            (Side::Source, None) => {
                let reader = self.range_reader(cells);
                self.solver.include(reader, from.start);
            }
            (Side::Target, None) => {
                let writer = self.range_writer(cells);
                self.solver.include(to.start, writer);
            }
        }
    }

    fn open_lane(&mut self, copy: CopyId, alignment: Option<(ShapeId, Bits, usize)>) -> usize {
        let width = alignment.map_or(1, |(.., count)| count);
        let [from, to] = [(); 2].map(|()| self.solver.new_sets(width)).map(|first| first..first.plus(width));
        id_range(&from).zip(id_range(&to)).for_each(|(from, to)| self.solver.include(from, to));
        let lanes = self.rules.copies[copy].lanes.len();
        // By type, a struct is only ever copied to its like.
        for other in (0..lanes).filter(|_| self.layout == Layout::ByOffset).collect::<Vec<_>>() {
            let other = &self.rules.copies[copy].lanes[other];
            for (source, target) in [(from.clone(), other.to.clone()), (other.from.clone(), to.clone())] {
                let (reader, writer) = (self.range_reader(source), self.range_writer(target));
                self.solver.include(reader, writer);
            }
        }
        self.solver.work += lanes + width;
        self.rules.copies[copy].lanes.push(Lane { alignment, from, to });
        lanes
    }
}
