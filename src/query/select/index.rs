//! From places in files to the functions that have code there.

use rustc_hash::FxHashMap;

use crate::base::{Id, IdVec};
use crate::ir::{FunctionId, Program};
use crate::source::{FileId, Sources, Span};

pub(crate) struct Index {
    /// The user's files, by name.
    pub(crate) files: Vec<FileId>,
    /// For each file, its position in `files`.
    ranks: IdVec<FileId, Option<u32>>,
    in_file: FxHashMap<FileId, Vec<(Span, FunctionId)>>,
}

impl Index {
    pub(crate) fn new(program: &Program, sources: &Sources) -> Self {
        let files: Vec<FileId> = sources.user_files().iter().map(|file| file.id).collect();
        let mut ranks = IdVec::filled(None, files.iter().map(|file| file.index() + 1).max().unwrap_or(0));
        files.iter().zip(0..).for_each(|(&file, rank)| ranks[file] = Some(rank));
        let mut in_file: FxHashMap<FileId, Vec<(Span, FunctionId)>> = FxHashMap::default();
        for (id, function) in program.functions.enumerated() {
            function.body.extents.iter().for_each(|&span| in_file.entry(span.file).or_default().push((span, id)));
        }
        Self { files, ranks, in_file }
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
