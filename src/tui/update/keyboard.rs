//! Keys, while no popup takes them.

use crossterm::event::{KeyCode, KeyModifiers};

use super::Sequel;
use crate::tui::model::Typing;
use crate::tui::settings::{Keymap, Keystroke};

pub(crate) fn press(typing: &mut Typing, keymap: &Keymap, key: Keystroke) -> Sequel {
    typing.press(key, keymap).map_or(Sequel::Done, Sequel::Perform)
}

/// A terminal sends Esc and a key in quick succession exactly as it sends Alt and that key.
pub(crate) fn split_alt(keymap: &Keymap, key: Keystroke) -> Option<Sequel> {
    let plain = |code| Sequel::Press(Keystroke::new(code, KeyModifiers::NONE));
    let is_two_keys = key.modifiers == KeyModifiers::ALT && keymap.continuations(&[key]).next().is_none();
    is_two_keys.then(|| plain(KeyCode::Esc).then(plain(key.code)))
}
