//! What questions yield.

use super::Basis;
use super::provisos::Provisos;
use crate::base::Cancelled;
use crate::source::{FileId, Span};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Answer {
    /// Disjoint, each within one line, and sorted by file name and then by position.
    pub(crate) marks: Vec<Mark>,
    /// The tokens that the criteria selected.
    pub(crate) criteria: Vec<Span>,
    /// The assumptions that this answer rests on; for an empty answer, why it is empty.
    pub(crate) notes: Vec<String>,
    /// What is not among the notes until all programs have answered.
    pub(crate) provisos: Provisos,
    /// Of `impact`: the same for the revision before the change.
    pub(crate) earlier_provisos: Provisos,
    /// Of `why`: the chain, from the place to the criterion.
    pub(crate) steps: Vec<Step>,
    /// Of `deps`: nearest first.
    pub(crate) variables: Vec<Variable>,
    /// All lines of the whole answer, nearest first. Empty unless a likely or an ordered answer was asked for.
    pub(crate) order: Vec<RankedLine>,
    /// Of a dice: the most suspect first.
    pub(crate) suspects: Vec<Suspect>,
}

impl Answer {
    pub(super) fn word_provisos(&mut self) {
        self.notes.extend(std::mem::take(&mut self.provisos).notes());
        let mut earlier = std::mem::take(&mut self.earlier_provisos).notes();
        earlier.retain(|note| !self.notes.contains(note));
        self.notes.extend(earlier.iter().map(|note| format!("before the change, {note}")));
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Suspect {
    pub(crate) line: u32,
    /// The line's text, without the blanks around it.
    pub(crate) span: Span,
    /// From 0 to 1, which the first suspect has.
    pub(crate) score: f64,
    pub(crate) reason: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RankedLine {
    pub(crate) file: FileId,
    pub(crate) line: u32,
    pub(crate) rank: Rank,
}

/// The least is read first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    /// The narrowest that has the line.
    pub(crate) basis: Basis,
    pub(crate) cost: u32,
}

/// Ranks in steps that a person can tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tier {
    Criterion,
    Direct,
    Near,
    Further,
    Assumed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mark {
    pub(crate) span: Span,
    /// Dependence steps from the criterion.
    pub(crate) distance: u32,
}

/// A piece of code and the part it plays, such as "writes `s->len`".
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    pub(crate) span: Span,
    pub(crate) reason: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) type_name: String,
    /// Such as "global" or "parameter of main".
    pub(crate) scope: String,
    pub(crate) declaration: Span,
    pub(crate) distance: u32,
}

/// Why there can be no answer, in words that help.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub(crate) struct QueryError(pub(crate) String);

/// Why work on a question stopped.
#[derive(Debug)]
pub(crate) enum Unanswered {
    Refused(QueryError),
    Cancelled,
}

impl From<QueryError> for Unanswered {
    fn from(error: QueryError) -> Self {
        Self::Refused(error)
    }
}

impl From<Cancelled> for Unanswered {
    fn from(Cancelled: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// An answer, or why there can be none, unless the question was cancelled.
pub(crate) type Cancellable<T> = Result<Result<T, QueryError>, Cancelled>;

pub(crate) fn cancellable<T>(work: impl FnOnce() -> Result<T, Unanswered>) -> Cancellable<T> {
    match work() {
        Ok(answer) => Ok(Ok(answer)),
        Err(Unanswered::Refused(error)) => Ok(Err(error)),
        Err(Unanswered::Cancelled) => Err(Cancelled),
    }
}
