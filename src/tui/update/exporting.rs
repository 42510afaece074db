//! Handing a place or the view to the editor or the clipboard.

use super::{Sequel, SideEffect};
use crate::tui::model::{Edition, Listing, TextPlace};
use crate::tui::text::counted;

/// Terminals drop a longer clipboard request, or print it.
const LONGEST_COPY: usize = 70_000;

pub(crate) fn edit(edition: &Edition, cursor: TextPlace) -> Sequel {
    let Some(file) = edition.file(cursor.file) else { return Sequel::Done };
    Sequel::Outside(SideEffect::Edit { path: file.source.path.clone(), line: cursor.line })
}

pub(crate) fn copy_place(edition: &Edition, cursor: TextPlace) -> Sequel {
    let Some(file) = edition.file(cursor.file) else { return Sequel::Done };
    let place = format!("{}:{}:{}", file.source.name, cursor.line, cursor.column);
    Sequel::say(format!("Copied {place}")).then(Sequel::Outside(SideEffect::Copy(place)))
}

pub(crate) fn copy_view(listing: Listing) -> Sequel {
    let Some(overlay) = listing.overlay else { return Sequel::LacksView };
    let lines = listing.edition.files.iter().flat_map(|file| {
        let source = &file.source;
        let marked = listing.marks_in(source.id).into_iter().flat_map(|marks| &marks.lines);
        marked.map(move |marked| format!("{}:{}: {}\n", source.name, marked.line, source.line_text(marked.line)))
    });
    let (mut text, mut copied) = (String::new(), 0);
    for line in lines {
        if text.len() + line.len() > LONGEST_COPY {
            break;
        }
        text += &line;
        copied += 1;
    }
    let all = counted(overlay.line_count(), "line");
    let told = match copied == overlay.line_count() {
        true => format!("Copied {all}"),
        false => format!("Copied the first {copied} of {all}, which is all that terminals take"),
    };
    Sequel::say(told).then(Sequel::Outside(SideEffect::Copy(text)))
}
