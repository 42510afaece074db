//! What a step leaves to other steps, to another thread or to the world.

use std::path::PathBuf;
use std::sync::Arc;

use super::command_line::TypedQuestion;
use super::live::NextEdition;
use super::navigation::Trip;
use super::runs::RunsRead;
use super::search::SearchPurpose;
use crate::command::{Query, RunFlags, RunStamps};
use crate::query::{Coverage, Options, QueryError, Question};
use crate::source::FileId;
use crate::tui::action::UserAction;
use crate::tui::model::{Filling, Notice, Popup, SlowTask, Tab, TextPlace, View};
use crate::tui::settings::{Keystroke, Role};
use crate::tui::text::Needle;

#[must_use]
pub(crate) enum Sequel {
    Done,
    /// In order, each with all that follows from it.
    Several(Vec<Sequel>),

    // The bottom line.
    Tell(Notice),
    DropNotice,
    /// Says why there is no view to act on.
    LacksView,

    // Input.
    Press(Keystroke),
    Perform(UserAction),
    RunLine(String),
    /// Slices the criterion that was typed.
    StartAt(String),
    Open(Popup),
    UseTheme(String),

    // Panes, the focus and the panel.
    Go(Trip),
    FocusOnSource,
    HidePanelBelow,
    /// Lists the view's lines, unless the panel is open already or the user has hidden it.
    OfferResults,
    ShowTab(Tab),
    /// Shows it, and gives it the focus.
    EnterTab(Tab),
    Fill(Filling),
    Search(Needle, SearchPurpose),
    GoToFirstMatch,

    // Views.
    Want(Box<Query>),
    /// Slices what the cursor aims at, whatever view there is.
    SliceHere,
    /// Wants the view in this row of the history again.
    Revisit(usize),
    Resolved(Box<TypedQuestion>),
    /// A newer save has cancelled the question, which is asked again of that edition.
    Postpone,
    Previewed(Box<View>),
    Answered(Box<Result<View, QueryError>>),
    /// Another view is on screen, or none.
    ViewChanged,
    ChooseProgram(TextPlace),

    // What limits views.
    LoadCoverage(PathBuf),
    SetCoverage(Option<Arc<Coverage>>),
    LoadRuns(RunFlags),
    TakeRuns(Box<RunsRead>),
    CompareRuns(RunFlags, RunStamps),
    ForgetRuns,

    // Work.
    /// Only while no task runs.
    Start(SlowTask, Job),
    EndTask,
    /// Follows before any further input, as soon as no task runs.
    WhenIdle(Box<Sequel>),
    Adopt(Box<NextEdition>),
    Outside(SideEffect),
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

pub(crate) type Job = Box<dyn FnOnce() -> Sequel + Send>;

impl Sequel {
    pub(crate) fn then(self, next: Self) -> Self {
        Self::Several(vec![self, next])
    }

    pub(crate) fn say(text: impl Into<String>) -> Self {
        Self::Tell(Notice { role: Role::Text, text: text.into() })
    }

    pub(crate) fn warn(text: impl Into<String>) -> Self {
        Self::Tell(Notice { role: Role::Warning, text: text.into() })
    }

    pub(crate) fn complain(text: impl Into<String>) -> Self {
        Self::Tell(Notice { role: Role::Error, text: text.into() })
    }

    pub(crate) fn when_idle(self) -> Self {
        Self::WhenIdle(self.into())
    }

    pub(super) fn cancelled() -> Self {
        Self::say("The files have changed; ask again once they are analysed")
    }

    pub(super) fn lacks_analysis() -> Self {
        Self::say("That needs the analysis, which is not ready yet")
    }

    pub(super) fn lacks_name() -> Self {
        Self::say("Put the cursor on a name first")
    }

    pub(super) fn want(question: Question, options: Options) -> Self {
        Self::Want(Query { question, options, notes: Vec::new() }.into())
    }

    pub(super) fn open_file(file: FileId) -> Self {
        Self::Go(Trip::ToFile(file))
    }

    pub(super) fn start(task: SlowTask, job: impl FnOnce() -> Self + Send + 'static) -> Self {
        Self::Start(task, Box::new(job))
    }

    /// For work whose result holds no places, and so fits any edition. Nothing waits for it.
    pub(super) fn aside(job: impl FnOnce() -> Self + Send + 'static) -> Self {
        Self::Outside(SideEffect::Work(Self::guarded(job)))
    }

    /// Freeing a large analysis takes longer than a frame.
    pub(super) fn discard(value: impl Send + 'static) -> Self {
        Self::aside(move || {
            drop(value);
            Self::Done
        })
    }

    /// A job that tells the user of its panic.
    pub(crate) fn guarded(job: impl FnOnce() -> Self + Send + 'static) -> Job {
        Box::new(|| crate::workspace::without_panic(job).unwrap_or_else(Self::complain))
    }
}
