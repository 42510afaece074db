//! Looking up the name at the cursor: its definition, its uses and its calls. Each is an errand for another thread.

use std::sync::Arc;

use super::Sequel;
use super::navigation::Trip;
use crate::query::{CallLink, Calls, Step};
use crate::source::Span;
use crate::tui::model::{Course, Edition, Filling, OutlinedFile, SlowTask, Tab, TextPlace};
use crate::tui::text::{Needle, counted};

pub(crate) fn go_to_definition(edition: &Arc<Edition>, cursor: TextPlace) -> Sequel {
    let Some(word) = edition.word_at(cursor).map(str::to_owned) else { return Sequel::lacks_name() };
    let edition = edition.clone();
    Sequel::start(SlowTask::Errand, move || {
        let known = edition.codebase().and_then(|it| it.definition(cursor.file, edition.offset_of(cursor)));
        let known = known.filter(|span| span.file != cursor.file || edition.line_of(*span) != Some(cursor.line));
        let Some(span) = known.or_else(|| written_definition(&edition, cursor, &word)) else {
            return Sequel::say(format!("No other definition of `{word}` was found"));
        };
        match edition.place_of(span) {
            Some(place) => Sequel::Go(Trip::Jump(place)),
            None => {
                Sequel::say(format!("`{word}` is declared outside the program, at {}", edition.sources.place(span)))
            }
        }
    })
}

pub(crate) fn list_uses(edition: &Arc<Edition>, cursor: TextPlace) -> Sequel {
    let Some(word) = edition.word_at(cursor).map(str::to_owned) else { return Sequel::lacks_name() };
    let edition = edition.clone();
    Sequel::start(SlowTask::Errand, move || {
        let known = edition.codebase().map(|it| it.uses(cursor.file, edition.offset_of(cursor)));
        // The analysis does not know macros and types.
        let (spans, noun) = match known.filter(|spans| !spans.is_empty()) {
            Some(spans) => (spans, "use"),
            None => (edition.find_all(&Needle { text: word.clone(), is_whole_word: true }), "mention"),
        };
        let title = format!("{} of {word}", counted(spans.len(), noun));
        let steps = spans.into_iter().map(|span| Step { span, reason: String::new() });
        list_places(&edition, cursor, title, steps.collect())
    })
}

/// Backward are the callers, forward the callees.
pub(crate) fn list_calls(edition: &Arc<Edition>, cursor: TextPlace, course: Course) -> Sequel {
    let Some(snapshot) = edition.analysed().cloned() else { return Sequel::lacks_analysis() };
    let edition = edition.clone();
    Sequel::start(SlowTask::Errand, move || {
        let watched = snapshot.analysis.watched(&*edition.lookout);
        let (calls, noun) = match course {
            Course::Backward => (watched.callers(cursor.file, edition.offset_of(cursor)), "caller"),
            Course::Forward => (watched.callees(cursor.file, edition.offset_of(cursor)), "callee"),
        };
        let Ok(calls) = calls else { return Sequel::cancelled() };
        let Some(Calls { subject, mut links }) = calls else {
            return Sequel::say("Put the cursor in a function, or on the name of one");
        };
        if links.is_empty() {
            return Sequel::say(format!("No {noun} of {subject} is in this program"));
        }
        if course == Course::Forward {
            // Each callee once, by a direct call where there is one.
            links.sort_by_key(|link| link.through_pointer);
            let mut seen = rustc_hash::FxHashSet::default();
            links.retain(|link| seen.insert(link.function.name_span));
        }
        let title = format!("{} of {subject}", counted(links.len(), noun));
        list_places(&edition, cursor, title, links.iter().map(|link| call_step(link, course)).collect())
    })
}

fn call_step(link: &CallLink, course: Course) -> Step {
    let (span, reason) = match course {
        Course::Backward if link.through_pointer => (link.call, format!("in {}, by pointer", link.function.name)),
        Course::Backward => (link.call, format!("in {}", link.function.name)),
        Course::Forward if link.through_pointer => (link.function.name_span, "by pointer".into()),
        Course::Forward => (link.function.name_span, String::new()),
    };
    Step { span, reason }
}

fn list_places(edition: &Edition, cursor: TextPlace, title: String, steps: Vec<Step>) -> Sequel {
    let offset = edition.offset_of(cursor);
    let selected = steps.iter().position(|step| step.span.contains(cursor.file, offset)).unwrap_or(0);
    Sequel::Fill(Filling::Places { title, steps, selected }).then(Sequel::EnterTab(Tab::Places))
}

/// What looks like the definition of a macro, a type or an enumerator: one that is compiled before one that is not,
/// and one in this file before the others.
fn written_definition(edition: &Edition, cursor: TextPlace, word: &str) -> Option<Span> {
    let mentions = edition.find_all(&Needle { text: word.to_owned(), is_whole_word: true });
    let definitions = mentions.into_iter().filter_map(|span| {
        let file = edition.file(span.file)?;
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
