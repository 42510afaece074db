//! The macros in force, and which of them a passage has relied on and changed.

use std::sync::LazyLock;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::define::{BuiltIn, Defined, Macro};
use crate::base::Serial;
use crate::source::Span;
use crate::syntax::slots::Slots;
use crate::syntax::symbol::Spelling;

#[derive(Default)]
pub(super) struct Macros<'a> {
    /// By symbol: one more than the index of its definition, or 0.
    slots: Slots,
    definitions: Vec<MacroInForce<'a>>,
    pushed: FxHashMap<Spelling, Vec<u32>>,
    /// While a passage is recorded.
    watch: Option<LookupLog>,
}

pub(super) struct MacroInForce<'a> {
    pub(super) defined: &'a Defined,
    pub(super) author: Author,
    /// Its expansion is being read, in which its own name is no macro.
    pub(super) is_active: bool,
    uses: MacroUses,
}

/// Where a `#define` stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Author {
    User,
    System,
    /// In no file.
    Flags,
}

/// What one passage has noted of a macro. None may depend on the passages before it.
#[derive(Clone, Copy, Default)]
pub(super) struct MacroUses {
    passage: u32,
    pub(super) last: Option<Span>,
    pub(super) was_expanded: bool,
}

/// What a name meant when a passage first looked it up: a definition, or no macro.
#[derive(Clone, Copy)]
pub(super) struct Lookup {
    slot: u32,
    found: Option<Serial>,
}

/// The first lookup of each name that had been given no meaning since the log began.
#[derive(Default)]
pub(super) struct LookupLog {
    /// The symbols that were looked up or given a meaning.
    met: FixedBitSet,
    lookups: Vec<Lookup>,
}

impl LookupLog {
    /// Adds what a passage has looked up, and the names that it has changed, by their [`Spelling::index`].
    pub(super) fn add(&mut self, lookups: &[Lookup], changed: impl Iterator<Item = usize>) {
        for &lookup in lookups {
            if !self.met.contains(lookup.slot as usize) {
                self.met.grow_and_insert(lookup.slot as usize);
                self.lookups.push(lookup);
            }
        }
        changed.for_each(|symbol| self.met.grow_and_insert(symbol));
    }

    pub(super) fn finish(self) -> Vec<Lookup> {
        self.lookups
    }
}

impl<'a> MacroInForce<'a> {
    fn new(defined: &'a Defined, author: Author) -> Self {
        Self { defined, author, is_active: false, uses: MacroUses::default() }
    }

    pub(super) fn uses_in(&mut self, passage: u32) -> &mut MacroUses {
        if self.uses.passage != passage {
            self.uses = MacroUses { passage, ..MacroUses::default() };
        }
        &mut self.uses
    }
}

impl<'a> Macros<'a> {
    /// `features` are the operators that the compiler has beside those for headers.
    pub(super) fn new(features: &[&str]) -> Self {
        fn fixed(built_in: BuiltIn) -> Defined {
            Defined { text: Macro::BuiltIn(built_in), name: None, serial: Serial::new() }
        }
        static ALWAYS: LazyLock<Vec<(Spelling, Defined)>> = LazyLock::new(|| {
            let all = [
                ("__FILE__", BuiltIn::File),
                ("__FILE_NAME__", BuiltIn::FileName),
                ("__BASE_FILE__", BuiltIn::BaseFile),
                ("__LINE__", BuiltIn::Line),
                ("__COUNTER__", BuiltIn::Counter),
                ("__INCLUDE_LEVEL__", BuiltIn::IncludeLevel),
                ("__DATE__", BuiltIn::Fixed("\"Jan  1 1970\"")),
                ("__TIME__", BuiltIn::Fixed("\"00:00:00\"")),
                ("__TIMESTAMP__", BuiltIn::Fixed("\"Thu Jan  1 00:00:00 1970\"")),
                ("_Pragma", BuiltIn::Pragma),
                ("__pragma", BuiltIn::Pragma),
                ("__has_include", BuiltIn::HasInclude { is_next: false }),
                ("__has_include_next", BuiltIn::HasInclude { is_next: true }),
            ];
            all.map(|(name, built_in)| (Spelling::new(name), fixed(built_in))).into()
        });
        static EMBED: LazyLock<Defined> = LazyLock::new(|| fixed(BuiltIn::HasEmbed));
        static FEATURE: LazyLock<Defined> = LazyLock::new(|| fixed(BuiltIn::Feature));
        let operators =
            features.iter().map(|&name| (Spelling::new(name), if name == "__has_embed" { &*EMBED } else { &*FEATURE }));
        let mut macros = Self { definitions: Vec::with_capacity(1 << 13), ..Self::default() };
        for (name, defined) in ALWAYS.iter().map(|(name, fixed)| (*name, fixed)).chain(operators) {
            macros.define(name, defined, Author::Flags);
        }
        macros
    }

    pub(super) fn define(&mut self, name: Spelling, defined: &'a Defined, author: Author) {
        self.definitions.push(MacroInForce::new(defined, author));
        self.set(name, self.definitions.len() as u32);
    }

    /// Defines or undefines the name with this [`Spelling::index`], while nothing is watched.
    pub(super) fn replay(&mut self, name: usize, defined: Option<&'a Defined>, author: Author) {
        self.definitions.extend(defined.map(|defined| MacroInForce::new(defined, author)));
        self.slots.set(name, defined.map_or(0, |_| self.definitions.len() as u32));
    }

    pub(super) fn undefine(&mut self, name: Spelling) {
        self.set(name, 0);
    }

    /// `#pragma push_macro`.
    pub(super) fn push(&mut self, name: Spelling) {
        let slot = self.find(name).map_or(0, |index| index as u32 + 1);
        self.pushed.entry(name).or_default().push(slot);
    }

    /// `#pragma pop_macro`.
    pub(super) fn pop(&mut self, name: Spelling) {
        if let Some(slot) = self.pushed.get_mut(&name).and_then(Vec::pop) {
            self.set(name, slot);
        }
    }

    /// The index of the definition of `name`.
    #[inline]
    pub(super) fn find(&mut self, name: Spelling) -> Option<usize> {
        if self.watch.as_ref().is_some_and(|watch| !watch.met.contains(name.index())) {
            self.note_lookup(name);
        }
        self.at(name.index())
    }

    pub(super) fn definition(&mut self, index: usize) -> &mut MacroInForce<'a> {
        &mut self.definitions[index]
    }

    pub(super) fn start_watching(&mut self) {
        self.watch = Some(LookupLog::default());
    }

    pub(super) fn stop_watching(&mut self) -> Vec<Lookup> {
        self.watch.take().unwrap_or_default().finish()
    }

    /// Whether each would find the same now.
    pub(super) fn agree_with(&self, lookups: &[Lookup]) -> bool {
        lookups.iter().all(|lookup| self.serial_at(lookup.slot as usize) == lookup.found)
    }

    #[inline]
    fn at(&self, slot: usize) -> Option<usize> {
        (self.slots.at(slot) as usize).checked_sub(1)
    }

    fn serial_at(&self, slot: usize) -> Option<Serial> {
        self.at(slot).map(|index| self.definitions[index].defined.serial)
    }

    fn note_lookup(&mut self, name: Spelling) {
        let lookup = Lookup { slot: name.index() as u32, found: self.serial_at(name.index()) };
        if let Some(watch) = &mut self.watch {
            watch.met.grow_and_insert(name.index());
            watch.lookups.extend(name.is_word().then_some(lookup));
        }
    }

    fn set(&mut self, name: Spelling, slot: u32) {
        if let Some(watch) = &mut self.watch {
            watch.met.grow_and_insert(name.index());
        }
        self.slots.set(name.index(), slot);
    }
}
