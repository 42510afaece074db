//! Tests of the whole layer, on strings.

mod dialects;
mod errors;
mod garbled;
mod limits;
mod missing;
mod preprocessor;
mod sharing;
mod trees;
mod units;

use std::sync::Arc;

use super::lexeme::Lexeme;
use super::outline::Outline;
use super::preprocess::{Preprocessed, preprocess};
use super::{Declaration, Findings, HeaderCache, Reader, STACK_SIZE, Unmentioned, rewrite, section, tree};
use crate::base::Unwatched;
use crate::project::{Compilation, Project};
use crate::source::Span;

struct ParsedUnit {
    declarations: Vec<Arc<Declaration>>,
    findings: Findings,
}

impl Reader for Vec<Arc<Declaration>> {
    fn read(&mut self, declaration: &Arc<Declaration>) {
        self.push(declaration.clone());
    }
}

/// With all its header functions.
fn parse_whole(project: &Project, compilation: &Compilation, cache: &HeaderCache) -> ParsedUnit {
    let parsed = super::parse(project, compilation, cache, Unmentioned::Kept, &Unwatched, |_, _| Vec::new());
    let (declarations, findings) = parsed.unwrap();
    ParsedUnit { declarations, findings }
}

/// Parses `files[0]`, which may include the others and the built-in headers. Each is a name and a text.
fn parse_strings(files: &[(&str, &str)]) -> ParsedUnit {
    let project = Project::of_strings(files);
    parse_whole(&project, &project.compilations[0], &HeaderCache::default())
}

fn parse(source: &str) -> ParsedUnit {
    parse_strings(&[("main.c", source)])
}

/// Runs `work` with the stacks that the product gives it.
fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(STACK_SIZE).build().expect("a thread").install(work)
}

/// The text at `span`.
fn shown(unit: &ParsedUnit, span: Span) -> &str {
    unit.findings.files.iter().find(|file| file.id == span.file).expect("a file that was read").slice(span)
}

fn line(unit: &ParsedUnit, span: Span) -> u32 {
    unit.findings.files.iter().find(|file| file.id == span.file).expect("a file that was read").line_of(span.start)
}

/// Why each declaration or expression was skipped.
fn losses(unit: &ParsedUnit) -> Vec<&str> {
    let guesses = unit.findings.guesses.iter().map(|guess| guess.message.as_str());
    let declarations = unit.findings.skipped.iter().map(|skipped| skipped.reason.as_str());
    declarations.chain(guesses.filter(|message| message.contains("is skipped"))).collect()
}

/// What the parser is given for each declaration of `files[0]` that matters.
fn rewritten_tokens(files: &[(&str, &str)]) -> Vec<Vec<Lexeme>> {
    let project = Project::of_strings(files);
    let compilation = &project.compilations[0];
    let Preprocessed { stretches, packs, findings, .. } = preprocess(&project, compilation, &HeaderCache::default());
    let (sections, own) = (section::sections(stretches, &packs, compilation.flags.machine()), Default::default());
    let outline = Outline::new(&sections, &own, compilation, &findings, Unmentioned::Kept);
    let pieces = outline.declarations.iter().map(|it| {
        rewrite::rewrite(&it.section.stream, it.piece.range.clone(), &outline.file_scope.around(it.number), &[])
    });
    pieces.flatten().map(|piece| piece.tokens).filter(|tokens| !tokens.is_empty()).collect()
}

/// The same as text, with markers shortened to `$`. lang-c's parser must make the same trees of it as ours.
fn rewritten(files: &[(&str, &str)]) -> String {
    let declarations = rewritten_tokens(files);
    assert_eq!(declarations.iter().find_map(|tokens| tree::oracle::disagreement(tokens)), None);
    let tokens = declarations.into_iter().flatten();
    tokens.map(|token| token.text()).collect::<Vec<_>>().join(" ").replace("__santoku_", "$")
}

/// Each source parses with nothing skipped, and is rewritten as given, blanks aside. `=` means unchanged.
#[track_caller]
fn assert_rewrites(cases: &[(&str, &str)]) {
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    let mut failures = Vec::new();
    for &(source, expected) in cases {
        let actual = rewritten(&[("main.c", source)]);
        if let Some(reason) = losses(&parse(source)).first() {
            failures.push(format!("{source}\n  is skipped: {reason}\n  as {actual}"));
        } else if squeezed(&actual) != squeezed(if expected == "=" { source } else { expected }) {
            failures.push(format!("{source}\n  gives {actual}\n  not   {expected}"));
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

/// As [`assert_rewrites`], for statements in a function that has the variables `a`, `b` and `p`.
#[track_caller]
fn assert_statements(cases: &[(&str, &str)]) {
    let wrap = |body: &str| {
        if body == "=" { body.to_owned() } else { format!("int f(int a, int b, int *p) {{\n  {body}\n}}") }
    };
    let wrapped: Vec<_> = cases.iter().map(|(source, expected)| (wrap(source), wrap(expected))).collect();
    assert_rewrites(&wrapped.iter().map(|(source, expected)| (source.as_str(), expected.as_str())).collect::<Vec<_>>());
}
