//! Source lines with their numbers, the answer's tokens standing out from the rest.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::{FAINT, HEADING, NUMBER, PATH, counted};
use crate::command::{MarkedFile, MarkedLine, lines_in_order, marked_files};
use crate::query::{Answer, Codebase, Mark, RankedLine, Step, Suspect};
use crate::source::{Sources, Span, printable};

const CRITERION: Style = AnsiColor::Red.on_default().bold();
const SUSPECTS_UNDER_A_DICE: usize = 5;
/// In bytes. Longer text between the answer's tokens is shortened.
const LONGEST_BESIDE: usize = 400;

/// Whether the styles will be stripped. A long listing then saves making most of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Styles {
    Shown,
    Stripped,
}

pub(super) fn source(out: &mut dyn Write, answer: &Answer, sources: &Sources, styles: Styles) -> io::Result<()> {
    let mut criteria = answer.criteria.clone();
    criteria.sort();
    let files: Vec<MarkedFile> = marked_files(&answer.marks, sources).collect();
    let texts: Vec<_> =
        files.par_iter().map(|&marked| one_file(marked, &criteria, styles)).collect::<io::Result<_>>()?;
    texts.iter().try_for_each(|(text, _)| out.write_all(text))?;
    let lines = texts.iter().map(|&(_, lines)| lines).sum();
    writeln!(out, "{FAINT}{} in {}{FAINT:#}", counted(lines, "line"), counted(files.len(), "file"))
}

/// Its text, and how many lines of source that shows.
fn one_file(marked: MarkedFile, criteria: &[Span], styles: Styles) -> io::Result<(Vec<u8>, usize)> {
    let (mut out, mut lines) = (Vec::new(), 0);
    writeln!(out, "{PATH}{}{PATH:#}", printable(&marked.file.name))?;
    let width = marked.file.line_count().ilog10() as usize + 1;
    for line in marked.lines() {
        let here = within(line.span, criteria);
        let (style, rule) = if here.is_empty() { (FAINT, '│') } else { (CRITERION, '▶') };
        let text = line.file.slice(line.span);
        if styles == Styles::Stripped && text.len() <= LONGEST_BESIDE {
            writeln!(out, "{:>width$} {rule} {}", line.number, printable(text))?;
        } else {
            write!(out, "{NUMBER}{:>width$}{NUMBER:#} {style}{rule}{style:#} ", line.number)?;
            tokens(&mut out, line, line.span.start, here)?;
            writeln!(out)?;
        }
        lines += 1;
    }
    writeln!(out)?;
    Ok((out, lines))
}

/// One line under another as they are to be read, each with its place and its function.
pub(super) fn nearest(
    out: &mut dyn Write,
    answer: &Answer,
    order: &[RankedLine],
    codebase: &Codebase,
) -> io::Result<()> {
    let mut criteria = answer.criteria.clone();
    criteria.sort();
    let lines: Vec<_> = lines_in_order(&answer.marks, order, &codebase.sources).collect();
    let mut functions_in = FxHashMap::default();
    let width_of = |line: &MarkedLine| printable(&line.file.name).width() + line.number.ilog10() as usize;
    let width = lines.iter().map(|(_, line)| width_of(line)).max().unwrap_or(0);
    for tier in lines.chunk_by(|left, right| left.0.rank.tier() == right.0.rank.tier()) {
        writeln!(out, "{HEADING}{}{HEADING:#}", tier[0].0.rank.tier().heading())?;
        for &(_, line) in tier {
            let (name, gap) = (printable(&line.file.name), width - width_of(&line));
            write!(out, "  {PATH}{name}{PATH:#}:{NUMBER}{}{NUMBER:#}{:gap$}  ", line.number, "")?;
            tokens(out, line, first_token(line), within(line.span, &criteria))?;
            let functions = functions_in.entry(line.file.id).or_insert_with(|| codebase.functions_in(line.file.id));
            match line.function_among(functions).filter(|it| !line.span.contains(it.name_span.file, it.name_span.start))
            {
                Some(function) => writeln!(out, "  {FAINT}· {}(){FAINT:#}", printable(&function.name))?,
                None => writeln!(out)?,
            }
        }
    }
    Ok(())
}

pub(super) fn dice(
    out: &mut dyn Write,
    answer: &Answer,
    order: Option<&[RankedLine]>,
    codebase: &Codebase,
    styles: Styles,
) -> io::Result<()> {
    let sources = &codebase.sources;
    match order {
        _ if answer.marks.is_empty() => {}
        Some(order) => nearest(out, answer, order, codebase)?,
        None => source(out, answer, sources, styles)?,
    }
    let first = &answer.suspects[..answer.suspects.len().min(SUSPECTS_UNDER_A_DICE)];
    if !first.is_empty() {
        let gap = if answer.marks.is_empty() { "" } else { "\n" };
        writeln!(
            out,
            "{gap}{HEADING}the first {} of {}{HEADING:#}",
            first.len(),
            counted(answer.suspects.len(), "suspect")
        )?;
    }
    suspects(out, first, sources)
}

pub(super) fn suspects(out: &mut dyn Write, suspects: &[Suspect], sources: &Sources) -> io::Result<()> {
    let width = suspects.len().max(1).ilog10() as usize + 1;
    for (number, suspect) in (1..).zip(suspects) {
        let name = printable(sources.get(suspect.span.file).map_or("", |file| &file.name));
        let text = shortened(sources.text(suspect.span));
        writeln!(
            out,
            "{number:>width$}. {PATH}{name}{PATH:#}:{NUMBER}{}{NUMBER:#}  {}",
            suspect.line,
            printable(&text)
        )?;
        writeln!(out, "{:width$}    {FAINT}{}{FAINT:#}", "", printable(&suspect.reason))?;
    }
    Ok(())
}

pub(super) fn steps(out: &mut dyn Write, steps: &[Step], sources: &Sources) -> io::Result<()> {
    let width = steps.len().max(1).ilog10() as usize + 1;
    for (number, step) in (1..).zip(steps) {
        let place = sources.place(step.span);
        writeln!(out, "{number:>width$}. {PATH}{}{PATH:#}  {}", printable(&place), printable(&step.reason))?;
        let marks = [Mark { span: step.span, distance: 0 }];
        for line in marked_files(&marks, sources).flat_map(MarkedFile::lines) {
            write!(out, "{:width$}    ", "")?;
            tokens(out, line, first_token(line), &[step.span])?;
            writeln!(out)?;
        }
    }
    Ok(())
}

fn first_token(line: MarkedLine) -> u32 {
    line.span.end - line.file.slice(line.span).trim_start().len() as u32
}

/// `spans` are sorted.
fn within(line: Span, spans: &[Span]) -> &[Span] {
    let first = spans.partition_point(|span| (span.file, span.end) <= (line.file, line.start));
    let after = spans.partition_point(|span| (span.file, span.start) < (line.file, line.end));
    spans.get(first..after).unwrap_or_default()
}

/// The line from `start` on. `criteria` are sorted.
fn tokens(out: &mut dyn Write, line: MarkedLine, start: u32, mut criteria: &[Span]) -> io::Result<()> {
    let mut offset = start;
    let mut write_to = |end: u32, style: Style| {
        let end = end.clamp(offset, line.span.end);
        let text = line.file.slice(Span { start: offset, end, ..line.span });
        offset = end;
        match text.trim().len() {
            _ if text.is_empty() => Ok(()),
            _ if style.is_plain() => out.write_all(printable(text).as_bytes()),
            0 => out.write_all(printable(text).as_bytes()),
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
    write_to(line.span.end, FAINT)
}

/// Generated code can have lines of any length, most of which is beside the point.
fn shortened(text: &str) -> std::borrow::Cow<'_, str> {
    const KEPT: usize = 40;
    if text.len() <= LONGEST_BESIDE {
        return text.into();
    }
    let (head, tail) = (text.floor_char_boundary(KEPT), text.floor_char_boundary(text.len() - KEPT));
    format!("{} … {}", &text[..head], &text[tail..]).into()
}
