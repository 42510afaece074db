//! Groups an answer's marks by file, line and function, in time linear in the text that they touch.

use rustc_hash::FxHashMap;

use crate::query::{Codebase, FunctionOutline, Mark, RankedLine};
use crate::source::{SourceFile, Sources, Span};

#[derive(Clone, Copy)]
pub(crate) struct MarkedFile<'a> {
    pub(crate) file: &'a SourceFile,
    marks: &'a [Mark],
}

#[derive(Clone, Copy)]
pub(crate) struct MarkedLine<'a> {
    pub(crate) file: &'a SourceFile,
    pub(crate) number: u32,
    pub(crate) span: Span,
    /// Never empty.
    pub(crate) marks: &'a [Mark],
}

/// How much of one function an answer holds.
pub(crate) struct AffectedFunction {
    /// `None` for the lines of a file that are in no function.
    pub(crate) name: Option<String>,
    pub(crate) place: Span,
    pub(crate) lines: usize,
    pub(crate) distance: u32,
}

/// The size of the open program.
pub(crate) struct Size {
    pub(crate) files: usize,
    pub(crate) lines: usize,
    pub(crate) functions: usize,
}

/// `marks` are sorted as in an answer.
pub(crate) fn marked_files<'a>(
    marks: &'a [Mark],
    sources: &'a Sources,
) -> impl Iterator<Item = MarkedFile<'a>> + Clone {
    let by_file = marks.chunk_by(|left, right| left.span.file == right.span.file);
    by_file.filter_map(|marks| Some(MarkedFile { file: sources.get(marks[0].span.file)?, marks }))
}

/// The lines of `marks` as `order` has them.
pub(crate) fn lines_in_order<'a>(
    marks: &'a [Mark],
    order: &'a [RankedLine],
    sources: &'a Sources,
) -> impl Iterator<Item = (&'a RankedLine, MarkedLine<'a>)> {
    let lines = marked_files(marks, sources).flat_map(MarkedFile::lines);
    let lines: FxHashMap<_, _> = lines.map(|line| ((line.file.id, line.number), line)).collect();
    order.iter().filter_map(move |ranked| Some((ranked, *lines.get(&(ranked.file, ranked.line))?)))
}

/// Nearest first.
pub(super) fn affected_functions(marks: &[Mark], analysis: &Codebase) -> Vec<AffectedFunction> {
    let mut affected = Vec::new();
    for marked in marked_files(marks, &analysis.sources) {
        let functions = analysis.functions_in(marked.file.id);
        let mut lines: Vec<_> = marked.lines().map(|line| (line.function_among(&functions), line)).collect();
        lines.sort_by_key(|(function, _)| function.map(|function| function.name_span));
        affected.extend(lines.chunk_by(|left, right| left.0 == right.0).map(|group| {
            let (function, first) = group[0];
            AffectedFunction {
                name: function.map(|function| function.name.clone()),
                place: function.map_or(first.marks[0].span, |function| function.name_span),
                lines: group.len(),
                distance: group.iter().flat_map(|(_, line)| line.marks).map(|mark| mark.distance).min().unwrap_or(0),
            }
        }));
    }
    affected.sort_by_key(|function| function.distance);
    affected
}

impl<'a> MarkedFile<'a> {
    pub(crate) fn lines(self) -> impl Iterator<Item = MarkedLine<'a>> + Clone {
        let mut rest = self.marks;
        std::iter::from_fn(move || {
            let number = self.file.line_of(rest.first()?.span.start);
            let span = self.file.line_span(number)?;
            let count = 1 + rest[1..].iter().take_while(|mark| mark.span.start <= span.end).count();
            let marks = rest.split_off(..count)?;
            Some(MarkedLine { file: self.file, number, span, marks })
        })
    }
}

impl<'a> MarkedLine<'a> {
    /// The one that it lies in. `functions` are those of its file, sorted by position.
    pub(super) fn function_among(self, functions: &[FunctionOutline]) -> Option<&FunctionOutline> {
        let offset = self.marks[0].span.start;
        let started = functions.partition_point(|function| function.extent.start <= offset);
        functions[..started].last().filter(|function| offset < function.extent.end)
    }

    /// Each mark with its columns. Counting goes on from the mark before, since a line may be megabytes long.
    pub(crate) fn columns(self) -> impl Iterator<Item = (&'a Mark, std::ops::Range<u32>)> + Clone {
        let (mut offset, mut column) = (self.span.start, 1);
        let mut column_at = move |end: u32| {
            column += self.file.slice(Span { start: offset, end, ..self.span }).chars().count() as u32;
            offset = offset.max(end);
            column
        };
        self.marks.iter().map(move |mark| (mark, column_at(mark.span.start)..column_at(mark.span.end)))
    }
}

impl Size {
    pub(crate) fn of(analysis: &Codebase) -> Self {
        let files = analysis.sources.user_files();
        Self {
            files: files.len(),
            lines: files.iter().map(|file| file.line_count() as usize).sum(),
            functions: files.iter().map(|file| analysis.functions_in(file.id).len()).sum(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_and_restart_on_each_line() {
        let text = "\t/*é*/ a = \"日本\";\n\nb;\n";
        let sources = super::super::sources_in("/".as_ref(), &[("a.c", text)]);
        let file = sources.user_files()[0].id;
        let marks = ["a", "\"日本\"", "b"].map(|token| {
            let start = text.find(token).unwrap() as u32;
            Mark { span: Span { file, start, end: start + token.len() as u32 }, distance: 0 }
        });
        let lines = marked_files(&marks, &sources).flat_map(MarkedFile::lines);
        let found: Vec<_> = lines.flat_map(|line| line.columns().map(move |(_, range)| (line.number, range))).collect();
        assert_eq!(found, [(1, 8..9), (1, 12..16), (3, 1..2)]);
    }
}
