//! The notation of library models: one effect a line.

use std::str::FromStr;

use super::term::{Root, Term, argument, state_name};
use crate::ir::Manner;

/// An effect, and the calls that have it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct EffectLine {
    pub(super) guards: Vec<Guard>,
    pub(super) effect: Effect,
}

/// A test of an argument that is written as a constant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Guard {
    argument: usize,
    test: Test,
    values: Vec<i64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Test {
    /// `when $1 is 0:`
    Is,
    /// `when $1 may be 0:`
    MayBe,
    /// `unless $1 is 0:`
    IsNotKnownToBe,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Effect {
    /// `targets = sources`, which moves pointers too, or `targets <- sources`, which only computes from them.
    Flow {
        targets: Vec<Term>,
        sources: Vec<Term>,
        copies: bool,
    },
    /// `call f(..)`, `later f(..)` for a thread, or `handler f(..)`.
    Call(Callback, Manner),
    /// `keep @queue f(..)`: the call is made by whichever function runs that queue.
    Keep(Term, Callback),
    /// `run @queue`
    Run(Term),
    /// `if sources`: they decide whether the later effects take place.
    If(Vec<Term>),
    /// `frees $1`
    Frees(usize),
    Exit,
    MayExit,
    LongJump,
    SetJump,
    /// Whatever was handed to unknown code may run meanwhile, and so may another thread of an outside caller's.
    Waits,
    /// The hidden state that it reads may be written at any time.
    Shares,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Callback {
    pub(super) function: Term,
    pub(super) arguments: Vec<Term>,
}

impl EffectLine {
    /// Whether a call has the effect, given those of its arguments that are constants.
    pub(super) fn applies(&self, constant: impl Fn(usize) -> Option<i64>) -> bool {
        self.guards.iter().all(|guard| match constant(guard.argument) {
            Some(value) => guard.values.contains(&value) != (guard.test == Test::IsNotKnownToBe),
            None => guard.test != Test::Is,
        })
    }
}

impl Effect {
    pub(super) fn terms(&self) -> Vec<&Term> {
        match self {
            Self::Flow { targets, sources, .. } => targets.iter().chain(sources).collect(),
            Self::Call(call, _) => call.arguments.iter().chain([&call.function]).collect(),
            Self::Keep(queue, call) => call.arguments.iter().chain([&call.function, queue]).collect(),
            Self::Run(queue) => vec![queue],
            Self::If(sources) => sources.iter().collect(),
            _ => Vec::new(),
        }
    }
}

impl FromStr for EffectLine {
    type Err = String;

    fn from_str(line: &str) -> Result<Self, String> {
        let (mut guards, mut rest) = (Vec::new(), line.trim());
        while rest.starts_with("when ") || rest.starts_with("unless ") {
            let (guard, after) = rest.split_once(':').ok_or("a condition ends with `:`")?;
            guards.push(guard.parse()?);
            rest = after.trim();
        }
        Ok(Self { guards, effect: rest.parse()? })
    }
}

impl FromStr for Guard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let words: Vec<&str> = text.split_whitespace().collect();
        let (name, test, values) = match &words[..] {
            ["when", name, "is", values @ ..] if !values.is_empty() => (name, Test::Is, values),
            ["when", name, "may", "be", values @ ..] if !values.is_empty() => (name, Test::MayBe, values),
            ["unless", name, "is", values @ ..] if !values.is_empty() => (name, Test::IsNotKnownToBe, values),
            _ => return Err("a condition is like `when $1 is 0:`, `when $1 may be 0:` or `unless $1 is 0:`".into()),
        };
        let number = |value: &&str| value.parse().map_err(|_| format!("`{value}` is no decimal number"));
        Ok(Self { argument: argument(name)?, test, values: values.iter().map(number).collect::<Result<_, _>>()? })
    }
}

impl FromStr for Effect {
    type Err = String;

    fn from_str(line: &str) -> Result<Self, String> {
        let (word, rest) = line.split_once(' ').map_or((line, ""), |(word, rest)| (word, rest.trim()));
        Ok(match (word, rest) {
            ("exit", "") => Self::Exit,
            ("may", "exit") => Self::MayExit,
            ("longjmp", "") => Self::LongJump,
            ("setjmp", "") => Self::SetJump,
            ("waits", "") => Self::Waits,
            ("shares", "") => Self::Shares,
            ("call", call) => Self::Call(call.parse()?, Manner::Plain),
            ("later", call) => Self::Call(call.parse()?, Manner::Later),
            ("handler", call) => Self::Call(call.parse()?, Manner::Interrupting),
            ("keep", rest) => {
                let (name, call) = rest.split_once(' ').ok_or("a kept call is written like `keep @queue $2($1)`")?;
                Self::Keep(queue(name)?, call.parse()?)
            }
            ("run", name) => Self::Run(queue(name)?),
            ("if", sources) => Self::If(list(sources, source)?),
            ("frees", name) => Self::Frees(argument(name)?),
            _ => {
                let computed = line.split_once("<-");
                let (targets, sources) = computed.or_else(|| line.split_once('=')).ok_or("it needs `<-` or `=`")?;
                let (targets, sources) = (list(targets, target)?, list(sources, source)?);
                Self::Flow { targets, sources, copies: computed.is_none() }
            }
        })
    }
}

impl FromStr for Callback {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.strip_suffix(')').and_then(|call| call.split_once('('));
        let (function, arguments) = parts.ok_or("a call is written like `call $2($1)`")?;
        Ok(Self { function: source(function)?, arguments: list(arguments, source)? })
    }
}

fn list(text: &str, parse: fn(&str) -> Result<Term, String>) -> Result<Vec<Term>, String> {
    text.split(',').map(str::trim).filter(|text| !text.is_empty()).map(parse).collect()
}

fn queue(text: &str) -> Result<Term, String> {
    state_name(text).ok_or_else(|| format!("`{text}` is no queue, which is written like `@name`"))?;
    text.parse()
}

fn target(text: &str) -> Result<Term, String> {
    let term: Term = text.parse()?;
    let is_storage = if term.root == Root::Return { term.depth == 0 } else { term.is_memory() };
    if !is_storage || term.is_advanced {
        return Err(format!("`{text}` cannot be written; `return`, `*..` and `@..` can"));
    }
    Ok(term)
}

fn source(text: &str) -> Result<Term, String> {
    let term: Term = text.trim().parse()?;
    if term.root == Root::Return { Err("`return` cannot be read".to_owned()) } else { Ok(term) }
}
