//! Takes one top-level declaration from tokens to a tree, trying again around each expression that fails.

use super::cache::Trees;
use super::lexeme::{self, Lexeme};
use super::outline::TopLevel;
use super::preprocess::ABANDONED_EXPANSION;
use super::rewrite::{Fault, FileScope, rewrite};
use super::stream::Stream;
use super::{Declaration, Guess, Skipped, limits, recover, tree, written_name};

/// What came of a piece. One that declares nothing has neither a tree nor anything skipped.
#[derive(Default)]
pub(super) struct Parsed {
    pub(super) declaration: Option<Declaration>,
    pub(super) skipped: Vec<Skipped>,
    /// About names, so that each is worth telling once in a unit.
    pub(super) guesses: Vec<Guess>,
    /// One for each expression that was skipped.
    pub(super) unreadable: Vec<Guess>,
}

pub(super) struct Parser<'a> {
    pub(super) stream: &'a Stream,
    pub(super) file_scope: &'a FileScope,
    /// Those that are kept for the file in which the piece stands.
    pub(super) trees: Option<&'a Trees>,
    pub(super) is_system: bool,
}

impl Parser<'_> {
    pub(super) fn parse(&self, piece: &TopLevel) -> Parsed {
        if let Some(fault) = &piece.fault {
            return self.skip(piece, fault);
        }
        let attempts = limits::UNREADABLE_EXPRESSIONS.min(limits::DECLARATION_TOKENS / piece.range.len());
        let mut faults: Vec<Fault> = Vec::new();
        loop {
            let known: Vec<_> = faults.iter().map(|fault| fault.at).collect();
            match self.attempt(piece, &known) {
                Ok(mut parsed) => {
                    parsed.unreadable.extend(faults.iter().map(|fault| self.confined(piece, fault)));
                    return parsed;
                }
                Err(fault) if fault.is_limit || known.contains(&fault.at) || known.len() == attempts => {
                    return self.skip(piece, &fault);
                }
                Err(fault) => faults.push(fault),
            }
        }
    }

    fn attempt(&self, piece: &TopLevel, known_faults: &[usize]) -> Result<Parsed, Fault> {
        let rewritten = rewrite(self.stream, piece.range.clone(), self.file_scope, known_faults)?;
        if rewritten.tokens.is_empty() {
            return Ok(Parsed { guesses: rewritten.guesses, ..Parsed::default() });
        }
        let (tree, tokens) = tree::parse(&rewritten, self.trees).map_err(|index| {
            let at = (rewritten.sources[index] as usize).min(piece.range.end - 1);
            Fault::syntax(at, format!("syntax error at `{}`", written_name(self.stream.tokens[at].text())))
        })?;
        let (attributes, pack) = (rewritten.attributes, self.stream.pack(&piece.range));
        let declaration = Some(Declaration { tree, tokens, attributes, pack, is_system: self.is_system });
        Ok(Parsed { declaration, skipped: rewritten.skipped, guesses: rewritten.guesses, ..Parsed::default() })
    }

    fn confined(&self, piece: &TopLevel, fault: &Fault) -> Guess {
        let function = recover::function_name(self.stream, piece.range.clone());
        let within = function.map_or_else(String::new, |name| format!(" of {}()", written_name(&name)));
        let outcome = "is skipped, and assumed to read and write all that it mentions";
        let message = format!("an expression{within} {outcome}: {}", fault.reason);
        Guess { place: self.stream.tokens[fault.at].origin, message }
    }

    fn skip(&self, piece: &TopLevel, fault: &Fault) -> Parsed {
        let tokens: &[Lexeme] = &self.stream.tokens[piece.range.clone()];
        let abandoned = tokens.iter().find(|token| token.is(ABANDONED_EXPANSION));
        let skipped = Skipped {
            extent: lexeme::extent(tokens[0], tokens),
            fault: abandoned.unwrap_or(&self.stream.tokens[fault.at]).origin,
            reason: if abandoned.is_some() { "a macro's expansion is too large" } else { &fault.reason }.to_owned(),
            function: recover::function_name(self.stream, piece.range.clone()),
            mentions: lexeme::names(tokens),
        };
        Parsed { skipped: vec![skipped], ..Parsed::default() }
    }
}
