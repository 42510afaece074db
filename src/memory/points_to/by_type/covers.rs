//! Plain memory *covers* each struct that it is used as: an access to its bytes also touches their members, which
//! stay apart from one another.
//!
//! ```c
//! struct header { int size; struct header *next; };
//! char page[4096];
//! struct header *head = (struct header *)page;   // page now covers every header
//! memset(page, 0, 4096);                         // touches page, header.size and header.next
//! head->size = 1;                                // touches header.size alone
//! ```
//!
//! Merging the two would make `size` and `next` one cell. Covering goes one way, and that is enough: any two accesses
//! that can meet share a cell. It is transitive. An access that may *overrun* its object also touches that one's
//! *tail*: what lies behind it in a larger struct, or is carved from the bytes after it, as `(char *)(head + 1)` is.

use std::collections::BTreeMap;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Id, IdVec, Interner, Rows, define_id, id_range};
use crate::memory::points_to::solver::SetId;
use crate::memory::points_to::space::location::{ObjectId, Space};

define_id!(CovererId);
define_id!(TargetId);
define_id!(TargetSetId);

#[derive(Default)]
pub(crate) struct Covers {
    targets: Interner<TargetId, Range<SetId>>,
    coverers: IdVec<CovererId, Coverer>,
    coverer_at: FxHashMap<Range<SetId>, CovererId>,
    /// The rest of each struct that one lies in.
    behind: Vec<(ObjectId, TargetId)>,
    /// By the leader of an object's last cell: the targets that lie behind it, or are carved out of the memory there.
    tails: FxHashMap<SetId, TargetSetId>,
    /// What the coverers came to. Many objects cover the same.
    settled: IdVec<ObjectId, Vec<(Range<SetId>, TargetSetId)>>,
    sets: Interner<TargetSetId, FixedBitSet>,
    /// The object of each cell.
    objects: IdVec<SetId, ObjectId>,
}

/// An access to all of these cells touches the targets too.
struct Coverer {
    object: ObjectId,
    cells: Range<SetId>,
    targets: FixedBitSet,
}

/// What an access covers at first hand. Thousands of accesses have one of these in common.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Covered {
    sets: Vec<TargetSetId>,
    /// Those of which it also touches the tails.
    overrun: Vec<TargetSetId>,
}

impl Covers {
    pub(crate) fn add(&mut self, object: ObjectId, own: Range<SetId>, covered: Range<SetId>) {
        let (coverer, target) = (self.coverer(object, own), self.target(covered));
        self.join(coverer, target);
    }

    /// Some cells of an object, which cover nothing as yet.
    pub(crate) fn coverer(&mut self, object: ObjectId, cells: Range<SetId>) -> CovererId {
        let fresh = || self.coverers.push(Coverer { object, cells: cells.clone(), targets: FixedBitSet::new() });
        *self.coverer_at.entry(cells.clone()).or_insert_with(fresh)
    }

    pub(crate) fn target(&mut self, cells: Range<SetId>) -> TargetId {
        self.targets.intern(cells)
    }

    pub(crate) fn join(&mut self, coverer: CovererId, target: TargetId) {
        let coverer = &mut self.coverers[coverer];
        if coverer.cells != self.targets[target] {
            coverer.targets.grow_and_insert(target.index());
        }
    }

    pub(crate) fn add_behind(&mut self, object: ObjectId, rest: Range<SetId>) {
        self.behind.push((object, self.targets.intern(rest)));
    }

    /// Until it is settled: some objects, each with what it covers at first hand.
    pub(crate) fn so_far(&self) -> impl Iterator<Item = (ObjectId, impl Iterator<Item = &Range<SetId>>)> {
        self.coverers.iter().map(|it| (it.object, it.targets.ones().map(|target| &self.targets[TargetId::new(target)])))
    }

    /// The same for all the `chosen` objects together.
    pub(crate) fn so_far_by_any(&self, chosen: impl Fn(ObjectId) -> bool) -> impl Iterator<Item = &Range<SetId>> {
        let mut targets = FixedBitSet::new();
        self.coverers.iter().filter(|it| chosen(it.object)).for_each(|it| targets.union_with(&it.targets));
        targets.into_ones().map(|target| &self.targets[TargetId::new(target)])
    }

    pub(crate) fn has(&self, object: ObjectId) -> bool {
        !self.settled[object].is_empty()
    }

    /// Must come after all covers are added, and before any is asked for.
    pub(crate) fn settle(&mut self, space: &Space, leaders: &IdVec<SetId, SetId>) {
        let mut tails: BTreeMap<SetId, FixedBitSet> = BTreeMap::new();
        for &(object, target) in &self.behind {
            if let Some(last) = id_range(&space.all_cells(object)).next_back() {
                tails.entry(leaders[last]).or_default().grow_and_insert(target.index());
            }
        }
        self.objects = IdVec::filled(ObjectId::default(), leaders.len());
        for object in space.objects.ids() {
            id_range(&space.all_cells(object)).for_each(|cell| self.objects[cell] = object);
        }
        let mut by_leaders: BTreeMap<Vec<SetId>, FixedBitSet> = BTreeMap::new();
        for Coverer { cells, targets, .. } in std::mem::take(&mut self.coverers) {
            if let Some(last) = id_range(&cells).next_back().filter(|_| !targets.is_clear()) {
                tails.entry(leaders[last]).or_default().union_with(&targets);
                by_leaders
                    .entry(id_range(&cells).map(|cell| leaders[cell]).collect())
                    .or_default()
                    .union_with(&targets);
            }
        }
        self.settle_copies(space, leaders, by_leaders);
        self.tails = tails.into_iter().map(|(last, targets)| (last, self.sets.intern(targets))).collect();
    }

    /// Merged cells are the same memory, so what a struct's cells cover, those of each variable or holder of it do too.
    fn settle_copies(
        &mut self,
        space: &Space,
        leaders: &IdVec<SetId, SetId>,
        by_leaders: BTreeMap<Vec<SetId>, FixedBitSet>,
    ) {
        let cells = space.objects.ids().flat_map(|object| id_range(&space.all_cells(object)));
        let copies = Rows::grouped(leaders.len(), Vec::from_iter(cells.map(|cell| (leaders[cell], cell))).into_iter());
        self.settled = IdVec::filled(Vec::new(), space.objects.len());
        for (run, targets) in by_leaders {
            let set = self.sets.intern(targets);
            for &start in &copies[run[0]] {
                let (object, cells) = (self.objects[start], start..start.plus(run.len()));
                if cells.end <= space.all_cells(object).end
                    && id_range(&cells).map(|cell| leaders[cell]).eq(run.iter().copied())
                {
                    self.settled[object].push((cells, set));
                }
            }
        }
    }

    /// By an access to `ranges`, which may run on from those of `overrun`.
    pub(crate) fn covered(
        &self,
        leaders: &IdVec<SetId, SetId>,
        ranges: &[Range<SetId>],
        overrun: &[Range<SetId>],
    ) -> Covered {
        let distinct = |mut sets: Vec<TargetSetId>| {
            sets.sort_unstable();
            sets.dedup();
            sets
        };
        let tails = overrun.iter().filter_map(|range| self.tail_of(leaders, range));
        Covered {
            sets: distinct(ranges.iter().flat_map(|range| self.sets_over(range)).chain(tails).collect()),
            overrun: distinct(overrun.iter().flat_map(|range| self.sets_over(range)).collect()),
        }
    }

    /// All that is touched by way of `covered`.
    pub(crate) fn closure(&self, leaders: &IdVec<SetId, SetId>, covered: &Covered) -> Vec<Range<SetId>> {
        let targets = |set: TargetSetId| self.sets[set].ones().map(|target| &self.targets[TargetId::new(target)]);
        let tails =
            covered.overrun.iter().flat_map(|&set| targets(set)).filter_map(|range| self.tail_of(leaders, range));
        let mut waiting: Vec<TargetSetId> = covered.sets.iter().chain(&covered.overrun).copied().chain(tails).collect();
        let (mut is_met, mut added, mut ranges) = (FxHashSet::default(), FixedBitSet::new(), Vec::new());
        let mut fresh = FixedBitSet::new();
        while let Some(set) = waiting.pop() {
            if is_met.insert(set) {
                fresh.clone_from(&self.sets[set]);
                fresh.difference_with(&added);
                for range in fresh.ones().map(|target| &self.targets[TargetId::new(target)]) {
                    waiting.extend(self.sets_over(range));
                    ranges.push(range.clone());
                }
                added.union_with(&self.sets[set]);
            }
        }
        ranges
    }

    fn tail_of(&self, leaders: &IdVec<SetId, SetId>, range: &Range<SetId>) -> Option<TargetSetId> {
        self.tails.get(&leaders[id_range(range).next_back()?]).copied()
    }

    fn sets_over(&self, range: &Range<SetId>) -> impl Iterator<Item = TargetSetId> {
        let covers = self.settled[self.objects[range.start]].iter();
        covers.filter(|(own, _)| range.start <= own.start && own.end <= range.end).map(|&(_, set)| set)
    }
}
