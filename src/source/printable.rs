//! Keeps the user's text from acting on a terminal.

use std::borrow::Cow;

/// `text` with every control character but the tab replaced by one visible character, so columns stay.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if text.chars().all(|character| stand_in(character).is_none()) {
        return Cow::Borrowed(text);
    }
    text.chars().map(|character| stand_in(character).unwrap_or(character)).collect()
}

fn stand_in(character: char) -> Option<char> {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\t' => None,
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + character as u32),
        '\x7f' => Some('␡'),
        // The second range and those after it reorder or break the line on screen.
        '\u{80}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => Some(char::REPLACEMENT_CHARACTER),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::printable;

    #[test]
    fn escapes_become_pictures_and_tabs_stay() {
        assert_eq!(printable("a\x1b[0m\tb\u{9b}\u{202e}"), "a␛[0m\tb��");
    }
}
