//! What a build understood, guessed and skipped.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use crate::base::Phase;
use crate::query::{Assumptions, Codebase};
use crate::source::Span;
use crate::syntax;

#[derive(Default)]
pub(crate) struct Report {
    /// Each once, sorted by kind and then by place.
    pub(crate) findings: Vec<Finding>,
    pub(crate) units: usize,
    pub(crate) times: Vec<(Phase, Duration)>,
}

pub(crate) struct Finding {
    pub(crate) kind: FindingKind,
    pub(crate) place: Option<Span>,
    /// The header or function that it is about.
    pub(crate) name: Option<String>,
    /// Complete without the other fields.
    pub(crate) message: String,
}

/// The gravest come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FindingKind {
    Skipped,
    MissingHeader,
    WithoutBody,
    Guess,
    Linking,
    Precision,
    Project,
}

impl Report {
    pub(super) fn new(
        project_notes: &[String],
        units: &[Arc<syntax::Findings>],
        analysis: &Codebase,
        assumptions: &Assumptions,
        times: Vec<(Phase, Duration)>,
    ) -> Self {
        let mut findings = Vec::new();
        let mut add = |kind, place: Option<Span>, name: Option<&String>, message| {
            findings.push(Finding { kind, place, name: name.cloned(), message });
        };
        for unit in units {
            for skipped in &unit.skipped {
                let what = skipped.function.as_ref().map_or("a declaration".into(), |name| format!("{name}()"));
                let message = format!("{what} is skipped: {}", skipped.reason);
                add(FindingKind::Skipped, Some(skipped.fault), skipped.function.as_ref(), message);
            }
            for header in &unit.missing_headers {
                let message = format!("{} is not found", header.name);
                add(FindingKind::MissingHeader, Some(header.place), Some(&header.name), message);
            }
            unit.guesses
                .iter()
                .for_each(|guess| add(FindingKind::Guess, Some(guess.place), None, guess.message.clone()));
        }
        for &(blindness, place) in analysis.units.iter().flat_map(|unit| &unit.blind_spots) {
            add(FindingKind::Guess, Some(place), None, blindness.warning().to_owned());
        }
        for (name, call) in &assumptions.without_body {
            add(FindingKind::WithoutBody, Some(*call), Some(name), format!("{name}() has no body"));
        }
        let general = [
            (FindingKind::Linking, &assumptions.linking[..]),
            (FindingKind::Precision, &analysis.precision_given_up()[..]),
            (FindingKind::Project, project_notes),
        ];
        for (kind, notes) in general {
            notes.iter().for_each(|note| add(kind, None, None, note.clone()));
        }

        let sources = &analysis.sources;
        let position =
            |finding: &Finding| finding.place.and_then(|span| Some((&sources.get(span.file)?.name, span.start)));
        findings.sort_by_key(|finding| (finding.kind, position(finding)));
        // Each unit that includes a header reports its faults, and one missing header is one finding.
        let mut seen = BTreeSet::new();
        findings.retain(|finding| {
            let place = finding.place.filter(|_| finding.kind != FindingKind::MissingHeader);
            seen.insert((place, finding.message.clone()))
        });
        Self { findings, units: units.len(), times }
    }

    pub(crate) fn of_kind(&self, kind: FindingKind) -> impl Iterator<Item = &Finding> + Clone {
        self.findings.iter().filter(move |finding| finding.kind == kind)
    }
}
