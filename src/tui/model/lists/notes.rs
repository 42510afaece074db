//! What the answer assumes, and what was guessed or skipped in the tree.

use crate::source::Span;
use crate::tui::model::{Edition, View};
use crate::tui::settings::Role;
use crate::workspace::{Finding, FindingKind};

#[derive(Clone, Copy)]
pub(crate) struct NoteList<'a> {
    pub(crate) edition: &'a Edition,
    pub(crate) view: Option<&'a View>,
}

/// One row of wrapped text.
pub(crate) struct TextRow {
    pub(crate) role: Role,
    pub(crate) text: String,
    pub(crate) place: Option<Span>,
}

impl<'a> NoteList<'a> {
    /// The notes behind the answer, or without one the findings of `check`.
    pub(crate) fn count(self) -> usize {
        if self.view.is_some() { self.view_notes().len() } else { self.other_findings().count() }
    }

    pub(super) fn wrapped(self, width: u16) -> Vec<TextRow> {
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
        let worded = |finding: &&Finding| match finding.place.and_then(|span| self.edition.place_of(span)) {
            Some(at) => (format!("{}: {}", self.edition.short_place(at.file, at.line), finding.message), finding.place),
            None => (finding.message.clone(), None),
        };
        let mut findings: Vec<&Finding> = self.other_findings().collect();
        let is_in_view = |span: Span| self.view.is_some_and(|view| view.overlay.files.contains_key(&span.file));
        findings.sort_by_key(|finding| (finding.kind, !finding.place.is_some_and(is_in_view)));
        for kind in findings.chunk_by(|left, right| left.kind == right.kind) {
            section(&format!("{} ({})", heading(kind[0].kind), kind.len()), kind.iter().map(worded).collect());
        }
        rows
    }

    fn view_notes(self) -> &'a [String] {
        self.view.map_or(&[], |view| &view.notes)
    }

    /// Those that the view's notes do not repeat. One with a place says more than the note does.
    fn other_findings(self) -> impl Iterator<Item = &'a Finding> {
        let findings = self.edition.analysed().into_iter().flat_map(|snapshot| &snapshot.report.findings);
        findings.filter(move |finding| finding.place.is_some() || !self.view_notes().contains(&finding.message))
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
