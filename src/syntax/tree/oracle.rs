//! lang-c's own parser, to hold ours against.

use lang_c::driver::{Config, parse_preprocessed};

use crate::syntax::lexeme::{Lexeme, NameMark};

/// How the two parsers differ on these tokens, if lang-c reads them.
pub(in crate::syntax) fn disagreement(tokens: &[Lexeme]) -> Option<String> {
    // lang-c loses track of a parameter that hides a typedef, so those get names of their own.
    const TYPEDEF: &str = "__typedef";
    let suffix = |token: &Lexeme| if token.mark == NameMark::TypedefName { TYPEDEF } else { "" };
    let typedefs = tokens.iter().filter(|token| token.mark == NameMark::TypedefName);
    let mut text: String = typedefs.map(|name| format!("typedef int {}{TYPEDEF};", name.text())).collect();
    let mut offsets = Vec::new();
    for token in tokens {
        // One token for two words would have two spans.
        if token.is("long long") {
            return None;
        }
        offsets.push(text.len());
        text.extend([token.text(), suffix(token), " "]);
    }
    let source = text[offsets[0]..].to_owned();
    let theirs = parse_preprocessed(&Config::with_gcc(), text).ok()?.unit.0.pop()?.node;
    let theirs = with_token_spans(&format!("{theirs:?}").replace(TYPEDEF, ""), &offsets);
    let ours =
        super::parse(tokens).map_or_else(|misfit| format!("a misfit at {}", misfit.0), |tree| format!("{tree:?}"));
    let common = ours.bytes().zip(theirs.bytes()).take_while(|(ours, theirs)| ours == theirs).count();
    let around = |text: &str| {
        String::from_utf8_lossy(&text.as_bytes()[common.saturating_sub(200)..text.len().min(common + 120)]).into_owned()
    };
    (ours != theirs).then(|| format!("{source:.300}\n  ours   {}\n  theirs {}", around(&ours), around(&theirs)))
}

/// `tree` with each span of bytes as one of tokens.
fn with_token_spans(tree: &str, offsets: &[usize]) -> String {
    let first_at = |bytes: &str| Some(bytes.parse().ok()?).map(|bytes| offsets.partition_point(|&it| it < bytes));
    let converted = tree.split(' ').map(|word| {
        let span = word.split_once('…').and_then(|(start, end)| Some((first_at(start)?, first_at(end)?)));
        span.map_or_else(|| word.to_owned(), |(start, end)| format!("{start}…{end}"))
    });
    converted.collect::<Vec<_>>().join(" ")
}
