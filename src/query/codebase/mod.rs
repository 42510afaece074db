//! A whole tree, which answers each question in the programs that hold its code.
//!
//! - A *bundle* is a choice of units that are analysed together: most often one executable.
//! - The *overview* links all units at once. It selects and navigates, and is never analysed.
//!
//! A bundle is analysed when it is first asked about, so a question about one program costs nothing for the others.

mod ask;
mod cache;
mod choose;
mod merge;
mod notes;
mod route;
#[cfg(test)]
mod tests;

use std::ops::Deref;
use std::sync::Arc;

pub(crate) use self::ask::{Dependent, Watched};
use self::cache::AnalysisCache;
pub(crate) use self::notes::ProgramOutline;
pub(super) use self::route::Bundle;
use self::route::{Router, Strays};
use super::analysis::{Analysis, Forecast, Foresee, Heritage, Rebuild};
use super::{Basis, Linked, QueryError};
use crate::base::{Cancelled, Id, IdVec, Monitor, Phase, uncancelled};
use crate::ir::{self, ExecutableId, Executables, Rivals, UnitId};
use crate::memory::Models;
use crate::project::Caveat;
use crate::query::{Answer, Assumptions, Comparison, Criterion, FunctionGraph, Options, Question, Step};
use crate::source::{FileId, Sources, Span};

/// Everything known about one version of a tree. Its answers never change, and it is shared by threads.
pub(crate) struct Codebase {
    overview: Arc<Linked>,
    executables: Arc<Executables>,
    /// The one that `--main` names.
    chosen: Option<ExecutableId>,
    models: Models,
    tree: Arc<dyn Tree>,
    cache: Arc<AnalysisCache>,
    /// Otherwise the version before has left its graphs to this one.
    has_new_code: bool,
}

/// What one version of a tree leaves to the next.
pub(crate) struct Legacy {
    overview: Arc<Linked>,
    executables: Arc<Executables>,
    cache: Arc<AnalysisCache>,
}

/// What a question may need of the files that a build did not.
pub(crate) trait Tree: Send + Sync {
    /// The tree as it would be if some files had other texts. Files keep their ids.
    fn with_texts(
        &self,
        texts: Vec<(FileId, String)>,
        monitor: &dyn Monitor,
    ) -> Result<Result<Arc<Codebase>, String>, Cancelled>;

    /// Compiles a file that no unit reads, and says why none does.
    fn compile(&self, file: FileId) -> Option<(Arc<ir::Unit>, String)>;

    /// Why some code may be read otherwise than its build reads it.
    fn caveats(&self) -> &[Caveat];
}

impl Codebase {
    /// Analyses nothing yet. `main` chooses the program whose `main` is in that file.
    pub(crate) fn new(
        sources: Sources,
        units: Vec<Arc<ir::Unit>>,
        main: Option<FileId>,
        models: &Models,
        tree: Arc<dyn Tree>,
        legacy: Option<&Legacy>,
    ) -> Result<Self, QueryError> {
        let cache = AnalysisCache::for_tree(&units, legacy.map(|legacy| &*legacy.cache)).into();
        let carried = legacy.and_then(|Legacy { overview: old, executables, .. }| {
            let new = old.carried_to(&sources, &units)?;
            executables.keep_their_order(&old.program.units, &new.program.units).then(|| (new, executables.clone()))
        });
        let edited = carried
            .as_ref()
            .zip(legacy)
            .and_then(|((new, _), old)| new.program.edited_since(&old.overview.program, |_| false));
        let has_new_code = edited.is_none_or(|edits| !edits.functions.is_empty());
        let (overview, executables) = carried.unwrap_or_else(|| {
            let executables = Executables::find(&IdVec::from(units.clone()), &sources, &|name| models.has(name));
            (Linked::new(sources, units, executables.all.as_slice(), Rivals::Likeliest, models), executables.into())
        });
        let overview = overview.into();
        let mut codebase =
            Self { overview, executables, chosen: None, models: models.clone(), tree, cache, has_new_code };
        codebase.chosen = main.map(|file| codebase.router().executable_at(file)).transpose()?;
        Ok(codebase)
    }

    /// Analyses the principal program now. Reports the phases from linking on, and runs on the current rayon pool.
    pub(crate) fn prepare(&self, basis: Basis, monitor: &dyn Monitor, foresee: Foresee) -> Result<(), Cancelled> {
        self.analysis_foreseen(&self.router().principal(), basis, monitor, Some(foresee))?.prepare(basis, monitor)
    }

    /// What `forecast`, which came of preparing this codebase, makes of a question. `None` unless it is a likely slice or
    /// ripple without limits, in code that the principal program ran before, and no struct has changed.
    pub(crate) fn guess(
        &self,
        forecast: &Forecast,
        question: &Question,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Option<Answer> {
        let router = self.router();
        let is_in_bundle = |criterion: &Criterion| {
            let home = router.home_of(criterion, router.chosen_by(options));
            home.is_ok_and(|home| router.bundles_of(&home).first() == Some(&forecast.bundle))
        };
        let is_apt = question.has_preview(options) && question.is_flooded(options);
        (is_apt && question.criteria().into_iter().all(is_in_bundle))
            .then(|| forecast.answer(question, options, monitor))?
    }

    /// The way to ask so that `monitor` sees, and can cancel, whatever has to be analysed first.
    pub(crate) fn watched<'a>(&'a self, monitor: &'a dyn Monitor) -> Watched<'a> {
        Watched::new(self, monitor)
    }

    /// Takes as long as analysing a program, the first time that it is asked about.
    pub(crate) fn ask(&self, question: &Question, options: &Options) -> Result<Answer, QueryError> {
        uncancelled(|monitor| self.watched(monitor).ask(question, options))
    }

    pub(crate) fn direct_dependences(
        &self,
        dependent: &Dependent,
        options: &Options,
    ) -> Result<Vec<(Step, Dependent)>, QueryError> {
        uncancelled(|monitor| self.watched(monitor).direct_dependences(dependent, options))
    }

    pub(crate) fn function_graph(&self, name: &str) -> Result<FunctionGraph, QueryError> {
        uncancelled(|monitor| self.watched(monitor).function_graph(name))
    }

    pub(crate) fn extract(&self, criteria: &[Criterion]) -> Result<Vec<(FileId, String)>, QueryError> {
        uncancelled(|monitor| self.watched(monitor).extract(criteria))
    }

    /// On the principal program.
    pub(crate) fn compare(&self, criteria: usize, seed: u64) -> Comparison {
        uncancelled(|monitor| self.analysis(&self.router().principal(), Basis::Whole, monitor)).compare(criteria, seed)
    }

    /// It holds only for a version with the same models.
    pub(crate) fn legacy(&self) -> Legacy {
        Legacy { overview: self.overview.clone(), executables: self.executables.clone(), cache: self.cache.clone() }
    }

    #[cfg(test)]
    pub(crate) fn shares_programs_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.executables, &other.executables)
    }

    /// In the principal program. Both must have its likely graph.
    #[cfg(test)]
    pub(crate) fn redone_since(&self, earlier: &Self) -> Option<super::analysis::Redone> {
        let [own, earlier] = [self, earlier].map(|it| it.cache.find(&it.router().principal()));
        Some(own?.redone_since(&*earlier?))
    }

    /// Whether all of its answer takes the analyses of further programs, beside the one that a preview takes.
    pub(crate) fn awaits_further_programs(&self, question: &Question, options: &Options) -> bool {
        let router = self.router();
        let lacks_others = |criterion: &Criterion| {
            let bundles = router.home_of(criterion, router.chosen_by(options)).map(|home| router.bundles_of(&home));
            bundles.is_ok_and(|bundles| bundles.iter().skip(1).any(|bundle| self.cache.find(bundle).is_none()))
        };
        self.has_new_code && question.criteria().into_iter().any(lacks_others)
    }

    pub(crate) fn has_several_programs(&self) -> bool {
        self.executables.all.len() > 1
    }

    /// The largest first. Only the chosen one, if one is.
    pub(crate) fn programs(&self) -> Vec<ProgramOutline> {
        let listed = self.executables.all.ids().filter(|&id| self.chosen.is_none_or(|chosen| chosen == id));
        notes::outlines(self.router(), listed)
    }

    /// The largest first, whichever is chosen.
    pub(crate) fn all_programs(&self) -> Vec<ProgramOutline> {
        notes::outlines(self.router(), self.executables.all.ids())
    }

    /// The file of the `main` that was chosen when the tree was opened.
    pub(crate) fn chosen_main(&self) -> Option<FileId> {
        Some(self.router().main_name(self.chosen?)?.file)
    }

    /// The name of the `main` that the explorer opens on.
    pub(crate) fn main(&self) -> Option<Span> {
        self.router().main_name(*self.router().principal().executables().first()?)
    }

    pub(crate) fn assumptions(&self) -> Assumptions {
        Assumptions {
            without_body: notes::without_body(self.router(), &self.models),
            linking: notes::linking(self.router()),
        }
    }

    /// Known only once the principal program is analysed.
    pub(crate) fn precision_given_up(&self) -> Vec<String> {
        self.cache.find(&self.router().principal()).map(|analysis| analysis.precision_given_up()).unwrap_or_default()
    }

    fn router(&self) -> Router<'_> {
        Router { overview: &self.overview, executables: &self.executables, tree: &*self.tree, chosen: self.chosen }
    }

    /// `expected` is what the question at hand will need. An analysis that is cancelled is begun anew by the next call.
    fn analysis(&self, bundle: &Bundle, expected: Basis, monitor: &dyn Monitor) -> Result<Arc<Analysis>, Cancelled> {
        self.analysis_foreseen(bundle, expected, monitor, None)
    }

    fn analysis_foreseen(
        &self,
        bundle: &Bundle,
        expected: Basis,
        monitor: &dyn Monitor,
        foresee: Option<Foresee>,
    ) -> Result<Arc<Analysis>, Cancelled> {
        if let Some(known) = self.cache.find(bundle) {
            return Ok(known);
        }
        monitor.check()?;
        monitor.report(Phase::Link, 0, 0);
        let rebuild = self.rebuilder(bundle);
        let linked = self.linked(bundle);
        let heritage = Heritage { foresee, ..self.cache.heritage(&linked, &self.models) };
        let analysis =
            Arc::new(Analysis::build(linked, bundle.clone(), &self.models, rebuild, heritage, expected, monitor)?);
        self.cache.keep(analysis.clone());
        Ok(analysis)
    }

    fn linked(&self, bundle: &Bundle) -> Linked {
        let mut sources = self.sources.clone();
        let (units, executables) = match bundle {
            Bundle::Units { executables, strays } => {
                let executables: Vec<_> = executables.iter().map(|&id| &self.executables.all[id]).collect();
                let is_kept =
                    |&unit: &UnitId| executables.iter().any(|it| it.has(unit)) || strays.has(unit, &self.executables);
                let kept: Vec<UnitId> = (0..self.units.len()).map(UnitId::new).filter(is_kept).collect();
                let units = kept.iter().map(|unit| self.units[unit.index()].clone()).collect();
                (units, executables.iter().map(|executable| executable.among(&kept)).collect())
            }
            &Bundle::Uncompiled(file) => {
                let units = Vec::from_iter(self.tree.compile(file).map(|(unit, _)| unit));
                let read = units.iter().flat_map(|unit| &unit.findings.files);
                read.filter(|file| self.sources.get(file.id).is_none()).for_each(|file| sources.insert(file.clone()));
                let alone = Executables::find(&IdVec::from(units.clone()), &sources, &|_| false);
                (units, Vec::from_iter(alone.all))
            }
        };
        Linked::new(sources, units, &executables, Rivals::AnyOf, &self.models)
    }

    /// The same bundle of another version: that of the same `main`s, as far as it has them.
    fn rebuilder(&self, bundle: &Bundle) -> Rebuild {
        let (tree, bundle) = (self.tree.clone(), bundle.clone());
        let mains: Vec<FileId> = bundle.executables().iter().map(|&id| self.router().main_file(id)).collect();
        Box::new(move |texts, monitor| {
            let other = tree
                .with_texts(texts, monitor)?
                .map_err(|reason| QueryError(format!("cannot open the program as it was: {reason}")))?;
            let executables: Vec<_> =
                mains.iter().filter_map(|&file| other.router().executable_at(file).ok()).collect();
            let same = match bundle {
                Bundle::Uncompiled(file) => Bundle::Uncompiled(file),
                Bundle::Units { strays: Strays::None, .. } if executables.len() == mains.len() => {
                    Bundle::Units { executables, strays: Strays::None }
                }
                Bundle::Units { .. } => other.router().bundle_of(executables, Strays::All),
            };
            Ok(other.analysis(&same, Basis::Whole, monitor)?)
        })
    }
}

impl Deref for Codebase {
    type Target = Linked;

    fn deref(&self) -> &Linked {
        &self.overview
    }
}
