//! Splits a unit into its top-level declarations, and picks those that matter.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::lexeme::Lexeme;
use super::rewrite::{Binding, Fault, FileScope, Skimmed, skim};
use super::stream::Stream;
use super::symbol::Symbol;
use super::{Attribute, Findings, HeaderFunction, Mentioned, Unmentioned, recover};
use crate::project::Compilation;
use crate::source::{FileId, SourceFile};

/// The declarations that matter, in order.
pub(super) struct Outline {
    pub(super) pieces: Vec<TopLevel>,
    pub(super) file_scope: FileScope,
    pub(super) header_functions: Vec<(HeaderFunction, Mentioned)>,
}

pub(super) struct TopLevel {
    pub(super) range: Range<usize>,
    /// Why it could not even be skimmed.
    pub(super) fault: Option<Fault>,
    is_needed: bool,
    header_function: Option<HeaderFunction>,
}

/// By name, the indices of the pieces that declare it.
type Declarers = FxHashMap<Symbol, SmallVec<[u32; 4]>>;

impl Outline {
    /// What matters is all that the unit's own file holds, every definition of the user's that is no
    /// [`HeaderFunction`], and whatever those mention.
    pub(super) fn new(
        stream: &Stream,
        compilation: &Compilation,
        findings: &Findings,
        unmentioned: Unmentioned,
    ) -> Self {
        let file_scope = FileScope::new(compilation.flags.machine());
        let mut outline = Self { pieces: Vec::new(), file_scope, header_functions: Vec::new() };
        let files: FxHashMap<FileId, &SourceFile> = findings.files.iter().map(|file| (file.id, &**file)).collect();
        let mut declarers = Declarers::default();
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
            for name in declared.map(|&(name, _)| name).chain(skimmed.tags.iter().copied()) {
                declarers.entry(name).or_default().push(outline.pieces.len() as u32);
            }
            let acts = |(_, attribute): &(usize, Attribute)| {
                matches!(
                    attribute,
                    Attribute::Alias(_)
                        | Attribute::Resolver(_)
                        | Attribute::Constructor
                        | Attribute::Destructor
                        | Attribute::Interrupt
                )
            };
            let (is_own, file) = (first.origin.file == compilation.file, files.get(&first.origin.file));
            let is_users = !file.is_some_and(|file| file.is_system);
            let is_acting = is_users && (fault.is_some() || stream.attributes(&range).iter().any(acts));
            let is_in_header = is_users && !is_own && file.is_some_and(|file| !file.name.ends_with(".c"));
            let name = skimmed.names.last().filter(|_| skimmed.is_static_function && is_in_header && !is_acting);
            let header_function = name.map(|&(name, _)| HeaderFunction { start: first.origin, name: name.index() });
            let is_needed = is_own || is_acting || is_users && skimmed.is_definition && header_function.is_none();
            outline.pieces.push(TopLevel { range, fault, is_needed, header_function });
        }
        let named_by_pragmas = findings.pragmas.iter().filter_map(|(_, attribute)| function_named_by(attribute));
        let named_by_pragmas = named_by_pragmas.chain(findings.pragmas.iter().map(|(name, _)| Symbol::new(name)));
        let mut needed: Vec<u32> =
            (0..).zip(&outline.pieces).filter(|(_, it)| it.is_needed).map(|(index, _)| index).collect();
        needed.extend(named_by_pragmas.filter_map(|name| declarers.remove(&name)).flatten());
        outline.keep_with_mentioned(needed, stream, &mut declarers);
        let mentioned = |piece: &TopLevel| if piece.is_needed { Mentioned::Yes } else { Mentioned::No };
        outline.header_functions =
            outline.pieces.iter().filter_map(|it| Some((it.header_function?, mentioned(it)))).collect();
        if unmentioned == Unmentioned::Kept {
            let rest = (0..).zip(&outline.pieces).filter(|(_, it)| it.header_function.is_some() && !it.is_needed);
            outline.keep_with_mentioned(rest.map(|(index, _)| index).collect(), stream, &mut declarers);
        }
        outline.pieces.retain(|piece| piece.is_needed);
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

    fn keep_with_mentioned(&mut self, mut waiting: Vec<u32>, stream: &Stream, declarers: &mut Declarers) {
        waiting.iter().for_each(|&index| self.pieces[index as usize].is_needed = true);
        while let Some(range) = waiting.pop().map(|index| self.pieces[index as usize].range.clone()) {
            let mut mention = |name: Symbol| {
                for index in declarers.remove(&name).into_iter().flatten() {
                    if !std::mem::replace(&mut self.pieces[index as usize].is_needed, true) {
                        waiting.push(index);
                    }
                }
            };
            stream
                .attributes(&range)
                .iter()
                .filter_map(|(_, attribute)| function_named_by(attribute))
                .for_each(&mut mention);
            let mut is_member = false;
            for token in &stream.tokens[range] {
                if token.byte.is_ascii_punctuation() && token.byte != b'_' {
                    is_member = token.is(".");
                    continue;
                }
                if token.is_name() && !is_member {
                    mention(token.symbol);
                }
                is_member = token.is("->");
            }
        }
    }
}

fn function_named_by(attribute: &Attribute) -> Option<Symbol> {
    match attribute {
        Attribute::Cleanup(name) | Attribute::Alias(name) | Attribute::Resolver(name) => Some(Symbol::new(name)),
        _ => None,
    }
}

fn is_same(left: &[Lexeme], right: &[Lexeme]) -> bool {
    left.iter().map(|token| token.symbol).eq(right.iter().map(|token| token.symbol))
}
