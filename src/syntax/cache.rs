//! Keeps what units and builds share: each header's tokens, and the trees of declarations.

use std::collections::hash_map::Entry;
use std::sync::{Arc, Mutex, OnceLock};

use lang_c::ast::ExternalDeclaration;
use rustc_hash::FxHashMap;

use super::preprocess::Scanned;
use crate::base::locked;
use crate::source::{FileId, SourceFile};

/// What is worth keeping from one unit, and from one build, to the next, for the files of one
/// [`crate::project::Disk`].
#[derive(Default)]
pub(crate) struct Cache {
    files: Mutex<FxHashMap<FileId, Kept>>,
}

/// The trees of one file's declarations, by the text that lang-c read. They outlive the file's versions.
#[derive(Default)]
pub(super) struct Trees(Mutex<Shelf>);

struct Kept {
    version: Arc<SourceFile>,
    scanned: Arc<OnceLock<Arc<Scanned>>>,
    trees: Arc<Trees>,
    was_edited: bool,
}

#[derive(Default)]
struct Shelf {
    by_text: FxHashMap<String, Arc<ExternalDeclaration>>,
    bytes: usize,
    /// Edits make ever new texts, so past this size the shelf is cleared.
    capacity: usize,
}

impl Cache {
    pub(super) fn scanned(&self, header: &Arc<SourceFile>) -> Arc<Scanned> {
        let slot = self.with(header, |kept| kept.scanned.clone());
        slot.get_or_init(|| Arc::new(Scanned::of_header(header))).clone()
    }

    /// A unit's own trees are large and mostly used once, so they are kept only for a file that is being edited.
    pub(super) fn trees(&self, file: &Arc<SourceFile>, is_own_file: bool) -> Option<Arc<Trees>> {
        self.with(file, |kept| (!is_own_file || kept.was_edited).then(|| kept.trees.clone()))
    }

    fn with<T>(&self, file: &Arc<SourceFile>, read: impl FnOnce(&Kept) -> T) -> T {
        let fresh = |trees: Arc<Trees>, was_edited| {
            locked(&trees.0).capacity = 16 * file.text().len() + (1 << 16);
            Kept { version: file.clone(), scanned: Arc::default(), trees, was_edited }
        };
        match locked(&self.files).entry(file.id) {
            Entry::Vacant(slot) => read(slot.insert(fresh(Arc::default(), false))),
            Entry::Occupied(slot) if Arc::ptr_eq(&slot.get().version, file) => read(slot.get()),
            Entry::Occupied(mut slot) => {
                slot.insert(fresh(slot.get().trees.clone(), true));
                read(slot.get())
            }
        }
    }
}

impl Trees {
    pub(super) fn find(&self, text: &str) -> Option<Arc<ExternalDeclaration>> {
        locked(&self.0).by_text.get(text).cloned()
    }

    pub(super) fn keep(&self, text: String, tree: Arc<ExternalDeclaration>) {
        let mut shelf = locked(&self.0);
        if shelf.bytes > shelf.capacity {
            *shelf = Shelf { capacity: shelf.capacity, ..Shelf::default() };
        }
        shelf.bytes += text.len();
        shelf.by_text.insert(text, tree);
    }
}
