//! Turns the state into a frame. Its work grows with the screen, and never with a file or an answer.

mod bars;
mod code;
mod hints;
mod panel;
mod pen;
mod popups;
mod sidebar;
mod source;

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::action::UserAction;
use super::model::{Button, Divider, Drag, Explorer, ListId, ScreenLayout};
use super::settings::{Role, Theme};
use super::text::Colourer;
use pen::Pen;

/// Returns what can be clicked besides the source and the lists.
pub(crate) fn draw(explorer: &Explorer, colourer: &mut Colourer, frame: &mut Frame) -> Vec<(Rect, Button)> {
    // The terminal was resized, and the news of it is on its way.
    if frame.area() != explorer.screen() {
        return Vec::new();
    }
    let theme = &explorer.settings.theme;
    let mut canvas = Canvas { explorer, theme, colourer, buffer: frame.buffer_mut(), buttons: Vec::new(), caret: None };
    canvas.everything();
    let Canvas { buttons, caret, .. } = canvas;
    if let Some(caret) = caret {
        frame.set_cursor_position(caret);
    }
    buttons
}

struct Canvas<'a> {
    explorer: &'a Explorer,
    theme: &'a Theme,
    colourer: &'a mut Colourer,
    buffer: &'a mut Buffer,
    buttons: Vec<(Rect, Button)>,
    /// Where the terminal's own cursor goes.
    caret: Option<Position>,
}

impl Canvas<'_> {
    fn everything(&mut self) {
        let explorer = self.explorer;
        let layout = explorer.layout();
        self.tint(explorer.screen(), Role::Text);
        for &(divider, area) in &layout.dividers {
            let is_upright = match divider {
                Divider::Sidebar | Divider::PanelBeside => true,
                Divider::Pane(_) => !explorer.arrangement.is_stacked,
                Divider::Outline | Divider::PanelBelow => false,
            };
            if is_upright {
                self.repeat(
                    area,
                    '│',
                    if explorer.drag == Some(Drag::Divider(divider)) { Role::Accent } else { Role::Border },
                );
            }
        }
        self.files(&layout);
        self.outline(&layout);
        for (index, &area) in layout.panes.iter().enumerate() {
            self.pane(index, area);
        }
        self.panel(&layout);
        self.legend(layout.legend);
        self.status(layout.status);
        self.caret =
            explorer.cursor_on_screen(&layout).filter(|_| explorer.focus.is_none() && explorer.popup.is_none());
        self.bottom_line(&layout);
        self.popup(&layout);
    }

    /// Lays the role's style over what is there.
    fn tint(&mut self, area: Rect, role: Role) {
        self.buffer.set_style(area, self.theme[role]);
    }

    fn clear(&mut self, area: Rect, role: Role) {
        for position in area.intersection(self.buffer.area).positions() {
            self.buffer[position].reset();
        }
        self.tint(area, Role::Text);
        self.tint(area, role);
    }

    fn repeat(&mut self, area: Rect, character: char, role: Role) {
        for position in area.intersection(self.buffer.area).positions() {
            self.buffer[position].set_char(character).set_style(self.theme[role]);
        }
    }

    /// A rule with a title in it. Returns the pen after the title.
    fn heading(&mut self, area: Rect, title: &str, has_focus: bool) -> Pen {
        let mut pen = Pen::on(area);
        self.repeat(pen.rest(), '─', Role::Border);
        pen.skip(1);
        self.write(&mut pen, &format!(" {title} "), if has_focus { Role::Accent } else { Role::Muted });
        pen
    }

    /// At the end of a heading.
    fn close_button(&mut self, pen: &mut Pen, action: UserAction) {
        pen.take_end(1);
        let area = self.write_end(pen, " × ", Role::Muted);
        self.buttons.push((area, Button::Action(action)));
    }

    /// The entries of a list that are on screen, each with its index, after marking the selected one.
    fn list_entries(&mut self, list: ListId, layout: &ScreenLayout, shows_selection: bool) -> Vec<(usize, Rect)> {
        let explorer = self.explorer;
        let (cursor, area, height) = (explorer.list_cursor(list), layout.list_rows(list), explorer.entry_height(list));
        let areas =
            (0..explorer.list_page(list, layout)).map(|slot| Rect { y: area.y + slot * height, height, ..area });
        let entries: Vec<_> = (cursor.top..explorer.list_length(list)).zip(areas).collect();
        match entries.iter().find(|(index, _)| *index == cursor.selected) {
            Some(&(_, area)) if explorer.focus == Some(list) => self.tint(area, Role::Selected),
            Some(&(_, area)) if shows_selection => self.buffer.set_style(area, self.theme[Role::CursorLine].bold()),
            _ => {}
        }
        entries
    }

    /// What an empty place says.
    fn placeholder(&mut self, area: Rect, text: &str) {
        let lines = textwrap::wrap(text, usize::from(area.width).saturating_sub(2).max(1));
        for (line, row) in lines.iter().zip(area.rows()) {
            self.write(&mut Pen::on(row), &format!(" {line}"), Role::Muted);
        }
    }
}
