//! Writing along one row. All text reaches the screen through here, so none of it can act on the terminal.

use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::Canvas;
use crate::tui::model::Button;
use crate::tui::settings::Role;
use crate::tui::text::{Glyph, glyphs};

/// What is left of a row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pen(Rect);

const TAB_WIDTH: usize = 1;

impl Pen {
    /// On the first row of `area`.
    pub(super) fn on(area: Rect) -> Self {
        Self(Rect { width: if area.height == 0 { 0 } else { area.width }, height: 1, ..area })
    }

    pub(super) fn rest(self) -> Rect {
        self.0
    }

    pub(super) fn room(self) -> usize {
        self.0.width.into()
    }

    pub(super) fn skip(&mut self, cells: usize) {
        self.take(cells);
    }

    /// Splits off a pen for the next cells.
    pub(super) fn take(&mut self, cells: usize) -> Self {
        let taken = Rect { width: cells.min(self.room()) as u16, ..self.0 };
        (self.0.x, self.0.width) = (taken.right(), self.0.width - taken.width);
        Self(taken)
    }

    /// Splits off a pen for the last cells.
    pub(super) fn take_end(&mut self, cells: usize) -> Self {
        let start = self.take(self.room().saturating_sub(cells));
        std::mem::replace(self, start)
    }
}

impl Canvas<'_> {
    /// Text that does not fit ends in an ellipsis.
    pub(super) fn write(&mut self, pen: &mut Pen, text: &str, role: Role) {
        // Plain text keeps the colours of the row that it stands on.
        let style = if role == Role::Text { Style::new() } else { self.theme[role] };
        let room = pen.room();
        let mut used = 0;
        for glyph in glyphs(text, TAB_WIDTH) {
            if glyph.cell + glyph.width > room {
                self.ellipsis(*pen, style);
                return pen.skip(room);
            }
            self.put(*pen, glyph, style);
            used = glyph.cell + glyph.width;
        }
        pen.skip(used);
    }

    /// For paths, whose end says most: text that does not fit loses its start.
    pub(super) fn write_tail(&mut self, pen: &mut Pen, text: &str, role: Role) {
        let excess = width_of(text).saturating_sub(pen.room());
        match glyphs(text, TAB_WIDTH).find(|glyph| glyph.cell > excess).filter(|_| excess > 0) {
            Some(first) => self.write(pen, &format!("…{}", &text[first.byte..]), role),
            None => self.write(pen, text, role),
        }
    }

    /// Against the right end, which the pen then no longer has.
    pub(super) fn write_end(&mut self, pen: &mut Pen, text: &str, role: Role) -> Rect {
        let mut end = pen.take_end(width_of(text));
        let area = end.rest();
        self.write(&mut end, text, role);
        area
    }

    pub(super) fn write_button(&mut self, pen: &mut Pen, pieces: &[(&str, Role)], button: Button) {
        let start = pen.rest();
        for (text, role) in pieces {
            self.write(pen, text, *role);
        }
        self.buttons.push((Rect { width: start.width - pen.rest().width, ..start }, button));
    }

    /// Puts a glyph that fits, its cell counted from the pen. The pen does not move.
    pub(super) fn put(&mut self, pen: Pen, glyph: Glyph, style: Style) {
        let Position { x, y } = pen.rest().as_position();
        let x = x + glyph.cell as u16;
        if glyph.width == 0 {
            // An accent joins the character before it, unless that would push the rest of the line along.
            if let Some(cell) = self.buffer.cell_mut((x.saturating_sub(1), y)).filter(|_| glyph.cell > 0) {
                let joined = format!("{}{}", cell.symbol(), glyph.shown);
                if cell.symbol() != " " && joined.width() == 1 {
                    cell.set_symbol(&joined);
                }
            }
        }
        for step in 0..glyph.width as u16 {
            if let Some(cell) = self.buffer.cell_mut((x + step, y)) {
                cell.set_char(if step == 0 { glyph.shown } else { ' ' }).set_style(style);
            }
        }
    }

    /// In the pen's last cell, without leaving half of a wide character.
    pub(super) fn ellipsis(&mut self, pen: Pen, style: Style) {
        let Some(last) = pen.room().checked_sub(1) else { return };
        let before = self.buffer.cell((pen.rest().right().saturating_sub(2), pen.rest().y));
        if last > 0 && before.is_some_and(|cell| cell.symbol().width() > 1) {
            self.put(pen, Glyph { shown: ' ', byte: 0, cell: last - 1, width: 1 }, style);
        }
        self.put(pen, Glyph { shown: '…', byte: 0, cell: last, width: 1 }, style);
    }
}

pub(super) fn width_of(text: &str) -> usize {
    glyphs(text, TAB_WIDTH).last().map_or(0, |glyph| glyph.cell + glyph.width)
}
