//! The lines at the bottom: a dice's counts, the status, and the prompt or a message.

use ratatui::layout::{Position, Rect};

use super::code::{GOOD_SIGN, SHARED_SIGN};
use super::pen::width_of;
use super::{Canvas, Pen};
use crate::base::Phase;
use crate::query::Basis;
use crate::tui::action::UserAction;
use crate::tui::model::{Build, Button, Popup, PromptKind, ScreenLayout, Task, TextInput, View, subject};
use crate::tui::settings::Role;
use crate::tui::text::{counted, grouped};

const PROGRESS_CELLS: usize = 8;
const LONGEST_MESSAGE: usize = 6;

impl Canvas<'_> {
    pub(super) fn legend(&mut self, area: Rect) {
        let Some(overlay) = self.explorer.overlay() else { return };
        self.tint(area, Role::Bar);
        let mut pen = Pen::on(area);
        pen.skip(1);
        self.write(&mut pen, &format!(" {} ", counted(overlay.line_count(), "suspect line")), Role::Suspect);
        for ((sign, role), lines, label) in
            [(SHARED_SIGN, overlay.shared_lines, "in both"), (GOOD_SIGN, overlay.good_lines, "only in the good")]
        {
            self.write(&mut pen, &format!("   {sign} {} {label}", grouped(lines)), role);
        }
    }

    pub(super) fn status(&mut self, area: Rect) {
        let explorer = self.explorer;
        self.tint(area, Role::Bar);
        let mut pen = Pen::on(area);
        self.progress(&mut pen);
        if let notes @ 1.. = explorer.note_count()
            && explorer.build == Build::Current
        {
            let area = self.write_end(&mut pen, &format!(" {} ", counted(notes, "note")), Role::Warning);
            self.buttons.push((area, Button::Action(UserAction::Notes)));
        }
        if let Some(name) = explorer.current_program() {
            let area = self.write_end(&mut pen, &format!(" {name} "), Role::Muted);
            self.buttons.push((area, Button::Action(UserAction::PickProgram)));
        }
        let awaited = explorer.views.wanted.as_ref().filter(|_| explorer.revision.snapshot.is_none());
        match (&explorer.views.shown, awaited.and_then(|query| subject(&query.question).first())) {
            (Some(view), _) => self.view_status(pen, view),
            (None, Some(criterion)) => {
                self.write(&mut pen, " WAITING ", Role::Badge);
                self.write(&mut pen, &format!(" {}", explorer.revision.label(criterion)), Role::Accent);
                self.write(&mut pen, " for the analysis", Role::Muted);
            }
            (None, None) => {
                self.write(&mut pen, " santoku ", Role::Badge);
                self.write(&mut pen, " Click a variable to see what can affect it", Role::Text);
            }
        }
    }

    /// The prompt, or else a message, or else the hints.
    pub(super) fn bottom_line(&mut self, layout: &ScreenLayout) {
        let explorer = self.explorer;
        let failure = if let Build::Failed(error) = &explorer.build { Some((Role::Error, error)) } else { None };
        if let Some(Popup::Prompt(prompt)) = &explorer.popup {
            let mut pen = Pen::on(layout.hints);
            self.write(&mut pen, if prompt.kind == PromptKind::Command { ":" } else { "/" }, Role::Accent);
            self.text_input(pen, &prompt.input);
        } else if let Some((role, text)) = explorer.message.as_ref().map(|(role, text)| (*role, text)).or(failure) {
            self.message(layout, text, role);
        } else {
            self.hints(layout.hints);
        }
    }

    /// Scrolled so that the caret is in sight.
    pub(super) fn text_input(&mut self, mut pen: Pen, input: &TextInput) {
        let (before, after) = input.text.split_at(input.caret);
        let mut start = pen.take(width_of(before).min(pen.room().saturating_sub(1)));
        self.write_tail(&mut start, before, Role::Text);
        self.caret = (pen.room() > 0).then(|| Position::new(pen.rest().x, pen.rest().y));
        self.write(&mut pen, after, Role::Text);
    }

    /// One that is too long for the bottom line goes above the status, so that none of it is lost.
    fn message(&mut self, layout: &ScreenLayout, text: &str, role: Role) {
        let lines = textwrap::wrap(text, usize::from(layout.hints.width).saturating_sub(2).max(1));
        let mut area = layout.hints;
        if lines.len() > 1 {
            self.hints(layout.hints);
            let height = (lines.len().min(LONGEST_MESSAGE) as u16).min(layout.legend.y);
            area = Rect { y: layout.legend.y - height, height, ..area };
            self.clear(area, Role::Popup);
        }
        for (line, row) in lines.iter().zip(area.rows()) {
            self.write(&mut Pen::on(row), &format!(" {line}"), role);
        }
    }

    fn view_status(&mut self, mut pen: Pen, view: &View) {
        let explorer = self.explorer;
        let badge = format!(" {} ", view.kind.to_uppercase());
        self.write_button(&mut pen, &[(&badge, Role::Badge)], Button::Action(UserAction::Menu));
        self.write_button(
            &mut pen,
            &[(&format!(" {}", view.title), Role::Accent)],
            Button::Action(UserAction::GoToCriterion),
        );
        for (index, name) in view.good_names.iter().enumerate() {
            self.write_button(&mut pen, &[(&format!(" − {name}"), Role::Good)], Button::GoodVariable(index));
        }

        let modes = [(explorer.views.is_pinned, "pinned"), (explorer.views.is_folded, "folded")];
        let modes = modes.into_iter().filter(|(is_on, _)| *is_on).map(|(_, name)| name);
        let limits: String =
            view.limits.iter().map(String::as_str).chain(modes).map(|limit| format!(" · {limit}")).collect();
        let criterion = subject(&view.query.question).first();
        let place =
            criterion.map_or_else(String::new, |at| format!(" {}", explorer.revision.short_place(at.file, at.line)));
        let (likely, whole) = (grouped(view.likely_lines), grouped(view.whole_lines));
        let lines = match view.query.options.basis {
            Basis::Likely => format!(" · likely {likely} of {whole}"),
            Basis::Whole => format!(" · whole {whole}, {likely} likely"),
        };
        let size = match (view.variables.len(), view.query.options.basis) {
            (0, Basis::Likely) => format!("{lines} {}", if view.whole_lines == 1 { "line" } else { "lines" }),
            (0, Basis::Whole) => format!(" · whole {}, {likely} likely", counted(view.whole_lines, "line")),
            (count, _) => format!(" · {}{lines}", counted(count, "variable")),
        };
        let with_files = format!("{size} · {}", counted(view.overlay.file_count, "file"));
        // As room runs out, the number of files goes first and the place next.
        let wordings = [(place.as_str(), &with_files), (place.as_str(), &size), (place.as_str(), &lines)];
        let fitting =
            wordings.into_iter().find(|(place, size)| width_of(&format!("{place}{size}{limits}")) <= pen.room());
        let (place, size) = fitting.unwrap_or(("", &lines));
        self.write(&mut pen, place, Role::Muted);
        self.write_button(&mut pen, &[(size, Role::Text)], Button::Action(UserAction::Results));
        self.write(&mut pen, &limits, Role::Warning);
    }

    fn progress(&mut self, pen: &mut Pen) {
        let explorer = self.explorer;
        let is_behind = explorer.work.arrived.is_some() || explorer.work.task == Some(Task::Adopting);
        match explorer.build {
            Build::Running { phase, done, total } => {
                // Each phase has an equal share of the bar.
                let within = (done * 100).checked_div(total).unwrap_or(0).min(100);
                let filled = (phase as usize * 100 + within) * PROGRESS_CELLS / ((Phase::Summaries as usize + 1) * 100);
                self.write_end(pen, &format!("{} ", "─".repeat(PROGRESS_CELLS - filled)), Role::Outside);
                self.write_end(pen, &"━".repeat(filled), Role::Mark);
                let count = if total > 1 && phase == Phase::Parse { format!(" {done}/{total}") } else { String::new() };
                self.write_end(pen, &format!(" {}{count} ", phase.name()), Role::Muted);
            }
            Build::Failed(_) => drop(self.write_end(pen, " build failed ", Role::Error)),
            Build::Current if explorer.work.task.is_some() => drop(self.write_end(pen, " … ", Role::Muted)),
            Build::Current => {}
        }
        if explorer.revision.snapshot.is_some() && (is_behind || explorer.build != Build::Current) {
            self.write_end(pen, " stale", Role::Warning);
        }
    }
}
