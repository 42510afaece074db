//! Searching the text of all files.

use std::sync::Arc;

use super::Sequel;
use super::navigation::Trip;
use crate::query::Step;
use crate::tui::model::{Course, CursorAim, Edition, Filling, Panel, SlowTask, Tab, TextPlace};
use crate::tui::text::{Needle, grouped};

#[derive(Clone, Copy)]
pub(crate) enum SearchPurpose {
    GoThere,
    /// The text has changed, and the cursor stays.
    Refresh,
}

pub(crate) fn start_with_word(edition: &Edition, cursor: TextPlace) -> Sequel {
    let Some(word) = edition.word_at(cursor) else { return Sequel::lacks_name() };
    Sequel::Search(Needle { text: word.to_owned(), is_whole_word: true }, SearchPurpose::GoThere)
}

/// Only while no task runs.
pub(crate) fn start(edition: &Arc<Edition>, needle: Needle, purpose: SearchPurpose) -> Sequel {
    let edition = edition.clone();
    Sequel::start(SlowTask::Errand, move || {
        let spans = edition.find_all(&needle);
        let next = match purpose {
            _ if spans.is_empty() => Sequel::say(format!("No file has `{}`", needle.text)),
            SearchPurpose::GoThere => Sequel::GoToFirstMatch,
            SearchPurpose::Refresh => Sequel::Done,
        };
        Sequel::Fill(Filling::Matches { needle, spans }).then(next)
    })
}

pub(crate) fn go_to_first(panel: &mut Panel, edition: &Edition, cursor: TextPlace) -> Sequel {
    panel.turn_to(Tab::Places);
    Sequel::Go(Trip::Remember).then(step(panel, edition, cursor, Course::Forward))
}

pub(crate) fn step(panel: &mut Panel, edition: &Edition, cursor: TextPlace, course: Course) -> Sequel {
    let matches = panel.places();
    let here = (edition.rank(cursor.file), edition.offset_of(cursor));
    let order = |step: &Step| (edition.rank(step.span.file), step.span.start);
    let index = match course {
        Course::Forward => matches.partition_point(|step| order(step) <= here),
        Course::Backward => matches.partition_point(|step| order(step) < here) + matches.len().saturating_sub(1),
    };
    let Some(index) = index.checked_rem(matches.len()) else { return Sequel::Done };
    let (span, count) = (matches[index].span, matches.len());
    panel.select(Tab::Places, index);
    Sequel::Go(Trip::Visit(span)).then(Sequel::Go(Trip::Aim(CursorAim::Cursor))).then(Sequel::say(format!(
        "Match {} of {}",
        grouped(index + 1),
        grouped(count)
    )))
}
