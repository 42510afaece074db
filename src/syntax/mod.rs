//! Turns text into parse trees whose tokens know their origin. The only layer that knows the preprocessor
//! and lang-c's quirks.

mod unit;

pub(crate) use unit::*;

use crate::project::{Compilation, Project};

/// Preprocesses and parses one translation unit. Never fails: what cannot be read is in the findings.
/// Needs a large stack.
pub(crate) fn parse(project: &Project, compilation: &Compilation) -> Unit {
    todo!()
}

/// Parses `files[0]`, which may include the others and the built-in headers. Each is a name and a text.
#[cfg(test)]
pub(crate) fn parse_strings(files: &[(&str, &str)]) -> Unit {
    todo!()
}
