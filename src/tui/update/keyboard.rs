//! Keys: sequences and counts, and what they do in each popup.

use crossterm::event::{KeyCode, KeyModifiers};

use super::perform::Course;
use crate::tui::action::UserAction;
use crate::tui::model::{Explorer, MENU, Menu, Picked, Picker, Popup, Prompt, PromptKind, TextInput};
use crate::tui::settings::Keystroke;
use crate::tui::text::Needle;

const LARGEST_COUNT: u32 = 99_999_999;
/// How far Page Up and Page Down go in a popup.
const POPUP_PAGE: isize = 10;

impl Explorer {
    pub(super) fn press(&mut self, key: Keystroke) {
        self.message = None;
        // A terminal sends Esc and a key in quick succession exactly as it sends Alt and that key.
        if key.modifiers == KeyModifiers::ALT && self.settings.keymap.continuations(&[key]).next().is_none() {
            self.press(Keystroke::new(KeyCode::Esc, KeyModifiers::NONE));
            return self.press(Keystroke::new(key.code, KeyModifiers::NONE));
        }
        let cancels = key.code == KeyCode::Esc || key.control_letter() == Some('c');
        match self.popup.take() {
            None => self.press_in_window(key),
            Some(_) if cancels => {}
            Some(popup) if self.is_bound(key, UserAction::Suspend) && key.character().is_none() => {
                self.popup = Some(popup);
                self.perform(UserAction::Suspend);
            }
            Some(Popup::Prompt(prompt)) => self.press_in_prompt(prompt, key),
            Some(Popup::Picker(picker)) => self.press_in_picker(picker, key),
            Some(Popup::Menu(menu)) => self.press_in_menu(menu, key),
            Some(Popup::Help { top }) => {
                let top = self.scrolling(key).map(|by| top.saturating_add_signed(by));
                self.popup = top.map(|top| Popup::Help { top });
            }
        }
    }

    /// Pasted text is never taken for keys.
    pub(super) fn paste(&mut self, text: &str) {
        let line = text.trim().lines().next().unwrap_or("");
        match self.popup.take() {
            Some(Popup::Prompt(mut prompt)) => {
                prompt.input.insert(line);
                self.offer_completions(prompt);
            }
            Some(Popup::Picker(mut picker)) => {
                picker.input.insert(line);
                picker.filter();
                self.popup = Some(Popup::Picker(picker));
            }
            other => self.popup = other,
        }
    }

    pub(super) fn open_prompt(&mut self, kind: PromptKind) {
        let input = TextInput::default();
        self.popup = Some(Popup::Prompt(Prompt { kind, input, completions: Vec::new(), chosen: None, recalled: 0 }));
    }

    pub(super) fn pick(&mut self, picker: &Picker) {
        match picker.selected() {
            Some(choice) if picker.picked == Picked::Program => self.choose_program(choice.place),
            Some(choice) if picker.picked == Picked::Function => self.jump(choice.place),
            Some(choice) => self.open_file(choice.place),
            None => return,
        }
        self.focus = None;
    }

    fn press_in_window(&mut self, key: Keystroke) {
        self.pressed.push(key);
        let found = self.settings.keymap.continuations(&self.pressed).next().map(|(rest, action)| (rest.len(), action));
        let digit = key.character().and_then(|character| character.to_digit(10)).filter(|_| self.pressed.len() == 1);
        match (found, digit) {
            (_, Some(digit)) if self.count.is_some() || (found.is_none() && digit > 0) => {
                self.count = Some((self.count.unwrap_or(0) * 10 + digit).min(LARGEST_COUNT));
            }
            (Some((0, UserAction::Clear)), _) if self.count.is_some() => self.count = None,
            (Some((0, action)), _) => self.perform(action),
            (Some(_), _) => return,
            (None, _) => self.count = None,
        }
        self.pressed.clear();
    }

    fn press_in_prompt(&mut self, mut prompt: Prompt, key: Keystroke) {
        match key.code {
            KeyCode::Enter => return self.enter(prompt.kind, prompt.input.text),
            KeyCode::Backspace if prompt.input.text.is_empty() => return,
            KeyCode::Tab if key.modifiers.is_empty() => return self.complete(prompt, Course::Forward),
            KeyCode::Tab => return self.complete(prompt, Course::Backward),
            KeyCode::Up | KeyCode::Down => {
                let earlier: Vec<_> = self.entered.iter().rev().filter(|(kind, _)| *kind == prompt.kind).collect();
                let back = if key.code == KeyCode::Up { 1 } else { -1 };
                prompt.recalled = prompt.recalled.saturating_add_signed(back).min(earlier.len());
                let text = prompt.recalled.checked_sub(1).map(|index| earlier[index].1.clone());
                prompt.input = TextInput::holding(text.unwrap_or_default());
            }
            _ => prompt.input.edit(key),
        }
        self.offer_completions(prompt);
    }

    fn enter(&mut self, kind: PromptKind, text: String) {
        if text.trim().is_empty() {
            return;
        }
        let entry = (kind, text.clone());
        self.entered.retain(|earlier| *earlier != entry);
        self.entered.push(entry);
        self.focus = None;
        self.when_idle(move |explorer| match kind {
            PromptKind::Command => explorer.run_line(text.trim()),
            PromptKind::Search => explorer.search_for(Needle { text, is_whole_word: false }, true),
        });
    }

    fn press_in_picker(&mut self, mut picker: Picker, key: Keystroke) {
        let by = match (key.code, key.control_letter()) {
            // It stays open until it has its choices, or the keys that follow would be taken for commands.
            (KeyCode::Enter, _) if self.awaits_choices(&picker) => 0,
            (KeyCode::Enter, _) => return self.pick(&picker),
            (KeyCode::Tab, _) if !key.modifiers.is_empty() => -1,
            (KeyCode::Down | KeyCode::Tab, _) | (_, Some('n' | 'j')) => 1,
            (KeyCode::Up, _) | (_, Some('p' | 'k')) => -1,
            (KeyCode::PageDown, _) => POPUP_PAGE,
            (KeyCode::PageUp, _) => -POPUP_PAGE,
            _ => {
                picker.input.edit(key);
                picker.filter();
                0
            }
        };
        picker.cursor.selected = picker.cursor.selected.saturating_add_signed(by);
        self.popup = Some(Popup::Picker(picker));
    }

    /// An entry's own key works too, as it does without the menu.
    fn press_in_menu(&mut self, mut menu: Menu, key: Keystroke) {
        match self.scrolling(key) {
            Some(by) => {
                menu.selected = menu.selected.saturating_add_signed(by).min(MENU.len() - 1);
                self.popup = Some(Popup::Menu(menu));
            }
            None if key.code == KeyCode::Enter => self.perform_from_menu(MENU[menu.selected]),
            None if self.is_bound(key, UserAction::Menu) || self.is_bound(key, UserAction::Quit) => {}
            None => self.press_in_window(key),
        }
    }

    /// The menu is about the source, wherever the focus was.
    pub(super) fn perform_from_menu(&mut self, action: UserAction) {
        self.focus = None;
        self.perform(action);
    }

    /// How many rows `key` moves by, in a popup that takes no text.
    fn scrolling(&self, key: Keystroke) -> Option<isize> {
        let steps = [
            (UserAction::Down, 1),
            (UserAction::Up, -1),
            (UserAction::HalfPageDown, POPUP_PAGE),
            (UserAction::HalfPageUp, -POPUP_PAGE),
            (UserAction::PageDown, POPUP_PAGE),
            (UserAction::PageUp, -POPUP_PAGE),
            (UserAction::Bottom, isize::MAX),
        ];
        steps.into_iter().find(|&(action, _)| self.is_bound(key, action)).map(|(_, by)| by)
    }
}
