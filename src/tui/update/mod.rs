//! Turns an event into a new state, and into effects for the caller to carry out.

mod changes;
mod command_line;
mod completion;
mod dicing;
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

use crossterm::event::{Event as Input, KeyEventKind, MouseEventKind};
use ratatui::layout::Size;

use super::action::Action;
use super::model::{Effect, Explorer, Held, Outcome, Task};
use super::settings::Key;
use crate::command::RunFlags;
use crate::workspace::Update;
#[cfg(test)]
pub(super) use command_line::OWN_COMMANDS;

pub(crate) enum Event {
    Input(Input),
    Workspace(Update),
    /// A second has passed, while there are runs to watch.
    Tick,
    /// A job is done.
    Finished(Outcome),
    /// Something went wrong outside the state, such as starting the editor.
    Fault(String),
}

impl Explorer {
    pub(crate) fn update(&mut self, event: Event) -> Vec<Effect> {
        match event {
            Event::Input(Input::Resize(width, height)) => self.size = Size::new(width, height),
            Event::Input(input) => self.queue(input),
            Event::Workspace(update) => self.hear(update),
            Event::Tick => self.look_for_new_runs(),
            Event::Finished(outcome) => outcome(self),
            Event::Fault(message) => self.complain(message),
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
                    explorer.perform(Action::Slice);
                }
            });
        }
        if let Some(path) = tracefile {
            self.when_idle(move |explorer| explorer.load_coverage(path));
        }
    }

    fn queue(&mut self, input: Input) {
        let is_waiting = self.work.task == Some(Task::Errand) || !self.work.held.is_empty();
        let is_opening = self.program.files.is_empty();
        match input {
            Input::Key(event) if event.kind == KeyEventKind::Release => {}
            // The user can always leave, whatever is awaited.
            Input::Key(event) if (is_waiting || is_opening) && Key::from(event).control_letter() == Some('c') => {
                self.perform(Action::Quit);
            }
            Input::Key(event) if is_opening && !is_waiting && self.is_bound(event.into(), Action::Quit) => {
                self.perform(Action::Quit);
            }
            Input::Mouse(event) if is_opening || (is_waiting && event.kind == MouseEventKind::Moved) => {}
            _ => self.work.held.push_back(Held::Input(input)),
        }
    }

    fn is_bound(&self, key: Key, action: Action) -> bool {
        self.settings.keymap.continuations(&[key]).any(|(rest, bound)| rest.is_empty() && bound == action)
    }

    fn next_held(&mut self) -> Option<Held> {
        let must_wait = match self.work.held.front()? {
            Held::Input(_) => self.work.task == Some(Task::Errand),
            Held::Step(_) => self.work.task.is_some(),
        };
        if must_wait || self.program.files.is_empty() { None } else { self.work.held.pop_front() }
    }

    fn take(&mut self, input: Input) {
        match input {
            Input::Key(event) => self.press(event.into()),
            Input::Mouse(event) => self.use_mouse(event),
            Input::Paste(text) => self.paste(&text),
            Input::Resize(..) | Input::FocusGained | Input::FocusLost => {}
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
