//! Notes where names are declared, and the uses of them that take part in no node.

use std::ops::Range;

use lang_c::span::Span as TreeSpan;
use rustc_hash::FxHashMap;

use super::Lowering;
use crate::base::take_exactly;
use crate::ir::{Denoted, NameDeclaration, NameKind, NameUse, Names, TypeId, Usage};
use crate::source::Span;
use crate::syntax::Token;

#[derive(Default)]
pub(super) struct Naming {
    names: Names,
    /// Where each struct is defined.
    pub(super) records: FxHashMap<TypeId, Span>,
    /// From brace to brace, of the latest struct or enum. What is declared with it rests on it only by its name.
    pub(super) last_body: Range<usize>,
    /// Inside the operand of `sizeof` or one of its kin.
    pub(super) is_measuring: bool,
}

impl Naming {
    pub(super) fn add(&mut self, names: &Names) {
        self.names.declarations.extend_from_slice(&names.declarations);
        self.names.uses.extend_from_slice(&names.uses);
    }

    pub(super) fn finish(self) -> Names {
        let Self { mut names, records, .. } = self;
        for used in &mut names.uses {
            if let Denoted::Record(ty) = used.denoted {
                used.denoted = records.get(&ty).map_or(used.denoted, |&name| Denoted::DeclaredAt(name));
            }
        }
        // They were noted nearly in order, which this sort makes use of.
        names.declarations.sort();
        names.declarations.dedup();
        names.uses.sort();
        names.uses.dedup();
        Names { declarations: take_exactly(&mut names.declarations), uses: take_exactly(&mut names.uses) }
    }
}

impl Lowering<'_> {
    pub(super) fn origin_of(&self, name: TreeSpan) -> Option<Span> {
        self.tokens.origin(self.tokens.first(name))
    }

    pub(super) fn measuring<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let was_measuring = std::mem::replace(&mut self.naming.is_measuring, true);
        let result = lower(self);
        self.naming.is_measuring = was_measuring;
        result
    }

    pub(super) fn note_use(&mut self, name: TreeSpan, denoted: Option<Denoted>, usage: Usage) {
        let token = self.tokens.all().get(self.tokens.first(name)).filter(|_| !self.tokens.is_system());
        if let Some((token, denoted)) = token.zip(denoted) {
            let usage = if self.naming.is_measuring { Usage::Measured } else { usage };
            self.naming.names.uses.push(NameUse {
                place: token.origin,
                denoted,
                usage,
                is_verbatim: token.is_verbatim,
            });
        }
    }

    /// `declared` rests on the tokens of `parts`.
    pub(super) fn note_declaration(&mut self, declared: Option<NameDeclaration>, parts: &[Range<usize>]) {
        let Some(declared) = declared.filter(|_| !self.tokens.is_system()) else { return };
        let (body, count) = (self.naming.last_body.clone(), self.naming.names.declarations.len());
        for part in parts {
            let holds_body = !body.is_empty() && part.start <= body.start && body.end <= part.end;
            let pieces = if holds_body { [part.start..body.start, body.end..part.end] } else { [part.clone(), 0..0] };
            for rests_on in pieces.map(|piece| self.extent_of_tokens(piece)).into_iter().filter(Option::is_some) {
                self.naming.names.declarations.push(NameDeclaration { rests_on, ..declared });
            }
        }
        if self.naming.names.declarations.len() == count {
            self.naming.names.declarations.push(declared);
        }
    }

    /// Of something that is known by the place of its name.
    pub(super) fn declaration_at(&self, name: TreeSpan, kind: NameKind) -> Option<NameDeclaration> {
        let &Token { origin: name, is_verbatim, .. } = self.tokens.all().get(self.tokens.first(name))?;
        Some(NameDeclaration {
            name,
            kind,
            is_verbatim,
            denoted: Denoted::DeclaredAt(name),
            rests_on: None,
            holder: None,
            decides_only_length: false,
        })
    }
}
