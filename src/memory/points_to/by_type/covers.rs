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

use std::ops::Range;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::base::{Id, IdVec, Interner, define_id, id_range};
use crate::memory::points_to::solver::SetId;
use crate::memory::points_to::space::location::{ObjectId, Space};

define_id!(TargetId);

#[derive(Default)]
pub(crate) struct Covers {
    targets: Interner<TargetId, Range<SetId>>,
    /// An access to all of those cells of an object touches these targets too.
    by_object: FxHashMap<ObjectId, Vec<(Range<SetId>, FixedBitSet)>>,
    /// The rest of each struct that one lies in.
    behind: Vec<(ObjectId, TargetId)>,
    /// By the leader of an object's last cell: the targets that lie behind it, or are carved out of the memory there.
    tails: FxHashMap<SetId, FixedBitSet>,
}

impl Covers {
    pub(crate) fn add(&mut self, object: ObjectId, own: Range<SetId>, covered: Range<SetId>) {
        if own == covered {
            return;
        }
        let (target, known) = (self.targets.intern(covered), self.by_object.entry(object).or_default());
        let index = known.iter().position(|(cells, _)| *cells == own).unwrap_or_else(|| {
            known.push((own, FixedBitSet::new()));
            known.len() - 1
        });
        known[index].1.grow_and_insert(target.index());
    }

    pub(crate) fn add_behind(&mut self, object: ObjectId, rest: Range<SetId>) {
        self.behind.push((object, self.targets.intern(rest)));
    }

    pub(crate) fn has(&self, object: ObjectId) -> bool {
        self.by_object.contains_key(&object)
    }

    /// Must come after all covers are added, and before any is asked for.
    pub(crate) fn find_tails(&mut self, space: &Space, leaders: &IdVec<SetId, SetId>) {
        for &(object, target) in &self.behind {
            let last = id_range(&space.all_cells(object)).next_back();
            last.into_iter()
                .for_each(|last| self.tails.entry(leaders[last]).or_default().grow_and_insert(target.index()));
        }
        for (own, targets) in space.objects.ids().filter_map(|object| self.by_object.get(&object)).flatten() {
            id_range(own)
                .next_back()
                .into_iter()
                .for_each(|last| self.tails.entry(leaders[last]).or_default().union_with(targets));
        }
    }

    /// Adds what `ranges` cover, and what lies behind those that an access may run on from.
    pub(crate) fn extend(
        &self,
        space: &Space,
        leaders: &IdVec<SetId, SetId>,
        ranges: &mut Vec<Range<SetId>>,
        overrun: &[Range<SetId>],
    ) {
        let behind = |range: &Range<SetId>| self.tails.get(&leaders[id_range(range).next_back()?]);
        let (mut wanted, mut added, mut done) = (FixedBitSet::new(), FixedBitSet::new(), 0);
        overrun.iter().for_each(|range| self.add_covered(space, range, &mut wanted));
        let covered: Vec<_> = wanted.ones().map(|target| &self.targets[TargetId::new(target)]).collect();
        overrun.iter().chain(covered).filter_map(behind).for_each(|targets| wanted.union_with(targets));
        while done < ranges.len() {
            ranges[std::mem::replace(&mut done, ranges.len())..]
                .iter()
                .for_each(|range| self.add_covered(space, range, &mut wanted));
            ranges.extend(wanted.difference(&added).map(|target| self.targets[TargetId::new(target)].clone()));
            added.union_with(&wanted);
        }
    }

    fn add_covered(&self, space: &Space, range: &Range<SetId>, wanted: &mut FixedBitSet) {
        let covers = self.by_object.get(&space.object_of(range.start)).into_iter().flatten();
        covers
            .filter(|(own, _)| range.start <= own.start && own.end <= range.end)
            .for_each(|(_, targets)| wanted.union_with(targets));
    }
}
