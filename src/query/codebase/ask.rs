//! Puts each question to the analyses that can answer it.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::route::{Home, Strays, links_apart};
use super::{Codebase, Link, merge};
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
    /// An earlier finding, which means something only in the link that gave it.
    Found(Link, tree::Dependent),
}

impl Codebase {
    /// Takes as long as analysing a program, the first time that it is asked about.
    pub(crate) fn ask(&self, question: &Question, options: &Options) -> Result<Answer, QueryError> {
        let chosen = self.chosen_by(options);
        let homes = question.criteria().into_iter().map(|criterion| self.home_of(criterion, chosen));
        let homes: Vec<Home> = homes.collect::<Result<_, _>>()?;
        let mut answers = Vec::new();
        let mut links = Vec::new();
        for (link, part) in self.parts(question, &homes, chosen) {
            answers.push(self.analysis(&link).ask(&part, options)?);
            links.push(link);
        }
        let mut answer = merge::answers(answers, &self.index);
        answer.notes.extend(self.notes_on_linking(question, &homes, &links, chosen, &answer.marks));
        answer.notes.extend(question.criteria().into_iter().filter_map(|it| self.note_on_conditions(it)));
        answer.notes.extend(self.notes_on_blind_spots(&links));
        Ok(answer)
    }

    /// The new text of each of the user's files, but for those that only other programs compile.
    pub(crate) fn extract(&self, criteria: &[Criterion]) -> Result<Vec<(FileId, String)>, QueryError> {
        let homes = criteria.iter().map(|criterion| self.home_of(criterion, self.chosen));
        let link = match self.joint_link(&homes.collect::<Result<Vec<_>, _>>()?) {
            // Strays are often compiled with the rest, and must not be left calling what was cut.
            Link::Units { executables, .. } => self.link_of(executables, Strays::All),
            alone => alone,
        };
        let analysis = self.analysis(&link);
        let read: BTreeSet<FileId> =
            analysis.units.iter().flat_map(|unit| &unit.findings.files).map(|file| file.id).collect();
        let mut texts = analysis.extract(criteria)?;
        texts.retain(|(file, _)| read.contains(file) || self.units.iter().all(|unit| unit.file != *file));
        Ok(texts)
    }

    /// `name` is `FUNCTION` or `FILE:FUNCTION`. The graph is that of the first program that holds it.
    pub(crate) fn function_graph(&self, name: &str) -> Result<FunctionGraph, QueryError> {
        if let Some(graph) = self.chosen.and_then(|chosen| self.analysis(&Link::of(chosen)).function_graph(name).ok()) {
            return Ok(graph);
        }
        let copies = self.functions_named(name)?;
        let units: Vec<UnitId> = copies.iter().map(|&function| self.program.functions[function].unit).collect();
        let link = self.home_of_units(&units, None).and_then(|home| self.links_of(&home).into_iter().next());
        self.analysis(&link.unwrap_or_else(|| self.principal())).function_graph(name)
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
        let (links, dependent) = match dependent {
            Dependent::Criterion(criterion) => {
                let home = self.home_of(criterion, self.chosen_by(options))?;
                (self.links_for(criterion, &home), tree::Dependent::Criterion(criterion.clone()))
            }
            Dependent::Found(link, found) => (vec![link.clone()], found.clone()),
        };
        let mut found: Vec<(Step, Dependent)> = Vec::new();
        for link in links {
            let mut own = self.analysis(&link).direct_dependences(&dependent, options)?;
            own.retain(|(step, _)| found.iter().all(|(known, _)| known != step));
            found.extend(own.into_iter().map(|(step, next)| (step, Dependent::Found(link.clone(), next))));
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
        let home = self.home_of_units(&self.readers(file), self.chosen).unwrap_or(Home::Uncompiled(file));
        let mut links = self.links_of(&home);
        if matches!(home, Home::Programs { is_used_by_strays: true, .. }) {
            let with_strays = self.link_for_outside_caller(&home);
            links.retain(|link| link.executables() != with_strays.executables());
            links.push(with_strays);
        }
        links.into_iter().map(|link| self.analysis(&link))
    }

    fn chosen_by(&self, options: &Options) -> Option<ExecutableId> {
        options.main.and_then(|file| self.executable_at(file).ok()).or(self.chosen)
    }

    /// Each link that is asked, with as much of the question as it holds. `homes` are those of its criteria.
    fn parts(&self, question: &Question, homes: &[Home], chosen: Option<ExecutableId>) -> Vec<(Link, Question)> {
        let whole_in = |links: Vec<Link>| links.into_iter().map(|link| (link, question.clone())).collect();
        match question {
            Question::Slice(criteria) => self.shares(criteria, homes, Question::Slice),
            Question::Ripple(criteria) => self.shares(criteria, homes, Question::Ripple),
            Question::Impact(changes) => whole_in(self.links_changed_by(changes, chosen)),
            Question::Suspects { runs, .. } if homes.is_empty() => whole_in(self.links_run_by(runs, chosen)),
            _ => whole_in(self.links_for_all(&question.criteria(), homes)),
        }
    }

    fn shares(
        &self,
        criteria: &[Criterion],
        homes: &[Home],
        question: fn(Vec<Criterion>) -> Question,
    ) -> Vec<(Link, Question)> {
        let mut shares: Vec<(Link, Vec<Criterion>)> = Vec::new();
        for (criterion, home) in criteria.iter().zip(homes) {
            for link in self.links_for(criterion, home) {
                match shares.iter_mut().find(|(known, _)| *known == link) {
                    Some((_, share)) => share.push(criterion.clone()),
                    None => shares.push((link, vec![criterion.clone()])),
                }
            }
        }
        shares.into_iter().map(|(link, share)| (link, question(share))).collect()
    }

    /// Those in which it runs. That one program never calls it is no reason to assume an outside caller.
    fn links_for(&self, criterion: &Criterion, home: &Home) -> Vec<Link> {
        let mut links = self.links_of(home);
        if matches!(home, Home::Programs { .. }) {
            links.retain(|link| self.analysis(link).runs(criterion));
        }
        if links.is_empty() { vec![self.link_for_outside_caller(home)] } else { links }
    }

    /// For a question that relates its criteria: the programs that run them all, or else one link of them all.
    fn links_for_all(&self, criteria: &[&Criterion], homes: &[Home]) -> Vec<Link> {
        let (first, others) = match (criteria, homes) {
            ([only], [home]) => return self.links_for(only, home),
            (_, [first, others @ ..]) => (first, others),
            _ => return vec![self.principal()],
        };
        let mut common = first.holders().to_vec();
        common.retain(|holder| others.iter().all(|home| home.holders().contains(holder)));
        let mut links = links_apart(&common);
        links.retain(|link| criteria.iter().all(|criterion| self.analysis(link).runs(criterion)));
        if !links.is_empty() {
            return links;
        }
        let executables = match self.joint_link(homes) {
            Link::Units { strays: Strays::None, .. } if !common.is_empty() => common,
            joint => return vec![joint],
        };
        let is_used = homes.iter().any(|home| matches!(home, Home::Programs { is_used_by_strays: true, .. }));
        vec![self.link_of(executables, if is_used { Strays::All } else { Strays::None })]
    }

    /// The programs whose `main` a failing run executed.
    fn links_run_by(&self, runs: &Runs, chosen: Option<ExecutableId>) -> Vec<Link> {
        let files = || runs.failing.iter().flat_map(|run| &run.files).filter(|counts| !counts.ran.is_empty());
        let has_run = |&id: &ExecutableId| files().any(|counts| counts.file == self.main_file(id));
        let run: Vec<ExecutableId> = self.executables.all.ids().filter(has_run).collect();
        match chosen {
            None if !run.is_empty() => vec![self.link_of(run, Strays::None)],
            _ => vec![chosen.map_or_else(|| self.principal(), Link::of)],
        }
    }

    fn links_changed_by(&self, changes: &Changes, chosen: Option<ExecutableId>) -> Vec<Link> {
        let files: BTreeSet<FileId> = changes.lines.iter().map(|change| change.file).collect();
        let mut units: BTreeSet<UnitId> = files.iter().flat_map(|&file| self.readers(file)).collect();
        // What no unit reads today, any may have read before.
        if files.iter().any(|&file| self.readers(file).is_empty()) || units.is_empty() || !changes.macros.is_empty() {
            units.extend(self.principal().executables().iter().map(|&principal| self.executables.all[principal].main));
        }
        let has_any = |id: &ExecutableId| units.iter().any(|&unit| self.executables.all[*id].has(unit));
        let holders = self.executables.all.ids().filter(|&id| chosen.is_none_or(|chosen| chosen == id));
        let mut links = links_apart(&holders.filter(has_any).collect::<Vec<_>>());
        let strays: Vec<Home> =
            units.iter().copied().filter(|&unit| self.executables.is_stray(unit)).map(Home::Stray).collect();
        if !strays.is_empty() && chosen.is_none() {
            links.push(self.joint_link(&strays));
        }
        if links.is_empty() { vec![chosen.map_or_else(|| self.principal(), Link::of)] } else { links }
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
