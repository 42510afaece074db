//! Turns text into parse trees whose tokens know their origin. The only layer that knows the preprocessor
//! and C's dialects.
//!
//! A unit is preprocessed ([`preprocess`]), cut into sections ([`section`]) of one dialect ([`dialect`]) and split into
//! declarations ([`outline`]). Each that matters is then rewritten ([`rewrite`]) and parsed ([`tree`]) alone, so that
//! they can be parsed in parallel and an error costs only one, or only one expression ([`piece`]).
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
mod symbol;
#[cfg(test)]
mod tests;
mod tree;
mod unit;

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use typed_arena::Arena;

use self::outline::{Outline, TopLevel};
use self::preprocess::Preprocessed;
use crate::base::{Cancelled, Monitor, uncancelled};
use crate::project::{Compilation, Project};
use crate::source::FileId;

pub(crate) use self::cache::HeaderCache;
pub(crate) use self::limits::STACK_SIZE;
pub(crate) use self::spelling::written_name;
pub(crate) use self::unit::*;

/// Preprocesses and parses one translation unit. What cannot be read is in the findings.
/// This thread and those of the current rayon pool need stacks of [`STACK_SIZE`].
pub(crate) fn parse(
    project: &Project,
    compilation: &Compilation,
    cache: &HeaderCache,
    unmentioned: Unmentioned,
    monitor: &dyn Monitor,
) -> Result<ParsedUnit, Cancelled> {
    let Preprocessed { stretches, packs, mut findings } = preprocess::preprocess(project, compilation, cache);
    monitor.check()?;
    let sections = section::sections(stretches, &packs, compilation.flags.machine());
    let users: FxHashSet<FileId> = findings.files.iter().filter(|file| !file.is_system).map(|file| file.id).collect();
    findings.seams.prefixes.extend(sections.iter().flat_map(|section| &section.prefixes));
    findings.seams.prefixes.retain(|prefix| users.contains(&prefix.file));
    findings.seams.sort();
    let own = Arena::new();
    let Outline { declarations: wanted, file_scope, header_functions } =
        Outline::new(&sections, &own, compilation, &findings, unmentioned);
    findings.header_functions = header_functions;

    let parse_one = |it: &TopLevel| {
        monitor.check().ok().map(|()| it.piece.parse(it.section, file_scope.around(it.number), it.is_system))
    };
    let parsed: Vec<Option<_>> = wanted.par_iter().with_min_len(64).map(parse_one).collect();

    let mut declarations = Vec::with_capacity(parsed.len());
    let mut guessed = FxHashSet::default();
    for piece in &parsed {
        let piece = piece.as_ref().ok_or(Cancelled)?;
        declarations.extend(piece.declaration.clone());
        findings.skipped.extend_from_slice(&piece.skipped);
        findings.guesses.extend(piece.guesses.iter().filter(|guess| guessed.insert(&guess.message)).cloned());
        findings.guesses.extend_from_slice(&piece.unreadable);
    }
    findings.shed_spare_room();
    Ok(ParsedUnit { file: compilation.file, declarations, findings: Arc::new(findings) })
}

/// Parses `files[0]`, which may include the others and the built-in headers. Each is a name and a text.
#[cfg(test)]
pub(crate) fn parse_strings(files: &[(&str, &str)]) -> ParsedUnit {
    let project = Project::of_strings(files);
    parse_whole(&project, &project.compilations[0], &HeaderCache::default())
}

/// With all its header functions, and with nobody to cancel it.
pub(crate) fn parse_whole(project: &Project, compilation: &Compilation, cache: &HeaderCache) -> ParsedUnit {
    uncancelled(|monitor| parse(project, compilation, cache, Unmentioned::Kept, monitor))
}
