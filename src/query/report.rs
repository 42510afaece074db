//! What the analysis tells of a program besides answers.

use crate::source::Span;

/// A function that has a body in the user's files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FunctionOutline {
    pub(crate) name: String,
    pub(crate) name_span: Span,
    pub(crate) extent: Span,
}

/// A variable, member or function name where it is written in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct NameAt {
    /// The identifier alone.
    pub(crate) span: Span,
    /// As a criterion names it: `count` or `s->len`.
    pub(crate) name: String,
    pub(crate) is_function: bool,
}

/// The callers or the callees of something.
#[derive(Clone, Debug)]
pub(crate) struct Calls {
    /// The name of a function, or "this call".
    pub(crate) subject: String,
    /// Sorted by the position of the call.
    pub(crate) links: Vec<CallLink>,
}

/// A call, seen from one of its ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CallLink {
    pub(crate) call: Span,
    /// The function at the other end.
    pub(crate) function: FunctionOutline,
    pub(crate) through_pointer: bool,
}

/// What linking had to assume, for `check`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Assumptions {
    /// Functions that are called but have neither body nor model, by name, with one call of each.
    pub(crate) without_body: Vec<(String, Span)>,
    /// Several `main`s or none, and which definition of a name was taken.
    pub(crate) linking: Vec<String>,
}

/// One function's dependence graph and summary.
#[derive(Clone, Debug)]
pub(crate) struct FunctionGraph {
    pub(crate) function: FunctionOutline,
    pub(crate) nodes: Vec<GraphNode>,
    pub(crate) edges: Vec<GraphEdge>,
    pub(crate) summary: Vec<MemoryEffect>,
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
pub(crate) struct MemoryEffect {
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
