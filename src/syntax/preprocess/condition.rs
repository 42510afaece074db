//! Evaluates the expression of an `#if`, after its macros are expanded.

use super::define::closing_parenthesis;
use crate::syntax::lexeme::Lexeme;
use crate::syntax::limits;
use crate::syntax::symbol::TokenClass;

/// `None` if `tokens` are no constant expression. A name counts as 0.
pub(in crate::syntax) fn evaluate(tokens: &[Lexeme]) -> Option<u64> {
    let mut evaluator = Evaluator { rest: tokens, depth: 0 };
    let value = evaluator.expression(0)?;
    evaluator.rest.is_empty().then_some(value.bits)
}

#[derive(Clone, Copy)]
struct ConditionValue {
    bits: u64,
    is_unsigned: bool,
}

impl From<bool> for ConditionValue {
    fn from(truth: bool) -> Self {
        Self { bits: truth.into(), is_unsigned: false }
    }
}

struct Evaluator<'a> {
    rest: &'a [Lexeme],
    depth: usize,
}

const CONDITIONAL: u8 = 2;
const UNARY: u8 = 13;

impl Evaluator<'_> {
    /// An expression whose operators bind at least as tightly as `weakest`.
    fn expression(&mut self, weakest: u8) -> Option<ConditionValue> {
        self.depth = Some(self.depth + 1).filter(|&depth| depth <= limits::MACRO_NESTING)?;
        let mut left = self.operand()?;
        while let Some(operator) = self.rest.first().map(|token| token.text())
            && let Some(strength) = strength(operator).filter(|&strength| strength >= weakest)
        {
            self.take()?;
            left = if operator == "?" {
                let then = self.expression(0)?;
                self.take().filter(|colon| colon.is(":"))?;
                let otherwise = self.expression(CONDITIONAL)?;
                let bits = if left.bits != 0 { then.bits } else { otherwise.bits };
                ConditionValue { bits, is_unsigned: then.is_unsigned || otherwise.is_unsigned }
            } else {
                apply(operator, left, self.expression(strength + 1)?)
            };
        }
        self.depth -= 1;
        Some(left)
    }

    fn operand(&mut self) -> Option<ConditionValue> {
        let token = self.take()?;
        match token.text() {
            "(" => self.expression(0).filter(|_| self.take().is_some_and(|close| close.is(")"))),
            "+" => self.expression(UNARY),
            "-" => self.expression(UNARY).map(|value| ConditionValue { bits: value.bits.wrapping_neg(), ..value }),
            "~" => self.expression(UNARY).map(|value| ConditionValue { bits: !value.bits, ..value }),
            "!" => self.expression(UNARY).map(|value| (value.bits == 0).into()),
            text if token.class() == TokenClass::Number => token
                .integer()
                .map(|bits| ConditionValue { bits, is_unsigned: text.contains(['u', 'U']) || bits >> 63 == 1 }),
            _ if token.class() == TokenClass::Character => character(token),
            _ if token.symbol.is_word() => {
                // A call of a macro that a missing header defines counts as any other unknown name does.
                self.rest = &self.rest[closing_parenthesis(self.rest).map_or(0, |close| close + 1)..];
                Some(false.into())
            }
            _ => None,
        }
    }

    fn take(&mut self) -> Option<Lexeme> {
        self.rest.split_off_first().copied()
    }
}

fn strength(operator: &str) -> Option<u8> {
    Some(match operator {
        "," => 1,
        "?" => CONDITIONAL,
        "||" => 3,
        "&&" => 4,
        "|" => 5,
        "^" => 6,
        "&" => 7,
        "==" | "!=" => 8,
        "<" | ">" | "<=" | ">=" => 9,
        "<<" | ">>" => 10,
        "+" | "-" => 11,
        "*" | "/" | "%" => 12,
        _ => return None,
    })
}

/// A division by zero gives 0, since it may stand in an operand that is not evaluated.
fn apply(operator: &str, left: ConditionValue, right: ConditionValue) -> ConditionValue {
    let last = right;
    let is_shift = matches!(operator, "<<" | ">>");
    let is_unsigned = left.is_unsigned || right.is_unsigned && !is_shift;
    let widen =
        |value: ConditionValue| if is_unsigned { i128::from(value.bits) } else { i128::from(value.bits as i64) };
    let count = if right.is_unsigned { i128::from(right.bits) } else { i128::from(right.bits as i64) };
    let (left, right) = (widen(left), widen(right));
    let result = match operator {
        "||" => return (left != 0 || right != 0).into(),
        "&&" => return (left != 0 && right != 0).into(),
        "==" => return (left == right).into(),
        "!=" => return (left != right).into(),
        "<" => return (left < right).into(),
        ">" => return (left > right).into(),
        "<=" => return (left <= right).into(),
        ">=" => return (left >= right).into(),
        "|" => left | right,
        "^" => left ^ right,
        "&" => left & right,
        // A negative count shifts the other way.
        "<<" | ">>" if (operator == "<<") == (count >= 0) => left << count.abs().min(64),
        "<<" | ">>" => left >> count.abs().min(64),
        "+" => left + right,
        "-" => left - right,
        "*" => left.wrapping_mul(right),
        "/" => left.checked_div(right).unwrap_or(0),
        "%" => left.checked_rem(right).unwrap_or(0),
        _ => return last,
    };
    ConditionValue { bits: result as u64, is_unsigned }
}

fn character(token: Lexeme) -> Option<ConditionValue> {
    let (mut rest, mut codes) = (token.unquoted(), Vec::new());
    let is_plain = token.text().starts_with('\'');
    while let Some(first) = rest.chars().next() {
        let (code, length) = if first == '\\' { escape(&rest[1..])? } else { (first.into(), first.len_utf8()) };
        if is_plain && !first.is_ascii() {
            codes.extend(rest.bytes().take(length).map(u64::from));
        } else {
            codes.push(code);
        }
        rest = &rest[length..];
    }
    let bits = match codes[..] {
        [.., last] if !is_plain => last,
        [only] => only as i8 as u64,
        _ => codes.iter().fold(0, |all, code| all << 8 | code & 0xff) as i32 as u64,
    };
    Some(ConditionValue { bits, is_unsigned: token.text().starts_with(['u', 'U']) })
}

/// The value of what follows a backslash, and its length with that.
fn escape(text: &str) -> Option<(u64, usize)> {
    let number = |start: usize, radix: u32, most: usize| {
        let length = text[start..].chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
        Some((u64::from_str_radix(&text[start..start + length], radix).ok()?, 1 + start + length))
    };
    match text.chars().next()? {
        'x' => number(1, 16, usize::MAX),
        'u' => number(1, 16, 4),
        'U' => number(1, 16, 8),
        '0'..='7' => number(0, 8, 3),
        'e' | 'E' => Some((27, 2)),
        letter => {
            let control = "abtnvfr".find(letter).map(|position| position as u64 + 7);
            Some((control.unwrap_or(letter.into()), 1 + letter.len_utf8()))
        }
    }
}
