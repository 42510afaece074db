//! Going places, and back again.

use super::Sequel;
use crate::source::{FileId, Span};
use crate::tui::model::{Course, CursorAim, Listing, Panes, Reveal, TextPlace};
use crate::tui::text::first_column;

/// What another step wants of the active pane.
pub(crate) enum Trip {
    /// Going back returns to where the cursor was.
    Jump(TextPlace),
    /// A jump within the file.
    ToLine(u32),
    /// Where the file was left, or else its first line of the view.
    ToFile(FileId),
    /// Shows a piece of the view or of a list, without taking it for the user's next criterion.
    Visit(Span),
    /// The same, but lands on the first name in it, so that the next key can act on that.
    VisitCode(Span),
    /// Stays, for going back to return here.
    Remember,
    /// Stays, as if it had come here in this way.
    Aim(CursorAim),
    Unfold,
}

pub(crate) fn travel(panes: &mut Panes, listing: Listing, trip: Trip) {
    match trip {
        Trip::Jump(place) => jump(panes, listing, place),
        Trip::ToLine(line) => jump_to_line(panes, listing, line),
        Trip::ToFile(file) => open_file(panes, listing, file),
        Trip::Visit(span) => visit(panes, listing, span),
        Trip::VisitCode(span) => visit(panes, listing, first_name_in(listing, span).unwrap_or(span)),
        Trip::Remember => panes.remember_place(),
        Trip::Aim(aim) => panes.set_aim(aim),
        Trip::Unfold => panes.unfold(),
    }
}

pub(crate) fn retrace(panes: &mut Panes, listing: Listing, course: Course) -> Sequel {
    if panes.retrace(course, listing) {
        return Sequel::FocusOnSource;
    }
    Sequel::say(if course == Course::Backward { "Nowhere to go back to" } else { "Nowhere to go forward to" })
}

fn jump(panes: &mut Panes, listing: Listing, place: TextPlace) {
    if place != panes.cursor() {
        panes.remember_place();
    }
    panes.go(place, CursorAim::Cursor, listing);
}

fn jump_to_line(panes: &mut Panes, listing: Listing, line: u32) {
    let Some(page) = panes.active_page(listing) else { return };
    let line = line.clamp(1, page.file.source.line_count());
    jump(panes, listing, TextPlace { line, column: first_column(page.text(line)), ..panes.cursor() });
}

fn open_file(panes: &mut Panes, listing: Listing, file: FileId) {
    let marked = listing.marks_in(file).and_then(|marks| listing.edition.place_of(marks.lines.first()?.span));
    let place = panes.last_place_in(file).or(marked).unwrap_or(TextPlace::start_of(file));
    panes.remember_place();
    panes.active_mut().move_to(place, Reveal::Centre);
    panes.set_aim(CursorAim::Passing);
}

fn visit(panes: &mut Panes, listing: Listing, span: Span) {
    if let Some(place) = listing.edition.place_of(span) {
        panes.go(place, CursorAim::Passing, listing);
    }
}

fn first_name_in(Listing { edition, .. }: Listing, span: Span) -> Option<Span> {
    let symbols = edition.symbols_on(span.file, edition.line_of(span)?);
    symbols.iter().map(|symbol| symbol.span).find(|name| span.contains(name.file, name.start))
}
