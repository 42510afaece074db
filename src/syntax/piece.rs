//! One top-level declaration: where it ends, what it mentions, and its tree. In a shared section each of those is
//! found once, and serves every unit in which the names that it rests on are the same.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::lexeme::{self, Lexeme};
use super::preprocess::ABANDONED_EXPANSION;
use super::rewrite::{Fault, Meaning, Premises, Skimmed, Surroundings, rewrite, skim};
use super::section::Section;
use super::stream::Stream;
use super::symbol::Spelling;
use super::tree::{self, Misfit};
use super::{Attribute, Declaration, Guess, Skipped, Token, limits, recover, written_name};
use crate::source::Span;

pub(super) struct Piece {
    pub(super) range: Range<usize>,
    /// Where its first token is shown.
    pub(super) start: Span,
    pub(super) skimmed: Skimmed,
    /// Why it could not even be skimmed.
    pub(super) fault: Option<Fault>,
    /// An attribute makes it do something though nothing mentions it.
    pub(super) acts: bool,
    /// Those of the skimming.
    pub(super) premises: Premises,
    mentions: OnceLock<Vec<Spelling>>,
    parsed: OnceLock<(Premises, Arc<Parsed>)>,
}

/// What came of a piece. One that declares nothing has neither a tree nor anything skipped.
#[derive(Default)]
pub(super) struct Parsed {
    pub(super) declaration: Option<Arc<Declaration>>,
    pub(super) skipped: Vec<Skipped>,
    /// About names, so that each is worth telling once in a unit.
    pub(super) guesses: Vec<Guess>,
    /// One for each expression that was skipped.
    pub(super) unreadable: Vec<Guess>,
}

impl Piece {
    /// The one that starts at the token `start`.
    pub(super) fn skim(section: &Section, start: usize, surroundings: Surroundings) -> Self {
        let (stream, surroundings) = (&section.stream, noting_for(section, surroundings));
        let outcome = skim(stream, start, &surroundings)
            .and_then(|skimmed| recover::surplus_brace(stream, skimmed.end).map_or(Ok(skimmed), Err));
        let fault = outcome.as_ref().err().cloned();
        let skimmed = outcome.unwrap_or_else(|fault| {
            let end = recover::end(stream, start, fault.at);
            let typedef = recover::typedef_name(stream, start..end).map(|name| (name, Meaning::Type));
            Skimmed { end, names: typedef.into_iter().collect(), ..Skimmed::default() }
        });
        let (range, premises) = (start..skimmed.end, surroundings.into_premises());
        let start = stream.tokens[start].origin;
        let acts = stream.attributes(&range).iter().any(|(_, attribute)| {
            use Attribute::*;
            matches!(attribute, Alias(_) | Resolver(_) | Constructor | Destructor | Interrupt)
        });
        Self { range, start, skimmed, fault, acts, premises, mentions: OnceLock::new(), parsed: OnceLock::new() }
    }

    /// Its names, but for those of members.
    pub(super) fn mentions(&self, section: &Section) -> &[Spelling] {
        self.mentions.get_or_init(|| {
            let tokens = &section.stream.tokens[self.range.clone()];
            let is_member = |index: usize| index > 0 && (tokens[index - 1].is(".") || tokens[index - 1].is("->"));
            let names = (0..).zip(tokens).filter(|&(index, token)| token.is_name() && !is_member(index));
            let mut names: Vec<Spelling> = names.map(|(_, token)| token.symbol).collect();
            if section.is_shared() {
                names.sort_unstable_by_key(|name| name.index());
                names.dedup();
            }
            names
        })
    }

    pub(super) fn parse(&self, section: &Section, surroundings: Surroundings, is_system: bool) -> Arc<Parsed> {
        if let Some((_, parsed)) = self.parsed.get().filter(|(premises, _)| surroundings.meet(premises)) {
            return parsed.clone();
        }
        let surroundings = noting_for(section, surroundings);
        let attempts =
            Attempts { stream: &section.stream, range: self.range.clone(), surroundings: &surroundings, is_system };
        let parsed = Arc::new(self.fault.as_ref().map_or_else(|| attempts.parse(), |fault| attempts.skip(fault)));
        if section.is_shared() {
            self.parsed.get_or_init(|| (surroundings.into_premises(), parsed.clone()));
        }
        parsed
    }
}

fn noting_for<'a>(section: &Section, surroundings: Surroundings<'a>) -> Surroundings<'a> {
    if section.is_shared() { surroundings.noting_premises() } else { surroundings }
}

/// Takes a piece from tokens to a tree, trying again around each expression that fails.
struct Attempts<'a> {
    stream: &'a Stream,
    range: Range<usize>,
    surroundings: &'a Surroundings<'a>,
    is_system: bool,
}

impl Attempts<'_> {
    fn parse(&self) -> Parsed {
        let attempts = limits::UNREADABLE_EXPRESSIONS.min(limits::DECLARATION_TOKENS / self.range.len());
        let mut faults: Vec<Fault> = Vec::new();
        loop {
            let known: Vec<_> = faults.iter().map(|fault| fault.at).collect();
            match self.attempt(&known) {
                Ok(mut parsed) => {
                    parsed.unreadable.extend(faults.iter().map(|fault| self.confined(fault)));
                    return parsed;
                }
                Err(fault) if fault.is_limit || known.contains(&fault.at) || known.len() == attempts => {
                    return self.skip(&fault);
                }
                Err(fault) => faults.push(fault),
            }
        }
    }

    fn attempt(&self, known_faults: &[usize]) -> Result<Parsed, Fault> {
        let rewritten = rewrite(self.stream, self.range.clone(), self.surroundings, known_faults)?;
        if rewritten.tokens.is_empty() {
            return Ok(Parsed { guesses: rewritten.guesses, ..Parsed::default() });
        }
        let tree = tree::parse(&rewritten.tokens).map_err(|Misfit(index)| {
            let at = (rewritten.sources[index] as usize).min(self.range.end - 1);
            Fault::syntax(at, format!("syntax error at `{}`", written_name(self.stream.tokens[at].text())))
        })?;
        let token = |it: &Lexeme| Token { spelling: it.symbol, origin: it.origin, is_verbatim: it.is_verbatim };
        let tokens = rewritten.tokens.iter().map(token).collect();
        let (attributes, pack) = (rewritten.attributes, self.stream.pack(&self.range));
        let declaration = Some(Declaration { tree, tokens, attributes, pack, is_system: self.is_system }.into());
        Ok(Parsed { declaration, skipped: rewritten.skipped, guesses: rewritten.guesses, ..Parsed::default() })
    }

    fn confined(&self, fault: &Fault) -> Guess {
        let function = recover::function_name(self.stream, self.range.clone());
        let within = function.map_or_else(String::new, |name| format!(" of {}()", written_name(&name)));
        let outcome = "is skipped, and assumed to read and write all that it mentions";
        let message = format!("an expression{within} {outcome}: {}", fault.reason);
        Guess { place: self.stream.tokens[fault.at].origin, message }
    }

    fn skip(&self, fault: &Fault) -> Parsed {
        let tokens: &[Lexeme] = &self.stream.tokens[self.range.clone()];
        let abandoned = tokens.iter().find(|token| token.is(ABANDONED_EXPANSION));
        let skipped = Skipped {
            extent: lexeme::extent(tokens[0], tokens),
            fault: abandoned.unwrap_or(&self.stream.tokens[fault.at]).origin,
            reason: if abandoned.is_some() { "a macro's expansion is too large" } else { &fault.reason }.to_owned(),
            function: recover::function_name(self.stream, self.range.clone()),
            mentions: lexeme::names(tokens),
        };
        Parsed { skipped: vec![skipped], ..Parsed::default() }
    }
}
