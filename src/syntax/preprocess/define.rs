//! Macro definitions.

use crate::base::Serial;
use crate::source::Span;
use crate::syntax::lexeme::{Lead, Lexeme};
use crate::syntax::symbol::Spelling;

/// One `#define`.
pub(super) struct Defined {
    pub(super) text: Macro,
    /// Where it names the macro.
    pub(super) name: Option<Span>,
    pub(super) serial: Serial,
}

pub(super) enum Macro {
    Written { parameters: Option<Parameters>, body: Vec<BodyItem> },
    BuiltIn(BuiltIn),
}

#[derive(Clone, Copy)]
pub(super) struct Parameters {
    /// The variadic one included.
    pub(super) count: usize,
    pub(super) is_variadic: bool,
}

/// A piece of a macro's body.
pub(super) enum BodyItem {
    Token(Lexeme),
    /// A parameter, by position. Beside a `##` its argument is not expanded first.
    Argument {
        index: usize,
        lead: Lead,
        is_raw: bool,
    },
    /// `__VA_OPT__(..)`.
    Optional(Vec<BodyItem>),
    /// `#` and its operand.
    Quoted(Box<BodyItem>, Lead),
    Paste,
}

/// A macro whose value is computed where it is used.
#[derive(Clone, Copy)]
pub(super) enum BuiltIn {
    File,
    /// Without its folders.
    FileName,
    /// That of the unit.
    BaseFile,
    Line,
    Counter,
    IncludeLevel,
    /// The same on every run, so that answers are.
    Fixed(&'static str),
    Pragma,
    HasInclude {
        is_next: bool,
    },
    HasEmbed,
    /// `__has_attribute` and its kin, which the compiler answers.
    Feature,
}

impl Macro {
    /// Reads what follows `#define`.
    pub(super) fn parse(tokens: &[Lexeme]) -> Option<(Lexeme, Self)> {
        let (name, rest) = tokens.split_first().filter(|(name, _)| name.symbol.is_word())?;
        if !rest.first().is_some_and(|open| open.is("(") && open.lead == Lead::Nothing) {
            return Some((*name, Self::Written { parameters: None, body: parts(rest, None) }));
        }
        let close = rest.iter().position(|token| token.is(")"))?;
        let (mut names, mut is_variadic) = (Vec::new(), false);
        for parameter in rest[1..close].split(|token| token.is(",")).filter(|_| close > 1) {
            is_variadic = parameter.last()?.is("...");
            names.push(match parameter {
                [_] if is_variadic => Spelling::new("__VA_ARGS__"),
                [name] => name.symbol,
                [name, _] if is_variadic => name.symbol,
                _ => return None,
            });
        }
        let parameters = Some(Parameters { count: names.len(), is_variadic });
        Some((*name, Self::Written { parameters, body: parts(&rest[close + 1..], Some((&names, is_variadic))) }))
    }

    /// The tokens of the body, parameters aside.
    pub(super) fn tokens(&self) -> impl Iterator<Item = Lexeme> {
        let body = if let Self::Written { body, .. } = self { body.as_slice() } else { &[] };
        let parts = body.iter().flat_map(|part| match part {
            BodyItem::Optional(inner) => inner.as_slice(),
            _ => std::slice::from_ref(part),
        });
        parts.filter_map(|part| if let BodyItem::Token(token) = part { Some(*token) } else { None })
    }
}

/// `parameters` are a function-like macro's names, and whether the last is variadic.
fn parts(mut tokens: &[Lexeme], parameters: Option<(&[Spelling], bool)>) -> Vec<BodyItem> {
    let (names, is_variadic) = parameters.unwrap_or_default();
    let mut body = Vec::with_capacity(tokens.len());
    while let [token, rest @ ..] = tokens {
        tokens = rest;
        let lead = token.lead.min(Lead::Space);
        let mut part = if let Some(index) = names.iter().position(|&name| name == token.symbol) {
            let is_raw = matches!(body.last(), Some(BodyItem::Paste)) || rest.first().is_some_and(|next| next.is("##"));
            BodyItem::Argument { index, lead, is_raw }
        } else if is_variadic
            && token.is("__VA_OPT__")
            && let Some(close) = closing_parenthesis(rest)
        {
            tokens = &rest[close + 1..];
            BodyItem::Optional(parts(&rest[1..close], Some((names, false))))
        } else if token.is("##") {
            BodyItem::Paste
        } else {
            BodyItem::Token(Lexeme { is_verbatim: false, lead, ..*token })
        };
        if let Some(&BodyItem::Token(hash)) = body.last()
            && hash.is("#")
            && matches!(part, BodyItem::Argument { .. } | BodyItem::Optional(_))
        {
            if let BodyItem::Argument { is_raw, .. } = &mut part {
                *is_raw = true;
            }
            body.pop();
            part = BodyItem::Quoted(Box::new(part), hash.lead);
        }
        body.push(part);
    }
    body
}

/// The index of the parenthesis that closes the one that `tokens` starts with.
pub(super) fn closing_parenthesis(tokens: &[Lexeme]) -> Option<usize> {
    tokens.first().filter(|open| open.is("("))?;
    let mut depth = 0usize;
    tokens.iter().position(|token| {
        depth = depth + usize::from(token.is("(")) - usize::from(token.is(")"));
        depth == 0
    })
}
