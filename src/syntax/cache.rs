//! Keeps each header as it was scanned. All that units and builds share of a header hangs from that.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::preprocess::{Excursions, Scanned};
use crate::base::locked;
use crate::project::{Compilation, Flags, Project, ProjectVersion};
use crate::source::{FileId, SourceFile};

/// What is worth keeping from one unit, and from one build, to the next, for the files of one
/// [`crate::project::Disk`].
#[derive(Default)]
pub(crate) struct HeaderCache {
    headers: Mutex<FxHashMap<FileId, ScannedVersion>>,
    preambles: Mutex<FxHashMap<(FileId, String), Arc<Scanned>>>,
    excursions: Mutex<ExcursionTable>,
}

/// It rests on where headers were found, and so holds for one version of the project.
#[derive(Default)]
struct ExcursionTable {
    version: Option<ProjectVersion>,
    /// By the header, the folder after its own, and the address of the flags, which each entry holds.
    entries: FxHashMap<(FileId, usize, usize), ExcursionsWith>,
}

type ExcursionsWith = (Arc<Flags>, Arc<Excursions>);

struct ScannedVersion {
    file: Arc<SourceFile>,
    scanned: Arc<OnceLock<Arc<Scanned>>>,
}

/// The latest few results of one piece of work, each of which holds for some units.
pub(super) struct Variants<T>(RwLock<Vec<Arc<T>>>);

/// Past this the oldest goes, which after some saves is one that can never hold again.
const MOST_VARIANTS: usize = 12;

impl HeaderCache {
    pub(super) fn scanned(&self, header: &Arc<SourceFile>) -> Arc<Scanned> {
        let fresh = || ScannedVersion { file: header.clone(), scanned: Arc::default() };
        let mut headers = locked(&self.headers);
        let known = headers.entry(header.id).or_insert_with(fresh);
        if !Arc::ptr_eq(&known.file, header) {
            *known = fresh();
        }
        let slot = known.scanned.clone();
        drop(headers);
        slot.get_or_init(|| Arc::new(Scanned::of_header(header))).clone()
    }

    /// `next_folder` is where an `#include_next` in the header goes on searching.
    pub(super) fn excursions(
        &self,
        project: &Project,
        Compilation { flags, .. }: &Compilation,
        header: FileId,
        next_folder: usize,
    ) -> Arc<Excursions> {
        let mut table = locked(&self.excursions);
        if table.version.replace(project.version()) != Some(project.version()) {
            table.entries.clear();
        }
        let key = (header, next_folder, Arc::as_ptr(flags).addr());
        table.entries.entry(key).or_insert_with(|| (flags.clone(), Arc::default())).1.clone()
    }

    /// The directives that stand for a unit's flags. Units with the same flags have the very same macros.
    pub(super) fn preamble(&self, file: FileId, text: String) -> Arc<Scanned> {
        let mut preambles = locked(&self.preambles);
        preambles.entry((file, text)).or_insert_with_key(|(_, text)| Arc::new(Scanned::new(file, text))).clone()
    }
}

impl<T> Variants<T> {
    pub(super) fn find(&self, holds: impl Fn(&T) -> bool) -> Option<Arc<T>> {
        self.0.read().unwrap_or_else(PoisonError::into_inner).iter().find(|variant| holds(variant)).cloned()
    }

    pub(super) fn keep(&self, variant: Arc<T>) {
        let mut all = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if all.len() == MOST_VARIANTS {
            all.remove(0);
        }
        all.push(variant);
    }
}

impl<T> Default for Variants<T> {
    fn default() -> Self {
        Self(RwLock::default())
    }
}
