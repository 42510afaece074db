//! The cells that each use touches. Most of a large footprint is what plain memory covers, which is found once for all
//! the uses that share it.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::elements::Elements;
use super::{Use, UseId, UseKind};
use crate::base::{Id, IdVec, Interner, Partition, define_id, id_range};
use crate::memory::RegionId;
use crate::memory::points_to::Solved;
use crate::memory::points_to::by_type::covers::Covered;
use crate::memory::points_to::solver::SetId;
use crate::memory::points_to::space::location::LocationId;

define_id!(FootprintId);
define_id!(CoveredId);

pub(super) struct Footprints {
    pub(super) of_use: IdVec<UseId, FootprintId>,
    all: Interner<FootprintId, Footprint>,
    covered: Interner<CoveredId, Vec<SetId>>,
    cell_count: usize,
}

/// Cells are sorted, and each is named by the leader of those it is merged with.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Footprint {
    covered: CoveredId,
    others: Vec<SetId>,
}

impl Footprints {
    pub(super) fn of(solved: &Solved, elements: &Elements, uses: &IdVec<UseId, Use>) -> Self {
        let cells_in = |ranges: &[Range<SetId>]| {
            let mut cells = cells_in(solved, ranges);
            elements.extend(&mut cells);
            cells
        };
        let at_first_hand = |used: &Use| match used.kind {
            UseKind::Element(cell) => (vec![cell], Covered::default()),
            _ => {
                let (ranges, covered) = ranges_used(solved, used);
                (cells_in(&ranges), covered)
            }
        };
        let (own, starts): (Vec<_>, Vec<_>) = uses.as_slice().par_iter().map(at_first_hand).unzip();

        let mut distinct_starts: Interner<CoveredId, Covered> = Interner::default();
        let starts: Vec<CoveredId> = starts.into_iter().map(|start| distinct_starts.intern(start)).collect();
        let close = |start| cells_in(&solved.typed.covers.closure(&solved.leaders, start));
        let closures: Vec<Vec<SetId>> = distinct_starts.values().as_slice().par_iter().map(close).collect();
        let mut covered: Interner<CoveredId, Vec<SetId>> = Interner::default();
        let closure_of: IdVec<CoveredId, CoveredId> = closures.into_iter().map(|cells| covered.intern(cells)).collect();

        let footprint = |(mut others, start): (Vec<SetId>, CoveredId)| {
            others.retain(|cell| covered[closure_of[start]].binary_search(cell).is_err());
            Footprint { covered: closure_of[start], others }
        };
        let footprints: Vec<Footprint> = own.into_par_iter().zip(starts).map(footprint).collect();
        let mut all = Interner::default();
        let of_use = footprints.into_iter().map(|footprint| all.intern(footprint)).collect();
        Self { of_use, all, covered, cell_count: solved.network.solver.len() + elements.all.len() }
    }

    /// The class of each cell that any of `uses` touches, such that each touches whole classes; and their number.
    pub(super) fn partition(&self, uses: impl Iterator<Item = UseId>) -> (IdVec<SetId, Option<RegionId>>, usize) {
        let (mut partition, mut is_met) =
            (Partition::new(self.cell_count), IdVec::filled(false, self.all.values().len()));
        for id in uses.map(|used| self.of_use[used]).filter(|&id| !std::mem::replace(&mut is_met[id], true)) {
            let Footprint { covered, others } = &self.all[id];
            partition.split_off(self.covered[*covered].iter().chain(others).map(|cell| cell.index()));
        }
        let (classes, count) = partition.finish();
        (classes.into_iter().map(|class| class.map(RegionId::new)).collect(), count)
    }

    /// Each sorted. There are `count` regions.
    pub(super) fn in_regions(
        &self,
        region_of: &IdVec<SetId, Option<RegionId>>,
        count: usize,
    ) -> IdVec<FootprintId, Vec<RegionId>> {
        let regions_of = |cells: &Vec<SetId>| distinct(cells.iter().filter_map(|&cell| region_of[cell]), count);
        let covered: Vec<Vec<RegionId>> = self.covered.values().as_slice().par_iter().map(regions_of).collect();
        let joined = |footprint: &Footprint| {
            let others = footprint.others.iter().filter_map(|&cell| region_of[cell]);
            distinct(covered[footprint.covered.index()].iter().copied().chain(others), count)
        };
        self.all.values().as_slice().par_iter().map(joined).collect::<Vec<_>>().into()
    }
}

/// Without those of named elements.
pub(super) fn cells_used(solved: &Solved, used: &Use) -> Vec<SetId> {
    let (mut ranges, covered) = ranges_used(solved, used);
    ranges.extend(solved.typed.covers.closure(&solved.leaders, &covered));
    cells_in(solved, &ranges)
}

fn ranges_used(solved: &Solved, used: &Use) -> (Vec<Range<SetId>>, Covered) {
    let network = &solved.network;
    let range_of = |location| match used.kind {
        UseKind::Write(_) if !network.is_writable(location) => None,
        _ if !network.holds_data(location) => None,
        UseKind::Read(extent) | UseKind::Write(extent) | UseKind::Initialise(extent) => {
            Some(network.space.cells(location, extent).0)
        }
        UseKind::Pass | UseKind::Element(_) => Some(network.cells_of(location)),
    };
    let overruns = |&location: &LocationId| match used.kind {
        UseKind::Read(extent) | UseKind::Write(extent) => network.space.may_overrun(location, extent),
        _ => false,
    };
    let ranges: Vec<Range<SetId>> = used.locations.iter().filter_map(range_of).collect();
    let overrun: Vec<Range<SetId>> = used.locations.iter().filter(overruns).filter_map(range_of).collect();
    let covered = solved.typed.covers.covered(&solved.leaders, &ranges, &overrun);
    (ranges, covered)
}

fn cells_in(solved: &Solved, ranges: &[Range<SetId>]) -> Vec<SetId> {
    distinct(ranges.iter().flat_map(id_range).map(|cell| solved.leaders[cell]), solved.network.solver.len())
}

/// Sorted. All are below `count`.
fn distinct<I: Id + Ord>(mut ids: impl Iterator<Item = I>, count: usize) -> Vec<I> {
    // Sorting beats a set of bits only while they are few.
    let mut few: Vec<I> = ids.by_ref().take(count / 256).collect();
    let Some(next) = ids.next() else {
        few.sort_unstable();
        few.dedup();
        return few;
    };
    let mut all = FixedBitSet::with_capacity(count);
    few.into_iter().chain([next]).chain(ids).for_each(|id| all.insert(id.index()));
    let mut sorted = Vec::with_capacity(all.count_ones(..));
    sorted.extend(all.ones().map(I::new));
    sorted
}
