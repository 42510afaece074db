//! Reads the spelling of a number.

use lang_c::ast::*;

/// `None` if C has no such number.
pub(super) fn number(text: &str) -> Option<Constant> {
    let (base, radix, rest) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (IntegerBase::Hexadecimal, 16, &text[2..]),
        [b'0', b'b' | b'B', ..] => (IntegerBase::Binary, 2, &text[2..]),
        [b'0', b'0'..=b'7', ..] => (IntegerBase::Octal, 8, &text[1..]),
        [b'0', b'8' | b'9', ..] => return float(text),
        _ => (IntegerBase::Decimal, 10, text),
    };
    let (number, suffix) = rest.split_at(digits(rest, radix));
    match integer_suffix(suffix).filter(|_| !number.is_empty()) {
        Some(suffix) => Some(Constant::Integer(Integer { base, number: number.into(), suffix })),
        None => float(text),
    }
}

fn integer_suffix(mut text: &str) -> Option<IntegerSuffix> {
    let mut suffix = IntegerSuffix { size: IntegerSize::Int, unsigned: false, imaginary: false };
    while let Some(letter) = text.bytes().next() {
        let is_twice = text.starts_with("ll") || text.starts_with("LL");
        match letter.to_ascii_lowercase() {
            b'l' if suffix.size == IntegerSize::Int => {
                suffix.size = if is_twice { IntegerSize::LongLong } else { IntegerSize::Long };
            }
            b'u' if !suffix.unsigned => suffix.unsigned = true,
            b'i' | b'j' if !suffix.imaginary => suffix.imaginary = true,
            _ => return None,
        }
        text = &text[1 + usize::from(is_twice)..];
    }
    Some(suffix)
}

fn float(text: &str) -> Option<Constant> {
    let (base, radix, letters, text) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (FloatBase::Hexadecimal, 16, ['p', 'P'], &text[2..]),
        _ => (FloatBase::Decimal, 10, ['e', 'E'], text),
    };
    let after_whole = &text[digits(text, radix)..];
    let after_fraction = after_whole.strip_prefix('.').map(|rest| &rest[digits(rest, radix)..]);
    let exponent = after_fraction.unwrap_or(after_whole).strip_prefix(letters);
    let suffix = match exponent.map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest)) {
        Some(rest) if digits(rest, 10) > 0 => &rest[digits(rest, 10)..],
        None if radix == 10 => after_fraction?,
        _ => return None,
    };
    let plain = suffix.to_ascii_lowercase();
    let real = plain.strip_prefix(['i', 'j']).or(plain.strip_suffix(['i', 'j']));
    let format = match real.unwrap_or(&plain) {
        "" => FloatFormat::Double,
        "f" => FloatFormat::Float,
        "l" => FloatFormat::LongDouble,
        "df" => FloatFormat::TS18661Format(sized_float(Radix::Decimal, "32")?),
        "dd" => FloatFormat::TS18661Format(sized_float(Radix::Decimal, "64")?),
        "dl" => FloatFormat::TS18661Format(sized_float(Radix::Decimal, "128")?),
        other if let Some(width) = other.strip_prefix('f') => {
            FloatFormat::TS18661Format(sized_float(Radix::Binary, width)?)
        }
        other => FloatFormat::TS18661Format(sized_float(Radix::Decimal, other.strip_prefix('d')?)?),
    };
    let number = text[..text.len() - suffix.len()].into();
    Some(Constant::Float(Float { base, number, suffix: FloatSuffix { format, imaginary: real.is_some() } }))
}

#[derive(Clone, Copy)]
pub(super) enum Radix {
    Binary,
    Decimal,
}

/// `width` is what follows `_Float` or `_Decimal` in the name of a type: `32`, `64x`.
pub(super) fn sized_float(radix: Radix, width: &str) -> Option<TS18661FloatType> {
    let extended = width.strip_suffix('x');
    let format = match (radix, extended) {
        (Radix::Binary, None) => TS18661FloatFormat::BinaryInterchange,
        (Radix::Binary, Some(_)) => TS18661FloatFormat::BinaryExtended,
        (Radix::Decimal, None) => TS18661FloatFormat::DecimalInterchange,
        (Radix::Decimal, Some(_)) => TS18661FloatFormat::DecimalExtended,
    };
    let width = extended.unwrap_or(width).parse().ok().filter(|width| [16, 32, 64, 128].contains(width))?;
    Some(TS18661FloatType { format, width })
}

/// How many it starts with.
fn digits(text: &str, radix: u32) -> usize {
    text.bytes().take_while(|&byte| char::from(byte).is_digit(radix)).count()
}
