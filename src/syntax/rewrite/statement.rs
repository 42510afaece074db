//! Statements.

use super::declaration::Setting;
use super::expression::CalleeKind;
use super::unknown::is_in_capitals;
use super::unreadable::Ending;
use super::{Meaning, Rewriter, Walked};
use crate::syntax::lexeme::Lexeme;
use crate::syntax::marker;
use crate::syntax::symbol::TokenClass;

/// Labels nest in the tree, so a longer stack of them is broken up by an empty statement.
const STACKED_LABELS: usize = 64;

impl Rewriter<'_> {
    pub(super) fn block(&mut self) -> Walked {
        if !self.peek().is("{") {
            return self.unexpected("`{`");
        }
        self.bracketed("}", |this| this.block_items("}"))
    }

    pub(super) fn block_items(&mut self, closer: &str) -> Walked {
        let scope = self.scopes.enter();
        while !self.peek().is(closer) {
            if let Some(label) = self.leave_label {
                self.emit_made(label, &format!("if ( {} ) goto {} ;", marker::UNKNOWN_CONSTANT, label.text()));
            }
            self.skip_modifiers_of_macro();
            if self.peek().is("__label__") {
                self.local_labels();
            } else if self.starts_declaration() {
                self.declaration(Setting::Block)?;
            } else {
                self.statement(true)?;
            }
        }
        self.scopes.leave(scope);
        Ok(())
    }

    /// Copies a label's name. One that is local to a block gets a name of its own in the function.
    pub(super) fn label_name(&mut self) {
        self.replace(self.label(self.peek()));
    }

    pub(super) fn label(&self, name: Lexeme) -> Lexeme {
        let number = self.scopes.find_label(name.symbol);
        number.map_or(name, |number| name.respelled(&format!("{}{}{number}", name.text(), marker::LOCAL_LABEL)))
    }

    fn local_labels(&mut self) {
        self.at += 1;
        while self.peek().is_name() || self.peek().is(",") {
            self.scopes.declare_label(self.peek().symbol, self.at - self.start);
            self.at += 1;
        }
        self.at += usize::from(self.peek().is(";"));
    }

    fn starts_declaration(&self) -> bool {
        let token = self.peek();
        if !token.is_name() {
            return token.is_type_keyword() || token.is_modifier();
        }
        !self.ahead(1).is(":")
            && match self.scopes.find(token.symbol) {
                Some(Meaning::Type) => true,
                None | Some(Meaning::GuessedType) => self.unknown_starts_declaration(self.at),
                // What passed for a function's declaration may have been a use of a macro.
                Some(Meaning::Constant) => is_in_capitals(token) && self.unknown_starts_declaration(self.at),
                _ => false,
            }
    }

    fn statement(&mut self, is_in_block: bool) -> Walked {
        self.nested(|this| {
            let mut labels = 0;
            while this.labelled()? {
                labels += 1;
                if this.peek().is("}") || this.starts_declaration() || is_in_block && labels == STACKED_LABELS {
                    this.emit_made(this.token(this.at - 1), ";");
                    return Ok(());
                }
                this.descend()?;
            }
            this.unlabelled(is_in_block)
        })
    }

    /// Copies a label, if one is next.
    fn labelled(&mut self) -> Walked<bool> {
        let token = self.peek();
        if token.is_name() && self.ahead(1).is(":") {
            self.label_name();
        } else if token.class() != TokenClass::Statement {
            return Ok(false);
        } else if self.accept("case") {
            self.expression()?;
        } else if !self.accept("default") {
            return Ok(false);
        }
        self.expect(":").map(|()| true)
    }

    fn unlabelled(&mut self, is_in_block: bool) -> Walked {
        let token = self.peek();
        match token.text() {
            "{" => return self.block(),
            "if" => {
                self.condition()?;
                self.statement(false)?;
                return if self.accept("else") { self.statement(false) } else { Ok(()) };
            }
            "while" | "switch" => return self.condition().and_then(|()| self.statement(false)),
            "for" => return self.for_statement(),
            "__asm__" => return self.assembly(),
            "__try" if self.ahead(1).is("{") => return self.structured_exception(),
            "do" => {
                self.copy();
                self.statement(false)?;
                if !self.peek().is("while") {
                    return self.unexpected("`while`");
                }
                self.condition()?;
            }
            "goto" if self.ahead(1).is("*") => {
                self.replace(token.made(marker::COMPUTED_GOTO));
                self.replace(self.peek().made("("));
                self.expression()?;
                self.emit_made(self.token(self.at - 1), ")");
            }
            "goto" => {
                self.copy();
                self.label_name();
            }
            "__leave" if self.leave_label.is_some() => {
                self.replace(token.made("goto"));
                self.emit_made(token, self.leave_label.unwrap_or(token).text());
            }
            "break" | "continue" => self.copy(),
            "return" => {
                self.copy();
                self.full_expression(Ending::Statement)?;
            }
            _ if self.is_statement_macro() => return self.statement_macro(is_in_block),
            _ => self.full_expression(Ending::Statement)?,
        }
        self.semicolon()
    }

    /// Where statements are a macro's argument, the last semicolon may be left to the macro. After an expression
    /// that was left out, its lack may be the very fault.
    pub(super) fn semicolon(&mut self) -> Walked {
        let ends_argument = self.at == self.tokens.len() && self.depth.expression_brackets > 0;
        let follows_stand_in = self.stand_in_end.take() == Some(self.at);
        if self.peek().is(";") || !(ends_argument || follows_stand_in) {
            return self.expect(";");
        }
        self.emit_made(self.token(self.at - 1), ";");
        Ok(())
    }

    /// A keyword and its parenthesised expression.
    fn condition(&mut self) -> Walked {
        self.copy();
        let (first, after) = (self.peek(), self.after_word(self.at));
        if first.is("(") {
            return self.bracketed(")", |this| this.full_expression(Ending::Parenthesis));
        }
        // As in `if unlikely(a)`, where the macro brings the parentheses.
        if !(first.is_name() && self.is_unknown(first) && after > self.at + 1) {
            return self.unexpected("`(`");
        }
        self.emit_made(first, "(");
        self.name(first)?;
        self.emit_made(self.token(after - 1), ")");
        Ok(())
    }

    fn for_statement(&mut self) -> Walked {
        self.copy();
        if !self.peek().is("(") {
            return self.unexpected("`(`");
        }
        let scope = self.scopes.enter();
        self.bracketed(")", |this| {
            if this.starts_declaration() {
                this.declaration(Setting::Block)?;
            } else {
                this.full_expression(Ending::Parenthesis)?;
                this.expect(";")?;
            }
            this.full_expression(Ending::Parenthesis)?;
            this.expect(";")?;
            this.full_expression(Ending::Parenthesis)
        })?;
        self.statement(false)?;
        self.scopes.leave(scope);
        Ok(())
    }

    /// `__try A __except (e) B` may leave `A` before any statement, and may run `B`. `__finally B` runs `B`, and
    /// then returns if `A` was about to.
    fn structured_exception(&mut self) -> Walked {
        let keyword = self.peek();
        let label = keyword.made(&format!("__leave{}{}", marker::LOCAL_LABEL, self.at - self.start));
        self.guess(keyword, "is read as a block that may or may not run to its end");
        self.emit_made(keyword, "{");
        self.at += 1;
        let start = self.at;
        let outer = self.leave_label.replace(label);
        self.block()?;
        self.leave_label = outer;
        self.emit_made(keyword, &format!("{} : ;", label.text()));
        let handler = self.peek();
        let may_return = handler.is("__finally") && self.tokens[start..self.at].iter().any(|token| token.is("return"));
        if handler.is("__except") && self.ahead(1).is("(") {
            self.replace(handler.made("if"));
            self.bracketed(")", |this| {
                this.emit_made(handler, &format!("{} &&", marker::UNKNOWN_CONSTANT));
                this.expression()
            })?;
        } else if handler.is("__finally") {
            self.at += 1;
        }
        self.block()?;
        if may_return {
            self.emit_made(handler, &format!("if ( {} ) return ;", marker::UNKNOWN_CONSTANT));
        }
        self.emit_made(self.token(self.at - 1), "}");
        Ok(())
    }

    /// An unknown name, perhaps with arguments, that another statement follows with no semicolon between.
    fn is_statement_macro(&self) -> bool {
        let name = self.peek();
        if !name.is_name() || !self.is_unknown(name) {
            return false;
        }
        let follower = self.token(self.after_word(self.at));
        follower.symbol.is_word() || matches!(follower.byte, b'{' | b'}')
    }

    /// A call of an unknown function stands in for the macro, as the condition of a loop if it seems to head one.
    fn statement_macro(&mut self, is_in_block: bool) -> Walked {
        let (name, after) = (self.peek(), self.after_word(self.at));
        let follower = self.token(after);
        let has_else = follower.is("{") && self.after_brackets(after).is_some_and(|end| self.token(end).is("else"));
        let is_choice = has_else && is_in_block;
        let lower_case = name.text().to_ascii_lowercase();
        let is_named_as_loop = ["each", "for", "loop", "iter", "while"].iter().any(|word| lower_case.contains(word));
        let has_body = !follower.is("}") && !follower.is("else") && !follower.is("case") && !follower.is("default");
        let is_loop = follower.is("{") || has_body && (is_named_as_loop || !is_in_block && !follower.starts_line());
        if is_choice {
            self.guess(name, "is not defined, and is taken to be a test that may change its arguments");
            self.emit_made(name, "if (");
        } else if is_loop {
            self.guess(name, "is not defined, and is taken to head a loop that may change its arguments");
            self.emit_made(name, "while (");
        } else {
            self.guess(name, "is not defined, and is taken to be a call that may change its arguments");
        }
        self.copy();
        if self.peek().is("(") {
            self.arguments(CalleeKind::Macro)?
        } else {
            self.emit_made(name, "( )")
        }
        self.emit_made(name, if is_loop { ")" } else { ";" });
        if is_loop {
            self.statement(false)?;
        }
        if is_choice && self.accept("else") { self.statement(false) } else { Ok(()) }
    }
}
