//! Turns file changes into immutable snapshots. It watches the tree, keeps what a save leaves untouched, and
//! cancels older builds.

mod advice;
mod build;
#[cfg(test)]
mod compiler_tests;
mod interest;
mod live;
mod report;
mod stopwatch;
mod threads;
mod units;
mod versions;
mod watch;

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

pub(crate) use live::Live;
pub(crate) use report::{Finding, FindingKind, Report};
pub(crate) use threads::without_panic;

use crate::base::{Monitor, Phase};
use crate::project::Request;
use crate::query::{Basis, Codebase, Forecast};
use crate::source::Sources;

/// One build, from when its files are parsed.
pub(crate) struct Snapshot {
    pub(crate) analysis: Codebase,
    pub(crate) report: LateReport,
}

/// It is empty until the build ends, since it also says what the analysis gave up.
#[derive(Default)]
pub(crate) struct LateReport(OnceLock<Report>);

/// How much a build analyses of a tree that has several programs. The rest is left to the first question about it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Readiness {
    Principal,
    /// Its likely graph too.
    Explorable,
    /// For one question on this basis. A tree of one program is analysed at once, and the report stays empty.
    OnDemand(Basis),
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
    /// It can list functions and look up names. A question would repeat the analysis that is running.
    Parsed(Arc<Snapshot>),
    /// For the snapshot that was last parsed, if its pointers have to be followed again.
    Foreseen(Box<Forecast>),
    /// The snapshot that was last parsed, now analysed.
    Ready(Arc<Snapshot>),
    /// This build failed; the next change is tried again.
    Failed(String),
    /// Something that the user should know, such as that files are polled.
    Notice(String),
}

/// Builds once, on this thread's behalf.
pub(crate) fn open(request: &Request, readiness: Readiness, monitor: &dyn Monitor) -> Result<Snapshot, String> {
    let mut builder = build::Builder::new(request.clone(), readiness);
    let plan = builder.plan(monitor)?;
    builder.build(plan, monitor).map_err(|failure| failure.to_string())
}

impl Deref for LateReport {
    type Target = Report;

    fn deref(&self) -> &Report {
        static EMPTY: Report = Report { findings: Vec::new(), units: 0, times: Vec::new() };
        self.0.get().unwrap_or(&EMPTY)
    }
}

#[cfg(test)]
mod tests;
