//! Expressions and initialisers. They are walked as a flat run of operands and operators, since precedence
//! changes nothing that is rewritten.

use std::borrow::Cow;

use super::unknown::{is_in_capitals, looks_like_macro};
use super::{Meaning, Rewriter, Walked};
use crate::syntax::lexeme::{Lead, Lexeme, extent};
use crate::syntax::symbol::TokenClass;
use crate::syntax::{marker, spelling};

/// What is known of the thing that is called.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CalleeKind {
    Declared,
    /// It may be a macro, whose arguments need be no expressions.
    Undeclared,
    /// It seems to be one, so it may also assign to its arguments.
    Macro,
}

impl Rewriter<'_> {
    /// Walks up to the first token that cannot go on with the expression, which may be empty.
    pub(super) fn expression(&mut self) -> Walked {
        self.assignment_expression()?;
        while self.accept(",") {
            self.assignment_expression()?;
        }
        Ok(())
    }

    pub(super) fn assignment_expression(&mut self) -> Walked {
        if self.is_skimming {
            return self.skim_expression();
        }
        self.nested(|this| this.operands_and_operators(false))
    }

    /// A long table of plain numbers, such as an embedded file, becomes one element that is shown at them all.
    pub(super) fn whole_initializer(&mut self) -> Walked {
        const LONG_TABLE: usize = 10_000;
        let after = self.after_brackets(self.at).filter(|_| self.peek().is("{"));
        let inside = after.map_or(&[][..], |after| &self.tokens[self.at + 1..after - 1]);
        let is_plain = |token: &Lexeme| {
            matches!(token.class(), TokenClass::Number | TokenClass::Character) || b",-{}".contains(&token.byte)
        };
        if inside.len() < LONG_TABLE || !inside.iter().all(is_plain) {
            return self.initializer();
        }
        self.copy();
        let numbers = Lexeme { origin: extent(inside[0], inside), ..inside[0] };
        self.emit_made(numbers, &format!("[ {} ] = 0", marker::UNKNOWN_CONSTANT));
        self.at += inside.len();
        self.expect("}")
    }

    fn initializer(&mut self) -> Walked {
        if self.is_skimming || !self.peek().is("{") {
            return self.assignment_expression();
        }
        self.bracketed("}", |this| {
            while !this.peek().is("}") {
                let (first, start) = (this.peek(), this.at);
                let is_macro = first.is_name() && looks_like_macro(first) && this.is_unknown(first);
                let next = this.token(this.after_word(start));
                if first.is_name() && next.is(":") {
                    this.copy();
                    this.copy();
                    continue;
                } else if is_macro && next.is(".") && next.lead != Lead::Nothing {
                    this.name(first)?;
                } else if !this.accept(",") {
                    this.initializer()?;
                }
                if this.at == start {
                    return this.unexpected("`}`");
                }
                if is_macro && this.at == this.after_word(start) && !matches!(this.peek().byte, b',' | b'}') {
                    this.guess(first, "is not defined, and is taken to be one element");
                    this.emit_made(first, ",");
                }
            }
            Ok(())
        })
    }

    pub(super) fn arguments(&mut self, callee: CalleeKind) -> Walked {
        self.in_brackets(")", |this| {
            if this.peek().is(")") {
                return Ok(());
            }
            loop {
                match callee {
                    CalleeKind::Undeclared | CalleeKind::Macro => this.macro_argument(callee)?,
                    CalleeKind::Declared => this.assignment_expression()?,
                }
                if !this.accept(",") {
                    return Ok(());
                }
            }
        })
    }

    fn skim_expression(&mut self) -> Walked {
        loop {
            let token = self.peek();
            match token.byte {
                b'(' | b'[' | b'{' => self.skip_brackets()?,
                b',' | b';' | b')' | b']' | b'}' => return Ok(()),
                _ if token.is_type_keyword() || token.is_modifier() || self.at >= self.tokens.len() => return Ok(()),
                _ => self.at += 1,
            }
        }
    }

    fn operands_and_operators(&mut self, mut is_after_operand: bool) -> Walked {
        let mut open_questions = 0usize;
        loop {
            let token = self.peek();
            if token.class() != TokenClass::Punctuator {
                if is_after_operand && !self.continues_string() || !self.operand(token)? {
                    return Ok(());
                }
                is_after_operand = !token.is("__real__") && (!token.is("sizeof") || self.token(self.at - 1).is(")"));
                continue;
            }
            match token.byte {
                b';' | b')' | b']' | b'{' | b'}' => return Ok(()),
                b',' | b':' if open_questions == 0 => return Ok(()),
                _ => self.descend()?,
            }
            is_after_operand = match token.byte {
                b'(' if is_after_operand => self.arguments(CalleeKind::Declared).map(|()| true)?,
                b'(' => self.parenthesised()?,
                b'[' => self.in_brackets("]", Self::expression).map(|()| true)?,
                b'?' | b':' => {
                    open_questions = if token.is("?") { open_questions + 1 } else { open_questions - 1 };
                    self.copy();
                    if token.is("?") && self.peek().is(":") {
                        self.emit_made(token, marker::OMITTED_OPERAND);
                    }
                    false
                }
                _ => self.operator(token, is_after_operand),
            };
        }
    }

    /// Copies an operator, and says whether an operand ends with it.
    fn operator(&mut self, token: Lexeme, is_after_operand: bool) -> bool {
        let is_before_name = self.ahead(1).is_name();
        if token.is("&&") && !is_after_operand && is_before_name {
            self.emit_made(token, marker::LABEL_ADDRESS);
            self.replace(token.made("("));
            self.label_name();
            self.emit_made(self.token(self.at - 1), ")");
            return true;
        }
        self.copy();
        if (token.is(".") || token.is("->")) && is_before_name {
            self.copy();
            return true;
        }
        is_after_operand && (token.is("++") || token.is("--"))
    }

    /// Walks an operand that is no parenthesis, or a prefix that is a word. False if `token` is neither.
    fn operand(&mut self, token: Lexeme) -> Walked<bool> {
        match token.class() {
            TokenClass::Name => self.name(token)?,
            TokenClass::Number => self.literal(token, spelling::number(token.text())),
            TokenClass::Character | TokenClass::String => self.literal(token, spelling::literal(token.text())),
            TokenClass::Operator => self.keyword_operator(token)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn literal(&mut self, token: Lexeme, spelled: Cow<'_, str>) {
        self.replace(if spelled == token.text() { token } else { token.respelled(&spelled) });
    }

    /// Whether a string, or an unknown macro that stands for one, is next after a string.
    fn continues_string(&self) -> bool {
        let token = self.peek();
        self.is_after_string() && (token.class() == TokenClass::String || token.is_name() && self.is_string_macro())
    }

    fn is_after_string(&self) -> bool {
        self.output.tokens.last().is_some_and(|last| last.class() == TokenClass::String)
    }

    /// As in `"%" PRIu64 "\n"`.
    fn is_string_macro(&self) -> bool {
        let mut index = self.at;
        while self.token(index).is_name() && self.is_unknown(self.token(index)) {
            let after = self.after_word(index);
            let is_variable = |token: &Lexeme| self.scopes.find(token.symbol).is_some_and(Meaning::is_variable);
            if self.tokens[index..after].iter().any(is_variable) || after - self.at > 64 {
                return false;
            }
            index = after;
            if self.is_after_string() || self.token(index).class() == TokenClass::String {
                return true;
            }
        }
        false
    }

    pub(super) fn name(&mut self, name: Lexeme) -> Walked {
        match self.scopes.find(name.symbol) {
            None | Some(Meaning::GuessedType) => self.undeclared_name(name)?,
            _ => self.copy(),
        }
        Ok(())
    }

    fn undeclared_name(&mut self, name: Lexeme) -> Walked {
        if self.is_string_macro() {
            self.guess(name, "is not defined, and is taken to be a string");
            self.emit_made(name, "\"\"");
            self.at = self.after_word(self.at);
            return Ok(());
        }
        match name.text() {
            "true" => self.replace(name.made("1")),
            "false" => self.replace(name.made("0")),
            "nullptr" | "NULL" => {
                self.emit_made(name, "( ( void * ) 0");
                self.replace(name.made(")"));
            }
            _ if self.ahead(1).is("(") => {
                self.copy();
                let is_macro = is_in_capitals(name);
                if is_macro {
                    self.guess(name, "is not defined, and is taken to be a call that may change its arguments");
                }
                self.arguments(if is_macro { CalleeKind::Macro } else { CalleeKind::Undeclared })?;
            }
            _ => self.copy(),
        }
        Ok(())
    }

    /// A cast, a compound literal, a statement expression or a mere group. Says whether it is an operand.
    fn parenthesised(&mut self) -> Walked<bool> {
        if self.ahead(1).is("{") {
            self.in_brackets(")", Self::block)?;
        } else if self.starts_type_name(self.at + 1) || self.ahead(1).is_modifier() || self.is_cast_to_unknown(self.at)
        {
            self.bracketed(")", |this| {
                // C23 allows storage classes in a compound literal.
                while this.peek().class() == TokenClass::Storage {
                    this.at += 1;
                }
                this.type_name()
            })?;
            if !self.peek().is("{") {
                return Ok(false);
            }
            self.compound_literal()?;
        } else {
            self.in_brackets(")", Self::expression)?;
        }
        Ok(true)
    }

    fn compound_literal(&mut self) -> Walked {
        if !self.ahead(1).is("}") {
            return self.nested(|this| {
                this.depth.expression_brackets += 1;
                this.initializer()
            });
        }
        self.copy();
        self.emit_made(self.peek(), "0");
        self.expect("}")
    }

    fn keyword_operator(&mut self, keyword: Lexeme) -> Walked {
        self.descend()?;
        let has_type = self.ahead(1).is("(") && self.starts_type_name(self.at + 2);
        match keyword.text() {
            "__real__" => {
                self.emit_made(keyword, "* (");
                self.emit_type(keyword.made(marker::COMPLEX_HALF));
                self.replace(keyword.made(")"));
            }
            "sizeof" | "_Alignof" if has_type => {
                let is_literal = self.token(self.after_word(self.at)).is("{");
                self.copy();
                if is_literal {
                    self.emit_made(keyword, "(");
                    self.parenthesised()?;
                    self.emit_made(keyword, ")");
                } else {
                    self.bracketed(")", Self::type_name)?;
                }
            }
            "sizeof" => {
                self.copy();
                if self.peek().is("(") && !self.ahead(1).is("{") {
                    self.in_brackets(")", Self::expression)?;
                }
            }
            _ if !self.ahead(1).is("(") => {
                // `__alignof__ x` does not evaluate `x` either.
                self.replace(keyword.made("sizeof"));
                self.operands_and_operators(false)?;
            }
            "_Alignof" | "__builtin_types_compatible_p" => {
                self.emit_made(keyword, marker::UNKNOWN_CONSTANT);
                self.at = self.after_word(self.at);
            }
            "__builtin_choose_expr" => {
                self.copy();
                self.arguments(CalleeKind::Declared)?;
            }
            _ => {
                self.copy();
                self.in_brackets(")", |this| this.typed_operands(keyword))?;
            }
        }
        Ok(())
    }

    /// What stands in the parentheses of `__builtin_offsetof`, `__builtin_va_arg` or `_Generic`.
    fn typed_operands(&mut self, keyword: Lexeme) -> Walked {
        if keyword.is("__builtin_offsetof") {
            self.type_name()?;
            self.expect(",")?;
            self.copy();
            return self.operands_and_operators(true);
        }
        self.assignment_expression()?;
        while self.accept(",") {
            if !self.accept("default") {
                self.type_name()?;
            }
            if self.accept(":") {
                self.assignment_expression()?;
            }
        }
        Ok(())
    }

    /// An argument of what may be a macro can be a type, an operator, statements or nothing at all.
    fn macro_argument(&mut self, callee: CalleeKind) -> Walked {
        let (first, mut end, mut has_statement) = (self.peek(), self.at, false);
        while !matches!(self.token(end).byte, b',' | b')' | b']' | b'}') && end < self.tokens.len() {
            has_statement |= self.token(end).is(";") || self.token(end).class() == TokenClass::Statement;
            end = self.after_brackets(end).unwrap_or(end + 1);
        }
        let argument = &self.tokens[self.at..end];
        let is_variable = |token: &Lexeme| self.scopes.find(token.symbol).is_some_and(Meaning::is_variable);
        let is_access = |pair: &[Lexeme]| (pair[0].is(".") || pair[0].is("->")) && pair.len() == 2;
        let is_operator = argument.len() == 1 && first.class() == TokenClass::Punctuator;
        let is_type = self.starts_type_name(self.at) && !has_statement;
        if argument.is_empty() || is_operator || is_type && !argument.iter().any(|token| token.is("=")) {
            self.guess(first, "is passed to something that is not declared, and is taken to be a constant");
            self.emit_made(first, marker::UNKNOWN_CONSTANT);
            self.at = end;
        } else if has_statement || is_type || first.is("{") {
            self.emit_made(first, "( {");
            let outer = self.tokens;
            self.tokens = &outer[..end];
            self.block_items("")?;
            self.tokens = outer;
            self.emit_made(self.token(end - 1), "} )");
        } else {
            if callee == CalleeKind::Macro && is_variable(&first) && argument[1..].chunks(2).all(is_access) {
                self.emit_made(first, "&");
            }
            self.assignment_expression()?;
        }
        Ok(())
    }

    /// As [`Self::bracketed`], inside an expression.
    fn in_brackets(&mut self, closer: &str, inside: impl FnOnce(&mut Self) -> Walked) -> Walked {
        self.bracketed(closer, |this| {
            this.depth.expression_brackets += 1;
            inside(this)
        })
    }
}
