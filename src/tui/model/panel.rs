//! The panel beside or below the source, and the lists in its tabs.

use super::{Explorer, ListCursor};
use crate::query::{Dependent, Step};
use crate::source::Span;
use crate::tui::settings::Role;
use crate::workspace::{Finding, FindingKind};

#[derive(Default)]
pub(crate) struct Panel {
    pub(crate) tab: Tab,
    pub(crate) cursors: [ListCursor; Tab::ALL.len()],
    /// The nodes that are visible, each before its children.
    pub(crate) tree: Vec<TreeNode>,
    pub(crate) chain: Vec<Step>,
    /// Uses, callers, callees or matches, under a title that says which.
    pub(crate) places: Vec<Step>,
    pub(crate) places_title: String,
    pub(crate) notes: Vec<TextRow>,
    /// The width that `notes` are wrapped for; `None` once they are out of date.
    pub(crate) notes_width: Option<u16>,
    /// What a command such as `:graph` printed.
    pub(crate) output: Vec<String>,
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

pub(crate) struct TreeNode {
    pub(crate) step: Step,
    /// Asked for its children.
    pub(crate) dependent: Dependent,
    pub(crate) depth: usize,
    pub(crate) state: NodeState,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NodeState {
    Closed,
    /// Its children are to be asked for.
    Opening,
    Open,
    Leaf,
}

/// One row of wrapped text.
pub(crate) struct TextRow {
    pub(crate) role: Role,
    pub(crate) text: String,
    pub(crate) place: Option<Span>,
}

impl Tab {
    pub(crate) const ALL: [Self; 9] = [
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

impl Explorer {
    /// The tabs that are always there, and those that have something to show.
    pub(crate) fn tabs(&self) -> impl Iterator<Item = Tab> {
        Tab::ALL.into_iter().filter(|&tab| match tab {
            _ if tab == self.panel.tab => true,
            Tab::Results | Tab::Tree | Tab::History | Tab::Notes => true,
            Tab::Suspects => self.views.shown.as_ref().is_some_and(|view| !view.suspects.is_empty()),
            Tab::Why => !self.panel.chain.is_empty(),
            Tab::Variables => self.views.shown.as_ref().is_some_and(|view| !view.variables.is_empty()),
            Tab::Places => !self.panel.places.is_empty(),
            Tab::Output => !self.panel.output.is_empty(),
        })
    }

    /// The notes behind the answer, or without one the findings of `check`.
    pub(crate) fn note_count(&self) -> usize {
        if self.views.shown.is_some() { self.view_notes().len() } else { self.other_findings().count() }
    }

    pub(crate) fn wrap_notes(&mut self, width: u16) {
        let mut rows = Vec::new();
        let options =
            textwrap::Options::new(usize::from(width).max(20) - 2).initial_indent("• ").subsequent_indent("  ");
        let mut section = |title: &str, notes: Vec<(String, Option<Span>)>| {
            if !notes.is_empty() {
                rows.push(TextRow { role: Role::Accent, text: title.to_owned(), place: None });
            }
            for (note, place) in notes {
                let lines = textwrap::wrap(&note, &options).into_iter();
                rows.extend(lines.map(|line| TextRow { role: Role::Text, text: line.into_owned(), place }));
            }
        };
        section("Behind this answer", self.view_notes().iter().map(|note| (note.clone(), None)).collect());
        let worded = |finding: &&Finding| match finding.place.and_then(|span| self.revision.place_of(span)) {
            Some(at) => {
                (format!("{}: {}", self.revision.short_place(at.file, at.line), finding.message), finding.place)
            }
            None => (finding.message.clone(), None),
        };
        let mut findings: Vec<&Finding> = self.other_findings().collect();
        let is_in_view = |span: Span| self.overlay().is_some_and(|it| it.files.contains_key(&span.file));
        findings.sort_by_key(|finding| (finding.kind, !finding.place.is_some_and(is_in_view)));
        for kind in findings.chunk_by(|left, right| left.kind == right.kind) {
            section(&format!("{} ({})", heading(kind[0].kind), kind.len()), kind.iter().map(worded).collect());
        }
        (self.panel.notes, self.panel.notes_width) = (rows, Some(width));
    }

    fn view_notes(&self) -> &[String] {
        self.views.shown.as_ref().map_or(&[], |view| &view.notes)
    }

    /// Those that the view's notes do not repeat. One with a place says more than the note does.
    fn other_findings(&self) -> impl Iterator<Item = &Finding> {
        let findings = self.revision.snapshot.iter().flat_map(|snapshot| &snapshot.report.findings);
        findings.filter(|finding| finding.place.is_some() || !self.view_notes().contains(&finding.message))
    }
}

fn heading(kind: FindingKind) -> &'static str {
    match kind {
        FindingKind::Skipped => "Skipped in this tree",
        FindingKind::MissingHeader => "Headers not found",
        FindingKind::WithoutBody => "Functions without a body",
        FindingKind::Guess => "Guessed in this tree",
        FindingKind::Linking => "Linking",
        FindingKind::Precision => "Precision given up",
        FindingKind::Project => "Files and flags",
    }
}
