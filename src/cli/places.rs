//! One place a line, for scripts (`path:line`) and editors (`path:line:column: text`).

use std::io::{self, Write};

use crate::command::{Body, Layout, MarkedFile, Reply, ReplyForm, lines_in_order, marked_files};
use crate::source::{Span, printable};

pub(super) fn write(out: &mut impl Write, reply: &Reply, is_quickfix: bool) -> io::Result<()> {
    let sources = &reply.snapshot.analysis.sources;
    let mut previous = None;
    let mut entry = |span: Span, text: &str| {
        let Some(file) = sources.get(span.file) else { return Ok(()) };
        let (name, position) = (printable(&file.name), file.position(span.start));
        if is_quickfix {
            writeln!(out, "{name}:{}:{}: {}", position.line, position.column, printable(text))
        } else if previous.replace((file.id, position.line)) != Some((file.id, position.line)) {
            writeln!(out, "{name}:{}", position.line)
        } else {
            Ok(())
        }
    };
    match &reply.body {
        Body::Answer(answer, Layout { shape: ReplyForm::Steps, .. }) => {
            answer.steps.iter().try_for_each(|step| entry(step.span, &step.reason))
        }
        Body::Answer(answer, Layout { shape: ReplyForm::Variables, .. }) => {
            answer.variables.iter().try_for_each(|variable| {
                entry(variable.declaration, &format!("{}: {}, {}", variable.name, variable.type_name, variable.scope))
            })
        }
        Body::Answer(answer, Layout { nearest: Some(order), .. }) => {
            let mut lines = lines_in_order(&answer.marks, order, sources);
            lines.try_for_each(|(_, line)| entry(line.marks[0].span, line.file.slice(line.span).trim()))
        }
        Body::Answer(answer, _) => {
            let mut lines = marked_files(&answer.marks, sources).flat_map(MarkedFile::lines);
            lines.try_for_each(|line| entry(line.marks[0].span, line.file.slice(line.span).trim()))
        }
        Body::Check { .. } => {
            let mut findings = reply.snapshot.report.findings.iter();
            findings.try_for_each(|finding| finding.place.map_or(Ok(()), |place| entry(place, &finding.message)))
        }
        // Their `--format` offers no list of places.
        Body::Extraction(_) | Body::Graph(_) | Body::Comparison(_) => Ok(()),
    }
}
