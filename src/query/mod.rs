//! Turns a graph and a criterion into spans.
//!
//! - A *world* is the graph of the code that some roots reach. It is *whole*, or has only what is *likely*.
//! - A *point* is a node of an instance: what a vertex is shown as.
//! - A *walk* follows edges from some vertices, and *found* is what it leaves to be shown.
//!
//! `codebase` finds the programs that hold a question's code, and `analysis` takes the question through the steps of
//! one program: `select`, `engine`, `ask` and `present`. Those are functions that know nothing of either.

mod analysis;
mod answer;
mod ask;
mod codebase;
mod engine;
#[cfg(test)]
mod for_tests;
mod linked;
mod papers;
mod present;
mod provisos;
mod question;
mod report;
mod select;
#[cfg(test)]
mod tests;

pub(crate) use self::analysis::{Forecast, Foresee};
pub(crate) use self::answer::*;
pub(crate) use self::codebase::{Codebase, Dependent, Legacy, ProgramOutline, Tree};
use self::linked::Linked;
pub(crate) use self::present::marks::by_file as marks_by_file;
pub(crate) use self::question::*;
pub(crate) use self::report::*;
