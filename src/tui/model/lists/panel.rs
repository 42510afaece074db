//! The panel beside or below the source, and the lists in its tabs.

use std::sync::Arc;

use super::ListCursor;
use super::notes::{NoteList, TextRow};
use super::tree::DependenceTree;
use crate::base::counted;
use crate::command::Query;
use crate::query::{Criterion, Dependent, Options, Step};
use crate::source::Span;
use crate::tui::model::{Edition, Fates, ResultRow, TextPlace, Views, subject};
use crate::tui::text::Needle;

#[derive(Default)]
pub(crate) struct Panel {
    tab: Tab,
    cursors: [ListCursor; Tab::ALL.len()],
    tree: DependenceTree,
    /// That of the view on screen, to tell whether the next view has the same tree.
    query: Option<Query>,
    /// The line that is selected among its results, if that is not the first. It stays so while the question does.
    result: Option<TextPlace>,
    /// The selected row is the heading above that line.
    is_on_heading: bool,
    chain: Vec<Step>,
    /// Uses, callers, callees or matches, under a title that says which.
    places: Vec<Step>,
    places_title: String,
    /// While there is one, `places` are its matches, and they are what `n` steps through.
    search: Option<Needle>,
    notes: Vec<TextRow>,
    /// The width that `notes` are wrapped for; `None` once they are out of date.
    notes_width: Option<u16>,
    /// What a command such as `:graph` printed.
    output: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Tab {
    #[default]
    Results,
    Suspects,
    Tree,
    Why,
    Variables,
    Places,
    History,
    Notes,
    Output,
}

/// What a job has found for a tab.
pub(crate) enum Filling {
    Chain { steps: Vec<Step>, selected: usize },
    Children { parent: usize, steps: Vec<(Step, Dependent)> },
    Places { title: String, steps: Vec<Step>, selected: usize },
    Matches { needle: Needle, spans: Vec<Span> },
    Output(Vec<String>),
}

impl Tab {
    const ALL: [Self; 9] = [
        Self::Results,
        Self::Suspects,
        Self::Tree,
        Self::Why,
        Self::Variables,
        Self::Places,
        Self::History,
        Self::Notes,
        Self::Output,
    ];
}

impl Panel {
    pub(crate) fn tab(&self) -> Tab {
        self.tab
    }

    /// The tabs that are always there, and those that have something to show.
    pub(crate) fn tabs(&self, views: &Views) -> impl Iterator<Item = Tab> {
        Tab::ALL.into_iter().filter(move |&tab| {
            let is_always_there = matches!(tab, Tab::Results | Tab::Tree | Tab::History | Tab::Notes);
            is_always_there || tab == self.tab || self.length(tab, views) > 0
        })
    }

    pub(crate) fn tree(&self) -> &DependenceTree {
        &self.tree
    }

    pub(crate) fn chain(&self) -> &[Step] {
        &self.chain
    }

    pub(crate) fn places(&self) -> &[Step] {
        &self.places
    }

    pub(crate) fn places_title(&self) -> &str {
        &self.places_title
    }

    pub(crate) fn search(&self) -> Option<&Needle> {
        self.search.as_ref()
    }

    pub(crate) fn notes(&self) -> &[TextRow] {
        &self.notes
    }

    pub(crate) fn output(&self) -> &[String] {
        &self.output
    }

    pub(crate) fn turn_to(&mut self, tab: Tab) {
        self.tab = tab;
    }

    pub(crate) fn select(&mut self, tab: Tab, row: usize) {
        self.cursors[tab as usize].selected = row;
    }

    pub(crate) fn tree_mut(&mut self) -> &mut DependenceTree {
        &mut self.tree
    }

    /// Leaves a tree alone that is there already.
    pub(crate) fn plant_tree(&mut self, criteria: &[Criterion], edition: &Edition) {
        if self.tree.nodes().is_empty() {
            self.tree = DependenceTree::rooted_at(criteria, edition);
            self.restart(Tab::Tree, 0);
        }
    }

    /// Says whether there was one.
    pub(crate) fn end_search(&mut self) -> bool {
        self.search.take().is_some()
    }

    pub(crate) fn fill(&mut self, filling: Filling) {
        match filling {
            Filling::Chain { steps, selected } => {
                self.chain = steps;
                self.restart(Tab::Why, selected);
            }
            Filling::Children { parent, steps } => self.tree.add_children(parent, steps),
            Filling::Places { title, steps, selected } => {
                (self.places_title, self.places, self.search) = (title, steps, None);
                self.restart(Tab::Places, selected);
            }
            Filling::Matches { needle, spans } => {
                (self.places_title, self.search) =
                    (counted(spans.len(), "match"), (!spans.is_empty()).then_some(needle));
                self.places = spans.into_iter().map(|span| Step { span, reason: String::new() }).collect();
                self.restart(Tab::Places, 0);
            }
            Filling::Output(lines) => {
                self.output = lines;
                self.restart(Tab::Output, 0);
            }
        }
    }

    /// Another view is on screen, or none.
    pub(crate) fn follow_view(&mut self, views: &Views) {
        let query = views.shown().map(|view| view.query.clone());
        if !self.query.as_ref().zip(query.as_ref()).is_some_and(|(old, new)| has_same_tree(old, new)) {
            self.tree = DependenceTree::default();
        }
        let is_same = self.query.as_ref().zip(query.as_ref()).is_some_and(|(old, new)| old.question == new.question);
        let (result, cursor) = (self.result.take().filter(|_| is_same), self.cursors[Tab::Results as usize]);
        (self.query, self.notes_width) = (query, None);
        self.chain = views.shown().map_or_else(Vec::new, |view| view.steps.clone());
        for tab in [Tab::Results, Tab::Suspects, Tab::Why, Tab::Variables, Tab::History, Tab::Notes] {
            self.restart(tab, 0);
        }
        if let Some(row) = result.and_then(|TextPlace { file, line, .. }| views.overlay()?.row_of(file, line)) {
            self.cursors[Tab::Results as usize] = cursor.moved_to(row - usize::from(self.is_on_heading));
        }
        if matches!(self.tab, Tab::Suspects | Tab::Why | Tab::Variables) && self.length(self.tab, views) == 0 {
            self.tab = Tab::Results;
        }
    }

    pub(super) fn length(&self, tab: Tab, views: &Views) -> usize {
        match tab {
            Tab::Results => views.overlay().map_or(0, |overlay| overlay.results.len()),
            Tab::Suspects => views.shown().map_or(0, |view| view.suspects.len()),
            Tab::Tree => self.tree.nodes().len(),
            Tab::Why => self.chain.len(),
            Tab::Variables => views.shown().map_or(0, |view| view.variables.len()),
            Tab::Places => self.places.len(),
            Tab::History => views.history().len(),
            Tab::Notes => self.notes.len(),
            Tab::Output => self.output.len(),
        }
    }

    pub(super) fn selected_span(&self, views: &Views) -> Option<Span> {
        let row = self.cursor().selected;
        match self.tab {
            Tab::Results => Some(views.overlay()?.results.get(row)?.line().span),
            Tab::Suspects => Some(views.shown()?.suspects.get(row)?.span),
            Tab::Tree => Some(self.tree.nodes().get(row)?.step.span),
            Tab::Why => Some(self.chain.get(row)?.span),
            Tab::Variables => Some(views.shown()?.variables.get(row)?.declaration),
            Tab::Places => Some(self.places.get(row)?.span),
            Tab::Notes => self.notes.get(row)?.place,
            Tab::History | Tab::Output => None,
        }
    }

    pub(super) fn cursor(&self) -> ListCursor {
        self.cursors[self.tab as usize]
    }

    pub(super) fn cursor_mut(&mut self) -> &mut ListCursor {
        &mut self.cursors[self.tab as usize]
    }

    pub(super) fn note_result(&mut self, views: &Views) {
        let row = Some(self.cursors[Tab::Results as usize].selected).filter(|&row| row > 0);
        let row = row.and_then(|row| views.overlay()?.results.get(row));
        self.result = row.map(|row| TextPlace { file: row.line().span.file, line: row.line().line, column: 1 });
        self.is_on_heading = matches!(row, Some(ResultRow::Tier { .. }));
    }

    /// Notes are wrapped only when they are looked at.
    pub(super) fn fit_notes(&mut self, width: u16, notes: NoteList) {
        if self.tab == Tab::Notes && self.notes_width != Some(width) {
            (self.notes, self.notes_width) = (notes.wrapped(width), Some(width));
        }
    }

    /// The matches of a search are dropped, to be looked for again.
    pub(super) fn carry(&mut self, fates: &Fates) {
        (self.tree, self.notes_width) = (DependenceTree::default(), None);
        (self.query, self.result) =
            (self.query.take().and_then(|it| fates.query(it)), self.result.and_then(|it| fates.place(it)));
        match self.search {
            Some(_) => self.places.clear(),
            None => self.places.retain_mut(|step| fates.span(step.span).map(|span| step.span = span).is_some()),
        }
    }

    fn restart(&mut self, tab: Tab, selected: usize) {
        self.cursors[tab as usize] = ListCursor::at(selected);
    }
}

fn has_same_tree(left: &Query, right: &Query) -> bool {
    let edges = |options: &Options| {
        (options.basis, options.main, options.data_only, options.jumps, options.executed.as_ref().map(Arc::as_ptr))
    };
    subject(&left.question) == subject(&right.question) && edges(&left.options) == edges(&right.options)
}
