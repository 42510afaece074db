//! Carries the views to a new edition: they are packed, asked again on another thread, and unpacked.

use std::sync::Arc;

use super::{CommonLimits, Maturity, Recording, Stranded, View, Views};
use crate::base::Cancelled;
use crate::command::{Ask, Query};
use crate::query::{Cancellable, Codebase, QueryError, Question};
use crate::source::Sources;
use crate::tui::model::{Edition, Fates, Outlook};

/// A copy of what takes long to carry over.
pub(crate) struct PackedViews {
    wanted: Option<Query>,
    stranded: Option<Stranded>,
    impact: Option<Ask>,
    limits: CommonLimits,
    is_new_question: bool,
    /// The view on screen is a forecast, which tells more than a preview would.
    is_guessed: bool,
}

pub(crate) struct CarriedViews {
    limits: CommonLimits,
    /// If there was a question, and there is an analysis to ask.
    answer: Option<Result<View, QueryError>>,
    is_new_question: bool,
}

/// What a new edition made of the view.
pub(crate) enum ViewFate {
    Followed,
    /// It was stranded, and is back.
    Mended,
    Stranded(QueryError),
    /// The first answer to a question that was waiting.
    Answered(Box<Result<View, QueryError>>),
    /// That question has none, so the view from before it is asked for again.
    Refused(QueryError),
    Absent,
}

impl Views {
    pub(crate) fn pack(&self) -> PackedViews {
        PackedViews {
            wanted: self.wanted.clone(),
            stranded: self.stranded.clone(),
            impact: self.impact.clone(),
            limits: self.limits.clone(),
            is_new_question: false,
            is_guessed: self.shown().is_some_and(View::is_forecast),
        }
    }

    /// For an edition that has an analysis, and so also answers what is due.
    pub(crate) fn pack_with_due(&mut self) -> PackedViews {
        self.is_postponed = false;
        PackedViews { is_new_question: std::mem::take(&mut self.is_due), ..self.pack() }
    }

    /// `old` is the text that the views were about. Also returns the view that was on screen.
    pub(crate) fn unpack(&mut self, carried: CarriedViews, old: &Sources, fates: &Fates) -> (ViewFate, Option<View>) {
        let CarriedViews { limits, answer, is_new_question } = carried;
        // The user may have picked another program meanwhile.
        self.limits = CommonLimits { main: self.limits.main, ..limits };
        self.history.retain_mut(|past| {
            let followed =
                fates.query(past.query.clone()).filter(|query| !matches!(query.question, Question::Impact(_)));
            followed.map(|query| past.query = query).is_some()
        });

        let (old_wanted, old_view) = (self.wanted.take(), self.shown.take());
        let is_awaited = !self.is_due && (old_wanted.is_some() || self.stranded.is_some());
        let fate = match answer.filter(|_| is_awaited) {
            Some(Ok(view)) if !is_new_question => {
                self.wanted = Some(view.query.clone());
                match view.maturity {
                    Maturity::Complete(_) => self.show(view),
                    // The analysis is still to come, and the view is then carried to that.
                    Maturity::Forecast => self.show_preview(view),
                    Maturity::Preview => {
                        self.show_preview(view);
                        self.ask_again();
                    }
                }
                if self.stranded.take().is_some() { ViewFate::Mended } else { ViewFate::Followed }
            }
            Some(Err(error)) if !is_new_question => {
                self.strand(old_wanted, old);
                ViewFate::Stranded(error)
            }
            Some(Err(error))
                if let Some(earlier) = old_view.as_ref().map(|view| &view.query)
                    && old_wanted.as_ref().is_some_and(|wanted| wanted.question != earlier.question)
                    && let Some(earlier) = fates.query(earlier.clone()) =>
            {
                self.want(earlier);
                ViewFate::Refused(error)
            }
            // The edition is only parsed. Its analysis will find the question stranded, and say why.
            None if is_awaited && old_wanted.clone().is_some_and(|query| fates.query(query).is_none()) => {
                self.strand(old_wanted, old);
                ViewFate::Absent
            }
            answer => {
                self.wanted = old_wanted.and_then(|query| fates.query(query));
                if self.wanted.is_none() {
                    self.drop_view();
                }
                answer.map_or(ViewFate::Absent, |answer| ViewFate::Answered(answer.into()))
            }
        };
        (fate, old_view)
    }

    fn strand(&mut self, query: Option<Query>, sources: &Sources) {
        self.stranded = self.stranded.take().or(query.map(|query| Stranded { query, sources: sources.clone() }));
        self.drop_view();
    }
}

impl PackedViews {
    /// Can take long, so it is work for another thread.
    pub(crate) fn carry(self, edition: &Edition, fates: &Fates) -> Result<CarriedViews, Cancelled> {
        let Self { wanted, stranded, impact, limits, is_new_question, is_guessed } = self;
        let limits = limits.carried(fates);
        let followed = match stranded {
            Some(Stranded { query, sources }) => Some(Fates::between(&sources, &edition.sources).query(query)),
            None => wanted.map(|query| fates.query(query)),
        };
        let answer = followed.zip(edition.analysed()).map(|(query, snapshot)| {
            let query = query.ok_or_else(|| QueryError("the edit removed the view's variable".into()));
            match query.and_then(|query| with_todays_changes(query, impact, edition)) {
                Ok(query) if is_new_question || is_guessed => {
                    View::ask(edition, &snapshot.analysis, limits.applied_to(query))
                }
                Ok(query) => first_view(edition, &snapshot.analysis, limits.applied_to(query)),
                Err(error) => Ok(Err(error)),
            }
        });
        Ok(CarriedViews { answer: answer.transpose()?, limits, is_new_question })
    }

    /// The same for an edition that is still being analysed. `None` if the view cannot be guessed.
    pub(crate) fn guess(self, edition: &Edition, fates: &Fates, outlook: &Outlook) -> Option<CarriedViews> {
        let limits = self.limits.carried(fates);
        let view = View::forecast(edition, outlook, limits.applied_to(fates.query(self.wanted?)?))?;
        Some(CarriedViews { answer: Some(Ok(view)), limits, is_new_question: false })
    }
}

impl CommonLimits {
    fn carried(self, fates: &Fates) -> Self {
        Self {
            coverage: self.coverage.map(|coverage| Arc::new(fates.coverage(&coverage))),
            recording: self.recording.map(|it| Recording { runs: fates.runs(&it.runs), ..it }),
            main: self.main,
        }
    }
}

/// The new text does not wait for the analyses of further programs. Without those, a preview would only flicker.
fn first_view(edition: &Edition, analysis: &Codebase, query: Query) -> Cancellable<View> {
    let Query { question, options, .. } = &query;
    let is_slow = question.has_preview(options) && analysis.awaits_further_programs(question, options);
    match is_slow.then(|| View::preview(edition, analysis, &query)).flatten() {
        Some(preview) => Ok(Ok(preview)),
        None => View::ask(edition, analysis, query),
    }
}

/// An impact is of what differs from git now, and not of what did when it was asked for.
fn with_todays_changes(query: Query, impact: Option<Ask>, edition: &Edition) -> Result<Query, QueryError> {
    let Some(ask) = impact.filter(|_| matches!(query.question, Question::Impact(_))) else { return Ok(query) };
    let today = ask.resolve(edition.context()).map_err(|error| QueryError(error.0))?;
    Ok(Query { options: query.options, ..today })
}
