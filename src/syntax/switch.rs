//! Recognises a *switch*: a macro from a missing header that stands for its argument if some feature is on, as in
//! `if (ready IF_CACHE(&& fresh))`. Only an argument that could be no call's gives one away.

use super::lexeme::Lexeme;
use super::rewrite::is_in_capitals;
use super::symbol::TokenClass;

/// `before` ends with what stands before a parenthesis, and `follower` comes after the closing one.
pub(super) fn is_switch(before: &[Lexeme], argument: &[Lexeme], follower: Option<&Lexeme>) -> bool {
    let ([.., name], [first, .., last]) = (before, argument) else { return false };
    if !name.is_name() {
        return false;
    }
    let ends_statement = follower.is_some_and(|token| token.is(";"));
    let is_fragment = match last.byte {
        b'=' => true,
        _ if argument[1].is(":") => first.is_name() && !is_in_capitals(*first),
        b';' => !ends_statement && argument.split_inclusive(|token| token.is(";")).all(starts_declaration),
        _ if first.class() != TokenClass::Punctuator => false,
        // `JUMP(&&label);` hands on a label's address.
        _ => first.is("||") || first.is("&&") && !(argument.len() == 2 && ends_statement) && follows_operand(before),
    };
    is_fragment && is_in_capitals(*name) && !has_comma(argument)
}

fn starts_declaration(tokens: &[Lexeme]) -> bool {
    match tokens {
        [first, ..] if first.is_type_keyword() || first.is_modifier() => true,
        [first, second, third, ..] => first.is_name() && (second.is_name() || second.is("*") && third.is_name()),
        _ => false,
    }
}

/// Of the name that `before` ends with.
fn follows_operand(before: &[Lexeme]) -> bool {
    let [.., operand, _] = before else { return false };
    matches!(operand.class(), TokenClass::Name | TokenClass::Number | TokenClass::Character)
        || matches!(operand.byte, b')' | b']')
}

/// One that would part two arguments.
fn has_comma(tokens: &[Lexeme]) -> bool {
    let mut depth = 0;
    tokens.iter().any(|token| {
        depth += token.opens();
        depth == 0 && token.is(",")
    })
}
