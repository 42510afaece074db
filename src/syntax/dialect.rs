//! Brings every dialect's keywords to one spelling and takes attributes and [switches](super::switch) out of the tokens,
//! so that what comes after sees one plain C.

use super::lexeme::{Lead, Lexeme};
use super::stream::{Stream, partners};
use super::switch::is_switch;
use super::symbol::TokenClass;
use super::{Attribute, attribute, marker, spelling};
use crate::source::Span;

/// What a word of some dialect stands for.
#[derive(Clone, Copy)]
pub(super) enum Word {
    Synonym(&'static str),
    /// A keyword where a parenthesis follows, and else a name.
    SynonymBeforeParenthesis(&'static str),
    /// A keyword where another word follows, and else a name.
    SynonymAsSpecifier(&'static str),
    Assembly,
    /// It has no bearing on dependences.
    Noise,
    /// Neither have its parentheses, since nothing in them runs.
    NoiseWithOperand,
    Attributes,
    Alignment,
    NoReturn,
    /// An arithmetic type of this many bytes.
    Sized(u32),
    BitInteger,
    /// A name with characters beyond the letters and digits of ASCII.
    Foreign,
}

impl Word {
    pub(super) fn of(text: &str) -> Option<Self> {
        Some(match text {
            "__inline" | "__inline__" | "__forceinline" => Self::Synonym("inline"),
            "__const" | "__const__" => Self::Synonym("const"),
            "__volatile" | "__volatile__" => Self::Synonym("volatile"),
            "__restrict" | "__restrict__" => Self::Synonym("restrict"),
            "__signed" | "__signed__" => Self::Synonym("signed"),
            "__complex" | "__complex__" | "_Imaginary" => Self::Synonym("_Complex"),
            "__thread" => Self::Synonym("_Thread_local"),
            "__typeof" | "__typeof_unqual" | "__typeof_unqual__" => Self::Synonym("__typeof__"),
            "__alignof" | "__alignof__" => Self::Synonym("_Alignof"),
            "__real" | "__imag" | "__imag__" => Self::Synonym("__real__"),
            "__auto_type" => Self::Synonym(marker::INFERRED_TYPE),
            "__builtin_ms_va_list" | "__builtin_sysv_va_list" => Self::Synonym("__builtin_va_list"),
            "__int8" => Self::Synonym("char"),
            "__int16" => Self::Synonym("short"),
            "__int32" => Self::Synonym("int"),
            "__int64" => Self::Synonym("long long"),
            "__null" => Self::Synonym("0"),
            "__FUNCSIG__" | "__FUNCDNAME__" => Self::Synonym("__func__"),
            "typeof" | "typeof_unqual" => Self::SynonymBeforeParenthesis("__typeof__"),
            "alignof" => Self::SynonymBeforeParenthesis("_Alignof"),
            "constexpr" => Self::SynonymAsSpecifier("const"),
            "thread_local" => Self::SynonymAsSpecifier("_Thread_local"),
            "_inline" => Self::SynonymAsSpecifier("inline"),
            "asm" | "_asm" | "__asm" => Self::Assembly,
            "__extension__" | "__cdecl" | "_cdecl" | "__stdcall" | "_stdcall" | "__fastcall" | "__thiscall"
            | "__vectorcall" | "__regcall" | "__ptr32" | "__ptr64" | "__sptr" | "__uptr" | "__w64" | "__unaligned"
            | "_Nonnull" | "_Nullable" | "_Null_unspecified" | "__seg_fs" | "__seg_gs" => Self::Noise,
            "_Static_assert" | "static_assert" => Self::NoiseWithOperand,
            "__attribute__" | "__attribute" | "__declspec" | "_declspec" => Self::Attributes,
            "_Alignas" | "alignas" => Self::Alignment,
            "_Noreturn" => Self::NoReturn,
            "__int128" | "__int128_t" | "__uint128_t" | "__float128" | "__float80" | "__ibm128" => Self::Sized(16),
            "__fp16" | "__bf16" => Self::Sized(2),
            "_BitInt" | "_ExtInt" => Self::BitInteger,
            _ if is_foreign_name(text) => Self::Foreign,
            _ => return None,
        })
    }
}

/// `packs` are by token, as the preprocessor gives them. `prefixes` gets what is taken from a statement's start.
pub(super) fn unify(mut tokens: Vec<Lexeme>, mut packs: Vec<(usize, Option<u32>)>, prefixes: &mut Vec<Span>) -> Stream {
    let partners = partners(&tokens);
    let mut attributes = Vec::new();
    let mut unmoved_packs = packs.iter_mut().peekable();
    // The tokens are compacted in place: those before `kept` are done, and those from `next` on are to do.
    let (mut kept, mut next) = (0, 0);
    let mut owed_lead = Lead::Nothing;
    let (mut switches, mut switch_closers) = (Vec::new(), Vec::new());
    while let Some(mut token) = tokens.get(next).copied() {
        while let Some((position, _)) = unmoved_packs.next_if(|(position, _)| *position <= next) {
            *position = kept;
        }
        token.lead = token.lead.max(std::mem::replace(&mut owed_lead, Lead::Nothing));
        next += 1;
        if token.is("(")
            && let close = partners[next - 1] as usize
            && close > next
            && is_switch(&tokens[..kept], &tokens[next..close], tokens.get(close + 1))
        {
            kept -= 1;
            owed_lead = tokens[kept].lead;
            switches.push((kept, tokens[kept]));
            switch_closers.push(close);
            continue;
        }
        if switch_closers.pop_if(|close| *close == next - 1).is_some() {
            continue;
        }
        if token.symbol.is_dialect() || token.is("[") {
            let following = tokens.get(next).copied();
            let group =
                partners.get(next).filter(|&&close| close as usize > next).map(|&close| next..close as usize + 1);
            let group = group.filter(|_| following.is_some_and(|open| open.is(if token.is("[") { "[" } else { "(" })));
            let word = if token.is("[") { Some(Word::Attributes) } else { Word::of(token.text()) };
            let mut found = Vec::new();
            let replacement = match (word, group) {
                (Some(Word::Synonym(text)), _) | (Some(Word::SynonymBeforeParenthesis(text)), Some(_)) => {
                    Some(token.respelled(text))
                }
                (Some(Word::SynonymAsSpecifier(text)), _) if following.is_some_and(|word| word.symbol.is_word()) => {
                    Some(token.respelled(text))
                }
                (Some(Word::Assembly), _)
                    if following.is_some_and(|it| it.symbol.is_word() || it.is("(") || it.is("{")) =>
                {
                    Some(token.respelled("__asm__"))
                }
                (Some(Word::Foreign), _) => Some(token.respelled(&spelling::identifier(token.text()))),
                (Some(Word::Noise), _) => None,
                (Some(Word::NoReturn), _) => {
                    found.push(Attribute::NoReturn);
                    None
                }
                (Some(word @ (Word::Attributes | Word::Alignment | Word::NoiseWithOperand)), Some(group)) => {
                    next = group.end + usize::from(token.is("[") && tokens.get(group.end).is_some_and(|it| it.is("]")));
                    match word {
                        Word::Attributes => found = attribute::read(&tokens[group]),
                        Word::Alignment => found.push(Attribute::Aligned(attribute::plain_number(&tokens[group]))),
                        _ => {}
                    }
                    None
                }
                (Some(Word::Sized(bytes)), _) => Some(sized(token, bytes, &tokens, &mut kept, &mut next)),
                (Some(Word::BitInteger), Some(group)) => {
                    next = group.end;
                    let bits = attribute::plain_number(&tokens[group]).unwrap_or(64).min(1 << 16);
                    let bytes = if bits <= 64 { bits.div_ceil(8).next_power_of_two() } else { bits.div_ceil(64) * 8 };
                    Some(sized(token, bytes, &tokens, &mut kept, &mut next))
                }
                _ => Some(token),
            };
            attributes.extend(found.into_iter().map(|attribute| (kept, attribute)));
            let Some(replacement) = replacement else {
                owed_lead = token.lead;
                if token.is("[") || token.is("__extension__") || tokens[..kept].last().is_some_and(|it| it.is(";")) {
                    prefixes.push(token.origin);
                }
                continue;
            };
            token = replacement;
        }
        tokens[kept] = token;
        kept += 1;
    }
    tokens.truncate(kept);
    Stream::new(tokens, attributes, packs, switches)
}

fn is_foreign_name(text: &str) -> bool {
    let is_foreign = |byte: u8| matches!(byte, b'$' | b'\\' | 0x80..);
    text.len() > usize::from(text.starts_with('\\'))
        && text.bytes().any(is_foreign)
        && !text.starts_with(|first: char| first.is_ascii_digit())
        && text.bytes().all(|byte| is_foreign(byte) || byte.is_ascii_alphanumeric() || byte == b'_')
}

/// The marker for a type of `bytes` bytes. Being a typedef name, it takes in the `unsigned` or `_Complex` beside it.
fn sized(token: Lexeme, mut bytes: u32, tokens: &[Lexeme], kept: &mut usize, next: &mut usize) -> Lexeme {
    let mut absorb = |neighbour: Option<&Lexeme>| {
        let basic = neighbour.filter(|neighbour| neighbour.class() == TokenClass::BasicType);
        bytes *= if basic.is_some_and(|basic| basic.is("_Complex")) { 2 } else { 1 };
        usize::from(basic.is_some())
    };
    *kept -= absorb(tokens[..*kept].last());
    *next += absorb(tokens.get(*next));
    token.made(&format!("{}{bytes}", marker::SIZED_TYPE))
}
