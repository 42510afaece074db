//! Runs a system header, with all that it includes, once for the units in which it means the same.
//!
//! An *excursion* is what runs from entering such a header to leaving it. It takes many searches and
//! [passages](super::passage), most of which only find a guard. A replay checks at once the macros that all of them looked
//! up, and takes over only the passages that did something.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Preprocessor;
use super::passage::Passage;
use super::scan::{Item, Scanned};
use super::table::{Author, Lookup, LookupLog};
use crate::project::Searched;
use crate::source::SourceFile;
use crate::syntax::cache::Variants;
use crate::syntax::limits;

/// Those into one header, with one set of flags.
#[derive(Default)]
pub(in crate::syntax) struct Excursions {
    variants: Variants<Excursion>,
    /// One did more than can be replayed. The headers that it includes then get their own.
    is_hopeless: AtomicBool,
}

#[derive(Default)]
pub(super) struct Excursion {
    lookups: Vec<Lookup>,
    passages: Vec<(Arc<Scanned>, Arc<Passage>)>,
    /// Those that it enters, but for the first.
    files: Vec<Arc<SourceFile>>,
    searches: Arc<[Arc<Searched>]>,
    load: Load,
}

/// What counts towards a unit's limits.
#[derive(Clone, Copy, Default)]
struct Load {
    depth: usize,
    inclusions: usize,
    tokens: usize,
    work: usize,
}

/// The excursion that is being recorded.
pub(super) struct ExcursionLog {
    known: Arc<Excursions>,
    so_far: Excursion,
    lookups: LookupLog,
    /// How things stood at its start.
    load: Load,
    searches: usize,
    missing_headers: usize,
}

impl Preprocessor<'_> {
    /// Carries out the directive that has ended a passage.
    pub(super) fn directive_between_passages(&mut self) {
        let (depth, is_plain_inclusion) = (self.open_files.len(), self.is_at_plain_inclusion());
        if let Some(token) = self.next_item() {
            self.output.push(token);
            self.end_stretch();
        }
        let entered = self.open_files.get(depth).filter(|open| open.file.is_system).map(|open| open.file.clone());
        match (&mut self.excursion, entered) {
            (None, Some(_)) => self.replay_or_begin_excursion(),
            (Some(log), Some(file)) if is_plain_inclusion => {
                log.so_far.load.depth = log.so_far.load.depth.max(depth + 1 - log.load.depth);
                if log.so_far.files.iter().all(|known| known.id != file.id) {
                    log.so_far.files.push(file);
                }
            }
            _ => self.abandon_excursion(),
        }
    }

    /// `passage` has just run in the innermost file.
    pub(super) fn add_to_excursion(&mut self, passage: &Arc<Passage>) {
        let Some((log, open)) = self.excursion.as_mut().zip(self.open_files.last()) else { return };
        log.lookups.add(passage.lookups(), passage.changed_symbols());
        if passage.has_results() {
            log.so_far.passages.push((self.cache.scanned(&open.file), passage.clone()));
        }
    }

    pub(super) fn abandon_excursion(&mut self) {
        self.excursion.take().into_iter().for_each(|log| log.known.is_hopeless.store(true, Ordering::Relaxed));
    }

    /// Leaves the innermost file, which has run to its end.
    pub(super) fn leave_file(&mut self) {
        let now = self.load();
        self.open_files.pop();
        if self.excursion.as_ref().is_some_and(|log| log.missing_headers != self.findings.missing_headers.len()) {
            self.abandon_excursion();
        }
        let Some(ExcursionLog { known, so_far, lookups, load: before, searches, .. }) =
            self.excursion.take_if(|log| log.load.depth == now.depth)
        else {
            return;
        };
        let load = Load {
            depth: so_far.load.depth,
            inclusions: now.inclusions - before.inclusions,
            tokens: now.tokens - before.tokens,
            work: now.work - before.work,
        };
        let searches: Arc<[Arc<Searched>]> = self.findings.searches.drain(searches..).collect();
        self.findings.shared_searches.extend((!searches.is_empty()).then(|| searches.clone()));
        known.variants.keep(Excursion { lookups: lookups.finish(), searches, load, ..so_far }.into());
    }

    fn is_at_plain_inclusion(&self) -> bool {
        self.open_files.last().is_some_and(|open| match open.scanned.items.get(open.next_item) {
            Some(Item::Other(directive)) => {
                let header = open.scanned.tokens[directive.operands.clone()].first();
                (directive.name.is("include") || directive.name.is("include_next"))
                    && header.is_some_and(|header| header.text().starts_with(['"', '<']))
            }
            _ => false,
        })
    }

    /// A system header has just been entered.
    fn replay_or_begin_excursion(&mut self) {
        let Some(open) = self.open_files.last() else { return };
        let known = self.cache.excursions(self.project, self.compilation, open.file.id, open.next_folder);
        if let Some(excursion) = known.variants.find(|excursion| self.can_replay_excursion(excursion)) {
            self.replay_excursion(excursion);
        } else if !known.is_hopeless.load(Ordering::Relaxed) {
            let (searches, missing_headers) = (self.findings.searches.len(), self.findings.missing_headers.len());
            let (so_far, lookups) = Default::default();
            self.excursion =
                Some(ExcursionLog { known, so_far, lookups, load: self.load(), searches, missing_headers });
        }
    }

    /// Near a limit it must run, so that it stops where it would without a recording.
    fn can_replay_excursion(&self, excursion: &Excursion) -> bool {
        let (now, more) = (self.load(), excursion.load);
        let features = || excursion.passages.iter().map(|(_, passage)| passage.feature_count()).sum::<usize>();
        self.macros.agree_with(&excursion.lookups)
            && now.depth + more.depth <= limits::INCLUDE_DEPTH
            && now.inclusions + more.inclusions <= limits::INCLUSIONS
            && now.tokens + more.tokens <= limits::UNIT_TOKENS
            && now.work + more.work <= limits::UNIT_WORK
            && self.features_asked.len() + features() <= limits::FEATURES
            && (self.once.is_empty() || excursion.files.iter().all(|file| !self.once.contains(&file.id)))
    }

    fn replay_excursion(&mut self, excursion: Arc<Excursion>) {
        let Excursion { passages, files, searches, load, .. } = &**self.replayed.alloc(excursion);
        self.file_macro_uses();
        passages.iter().for_each(|(scanned, passage)| self.take_results(passage, scanned, Author::System));
        self.findings.files.extend(files.iter().filter(|file| self.read.insert(file.id)).cloned());
        self.findings.shared_searches.extend((!searches.is_empty()).then(|| searches.clone()));
        self.inclusions += load.inclusions;
        self.work += load.work;
        self.open_files.pop();
    }

    fn load(&self) -> Load {
        Load { depth: self.open_files.len(), inclusions: self.inclusions, tokens: self.position(), work: self.work }
    }
}
