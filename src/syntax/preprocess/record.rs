//! Notes what the tokens no longer show: where macros were used, and what that means for cutting the text.

use super::Preprocessor;
use super::scan::{Item, Scanned};
use super::table::Author;
use crate::source::Span;
use crate::syntax::lexeme::Lexeme;
use crate::syntax::{Blindness, MacroUse, Reach, is_statement_pragma};

/// Among the latest of one expansion. A bound keeps a huge one linear.
const USES_SEARCHED: usize = 256;

impl Preprocessor<'_> {
    /// `name` is expanded or tested, and means the definition `index`.
    pub(super) fn note_use(&mut self, name: Lexeme, index: usize, reach: Reach) {
        let is_in_users_file = self.open_files.last().is_some_and(|open| !open.file.is_system);
        let definition = self.macros.definition(index);
        // A system's macro matters only where the user wrote it.
        let is_wanted = match definition.author {
            Author::User => true,
            Author::System => is_in_users_file && name.is_verbatim,
            Author::Flags => false,
        };
        let Some(defined_at) = definition.defined.name.filter(|_| is_wanted) else { return };
        if definition.uses_in(self.passages).last.replace(name.origin) != Some(name.origin) {
            let (place, is_verbatim) = (name.origin, name.is_verbatim);
            self.macro_uses.push(MacroUse { defined_at, place, is_verbatim, reach });
        }
    }

    /// `part` goes into a string or a longer name that is shown at `place`, so the macros that made it are used there too.
    pub(super) fn note_absorbed(&mut self, part: Lexeme, place: Span) {
        if part.is_verbatim || part.origin == place {
            return;
        }
        let latest = self.macro_uses.len().saturating_sub(USES_SEARCHED).max(self.expansion.uses_before);
        for index in latest..self.macro_uses.len() {
            let absorbed = MacroUse { place, is_verbatim: false, ..self.macro_uses[index] };
            let is_noted = |known: &MacroUse| (known.defined_at, known.place) == (absorbed.defined_at, place);
            if self.macro_uses[index].place == part.origin && !self.macro_uses[latest..].iter().any(is_noted) {
                self.macro_uses.push(absorbed);
            }
        }
    }

    /// Notes the macros that a user's macro names, as they are defined when a passage first expands it.
    pub(super) fn note_body(&mut self, index: usize) {
        let definition = self.macros.definition(index);
        if definition.author == Author::User
            && !std::mem::replace(&mut definition.uses_in(self.passages).was_expanded, true)
        {
            for token in definition.defined.text.tokens() {
                if let Some(inner) = self.macros.find(token.symbol).filter(|&inner| inner != index) {
                    self.note_use(Lexeme { is_verbatim: true, ..token }, inner, Reach::Nothing);
                }
            }
        }
    }

    /// The uses from `first` on decided the conditional whose branch is the item `index`.
    pub(super) fn note_conditional(&mut self, first: usize, scanned: &Scanned, mut index: usize) {
        let Some(open) = self.open_files.last().filter(|_| first < self.macro_uses.len()) else { return };
        while let Some(Item::Branch(_, branch)) = scanned.items.get(index) {
            index = branch.next;
        }
        let end = match scanned.items.get(index) {
            Some(Item::Endif(span)) => span.end,
            _ => open.file.text().len() as u32,
        };
        for used in self.macro_uses[first..].iter_mut().filter(|used| used.reach == Reach::Code) {
            used.reach = Reach::Conditional { end };
        }
    }

    /// `written` is an outermost use with its arguments.
    pub(super) fn note_call(&mut self, written: Span) {
        if self.open_files.last().is_some_and(|open| !open.file.is_system) {
            self.seams.macro_calls.push(written);
        }
    }

    pub(super) fn note_pragma_operator(&mut self, words: &[Lexeme], place: Span) {
        let words: Vec<&str> = words.iter().take(2).map(|word| word.text()).collect();
        let seams = &mut self.seams;
        if is_statement_pragma(&words) {
            seams.prefixes.push(place);
        } else if matches!(words[..], ["pack" | "push_macro" | "pop_macro" | "weak" | "STDC", ..]) {
            seams.pinned.push(place);
        }
    }

    pub(super) fn note_pragma(&mut self, words: &[Lexeme]) {
        let is_in_users_file = self.open_files.last().is_some_and(|open| !open.file.is_system);
        if let [family, kind, ..] = words
            && (family.is("omp") || family.is("acc"))
            && !kind.is("declare")
            && is_in_users_file
        {
            self.findings.blind_spots.push((Blindness::ParallelDirective, family.origin));
        }
    }
}
