//! The lines of an answer in the order that a person should read them, and answers that are cut down to the first.

use std::num::NonZeroUsize;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::counted;
use crate::query::engine::nearness::STEP;
use crate::query::{Answer, Basis, Mark, Options, Order, Rank, RankedLine, Tier};
use crate::source::{FileId, Sources, Span};

/// Added for a line outside the criterion's function, and again outside its file.
const AWAY: u32 = 20;
/// Lines that the search for the nearest did not come to follow all that it did, by their distance.
const UNSEARCHED: u32 = 1 << 24;

/// What is known of an answer's tokens.
pub(crate) struct MarksToRank<'a> {
    pub(crate) whole: &'a [Mark],
    pub(crate) likely: &'a [Mark],
    /// With costs in the place of distances.
    pub(crate) near: &'a [Mark],
    pub(crate) criteria: &'a [Span],
    /// The function around the first criterion.
    pub(crate) home: Option<Span>,
}

/// All lines of the whole answer, nearest first, and so the likely ones before the assumed.
pub(crate) fn ranked_lines(marks_to_rank: &MarksToRank, sources: &Sources) -> Vec<RankedLine> {
    let by_line = |marks| lines(marks, sources).map(|(line, mark)| (line, mark.distance)).collect::<FxHashMap<_, _>>();
    let (likely, near) = (by_line(marks_to_rank.likely), by_line(marks_to_rank.near));
    let own: FxHashSet<(FileId, u32)> =
        marks_to_rank.criteria.iter().filter_map(|&span| sources.line_at(span)).collect();
    let unsearched = if near.is_empty() { 1 } else { UNSEARCHED };
    let ranked = lines(marks_to_rank.whole, sources).map(|(key @ (file, line), mark)| {
        let is_in_file = marks_to_rank.criteria.first().is_some_and(|criterion| criterion.file == file);
        let is_in_function = marks_to_rank.home.is_some_and(|home| home.contains(file, mark.span.start));
        let is_direct = near.get(&key).is_some_and(|&cost| cost < 2 * STEP);
        let away = if is_direct { 0 } else { AWAY * (u32::from(!is_in_file) + u32::from(!is_in_function)) };
        let by_distance = |distance: u32| unsearched.saturating_add(distance.saturating_mul(STEP)).saturating_add(away);
        let rank = match (likely.get(&key), near.get(&key)) {
            (Some(_), _) if own.contains(&key) => Rank { basis: Basis::Likely, cost: 0 },
            (Some(_), Some(&cost)) => Rank { basis: Basis::Likely, cost: 1 + cost + away },
            (Some(&distance), None) => Rank { basis: Basis::Likely, cost: by_distance(distance) },
            (None, _) => Rank { basis: Basis::Whole, cost: by_distance(mark.distance) },
        };
        RankedLine { file, line, rank }
    });
    let mut ranked: Vec<RankedLine> = ranked.collect();
    ranked.sort_by_key(|line| line.rank);
    ranked
}

/// Each line that `marks` touch, with its nearest mark.
pub(crate) fn lines<'a>(
    mut marks: &'a [Mark],
    sources: &'a Sources,
) -> impl Iterator<Item = ((FileId, u32), Mark)> + 'a {
    std::iter::from_fn(move || {
        let first = marks.first()?.span;
        let file = sources.get(first.file)?;
        let number = file.line_of(first.start);
        let end = file.line_span(number)?.end;
        let is_on_line = |mark: &&Mark| mark.span.file == first.file && mark.span.start <= end;
        let own = marks.split_off(..1 + marks[1..].iter().take_while(is_on_line).count())?;
        Some(((first.file, number), *own.iter().min_by_key(|mark| mark.distance)?))
    })
}

impl Rank {
    pub(crate) fn tier(self) -> Tier {
        match (self.basis, self.cost / STEP) {
            (Basis::Whole, _) => Tier::Assumed,
            _ if self.cost == 0 => Tier::Criterion,
            (_, 0..2) => Tier::Direct,
            (_, 2..4) => Tier::Near,
            _ => Tier::Further,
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
        self.marks.retain(|mark| is_kept(mark.span));
        self.steps.retain(|step| is_kept(step.span));
        self.suspects.retain(|suspect| is_kept(suspect.span));
        self.variables.retain(|variable| is_kept(variable.declaration));
    }

    /// What an answer that is narrowed says last.
    pub(crate) fn narrowing(&self, options: &Options) -> Option<String> {
        let (shown, whole) = (self.nearest(options).len(), counted(self.order.len(), "line"));
        Some(match (options.basis, options.order) {
            (Basis::Whole, Order::None | Order::All) => return None,
            (Basis::Whole, Order::First(_)) => format!("narrowed to the nearest {shown}: the whole answer has {whole}"),
            (Basis::Likely, Order::First(_)) => format!(
                "narrowed to the nearest {shown} of {}, which may miss some: the whole answer has {whole}",
                counted(self.likely_lines(), "likely line")
            ),
            (Basis::Likely, _) => format!(
                "narrowed to {}, which may miss some: the whole answer has {whole}",
                counted(shown, "likely line")
            ),
        })
    }
}
