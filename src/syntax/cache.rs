//! Keeps what units share: each header's tokens, and the trees of its declarations.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use lang_c::ast::ExternalDeclaration;
use rustc_hash::FxHashMap;

use super::preprocess::Scanned;
use crate::source::{FileId, SourceFile};

/// What is worth keeping from one unit, and from one build, to the next. It holds one version of each header
/// of one [`crate::project::Disk`], and nothing of the units' own files, whose trees are large and used once.
#[derive(Default)]
pub(crate) struct Cache {
    headers: Mutex<FxHashMap<FileId, Arc<Header>>>,
}

pub(super) struct Header {
    file: Arc<SourceFile>,
    scanned: OnceLock<Arc<Scanned>>,
    trees: Mutex<Trees>,
}

#[derive(Default)]
struct Trees {
    /// By the text that lang-c read.
    by_text: FxHashMap<String, Arc<ExternalDeclaration>>,
    bytes: usize,
}

impl Cache {
    pub(super) fn scanned(&self, file: &Arc<SourceFile>) -> Arc<Scanned> {
        self.header(file).scanned.get_or_init(|| Arc::new(Scanned::of_header(file))).clone()
    }

    pub(super) fn header(&self, file: &Arc<SourceFile>) -> Arc<Header> {
        let mut headers = lock(&self.headers);
        if let Some(header) = headers.get(&file.id).filter(|header| Arc::ptr_eq(&header.file, file)) {
            return header.clone();
        }
        let header = Arc::new(Header { file: file.clone(), scanned: OnceLock::new(), trees: Mutex::default() });
        headers.insert(file.id, header.clone());
        header
    }
}

impl Header {
    pub(super) fn tree(&self, text: &str) -> Option<Arc<ExternalDeclaration>> {
        lock(&self.trees).by_text.get(text).cloned()
    }

    pub(super) fn keep(&self, text: String, tree: Arc<ExternalDeclaration>) {
        let mut trees = lock(&self.trees);
        // Edits to macros elsewhere make ever new texts out of an unchanged header.
        if trees.bytes > 4 * self.file.text().len() + (1 << 16) {
            *trees = Trees::default();
        }
        trees.bytes += text.len();
        trees.by_text.insert(text, tree);
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
