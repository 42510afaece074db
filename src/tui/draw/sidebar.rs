//! The file tree and the outline, each entry with the number of its lines that are in the view.

use super::{Canvas, Pen};
use crate::tui::action::UserAction;
use crate::tui::model::{ListId, ScreenLayout};
use crate::tui::settings::Role;
use crate::tui::text::grouped;

impl Canvas<'_> {
    pub(super) fn files(&mut self, layout: &ScreenLayout) {
        let explorer = self.explorer;
        let mut heading = self.heading(layout.files, "Files", explorer.focus == Some(ListId::Files));
        self.close_button(&mut heading, UserAction::Sidebar);
        for (index, area) in self.list_entries(ListId::Files, layout, true) {
            let (row, mut pen) = (&explorer.file_tree.rows[index], Pen::on(area));
            pen.skip(1 + 2 * row.depth);
            let name = match row.folder {
                Some((_, is_open)) => format!("{} {}/", if is_open { '▾' } else { '▸' }, row.name),
                None => row.name.clone(),
            };
            self.entry(pen, &name, explorer.overlay().map(|overlay| overlay.lines_in_files(row.files.clone())));
        }
    }

    pub(super) fn outline(&mut self, layout: &ScreenLayout) {
        let (explorer, area) = (self.explorer, layout.list_rows(ListId::Outline));
        self.heading(layout.outline, "Functions", explorer.focus == Some(ListId::Outline));
        let Some(file) = explorer.file() else { return };
        if file.functions.is_empty() {
            self.placeholder(area, if explorer.revision.snapshot.is_some() { "None here" } else { "Reading…" });
        }
        let is_in_function = file.function_at(explorer.cursor().line).is_some();
        for (index, area) in self.list_entries(ListId::Outline, layout, is_in_function) {
            let (function, mut pen) = (&file.functions[index], Pen::on(area));
            let lines = explorer.marks_in(file).map_or(0, |marks| marks.lines_in(&function.lines).len());
            pen.skip(1);
            self.entry(pen, &function.name, explorer.overlay().map(|_| lines));
        }
    }

    /// Where there is a view, an entry that has none of it recedes.
    fn entry(&mut self, mut pen: Pen, name: &str, lines: Option<usize>) {
        if let Some(lines @ 1..) = lines {
            self.write_end(&mut pen, &format!(" {}", grouped(lines)), self.count_role());
        }
        self.write(&mut pen, name, if lines == Some(0) { Role::Outside } else { Role::Text });
    }

    pub(super) fn count_role(&self) -> Role {
        if self.explorer.views.shown.as_ref().is_some_and(|view| view.is_dice()) {
            Role::SuspectMark
        } else {
            Role::Mark
        }
    }
}
