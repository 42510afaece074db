//! Turns the user's words into questions, for the command line, `batch` and the explorer's `:` alike. The only
//! layer that knows the commands' grammar, lcov and git.

mod criterion;
mod flags;
mod git;
mod grammar;
mod lcov;
mod query;

use std::path::Path;

pub(crate) use criterion::{CriterionText, describe};
pub(crate) use flags::{Format, Output};
pub(crate) use grammar::{Ask, Command, GraphFormat, LineParser, TableFormat};
pub(crate) use query::Query;

use crate::source::Sources;

/// What the user's words refer to.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) sources: &'a Sources,
    /// Absolute. Relative paths start here.
    pub(crate) working_directory: &'a Path,
}

/// Why words name nothing; the text gives cause and place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub(crate) struct CommandError(pub(crate) String);

/// Sources made of names and texts, as if they stood in `root`.
#[cfg(test)]
fn sources_in(root: &Path, files: &[(&str, &str)]) -> Sources {
    use crate::base::Id;
    use crate::source::{FileId, SourceFile};

    let mut sources = Sources::default();
    for (index, &(name, text)) in files.iter().enumerate() {
        sources.insert(SourceFile::new(FileId::new(index), root.join(name), name.into(), false, text.into()).into());
    }
    sources
}

#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};

    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
