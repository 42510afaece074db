//! One build after another, each redoing only the units whose inputs have changed.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::interest::Interest;
use super::stopwatch::Stopwatch;
use super::threads::on_pool;
use super::units::Units;
use super::versions::Versions;
use super::{LateReport, Readiness, Report, Snapshot};
use crate::base::{Cancelled, Monitor, Phase};
use crate::memory::Models;
use crate::project::{Disk, Look, Project, Request};
use crate::query::{Basis, Codebase, Foresee, Legacy};
use crate::source::{FileId, Sources};

pub(super) struct Builder {
    request: Request,
    readiness: Readiness,
    disk: Arc<Disk>,
    units: Units,
    /// The tree as the latest plan found it.
    tree: Surveyed,
    legacy: Option<Legacy>,
    /// The latest plan was built to its end.
    is_built: bool,
    /// Since that plan: `None` if no change was heard of, and hasty if only sources were written.
    next_look: Option<Look>,
}

/// The tree as it stands, and what it takes to build it.
pub(super) struct Plan {
    pub(super) project: Project,
    /// The latest snapshot is still right.
    pub(super) is_current: bool,
    pub(super) look: Look,
    time: Duration,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error("the analysis was cancelled")]
    Cancelled,
    #[error("{0}")]
    Broken(String),
}

/// What a snapshot depends on beside its units.
#[derive(Default)]
struct Surveyed {
    sources: Sources,
    models: BTreeMap<String, Vec<String>>,
    notes: Vec<String>,
    settings: Vec<PathBuf>,
    main: Option<FileId>,
}

impl Builder {
    pub(super) fn new(request: Request, readiness: Readiness) -> Self {
        let disk = Arc::new(Disk::new(&request));
        Self {
            request,
            readiness,
            disk,
            units: Units::default(),
            tree: Surveyed::default(),
            legacy: None,
            is_built: false,
            next_look: None,
        }
    }

    /// These files or folders have been written, made or removed.
    pub(super) fn note_changes(&mut self, paths: &[PathBuf]) {
        self.disk.forget(paths);
        for path in paths {
            let is_hasty = self.next_look != Some(Look::Thorough) && self.disk.has_source(path);
            self.next_look = Some(if is_hasty { Look::Hasty } else { Look::Thorough });
        }
    }

    /// Reads the tree, and drops the units that no longer fit it.
    pub(super) fn plan(&mut self, monitor: &dyn Monitor) -> Result<Plan, String> {
        let started = Instant::now();
        monitor.report(Phase::Discover, 0, 0);
        let was_built = std::mem::take(&mut self.is_built);
        let look = self.next_look.take().filter(|_| was_built).unwrap_or_default();
        let discover = || Project::discover(&self.request, &self.disk, look);
        let meanwhile = || {
            self.disk.ask_compiler();
            Models::preload();
        };
        let project = on_pool(|| rayon::join(discover, meanwhile).0)?.map_err(|error| error.0)?;

        let (old, new) = (self.tree.sources.user_files(), project.sources.user_files());
        let unchanged = if look == Look::Hasty { self.disk.unchanged() } else { Sources::default() };
        let has_all_units = on_pool(|| self.units.retain_current(&project, &unchanged))?;
        let is_current = was_built
            && has_all_units
            && old.iter().map(|&file| Arc::as_ptr(file)).eq(new.iter().map(|&file| Arc::as_ptr(file)))
            && (&self.tree.models, &self.tree.notes, self.tree.main) == (&project.models, &project.notes, project.main);

        if self.tree.models != project.models {
            self.legacy = None;
        }
        self.tree = Surveyed {
            sources: project.sources.clone(),
            models: project.models.clone(),
            notes: project.notes.clone(),
            settings: project.settings.clone(),
            main: project.main,
        };
        self.is_built = is_current;
        Ok(Plan { project, is_current, look, time: started.elapsed() })
    }

    /// Units that are finished when it is cancelled are kept for the next build.
    pub(super) fn build(&mut self, plan: Plan, monitor: &dyn Monitor) -> Result<Snapshot, Failure> {
        self.build_sharing(plan, monitor, std::convert::identity, &drop)
    }

    /// `share` gets the snapshot as soon as the files are parsed, and the analysis then runs on what it returns.
    /// `foresee` may then get a forecast of that analysis.
    pub(super) fn build_sharing<S: Borrow<Snapshot> + Send>(
        &mut self,
        plan: Plan,
        monitor: &dyn Monitor,
        share: impl FnOnce(Snapshot) -> S + Send,
        foresee: Foresee,
    ) -> Result<S, Failure> {
        let snapshot = on_pool(|| {
            let Plan { mut project, time, .. } = plan;
            let models = models_of(&project).map_err(Failure::Broken)?;
            let stopwatch = Stopwatch::new(monitor);
            let units = self.units.complete(&project, &stopwatch)?;

            let mut sources = project.sources.clone();
            for file in units.iter().flat_map(|unit| &unit.findings.files) {
                if sources.get(file.id).is_none() {
                    sources.insert(file.clone());
                }
            }
            let findings: Vec<_> = units.iter().map(|unit| unit.findings.clone()).collect();
            stopwatch.report(Phase::Link, 0, 0);
            let mut read = project.compilations.iter().zip(&findings);
            if let Some(caveat) = read.find_map(|(unit, read)| project.borrowed_headers(unit, &read.files)) {
                project.notes.push(caveat.text.clone());
                project.caveats.push(caveat);
            }
            let (notes, main) = (project.notes.clone(), project.main);
            let versions = Arc::new(Versions::new(self.sharing_units(self.disk.clone()), project));
            let analysis = Codebase::new(sources, units, main, &models, versions, self.legacy.as_ref())
                .map_err(|error| Failure::Broken(error.0))?;
            self.legacy = Some(analysis.legacy());

            let shared = share(Snapshot { analysis, report: LateReport::default() });
            let Snapshot { analysis, report } = shared.borrow();
            let basis = match self.readiness {
                Readiness::OnDemand(basis) => {
                    self.units.forget_headers();
                    if !analysis.has_several_programs() {
                        analysis.prepare(basis, &stopwatch, foresee)?;
                    }
                    return Ok(shared);
                }
                Readiness::Principal => Basis::Whole,
                Readiness::Explorable => Basis::Likely,
            };
            let prepare = || analysis.prepare(basis, &stopwatch, foresee);
            let (prepared, assumptions) = rayon::join(prepare, || analysis.assumptions());
            prepared?;

            let times = [(Phase::Discover, time)].into_iter().chain(stopwatch.stop()).collect();
            report.0.get_or_init(|| Report::new(&notes, &findings, analysis, &assumptions, times));
            Ok(shared)
        });
        let snapshot = snapshot.map_err(Failure::Broken).flatten();
        self.is_built = snapshot.is_ok();
        snapshot
    }

    /// A builder of the tree with other texts for some files. It shares the units that those leave alone.
    pub(super) fn with_texts(&self, texts: &[(FileId, String)]) -> Self {
        self.sharing_units(self.disk.with_texts(texts).into())
    }

    fn sharing_units(&self, disk: Arc<Disk>) -> Self {
        Self { disk, units: self.units.shared(), ..Self::new(self.request.clone(), Readiness::OnDemand(Basis::Whole)) }
    }

    /// The files that matter, as far as the tree and its units have been read.
    pub(super) fn interest(&self) -> Interest {
        Interest::new(&self.tree.sources, &self.tree.settings, self.units.findings())
    }
}

/// The error names the line of the entry at fault.
fn models_of(project: &Project) -> Result<Models, String> {
    Models::with(&project.models).map_err(|error| {
        let fault = project.models.iter().find_map(|(function, effects)| {
            let error = Models::with(&[(function.clone(), effects.clone())].into()).err()?;
            Some(format!("{}: {error}", project.model_places.get(function)?))
        });
        fault.unwrap_or(error)
    })
}

impl From<Cancelled> for Failure {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
