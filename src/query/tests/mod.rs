//! Each step of a question, on a program that is small enough to work out by hand.

mod flooded;
mod order;
mod slices;

use super::for_tests::open;
use super::present::order::lines;
use super::{Answer, Criterion, Options, Question, Selector};

/// `question` gets a way to name a criterion by its line and name. An empty name stands for the whole line.
fn ask(
    source: &str,
    options: &Options,
    question: impl Fn(&dyn Fn(u32, &str) -> Criterion) -> Question,
) -> (Answer, Vec<u32>) {
    let codebase = open(source);
    let criterion = |line, name: &str| {
        let selector = if name.is_empty() { Selector::Line } else { Selector::Name(name.into()) };
        Criterion { file: codebase.units[0].file, line, selector }
    };
    let answer = codebase.ask(&question(&criterion), options).unwrap();
    let marked = lines(&answer.marks, &codebase.sources).map(|it| it.line).collect();
    (answer, marked)
}

/// The answer, and the lines that it marks.
fn slice(source: &str, line: u32, name: &str, options: &Options) -> (Answer, Vec<u32>) {
    ask(source, options, |at| Question::Slice(vec![at(line, name)]))
}
