//! Guesses what a name is that nothing declares, because its header is missing: a type, an annotation or a macro.
//! The evidence is what stands around it, how it is spelled and how it is laid out. No guess drops code that runs.

use super::declaration::Setting;
use super::vendor::names_interrupt;
use super::{Meaning, Rewriter, Walked};
use crate::syntax::lexeme::{Lead, Lexeme};
use crate::syntax::symbol::TokenClass;
use crate::syntax::{Attribute, written_name};

/// What a name among a declaration's first words is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum WordKind {
    Type,
    /// Such as `EXPORT` or `PRINTF_LIKE(1, 2)`.
    Annotation,
    Declarator,
}

/// More words than any declaration starts with.
const LOOKAHEAD: usize = 16;

/// Mostly in capitals, or in the implementation's name space.
pub(super) fn looks_like_macro(name: Lexeme) -> bool {
    is_in_capitals(name) || matches!(name.text().as_bytes(), [b'_', b'_' | b'A'..=b'Z', ..])
}

pub(in crate::syntax) fn is_in_capitals(name: Lexeme) -> bool {
    let written = written_name(name.text());
    let count = |test: fn(&u8) -> bool| written.bytes().filter(test).count();
    count(u8::is_ascii_uppercase) > count(u8::is_ascii_lowercase).max(1)
}

impl Rewriter<'_> {
    pub(super) fn is_unknown(&self, name: Lexeme) -> bool {
        matches!(self.scopes.find(name.symbol), None | Some(Meaning::GuessedType))
    }

    /// The role of the name at `index`, which cannot be a declared type's.
    pub(super) fn role(&self, index: usize, has_type: bool, place: Setting) -> WordKind {
        let (name, next) = (self.token(index), self.token(index + 1));
        if has_type && matches!(next.byte, b',' | b')' | b';' | b'=' | b'[') && place != Setting::TypeName {
            return WordKind::Declarator;
        }
        if !has_type
            && self.is_unknown(name)
            && self.after_vendor_prefix(index + 1).is_some_and(|end| !self.type_follows(end, place))
        {
            return WordKind::Type;
        }
        if has_type && self.is_vendor_suffix(self.after_word(index)) {
            return WordKind::Declarator;
        }
        let is_macro = self.is_macro_at(index);
        if !is_macro && !self.is_unknown(name) || self.is_old_style_list(index + 1) {
            return WordKind::Declarator;
        }
        let specifier = if has_type { WordKind::Annotation } else { WordKind::Type };
        let after = self.after_word(index);
        let is_before_group = after > index + 1 && self.token(after).is("(") && (is_macro || !has_type)
            || has_type && is_macro && self.decorates_name(index);
        if self.opens_pointer_declarator(index + 1) || is_before_group {
            return specifier;
        }
        if !has_type && (self.type_follows(after, place) || is_macro && self.plain_type_follows(after)) {
            return WordKind::Annotation;
        }
        let following = (after..after + LOOKAHEAD).find(|&index| !self.token(index).is_modifier()).unwrap_or(after);
        let follower = self.token(following);
        if follower.is("*") || place == Setting::TypeName {
            return specifier;
        }
        if !follower.is_name() {
            return if has_type || place != Setting::Parameter { WordKind::Declarator } else { WordKind::Type };
        }

        let third = self.token(self.after_word(following));
        if !has_type {
            let fourth = self.token(self.after_word(following) + 1);
            let is_third_declared = third.is_name()
                && (!self.is_macro_at(self.after_word(following)) || fourth.is_name() || fourth.is("*"));
            let is_follower_type = third.is("*") || third.is_modifier() || is_third_declared;
            let is_annotation = is_follower_type && !looks_like_macro(follower) && !self.token(following + 1).is("(");
            return if is_annotation { WordKind::Annotation } else { WordKind::Type };
        }
        let takes_parameters = after > index + 1 && (self.token(index + 2).is(")") || self.starts_type_name(index + 2));
        let is_follower_declared = self.token(following + 1).is("(") || third.is("*");
        let starts_afresh = follower.lead == Lead::Margin && name.lead != Lead::Margin && !is_follower_declared;
        let is_annotation = match (is_macro, self.is_macro_at(following)) {
            _ if takes_parameters || starts_afresh => false,
            _ if is_follower_declared && third.is("{") && after == index + 1 => true,
            (true, false) => true,
            (true, true) => is_follower_declared && !self.token(following + 2).is("(") || third.is_name(),
            (false, false) => place == Setting::File && after == index + 1 && is_follower_declared,
            (false, true) => false,
        };
        if is_annotation { WordKind::Annotation } else { WordKind::Declarator }
    }

    /// Takes the next word, and any arguments, for a type.
    pub(super) fn unknown_type(&mut self) {
        let name = self.peek();
        self.guess(name, "is not declared, and is taken to be a type");
        let after = self.after_word(self.at);
        // In `T (*p)` and `T (f)(void)` the parentheses are the declarator's.
        let has_arguments = after > self.at + 1
            && !self.opens_pointer_declarator(self.at + 1)
            && !(self.token(after).is("(") && after == self.at + 4 && !self.opens_pointer_declarator(after));
        if has_arguments || !self.is_unknown(name) {
            // The macro may be called in an expression too, where its own name must not be a type's.
            self.emit_type(name.made(&format!("{}_type", name.text())));
        } else {
            self.scopes.guess_type(name.symbol);
            self.skimmed.names.extend(self.is_skimming.then_some((name.symbol, Meaning::GuessedType)));
            self.emit_type(name);
        }
        self.at = if has_arguments { after } else { self.at + 1 };
    }

    /// As in `unsigned int32 count`, where a missing header would make a macro of `int32`.
    pub(super) fn is_sign_of_unknown_type(&self, place: Setting) -> bool {
        let (sign, name, follower) = (self.peek(), self.ahead(1), self.ahead(2));
        let is_guessed = || self.scopes.find(name.symbol) == Some(Meaning::GuessedType);
        let is_declarator_next =
            || follower.is("*") || follower.is_name() && (is_guessed() || !self.is_macro_at(self.at + 2));
        name.is_name()
            && (sign.is("unsigned") || sign.is("signed"))
            && (is_declarator_next() && !follower.starts_line() || place == Setting::TypeName)
            && self.is_unknown(name)
            && !looks_like_macro(name)
            && self.after_vendor_prefix(self.at + 1).is_none()
            && !self.is_vendor_suffix(self.at + 2)
    }

    /// Passes over the next word and any arguments.
    pub(super) fn drop_annotation(&mut self) {
        let name = self.peek();
        self.guess(name, "is not defined, and is taken to be an annotation");
        if names_interrupt(name) {
            self.note(self.output.tokens.len(), Attribute::Interrupt);
        }
        // Without it a variable would seem to forget its value between calls.
        if name.text().split('_').any(|part| part == "STATIC") && self.output.tokens.last().is_some_and(ends_statement)
        {
            self.emit_made(name, "static");
        }
        let after = self.after_word(self.at);
        let is_declarator_next = self.opens_pointer_declarator(self.at + 1) || self.decorates_name(self.at);
        self.at = if is_declarator_next { self.at + 1 } else { after };
    }

    pub(super) fn is_trailing_annotation(&self, place: Setting, is_after_function: bool) -> bool {
        let name = self.peek();
        let follower = self.token(self.after_word(self.at));
        if !name.is_name() || name.starts_line() && place == Setting::Block {
            return false;
        }
        let is_last = matches!(follower.byte, b';' | b'{' | b',' | b'=' | b')' | b':');
        if self.is_macro_at(self.at) {
            is_last || follower.is_name()
        } else {
            is_after_function && is_last && self.is_unknown(name)
        }
    }

    /// Passes over a line such as `END_DECLS` or `REGISTER(name);` at file scope. It is a fault if it mentions a
    /// function or a variable, which it may hand to anything.
    pub(super) fn unknown_macro_line(&mut self) -> Walked<bool> {
        let index = self.at + usize::from(self.peek().is("static"));
        let (name, after) = (self.token(index), self.after_word(index));
        if !name.is_name() || !self.is_unknown(name) || self.opens_pointer_declarator(index + 1) {
            return Ok(false);
        }
        let follower = self.token(after);
        let arguments = &self.tokens[index + 1..after];
        let is_value =
            |token: &Lexeme| matches!(self.scopes.find(token.symbol), Some(Meaning::Constant | Meaning::Global));
        let mentions_value = arguments.iter().any(is_value);
        let is_macro = if arguments.is_empty() {
            looks_like_macro(name) && after == self.tokens.len() && index == self.at
        } else if follower.is(";") {
            let is_prototype = arguments.len() == 2 || self.starts_type_name(index + 2);
            looks_like_macro(name) || !is_prototype
        } else {
            let is_type = self.starts_type_name(index + 2) || follower.is("{") || self.is_old_style_list(index + 1);
            let is_call_next = looks_like_macro(follower) && self.token(after + 1).is("(");
            after == self.tokens.len() || follower.lead == Lead::Margin && !is_type && (mentions_value || is_call_next)
        };
        if is_macro && mentions_value {
            self.at = after - 1;
            return self.fault(format!("the macro `{}` is not defined", name.text()));
        }
        if is_macro {
            self.guess(name, "is not defined, so what it declares is unknown");
            self.at = after;
        }
        Ok(is_macro)
    }

    /// Passes over the `static` of `static DEFINE_LOCK(name);` in a block, which leaves a call.
    pub(super) fn skip_modifiers_of_macro(&mut self) {
        let index = (self.at..self.at + LOOKAHEAD).find(|&index| !self.token(index).is_modifier()).unwrap_or(self.at);
        let (name, after) = (self.token(index), self.after_word(index));
        if index > self.at && after > index + 1 && self.token(after).is(";") && name.is_name() && is_in_capitals(name) {
            self.at = index;
        }
    }

    /// Reads `TEST(suite, name) { .. }` as a function that is named after those words.
    pub(super) fn unknown_macro_function(&mut self) -> Walked<bool> {
        let (name, after) = (self.peek(), self.after_word(self.at));
        if !(name.is_name() && is_in_capitals(name) && after > self.at + 3 && self.token(after).is("{")) {
            return Ok(false);
        }
        // An old-style function's name may be in capitals too, but its body uses its parameters.
        let body = &self.tokens[after..self.after_brackets(after).unwrap_or(after)];
        let is_used = |word: &Lexeme| body.windows(2).any(|pair| pair[0].symbol == word.symbol && !pair[1].is("("));
        let mut words = self.tokens[self.at + 2..after].iter().step_by(2);
        if names_interrupt(name) {
            self.note(self.output.tokens.len(), Attribute::Interrupt);
        } else if self.identifier_list(self.at + 1).is_some() && words.len() <= LOOKAHEAD && words.all(is_used) {
            return Ok(false);
        }
        self.guess(name, "is not defined, and is taken to begin a function");
        let words = self.tokens[self.at..after]
            .iter()
            .filter(|token| token.symbol.is_word() || token.class() == TokenClass::Number);
        let joined =
            words.map(|word| word.text()).collect::<Vec<_>>().join("_").replace(['.', '+', '-', '\'', ' '], "_");
        self.emit_made(name, &format!("int {joined} ( )"));
        self.skimmed.is_definition = true;
        self.at = after;
        self.body().map(|()| true)
    }

    /// Whether the statement that starts with the unknown name at `index` is a declaration.
    pub(super) fn unknown_starts_declaration(&self, index: usize) -> bool {
        let (name, after) = (self.token(index), self.after_word(index));
        let (has_arguments, follower) = (after > index + 1, self.token(after));
        if self.opens_pointer_declarator(index + 1) {
            return matches!(follower.byte, b'(' | b'[')
                && self.token(index + 3).is_name()
                && self.is_unknown(self.token(index + 3));
        }
        let is_variable = |token: &Lexeme| self.scopes.find(token.symbol).is_some_and(Meaning::is_variable);
        let may_make_type = looks_like_macro(name) || self.has_type_as_argument(index) && self.is_unknown(follower);
        if has_arguments
            && (follower.starts_line() || !may_make_type || self.tokens[index..after].iter().any(is_variable))
        {
            return false;
        }
        if follower.is_modifier() || follower.is_type_keyword() || self.is_declared_type(follower) {
            return true;
        }
        let is_pointer_part =
            |index: &usize| self.token(*index).is("*") || self.token(*index).class() == TokenClass::Qualifier;
        let declared = (after..after + LOOKAHEAD).find(|index| !is_pointer_part(index)).unwrap_or(after);
        let (declared_name, next) = (self.token(declared), self.token(declared + 1));
        if !declared_name.is_name() {
            return declared > after && self.opens_pointer_declarator(declared);
        }
        // A word on a line of its own is a statement, unless what follows can only be a declarator.
        let is_apart = follower.starts_line() || has_arguments;
        match next.byte {
            b';' | b',' => true,
            b'=' | b'[' | b'*' => !is_apart || self.is_unknown(declared_name),
            b'(' => !is_apart && self.token(self.after_word(declared)).is(";") && self.is_prototype(declared + 1),
            _ if !next.is_name() => {
                next.symbol.is_word() && (next.class() != TokenClass::Statement || next.is("__asm__"))
            }
            // More words: either annotations, or macros that are statements before one that is none.
            _ => {
                let is_annotation = self.is_macro_at(declared + 1) && !next.starts_line();
                is_annotation || declared - self.at > LOOKAHEAD || self.unknown_starts_declaration(declared)
            }
        }
    }

    /// Whether the tokens from `index` on, up to a comma or a closing parenthesis, are a type's name.
    pub(super) fn starts_type_name(&self, index: usize) -> bool {
        let token = self.token(index);
        if !token.is_name() {
            return token.is_type_keyword() || token.class() == TokenClass::Qualifier;
        }
        match self.scopes.find(token.symbol) {
            Some(Meaning::Type) => true,
            Some(Meaning::GuessedType) if matches!(self.token(index + 1).byte, b')' | b',' | b'[') => true,
            None | Some(Meaning::GuessedType) => {
                let after = self.after_word(index);
                let is_pointer_part = |token: Lexeme| {
                    token.is("*") || token.is_name() && looks_like_macro(token) && self.is_unknown(token)
                };
                let end =
                    (after..after + LOOKAHEAD).find(|&index| !is_pointer_part(self.token(index))).unwrap_or(after);
                let last = self.token(end);
                let is_array = end == index + 1 && last.is("[") && self.token(end + 1).is("]");
                is_array
                    || last.is_name() && self.is_unknown(last) && self.starts_pointer_type(end)
                    || last.class() == TokenClass::Qualifier
                    || last.is_type_keyword()
                    || end == after && self.is_declared_type(last)
                    || self.token(end - 1).is("*") && matches!(last.byte, b')' | b',' | b'[')
                    || self.is_abstract_pointer(end)
                    || self.is_abstract_pointer(index + 1)
            }
            _ => false,
        }
    }

    /// Whether the parenthesis at `open`, with only an unknown name and any arguments in it, is a cast.
    pub(super) fn is_cast_to_unknown(&self, open: usize) -> bool {
        let (name, close) = (self.token(open + 1), self.after_word(open + 1));
        let (operand, next) = (self.token(close + 1), self.token(close + 2));
        if !(name.is_name() && self.token(close).is(")") && self.is_unknown(name)) {
            return false;
        }
        match operand.class() {
            TokenClass::Name
            | TokenClass::Number
            | TokenClass::Character
            | TokenClass::String
            | TokenClass::Operator => true,
            _ if matches!(operand.byte, b'~' | b'!' | b'{') => true,
            _ if close > open + 2 => false,
            _ if name.text().ends_with("_t") => matches!(operand.byte, b'(' | b'&' | b'*' | b'-' | b'+'),
            // `(MASK) & x` and `(WORD)&x` differ only in how people write them.
            _ if matches!(operand.byte, b'&' | b'*') => {
                let is_written = name.is_verbatim && operand.is_verbatim;
                is_written && next.lead == Lead::Nothing && next.is_name()
            }
            _ if operand.is("(") => {
                let after = self.token(self.after_word(close));
                self.starts_type_name(close + 2) || after.is_name() || after.class() == TokenClass::Number
            }
            _ => false,
        }
    }

    /// As in `g_autoptr(GError)`: its one argument is a type, or is spelled like one.
    fn has_type_as_argument(&self, index: usize) -> bool {
        let argument = self.token(index + 2);
        let is_camel_case = argument.text().starts_with(|first: char| first.is_ascii_uppercase())
            && argument.text().contains(|letter: char| letter.is_ascii_lowercase());
        self.after_word(index) == index + 4
            && (self.is_declared_type(argument) || argument.is_name() && self.is_unknown(argument) && is_camel_case)
    }

    /// As in `int PREFIXED(table)[4]` or `void PREFIXED(run)(void)`, where the name in parentheses is declared.
    fn decorates_name(&self, index: usize) -> bool {
        self.after_word(index) == index + 4
            && self.token(index + 2).is_name()
            && matches!(self.token(index + 4).byte, b'(' | b'[' | b'=')
    }

    /// Whether the word at `index` has a lone `*` after it, which makes no product.
    fn starts_pointer_type(&self, index: usize) -> bool {
        self.token(index + 1).is("*") && matches!(self.token(index + 2).byte, b')' | b'*')
    }

    /// By its spelling, or by arguments that no declarator has, as in `attribute((unused))` or `aligned(8)`.
    pub(super) fn is_macro_at(&self, index: usize) -> bool {
        let inner = self.after_brackets(index + 2).filter(|_| self.token(index + 2).is("("));
        looks_like_macro(self.token(index))
            || inner.is_some_and(|after| after + 1 == self.after_word(index))
            || self.token(index + 1).is("(")
                && matches!(self.token(index + 2).class(), TokenClass::Number | TokenClass::String)
    }

    /// Whether, after any words like macros from `index` on, a plain word comes before a declarator.
    fn plain_type_follows(&self, index: usize) -> bool {
        let mut words = std::iter::successors(Some(index), |&index| Some(self.after_word(index))).take(LOOKAHEAD);
        let is_plain = |index: usize| self.token(index).is_name() && !self.is_macro_at(index);
        words.find(|&index| !self.token(index).is_name() || is_plain(index)).is_some_and(|index| {
            is_plain(index)
                && self.is_unknown(self.token(index))
                && (is_plain(index + 1) || self.token(index + 1).is("*"))
        })
    }

    fn is_abstract_pointer(&self, open: usize) -> bool {
        self.token(open).is("(") && self.token(open + 1).is("*") && self.token(open + 2).is(")")
    }

    fn is_prototype(&self, open: usize) -> bool {
        self.token(open + 1).is(")") && !looks_like_macro(self.token(open.saturating_sub(2)))
            || self.starts_type_name(open + 1)
    }

    /// Whether a type that is certain comes at `index`, or after more annotations.
    fn type_follows(&self, mut index: usize, place: Setting) -> bool {
        for _ in 0..LOOKAHEAD {
            let (token, next) = (self.token(index), self.token(index + 1));
            if self.is_declared_type(token) {
                let may_end = place == Setting::TypeName;
                return may_end || next.symbol.is_word() || next.is("*") || next.is("(");
            } else if token.is("_Atomic") && next.is("(") {
                return true;
            } else if token.is_modifier() {
                index += 1;
            } else if token.is_name()
                && !self.is_old_style_list(index + 1)
                && (self.is_macro_at(index) || !next.is("("))
            {
                index = self.after_word(index);
            } else {
                return token.is_type_keyword();
            }
        }
        false
    }
}

fn ends_statement(token: &Lexeme) -> bool {
    matches!(token.byte, b';' | b'{' | b'}')
}
