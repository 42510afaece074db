//! Turns the user's words into questions and replies, for the command line, `batch` and the explorer's `:` alike.
//! The only layer that knows the commands' grammar, gcov, lcov and git.

mod criterion;
mod extract;
mod flags;
mod git;
mod grammar;
mod layout;
mod query;
mod record;
mod reply;
mod runs;
mod text;
mod tracefile;

use std::path::Path;

pub(crate) use criterion::CriterionText;
pub(crate) use extract::write_new_files;
pub(crate) use flags::Format;
pub(crate) use grammar::{Ask, Command, LineParser};
pub(crate) use layout::{MarkedFile, MarkedLine, Size, lines_in_order, marked_files};
pub(crate) use query::Query;
pub(crate) use record::{RecordCommand, Recorded};
pub(crate) use reply::{Audience, Body, Layout, Reply, ReplyForm};
pub(crate) use runs::{RunFlags, RunStamps};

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
