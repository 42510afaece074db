//! The values and the memory that a model speaks of, such as `$1`, `*$2[$3]`, `*$1->next_out[]` and `@errno`.

use std::str::FromStr;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Term {
    pub(super) root: Root,
    /// The names after each `->`, which bind more tightly than the stars.
    pub(super) members: Vec<String>,
    /// How many stars.
    pub(super) depth: usize,
    pub(super) size: Amount,
    pub(super) filter: ArgumentFilter,
    /// `+`: some way further on from where it points.
    pub(super) is_advanced: bool,
    /// `!`: a write surely covers it.
    pub(super) is_sure: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Root {
    /// `$1` or `$1..`, counted from 0 here.
    Arguments {
        first: usize,
        is_open: bool,
    },
    State(String),
    StateAddress(String),
    New,
    Callback,
    Return,
    /// `_`: a number that a callback is passed.
    Number,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Amount {
    /// That of the type pointed to, or the rest of a string.
    Natural,
    /// `:one`: that of the type pointed to, also where that is a character or its header is missing.
    One,
    /// `[$2*$3]` bytes, or `[]` for any number.
    Product(Vec<usize>),
}

/// Which of the arguments count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ArgumentFilter {
    All,
    /// `:int`: those that point to an integer wider than a character.
    Integers,
    /// `:pointer`: those that point to a pointer.
    Pointers,
}

impl Term {
    pub(super) fn is_memory(&self) -> bool {
        self.depth > 0 || !self.members.is_empty() || matches!(self.root, Root::State(_))
    }
}

impl FromStr for Term {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const FILTERS: [(&str, ArgumentFilter); 2] =
            [(":int", ArgumentFilter::Integers), (":pointer", ArgumentFilter::Pointers)];
        let mut rest = text.trim_start_matches('*');
        let depth = text.len() - rest.len();
        let mut suffix = |suffix: &str| rest.strip_suffix(suffix).map(|shorter| rest = shorter).is_some();
        let (is_sure, is_advanced) = (suffix("!"), suffix("+"));
        let filter =
            FILTERS.into_iter().find(|(name, _)| suffix(name)).map_or(ArgumentFilter::All, |(_, filter)| filter);
        let mut size = if suffix(":one") { Amount::One } else { Amount::Natural };
        if let Some((before, factors)) = rest.strip_suffix(']').and_then(|rest| rest.split_once('[')) {
            let factors = factors.split('*').map(str::trim).filter(|factor| !factor.is_empty());
            (rest, size) = (before, Amount::Product(factors.map(argument).collect::<Result<_, _>>()?));
        }
        let mut path = rest.split("->");
        let root = root(path.next().unwrap_or_default())?;
        let member = |name: &str| match is_name(name) {
            true => Ok(name.to_owned()),
            false => Err(format!("`{name}` is no member's name")),
        };
        let members = path.map(member).collect::<Result<_, _>>()?;
        Ok(Self { root, members, depth, size, filter, is_advanced, is_sure })
    }
}

fn root(text: &str) -> Result<Root, String> {
    Ok(match text {
        "new" => Root::New,
        "callback" => Root::Callback,
        "return" => Root::Return,
        "_" => Root::Number,
        _ if let Some(name) = text.strip_prefix('&').and_then(state_name) => Root::StateAddress(name.to_owned()),
        _ if let Some(name) = state_name(text) => Root::State(name.to_owned()),
        _ => {
            Root::Arguments { first: argument(text.strip_suffix("..").unwrap_or(text))?, is_open: text.ends_with("..") }
        }
    })
}

pub(super) fn state_name(text: &str) -> Option<&str> {
    text.strip_prefix('@').filter(|name| is_name(name))
}

fn is_name(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_.".contains(c))
}

pub(super) fn argument(text: &str) -> Result<usize, String> {
    let number = text.strip_prefix('$').and_then(|number| number.parse::<usize>().ok()?.checked_sub(1));
    number.ok_or_else(|| format!("`{text}` is none of `$1`, `$1..`, `@name`, `&@name`, `new`, `callback` and `return`"))
}
