//! Runs a command on a snapshot.

use std::path::Path;
use std::time::{Duration, Instant};

use super::extract::{Extraction, extract};
use super::layout::{AffectedFunction, affected_functions};
use super::{Command, CommandError, Context};
use crate::query::{Answer, Comparison, FunctionGraph, QueryError, Question};
use crate::workspace::{Snapshot, without_panic};

/// What a command yields, before it is written in any format.
pub(crate) struct Reply<'a> {
    pub(crate) snapshot: &'a Snapshot,
    pub(crate) body: Body,
    /// The query alone.
    pub(crate) elapsed: Duration,
}

pub(crate) enum Body {
    Answer(Answer, Shape),
    Extraction(Extraction),
    Graph(FunctionGraph),
    Comparison(Comparison),
    /// The findings are in the snapshot's report.
    Check {
        advice: Vec<String>,
    },
}

/// The part of an answer that its reader asked for.
pub(crate) enum Shape {
    Source,
    Steps,
    Variables,
    Functions(Vec<AffectedFunction>),
}

impl Command {
    pub(crate) fn run<'a>(&self, snapshot: &'a Snapshot, working_directory: &Path) -> Result<Reply<'a>, CommandError> {
        let analysis = &snapshot.analysis;
        let context = Context { sources: &analysis.sources, working_directory };
        let mut started = Instant::now();
        let body = without_panic(|| -> Result<Body, CommandError> {
            Ok(match self {
                Self::Ask(ask) => {
                    let query = ask.resolve(context)?;
                    started = Instant::now();
                    let answer = query.answer(analysis)?;
                    let shape = match query.question {
                        Question::Why { .. } => Shape::Steps,
                        Question::Deps(_) => Shape::Variables,
                        Question::Impact(_) => Shape::Functions(affected_functions(&answer.marks, analysis)),
                        _ => Shape::Source,
                    };
                    Body::Answer(answer, shape)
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
