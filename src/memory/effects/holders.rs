//! Which sets hold each region. Thousands of sets may each hold most regions, so they are listed by words of 64.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::base::{Id, IdVec, Rows, SparseWord, define_id};
use crate::memory::{RegionId, RegionSetId, Regions};

define_id!(WordId);

pub(super) struct Holders(Rows<WordId, (RegionSetId, SparseWord<RegionId>)>);

impl Holders {
    /// Among the sets that `counts`.
    pub(super) fn new(regions: &Regions, counts: impl Fn(RegionSetId) -> bool + Clone) -> Self {
        let sets = regions.sets.enumerated().filter(move |&(set, _)| counts(set));
        let words =
            sets.flat_map(|(set, own)| own.words().iter().map(move |&word| (WordId::new(word.index()), (set, word))));
        Self(Rows::grouped(regions.all.len().div_ceil(64), words))
    }

    /// In order.
    pub(super) fn of(&self, region: RegionId) -> impl Iterator<Item = RegionSetId> {
        let own = SparseWord::of(region);
        self.0[WordId::new(own.index())].iter().filter(move |(_, word)| word.overlaps(own)).map(|&(set, _)| set)
    }

    /// For each region, the weights of its sets together.
    pub(super) fn sums(&self, weights: &IdVec<RegionSetId, usize>) -> IdVec<RegionId, usize> {
        let in_word = |index: usize| {
            let mut alike: FxHashMap<SparseWord<RegionId>, usize> = FxHashMap::default();
            self.0[WordId::new(index)].iter().for_each(|&(set, word)| *alike.entry(word).or_default() += weights[set]);
            alike.into_iter().fold([0; 64], |mut sums, (word, weight)| {
                word.iter().for_each(|region| sums[region.index() % 64] += weight);
                sums
            })
        };
        (0..self.0.len()).into_par_iter().flat_map_iter(in_word).collect::<Vec<_>>().into()
    }
}
