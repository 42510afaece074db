//! Reading a view: stepping through it, folding, asking why, and the tree of direct dependences.

use super::perform::Course;
use super::views::ViewKind;
use crate::query::{Criterion, Dependent, Options, Order, Question, Scope, Selector, Step};
use crate::source::Span;
use crate::tui::model::{
    CursorAim, Explorer, ListCursor, ListId, Membership, NodeState, ResultRow, Reveal, Tab, Task, TreeNode, View,
    subject,
};

/// An impact has a criterion for each changed token; so many of them are tried for a chain.
const CRITERIA_TRIED: usize = 32;

impl Explorer {
    /// To the next line of the view, through all files and round to the first.
    pub(super) fn step(&mut self, course: Course) {
        if self.search.is_some() {
            return self.step_through_matches(course);
        }
        let Some(overlay) = self.overlay() else { return self.ask_for_a_view() };
        let (cursor, files) = (self.cursor(), &self.revision.files);
        let start = self.revision.rank(cursor.file).unwrap_or(0);
        let found = (0..=files.len()).find_map(|passed| {
            let rank =
                if course == Course::Forward { start + passed } else { start + files.len() - passed } % files.len();
            let marks = self.marks_in(&files[rank])?;
            let marked = match (course, passed) {
                (Course::Forward, 0) => marks.lines_in(&(cursor.line + 1..=u32::MAX)).first(),
                (Course::Backward, 0) => marks.lines_in(&(0..=cursor.line - 1)).last(),
                (Course::Forward, _) => marks.lines.first(),
                (Course::Backward, _) => marks.lines.last(),
            }?;
            Some((marked.span, overlay.lines_in_files(0..rank) + marks.lines_in(&(0..=marked.line)).len()))
        });
        let Some((span, number)) = found else { return self.say("This view is empty") };
        if (number == 1 && course == Course::Forward) || (number == overlay.line_count() && course == Course::Backward)
        {
            self.say(if course == Course::Forward {
                "The first line of the view"
            } else {
                "The last line of the view"
            });
        }
        self.visit_code(span);
    }

    /// To the line that follows the cursor's in the order of reading, or else to the first.
    pub(super) fn step_in_order(&mut self, course: Course) {
        let Some(view) = &self.views.shown else { return self.ask_for_a_view() };
        let (tab, spans): (Tab, Vec<Option<Span>>) = if view.suspects.is_empty() {
            let line = |row: &ResultRow| if let ResultRow::Line(marked) = row { Some(marked.span) } else { None };
            (Tab::Results, view.overlay.results.iter().map(line).collect())
        } else {
            (Tab::Suspects, view.suspects.iter().map(|suspect| Some(suspect.span)).collect())
        };
        let cursor = self.cursor();
        let line = self.file().and_then(|file| file.source.line_span(cursor.line));
        let is_here =
            |span: &Option<Span>| span.zip(line).is_some_and(|(span, line)| line.contains(span.file, span.start));
        let mut rows = spans.iter().enumerate().filter_map(|(row, span)| Some((row, (*span)?)));
        let found = match (spans.iter().position(is_here), course) {
            (Some(here), Course::Forward) => rows.find(|&(row, _)| row > here),
            (Some(here), Course::Backward) => rows.rfind(|&(row, _)| row < here),
            (None, _) => rows.next(),
        };
        let Some((row, span)) = found else {
            return self.say(if course == Course::Forward {
                "No line of the view follows"
            } else {
                "No line of the view comes first"
            });
        };
        if tab == Tab::Suspects && !self.is_visible(ListId::Panel) {
            self.say(view.suspects[row].reason.clone());
        }
        self.panel.cursors[tab as usize].selected = row;
        self.visit_code(span);
    }

    pub(super) fn toggle_fold(&mut self) {
        if self.overlay().is_none() {
            return self.ask_for_a_view();
        }
        self.views.is_folded ^= true;
        // A file without marks does not fold, and the key would seem to do nothing.
        let marks = self.file().and_then(|file| self.marks_in(file));
        if self.views.is_folded && marks.is_none_or(|marks| marks.lines.is_empty()) {
            let nearest = self.overlay().and_then(|overlay| overlay.results.first()).map(|row| row.line().span);
            nearest.into_iter().for_each(|span| self.visit(span));
        }
        for pane in &mut self.panes {
            (pane.top, pane.reveal) = (1, Reveal::Centre);
        }
    }

    pub(super) fn go_to_criterion(&mut self) {
        let Some(criterion) = self.views.wanted.as_ref().and_then(|query| subject(&query.question).first()) else {
            return self.ask_for_a_view();
        };
        self.jump(self.revision.place_of_criterion(criterion));
        self.views.aim = CursorAim::Passing;
    }

    /// Finds a chain between the marked token at the cursor and the criterion.
    pub(super) fn explain(&mut self) {
        let (Some(view), Some(snapshot)) = (&self.views.shown, self.revision.snapshot.clone()) else {
            return self.ask_for_a_view();
        };
        let Some(here) = self.marked_token_here() else { return self.say("Nothing on this line is in the view") };
        if view.ranks_runs() && subject(&view.query.question).is_empty() {
            let is_here = |step: &&Step| {
                self.revision.place_of(step.span).is_some_and(|at| (at.file, at.line) == (here.file, here.line))
            };
            let reason = view.suspects.iter().find(is_here).map(|suspect| suspect.reason.clone());
            return self.say(reason.unwrap_or_default());
        }
        // A token such as `else` is marked only to make the view readable, but others on its line may have a chain.
        let line = Criterion { selector: Selector::Line, ..here.clone() };
        let questions = [self.why_questions(view, &here), self.why_questions(view, &line)].concat();
        let options = Options { depth: None, algorithm: None, order: Order::All, ..view.query.options.clone() };
        let find_chain = move || {
            let answers = questions.iter().filter_map(|question| snapshot.analysis.ask(question, &options).ok());
            answers.map(|answer| answer.steps).find(|steps| !steps.is_empty())
        };
        self.start(Task::Errand, find_chain, move |explorer, chain| match chain {
            Some(chain) => {
                let is_here = |step: &Step| {
                    explorer.revision.place_of(step.span).is_some_and(|at| (at.file, at.line) == (here.file, here.line))
                };
                explorer.panel.cursors[Tab::Why as usize] = ListCursor::at(chain.iter().position(is_here).unwrap_or(0));
                explorer.panel.chain = chain;
                explorer.enter_tab(Tab::Why);
            }
            None => explorer.say("No chain starts here: this is marked only to make the view readable"),
        });
    }

    pub(super) fn open_tree(&mut self) {
        if self.views.wanted.is_none() {
            self.choose_view(ViewKind::Slice(Scope::Whole));
        }
        self.toggle_tab(Tab::Tree);
    }

    /// Plants the tree when it comes into sight, and asks for the children of a node that is opening.
    pub(super) fn grow_tree(&mut self) {
        if self.panel.tab != Tab::Tree || !self.is_visible(ListId::Panel) {
            return;
        }
        let (Some(view), Some(snapshot)) = (&self.views.shown, self.revision.snapshot.clone()) else { return };
        if self.panel.tree.is_empty() {
            self.panel.tree = subject(&view.query.question).iter().map(|criterion| self.root(criterion)).collect();
            self.panel.cursors[Tab::Tree as usize] = ListCursor::default();
        }
        let Some(index) = self.panel.tree.iter().position(|node| node.state == NodeState::Opening) else { return };
        self.panel.tree[index].state = NodeState::Leaf;
        let (dependent, options) = (self.panel.tree[index].dependent.clone(), view.query.options.clone());
        let ask = move || snapshot.analysis.direct_dependences(&dependent, &options);
        self.start(Task::Errand, ask, move |explorer, steps| match steps {
            Ok(steps) => explorer.add_children(index, steps),
            Err(error) => explorer.complain(error.0),
        });
    }

    fn root(&self, criterion: &Criterion) -> TreeNode {
        let place = self.revision.place_of_criterion(criterion);
        let start = self.revision.offset_of(place);
        let span =
            self.revision.symbol_at(place).map_or(Span { file: place.file, start, end: start }, |symbol| symbol.span);
        let step = Step { span, reason: format!("{} depends on", self.revision.label(criterion)) };
        TreeNode { step, dependent: Dependent::Criterion(criterion.clone()), depth: 0, state: NodeState::Opening }
    }

    fn add_children(&mut self, parent: usize, steps: Vec<(Step, Dependent)>) {
        let depth = self.panel.tree[parent].depth + 1;
        let children =
            steps.into_iter().map(|(step, dependent)| TreeNode { step, dependent, depth, state: NodeState::Closed });
        let children: Vec<_> = children.collect();
        if !children.is_empty() {
            self.panel.tree[parent].state = NodeState::Open;
        }
        self.panel.tree.splice(parent + 1..parent + 1, children);
    }

    /// The token under the cursor if it is marked, or else the nearest marked one of the line.
    fn marked_token_here(&self) -> Option<Criterion> {
        let (file, cursor) = (self.file()?, self.cursor());
        let (line, offset) = (file.source.line_span(cursor.line)?, self.revision.offset_of(cursor));
        let mut tokens =
            self.marks_in(file)?.tokens_in(line).iter().filter(|token| token.membership != Membership::Good);
        let is_on_word = self.revision.symbol_at(cursor).is_some();
        if is_on_word && tokens.clone().any(|token| (token.start..token.end).contains(&offset)) {
            return Some(cursor.criterion());
        }
        let under_cursor = tokens.clone().find(|token| (token.start..token.end).contains(&offset));
        let token = under_cursor.or_else(|| tokens.by_ref().min_by_key(|token| (token.membership, token.distance)))?;
        Some(self.revision.place_of(Span { start: token.start, ..line })?.criterion())
    }

    fn why_questions(&self, view: &View, here: &Criterion) -> Vec<Question> {
        let question = &view.query.question;
        let ends = match subject(question) {
            [] => {
                let places = view.criteria.iter().filter_map(|&span| self.revision.place_of(span));
                places.take(CRITERIA_TRIED).map(|place| place.criterion()).collect()
            }
            criteria => criteria.to_vec(),
        };
        let chain = |end| match question {
            Question::Ripple(_) | Question::Impact(_) => Question::Why { criterion: here.clone(), place: end },
            _ => Question::Why { criterion: end, place: here.clone() },
        };
        ends.into_iter().map(chain).collect()
    }
}
