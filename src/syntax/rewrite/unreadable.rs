//! Confines a syntax error to its expression, which gives way to a call of unknown code. That code is handed the
//! value and the address of each variable, and each function, that the expression mentions.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::{Meaning, Rewriter, Walked};
use crate::syntax::marker;
use crate::syntax::preprocess::ABANDONED_EXPANSION;
use crate::syntax::symbol::TokenClass;

/// What ends a full expression, beside a semicolon.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Statement,
    /// The end of a condition, or of the head of a `for`.
    Parenthesis,
    /// An initialiser ends at a comma.
    Comma,
}

impl Rewriter<'_> {
    /// Walks an expression that is part of no other, or an initialiser.
    pub(super) fn full_expression(&mut self, ending: Ending) -> Walked {
        match self.unreadable_extent(ending) {
            Some(extent) => self.stand_in(extent),
            None if ending == Ending::Comma => return self.whole_initializer(),
            None => return self.expression(),
        }
        Ok(())
    }

    /// The tokens of the expression that is next, if an earlier walk failed there and nothing else goes with it.
    fn unreadable_extent(&self, ending: Ending) -> Option<Range<usize>> {
        self.known_faults.iter().find(|&&fault| fault >= self.at)?;
        let mut end = self.at;
        while let Some(&token) = self.tokens.get(end) {
            let starts_declaration = token.is_type_keyword() || token.is_modifier() || self.is_declared_type(token);
            let is_past_end = match token.byte {
                b';' | b'}' => true,
                b')' => ending == Ending::Parenthesis,
                b',' => ending == Ending::Comma,
                _ => token.class() == TokenClass::Statement || starts_declaration && token.starts_line(),
            };
            if is_past_end {
                break;
            }
            end = self.after_brackets(end).unwrap_or(end + 1);
        }
        let has_fault = self.known_faults.iter().any(|fault| (self.at..=end).contains(fault));
        let is_empty_statement = end == self.at && ending == Ending::Statement;
        Some(self.at..end).filter(|extent| has_fault && !is_empty_statement && !self.may_jump(extent))
    }

    /// Whether these tokens may hold a statement, a label or a label's address, which no call can stand for.
    fn may_jump(&self, extent: &Range<usize>) -> bool {
        let tokens = &self.tokens[extent.clone()];
        let count = |text| tokens.iter().filter(|token| token.is(text)).count();
        let takes_label = |index| self.token(index).is("&&") && b"({=,?:".contains(&self.token(index - 1).byte);
        count(":") > count("?")
            || extent.clone().any(takes_label)
            || tokens.iter().any(|it| it.is(";") || it.class() == TokenClass::Statement || it.is(ABANDONED_EXPANSION))
    }

    pub(super) fn stand_in(&mut self, extent: Range<usize>) {
        let (first, last) = (self.token(extent.start), self.token(extent.end - 1));
        self.emit_made(first, &format!("{} ( 0", marker::UNREADABLE));
        let mut seen = FxHashSet::default();
        for index in extent.clone() {
            let (token, before) = (self.token(index), self.token(index - 1));
            let binding = self.scopes.find(token.symbol);
            let is_member = before.is("->") || before.is(".");
            let is_type =
                matches!(binding, Some(Meaning::Type | Meaning::GuessedType)) || before.class() == TokenClass::Tag;
            if !token.is_name() || is_member || is_type || !seen.insert((token.symbol, token.origin)) {
                continue;
            }
            self.emit_made(token, ",");
            self.emit(token);
            if binding.is_some_and(Meaning::is_variable) {
                self.emit_made(token, ", &");
                self.emit(token);
            }
        }
        self.emit_made(if extent.is_empty() { first } else { last }, ")");
        self.at = extent.end;
        self.stand_in_end = Some(extent.end);
    }
}
