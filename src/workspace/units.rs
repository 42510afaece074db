//! Parses and lowers translation units in parallel, and keeps them from build to build.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::without_panic;
use crate::base::{Cancelled, Monitor, Phase};
use crate::ir;
use crate::project::{Compilation, Project, SearchesAgain};
use crate::source::{FileId, Sources, Span};
use crate::syntax::{Findings, Mentioned, Skipped, Unmentioned};

const UNITS_CHECKED_TOGETHER: usize = 64;

#[derive(Default)]
pub(super) struct Units {
    by_file: BTreeMap<FileId, Kept>,
    /// The units that keep the header functions which they do not mention.
    keepers: BTreeSet<FileId>,
    caches: ir::Caches,
}

#[derive(Clone)]
struct Kept {
    unit: Arc<ir::Unit>,
    /// Then it is not known what the unit depends on.
    has_panicked: bool,
    unmentioned: Unmentioned,
}

impl Units {
    /// A unit for each of the project's compilations, in their order. Makes those that are not kept.
    pub(super) fn complete(
        &mut self,
        project: &Project,
        monitor: &dyn Monitor,
    ) -> Result<Vec<Arc<ir::Unit>>, Cancelled> {
        let missing = project.compilations.iter().filter(|unit| !self.by_file.contains_key(&unit.file));
        let is_keeper = |unit: &Compilation| self.keepers.contains(&unit.file) || project.compilations.len() == 1;
        let missing =
            missing.map(|unit| (unit, if is_keeper(unit) { Unmentioned::Kept } else { Unmentioned::LeftOut }));
        self.make(missing.collect(), project, monitor);
        monitor.check()?;

        self.keepers = self.find_keepers(project);
        let amiss = project.compilations.iter().filter_map(|unit| {
            let kept = self.by_file.get(&unit.file)?;
            let wanted = if self.keepers.contains(&unit.file) { Unmentioned::Kept } else { Unmentioned::LeftOut };
            let matters = kept.unit.findings.header_functions.iter().any(|&(_, it)| it == Mentioned::No);
            (matters && kept.unmentioned != wanted).then_some((unit, wanted))
        });
        self.make(amiss.collect(), project, monitor);
        monitor.check()?;
        let unit = |wanted: &Compilation| self.by_file.get(&wanted.file).map(|kept| kept.unit.clone()).ok_or(Cancelled);
        project.compilations.iter().map(unit).collect()
    }

    /// A header function that no unit mentions can still be asked about, so the first unit that has it keeps it.
    fn find_keepers(&self, project: &Project) -> BTreeSet<FileId> {
        let units =
            || project.compilations.iter().filter_map(|unit| self.by_file.get(&unit.file)).map(|kept| &kept.unit);
        let all = units().flat_map(|unit| &unit.findings.header_functions);
        let mut held: FxHashSet<_> =
            all.filter(|(_, it)| *it == Mentioned::Yes).map(|&(function, _)| function).collect();
        let mut holds_more = |unit: &ir::Unit| {
            let before = held.len();
            held.extend(unit.findings.header_functions.iter().map(|&(function, _)| function));
            held.len() > before
        };
        units().filter(|unit| holds_more(unit)).map(|unit| unit.file).collect()
    }

    fn make(&mut self, mut missing: Vec<(&Compilation, Unmentioned)>, project: &Project, monitor: &dyn Monitor) {
        // Largest first, so that no core is left with a long unit at the end.
        missing.sort_by_key(|(unit, _)| Reverse(project.sources.get(unit.file).map_or(0, |file| file.text().len())));

        let (total, done) = (missing.len(), AtomicUsize::new(0));
        if total > 0 {
            monitor.report(Phase::Parse, 0, total);
        }
        let make = |(compilation, unmentioned): (&Compilation, Unmentioned)| {
            monitor.check().ok()?;
            let translated =
                without_panic(|| ir::translate(project, compilation, &self.caches, unmentioned, monitor).ok());
            let translated = translated.transpose()?;
            let done = done.fetch_add(1, Ordering::Relaxed) + 1;
            monitor.report(Phase::Parse, done, total);
            let kept = match translated {
                Ok(unit) => Kept { unit: unit.into(), has_panicked: false, unmentioned },
                Err(reason) => {
                    Kept { unit: skipped(project, compilation.file, reason).into(), has_panicked: true, unmentioned }
                }
            };
            Some((compilation.file, kept))
        };
        let made: Vec<_> = missing.into_iter().par_bridge().filter_map(make).collect();
        self.by_file.extend(made);
    }

    /// Keeps the units that are still wanted and would come out the same. True if they are exactly those wanted.
    /// One that read only files among `unchanged` is not looked at any further.
    pub(super) fn retain_current<'p>(&mut self, project: &'p Project, unchanged: &Sources) -> bool {
        let count = self.by_file.len();
        let current_among = |compilations: &'p [Compilation]| {
            let mut again = SearchesAgain::new(project);
            let kept = compilations.iter().filter_map(|wanted| Some((wanted, self.by_file.get(&wanted.file)?)));
            let current = kept.filter(|(wanted, Kept { unit, has_panicked, .. })| {
                !has_panicked
                    && (unit.findings.has_same_files(unchanged, wanted) || unit.findings.is_current(&mut again, wanted))
            });
            current.map(|(wanted, kept)| (wanted.file, kept.clone())).collect::<Vec<_>>()
        };
        self.by_file = project.compilations.par_chunks(UNITS_CHECKED_TOGETHER).flat_map_iter(current_among).collect();
        self.by_file.len() == count && count == project.compilations.len()
    }

    /// Frees the headers' tokens and trees on another core.
    pub(super) fn forget_headers(&mut self) {
        let caches = std::mem::take(&mut self.caches);
        rayon::spawn(move || drop(caches));
    }

    /// The same units, without the cache of parse trees.
    pub(super) fn shared(&self) -> Self {
        Self { by_file: self.by_file.clone(), keepers: self.keepers.clone(), ..Self::default() }
    }

    pub(super) fn findings(&self) -> impl Iterator<Item = &Findings> {
        self.by_file.values().map(|kept| &*kept.unit.findings)
    }
}

/// A panic costs one file, which is then treated like any that cannot be parsed.
fn skipped(project: &Project, file: FileId, reason: String) -> ir::Unit {
    let mut findings = Findings::default();
    if let Some(source) = project.sources.get(file) {
        let words = source.text().split(|character: char| !character.is_alphanumeric() && character != '_');
        let mentions = words.collect::<BTreeSet<_>>().into_iter().map(String::from).collect();
        let extent = Span { file, start: 0, end: source.text().len() as u32 };
        findings.skipped.push(Skipped { extent, fault: Span { end: 0, ..extent }, reason, function: None, mentions });
        findings.files.push(source.clone());
    }
    ir::unparsed(file, findings)
}
