//! The flags that narrow a question, choose its algorithm and shape its answer.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use crate::query::{Algorithm, Jumps, Scope};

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
    #[command(flatten)]
    pub(crate) output: Output,
    /// Kumar and Horwitz's algorithm 3 (precise) or 2 (augmented)
    #[arg(long, value_enum, value_name = "RULE", default_value_t, help_heading = ALGORITHMS)]
    jumps: JumpRule,
}

#[derive(Clone, Copy, Debug, Args)]
pub(crate) struct Output {
    /// Source with line numbers, path:line, JSON, or path:line:column: text
    #[arg(long, value_enum, default_value_t, help_heading = OUTPUT)]
    pub(crate) format: Format,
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

impl CommonFlags {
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
