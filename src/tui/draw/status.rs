//! The status line, and above it the counts of a dice.

use ratatui::layout::Rect;

use super::code::{GOOD_SIGN, SHARED_SIGN};
use super::pen::width_of;
use super::{Canvas, Pen};
use crate::base::Phase;
use crate::project::is_c_file;
use crate::query::Basis;
use crate::source::FileId;
use crate::tui::action::UserAction;
use crate::tui::model::{
    AnswerSizes, Build, Builds, Button, Edition, NoteList, ScreenLayout, SlowTask, View, Views, subject,
};
use crate::tui::settings::Role;
use crate::tui::text::{counted, grouped};

const PROGRESS_CELLS: usize = 8;

pub(super) struct StatusPainter<'a> {
    pub(super) edition: &'a Edition,
    pub(super) builds: &'a Builds,
    pub(super) views: &'a Views,
    pub(super) task: Option<SlowTask>,
    /// The active pane's.
    pub(super) file: FileId,
    pub(super) is_folded: bool,
}

impl StatusPainter<'_> {
    pub(super) fn paint(&self, canvas: &mut Canvas, layout: &ScreenLayout) {
        self.legend(canvas, layout.legend);
        self.status(canvas, layout.status);
    }

    fn legend(&self, canvas: &mut Canvas, area: Rect) {
        let Some(overlay) = self.views.overlay() else { return };
        canvas.tint(area, Role::Bar);
        let mut pen = Pen::on(area);
        pen.skip(1);
        canvas.write(&mut pen, &format!(" {} ", counted(overlay.line_count(), "suspect line")), Role::Suspect);
        for ((sign, role), lines, label) in
            [(SHARED_SIGN, overlay.shared_lines, "in both"), (GOOD_SIGN, overlay.good_lines, "only in the good")]
        {
            canvas.write(&mut pen, &format!("   {sign} {} {label}", grouped(lines)), role);
        }
    }

    fn status(&self, canvas: &mut Canvas, area: Rect) {
        canvas.tint(area, Role::Bar);
        let mut pen = Pen::on(area);
        self.progress(canvas, &mut pen);
        if let notes @ 1.. = (NoteList { edition: self.edition, view: self.views.shown() }).count()
            && *self.builds.latest() == Build::Current
        {
            let area = canvas.write_end(&mut pen, &format!(" {} ", counted(notes, "note")), Role::Warning);
            canvas.buttons.push((area, Button::Action(UserAction::Notes)));
        }
        let needed = self.views.shown().map_or(0, least_width);
        if let Some(name) = self.current_program().filter(|name| width_of(name) + 2 + needed <= pen.room()) {
            let area = canvas.write_end(&mut pen, &format!(" {name} "), Role::Muted);
            canvas.buttons.push((area, Button::Action(UserAction::PickProgram)));
        }
        let awaited = self.views.wanted().filter(|_| self.edition.analysed().is_none());
        let shown = self.views.shown().filter(|view| !(view.is_forecast() && self.views.is_due()));
        match (shown, awaited.and_then(|query| subject(&query.question).first())) {
            (Some(view), _) => self.view_status(canvas, pen, view),
            (None, Some(criterion)) => {
                canvas.write(&mut pen, " WAITING ", Role::Badge);
                canvas.write(&mut pen, &format!(" {}", self.edition.label(criterion)), Role::Accent);
                canvas.write(&mut pen, " for the analysis", Role::Muted);
            }
            (None, None) => {
                canvas.write(&mut pen, " santoku ", Role::Badge);
                canvas.write(&mut pen, " Click a variable to see what can affect it", Role::Text);
            }
        }
    }

    /// What views in the active file are about, if the tree has several programs.
    fn current_program(&self) -> Option<String> {
        let all = Some(&self.edition.executables).filter(|all| all.len() > 1)?;
        let name = |file| Some(format!("program {}", self.edition.file(file)?.short_name));
        if let Some(chosen) = self.views.main().or_else(|| self.edition.codebase()?.chosen_main()) {
            return name(chosen);
        }
        let holders: Vec<_> = all.iter().filter(|it| it.files.contains(&self.file)).collect();
        match holders[..] {
            [only] => name(only.main.file),
            [] if self.edition.file(self.file).is_some_and(|file| is_c_file(&file.source.path)) => {
                Some("in no program".into())
            }
            [] => Some(format!("{} programs", all.len())),
            _ => Some(format!("in {} programs", holders.len())),
        }
    }

    fn view_status(&self, canvas: &mut Canvas, mut pen: Pen, view: &View) {
        let badge = format!(" {} ", view.kind.to_uppercase());
        canvas.write_button(&mut pen, &[(&badge, Role::Badge)], Button::Action(UserAction::Menu));
        canvas.write_button(
            &mut pen,
            &[(&format!(" {}", view.title), Role::Accent)],
            Button::Action(UserAction::GoToCriterion),
        );
        for (index, name) in view.good_names.iter().enumerate() {
            canvas.write_button(&mut pen, &[(&format!(" − {name}"), Role::Good)], Button::GoodVariable(index));
        }

        let modes = [(self.views.is_pinned(), "pinned"), (self.is_folded, "folded")];
        let modes = modes.into_iter().filter(|(is_on, _)| *is_on).map(|(_, name)| name);
        let limits: String =
            view.limits.iter().map(String::as_str).chain(modes).map(|limit| format!(" · {limit}")).collect();
        let criterion = subject(&view.query.question).first();
        let place = criterion.map_or_else(String::new, |at| format!(" {}", self.edition.short_place(at.file, at.line)));
        let Some(AnswerSizes { likely, whole }) = view.sizes() else {
            let what = if view.is_forecast() { "likely lines, estimated" } else { "nearest likely lines" };
            canvas.write(&mut pen, &place, Role::Muted);
            canvas.write(&mut pen, &format!(" · {what}{limits}"), Role::Warning);
            return;
        };
        let sizes = |whole: String| sizes_of(view, likely, &whole);
        let lines = sizes(grouped(whole));
        let size = match view.variables.len() {
            0 => sizes(counted(whole, "line")),
            count => format!(" · {}{lines}", counted(count, "variable")),
        };
        let with_files = format!("{size} · {}", counted(view.overlay.file_count, "file"));
        // As room runs out, the number of files goes first and the place next.
        let wordings = [(place.as_str(), &with_files), (place.as_str(), &size), (place.as_str(), &lines)];
        let fitting =
            wordings.into_iter().find(|(place, size)| width_of(&format!("{place}{size}{limits}")) <= pen.room());
        let (place, size) = fitting.unwrap_or(("", &lines));
        canvas.write(&mut pen, place, Role::Muted);
        canvas.write_button(&mut pen, &[(size, Role::Text)], Button::Action(UserAction::Results));
        canvas.write(&mut pen, &limits, Role::Warning);
    }

    fn progress(&self, canvas: &mut Canvas, pen: &mut Pen) {
        let is_behind = self.builds.has_delivery() || self.task == Some(SlowTask::Adopting);
        let of_task = self.edition.lookout.progress().filter(|_| self.task.is_some() && !self.builds.has_newer());
        match *of_task.as_ref().unwrap_or(self.builds.latest()) {
            Build::Running { phase, done, total } => {
                // Each phase has an equal share of the bar.
                let within = (done * 100).checked_div(total).unwrap_or(0).min(100);
                let filled = (phase as usize * 100 + within) * PROGRESS_CELLS / ((Phase::Summaries as usize + 1) * 100);
                canvas.write_end(pen, &format!("{} ", "─".repeat(PROGRESS_CELLS - filled)), Role::Outside);
                canvas.write_end(pen, &"━".repeat(filled), Role::Mark);
                let count = if total > 1 && phase == Phase::Parse { format!(" {done}/{total}") } else { String::new() };
                canvas.write_end(pen, &format!(" {}{count} ", phase.name()), Role::Muted);
            }
            Build::Failed(_) => drop(canvas.write_end(pen, " build failed ", Role::Error)),
            Build::Current if self.task.is_some() => drop(canvas.write_end(pen, " … ", Role::Muted)),
            Build::Current => {}
        }
        if self.edition.analysed().is_some() && (is_behind || *self.builds.latest() != Build::Current) {
            canvas.write_end(pen, " stale", Role::Warning);
        }
    }
}

/// That of what the status line must say of a view: what it is, and both its sizes.
fn least_width(view: &View) -> usize {
    let sizes = view.sizes().map(|AnswerSizes { likely, whole }| sizes_of(view, likely, &grouped(whole)));
    width_of(&format!(" {}  {}{}", view.kind, view.title, sizes.unwrap_or_default()))
}

fn sizes_of(view: &View, likely: usize, whole: &str) -> String {
    match view.query.options.basis {
        Basis::Likely => format!(" · likely {} of {whole}", grouped(likely)),
        Basis::Whole => format!(" · whole {whole}, {} likely", grouped(likely)),
    }
}
