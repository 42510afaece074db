//! The flags that narrow a question, choose its algorithm and shape its answer.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use crate::query::{Algorithm, Basis, Jumps, Order, Scope};

/// The flags of every question but a chop.
#[derive(Clone, Debug, Args)]
pub(crate) struct SliceFlags {
    #[command(flatten)]
    pub(crate) common: CommonFlags,
    /// summary (default), reuse, insensitive, call-strings:K, folded or folded:K
    #[arg(long, value_name = "NAME", value_parser = slicing_algorithm, help_heading = ALGORITHMS)]
    pub(crate) algorithm: Option<Algorithm>,
}

#[derive(Clone, Debug, Args)]
pub(crate) struct ChopFlags {
    #[command(flatten)]
    pub(crate) common: CommonFlags,
    /// merged (default), summary, mixed, insensitive, call-strings:K or folded:K
    #[arg(long, value_name = "NAME", value_parser = chopping_algorithm, help_heading = ALGORITHMS)]
    pub(crate) algorithm: Option<Algorithm>,
}

#[derive(Clone, Debug, Args)]
pub(crate) struct CommonFlags {
    /// Only what the program's own text gives a reason for; it may miss
    #[arg(long, help_heading = NARROWING)]
    likely: bool,
    /// Only the N lines to read first, in that order
    #[arg(long, value_name = "N", value_parser = line_count, allow_negative_numbers = true, help_heading = NARROWING)]
    nearest: Option<NonZeroUsize>,
    /// Only this function and its callers
    #[arg(long, conflicts_with_all = ["descend_only", "local"], help_heading = NARROWING)]
    ascend_only: bool,
    /// Only this function and its callees
    #[arg(long, conflicts_with = "local", help_heading = NARROWING)]
    descend_only: bool,
    /// Only this function
    #[arg(long, help_heading = NARROWING)]
    local: bool,
    /// Only where the value comes from: no control, no address or index computation
    #[arg(long, help_heading = NARROWING)]
    pub(crate) data_only: bool,
    /// At most N dependence steps from the criterion
    #[arg(long, value_name = "N", help_heading = NARROWING)]
    pub(crate) depth: Option<u32>,
    /// Only through lines that ran, by an lcov tracefile
    #[arg(long, value_name = "FILE", help_heading = NARROWING)]
    pub(crate) executed: Option<PathBuf>,
    /// Print a long answer in full on a terminal too
    #[arg(long, conflicts_with = "nearest", help_heading = OUTPUT)]
    all: bool,
    #[command(flatten)]
    pub(crate) output: Output,
    /// Kumar and Horwitz's algorithm 3 (precise) or 2 (augmented)
    #[arg(long, value_enum, value_name = "RULE", default_value_t, help_heading = ALGORITHMS)]
    jumps: JumpRule,
}

/// Takes the flags that an extraction cannot honour, to say why.
#[derive(Clone, Debug, Args)]
pub(crate) struct NoNarrowing {
    #[arg(long, hide = true, num_args = 0..=1, require_equals = true, default_missing_value = "", value_parser = refused)]
    likely: Option<String>,
    #[arg(long, hide = true, value_name = "N", value_parser = refused)]
    nearest: Option<String>,
}

#[derive(Clone, Copy, Debug, Args)]
pub(crate) struct Output {
    /// Source with line numbers (default), path:line, JSON, or path:line:column: text
    #[arg(long, value_enum, help_heading = OUTPUT)]
    pub(super) format: Option<Format>,
    /// Add each token range and its distance to JSON
    #[arg(long, help_heading = OUTPUT)]
    pub(crate) spans: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    #[default]
    Text,
    Lines,
    Json,
    Quickfix,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum JumpRule {
    #[default]
    Precise,
    Augmented,
}

const NARROWING: &str = "Narrowing";
const OUTPUT: &str = "Output";
const ALGORITHMS: &str = "Algorithms";

impl Output {
    pub(crate) fn format(self) -> Format {
        self.format.unwrap_or_default()
    }
}

impl CommonFlags {
    pub(crate) fn basis(&self) -> Basis {
        if self.likely { Basis::Likely } else { Basis::Whole }
    }

    pub(crate) fn order(&self) -> Order {
        self.nearest.map_or(Order::None, Order::First)
    }

    /// Whether no flag says how much is to be printed.
    pub(super) fn leaves_length_open(&self) -> bool {
        !self.all && self.nearest.is_none() && self.output.format.is_none()
    }

    pub(crate) fn scope(&self) -> Scope {
        match self {
            Self { ascend_only: true, .. } => Scope::AscendOnly,
            Self { descend_only: true, .. } => Scope::DescendOnly,
            Self { local: true, .. } => Scope::Local,
            _ => Scope::Whole,
        }
    }

    pub(crate) fn jumps(&self) -> Jumps {
        match self.jumps {
            JumpRule::Precise => Jumps::Precise,
            JumpRule::Augmented => Jumps::Augmented,
        }
    }
}

fn refused(_: &str) -> Result<String, &'static str> {
    Err("`extract` needs the whole slice: a narrowed one may miss code that the program must have to run")
}

fn line_count(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "it is a number of lines, and at least 1: the criterion's own line is among them")
}

fn slicing_algorithm(name: &str) -> Result<Algorithm, &'static str> {
    algorithm(name)
        .filter(|algorithm| !matches!(algorithm, Algorithm::Merged | Algorithm::Mixed))
        .ok_or("slices have summary, reuse, insensitive, call-strings:K, folded and folded:K, where K is a number")
}

fn chopping_algorithm(name: &str) -> Result<Algorithm, &'static str> {
    algorithm(name)
        .filter(|algorithm| !matches!(algorithm, Algorithm::Reuse | Algorithm::Folded(None)))
        .ok_or("chops have merged, summary, mixed, insensitive, call-strings:K and folded:K, where K is a number")
}

fn algorithm(name: &str) -> Option<Algorithm> {
    Some(match (name, name.split_once(':')) {
        ("summary", _) => Algorithm::Summary,
        ("reuse", _) => Algorithm::Reuse,
        ("insensitive", _) => Algorithm::Insensitive,
        ("merged", _) => Algorithm::Merged,
        ("mixed", _) => Algorithm::Mixed,
        ("folded", _) => Algorithm::Folded(None),
        (_, Some(("folded", limit))) => Algorithm::Folded(Some(limit.parse().ok()?)),
        (_, Some(("call-strings", limit))) => Algorithm::CallStrings(limit.parse().ok()?),
        _ => return None,
    })
}
