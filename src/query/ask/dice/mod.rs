//! Ranks the lines at which a fault may lie.
//!
//! - A *spectrum* says how often each run executed a line.
//! - A line's *duty* is what it does in the graph: whether it computes, and how much rests on it.
//! - Its *weight* is the logarithm of the odds that it is at fault: its duty gives them before any run is seen, and
//!   its spectrum changes them.
//!
//! ```c
//! if (count > 100) {          // second: ran in 1 of 1 failing runs and 2 of 2 passing, but decides two lines
//!     price = price - 90;     // first:  ran in 1 of 1 failing runs and 0 of 2 passing, and its value is used
//!     log("discount");        // later:  the spectrum of the first, but nothing rests on it
//! }
//! ```

mod duty;
mod spectrum;
mod weight;

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use self::duty::{Duties, Duty};
use self::spectrum::Spectra;
use crate::base::counted;
use crate::query::engine::nearness::STEP;
use crate::query::engine::world::World;
use crate::query::present::marks::marks_at;
use crate::query::present::order::lines;
use crate::query::{Answer, Basis, Coverage, Linked, Mark, Rank, RankedLine, Runs, Suspect, Tier};
use crate::source::{FileId, Sources, Span};

type FileLine = (FileId, u32);

/// Taken off the weight of a line that a right value rests on.
const CLEARED: f64 = 3.0;
/// So many suspects are as near as one step of a slice.
const SUSPECTS_IN_A_STEP: u32 = 5;
const ONLY_ASSUMED: &str = "the wrong value is only assumed to depend on it";

/// A dice of runs. Its lines are its suspects.
pub(crate) struct RunDice<'a> {
    linked: &'a Linked,
    runs: &'a Runs,
    duties: Duties,
    spectra: Spectra,
}

struct Weighed {
    line: FileLine,
    basis: Basis,
    weight: f64,
    reason: String,
}

/// The suspects of a static dice: its `own` lines, and those of its `likely` twin, which only an assumption has cleared.
/// `order` is that of the wrong value's slice, and `world` the likely one.
pub(crate) fn of_values(
    linked: &Linked,
    world: &World,
    own: &[Mark],
    likely: &[Mark],
    order: &[RankedLine],
) -> Vec<Suspect> {
    let starts: BTreeSet<(FileId, u32)> = own.iter().chain(likely).map(|it| (it.span.file, it.span.start)).collect();
    let has_suspects = |text: Span| starts.range((text.file, text.start)..(text.file, text.end)).next().is_some();
    let (own, likely) = (lines_of(own, &linked.sources), lines_of(likely, &linked.sources));
    let duties = Duties::of(linked, world, has_suspects);
    let weigh = |(position, &RankedLine { file, line, rank }): (usize, &RankedLine)| {
        let (line, duty) = ((file, line), duties.of_line((file, line)));
        let standing = match (own.contains(&line), likely.contains(&line)) {
            (true, _) => "no right value depends on it",
            (false, true) => "a right value depends on it only by an assumption, such as that a call may exit",
            (false, false) => return None,
        };
        let reason = in_words([nearness(rank.tier()).into(), standing.into()], duty);
        Some(Weighed { line, basis: rank.basis, weight: weight::of_nearness(duty, position), reason })
    };
    suspects(&ranked(order.iter().enumerate().filter_map(weigh).collect()), &linked.sources)
}

impl<'a> RunDice<'a> {
    /// `world` is the likely one.
    pub(crate) fn new(linked: &'a Linked, world: &World, runs: &'a Runs) -> Self {
        let duties = Duties::of(linked, world, |_| true);
        Self { linked, runs, spectra: Spectra::new(runs, &duties, &linked.sources), duties }
    }

    /// What any failing run executed, to which the slices for [`Self::answer`] keep.
    pub(crate) fn failing_coverage(&self) -> Coverage {
        self.spectra.failing_coverage()
    }

    /// `bad` is the ordered slice of the wrong value, if one is known, and `good` the likely slice of the right ones.
    pub(crate) fn answer(&self, bad: Option<Answer>, good: &[Mark], basis: Basis) -> Answer {
        let Self { linked, runs, duties, spectra } = self;
        let (cleared, is_sliced) = (lines_of(good, &linked.sources), bad.is_some());
        let candidates: Vec<(FileLine, Basis)> = match &bad {
            Some(slice) => slice.order.iter().map(|it| ((it.file, it.line), it.rank.basis)).collect(),
            None => spectra.failing_lines().map(|line| (line, Basis::Likely)).collect(),
        };
        let mut answer = bad.unwrap_or_default();

        let weigh = |(line, basis): (FileLine, Basis)| {
            let (spectrum, duty) = (spectra.of_line(line), duties.of_line(line));
            let standing = cleared.contains(&line).then(|| "a right value depends on it too".to_owned());
            let weight = weight::of_runs(spectrum, duty, spectra) - if standing.is_some() { CLEARED } else { 0.0 };
            let doubt = (basis == Basis::Whole).then(|| ONLY_ASSUMED.to_owned());
            let reason = in_words([spectrum.in_words()].into_iter().chain(standing).chain(doubt), duty);
            Weighed { line, basis, weight, reason }
        };
        let candidates = candidates.into_iter().filter(|&(line, _)| spectra.of_line(line).failing > 0);
        let mut weighed = ranked(candidates.map(weigh).collect());
        let rank = |(index, it): (u32, &Weighed)| {
            let rank = Rank { basis: it.basis, cost: STEP + index.saturating_mul(STEP / SUSPECTS_IN_A_STEP) };
            RankedLine { file: it.line.0, line: it.line.1, rank }
        };
        answer.order = (0..).zip(&weighed).map(rank).collect();
        weighed.retain(|it| it.basis <= basis);
        answer.suspects = suspects(&weighed, &linked.sources);
        answer.marks = match is_sliced {
            true => on_lines(answer.marks, &weighed.iter().map(|it| it.line).collect(), &linked.sources),
            false => marks_at(linked, answer.suspects.iter().map(|suspect| (suspect.span, 1))),
        };
        answer.notes.extend(spectra.notes(runs, &answer.suspects, &linked.sources));
        answer
    }
}

fn ranked(mut all: Vec<Weighed>) -> Vec<Weighed> {
    all.sort_by(|left, right| left.basis.cmp(&right.basis).then(right.weight.total_cmp(&left.weight)));
    all
}

/// A score is a line's odds as a share of the first one's, and never rises down the list.
fn suspects(ranked: &[Weighed], sources: &Sources) -> Vec<Suspect> {
    let (first, mut least) = (ranked.first().map_or(0.0, |first| first.weight), 1.0_f64);
    let suspect = |it: &Weighed| {
        let file = sources.get(it.line.0)?;
        let (whole, text) = (file.line_span(it.line.1)?, file.line_text(it.line.1));
        let start = whole.start + (text.len() - text.trim_start().len()) as u32;
        least = least.min((it.weight - first).exp());
        let span = Span { start, end: start + text.trim().len() as u32, ..whole };
        Some(Suspect { line: it.line.1, span, score: least, reason: it.reason.clone() })
    };
    ranked.iter().filter_map(suspect).collect()
}

fn nearness(tier: Tier) -> &'static str {
    match tier {
        Tier::Criterion => "has the wrong value",
        Tier::Direct => "one step from the wrong value",
        Tier::Near => "a few steps from the wrong value",
        Tier::Further => "further from the wrong value",
        Tier::Assumed => ONLY_ASSUMED,
    }
}

fn in_words(evidence: impl IntoIterator<Item = String>, duty: &Duty) -> String {
    let decides = (!duty.controls.is_empty()).then(|| format!("decides on {}", counted(duty.controls.len(), "line")));
    let feeds = (!duty.feeds.is_empty()).then(|| format!("its value is used on {}", counted(duty.feeds.len(), "line")));
    let is_idle = !duty.computes() && !duty.calls && decides.is_none() && feeds.is_none();
    let idle = is_idle.then(|| "computes nothing".to_owned());
    evidence.into_iter().chain(decides).chain(feeds).chain(idle).collect::<Vec<_>>().join("; ")
}

fn lines_of(marks: &[Mark], sources: &Sources) -> FxHashSet<FileLine> {
    lines(marks, sources).map(|it| (it.text.file, it.line)).collect()
}

fn on_lines(mut marks: Vec<Mark>, kept: &FxHashSet<FileLine>, sources: &Sources) -> Vec<Mark> {
    marks.retain(|mark| sources.line_at(mark.span).is_some_and(|line| kept.contains(&line)));
    marks
}
