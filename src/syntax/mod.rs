//! Turns text into parse trees whose tokens know their origin. The only layer that knows the preprocessor
//! and lang-c's quirks.
//!
//! A unit is preprocessed ([`preprocess`]), brought to one dialect ([`dialect`]) and split into declarations
//! ([`outline`]). Each declaration that matters is then rewritten ([`rewrite`]) and parsed ([`tree`]) alone, so
//! that they can be parsed in parallel and an error costs only one, or only one expression ([`piece`]).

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
mod spelling;
mod stream;
mod symbol;
#[cfg(test)]
mod tests;
mod tree;
mod unit;

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use self::outline::{Outline, TopLevel};
use self::piece::Parser;
use self::preprocess::Preprocessed;
use crate::project::{Compilation, Project};
use crate::source::{FileId, SourceFile};

pub(crate) use self::cache::Cache;
pub(crate) use self::limits::STACK_SIZE;
pub(crate) use self::spelling::written_name;
pub(crate) use self::unit::*;

/// Preprocesses and parses one translation unit. Never fails: what cannot be read is in the findings.
/// This thread and those of the current rayon pool need stacks of [`STACK_SIZE`].
pub(crate) fn parse(project: &Project, compilation: &Compilation, cache: &Cache, unmentioned: Unmentioned) -> Unit {
    let Preprocessed { tokens, packs, mut findings } = preprocess::preprocess(project, compilation, cache);
    let stream = dialect::unify(tokens, packs, &mut findings.seams.prefixes);
    let kept = |file: &Arc<SourceFile>| (file.id, (file.is_system, cache.trees(file, file.id == compilation.file)));
    let files: FxHashMap<_, _> = findings.files.iter().map(kept).collect();
    let is_system = |file: FileId| files.get(&file).is_some_and(|&(is_system, _)| is_system);
    findings.seams.prefixes.retain(|prefix| !is_system(prefix.file));
    findings.seams.sort();
    let Outline { pieces, file_scope, header_functions } = Outline::new(&stream, compilation, &findings, unmentioned);
    findings.header_functions = header_functions;

    let parse_one = |piece: &TopLevel| {
        let file = stream.tokens[piece.range.start].origin.file;
        let trees = files.get(&file).and_then(|(_, trees)| trees.as_deref());
        Parser { stream: &stream, file_scope: &file_scope, trees, is_system: is_system(file) }.parse(piece)
    };
    let parsed: Vec<_> = pieces.par_iter().with_min_len(16).map(parse_one).collect();

    let mut declarations = Vec::with_capacity(parsed.len());
    let mut guessed = FxHashSet::default();
    for piece in parsed {
        declarations.extend(piece.declaration);
        findings.skipped.extend(piece.skipped);
        findings.guesses.extend(piece.guesses.into_iter().filter(|guess| guessed.insert(guess.message.clone())));
        findings.guesses.extend(piece.unreadable);
    }
    Unit { file: compilation.file, declarations, findings: Arc::new(findings) }
}

/// Parses `files[0]`, which may include the others and the built-in headers. Each is a name and a text.
#[cfg(test)]
pub(crate) fn parse_strings(files: &[(&str, &str)]) -> Unit {
    let project = Project::of_strings(files);
    parse(&project, &project.compilations[0], &Cache::default(), Unmentioned::Kept)
}
