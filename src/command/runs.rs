//! The runs that a dice compares: where they are kept, and reading them.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use clap::{Args, ValueHint};
use rayon::prelude::*;

use super::tracefile::TracefileReader;
use super::{CommandError, Context};
use crate::query::{Runs, Verdict};

#[derive(Clone, Debug, Default, PartialEq, Eq, Args)]
pub(crate) struct RunFlags {
    /// The runs that `record` filed in this folder
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = RUNS)]
    pub(crate) runs: Option<PathBuf>,
    /// An lcov tracefile of a run that failed; repeats
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = RUNS)]
    pub(crate) failing: Vec<PathBuf>,
    /// An lcov tracefile of a run that passed; repeats
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = RUNS)]
    pub(crate) passing: Vec<PathBuf>,
}

const RUNS: &str = "Runs";

/// Changes whenever a run is recorded, replaced or removed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct RunStamps(Vec<(PathBuf, Option<SystemTime>)>);

impl RunFlags {
    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub(crate) fn read(&self, context: Context) -> Result<Runs, CommandError> {
        let list = |verdict| self.tracefiles(verdict, context.working_directory);
        let (failing, passing) = (list(Verdict::Failing)?, list(Verdict::Passing)?);
        if failing.is_empty() {
            return Err(self.without_failing_run(passing.len()));
        }
        let reader = TracefileReader::new(context);
        let read = |paths: &[PathBuf]| -> Result<Vec<_>, _> {
            // Collected in full, so that the error is that of the first file and not of the quickest.
            let runs: Vec<_> = paths.par_iter().map(|path| reader.read(path).map(Arc::new)).collect();
            runs.into_iter().collect()
        };
        Ok(Runs { failing: read(&failing)?, passing: read(&passing)? })
    }

    pub(crate) fn stamps(&self, working_directory: &Path) -> RunStamps {
        let paths =
            [Verdict::Failing, Verdict::Passing].map(|it| self.tracefiles(it, working_directory).unwrap_or_default());
        let stamped = |path: PathBuf| {
            let time = working_directory.join(&path).metadata().and_then(|it| it.modified()).ok();
            (path, time)
        };
        RunStamps(paths.into_iter().flatten().map(stamped).collect())
    }

    fn tracefiles(&self, verdict: Verdict, working_directory: &Path) -> Result<Vec<PathBuf>, CommandError> {
        let mut paths = if verdict == Verdict::Failing { self.failing.clone() } else { self.passing.clone() };
        let Some(runs) = &self.runs else { return Ok(paths) };
        let cannot_read =
            |path: &Path, error| CommandError(format!("cannot read the folder {}: {error}", path.display()));
        working_directory.join(runs).read_dir().map_err(|error| cannot_read(runs, error))?;
        let folder = runs.join(verdict.name());
        let entries = match working_directory.join(&folder).read_dir() {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(paths),
            entries => entries.map_err(|error| cannot_read(&folder, error))?,
        };
        // A run that is being recorded has a hidden name.
        let is_run = |entry: &std::fs::DirEntry| {
            !entry.file_name().as_encoded_bytes().starts_with(b".") && entry.path().is_file()
        };
        let mut found: Vec<PathBuf> =
            entries.flatten().filter(is_run).map(|entry| folder.join(entry.file_name())).collect();
        found.sort();
        paths.retain(|path| !found.contains(path));
        paths.extend(found);
        Ok(paths)
    }

    fn without_failing_run(&self, passing: usize) -> CommandError {
        CommandError(match (&self.runs, passing) {
            (Some(folder), 0) => {
                format!(
                    "{0} has no runs in failing/ or passing/: `santoku record -o {0} -- COMMAND` files one",
                    folder.display()
                )
            }
            (Some(folder), _) => format!(
                "all runs in {0} are passing: a dice needs a failing one; if its exit status is 0, `santoku record -o {0} \
                 --failing -- COMMAND` files it",
                folder.display()
            ),
            (None, _) => "all runs are passing: name a failing one with --failing FILE".into(),
        })
    }
}
