//! The file tree and the outline, each entry with the number of its lines that are in the view.

use super::code::count_role;
use super::list::Emphasis;
use super::{Canvas, ListPainter, Pen};
use crate::tui::action::UserAction;
use crate::tui::model::{ListId, Listed, Lists, ScreenLayout};
use crate::tui::settings::Role;
use crate::tui::text::grouped;

pub(super) struct SidebarPainter<'a> {
    pub(super) list: &'a ListPainter<'a>,
    pub(super) lists: &'a Lists,
    pub(super) listed: Listed<'a>,
    pub(super) focus: Option<ListId>,
}

impl SidebarPainter<'_> {
    pub(super) fn paint(&self, canvas: &mut Canvas, layout: &ScreenLayout) {
        self.files(canvas, layout);
        self.outline(canvas, layout);
    }

    fn files(&self, canvas: &mut Canvas, layout: &ScreenLayout) {
        let mut heading = canvas.heading(layout.files, "Files", self.focus == Some(ListId::Files));
        canvas.close_button(&mut heading, UserAction::Sidebar);
        for (index, area) in self.list.entries(canvas, ListId::Files, Emphasis::Always) {
            let (row, mut pen) = (&self.lists.file_rows()[index], Pen::on(area));
            pen.skip(1 + 2 * row.depth);
            let name = match &row.folder {
                Some(folder) => format!("{} {}/", if folder.is_open { '▾' } else { '▸' }, row.name),
                None => row.name.clone(),
            };
            self.entry(
                canvas,
                pen,
                &name,
                self.listed.views.overlay().map(|overlay| overlay.lines_in_files(row.files.clone())),
            );
        }
    }

    fn outline(&self, canvas: &mut Canvas, layout: &ScreenLayout) {
        let (area, overlay) = (layout.list_rows(ListId::Outline), self.listed.views.overlay());
        canvas.heading(layout.outline, "Functions", self.focus == Some(ListId::Outline));
        let Some(file) = self.listed.file() else { return };
        if file.functions.is_empty() {
            canvas.placeholder(area, if self.listed.edition.codebase().is_some() { "None here" } else { "Reading…" });
        }
        let emphasis = file.function_at(self.listed.cursor.line).map_or(Emphasis::WithFocus, |_| Emphasis::Always);
        let marks = overlay.and_then(|overlay| overlay.files.get(&file.source.id));
        for (index, area) in self.list.entries(canvas, ListId::Outline, emphasis) {
            let (function, mut pen) = (&file.functions[index], Pen::on(area));
            let lines = marks.map_or(0, |marks| marks.lines_in(&function.lines).len());
            pen.skip(1);
            self.entry(canvas, pen, &function.name, overlay.map(|_| lines));
        }
    }

    /// Where there is a view, an entry that has none of it recedes.
    fn entry(&self, canvas: &mut Canvas, mut pen: Pen, name: &str, lines: Option<usize>) {
        if let Some(lines @ 1..) = lines {
            canvas.write_end(&mut pen, &format!(" {}", grouped(lines)), count_role(self.listed.views));
        }
        canvas.write(&mut pen, name, if lines == Some(0) { Role::Outside } else { Role::Text });
    }
}
