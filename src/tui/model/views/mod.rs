//! What the user has asked, the answer on screen, and what limits every view.

mod carry;
mod overlay;
mod view;

use std::sync::Arc;

pub(crate) use carry::{CarriedViews, ViewFate};
pub(crate) use overlay::{FileMarks, Fold, Membership, Overlay, ResultRow, ViewToken};
pub(crate) use view::{AnswerSizes, Maturity, View, criteria_mut, subject};

use crate::command::{Ask, Query, RunFlags, RunStamps};
use crate::query::{Basis, Coverage, Options, Order, Question, Runs};
use crate::source::{FileId, Sources};

#[derive(Default)]
pub(crate) struct Views {
    /// What a new view shows.
    basis: Basis,
    /// What the user last asked for.
    wanted: Option<Query>,
    /// `wanted` has not been asked yet.
    is_due: bool,
    /// It was, and then a newer save cancelled it.
    is_postponed: bool,
    stranded: Option<Stranded>,
    /// The last `:impact`. What has changed must be asked of git again after each save.
    impact: Option<Ask>,
    shown: Option<View>,
    /// Clicks pick good variables.
    is_pinned: bool,
    limits: CommonLimits,
    /// Newest first.
    history: Vec<Past>,
}

/// The runs that suspects are ranked by.
#[derive(Clone)]
pub(crate) struct Recording {
    pub(crate) flags: RunFlags,
    /// Of the tracefiles when they were last read.
    pub(crate) stamps: RunStamps,
    /// Empty while there is no failing one.
    pub(crate) runs: Runs,
}

/// A view that was shown.
pub(crate) struct Past {
    pub(crate) query: Query,
    pub(crate) description: String,
    pub(crate) lines: usize,
}

/// A question that an edit left without an answer. The next edit may mend it.
#[derive(Clone)]
struct Stranded {
    query: Query,
    /// The text that it refers to.
    sources: Sources,
}

/// What every view is asked under.
#[derive(Clone, Default)]
struct CommonLimits {
    coverage: Option<Arc<Coverage>>,
    recording: Option<Recording>,
    /// The file with the `main` of the program that the user has picked.
    main: Option<FileId>,
}

const REMEMBERED_VIEWS: usize = 100;

impl Views {
    pub(crate) fn new(basis: Basis) -> Self {
        Self { basis, ..Self::default() }
    }

    pub(crate) fn fresh_options(&self) -> Options {
        Options { basis: self.basis, ..Options::default() }
    }

    pub(crate) fn wanted(&self) -> Option<&Query> {
        self.wanted.as_ref()
    }

    pub(crate) fn question(&self) -> Option<&Question> {
        self.wanted().map(|query| &query.question)
    }

    pub(crate) fn is_due(&self) -> bool {
        self.is_due
    }

    pub(crate) fn shown(&self) -> Option<&View> {
        self.shown.as_ref()
    }

    /// The view on screen, if it answers `question` under any limits.
    pub(crate) fn shown_for(&self, question: &Question) -> Option<&View> {
        self.shown().filter(|view| view.query.question == *question)
    }

    pub(crate) fn overlay(&self) -> Option<&Overlay> {
        self.shown().map(|view| &view.overlay)
    }

    pub(crate) fn shows_dice(&self) -> bool {
        self.shown().is_some_and(View::is_dice)
    }

    pub(crate) fn is_pinned(&self) -> bool {
        self.is_pinned
    }

    pub(crate) fn recording(&self) -> Option<&Recording> {
        self.limits.recording.as_ref()
    }

    pub(crate) fn main(&self) -> Option<FileId> {
        self.limits.main
    }

    pub(crate) fn history(&self) -> &[Past] {
        &self.history
    }

    pub(crate) fn want(&mut self, query: Query) {
        (self.wanted, self.stranded, self.is_due) = (Some(query), None, true);
        self.is_postponed = false;
    }

    /// Changes what is wanted, and says whether anything is.
    pub(crate) fn amend(&mut self, change: impl FnOnce(&mut Query)) -> bool {
        self.is_due = self.wanted.as_mut().map(change).is_some();
        self.is_due
    }

    pub(crate) fn ask_again(&mut self) {
        self.is_due = self.wanted.is_some();
    }

    pub(crate) fn postpone(&mut self) {
        self.is_postponed = !self.is_due;
        self.ask_again();
    }

    pub(crate) fn is_postponed(&self) -> bool {
        self.is_postponed
    }

    pub(crate) fn toggle_pin(&mut self) {
        self.is_pinned ^= true;
    }

    pub(crate) fn unpin(&mut self) {
        self.is_pinned = false;
    }

    pub(crate) fn set_coverage(&mut self, coverage: Option<Arc<Coverage>>) {
        self.limits.coverage = coverage;
        self.ask_again();
    }

    pub(crate) fn set_recording(&mut self, recording: Option<Recording>) {
        self.limits.recording = recording;
    }

    /// Only the latest impact can be asked again, so earlier ones leave the history.
    pub(crate) fn set_impact(&mut self, ask: Ask) {
        self.history.retain(|past| !matches!(past.query.question, Question::Impact(_)));
        self.impact = Some(ask);
    }

    /// Picking the current program again lifts the choice.
    pub(crate) fn toggle_main(&mut self, main: FileId) {
        self.limits.main = Some(main).filter(|&file| self.limits.main != Some(file));
        self.ask_again();
    }

    pub(crate) fn clear(&mut self) {
        self.stranded = None;
        self.drop_view();
    }

    /// What is wanted, under all that limits every view. It is no longer due.
    pub(crate) fn take_due(&mut self) -> Option<Query> {
        let query = self.limits.applied_to(self.wanted.clone()?);
        (self.is_due, self.is_postponed) = (false, false);
        Some(query)
    }

    /// Not if the user has asked for something else since, or has cleared the view.
    pub(crate) fn awaits_answer(&self) -> bool {
        !self.is_due && self.wanted.is_some()
    }

    pub(crate) fn show(&mut self, view: View) {
        let Query { question, options, .. } = &view.query;
        self.history.retain(|Past { query: past, .. }| {
            let are_rankings = [&past.question, question].iter().all(|it| matches!(it, Question::Suspects { .. }));
            let is_same = past.question == *question || are_rankings && subject(&past.question) == subject(question);
            !is_same || (past.options.scope, past.options.data_only) != (options.scope, options.data_only)
        });
        let past =
            Past { query: view.query.clone(), description: view.description(), lines: view.overlay.line_count() };
        self.history.insert(0, past);
        self.history.truncate(REMEMBERED_VIEWS);
        self.shown = Some(view);
    }

    /// The history waits for the complete view.
    pub(crate) fn show_preview(&mut self, view: View) {
        self.shown = Some(view);
    }

    /// What was wanted has no answer, so the view on screen stays, and is completed if it needs that.
    pub(crate) fn give_up(&mut self) {
        let is_other = |view: &View| self.question() != Some(&view.query.question);
        self.is_due = self.shown().is_some_and(|view| !view.is_complete() && is_other(view));
        self.wanted = self.shown().map(|view| view.query.clone());
        self.is_pinned &= self.wanted.is_some();
    }

    fn drop_view(&mut self) {
        (self.wanted, self.shown, self.is_due, self.is_pinned) = (None, None, false, false);
    }
}

impl CommonLimits {
    fn applied_to(&self, mut query: Query) -> Query {
        (query.options.executed, query.options.main) = (self.coverage.clone(), self.main);
        query.options.order = query.options.order.limit().map_or(Order::All, Order::First);
        if let (Question::Suspects { runs, .. }, Some(recording)) = (&mut query.question, &self.recording) {
            (*runs, query.options.executed) = (recording.runs.clone(), None);
        }
        query
    }
}
