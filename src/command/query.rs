//! Resolves a parsed command against the open program.

use std::sync::Arc;

use super::flags::{CommonFlags, Output};
use super::{Ask, CommandError, Context, CriterionText};
use crate::query::{Algorithm, Answer, Basis, Codebase, Criterion, Options, Order, QueryError, Question};

/// A question that is ready to be asked.
#[derive(Clone, Debug)]
pub(crate) struct Query {
    pub(crate) question: Question,
    pub(crate) options: Options,
    /// What resolving it had to leave out, such as a deleted file.
    pub(crate) notes: Vec<String>,
}

impl Query {
    pub(crate) fn answer(&self, analysis: &Codebase) -> Result<Answer, QueryError> {
        Ok(self.completed(analysis.ask(&self.question, &self.options)?, analysis))
    }

    /// `answer` is that to the question alone.
    pub(crate) fn completed(&self, mut answer: Answer, analysis: &Codebase) -> Answer {
        if let Some(coverage) = &self.options.executed {
            answer.notes.extend(coverage.notes_on(&answer, analysis));
        }
        answer.notes.splice(0..0, self.notes.iter().cloned());
        answer.keep_nearest(&self.options, &analysis.sources);
        answer.notes.extend(answer.narrowing(&self.options));
        answer
    }
}

impl Ask {
    /// Reads the tracefile and runs git, where the command needs them.
    pub(crate) fn resolve(&self, context: Context) -> Result<Query, CommandError> {
        let one = |text: &CriterionText| text.resolve(context);
        let each = |texts: &[CriterionText]| texts.iter().map(one).collect::<Result<Vec<Criterion>, _>>();
        let mut notes = Vec::new();
        let question = match self {
            Self::Slice { criteria, .. } => Question::Slice(each(criteria)?),
            Self::Ripple { criteria, .. } => Question::Ripple(each(criteria)?),
            Self::Dice { bad: Some(bad), good, runs, .. } if runs.is_empty() => {
                Question::Dice { bad: one(bad)?, good: each(good)? }
            }
            Self::Dice { flags, .. } if flags.common.executed.is_some() => {
                return Err(CommandError("--executed is one run: with several, give it as --failing FILE".into()));
            }
            Self::Dice { bad, good, runs, .. } => Question::Suspects {
                bad: bad.as_ref().map(one).transpose()?,
                good: each(good)?,
                runs: runs.read(context)?,
            },
            Self::Chop { source, target, .. } => Question::Chop { source: one(source)?, target: one(target)? },
            Self::Why { criterion, place, .. } => Question::Why { criterion: one(criterion)?, place: one(place)? },
            Self::Reach { criterion, .. } => Question::Reach(one(criterion)?),
            Self::Defs { criterion, .. } => Question::Defs(one(criterion)?),
            Self::Deps { criterion, .. } => Question::Deps(one(criterion)?),
            Self::Impact { revision, .. } => Question::Impact(context.changes_since(revision, &mut notes)?),
        };
        let (flags, algorithm) = self.flags();
        let executed = flags.executed.as_deref().map(|path| context.coverage(path)).transpose()?;
        let options = Options {
            basis: flags.basis(),
            order: flags.order(),
            scope: flags.scope(),
            data_only: flags.data_only,
            depth: flags.depth,
            executed: executed.map(Arc::new),
            algorithm,
            jumps: flags.jumps(),
            ..Options::default()
        };
        Ok(Query { question, options, notes })
    }

    /// Of the graphs that it is sure to need.
    pub(crate) fn narrowest_basis(&self) -> Basis {
        let flags = self.flags().0;
        if matches!(self, Self::Dice { .. }) || flags.order() != Order::None { Basis::Likely } else { flags.basis() }
    }

    pub(crate) fn output(&self) -> Output {
        self.flags().0.output
    }

    pub(super) fn flags(&self) -> (&CommonFlags, Option<Algorithm>) {
        match self {
            Self::Chop { flags, .. } => (&flags.common, flags.algorithm),
            Self::Slice { flags, .. }
            | Self::Ripple { flags, .. }
            | Self::Dice { flags, .. }
            | Self::Why { flags, .. }
            | Self::Reach { flags, .. }
            | Self::Defs { flags, .. }
            | Self::Deps { flags, .. }
            | Self::Impact { flags, .. } => (&flags.common, flags.algorithm),
        }
    }
}
