//! From places in files to the functions that have code there.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::{Id, IdVec};
use crate::ir::{Function, FunctionId, Program};
use crate::source::{FileId, Sources, Span};

pub(crate) struct Index {
    /// The user's files, by name.
    pub(crate) files: Vec<FileId>,
    /// For each file, its position in `files`.
    ranks: IdVec<FileId, Option<u32>>,
    of_function: IdVec<FunctionId, FunctionExtents>,
    in_file: FxHashMap<FileId, Vec<(Span, FunctionId)>>,
}

/// From the first to the last token that a function has in each file.
type FunctionExtents = SmallVec<[Span; 1]>;

impl Index {
    pub(crate) fn new(program: &Program, sources: &Sources) -> Self {
        let extents = program.functions.as_slice().par_iter().map(|function| extents_of(&function.body));
        Self::of_extents(extents.collect::<Vec<_>>().into(), sources)
    }

    /// It is that of `old`, whose functions `new` has in the same order.
    pub(crate) fn carried_to(&self, old: &Program, new: &Program, sources: &Sources) -> Self {
        let extents = new.functions.enumerated().map(|(id, function)| {
            if Arc::ptr_eq(&function.body, &old.functions[id].body) {
                self.of_function[id].clone()
            } else {
                extents_of(&function.body)
            }
        });
        Self::of_extents(extents.collect(), sources)
    }

    fn of_extents(of_function: IdVec<FunctionId, FunctionExtents>, sources: &Sources) -> Self {
        let files: Vec<FileId> = sources.user_files().iter().map(|file| file.id).collect();
        let mut ranks = IdVec::filled(None, files.iter().map(|file| file.index() + 1).max().unwrap_or(0));
        files.iter().zip(0..).for_each(|(&file, rank)| ranks[file] = Some(rank));
        let mut in_file: FxHashMap<FileId, Vec<(Span, FunctionId)>> = FxHashMap::default();
        for (function, spans) in of_function.enumerated() {
            spans.iter().for_each(|&span| in_file.entry(span.file).or_default().push((span, function)));
        }
        Self { files, ranks, of_function, in_file }
    }

    /// `None` for a system header.
    #[inline]
    pub(crate) fn rank(&self, file: FileId) -> Option<u32> {
        *self.ranks.get(file)?
    }

    /// Orders spans as the user sees them.
    pub(crate) fn order(&self, span: Span) -> (u32, u32) {
        (self.rank(span.file).unwrap_or(u32::MAX), span.start)
    }

    pub(crate) fn functions_in(&self, file: FileId) -> impl Iterator<Item = (Span, FunctionId)> {
        self.in_file.get(&file).into_iter().flatten().copied()
    }

    /// Those that may have tokens in `span`, a unit's initialisers among them.
    pub(crate) fn functions_at(&self, span: Span) -> impl Iterator<Item = FunctionId> {
        self.functions_in(span.file).filter(move |&(extent, _)| overlap(extent, span)).map(|(_, function)| function)
    }
}

pub(crate) fn overlap(left: Span, right: Span) -> bool {
    left.file == right.file && left.start < right.end && right.start < left.end
}

fn extents_of(function: &Function) -> FunctionExtents {
    let mut extents: FunctionExtents = function.source.iter().map(|source| source.extent).collect();
    for token in function.tokens.items() {
        match extents.iter_mut().rfind(|extent| extent.file == token.file) {
            Some(extent) => (extent.start, extent.end) = (extent.start.min(token.start), extent.end.max(token.end)),
            None => extents.push(*token),
        }
    }
    extents
}
