//! A pane: its title, gutter, lines and scrollbar.

use ratatui::layout::Rect;

use super::code::count_role;
use super::pen::width_of;
use super::{Canvas, CodePainter, Pen};
use crate::tui::model::{
    DiceSide, ListId, Listing, Membership, OutlinedFile, Page, Pane, PaneArea, Panes, ScreenLayout, Views,
};
use crate::tui::settings::Role;
use crate::tui::text::{counted, first_column};

pub(super) struct PanePainter<'a> {
    pub(super) code: &'a CodePainter<'a>,
    pub(super) panes: &'a Panes,
    pub(super) listing: Listing<'a>,
    pub(super) views: &'a Views,
    pub(super) focus: Option<ListId>,
}

impl PanePainter<'_> {
    pub(super) fn paint(&self, canvas: &mut Canvas, layout: &ScreenLayout) {
        for (index, &area) in layout.panes.iter().enumerate() {
            self.pane(canvas, index, area);
        }
    }

    fn pane(&self, canvas: &mut Canvas, index: usize, area: PaneArea) {
        let pane = &self.panes.all()[index];
        let is_active = index == self.panes.active_index();
        let Some(page @ Page { file, rows, .. }) = self.panes.page(pane.cursor().file, self.listing) else {
            return canvas.placeholder(area.text, "Looking for C files…");
        };
        self.pane_title(canvas, pane, file, area.title, is_active && self.focus.is_none());

        let cursor_row = Some(rows.row_of(pane.cursor().line)).filter(|_| is_active || self.panes.is_side_by_side());
        let screen_rows = area.gutter.union(area.text).rows();
        for (row, screen_row) in (rows.row_of(pane.top())..rows.count()).zip(screen_rows) {
            let is_current = Some(row) == cursor_row;
            if is_current {
                canvas.tint(screen_row, Role::CursorLine);
            }
            let mut pen = Pen::on(screen_row);
            let mut gutter = pen.take(area.gutter.width.into());
            let line = rows.line_at(row);
            if let hidden @ 1.. = rows.hidden_at(row) {
                canvas.write_end(&mut gutter, "┊   ", Role::Outside);
                canvas.write(&mut pen, &counted(hidden as usize, "line"), Role::Inactive);
                continue;
            }
            let sign = self.code.sign(file, line, pane.side());
            let (mark, role) = sign.unwrap_or((" ", Role::Muted));
            let text = file.source.line_text(line);
            let first = || page.cell_of(line, first_column(text));
            let is_cut = pane.left() > 0 && !text.trim().is_empty() && first() < pane.left();
            canvas.write_end(&mut gutter, if is_cut { "…" } else { " " }, Role::Muted);
            canvas.write_end(&mut gutter, &format!(" {mark}"), role);
            let number = if is_current {
                Role::Accent
            } else if sign.is_some() {
                Role::Muted
            } else {
                Role::Outside
            };
            canvas.write_end(&mut gutter, &line.to_string(), number);
            if let Some(span) = file.source.line_span(line) {
                self.code.source_line(canvas, pen, file, span, pane.left(), Some(pane.side()));
            }
        }
        self.scrollbar(canvas, pane, page, area.scrollbar);
    }

    fn pane_title(&self, canvas: &mut Canvas, pane: &Pane, file: &OutlinedFile, area: Rect, has_focus: bool) {
        let mut pen = Pen::on(area);
        canvas.repeat(pen.rest(), '─', Role::Border);
        pen.skip(1);
        pen.take_end(1);
        let view = self.views.shown().filter(|_| pane.side() != DiceSide::Both);
        match view {
            Some(view) if pane.side().shows(Membership::View) => {
                canvas.write(&mut pen, &format!(" slice of {}:", view.title), Role::SuspectMark);
            }
            Some(view) => canvas.write(&mut pen, &format!(" slice of {}:", view.good_names.join(", ")), Role::Good),
            None => {}
        }
        let position = format!(" {}:{} ", pane.cursor().line, pane.cursor().column);
        if pen.room() > width_of(&file.short_name).min(24) + position.len() + 2 {
            canvas.write_end(&mut pen, &position, Role::Muted);
        }
        let role = if has_focus { Role::Accent } else { Role::Muted };
        canvas.write_tail(&mut pen, &format!(" {} ", file.short_name), role);
        if let Some(index) = file.function_at(pane.cursor().line) {
            canvas.write(&mut pen, &format!("› {} ", file.functions[index].name), Role::Muted);
        }
    }

    /// The thumb is a background, so that the marks show through it. There they are plain, or they would hide it.
    fn scrollbar(&self, canvas: &mut Canvas, pane: &Pane, Page { rows, marks, .. }: Page, area: Rect) {
        let on_screen = pane.top()..=rows.line_at(rows.row_of(pane.top()) + usize::from(area.height).saturating_sub(1));
        let marks = marks.filter(|_| pane.side().shows(Membership::View));
        for (row, cell) in (0..).zip(area.rows()) {
            let lines = rows.lines_of_scrollbar(row, area.height);
            let is_thumb = lines.start() <= on_screen.end() && on_screen.start() <= lines.end();
            let is_thumb = is_thumb && rows.count() > area.height.into();
            let marked = marks.map_or(0, |marks| marks.lines_in(&lines).len());
            if marked > 0 {
                let is_dense = marked * 4 >= (lines.end() - lines.start()) as usize;
                let role = if is_thumb { Role::Text } else { count_role(self.views) };
                canvas.repeat(cell, if is_dense { '■' } else { '▪' }, role);
            }
            if is_thumb {
                canvas.tint(cell, Role::Selected);
            }
        }
    }
}
