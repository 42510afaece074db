//! The notation of library models: one effect a line.

use std::str::FromStr;

use crate::ir::Manner;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Effect {
    /// `targets = sources`, which moves pointers too, or `targets <- sources`, which only computes from them.
    Flow {
        targets: Vec<Term>,
        sources: Vec<Term>,
        copies: bool,
    },
    /// `call f(..)`, `later f(..)` for a thread, or `handler f(..)`.
    Call {
        function: Term,
        arguments: Vec<Term>,
        manner: Manner,
    },
    Exit,
    MayExit,
    LongJump,
    SetJump,
    /// Whatever was handed to unknown code may run meanwhile.
    Waits,
    /// The hidden state that it reads may be written at any time.
    Shares,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Term {
    pub(super) root: Root,
    /// How many stars.
    pub(super) depth: usize,
    pub(super) size: Size,
    /// `+`: some way further on from where it points.
    pub(super) is_advanced: bool,
    /// `!`: a write surely covers it.
    pub(super) is_sure: bool,
    /// `:int`: only arguments that point to an integer wider than a character.
    pub(super) is_integer_only: bool,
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
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Size {
    /// That of the type pointed to, or the rest of a string.
    Natural,
    /// `[$2*$3]` bytes, or `[]` for any number.
    Product(Vec<usize>),
}

impl Effect {
    pub(super) fn terms(&self) -> Vec<&Term> {
        match self {
            Self::Flow { targets, sources, .. } => targets.iter().chain(sources).collect(),
            Self::Call { function, arguments, .. } => arguments.iter().chain([function]).collect(),
            _ => Vec::new(),
        }
    }
}

impl FromStr for Effect {
    type Err = String;

    fn from_str(line: &str) -> Result<Self, String> {
        match line.trim() {
            "exit" => return Ok(Self::Exit),
            "may exit" => return Ok(Self::MayExit),
            "longjmp" => return Ok(Self::LongJump),
            "setjmp" => return Ok(Self::SetJump),
            "waits" => return Ok(Self::Waits),
            "shares" => return Ok(Self::Shares),
            _ => {}
        }
        if let Some((word @ ("call" | "later" | "handler"), call)) = line.trim().split_once(' ') {
            let parts = call.strip_suffix(')').and_then(|call| call.split_once('('));
            let (function, arguments) = parts.ok_or("a call is written like `call $2($1)`")?;
            return Ok(Self::Call {
                function: source(function)?,
                arguments: list(arguments, source)?,
                manner: match word {
                    "later" => Manner::Later,
                    "handler" => Manner::Interrupting,
                    _ => Manner::Plain,
                },
            });
        }
        let computed = line.split_once("<-");
        let (targets, sources) = computed.or_else(|| line.split_once('=')).ok_or("it needs `<-` or `=`")?;
        Ok(Self::Flow { targets: list(targets, target)?, sources: list(sources, source)?, copies: computed.is_none() })
    }
}

fn list(text: &str, parse: fn(&str) -> Result<Term, String>) -> Result<Vec<Term>, String> {
    text.split(',').map(str::trim).filter(|text| !text.is_empty()).map(parse).collect()
}

fn target(text: &str) -> Result<Term, String> {
    let term = term(text)?;
    let is_storage = match term.root {
        Root::Return => term.depth == 0,
        Root::State(_) => true,
        _ => term.depth > 0,
    };
    if !is_storage || term.is_advanced {
        return Err(format!("`{text}` cannot be written; `return`, `*..` and `@..` can"));
    }
    Ok(term)
}

fn source(text: &str) -> Result<Term, String> {
    Some(term(text.trim())?)
        .filter(|term| term.root != Root::Return)
        .ok_or_else(|| "`return` cannot be read".to_owned())
}

fn term(text: &str) -> Result<Term, String> {
    let mut rest = text.trim_start_matches('*');
    let depth = text.len() - rest.len();
    let mut suffix = |suffix: &str| rest.strip_suffix(suffix).map(|shorter| rest = shorter).is_some();
    let (is_sure, is_advanced, is_integer_only) = (suffix("!"), suffix("+"), suffix(":int"));
    let mut size = Size::Natural;
    if let Some((before, factors)) = rest.strip_suffix(']').and_then(|rest| rest.split_once('[')) {
        let factors = factors.split('*').map(str::trim).filter(|factor| !factor.is_empty());
        (rest, size) = (before, Size::Product(factors.map(argument).collect::<Result<_, _>>()?));
    }
    let is_name = |name: &&str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_.".contains(c));
    let root = match rest {
        "new" => Root::New,
        "callback" => Root::Callback,
        "return" => Root::Return,
        _ if let Some(name) = rest.strip_prefix("&@").filter(is_name) => Root::StateAddress(name.to_owned()),
        _ if let Some(name) = rest.strip_prefix('@').filter(is_name) => Root::State(name.to_owned()),
        _ => {
            Root::Arguments { first: argument(rest.strip_suffix("..").unwrap_or(rest))?, is_open: rest.ends_with("..") }
        }
    };
    Ok(Term { root, depth, size, is_advanced, is_sure, is_integer_only })
}

fn argument(text: &str) -> Result<usize, String> {
    let number = text.strip_prefix('$').and_then(|number| number.parse::<usize>().ok()?.checked_sub(1));
    number.ok_or_else(|| format!("`{text}` is none of `$1`, `$1..`, `@name`, `&@name`, `new`, `callback` and `return`"))
}
