//! Asking what is wanted, and showing its answer.

use std::sync::Arc;

use super::Sequel;
use super::navigation::Trip;
use crate::base::counted;
use crate::command::Query;
use crate::query::{QueryError, Question};
use crate::tui::action::UserAction;
use crate::tui::model::{Edition, Panel, Panes, SlowTask, Tab, View, Views};
use crate::tui::settings::Keymap;
use crate::workspace::Snapshot;

/// It stays due until there is an analysis to ask.
pub(crate) fn ask_what_is_due(views: &mut Views, edition: &Arc<Edition>) -> Sequel {
    let Some(snapshot) = edition.analysed().cloned() else { return Sequel::Done };
    let Some(query) = views.take_due() else { return Sequel::Done };
    let is_new = views.shown_for(&query.question).is_none();
    let edition = edition.clone();
    Sequel::start(SlowTask::Asking, move || {
        match is_new.then(|| View::preview(&edition, &snapshot.analysis, &query)).flatten() {
            Some(preview) => Sequel::Previewed(preview.into()),
            None => answer(&edition, &snapshot, query),
        }
    })
}

/// The next task starts at once, so keys that need the complete view go on waiting.
pub(crate) fn receive_preview(views: &mut Views, edition: &Arc<Edition>, preview: View) -> Sequel {
    let Some(snapshot) = edition.analysed().filter(|_| views.awaits_answer()).cloned() else { return Sequel::Done };
    let (edition, query) = (edition.clone(), preview.query.clone());
    let offer = offer_results(&preview, views);
    views.show_preview(preview);
    Sequel::ViewChanged.then(offer).then(Sequel::start(SlowTask::Asking, move || answer(&edition, &snapshot, query)))
}

fn answer(edition: &Edition, snapshot: &Snapshot, query: Query) -> Sequel {
    View::ask(edition, &snapshot.analysis, query).map_or(Sequel::Postpone, |answer| Sequel::Answered(answer.into()))
}

pub(crate) fn receive(views: &mut Views, keymap: &Keymap, answer: Result<View, QueryError>) -> Sequel {
    match answer {
        _ if !views.awaits_answer() => Sequel::Done,
        Ok(view) => {
            let introduction = introduce(&view, keymap).then(offer_results(&view, views));
            views.show(view);
            Sequel::ViewChanged.then(introduction)
        }
        Err(error) => {
            views.give_up();
            Sequel::complain(error.0)
        }
    }
}

/// Another view is on screen, or none.
pub(crate) fn follow_view(panel: &mut Panel, panes: &mut Panes, views: &Views) {
    panel.follow_view(views);
    if !views.shows_dice() {
        panes.join_sides();
    }
}

pub(crate) fn explain_absence(edition: &Edition, keymap: &Keymap) -> Sequel {
    if edition.analysed().is_none() {
        return Sequel::lacks_analysis();
    }
    let key = keymap.key_for(UserAction::Slice);
    Sequel::say(format!("There is no view yet: click a variable, or press {key} on one"))
}

/// Some answers are lists, and an empty one has a reason.
fn introduce(view: &View, keymap: &Keymap) -> Sequel {
    let Some(nearest) = view.overlay.nearest() else { return Sequel::warn(why_empty(view, keymap)) };
    match view.query.question {
        Question::Why { .. } => Sequel::ShowTab(Tab::Why),
        Question::Suspects { .. } => Sequel::ShowTab(Tab::Suspects).then(Sequel::Go(Trip::VisitCode(nearest))),
        Question::Deps(_) => Sequel::ShowTab(Tab::Variables),
        Question::Reach(_) | Question::Defs(_) => Sequel::ShowTab(Tab::Results),
        Question::Impact(_) => Sequel::ShowTab(Tab::Results).then(Sequel::Go(Trip::Visit(nearest))),
        Question::Slice(_)
        | Question::Ripple(_)
        | Question::Dice { .. }
        | Question::Chop { .. }
        | Question::Alias { .. } => Sequel::Done,
    }
}

/// The first lines of a long view are seldom on screen. The list is offered once, so that it can be put away.
fn offer_results(view: &View, views: &Views) -> Sequel {
    // After a save, a preview stands in for the latest complete view.
    let was_complete = views.history().first().is_some_and(|past| past.query.question == view.query.question);
    let is_known = views.shown_for(&view.query.question).is_some_and(|shown| shown.is_complete() || was_complete);
    if view.is_long() && !is_known { Sequel::OfferResults } else { Sequel::Done }
}

fn why_empty(view: &View, keymap: &Keymap) -> String {
    let reason = view.notes.first().map_or("This view is empty", String::as_str);
    if let Some(sizes) = view.sizes().filter(|sizes| sizes.whole > 0) {
        let (key, whole) = (keymap.key_for(UserAction::Basis), counted(sizes.whole, "line"));
        format!("No line is likely; {key} shows the {whole} of the whole answer")
    } else if view.is_dice() && !view.query.options.data_only {
        format!("{reason}; {} compares data alone", keymap.key_for(UserAction::DataOnly))
    } else {
        reason.to_owned()
    }
}
