//! Turns bytes into text, lines and spans. The only layer that knows encodings.

mod decode;
mod file;
#[cfg(test)]
pub(crate) mod garble;
mod printable;

pub(crate) use decode::decode;
pub(crate) use file::{FileId, Position, SourceFile, Sources, Span};
pub(crate) use printable::printable;
