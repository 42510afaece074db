//! Makes the tree of one rewritten declaration, by recursive descent. A span counts tokens, not bytes.
//!
//! The trees are lang-c's, and tests hold them against its parser. That one reads text and backtracks, which takes
//! several times as long. Here the rewriter has marked each typedef name, so two tokens decide every choice.

mod constant;
mod declaration;
mod declarator;
mod expression;
#[cfg(test)]
pub(super) mod oracle;
mod statement;

use lang_c::ast::{ExternalDeclaration, Identifier};
use lang_c::span::{Node, Span};

use super::lexeme::{Lexeme, NameMark};

/// The index of the token that does not fit.
pub(super) struct Misfit(pub(super) usize);

type Fitted<T> = Result<T, Misfit>;

/// `tokens` are not empty, and nest no deeper than the [limits](super::limits) allow.
pub(super) fn parse(tokens: &[Lexeme]) -> Fitted<ExternalDeclaration> {
    let end = tokens[tokens.len() - 1].made("");
    let mut parser = TreeParser { tokens, end, at: 0 };
    let tree = parser.external_declaration()?;
    if parser.at < tokens.len() { parser.misfit() } else { Ok(tree) }
}

struct TreeParser<'a> {
    tokens: &'a [Lexeme],
    /// What is read past the last token.
    end: Lexeme,
    at: usize,
}

impl TreeParser<'_> {
    #[inline(always)]
    fn ahead(&self, distance: usize) -> &Lexeme {
        self.tokens.get(self.at + distance).unwrap_or(&self.end)
    }

    #[inline(always)]
    fn peek(&self) -> &Lexeme {
        self.ahead(0)
    }

    #[inline(always)]
    fn accept(&mut self, text: &str) -> bool {
        let is_next = self.peek().is(text);
        self.at += usize::from(is_next);
        is_next
    }

    #[inline(always)]
    fn expect(&mut self, text: &str) -> Fitted<()> {
        if self.accept(text) { Ok(()) } else { self.misfit() }
    }

    #[cold]
    fn misfit<T>(&self) -> Fitted<T> {
        Err(Misfit(self.at.min(self.tokens.len() - 1)))
    }

    /// From `start` to the last token that was read.
    #[inline(always)]
    fn since<T>(&self, start: usize, node: T) -> Node<T> {
        Node { node, span: Span { start, end: self.at } }
    }

    /// Reads the next token as `node`.
    fn take<T>(&mut self, node: T) -> Node<T> {
        self.at += 1;
        self.since(self.at - 1, node)
    }

    #[inline(always)]
    fn spanned<T>(&mut self, read: impl FnOnce(&mut Self) -> Fitted<T>) -> Fitted<Node<T>> {
        let start = self.at;
        let node = read(self)?;
        Ok(self.since(start, node))
    }

    #[inline(always)]
    fn between<T>(&mut self, open: &str, close: &str, read: impl FnOnce(&mut Self) -> Fitted<T>) -> Fitted<T> {
        self.expect(open)?;
        let inside = read(self)?;
        self.expect(close).map(|()| inside)
    }

    /// One or more, with commas between.
    fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Fitted<T>) -> Fitted<Vec<T>> {
        let mut items = vec![read(self)?];
        while self.accept(",") {
            items.push(read(self)?);
        }
        Ok(items)
    }

    /// Any number up to a closing brace, with commas between and perhaps one after.
    fn braced_list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Fitted<T>) -> Fitted<Vec<T>> {
        self.between("{", "}", |this| {
            let mut items = Vec::new();
            while !this.peek().is("}") {
                items.push(read(this)?);
                if !this.accept(",") {
                    break;
                }
            }
            Ok(items)
        })
    }

    fn identifier(&mut self) -> Fitted<Node<Identifier>> {
        if self.peek().is_name() { Ok(self.word()) } else { self.misfit() }
    }

    fn word(&mut self) -> Node<Identifier> {
        self.take(Identifier { name: self.peek().text().to_owned() })
    }

    /// Whether a declaration or a type's name starts there.
    fn is_specifier(&self, distance: usize) -> bool {
        let token = self.ahead(distance);
        token.mark == NameMark::TypedefName || token.is_type_keyword() || token.is_modifier()
    }
}
