//! How long work reports where it is, and learns that nobody waits for it any more.

/// A stage of a build, in the order they run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Phase {
    Discover,
    Parse,
    Link,
    PointsTo,
    Effects,
    Dependences,
    Summaries,
}

impl Phase {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Discover => "finding files",
            Self::Parse => "parsing",
            Self::Link => "linking",
            Self::PointsTo => "following pointers",
            Self::Effects => "effects of calls",
            Self::Dependences => "dependences",
            Self::Summaries => "summaries",
        }
    }
}

/// A newer build has made this one pointless.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cancelled;

/// Whoever waits for a build. Called from any thread.
pub(crate) trait Monitor: Sync {
    /// `done` of `total` steps of `phase` are finished; `total` is 0 where it is not known.
    fn report(&self, phase: Phase, done: usize, total: usize);

    /// Cheap enough to call in a loop.
    fn check(&self) -> Result<(), Cancelled>;
}

/// A monitor that shows nothing and never cancels.
pub(crate) struct Unwatched;

impl Monitor for Unwatched {
    fn report(&self, _: Phase, _: usize, _: usize) {}

    fn check(&self) -> Result<(), Cancelled> {
        Ok(())
    }
}

/// For work beside that which is shown: it is only cancelled with it.
pub(crate) struct Silent<'a>(pub(crate) &'a dyn Monitor);

impl Monitor for Silent<'_> {
    fn report(&self, _: Phase, _: usize, _: usize) {}

    fn check(&self) -> Result<(), Cancelled> {
        self.0.check()
    }
}

/// Does work that nobody can cancel.
pub(crate) fn uncancelled<T>(work: impl FnOnce(&dyn Monitor) -> Result<T, Cancelled>) -> T {
    work(&Unwatched).unwrap_or_else(|Cancelled| unreachable!("only a monitor cancels"))
}
