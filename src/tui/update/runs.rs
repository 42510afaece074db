//! Recorded runs: reading them, taking up new ones, and ranking their suspects.

use crate::base::counted;
use crate::command::{Context, RunFlags};
use crate::query::{Criterion, Question, Runs};
use crate::tui::model::{Explorer, Recording, Task};
use crate::tui::settings::Role;

impl Explorer {
    /// Only while no task runs. A folder that has no failing run yet is watched all the same.
    pub(super) fn load_runs(&mut self, flags: RunFlags) {
        let (revision, working_directory) = (self.revision.clone(), self.working_directory.clone());
        let read = move || {
            let stamps = flags.stamps(&working_directory);
            let runs = flags.read(Context { sources: &revision.sources, working_directory: &working_directory });
            (Recording { flags, stamps, runs: Runs::default() }, runs)
        };
        self.start(Task::Asking, read, |explorer, (recording, runs)| {
            let earlier = explorer.views.recording.take().filter(|earlier| earlier.flags == recording.flags);
            let earlier = earlier.map(|earlier| earlier.runs).unwrap_or_default();
            let is_first = earlier.failing.is_empty();
            let runs = match runs {
                Ok(runs) => runs,
                Err(error) => {
                    explorer.views.recording = Some(Recording { runs: earlier, ..recording });
                    return explorer.message = Some((Role::Warning, error.0));
                }
            };
            explorer.say(format!(
                "Read {} and {} passing",
                counted(runs.failing.len(), "failing run"),
                runs.passing.len()
            ));
            explorer.views.recording = Some(Recording { runs, ..recording });
            match explorer.views.wanted.as_ref().map(|query| &query.question) {
                Some(Question::Suspects { .. }) => explorer.views.is_due = true,
                Some(Question::Slice(criteria)) if is_first => explorer.rank_suspects(criteria.first().cloned()),
                _ if is_first => explorer.rank_suspects(None),
                _ => {}
            }
        });
    }

    pub(super) fn look_for_new_runs(&mut self) {
        let Some(Recording { flags, .. }) = self.views.recording.clone() else { return };
        let working_directory = self.working_directory.clone();
        self.start_aside(
            move || (flags.stamps(&working_directory), flags),
            |explorer, (stamps, flags)| {
                let is_new =
                    explorer.views.recording.as_ref().is_some_and(|it| it.flags == flags && it.stamps != stamps);
                // If a task runs, the next look finds them again.
                if is_new && explorer.work.task.is_none() {
                    explorer.load_runs(flags);
                }
            },
        );
    }

    /// Without a wrong value it returns to the latest ranking.
    pub(super) fn rank_suspects(&mut self, bad: Option<Criterion>) {
        if self.views.recording.as_ref().is_none_or(|recording| recording.runs.failing.is_empty()) {
            return self
                .say("There is no failing run: file one with `santoku record -o DIR -- COMMAND`, then type :runs DIR");
        }
        let is_ranking = |question: &Question| matches!(question, Question::Suspects { .. });
        let is_away = bad.is_none() && !self.views.wanted.as_ref().is_some_and(|query| is_ranking(&query.question));
        let latest = self.views.history.iter().map(|past| &past.query.question).find(|it| is_away && is_ranking(it));
        let question = latest.cloned().unwrap_or(Question::Suspects { bad, good: Vec::new(), runs: Runs::default() });
        self.views.is_pinned = false;
        self.want_afresh(question, self.fresh_options());
    }
}
