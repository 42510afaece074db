//! What each name is, where it stands.

use rustc_hash::FxHashMap;

use crate::project::Machine;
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
    /// A parameter with the name of a type, which lang-c would go on reading as the type.
    Shadow,
}

/// The names of a unit's file scope, each with the token at which its declaration starts.
pub(in crate::syntax) struct FileScope {
    machine: Machine,
    names: FxHashMap<Symbol, (Binding, usize)>,
}

/// The scopes that are open within one top-level declaration.
pub(super) struct Scopes<'a> {
    file: &'a FileScope,
    start: usize,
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
        matches!(self, Self::Global | Self::Local | Self::Shadow)
    }
}

impl FileScope {
    pub(in crate::syntax) fn new(machine: Machine) -> Self {
        Self { machine, names: FxHashMap::default() }
    }

    /// The first real declaration of a name holds.
    pub(in crate::syntax) fn declare(&mut self, name: Symbol, binding: Binding, start: usize) {
        let known = self.names.entry(name).or_insert((binding, start));
        if known.0 == Binding::GuessedType && binding != Binding::GuessedType {
            *known = (binding, start);
        }
    }
}

impl<'a> Scopes<'a> {
    pub(super) fn new(file: &'a FileScope, start: usize) -> Self {
        let (hidden, guessed_types, labels) = Default::default();
        Self { file, start, inner: FxHashMap::default(), hidden, guessed_types, labels, level: 0 }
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
        &self.file.machine
    }

    fn declared(&self, name: Symbol) -> Option<Binding> {
        let declared_before = || self.file.names.get(&name).filter(|&&(_, start)| start < self.start);
        self.inner.get(&name).or_else(|| declared_before().map(|(binding, _)| binding)).copied()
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
