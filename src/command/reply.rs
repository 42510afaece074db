//! Runs a command on a snapshot.

use std::num::NonZeroUsize;
use std::path::Path;
use std::time::{Duration, Instant};

use super::extract::{Extraction, extract};
use super::layout::{AffectedFunction, affected_functions};
use super::{Command, CommandError, Context, MarkedFile, Query, marked_files};
use crate::query::{Answer, Codebase, Comparison, FunctionGraph, Options, Order, QueryError, Question, RankedLine};
use crate::workspace::{Snapshot, without_panic};

const MOST_LINES_ON_A_TERMINAL: usize = 200;
const NEAREST_ON_A_TERMINAL: NonZeroUsize = NonZeroUsize::new(40).unwrap();
/// Each takes two rows.
const SUSPECTS_ON_A_TERMINAL: NonZeroUsize = NonZeroUsize::new(20).unwrap();

/// What a command yields, before it is written in any format.
pub(crate) struct Reply<'a> {
    pub(crate) snapshot: &'a Snapshot,
    pub(crate) body: Body,
    /// The query alone.
    pub(crate) elapsed: Duration,
}

pub(crate) enum Body {
    Answer(Answer, Layout),
    Extraction(Extraction),
    Graph(FunctionGraph),
    Comparison(Comparison),
    /// The findings are in the snapshot's report.
    Check {
        advice: Vec<String>,
    },
}

pub(crate) struct Layout {
    pub(crate) shape: ReplyForm,
    /// The answer's lines in order, if it was cut down to the nearest.
    pub(crate) nearest: Option<Vec<RankedLine>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Audience {
    /// At a terminal.
    Person,
    Program,
}

/// The part of an answer that its reader asked for.
pub(crate) enum ReplyForm {
    Source,
    /// Source, and then the first suspects.
    Dice,
    Suspects,
    Steps,
    Variables,
    Functions(Vec<AffectedFunction>),
}

impl Command {
    pub(crate) fn run<'a>(&self, snapshot: &'a Snapshot, working_directory: &Path) -> Result<Reply<'a>, CommandError> {
        self.run_for(Audience::Program, snapshot, working_directory)
    }

    pub(crate) fn run_for<'a>(
        &self,
        reader: Audience,
        snapshot: &'a Snapshot,
        working_directory: &Path,
    ) -> Result<Reply<'a>, CommandError> {
        let analysis = &snapshot.analysis;
        let context = Context { sources: &analysis.sources, working_directory };
        let mut started = Instant::now();
        let body = without_panic(|| -> Result<Body, CommandError> {
            Ok(match self {
                Self::Ask(ask) => {
                    let query = ask.resolve(context)?;
                    started = Instant::now();
                    match reader {
                        Audience::Person if ask.flags().0.leaves_length_open() => readable(query, analysis)?,
                        _ => shaped(&query, query.answer(analysis)?, analysis),
                    }
                }
                Self::Alias { first, second, .. } => {
                    let question = Question::Alias { first: first.resolve(context)?, second: second.resolve(context)? };
                    Body::Answer(
                        analysis.ask(&question, &Options::default())?,
                        Layout { shape: ReplyForm::Steps, nearest: None },
                    )
                }
                Self::Extract { criteria, output, .. } => {
                    let criteria = criteria.iter().map(|text| text.resolve(context)).collect::<Result<Vec<_>, _>>()?;
                    Body::Extraction(extract(&analysis.extract(&criteria)?, output, context)?)
                }
                Self::Graph { function, .. } => Body::Graph(analysis.function_graph(function)?),
                Self::Compare { criteria, seed, .. } => Body::Comparison(analysis.compare(*criteria as usize, *seed)),
                Self::Check { .. } => Body::Check { advice: snapshot.report.advice(&analysis.sources) },
            })
        });
        Ok(Reply { snapshot, body: body.map_err(CommandError)??, elapsed: started.elapsed() })
    }
}

/// The nearest lines alone, if all would be too many to read.
fn readable(mut query: Query, analysis: &Codebase) -> Result<Body, CommandError> {
    if matches!(query.question, Question::Why { .. }) {
        // With an order, a chain is a likely one if there is any, and else says what it assumes.
        query.options.order = Order::All;
    }
    let answer = query.answer(analysis)?;
    let mut lines = marked_files(&answer.marks, &analysis.sources).flat_map(MarkedFile::lines);
    let is_ranking = matches!(query.question, Question::Suspects { .. });
    let (most, shown) = if is_ranking {
        (SUSPECTS_ON_A_TERMINAL.get(), SUSPECTS_ON_A_TERMINAL)
    } else {
        (MOST_LINES_ON_A_TERMINAL, NEAREST_ON_A_TERMINAL)
    };
    if matches!(query.question, Question::Why { .. }) || lines.nth(most).is_none() {
        drop(lines);
        return Ok(shaped(&query, answer, analysis));
    }
    query.options.order = Order::First(shown);
    let mut answer = query.answer(analysis)?;
    answer.notes.last_mut().into_iter().for_each(|narrowing| narrowing.push_str("; --all prints the rest"));
    Ok(shaped(&query, answer, analysis))
}

fn shaped(query: &Query, answer: Answer, analysis: &Codebase) -> Body {
    let shape = match query.question {
        Question::Why { .. } => ReplyForm::Steps,
        Question::Deps(_) => ReplyForm::Variables,
        Question::Impact(_) => ReplyForm::Functions(affected_functions(&answer.marks, analysis)),
        Question::Dice { .. } => ReplyForm::Dice,
        Question::Suspects { .. } => ReplyForm::Suspects,
        _ => ReplyForm::Source,
    };
    let nearest = query.options.order.limit().map(|_| answer.nearest(&query.options).to_vec());
    Body::Answer(answer, Layout { shape, nearest })
}

impl Reply<'_> {
    pub(crate) fn notes(&self) -> &[String] {
        match &self.body {
            Body::Answer(answer, _) => &answer.notes,
            Body::Extraction(extraction) => &extraction.notes,
            Body::Comparison(comparison) => &comparison.notes,
            Body::Graph(_) | Body::Check { .. } => &[],
        }
    }
}

impl From<QueryError> for CommandError {
    fn from(error: QueryError) -> Self {
        Self(error.0)
    }
}
