//! Between columns, which count characters from 1, and cells of the screen, which count from 0.

use unicode_width::UnicodeWidthChar;

use crate::source::printable;

/// A character of a line as it is drawn.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Glyph {
    /// Never a control character; a tab is a blank.
    pub(crate) shown: char,
    /// Where it starts in the line.
    pub(crate) byte: usize,
    pub(crate) cell: usize,
    pub(crate) width: usize,
}

pub(crate) fn glyphs(line: &str, tab_width: usize) -> impl Iterator<Item = Glyph> {
    line.char_indices().scan(0, move |next_cell, (byte, character)| {
        let cell = *next_cell;
        let (shown, width) = match character {
            '\t' => (' ', tab_width - cell % tab_width),
            ' '..='~' => (character, 1),
            _ => {
                let shown = printable(character.encode_utf8(&mut [0; 4])).chars().next().unwrap_or(' ');
                (shown, shown.width().unwrap_or(1))
            }
        };
        *next_cell += width;
        Some(Glyph { shown, byte, cell, width })
    })
}

/// The first cell of `column`, or of the last column where the line is shorter.
pub(crate) fn cell_of(line: &str, column: u32, tab_width: usize) -> usize {
    glyphs(line, tab_width).take(column as usize).last().map_or(0, |glyph| glyph.cell)
}

/// The column that covers `cell`, unless the line ends before it.
pub(crate) fn column_at(line: &str, cell: usize, tab_width: usize) -> Option<u32> {
    glyphs(line, tab_width).position(|glyph| cell < glyph.cell + glyph.width).map(|index| index as u32 + 1)
}
