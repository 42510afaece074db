//! Times the phases of a build by listening to its progress.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::base::{Cancelled, Monitor, Phase, locked};

/// A monitor that passes everything on, and notes when each phase begins.
pub(super) struct Stopwatch<'a> {
    inner: &'a dyn Monitor,
    starts: Mutex<Vec<(Phase, Instant)>>,
}

impl<'a> Stopwatch<'a> {
    pub(super) fn new(inner: &'a dyn Monitor) -> Self {
        Self { inner, starts: Mutex::default() }
    }

    /// In the order that the phases first ran.
    pub(super) fn stop(self) -> Vec<(Phase, Duration)> {
        let starts = self.starts.into_inner().unwrap_or_else(PoisonError::into_inner);
        let ends = starts.iter().skip(1).map(|&(_, start)| start).chain([Instant::now()]);
        let mut times: Vec<(Phase, Duration)> = Vec::new();
        for (&(phase, start), end) in starts.iter().zip(ends) {
            match times.iter_mut().find(|(earlier, _)| *earlier == phase) {
                Some((_, time)) => *time += end - start,
                None => times.push((phase, end - start)),
            }
        }
        times
    }
}

impl Monitor for Stopwatch<'_> {
    fn report(&self, phase: Phase, done: usize, total: usize) {
        let mut starts = locked(&self.starts);
        if starts.last().is_none_or(|&(current, _)| current != phase) {
            starts.push((phase, Instant::now()));
        }
        drop(starts);
        self.inner.report(phase, done, total);
    }

    fn check(&self) -> Result<(), Cancelled> {
        self.inner.check()
    }
}
