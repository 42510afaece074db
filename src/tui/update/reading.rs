//! Reading a view: stepping through it, folding it, and returning to its criterion.

use super::Sequel;
use super::navigation::Trip;
use crate::query::Question;
use crate::source::Span;
use crate::tui::model::{
    Course, CursorAim, Edition, ListId, Listed, Listing, Panel, Panes, ResultRow, ScreenLayout, Tab, TextPlace, subject,
};

/// To the next line of the view, through all files and round to the first.
pub(crate) fn step(listing: Listing, cursor: TextPlace, course: Course) -> Sequel {
    let Some(overlay) = listing.overlay else { return Sequel::LacksView };
    let (files, start) = (&listing.edition.files, listing.edition.rank(cursor.file).unwrap_or(0));
    let found = (0..=files.len()).find_map(|passed| {
        let rank = if course == Course::Forward { start + passed } else { start + files.len() - passed } % files.len();
        let marks = listing.marks_in(files[rank].source.id)?;
        let marked = match (course, passed) {
            (Course::Forward, 0) => marks.lines_in(&(cursor.line + 1..=u32::MAX)).first(),
            (Course::Backward, 0) => marks.lines_in(&(0..=cursor.line - 1)).last(),
            (Course::Forward, _) => marks.lines.first(),
            (Course::Backward, _) => marks.lines.last(),
        }?;
        Some((marked.span, overlay.lines_in_files(0..rank) + marks.lines_in(&(0..=marked.line)).len()))
    });
    let Some((span, number)) = found else { return Sequel::say("This view is empty") };
    Sequel::Go(Trip::VisitCode(span)).then(match course {
        Course::Forward if number == 1 => Sequel::say("The first line of the view"),
        Course::Backward if number == overlay.line_count() => Sequel::say("The last line of the view"),
        _ => Sequel::Done,
    })
}

/// To the line that follows the cursor's in the order of reading, or else to the first.
pub(crate) fn step_in_order(panel: &mut Panel, listed: Listed, layout: &ScreenLayout, course: Course) -> Sequel {
    let Some(view) = listed.views.shown() else { return Sequel::LacksView };
    let (tab, spans): (Tab, Vec<Option<Span>>) = if view.suspects.is_empty() {
        let line = |row: &ResultRow| if let ResultRow::Line(marked) = row { Some(marked.span) } else { None };
        (Tab::Results, view.overlay.results.iter().map(line).collect())
    } else {
        (Tab::Suspects, view.suspects.iter().map(|suspect| Some(suspect.span)).collect())
    };
    let line = listed.file().and_then(|file| file.source.line_span(listed.cursor.line));
    let is_here = |span: &Option<Span>| span.zip(line).is_some_and(|(span, line)| line.contains(span.file, span.start));
    let mut rows = spans.iter().enumerate().filter_map(|(row, span)| Some((row, (*span)?)));
    let found = match (spans.iter().position(is_here), course) {
        (Some(here), Course::Forward) => rows.find(|&(row, _)| row > here),
        (Some(here), Course::Backward) => rows.rfind(|&(row, _)| row < here),
        (None, _) => rows.next(),
    };
    let Some((row, span)) = found else {
        return Sequel::say(match course {
            Course::Forward => "No line of the view follows",
            Course::Backward => "No line of the view comes first",
        });
    };
    panel.select(tab, row);
    let unseen_reason = view.suspects.get(row).filter(|_| !layout.shows(ListId::Panel));
    Sequel::Go(Trip::VisitCode(span)).then(unseen_reason.map_or(Sequel::Done, |suspect| Sequel::say(&suspect.reason)))
}

pub(crate) fn toggle_fold(panes: &mut Panes, listing: Listing) -> Sequel {
    let Some(overlay) = listing.overlay else { return Sequel::LacksView };
    panes.toggle_fold();
    // A file without marks does not fold, and the key would seem to do nothing.
    let is_unmarked = listing.marks_in(panes.cursor().file).is_none_or(|marks| marks.lines.is_empty());
    let elsewhere = overlay.nearest().filter(|_| panes.is_folded() && is_unmarked);
    elsewhere.map_or(Sequel::Done, |span| Sequel::Go(Trip::Visit(span)))
}

pub(crate) fn go_to_criterion(question: Option<&Question>, edition: &Edition) -> Sequel {
    let Some(criterion) = question.and_then(|question| subject(question).first()) else { return Sequel::LacksView };
    Sequel::Go(Trip::Jump(edition.place_of_criterion(criterion))).then(Sequel::Go(Trip::Aim(CursorAim::Passing)))
}
