//! The panel's tabs and their rows.

use ratatui::layout::Rect;

use super::code::{count_role, suspicion};
use super::list::Emphasis;
use super::pen::width_of;
use super::{Canvas, CodePainter, ListPainter, Pen};
use crate::query::{Step, Variable};
use crate::source::Span;
use crate::tui::action::UserAction;
use crate::tui::model::{
    Button, Edition, ListId, NodeState, Panel, ResultRow, ScreenLayout, Tab, View, Views, subject,
};
use crate::tui::settings::{Keymap, Role};
use crate::tui::text::{counted, grouped};

/// The widths that line up the rows on screen.
#[derive(Clone, Copy, Default)]
struct Columns {
    place: usize,
    reason: usize,
}

pub(super) struct PanelPainter<'a> {
    pub(super) list: &'a ListPainter<'a>,
    pub(super) code: &'a CodePainter<'a>,
    pub(super) panel: &'a Panel,
    pub(super) views: &'a Views,
    pub(super) edition: &'a Edition,
    pub(super) keymap: &'a Keymap,
    pub(super) focus: Option<ListId>,
}

impl PanelPainter<'_> {
    pub(super) fn paint(&self, canvas: &mut Canvas, layout: &ScreenLayout) {
        if layout.panel.is_empty() {
            return;
        }
        let (panel, area) = (self.panel, layout.list_rows(ListId::Panel));
        self.tabs(canvas, layout.panel);
        let follows_cursor = matches!(panel.tab(), Tab::Why | Tab::Places | Tab::Suspects);
        let emphasis = if follows_cursor { Emphasis::Always } else { Emphasis::WithFocus };
        let rows = self.list.entries(canvas, ListId::Panel, emphasis);
        if rows.is_empty() {
            return canvas.placeholder(area, &self.emptiness());
        }
        let columns = self.columns(rows.iter().map(|(index, _)| *index), area.width.into());
        for (index, entry) in rows {
            self.panel_entry(canvas, Rect { x: entry.x + 1, width: entry.width - 1, ..entry }, index, columns);
        }
    }

    fn tabs(&self, canvas: &mut Canvas, area: Rect) {
        let mut pen = Pen::on(area);
        canvas.repeat(pen.rest(), '─', Role::Border);
        let title = |tab| match tab {
            Tab::Results => "Results",
            Tab::Suspects => "Suspects",
            Tab::Tree => "Tree",
            Tab::Why => "Why",
            Tab::Variables => "Variables",
            Tab::Places => self.panel.places_title(),
            Tab::History => "History",
            Tab::Notes => "Notes",
            Tab::Output => "Output",
        };
        canvas.close_button(&mut pen, UserAction::Panel);

        // Where not all fit, the first ones give way to the one that is open.
        let mut tabs: Vec<_> = self.panel.tabs(self.views).collect();
        let needed = |tabs: &[Tab]| {
            tabs.iter()
                .filter(|&&tab| tab as usize <= self.panel.tab() as usize)
                .map(|&tab| width_of(title(tab)) + 3)
                .sum::<usize>()
        };
        while needed(&tabs) > pen.room() && tabs[0] != self.panel.tab() {
            tabs.remove(0);
        }
        for tab in tabs {
            let role = match (tab == self.panel.tab(), self.focus == Some(ListId::Panel)) {
                (true, true) => Role::Badge,
                (true, false) => Role::Accent,
                (false, _) => Role::Muted,
            };
            pen.skip(1);
            canvas.write_button(&mut pen, &[(&format!(" {} ", title(tab)), role)], Button::Tab(tab));
        }
    }

    fn emptiness(&self) -> String {
        let key = |action| self.keymap.key_for(action);
        match (self.panel.tab(), self.views.shown()) {
            (Tab::Results | Tab::Tree, None) => format!(
                "Click a variable, or press {} on one, to see what can affect it. Press {} to see what it can affect.\n\n\
                 To hunt a bug, slice a variable that is wrong, then press {} on one that is right.",
                key(UserAction::Slice),
                key(UserAction::Ripple),
                key(UserAction::Dice)
            ),
            (Tab::Results, Some(view)) => view.notes.first().cloned().unwrap_or_else(|| "This view is empty.".into()),
            (Tab::Tree, Some(view)) if subject(&view.query.question).is_empty() => {
                "This view has no one criterion.".into()
            }
            (Tab::History, _) => "The views that you ask for are listed here.".into(),
            (Tab::Notes, _) if self.edition.analysed().is_some() => "Nothing was assumed, guessed or skipped.".into(),
            _ => String::new(),
        }
    }

    fn step_at(&self, index: usize) -> Option<&Step> {
        let panel = self.panel;
        match panel.tab() {
            Tab::Tree => Some(&panel.tree().nodes()[index].step),
            Tab::Why => Some(&panel.chain()[index]),
            Tab::Places => Some(&panel.places()[index]),
            _ => None,
        }
    }

    fn place(&self, span: Span) -> String {
        let edition = self.edition;
        edition.line_of(span).map_or_else(String::new, |line| edition.short_place(span.file, line))
    }

    fn columns(&self, indices: impl Iterator<Item = usize>, width: usize) -> Columns {
        if let Some(overlay) = self.views.overlay().filter(|_| self.panel.tab() == Tab::Results) {
            let widest = indices.map(|index| width_of(&self.place(overlay.results[index].line().span))).max();
            return Columns { place: widest.unwrap_or(0).min(width * 2 / 5), reason: 0 };
        }
        let steps = indices.filter_map(|index| self.step_at(index));
        let widest = steps.fold(Columns::default(), |widest, step| Columns {
            place: widest.place.max(width_of(&self.place(step.span))),
            reason: widest.reason.max(width_of(&step.reason)),
        });
        Columns { place: widest.place.min(width / 4), reason: widest.reason.min(width * 2 / 5) }
    }

    fn panel_entry(&self, canvas: &mut Canvas, area: Rect, index: usize, columns: Columns) {
        let mut pen = Pen::on(area);
        let (panel, view) = (self.panel, self.views.shown());
        match panel.tab() {
            Tab::Results => {
                view.into_iter().for_each(|view| self.result(canvas, pen, view.overlay.results[index], columns))
            }
            Tab::Suspects => view.into_iter().for_each(|view| self.suspect(canvas, area, &view.suspects[index], index)),
            Tab::Variables => view.into_iter().for_each(|view| self.variable(canvas, pen, &view.variables[index])),
            Tab::Places => self.step(canvas, area, &panel.places()[index], columns, 0, ""),
            Tab::Why => {
                let twig = if index + 1 == panel.chain().len() { "● " } else { "↓ " };
                self.step(canvas, area, &panel.chain()[index], columns, 0, twig);
            }
            Tab::Tree => {
                let node = &panel.tree().nodes()[index];
                let twig = match node.state {
                    NodeState::Closed | NodeState::Opening => "▸ ",
                    NodeState::Open => "▾ ",
                    NodeState::Leaf => "· ",
                };
                self.step(canvas, area, &node.step, columns, 2 * node.depth, twig);
            }
            Tab::History => {
                let past = &self.views.history()[index];
                let criterion = subject(&past.query.question).first();
                let place = criterion.map_or_else(String::new, |at| self.edition.short_place(at.file, at.line));
                canvas.write_end(&mut pen, &format!(" {} ", counted(past.lines, "line")), Role::Mark);
                canvas.write(&mut pen, &past.description, Role::Text);
                canvas.write(&mut pen, &format!("  {place}"), Role::Muted);
            }
            Tab::Notes => canvas.write(&mut pen, &panel.notes()[index].text, panel.notes()[index].role),
            Tab::Output => canvas.write(&mut pen, &panel.output()[index], Role::Text),
        }
    }

    fn result(&self, canvas: &mut Canvas, mut pen: Pen, row: ResultRow, columns: Columns) {
        match row {
            ResultRow::Tier { nearest, lines } => {
                let ranks_runs = self.views.shown().is_some_and(View::ranks_runs);
                let heading = if ranks_runs { suspicion(nearest.tier).1 } else { nearest.tier.heading() };
                canvas.write(&mut pen, heading, Role::Accent);
                canvas.write(&mut pen, &format!("  {}", grouped(lines)), count_role(self.views));
            }
            ResultRow::Line(marked) => {
                pen.skip(1);
                canvas.write_tail(&mut pen.take(columns.place), &self.place(marked.span), Role::Muted);
                pen.skip(2);
                if let Some(name) = self.function_beside(marked.span, pen.room()) {
                    canvas.write_end(&mut pen, &name, Role::Muted);
                }
                self.code.excerpt(canvas, pen, marked.span);
            }
        }
    }

    /// The function that a line is in, where `room` holds both.
    fn function_beside(&self, span: Span, room: usize) -> Option<String> {
        let (file, line) = (self.edition.file(span.file)?, self.edition.line_of(span)?);
        let function = &file.functions[file.function_at(line)?];
        let code = file.source.line_text(line).trim();
        let name = format!("  {} ", function.name);
        // No character takes more than four bytes, which spares measuring a generated line.
        (code.len() <= 4 * room && width_of(code) + width_of(&name) <= room).then_some(name)
    }

    fn suspect(&self, canvas: &mut Canvas, area: Rect, suspect: &Step, index: usize) {
        let (mut pen, number) = (Pen::on(area), format!("{}. ", index + 1));
        canvas.write(&mut pen, &number, Role::SuspectMark);
        canvas.write(&mut pen, &format!("{}  ", self.place(suspect.span)), Role::Muted);
        self.code.excerpt(canvas, pen, Span { end: suspect.span.start, ..suspect.span });
        if let Some(mut below) = area.rows().nth(1).map(Pen::on) {
            below.skip(number.len());
            canvas.write(&mut below, &suspect.reason, Role::Mark);
        }
    }

    fn variable(&self, canvas: &mut Canvas, mut pen: Pen, variable: &Variable) {
        let quarter = pen.room() / 4;
        canvas.write(&mut pen.take(quarter.min(24)), &variable.name, Role::Text);
        canvas.write(&mut pen.take(quarter.min(24)), &format!(" {}", variable.type_name), Role::Type);
        canvas.write_end(&mut pen, &format!(" {} ", self.place(variable.declaration)), Role::Muted);
        canvas.write(&mut pen, &format!(" {}", variable.scope), Role::Muted);
    }

    /// On two rows, the code has the first to itself.
    fn step(&self, canvas: &mut Canvas, area: Rect, step: &Step, columns: Columns, indent: usize, twig: &str) {
        let (mut pen, place) = (Pen::on(area), self.place(step.span));
        if let Some(mut below) = area.rows().nth(1).map(Pen::on) {
            let indent = indent.min(pen.room() / 2);
            pen.skip(indent);
            below.skip(indent + width_of(twig));
            canvas.write(&mut below, &place, Role::Muted);
            canvas.write(&mut below, &format!("  {}", step.reason), Role::Mark);
        } else {
            canvas.write_tail(&mut pen.take(columns.place), &place, Role::Muted);
            if columns.reason > 0 {
                canvas.write(&mut pen.take_end(columns.reason + 2), &format!(" {}", step.reason), Role::Mark);
            }
            pen.skip(2 + indent.min(pen.room() / 2));
        }
        canvas.write(&mut pen, twig, Role::Mark);
        self.code.excerpt(canvas, pen, step.span);
    }
}
