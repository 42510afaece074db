//! What is known of the workspace's builds.

use std::sync::Arc;

use super::lookout::Lookout;
use crate::base::Phase;
use crate::query::Forecast;
use crate::source::Sources;
use crate::workspace::Snapshot;

#[derive(Default)]
pub(crate) struct Builds {
    latest: Build,
    /// To be shown as soon as no task runs.
    delivery: Option<Delivery>,
    /// Newer still, and not analysed yet. It is shown only if it is asked for.
    parsed: Option<Arc<Snapshot>>,
    /// Of that snapshot.
    forecast: Option<Box<Forecast>>,
    /// What the latest forecast is worked out under.
    lookout: Arc<Lookout>,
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

/// A version that is being analysed, and what stands in for that analysis.
pub(crate) struct Outlook {
    pub(crate) snapshot: Arc<Snapshot>,
    pub(crate) forecast: Box<Forecast>,
    /// It cancels once the analysis is done, or a newer one has begun.
    pub(crate) lookout: Arc<Lookout>,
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

    /// Returns what will now never be shown.
    pub(crate) fn begin(&mut self, sources: Sources) -> Option<Box<Forecast>> {
        self.latest = Build::default();
        if !self.has_been_parsed {
            self.delivery = Some(Delivery::Read(sources));
        }
        self.give_up_forecast()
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
        (self.delivery.replace(Delivery::Analysed(snapshot)), self.parsed.take(), self.give_up_forecast())
    }

    pub(crate) fn foresee(&mut self, forecast: Box<Forecast>) {
        (self.forecast, self.lookout) = (Some(forecast), Arc::default());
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

    pub(crate) fn take_outlook(&mut self) -> Option<Outlook> {
        Some(Outlook { snapshot: self.parsed.clone()?, forecast: self.forecast.take()?, lookout: self.lookout.clone() })
    }

    fn give_up_forecast(&mut self) -> Option<Box<Forecast>> {
        self.lookout.set_outdated(true);
        self.forecast.take()
    }
}

impl Default for Build {
    fn default() -> Self {
        Self::Running { phase: Phase::Discover, done: 0, total: 0 }
    }
}
