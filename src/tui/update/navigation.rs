//! Going places: definitions, uses, calls, and back again.

use super::perform::Course;
use crate::query::{CallLink, Calls, Step};
use crate::source::Span;
use crate::tui::model::{CursorAim, Explorer, ListCursor, OutlinedFile, Reveal, Revision, Tab, Task, TextPlace};
use crate::tui::text::{Needle, counted, first_column, word_at};

const REMEMBERED_JUMPS: usize = 200;

impl Explorer {
    /// Moves the cursor so that going back returns to where it was.
    pub(super) fn jump(&mut self, place: TextPlace) {
        if place != self.cursor() {
            self.remember_place();
        }
        self.go(place);
    }

    pub(super) fn jump_to_line(&mut self, line: u32) {
        let Some(file) = self.file() else { return };
        let line = line.clamp(1, file.source.line_count());
        self.jump(TextPlace { line, column: first_column(file.source.line_text(line)), ..self.cursor() });
    }

    /// Opens a file where it was left, or else at the first line of the view.
    pub(super) fn open_file(&mut self, start: TextPlace) {
        let mut visited = self.behind.iter().copied().chain([self.cursor()]);
        let marks = self.revision.file(start.file).and_then(|file| self.marks_in(file));
        let marked = marks.and_then(|marks| self.revision.place_of(marks.lines.first()?.span));
        let place = visited.rfind(|place| place.file == start.file).or(marked).unwrap_or(start);
        self.remember_place();
        self.pane_mut().move_to(place, Reveal::Centre);
        self.views.aim = CursorAim::Passing;
    }

    /// Shows a piece of the view or of a list, without taking it for the user's next criterion.
    pub(super) fn visit(&mut self, span: Span) {
        if let Some(place) = self.revision.place_of(span) {
            self.go(place);
            self.views.aim = CursorAim::Passing;
        }
    }

    /// Lands on the first name in `span`, so that the next key can act on it.
    pub(super) fn visit_code(&mut self, span: Span) {
        let symbols =
            self.revision.line_of(span).map_or_else(Vec::new, |line| self.revision.symbols_on(span.file, line));
        self.visit(
            symbols.iter().map(|symbol| symbol.span).find(|name| span.contains(name.file, name.start)).unwrap_or(span),
        );
    }

    pub(super) fn remember_place(&mut self) {
        let cursor = self.cursor();
        if self.behind.last() != Some(&cursor) {
            self.behind.push(cursor);
        }
        self.behind.drain(..self.behind.len().saturating_sub(REMEMBERED_JUMPS));
        self.ahead.clear();
    }

    pub(super) fn retrace(&mut self, course: Course) {
        let cursor = self.cursor();
        let (from, to) = match course {
            Course::Backward => (&mut self.behind, &mut self.ahead),
            Course::Forward => (&mut self.ahead, &mut self.behind),
        };
        let Some(place) = std::iter::from_fn(|| from.pop()).find(|&place| place != cursor) else {
            return self.say(if course == Course::Backward {
                "Nowhere to go back to"
            } else {
                "Nowhere to go forward to"
            });
        };
        to.push(cursor);
        self.focus = None;
        self.go(place);
    }

    pub(super) fn go_to_definition(&mut self) {
        let (revision, cursor) = (self.revision.clone(), self.cursor());
        let Some(word) = self.word_or_excuse() else { return };
        let find = move || {
            let known =
                revision.analysis().and_then(|analysis| analysis.definition(cursor.file, revision.offset_of(cursor)));
            let known = known.filter(|span| span.file != cursor.file || revision.line_of(*span) != Some(cursor.line));
            match known.or_else(|| written_definition(&revision, cursor, &word)) {
                Some(span) => revision.place_of(span).ok_or_else(|| {
                    format!("`{word}` is declared outside the program, at {}", revision.sources.place(span))
                }),
                None => Err(format!("No other definition of `{word}` was found")),
            }
        };
        self.start(Task::Errand, find, |explorer, found| match found {
            Ok(place) => explorer.jump(place),
            Err(reason) => explorer.say(reason),
        });
    }

    pub(super) fn list_uses(&mut self) {
        let (revision, cursor) = (self.revision.clone(), self.cursor());
        let Some(word) = self.word_or_excuse() else { return };
        let find = move || {
            let known = revision.analysis().map(|analysis| analysis.uses(cursor.file, revision.offset_of(cursor)));
            // The analysis does not know macros and types.
            let (spans, noun) = match known.filter(|spans| !spans.is_empty()) {
                Some(spans) => (spans, "use"),
                None => (revision.find_all(&Needle { text: word.clone(), is_whole_word: true }), "mention"),
            };
            let title = format!("{} of {word}", counted(spans.len(), noun));
            (title, spans.into_iter().map(|span| Step { span, reason: String::new() }).collect())
        };
        self.start(Task::Errand, find, |explorer, (title, places)| explorer.list_places(title, places));
    }

    /// Backward are the callers, forward the callees.
    pub(super) fn list_calls(&mut self, course: Course) {
        let Some(snapshot) = self.analysis_or_excuse() else { return };
        let (file, offset) = (self.cursor().file, self.revision.offset_of(self.cursor()));
        let find = move || match course {
            Course::Backward => snapshot.analysis.callers(file, offset),
            Course::Forward => snapshot.analysis.callees(file, offset),
        };
        self.start(Task::Errand, find, move |explorer, calls| {
            let Some(Calls { subject, mut links }) = calls else {
                return explorer.say("Put the cursor in a function, or on the name of one");
            };
            if course == Course::Forward {
                // Each callee once, by a direct call where there is one.
                links.sort_by_key(|link| link.through_pointer);
                let mut seen = rustc_hash::FxHashSet::default();
                links.retain(|link| seen.insert(link.function.name_span));
            }
            let step = |link: &CallLink| match (course, link.through_pointer) {
                (Course::Backward, false) => Step { span: link.call, reason: format!("in {}", link.function.name) },
                (Course::Backward, true) => {
                    Step { span: link.call, reason: format!("in {}, by pointer", link.function.name) }
                }
                (Course::Forward, false) => Step { span: link.function.name_span, reason: String::new() },
                (Course::Forward, true) => Step { span: link.function.name_span, reason: "by pointer".into() },
            };
            let noun = if course == Course::Backward { "caller" } else { "callee" };
            if links.is_empty() {
                return explorer.say(format!("No {noun} of {subject} is in this program"));
            }
            explorer
                .list_places(format!("{} of {subject}", counted(links.len(), noun)), links.iter().map(step).collect());
        });
    }

    pub(super) fn set_places(&mut self, title: String, places: Vec<Step>) {
        (self.panel.places_title, self.panel.places) = (title, places);
        self.panel.cursors[Tab::Places as usize] = ListCursor::default();
    }

    pub(super) fn word_or_excuse(&mut self) -> Option<String> {
        let cursor = self.cursor();
        let text = self.revision.line_text(cursor.file, cursor.line);
        let word = word_at(text, cursor.column).map(|word| text[word].to_owned());
        if word.is_none() {
            self.say("Put the cursor on a name first");
        }
        word
    }

    fn list_places(&mut self, title: String, places: Vec<Step>) {
        let (file, offset) = (self.cursor().file, self.revision.offset_of(self.cursor()));
        let here = places.iter().position(|place| place.span.contains(file, offset));
        self.search = None;
        self.set_places(title, places);
        self.panel.cursors[Tab::Places as usize].selected = here.unwrap_or(0);
        self.enter_tab(Tab::Places);
    }

    fn go(&mut self, place: TextPlace) {
        if self.revision.file(place.file).is_some_and(|file| self.rows_of(file).hides(place.line)) {
            self.views.is_folded = false;
        }
        self.pane_mut().move_to(place, Reveal::Centre);
        self.views.aim = CursorAim::Cursor;
    }
}

/// What looks like the definition of a macro, a type or an enumerator: one that is compiled before one that is not,
/// and one in this file before the others.
fn written_definition(revision: &Revision, cursor: TextPlace, word: &str) -> Option<Span> {
    let mentions = revision.find_all(&Needle { text: word.to_owned(), is_whole_word: true });
    let definitions = mentions.into_iter().filter_map(|span| {
        let file = revision.file(span.file)?;
        let line = file.source.line_of(span.start);
        let is_here = (span.file, line) == (cursor.file, cursor.line);
        let doubt = definition_doubt(file, line, span).filter(|_| !is_here)?;
        Some(((file.is_inactive(line), doubt, span.file != cursor.file), span))
    });
    definitions.min_by_key(|&(order, _)| order).map(|(_, span)| span)
}

/// How likely the name at `span` is being defined, 0 being surely; `None` if it is not.
fn definition_doubt(file: &OutlinedFile, line: u32, span: Span) -> Option<u8> {
    let whole = file.source.line_span(line).filter(|_| file.openings.at(span.start as usize).is_empty())?;
    let before = file.source.slice(Span { end: span.start, ..whole }).trim();
    let after = file.source.slice(Span { start: span.end, ..whole }).trim();
    let is_tag = ["struct", "union", "enum"].iter().any(|keyword| before.ends_with(keyword));
    let is_outside_functions = file.function_at(line).is_none();
    match () {
        () if before.strip_prefix('#').is_some_and(|directive| directive.trim() == "define") => Some(0),
        () if is_tag && (after.is_empty() || after.starts_with('{')) => Some(0),
        () if before == "}" && after.starts_with([';', ',']) => Some(0),
        () if before.starts_with("typedef") && (after.starts_with([';', '[']) || before.ends_with("(*")) => Some(1),
        () if is_outside_functions && before.contains("enum") && before.ends_with(['{', ',']) => Some(2),
        () if is_outside_functions && before.is_empty() && (after.is_empty() || after.starts_with([',', '='])) => {
            Some(3)
        }
        () => None,
    }
}
