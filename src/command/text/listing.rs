//! Source lines with their numbers, the answer's tokens standing out from the rest.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

use super::{FAINT, NUMBER, PATH, counted};
use crate::command::{MarkedFile, MarkedLine, marked_files};
use crate::query::{Answer, Mark, Step};
use crate::source::{Sources, Span, printable};

const CRITERION: Style = AnsiColor::Red.on_default().bold();

pub(super) fn source(out: &mut dyn Write, answer: &Answer, sources: &Sources) -> io::Result<()> {
    let mut criteria = answer.criteria.clone();
    criteria.sort();
    let (mut files, mut lines) = (0, 0);
    for marked in marked_files(&answer.marks, sources) {
        writeln!(out, "{PATH}{}{PATH:#}", printable(&marked.file.name))?;
        let width = marked.file.line_count().ilog10() as usize + 1;
        for line in marked.lines() {
            let first = criteria.partition_point(|span| (span.file, span.end) <= (line.span.file, line.span.start));
            let after = criteria.partition_point(|span| (span.file, span.start) < (line.span.file, line.span.end));
            let here = criteria.get(first..after).unwrap_or_default();
            let (style, rule) = if here.is_empty() { (FAINT, '│') } else { (CRITERION, '▶') };
            write!(out, "{NUMBER}{:>width$}{NUMBER:#} {style}{rule}{style:#} ", line.number)?;
            tokens(out, line, line.span.start, here)?;
            lines += 1;
        }
        writeln!(out)?;
        files += 1;
    }
    writeln!(out, "{FAINT}{} in {}{FAINT:#}", counted(lines, "line"), counted(files, "file"))
}

pub(super) fn steps(out: &mut dyn Write, steps: &[Step], sources: &Sources) -> io::Result<()> {
    let width = steps.len().max(1).ilog10() as usize + 1;
    for (number, step) in (1..).zip(steps) {
        let place = sources.place(step.span);
        writeln!(out, "{number:>width$}. {PATH}{}{PATH:#}  {}", printable(&place), printable(&step.reason))?;
        let marks = [Mark { span: step.span, distance: 0 }];
        for line in marked_files(&marks, sources).flat_map(MarkedFile::lines) {
            let text = line.file.slice(line.span);
            write!(out, "{:width$}    ", "")?;
            tokens(out, line, line.span.start + (text.len() - text.trim_start().len()) as u32, &[step.span])?;
        }
    }
    Ok(())
}

/// The line from `start` on, and its end. `criteria` are sorted.
fn tokens(out: &mut dyn Write, line: MarkedLine, start: u32, mut criteria: &[Span]) -> io::Result<()> {
    let mut offset = start;
    let mut write_to = |end: u32, style: Style| {
        let end = end.clamp(offset, line.span.end);
        let text = line.file.slice(Span { start: offset, end, ..line.span });
        offset = end;
        match text.trim().len() {
            0 => write!(out, "{}", printable(text)),
            _ if style == FAINT => write!(out, "{style}{}{style:#}", printable(&shortened(text))),
            _ => write!(out, "{style}{}{style:#}", printable(text)),
        }
    };
    for &Mark { span, .. } in line.marks {
        write_to(span.start, FAINT)?;
        while let [criterion, rest @ ..] = criteria
            && criterion.start < span.end
        {
            write_to(criterion.start, Style::new())?;
            write_to(criterion.end.min(span.end), CRITERION)?;
            if criterion.end > span.end {
                break;
            }
            criteria = rest;
        }
        write_to(span.end, Style::new())?;
    }
    write_to(line.span.end, FAINT)?;
    writeln!(out)
}

/// Generated code can have lines of any length, most of which is beside the point.
fn shortened(text: &str) -> std::borrow::Cow<'_, str> {
    const LONGEST: usize = 400;
    const KEPT: usize = 40;
    if text.len() <= LONGEST {
        return text.into();
    }
    let (head, tail) = (text.floor_char_boundary(KEPT), text.floor_char_boundary(text.len() - KEPT));
    format!("{} … {}", &text[..head], &text[tail..]).into()
}
