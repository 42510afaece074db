//! Watches the analyses that a question needs beyond the build's, such as that of code which no `main` reaches.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Build;
use crate::base::{Cancelled, Monitor, Phase, locked};

/// Shared with the thread of the task that is running.
#[derive(Default)]
pub(crate) struct Lookout {
    is_outdated: AtomicBool,
    progress: Mutex<Option<Build>>,
}

impl Lookout {
    /// While a newer edition is on its way, nothing more is analysed for the one on screen.
    pub(crate) fn set_outdated(&self, is_outdated: bool) {
        self.is_outdated.store(is_outdated, Ordering::Relaxed);
    }

    pub(crate) fn progress(&self) -> Option<Build> {
        locked(&self.progress).clone()
    }

    pub(crate) fn end_task(&self) {
        *locked(&self.progress) = None;
    }
}

impl Monitor for Lookout {
    fn report(&self, phase: Phase, done: usize, total: usize) {
        *locked(&self.progress) = Some(Build::Running { phase, done, total });
    }

    fn check(&self) -> Result<(), Cancelled> {
        if self.is_outdated.load(Ordering::Relaxed) { Err(Cancelled) } else { Ok(()) }
    }
}
