//! The lines of an answer in the order that a person should read them, and answers that are cut down to the first.

use std::num::NonZeroUsize;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::first_screen::{self, NamingLines};
use super::marks::by_file;
use crate::base::counted;
use crate::query::engine::nearness::{FAR, STEP};
use crate::query::{Answer, Basis, Mark, Options, Order, Rank, RankedLine, Tier};
use crate::source::{FileId, Sources, Span};

/// Added for a line outside the criterion's function, and again outside its file.
const AWAY: u32 = 20;
/// Lines that the search for the nearest did not come to follow all that it did, by their distance.
const UNSEARCHED: u32 = 1 << 24;
/// The cost at which that tier begins. It ends at [`FAR`].
pub(super) const FIRST_NEAR: u32 = 2 * STEP;

/// What is known of an answer's tokens.
pub(crate) struct MarksToRank<'a> {
    pub(crate) whole: &'a [Mark],
    pub(crate) likely: &'a [Mark],
    /// With costs in the place of distances.
    pub(crate) near: &'a [Mark],
    pub(crate) naming: &'a NamingLines,
    pub(crate) criteria: &'a [Span],
    /// The function around the first criterion.
    pub(crate) home: Option<Span>,
}

pub(crate) struct MarksOnLine {
    pub(crate) line: u32,
    pub(crate) text: Span,
    nearest: Mark,
}

/// All lines of the whole answer, nearest first, and so the likely ones before the assumed.
pub(crate) fn ranked_lines(marks: &MarksToRank, sources: &Sources) -> Vec<RankedLine> {
    let [likely_in, near_in] = [marks.likely, marks.near].map(|marks| by_file(marks).collect::<FxHashMap<_, _>>());
    let own: FxHashSet<(FileId, u32)> = marks.criteria.iter().filter_map(|&span| sources.line_at(span)).collect();
    let unsearched = if marks.near.is_empty() { 1 } else { UNSEARCHED };
    let rank_file = |&(file, whole): &(FileId, &[Mark])| {
        let [mut likely, mut near] = [&likely_in, &near_in].map(|marks| marks.get(&file).copied().unwrap_or_default());
        let is_in_file = marks.criteria.first().is_some_and(|criterion| criterion.file == file);
        let has_criteria = marks.criteria.iter().any(|criterion| criterion.file == file);
        let rank_line = |MarksOnLine { line, text, nearest }| {
            let [distance, cost] =
                [&mut likely, &mut near].map(|marks| take_line(marks, text).map(|mark| mark.distance));
            let is_in_function = marks.home.is_some_and(|home| home.contains(file, nearest.span.start));
            let is_direct = cost.is_some_and(|cost| cost < FIRST_NEAR);
            let away = if is_direct { 0 } else { AWAY * (u32::from(!is_in_file) + u32::from(!is_in_function)) };
            let by_distance =
                |distance: u32| unsearched.saturating_add(distance.saturating_mul(STEP)).saturating_add(away);
            let rank = match (distance, cost) {
                (Some(_), _) if has_criteria && own.contains(&(file, line)) => Rank { basis: Basis::Likely, cost: 0 },
                (Some(_), Some(cost)) => Rank { basis: Basis::Likely, cost: 1 + cost + away },
                (Some(distance), None) => Rank { basis: Basis::Likely, cost: by_distance(distance) },
                (None, _) => Rank { basis: Basis::Whole, cost: by_distance(nearest.distance) },
            };
            RankedLine { file, line, rank }
        };
        lines(whole, sources).map(rank_line).collect::<Vec<_>>()
    };
    let mut ranked = by_rank(&by_file(marks.whole).collect::<Vec<_>>().par_iter().map(rank_file).collect::<Vec<_>>());
    if !marks.near.is_empty() {
        let searched = ranked.partition_point(|line| line.rank < Rank { basis: Basis::Likely, cost: UNSEARCHED });
        first_screen::arrange(&mut ranked[..searched], marks.naming, sources);
    }
    ranked
}

/// Lines of one rank keep their order. Only runs of those are sorted, which far from the criterion are long.
fn by_rank(files: &[Vec<RankedLine>]) -> Vec<RankedLine> {
    let runs = files.iter().flat_map(|lines| lines.chunk_by(|left, right| left.rank == right.rank));
    let mut runs = Vec::from_iter(runs.map(|run| (run[0].rank, run)));
    runs.sort_by_key(|&(rank, _)| rank);
    let mut sorted = Vec::with_capacity(files.iter().map(Vec::len).sum());
    runs.into_iter().for_each(|(_, run)| sorted.extend_from_slice(run));
    sorted
}

/// Each line that `marks` touch.
pub(crate) fn lines<'a>(marks: &'a [Mark], sources: &'a Sources) -> impl Iterator<Item = MarksOnLine> + 'a {
    by_file(marks).filter_map(|(file, marks)| Some((sources.get(file)?, marks))).flat_map(|(file, mut marks)| {
        let mut line = 0;
        std::iter::from_fn(move || {
            let start = marks.first()?.span.start;
            line = file.line_after(line, start);
            let text = file.line_span(line)?;
            Some(MarksOnLine { line, text, nearest: take_line(&mut marks, text)? })
        })
    })
}

/// Takes from one file's `marks` all up to the end of a line, and returns the nearest on that line.
#[inline]
fn take_line(marks: &mut &[Mark], line: Span) -> Option<Mark> {
    let mut nearest: Option<Mark> = None;
    while let Some((&mark, rest)) = marks.split_first().filter(|(mark, _)| mark.span.start <= line.end) {
        if line.start <= mark.span.start && nearest.is_none_or(|nearest| mark.distance < nearest.distance) {
            nearest = Some(mark);
        }
        *marks = rest;
    }
    nearest
}

impl Rank {
    pub(crate) fn tier(self) -> Tier {
        match (self.basis, self.cost) {
            (Basis::Whole, _) => Tier::Assumed,
            (_, 0) => Tier::Criterion,
            (_, 1..FIRST_NEAR) => Tier::Direct,
            (_, FIRST_NEAR..FAR) => Tier::Near,
            _ => Tier::Further,
        }
    }

    /// The last of its tier, where that is one of the first screen's.
    pub(crate) fn postponed(self) -> Self {
        match self.tier() {
            Tier::Direct => Self { cost: FIRST_NEAR - 1, ..self },
            Tier::Near => Self { cost: FAR - 1, ..self },
            Tier::Criterion | Tier::Further | Tier::Assumed => self,
        }
    }
}

impl Tier {
    pub(crate) fn heading(self) -> &'static str {
        match self {
            Self::Criterion => "asked about",
            Self::Direct => "one step away",
            Self::Near => "a few steps away",
            Self::Further => "further away",
            Self::Assumed => "only assumed",
        }
    }
}

impl Answer {
    /// How many lines the likely answer has.
    pub(crate) fn likely_lines(&self) -> usize {
        self.order.partition_point(|line| line.rank.basis == Basis::Likely)
    }

    /// Those of `order` that `options` ask for.
    pub(crate) fn nearest(&self, options: &Options) -> &[RankedLine] {
        let count = if options.basis == Basis::Likely { self.likely_lines() } else { self.order.len() };
        &self.order[..count.min(options.order.limit().map_or(count, NonZeroUsize::get))]
    }

    /// Cuts it down to the nearest lines, if `options` ask for that.
    pub(crate) fn keep_nearest(&mut self, options: &Options, sources: &Sources) {
        if options.order.limit().is_none() {
            return;
        }
        let kept: FxHashSet<(FileId, u32)> = self.nearest(options).iter().map(|line| (line.file, line.line)).collect();
        let is_kept = |span: Span| sources.line_at(span).is_some_and(|line| kept.contains(&line));
        let files: FxHashSet<FileId> = kept.iter().map(|&(file, _)| file).collect();
        let in_files = by_file(&self.marks).filter(|(file, _)| files.contains(file)).flat_map(|(_, marks)| marks);
        self.marks = in_files.copied().filter(|mark| is_kept(mark.span)).collect();
        self.steps.retain(|step| is_kept(step.span));
        self.suspects.retain(|suspect| is_kept(suspect.span));
        self.variables.retain(|variable| is_kept(variable.declaration));
    }

    /// What an answer that is narrowed says last.
    pub(crate) fn narrowing(&self, options: &Options) -> Option<String> {
        let (shown, whole) = (self.nearest(options).len(), counted(self.order.len(), "line"));
        Some(match (options.basis, options.order) {
            (_, Order::Preview) => format!("narrowed to the nearest {shown}"),
            (Basis::Whole, Order::None | Order::All) => return None,
            (Basis::Whole, Order::First(_)) => format!("narrowed to the nearest {shown}: the whole answer has {whole}"),
            (Basis::Likely, Order::First(_)) => format!(
                "narrowed to the nearest {shown} of {}, which may miss some: the whole answer has {whole}",
                counted(self.likely_lines(), "likely line")
            ),
            (Basis::Likely, _) if shown == self.order.len() => {
                format!("narrowed to the likely lines, which here are all of the whole answer's {whole}")
            }
            (Basis::Likely, _) => format!(
                "narrowed to {}, which may miss some: the whole answer has {whole}",
                counted(shown, "likely line")
            ),
        })
    }
}
