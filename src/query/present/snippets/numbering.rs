//! Gives a token its number by counting the tokens that start before it in its file.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};

use rayon::prelude::*;

use super::shown::{declarator_of, for_each_span};
use super::{FileSnippets, Owned, RUN, RunTraits, SnippetId, Snippets};
use crate::base::{Id, IdVec, Rows, ones};
use crate::ir::{FunctionId, NodeId};
use crate::query::Linked;
use crate::source::{FileId, Span};

pub(super) struct Numbering<'a> {
    linked: &'a Linked,
    /// By rank.
    files: Vec<Counted<'a>>,
    /// As [`Snippets`] has them.
    firsts: Vec<usize>,
    /// Sorted: an earlier version's snippets from the first on now start at the second.
    shifts: Vec<(SnippetId, SnippetId)>,
}

enum Counted<'a> {
    Kept(&'a Arc<FileSnippets>),
    Anew(Starts),
}

/// A bit for each byte of a file, set where a snippet starts.
struct Starts {
    length: u32,
    words: Vec<AtomicU64>,
    /// For each word, the number of bits that are set before it.
    counts: Vec<u32>,
    /// For each snippet.
    ends: Vec<AtomicU32>,
}

impl<'a> Numbering<'a> {
    /// `earlier` serves for the files that its test does not take as edited. `functions` have all tokens of the others.
    pub(super) fn new(
        linked: &'a Linked,
        functions: &[FunctionId],
        earlier: Option<(&'a Snippets, &dyn Fn(FileId) -> bool)>,
    ) -> Self {
        let Linked { program, sources, index, .. } = linked;
        let counted = |(rank, &file): (usize, &FileId)| match earlier {
            Some((earlier, is_edited)) if !is_edited(file) => Counted::Kept(&earlier.files[rank]),
            _ => Counted::Anew(Starts::new(sources.get(file).map_or(0, |file| file.text().len()))),
        };
        let mut files = Vec::from_iter(index.files.iter().enumerate().map(counted));
        let insert = |span: Span| {
            if let Some(Counted::Anew(starts)) = index.rank(span.file).map(|rank| &files[rank as usize]) {
                starts.insert(span);
            }
        };
        functions.par_iter().for_each(|&function| for_each_span(&program.functions[function].body, insert));
        program.globals.ids().flat_map(|global| declarator_of(program, global)).for_each(|&span| insert(span));

        let (mut firsts, mut shifts) = (vec![0], Vec::new());
        for (rank, file) in files.iter_mut().enumerate() {
            let count = match file {
                Counted::Kept(snippets) => snippets.spans.len(),
                Counted::Anew(starts) => starts.count(),
            }
            .next_multiple_of(RUN);
            firsts.push(firsts[rank] + count);
            if let Some((earlier, _)) =
                earlier.filter(|(earlier, _)| earlier.firsts[rank + 1] - earlier.firsts[rank] != count)
            {
                shifts.push((SnippetId::new(earlier.firsts[rank + 1]), SnippetId::new(firsts[rank + 1])));
            }
        }
        Self { linked, files, firsts, shifts }
    }

    pub(super) fn owned(&self, function: FunctionId) -> Arc<Owned> {
        Owned::of(&self.linked.program, function, |span| self.number(span)).into()
    }

    /// What a function owned in the earlier version, which has no token in an edited file.
    pub(super) fn shifted(&self, earlier: &Arc<Owned>) -> Arc<Owned> {
        let shift = |&(node, snippet): &(NodeId, SnippetId)| {
            let latest = self.shifts[..self.shifts.partition_point(|&(from, _)| from <= snippet)].last();
            (node, latest.map_or(snippet, |(from, to)| to.plus(snippet.index() - from.index())))
        };
        if self.shifts.is_empty() || earlier.tokens.iter().chain(&earlier.aids).all(|own| shift(own) == *own) {
            return earlier.clone();
        }
        let [tokens, aids] = [&earlier.tokens, &earlier.aids].map(|list| list.iter().map(shift).collect());
        Arc::new(Owned { tokens, aids, written: earlier.written.clone() })
    }

    pub(super) fn finish(self, of_function: IdVec<FunctionId, Arc<Owned>>) -> Snippets {
        let (Linked { program, sources, index, .. }, mut declarators) = (self.linked, Rows::default());
        for global in program.globals.ids() {
            declarators.push(declarator_of(program, global).iter().filter_map(|&span| self.number(span)));
        }
        let in_file = |(counted, &file): (&Counted<'a>, &FileId)| match counted {
            Counted::Kept(snippets) => Arc::clone(snippets),
            Counted::Anew(starts) => starts.described(file, sources.get(file).map_or("", |file| file.text())).into(),
        };
        let files = self.files.par_iter().zip(&index.files).map(in_file).collect();
        Snippets { of_function, declarators, files, firsts: self.firsts }
    }

    /// Also notes where it ends.
    fn number(&self, span: Span) -> Option<SnippetId> {
        let rank = self.linked.index.rank(span.file).filter(|_| span.start < span.end)? as usize;
        let within = match &self.files[rank] {
            Counted::Kept(snippets) => snippets.find(span)?,
            Counted::Anew(starts) => starts.number(span)?,
        };
        Some(SnippetId::new(self.firsts[rank] + within))
    }
}

impl Starts {
    fn new(length: usize) -> Self {
        let words = (0..length.div_ceil(64)).map(|_| AtomicU64::new(0)).collect();
        Self { length: length as u32, words, counts: Vec::new(), ends: Vec::new() }
    }

    fn insert(&self, span: Span) {
        let Some((word, bit)) = self.bit(span).map(|(word, bit)| (&self.words[word], bit)) else { return };
        if word.load(Relaxed) & bit == 0 {
            word.fetch_or(bit, Relaxed);
        }
    }

    /// Must come before any snippet is numbered.
    fn count(&mut self) -> usize {
        let mut count = 0;
        for word in &self.words {
            self.counts.push(count);
            count += word.load(Relaxed).count_ones();
        }
        self.ends = (0..count).map(|_| AtomicU32::new(0)).collect();
        self.ends.len()
    }

    fn number(&self, span: Span) -> Option<usize> {
        let (word, bit) = self.bit(span)?;
        let number = (self.counts[word] + (self.words[word].load(Relaxed) & (bit - 1)).count_ones()) as usize;
        if self.ends[number].load(Relaxed) < span.end {
            self.ends[number].fetch_max(span.end, Relaxed);
        }
        Some(number)
    }

    fn bit(&self, span: Span) -> Option<(usize, u64)> {
        (span.start < span.end && span.end <= self.length).then(|| (span.start as usize / 64, 1 << (span.start % 64)))
    }

    fn described(&self, file: FileId, text: &str) -> FileSnippets {
        let (text, mut spans) = (text.as_bytes(), Vec::<Span>::with_capacity(self.ends.len()));
        let mut traits = vec![RunTraits::default(); self.ends.len().div_ceil(RUN)];
        for (start, end) in ones(self.words.iter().map(|word| word.load(Relaxed))).zip(&self.ends) {
            let span = Span { file, start: start as u32, end: end.load(Relaxed) };
            let earlier_end = spans.last().map(|before| before.end);
            let gap = earlier_end.and_then(|end| text.get(end as usize..start));
            let is_odd = earlier_end > Some(span.start) || text[span.range()].contains(&b'\n');
            let (run, bit) = (&mut traits[spans.len() / RUN], spans.len() % RUN);
            run.joining |= usize::from(gap.is_some_and(|gap| gap.iter().all(|&byte| byte == b' '))) << bit;
            run.odd |= usize::from(is_odd) << bit;
            spans.push(span);
        }
        FileSnippets { spans, traits }
    }
}
