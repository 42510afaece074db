//! Many short lists in one flat array: adjacency, tokens by node, calls by callee.

use std::marker::PhantomData;
use std::ops::{Index, Range};

use rayon::prelude::*;

use super::{Id, take_exactly};

/// For each `I` a list of `T`, fixed once built.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rows<I, T> {
    starts: Vec<u32>,
    items: Vec<T>,
    index: PhantomData<fn(I)>,
}

/// Fills one block of rows.
pub(crate) struct RowWriter<'a, T> {
    /// How many items the earlier blocks have.
    first: usize,
    items: &'a mut [T],
    ends: &'a mut [u32],
    /// How many of each have been written.
    rows: usize,
    count: usize,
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

impl<I: Id, T: Clone + Default + Send + Sync> Rows<I, T> {
    /// Made in parallel, one block of rows after another. `sizes` has the rows and the items of each block, and `write`
    /// gives just so many to the block with that index.
    pub(crate) fn in_blocks(sizes: &[(usize, usize)], write: impl Fn(usize, &mut RowWriter<T>) + Sync) -> Self {
        let (rows, lengths) = (sizes.iter().map(|size| size.0), sizes.iter().map(|size| size.1));
        let mut starts = vec![0; rows.clone().sum::<usize>() + 1];
        // The first touch of so much memory is slow, so all cores take part.
        let mut items: Vec<T> = rayon::iter::repeat_n(T::default(), lengths.clone().sum()).collect();
        let firsts = lengths.clone().scan(0, |before, length| Some(std::mem::replace(before, *before + length)));
        let shares = firsts.zip(cut(&mut items, lengths)).zip(cut(&mut starts[1..], rows));
        let writers = shares.map(|((first, items), ends)| RowWriter { first, items, ends, rows: 0, count: 0 });
        Vec::from_iter(writers).into_par_iter().enumerate().for_each(|(block, mut writer)| {
            write(block, &mut writer);
            assert_eq!(
                (writer.count, writer.rows),
                (writer.items.len(), writer.ends.len()),
                "a block has another size"
            );
        });
        Self { starts, items, index: PhantomData }
    }
}

impl<T: Copy> RowWriter<'_, T> {
    pub(crate) fn push(&mut self, row: impl Iterator<Item = T>) {
        self.ends[self.rows] = (self.first + self.count) as u32;
        self.rows += 1;
        row.for_each(|item| self.append(item));
    }

    /// Pushes some rows of `from`, with each item changed.
    #[inline]
    pub(crate) fn copy<I: Id>(&mut self, from: &Rows<I, T>, rows: Range<I>, changed: impl Fn(T) -> T) {
        let (start, ends) = (from.starts[rows.start.index()], &from.starts[rows.start.index() + 1..=rows.end.index()]);
        let (items, offset) =
            (&from.items[start as usize..from.starts[rows.end.index()] as usize], self.first + self.count);
        self.items[self.count..][..items.len()].iter_mut().zip(items).for_each(|(own, &item)| *own = changed(item));
        self.ends[self.rows..][..ends.len()]
            .iter_mut()
            .zip(ends)
            .for_each(|(own, end)| *own = offset as u32 + (end - start));
        (self.rows, self.count) = (self.rows + ends.len(), self.count + items.len());
    }

    /// To the last row.
    #[inline]
    pub(crate) fn append(&mut self, item: T) {
        self.items[self.count] = item;
        self.count += 1;
        self.ends[self.rows - 1] += 1;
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

    /// As [`take_exactly`].
    pub(crate) fn take_exactly(&mut self) -> Self {
        let (starts, items) = (take_exactly(&mut self.starts), take_exactly(&mut self.items));
        self.starts.push(0);
        Self { starts, items, index: PhantomData }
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
    fn blocks_follow_one_another() {
        let blocks: [&[&str]; 4] = [&["b"], &[], &["", "ad", "e"], &["c", ""]];
        let sizes = blocks.map(|rows| (rows.len(), rows.concat().len()));
        let written = Rows::<Row, char>::in_blocks(&sizes, |block, rows| {
            let mut own = Rows::<Row, char>::default();
            blocks[block].iter().for_each(|row| _ = own.push(row.to_uppercase().chars()));
            blocks[block].iter().take(1).for_each(|row| rows.push(row.chars()));
            rows.copy(&own, Row::new(own.len().min(1))..Row::new(own.len()), |item| item.to_ascii_lowercase());
        });
        let rows: Vec<String> = written.enumerated().map(|(_, items)| items.iter().collect()).collect();
        assert_eq!(rows, blocks.concat());
    }
}
