//! The flags and settings that would mend what a build had to guess.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::{FindingKind, Report};
use crate::project::is_template;
use crate::source::{Sources, Span};

impl Report {
    /// The flags and settings that would leave less to guess. Looks for missing headers among the installed ones.
    pub(crate) fn advice(&self, sources: &Sources) -> Vec<String> {
        let mut advice = Vec::new();
        let libraries = library_folders();
        let templates: Vec<_> = sources.user_files().into_iter().filter(|file| is_template(file)).collect();
        let has_template = |header: &str| templates.iter().any(|file| file.name.contains(&format!("{header}.")));
        let mut unlocated = Vec::new();
        for header in self.of_kind(FindingKind::MissingHeader).filter_map(|finding| finding.name.as_ref()) {
            // A bare name such as config.h is in many libraries' folders by chance. One that the tree's own build
            // writes belongs to another version there.
            let is_foreign = header.contains('/') && !has_template(header);
            let mut holders = libraries.iter().filter(|folder| is_foreign && folder.join(header).is_file());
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

/// The last word in capitals on the fault's line, up to the fault, that is not the compiler's or the C library's.
fn likely_macro(fault: Span, sources: &Sources) -> Option<&str> {
    let file = sources.get(fault.file)?;
    let line = file.line_span(file.line_of(fault.start))?;
    let mut words =
        file.slice(Span { end: fault.end, ..line }).rsplit(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    words.find(|word| {
        let bare = word.trim_start_matches('_');
        let is_standard = word.starts_with("__") && word.ends_with("__") || *word == "NULL";
        !is_standard
            && bare.len() > 2
            && bare.starts_with(|first: char| first.is_ascii_uppercase())
            && *bare == bare.to_uppercase()
    })
}
