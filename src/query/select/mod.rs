//! From what the user points at to nodes of the program, and to the vertices that a walk starts from.

pub(super) mod criterion;
pub(super) mod index;
pub(super) mod lexical;
pub(super) mod navigation;
pub(super) mod reliance;
pub(super) mod seeds;
#[cfg(test)]
mod tests;
mod uses;
