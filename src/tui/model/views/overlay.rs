//! An answer, indexed so that a frame costs the same whatever its size.

use std::ops::{Range, RangeInclusive};
use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::base::{Id, Rows, define_id};
use crate::query::{Mark, RankedLine, Tier, marks_by_file};
use crate::source::{FileId, Span};
use crate::tui::model::{Edition, OutlinedFile};

#[derive(Default)]
pub(crate) struct Overlay {
    pub(crate) files: FxHashMap<FileId, FileMarks>,
    /// Nearest first, under a heading for each tier.
    pub(crate) results: Vec<ResultRow>,
    /// How many files have lines in the view.
    pub(crate) file_count: usize,
    /// Of a dice: the lines outside the view that are in both slices, and those only in the good ones.
    pub(crate) shared_lines: usize,
    pub(crate) good_lines: usize,
    /// The greatest distance in the view.
    pub(crate) farthest: u32,
    /// Half of the view's lines are at least so far.
    pub(crate) halfway: u32,
    /// For each of the edition's files, and for one past the last, the lines of the view in the files before it.
    lines_before: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct FileMarks {
    /// Disjoint and sorted.
    tokens: Vec<ViewToken>,
    /// Those in the view, sorted.
    pub(crate) lines: Vec<ViewLine>,
    folds: OnceLock<Vec<Fold>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ViewToken {
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(crate) distance: u32,
    pub(crate) membership: Membership,
}

/// Only a dice has more than the first. A line counts as the first of its tokens' memberships.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Membership {
    View,
    /// In the slice of the bad variable and in that of a good one.
    Shared,
    /// Only in the slices of good variables.
    Good,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ViewLine {
    pub(crate) line: u32,
    /// Its nearest token.
    pub(crate) span: Span,
    pub(crate) distance: u32,
    pub(crate) tier: Tier,
    /// Its place in the order of reading, from 0.
    pub(crate) place: u32,
}

/// A line that stays, or the first of a run that is folded away.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fold {
    pub(crate) line: u32,
    /// The length of the run; 0 for a line that stays.
    pub(crate) hidden: u32,
}

/// A heading carries the nearest line beneath it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum ResultRow {
    Tier { nearest: ViewLine, lines: usize },
    Line(ViewLine),
}

define_id!(FileRank);

const UNPLACED: u32 = u32::MAX - 1;

impl Overlay {
    /// Each layer is sorted by position within each file. Where layers overlap, the earlier one wins.
    pub(crate) fn new(edition: &Edition, layers: &[(Membership, &[Mark])], order: &[RankedLine]) -> Self {
        let (mut runs, mut first) = (Vec::new(), 0);
        for run in order.chunk_by(|left, right| left.file == right.file) {
            runs.extend(edition.rank(run[0].file).map(|rank| (FileRank::new(rank), (first, run))));
            first += run.len() as u32;
        }
        let runs = Rows::grouped(edition.files.len(), runs.iter().copied());
        let in_files: Vec<FxHashMap<FileId, &[Mark]>> =
            layers.iter().map(|(_, marks)| marks_by_file(marks).collect()).collect();
        let lay = |(rank, file): (usize, &OutlinedFile)| {
            let mut own = FileMarks::default();
            for (&(membership, _), in_files) in layers.iter().zip(&in_files) {
                in_files.get(&file.source.id).into_iter().for_each(|marks| own.add(membership, marks));
            }
            let mut placed = vec![None; if own.tokens.is_empty() { 0 } else { file.source.line_count() as usize + 2 }];
            for (place, ranked) in runs[FileRank::new(rank)].iter().flat_map(|&(first, run)| (first..).zip(run)) {
                placed.get_mut(ranked.line as usize).into_iter().for_each(|it| *it = Some((place, ranked.rank.tier())));
            }
            let others = if own.tokens.is_empty() { Vec::new() } else { own.index(file, &placed) };
            let in_view = own.tokens.iter().filter(|token| token.membership == Membership::View);
            (in_view.map(|token| token.distance).max(), others, own)
        };
        let laid: Vec<_> = edition.files.par_iter().enumerate().map(lay).collect();

        let mut overlay = Self { lines_before: vec![0], ..Self::default() };
        (overlay.results, overlay.halfway) = {
            let lines = || laid.iter().map(|(_, _, marks)| &marks.lines[..]);
            rayon::join(|| results_of(lines()), || halfway_of(lines()))
        };
        for (file, (farthest, others, marks)) in edition.files.iter().zip(laid) {
            overlay.shared_lines += others.iter().filter(|&&membership| membership == Membership::Shared).count();
            overlay.good_lines += others.iter().filter(|&&membership| membership == Membership::Good).count();
            overlay.farthest = overlay.farthest.max(farthest.unwrap_or(0));
            overlay.file_count += usize::from(!marks.lines.is_empty());
            overlay.lines_before.push(overlay.line_count() + marks.lines.len());
            overlay.files.extend((!marks.tokens.is_empty()).then_some((file.source.id, marks)));
        }
        overlay
    }

    pub(crate) fn line_count(&self) -> usize {
        self.lines_before.last().copied().unwrap_or(0)
    }

    /// The token to read first.
    pub(crate) fn nearest(&self) -> Option<Span> {
        self.results.first().map(|row| row.line().span)
    }

    /// That of a line among the results.
    pub(crate) fn row_of(&self, file: FileId, line: u32) -> Option<usize> {
        let is_it = |row: &ResultRow| matches!(row, ResultRow::Line(own) if (own.span.file, own.line) == (file, line));
        self.results.iter().position(is_it)
    }

    /// The lines of the view in a range of the edition's files.
    pub(crate) fn lines_in_files(&self, ranks: Range<usize>) -> usize {
        let before = |rank: usize| self.lines_before.get(rank).copied().unwrap_or(self.line_count());
        before(ranks.end) - before(ranks.start)
    }
}

fn results_of<'a>(files: impl Iterator<Item = &'a [ViewLine]>) -> Vec<ResultRow> {
    // Far from the criterion lines are read as they stand, so there are few runs to sort.
    let follows = |left: &ViewLine, right: &ViewLine| (left.place + 1, left.tier) == (right.place, right.tier);
    let mut runs = Vec::from_iter(files.flat_map(|lines| lines.chunk_by(follows)).map(|run| (run[0].place, run)));
    runs.sort_by_key(|&(place, _)| place);
    let count = |runs: &[(u32, &[ViewLine])]| runs.iter().map(|(_, run)| run.len()).sum();
    let tiers = runs.chunk_by(|(_, left), (_, right)| left[0].tier == right[0].tier);
    let mut results = Vec::with_capacity(tiers.clone().map(|tier| 1 + count(tier)).sum());
    for tier in tiers {
        results.push(ResultRow::Tier { nearest: tier[0].1[0], lines: count(tier) });
        tier.iter().for_each(|(_, run)| results.extend(run.iter().copied().map(ResultRow::Line)));
    }
    results
}

fn halfway_of<'a>(files: impl Iterator<Item = &'a [ViewLine]>) -> u32 {
    let mut distances = Vec::from_iter(files.flatten().map(|marked| marked.distance));
    let middle = distances.len() / 2;
    if distances.is_empty() { 0 } else { *distances.select_nth_unstable(middle).1 }
}

impl FileMarks {
    /// The tokens that overlap `span`.
    pub(crate) fn tokens_in(&self, span: Span) -> &[ViewToken] {
        let first = self.tokens.partition_point(|token| token.end <= span.start);
        let rest = &self.tokens[first..];
        &rest[..rest.partition_point(|token| token.start < span.end)]
    }

    pub(crate) fn line(&self, line: u32) -> Option<ViewLine> {
        self.lines_in(&(line..=line)).first().copied()
    }

    /// Those of `lines` that are in the view.
    pub(crate) fn lines_in(&self, lines: &RangeInclusive<u32>) -> &[ViewLine] {
        let rest = &self.lines[self.lines.partition_point(|marked| marked.line < *lines.start())..];
        &rest[..rest.partition_point(|marked| marked.line <= *lines.end())]
    }

    /// The rows of the folded file, in order.
    pub(crate) fn folds(&self, file: &OutlinedFile) -> &[Fold] {
        self.folds.get_or_init(|| self.fold(file))
    }

    /// Adds what `marks` cover and no token does yet.
    fn add(&mut self, membership: Membership, marks: &[Mark]) {
        let token = |&Mark { span, distance }| ViewToken { start: span.start, end: span.end, distance, membership };
        if self.tokens.is_empty() {
            return self.tokens.extend(marks.iter().filter(|mark| mark.span.start < mark.span.end).map(token));
        }
        let mut added = Vec::with_capacity(marks.len());
        for &Mark { span, distance } in marks {
            let mut start = span.start;
            let taken = self.tokens_in(span).iter().map(|token| (token.start, token.end));
            for (end, next_start) in taken.chain([(span.end, span.end)]) {
                if start < end {
                    added.push(ViewToken { start, end, distance, membership });
                }
                start = next_start;
            }
        }
        self.tokens.append(&mut added);
        self.tokens.sort_by_key(|token| token.start);
    }

    /// Finds the lines, and returns the membership of each marked line that is not in the view.
    /// `places` has, by line, its place in the order and its tier.
    fn index(&mut self, file: &OutlinedFile, places: &[Option<(u32, Tier)>]) -> Vec<Membership> {
        let mut others = Vec::new();
        self.lines.reserve(self.tokens.len().min(places.len()));
        let (mut rest, mut line) = (&self.tokens[..], 0);
        while let Some(first) = rest.first() {
            line = file.source.line_after(line, first.start);
            let end = file.source.line_span(line).map_or(0, |span| span.end);
            let on_line;
            (on_line, rest) = rest.split_at(1 + rest[1..].iter().take_while(|token| token.start < end).count());
            let best = on_line.iter().min_by_key(|token| (token.membership, token.distance)).unwrap_or(first);
            let span = Span { file: file.source.id, start: best.start, end: best.end };
            match best.membership {
                Membership::View => {
                    let (place, tier) =
                        places.get(line as usize).copied().flatten().unwrap_or((UNPLACED, Tier::Assumed));
                    self.lines.push(ViewLine { line, span, distance: best.distance, tier, place });
                }
                membership => others.push(membership),
            }
        }
        others
    }

    /// The name of each function stays too, to say where its lines are.
    fn fold(&self, file: &OutlinedFile) -> Vec<Fold> {
        let functions = file.functions.iter().filter(|function| !self.lines_in(&function.lines).is_empty());
        let headers = functions.map(|function| file.source.line_of(function.name_span.start));
        let mut kept: Vec<u32> = self.lines.iter().map(|marked| marked.line).chain(headers).collect();
        kept.sort();
        kept.dedup();

        let mut folds = Vec::new();
        let mut next = 1;
        for line in kept.into_iter().chain([file.source.line_count() + 1]) {
            if next < line {
                folds.push(Fold { line: next, hidden: line - next });
            }
            folds.push(Fold { line, hidden: 0 });
            next = line + 1;
        }
        folds.pop();
        folds
    }
}

impl ResultRow {
    pub(crate) fn line(self) -> ViewLine {
        match self {
            Self::Tier { nearest, .. } | Self::Line(nearest) => nearest,
        }
    }
}
