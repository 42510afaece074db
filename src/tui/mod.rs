//! The explorer. The only layer that knows ratatui, crossterm and syntect.
//!
//! `model` has the parts of its state, `update` the steps that change them, and `draw` shows them. `explorer` owns the
//! parts and routes each event to a step. None of these waits for the analysis or touches the terminal, so tests are
//! keys in and a screen out. `runtime` joins them to the world.

mod action;
mod draw;
mod explorer;
mod model;
mod runtime;
mod settings;
#[cfg(test)]
mod tests;
mod text;
mod update;

use crate::project::Request;

/// What the command line tells the explorer.
pub(crate) struct Launch {
    pub(crate) request: Request,
    /// The criterion to start at, as typed.
    pub(crate) at: Option<String>,
    /// An lcov tracefile.
    pub(crate) executed: Option<std::path::PathBuf>,
    pub(crate) runs: crate::command::RunFlags,
}

/// Runs until the user quits. The error is for the user, and comes after the terminal is restored.
pub(crate) fn run(launch: Launch) -> Result<(), String> {
    runtime::run(launch)
}
