//! A set of ids that is small when they are few or close together.

use std::marker::PhantomData;

use smallvec::SmallVec;

use super::{Id, ones};

/// The words of a bit set that are not zero, sorted.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SparseSet<I>(SmallVec<[SparseWord<I>; 1]>);

/// Some of 64 ids that follow one another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SparseWord<I> {
    index: u32,
    bits: u64,
    id: PhantomData<fn(I)>,
}

impl<I: Id> SparseSet<I> {
    pub(crate) fn of(id: I) -> Self {
        Self(SmallVec::from_buf([SparseWord::of(id)]))
    }

    /// `ids` may come in any order and repeat. All are below `count`.
    pub(crate) fn among(mut ids: impl Iterator<Item = I>, count: usize) -> Self {
        // Sorting beats a pass over all words only while they are few.
        let mut few: Vec<I> = ids.by_ref().take(count / 256).collect();
        let Some(next) = ids.next() else {
            few.sort_unstable();
            return Self::of_sorted(few);
        };
        let mut all = vec![0; count.div_ceil(64)];
        let words = few.into_iter().chain([next]).chain(ids).map(SparseWord::of);
        words.for_each(|word| all[word.index()] |= word.bits);
        let mut words = SmallVec::with_capacity(all.iter().filter(|&&bits| bits != 0).count());
        words.extend((0..).zip(all).filter(|&(_, bits)| bits != 0).map(|(index, bits)| SparseWord::new(index, bits)));
        Self(words)
    }

    pub(crate) fn of_sorted(ids: impl IntoIterator<Item = I>) -> Self {
        let mut words = SmallVec::<[SparseWord<I>; 1]>::new();
        for word in ids.into_iter().map(SparseWord::of) {
            match words.last_mut().filter(|last| last.index == word.index) {
                Some(last) => last.bits |= word.bits,
                None => words.push(word),
            }
        }
        debug_assert!(words.is_sorted_by_key(|word| word.index));
        Self(words)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|word| word.bits.count_ones() as usize).sum()
    }

    pub(crate) fn has_several(&self) -> bool {
        self.iter().nth(1).is_some()
    }

    /// Their number is what an operation on it costs.
    pub(crate) fn words(&self) -> &[SparseWord<I>] {
        &self.0
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = I> + Clone {
        self.0.iter().flat_map(|word| word.iter())
    }

    pub(crate) fn contains(&self, id: I) -> bool {
        let wanted = SparseWord::of(id);
        bits_at(&mut self.words(), wanted.index) & wanted.bits != 0
    }

    /// Those that both have.
    pub(crate) fn common<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = I> + 'a {
        let (fewer, more) = if self.0.len() <= other.0.len() { (self, other) } else { (other, self) };
        let mut more = more.words();
        fewer
            .0
            .iter()
            .flat_map(move |&word| SparseWord { bits: word.bits & bits_at(&mut more, word.index), ..word }.iter())
    }

    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        self.common(other).next().is_some()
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
        let (known, mut at, mut excluded) = (self.0.len(), 0, excluded.words());
        for &word in other.words() {
            let bits = word.bits & !bits_at(&mut excluded, word.index);
            if bits == 0 {
                continue;
            }
            let own = &mut self.0[..known];
            at = known - skip_to(&own[at..], word.index).len();
            match own.get_mut(at).filter(|own| own.index == word.index) {
                Some(own) => own.bits |= bits,
                None => self.0.push(SparseWord { bits, ..word }),
            }
        }
        if known > 0 && self.0.get(known).is_some_and(|added| added.index < self.0[known - 1].index) {
            // Two sorted runs, which this sort merges in linear time.
            self.0.sort_by_key(|word| word.index);
        }
    }
}

impl<I> Default for SparseSet<I> {
    fn default() -> Self {
        Self(SmallVec::new())
    }
}

impl<I: Id> SparseWord<I> {
    #[inline]
    pub(crate) fn of(id: I) -> Self {
        Self::new((id.index() / 64) as u32, 1 << (id.index() % 64))
    }

    /// Among the words of all ids.
    pub(crate) fn index(self) -> usize {
        self.index as usize
    }

    #[inline]
    pub(crate) fn iter(self) -> impl Iterator<Item = I> + Clone {
        ones(std::iter::once(self.bits)).map(move |bit| I::new(self.index() * 64 + bit))
    }

    #[inline]
    pub(crate) fn overlaps(self, other: Self) -> bool {
        self.index == other.index && self.bits & other.bits != 0
    }

    fn new(index: u32, bits: u64) -> Self {
        Self { index, bits, id: PhantomData }
    }
}

/// Drops the earlier of `words`.
#[inline]
fn bits_at<I>(words: &mut &[SparseWord<I>], index: u32) -> u64 {
    *words = skip_to(words, index);
    words.first().filter(|first| first.index == index).map_or(0, |first| first.bits)
}

#[inline]
fn skip_to<I>(words: &[SparseWord<I>], index: u32) -> &[SparseWord<I>] {
    match words {
        [first, ..] if first.index >= index => words,
        [_, second, ..] if second.index >= index => &words[1..],
        _ => &words[words.partition_point(|word| word.index < index)..],
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    crate::base::define_id!(Item);

    #[test]
    fn it_agrees_with_a_plain_set() {
        const COUNT: usize = 2_000;
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let [(mut left, lefts), (right, rights), (excluded, excludeds)] = [(); 3].map(|()| {
                let (count, below) = (random.usize(..40), random.usize(1..COUNT));
                let items = Vec::from_iter((0..count).map(|_| Item::new(random.usize(..below))));
                (SparseSet::among(items.iter().copied(), COUNT), BTreeSet::from_iter(items))
            });
            assert_eq!(left, SparseSet::of_sorted(lefts.clone()));
            assert_eq!((left.len(), left.has_several()), (lefts.len(), lefts.len() > 1));
            assert!(rights.iter().all(|&item| left.contains(item) == lefts.contains(&item)));
            assert!(left.common(&right).eq(&lefts & &rights));
            assert_eq!(left.without(&right), SparseSet::of_sorted(&lefts - &rights));
            left.add_unless_in(&right, &excluded);
            assert!(left.iter().eq(&lefts | &(&rights - &excludeds)));
        }
    }
}
