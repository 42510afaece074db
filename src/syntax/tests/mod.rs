//! Tests of the whole layer, on strings.

mod dialects;
mod errors;
mod garbled;
mod limits;
mod missing;
mod preprocessor;
mod units;

use super::outline::Outline;
use super::{Cache, STACK_SIZE, Unit, dialect, parse_strings, preprocess, rewrite};
use crate::project::Project;
use crate::source::Span;

fn parse(source: &str) -> Unit {
    parse_strings(&[("main.c", source)])
}

/// Runs `work` with the stacks that the product gives it.
fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(STACK_SIZE).build().expect("a thread").install(work)
}

/// The text at `span`.
fn shown(unit: &Unit, span: Span) -> &str {
    unit.findings.files.iter().find(|file| file.id == span.file).expect("a file that was read").slice(span)
}

fn line(unit: &Unit, span: Span) -> u32 {
    unit.findings.files.iter().find(|file| file.id == span.file).expect("a file that was read").line_of(span.start)
}

/// Why each declaration or expression was skipped.
fn losses(unit: &Unit) -> Vec<&str> {
    let guesses = unit.findings.guesses.iter().map(|guess| guess.message.as_str());
    let declarations = unit.findings.skipped.iter().map(|skipped| skipped.reason.as_str());
    declarations.chain(guesses.filter(|message| message.contains("is skipped"))).collect()
}

/// What lang-c is given for the declarations of `files[0]` that matter, with markers shortened to `$`.
fn rewritten(files: &[(&str, &str)]) -> String {
    let project = Project::of_strings(files);
    let compilation = &project.compilations[0];
    let preprocessed = preprocess::preprocess(&project, compilation, &Cache::default());
    let stream = dialect::unify(preprocessed.tokens, preprocessed.packs, &mut Vec::new());
    let outline = Outline::new(&stream, compilation, &preprocessed.findings, super::Unmentioned::Kept);
    let pieces =
        outline.pieces.iter().map(|piece| rewrite::rewrite(&stream, piece.range.clone(), &outline.file_scope, &[]));
    let tokens = pieces.flatten().flat_map(|piece| piece.tokens);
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
