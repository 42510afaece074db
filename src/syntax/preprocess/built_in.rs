//! The macros whose value is computed where they are used.

use super::define::BuiltIn;
use super::expand::TooLarge;
use super::scan::{Item, Scanned, tokens_of};
use super::{FeatureAnswer, Preprocessor};
use crate::syntax::lexeme::{Lexeme, spell};
use crate::syntax::limits;
use crate::syntax::symbol::TokenClass;

impl Preprocessor<'_> {
    pub(super) fn expand_built_in(
        &mut self,
        built_in: BuiltIn,
        name: Lexeme,
        output: &mut Vec<Lexeme>,
    ) -> Result<(), TooLarge> {
        let is_alike_in_all_units = matches!(
            built_in,
            BuiltIn::File | BuiltIn::FileName | BuiltIn::Line | BuiltIn::Fixed(_) | BuiltIn::Feature
        );
        self.recording.is_spoilt |= !is_alike_in_all_units;
        let value = match built_in {
            BuiltIn::File => quoted(self.open_files.last().map_or("", |open| open.presumed_name())),
            BuiltIn::FileName => {
                quoted(self.open_files.last().and_then(|open| open.presumed_name().rsplit('/').next()).unwrap_or(""))
            }
            BuiltIn::BaseFile => quoted(self.open_files.first().map_or("", |open| &open.file.name)),
            BuiltIn::Line => self.line_of(name.origin).to_string(),
            BuiltIn::IncludeLevel => self.open_files.len().saturating_sub(1).to_string(),
            BuiltIn::Fixed(text) => text.to_owned(),
            BuiltIn::Counter => {
                self.seams.pinned.push(name.origin);
                self.counter += 1;
                (self.counter - 1).to_string()
            }
            // In an argument it waits until it is read again, in its place in the output.
            BuiltIn::Pragma if self.expansion.is_isolated() => name.text().to_owned(),
            BuiltIn::Pragma => {
                let operand = self.operand(name)?;
                let operand = self.expand_in_isolation(&operand)?;
                let words = match operand[..] {
                    [text] if text.class() == TokenClass::String => {
                        tokens_of(&text.unquoted().replace("\\\"", "\""), text)
                    }
                    _ => operand,
                };
                self.note_pragma_operator(&words, name.origin);
                self.pragma(&words, self.stretched_tokens + output.len());
                return Ok(());
            }
            BuiltIn::HasInclude { is_next } => {
                let operand = self.header_operand(name)?;
                u8::from(self.find_header(&spell(&operand), is_next).is_some()).to_string()
            }
            BuiltIn::HasEmbed => {
                let operand = self.header_operand(name)?;
                u8::from(self.find_header(&spell(&operand), false).is_some()).to_string()
            }
            BuiltIn::Feature => self.feature(name)?.to_string(),
        };
        output.push(name.made(&value));
        Ok(())
    }

    fn header_operand(&mut self, operator: Lexeme) -> Result<Vec<Lexeme>, TooLarge> {
        let operand = self.operand(operator)?;
        let is_computed = operand.first().is_some_and(|first| first.symbol.is_word());
        if is_computed { self.expand_in_isolation(&operand) } else { Ok(operand) }
    }

    /// The value of `__has_attribute(..)` or one of its kin.
    fn feature(&mut self, operator: Lexeme) -> Result<u64, TooLarge> {
        let mut operand = self.operand(operator)?;
        // Clang takes every operand but an attribute as it is written.
        if operator.text().ends_with("attribute") || !self.is_defined("__clang__") {
            operand = self.expand_in_isolation(&operand)?;
        }
        let operand: String = operand.iter().map(|token| token.text()).collect();
        self.features_asked.insert((operator.symbol, operand.clone()));
        if self.features_asked.len() > limits::FEATURES {
            self.recording.is_spoilt = true;
            return Err(TooLarge);
        }
        let neighbours = self.open_files.last().into_iter().flat_map(|open| tested_operands(open.scanned));
        let value = self.project.features().ask(operator.text(), &operand, neighbours.take(limits::FEATURES));
        self.recording.features.push(FeatureAnswer { operator: operator.symbol, operand, value });
        Ok(value)
    }
}

/// Each `name` in an `operator(name)` of a file's conditions, whatever macro hides the operator.
fn tested_operands(scanned: &Scanned) -> impl Iterator<Item = &'static str> {
    let conditions = scanned.items.iter().filter_map(|item| match item {
        Item::Branch(directive, _) => Some(&scanned.tokens[directive.operands.clone()]),
        _ => None,
    });
    let calls = conditions.flat_map(|condition| condition.windows(4));
    let calls = calls.filter(|call| call[0].is_name() && !call[0].is("defined") && call[1].is("(") && call[3].is(")"));
    calls.map(|call| call[2].text())
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))
}
