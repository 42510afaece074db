//! A pane: its title, gutter, lines and scrollbar.

use ratatui::layout::Rect;

use super::pen::width_of;
use super::{Canvas, Pen};
use crate::tui::model::{DiceSide, Membership, OutlinedFile, Pane, PaneArea, TextPlace};
use crate::tui::settings::Role;
use crate::tui::text::{cell_of, counted, first_column};

impl Canvas<'_> {
    pub(super) fn pane(&mut self, index: usize, area: PaneArea) {
        let explorer = self.explorer;
        let pane = &explorer.panes[index];
        let Some(file) = explorer.revision.file(pane.cursor.file) else {
            return self.placeholder(area.text, "Looking for C files…");
        };
        self.pane_title(pane, file, area.title, index == explorer.active && explorer.focus.is_none());

        let rows = explorer.rows_of(file);
        let cursor_row =
            Some(rows.row_of(pane.cursor.line)).filter(|_| index == explorer.active || explorer.is_side_by_side());
        let screen_rows = area.gutter.union(area.text).rows();
        for (row, screen_row) in (rows.row_of(pane.top)..rows.count()).zip(screen_rows) {
            let is_current = Some(row) == cursor_row;
            if is_current {
                self.tint(screen_row, Role::CursorLine);
            }
            let mut pen = Pen::on(screen_row);
            let mut gutter = pen.take(area.gutter.width.into());
            let line = rows.line_at(row);
            if let hidden @ 1.. = rows.hidden_at(row) {
                self.write_end(&mut gutter, "┊   ", Role::Outside);
                self.write(&mut pen, &counted(hidden as usize, "line"), Role::Inactive);
                continue;
            }
            let sign = self.sign(file, line, pane.side);
            let (mark, role) = sign.unwrap_or((" ", Role::Muted));
            let text = file.source.line_text(line);
            let first = || cell_of(text, first_column(text), explorer.settings.tab_width);
            let is_cut = pane.left > 0 && !text.trim().is_empty() && first() < pane.left;
            self.write_end(&mut gutter, if is_cut { "…" } else { " " }, Role::Muted);
            self.write_end(&mut gutter, &format!(" {mark}"), role);
            let number = if is_current {
                Role::Accent
            } else if sign.is_some() {
                Role::Muted
            } else {
                Role::Outside
            };
            self.write_end(&mut gutter, &line.to_string(), number);
            if let Some(span) = file.source.line_span(line) {
                self.source_line(pen, file, span, pane.left, Some(pane.side));
            }
        }
        self.scrollbar(pane, file, area.scrollbar);
    }

    /// The code at `place`, without the view.
    pub(super) fn preview(&mut self, area: Rect, place: TextPlace) {
        let Some(file) = self.explorer.revision.file(place.file) else { return };
        let digits = file.source.line_count().to_string().len();
        for (line, row) in (place.line.saturating_sub(2).max(1)..).zip(area.rows()) {
            let Some(span) = file.source.line_span(line) else { return };
            let mut pen = Pen::on(row);
            self.write(&mut pen, &format!(" {line:digits$}  "), Role::Outside);
            self.source_line(pen, file, span, 0, None);
        }
    }

    fn pane_title(&mut self, pane: &Pane, file: &OutlinedFile, area: Rect, has_focus: bool) {
        let mut pen = Pen::on(area);
        self.repeat(pen.rest(), '─', Role::Border);
        pen.skip(1);
        pen.take_end(1);
        let view = self.explorer.views.shown.as_ref().filter(|_| pane.side != DiceSide::Both);
        match view {
            Some(view) if pane.side.shows(Membership::View) => {
                self.write(&mut pen, &format!(" slice of {}:", view.title), Role::SuspectMark);
            }
            Some(view) => self.write(&mut pen, &format!(" slice of {}:", view.good_names.join(", ")), Role::Good),
            None => {}
        }
        let position = format!(" {}:{} ", pane.cursor.line, pane.cursor.column);
        if pen.room() > width_of(&file.short_name).min(24) + position.len() + 2 {
            self.write_end(&mut pen, &position, Role::Muted);
        }
        let role = if has_focus { Role::Accent } else { Role::Muted };
        self.write_tail(&mut pen, &format!(" {} ", file.short_name), role);
        if let Some(index) = file.function_at(pane.cursor.line) {
            self.write(&mut pen, &format!("› {} ", file.functions[index].name), Role::Muted);
        }
    }

    /// The thumb is a background, so that the marks show through it. There they are plain, or they would hide it.
    fn scrollbar(&mut self, pane: &Pane, file: &OutlinedFile, area: Rect) {
        let rows = self.explorer.rows_of(file);
        let on_screen = pane.top..=rows.line_at(rows.row_of(pane.top) + usize::from(area.height).saturating_sub(1));
        let marks = self.explorer.marks_in(file).filter(|_| pane.side.shows(Membership::View));
        for (row, cell) in (0..).zip(area.rows()) {
            let lines = rows.lines_of_scrollbar(row, area.height);
            let is_thumb = lines.start() <= on_screen.end() && on_screen.start() <= lines.end();
            let is_thumb = is_thumb && rows.count() > area.height.into();
            let marked = marks.map_or(0, |marks| marks.lines_in(&lines).len());
            if marked > 0 {
                let is_dense = marked * 4 >= (lines.end() - lines.start()) as usize;
                let role = if is_thumb { Role::Text } else { self.count_role() };
                self.repeat(cell, if is_dense { '■' } else { '▪' }, role);
            }
            if is_thumb {
                self.tint(cell, Role::Selected);
            }
        }
    }
}
