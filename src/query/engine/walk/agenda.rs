//! The vertices that a sweep is due to visit, handed out in the order in which they lie in memory.
//!
//! Most edges stay in their part. So a sweep goes back to where its last batch began for as long as anything is due
//! there, and has that stretch of the graph in the processor's cache.

pub(super) struct Agenda {
    /// A bit for each vertex.
    words: Vec<u64>,
    /// A bit for each of those that is not 0.
    blocks: Vec<u64>,
    /// Otherwise nothing has been added since it was found empty.
    may_have_any: bool,
    /// The block in which the latest batch began, and the one that it has come to.
    start: usize,
    cursor: usize,
}

impl Agenda {
    pub(super) fn new(words: usize) -> Self {
        Self { words: vec![0; words], blocks: vec![0; words.div_ceil(64)], may_have_any: false, start: 0, cursor: 0 }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, word: usize, bits: u64) {
        self.words[word] |= bits;
        self.blocks[word / 64] |= u64::from(bits != 0) << (word % 64);
        self.may_have_any = true;
    }

    /// Begins a batch, if anything is due.
    pub(super) fn resume(&mut self) -> bool {
        if self.may_have_any {
            let due = (self.start..self.blocks.len()).chain(0..self.start).find(|&block| self.blocks[block] != 0);
            (self.may_have_any, self.start) = (due.is_some(), due.unwrap_or(0));
            self.cursor = self.start;
        }
        self.may_have_any
    }

    /// The next word with its bits. `None` at the end of the graph.
    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<(usize, u64)> {
        self.cursor += self.blocks[self.cursor..].iter().position(|&block| block != 0)?;
        let block = &mut self.blocks[self.cursor];
        let word = 64 * self.cursor + block.trailing_zeros() as usize;
        *block &= *block - 1;
        Some((word, std::mem::take(&mut self.words[word])))
    }
}

#[cfg(test)]
mod tests {
    use super::Agenda;

    #[test]
    fn a_batch_resumes_where_the_last_began_and_then_goes_round() {
        let mut agenda = Agenda::new(300);
        [(100, 1), (200, 2), (250, 0)].into_iter().for_each(|(word, bits)| agenda.add(word, bits));
        assert!(agenda.resume());
        assert_eq!([agenda.pop(), agenda.pop(), agenda.pop()], [Some((100, 1)), Some((200, 2)), None]);
        [(3, 4), (70, 8)].into_iter().for_each(|(word, bits)| agenda.add(word, bits));
        let batches = std::iter::from_fn(|| agenda.resume().then(|| agenda.pop()));
        assert_eq!(Vec::from_iter(batches), [Some((70, 8)), Some((3, 4))]);
    }
}
