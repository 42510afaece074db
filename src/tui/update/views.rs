//! Choosing, limiting and clearing the view, and showing its answer.

use std::sync::Arc;

use super::perform::Course;
use crate::base::counted;
use crate::command::Query;
use crate::query::{Basis, Criterion, Options, QueryError, Question, Scope, Selector};
use crate::tui::action::UserAction;
use crate::tui::model::{CursorAim, Explorer, ListCursor, ListId, Past, Tab, Task, TextPlace, View, subject};
use crate::tui::settings::Role;
use crate::workspace::Snapshot;

/// The views that need nothing but a criterion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ViewKind {
    Slice(Scope),
    Ripple,
    Reach,
    Defs,
    Deps,
}

/// The depths that `+` and `-` stop at.
const DEPTHS: [u32; 16] = [0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64];
const REMEMBERED_VIEWS: usize = 100;

impl Explorer {
    /// It is about the variable under the cursor. But another kind of view keeps the criterion, unless the user has
    /// put the cursor on another variable.
    pub(super) fn choose_view(&mut self, kind: ViewKind) {
        let kept =
            self.views.wanted.as_ref().filter(|query| ViewKind::of(query) != Some(kind) && !self.aims_elsewhere());
        // One goes on from a suspect, and not from the wrong value.
        let has_subject = |it: &&Question| !subject(it).is_empty() && !matches!(it, Question::Suspects { .. });
        let kept = kept.map(|query| &query.question).filter(has_subject);
        let mut criteria = kept.map_or_else(|| vec![self.aimed_at()], |question| subject(question).to_vec());
        let question = match (kind, kept) {
            (ViewKind::Slice(scope), Some(dice @ Question::Dice { .. })) if scope != Scope::Whole => dice.clone(),
            (ViewKind::Slice(_), _) => Question::Slice(criteria),
            (ViewKind::Ripple, _) => Question::Ripple(criteria),
            (ViewKind::Reach, _) => Question::Reach(criteria.swap_remove(0)),
            (ViewKind::Defs, _) => Question::Defs(criteria.swap_remove(0)),
            (ViewKind::Deps, _) => Question::Deps(criteria.swap_remove(0)),
        };
        self.views.is_pinned &= matches!(question, Question::Dice { .. });
        let scope = if let ViewKind::Slice(scope) = kind { scope } else { Scope::Whole };
        self.want_afresh(question, Options { scope, ..self.fresh_options() });
    }

    pub(super) fn fresh_options(&self) -> Options {
        Options { basis: self.settings.basis, ..Options::default() }
    }

    pub(super) fn want_afresh(&mut self, question: Question, options: Options) {
        self.want(Query { question, options, notes: Vec::new() });
    }

    pub(super) fn want(&mut self, query: Query) {
        (self.views.wanted, self.views.stranded, self.views.is_due) = (Some(query), None, true);
        self.search = None;
        if self.views.aim == CursorAim::Cursor {
            self.views.aim = CursorAim::Passing;
        }
    }

    /// What a new view would be about: the typed criterion, the symbol under the cursor, or else its line.
    pub(super) fn aimed_at(&self) -> Criterion {
        let cursor = self.cursor();
        match (&self.views.aim, self.revision.symbol_at(cursor)) {
            (CursorAim::Typed(criterion), _) => criterion.clone(),
            (_, Some(symbol)) => self.revision.place_of(symbol.span).unwrap_or(cursor).criterion(),
            (_, None) if self.revision.is_on_declared_name(cursor) => cursor.criterion(),
            (_, None) => Criterion { file: cursor.file, line: cursor.line, selector: Selector::Line },
        }
    }

    /// Whether the user has pointed at something since the view was chosen.
    pub(super) fn aims_elsewhere(&self) -> bool {
        match &self.views.aim {
            CursorAim::Passing => false,
            CursorAim::Cursor => self.aimed_at().selector != Selector::Line,
            CursorAim::Typed(typed) => self.views.wanted.as_ref().is_none_or(|query| match &query.question {
                Question::Dice { bad, good } => bad != typed && !good.contains(typed),
                question => !subject(question).contains(typed),
            }),
        }
    }

    pub(super) fn toggle_data_only(&mut self) {
        if self.views.wanted.is_none() || self.aims_elsewhere() {
            let options = Options { data_only: true, ..self.fresh_options() };
            return self.want_afresh(Question::Slice(vec![self.aimed_at()]), options);
        }
        self.limit(|options| options.data_only ^= true);
    }

    pub(super) fn switch_basis(&mut self) {
        self.limit(|options| options.basis = if options.basis == Basis::Likely { Basis::Whole } else { Basis::Likely });
    }

    /// `main` is where the program's is. Picking the current program again lifts the choice.
    pub(super) fn choose_program(&mut self, main: TextPlace) {
        self.views.main = Some(main.file).filter(|&file| self.views.main != Some(file));
        match self.views.main {
            None => self.say("Views are again about every program that holds their file"),
            Some(_) if self.views.wanted.is_none() => self.jump(main),
            Some(_) => {}
        }
        self.views.is_due = self.views.wanted.is_some();
    }

    pub(super) fn cycle_scope(&mut self) {
        self.limit(|options| {
            options.scope = match options.scope {
                Scope::Whole => Scope::AscendOnly,
                Scope::AscendOnly => Scope::DescendOnly,
                Scope::DescendOnly => Scope::Local,
                Scope::Local => Scope::Whole,
            }
        });
    }

    pub(super) fn change_depth(&mut self, course: Course) {
        let Some(view) = &self.views.shown else { return self.ask_for_a_view() };
        // A dice has gaps in its distances, so only its limit says how far it was followed.
        let reached = view.query.options.depth.filter(|_| view.is_dice()).unwrap_or(view.overlay.farthest);
        let depth = match (course, view.query.options.depth) {
            (Course::Backward, _) if reached == 0 => return self.say("Nothing is nearer than the criterion"),
            (Course::Backward, _) => DEPTHS.into_iter().rfind(|&depth| depth < reached),
            (Course::Forward, None) => return self.say("The view already goes as far as it can"),
            (Course::Forward, Some(limit)) => DEPTHS.into_iter().find(|&depth| depth > limit && reached >= limit),
        };
        self.limit(|options| options.depth = depth);
    }

    /// From here to the criterion; after a ripple, from the criterion to here.
    pub(super) fn chop(&mut self) {
        let here = self.aimed_at();
        let question = match self.views.wanted.as_ref().map(|query| (&query.question, subject(&query.question))) {
            Some((Question::Ripple(_), [source, ..])) if *source != here => {
                Question::Chop { source: source.clone(), target: here }
            }
            Some((_, [target, ..])) if *target != here => Question::Chop { source: here, target: target.clone() },
            _ => {
                let key = self.settings.keymap.key_for(UserAction::Chop);
                return self.say(format!("A chop has two ends: slice or ripple one, then press {key} on the other"));
            }
        };
        self.views.is_pinned = false;
        self.want_afresh(question, self.fresh_options());
    }

    /// A search is newer than the view, so it ends first.
    pub(super) fn clear(&mut self) {
        if self.search.take().is_some() {
            return;
        }
        self.hide_panel_below();
        self.views.stranded = None;
        self.drop_view();
        self.views.is_folded = false;
    }

    pub(super) fn drop_view(&mut self) {
        let views = &mut self.views;
        (views.wanted, views.shown, views.is_due, views.is_pinned) = (None, None, false, false);
        self.panel.tree.clear();
        self.view_has_changed();
    }

    pub(super) fn ask_for_a_view(&mut self) {
        if self.analysis_or_excuse().is_some() {
            let key = self.settings.keymap.key_for(UserAction::Slice);
            self.say(format!("There is no view yet: click a variable, or press {key} on one"));
        }
    }

    pub(super) fn analysis_or_excuse(&mut self) -> Option<Arc<Snapshot>> {
        if self.revision.snapshot.is_none() {
            self.say("That needs the analysis, which is not ready yet");
        }
        self.revision.snapshot.clone()
    }

    /// Stays due until there is an analysis to ask.
    pub(super) fn ask_wanted(&mut self) {
        let (Some(snapshot), Some(query)) = (self.revision.snapshot.clone(), self.views.wanted.clone()) else {
            return;
        };
        let query = self.views.limited(query);
        self.views.is_due = false;
        let revision = self.revision.clone();
        self.start(Task::Asking, move || View::ask(&revision, &snapshot.analysis, query), Self::receive);
    }

    /// Takes the answer to what the user asked for, unless they have asked for something else since.
    pub(super) fn receive(&mut self, answer: Result<View, QueryError>) {
        match answer {
            _ if self.views.is_due || self.views.wanted.is_none() => {}
            Ok(view) => {
                self.show(view);
                self.introduce_view();
            }
            Err(error) => {
                self.views.wanted = self.views.shown.as_ref().map(|view| view.query.clone());
                self.views.is_pinned &= self.views.wanted.is_some();
                self.complain(error.0);
            }
        }
    }

    pub(super) fn show(&mut self, view: View) {
        let Query { question, options, .. } = &view.query;
        let history = &mut self.views.history;
        history.retain(|Past { query: past, .. }| {
            let are_rankings = [&past.question, question].iter().all(|it| matches!(it, Question::Suspects { .. }));
            let is_same = past.question == *question || are_rankings && subject(&past.question) == subject(question);
            !is_same || (past.options.scope, past.options.data_only) != (options.scope, options.data_only)
        });
        let past =
            Past { query: view.query.clone(), description: view.description(), lines: view.overlay.line_count() };
        history.insert(0, past);
        history.truncate(REMEMBERED_VIEWS);
        if !self.views.shown.as_ref().is_some_and(|old| has_same_tree(&old.query, &view.query)) {
            self.panel.tree.clear();
        }
        self.views.shown = Some(view);
        self.view_has_changed();
    }

    fn limit(&mut self, change: impl FnOnce(&mut Options)) {
        let Some(mut query) = self.views.wanted.clone() else { return self.ask_for_a_view() };
        change(&mut query.options);
        (self.views.wanted, self.views.is_due) = (Some(query), true);
    }

    fn view_has_changed(&mut self) {
        self.panel.chain = self.views.shown.as_ref().map_or_else(Vec::new, |view| view.steps.clone());
        self.panel.notes_width = None;
        for tab in [Tab::Results, Tab::Suspects, Tab::Why, Tab::Variables, Tab::History, Tab::Notes] {
            self.panel.cursors[tab as usize] = ListCursor::default();
        }
        if matches!(self.panel.tab, Tab::Suspects | Tab::Why | Tab::Variables) && self.list_length(ListId::Panel) == 0 {
            self.panel.tab = Tab::Results;
        }
        if self.is_side_by_side() && !self.views.shown.as_ref().is_some_and(View::is_dice) {
            self.join_sides();
        }
    }

    /// Some answers are lists, and an empty one has a reason.
    fn introduce_view(&mut self) {
        let Some(view) = &self.views.shown else { return };
        let nearest = view.overlay.results.first().map(|row| row.line().span);
        match view.query.question {
            _ if nearest.is_none() => {
                let mut reason = view.notes.first().cloned().unwrap_or_else(|| "This view is empty".into());
                if view.whole_lines > 0 {
                    let (key, whole) =
                        (self.settings.keymap.key_for(UserAction::Basis), counted(view.whole_lines, "line"));
                    reason = format!("No line is likely; {key} shows the {whole} of the whole answer");
                } else if view.is_dice() && !view.query.options.data_only {
                    reason += &format!("; {} compares data alone", self.settings.keymap.key_for(UserAction::DataOnly));
                }
                self.message = Some((Role::Warning, reason));
            }
            Question::Why { .. } => self.show_tab(Tab::Why),
            Question::Suspects { .. } => {
                self.show_tab(Tab::Suspects);
                nearest.into_iter().for_each(|span| self.visit_code(span));
            }
            Question::Deps(_) => self.show_tab(Tab::Variables),
            Question::Reach(_) | Question::Defs(_) => self.show_tab(Tab::Results),
            Question::Impact(_) => {
                self.show_tab(Tab::Results);
                nearest.into_iter().for_each(|span| self.visit(span));
            }
            _ => {}
        }
    }
}

impl ViewKind {
    fn of(query: &Query) -> Option<Self> {
        match query.question {
            _ if query.options.data_only || query.options.depth.is_some() => None,
            Question::Slice(_) => Some(Self::Slice(query.options.scope)),
            Question::Ripple(_) if query.options.scope == Scope::Whole => Some(Self::Ripple),
            Question::Reach(_) => Some(Self::Reach),
            Question::Defs(_) => Some(Self::Defs),
            Question::Deps(_) => Some(Self::Deps),
            _ => None,
        }
    }
}

fn has_same_tree(left: &Query, right: &Query) -> bool {
    let edges = |options: &Options| {
        (options.basis, options.main, options.data_only, options.jumps, options.executed.as_ref().map(Arc::as_ptr))
    };
    subject(&left.question) == subject(&right.question) && edges(&left.options) == edges(&right.options)
}
