//! What a line typed after `:` does.

use std::sync::Arc;

use super::Sequel;
use super::navigation::Trip;
use crate::command::{Ask, Command, LineParser, Query, RunFlags, RunStamps};
use crate::query::{Criterion, Question, Selector};
use crate::tui::action::UserAction;
use crate::tui::model::{CursorAim, Edition, Filling, Recording, SlowTask, Tab, TextPlace, Views, subject};
use crate::tui::text::written_at;

/// The explorer's own commands that take an argument: name, argument and description.
pub(crate) const OWN_COMMANDS: [(&str, &str, &str); 4] = [
    ("coverage", "FILE", "Keep every view to the lines that ran, by an lcov tracefile; `off` ends that"),
    ("open", "FILE", "Open one of the program's files"),
    ("runs", "DIR", "Rank suspects by the runs that `record` files there, now and later; `off` ends that"),
    ("theme", "NAME", "Change the theme"),
];

/// A question as it was typed, and what it means in today's files.
pub(crate) struct TypedQuestion {
    ask: Ask,
    query: Query,
    run_flags: RunFlags,
    run_stamps: RunStamps,
}

/// Only while no task runs.
pub(crate) fn run(edition: &Arc<Edition>, cursor: TextPlace, line: &str) -> Sequel {
    let (first, rest) = line.split_once(char::is_whitespace).map_or((line, ""), |(first, rest)| (first, rest.trim()));
    let mut parser = LineParser::new();
    let quit = matches!(line, "q" | "q!" | "qa").then_some(UserAction::Quit);
    if line.bytes().all(|byte| byte.is_ascii_digit()) {
        Sequel::Go(Trip::ToLine(line.parse().unwrap_or(u32::MAX)))
    } else if let Some(action) = UserAction::named(line).or(quit) {
        Sequel::Perform(action)
    } else if let Some((name, needed, _)) = OWN_COMMANDS.iter().find(|(name, ..)| *name == first) {
        // A path with blanks may be quoted or not.
        let argument = shlex::split(rest).filter(|words| words.len() == 1).map_or(rest.into(), |words| words.concat());
        match (first, argument.as_str()) {
            (_, "") => Sequel::complain(format!("`{name}` needs a {needed}; Tab lists them")),
            ("coverage", "off") => Sequel::SetCoverage(None),
            ("coverage", _) => Sequel::LoadCoverage(argument.into()),
            ("runs", "off") => Sequel::ForgetRuns,
            ("runs", _) => Sequel::LoadRuns(RunFlags { runs: Some(argument.into()), ..RunFlags::default() }),
            ("open", _) => match edition.context().file(&argument) {
                Ok(file) => Sequel::open_file(file.id),
                Err(error) => Sequel::complain(error.0),
            },
            _ => Sequel::UseTheme(argument),
        }
    } else if parser.grammar().find_subcommand(first).is_some() {
        match parser.parse(line) {
            Ok(Command::Ask(ask)) => resolve(edition, ask),
            Ok(command) => run_for_text(edition, first, command),
            Err(error) => Sequel::complain(error.0),
        }
    } else if line.contains(':') {
        go_to_typed(edition, line, Sequel::Done)
    } else {
        go_to_name(edition, cursor, line)
    }
}

pub(crate) fn start_at(edition: &Edition, text: &str) -> Sequel {
    go_to_typed(edition, text, Sequel::Perform(UserAction::Slice))
}

pub(crate) fn take_question(views: &mut Views, edition: &Edition, typed: TypedQuestion) -> Sequel {
    let TypedQuestion { ask, mut query, run_flags: flags, run_stamps: stamps } = typed;
    query.options.basis = query.options.basis.min(views.fresh_options().basis);
    match &query.question {
        Question::Suspects { runs, .. } => views.set_recording(Some(Recording { flags, stamps, runs: runs.clone() })),
        Question::Impact(_) => views.set_impact(ask),
        _ => {}
    }
    if query.options.executed.is_some() {
        views.set_coverage(query.options.executed.clone());
    }
    views.unpin();
    let place = subject(&query.question).first().map(|criterion| edition.place_of_criterion(criterion));
    place.map_or(Sequel::Done, |place| Sequel::Go(Trip::Jump(place))).then(Sequel::Want(query.into()))
}

/// Moves the cursor to a criterion. `on_arrival` follows if there is such a place.
fn go_to_typed(edition: &Edition, text: &str, on_arrival: Sequel) -> Sequel {
    let criterion = match edition.context().criterion(text) {
        Ok(criterion) => criterion,
        Err(error) => return Sequel::complain(error.0),
    };
    Sequel::Go(Trip::Jump(edition.place_of_criterion(&criterion))).then(match missing_name(edition, &criterion) {
        Some(complaint) => Sequel::complain(complaint),
        None => Sequel::Go(Trip::Aim(CursorAim::Typed(criterion))).then(on_arrival),
    })
}

/// Says what the line has instead, if it lacks the criterion's name.
fn missing_name(edition: &Edition, &Criterion { file, line, ref selector }: &Criterion) -> Option<String> {
    let Selector::Name(name) = selector else { return None };
    if written_at(edition.line_text(file, line), name).is_some() {
        return None;
    }
    let names = edition.names_on(file, line);
    let others = if names.is_empty() { "no variable".into() } else { names.join(", ") };
    Some(format!("{} has no `{name}`; it has {others}", edition.short_place(file, line)))
}

fn go_to_name(edition: &Edition, cursor: TextPlace, name: &str) -> Sequel {
    let mut functions = edition.file(cursor.file).into_iter().chain(&edition.files).flat_map(|file| &file.functions);
    let function = functions.find(|function| function.name == name);
    if let Some(place) = function.and_then(|function| edition.place_of(function.name_span)) {
        Sequel::Go(Trip::Jump(place))
    } else if let Ok(file) = edition.context().file(name) {
        Sequel::open_file(file.id)
    } else {
        Sequel::complain(format!(
            "`{name}` is not a command, a line, a criterion, a function or a file; Tab lists commands"
        ))
    }
}

/// It may read files and run git, so it is an errand.
fn resolve(edition: &Arc<Edition>, ask: Ask) -> Sequel {
    let edition = edition.clone();
    Sequel::start(SlowTask::Errand, move || {
        let run_flags = if let Ask::Dice { runs, .. } = &ask { runs.clone() } else { RunFlags::default() };
        let run_stamps = run_flags.stamps(&edition.working_directory);
        match ask.resolve(edition.context()) {
            Ok(query) => Sequel::Resolved(TypedQuestion { ask, query, run_flags, run_stamps }.into()),
            Err(error) => Sequel::complain(error.0),
        }
    })
}

/// Such a command can take minutes, so nothing waits for it.
fn run_for_text(edition: &Edition, name: &str, command: Command) -> Sequel {
    let Some(snapshot) = edition.analysed().cloned() else { return Sequel::lacks_analysis() };
    let working_directory = edition.working_directory.clone();
    let run = move || match command.run(&snapshot, &working_directory).map(|reply| reply.plain_text()) {
        Ok(text) => Sequel::Fill(Filling::Output(text.lines().map(str::to_owned).collect()))
            .then(Sequel::DropNotice)
            .then(Sequel::EnterTab(Tab::Output)),
        Err(error) => Sequel::complain(error.to_string()),
    };
    Sequel::say(format!("Running {name}…")).then(Sequel::aside(run))
}
