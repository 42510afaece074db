//! What each name is, where it stands.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::project::Machine;
use crate::syntax::slots::Slots;
use crate::syntax::symbol::Spelling;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Meaning {
    Type,
    /// Nothing declares it, but it has been used as a type.
    GuessedType,
    /// A function or an enumerator.
    Constant,
    Global,
    Local,
}

/// The names of a unit's file scope, each with the number of its declaration.
pub(in crate::syntax) struct FileScope {
    machine: Machine,
    /// By symbol: one more than its index in `names`, or 0.
    slots: Slots,
    names: Vec<(Meaning, u32)>,
}

/// The file scope as one top-level declaration sees it.
pub(in crate::syntax) struct Surroundings<'a> {
    file: &'a FileScope,
    number: usize,
    /// Kept where the result may serve other units.
    premises: Option<RefCell<Premises>>,
}

/// What some names were found to be. A declaration is read alike wherever they are the same.
#[derive(Default)]
pub(in crate::syntax) struct Premises(Vec<(Spelling, Option<Meaning>)>);

/// The scopes that are open within one top-level declaration.
pub(super) struct OpenScopes<'a> {
    outer: &'a Surroundings<'a>,
    inner: FxHashMap<Spelling, Meaning>,
    /// What each inner declaration hid.
    hidden: Vec<(Spelling, Option<Meaning>)>,
    guessed_types: Vec<Spelling>,
    /// The labels that `__label__` declares, each with a number of its own.
    labels: Vec<(Spelling, usize)>,
    level: usize,
}

/// Where a scope began.
#[derive(Clone, Copy)]
pub(super) struct ScopeStart {
    hidden: usize,
    labels: usize,
}

impl Meaning {
    pub(super) fn is_variable(self) -> bool {
        matches!(self, Self::Global | Self::Local)
    }
}

impl FileScope {
    pub(in crate::syntax) fn new(machine: Machine) -> Self {
        Self { machine, slots: Slots::default(), names: Vec::new() }
    }

    /// The first real declaration of a name holds.
    pub(in crate::syntax) fn declare(&mut self, name: Spelling, binding: Meaning, number: usize) {
        match self.index(name).map(|index| &mut self.names[index]) {
            Some(known @ (Meaning::GuessedType, _)) if binding != Meaning::GuessedType => {
                *known = (binding, number as u32)
            }
            Some(_) => {}
            None => {
                self.names.push((binding, number as u32));
                self.slots.set(name.index(), self.names.len() as u32);
            }
        }
    }

    fn index(&self, name: Spelling) -> Option<usize> {
        (self.slots.get(name) as usize).checked_sub(1)
    }

    /// Of the declaration with this number.
    pub(in crate::syntax) fn around(&self, number: usize) -> Surroundings<'_> {
        Surroundings { file: self, number, premises: None }
    }
}

impl Surroundings<'_> {
    pub(in crate::syntax) fn noting_premises(self) -> Self {
        Self { premises: Some(RefCell::default()), ..self }
    }

    pub(in crate::syntax) fn into_premises(self) -> Premises {
        let Premises(mut found) = self.premises.unwrap_or_default().into_inner();
        found.sort_unstable_by_key(|(name, _)| name.index());
        found.dedup();
        Premises(found)
    }

    pub(in crate::syntax) fn meet(&self, premises: &Premises) -> bool {
        premises.0.iter().all(|&(name, binding)| self.find(name) == binding)
    }

    fn find(&self, name: Spelling) -> Option<Meaning> {
        let known = self.file.index(name).map(|index| &self.file.names[index]);
        let known = known.filter(|&&(_, number)| (number as usize) < self.number);
        let binding = known.map(|&(binding, _)| binding);
        if let Some(premises) = &self.premises {
            premises.borrow_mut().0.push((name, binding));
        }
        binding
    }
}

impl<'a> OpenScopes<'a> {
    pub(super) fn new(outer: &'a Surroundings<'a>) -> Self {
        let (hidden, guessed_types, labels) = Default::default();
        Self { outer, inner: FxHashMap::default(), hidden, guessed_types, labels, level: 0 }
    }

    pub(super) fn find(&self, name: Spelling) -> Option<Meaning> {
        let presumed = || standard_type(name, self.machine()).map(|_| Meaning::Type);
        let guessed = || self.guessed_types.contains(&name).then_some(Meaning::GuessedType);
        self.declared(name).or_else(presumed).or_else(guessed)
    }

    /// What a standard type's name stands for, if nothing declares it.
    pub(super) fn presumed_type(&self, name: Spelling) -> Option<&'static str> {
        standard_type(name, self.machine()).filter(|_| self.declared(name).is_none())
    }

    pub(super) fn machine(&self) -> &Machine {
        &self.outer.file.machine
    }

    fn declared(&self, name: Spelling) -> Option<Meaning> {
        self.inner.get(&name).copied().or_else(|| self.outer.find(name))
    }

    pub(super) fn declare(&mut self, name: Spelling, binding: Meaning) {
        self.hidden.push((name, self.inner.insert(name, binding)));
    }

    pub(super) fn guess_type(&mut self, name: Spelling) {
        // The list is searched for every unknown name, and no real declaration fills it.
        if self.guessed_types.len() < 256 && self.find(name).is_none() {
            self.guessed_types.push(name);
        }
    }

    pub(super) fn declare_label(&mut self, name: Spelling, number: usize) {
        self.labels.push((name, number));
    }

    pub(super) fn find_label(&self, name: Spelling) -> Option<usize> {
        self.labels.iter().rev().find(|(label, _)| *label == name).map(|&(_, number)| number)
    }

    pub(super) fn is_at_file_scope(&self) -> bool {
        self.level == 0
    }

    pub(super) fn enter(&mut self) -> ScopeStart {
        self.level += 1;
        ScopeStart { hidden: self.hidden.len(), labels: self.labels.len() }
    }

    /// What has been declared since `mark`.
    pub(super) fn declared_since(&self, mark: ScopeStart) -> Vec<(Spelling, Meaning)> {
        self.hidden[mark.hidden..].iter().filter_map(|(name, _)| Some((*name, *self.inner.get(name)?))).collect()
    }

    pub(super) fn leave(&mut self, mark: ScopeStart) {
        self.level -= 1;
        self.labels.truncate(mark.labels);
        for (name, hidden) in self.hidden.drain(mark.hidden..).rev() {
            match hidden {
                Some(binding) => self.inner.insert(name, binding),
                None => self.inner.remove(&name),
            };
        }
    }
}

/// A tree that was not configured often leaves out the headers of these, behind a test for `HAVE_STDINT_H`.
fn standard_type(name: Spelling, machine: &Machine) -> Option<&'static str> {
    Some(match name.text() {
        "bool" => "_Bool",
        "int8_t" => machine.integer(1),
        "uint8_t" => machine.unsigned(1),
        "int16_t" => machine.integer(2),
        "uint16_t" => machine.unsigned(2),
        "int32_t" => machine.integer(4),
        "uint32_t" => machine.unsigned(4),
        "int64_t" | "intmax_t" => machine.integer(8),
        "uint64_t" | "uintmax_t" => machine.unsigned(8),
        "intptr_t" | "ptrdiff_t" | "ssize_t" => machine.integer(machine.pointer),
        "uintptr_t" => machine.unsigned(machine.pointer),
        "size_t" => machine.unsigned(machine.size),
        _ => return None,
    })
}
