//! Turns file changes into immutable snapshots. The only layer that knows threads, notify, caches and
//! cancellation.

use std::sync::Arc;

use crate::base::Phase;
use crate::project::Request;
use crate::query::Analysis;
use crate::source::Sources;

/// One finished build.
pub(crate) struct Snapshot {
    pub(crate) analysis: Analysis,
    pub(crate) report: Report,
}

/// What was understood, guessed and skipped.
#[derive(Default)]
pub(crate) struct Report {
    pub(crate) findings: Vec<Finding>,
}

pub(crate) struct Finding {
    pub(crate) place: Option<crate::source::Span>,
    pub(crate) message: String,
}

/// News from a [`Live`] workspace.
pub(crate) enum Update {
    /// The tree's files were read and a build has begun, so any earlier snapshot is stale.
    Sources(Sources),
    Progress {
        phase: Phase,
        done: usize,
        total: usize,
    },
    Ready(Arc<Snapshot>),
    /// This build failed; the next change is tried again.
    Failed(String),
    /// Something that the user should know, such as that files are polled.
    Notice(String),
}

/// Builds on its own thread now and after every save, until it is dropped.
pub(crate) struct Live {}

impl Live {
    pub(crate) fn start(request: Request, send: impl Fn(Update) + Send + Sync + 'static) -> Self {
        todo!()
    }
}

/// Builds once, on this thread's behalf.
pub(crate) fn open(request: &Request, monitor: &dyn crate::base::Monitor) -> Result<Snapshot, String> {
    todo!()
}
