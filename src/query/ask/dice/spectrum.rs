//! How the runs executed each line.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::FileLine;
use super::duty::Duties;
use crate::base::{counted, some_of};
use crate::query::{Count, Coverage, Run, Runs, Suspect};
use crate::source::{FileId, Sources};

/// More kinds of remark than this are counted and not listed.
const MOST_REMARKS: usize = 5;

pub(super) struct Spectra {
    /// Of the lines that have a counter in some failing run, and of the code that is known to run with them.
    by_line: BTreeMap<FileLine, Spectrum>,
    /// That of a line of which nothing is known.
    everywhere: Spectrum,
    /// Files of which a failing run has a stale record, or none has any.
    unrecorded: BTreeSet<FileId>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Spectrum {
    /// How many runs executed it.
    pub(super) failing: u32,
    pub(super) passing: u32,
    /// The passing runs that executed it at least as often as some failing run did.
    pub(super) passing_as_often: u32,
    /// The fewest times that a failing run executed it, if it did.
    pub(super) fewest_times: u32,
    pub(super) all_failing: u32,
    pub(super) all_passing: u32,
    /// No run counts it, so all are taken to have executed it.
    pub(super) is_presumed: bool,
}

impl Spectra {
    pub(super) fn new(runs: &Runs, duties: &Duties, sources: &Sources) -> Self {
        let (all_failing, all_passing) = (runs.failing.len() as u32, runs.passing.len() as u32);
        let none = Spectrum { all_failing, all_passing, fewest_times: u32::MAX, ..Spectrum::default() };
        let (failing, passing) = (all_failing, all_passing);
        let everywhere =
            Spectrum { failing, passing, passing_as_often: passing, fewest_times: 1, is_presumed: true, ..none };
        let files: BTreeSet<FileId> = runs.failing.iter().flat_map(|run| run.recorded()).collect();
        let files: Vec<FileId> = files.into_iter().collect();
        let of_file = |&file: &FileId| of_file(file, sources.get(file).map_or(0, |it| it.line_count()), runs, none);
        let mut by_line: BTreeMap<FileLine, Spectrum> = files.par_iter().flat_map_iter(of_file).collect();

        let mut unrecorded: BTreeSet<FileId> = runs.failing.iter().flat_map(|run| run.stale.iter().copied()).collect();
        let mut uncounted = Vec::new();
        for (line @ (file, number), duty) in duties.lines().filter(|(line, _)| !by_line.contains_key(line)) {
            if unrecorded.contains(&file) {
                uncounted.push((line, everywhere));
            } else if let Some((first, last)) = duty.statement.filter(|_| duty.computes() || duty.calls) {
                // A compiler counts only some lines of a long statement.
                let before = by_line.range((file, first)..(file, number)).next_back();
                let counted = before.or_else(|| by_line.range(line..=(file, last)).next());
                uncounted.extend(counted.map(|(_, &spectrum)| (line, spectrum)));
            }
        }
        by_line.extend(uncounted);
        unrecorded.extend(duties.lines().map(|((file, _), _)| file).filter(|file| !files.contains(file)));
        Self { by_line, everywhere, unrecorded }
    }

    pub(super) fn of_line(&self, line: FileLine) -> Spectrum {
        self.by_line.get(&line).copied().unwrap_or(self.everywhere)
    }

    pub(super) fn failing_lines(&self) -> impl Iterator<Item = FileLine> {
        self.by_line.iter().filter(|(_, spectrum)| spectrum.failing > 0).map(|(&line, _)| line)
    }

    /// What any failing run executed.
    pub(super) fn failing_coverage(&self) -> Coverage {
        let lines = self.by_line.iter().map(|(&line, spectrum)| (line, spectrum.failing > 0));
        Coverage { lines: lines.collect(), ..Coverage::default() }
    }

    pub(super) fn notes(&self, runs: &Runs, suspects: &[Suspect], sources: &Sources) -> Vec<String> {
        let mut by_remark: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for run in runs.all() {
            run.remarks.iter().for_each(|remark| by_remark.entry(remark).or_default().push(&run.name));
        }
        let said = by_remark.iter().map(|(remark, names)| match names[..] {
            [only] => format!("{only}: {remark}"),
            _ => format!("{}: {remark}", counted(names.len(), "tracefile")),
        });
        let mut notes: Vec<String> = said.take(MOST_REMARKS).collect();
        let more = by_remark.len() - notes.len();
        notes.extend((more > 0).then(|| format!("the tracefiles have {}", counted(more, "more such remark"))));

        let is_stale = |file: &FileId| runs.failing.iter().any(|run| run.stale.contains(file));
        let with_suspects: BTreeSet<FileId> = suspects.iter().map(|suspect| suspect.span.file).collect();
        let (kept, left_out): (Vec<FileId>, Vec<FileId>) =
            self.unrecorded.iter().filter(|file| !is_stale(file)).partition(|file| with_suspects.contains(file));
        for (files, fate) in [(kept, "all there counts as run"), (left_out, "no line there is a suspect")] {
            let names: BTreeSet<&str> = files.iter().filter_map(|&file| Some(&*sources.get(file)?.name)).collect();
            notes.extend(
                (!names.is_empty()).then(|| format!("no failing run has a record of {}: {fate}", some_of(names))),
            );
        }
        if runs.passing.is_empty() {
            notes.push("there is no passing run to compare with: record one that is like the failing ones".into());
        }
        notes
    }
}

impl Spectrum {
    pub(super) fn in_words(self) -> String {
        let Self { failing, passing, passing_as_often, all_failing, all_passing, .. } = self;
        if self.is_presumed {
            return "no run counts it".into();
        }
        let mut words = format!(
            "ran in {failing} of {} and {passing} of {all_passing} passing",
            counted(all_failing as usize, "failing run")
        );
        if passing_as_often < passing {
            words += &format!(", {passing_as_often} of them as often");
        }
        words
    }
}

fn of_file(
    file: FileId,
    line_count: u32,
    runs: &Runs,
    none: Spectrum,
) -> impl Iterator<Item = (FileLine, Spectrum)> + use<> {
    let mut spectra: FxHashMap<u32, Spectrum> = FxHashMap::default();
    for counts in runs.failing.iter().flat_map(|run| &run.files).filter(|counts| counts.file == file) {
        spectra.extend(counts.counted.ones().map(|line| (line as u32, none)));
    }
    for run in &runs.failing {
        for Count { line, times } in executed(run, file, line_count) {
            if let Some(spectrum) = spectra.get_mut(&line) {
                (spectrum.failing, spectrum.fewest_times) = (spectrum.failing + 1, spectrum.fewest_times.min(times));
            }
        }
    }
    for Count { line, times } in runs.passing.iter().flat_map(|run| executed(run, file, line_count)) {
        if let Some(spectrum) = spectra.get_mut(&line) {
            spectrum.passing += 1;
            spectrum.passing_as_often += u32::from(times >= spectrum.fewest_times);
        }
    }
    (1..=line_count).filter_map(move |line| Some(((file, line), *spectra.get(&line)?)))
}

/// Of a stale file, every line.
fn executed(run: &Run, file: FileId, line_count: u32) -> impl Iterator<Item = Count> {
    let stale = (1..=if run.stale.contains(&file) { line_count } else { 0 }).map(|line| Count { line, times: 1 });
    run.files
        .iter()
        .filter(move |counts| counts.file == file)
        .flat_map(|counts| counts.ran.iter().copied())
        .chain(stale)
}
