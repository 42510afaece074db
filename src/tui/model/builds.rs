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
    /// Newer still, and not analysed yet. It is shown only if it is asked for.
    parsed: Option<Arc<Snapshot>>,
    /// From then on, new text arrives only together with its outline.
    has_been_parsed: bool,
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
    Parsed(Arc<Snapshot>),
    Analysed(Arc<Snapshot>),
}

impl Builds {
    pub(crate) fn latest(&self) -> &Build {
        &self.latest
    }

    pub(crate) fn has_delivery(&self) -> bool {
        self.delivery.is_some()
    }

    /// Whether an analysis of newer files is running, or waits to be shown.
    pub(crate) fn has_newer(&self) -> bool {
        self.has_delivery() || matches!(self.latest, Build::Running { .. })
    }

    pub(crate) fn begin(&mut self, sources: Sources) {
        self.latest = Build::default();
        if !self.has_been_parsed {
            self.delivery = Some(Delivery::Read(sources));
        }
    }

    pub(crate) fn advance(&mut self, phase: Phase, done: usize, total: usize) {
        self.latest = Build::Running { phase, done, total };
    }

    /// Returns what will now never be shown.
    pub(crate) fn parse(&mut self, snapshot: Arc<Snapshot>) -> impl Send + use<> {
        self.has_been_parsed = true;
        (self.delivery.take_if(|delivery| matches!(delivery, Delivery::Read(_))), self.parsed.replace(snapshot))
    }

    /// Returns what will now never be shown.
    pub(crate) fn finish(&mut self, snapshot: Arc<Snapshot>) -> impl Send + use<> {
        self.latest = Build::Current;
        (self.delivery.replace(Delivery::Analysed(snapshot)), self.parsed.take())
    }

    pub(crate) fn fail(&mut self, error: String) {
        self.latest = Build::Failed(error);
    }

    pub(crate) fn take_delivery(&mut self) -> Option<Delivery> {
        self.delivery.take()
    }

    pub(crate) fn take_parsed(&mut self) -> Option<Delivery> {
        self.parsed.take().map(Delivery::Parsed)
    }
}

impl Default for Build {
    fn default() -> Self {
        Self::Running { phase: Phase::Discover, done: 0, total: 0 }
    }
}
