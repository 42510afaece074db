//! What finding the files has to tell, and which settings it read.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::disk::real_path;

/// A longer chain of links is a cycle.
const MOST_LINKS: usize = 8;

/// A reason why code may be read otherwise than its build reads it. Answers repeat it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Caveat {
    /// The file that it is about, if it is not about all.
    pub(crate) path: Option<PathBuf>,
    pub(crate) text: String,
}

#[derive(Default)]
pub(super) struct Remarks {
    /// For `check`. The caveats are among them.
    pub(super) notes: Vec<String>,
    pub(super) caveats: Vec<Caveat>,
    /// The files that flags came from, or would if they could be read.
    pub(super) settings: BTreeSet<PathBuf>,
}

impl Remarks {
    pub(super) fn note(&mut self, text: String) {
        self.notes.push(text);
    }

    pub(super) fn warn(&mut self, path: Option<&Path>, text: String) {
        self.notes.push(text.clone());
        self.caveats.push(Caveat { path: path.map(Path::to_owned), text });
    }

    /// With every link on the way to its text, also where that is missing for now.
    pub(super) fn depend_on(&mut self, settings: &Path) {
        let next = |link: &PathBuf| {
            let target = link.parent()?.join(link.read_link().ok()?);
            Some(real_path(target.parent()?).join(target.file_name()?))
        };
        self.settings.extend(std::iter::successors(Some(settings.to_owned()), next).take(MOST_LINKS));
        self.settings.insert(real_path(settings));
    }

    pub(super) fn append(&mut self, mut other: Self) {
        self.notes.append(&mut other.notes);
        self.caveats.append(&mut other.caveats);
        self.settings.append(&mut other.settings);
    }

    pub(super) fn drop_repeats(&mut self) {
        let (mut noted, mut warned) = (BTreeSet::new(), BTreeSet::new());
        self.notes.retain(|note| noted.insert(note.clone()));
        self.caveats.retain(|caveat| warned.insert(caveat.text.clone()));
    }
}
