//! Keys as the config file spells them, and which action each sequence of them stands for.

use std::fmt;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::tui::action::{TABLE, UserAction};

/// One key press. A letter carries Shift in its case and not in its modifiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Keystroke {
    pub(crate) code: KeyCode,
    pub(crate) modifiers: KeyModifiers,
}

/// Sequences of keys and their actions. No sequence is the start of another.
pub(crate) struct Keymap {
    bindings: Vec<(Vec<Keystroke>, UserAction)>,
}

const NAMED_KEYS: &[(&str, KeyCode)] = &[
    ("space", KeyCode::Char(' ')),
    ("enter", KeyCode::Enter),
    ("esc", KeyCode::Esc),
    ("tab", KeyCode::Tab),
    ("backspace", KeyCode::Backspace),
    ("delete", KeyCode::Delete),
    ("insert", KeyCode::Insert),
    ("left", KeyCode::Left),
    ("right", KeyCode::Right),
    ("up", KeyCode::Up),
    ("down", KeyCode::Down),
    ("home", KeyCode::Home),
    ("end", KeyCode::End),
    ("pageup", KeyCode::PageUp),
    ("pagedown", KeyCode::PageDown),
];

const MODIFIERS: &[(&str, KeyModifiers)] =
    &[("ctrl-", KeyModifiers::CONTROL), ("alt-", KeyModifiers::ALT), ("shift-", KeyModifiers::SHIFT)];

/// With Ctrl, terminals send one byte for each of these groups, and crossterm names it by the digit.
const SAME_WITH_CONTROL: &[(char, &str)] = &[(' ', "2@"), ('\\', "4"), (']', "5"), ('^', "6"), ('/', "7_")];

impl Keystroke {
    pub(crate) fn new(code: KeyCode, modifiers: KeyModifiers) -> Self {
        match code {
            KeyCode::BackTab => Self { code: KeyCode::Tab, modifiers: modifiers | KeyModifiers::SHIFT },
            KeyCode::Char(letter) if modifiers.contains(KeyModifiers::SHIFT) => {
                Self { code: KeyCode::Char(letter.to_ascii_uppercase()), modifiers: modifiers - KeyModifiers::SHIFT }
            }
            KeyCode::Char(character) if modifiers.contains(KeyModifiers::CONTROL) => {
                let same = SAME_WITH_CONTROL.iter().find(|(_, others)| others.contains(character));
                Self { code: KeyCode::Char(same.map_or(character, |&(usual, _)| usual)), modifiers }
            }
            _ => Self { code, modifiers },
        }
    }

    /// Keys with blanks between them, such as `ctrl-w v`.
    pub(crate) fn parse_sequence(text: &str) -> Result<Vec<Self>, String> {
        let keys = text.split_whitespace().map(Self::parse).collect::<Result<Vec<_>, _>>()?;
        if keys.is_empty() { Err("a key is missing; the space bar is `space`".into()) } else { Ok(keys) }
    }

    /// The character that this key types, if any.
    pub(crate) fn character(self) -> Option<char> {
        self.code.as_char().filter(|_| self.modifiers.is_empty())
    }

    /// The letter that is held with Ctrl, if any.
    pub(crate) fn control_letter(self) -> Option<char> {
        self.code.as_char().filter(|_| self.modifiers == KeyModifiers::CONTROL)
    }

    fn parse(text: &str) -> Result<Self, String> {
        let (mut rest, mut modifiers) = (text, KeyModifiers::NONE);
        while let Some((prefix, modifier)) = MODIFIERS.iter().find(|(prefix, _)| rest.starts_with(prefix)) {
            rest = &rest[prefix.len()..];
            modifiers |= *modifier;
        }
        let named = NAMED_KEYS.iter().find(|(name, _)| *name == rest).map(|&(_, code)| code);
        let function = || rest.strip_prefix('f')?.parse().ok().filter(|number| (1..=24).contains(number));
        let code = named.or_else(|| rest.parse().ok().map(KeyCode::Char)).or_else(|| function().map(KeyCode::F));
        let unknown = || format!("`{text}` is not a key; keys look like `s`, `ctrl-d`, `f2`, `pageup` or `g d`");
        let key = Self::new(code.ok_or_else(unknown)?, modifiers);
        let sent_as = match key.code.as_char().map(|character| (character, modifiers.contains(KeyModifiers::CONTROL))) {
            Some(('i', true)) => "`tab`".into(),
            Some(('m', true)) => "`enter`".into(),
            Some(('[' | '3', true)) => "`esc`".into(),
            Some(('?' | '8', true)) => "`backspace`".into(),
            Some((letter @ 'A'..='Z', true)) => format!("`ctrl-{}`", letter.to_ascii_lowercase()),
            Some((character, _)) if modifiers.contains(KeyModifiers::SHIFT) && !character.is_ascii_alphabetic() => {
                "the character that it types".into()
            }
            _ => return Ok(key),
        };
        Err(format!("terminals send `{text}` as {sent_as}; bind that"))
    }
}

impl From<KeyEvent> for Keystroke {
    fn from(event: KeyEvent) -> Self {
        // Windows reports a character typed with AltGr as held with Ctrl and Alt.
        let alt_gr = KeyModifiers::CONTROL | KeyModifiers::ALT;
        let is_typed = event.code.as_char().is_some_and(|character| !character.is_ascii_alphanumeric());
        let modifiers = if is_typed && event.modifiers == alt_gr { KeyModifiers::NONE } else { event.modifiers };
        Self::new(event.code, modifiers)
    }
}

impl fmt::Display for Keystroke {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (prefix, _) in MODIFIERS.iter().filter(|(_, modifier)| self.modifiers.contains(*modifier)) {
            formatter.write_str(prefix)?;
        }
        match (NAMED_KEYS.iter().find(|(_, code)| *code == self.code), self.code) {
            (Some((name, _)), _) => formatter.write_str(name),
            (None, KeyCode::F(number)) => write!(formatter, "f{number}"),
            (None, code) => write!(formatter, "{code}"),
        }
    }
}

impl Default for Keymap {
    fn default() -> Self {
        let spellings = TABLE.iter().flat_map(|entry| entry.keys.iter().map(|keys| (keys, entry.action)));
        let bindings = spellings.filter_map(|(keys, action)| Some((Keystroke::parse_sequence(keys).ok()?, action)));
        Self { bindings: bindings.collect() }
    }
}

impl Keymap {
    /// Replaces whatever `keys` would hide or be hidden by. `None` only removes.
    pub(crate) fn bind(&mut self, keys: Vec<Keystroke>, action: Option<UserAction>) {
        self.bindings.retain(|(other, _)| !other.starts_with(&keys) && !keys.starts_with(other));
        if let Some(action) = action {
            // In front, so that hints show the user's own key.
            self.bindings.insert(0, (keys, action));
        }
    }

    /// The bindings that start with `pressed`, each with the keys that are still to come.
    pub(crate) fn continuations<'a>(
        &'a self,
        pressed: &'a [Keystroke],
    ) -> impl Iterator<Item = (&'a [Keystroke], UserAction)> {
        self.bindings.iter().filter_map(move |(keys, action)| Some((keys.strip_prefix(pressed)?, *action)))
    }

    pub(crate) fn binds(&self, key: Keystroke, action: UserAction) -> bool {
        self.continuations(&[key]).any(|(rest, bound)| rest.is_empty() && bound == action)
    }

    /// Each sequence for `action`, the preferred one first.
    pub(crate) fn spellings(&self, action: UserAction) -> impl Iterator<Item = String> {
        self.bindings.iter().filter(move |(_, bound)| *bound == action).map(|(keys, _)| spell(keys))
    }

    /// What to tell the user to press; for an action without a key, its command.
    pub(crate) fn key_for(&self, action: UserAction) -> String {
        self.spellings(action).next().unwrap_or_else(|| format!(":{}", action.entry().name))
    }
}

/// `keys` as the config file spells them.
pub(crate) fn spell(keys: &[Keystroke]) -> String {
    keys.iter().map(Keystroke::to_string).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_of_the_table_reads_back_and_hides_no_other() {
        let keymap = Keymap::default();
        for entry in TABLE {
            assert_eq!(keymap.spellings(entry.action).collect::<Vec<_>>(), entry.keys);
            assert_eq!(UserAction::named(entry.name), Some(entry.action));
        }
        for (keys, _) in &keymap.bindings {
            assert_eq!(keymap.continuations(keys).count(), 1, "{}", spell(keys));
        }
    }

    #[test]
    fn a_binding_replaces_the_sequences_that_it_would_hide() {
        let mut keymap = Keymap::default();
        keymap.bind(Keystroke::parse_sequence("g").unwrap(), Some(UserAction::Quit));
        assert_eq!(keymap.key_for(UserAction::Quit), "g");
        assert_eq!(keymap.key_for(UserAction::Top), ":top");
    }
}
