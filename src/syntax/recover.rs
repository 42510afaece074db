//! Confines a syntax error to one declaration, and learns what can be learnt of that one. Where brackets do not
//! balance, the left margin shows where declarations begin and end.

use std::ops::Range;

use super::lexeme::{Lead, Lexeme};
use super::rewrite::Fault;
use super::stream::Stream;
use super::symbol::{Spelling, TokenClass};

/// How far a search goes, so that a file full of errors takes no quadratic time.
const HORIZON: usize = 2_000;

/// Where the declaration ends that starts at `start` and has a fault at `fault`.
pub(super) fn end(stream: &Stream, start: usize, fault: usize) -> usize {
    let tokens = &stream.tokens;
    let (mut index, mut is_in_open_block) = (start, false);
    while let Some(token) = tokens.get(index) {
        let is_past_fault = index >= fault;
        let is_at_margin = token.lead == Lead::Margin;
        let starts_declaration =
            || if is_in_open_block { starts_function(stream, index) } else { token.symbol.is_word() };
        if is_past_fault && index > start && is_at_margin && starts_declaration() {
            return index;
        }
        let close = stream.closer(index);
        let is_body = token.is("{") && close.is_some() && index > 0 && tokens[index - 1].is(")");
        is_in_open_block |= token.is("{") && close.is_none();
        index = close.unwrap_or(index) + 1;
        let is_last =
            if is_in_open_block { token.is("}") && is_at_margin } else { is_body || token.is(";") || token.is("}") };
        if is_last && index > fault {
            break;
        }
    }
    index
}

/// A `}` too many ends a function early, and what is left of its body would pass for declarations.
pub(super) fn surplus_brace(stream: &Stream, end: usize) -> Option<Fault> {
    stream.tokens.get(end - 1).filter(|last| last.is("}") && last.lead != Lead::Margin)?;
    let at = outside_brackets(stream, end..stream.tokens.len())
        .take(HORIZON)
        .find(|(_, token)| token.is("}") || token.lead == Lead::Margin)
        .filter(|&(index, token)| token.is("}") && index > end)?;
    Some(Fault::syntax(at.0, "this `}` closes nothing".to_owned()))
}

/// The name that a broken typedef declares, so that its uses are still read as a type's.
pub(super) fn typedef_name(stream: &Stream, range: Range<usize>) -> Option<Spelling> {
    stream.tokens.get(range.start).filter(|first| first.is("typedef"))?;
    let pointer = |index: usize| match stream.tokens.get(index..index + 3)? {
        [open, star, name] if open.is("(") && star.is("*") && name.is_name() => Some(*name),
        _ => None,
    };
    let names = outside_brackets(stream, range)
        .filter_map(|(index, token)| token.is_name().then_some(token).or(pointer(index)));
    names.last().map(|name| name.symbol)
}

/// The function that a broken declaration seems to define.
pub(super) fn function_name(stream: &Stream, range: Range<usize>) -> Option<String> {
    let (body, _) = outside_brackets(stream, range.clone()).find(|(_, token)| token.is("{") || token.is("="))?;
    let head = stream.tokens.get(range.start..body).filter(|_| stream.tokens[body].is("{"))?;
    let mut called = head.windows(2).filter(|pair| pair[0].is_name() && pair[1].is("(")).map(|pair| pair[0].text());
    let first = called.next()?;
    let has_lower_case = |name: &&str| name.contains(|letter: char| letter.is_ascii_lowercase());
    Some(std::iter::once(first).chain(called).find(has_lower_case).unwrap_or(first).to_owned())
}

fn starts_function(stream: &Stream, start: usize) -> bool {
    let head = outside_brackets(stream, start..stream.tokens.len()).take(64);
    let mut rest =
        head.skip_while(|(_, token)| token.is("*") || token.symbol.is_word() && token.class() != TokenClass::Statement);
    stream.tokens[start].symbol.is_word()
        && rest.next().is_some_and(|(_, token)| token.is("("))
        && rest.next().is_some_and(|(_, token)| token.is("{"))
}

/// The tokens of `range` with their indices, without what follows each opening bracket up to its closer.
fn outside_brackets(stream: &Stream, range: Range<usize>) -> impl Iterator<Item = (usize, Lexeme)> {
    let indices = std::iter::successors(Some(range.start), |&index| Some(stream.closer(index).unwrap_or(index) + 1));
    indices.take_while(move |&index| index < range.end).map(|index| (index, stream.tokens[index]))
}
