//! Turns a graph and a criterion into spans.

mod answer;
mod question;

use std::sync::Arc;

pub(crate) use answer::*;
pub(crate) use question::*;

use crate::base::{Cancelled, Monitor};
use crate::source::{FileId, Sources, Span};
use crate::{ir, memory, syntax};

/// Everything known about one version of a program. Immutable, and shared by threads.
pub(crate) struct Analysis {
    pub(crate) sources: Sources,
    /// In the order of their paths.
    pub(crate) units: Vec<Arc<ir::Unit>>,
}

/// A function that has a body in the user's files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FunctionOutline {
    pub(crate) name: String,
    pub(crate) name_span: Span,
    pub(crate) extent: Span,
}

/// A variable, member or function name where it is written in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Symbol {
    /// The identifier alone.
    pub(crate) span: Span,
    /// As a criterion names it: `count` or `s->len`.
    pub(crate) name: String,
    pub(crate) is_function: bool,
}

/// A call, seen from one of its ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CallLink {
    pub(crate) call: Span,
    /// The function at the other end.
    pub(crate) function: FunctionOutline,
    pub(crate) through_pointer: bool,
}

/// What the analysis had to assume, for `check`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Assumptions {
    /// Functions that are called but have neither body nor model, by name, with one call of each.
    pub(crate) without_body: Vec<(String, Span)>,
    /// Several `main`s or none, and which definition of a name was taken.
    pub(crate) linking: Vec<String>,
    /// Where a budget was passed and precision given up.
    pub(crate) precision: Vec<String>,
}

/// One function's dependence graph and summary.
#[derive(Clone, Debug)]
pub(crate) struct FunctionGraph {
    pub(crate) function: FunctionOutline,
    pub(crate) nodes: Vec<GraphNode>,
    pub(crate) edges: Vec<GraphEdge>,
    pub(crate) summary: Vec<Effect>,
}

#[derive(Clone, Debug)]
pub(crate) struct GraphNode {
    /// Such as "entry", "read" or "formal-in".
    pub(crate) kind: &'static str,
    pub(crate) label: String,
    pub(crate) span: Option<Span>,
}

/// Its ends are indices into [`FunctionGraph::nodes`].
#[derive(Clone, Debug)]
pub(crate) struct GraphEdge {
    pub(crate) from: usize,
    pub(crate) to: usize,
    /// Such as "control", "flow" or "summary".
    pub(crate) kind: &'static str,
}

/// What a function does to a parameter, to memory outside it or to its result.
#[derive(Clone, Debug)]
pub(crate) struct Effect {
    pub(crate) name: String,
    /// "always", "sometimes" or "never".
    pub(crate) modified: &'static str,
    /// The inputs that its final value depends on.
    pub(crate) depends_on: Vec<String>,
}

/// The papers' experiments on this program.
#[derive(Clone, Debug, Default)]
pub(crate) struct Comparison {
    pub(crate) criteria: usize,
    pub(crate) tables: Vec<ComparisonTable>,
    pub(crate) notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct ComparisonTable {
    pub(crate) title: &'static str,
    pub(crate) rows: Vec<ComparisonRow>,
}

#[derive(Clone, Debug)]
pub(crate) struct ComparisonRow {
    pub(crate) name: String,
    /// `None` where the algorithm stopped at its budget.
    pub(crate) mean_lines: Option<f64>,
    pub(crate) mean_milliseconds: f64,
    /// 0 for the insensitive algorithm, 100 for the summary one.
    pub(crate) precision: Option<f64>,
}

impl Analysis {
    /// Reports the phases from linking on. Runs on the current rayon pool.
    pub(crate) fn build(
        sources: Sources,
        units: Vec<Arc<ir::Unit>>,
        models: &memory::Models,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        Ok(Self { sources, units })
    }

    /// Can take 100 ms and more on a large program.
    pub(crate) fn ask(&self, question: &Question, options: &Options) -> Result<Answer, QueryError> {
        Err(QueryError("the graph is not built yet".into()))
    }

    /// What the criterion depends on in one step.
    pub(crate) fn direct_dependences(&self, criterion: &Criterion) -> Result<Vec<Step>, QueryError> {
        Ok(Vec::new())
    }

    /// Sorted by position.
    pub(crate) fn functions_in(&self, file: FileId) -> Vec<FunctionOutline> {
        Vec::new()
    }

    /// The name of the `main` that the explorer opens on.
    pub(crate) fn main(&self) -> Option<Span> {
        None
    }

    /// Sorted by position.
    pub(crate) fn symbols_on(&self, file: FileId, line: u32) -> Vec<Symbol> {
        Vec::new()
    }

    /// Where the symbol that covers `offset` is defined.
    pub(crate) fn definition(&self, file: FileId, offset: u32) -> Option<Span> {
        None
    }

    /// Every occurrence of the symbol that covers `offset`, sorted by file name and position.
    pub(crate) fn uses(&self, file: FileId, offset: u32) -> Vec<Span> {
        Vec::new()
    }

    /// The calls of the function named at `offset`, or else of the one around it.
    pub(crate) fn callers(&self, file: FileId, offset: u32) -> Vec<CallLink> {
        Vec::new()
    }

    /// The targets of the call at `offset`, or else the calls in the function around it.
    pub(crate) fn callees(&self, file: FileId, offset: u32) -> Vec<CallLink> {
        Vec::new()
    }

    /// What conditionals leave out of every unit that reads `file`, sorted by position.
    pub(crate) fn inactive(&self, file: FileId) -> Vec<syntax::Inactive> {
        Vec::new()
    }

    pub(crate) fn assumptions(&self) -> Assumptions {
        Assumptions::default()
    }

    /// `name` is `FUNCTION` or `FILE:FUNCTION`.
    pub(crate) fn function_graph(&self, name: &str) -> Result<FunctionGraph, QueryError> {
        Err(QueryError("the graph is not built yet".into()))
    }

    /// The new text of each of the user's files that the slice's program needs.
    pub(crate) fn extract(&self, criteria: &[Criterion]) -> Result<Vec<(FileId, String)>, QueryError> {
        Err(QueryError("the graph is not built yet".into()))
    }

    pub(crate) fn compare(&self, criteria: usize, seed: u64) -> Comparison {
        Comparison::default()
    }
}
