//! Turns text into parse trees whose tokens know their origin. The only layer that knows the preprocessor
//! and lang-c's quirks.

mod unit;

pub(crate) use unit::*;

use crate::project::{Compilation, Project};

/// The stack that a thread needs to parse, lower or drop the deepest tree that the limits let through.
pub(crate) const STACK_SIZE: usize = 256 << 20;

/// What is worth keeping from one unit, and from one build, to the next.
#[derive(Default)]
pub(crate) struct Cache {}

impl Findings {
    /// Whether parsing `compilation` again would give the unit that these findings came with.
    pub(crate) fn is_current(&self, project: &Project, compilation: &Compilation) -> bool {
        todo!()
    }
}

/// Preprocesses and parses one translation unit. Never fails: what cannot be read is in the findings.
/// Needs a large stack.
pub(crate) fn parse(project: &Project, compilation: &Compilation, cache: &Cache) -> Unit {
    todo!()
}

/// Parses `files[0]`, which may include the others and the built-in headers. Each is a name and a text.
#[cfg(test)]
pub(crate) fn parse_strings(files: &[(&str, &str)]) -> Unit {
    todo!()
}
