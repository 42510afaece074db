//! Work that is too slow for a frame, and input that has to wait for it.
//!
//! One task runs at a time, so each sees the program that its result is applied to. Keys that need a task's result
//! wait for it, and those behind them wait too: keys mean the same however fast they are typed.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;

use super::Explorer;
use crate::source::Sources;
use crate::workspace::{Snapshot, without_panic};

#[derive(Default)]
pub(crate) struct Work {
    pub(crate) task: Option<Task>,
    /// A newer version of the program, to be shown as soon as no task runs.
    pub(crate) arrived: Option<(Sources, Option<Arc<Snapshot>>)>,
    /// From then on, new text arrives only together with its analysis.
    pub(crate) has_had_analysis: bool,
    pub(crate) held: VecDeque<Held>,
    pub(crate) effects: Vec<SideEffect>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Task {
    /// Moving about goes on meanwhile.
    Asking,
    /// Carrying everything over to a new version of the program. Moving about goes on meanwhile.
    Adopting,
    /// It may move the cursor or the focus, so all input waits.
    Errand,
}

pub(crate) enum Held {
    Input(crossterm::event::Event),
    /// Runs when no task does.
    Step(JobResult),
}

/// What only the world outside the state can do.
pub(crate) enum SideEffect {
    /// To run on another thread.
    Work(Job),
    Edit {
        path: PathBuf,
        line: u32,
    },
    Copy(String),
    Suspend,
    Quit(Result<(), String>),
}

pub(crate) type Job = Box<dyn FnOnce() -> JobResult + Send>;

/// Applies a job's result to the state.
pub(crate) type JobResult = Box<dyn FnOnce(&mut Explorer) + Send>;

impl Explorer {
    /// Only while no task runs.
    pub(crate) fn start<T: Send + 'static>(
        &mut self,
        task: Task,
        work: impl FnOnce() -> T + Send + 'static,
        apply: impl FnOnce(&mut Self, T) + Send + 'static,
    ) {
        debug_assert_eq!(self.work.task, None);
        self.work.task = Some(task);
        self.start_aside(
            || without_panic(work),
            |explorer, result| {
                explorer.work.task = None;
                explorer.apply(result, apply);
            },
        );
    }

    /// For work whose result holds no places, and so fits any version of the program.
    pub(crate) fn start_aside<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> T + Send + 'static,
        apply: impl FnOnce(&mut Self, T) + Send + 'static,
    ) {
        self.work.effects.push(SideEffect::Work(Box::new(move || {
            let result = without_panic(work);
            Box::new(move |explorer| explorer.apply(result, apply))
        })));
    }

    /// Freeing a large analysis takes longer than a frame.
    pub(crate) fn discard(&mut self, value: impl Send + 'static) {
        self.start_aside(move || drop(value), |_, ()| {});
    }

    /// Runs `step` before any further input, as soon as no task runs.
    pub(crate) fn when_idle(&mut self, step: impl FnOnce(&mut Self) + Send + 'static) {
        self.work.held.push_front(Held::Step(Box::new(step)));
    }

    fn apply<T>(&mut self, result: Result<T, String>, apply: impl FnOnce(&mut Self, T)) {
        match result {
            Ok(value) => apply(self, value),
            Err(bug) => self.complain(bug),
        }
    }
}
