//! Declarations: their specifiers, the bodies of types, and function definitions.

use super::declarator::WalkedDeclarator;
use super::unknown::{WordKind, looks_like_macro};
use super::unreadable::Ending;
use super::{Meaning, Rewriter, Walked};
use crate::syntax::lexeme::{Lexeme, NameMark, extent};
use crate::syntax::symbol::{Spelling, TokenClass};
use crate::syntax::{Attribute, Skipped, limits, marker, written_name};

/// Where a declaration stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Setting {
    File,
    Block,
    Member,
    Parameter,
    /// Between an old-style definition's parentheses and its body.
    OldParameter,
    TypeName,
}

#[derive(Clone, Copy, Default)]
pub(super) struct SpecifierWords {
    has_type: bool,
    is_typedef: bool,
    is_extern: bool,
    is_static: bool,
    is_auto: bool,
}

impl Rewriter<'_> {
    pub(super) fn external_declaration(&mut self) -> Walked {
        let first = self.peek();
        if first.is(";") {
            self.at += 1;
        } else if first.is("__asm__") {
            self.guess(first, "outside functions is passed over");
            self.at = self.after_word(self.at + usize::from(self.ahead(1).is("volatile")));
        } else if !self.unknown_macro_line()? {
            self.declaration(Setting::File)?;
        }
        Ok(())
    }

    pub(super) fn declaration(&mut self, place: Setting) -> Walked {
        let (start, emitted) = (self.at, self.output.tokens.len());
        let specifiers = self.specifiers(place)?;
        if !specifiers.has_type {
            if place == Setting::File && self.unknown_macro_function()? {
                return Ok(());
            }
            let is_inferred = specifiers.is_auto && self.ahead(1).is("=");
            self.emit_type(self.peek().made(if is_inferred { marker::INFERRED_TYPE } else { "int" }));
        }
        while !self.peek().is(";") {
            let declarator = self.declarator(place)?;
            self.declare(&declarator, specifiers, place);
            if declarator.parameters.is_some() && (self.peek().is("{") || declarator.is_old_style) {
                self.skimmed.is_static_function |= place == Setting::File && specifiers.is_static;
                return match place {
                    Setting::File => self.function_body(declarator),
                    Setting::Block => self.nested_function(&declarator, start, emitted),
                    _ => self.unexpected("`;`"),
                };
            }
            if place == Setting::Member && self.accept(":") {
                self.assignment_expression()?;
            } else if self.accept("=") {
                self.skimmed.is_definition = true;
                self.full_expression(Ending::Comma)?;
            }
            if !self.accept(",") {
                break;
            }
        }
        if place == Setting::Member && self.peek().is("}") {
            self.emit_made(self.peek(), ";");
            return Ok(());
        }
        self.semicolon()
    }

    pub(super) fn type_name(&mut self) -> Walked {
        self.nested(|this| {
            this.depth.types += 1;
            if this.depth.types > limits::TYPE_NESTING {
                return this
                    .past_limit(format!("types nest more than {} deep inside expressions", limits::TYPE_NESTING));
            }
            this.typed_declarator(Setting::TypeName).map(drop)
        })
    }

    /// Specifiers and one declarator, which need have no name.
    pub(super) fn typed_declarator(&mut self, place: Setting) -> Walked<WalkedDeclarator> {
        let start = self.at;
        if !self.specifiers(place)?.has_type {
            if self.at == start && !self.peek().is_name() {
                return self.unexpected("a type");
            }
            self.emit_made(self.peek(), "int");
        }
        self.declarator(place)
    }

    pub(super) fn bind(&mut self, name: Spelling, binding: Meaning) {
        if self.is_skimming && self.scopes.is_at_file_scope() {
            self.skimmed.names.push((name, binding));
        } else {
            self.scopes.declare(name, binding);
        }
    }

    fn specifiers(&mut self, place: Setting) -> Walked<SpecifierWords> {
        let mut specifiers = SpecifierWords::default();
        // Only `unsigned`, `long` and their like may follow a type.
        let mut is_type_complete = false;
        loop {
            if self.vendor_prefix(specifiers.has_type) {
                continue;
            }
            let token = self.peek();
            let is_atomic_type = token.is("_Atomic") && self.ahead(1).is("(");
            match token.class() {
                _ if is_type_complete && token.is_type_keyword() => return self.unexpected("`;`"),
                TokenClass::Qualifier if is_atomic_type => {
                    self.copy();
                    self.bracketed(")", Self::type_name)?;
                }
                TokenClass::Qualifier | TokenClass::Storage => {
                    specifiers.is_typedef |= token.is("typedef");
                    specifiers.is_extern |= token.is("extern");
                    specifiers.is_static |= token.is("static");
                    specifiers.is_auto |= token.is("auto");
                    // `auto` says nothing beside a type, and is an error at file scope.
                    if token.is("auto") {
                        self.at += 1
                    } else {
                        self.copy()
                    }
                    continue;
                }
                TokenClass::BasicType if !specifiers.has_type && self.is_sign_of_unknown_type(place) => {
                    self.at += 1;
                    self.unknown_type();
                }
                TokenClass::BasicType => self.copy(),
                TokenClass::MarkerType => {
                    self.emit_type(token);
                    self.at += 1;
                }
                TokenClass::Tag => self.tagged_type()?,
                TokenClass::Typeof => self.type_of()?,
                TokenClass::Name if !specifiers.has_type && self.is_declared_type(token) => self.typedef_name(token),
                TokenClass::Name if !specifiers.has_type && self.vendor_type() => {}
                TokenClass::Name => match self.role(self.at, specifiers.has_type, place) {
                    WordKind::Declarator => return Ok(specifiers),
                    WordKind::Type => self.unknown_type(),
                    WordKind::Annotation => {
                        self.drop_annotation();
                        continue;
                    }
                },
                _ => return Ok(specifiers),
            }
            specifiers.has_type = true;
            is_type_complete = matches!(token.class(), TokenClass::Tag | TokenClass::Typeof);
        }
    }

    pub(super) fn is_declared_type(&self, token: Lexeme) -> bool {
        token.is_name() && self.scopes.find(token.symbol) == Some(Meaning::Type)
    }

    fn typedef_name(&mut self, token: Lexeme) {
        match self.scopes.presumed_type(token.symbol) {
            None => self.emit_type(token),
            // C23 has made it a keyword.
            Some("_Bool") => self.emit(token.respelled("_Bool")),
            Some(meaning) => {
                self.guess(token, &format!("is not declared, and is taken to be `{meaning}`"));
                self.emit_made(token, meaning);
            }
        }
        self.at += 1;
    }

    pub(super) fn emit_type(&mut self, token: Lexeme) {
        self.emit(if token.class() == TokenClass::BasicType {
            token
        } else {
            Lexeme { mark: NameMark::TypedefName, ..token }
        });
    }

    fn declare(&mut self, declarator: &WalkedDeclarator, specifiers: SpecifierWords, place: Setting) {
        let Some(name) = declarator.name else { return };
        let binding = match place {
            Setting::Member | Setting::OldParameter => return,
            _ if specifiers.is_typedef => Meaning::Type,
            _ if declarator.parameters.is_some() => Meaning::Constant,
            Setting::File => Meaning::Global,
            _ => Meaning::Local,
        };
        self.skimmed.is_definition |= binding == Meaning::Global && !specifiers.is_extern;
        self.bind(name.symbol, binding);
    }

    fn function_body(&mut self, declarator: WalkedDeclarator) -> Walked {
        self.skimmed.is_definition = true;
        let scope = self.scopes.enter();
        for (name, binding) in declarator.parameters.into_iter().flatten() {
            self.scopes.declare(name, binding);
        }
        while !self.peek().is("{") {
            self.declaration(Setting::OldParameter)?;
        }
        self.body()?;
        self.scopes.leave(scope);
        Ok(())
    }

    pub(super) fn body(&mut self) -> Walked {
        if self.is_skimming { self.skip_brackets() } else { self.block() }
    }

    /// The function gives way to a pointer of its name, which comes from unknown code that is handed all it mentions.
    fn nested_function(&mut self, declarator: &WalkedDeclarator, start: usize, emitted: usize) -> Walked {
        let Some(name) = declarator.name else { return self.unexpected("`;`") };
        let body = (self.at..self.tokens.len()).find(|&index| self.token(index).is("{")).unwrap_or(self.at);
        self.at = body;
        self.skip_brackets()?;
        let definition = &self.tokens[start..self.at];
        self.output.tokens.truncate(emitted);
        self.output.sources.truncate(emitted);
        self.output.attributes.retain(|&(position, _)| position < emitted);
        self.waiting_attributes = self.stream.attributes(&(self.at..self.tokens.len()));

        self.emit_type(name.made(marker::INFERRED_TYPE));
        self.emit(name);
        self.emit_made(name, "=");
        self.stand_in(body..self.at);
        self.emit_made(self.token(self.at - 1), ";");
        self.output.skipped.push(Skipped {
            extent: extent(definition[0], definition),
            fault: name.origin,
            reason: format!("{}() is a nested function", written_name(name.text())),
            function: None,
            mentions: Vec::new(),
        });
        Ok(())
    }

    fn type_of(&mut self) -> Walked {
        self.copy();
        if !self.peek().is("(") {
            return self.unexpected("`(`");
        }
        if self.is_skimming {
            return self.skip_brackets();
        }
        self.bracketed(")", |this| if this.starts_type_name(this.at) { this.type_name() } else { this.expression() })
    }

    /// `struct`, `union` or `enum`, with tag and body.
    fn tagged_type(&mut self) -> Walked {
        let is_enum = self.peek().is("enum");
        self.copy();
        while self.peek().is_name() && looks_like_macro(self.peek()) {
            let after = self.after_word(self.at);
            let is_before_tag = self.token(after).is_name() && self.token(after + 1).is("{");
            if !(is_before_tag || after > self.at + 1 && self.token(after).is("{")) {
                break;
            }
            self.drop_annotation();
        }
        let tag = Some(self.peek()).filter(|tag| tag.is_name());
        if tag.is_some() {
            self.copy();
        }
        if is_enum && self.peek().is(":") && self.starts_type_name(self.at + 1) {
            self.underlying_type();
        }
        if !self.peek().is("{") {
            return Ok(());
        }
        self.skimmed.tags.extend(tag.filter(|_| self.is_skimming).map(|tag| tag.symbol));
        let inside = self.at + 1..self.after_brackets(self.at).unwrap_or(self.at + 1);
        if is_enum {
            self.bracketed("}", Self::enumerators)
        } else if self.is_skimming && !self.tokens[inside].iter().any(|token| token.is("{")) {
            self.skip_brackets()
        } else {
            self.bracketed("}", Self::members)
        }
    }

    /// Turns C23's `: unsigned char` into an attribute.
    fn underlying_type(&mut self) {
        let words = &self.tokens[self.at + 1..];
        let words = &words[..words.iter().take_while(|word| word.symbol.is_word()).count()];
        let machine = *self.scopes.machine();
        let size_of = |word: &Lexeme| match word.text().trim_start_matches('u') {
            "char" | "_Bool" | "bool" | "int8_t" => Some(1),
            "short" | "int16_t" => Some(2),
            "int32_t" => Some(4),
            "long" if words.iter().filter(|word| word.is("long")).count() == 1 => Some(machine.long.into()),
            "long" | "long long" | "int64_t" => Some(8),
            _ => None,
        };
        let is_int = words.iter().all(|word| word.class() == TokenClass::BasicType);
        let size = words.iter().find_map(size_of).or(is_int.then_some(machine.int.into()));
        self.at += 1 + words.len();
        self.output.attributes.push((self.output.tokens.len(), Attribute::Size(size)));
    }

    fn members(&mut self) -> Walked {
        while !self.peek().is("}") {
            let token = self.peek();
            let is_alone = matches!(self.token(self.after_word(self.at)).byte, b';' | b'}');
            if token.is(";") {
                self.at += 1;
            } else if token.is_name() && is_alone && self.is_unknown(token) {
                self.drop_annotation();
            } else {
                self.declaration(Setting::Member)?;
            }
        }
        Ok(())
    }

    fn enumerators(&mut self) -> Walked {
        while self.peek().is_name() {
            let name = self.peek();
            if self.ahead(1).is("(") {
                // The enumerators that it stands for are missing, so the values of those after it are unknown.
                self.guess(name, "is not defined, so the enumerators that it stands for are unknown");
                self.emit_made(
                    name,
                    &format!("{}{} = {}", name.text(), self.at - self.start, marker::UNKNOWN_CONSTANT),
                );
                self.at = self.after_word(self.at);
                if !matches!(self.peek().byte, b',' | b'}') {
                    self.emit_made(name, ",");
                    continue;
                }
            } else {
                self.copy();
                self.bind(name.symbol, Meaning::Constant);
            }
            while self.peek().is_name() && looks_like_macro(self.peek()) && self.is_unknown(self.peek()) {
                self.drop_annotation();
            }
            if self.accept("=") {
                self.assignment_expression()?;
            }
            if !self.accept(",") {
                break;
            }
        }
        Ok(())
    }
}
