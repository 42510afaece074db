//! A set of locations that is small when they are few or close together.

use smallvec::SmallVec;

use crate::base::{Id, ones};
use crate::memory::points_to::space::location::LocationId;

/// The words of a bit set that are not zero, each with its index, sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct LocationSet(SmallVec<[(u32, u64); 1]>);

impl LocationSet {
    pub(crate) fn of(location: LocationId) -> Self {
        Self(SmallVec::from_buf([((location.index() / 64) as u32, 1 << (location.index() % 64))]))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|(_, word)| word.count_ones() as usize).sum()
    }

    /// What an operation on it costs.
    pub(crate) fn words(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = LocationId> {
        self.0.iter().flat_map(|&(index, word)| {
            ones(std::iter::once(word)).map(move |bit| LocationId::new(index as usize * 64 + bit))
        })
    }

    pub(crate) fn without(&self, other: &Self) -> Self {
        let mut rest = Self::default();
        rest.add_unless_in(self, other);
        rest
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.add_unless_in(other, &Self::default());
    }

    /// Adds those of `other` that `excluded` lacks.
    pub(crate) fn add_unless_in(&mut self, other: &Self, excluded: &Self) {
        let (known, mut at, mut excluded) = (self.0.len(), 0, excluded.0.as_slice());
        for &(index, word) in other.0.as_slice() {
            excluded = skip_to(excluded, index);
            let word = word & !excluded.first().filter(|first| first.0 == index).map_or(0, |first| first.1);
            if word == 0 {
                continue;
            }
            let own = &mut self.0[..known];
            at = known - skip_to(&own[at..], index).len();
            match own.get_mut(at).filter(|own| own.0 == index) {
                Some(own) => own.1 |= word,
                None => self.0.push((index, word)),
            }
        }
        if known > 0 && self.0.get(known).is_some_and(|added| added.0 < self.0[known - 1].0) {
            // Two sorted runs, which this sort merges in linear time.
            self.0.sort_by_key(|&(index, _)| index);
        }
    }
}

#[inline]
fn skip_to(words: &[(u32, u64)], index: u32) -> &[(u32, u64)] {
    match words {
        [first, ..] if first.0 >= index => words,
        [_, second, ..] if second.0 >= index => &words[1..],
        _ => &words[words.partition_point(|word| word.0 < index)..],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(members: &[usize]) -> LocationSet {
        let mut set = LocationSet::default();
        members.iter().for_each(|&member| set.add(&LocationSet::of(LocationId::new(member))));
        set
    }

    #[test]
    fn union_and_difference_keep_order() {
        let mut left = set(&[700, 3, 64, 65]);
        left.add(&set(&[1000, 65, 200, 0]));
        assert_eq!(left.iter().map(Id::index).collect::<Vec<_>>(), [0, 3, 64, 65, 200, 700, 1000]);
        assert_eq!(left.without(&set(&[3, 64, 65, 999, 1000])), set(&[0, 200, 700]));
    }
}
