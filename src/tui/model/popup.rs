//! What takes all keys while it is open: the prompts, the pickers, the menu and the help.

use crossterm::event::KeyCode;
use nucleo_matcher::pattern::{CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};
use ratatui::layout::{Margin, Position, Rect};

use super::{Edition, ListCursor, OutlinedFunction, ScreenLayout, TextPlace, help_columns};
use crate::base::counted;
use crate::query::ProgramOutline;
use crate::tui::action::UserAction;
use crate::tui::settings::Keystroke;

#[derive(Default)]
pub(crate) struct Popups {
    open: Option<Popup>,
    /// What was entered at the prompts, oldest first.
    entered: Vec<(PromptKind, String)>,
}

pub(crate) enum Popup {
    Prompt(Prompt),
    Picker(Picker),
    Menu(Menu),
    Help { top: usize },
}

/// One line of text that is being typed.
#[derive(Clone, Debug, Default)]
pub(crate) struct TextInput {
    pub(crate) text: String,
    /// In bytes.
    pub(crate) caret: usize,
}

pub(crate) struct Prompt {
    pub(crate) kind: PromptKind,
    pub(crate) input: TextInput,
    pub(crate) completions: Vec<Completion>,
    /// The completion that Tab has put in.
    pub(crate) chosen: Option<usize>,
    /// How many entries back the text was recalled from.
    pub(crate) recalled: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PromptKind {
    Command,
    Search,
}

/// What can stand for the last word of a command line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Completion {
    pub(crate) word: String,
    pub(crate) description: String,
}

pub(crate) struct Picker {
    pub(crate) picked: Picked,
    pub(crate) input: TextInput,
    pub(crate) choices: Vec<Choice>,
    /// The indices of the choices that match, best first.
    pub(crate) matching: Vec<usize>,
    pub(crate) cursor: ListCursor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Picked {
    File,
    Function,
    Program,
}

pub(crate) struct Choice {
    pub(crate) name: String,
    pub(crate) place: TextPlace,
}

pub(crate) struct Menu {
    /// The cell that it hangs from.
    pub(crate) anchor: Position,
    /// An index into [`MENU`].
    pub(crate) selected: usize,
}

pub(crate) const MENU: &[UserAction] = &[
    UserAction::Slice,
    UserAction::Ripple,
    UserAction::Dice,
    UserAction::AscendOnly,
    UserAction::DescendOnly,
    UserAction::Local,
    UserAction::DataOnly,
    UserAction::Chop,
    UserAction::Reach,
    UserAction::Defs,
    UserAction::Deps,
    UserAction::Why,
    UserAction::Definition,
    UserAction::Uses,
    UserAction::Callers,
    UserAction::Callees,
    UserAction::Back,
    UserAction::Forward,
    UserAction::SplitRight,
    UserAction::Edit,
];

impl Popups {
    pub(crate) fn current(&self) -> Option<&Popup> {
        self.open.as_ref()
    }

    /// Newest first.
    pub(crate) fn entered(&self, kind: PromptKind) -> impl Iterator<Item = &String> {
        self.entered.iter().rev().filter(move |(other, _)| *other == kind).map(|(_, text)| text)
    }

    pub(crate) fn is_picking_function(&self) -> bool {
        matches!(self.open, Some(Popup::Picker(Picker { picked: Picked::Function, .. })))
    }

    pub(crate) fn open(&mut self, popup: Popup) {
        self.open = Some(popup);
    }

    pub(crate) fn close(&mut self) -> Option<Popup> {
        self.open.take()
    }

    pub(crate) fn remember(&mut self, kind: PromptKind, text: String) {
        let entry = (kind, text);
        self.entered.retain(|earlier| *earlier != entry);
        self.entered.push(entry);
    }

    pub(crate) fn carry(&mut self, edition: &Edition) {
        if let Some(Popup::Picker(picker)) = &mut self.open {
            picker.renew(edition);
        }
    }

    pub(crate) fn fit(&mut self, layout: &ScreenLayout) {
        let area = layout.popup_area();
        match &mut self.open {
            Some(Popup::Picker(picker)) => {
                picker.cursor.fit(picker.matching.len(), Picker::rows_in(area).height.into())
            }
            Some(Popup::Help { top }) => {
                let longest = help_columns(area).iter().map(Vec::len).max().unwrap_or(0);
                *top = (*top).min(longest.saturating_sub(area.height.saturating_sub(2).into()));
            }
            _ => {}
        }
    }
}

impl Prompt {
    pub(crate) fn new(kind: PromptKind) -> Self {
        Self { kind, input: TextInput::default(), completions: Vec::new(), chosen: None, recalled: 0 }
    }
}

impl TextInput {
    pub(crate) fn holding(text: String) -> Self {
        Self { caret: text.len(), text }
    }

    pub(crate) fn insert(&mut self, text: &str) {
        self.text.insert_str(self.caret, text);
        self.caret += text.len();
    }

    /// Applies the keys that every shell has.
    pub(crate) fn edit(&mut self, key: Keystroke) {
        let before = &self.text[..self.caret];
        let previous = before.char_indices().next_back().map_or(0, |(start, _)| start);
        let next = self.text.ceil_char_boundary(self.caret + 1);
        let word_start = before.trim_end().trim_end_matches(|character: char| !character.is_whitespace()).len();
        let deleted = match (key.code, key.control_letter()) {
            (KeyCode::Backspace, _) | (_, Some('h')) => previous..self.caret,
            (KeyCode::Delete, _) => self.caret..next,
            (_, Some('w')) => word_start..self.caret,
            (_, Some('u')) => 0..self.caret,
            (_, Some('k')) => self.caret..self.text.len(),
            (KeyCode::Left, _) => previous..previous,
            (KeyCode::Right, _) => next..next,
            (KeyCode::Home, _) | (_, Some('a')) => 0..0,
            (KeyCode::End, _) | (_, Some('e')) => self.text.len()..self.text.len(),
            _ => return self.insert(&key.character().map(String::from).unwrap_or_default()),
        };
        self.caret = deleted.start;
        self.text.replace_range(deleted, "");
    }
}

impl Menu {
    /// On a screen too low for all entries, the menu scrolls with its selection.
    pub(crate) fn first_shown(&self, height: u16) -> usize {
        (self.selected + 1).saturating_sub(height.into())
    }
}

impl Picked {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::File => "Files",
            Self::Function => "Functions",
            Self::Program => "Programs",
        }
    }

    fn choices(self, edition: &Edition) -> Vec<Choice> {
        let files = edition.files.iter();
        match self {
            Self::File => files
                .map(|file| Choice { name: file.short_name.clone(), place: TextPlace::start_of(file.source.id) })
                .collect(),
            Self::Function => {
                let choice = |it: &OutlinedFunction| {
                    Some(Choice { name: it.name.clone(), place: edition.place_of(it.name_span)? })
                };
                files.flat_map(|file| &file.functions).filter_map(choice).collect()
            }
            Self::Program => {
                let choice = |it: &ProgramOutline| {
                    let name =
                        format!("{} ({})", edition.file(it.main.file)?.short_name, counted(it.files.len(), "file"));
                    Some(Choice { name, place: edition.place_of(it.main)? })
                };
                edition.executables.iter().filter_map(choice).collect()
            }
        }
    }
}

impl Picker {
    pub(crate) fn new(picked: Picked, edition: &Edition) -> Self {
        let choices = picked.choices(edition);
        let matching = (0..choices.len()).collect();
        Self { picked, input: TextInput::default(), choices, matching, cursor: ListCursor::default() }
    }

    pub(crate) fn awaits_choices(&self, edition: &Edition) -> bool {
        self.picked != Picked::File && edition.codebase().is_none()
    }

    /// Takes its choices from a new edition.
    fn renew(&mut self, edition: &Edition) {
        let cursor = self.cursor;
        self.choices = self.picked.choices(edition);
        self.filter();
        self.cursor = cursor;
    }

    /// Where the choices are within the picker's frame: below the input, and left of a preview where one fits.
    pub(crate) fn rows_in(frame: Rect) -> Rect {
        let inner = frame.inner(Margin::new(1, 1));
        let width = if inner.width >= 100 { (inner.width * 2 / 5).min(56) } else { inner.width };
        Rect { y: inner.y + 2, width, height: inner.height.saturating_sub(2), ..inner }
    }

    pub(crate) fn selected(&self) -> Option<&Choice> {
        self.choices.get(*self.matching.get(self.cursor.selected)?)
    }

    /// Of equal matches the shorter name comes first, so that a whole name finds itself.
    pub(crate) fn filter(&mut self) {
        let (pattern, mut matcher, mut buffer) = self.matcher();
        let scores = self.choices.iter().enumerate().filter_map(|(index, choice)| {
            let score = pattern.score(Utf32Str::new(&choice.name, &mut buffer), &mut matcher)?;
            Some((std::cmp::Reverse(score), if score == 0 { 0 } else { choice.name.len() }, index))
        });
        let mut scores: Vec<_> = scores.collect();
        scores.sort_unstable();
        self.matching = scores.into_iter().map(|(_, _, index)| index).collect();
        self.cursor = ListCursor::default();
    }

    /// For each of `choices`, the indices of the characters that the input matched.
    pub(crate) fn matched_characters(&self, choices: &[&Choice]) -> Vec<Vec<u32>> {
        let (pattern, mut matcher, mut buffer) = self.matcher();
        let matched = choices.iter().map(|choice| {
            let mut indices = Vec::new();
            pattern.indices(Utf32Str::new(&choice.name, &mut buffer), &mut matcher, &mut indices);
            indices
        });
        matched.collect()
    }

    fn matcher(&self) -> (Pattern, Matcher, Vec<char>) {
        let pattern = Pattern::parse(&self.input.text, CaseMatching::Ignore, Normalization::Smart);
        (pattern, Matcher::new(Config::DEFAULT.match_paths()), Vec::new())
    }
}
