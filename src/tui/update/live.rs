//! News from the workspace. A build delivers its files when they are parsed, and again when they are analysed.
//!
//! Marks are never drawn over text that they were not made for, and an outline is always that of the text on screen. So
//! a view keeps its old text until the analysis replaces both at once, unless the function picker asks for the new one,
//! or the analysis takes long and the view can be guessed meanwhile.

use std::sync::Arc;

use super::search::SearchPurpose;
use super::{Sequel, SideEffect};
use crate::tui::model::{
    Builds, CarriedViews, Delivery, Edition, Fates, Lists, Outlook, Panes, Popups, SlowTask, ViewFate, Views,
};
use crate::workspace::Update;

/// A new edition, and all that takes long to carry over to it.
pub(crate) struct NextEdition {
    edition: Arc<Edition>,
    fates: Fates,
    views: CarriedViews,
}

/// The parts that hold places in the text.
pub(crate) struct Heirs<'a> {
    pub(crate) edition: &'a mut Arc<Edition>,
    pub(crate) views: &'a mut Views,
    pub(crate) panes: &'a mut Panes,
    pub(crate) lists: &'a mut Lists,
    pub(crate) popups: &'a mut Popups,
}

pub(crate) fn hear(builds: &mut Builds, edition: &Edition, task: Option<SlowTask>, update: Update) -> Sequel {
    match update {
        Update::Sources(sources) => return builds.begin(sources).map_or(Sequel::Done, Sequel::discard),
        Update::Progress { phase, done, total } => builds.advance(phase, done, total),
        Update::Parsed(snapshot) => return Sequel::discard(builds.parse(snapshot)),
        Update::Foreseen(forecast) => builds.foresee(forecast),
        Update::Ready(snapshot) => return Sequel::discard(builds.finish(snapshot)),
        Update::Failed(error) if edition.files.is_empty() && task.is_none() => {
            return Sequel::Outside(SideEffect::Quit(Err(error)));
        }
        Update::Failed(error) => builds.fail(error),
        Update::Notice(notice) => return Sequel::warn(notice),
    }
    Sequel::Done
}

/// Starts on the edition that is to be shown next, if there is one. Only while no task runs.
pub(crate) fn prepare(builds: &mut Builds, views: &mut Views, popups: &Popups, old: &Arc<Edition>) -> Option<Sequel> {
    let (delivery, task) = match builds.take_delivery() {
        Some(delivery) => (delivery, SlowTask::Adopting),
        // A name that is typed meanwhile is meant for the new list.
        None if popups.is_picking_function() => (builds.take_parsed()?, SlowTask::Errand),
        None if views.shown().is_none() => (builds.take_parsed()?, SlowTask::Adopting),
        None => return Some(foresee(builds.take_outlook().filter(|_| old.is_large())?, views, old)),
    };
    let packed = if matches!(delivery, Delivery::Analysed(_)) { views.pack_with_due() } else { views.pack() };
    let old = old.clone();
    Some(Sequel::start(task, move || {
        let edition = Arc::new(Edition::new(delivery, &old));
        let fates = Fates::between(&old.sources, &edition.sources);
        let Ok(views) = packed.carry(&edition, &fates) else { return Sequel::Postpone };
        Sequel::Adopt(NextEdition { edition, fates, views }.into())
    }))
}

/// The new text is shown only if the view can be guessed for it.
fn foresee(outlook: Outlook, views: &Views, old: &Arc<Edition>) -> Sequel {
    let (packed, old) = (views.pack(), old.clone());
    Sequel::start(SlowTask::Adopting, move || {
        let edition = Arc::new(Edition::new(Delivery::Parsed(outlook.snapshot.clone()), &old));
        let fates = Fates::between(&old.sources, &edition.sources);
        let guessed = packed.guess(&edition, &fates, &outlook);
        let next = guessed.map_or(Sequel::Done, |views| Sequel::Adopt(NextEdition { edition, fates, views }.into()));
        next.then(Sequel::discard(outlook))
    })
}

pub(crate) fn adopt(heirs: Heirs, next: NextEdition) -> Sequel {
    let Heirs { edition, views, panes, lists, popups } = heirs;
    let old = std::mem::replace(edition, next.edition);
    // Until the user has gone anywhere, the parser may still correct where `main` is.
    let is_untouched = old.codebase().is_none() && !panes.has_jumped() && views.wanted().is_none();
    panes.carry(&old, edition, &next.fates, is_untouched.then_some(old.entry));
    popups.carry(edition);
    lists.carry(edition, &next.fates);
    let (fate, old_view) = views.unpack(next.views, &old.sources, &next.fates);

    let mut sequels = vec![Sequel::ViewChanged];
    sequels.extend(
        lists.panel().search().map(|needle| Sequel::Search(needle.clone(), SearchPurpose::Refresh).when_idle()),
    );
    sequels.push(match fate {
        ViewFate::Followed | ViewFate::Absent => Sequel::Done,
        ViewFate::Mended => Sequel::DropNotice,
        ViewFate::Stranded(error) => Sequel::warn(format!("No view until the next save: {error}")),
        ViewFate::Refused(error) => Sequel::complain(error.0),
        ViewFate::Answered(answer) => Sequel::Answered(answer),
    });
    if edition.files.is_empty() {
        sequels.push(Sequel::Outside(SideEffect::Quit(Err("there are no C files left to show".into()))));
    }
    Sequel::Several(sequels).then(Sequel::discard((old, old_view)))
}
