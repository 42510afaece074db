//! Literals and the folding of integer constants, which array lengths, designators and sizes need.

use lang_c::ast::{BinaryOperator, Constant, Expression, FloatFormat, IntegerBase, IntegerSize};
use lang_c::span::Node;

use super::{Lowering, Value};
use crate::ir::types::bits_in;
use crate::ir::{BYTE, Bits, Type, TypeId};

impl Lowering<'_> {
    /// The value of a constant expression, where it is known.
    pub(super) fn evaluate(&mut self, expression: &Node<Expression>) -> Option<i128> {
        match &expression.node {
            Expression::Constant(constant) => self.literal(&constant.node).constant,
            _ => self.unevaluated(|this| this.value(expression).constant),
        }
    }

    pub(super) fn literal(&mut self, constant: &Constant) -> Value {
        match constant {
            Constant::Integer(integer) => {
                let radix = match integer.base {
                    IntegerBase::Decimal => 10,
                    IntegerBase::Octal => 8,
                    IntegerBase::Hexadecimal => 16,
                    IntegerBase::Binary => 2,
                };
                let number = u64::from_str_radix(&integer.number, radix).ok();
                let is_unsigned = integer.suffix.unsigned;
                let fits = |bits: Bits, is_signed: bool| {
                    number.is_some_and(|number| u128::from(number) >> (bits - Bits::from(is_signed)) == 0)
                };
                let machine = self.types.machine;
                let first = match integer.suffix.size {
                    IntegerSize::Int => 0,
                    IntegerSize::Long => 1,
                    IntegerSize::LongLong => 2,
                };
                let mut sizes = [machine.int, machine.long].map(bits_in).into_iter().skip(first);
                let bits = sizes.find(|&bits| fits(bits, radix == 10 && !is_unsigned)).unwrap_or(64);
                let ty = self.types.add(Type::Integer { bits, is_signed: !is_unsigned && fits(bits, true) });
                Value::constant(ty, number.map(i128::from))
            }
            Constant::Float(float) => {
                let bits = match float.suffix.format {
                    FloatFormat::Float => 32,
                    FloatFormat::Double => bits_in(self.types.machine.double),
                    _ => bits_in(self.types.machine.long_double),
                };
                Value::constant(self.types.add(Type::Float { bits }), None)
            }
            Constant::Character(text) => Value::constant(TypeId::INT, character_value(text)),
        }
    }

    /// `number` after conversion to `ty`.
    pub(super) fn wrapped(&self, number: i128, ty: TypeId) -> Option<i128> {
        match *self.ty(ty).kind() {
            Type::Integer { bits, .. } if bits >= 128 => Some(number),
            // `_Bool` is not told apart from `unsigned char`.
            Type::Integer { bits: BYTE, is_signed: false } if !(0..=1).contains(&number) => None,
            Type::Integer { bits, is_signed: true } => Some(number << (128 - bits) >> (128 - bits)),
            Type::Integer { bits, .. } => Some(number & ((1 << bits) - 1)),
            Type::Pointer(_) => Some(number),
            _ => None,
        }
    }

    /// Both operands have been converted to their common type.
    pub(super) fn fold(operator: &BinaryOperator, left: i128, right: i128) -> Option<i128> {
        use BinaryOperator::*;
        let shift = u32::try_from(right).ok().filter(|&shift| shift < 64);
        match operator {
            Multiply => Some(left.wrapping_mul(right)),
            Divide => left.checked_div(right),
            Modulo => left.checked_rem(right),
            Plus => Some(left.wrapping_add(right)),
            Minus => Some(left.wrapping_sub(right)),
            ShiftLeft => Some(left << shift?),
            ShiftRight => Some(left >> shift?),
            Less => Some((left < right).into()),
            Greater => Some((left > right).into()),
            LessOrEqual => Some((left <= right).into()),
            GreaterOrEqual => Some((left >= right).into()),
            Equals => Some((left == right).into()),
            NotEquals => Some((left != right).into()),
            BitwiseAnd => Some(left & right),
            BitwiseXor => Some(left ^ right),
            BitwiseOr => Some(left | right),
            _ => None,
        }
    }
}

/// How many characters a string literal holds with its terminator. `None` unless it is plain ASCII.
pub(super) fn string_length(parts: &[String]) -> Option<u64> {
    let lengths = parts.iter().map(|part| {
        let mut rest = part.strip_prefix('"')?.strip_suffix('"')?.as_bytes();
        let mut length = 0;
        while !rest.is_empty() {
            rest = next_character(rest)?.1;
            length += 1;
        }
        Some(length)
    });
    lengths.sum::<Option<u64>>().map(|length| length + 1)
}

fn character_value(text: &str) -> Option<i128> {
    let inner = text.strip_prefix('\'')?.strip_suffix('\'')?;
    let (value, rest) = next_character(inner.as_bytes())?;
    // Whether larger ones are negative depends on the target.
    (rest.is_empty() && value < 128).then_some(value.into())
}

fn next_character(text: &[u8]) -> Option<(u32, &[u8])> {
    let number = |digits: &'_ [u8], radix: u32, most: usize| {
        let values = digits.iter().take(most).map_while(|&digit| char::from(digit).to_digit(radix));
        values.fold((0u32, 0), |(sum, count), digit| (sum.wrapping_mul(radix).wrapping_add(digit), count + 1))
    };
    match text {
        [b'\\', b'x', digits @ ..] => {
            Some(number(digits, 16, usize::MAX)).map(|(value, used)| (value, &digits[used..]))
        }
        [b'\\', b'0'..=b'7', ..] => Some(number(&text[1..], 8, 3)).map(|(value, used)| (value, &text[1 + used..])),
        [b'\\', b'u' | b'U', ..] => None,
        [b'\\', letter, rest @ ..] => {
            let control = b"abtnvfr".iter().position(|known| known == letter);
            Some((control.map_or(u32::from(*letter), |index| index as u32 + 7), rest))
        }
        [plain, rest @ ..] if plain.is_ascii() => Some((u32::from(*plain), rest)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_count_once() {
        assert_eq!(string_length(&[r#""a\n\x41\101""#.into(), r#""\0z""#.into()]), Some(7));
        assert_eq!(string_length(&["L\"wide\"".into()]), None);
        assert_eq!([r"'\n'", "'A'", r"'\0'", "'ab'"].map(character_value), [Some(10), Some(65), Some(0), None]);
    }
}
