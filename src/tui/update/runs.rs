//! Recorded runs: reading them, taking up new ones, and ranking their suspects.

use std::path::PathBuf;
use std::sync::Arc;

use super::Sequel;
use crate::base::counted;
use crate::command::{CommandError, RunFlags, RunStamps};
use crate::query::{Criterion, Question, Runs};
use crate::tui::model::{Edition, Recording, SlowTask, Views};

pub(crate) struct RunsRead {
    flags: RunFlags,
    stamps: RunStamps,
    runs: Result<Runs, CommandError>,
}

/// Only while no task runs.
pub(crate) fn load_coverage(edition: &Arc<Edition>, path: PathBuf) -> Sequel {
    let edition = edition.clone();
    Sequel::start(SlowTask::Errand, move || match edition.context().coverage(&path) {
        Ok(coverage) => {
            let ran = counted(coverage.lines.values().filter(|&&ran| ran).count(), "line");
            Sequel::say(format!("Views now keep to the {ran} that ran; :coverage off ends that"))
                .then(Sequel::SetCoverage(Some(coverage.into())))
        }
        Err(error) => Sequel::complain(error.0),
    })
}

/// Only while no task runs.
pub(crate) fn load(edition: &Arc<Edition>, flags: RunFlags) -> Sequel {
    let edition = edition.clone();
    Sequel::start(SlowTask::Asking, move || {
        let stamps = flags.stamps(&edition.working_directory);
        let runs = flags.read(edition.context());
        Sequel::TakeRuns(RunsRead { flags, stamps, runs }.into())
    })
}

/// A folder that has no failing run yet is watched all the same.
pub(crate) fn take(views: &mut Views, RunsRead { flags, stamps, runs }: RunsRead) -> Sequel {
    let earlier = views.recording().filter(|earlier| earlier.flags == flags);
    let earlier = earlier.map(|earlier| earlier.runs.clone()).unwrap_or_default();
    let is_first = earlier.failing.is_empty();
    let runs = match runs {
        Ok(runs) => runs,
        Err(error) => {
            views.set_recording(Some(Recording { flags, stamps, runs: earlier }));
            return Sequel::warn(error.0);
        }
    };
    let told = format!("Read {} and {} passing", counted(runs.failing.len(), "failing run"), runs.passing.len());
    views.set_recording(Some(Recording { flags, stamps, runs }));
    Sequel::say(told).then(match views.question() {
        Some(Question::Suspects { .. }) => {
            views.ask_again();
            Sequel::Done
        }
        Some(Question::Slice(criteria)) if is_first => rank_suspects(views, criteria.first().cloned()),
        _ if is_first => rank_suspects(views, None),
        _ => Sequel::Done,
    })
}

pub(crate) fn look_for_new(views: &Views, edition: &Edition) -> Sequel {
    let Some(flags) = views.recording().map(|recording| recording.flags.clone()) else { return Sequel::Done };
    let working_directory = edition.working_directory.clone();
    Sequel::aside(move || {
        let stamps = flags.stamps(&working_directory);
        Sequel::CompareRuns(flags, stamps)
    })
}

pub(crate) fn compare(views: &Views, task: Option<SlowTask>, flags: RunFlags, stamps: &RunStamps) -> Sequel {
    let is_new = views.recording().is_some_and(|it| it.flags == flags && it.stamps != *stamps);
    // If a task runs, the next look finds them again.
    if is_new && task.is_none() { Sequel::LoadRuns(flags) } else { Sequel::Done }
}

/// Without a wrong value it returns to the latest ranking.
pub(crate) fn rank_suspects(views: &mut Views, bad: Option<Criterion>) -> Sequel {
    if views.recording().is_none_or(|recording| recording.runs.failing.is_empty()) {
        return Sequel::say(
            "There is no failing run: file one with `santoku record -o DIR -- COMMAND`, then type :runs DIR",
        );
    }
    let is_ranking = |question: &Question| matches!(question, Question::Suspects { .. });
    let is_away = bad.is_none() && !views.question().is_some_and(is_ranking);
    let latest = views.history().iter().map(|past| &past.query.question).find(|it| is_away && is_ranking(it));
    let question = latest.cloned().unwrap_or(Question::Suspects { bad, good: Vec::new(), runs: Runs::default() });
    views.unpin();
    Sequel::want(question, views.fresh_options())
}
