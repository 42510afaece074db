//! Spells identifiers and literals as C11 does.

use std::borrow::Cow;
use std::fmt::Write;

use super::marker;

/// The name as it was written, for one that a tree holds.
pub(crate) fn written_name(name: &str) -> Cow<'_, str> {
    if !name.as_bytes().windows(3).any(|bytes| bytes == b"__s") {
        return Cow::Borrowed(name);
    }
    let name = name.split(marker::LOCAL_LABEL).next().unwrap_or(name);
    let Some((plain, escaped)) = name.split_once(ESCAPE) else { return Cow::Borrowed(name) };
    let decoded = escaped.split(ESCAPE).flat_map(|part| {
        let (code, rest) = part.split_once('_').unwrap_or((part, ""));
        u32::from_str_radix(code, 16).ok().and_then(char::from_u32).into_iter().chain(rest.chars())
    });
    plain.chars().chain(decoded).collect()
}

/// An identifier in ASCII letters, the same for `é` and for `\u00e9`.
pub(super) fn identifier(text: &str) -> Cow<'_, str> {
    let is_plain = |character: char| character.is_ascii_alphanumeric() || character == '_';
    if text.bytes().all(|byte| is_plain(byte.into())) {
        return Cow::Borrowed(text);
    }
    let mut spelled = String::new();
    for character in portable_escapes(text).chars() {
        if is_plain(character) {
            spelled.push(character);
        } else {
            _ = write!(spelled, "{ESCAPE}{:x}_", u32::from(character));
        }
    }
    Cow::Owned(spelled)
}

/// A number without digit separators, and with a suffix of C11 in place of a newer one or of a vendor's.
pub(super) fn number(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Cow::Borrowed(text);
    }
    const INTEGER: &[(&str, &str)] =
        &[("i64", "ll"), ("i32", ""), ("i16", ""), ("i8", ""), ("wbu", "ull"), ("wb", "ll"), ("zu", "ul"), ("z", "l")];
    const FLOATING: &[(&str, &str)] = &[("bf16", "f"), ("q", "l"), ("w", "l"), ("dd", "dd"), ("d", "")];
    let text = if text.contains('\'') { Cow::Owned(text.replace('\'', "")) } else { Cow::Borrowed(text) };
    let is_hexadecimal = text.starts_with("0x") || text.starts_with("0X");
    let suffixes = INTEGER.iter().chain(FLOATING.iter().filter(|_| !is_hexadecimal || text.contains(['p', 'P'])));
    let respelled = suffixes.into_iter().find_map(|(old, new)| {
        let (digits, suffix) = text.split_at_checked(text.len().checked_sub(old.len())?)?;
        suffix.eq_ignore_ascii_case(old).then(|| format!("{digits}{new}"))
    });
    respelled.map_or(text, Cow::Owned)
}

/// A string or character literal with only the prefixes and escapes of C11.
pub(super) fn literal(text: &str) -> Cow<'_, str> {
    let text = text.strip_prefix("u8").filter(|rest| rest.starts_with('\'')).unwrap_or(text);
    portable_escapes(text)
}

/// Comes before the code, in hexadecimal, of a character of a name that is no letter or digit of ASCII.
const ESCAPE: &str = "__santoku_u";

fn portable_escapes(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return Cow::Borrowed(text);
    }
    let (mut spelled, mut rest) = (String::new(), text);
    while let Some((before, escape)) = rest.split_once('\\') {
        spelled.push_str(before);
        let mut characters = escape.chars();
        let letter = characters.next().unwrap_or('\\');
        rest = characters.as_str();
        match letter {
            '\'' | '"' | '?' | '\\' | 'a' | 'b' | 'f' | 'n' | 'r' | 't' | 'v' | '0'..='7' => {
                spelled.extend(['\\', letter])
            }
            'x' if rest.starts_with(|digit: char| digit.is_ascii_hexdigit()) => spelled.push_str("\\x"),
            'e' | 'E' => spelled.push_str("\\033"),
            'u' | 'U' => {
                let digits = if letter == 'u' { 4 } else { 8 };
                let code = rest.get(..digits).and_then(|code| u32::from_str_radix(code, 16).ok());
                match code.and_then(char::from_u32) {
                    Some(ascii @ '\0'..='\x7f') if ascii != '$' => _ = write!(spelled, "\\{:03o}", u32::from(ascii)),
                    character => spelled.push(character.unwrap_or(letter)),
                }
                rest = if code.is_some() { &rest[digits..] } else { rest };
            }
            _ => spelled.push(letter),
        }
    }
    Cow::Owned(spelled + rest)
}
