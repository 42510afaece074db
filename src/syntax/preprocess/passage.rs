//! Runs a header once for all the units in which it means the same.
//!
//! A *passage* is what runs from a file's start, or from a directive such as `#include`, up to the next such. It is
//! recorded with the macros that it looked up. Where those are the same again, its results are taken over.
//!
//! ```c
//! #include <stddef.h>
//! #ifndef SLOTS          // The passage looks up SLOTS, `size_t` and `used`, and finds no macro.
//! #define SLOTS 8        // In every unit that has none of those, it defines SLOTS and yields
//! #endif                 // `size_t used [ 8 ] ;`, whatever else was included before.
//! size_t used[SLOTS];    // A unit with its own SLOTS records a second variant.
//! ```

use std::sync::Arc;

use super::scan::Scanned;
use super::table::{Author, Lookup};
use super::{ConditionalGroup, FeatureAnswer, Preprocessor};
use crate::source::Span;
use crate::syntax::section::PassageText;
use crate::syntax::{Guess, MacroUse, limits};

pub(super) struct Passage {
    lookups: Vec<Lookup>,
    features: Vec<FeatureAnswer>,
    changes: Vec<MacroChange>,
    /// The item that follows it.
    end: usize,
    text: Option<Arc<PassageText>>,
    work: usize,
    guesses: Vec<Guess>,
    macro_uses: Option<Arc<[MacroUse]>>,
    macro_calls: Vec<Span>,
    groups: Vec<ConditionalGroup>,
}

/// A `#define` or an `#undef`, by the indices of its symbol and of its definition in the file.
pub(super) struct MacroChange {
    pub(super) name: u32,
    pub(super) definition: Option<u32>,
}

/// What the passage that is running has done, beside what goes into the findings.
#[derive(Default)]
pub(super) struct PassageLog {
    pub(super) changes: Vec<MacroChange>,
    pub(super) features: Vec<FeatureAnswer>,
    /// It depended on more than macros, or changed more.
    pub(super) is_spoilt: bool,
}

impl Passage {
    pub(super) fn lookups(&self) -> &[Lookup] {
        &self.lookups
    }

    pub(super) fn changed_symbols(&self) -> impl Iterator<Item = usize> {
        self.changes.iter().map(|change| change.name as usize)
    }

    pub(super) fn feature_count(&self) -> usize {
        self.features.len()
    }

    pub(super) fn has_results(&self) -> bool {
        let Self { features, changes, text, guesses, macro_uses, macro_calls, groups, lookups: _, end: _, work: _ } =
            self;
        text.is_some()
            || macro_uses.is_some()
            || [features.len(), changes.len(), guesses.len(), macro_calls.len(), groups.len()] != [0; 5]
    }
}

impl<'a> Preprocessor<'a> {
    /// Runs the passage that is next in the innermost file.
    pub(super) fn passage(&mut self) {
        self.passages += 1;
        self.file_macro_uses();
        self.recording = PassageLog::default();
        let open = self.open_files.last().filter(|open| open.is_shared());
        let Some(variants) = open.and_then(|open| open.scanned.passages.get(&open.next_item)) else {
            self.abandon_excursion();
            self.run_up_to_directive();
            return self.end_stretch();
        };
        let passage = match variants.find(|passage| self.can_replay(passage)) {
            Some(passage) => {
                self.replay(&passage);
                Some(passage)
            }
            None => self.record().map(Arc::new).inspect(|passage| variants.keep(passage.clone())),
        };
        match passage {
            Some(passage) => self.add_to_excursion(&passage),
            None => self.abandon_excursion(),
        }
    }

    /// Moves those that were noted since the last call to the findings.
    pub(super) fn file_macro_uses(&mut self) -> Option<Arc<[MacroUse]>> {
        let uses: Arc<[MacroUse]> = (!self.macro_uses.is_empty()).then(|| self.macro_uses.drain(..).collect())?;
        self.findings.macro_uses.push(uses.clone());
        Some(uses)
    }

    fn record(&mut self) -> Option<Passage> {
        let (findings, work, groups) = (&self.findings, self.work, self.groups.len());
        let (guesses, calls) = (findings.guesses.len(), self.seams.macro_calls.len());
        self.macros.start_watching();
        self.run_up_to_directive();
        let lookups = self.macros.stop_watching();
        let PassageLog { changes, features, is_spoilt } = std::mem::take(&mut self.recording);
        let Some(open) = self.open_files.last().filter(|_| !is_spoilt) else {
            self.end_stretch();
            return None;
        };
        let end = open.next_item;
        let text = (!self.output.is_empty()).then(|| PassageText::shared(std::mem::take(&mut self.output)));
        self.add_stretch(text.clone());
        Some(Passage {
            lookups,
            features,
            changes,
            end,
            text,
            work: self.work - work,
            guesses: self.findings.guesses[guesses..].to_vec(),
            macro_uses: self.file_macro_uses(),
            macro_calls: self.seams.macro_calls[calls..].to_vec(),
            groups: self.groups[groups..].to_vec(),
        })
    }

    /// Near a limit it must run, so that it stops where it would without a recording.
    fn can_replay(&self, passage: &Passage) -> bool {
        let is_answered_alike = |it: &FeatureAnswer| {
            self.project.features().ask(it.operator.text(), &it.operand, std::iter::empty()) == it.value
        };
        self.macros.agree_with(&passage.lookups)
            && self.work + passage.work <= limits::UNIT_WORK
            && self.position() + passage.text.as_ref().map_or(0, |text| text.len()) <= limits::UNIT_TOKENS
            && self.features_asked.len() + passage.features.len() <= limits::FEATURES
            && passage.features.iter().all(is_answered_alike)
    }

    fn replay(&mut self, passage: &Passage) {
        let Some(open) = self.open_files.last_mut() else { return };
        open.next_item = passage.end;
        let (scanned, author) = (open.scanned, open.author());
        self.work += passage.work;
        self.take_results(passage, scanned, author);
    }

    /// `scanned` is the file that it lies in.
    pub(super) fn take_results(&mut self, passage: &Passage, scanned: &'a Scanned, author: Author) {
        for &MacroChange { name, definition } in &passage.changes {
            self.macros.replay(name as usize, definition.map(|index| &scanned.definitions[index as usize]), author);
        }
        self.add_stretch(passage.text.clone());
        self.features_asked.extend(passage.features.iter().map(|it| (it.operator, it.operand.clone())));
        self.findings.guesses.extend_from_slice(&passage.guesses);
        self.findings.macro_uses.extend(passage.macro_uses.clone());
        self.seams.macro_calls.extend_from_slice(&passage.macro_calls);
        self.groups.extend_from_slice(&passage.groups);
    }
}
