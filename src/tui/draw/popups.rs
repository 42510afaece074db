//! What is drawn over everything else: completions, pickers, the menu and the help.

use ratatui::layout::{Margin, Rect};
use ratatui::widgets::{Block, BorderType, Widget};

use super::pen::width_of;
use super::{Canvas, Pen};
use crate::tui::model::Picked;
use crate::tui::model::{HelpRow, MENU, Menu, Picker, Popup, Prompt, ScreenLayout, help_columns};
use crate::tui::settings::Role;
use crate::tui::text::{column_at, grouped};

const COMPLETIONS_SHOWN: usize = 8;
const KEYS_WIDTH: usize = 18;

impl Canvas<'_> {
    pub(super) fn popup(&mut self, layout: &ScreenLayout) {
        let explorer = self.explorer;
        match &explorer.popup {
            None => {}
            Some(Popup::Prompt(prompt)) => self.completions(prompt, layout.hints),
            Some(Popup::Picker(picker)) => self.picker(picker, explorer.popup_area()),
            Some(Popup::Menu(menu)) => self.menu(menu, explorer.menu_area(menu)),
            Some(Popup::Help { top }) => self.help(*top, explorer.popup_area()),
        }
    }

    /// Returns the area inside it.
    fn frame(&mut self, area: Rect, title: &str) -> Rect {
        self.clear(area, Role::Popup);
        // A wide character that reaches under the frame would hide its edge.
        for row in area.rows().filter(|_| area.x > 0) {
            if let Some(cell) = self.buffer.cell_mut((row.x - 1, row.y)).filter(|cell| width_of(cell.symbol()) > 1) {
                cell.set_char(' ');
            }
        }
        Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(self.theme[Role::FarMark])
            .render(area, self.buffer);
        let mut pen = Pen::on(area.inner(Margin::new(2, 0)));
        self.write(&mut pen, &format!(" {title} "), Role::Accent);
        area.inner(Margin::new(1, 1))
    }

    fn completions(&mut self, prompt: &Prompt, below: Rect) {
        let height = (prompt.completions.len().min(COMPLETIONS_SHOWN) as u16).min(below.y);
        let area = Rect { y: below.y - height, height, ..below };
        self.clear(area, Role::Bar);
        let first = prompt.chosen.map_or(0, |chosen| (chosen + 1).saturating_sub(height.into()));
        let shown = || prompt.completions.iter().enumerate().skip(first).zip(area.rows());
        let widest = shown().map(|((_, completion), _)| width_of(&completion.word)).max().unwrap_or(0);
        for ((index, completion), row) in shown() {
            if prompt.chosen == Some(index) {
                self.tint(row, Role::Selected);
            }
            let mut pen = Pen::on(row);
            self.write(&mut pen.take(widest + 3), &format!(" {}", completion.word), Role::Text);
            self.write(&mut pen, &completion.description, Role::Muted);
        }
    }

    fn picker(&mut self, picker: &Picker, area: Rect) {
        let inner = self.frame(area, picker.picked.title());
        let list = Picker::rows_in(area);
        let mut header = Rect { width: list.width, ..inner }.rows().map(Pen::on);
        if let Some(mut pen) = header.next() {
            let counts = format!(" {}/{} ", grouped(picker.matching.len()), grouped(picker.choices.len()));
            self.write_end(&mut pen, &counts, Role::Muted);
            self.write(&mut pen, " › ", Role::Accent);
            self.text_input(pen, &picker.input);
        }
        if let Some(pen) = header.next() {
            self.repeat(pen.rest(), '─', Role::Border);
        }

        if self.explorer.awaits_choices(picker) {
            self.placeholder(list, "They are listed as soon as the files are read.");
        }
        let on_screen = picker.matching.iter().skip(picker.cursor.top).take(list.height.into());
        let choices: Vec<_> = on_screen.map(|&index| &picker.choices[index]).collect();
        let rows = choices.iter().zip(picker.matched_characters(&choices)).zip(list.rows());
        for (index, ((choice, matched), row)) in (picker.cursor.top..).zip(rows) {
            if index == picker.cursor.selected {
                self.tint(row, Role::Selected);
            }
            let mut pen = Pen::on(row.inner(Margin::new(1, 0)));
            let (start, is_whole) = (pen.rest(), width_of(&choice.name) <= pen.room());
            self.write_tail(&mut pen, &choice.name, Role::Text);
            for (cell, position) in start.positions().enumerate().filter(|_| is_whole) {
                if column_at(&choice.name, cell, 1).is_some_and(|column| matched.contains(&(column - 1))) {
                    self.buffer[position].set_style(self.theme[Role::Accent]);
                }
            }
            if picker.picked == Picked::Function {
                let place = self.explorer.revision.short_place(choice.place.file, choice.place.line);
                pen.skip(2);
                self.write_tail(&mut pen.take_end(width_of(&place)), &place, Role::Muted);
            }
        }

        if let Some(width) = (inner.width - list.width).checked_sub(1) {
            self.repeat(Rect { x: list.right(), width: 1, ..inner }, '│', Role::Border);
            if let Some(choice) = picker.selected() {
                self.preview(Rect { x: list.right() + 1, width, ..inner }, choice.place);
            }
        }
    }

    fn menu(&mut self, menu: &Menu, area: Rect) {
        let (explorer, cursor) = (self.explorer, self.explorer.cursor());
        let title =
            explorer.revision.symbol_at(cursor).map_or_else(|| format!("line {}", cursor.line), |symbol| symbol.name);
        let inner = self.frame(area, &title);
        for ((index, action), row) in MENU.iter().enumerate().skip(menu.first_shown(inner.height)).zip(inner.rows()) {
            if index == menu.selected {
                self.tint(row, Role::Selected);
            }
            let mut pen = Pen::on(row.inner(Margin::new(1, 0)));
            self.write_end(&mut pen, &explorer.settings.keymap.key_for(*action), Role::Accent);
            self.write(&mut pen, action.entry().label, Role::Text);
        }
    }

    fn help(&mut self, top: usize, area: Rect) {
        let inner = self.frame(area, "Keys");
        let columns = help_columns(area);
        if columns.iter().any(|column| column.len() > top + usize::from(inner.height) + 1) {
            let last_row = Rect { y: area.bottom().saturating_sub(1), height: 1, ..area.inner(Margin::new(2, 0)) };
            self.write_end(&mut Pen::on(last_row), " ↓ more ", Role::Muted);
        }
        let width = inner.width / columns.len() as u16;
        for (number, column) in (0..).zip(&columns) {
            let area = Rect { x: inner.x + number * width, width, ..inner };
            for (&row, screen_row) in column.iter().skip(top).zip(area.rows()) {
                self.help_row(Pen::on(screen_row), row);
            }
        }
    }

    fn help_row(&mut self, mut pen: Pen, row: HelpRow) {
        pen.skip(1);
        let (keys, description) = match row {
            HelpRow::Blank => return,
            HelpRow::Heading(title) => return self.write(&mut pen, title, Role::Warning),
            HelpRow::Note(what, meaning) => (what.to_owned(), meaning),
            HelpRow::Action(entry) => {
                let keymap = &self.explorer.settings.keymap;
                let others = keymap.spellings(entry.action).skip(1);
                let join = |all: String, other: String| {
                    if all.len() + other.len() + 4 <= KEYS_WIDTH { format!("{all}  {other}") } else { all }
                };
                (others.fold(keymap.key_for(entry.action), join), entry.description)
            }
        };
        self.write(&mut pen.take(KEYS_WIDTH), &format!(" {keys}"), Role::Accent);
        self.write(&mut pen, description, Role::Text);
    }
}
