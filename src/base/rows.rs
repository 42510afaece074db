//! Many short lists in one flat array: adjacency, tokens by node, calls by callee.

use std::marker::PhantomData;
use std::ops::{Index, Range};

use rayon::prelude::*;

use super::Id;

/// For each `I` a list of `T`, fixed once built.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rows<I, T> {
    starts: Vec<u32>,
    items: Vec<T>,
    index: PhantomData<fn(I)>,
}

impl<I: Id, T: Copy> Rows<I, T> {
    /// Groups `pairs` by their first half. Each row keeps the order in which its items came.
    pub(crate) fn grouped(rows: usize, pairs: impl Iterator<Item = (I, T)> + Clone) -> Self {
        let Some((_, filler)) = pairs.clone().next() else {
            return Self { starts: vec![0; rows + 1], ..Self::default() };
        };
        // Counts sit two places on, so that filling moves each start into its own place.
        let mut starts = vec![0u32; rows + 2];
        pairs.clone().for_each(|(row, _)| starts[row.index() + 2] += 1);
        for row in 2..starts.len() {
            starts[row] += starts[row - 1];
        }
        let mut items = vec![filler; starts[rows + 1] as usize];
        pairs.for_each(|(row, item)| {
            let slot = &mut starts[row.index() + 1];
            items[*slot as usize] = item;
            *slot += 1;
        });
        starts.pop();
        Self { starts, items, index: PhantomData }
    }
}

impl<I: Id + Send + Sync, T: Copy + Send + Sync> Rows<I, T> {
    /// The same in parallel, for `blocks` of rows that follow one another from the first. `pairs_in` gives the pairs of
    /// the block with that index.
    pub(crate) fn grouped_in_blocks<Pairs: Iterator<Item = (I, T)>>(
        blocks: &[Range<I>],
        pairs_in: impl Fn(usize) -> Pairs + Sync,
    ) -> Self {
        let mut starts = vec![0u32; blocks.last().map_or(0, |last| last.end.index()) + 1];
        let Some((_, filler)) = (0..blocks.len()).flat_map(&pairs_in).next() else {
            return Self { starts, ..Self::default() };
        };
        let mut ends = cut(&mut starts[1..], blocks.iter().map(|rows| rows.end.index() - rows.start.index()));
        let count = |(block, counts): (usize, &mut &mut [u32])| {
            pairs_in(block).for_each(|(row, _)| counts[row.index() - blocks[block].start.index()] += 1);
            counts.iter_mut().fold(0, |before, count| before + std::mem::replace(count, before)) as usize
        };
        let lengths: Vec<usize> = ends.par_iter_mut().enumerate().map(count).collect();

        let mut items: Vec<T> = rayon::iter::repeat_n(filler, lengths.iter().sum()).collect();
        let firsts = lengths.iter().scan(0, |before, length| Some(std::mem::replace(before, *before + length)));
        let shares: Vec<_> = firsts.zip(cut(&mut items, lengths.iter().copied())).zip(ends).collect();
        shares.into_par_iter().enumerate().for_each(|(block, ((first, items), ends))| {
            pairs_in(block).for_each(|(row, item)| {
                let end = &mut ends[row.index() - blocks[block].start.index()];
                items[*end as usize] = item;
                *end += 1;
            });
            ends.iter_mut().for_each(|end| *end += first as u32);
        });
        Self { starts, items, index: PhantomData }
    }
}

fn cut<T>(mut whole: &mut [T], lengths: impl Iterator<Item = usize>) -> Vec<&mut [T]> {
    lengths.map_while(|length| whole.split_off_mut(..length)).collect()
}

impl<I: Id, T> Rows<I, T> {
    pub(crate) fn push(&mut self, row: impl IntoIterator<Item = T>) -> I {
        self.items.extend(row);
        self.starts.push(self.items.len() as u32);
        I::new(self.len() - 1)
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The items of all rows.
    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    pub(crate) fn enumerated(&self) -> impl Iterator<Item = (I, &[T])> + Clone {
        (0..self.len()).map(I::new).map(|row| (row, &self[row]))
    }

    /// Every item with its row.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (I, &T)> + Clone {
        self.enumerated().flat_map(|(row, items)| items.iter().map(move |item| (row, item)))
    }
}

impl<I, T> Default for Rows<I, T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new(), index: PhantomData }
    }
}

impl<I: Id, T> Index<I> for Rows<I, T> {
    type Output = [T];

    #[inline]
    fn index(&self, row: I) -> &[T] {
        &self.items[self.starts[row.index()] as usize..self.starts[row.index() + 1] as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    crate::base::define_id!(Row);

    #[test]
    fn grouping_keeps_order_and_empty_rows() {
        let rows = Rows::grouped(4, [(2, 'a'), (0, 'b'), (2, 'c')].into_iter().map(|(row, x)| (Row::new(row), x)));
        let lists: Vec<_> = rows.enumerated().map(|(_, items)| items.to_vec()).collect();
        assert_eq!(lists, [vec!['b'], vec![], vec!['a', 'c'], vec![]]);
    }

    #[test]
    fn grouping_in_blocks_gives_the_same_rows() {
        let pairs = [(2, 'a'), (0, 'b'), (4, 'c'), (2, 'd'), (3, 'e')].map(|(row, item)| (Row::new(row), item));
        let blocks = [0..1, 1..1, 1..4, 4..6].map(|rows| Row::new(rows.start)..Row::new(rows.end));
        let pairs_in = |block: usize| {
            let rows = blocks[block].clone();
            pairs.into_iter().filter(move |(row, _)| rows.contains(row))
        };
        assert_eq!(Rows::grouped_in_blocks(&blocks, pairs_in), Rows::grouped(6, pairs.into_iter()));
    }
}
