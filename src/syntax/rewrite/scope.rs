//! What each name is, where it stands.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::project::Machine;
use crate::syntax::slots::Slots;
use crate::syntax::symbol::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Binding {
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
    names: Vec<(Binding, u32)>,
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
pub(in crate::syntax) struct Premises(Vec<(Symbol, Option<Binding>)>);

/// The scopes that are open within one top-level declaration.
pub(super) struct Scopes<'a> {
    outer: &'a Surroundings<'a>,
    inner: FxHashMap<Symbol, Binding>,
    /// What each inner declaration hid.
    hidden: Vec<(Symbol, Option<Binding>)>,
    guessed_types: Vec<Symbol>,
    /// The labels that `__label__` declares, each with a number of its own.
    labels: Vec<(Symbol, usize)>,
    level: usize,
}

/// Where a scope began.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    hidden: usize,
    labels: usize,
}

impl Binding {
    pub(super) fn is_variable(self) -> bool {
        matches!(self, Self::Global | Self::Local)
    }
}

impl FileScope {
    pub(in crate::syntax) fn new(machine: Machine) -> Self {
        Self { machine, slots: Slots::default(), names: Vec::new() }
    }

    /// The first real declaration of a name holds.
    pub(in crate::syntax) fn declare(&mut self, name: Symbol, binding: Binding, number: usize) {
        match self.index(name).map(|index| &mut self.names[index]) {
            Some(known @ (Binding::GuessedType, _)) if binding != Binding::GuessedType => {
                *known = (binding, number as u32)
            }
            Some(_) => {}
            None => {
                self.names.push((binding, number as u32));
                self.slots.set(name.index(), self.names.len() as u32);
            }
        }
    }

    fn index(&self, name: Symbol) -> Option<usize> {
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

    fn find(&self, name: Symbol) -> Option<Binding> {
        let known = self.file.index(name).map(|index| &self.file.names[index]);
        let known = known.filter(|&&(_, number)| (number as usize) < self.number);
        let binding = known.map(|&(binding, _)| binding);
        if let Some(premises) = &self.premises {
            premises.borrow_mut().0.push((name, binding));
        }
        binding
    }
}

impl<'a> Scopes<'a> {
    pub(super) fn new(outer: &'a Surroundings<'a>) -> Self {
        let (hidden, guessed_types, labels) = Default::default();
        Self { outer, inner: FxHashMap::default(), hidden, guessed_types, labels, level: 0 }
    }

    pub(super) fn find(&self, name: Symbol) -> Option<Binding> {
        let presumed = || standard_type(name, self.machine()).map(|_| Binding::Type);
        let guessed = || self.guessed_types.contains(&name).then_some(Binding::GuessedType);
        self.declared(name).or_else(presumed).or_else(guessed)
    }

    /// What a standard type's name stands for, if nothing declares it.
    pub(super) fn presumed_type(&self, name: Symbol) -> Option<&'static str> {
        standard_type(name, self.machine()).filter(|_| self.declared(name).is_none())
    }

    pub(super) fn machine(&self) -> &Machine {
        &self.outer.file.machine
    }

    fn declared(&self, name: Symbol) -> Option<Binding> {
        self.inner.get(&name).copied().or_else(|| self.outer.find(name))
    }

    pub(super) fn declare(&mut self, name: Symbol, binding: Binding) {
        self.hidden.push((name, self.inner.insert(name, binding)));
    }

    pub(super) fn guess_type(&mut self, name: Symbol) {
        // The list is searched for every unknown name, and no real declaration fills it.
        if self.guessed_types.len() < 256 && self.find(name).is_none() {
            self.guessed_types.push(name);
        }
    }

    pub(super) fn declare_label(&mut self, name: Symbol, number: usize) {
        self.labels.push((name, number));
    }

    pub(super) fn find_label(&self, name: Symbol) -> Option<usize> {
        self.labels.iter().rev().find(|(label, _)| *label == name).map(|&(_, number)| number)
    }

    pub(super) fn is_at_file_scope(&self) -> bool {
        self.level == 0
    }

    pub(super) fn enter(&mut self) -> Mark {
        self.level += 1;
        Mark { hidden: self.hidden.len(), labels: self.labels.len() }
    }

    /// What has been declared since `mark`.
    pub(super) fn declared_since(&self, mark: Mark) -> Vec<(Symbol, Binding)> {
        self.hidden[mark.hidden..].iter().filter_map(|(name, _)| Some((*name, *self.inner.get(name)?))).collect()
    }

    pub(super) fn leave(&mut self, mark: Mark) {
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
fn standard_type(name: Symbol, machine: &Machine) -> Option<&'static str> {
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
