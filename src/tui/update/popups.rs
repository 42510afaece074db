//! What keys, pasted text and the mouse do in each popup.

use crossterm::event::{KeyCode, MouseEvent, MouseEventKind};
use ratatui::layout::{Margin, Position, Rect};

use super::Sequel;
use super::completion::Vocabulary;
use super::mouse::WHEEL_STEP;
use super::navigation::Trip;
use super::search::SearchPurpose;
use crate::tui::action::UserAction;
use crate::tui::model::{
    Course, Edition, MENU, Menu, Picked, Picker, Popup, Popups, Prompt, PromptKind, ScreenLayout, TextInput,
};
use crate::tui::settings::{Keymap, Keystroke};
use crate::tui::text::Needle;

/// How far Page Up and Page Down go in a popup.
const POPUP_PAGE: isize = 10;

pub(crate) fn prompt(kind: PromptKind) -> Sequel {
    Sequel::Open(Popup::Prompt(Prompt::new(kind)))
}

pub(crate) fn picker(picked: Picked, edition: &Edition) -> Sequel {
    Sequel::Open(Popup::Picker(Picker::new(picked, edition)))
}

pub(crate) fn menu(anchor: Position) -> Sequel {
    Sequel::Open(Popup::Menu(Menu { anchor, selected: 0 }))
}

/// The popup closes, unless the sequel opens it again.
pub(crate) fn press(popups: &mut Popups, keymap: &Keymap, vocabulary: Vocabulary, key: Keystroke) -> Sequel {
    let cancels = key.code == KeyCode::Esc || key.control_letter() == Some('c');
    let Some(popup) = popups.close().filter(|_| !cancels) else { return Sequel::Done };
    match popup {
        _ if keymap.binds(key, UserAction::Suspend) && key.character().is_none() => {
            Sequel::Open(popup).then(Sequel::Perform(UserAction::Suspend))
        }
        Popup::Prompt(prompt) => press_in_prompt(popups, prompt, vocabulary, key),
        Popup::Picker(picker) => press_in_picker(picker, vocabulary.edition, key),
        Popup::Menu(menu) => press_in_menu(menu, keymap, key),
        Popup::Help { top } => match scrolling(keymap, key) {
            Some(by) => Sequel::Open(Popup::Help { top: top.saturating_add_signed(by) }),
            None => Sequel::Done,
        },
    }
}

/// Pasted text is never taken for keys.
pub(crate) fn paste(popups: &mut Popups, vocabulary: Vocabulary, text: &str) {
    let Some(mut popup) = popups.close() else { return };
    let line = text.trim().lines().next().unwrap_or("");
    match &mut popup {
        Popup::Prompt(prompt) => {
            prompt.input.insert(line);
            vocabulary.offer(prompt);
        }
        Popup::Picker(picker) => {
            picker.input.insert(line);
            picker.filter();
        }
        Popup::Menu(_) | Popup::Help { .. } => {}
    }
    popups.open(popup);
}

/// Any click closes the popup.
pub(crate) fn use_mouse(popups: &mut Popups, layout: &ScreenLayout, event: MouseEvent) -> Sequel {
    let Some(mut popup) = popups.close() else { return Sequel::Done };
    let (kind, at) = (event.kind, Position::new(event.column, event.row));
    let is_click = matches!(kind, MouseEventKind::Down(_));
    let turns = isize::from(kind == MouseEventKind::ScrollDown) - isize::from(kind == MouseEventKind::ScrollUp);
    let row_in = |area: Rect| area.contains(at).then(|| usize::from(at.y - area.y));
    match &mut popup {
        Popup::Menu(menu) => {
            let rows = layout.menu_area(menu).inner(Margin::new(1, 1));
            match row_in(rows).map(|row| row + menu.first_shown(rows.height)) {
                Some(row) if is_click => return perform_from_menu(MENU[row.min(MENU.len() - 1)]),
                Some(row) if turns == 0 && usize::from(rows.height) == MENU.len() => menu.selected = row,
                _ => menu.selected = menu.selected.saturating_add_signed(turns).min(MENU.len() - 1),
            }
        }
        Popup::Picker(picker) => match row_in(Picker::rows_in(layout.popup_area())).filter(|_| is_click) {
            Some(row) => {
                picker.cursor.selected = picker.cursor.top + row;
                return pick(picker);
            }
            None => picker.cursor.selected = picker.cursor.selected.saturating_add_signed(turns),
        },
        Popup::Help { top } => *top = top.saturating_add_signed(turns * WHEEL_STEP),
        Popup::Prompt(_) => {}
    }
    if is_click { Sequel::Done } else { Sequel::Open(popup) }
}

fn press_in_prompt(popups: &mut Popups, mut prompt: Prompt, vocabulary: Vocabulary, key: Keystroke) -> Sequel {
    match key.code {
        KeyCode::Enter => return enter(popups, prompt.kind, prompt.input.text),
        KeyCode::Backspace if prompt.input.text.is_empty() => return Sequel::Done,
        KeyCode::Tab if key.modifiers.is_empty() => vocabulary.complete(&mut prompt, Course::Forward),
        KeyCode::Tab => vocabulary.complete(&mut prompt, Course::Backward),
        KeyCode::Up | KeyCode::Down => {
            let earlier: Vec<_> = popups.entered(prompt.kind).collect();
            let back = if key.code == KeyCode::Up { 1 } else { -1 };
            prompt.recalled = prompt.recalled.saturating_add_signed(back).min(earlier.len());
            let text = prompt.recalled.checked_sub(1).map(|index| earlier[index].clone());
            prompt.input = TextInput::holding(text.unwrap_or_default());
            vocabulary.offer(&mut prompt);
        }
        _ => {
            prompt.input.edit(key);
            vocabulary.offer(&mut prompt);
        }
    }
    Sequel::Open(Popup::Prompt(prompt))
}

fn enter(popups: &mut Popups, kind: PromptKind, text: String) -> Sequel {
    if text.trim().is_empty() {
        return Sequel::Done;
    }
    popups.remember(kind, text.clone());
    let entered = match kind {
        PromptKind::Command => Sequel::RunLine(text.trim().into()),
        PromptKind::Search => Sequel::Search(Needle { text, is_whole_word: false }, SearchPurpose::GoThere),
    };
    Sequel::FocusOnSource.then(entered.when_idle())
}

fn press_in_picker(mut picker: Picker, edition: &Edition, key: Keystroke) -> Sequel {
    let by = match (key.code, key.control_letter()) {
        // It stays open until it has its choices, or the keys that follow would be taken for commands.
        (KeyCode::Enter, _) if picker.awaits_choices(edition) => 0,
        (KeyCode::Enter, _) => return pick(&picker),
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
    Sequel::Open(Popup::Picker(picker))
}

fn pick(picker: &Picker) -> Sequel {
    let Some(choice) = picker.selected() else { return Sequel::Done };
    let picked = match picker.picked {
        Picked::Program => Sequel::ChooseProgram(choice.place),
        Picked::Function => Sequel::Go(Trip::Jump(choice.place)),
        Picked::File => Sequel::open_file(choice.place.file),
    };
    picked.then(Sequel::FocusOnSource)
}

/// An entry's own key works too, as it does without the menu.
fn press_in_menu(mut menu: Menu, keymap: &Keymap, key: Keystroke) -> Sequel {
    match scrolling(keymap, key) {
        Some(by) => {
            menu.selected = menu.selected.saturating_add_signed(by).min(MENU.len() - 1);
            Sequel::Open(Popup::Menu(menu))
        }
        None if key.code == KeyCode::Enter => perform_from_menu(MENU[menu.selected]),
        None if keymap.binds(key, UserAction::Menu) || keymap.binds(key, UserAction::Quit) => Sequel::Done,
        None => Sequel::Press(key),
    }
}

/// The menu is about the source, wherever the focus was.
fn perform_from_menu(action: UserAction) -> Sequel {
    Sequel::FocusOnSource.then(Sequel::Perform(action))
}

/// How many rows `key` moves by, in a popup that takes no text.
fn scrolling(keymap: &Keymap, key: Keystroke) -> Option<isize> {
    let steps = [
        (UserAction::Down, 1),
        (UserAction::Up, -1),
        (UserAction::HalfPageDown, POPUP_PAGE),
        (UserAction::HalfPageUp, -POPUP_PAGE),
        (UserAction::PageDown, POPUP_PAGE),
        (UserAction::PageUp, -POPUP_PAGE),
        (UserAction::Bottom, isize::MAX),
    ];
    steps.into_iter().find(|&(action, _)| keymap.binds(key, action)).map(|(_, by)| by)
}
