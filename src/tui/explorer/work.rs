//! Work that is too slow for a frame, and input that has to wait for it.
//!
//! One task runs at a time, so each sees the edition that its result is applied to. Keys that need a task's result
//! wait for it, and those behind them wait too: keys mean the same however fast they are typed.

use std::collections::VecDeque;

use crossterm::event::Event as TerminalEvent;

use crate::tui::action::UserAction;
use crate::tui::model::SlowTask;
use crate::tui::update::{Job, Sequel, SideEffect};

#[derive(Default)]
pub(super) struct Work {
    task: Option<SlowTask>,
    held: VecDeque<Held>,
    effects: Vec<SideEffect>,
}

pub(super) enum Held {
    Input(TerminalEvent),
    /// Follows when no task runs.
    Sequel(Sequel),
    /// Likewise, once the view is no estimate any more.
    Action(UserAction),
}

impl Work {
    pub(super) fn task(&self) -> Option<SlowTask> {
        self.task
    }

    pub(super) fn keeps_input_waiting(&self) -> bool {
        self.task == Some(SlowTask::Errand) || !self.held.is_empty()
    }

    pub(super) fn start(&mut self, task: SlowTask, job: Job) {
        debug_assert_eq!(self.task, None);
        self.task = Some(task);
        let job = Sequel::guarded(job);
        self.order(SideEffect::Work(Box::new(|| Sequel::EndTask.then(job()))));
    }

    pub(super) fn end_task(&mut self) {
        self.task = None;
    }

    pub(super) fn hold_input(&mut self, input: TerminalEvent) {
        self.held.push_back(Held::Input(input));
    }

    pub(super) fn hold_until_idle(&mut self, sequel: Sequel) {
        self.held.push_front(Held::Sequel(sequel));
    }

    pub(super) fn hold_until_analysed(&mut self, action: UserAction) {
        self.held.push_front(Held::Action(action));
    }

    /// The first that is held, unless it must wait on.
    pub(super) fn release(&mut self, awaits_analysis: bool) -> Option<Held> {
        let must_wait = match self.held.front()? {
            Held::Input(_) => self.task == Some(SlowTask::Errand),
            Held::Sequel(_) => self.task.is_some(),
            Held::Action(_) => self.task.is_some() || awaits_analysis,
        };
        if must_wait { None } else { self.held.pop_front() }
    }

    pub(super) fn order(&mut self, effect: SideEffect) {
        self.effects.push(effect);
    }

    pub(super) fn take_effects(&mut self) -> Vec<SideEffect> {
        std::mem::take(&mut self.effects)
    }
}
