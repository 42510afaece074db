//! The explorer.

use crate::project::Request;

/// What the command line tells the explorer.
pub(crate) struct Launch {
    pub(crate) request: Request,
    /// The criterion to start at, as typed.
    pub(crate) at: Option<String>,
    /// An lcov tracefile.
    pub(crate) executed: Option<std::path::PathBuf>,
}

/// Runs until the user quits. The error is for the user, and comes after the terminal is restored.
pub(crate) fn run(launch: Launch) -> Result<(), String> {
    todo!()
}
