//! Input that has begun and not ended.

use ratatui::layout::{Position, Rect};

use super::{Divider, Tab};
use crate::tui::action::UserAction;
use crate::tui::settings::{Keymap, Keystroke};

#[derive(Default)]
pub(crate) struct Typing {
    /// The start of a sequence such as `g d`.
    pressed: Vec<Keystroke>,
    /// The number typed before a motion.
    count: Option<u32>,
}

#[derive(Default)]
pub(crate) struct Mouse {
    drag: Option<Drag>,
    /// What the last frame drew that can be clicked.
    buttons: Vec<(Rect, Button)>,
}

/// What the mouse holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Drag {
    Divider(Divider),
    Scrollbar { pane: usize },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Button {
    Action(UserAction),
    Tab(Tab),
    /// Puts back the slice of the good variable with this index.
    GoodVariable(usize),
}

const LARGEST_COUNT: u32 = 99_999_999;

impl Typing {
    pub(crate) fn pressed(&self) -> &[Keystroke] {
        &self.pressed
    }

    pub(crate) fn count(&self) -> Option<u32> {
        self.count
    }

    pub(crate) fn take_count(&mut self) -> Option<u32> {
        self.count.take()
    }

    /// Returns the action whose sequence `key` completes. Its count stays until it is taken.
    pub(crate) fn press(&mut self, key: Keystroke, keymap: &Keymap) -> Option<UserAction> {
        self.pressed.push(key);
        let found = keymap.continuations(&self.pressed).next().map(|(rest, action)| (rest.len(), action));
        let digit = key.character().and_then(|character| character.to_digit(10)).filter(|_| self.pressed.len() == 1);
        let mut completed = None;
        match (found, digit) {
            (_, Some(digit)) if self.count.is_some() || (found.is_none() && digit > 0) => {
                self.count = Some((self.count.unwrap_or(0) * 10 + digit).min(LARGEST_COUNT));
            }
            (Some((0, UserAction::Clear)), _) if self.count.is_some() => self.count = None,
            (Some((0, action)), _) => completed = Some(action),
            (Some(_), _) => return None,
            (None, _) => self.count = None,
        }
        self.pressed.clear();
        completed
    }
}

impl Mouse {
    pub(crate) fn drag(&self) -> Option<Drag> {
        self.drag
    }

    pub(crate) fn button_at(&self, at: Position) -> Option<Button> {
        self.buttons.iter().find(|(area, _)| area.contains(at)).map(|&(_, button)| button)
    }

    pub(crate) fn grab(&mut self, drag: Drag) {
        self.drag = Some(drag);
    }

    pub(crate) fn release(&mut self) {
        self.drag = None;
    }

    pub(crate) fn set_buttons(&mut self, buttons: Vec<(Rect, Button)>) {
        self.buttons = buttons;
    }
}
