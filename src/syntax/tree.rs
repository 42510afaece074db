//! Has lang-c parse one rewritten declaration.

use std::sync::{Arc, LazyLock};

use lang_c::ast::ExternalDeclaration;
use lang_c::driver::{Config, parse_preprocessed};
use rustc_hash::FxHashSet;

use super::Token;
use super::cache::Trees;
use super::rewrite::Rewritten;

/// The tree and the tokens that it was read from, or the index of the token at which lang-c stopped.
pub(super) fn parse(
    rewritten: &Rewritten,
    trees: Option<&Trees>,
) -> Result<(Arc<ExternalDeclaration>, Vec<Token>), usize> {
    static GNU_C: LazyLock<Config> = LazyLock::new(Config::with_gcc);
    let (text, tokens) = render(rewritten);
    if let Some(tree) = trees.and_then(|trees| trees.find(&text)) {
        return Ok((tree, tokens));
    }
    let token_at = |offset: usize| tokens.partition_point(|token| token.offset as usize <= offset).saturating_sub(1);
    let mut parsed = parse_preprocessed(&GNU_C, text).map_err(|error| token_at(error.offset))?;
    let last = parsed.unit.0.pop().ok_or(0usize)?;
    // Anything but one declaration means that lang-c and the rewriter disagree, and code would be lost.
    if token_at(last.span.start) != 0 {
        return Err(token_at(last.span.start));
    }
    let tree = Arc::new(last.node);
    if let Some(trees) = trees {
        trees.keep(parsed.source, tree.clone());
    }
    Ok((tree, tokens))
}

/// lang-c keeps its table of typedef names to itself, so the text starts by declaring those that it uses.
fn render(rewritten: &Rewritten) -> (String, Vec<Token>) {
    let mut text = String::with_capacity(rewritten.tokens.len() * 5 + 64);
    let mut seen = FxHashSet::default();
    for name in rewritten.types.iter().filter(|&&name| seen.insert(name)) {
        text.push_str(if text.is_empty() { "typedef int " } else { "," });
        text.push_str(name.text());
    }
    if !text.is_empty() {
        text.push(';');
    }
    let tokens = rewritten.tokens.iter().map(|token| {
        let offset = text.len() as u32;
        text.push_str(token.text());
        text.push(' ');
        Token { offset, origin: token.origin, is_verbatim: token.is_verbatim }
    });
    let tokens = tokens.collect();
    (text, tokens)
}
