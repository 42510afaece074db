//! Puts each question to the analyses that can answer it, and makes those that are lacking.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::route::{CodeHome, Router, Strays};
use super::{Bundle, Codebase, choose, merge, notes};
use crate::base::{Cancelled, Monitor, Silent};
use crate::ir::UnitId;
use crate::query::analysis::Analysis;
use crate::query::ask::tree::Reached;
use crate::query::select::navigation::functions_named;
use crate::query::select::reliance::note_on_conditions;
use crate::query::{
    Answer, Basis, Calls, Cancellable, Criterion, FunctionGraph, Options, Order, Question, Step, cancellable,
};
use crate::source::FileId;

/// A codebase that is asked under a monitor.
///
/// The monitor is told the phases of each analysis, graph or lens that has to be made first. If it cancels, the question
/// ends in `Cancelled`: what was finished is kept, and the next question begins the rest anew.
#[derive(Clone, Copy)]
pub(crate) struct Watched<'a> {
    codebase: &'a Codebase,
    router: Router<'a>,
    monitor: &'a dyn Monitor,
    expected: Basis,
}

/// What to find the direct dependences of.
#[derive(Clone)]
pub(crate) enum Dependent {
    Criterion(Criterion),
    /// An earlier finding, which means something only in the bundle that gave it.
    Found(Bundle, Reached),
}

impl<'a> Watched<'a> {
    pub(super) fn new(codebase: &'a Codebase, monitor: &'a dyn Monitor) -> Self {
        Self { codebase, router: codebase.router(), monitor, expected: Basis::Whole }
    }

    pub(crate) fn ask(mut self, question: &Question, options: &Options) -> Cancellable<Answer> {
        self.expected = if options.is_plain() { Basis::Whole } else { Basis::Likely };
        cancellable(|| {
            let (router, chosen) = (self.router, self.router.chosen_by(options));
            let homes = question.criteria().into_iter().map(|criterion| router.home_of(criterion, chosen));
            let homes: Vec<CodeHome> = homes.collect::<Result<_, _>>()?;
            let runs_in = |bundles, criterion: &Criterion| match options.order {
                Order::Preview => self.first_running(bundles, criterion),
                _ => self.running(bundles, criterion),
            };
            let shares = choose::shares_of(router, question, &homes, chosen, &runs_in)?;
            let ask = |(bundle, share): &(Bundle, Question)| self.analysis(bundle)?.ask(share, options, self.monitor);
            // Other questions may have to make graphs, of which memory should not hold many at once.
            let answers: Vec<Answer> = match question.is_flooded(options) {
                true => shares.par_iter().map(ask).collect::<Vec<_>>().into_iter().collect::<Result<_, _>>()?,
                false => shares.iter().map(ask).collect::<Result<_, _>>()?,
            };
            let bundles = Vec::from_iter(shares.into_iter().map(|(bundle, _)| bundle));
            let mut answer = merge::answers(answers, &router.overview.index);
            answer.word_provisos();
            answer.notes.extend(notes::notes_on_linking(router, question, &homes, &bundles, chosen, &answer.marks));
            answer
                .notes
                .extend(question.criteria().into_iter().filter_map(|it| note_on_conditions(router.overview, it)));
            answer.notes.extend(notes::notes_on_blind_spots(router, &bundles, options.basis, &answer.marks));
            Ok(answer)
        })
    }

    pub(crate) fn direct_dependences(
        self,
        dependent: &Dependent,
        options: &Options,
    ) -> Cancellable<Vec<(Step, Dependent)>> {
        cancellable(|| {
            let mut found: Vec<(Step, Dependent)> = Vec::new();
            let mut add = |bundle: &Bundle, mut own: Vec<(Step, Reached)>| {
                own.retain(|(step, _)| found.iter().all(|(known, _)| known != step));
                found.extend(own.into_iter().map(|(step, next)| (step, Dependent::Found(bundle.clone(), next))));
            };
            match dependent {
                Dependent::Criterion(criterion) => {
                    let home = self.router.home_of(criterion, self.router.chosen_by(options))?;
                    let runs_in = |bundles, criterion: &Criterion| self.running(bundles, criterion);
                    for bundle in choose::bundles_for(self.router, criterion, &home, &runs_in)? {
                        add(
                            &bundle,
                            self.analysis(&bundle)?.dependences_of_criterion(criterion, options, self.monitor)?,
                        );
                    }
                }
                Dependent::Found(bundle, reached) => {
                    add(bundle, self.analysis(bundle)?.dependences_of_reached(reached, options, self.monitor)?)
                }
            }
            Ok(found)
        })
    }

    pub(crate) fn callers(self, file: FileId, offset: u32) -> Result<Option<Calls>, Cancelled> {
        self.calls(file, |analysis| analysis.callers(file, offset))
    }

    pub(crate) fn callees(self, file: FileId, offset: u32) -> Result<Option<Calls>, Cancelled> {
        self.calls(file, |analysis| analysis.callees(file, offset))
    }

    /// `name` is `FUNCTION` or `FILE:FUNCTION`. The graph is that of the first program that holds it.
    pub(crate) fn function_graph(self, name: &str) -> Cancellable<FunctionGraph> {
        let router = self.router;
        let graph_in = |bundle: Bundle| cancellable(|| self.analysis(&bundle)?.function_graph(name, self.monitor));
        if let Some(Ok(graph)) = router.chosen.map(|chosen| graph_in(Bundle::of(chosen))).transpose()? {
            return Ok(Ok(graph));
        }
        cancellable(|| {
            let copies = functions_named(router.overview, name)?;
            let units: Vec<UnitId> =
                copies.iter().map(|&function| router.overview.program.functions[function].unit).collect();
            let bundle =
                router.home_of_units(&units, None).and_then(|home| router.bundles_of(&home).into_iter().next());
            Ok(graph_in(bundle.unwrap_or_else(|| router.principal()))??)
        })
    }

    /// The new text of each of the user's files, but for those that only other programs compile.
    pub(crate) fn extract(self, criteria: &[Criterion]) -> Cancellable<Vec<(FileId, String)>> {
        cancellable(|| {
            let router = self.router;
            let homes = criteria.iter().map(|criterion| router.home_of(criterion, router.chosen));
            let bundle = match router.joint_bundle(&homes.collect::<Result<Vec<_>, _>>()?) {
                // Strays are often compiled with the rest, and must not be left calling what was cut.
                Bundle::Units { executables, .. } => router.bundle_of(executables, Strays::All),
                alone => alone,
            };
            let analysis = self.analysis(&bundle)?;
            let read: BTreeSet<FileId> =
                analysis.linked.units.iter().flat_map(|unit| &unit.findings.files).map(|file| file.id).collect();
            let mut texts = analysis.extract(criteria, self.monitor)?;
            texts
                .retain(|(file, _)| read.contains(file) || router.overview.units.iter().all(|unit| unit.file != *file));
            Ok(texts)
        })
    }

    fn calls(self, file: FileId, find: impl Fn(&Analysis) -> Option<Calls>) -> Result<Option<Calls>, Cancelled> {
        let mut all = Vec::new();
        for bundle in choose::bundles_with_calls_of(self.router, file) {
            all.extend(find(&*self.analysis(&bundle)?));
        }
        Ok(merge::calls(all.into_iter(), &self.router.overview.index))
    }

    fn analysis(self, bundle: &Bundle) -> Result<Arc<Analysis>, Cancelled> {
        self.codebase.analysis(bundle, self.expected, self.monitor)
    }

    /// They are analysed side by side, since pointers are followed on one core. The first shows its progress.
    fn running(self, bundles: Vec<Bundle>, criterion: &Criterion) -> Result<Vec<Bundle>, Cancelled> {
        let silent = Watched { monitor: &Silent(self.monitor), ..self };
        let running = bundles.into_par_iter().enumerate().map(|(index, bundle)| {
            let analysis = if index == 0 { self.analysis(&bundle) } else { silent.analysis(&bundle) };
            Ok(analysis?.runs(criterion).then_some(bundle))
        });
        running.filter_map(Result::transpose).collect()
    }

    /// A preview does not wait for the programs after it.
    fn first_running(self, bundles: Vec<Bundle>, criterion: &Criterion) -> Result<Vec<Bundle>, Cancelled> {
        for bundle in bundles {
            if self.analysis(&bundle)?.runs(criterion) {
                return Ok(vec![bundle]);
            }
        }
        Ok(Vec::new())
    }
}
