//! What a build understood, guessed and skipped.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use crate::base::Phase;
use crate::query::Codebase;
use crate::source::{Sources, Span};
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
        let assumptions = analysis.assumptions();
        for (name, call) in &assumptions.without_body {
            add(FindingKind::WithoutBody, Some(*call), Some(name), format!("{name}() has no body"));
        }
        let general = [
            (FindingKind::Linking, &assumptions.linking[..]),
            (FindingKind::Precision, &assumptions.precision[..]),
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

    /// The flags and settings that would leave less to guess. Looks for missing headers among the installed ones.
    pub(crate) fn advice(&self, sources: &Sources) -> Vec<String> {
        let mut advice = Vec::new();
        let libraries = library_folders();
        let mut unlocated = Vec::new();
        for header in self.of_kind(FindingKind::MissingHeader).filter_map(|finding| finding.name.as_ref()) {
            // A bare name such as config.h is in many libraries' folders by chance.
            let mut holders = libraries.iter().filter(|folder| header.contains('/') && folder.join(header).is_file());
            match holders.next() {
                Some(folder) => advice.push(format!("-I {} finds {header}", folder.display())),
                None => unlocated.push(header),
            }
        }
        if let [header, ..] = unlocated[..] {
            advice.push(format!(
                "-I DIR adds the folder of {header}; if the build writes it, configure first, or give its \
                 compile_commands.json with -p"
            ));
        }
        let faults = self.of_kind(FindingKind::Skipped).filter_map(|finding| finding.place);
        let suspects: BTreeSet<_> = faults.filter_map(|fault| likely_macro(fault, sources)).collect();
        advice.extend(suspects.iter().map(|name| format!("-D '{name}=...' says what {name} means, if it is a macro")));
        if let Some(name) = self.of_kind(FindingKind::WithoutBody).find_map(|finding| finding.name.as_ref()) {
            advice.push(format!("-p PATH adds the source of {name}(), or [models] in santoku.toml says what it does"));
        }
        advice
    }
}

/// Libraries that install their headers in a folder of their own, as libxml2 and GLib do.
fn library_folders() -> BTreeSet<PathBuf> {
    let roots = ["/usr/include", "/usr/local/include", "/opt/homebrew/include"].map(Path::new);
    let entries = roots.iter().filter_map(|root| root.read_dir().ok()).flatten().flatten();
    entries.map(|entry| entry.path()).filter(|path| path.is_dir()).collect()
}

/// The last word in capitals on the fault's line, up to the fault.
fn likely_macro(fault: Span, sources: &Sources) -> Option<&str> {
    let file = sources.get(fault.file)?;
    let line = file.line_span(file.line_of(fault.start))?;
    let mut words =
        file.slice(Span { end: fault.end, ..line }).rsplit(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    words.find(|word| {
        let bare = word.trim_start_matches('_');
        bare.len() > 2 && bare.starts_with(|first: char| first.is_ascii_uppercase()) && *bare == bare.to_uppercase()
    })
}
