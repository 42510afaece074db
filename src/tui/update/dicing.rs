//! Taking the slices of good variables away from that of a bad one.

use std::path::PathBuf;
use std::sync::Arc;

use super::views::ViewKind;
use crate::command::{Context, Query};
use crate::query::{Coverage, Criterion, Question, Scope};
use crate::tui::action::UserAction;
use crate::tui::model::{DiceSide, Explorer, Pane, Task, View, subject};
use crate::tui::text::counted;

impl Explorer {
    /// The variable under the cursor becomes a good one, or stops being one.
    pub(super) fn dice(&mut self) {
        let here = self.aimed_at();
        if let Some(Query { question: Question::Suspects { good, .. }, .. }) = &mut self.views.wanted {
            match good.iter().position(|known| *known == here) {
                Some(index) => _ = good.remove(index),
                None => good.push(here),
            }
            self.views.is_due = true;
            return;
        }
        let Some((query, [bad, ..])) = self.views.wanted.as_ref().map(|query| (query, subject(&query.question))) else {
            return self.explain_dicing();
        };
        let mut good = if let Question::Dice { good, .. } = &query.question { good.clone() } else { Vec::new() };
        let place = self.revision.place_of_criterion(&here);
        let is_here = |criterion| self.revision.place_of_criterion(criterion) == place;
        if is_here(bad) {
            return self.explain_dicing();
        }
        if let Some(index) = good.iter().position(is_here) {
            return self.put_back(Some(index));
        }
        good.push(here);
        self.want(Query { question: Question::Dice { bad: bad.clone(), good }, ..query.clone() });
    }

    /// Returns the slice of the good variable with this index, or of the last one.
    pub(super) fn put_back(&mut self, index: Option<usize>) {
        if let Some(Query { question: Question::Suspects { good, .. }, .. }) = &mut self.views.wanted {
            remove_good(good, index);
            self.views.is_due = true;
            return;
        }
        let Some(Query { question: Question::Dice { bad, mut good }, options, .. }) = self.views.wanted.clone() else {
            return self.explain_dicing();
        };
        remove_good(&mut good, index);
        let question = if good.is_empty() { Question::Slice(vec![bad]) } else { Question::Dice { bad, good } };
        self.want_afresh(question, options);
    }

    pub(super) fn toggle_pin(&mut self) {
        let question = self.views.wanted.as_ref().map(|query| &query.question);
        if !matches!(question, Some(Question::Slice(_) | Question::Dice { .. })) {
            self.choose_view(ViewKind::Slice(Scope::Whole));
        }
        self.views.is_pinned ^= true;
        if self.views.is_pinned {
            self.say("Pinned. Now click a variable whose value is right, to take its slice away");
        }
    }

    pub(super) fn toggle_side_by_side(&mut self) {
        if self.is_side_by_side() {
            self.join_sides();
        } else if self.views.shown.as_ref().is_some_and(View::is_dice) {
            self.panes =
                [DiceSide::Bad, DiceSide::Good].map(|side| Pane { side, weight: 1, ..self.pane().clone() }).into();
            (self.active, self.arrangement.is_stacked) = (0, false);
        } else {
            self.explain_dicing();
        }
    }

    pub(super) fn join_sides(&mut self) {
        self.panes = vec![Pane { side: DiceSide::Both, ..self.pane().clone() }];
        self.active = 0;
    }

    /// Only while no task runs.
    pub(super) fn load_coverage(&mut self, path: PathBuf) {
        let (revision, working_directory) = (self.revision.clone(), self.working_directory.clone());
        let read =
            move || Context { sources: &revision.sources, working_directory: &working_directory }.coverage(&path);
        self.start(Task::Errand, read, |explorer, coverage| match coverage {
            Ok(coverage) => {
                let ran = coverage.lines.values().filter(|&&ran| ran).count();
                explorer
                    .say(format!("Views now keep to the {} that ran; :coverage off ends that", counted(ran, "line")));
                explorer.set_coverage(Some(coverage.into()));
            }
            Err(error) => explorer.complain(error.0),
        });
    }

    pub(super) fn set_coverage(&mut self, coverage: Option<Arc<Coverage>>) {
        self.views.coverage = coverage;
        self.views.is_due = self.views.wanted.is_some();
    }

    fn explain_dicing(&mut self) {
        let key = self.settings.keymap.key_for(UserAction::Dice);
        self.say(format!("To dice, slice a variable that is wrong, then press {key} on one that is right"));
    }
}

/// Without an index, the last one.
fn remove_good(good: &mut Vec<Criterion>, index: Option<usize>) {
    if let Some(index) = index.or(good.len().checked_sub(1)).filter(|&index| index < good.len()) {
        good.remove(index);
    }
}
