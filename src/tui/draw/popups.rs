//! What is drawn over everything else: completions, pickers, the menu and the help.

use ratatui::layout::{Margin, Rect};
use ratatui::widgets::{Block, BorderType, Widget};

use super::pen::width_of;
use super::{Canvas, CodePainter, Pen};
use crate::tui::model::{
    Edition, HelpRow, MENU, Menu, Picked, Picker, Popup, Prompt, ScreenLayout, TextPlace, help_columns,
};
use crate::tui::settings::{Keymap, Role};
use crate::tui::text::{column_at, grouped};

const COMPLETIONS_SHOWN: usize = 8;
const KEYS_WIDTH: usize = 18;

pub(super) struct PopupPainter<'a> {
    pub(super) code: &'a CodePainter<'a>,
    pub(super) edition: &'a Edition,
    pub(super) cursor: TextPlace,
    pub(super) keymap: &'a Keymap,
}

impl PopupPainter<'_> {
    pub(super) fn paint(&self, canvas: &mut Canvas, layout: &ScreenLayout, popup: &Popup) {
        match popup {
            Popup::Prompt(prompt) => self.completions(canvas, prompt, layout.hints),
            Popup::Picker(picker) => self.picker(canvas, picker, layout.popup_area()),
            Popup::Menu(menu) => self.menu(canvas, menu, layout.menu_area(menu)),
            Popup::Help { top } => self.help(canvas, *top, layout.popup_area()),
        }
    }

    /// Returns the area inside it.
    fn frame(&self, canvas: &mut Canvas, area: Rect, title: &str) -> Rect {
        canvas.clear(area, Role::Popup);
        // A wide character that reaches under the frame would hide its edge.
        for row in area.rows().filter(|_| area.x > 0) {
            if let Some(cell) = canvas.buffer.cell_mut((row.x - 1, row.y)).filter(|cell| width_of(cell.symbol()) > 1) {
                cell.set_char(' ');
            }
        }
        Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(canvas.theme[Role::FarMark])
            .render(area, canvas.buffer);
        let mut pen = Pen::on(area.inner(Margin::new(2, 0)));
        canvas.write(&mut pen, &format!(" {title} "), Role::Accent);
        area.inner(Margin::new(1, 1))
    }

    fn completions(&self, canvas: &mut Canvas, prompt: &Prompt, below: Rect) {
        let height = (prompt.completions.len().min(COMPLETIONS_SHOWN) as u16).min(below.y);
        let area = Rect { y: below.y - height, height, ..below };
        canvas.clear(area, Role::Bar);
        let first = prompt.chosen.map_or(0, |chosen| (chosen + 1).saturating_sub(height.into()));
        let shown = || prompt.completions.iter().enumerate().skip(first).zip(area.rows());
        let widest = shown().map(|((_, completion), _)| width_of(&completion.word)).max().unwrap_or(0);
        for ((index, completion), row) in shown() {
            if prompt.chosen == Some(index) {
                canvas.tint(row, Role::Selected);
            }
            let mut pen = Pen::on(row);
            canvas.write(&mut pen.take(widest + 3), &format!(" {}", completion.word), Role::Text);
            canvas.write(&mut pen, &completion.description, Role::Muted);
        }
    }

    fn picker(&self, canvas: &mut Canvas, picker: &Picker, area: Rect) {
        let inner = self.frame(canvas, area, picker.picked.title());
        let list = Picker::rows_in(area);
        let mut header = Rect { width: list.width, ..inner }.rows().map(Pen::on);
        if let Some(mut pen) = header.next() {
            let counts = format!(" {}/{} ", grouped(picker.matching.len()), grouped(picker.choices.len()));
            canvas.write_end(&mut pen, &counts, Role::Muted);
            canvas.write(&mut pen, " › ", Role::Accent);
            canvas.text_input(pen, &picker.input);
        }
        if let Some(pen) = header.next() {
            canvas.repeat(pen.rest(), '─', Role::Border);
        }

        if picker.awaits_choices(self.edition) {
            canvas.placeholder(list, "They are listed as soon as the files are parsed.");
        }
        let on_screen = picker.matching.iter().skip(picker.cursor.top).take(list.height.into());
        let choices: Vec<_> = on_screen.map(|&index| &picker.choices[index]).collect();
        let rows = choices.iter().zip(picker.matched_characters(&choices)).zip(list.rows());
        for (index, ((choice, matched), row)) in (picker.cursor.top..).zip(rows) {
            if index == picker.cursor.selected {
                canvas.tint(row, Role::Selected);
            }
            let mut pen = Pen::on(row.inner(Margin::new(1, 0)));
            let (start, is_whole) = (pen.rest(), width_of(&choice.name) <= pen.room());
            canvas.write_tail(&mut pen, &choice.name, Role::Text);
            for (cell, position) in start.positions().enumerate().filter(|_| is_whole) {
                if column_at(&choice.name, cell, 1).is_some_and(|column| matched.contains(&(column - 1))) {
                    canvas.buffer[position].set_style(canvas.theme[Role::Accent]);
                }
            }
            if picker.picked == Picked::Function {
                let place = self.edition.short_place(choice.place.file, choice.place.line);
                pen.skip(2);
                canvas.write_tail(&mut pen.take_end(width_of(&place)), &place, Role::Muted);
            }
        }

        if let Some(width) = (inner.width - list.width).checked_sub(1) {
            canvas.repeat(Rect { x: list.right(), width: 1, ..inner }, '│', Role::Border);
            if let Some(choice) = picker.selected() {
                self.code.preview(canvas, Rect { x: list.right() + 1, width, ..inner }, choice.place);
            }
        }
    }

    fn menu(&self, canvas: &mut Canvas, menu: &Menu, area: Rect) {
        let cursor = self.cursor;
        let title =
            self.edition.symbol_at(cursor).map_or_else(|| format!("line {}", cursor.line), |symbol| symbol.name);
        let inner = self.frame(canvas, area, &title);
        for ((index, action), row) in MENU.iter().enumerate().skip(menu.first_shown(inner.height)).zip(inner.rows()) {
            if index == menu.selected {
                canvas.tint(row, Role::Selected);
            }
            let mut pen = Pen::on(row.inner(Margin::new(1, 0)));
            canvas.write_end(&mut pen, &self.keymap.key_for(*action), Role::Accent);
            canvas.write(&mut pen, action.entry().label, Role::Text);
        }
    }

    fn help(&self, canvas: &mut Canvas, top: usize, area: Rect) {
        let inner = self.frame(canvas, area, "Keys");
        let columns = help_columns(area);
        if columns.iter().any(|column| column.len() > top + usize::from(inner.height) + 1) {
            let last_row = Rect { y: area.bottom().saturating_sub(1), height: 1, ..area.inner(Margin::new(2, 0)) };
            canvas.write_end(&mut Pen::on(last_row), " ↓ more ", Role::Muted);
        }
        let width = inner.width / columns.len() as u16;
        for (number, column) in (0..).zip(&columns) {
            let area = Rect { x: inner.x + number * width, width, ..inner };
            for (&row, screen_row) in column.iter().skip(top).zip(area.rows()) {
                self.help_row(canvas, Pen::on(screen_row), row);
            }
        }
    }

    fn help_row(&self, canvas: &mut Canvas, mut pen: Pen, row: HelpRow) {
        pen.skip(1);
        let (keys, description) = match row {
            HelpRow::Blank => return,
            HelpRow::Heading(title) => return canvas.write(&mut pen, title, Role::Warning),
            HelpRow::Note(what, meaning) => (what.to_owned(), meaning),
            HelpRow::Action(entry) => {
                let keymap = self.keymap;
                let others = keymap.spellings(entry.action).skip(1);
                let join = |all: String, other: String| {
                    if all.len() + other.len() + 4 <= KEYS_WIDTH { format!("{all}  {other}") } else { all }
                };
                (others.fold(keymap.key_for(entry.action), join), entry.description)
            }
        };
        canvas.write(&mut pen.take(KEYS_WIDTH), &format!(" {keys}"), Role::Accent);
        canvas.write(&mut pen, description, Role::Text);
    }
}
