//! Splits a unit into its top-level declarations, and picks those that matter.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::lexeme::Lexeme;
use super::rewrite::{Binding, Fault, FileScope, Skimmed, skim};
use super::stream::Stream;
use super::symbol::Symbol;
use super::{Attribute, recover};
use crate::project::Compilation;
use crate::source::FileId;

/// The declarations that matter, in order.
pub(super) struct Outline {
    pub(super) pieces: Vec<Piece>,
    pub(super) file_scope: FileScope,
}

pub(super) struct Piece {
    pub(super) range: Range<usize>,
    /// Why it could not even be skimmed.
    pub(super) fault: Option<Fault>,
    is_needed: bool,
}

impl Outline {
    /// What matters is all that the unit's own file holds, every definition of the user's, and whatever those mention.
    pub(super) fn new(stream: &Stream, compilation: &Compilation, is_system: impl Fn(FileId) -> bool) -> Self {
        let mut outline = Self { pieces: Vec::new(), file_scope: FileScope::new(compilation.flags.machine()) };
        let mut declarers: FxHashMap<Symbol, SmallVec<[u32; 4]>> = FxHashMap::default();
        let mut definitions = FxHashMap::default();
        let mut start = 0;
        while let Some(first) = stream.tokens.get(start) {
            let (skimmed, fault) = outline.skim(stream, start);
            let range = start..skimmed.end;
            start = range.end;
            // A file without a guard that is included twice would define everything twice.
            let earlier = skimmed.is_definition.then(|| definitions.insert(first.origin, range.clone())).flatten();
            if earlier.is_some_and(|earlier| is_same(&stream.tokens[earlier], &stream.tokens[range.clone()])) {
                continue;
            }
            for &(name, binding) in &skimmed.names {
                outline.file_scope.declare(name, binding, range.start);
            }
            let declared = skimmed.names.iter().filter(|&&(_, binding)| binding != Binding::GuessedType);
            for name in declared.map(|&(name, _)| name).chain(skimmed.tags) {
                declarers.entry(name).or_default().push(outline.pieces.len() as u32);
            }
            let acts = |(_, attribute): &(usize, Attribute)| {
                matches!(
                    attribute,
                    Attribute::Alias(_) | Attribute::Resolver(_) | Attribute::Constructor | Attribute::Destructor
                )
            };
            let is_needed = first.origin.file == compilation.file
                || !is_system(first.origin.file)
                    && (skimmed.is_definition || fault.is_some() || stream.attributes(&range).iter().any(acts));
            outline.pieces.push(Piece { range, fault, is_needed });
        }
        outline.keep_mentioned(stream, declarers);
        outline
    }

    fn skim(&self, stream: &Stream, start: usize) -> (Skimmed, Option<Fault>) {
        let fault = match skim(stream, start, &self.file_scope) {
            Ok(skimmed) => match recover::surplus_brace(stream, skimmed.end) {
                None => return (skimmed, None),
                Some(fault) => fault,
            },
            Err(fault) => fault,
        };
        let end = recover::end(stream, start, fault.at);
        let typedef = recover::typedef_name(stream, start..end).map(|name| (name, Binding::Type));
        (Skimmed { end, names: typedef.into_iter().collect(), ..Skimmed::default() }, Some(fault))
    }

    fn keep_mentioned(&mut self, stream: &Stream, mut declarers: FxHashMap<Symbol, SmallVec<[u32; 4]>>) {
        let mut waiting: Vec<_> =
            self.pieces.iter().filter(|piece| piece.is_needed).map(|piece| piece.range.clone()).collect();
        while let Some(range) = waiting.pop() {
            let mut is_member = false;
            for token in &stream.tokens[range] {
                if token.is_name() && !is_member {
                    for index in declarers.remove(&token.symbol).unwrap_or_default() {
                        let piece = &mut self.pieces[index as usize];
                        if !std::mem::replace(&mut piece.is_needed, true) {
                            waiting.push(piece.range.clone());
                        }
                    }
                }
                is_member = token.is(".") || token.is("->");
            }
        }
        self.pieces.retain(|piece| piece.is_needed);
    }
}

fn is_same(left: &[Lexeme], right: &[Lexeme]) -> bool {
    left.iter().map(|token| token.symbol).eq(right.iter().map(|token| token.symbol))
}
