//! The frame that is being drawn, and the strokes that all its parts use. It knows nothing of the explorer's state.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::pen::{Pen, width_of};
use crate::tui::action::UserAction;
use crate::tui::model::{Button, TextInput};
use crate::tui::settings::{Role, Theme};
use crate::tui::text::Colourer;

pub(super) struct Canvas<'a> {
    pub(super) theme: &'a Theme,
    pub(super) colourer: &'a mut Colourer,
    pub(super) buffer: &'a mut Buffer,
    pub(super) buttons: Vec<(Rect, Button)>,
    /// Where the terminal's own cursor goes.
    pub(super) caret: Option<Position>,
}

impl Canvas<'_> {
    /// Lays the role's style over what is there.
    pub(super) fn tint(&mut self, area: Rect, role: Role) {
        self.buffer.set_style(area, self.theme[role]);
    }

    pub(super) fn clear(&mut self, area: Rect, role: Role) {
        for position in area.intersection(self.buffer.area).positions() {
            self.buffer[position].reset();
        }
        self.tint(area, Role::Text);
        self.tint(area, role);
    }

    pub(super) fn repeat(&mut self, area: Rect, character: char, role: Role) {
        for position in area.intersection(self.buffer.area).positions() {
            self.buffer[position].set_char(character).set_style(self.theme[role]);
        }
    }

    /// A rule with a title in it. Returns the pen after the title.
    pub(super) fn heading(&mut self, area: Rect, title: &str, has_focus: bool) -> Pen {
        let mut pen = Pen::on(area);
        self.repeat(pen.rest(), '─', Role::Border);
        pen.skip(1);
        self.write(&mut pen, &format!(" {title} "), if has_focus { Role::Accent } else { Role::Muted });
        pen
    }

    /// At the end of a heading.
    pub(super) fn close_button(&mut self, pen: &mut Pen, action: UserAction) {
        pen.take_end(1);
        let area = self.write_end(pen, " × ", Role::Muted);
        self.buttons.push((area, Button::Action(action)));
    }

    /// Scrolled so that the caret is in sight.
    pub(super) fn text_input(&mut self, mut pen: Pen, input: &TextInput) {
        let (before, after) = input.text.split_at(input.caret);
        let mut start = pen.take(width_of(before).min(pen.room().saturating_sub(1)));
        self.write_tail(&mut start, before, Role::Text);
        self.caret = (pen.room() > 0).then(|| Position::new(pen.rest().x, pen.rest().y));
        self.write(&mut pen, after, Role::Text);
    }

    /// What an empty place says.
    pub(super) fn placeholder(&mut self, area: Rect, text: &str) {
        let lines = textwrap::wrap(text, usize::from(area.width).saturating_sub(2).max(1));
        for (line, row) in lines.iter().zip(area.rows()) {
            self.write(&mut Pen::on(row), &format!(" {line}"), Role::Muted);
        }
    }
}
