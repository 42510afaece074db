//! Walks one top-level declaration and writes it out again in plain GNU C11, with its meaning kept.
//!
//! The walk follows declarations and statements exactly, because it must know what each name is where it stands,
//! and expressions only loosely. It leaves most syntax errors for the parser to find. A first, *skimming* walk only
//! learns where a declaration ends and what it declares.

mod assembly;
mod declaration;
mod declarator;
mod expression;
mod scope;
mod statement;
mod unknown;
mod unreadable;
mod vendor;

use std::ops::Range;

use smallvec::SmallVec;

use self::scope::OpenScopes;
use super::lexeme::{Lead, Lexeme};
use super::stream::Stream;
use super::symbol::Spelling;
use super::{Attribute, Guess, Skipped, limits, written_name};

pub(super) use self::scope::{FileScope, Meaning, Premises, Surroundings};
pub(super) use self::unknown::is_in_capitals;
pub(super) use self::vendor::is_vendors_word;

/// A declaration for the parser. It has no tokens if it declares nothing.
#[derive(Default)]
pub(super) struct Rewritten {
    pub(super) tokens: Vec<Lexeme>,
    /// For each token, the index in the stream at which the walk stood.
    pub(super) sources: Vec<u32>,
    pub(super) attributes: Vec<(usize, Attribute)>,
    pub(super) guesses: Vec<Guess>,
    /// Nested functions.
    pub(super) skipped: Vec<Skipped>,
}

/// What skimming learns of a declaration.
#[derive(Default)]
pub(super) struct Skimmed {
    pub(super) end: usize,
    pub(super) names: SmallVec<[(Spelling, Meaning); 1]>,
    pub(super) tags: SmallVec<[Spelling; 1]>,
    /// It defines a function or an object.
    pub(super) is_definition: bool,
    pub(super) is_static_function: bool,
}

/// Why a declaration cannot be read.
#[derive(Clone)]
pub(super) struct Fault {
    /// The index of the token at fault.
    pub(super) at: usize,
    pub(super) reason: String,
    pub(super) is_limit: bool,
}

impl Fault {
    pub(super) fn syntax(at: usize, reason: String) -> Self {
        Self { at, reason, is_limit: false }
    }
}

/// Skims the declaration that starts at the token `start`.
pub(super) fn skim<'a>(stream: &'a Stream, start: usize, surroundings: &'a Surroundings<'a>) -> Result<Skimmed, Fault> {
    let mut rewriter = Rewriter::new(stream, start..stream.tokens.len(), surroundings);
    rewriter.is_skimming = true;
    rewriter.external_declaration()?;
    Ok(Skimmed { end: rewriter.at, ..rewriter.skimmed })
}

/// Rewrites a declaration that was skimmed. The expressions around `known_faults` are left out where they can be.
pub(super) fn rewrite<'a>(
    stream: &'a Stream,
    range: Range<usize>,
    surroundings: &'a Surroundings<'a>,
    known_faults: &'a [usize],
) -> Result<Rewritten, Fault> {
    let mut rewriter = Rewriter::new(stream, range.clone(), surroundings);
    rewriter.waiting_attributes = stream.attributes(&range);
    rewriter.known_faults = known_faults;
    let expected = range.len().min(limits::DECLARATION_TOKENS) + 4;
    rewriter.output.tokens.reserve(expected);
    rewriter.output.sources.reserve(expected);
    for &(_, name) in stream.switches(&range) {
        rewriter.guess(name, "is not defined, and is taken to stand for its argument");
    }
    rewriter.external_declaration()?;
    Ok(rewriter.output)
}

type Walked<T = ()> = Result<T, Fault>;

struct Rewriter<'a> {
    stream: &'a Stream,
    /// From the unit's first token to the last that may be read.
    tokens: &'a [Lexeme],
    start: usize,
    at: usize,
    scopes: OpenScopes<'a>,
    is_skimming: bool,
    skimmed: Skimmed,
    output: Rewritten,
    waiting_attributes: &'a [(usize, Attribute)],
    depth: Depth,
    /// The label that `__leave` jumps to.
    leave_label: Option<Lexeme>,
    /// The tokens at which earlier walks, or the parser after them, have failed.
    known_faults: &'a [usize],
    /// Where the latest expression that was left out ends.
    stand_in_end: Option<usize>,
}

/// How deep the walk is, in each of the ways that are limited.
#[derive(Clone, Copy, Default)]
struct Depth {
    tree: usize,
    brackets: usize,
    expression_brackets: usize,
    types: usize,
}

impl<'a> Rewriter<'a> {
    fn new(stream: &'a Stream, range: Range<usize>, surroundings: &'a Surroundings<'a>) -> Self {
        Self {
            stream,
            tokens: &stream.tokens[..range.end],
            start: range.start,
            at: range.start,
            scopes: OpenScopes::new(surroundings),
            is_skimming: false,
            skimmed: Skimmed::default(),
            output: Rewritten::default(),
            waiting_attributes: &[],
            depth: Depth::default(),
            leave_label: None,
            known_faults: &[],
            stand_in_end: None,
        }
    }

    /// Past the end, an empty token at the margin.
    #[inline]
    fn token(&self, index: usize) -> Lexeme {
        self.tokens.get(index).copied().unwrap_or_else(|| self.end_token())
    }

    #[cold]
    fn end_token(&self) -> Lexeme {
        Lexeme { lead: Lead::Margin, ..self.tokens[self.tokens.len() - 1].made("") }
    }

    fn peek(&self) -> Lexeme {
        self.token(self.at)
    }

    fn ahead(&self, distance: usize) -> Lexeme {
        self.token(self.at + distance)
    }

    /// The index after the brackets that open at `open`, if they close.
    fn after_brackets(&self, open: usize) -> Option<usize> {
        self.stream.closer(open).map(|close| close + 1).filter(|&after| after <= self.tokens.len())
    }

    /// The index after the word at `index` and any parentheses that follow it.
    fn after_word(&self, index: usize) -> usize {
        self.after_brackets(index + 1).filter(|_| self.token(index + 1).is("(")).unwrap_or(index + 1)
    }

    fn emit(&mut self, token: Lexeme) {
        if self.is_skimming {
            return;
        }
        while let Some(((_, attribute), rest)) =
            self.waiting_attributes.split_first().filter(|((at, _), _)| *at <= self.at)
        {
            self.output.attributes.push((self.output.tokens.len(), attribute.clone()));
            self.waiting_attributes = rest;
        }
        self.output.tokens.push(token);
        self.output.sources.push(self.at as u32);
    }

    /// Emits made-up tokens, which `texts` holds with spaces between, shown at `neighbour`.
    fn emit_made(&mut self, neighbour: Lexeme, texts: &str) {
        texts.split(' ').for_each(|text| self.emit(neighbour.made(text)));
    }

    /// Emits `token` in place of the next one.
    fn replace(&mut self, token: Lexeme) {
        self.emit(token);
        self.at += 1;
    }

    fn copy(&mut self) {
        self.replace(self.peek());
    }

    #[inline(always)]
    fn accept(&mut self, text: &str) -> bool {
        let is_next = self.peek().is(text);
        if is_next {
            self.copy();
        }
        is_next
    }

    #[inline(always)]
    fn expect(&mut self, text: &str) -> Walked {
        if self.accept(text) { Ok(()) } else { self.unexpected(&format!("`{text}`")) }
    }

    /// Passes over the brackets that open next.
    fn skip_brackets(&mut self) -> Walked {
        let Some(after) = self.after_brackets(self.at) else {
            return self.fault(format!("this `{}` is never closed", self.peek().text()));
        };
        self.at = after;
        Ok(())
    }

    /// Copies the bracket that is next, walks what is inside, and copies `closer`.
    fn bracketed<T>(&mut self, closer: &str, inside: impl FnOnce(&mut Self) -> Walked<T>) -> Walked<T> {
        self.copy();
        let result = self.nested(|this| {
            this.depth.brackets += 1;
            if this.depth.brackets > limits::NESTING {
                return this.past_limit(format!("brackets nest more than {} deep", limits::NESTING));
            }
            inside(this)
        })?;
        self.expect(closer)?;
        Ok(result)
    }

    /// Walks `inside` one level further down the tree.
    fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> Walked<T>) -> Walked<T> {
        let outer = self.depth;
        self.descend()?;
        let result = inside(self);
        self.depth = outer;
        result
    }

    /// Counts a level, until the enclosing [`Self::nested`] ends.
    fn descend(&mut self) -> Walked {
        self.depth.tree += 1;
        if self.depth.tree > limits::TREE_DEPTH {
            return self.past_limit(format!("statements and operators chain more than {} deep", limits::TREE_DEPTH));
        }
        if self.output.tokens.len() > limits::DECLARATION_TOKENS {
            return self.past_limit(format!("it has more than {} tokens", limits::DECLARATION_TOKENS));
        }
        Ok(())
    }

    fn guess(&mut self, token: Lexeme, what: &str) {
        if !self.is_skimming {
            self.output
                .guesses
                .push(Guess { place: token.origin, message: format!("`{}` {what}", written_name(token.text())) });
        }
    }

    #[cold]
    fn unexpected<T>(&self, expected: &str) -> Walked<T> {
        self.fault(match self.peek().text() {
            "" => format!("expected {expected} at the end"),
            found => format!("expected {expected} before `{}`", written_name(found)),
        })
    }

    fn fault<T>(&self, reason: String) -> Walked<T> {
        Err(Fault::syntax(self.at.min(self.tokens.len() - 1), reason))
    }

    fn past_limit<T>(&self, reason: String) -> Walked<T> {
        self.fault(reason).map_err(|fault| Fault { is_limit: true, ..fault })
    }
}
