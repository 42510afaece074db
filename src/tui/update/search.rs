//! Searching the text of all files.

use std::sync::Arc;

use super::Sequel;
use super::navigation::Trip;
use crate::query::Step;
use crate::tui::model::{Course, CursorAim, Filling, Panel, Revision, Tab, Task, TextPlace};
use crate::tui::text::{Needle, grouped};

#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    GoThere,
    /// The text has changed, and the cursor stays.
    Refresh,
}

pub(crate) fn start_with_word(revision: &Revision, cursor: TextPlace) -> Sequel {
    let Some(word) = revision.word_at(cursor) else { return Sequel::lacks_name() };
    Sequel::Search(Needle { text: word.to_owned(), is_whole_word: true }, Purpose::GoThere)
}

/// Only while no task runs.
pub(crate) fn start(revision: &Arc<Revision>, needle: Needle, purpose: Purpose) -> Sequel {
    let revision = revision.clone();
    Sequel::start(Task::Errand, move || {
        let spans = revision.find_all(&needle);
        let next = match purpose {
            _ if spans.is_empty() => Sequel::say(format!("No file has `{}`", needle.text)),
            Purpose::GoThere => Sequel::GoToFirstMatch,
            Purpose::Refresh => Sequel::Done,
        };
        Sequel::Fill(Filling::Matches { needle, spans }).then(next)
    })
}

pub(crate) fn go_to_first(panel: &mut Panel, revision: &Revision, cursor: TextPlace) -> Sequel {
    panel.turn_to(Tab::Places);
    Sequel::Go(Trip::Remember).then(step(panel, revision, cursor, Course::Forward))
}

pub(crate) fn step(panel: &mut Panel, revision: &Revision, cursor: TextPlace, course: Course) -> Sequel {
    let matches = panel.places();
    let here = (revision.rank(cursor.file), revision.offset_of(cursor));
    let order = |step: &Step| (revision.rank(step.span.file), step.span.start);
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
