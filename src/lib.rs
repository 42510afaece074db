//! Slices, ripples and dices of C programs, with no build and no set-up.
//!
//! This is the library behind the `santoku` command. Open a [`Program`], ask it a question in the command's words,
//! and read the [`Answer`]:
//!
//! ```
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! let source = "int main(int argc, char **argv) {
//!     int width = argc;
//!     int height = 7;
//!     return 2 * width;
//! }";
//! std::fs::write(folder.path().join("area.c"), source)?;
//!
//! let program = santoku::Program::open(&folder)?;
//! let answer = program.ask("slice area.c:4:width")?;
//!
//! let holds = |line| answer.marks.iter().any(|mark| mark.span.line == line);
//! assert!(holds(2) && !holds(3));
//! # Ok(())
//! # }
//! ```
#![warn(missing_docs)]

mod base;
mod cli;
mod command;
mod facade;
mod ir;
mod memory;
mod project;
mod query;
mod sdg;
mod source;
mod syntax;
mod tui;
mod workspace;

pub use facade::{Answer, Error, Mark, OpenOptions, Program, Span, Step, Variable};

/// Runs the `santoku` command with this process's arguments. It is public only for the binary's sake.
#[doc(hidden)]
pub fn run() -> std::process::ExitCode {
    cli::run()
}
