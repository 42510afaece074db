//! Declarators and parameter lists.

use super::declaration::Setting;
use super::unknown::WordKind;
use super::{Meaning, Rewriter, Walked};
use crate::syntax::lexeme::Lexeme;
use crate::syntax::symbol::{Spelling, TokenClass};
use crate::syntax::{Attribute, attribute};

#[derive(Default)]
pub(super) struct WalkedDeclarator {
    pub(super) name: Option<Lexeme>,
    /// If the name is a function's, what its parameter list declares.
    pub(super) parameters: Option<Vec<(Spelling, Meaning)>>,
    /// The types of its parameters follow it.
    pub(super) is_old_style: bool,
    /// It is known whether the name is a function's.
    is_derived: bool,
}

impl Rewriter<'_> {
    pub(super) fn declarator(&mut self, place: Setting) -> Walked<WalkedDeclarator> {
        let mut declarator = WalkedDeclarator::default();
        self.nested(|this| this.declarator_level(place, &mut declarator))?;
        let may_be_abstract = matches!(place, Setting::Parameter | Setting::TypeName | Setting::Member);
        if declarator.name.is_none() && !may_be_abstract {
            return self.unexpected("a name");
        }
        if declarator.is_old_style {
            return Ok(declarator);
        }
        loop {
            if self.peek().is("__asm__") && self.ahead(1).is("(") {
                let end = self.after_word(self.at);
                let label = attribute::quoted_name(&self.tokens[self.at..end]).filter(|_| !self.is_skimming);
                self.output.attributes.extend(label.map(|label| (self.output.tokens.len(), Attribute::Label(label))));
                self.at = end;
            } else if self.vendor_suffix() {
                continue;
            } else if self.is_trailing_annotation(place, declarator.parameters.is_some()) {
                self.drop_annotation();
            } else {
                return Ok(declarator);
            }
        }
    }

    /// Whether the parentheses at `open` hold only names, and the declarations of those and a body follow.
    pub(super) fn is_old_style_list(&self, open: usize) -> bool {
        let Some(after) = self.identifier_list(open) else { return false };
        let listed = &self.tokens[open + 1..after - 1];
        let (mut index, mut declarations, mut names_one) = (after, 0, false);
        while declarations <= listed.len().div_ceil(2) && index - after < 2_000 {
            let token = self.token(index);
            match token.byte {
                b'{' if self.tokens[index - 2..index].iter().any(|token| token.class() == TokenClass::Tag) => {
                    index = self.stream.closer(index).unwrap_or(index);
                }
                b'{' => return declarations > 0 && self.token(index - 1).is(";"),
                b';' if !std::mem::take(&mut names_one) => return false,
                b';' => declarations += 1,
                b'}' | b'=' => return false,
                _ if token.class() == TokenClass::Stray => return false,
                _ => names_one |= token.is_name() && listed.iter().any(|name| name.symbol == token.symbol),
            }
            index += 1;
        }
        false
    }

    /// Whether the parenthesis at `open` groups a declarator that starts with a pointer.
    pub(super) fn opens_pointer_declarator(&self, open: usize) -> bool {
        let first = self.token(open + 1);
        let is_annotated = || {
            let is_followed_by_suffix = self.after_brackets(open).is_some_and(|after| self.token(after).is("("));
            first.is_name() && self.is_unknown(first) && self.token(open + 2).is("*") && is_followed_by_suffix
        };
        self.token(open).is("(") && (first.is("*") || first.is("^") || is_annotated())
    }

    /// Pointers, a name or a declarator in parentheses, and suffixes.
    fn declarator_level(&mut self, place: Setting, declarator: &mut WalkedDeclarator) -> Walked {
        let mut has_pointer = false;
        loop {
            let token = self.peek();
            if token.is("*") || token.is("^") {
                has_pointer = true;
                self.descend()?;
                self.replace(if token.is("^") { token.made("*") } else { token });
            } else if token.class() == TokenClass::Qualifier {
                self.copy();
            } else if self.vendor_prefix(true) {
                continue;
            } else if token.is_name() && self.role(self.at, true, place) == WordKind::Annotation {
                self.drop_annotation();
            } else {
                break;
            }
        }
        let token = self.peek();
        if token.is_name() && place != Setting::TypeName {
            declarator.name = Some(token);
            self.declared_name(token, place);
        } else if token.is("(") && self.opens_declarator(place) {
            self.bracketed(")", |this| this.declarator_level(place, declarator))?;
        }
        loop {
            if self.peek().is("[") {
                self.array_suffix()?;
            } else if self.peek().is("(") {
                self.function_suffix(place, declarator)?;
            } else if !declarator.is_derived && self.wraps_parameters() {
                self.guess(self.peek(), "is not defined, and is taken to stand for its parameter list");
                let after = self.after_word(self.at);
                self.at += 2;
                self.function_suffix(place, declarator)?;
                self.at = after;
            } else {
                break;
            }
            declarator.is_derived = true;
            self.descend()?;
        }
        declarator.is_derived |= has_pointer;
        Ok(())
    }

    fn declared_name(&mut self, name: Lexeme, place: Setting) {
        if place == Setting::Parameter {
            self.scopes.declare(name.symbol, Meaning::Local);
        }
        self.copy();
    }

    /// Whether the parenthesis that is next groups a declarator, and is no parameter list of an abstract one.
    fn opens_declarator(&self, place: Setting) -> bool {
        let first = self.ahead(1);
        let is_name = || first.is_name() && self.ahead(2).is(")") && !self.is_declared_type(first);
        match place {
            _ if self.opens_pointer_declarator(self.at) || matches!(first.byte, b'(' | b'[') => true,
            Setting::TypeName => false,
            Setting::Parameter => is_name(),
            _ => true,
        }
    }

    fn array_suffix(&mut self) -> Walked {
        if self.is_skimming {
            return self.skip_brackets();
        }
        self.bracketed("]", |this| {
            while this.peek().is_modifier() {
                this.copy();
            }
            this.depth.types += 1;
            this.expression()
        })
    }

    fn function_suffix(&mut self, place: Setting, declarator: &mut WalkedDeclarator) -> Walked {
        let is_own = !declarator.is_derived && declarator.name.is_some();
        let may_be_defined = is_own && matches!(place, Setting::File | Setting::Block);
        let is_old_style = may_be_defined && self.is_old_style_list(self.at);
        let is_untyped = || self.identifier_list(self.at).is_some_and(|after| self.token(after).is("{"));
        let has_only_names = is_old_style || may_be_defined && is_untyped();
        let scope = self.scopes.enter();
        if self.is_skimming {
            self.skip_brackets()?;
        } else {
            let open = self.output.tokens.len();
            self.bracketed(")", |this| this.parameters(has_only_names))?;
            // A parameter's `noreturn` must not pass for the function's.
            let attributes = &mut self.output.attributes;
            attributes.truncate(attributes.partition_point(|&(position, _)| position <= open));
        }
        if is_own {
            declarator.parameters = Some(self.scopes.declared_since(scope));
            declarator.is_old_style = is_old_style;
        }
        self.scopes.leave(scope);
        Ok(())
    }

    fn parameters(&mut self, has_only_names: bool) -> Walked {
        // In GNU's `f(int n; char a[n], int n)`, what stands before a semicolon is declared again after it.
        let mut index = self.at;
        while index < self.tokens.len() && !self.token(index).is(")") {
            index = self.after_brackets(index).unwrap_or(index + 1);
            if self.token(index - 1).is(";") {
                self.at = index;
            }
        }
        if self.peek().is("...") {
            // C23 lets `...` stand alone.
            self.emit_made(self.peek(), "int ,");
        }
        while !self.peek().is(")") && !self.accept("...") {
            if has_only_names {
                self.scopes.declare(self.peek().symbol, Meaning::Local);
                self.copy();
            } else {
                self.typed_declarator(Setting::Parameter)?;
            }
            if !self.accept(",") {
                break;
            }
        }
        Ok(())
    }

    /// The index after the parentheses at `open`, if they hold nothing but names that are no types.
    pub(super) fn identifier_list(&self, open: usize) -> Option<usize> {
        let after = self.after_brackets(open).filter(|_| self.token(open).is("("))?;
        let inside = &self.tokens[open + 1..after - 1];
        let is_list = inside.len() % 2 == 1
            && inside.iter().skip(1).step_by(2).all(|comma| comma.is(","))
            && inside.iter().step_by(2).all(|&name| name.is_name() && !self.is_declared_type(name));
        is_list.then_some(after)
    }

    /// As in `int f __P((int a));`, with the macro from a missing header.
    fn wraps_parameters(&self) -> bool {
        let name = self.peek();
        name.is_name()
            && self.ahead(1).is("(")
            && self.ahead(2).is("(")
            && self.after_brackets(self.at + 2).is_some_and(|after| after + 1 == self.after_word(self.at))
            && (self.ahead(3).is(")")
                || self.starts_type_name(self.at + 3)
                || self.ahead(4).is_name()
                || self.ahead(4).is("*"))
    }
}
