//! News from the workspace. While a build runs, the old text and view stay; then both are replaced at once, so that
//! marks are never drawn over text that they were not made for.

use std::path::Path;
use std::sync::Arc;

use super::fates::Fates;
use crate::command::{Ask, Context, Query};
use crate::query::{Coverage, QueryError, Question};
use crate::source::Sources;
use crate::tui::model::{
    Build, CursorAim, Explorer, Pane, Popup, Recording, Reveal, Revision, SideEffect, Task, TextPlace, View, limited,
};
use crate::tui::settings::Role;
use crate::workspace::{Snapshot, Update};

/// A new version of the program, and all that takes long to carry over to it.
struct NextVersion {
    revision: Arc<Revision>,
    fates: Fates,
    coverage: Option<Arc<Coverage>>,
    recording: Option<Recording>,
    /// If there was a question, and there is an analysis to ask.
    view: Option<Result<View, QueryError>>,
}

impl Explorer {
    pub(super) fn hear(&mut self, update: Update) {
        match update {
            Update::Sources(sources) => {
                self.build = Build::STARTED;
                if !self.work.has_had_analysis {
                    self.work.arrived = Some((sources, None));
                }
            }
            Update::Progress { phase, done, total } => self.build = Build::Running { phase, done, total },
            Update::Ready(snapshot) => {
                (self.build, self.work.has_had_analysis) = (Build::Current, true);
                let skipped = self.work.arrived.replace((snapshot.analysis.sources.clone(), Some(snapshot)));
                self.discard(skipped);
            }
            Update::Failed(error) if self.revision.files.is_empty() && self.work.task.is_none() => {
                self.work.effects.push(SideEffect::Quit(Err(error)));
            }
            Update::Failed(error) => self.build = Build::Failed(error),
            Update::Notice(notice) => self.message = Some((Role::Warning, notice)),
        }
    }

    pub(super) fn adopt(&mut self, sources: Sources, snapshot: Option<Arc<Snapshot>>) {
        let (old, views) = (self.revision.clone(), &mut self.views);
        let (wanted, stranded) = (views.wanted.clone(), views.stranded.clone());
        let (coverage, impact, working_directory) =
            (views.coverage.clone(), views.impact.clone(), self.working_directory.clone());
        let (recording, main) = (views.recording.clone(), views.main);
        let is_new_question = snapshot.is_some() && std::mem::take(&mut views.is_due);

        let prepare = move || {
            let revision = Arc::new(Revision::new(sources, snapshot, &old));
            let fates = Fates::between(&old.sources, &revision.sources);
            let coverage = coverage.map(|coverage| Arc::new(fates.coverage(&coverage)));
            let recording = recording.map(|it| Recording { runs: fates.runs(&it.runs), ..it });
            let followed = match stranded {
                Some((query, sources)) => Some(Fates::between(&sources, &revision.sources).query(query)),
                None => wanted.map(|query| fates.query(query)),
            };
            let view = followed.zip(revision.analysis()).map(|(query, analysis)| {
                let query = query.ok_or_else(|| QueryError("the edit removed the view's variable".into()))?;
                let query = with_todays_changes(query, impact, &revision.sources, &working_directory)?;
                View::ask(&revision, analysis, limited(query, coverage.clone(), recording.as_ref(), main))
            });
            NextVersion { revision, fates, coverage, recording, view }
        };
        self.start(Task::Adopting, prepare, move |explorer, next| explorer.succeed(next, is_new_question));
    }

    fn succeed(&mut self, next: NextVersion, is_new_question: bool) {
        let NextVersion { revision, fates, coverage, recording, view } = next;
        let old = std::mem::replace(&mut self.revision, revision);
        self.carry_places(&old, &fates);
        self.carry_lists(&fates);

        let (old_wanted, is_due, is_pinned) = (self.views.wanted.take(), self.views.is_due, self.views.is_pinned);
        let old_view = self.views.shown.take();
        (self.views.coverage, self.views.recording) = (coverage, recording);
        self.views.wanted = old_wanted.clone().and_then(|query| fates.query(query));
        let is_awaited = !is_due && (old_wanted.is_some() || self.views.stranded.is_some());
        match view.filter(|_| is_awaited) {
            Some(Ok(view)) if !is_new_question => {
                if self.views.stranded.take().is_some() {
                    self.message = None;
                }
                self.views.wanted = Some(view.query.clone());
                self.show(view);
            }
            Some(Err(error)) if !is_new_question => {
                let stranded = old_wanted.map(|query| (query, old.sources.clone()));
                self.views.stranded = self.views.stranded.take().or(stranded);
                self.drop_view();
                self.message = Some((Role::Warning, format!("No view until the next save: {error}")));
            }
            answer => {
                let wanted = self.views.wanted.take();
                self.drop_view();
                (self.views.is_due, self.views.is_pinned) = (is_due && wanted.is_some(), is_pinned && wanted.is_some());
                self.views.wanted = wanted;
                answer.into_iter().for_each(|answer| self.receive(answer));
            }
        }
        if self.revision.files.is_empty() {
            self.work.effects.push(SideEffect::Quit(Err("there are no C files left to show".into())));
        }
        self.discard((old, old_view));
    }

    fn carry_places(&mut self, old: &Revision, fates: &Fates) {
        // Until the user has gone anywhere, the analysis may still correct where `main` is.
        let is_untouched = old.snapshot.is_none() && self.behind.is_empty() && self.views.wanted.is_none();
        for pane in &mut self.panes {
            match fates.place(pane.cursor).filter(|_| !is_untouched || pane.cursor != old.entry) {
                Some(cursor) => {
                    // The cursor keeps its row on screen.
                    pane.top = (pane.top + cursor.line).saturating_sub(pane.cursor.line).max(1);
                    pane.cursor = cursor;
                }
                None if pane.cursor == self.revision.entry && !old.files.is_empty() => {}
                None => {
                    let top = self.revision.entry.line.saturating_sub(3).max(1);
                    *pane = Pane { cursor: self.revision.entry, top, left: 0, reveal: Reveal::Nudge, ..*pane };
                }
            }
        }
        let carry = |places: &[TextPlace]| places.iter().filter_map(|&place| fates.place(place)).collect();
        (self.behind, self.ahead) = (carry(&self.behind), carry(&self.ahead));
        if let CursorAim::Typed(criterion) = &self.views.aim {
            self.views.aim = fates.criterion(criterion).map_or(CursorAim::Cursor, CursorAim::Typed);
        }
        if let Some(Popup::Picker(picker)) = &mut self.popup {
            picker.renew(&self.revision);
        }
    }

    fn carry_lists(&mut self, fates: &Fates) {
        self.file_tree.rebuild(&self.revision);
        self.file_tree.revealed = None;
        self.panel.tree.clear();
        self.panel.notes_width = None;
        self.views.history.retain_mut(|past| {
            let followed =
                fates.query(past.query.clone()).filter(|query| !matches!(query.question, Question::Impact(_)));
            followed.map(|query| past.query = query).is_some()
        });
        match self.search.clone() {
            Some(needle) => {
                self.panel.places.clear();
                self.when_idle(move |explorer| explorer.search_for(needle, false));
            }
            None => self.panel.places.retain_mut(|step| fates.span(step.span).map(|span| step.span = span).is_some()),
        }
    }
}

/// An impact is of what differs from git now, and not of what did when it was asked for.
fn with_todays_changes(
    query: Query,
    impact: Option<Ask>,
    sources: &Sources,
    working_directory: &Path,
) -> Result<Query, QueryError> {
    let Some(ask) = impact.filter(|_| matches!(query.question, Question::Impact(_))) else { return Ok(query) };
    let today = ask.resolve(Context { sources, working_directory }).map_err(|error| QueryError(error.0))?;
    Ok(Query { options: query.options, ..today })
}
