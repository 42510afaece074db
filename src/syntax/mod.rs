//! Turns text into parse trees whose tokens know their origin. The only layer that knows the preprocessor
//! and C's dialects.
//!
//! A unit is preprocessed ([`preprocess`]), cut into sections ([`section`]) of one dialect ([`dialect`]) and split into
//! declarations ([`outline`]). Each that matters is then rewritten ([`rewrite`]) and parsed ([`tree`]) alone, so that
//! a tree is read and freed at once, and an error costs only one declaration or expression ([`piece`]).
//!
//! Units share each of these steps for their headers, wherever what the step looked up is the same.

mod attribute;
mod cache;
mod dialect;
mod lexeme;
mod limits;
mod outline;
mod piece;
mod preprocess;
mod recover;
mod rewrite;
mod section;
mod slots;
mod spelling;
mod stream;
mod switch;
mod symbol;
#[cfg(test)]
mod tests;
mod tree;
mod unit;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use typed_arena::Arena;

use self::outline::{Outline, TopLevel};
use self::piece::Parsed;
use self::preprocess::Preprocessed;
use crate::base::{Cancelled, Monitor};
use crate::project::{Compilation, Project};
use crate::source::FileId;

pub(crate) use self::cache::HeaderCache;
pub(crate) use self::limits::STACK_SIZE;
pub(crate) use self::spelling::written_name;
pub(crate) use self::symbol::Spelling;
pub(crate) use self::unit::*;

/// About so many tokens are parsed before they are read, so that their trees are still in the processor's cache.
const TOKENS_AT_A_TIME: usize = 1_500;

/// Takes a unit's declarations in source order. Types, prototypes and system headers' definitions that nothing mentions
/// are left out.
pub(crate) trait Reader: Send {
    fn read(&mut self, declaration: &Arc<Declaration>);
}

/// Preprocesses and parses one translation unit, for the reader that `begin` makes from the findings so far and the
/// number of declarations. What cannot be parsed is in the findings.
/// This thread and those of the current rayon pool need stacks of [`STACK_SIZE`].
pub(crate) fn parse<R: Reader>(
    project: &Project,
    compilation: &Compilation,
    cache: &HeaderCache,
    unmentioned: Unmentioned,
    monitor: &dyn Monitor,
    begin: impl FnOnce(&Findings, usize) -> R,
) -> Result<(R, Findings), Cancelled> {
    let Preprocessed { stretches, packs, mut findings, mut seams } =
        preprocess::preprocess(project, compilation, cache);
    monitor.check()?;
    let sections = section::sections(stretches, &packs, compilation.flags.machine());
    let users: FxHashSet<FileId> = findings.files.iter().filter(|file| !file.is_system).map(|file| file.id).collect();
    seams.prefixes.extend(sections.iter().flat_map(|section| &section.prefixes));
    seams.prefixes.retain(|prefix| users.contains(&prefix.file));
    findings.seams = seams.sorted().into();
    let own = Arena::new();
    let Outline { declarations: wanted, file_scope, header_functions } =
        Outline::new(&sections, &own, compilation, &findings, unmentioned);
    findings.header_functions = header_functions;

    let parse_one = |it: &TopLevel| it.piece.parse(it.section, file_scope.around(it.number), it.is_system);
    let (mut reader, mut guessed) = (begin(&findings, wanted.len()), FxHashSet::default());
    let (mut rest, mut parsed) = (wanted.as_slice(), Vec::<Arc<Parsed>>::new());
    while !(rest.is_empty() && parsed.is_empty()) {
        monitor.check()?;
        let next = take_batch(&mut rest);
        let read = || {
            for piece in parsed {
                piece.declaration.iter().for_each(|declaration| reader.read(declaration));
                findings.skipped.extend_from_slice(&piece.skipped);
                findings.guesses.extend(piece.guesses.iter().filter(|it| guessed.insert(it.message.clone())).cloned());
                findings.guesses.extend_from_slice(&piece.unreadable);
            }
        };
        // A core that has no unit of its own parses ahead.
        ((), parsed) = rayon::join(read, || next.iter().map(parse_one).collect());
    }
    findings.shed_spare_room();
    Ok((reader, findings))
}

fn take_batch<'a, 'b>(rest: &mut &'a [TopLevel<'b>]) -> &'a [TopLevel<'b>] {
    let before = rest.iter().scan(0, |sum, it| Some(std::mem::replace(sum, *sum + it.piece.range.len())));
    let count = before.take_while(|&tokens| tokens < TOKENS_AT_A_TIME).count();
    rest.split_off(..count).unwrap_or_default()
}
