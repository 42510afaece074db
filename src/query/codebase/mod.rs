//! A whole tree, which answers each question in the programs that hold its code.
//!
//! - A *bundle* is a choice of units that are analysed together: most often one executable.
//! - The *overview* links all units at once. It selects and navigates, and is never analysed.
//!
//! A bundle is analysed when it is first asked about, so a question about one program costs nothing for the others.

mod ask;
mod cache;
mod merge;
mod notes;
mod route;

use std::ops::Deref;
use std::sync::Arc;

pub(crate) use self::ask::Dependent;
use self::cache::AnalysisCache;
pub(crate) use self::cache::Legacy;
pub(crate) use self::notes::ProgramOutline;
pub(super) use self::route::Bundle;
use self::route::Strays;
use super::engine::worlds::Code;
use super::{Analysis, Basis, Linked, QueryError};
use crate::base::{Cancelled, Id, IdVec, Monitor, Phase, uncancelled};
use crate::ir::{self, ExecutableId, Executables, Rivals, UnitId};
use crate::memory::Models;
use crate::project::Caveat;
use crate::source::{FileId, Sources};

/// Everything known about one version of a tree. Its answers never change, and it is shared by threads.
pub(crate) struct Codebase {
    overview: Linked,
    executables: Executables,
    /// The one that `--main` names.
    chosen: Option<ExecutableId>,
    models: Models,
    tree: Arc<dyn Tree>,
    cache: Arc<AnalysisCache>,
}

/// What a question may need of the files that a build did not.
pub(crate) trait Tree: Send + Sync {
    /// The tree as it would be if some files had other texts. Files keep their ids.
    fn with_texts(&self, texts: Vec<(FileId, String)>) -> Result<Arc<Codebase>, String>;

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
        legacy: &Legacy,
    ) -> Result<Self, QueryError> {
        let executables = Executables::find(&IdVec::from(units.clone()), &sources, &|name| models.has(name));
        let cache = AnalysisCache::for_tree(&units, legacy).into();
        let overview = Linked::new(sources, units, executables.all.as_slice(), Rivals::Likeliest, models);
        let mut codebase = Self { overview, executables, chosen: None, models: models.clone(), tree, cache };
        codebase.chosen = main.map(|file| codebase.executable_at(file)).transpose()?;
        Ok(codebase)
    }

    /// Analyses the principal program now. Reports the phases from linking on, and runs on the current rayon pool.
    pub(crate) fn prepare(&self, basis: Basis, monitor: &dyn Monitor) -> Result<(), Cancelled> {
        let analysis = self.watched_analysis(&self.principal(), monitor)?;
        analysis.worlds.watched(&analysis.program, Code::Live, basis, monitor).map(drop)
    }

    /// It holds only for a version with the same models.
    pub(crate) fn legacy(&self) -> Legacy {
        Legacy(Some(self.cache.clone()))
    }

    pub(crate) fn has_several_programs(&self) -> bool {
        self.executables.all.len() > 1
    }

    /// The chosen program, or else the largest that is no test, or else all units as a library.
    fn principal(&self) -> Bundle {
        match self.chosen.or(self.executables.all.ids().next()) {
            Some(executable) => Bundle::of(executable),
            None => Bundle::Units { executables: Vec::new(), strays: Strays::All },
        }
    }

    fn analysis(&self, bundle: &Bundle) -> Arc<Analysis> {
        uncancelled(|monitor| self.watched_analysis(bundle, monitor))
    }

    fn watched_analysis(&self, bundle: &Bundle, monitor: &dyn Monitor) -> Result<Arc<Analysis>, Cancelled> {
        if let Some(known) = self.cache.find(bundle) {
            return Ok(known);
        }
        monitor.report(Phase::Link, 0, 0);
        let rebuild = self.rebuilder(bundle);
        let linked = self.linked(bundle);
        let earlier = self.cache.take_inherited(&linked.program, &self.models);
        let analysis =
            Arc::new(Analysis::build(linked, bundle.clone(), &self.models, rebuild, earlier.as_deref(), monitor)?);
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
    fn rebuilder(&self, bundle: &Bundle) -> super::Rebuild {
        let (tree, bundle) = (self.tree.clone(), bundle.clone());
        let mains: Vec<FileId> = bundle.executables().iter().map(|&id| self.main_file(id)).collect();
        Box::new(move |texts| {
            let other = tree.with_texts(texts)?;
            let executables: Vec<_> = mains.iter().filter_map(|&file| other.executable_at(file).ok()).collect();
            Ok(other.analysis(&match bundle {
                Bundle::Uncompiled(file) => Bundle::Uncompiled(file),
                Bundle::Units { strays: Strays::None, .. } if executables.len() == mains.len() => {
                    Bundle::Units { executables, strays: Strays::None }
                }
                Bundle::Units { .. } => other.bundle_of(executables, Strays::All),
            }))
        })
    }

    fn main_file(&self, executable: ExecutableId) -> FileId {
        self.units[self.executables.all[executable].main.index()].file
    }

    fn executable_at(&self, file: FileId) -> Result<ExecutableId, QueryError> {
        let has_it =
            |&id: &ExecutableId| self.main_file(id) == file || self.main_name(id).is_some_and(|it| it.file == file);
        self.executables.all.ids().find(has_it).ok_or_else(|| self.no_main_in(file))
    }
}

impl Deref for Codebase {
    type Target = Linked;

    fn deref(&self) -> &Linked {
        &self.overview
    }
}
