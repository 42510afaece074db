//! Decoded files, and places in them.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use crate::base::{Id, define_id};

define_id!(
    /// A path. It keeps its id from one build to the next. Ids are handed out by racing threads, so nothing
    /// that a user sees may be ordered by them.
    FileId
);

/// A range of bytes of a file's decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub(crate) file: FileId,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

/// Both count from 1. A column counts characters, a tab as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Position {
    pub(crate) line: u32,
    pub(crate) column: u32,
}

/// One version of a file, as UTF-8 whose lines end in `\n`.
#[derive(Debug)]
pub(crate) struct SourceFile {
    pub(crate) id: FileId,
    /// Absolute.
    pub(crate) path: PathBuf,
    /// As shown to the user: from the working directory, or absolute outside it.
    pub(crate) name: String,
    /// A header of the compiler or of an installed library, and so never part of an answer.
    pub(crate) is_system: bool,
    text: String,
    line_starts: Vec<u32>,
}

/// The files of one build.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    files: Vec<Option<Arc<SourceFile>>>,
}

impl Span {
    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(crate) fn contains(self, file: FileId, offset: u32) -> bool {
        self.file == file && (self.start..self.end).contains(&offset)
    }
}

impl SourceFile {
    pub(crate) fn new(id: FileId, path: PathBuf, name: String, is_system: bool, text: String) -> Self {
        let breaks =
            memchr::memchr_iter(b'\n', text.as_bytes()).map(|offset| offset + 1).filter(|&start| start < text.len());
        let line_starts = std::iter::once(0).chain(breaks).map(|start| start as u32).collect();
        Self { id, path, name, is_system, text, line_starts }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// At least 1: an empty file has one empty line.
    pub(crate) fn line_count(&self) -> u32 {
        self.line_starts.len() as u32
    }

    /// The line without its `\n`, if the file has it.
    #[inline]
    pub(crate) fn line_span(&self, line: u32) -> Option<Span> {
        let start = *self.line_starts.get(line.checked_sub(1)? as usize)?;
        let last_end = || (self.text.len() - usize::from(self.text.ends_with('\n'))) as u32;
        let end = self.line_starts.get(line as usize).map_or_else(last_end, |next| next - 1);
        Some(Span { file: self.id, start, end })
    }

    /// Empty for a line that the file does not have.
    pub(crate) fn line_text(&self, line: u32) -> &str {
        self.line_span(line).map_or("", |span| self.slice(span))
    }

    /// Empty for a span that does not fit this version of the file.
    pub(crate) fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or("")
    }

    pub(crate) fn line_of(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// As [`Self::line_of`], for an offset past that line. In a long answer it is most often in one of the next.
    #[inline]
    pub(crate) fn line_after(&self, line: u32, offset: u32) -> u32 {
        const NEXT: usize = 8;
        let next = self.line_starts.get(line as usize..).and_then(|starts| starts.first_chunk::<NEXT>());
        match next.map_or(0, |starts| starts.iter().filter(|&&start| start <= offset).count()) {
            passed @ 1..NEXT => line + passed as u32,
            _ => self.line_of(offset),
        }
    }

    pub(crate) fn position(&self, offset: u32) -> Position {
        let line = self.line_of(offset);
        let before = self.slice(Span { file: self.id, start: self.line_starts[line as usize - 1], end: offset });
        Position { line, column: before.chars().count() as u32 + 1 }
    }

    /// Where the character at `position` starts, if there is one.
    pub(crate) fn offset(&self, position: Position) -> Option<u32> {
        let line = self.line_span(position.line)?;
        let (within, _) = self.slice(line).char_indices().nth(position.column.checked_sub(1)? as usize)?;
        Some(line.start + within as u32)
    }
}

impl Sources {
    pub(crate) fn insert(&mut self, file: Arc<SourceFile>) {
        let index = file.id.index();
        if self.files.len() <= index {
            self.files.resize(index + 1, None);
        }
        self.files[index] = Some(file);
    }

    pub(crate) fn get(&self, id: FileId) -> Option<&Arc<SourceFile>> {
        self.files.get(id.index())?.as_ref()
    }

    /// The files that are not system headers, sorted by name.
    pub(crate) fn user_files(&self) -> Vec<&Arc<SourceFile>> {
        let mut files: Vec<_> = self.files.iter().flatten().filter(|file| !file.is_system).collect();
        files.sort_by(|left, right| left.name.cmp(&right.name));
        files
    }

    pub(crate) fn text(&self, span: Span) -> &str {
        self.get(span.file).map_or("", |file| file.slice(span))
    }

    /// The file and line of the span's start.
    pub(crate) fn line_at(&self, span: Span) -> Option<(FileId, u32)> {
        Some((span.file, self.get(span.file)?.line_of(span.start)))
    }

    /// `path:line` of the span's start.
    pub(crate) fn place(&self, span: Span) -> String {
        self.get(span.file).map_or_else(String::new, |file| format!("{}:{}", file.name, file.line_of(span.start)))
    }
}
