//! Splits a unit into its top-level declarations, and picks those that matter.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use typed_arena::Arena;

use super::lexeme::Lexeme;
use super::piece::Piece;
use super::rewrite::{FileScope, Meaning};
use super::section::Section;
use super::slots::Slots;
use super::symbol::Spelling;
use super::{Attribute, Findings, HeaderFunction, Mentioned, Unmentioned};
use crate::project::Compilation;
use crate::source::{FileId, SourceFile};

/// The declarations that matter, in order.
pub(super) struct Outline<'a> {
    pub(super) declarations: Vec<TopLevel<'a>>,
    pub(super) file_scope: FileScope,
    pub(super) header_functions: Vec<(HeaderFunction, Mentioned)>,
}

/// A piece, as it stands in one unit.
pub(super) struct TopLevel<'a> {
    pub(super) section: &'a Section,
    pub(super) piece: &'a Piece,
    /// Among all of the unit's.
    pub(super) number: usize,
    pub(super) is_system: bool,
    is_needed: bool,
    is_header_function: bool,
}

/// By name, the indices of the declarations of it.
#[derive(Default)]
struct Declarers {
    /// A link is one more than an index in `chain`, or 0.
    latest: Slots,
    /// Each with the link to the one before it.
    chain: Vec<(u32, u32)>,
}

impl<'a> Outline<'a> {
    /// What matters is all that the unit's own file holds, every definition of the user's that is no
    /// [`HeaderFunction`], and whatever those mention. `own` takes the pieces that no section keeps.
    pub(super) fn new(
        sections: &'a [Arc<Section>],
        own: &'a Arena<Piece>,
        compilation: &Compilation,
        findings: &Findings,
        unmentioned: Unmentioned,
    ) -> Self {
        let mut file_scope = FileScope::new(compilation.flags.machine());
        let known = sections.iter().filter_map(|section| section.pieces.get()).map(Vec::len).sum::<usize>();
        let mut pieces = Vec::with_capacity(known + known / 8);
        for section in sections {
            let found = split(section, pieces.len(), &mut file_scope, own);
            pieces.extend(found.into_iter().map(|piece| (&**section, piece)));
        }
        let declarations = weigh(&pieces, compilation.file, findings);
        let mut declarers = Declarers::of(&declarations);
        let mut outline = Self { declarations, file_scope, header_functions: Vec::new() };

        let named_by_pragmas = findings.pragmas.iter().filter_map(|(_, attribute)| function_named_by(attribute));
        let named_by_pragmas = named_by_pragmas.chain(findings.pragmas.iter().map(|(name, _)| Spelling::new(name)));
        let mut needed = outline.indices_where(|it| it.is_needed);
        named_by_pragmas.for_each(|name| needed.extend(declarers.take(name)));
        outline.keep_with_mentioned(needed, &mut declarers);
        let mentioned = |it: &TopLevel| if it.is_needed { Mentioned::Yes } else { Mentioned::No };
        outline.header_functions =
            outline.declarations.iter().filter_map(|it| Some((it.header_function()?, mentioned(it)))).collect();
        if unmentioned == Unmentioned::Kept {
            let rest = outline.indices_where(|it| it.is_header_function && !it.is_needed);
            outline.keep_with_mentioned(rest, &mut declarers);
        }
        outline.declarations.retain(|it| it.is_needed);
        outline
    }

    fn indices_where(&self, holds: impl Fn(&TopLevel) -> bool) -> Vec<u32> {
        (0..).zip(&self.declarations).filter(|(_, it)| holds(it)).map(|(index, _)| index).collect()
    }

    fn keep_with_mentioned(&mut self, mut waiting: Vec<u32>, declarers: &mut Declarers) {
        waiting.iter().for_each(|&index| self.declarations[index as usize].is_needed = true);
        while let Some(&TopLevel { section, piece, .. }) = waiting.pop().map(|index| &self.declarations[index as usize])
        {
            let by_attributes =
                section.stream.attributes(&piece.range).iter().filter_map(|(_, it)| function_named_by(it));
            for name in by_attributes.chain(piece.mentions(section).iter().copied()) {
                for index in declarers.take(name) {
                    if !std::mem::replace(&mut self.declarations[index as usize].is_needed, true) {
                        waiting.push(index);
                    }
                }
            }
        }
    }
}

impl TopLevel<'_> {
    fn header_function(&self) -> Option<HeaderFunction> {
        let &(name, _) = self.is_header_function.then(|| self.piece.skimmed.names.last())??;
        Some(HeaderFunction { start: self.piece.start, name: name.index() })
    }
}

/// The pieces of a section, whose first gets the number `first`. Their names are declared in `file_scope`.
fn split<'a>(section: &'a Section, first: usize, file_scope: &mut FileScope, own: &'a Arena<Piece>) -> Vec<&'a Piece> {
    let declare = |file_scope: &mut FileScope, piece: &Piece, number: usize| {
        piece.skimmed.names.iter().for_each(|&(name, binding)| file_scope.declare(name, binding, number));
        piece.range.end
    };
    let (mut start, end) = (0, section.stream.tokens.len());
    let Some(mut known) = section.pieces.get().map(Vec::as_slice) else {
        let mut found = Vec::new();
        while start < end {
            let piece = Piece::skim(section, start, file_scope.around(first + found.len()));
            start = declare(file_scope, &piece, first + found.len());
            found.push(piece);
        }
        return match section.pieces.set(found) {
            Ok(()) => section.pieces.get().into_iter().flatten().collect(),
            Err(found) => own.alloc_extend(found).iter().collect(),
        };
    };
    let mut found = Vec::with_capacity(known.len());
    while start < end {
        let surroundings = file_scope.around(first + found.len());
        known = &known[known.iter().take_while(|piece| piece.range.start < start).count()..];
        let piece = match known.first() {
            Some(piece) if piece.range.start == start && surroundings.meet(&piece.premises) => piece,
            _ => own.alloc(Piece::skim(section, start, surroundings)),
        };
        start = declare(file_scope, piece, first + found.len());
        found.push(piece);
    }
    found
}

/// Says of each piece whether it matters for its own sake.
fn weigh<'a>(pieces: &[(&'a Section, &'a Piece)], own_file: FileId, findings: &Findings) -> Vec<TopLevel<'a>> {
    let files: FxHashMap<FileId, &SourceFile> = findings.files.iter().map(|file| (file.id, &**file)).collect();
    let (mut definitions, mut latest_file) = (FxHashMap::default(), None);
    let mut declarations = Vec::with_capacity(pieces.len());
    for (number, &(section, piece)) in pieces.iter().enumerate() {
        let Piece { range, skimmed, fault, .. } = piece;
        let tokens = &section.stream.tokens[range.clone()];
        // A file without a guard that is included twice would define everything twice.
        let earlier = skimmed.is_definition.then(|| definitions.insert(piece.start, tokens)).flatten();
        if earlier.is_some_and(|earlier| is_same(earlier, tokens)) {
            continue;
        }
        if latest_file.is_none_or(|(id, _)| id != piece.start.file) {
            latest_file = Some((piece.start.file, files.get(&piece.start.file)));
        }
        let (is_own, file) = (piece.start.file == own_file, latest_file.and_then(|(_, file)| file));
        let is_users = !file.is_some_and(|file| file.is_system);
        let is_acting = is_users && (fault.is_some() || piece.acts);
        let is_in_header = || is_users && !is_own && file.is_some_and(|file| !file.name.ends_with(".c"));
        let is_header_function =
            skimmed.is_static_function && !skimmed.names.is_empty() && !is_acting && is_in_header();
        let is_needed = is_own || is_acting || is_users && skimmed.is_definition && !is_header_function;
        declarations.push(TopLevel { section, piece, number, is_system: !is_users, is_needed, is_header_function });
    }
    declarations
}

impl Declarers {
    fn of(declarations: &[TopLevel]) -> Self {
        let mut declarers = Self { chain: Vec::with_capacity(2 * declarations.len()), ..Self::default() };
        for (index, TopLevel { piece, .. }) in (0..).zip(declarations) {
            let declared = piece.skimmed.names.iter().filter(|&&(_, binding)| binding != Meaning::GuessedType);
            for name in declared.map(|&(name, _)| name).chain(piece.skimmed.tags.iter().copied()) {
                let earlier = declarers.latest.set(name.index(), declarers.chain.len() as u32 + 1);
                declarers.chain.push((index, earlier));
            }
        }
        declarers
    }

    /// A second call for the same name yields none.
    fn take(&mut self, name: Spelling) -> impl Iterator<Item = u32> {
        let latest = if self.latest.get(name) == 0 { 0 } else { self.latest.set(name.index(), 0) };
        let at = |link: u32| self.chain.get((link as usize).checked_sub(1)?);
        std::iter::successors(at(latest), move |&&(_, earlier)| at(earlier)).map(|&(index, _)| index)
    }
}

fn function_named_by(attribute: &Attribute) -> Option<Spelling> {
    match attribute {
        Attribute::Cleanup(name) | Attribute::Alias(name) | Attribute::Resolver(name) => Some(Spelling::new(name)),
        _ => None,
    }
}

fn is_same(left: &[Lexeme], right: &[Lexeme]) -> bool {
    left.iter().map(|token| token.symbol).eq(right.iter().map(|token| token.symbol))
}
