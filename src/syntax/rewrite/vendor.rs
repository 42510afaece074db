//! The words that compilers for small machines add to declarations: Keil's, IAR's, SDCC's, XC8's and their kin.
//! Many are ordinary names elsewhere, such as `code` and `data`, so each counts only where no name could stand.

use super::unknown::{is_in_capitals, looks_like_macro};
use super::{Meaning, Rewriter};
use crate::syntax::lexeme::Lexeme;
use crate::syntax::symbol::TokenClass;
use crate::syntax::{Attribute, attribute};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Keyword {
    /// Says in which memory something lies, or how a function is called.
    Qualifier,
    /// The same with an operand, as in `using 2`.
    Bank,
    Interrupt,
    /// An address or a section follows.
    At,
    /// A type whose "initialiser" is an address, with the C that it stands for.
    Register(&'static str),
    Bit,
}

impl Keyword {
    fn of(text: &str) -> Option<Self> {
        Some(match text.trim_matches('_') {
            "code" | "data" | "xdata" | "idata" | "pdata" | "bdata" | "edata" | "hdata" | "far" | "near" | "huge"
            | "tiny" | "rom" | "ram" | "flash" | "farflash" | "memx" | "eeprom" | "persistent" | "no_init" | "root"
            | "ramfunc" | "monitor" | "reentrant" | "small" | "compact" | "large" | "naked" | "critical" | "banked"
            | "nonbanked" | "wparam" | "shadowregs" | "bank0" | "bank1" | "bank2" | "bank3" | "low_priority"
            | "high_priority" | "data16" | "data20" => Self::Qualifier,
            "using" | "task" | "bank" => Self::Bank,
            "interrupt" | "irq" | "fiq" | "trap" => Self::Interrupt,
            "at" | "@" | "section" => Self::At,
            "sfr" => Self::Register("volatile unsigned char"),
            "sfr16" => Self::Register("volatile unsigned short"),
            "sfr32" => Self::Register("volatile unsigned long"),
            "sbit" => Self::Register("volatile _Bool"),
            "bit" => Self::Bit,
            _ => return None,
        })
    }
}

pub(in crate::syntax) fn is_vendors_word(text: &str) -> bool {
    Keyword::of(text).is_some()
}

/// Whether a macro that nothing defines is named like `ISR` or `INTERRUPT_HANDLER`.
pub(super) fn names_interrupt(name: Lexeme) -> bool {
    name.is("SIGNAL") || name.text().split('_').any(|part| matches!(part, "ISR" | "INTERRUPT"))
}

impl Rewriter<'_> {
    /// Passes over a vendor's word that stands before the declared name.
    pub(super) fn vendor_prefix(&mut self, has_type: bool) -> bool {
        let Some((keyword, end)) = self.prefix_at(self.at, has_type) else { return false };
        self.take_keyword(keyword, end, self.output.tokens.len());
        true
    }

    /// Passes over a vendor's word that follows a declarator, where no name can stand.
    pub(super) fn vendor_suffix(&mut self) -> bool {
        let keyword = self.keyword_at(self.at).filter(|it| !matches!(it, Keyword::Register(_) | Keyword::Bit));
        // It may start the next statement, after a missing semicolon.
        let Some(keyword) = keyword.filter(|_| !self.scopes.find(self.peek().symbol).is_some_and(Meaning::is_variable))
        else {
            return false;
        };
        let end = self.after_operand(self.at, keyword, true);
        self.take_keyword(keyword, end, self.output.tokens.len().saturating_sub(1));
        true
    }

    /// Takes `bit`, `sfr` or the like for the type that it is.
    pub(super) fn vendor_type(&mut self) -> bool {
        let (word, next) = (self.peek(), self.ahead(1));
        let meaning = match self.keyword_at(self.at) {
            _ if !self.is_unknown(word) || !(next.symbol.is_word() || next.is(")")) => return false,
            Some(Keyword::Bit) => "_Bool",
            Some(Keyword::Register(meaning)) if next.symbol.is_word() => {
                let is_bit = word.text().ends_with("sbit");
                self.note(self.output.tokens.len(), if is_bit { Attribute::RegisterBit } else { Attribute::Register });
                meaning
            }
            _ => return false,
        };
        self.emit_made(word, meaning);
        self.at += 1;
        true
    }

    /// The index after the vendor's word at `index` and its operand, if one stands there after a type.
    pub(super) fn after_vendor_prefix(&self, index: usize) -> Option<usize> {
        self.prefix_at(index, true).map(|(_, end)| end)
    }

    /// Whether the word at `index` can only be one that follows a declarator, as in `interrupt 1` and `__at(0x20);`.
    pub(super) fn is_vendor_suffix(&self, index: usize) -> bool {
        let Some(keyword) = self.keyword_at(index) else { return false };
        let end = self.after_operand(index, keyword, true);
        let has_number = self.tokens[index..end].iter().any(|token| token.class() == TokenClass::Number);
        let is_last = matches!(self.token(end).byte, b';' | b',' | b'=' | b'{') || self.keyword_at(end).is_some();
        is_last && (has_number || keyword == Keyword::At && end > index + 1 && !self.token(index + 1).is("("))
    }

    pub(super) fn note(&mut self, position: usize, attribute: Attribute) {
        if !self.is_skimming {
            let attributes = &mut self.output.attributes;
            attributes.insert(attributes.partition_point(|&(other, _)| other <= position), (position, attribute));
        }
    }

    fn keyword_at(&self, index: usize) -> Option<Keyword> {
        let word = Some(self.token(index)).filter(|word| word.symbol.is_unusual())?;
        Keyword::of(word.text()).filter(|_| word.is("@") || word.is_name() && !self.is_declared_type(word))
    }

    fn prefix_at(&self, index: usize, has_type: bool) -> Option<(Keyword, usize)> {
        let word = self.token(index);
        // Cosmic writes `@far` and `@interrupt`.
        let index = index + usize::from(word.is("@") && self.keyword_at(index + 1).is_some());
        let keyword = self.keyword_at(index)?;
        let end = self.after_operand(index, keyword, false);
        let (next, after) = (self.token(end), self.token(end + 1));
        let is_reserved =
            word.is("@") || word.text().starts_with('_') || word.text().ends_with("data") && !word.is("data");
        let is_keyword = match keyword {
            Keyword::Register(_) | Keyword::Bit => false,
            // IAR places an anonymous union so.
            _ if word.is("@") => true,
            // A function of this name, as in `int interrupt(int number) NOTHROW`.
            _ if self.token(index + 1).is("(") && end > index + 1 && !is_reserved && has_type => false,
            _ if !has_type && !is_reserved => {
                next.is_type_keyword() || next.is_name() && (after.is_name() || after.is("*")) || self.types_after(end)
            }
            _ if next.is_name() && matches!(after.byte, b';' | b',' | b')' | b'=') && looks_like_macro(next) => {
                // `int code UNUSED;` or `char code TABLE = 1;`
                is_in_capitals(next)
                    && (is_reserved && !word.text().starts_with('_') || self.is_operand_somewhere(next))
            }
            _ if next.is_name() => !self.is_macro_at(end) || !after.is("(") || self.starts_parameters(end + 1),
            _ => next.is("*") || next.is_modifier() || next.is_type_keyword() || self.opens_pointer_declarator(end),
        };
        is_keyword.then_some((keyword, end))
    }

    /// Whether modifiers and then a certain type come at `index`.
    fn types_after(&self, index: usize) -> bool {
        let first = (index..self.tokens.len()).map(|index| self.token(index)).find(|token| !token.is_modifier());
        first.is_some_and(|token| token.is_type_keyword() || self.is_declared_type(token))
    }

    fn starts_parameters(&self, open: usize) -> bool {
        self.token(open + 1).is(")") || self.starts_type_name(open + 1)
    }

    /// An annotation only ever follows a name or a closing bracket.
    fn is_operand_somewhere(&self, name: Lexeme) -> bool {
        let is_operand = |pair: &[Lexeme]| !pair[0].is_name() && !matches!(pair[0].byte, b')' | b']' | b'*');
        self.stream.tokens[self.start..].windows(2).any(|pair| pair[1].symbol == name.symbol && is_operand(pair))
    }

    fn after_operand(&self, index: usize, keyword: Keyword, is_suffix: bool) -> usize {
        let first = self.token(index + 1);
        if keyword == Keyword::Qualifier {
            return index + 1;
        }
        // CodeVision writes `interrupt [TIM0_OVF] void f(void)`.
        let is_bracketed = first.is("(") && !self.opens_pointer_declarator(index + 1)
            || first.is("[") && keyword == Keyword::Interrupt;
        let is_named = first.is_name() && self.keyword_at(index + 1).is_none() && (is_suffix || keyword == Keyword::At);
        let mut end = match first.class() {
            _ if is_bracketed => self.after_brackets(index + 1).unwrap_or(index + 1),
            TokenClass::Number | TokenClass::String => index + 2,
            _ if is_named => index + 2,
            _ => return index + 1,
        };
        while matches!(self.token(end).text(), "+" | "-" | "|" | "<<") || is_suffix && self.token(end).is("*") {
            end = self.after_brackets(end + 1).unwrap_or(end + 2);
        }
        end.min(self.tokens.len())
    }

    fn take_keyword(&mut self, keyword: Keyword, end: usize, position: usize) {
        let operand = &self.tokens[(self.at + 1).min(end)..end];
        let attribute = match keyword {
            Keyword::Interrupt => Some(Attribute::Interrupt),
            Keyword::At => Some(attribute::plain_number(operand).map_or(Attribute::Section, Attribute::At)),
            _ => None,
        };
        attribute.into_iter().for_each(|attribute| self.note(position, attribute));
        self.at = end;
    }
}
