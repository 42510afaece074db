//! Owns the parts of the state, and takes one event at a time. What an event means is left to the steps in `update`.

mod route;
mod work;

use std::path::PathBuf;
use std::sync::Arc;

use crossterm::event::{Event as TerminalEvent, KeyEventKind, MouseEventKind};
use ratatui::layout::{Rect, Size};

use super::action::UserAction;
use super::draw::Scene;
use super::model::{
    Builds, Button, Edition, Listed, Listing, Lists, Mouse, Notice, Occupants, Panes, Popups, ScreenLayout, Typing,
    View, Views, Windows,
};
use super::settings::{Keystroke, Settings};
use super::update::{Sequel, SideEffect, answers, explaining, live, runs};
use crate::command::RunFlags;
use crate::workspace::Update;
use work::{Held, Work};

pub(crate) struct Explorer {
    settings: Settings,
    edition: Arc<Edition>,
    builds: Builds,
    views: Views,
    panes: Panes,
    lists: Lists,
    windows: Windows,
    popups: Popups,
    typing: Typing,
    mouse: Mouse,
    notice: Option<Notice>,
    work: Work,
}

pub(crate) enum UiEvent {
    Input(TerminalEvent),
    Workspace(Update),
    /// A second has passed, while there are runs to watch.
    Tick,
    /// A job is done.
    Finished(Sequel),
    /// Something went wrong outside the state, such as starting the editor.
    Fault(String),
}

impl Explorer {
    /// It has no room until it hears of a resize.
    pub(crate) fn new(settings: Settings, working_directory: PathBuf) -> Self {
        Self {
            edition: Edition::empty(working_directory).into(),
            builds: Builds::default(),
            views: Views::new(settings.basis),
            panes: Panes::new(settings.tab_width),
            lists: Lists::default(),
            windows: Windows::default(),
            popups: Popups::default(),
            typing: Typing::default(),
            mouse: Mouse::default(),
            notice: None,
            work: Work::default(),
            settings,
        }
    }

    /// What the command line asked for, to be done once the files are found.
    pub(crate) fn begin_with(&mut self, criterion: Option<String>, tracefile: Option<PathBuf>, runs: RunFlags) {
        let runs = Some(runs).filter(|runs| !runs.is_empty());
        let last_first =
            [runs.map(Sequel::LoadRuns), criterion.map(Sequel::StartAt), tracefile.map(Sequel::LoadCoverage)];
        last_first.into_iter().flatten().for_each(|sequel| self.work.hold_until_idle(sequel));
    }

    /// Returns what the caller is to carry out.
    pub(crate) fn update(&mut self, event: UiEvent) -> Vec<SideEffect> {
        let sequel = match event {
            UiEvent::Input(input) => self.admit(input),
            UiEvent::Workspace(update) => live::hear(&mut self.builds, &self.edition, self.work.task(), update),
            UiEvent::Tick => runs::look_for_new(&self.views, &self.edition),
            UiEvent::Finished(sequel) => {
                self.edition.lookout.end_task();
                sequel
            }
            UiEvent::Fault(message) => Sequel::complain(message),
        };
        self.follow(sequel);
        loop {
            self.settle();
            let due = self.start_what_is_due();
            self.follow(due);
            self.edition.lookout.set_outdated(self.builds.has_newer());
            let held = if self.edition.files.is_empty() { None } else { self.work.release(self.awaits_analysis()) };
            let sequel = match held {
                Some(Held::Input(input)) => self.take(input),
                Some(Held::Sequel(sequel)) => sequel,
                Some(Held::Action(action)) => Sequel::Perform(action),
                None => return self.work.take_effects(),
            };
            self.follow(sequel);
        }
    }

    pub(crate) fn scene(&self) -> Scene<'_> {
        Scene {
            settings: &self.settings,
            edition: &self.edition,
            builds: &self.builds,
            views: &self.views,
            panes: &self.panes,
            lists: &self.lists,
            popup: self.popups.current(),
            typing: &self.typing,
            notice: self.notice.as_ref(),
            drag: self.mouse.drag(),
            task: self.work.task(),
            focus: self.windows.focus(),
            layout: self.layout(),
        }
    }

    /// What the last frame drew that can be clicked.
    pub(crate) fn set_buttons(&mut self, buttons: Vec<(Rect, Button)>) {
        self.mouse.set_buttons(buttons);
    }

    /// Most input joins the queue.
    fn admit(&mut self, input: TerminalEvent) -> Sequel {
        let (is_waiting, is_opening) = (self.work.keeps_input_waiting(), self.edition.files.is_empty());
        // The user can always leave, whatever is awaited.
        let leaves = |key: Keystroke| {
            (is_waiting || is_opening) && key.control_letter() == Some('c')
                || is_opening && !is_waiting && self.settings.keymap.binds(key, UserAction::Quit)
        };
        match input {
            TerminalEvent::Resize(width, height) => self.windows.resize(Size::new(width, height)),
            TerminalEvent::Key(event) if event.kind == KeyEventKind::Release => {}
            TerminalEvent::Key(event) if leaves(event.into()) => return Sequel::Perform(UserAction::Quit),
            TerminalEvent::Mouse(event) if is_opening || (is_waiting && event.kind == MouseEventKind::Moved) => {}
            _ => self.work.hold_input(input),
        }
        Sequel::Done
    }

    /// Makes the state fit to draw, whatever has changed.
    fn settle(&mut self) {
        let layout = self.layout();
        self.windows.fit(&layout);
        self.panes.fit(&layout, listing(&self.edition, &self.views));
        let listed = listed(&self.edition, &self.views, &self.panes);
        self.lists.follow_cursor(self.windows.focus(), listed);
        // A folder that was opened takes room from the outline.
        let layout = self.layout();
        self.lists.fit(&layout, listed);
        self.popups.fit(&layout);
    }

    fn start_what_is_due(&mut self) -> Sequel {
        if self.work.task().is_some() {
            Sequel::Done
        } else if let Some(adoption) = live::prepare(&mut self.builds, &mut self.views, &self.popups, &self.edition) {
            adoption
        } else if self.views.is_due() && !(self.views.is_postponed() && self.builds.has_newer()) {
            answers::ask_what_is_due(&mut self.views, &self.edition)
        } else {
            let layout = self.layout();
            explaining::grow_tree(self.lists.panel_mut(), self.views.shown(), &self.edition, &layout)
        }
    }

    /// An estimate is on screen, and its analysis is on the way.
    fn awaits_analysis(&self) -> bool {
        self.views.shown().is_some_and(View::is_forecast) && self.builds.has_newer()
    }

    fn layout(&self) -> ScreenLayout {
        self.windows.layout(Occupants {
            panes: &self.panes,
            edition: &self.edition,
            file_rows: self.lists.file_rows().len(),
            has_legend: self.views.shows_dice(),
        })
    }
}

fn listing<'a>(edition: &'a Edition, views: &'a Views) -> Listing<'a> {
    Listing { edition, overlay: views.overlay() }
}

fn listed<'a>(edition: &'a Edition, views: &'a Views, panes: &Panes) -> Listed<'a> {
    Listed { edition, views, cursor: panes.cursor() }
}
