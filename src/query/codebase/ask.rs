//! Puts each question to the analyses that can answer it.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::route::{CodeHome, Strays, bundles_apart};
use super::{Bundle, Codebase, merge};
use crate::ir::{ExecutableId, UnitId};
use crate::query::ask::tree;
use crate::query::{
    Analysis, Answer, Calls, Changes, Comparison, Criterion, FunctionGraph, Options, QueryError, Question, Runs, Step,
};
use crate::source::FileId;

/// What to find the direct dependences of.
#[derive(Clone)]
pub(crate) enum Dependent {
    Criterion(Criterion),
    /// An earlier finding, which means something only in the bundle that gave it.
    Found(Bundle, tree::Subject),
}

impl Codebase {
    /// Takes as long as analysing a program, the first time that it is asked about.
    pub(crate) fn ask(&self, question: &Question, options: &Options) -> Result<Answer, QueryError> {
        let chosen = self.chosen_by(options);
        let homes = question.criteria().into_iter().map(|criterion| self.home_of(criterion, chosen));
        let homes: Vec<CodeHome> = homes.collect::<Result<_, _>>()?;
        let mut answers = Vec::new();
        let mut bundles = Vec::new();
        for (bundle, share) in self.shares_of(question, &homes, chosen) {
            answers.push(self.analysis(&bundle).ask(&share, options)?);
            bundles.push(bundle);
        }
        let mut answer = merge::answers(answers, &self.index);
        answer.notes.extend(self.notes_on_linking(question, &homes, &bundles, chosen, &answer.marks));
        answer.notes.extend(question.criteria().into_iter().filter_map(|it| self.note_on_conditions(it)));
        answer.notes.extend(self.notes_on_blind_spots(&bundles));
        Ok(answer)
    }

    /// The new text of each of the user's files, but for those that only other programs compile.
    pub(crate) fn extract(&self, criteria: &[Criterion]) -> Result<Vec<(FileId, String)>, QueryError> {
        let homes = criteria.iter().map(|criterion| self.home_of(criterion, self.chosen));
        let bundle = match self.joint_bundle(&homes.collect::<Result<Vec<_>, _>>()?) {
            // Strays are often compiled with the rest, and must not be left calling what was cut.
            Bundle::Units { executables, .. } => self.bundle_of(executables, Strays::All),
            alone => alone,
        };
        let analysis = self.analysis(&bundle);
        let read: BTreeSet<FileId> =
            analysis.units.iter().flat_map(|unit| &unit.findings.files).map(|file| file.id).collect();
        let mut texts = analysis.extract(criteria)?;
        texts.retain(|(file, _)| read.contains(file) || self.units.iter().all(|unit| unit.file != *file));
        Ok(texts)
    }

    /// `name` is `FUNCTION` or `FILE:FUNCTION`. The graph is that of the first program that holds it.
    pub(crate) fn function_graph(&self, name: &str) -> Result<FunctionGraph, QueryError> {
        if let Some(graph) = self.chosen.and_then(|chosen| self.analysis(&Bundle::of(chosen)).function_graph(name).ok())
        {
            return Ok(graph);
        }
        let copies = self.functions_named(name)?;
        let units: Vec<UnitId> = copies.iter().map(|&function| self.program.functions[function].unit).collect();
        let bundle = self.home_of_units(&units, None).and_then(|home| self.bundles_of(&home).into_iter().next());
        self.analysis(&bundle.unwrap_or_else(|| self.principal())).function_graph(name)
    }

    /// On the principal program.
    pub(crate) fn compare(&self, criteria: usize, seed: u64) -> Comparison {
        self.analysis(&self.principal()).compare(criteria, seed)
    }

    pub(crate) fn direct_dependences(
        &self,
        dependent: &Dependent,
        options: &Options,
    ) -> Result<Vec<(Step, Dependent)>, QueryError> {
        let (bundles, subject) = match dependent {
            Dependent::Criterion(criterion) => {
                let home = self.home_of(criterion, self.chosen_by(options))?;
                (self.bundles_for(criterion, &home), tree::Subject::Criterion(criterion.clone()))
            }
            Dependent::Found(bundle, found) => (vec![bundle.clone()], found.clone()),
        };
        let mut found: Vec<(Step, Dependent)> = Vec::new();
        for bundle in bundles {
            let mut own = self.analysis(&bundle).direct_dependences(&subject, options)?;
            own.retain(|(step, _)| found.iter().all(|(known, _)| known != step));
            found.extend(own.into_iter().map(|(step, next)| (step, Dependent::Found(bundle.clone(), next))));
        }
        Ok(found)
    }

    pub(crate) fn callers(&self, file: FileId, offset: u32) -> Option<Calls> {
        merge::calls(self.analyses_of(file).filter_map(|analysis| analysis.callers(file, offset)), &self.index)
    }

    pub(crate) fn callees(&self, file: FileId, offset: u32) -> Option<Calls> {
        merge::calls(self.analyses_of(file).filter_map(|analysis| analysis.callees(file, offset)), &self.index)
    }

    fn analyses_of(&self, file: FileId) -> impl Iterator<Item = Arc<Analysis>> {
        let home = self.home_of_units(&self.readers(file), self.chosen).unwrap_or(CodeHome::Uncompiled(file));
        let mut bundles = self.bundles_of(&home);
        if matches!(home, CodeHome::Programs { is_used_by_strays: true, .. }) {
            let with_strays = self.bundle_for_outside_caller(&home);
            bundles.retain(|bundle| bundle.executables() != with_strays.executables());
            bundles.push(with_strays);
        }
        bundles.into_iter().map(|bundle| self.analysis(&bundle))
    }

    fn chosen_by(&self, options: &Options) -> Option<ExecutableId> {
        options.main.and_then(|file| self.executable_at(file).ok()).or(self.chosen)
    }

    /// Each bundle that is asked, with as much of the question as it holds. `homes` are those of its criteria.
    fn shares_of(
        &self,
        question: &Question,
        homes: &[CodeHome],
        chosen: Option<ExecutableId>,
    ) -> Vec<(Bundle, Question)> {
        let whole_in = |bundles: Vec<Bundle>| bundles.into_iter().map(|bundle| (bundle, question.clone())).collect();
        match question {
            Question::Slice(criteria) => self.shares(criteria, homes, Question::Slice),
            Question::Ripple(criteria) => self.shares(criteria, homes, Question::Ripple),
            Question::Impact(changes) => whole_in(self.bundles_changed_by(changes, chosen)),
            Question::Suspects { runs, .. } if homes.is_empty() => whole_in(self.bundles_run_by(runs, chosen)),
            _ => whole_in(self.bundles_for_all(&question.criteria(), homes)),
        }
    }

    fn shares(
        &self,
        criteria: &[Criterion],
        homes: &[CodeHome],
        question: fn(Vec<Criterion>) -> Question,
    ) -> Vec<(Bundle, Question)> {
        let mut shares: Vec<(Bundle, Vec<Criterion>)> = Vec::new();
        for (criterion, home) in criteria.iter().zip(homes) {
            for bundle in self.bundles_for(criterion, home) {
                match shares.iter_mut().find(|(known, _)| *known == bundle) {
                    Some((_, share)) => share.push(criterion.clone()),
                    None => shares.push((bundle, vec![criterion.clone()])),
                }
            }
        }
        shares.into_iter().map(|(bundle, share)| (bundle, question(share))).collect()
    }

    /// Those in which it runs. That one program never calls it is no reason to assume an outside caller.
    fn bundles_for(&self, criterion: &Criterion, home: &CodeHome) -> Vec<Bundle> {
        let mut bundles = self.bundles_of(home);
        if matches!(home, CodeHome::Programs { .. }) {
            bundles.retain(|bundle| self.analysis(bundle).runs(criterion));
        }
        if bundles.is_empty() { vec![self.bundle_for_outside_caller(home)] } else { bundles }
    }

    /// For a question that relates its criteria: the programs that run them all, or else one bundle of them all.
    fn bundles_for_all(&self, criteria: &[&Criterion], homes: &[CodeHome]) -> Vec<Bundle> {
        let (first, others) = match (criteria, homes) {
            ([only], [home]) => return self.bundles_for(only, home),
            (_, [first, others @ ..]) => (first, others),
            _ => return vec![self.principal()],
        };
        let mut common = first.holders().to_vec();
        common.retain(|holder| others.iter().all(|home| home.holders().contains(holder)));
        let mut bundles = bundles_apart(&common);
        bundles.retain(|bundle| criteria.iter().all(|criterion| self.analysis(bundle).runs(criterion)));
        if !bundles.is_empty() {
            return bundles;
        }
        let executables = match self.joint_bundle(homes) {
            Bundle::Units { strays: Strays::None, .. } if !common.is_empty() => common,
            joint => return vec![joint],
        };
        let is_used = homes.iter().any(|home| matches!(home, CodeHome::Programs { is_used_by_strays: true, .. }));
        vec![self.bundle_of(executables, if is_used { Strays::All } else { Strays::None })]
    }

    /// The programs whose `main` a failing run executed.
    fn bundles_run_by(&self, runs: &Runs, chosen: Option<ExecutableId>) -> Vec<Bundle> {
        let files = || runs.failing.iter().flat_map(|run| &run.files).filter(|counts| !counts.ran.is_empty());
        let has_run = |&id: &ExecutableId| files().any(|counts| counts.file == self.main_file(id));
        let run: Vec<ExecutableId> = self.executables.all.ids().filter(has_run).collect();
        match chosen {
            None if !run.is_empty() => vec![self.bundle_of(run, Strays::None)],
            _ => vec![chosen.map_or_else(|| self.principal(), Bundle::of)],
        }
    }

    fn bundles_changed_by(&self, changes: &Changes, chosen: Option<ExecutableId>) -> Vec<Bundle> {
        let files: BTreeSet<FileId> = changes.lines.iter().map(|change| change.file).collect();
        let mut units: BTreeSet<UnitId> = files.iter().flat_map(|&file| self.readers(file)).collect();
        // What no unit reads today, any may have read before.
        if files.iter().any(|&file| self.readers(file).is_empty()) || units.is_empty() || !changes.macros.is_empty() {
            units.extend(self.principal().executables().iter().map(|&principal| self.executables.all[principal].main));
        }
        let has_any = |id: &ExecutableId| units.iter().any(|&unit| self.executables.all[*id].has(unit));
        let holders = self.executables.all.ids().filter(|&id| chosen.is_none_or(|chosen| chosen == id));
        let mut bundles = bundles_apart(&holders.filter(has_any).collect::<Vec<_>>());
        let strays: Vec<CodeHome> =
            units.iter().copied().filter(|&unit| self.executables.is_stray(unit)).map(CodeHome::Stray).collect();
        if !strays.is_empty() && chosen.is_none() {
            bundles.push(self.joint_bundle(&strays));
        }
        if bundles.is_empty() { vec![chosen.map_or_else(|| self.principal(), Bundle::of)] } else { bundles }
    }
}

impl Question {
    /// In the order in which they are written.
    pub(super) fn criteria(&self) -> Vec<&Criterion> {
        match self {
            Self::Slice(criteria) | Self::Ripple(criteria) => criteria.iter().collect(),
            Self::Dice { bad, good } => std::iter::once(bad).chain(good).collect(),
            Self::Suspects { bad, good, .. } => bad.iter().chain(good).collect(),
            Self::Chop { source: first, target: second }
            | Self::Why { criterion: first, place: second }
            | Self::Alias { first, second } => vec![first, second],
            Self::Reach(criterion) | Self::Defs(criterion) | Self::Deps(criterion) => vec![criterion],
            Self::Impact(_) => Vec::new(),
        }
    }
}
