//! The token that passes from the lexer, through the preprocessor, to the parser.

use super::symbol::{Spelling, TokenClass};
use crate::source::Span;

#[derive(Clone, Copy)]
pub(super) struct Lexeme {
    pub(super) symbol: Spelling,
    /// As [`super::Token::origin`].
    pub(super) origin: Span,
    pub(super) is_verbatim: bool,
    pub(super) lead: Lead,
    pub(super) mark: NameMark,
    /// The spelling if that is one byte, else 0. Most questions about a token are answered by it.
    pub(super) byte: u8,
}

/// What a step has found out about a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NameMark {
    None,
    /// It names a macro, but was met inside that macro's own expansion and so is never expanded.
    Painted,
    TypedefName,
}

/// What comes before a token. Layout is evidence where C's grammar gives none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Lead {
    Nothing,
    Space,
    /// The indentation of its line.
    Indent,
    /// The left margin.
    Margin,
}

impl Lexeme {
    pub(super) fn written(symbol: Spelling, origin: Span, lead: Lead) -> Self {
        Self { symbol, origin, is_verbatim: true, lead, mark: NameMark::None, byte: symbol.byte() }
    }

    /// A token that we make up, shown where this one is.
    pub(super) fn made(self, text: &str) -> Self {
        Self { is_verbatim: false, ..self.respelled(text) }
    }

    /// This token in a spelling that the parser knows.
    pub(super) fn respelled(self, text: &str) -> Self {
        Self { is_verbatim: self.is_verbatim, ..Self::written(Spelling::new(text), self.origin, self.lead) }
    }

    pub(super) fn text(self) -> &'static str {
        self.symbol.text()
    }

    pub(super) fn class(self) -> TokenClass {
        self.symbol.class()
    }

    #[inline(always)]
    pub(super) fn is(self, text: &str) -> bool {
        if let &[byte] = text.as_bytes() { self.byte == byte } else { self.byte == 0 && self.text() == text }
    }

    pub(super) fn is_name(self) -> bool {
        self.class() == TokenClass::Name
    }

    /// How many brackets it opens, less those that it closes.
    pub(super) fn opens(self) -> isize {
        match self.byte {
            b'(' | b'[' | b'{' => 1,
            b')' | b']' | b'}' => -1,
            _ => 0,
        }
    }

    pub(super) fn starts_line(self) -> bool {
        self.lead >= Lead::Indent
    }

    /// A keyword that gives a declaration its type.
    pub(super) fn is_type_keyword(self) -> bool {
        matches!(self.class(), TokenClass::BasicType | TokenClass::MarkerType | TokenClass::Tag | TokenClass::Typeof)
    }

    /// A keyword that may stand among a declaration's specifiers without giving it a type.
    pub(super) fn is_modifier(self) -> bool {
        matches!(self.class(), TokenClass::Qualifier | TokenClass::Storage)
    }

    /// The text between a literal's quotes.
    pub(super) fn unquoted(self) -> &'static str {
        let quoted = self.text().trim_start_matches(['L', 'u', 'U', '8']);
        quoted.get(1..quoted.len().saturating_sub(1)).unwrap_or("")
    }

    /// The value of an integer constant.
    pub(super) fn integer(self) -> Option<u64> {
        let text = self.text().replace('\'', "").to_ascii_lowercase();
        let (radix, rest) = match text.as_bytes() {
            [b'0', b'x', ..] => (16, &text[2..]),
            [b'0', b'b', ..] => (2, &text[2..]),
            [b'0', ..] => (8, &text[..]),
            _ => (10, &text[..]),
        };
        let (digits, suffix) = rest.split_at(rest.find(|digit: char| !digit.is_digit(radix)).unwrap_or(rest.len()));
        let is_integer = suffix.is_empty() || suffix.starts_with(['u', 'l', 'i', 'z', 'w']);
        u64::from_str_radix(digits, radix).ok().filter(|_| is_integer)
    }
}

/// The tokens as text, with a space wherever the source had any.
pub(super) fn spell(tokens: &[Lexeme]) -> String {
    let mut text = String::new();
    for token in tokens {
        if token.lead != Lead::Nothing && !text.is_empty() {
            text.push(' ');
        }
        text.push_str(token.text());
    }
    text
}

/// The identifiers among `tokens`, each once.
pub(super) fn names(tokens: &[Lexeme]) -> Vec<String> {
    let mut seen = rustc_hash::FxHashSet::default();
    let names = tokens.iter().filter(|token| token.is_name() && seen.insert(token.symbol));
    names.map(|token| super::spelling::identifier(token.text()).into_owned()).collect()
}

/// From the first token to the last that is shown in the same file.
pub(super) fn extent(first: Lexeme, tokens: &[Lexeme]) -> Span {
    let ends = tokens.iter().filter(|token| token.origin.file == first.origin.file).map(|token| token.origin.end);
    Span { end: ends.fold(first.origin.end, u32::max), ..first.origin }
}
