//! Copies of whole blocks, which keep the pointers in different cells apart.

use std::ops::Range;

use super::{CopyId, Rule, Rules};
use crate::base::{Id, id_range};
use crate::ir::{Bits, Extent};
use crate::memory::Granularity;
use crate::memory::points_to::network::Pointer;
use crate::memory::points_to::solver::SetId;
use crate::memory::points_to::space::location::{Carried, LocationId};
use crate::memory::points_to::space::shape::ShapeId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CopyEnd {
    Source,
    Target,
}

pub(super) struct BlockCopy {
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

impl Rules<'_> {
    pub(in crate::memory::points_to) fn copy(&mut self, source: (Pointer, Extent), target: (Pointer, Extent)) {
        let copy = self.copies.push(BlockCopy { ends: Some([source, target]), lanes: Vec::new() });
        self.watch(source.0, Rule::Copy { copy, extent: source.1, end: CopyEnd::Source });
        self.watch(target.0, Rule::Copy { copy, extent: target.1, end: CopyEnd::Target });
    }

    /// Lets each cell of the target hold what any of the source's does.
    pub(super) fn copy_as_one(&mut self, copy: CopyId) {
        if let Some([source, target]) = self.copies[copy].ends.take() {
            let held = self.load(source.0, source.1);
            self.store(target.0, target.1, held);
        }
    }

    pub(super) fn join_lane(&mut self, copy: CopyId, location: LocationId, extent: Extent, end: CopyEnd) {
        let is_open = self.copies[copy].ends.is_some();
        if !is_open
            || !(if end == CopyEnd::Source {
                self.network.holds_data(location)
            } else {
                self.network.is_writable(location)
            })
        {
            return;
        }
        let cells = self.network.space.cells(location, extent).0;
        let count = id_range(&cells).count();
        let alignment =
            self.network.space.alignment(location).filter(|_| count > 1).map(|(shape, offset)| (shape, offset, count));
        let lane = self.copies[copy].lanes.iter().position(|lane| lane.alignment == alignment);
        let lane = lane.unwrap_or_else(|| self.open_lane(copy, alignment));
        let Lane { from, to, .. } = &self.copies[copy].lanes[lane];
        let (from, to) = (from.clone(), to.clone());
        match (end, alignment) {
            (CopyEnd::Source, Some(_)) => {
                id_range(&cells).zip(id_range(&from)).for_each(|(cell, set)| self.network.solver.include(cell, set))
            }
            (CopyEnd::Target, Some(_)) => {
                id_range(&cells).zip(id_range(&to)).for_each(|(cell, set)| self.network.solver.include(set, cell))
            }
            (CopyEnd::Source, None) => {
                let reader = self.range_reader(cells, Carried::Untyped);
                self.network.solver.include(reader, from.start);
            }
            (CopyEnd::Target, None) => {
                let writer = self.range_writer(cells, Carried::Untyped);
                self.network.solver.include(to.start, writer);
            }
        }
    }

    fn open_lane(&mut self, copy: CopyId, alignment: Option<(ShapeId, Bits, usize)>) -> usize {
        let width = alignment.map_or(1, |(.., count)| count);
        let [from, to] = [(); 2].map(|()| self.network.solver.new_sets(width)).map(|first| first..first.plus(width));
        id_range(&from).zip(id_range(&to)).for_each(|(from, to)| self.network.solver.include(from, to));
        let lanes = self.copies[copy].lanes.len();
        // By type, a struct is only ever copied to its like.
        for other in (0..lanes).filter(|_| self.network.granularity == Granularity::ByOffset).collect::<Vec<_>>() {
            let other = &self.copies[copy].lanes[other];
            for (source, target) in [(from.clone(), other.to.clone()), (other.from.clone(), to.clone())] {
                let (reader, writer) =
                    (self.range_reader(source, Carried::Untyped), self.range_writer(target, Carried::Untyped));
                self.network.solver.include(reader, writer);
            }
        }
        self.network.solver.work += lanes + width;
        self.copies[copy].lanes.push(Lane { alignment, from, to });
        lanes
    }
}
