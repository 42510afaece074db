//! Turns an event into a new state, and into effects for the caller to carry out.

mod command_line;
mod completion;
mod dicing;
mod fates;
mod keyboard;
mod lists;
mod live;
mod motion;
mod mouse;
mod navigation;
mod perform;
mod reading;
mod runs;
mod search;
mod views;
mod windows;

use std::path::PathBuf;

use crossterm::event::{Event as TerminalEvent, KeyEventKind, MouseEventKind};
use ratatui::layout::Size;

use super::action::UserAction;
use super::model::{Explorer, Held, JobResult, SideEffect, Task};
use super::settings::Keystroke;
use crate::command::RunFlags;
use crate::workspace::Update;
#[cfg(test)]
pub(super) use command_line::OWN_COMMANDS;

pub(crate) enum UiEvent {
    Input(TerminalEvent),
    Workspace(Update),
    /// A second has passed, while there are runs to watch.
    Tick,
    /// A job is done.
    Finished(JobResult),
    /// Something went wrong outside the state, such as starting the editor.
    Fault(String),
}

impl Explorer {
    pub(crate) fn update(&mut self, event: UiEvent) -> Vec<SideEffect> {
        match event {
            UiEvent::Input(TerminalEvent::Resize(width, height)) => self.size = Size::new(width, height),
            UiEvent::Input(input) => self.queue(input),
            UiEvent::Workspace(update) => self.hear(update),
            UiEvent::Tick => self.look_for_new_runs(),
            UiEvent::Finished(outcome) => outcome(self),
            UiEvent::Fault(message) => self.complain(message),
        }
        loop {
            self.settle();
            self.start_what_is_due();
            match self.next_held() {
                Some(Held::Input(input)) => self.take(input),
                Some(Held::Step(step)) => step(self),
                None => return std::mem::take(&mut self.work.effects),
            }
        }
    }

    /// What the command line asked for, to be done once the files are found.
    pub(crate) fn begin_with(&mut self, criterion: Option<String>, tracefile: Option<PathBuf>, runs: RunFlags) {
        if !runs.is_empty() {
            self.when_idle(move |explorer| explorer.load_runs(runs));
        }
        if let Some(text) = criterion {
            self.when_idle(move |explorer| {
                if explorer.go_to_typed(&text) {
                    explorer.perform(UserAction::Slice);
                }
            });
        }
        if let Some(path) = tracefile {
            self.when_idle(move |explorer| explorer.load_coverage(path));
        }
    }

    fn queue(&mut self, input: TerminalEvent) {
        let is_waiting = self.work.task == Some(Task::Errand) || !self.work.held.is_empty();
        let is_opening = self.revision.files.is_empty();
        match input {
            TerminalEvent::Key(event) if event.kind == KeyEventKind::Release => {}
            // The user can always leave, whatever is awaited.
            TerminalEvent::Key(event)
                if (is_waiting || is_opening) && Keystroke::from(event).control_letter() == Some('c') =>
            {
                self.perform(UserAction::Quit);
            }
            TerminalEvent::Key(event) if is_opening && !is_waiting && self.is_bound(event.into(), UserAction::Quit) => {
                self.perform(UserAction::Quit);
            }
            TerminalEvent::Mouse(event) if is_opening || (is_waiting && event.kind == MouseEventKind::Moved) => {}
            _ => self.work.held.push_back(Held::Input(input)),
        }
    }

    fn is_bound(&self, key: Keystroke, action: UserAction) -> bool {
        self.settings.keymap.continuations(&[key]).any(|(rest, bound)| rest.is_empty() && bound == action)
    }

    fn next_held(&mut self) -> Option<Held> {
        let must_wait = match self.work.held.front()? {
            Held::Input(_) => self.work.task == Some(Task::Errand),
            Held::Step(_) => self.work.task.is_some(),
        };
        if must_wait || self.revision.files.is_empty() { None } else { self.work.held.pop_front() }
    }

    fn take(&mut self, input: TerminalEvent) {
        match input {
            TerminalEvent::Key(event) => self.press(event.into()),
            TerminalEvent::Mouse(event) => self.use_mouse(event),
            TerminalEvent::Paste(text) => self.paste(&text),
            TerminalEvent::Resize(..) | TerminalEvent::FocusGained | TerminalEvent::FocusLost => {}
        }
    }

    fn start_what_is_due(&mut self) {
        if self.work.task.is_some() {
            return;
        }
        if let Some((sources, snapshot)) = self.work.arrived.take() {
            self.adopt(sources, snapshot);
        } else if self.views.is_due {
            self.ask_wanted();
        } else {
            self.grow_tree();
        }
    }
}
