//! What Tab offers on the command line.

use std::path::Path;

use super::command_line::OWN_COMMANDS;
use crate::command::LineParser;
use crate::tui::action::TABLE;
use crate::tui::model::{Completion, Course, Edition, Prompt, PromptKind, TextInput, TextPlace};
use crate::tui::settings::{Settings, ThemeShelf};

/// Where the words come from.
#[derive(Clone, Copy)]
pub(crate) struct Vocabulary<'a> {
    pub(super) edition: &'a Edition,
    cursor: TextPlace,
    themes: &'a ThemeShelf,
}

const MOST_COMPLETIONS: usize = 200;

impl<'a> Vocabulary<'a> {
    pub(crate) fn new(edition: &'a Edition, cursor: TextPlace, settings: &'a Settings) -> Self {
        Self { edition, cursor, themes: &settings.shelf }
    }

    /// Lists what fits the prompt's text.
    pub(super) fn offer(&self, prompt: &mut Prompt) {
        let is_wanted = prompt.kind == PromptKind::Command && !prompt.input.text.is_empty();
        prompt.completions = if is_wanted { self.completions(&prompt.input.text) } else { Vec::new() };
        prompt.chosen = None;
    }

    /// Puts the next completion in. After the only one, Tab goes on to what can follow it.
    pub(super) fn complete(&self, prompt: &mut Prompt, course: Course) {
        if prompt.kind == PromptKind::Command && prompt.chosen.is_none() {
            prompt.completions = self.completions(&prompt.input.text);
        }
        let count = prompt.completions.len();
        if count > 0 {
            let chosen = match course {
                Course::Forward => prompt.chosen.map_or(0, |chosen| (chosen + 1) % count),
                Course::Backward => (prompt.chosen.unwrap_or(0) + count - 1) % count,
            };
            let (before, _) = split_last_word(&prompt.input.text);
            prompt.input = TextInput::holding(format!("{before}{}", prompt.completions[chosen].word));
            prompt.chosen = (count > 1).then_some(chosen);
        }
    }

    fn completions(&self, line: &str) -> Vec<Completion> {
        let (before, word) = split_last_word(line);
        let earlier: Vec<_> = before.split_whitespace().collect();
        let parser = LineParser::new();
        let about = |text: Option<&clap::builder::StyledStr>| text.map(ToString::to_string).unwrap_or_default();
        let mut found: Vec<Completion> = match earlier[..] {
            [] => {
                let shared = parser.grammar().get_subcommands();
                let shared = shared.map(|command| described(command.get_name(), about(command.get_about())));
                let own = OWN_COMMANDS.iter().map(|&(name, _, description)| described(name, description));
                let actions = TABLE.iter().filter(|entry| parser.grammar().find_subcommand(entry.name).is_none());
                let actions = actions.map(|entry| described(entry.name, entry.description));
                shared
                    .chain(own)
                    .chain(actions)
                    .chain(self.criteria(word).into_iter().filter(|_| !word.is_empty()))
                    .collect()
            }
            ["theme"] => self.themes.names().into_iter().map(plain).collect(),
            ["open"] => self.edition.files.iter().map(|file| plain(&file.short_name)).collect(),
            ["coverage" | "runs"] | [.., "--runs" | "--failing" | "--passing" | "--executed" | "-o" | "--output"] => {
                paths(&self.edition.working_directory, word)
            }
            [name, ..] if word.starts_with('-') => {
                let arguments =
                    parser.grammar().find_subcommand(name).into_iter().flat_map(clap::Command::get_arguments);
                let flag =
                    |flag: &clap::Arg| Some(described(format!("--{}", flag.get_long()?), about(flag.get_help())));
                arguments.filter_map(flag).collect()
            }
            ["graph"] => self
                .edition
                .files
                .iter()
                .flat_map(|file| &file.functions)
                .map(|function| plain(&function.name))
                .collect(),
            [name, ..] if parser.grammar().find_subcommand(name).is_some() => self.criteria(word),
            _ => Vec::new(),
        };
        let fits = |completion: &Completion| {
            completion.word.starts_with(word)
                || completion.word.rsplit('/').next().is_some_and(|last| last.starts_with(word))
        };
        // A blank would split the word that the next Tab replaces.
        found.retain(|completion| fits(completion) && !completion.word.contains(char::is_whitespace));
        found.truncate(MOST_COMPLETIONS);
        found
    }

    /// The variables of the line that `word` names; before it names one, the cursor's variable and the files.
    fn criteria(&self, word: &str) -> Vec<Completion> {
        let context = self.edition.context();
        if let Some((place, line)) =
            word.rsplit_once(':').and_then(|(place, _)| Some((place, context.criterion(place).ok()?)))
        {
            let names = self.edition.names_on(line.file, line.line);
            return names.iter().map(|name| plain(format!("{place}:{name}"))).collect();
        }
        let cursor = self.cursor;
        let here = self.edition.symbol_at(cursor).map(|symbol| {
            described(
                format!("{}:{}", self.edition.short_place(cursor.file, cursor.line), symbol.name),
                "Under the cursor",
            )
        });
        here.into_iter().chain(self.edition.files.iter().map(|file| plain(format!("{}:", file.short_name)))).collect()
    }
}

fn split_last_word(line: &str) -> (&str, &str) {
    line.split_at(line.trim_end_matches(|character: char| !character.is_whitespace()).len())
}

/// The entries of the folder that `word` ends in.
fn paths(working_directory: &Path, word: &str) -> Vec<Completion> {
    let folder = word.trim_end_matches(|character| !std::path::is_separator(character));
    let entries = working_directory.join(folder).read_dir().into_iter().flatten().flatten();
    let mut names: Vec<_> = entries
        .filter_map(|entry| {
            let slash = if entry.file_type().ok()?.is_dir() { "/" } else { "" };
            Some(format!("{folder}{}{slash}", entry.file_name().to_str()?))
        })
        .collect();
    names.sort();
    names.into_iter().map(plain).collect()
}

fn plain(word: impl Into<String>) -> Completion {
    described(word, "")
}

fn described(word: impl Into<String>, description: impl Into<String>) -> Completion {
    Completion { word: word.into(), description: description.into() }
}
