//! Replies as one line of JSON. Keys may be added, but none may change while [`VERSION`] stays.

use std::io::{self, Write};
use std::time::Duration;

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::command::{Body, CommandError, Layout, MarkedFile, Reply, ReplyForm, Size, marked_files};
use crate::query::{Answer, Comparison, FunctionGraph, GraphEdge};
use crate::source::{FileId, Sources, Span, printable};
use crate::workspace::{FindingKind, Snapshot};

const VERSION: u32 = 1;

pub(super) fn write(out: &mut impl Write, reply: &Result<Reply, CommandError>, spans: bool) -> io::Result<()> {
    let mut serializer = serde_json::Serializer::with_formatter(&mut *out, Harmless);
    match reply {
        Err(error) => json!({ "error": error.0 }).serialize(&mut serializer)?,
        Ok(reply) => envelope(reply, spans).serialize(&mut serializer)?,
    }
    writeln!(out)
}

#[derive(Serialize)]
struct Envelope<'a> {
    version: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    files: Option<Vec<File<'a>>>,
    #[serde(serialize_with = "edges", skip_serializing_if = "Option::is_none")]
    edges: Option<&'a [GraphEdge]>,
    /// The command's own keys.
    #[serde(flatten)]
    details: Value,
    notes: &'a [String],
    elapsed_ms: f64,
}

/// Written as it is walked, since an answer may have a million spans.
#[derive(Serialize)]
struct File<'a> {
    path: &'a str,
    #[serde(serialize_with = "lines")]
    lines: MarkedFile<'a>,
    #[serde(serialize_with = "spans", skip_serializing_if = "Option::is_none")]
    spans: Option<MarkedFile<'a>>,
}

#[derive(Serialize)]
struct MarkedSpan {
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
    distance: u32,
}

/// Written as they are walked too, since a large function has a hundred thousand.
#[derive(Serialize)]
struct WrittenEdge {
    from: usize,
    kind: &'static str,
    to: usize,
}

fn envelope<'a>(reply: &'a Reply, with_spans: bool) -> Envelope<'a> {
    let sources = &reply.snapshot.analysis.sources;
    let file =
        |marked: MarkedFile<'a>| File { path: &marked.file.name, lines: marked, spans: with_spans.then_some(marked) };
    let (files, details) = match &reply.body {
        Body::Answer(answer, Layout { shape, nearest }) => {
            let mut details = answer_details(answer, shape, sources);
            if let Some(nearest) = nearest {
                details["nearest"] = array(nearest, |it| json!({ "path": path(it.file, sources), "line": it.line }));
            }
            (Some(marked_files(&answer.marks, sources).map(file).collect()), details)
        }
        Body::Extraction(extraction) => {
            (None, json!({ "written": array(&extraction.written, |path| path.to_string_lossy().into()) }))
        }
        Body::Graph(function) => (None, graph(function, sources)),
        Body::Comparison(experiments) => (None, comparison(experiments)),
        Body::Check { advice } => (None, check(reply.snapshot, advice)),
    };
    let edges = if let Body::Graph(function) = &reply.body { Some(&function.edges[..]) } else { None };
    Envelope { version: VERSION, files, edges, details, notes: reply.notes(), elapsed_ms: milliseconds(reply.elapsed) }
}

fn lines<S: Serializer>(file: &MarkedFile, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(file.lines().map(|line| line.number))
}

fn spans<S: Serializer>(file: &Option<MarkedFile>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(file.iter().flat_map(|file| file.lines()).flat_map(|line| {
        line.columns().map(move |(mark, columns)| MarkedSpan {
            line: line.number,
            column: columns.start,
            end_line: line.number,
            end_column: columns.end,
            distance: mark.distance,
        })
    }))
}

fn edges<S: Serializer>(edges: &Option<&[GraphEdge]>, serializer: S) -> Result<S::Ok, S::Error> {
    let edges = edges.unwrap_or_default().iter();
    serializer.collect_seq(edges.map(|&GraphEdge { from, to, kind }| WrittenEdge { from, kind, to }))
}

fn answer_details(answer: &Answer, shape: &ReplyForm, sources: &Sources) -> Value {
    match shape {
        ReplyForm::Source => json!({}),
        ReplyForm::Dice | ReplyForm::Suspects => json!({ "suspects": array(&answer.suspects, |it| {
            json!({ "path": path(it.span.file, sources), "line": it.line, "score": it.score, "reason": it.reason })
        })}),
        ReplyForm::Steps => json!({ "steps": array(&answer.steps, |step| {
            placed(json!({ "text": sources.text(step.span), "reason": step.reason }), Some(step.span), sources)
        })}),
        ReplyForm::Variables => json!({ "variables": array(&answer.variables, |variable| {
            let keys = json!({
                "name": variable.name,
                "type": variable.type_name,
                "scope": variable.scope,
                "distance": variable.distance,
            });
            placed(keys, Some(variable.declaration), sources)
        })}),
        ReplyForm::Functions(functions) => json!({ "functions": array(functions, |function| {
            let keys = json!({ "name": function.name, "lines": function.lines, "distance": function.distance });
            placed(keys, Some(function.place), sources)
        })}),
    }
}

fn graph(graph: &FunctionGraph, sources: &Sources) -> Value {
    json!({
        "function": placed(json!({ "name": graph.function.name }), Some(graph.function.name_span), sources),
        "nodes": array(graph.nodes.iter().enumerate(), |(id, node)| {
            placed(json!({ "id": id, "kind": node.kind, "label": node.label }), node.span, sources)
        }),
        "summary": array(&graph.summary, |effect| {
            json!({ "name": effect.name, "modified": effect.modified, "depends_on": effect.depends_on })
        }),
    })
}

fn comparison(comparison: &Comparison) -> Value {
    let tables = array(&comparison.tables, |table| {
        let rows = array(&table.rows, |row| {
            json!({
                "name": row.name,
                "mean_lines": row.mean_lines,
                "mean_ms": row.mean_milliseconds,
                "precision": row.precision,
            })
        });
        json!({ "title": table.title, "rows": rows })
    });
    json!({ "criteria": comparison.criteria, "tables": tables })
}

fn check(Snapshot { analysis, report }: &Snapshot, advice: &[String]) -> Value {
    let size = Size::of(analysis);
    let findings = array(&report.findings, |finding| {
        let kind = match finding.kind {
            FindingKind::Skipped => "skipped",
            FindingKind::MissingHeader => "missing-header",
            FindingKind::WithoutBody => "without-body",
            FindingKind::Guess => "guess",
            FindingKind::Linking => "linking",
            FindingKind::Precision => "precision",
            FindingKind::Project => "project",
        };
        let keys = json!({ "kind": kind, "name": finding.name, "message": finding.message });
        placed(keys, finding.place, &analysis.sources)
    });
    let path = |file| path(file, &analysis.sources);
    let programs =
        array(analysis.programs(), |it| json!({ "main": path(it.main.file), "files": array(it.files, path) }));
    json!({
        "programs": programs,
        "counts": { "files": size.files, "units": report.units, "lines": size.lines, "functions": size.functions },
        "paths": array(analysis.sources.user_files(), |file| file.name.as_str().into()),
        "findings": findings,
        "advice": advice,
        "phases": array(&report.times, |&(phase, time)| json!({ "name": phase.name(), "ms": milliseconds(time) })),
    })
}

fn path(file: FileId, sources: &Sources) -> Value {
    sources.get(file).map_or(Value::Null, |file| file.name.as_str().into())
}

fn array<T>(items: impl IntoIterator<Item = T>, convert: impl FnMut(T) -> Value) -> Value {
    items.into_iter().map(convert).collect()
}

/// `object` with the keys of a place, if it has one.
fn placed(mut object: Value, span: Option<Span>, sources: &Sources) -> Value {
    if let Some((span, file)) = span.and_then(|span| Some((span, sources.get(span.file)?))) {
        let (start, end) = (file.position(span.start), file.position(span.end));
        object["path"] = file.name.as_str().into();
        for (key, value) in
            [("line", start.line), ("column", start.column), ("end_line", end.line), ("end_column", end.column)]
        {
            object[key] = value.into();
        }
    }
    object
}

fn milliseconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e3
}

/// Also escapes the control characters that JSON lets pass, since it is often read in a terminal.
struct Harmless;

impl serde_json::ser::Formatter for Harmless {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        if fragment.bytes().all(|byte| byte < 0x7f) {
            return out.write_all(fragment.as_bytes());
        }
        for (character, shown) in fragment.chars().zip(printable(fragment).chars()) {
            if character == shown { write!(out, "{character}")? } else { write!(out, "\\u{:04x}", character as u32)? }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_escaped_and_survive() {
        let (message, mut out) = ("é\x1b\x7f\u{9b}\u{202e}\"", Vec::new());
        write(&mut out, &Err(CommandError(message.into())), false).unwrap();
        assert_eq!(str::from_utf8(&out).unwrap(), "{\"error\":\"é\\u001b\\u007f\\u009b\\u202e\\\"\"}\n");
        assert_eq!(serde_json::from_slice::<Value>(&out).unwrap()["error"], message);
    }
}
