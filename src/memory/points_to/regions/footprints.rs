//! The cells that each use touches. Most of a large footprint is what plain memory covers, which is found once for all
//! the uses that share it.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::elements::Elements;
use super::{Use, UseId, UseKind};
use crate::base::{Id, IdVec, Interner, SparseSet, define_id, id_range};
use crate::memory::points_to::Solved;
use crate::memory::points_to::by_type::covers::Covered;
use crate::memory::points_to::solver::SetId;
use crate::memory::points_to::space::location::LocationId;
use crate::memory::{RegionId, RegionSet};

define_id!(FootprintId);
define_id!(CoveredId);

pub(super) struct Footprints {
    pub(super) of_use: IdVec<UseId, FootprintId>,
    all: Interner<FootprintId, Footprint>,
    covered: Interner<CoveredId, Cells>,
    cell_count: usize,
}

/// Each is named by the leader of those it is merged with.
type Cells = SparseSet<SetId>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Footprint {
    covered: CoveredId,
    /// None of them is covered.
    others: Cells,
}

impl Footprints {
    pub(super) fn of(solved: &Solved, elements: &Elements, uses: &IdVec<UseId, Use>) -> Self {
        let cells_in = |ranges: &[Range<SetId>]| {
            let mut cells = cells_in(solved, ranges);
            elements.extend(&mut cells);
            cells
        };
        let at_first_hand = |used: &Use| match used.kind {
            UseKind::Element(cell) => (Cells::of(cell), Covered::default()),
            _ => {
                let (ranges, covered) = ranges_used(solved, used);
                (cells_in(&ranges), covered)
            }
        };
        let (own, starts): (Vec<_>, Vec<_>) = uses.as_slice().par_iter().map(at_first_hand).unzip();

        let mut distinct_starts: Interner<CoveredId, Covered> = Interner::default();
        let starts: Vec<CoveredId> = starts.into_iter().map(|start| distinct_starts.intern(start)).collect();
        let close = |start| cells_in(&solved.typed.covers.closure(&solved.leaders, start));
        let closures: Vec<Cells> = distinct_starts.values().as_slice().par_iter().map(close).collect();
        let mut covered: Interner<CoveredId, Cells> = Interner::default();
        let closure_of: IdVec<CoveredId, CoveredId> = closures.into_iter().map(|cells| covered.intern(cells)).collect();

        let footprint = |(own, start): (Cells, CoveredId)| Footprint {
            covered: closure_of[start],
            others: own.without(&covered[closure_of[start]]),
        };
        let footprints: Vec<Footprint> = own.into_par_iter().zip(starts).map(footprint).collect();
        let mut all = Interner::default();
        let of_use = footprints.into_iter().map(|footprint| all.intern(footprint)).collect();
        Self { of_use, all, covered, cell_count: solved.network.solver.len() + elements.all.len() }
    }

    /// The class of each cell that any of `uses` touches, such that each touches whole classes; and their number.
    ///
    /// Each footprint has a random tag, and cells are alike if the tags of theirs add up to the same. So what many
    /// footprints cover is gone through once, with the sum of their tags.
    pub(super) fn partition(&self, uses: impl Iterator<Item = UseId>) -> (IdVec<SetId, Option<RegionId>>, usize) {
        let (mut sums, mut of_covered) =
            (IdVec::<SetId, u128>::filled(0, self.cell_count), IdVec::filled(0u128, self.covered.values().len()));
        let mut add = |cells: &Cells, tag| cells.iter().for_each(|cell| sums[cell] = sums[cell].wrapping_add(tag));
        let (mut random, mut is_met) = (fastrand::Rng::with_seed(0), IdVec::filled(false, self.all.values().len()));
        for id in uses.map(|used| self.of_use[used]).filter(|&id| !std::mem::replace(&mut is_met[id], true)) {
            let (Footprint { covered, others }, tag) = (&self.all[id], random.u128(..));
            of_covered[*covered] = of_covered[*covered].wrapping_add(tag);
            add(others, tag);
        }
        of_covered.enumerated().filter(|&(_, &tag)| tag != 0).for_each(|(id, &tag)| add(&self.covered[id], tag));

        let mut classes = FxHashMap::default();
        let mut class_of = |sum: u128| {
            let fresh = RegionId::new(classes.len());
            *classes.entry(sum).or_insert(fresh)
        };
        (sums.iter().map(|&sum| (sum != 0).then(|| class_of(sum))).collect(), classes.len())
    }

    /// There are `count` regions.
    pub(super) fn in_regions(
        &self,
        region_of: &IdVec<SetId, Option<RegionId>>,
        count: usize,
    ) -> IdVec<FootprintId, RegionSet> {
        let regions_of = |cells: &Cells| RegionSet::among(cells.iter().filter_map(|cell| region_of[cell]), count);
        let covered: Vec<RegionSet> = self.covered.values().as_slice().par_iter().map(regions_of).collect();
        let joined = |footprint: &Footprint| {
            let mut regions = covered[footprint.covered.index()].clone();
            regions.add(&regions_of(&footprint.others));
            regions
        };
        self.all.values().as_slice().par_iter().map(joined).collect::<Vec<_>>().into()
    }
}

/// Without those of named elements.
pub(super) fn cells_used(solved: &Solved, used: &Use) -> Vec<SetId> {
    let (mut ranges, covered) = ranges_used(solved, used);
    ranges.extend(solved.typed.covers.closure(&solved.leaders, &covered));
    cells_in(solved, &ranges).iter().collect()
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

fn cells_in(solved: &Solved, ranges: &[Range<SetId>]) -> Cells {
    Cells::among(ranges.iter().flat_map(id_range).map(|cell| solved.leaders[cell]), solved.network.solver.len())
}
