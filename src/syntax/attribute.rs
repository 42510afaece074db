//! Reads the attributes that change what code means, in GNU's, C23's and Microsoft's spellings.

use super::Attribute;
use super::lexeme::Lexeme;
use super::{preprocess, spelling};

/// The attributes in `tokens`, which are what stands between the outermost brackets.
pub(super) fn read(mut tokens: &[Lexeme]) -> Vec<Attribute> {
    let mut attributes = Vec::new();
    while let Some(name) = tokens.split_off_first() {
        if !name.symbol.is_word() {
            continue;
        }
        let mut depth = 0usize;
        let group = tokens.iter().take_while(|token| {
            let is_inside = depth > 0 || token.is("(");
            depth = (depth + usize::from(token.is("("))).saturating_sub(token.is(")").into());
            is_inside
        });
        let group = tokens.split_off(..group.count()).unwrap_or_default();
        let argument = group.get(1).copied();
        attributes.extend(match name.text().trim_matches('_') {
            "noreturn" | "Noreturn" => Some(Attribute::NoReturn),
            "packed" => Some(Attribute::Packed),
            "aligned" if group.is_empty() => Some(Attribute::Aligned(Some(16))),
            "aligned" | "align" => Some(Attribute::Aligned(plain_number(group))),
            "vector_size" => Some(Attribute::Size(plain_number(group))),
            "ext_vector_type" | "neon_vector_type" => Some(Attribute::Size(None)),
            "mode" => Some(Attribute::Size(argument.and_then(|mode| size_of_mode(mode.text())))),
            "cleanup" => argument.map(|function| Attribute::Cleanup(spelling::identifier(function.text()).into())),
            "constructor" => Some(Attribute::Constructor),
            "destructor" => Some(Attribute::Destructor),
            "interrupt" | "interrupt_handler" | "signal" | "isr" | "exception_handler" | "nmi_handler" => {
                Some(Attribute::Interrupt)
            }
            "section" | "allocate" => Some(Attribute::Section),
            "at" | "address" | "io" | "io_low" => Some(plain_number(group).map_or(Attribute::Section, Attribute::At)),
            "weak" | "selectany" => Some(Attribute::Weak),
            "alias" | "weakref" => quoted_name(group).map(Attribute::Alias),
            "ifunc" => quoted_name(group).map(Attribute::Resolver),
            _ => None,
        });
    }
    attributes
}

/// The name that the string literals among `tokens` spell together.
pub(super) fn quoted_name(tokens: &[Lexeme]) -> Option<String> {
    let name: String = tokens.iter().filter(|token| token.text().ends_with('"')).map(|it| it.unquoted()).collect();
    (!name.is_empty()).then(|| spelling::identifier(&name).into_owned())
}

/// What a `#pragma` says of a name, given its words.
pub(super) fn of_pragma(words: &[Lexeme]) -> Vec<(String, Attribute)> {
    let name = |word: &Lexeme| spelling::identifier(word.text()).into_owned();
    match words {
        [weak, own] if weak.is("weak") => vec![(name(own), Attribute::Weak)],
        [weak, own, _, target] if weak.is("weak") => {
            vec![(name(own), Attribute::Weak), (name(own), Attribute::Alias(name(target)))]
        }
        [rename, own, label] if rename.is("redefine_extname") => vec![(name(own), Attribute::Label(name(label)))],
        // The first name is the function's, as in `interrupt f`, `INTERRUPT(f)` and `interrupt_handler f:3`.
        [pragma, rest @ ..] if pragma.text().to_ascii_lowercase().starts_with("interrupt") => {
            let function = rest.iter().find(|word| word.is_name());
            function.map(|function| (name(function), Attribute::Interrupt)).into_iter().collect()
        }
        _ => Vec::new(),
    }
}

/// The value of `tokens`, if they are arithmetic on plain numbers.
pub(super) fn plain_number(tokens: &[Lexeme]) -> Option<u32> {
    preprocess::evaluate(tokens).filter(|_| !tokens.iter().any(|token| token.symbol.is_word()))?.try_into().ok()
}

fn size_of_mode(mode: &str) -> Option<u32> {
    Some(match mode.trim_matches('_') {
        "QI" | "byte" => 1,
        "HI" | "HF" => 2,
        "SI" | "SF" => 4,
        "DI" | "DF" | "word" | "pointer" => 8,
        "TI" | "TF" | "XF" => 16,
        _ => return None,
    })
}
