//! Slices, ripples and dices of C programs, with no build and no set-up.
#![allow(dead_code, unused_variables, unused_imports)]

mod base;
mod cli;
mod command;
mod ir;
mod memory;
mod project;
mod query;
mod sdg;
mod source;
mod syntax;
mod tui;
mod workspace;

/// Runs the `santoku` command with this process's arguments.
pub fn run() -> std::process::ExitCode {
    cli::run()
}
