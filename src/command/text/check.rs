//! The report of `check`.

use std::io::{self, Write};
use std::time::Duration;

use super::{FAINT, HEADING, PATH, WARNING, counted};
use crate::command::Size;
use crate::query::ProgramOutline;
use crate::source::printable;
use crate::workspace::{FindingKind, Snapshot};

/// Of each kind; the other formats have them all.
const SHOWN: usize = 40;

pub(super) fn write(out: &mut dyn Write, snapshot: &Snapshot, advice: &[String]) -> io::Result<()> {
    let Snapshot { analysis, report } = snapshot;
    let size = Size::of(analysis);
    let counts =
        [(size.files, "file"), (report.units, "translation unit"), (size.lines, "line"), (size.functions, "function")];
    writeln!(out, "{HEADING}{}{HEADING:#}", counts.map(|(count, noun)| counted(count, noun)).join(", "))?;
    let skipped = counted(report.of_kind(FindingKind::Skipped).count(), "declaration");
    let missing = counted(report.of_kind(FindingKind::MissingHeader).count(), "header");
    let without_body = counted(report.of_kind(FindingKind::WithoutBody).count(), "function");
    writeln!(out, "{skipped} skipped, {missing} missing, {without_body} without a body")?;

    let programs = analysis.programs();
    if programs.len() > 1 {
        writeln!(out, "\n{HEADING}{}{HEADING:#}", counted(programs.len(), "program"))?;
        for ProgramOutline { main, files } in programs.iter().take(SHOWN) {
            let name = analysis.sources.get(main.file).map_or("", |file| &file.name);
            writeln!(out, "  {PATH}{}{PATH:#}: {}", printable(name), counted(files.len(), "file"))?;
        }
        if programs.len() > SHOWN {
            writeln!(out, "  {FAINT}and {} more; --format json lists them{FAINT:#}", programs.len() - SHOWN)?;
        }
    }

    for findings in report.findings.chunk_by(|left, right| left.kind == right.kind) {
        writeln!(out, "\n{WARNING}{}{WARNING:#}", title(findings[0].kind))?;
        for finding in findings.iter().take(SHOWN) {
            let place = finding.place.and_then(|span| {
                let file = analysis.sources.get(span.file)?;
                let position = file.position(span.start);
                Some(format!("{PATH}{}:{}:{}{PATH:#}: ", printable(&file.name), position.line, position.column))
            });
            writeln!(out, "  {}{}", place.unwrap_or_default(), printable(&finding.message))?;
        }
        if findings.len() > SHOWN {
            writeln!(out, "  {FAINT}and {} more; --format quickfix lists them{FAINT:#}", findings.len() - SHOWN)?;
        }
    }

    if !advice.is_empty() {
        writeln!(out, "\n{HEADING}What would help{HEADING:#}")?;
        advice.iter().take(SHOWN).try_for_each(|line| writeln!(out, "  {}", printable(line)))?;
    }
    writeln!(out, "\n{HEADING}Time{HEADING:#}")?;
    let total: Duration = report.times.iter().map(|&(_, time)| time).sum();
    for (name, time) in report.times.iter().map(|&(phase, time)| (phase.name(), time)).chain([("in all", total)]) {
        writeln!(out, "  {name:<20}{:>9.1} ms", time.as_secs_f64() * 1e3)?;
    }
    Ok(())
}

fn title(kind: FindingKind) -> &'static str {
    match kind {
        FindingKind::Skipped => "Skipped, and assumed to read and write all that they mention",
        FindingKind::MissingHeader => "Missing headers",
        FindingKind::WithoutBody => "Functions assumed to read and write all that they can reach",
        FindingKind::Guess => "Guesses",
        FindingKind::Linking => "Linking",
        FindingKind::Precision => "Precision given up",
        FindingKind::Project => "Finding the files",
    }
}
