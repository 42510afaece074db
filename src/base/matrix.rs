//! Many bit sets of one size, in one flat array.

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct BitMatrix {
    rows: usize,
    columns: usize,
    words: Vec<u64>,
}

impl BitMatrix {
    pub(crate) fn new(rows: usize, columns: usize) -> Self {
        Self { rows, columns, words: vec![0; rows * columns.div_ceil(64)] }
    }

    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.width()..][..self.width()]
    }

    #[inline]
    pub(crate) fn insert(&mut self, row: usize, column: usize) {
        let index = row * self.width() + column / 64;
        self.words[index] |= 1 << (column % 64);
    }

    /// Adds the columns of row `from` to row `to`, and says whether that grew.
    #[inline]
    pub(crate) fn add_row(&mut self, from: usize, to: usize) -> bool {
        let width = self.width();
        if width == 1 {
            let new = self.words[from] & !self.words[to];
            self.words[to] |= new;
            return new != 0;
        }
        let Ok([source, target]) =
            self.words.get_disjoint_mut([from * width..(from + 1) * width, to * width..(to + 1) * width])
        else {
            return false;
        };
        let mut new = 0;
        for (source, target) in source.iter().zip(target) {
            new |= source & !*target;
            *target |= source;
        }
        new != 0
    }

    #[inline]
    pub(crate) fn ones(&self, row: usize) -> impl Iterator<Item = usize> {
        ones(self.row(row).iter().copied())
    }

    pub(crate) fn transposed(&self) -> Self {
        let mut transposed = Self::new(self.columns, self.rows);
        (0..self.rows).for_each(|row| self.ones(row).for_each(|column| transposed.insert(column, row)));
        transposed
    }

    #[inline]
    fn width(&self) -> usize {
        self.columns.div_ceil(64)
    }
}

/// The positions of the bits that are set.
#[inline]
pub(crate) fn ones(words: impl Iterator<Item = u64> + Clone) -> impl Iterator<Item = usize> + Clone {
    words.enumerate().flat_map(|(index, word)| {
        let rests = std::iter::successors((word != 0).then_some(word), |word| {
            Some(word & (word - 1)).filter(|&rest| rest != 0)
        });
        rests.map(move |rest| index * 64 + rest.trailing_zeros() as usize)
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn rows_grow_and_transpose_across_word_boundaries() {
        let mut matrix = super::BitMatrix::new(2, 130);
        [0, 64, 129].into_iter().for_each(|column| matrix.insert(0, column));
        assert!(matrix.add_row(0, 1) && !matrix.add_row(0, 1) && !matrix.add_row(1, 1));
        assert_eq!(matrix.ones(1).collect::<Vec<_>>(), [0, 64, 129]);
        assert_eq!(matrix.transposed().ones(129).collect::<Vec<_>>(), [0, 1]);
    }
}
