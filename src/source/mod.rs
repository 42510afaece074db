//! Turns bytes into text, lines and spans. The only layer that knows encodings.

mod file;
mod printable;

pub(crate) use file::{FileId, Position, SourceFile, Sources, Span};
pub(crate) use printable::printable;
