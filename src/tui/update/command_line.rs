//! What a line typed after `:` does.

use crate::command::{Ask, Command, Context, LineParser, RunFlags};
use crate::query::{Question, Selector};
use crate::tui::action::UserAction;
use crate::tui::model::{CursorAim, Explorer, ListCursor, Recording, Tab, Task, TextPlace, subject};
use crate::tui::text::written_at;

/// The explorer's own commands that take an argument: name, argument and description.
pub(crate) const OWN_COMMANDS: [(&str, &str, &str); 4] = [
    ("coverage", "FILE", "Keep every view to the lines that ran, by an lcov tracefile; `off` ends that"),
    ("open", "FILE", "Open one of the program's files"),
    ("runs", "DIR", "Rank suspects by the runs that `record` files there, now and later; `off` ends that"),
    ("theme", "NAME", "Change the theme"),
];

impl Explorer {
    /// Only while no task runs.
    pub(super) fn run_line(&mut self, line: &str) {
        let (first, rest) =
            line.split_once(char::is_whitespace).map_or((line, ""), |(first, rest)| (first, rest.trim()));
        // A path with blanks may be quoted or not.
        let argument = shlex::split(rest).filter(|words| words.len() == 1).map_or(rest.into(), |words| words.concat());
        let mut parser = LineParser::new();
        if line.bytes().all(|byte| byte.is_ascii_digit()) {
            self.jump_to_line(line.parse().unwrap_or(u32::MAX));
        } else if let Some(action) =
            UserAction::named(line).or(matches!(line, "q" | "q!" | "qa").then_some(UserAction::Quit))
        {
            self.perform(action);
        } else if let Some((name, needed, _)) = OWN_COMMANDS.iter().find(|(name, ..)| *name == first) {
            match (first, argument.as_str()) {
                (_, "") => self.complain(format!("`{name}` needs a {needed}; Tab lists them")),
                ("coverage", "off") => self.set_coverage(None),
                ("coverage", _) => self.load_coverage(argument.into()),
                ("runs", "off") => self.views.recording = None,
                ("runs", _) => self.load_runs(RunFlags { runs: Some(argument.into()), ..RunFlags::default() }),
                ("open", _) => match self.context().file(&argument) {
                    Ok(file) => self.open_file(TextPlace::start_of(file.id)),
                    Err(error) => self.complain(error.0),
                },
                _ => self.use_theme(argument),
            }
        } else if parser.grammar().find_subcommand(first).is_some() {
            match parser.parse(line) {
                Ok(Command::Ask(ask)) => self.ask_typed(ask),
                Ok(command) => self.run_for_text(first, command),
                Err(error) => self.complain(error.0),
            }
        } else if line.contains(':') {
            self.go_to_typed(line);
        } else {
            self.go_to_name(line);
        }
    }

    /// Moves the cursor to a criterion, and says whether there is such a place.
    pub(super) fn go_to_typed(&mut self, text: &str) -> bool {
        let criterion = match self.context().criterion(text) {
            Ok(criterion) => criterion,
            Err(error) => {
                self.complain(error.0);
                return false;
            }
        };
        self.jump(self.revision.place_of_criterion(&criterion));
        if let Selector::Name(name) = &criterion.selector
            && written_at(self.revision.line_text(criterion.file, criterion.line), name).is_none()
        {
            let mut names: Vec<_> = self.revision.symbols_on(criterion.file, criterion.line);
            names.sort_by(|left, right| left.name.cmp(&right.name));
            names.dedup_by(|left, right| left.name == right.name);
            let names: Vec<_> = names.iter().map(|symbol| symbol.name.as_str()).collect();
            let others = if names.is_empty() { "no variable".into() } else { names.join(", ") };
            let place = self.revision.short_place(criterion.file, criterion.line);
            self.complain(format!("{place} has no `{name}`; it has {others}"));
            return false;
        }
        self.views.aim = CursorAim::Typed(criterion);
        true
    }

    fn context(&self) -> Context<'_> {
        Context { sources: &self.revision.sources, working_directory: &self.working_directory }
    }

    fn go_to_name(&mut self, name: &str) {
        let mut functions = self.file().into_iter().chain(&self.revision.files).flat_map(|file| &file.functions);
        let function = functions.find(|function| function.name == name);
        if let Some(place) = function.and_then(|function| self.revision.place_of(function.name_span)) {
            self.jump(place);
        } else if let Ok(file) = self.context().file(name) {
            self.open_file(TextPlace::start_of(file.id));
        } else {
            self.complain(format!(
                "`{name}` is not a command, a line, a criterion, a function or a file; Tab lists commands"
            ));
        }
    }

    fn ask_typed(&mut self, ask: Ask) {
        let (revision, working_directory) = (self.revision.clone(), self.working_directory.clone());
        let resolve = move || {
            let flags = if let Ask::Dice { runs, .. } = &ask { runs.clone() } else { RunFlags::default() };
            let stamps = flags.stamps(&working_directory);
            (
                ask.resolve(Context { sources: &revision.sources, working_directory: &working_directory }),
                ask,
                flags,
                stamps,
            )
        };
        self.start(Task::Errand, resolve, |explorer, (query, ask, flags, stamps)| {
            let mut query = match query {
                Ok(query) => query,
                Err(error) => return explorer.complain(error.0),
            };
            query.options.basis = query.options.basis.min(explorer.settings.basis);
            if let Question::Suspects { runs, .. } = &query.question {
                explorer.views.recording = Some(Recording { flags, stamps, runs: runs.clone() });
            }
            match subject(&query.question).first() {
                None if !matches!(query.question, Question::Impact(_)) => {}
                Some(criterion) => explorer.jump(explorer.revision.place_of_criterion(criterion)),
                None => {
                    explorer.views.history.retain(|past| !matches!(past.query.question, Question::Impact(_)));
                    explorer.views.impact = Some(ask);
                }
            }
            explorer.views.coverage = query.options.executed.clone().or(explorer.views.coverage.take());
            explorer.views.is_pinned = false;
            explorer.want(query);
        });
    }

    /// Such a command can take minutes, so nothing waits for it.
    fn run_for_text(&mut self, name: &str, command: Command) {
        let Some(snapshot) = self.analysis_or_excuse() else { return };
        let working_directory = self.working_directory.clone();
        self.say(format!("Running {name}…"));
        let run = move || command.run(&snapshot, &working_directory).map(|reply| reply.plain_text());
        self.start_aside(run, |explorer, text| match text {
            Ok(text) => {
                explorer.panel.output = text.lines().map(str::to_owned).collect();
                explorer.panel.cursors[Tab::Output as usize] = ListCursor::default();
                explorer.message = None;
                explorer.enter_tab(Tab::Output);
            }
            Err(error) => explorer.complain(error.to_string()),
        });
    }
}
