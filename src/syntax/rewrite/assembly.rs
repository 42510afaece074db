//! Inline assembly, GNU's, Microsoft's and SDCC's.

use super::{Meaning, Rewriter, Walked};
use crate::syntax::lexeme::Lexeme;
use crate::syntax::symbol::TokenClass;
use crate::syntax::{Attribute, marker, spelling};

impl Rewriter<'_> {
    pub(super) fn assembly(&mut self) -> Walked {
        let first = self.output.tokens.len();
        self.copy();
        if let Some(end) = self.end_of_sdcc_assembly() {
            let (keyword, start) = (self.token(self.at - 1), std::mem::replace(&mut self.at, end + 1));
            self.touch_what_is_named(keyword, start);
            return Ok(());
        }
        let mut volatile = None;
        while self.peek().is_modifier() || self.peek().is("goto") {
            volatile = volatile.or(Some(self.peek()).filter(|token| token.text().contains("volatile")));
            self.at += 1;
        }
        if let Some(token) = volatile {
            self.emit_made(token, "volatile");
        }
        if !self.peek().is("(") {
            return self.microsoft_assembly();
        }
        self.bracketed(")", |this| {
            this.template();
            for _operands in 0..3 {
                if this.accept(":") {
                    this.operands()?;
                }
            }
            if this.peek().is(":") {
                let length = this.tokens[this.at..].iter().take_while(|token| !token.is(")")).count();
                let labels = this.tokens[this.at..this.at + length].iter().filter(|token| token.is_name());
                let labels = labels.map(|&name| this.label(name).text().to_owned()).collect();
                this.output.attributes.push((first, Attribute::AsmLabels(labels)));
                this.output.attributes.sort_by_key(|&(position, _)| position);
                this.at += length;
            }
            Ok(())
        })?;
        self.expect(";")
    }

    /// Strings, among which may be macros from a missing header.
    fn template(&mut self) {
        let (first, emitted) = (self.peek(), self.output.tokens.len());
        loop {
            let token = self.peek();
            match token.class() {
                TokenClass::String => self.replace(token.respelled(&spelling::literal(token.text()))),
                TokenClass::Name => {
                    self.drop_annotation();
                    self.emit(token.respelled(&format!("\" {} \"", marker::UNKNOWN_ASSEMBLY)));
                }
                _ => break,
            }
        }
        if self.output.tokens.len() == emitted {
            self.emit_made(first, "\"\"");
        }
    }

    fn operands(&mut self) -> Walked {
        loop {
            match self.peek().byte {
                b'[' => self.skip_brackets()?,
                b'(' => self.bracketed(")", Self::expression)?,
                b',' => self.copy(),
                _ if self.peek().class() == TokenClass::String => self.copy(),
                _ => return Ok(()),
            }
        }
    }

    /// A block or a line of instructions may read and write every variable that it names, and all memory.
    fn microsoft_assembly(&mut self) -> Walked {
        let (keyword, start) = (self.token(self.at - 1), self.at);
        if self.peek().is("{") {
            self.skip_brackets()?;
        } else {
            let is_on_line = |index: &usize| !self.token(*index).starts_line() && !self.token(*index).is("}");
            self.at += (start..self.tokens.len()).take_while(is_on_line).count();
        }
        self.touch_what_is_named(keyword, start);
        Ok(())
    }

    fn end_of_sdcc_assembly(&self) -> Option<usize> {
        let end = (self.at..self.tokens.len())
            .find(|&index| matches!(self.token(index).text(), "__endasm" | "_endasm" | "__asm__" | "{" | "}"))?;
        self.token(end).text().ends_with("endasm").then_some(end)
    }

    /// For the instructions from `start` up to here. An assembler knows a variable by an underscore and its name.
    fn touch_what_is_named(&mut self, keyword: Lexeme, start: usize) {
        self.emit_made(keyword, "( \"\" :");
        let mut separator = "\"+m\" (";
        for &token in &self.tokens[start..self.at] {
            let bare = token.text().strip_prefix('_').map(|name| token.respelled(name));
            let is_variable = |name: &Lexeme| self.scopes.find(name.symbol).is_some_and(Meaning::is_variable);
            if let Some(token) = Some(token).into_iter().chain(bare).find(is_variable) {
                self.emit_made(token, std::mem::replace(&mut separator, ", \"+m\" ("));
                self.emit(token);
                self.emit_made(token, ")");
            }
        }
        self.emit_made(keyword, ": : \"memory\" ) ;");
    }
}
