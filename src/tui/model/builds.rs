//! What is known of the workspace's builds.

use std::sync::Arc;

use crate::base::Phase;
use crate::source::Sources;
use crate::workspace::Snapshot;

#[derive(Default)]
pub(crate) struct Builds {
    latest: Build,
    /// To be shown as soon as no task runs.
    delivery: Option<Delivery>,
    /// From then on, new text arrives only together with its analysis.
    has_had_analysis: bool,
}

/// How the analysis on screen relates to the files on disk.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Build {
    Running { phase: Phase, done: usize, total: usize },
    Current,
    Failed(String),
}

/// A newer version of the files.
pub(crate) enum Delivery {
    Read(Sources),
    Analysed(Arc<Snapshot>),
}

impl Builds {
    pub(crate) fn latest(&self) -> &Build {
        &self.latest
    }

    pub(crate) fn has_delivery(&self) -> bool {
        self.delivery.is_some()
    }

    pub(crate) fn begin(&mut self, sources: Sources) {
        self.latest = Build::default();
        if !self.has_had_analysis {
            self.delivery = Some(Delivery::Read(sources));
        }
    }

    pub(crate) fn advance(&mut self, phase: Phase, done: usize, total: usize) {
        self.latest = Build::Running { phase, done, total };
    }

    /// Returns what will now never be shown.
    pub(crate) fn finish(&mut self, snapshot: Arc<Snapshot>) -> Option<Delivery> {
        (self.latest, self.has_had_analysis) = (Build::Current, true);
        self.delivery.replace(Delivery::Analysed(snapshot))
    }

    pub(crate) fn fail(&mut self, error: String) {
        self.latest = Build::Failed(error);
    }

    pub(crate) fn take_delivery(&mut self) -> Option<Delivery> {
        self.delivery.take()
    }
}

impl Default for Build {
    fn default() -> Self {
        Self::Running { phase: Phase::Discover, done: 0, total: 0 }
    }
}
