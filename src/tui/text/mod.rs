//! What the explorer needs to know of text without an analysis: colours, widths, words and edits.

mod colouring;
mod columns;
mod edits;
mod openings;
mod words;

pub(crate) use crate::base::{counted, grouped};
pub(crate) use colouring::Colourer;
pub(crate) use columns::{Glyph, cell_of, column_at, glyphs};
pub(crate) use edits::LineEdits;
pub(crate) use openings::Openings;
pub(crate) use words::{Needle, byte_of, first_column, word_at, words, written_at};
