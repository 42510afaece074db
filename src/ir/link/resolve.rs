//! Which definitions a name leads to.
//!
//! ```c
//! /* lib.c */   int fallback(void) { return 1; }
//!               int speed(void) __attribute__((weak, alias("fallback")));
//! /* board.c */ int speed(void) { return 48; }
//! ```
//!
//! In an executable with both files `speed` leads to board.c, also from lib.c. In one without board.c it leads through
//! the alias to `fallback`. Where both executables are linked at once, lib.c's `speed` leads to either.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::UnitId;
use crate::base::IdVec;
use crate::ir::executables::{Fit, shared_folders};
use crate::ir::{Executable, Symbol, SymbolId, TypeId, Unit};
use crate::source::Sources;

/// A longer chain of aliases is a cycle.
const MOST_ALIASES: usize = 32;

/// A definition, or the declaration of what nothing defines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct UnitSymbol {
    pub(super) unit: UnitId,
    pub(super) symbol: SymbolId,
}

type Candidates = SmallVec<[UnitSymbol; 2]>;

pub(super) struct Resolver<'a> {
    units: &'a IdVec<UnitId, Arc<Unit>>,
    sources: &'a Sources,
    /// The strong ones first, and then by unit.
    definitions: FxHashMap<&'a str, Candidates>,
    /// For each unit, the executables that it is in.
    holders: IdVec<UnitId, Vec<&'a Executable>>,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(
        units: &'a IdVec<UnitId, Arc<Unit>>,
        executables: &'a [Executable],
        sources: &'a Sources,
    ) -> Self {
        let mut definitions: FxHashMap<&str, Candidates> = FxHashMap::default();
        for is_weak in [false, true] {
            for (unit, owner) in units.enumerated() {
                for (symbol, exported) in owner.exports().filter(|(_, it)| it.is_weak == is_weak) {
                    definitions.entry(exported.link_name()).or_default().push(UnitSymbol { unit, symbol });
                }
            }
        }
        let holders = units.ids().map(|unit| executables.iter().filter(|it| it.has(unit)).collect()).collect();
        Self { units, sources, definitions, holders }
    }

    /// At least one, the likeliest first. None is an alias, unless it leads nowhere.
    pub(super) fn targets(&self, unit: UnitId, symbol: SymbolId) -> Candidates {
        let start = UnitSymbol { unit, symbol };
        let (mut targets, mut waiting) = (Candidates::new(), self.bound(start));
        waiting.reverse();
        for _ in 0..waiting.len() * MOST_ALIASES {
            let Some(target) = waiting.pop() else { break };
            match self.aliased(target) {
                // An alias is another name for the very definition beside it, even if that is overridden.
                Some(next) if self.symbol(next).is_defined || self.symbol(next).alias_of.is_some() => {
                    waiting.push(next)
                }
                Some(next) => waiting.extend(self.bound(next)),
                None if targets.contains(&target) => {}
                None => targets.push(target),
            }
        }
        if targets.is_empty() { smallvec![start] } else { targets }
    }

    /// Whether it is a weak definition that every user passes over.
    pub(super) fn is_overridden(&self, unit: UnitId, symbol: SymbolId) -> bool {
        let own = UnitSymbol { unit, symbol };
        self.symbol(own).is_weak && self.bound(own).iter().all(|&target| !self.symbol(target).is_weak)
    }

    /// One step, without aliases.
    fn bound(&self, user: UnitSymbol) -> Candidates {
        let symbol = self.symbol(user);
        let is_final = symbol.is_internal || symbol.is_defined && !symbol.is_weak;
        let Some(definitions) = self.definitions.get(symbol.link_name()).filter(|_| !is_final) else {
            return smallvec![user];
        };
        let (mut found, holders) = (Candidates::new(), &self.holders[user.unit]);
        if let [only] = definitions[..]
            && self.is_of_kind(user, only)
            && holders.iter().all(|executable| executable.has(only.unit))
        {
            return smallvec![only];
        }
        for executable in holders {
            let chosen = self.best(user, definitions, |unit| executable.has(unit));
            for target in chosen.iter().copied().chain(chosen.is_empty().then_some(user)) {
                if !found.contains(&target) {
                    found.push(target);
                }
            }
        }
        if found.is_empty() {
            let mut best = self.best(user, definitions, |_| true);
            best.sort_by_cached_key(|&definition| self.distance(user, definition));
            found.push(best.first().copied().unwrap_or(user));
        }
        found
    }

    /// A strong definition before a weak one, then the user's own, then one that takes its arguments. An inline function
    /// has a weak one in each unit, so the others' are looked at last.
    fn best(&self, user: UnitSymbol, definitions: &[UnitSymbol], is_linked: impl Fn(UnitId) -> bool) -> Candidates {
        let (strong, weak) = definitions.split_at(definitions.partition_point(|&it| !self.symbol(it).is_weak));
        let in_unit = |all: &[UnitSymbol]| {
            all.partition_point(|it| it.unit < user.unit)..all.partition_point(|it| it.unit <= user.unit)
        };
        let usable = |tier: &[UnitSymbol]| {
            Candidates::from_iter(tier.iter().copied().filter(|&it| is_linked(it.unit) && self.is_of_kind(user, it)))
        };
        let tiers = [&strong[in_unit(strong)], strong, &weak[in_unit(weak)], weak];
        let mut best = tiers.into_iter().map(usable).find(|tier| !tier.is_empty()).unwrap_or_default();
        if best.len() > 1 {
            let fit = |it: &UnitSymbol| {
                Fit::of((&self.units[user.unit], user.symbol), None, (&self.units[it.unit], it.symbol))
            };
            let fits = Vec::from_iter(best.iter().map(fit));
            let closest = fits.iter().min();
            best = best.into_iter().zip(&fits).filter(|&(_, own)| Some(own) == closest).map(|(it, _)| it).collect();
        }
        best
    }

    /// One that is not for another system or program, and the nearest in the tree.
    fn distance(&self, user: UnitSymbol, definition: UnitSymbol) -> impl Ord + use<> {
        let path = |unit: UnitId| self.sources.get(self.units[unit].file).map_or("", |file| file.name.as_str());
        let unit = &self.units[definition.unit];
        (
            self.holders[definition.unit].is_empty(),
            unit.findings.is_foreign(),
            unit.main().is_some(),
            Reverse(shared_folders(path(definition.unit), path(user.unit))),
            path(definition.unit).matches('/').count(),
        )
    }

    /// A variable is never a function of the same name, nor the reverse.
    fn is_of_kind(&self, user: UnitSymbol, definition: UnitSymbol) -> bool {
        let is_function = |target: UnitSymbol| self.units[target.unit].types.get(self.symbol(target).ty).is_function();
        [user, definition].iter().any(|&target| self.symbol(target).ty == TypeId::UNKNOWN)
            || is_function(user) == is_function(definition)
    }

    fn aliased(&self, alias: UnitSymbol) -> Option<UnitSymbol> {
        let name = self.symbol(alias).alias_of.as_ref()?;
        let symbols = self.units[alias.unit].symbols.enumerated().filter(|&(id, _)| id != alias.symbol);
        let namesakes = symbols.filter(|(_, other)| other.owner.is_none() && other.link_name() == name);
        let (symbol, _) = namesakes.min_by_key(|(_, other)| !other.is_defined)?;
        Some(UnitSymbol { symbol, ..alias })
    }

    fn symbol(&self, target: UnitSymbol) -> &'a Symbol {
        &self.units[target.unit].symbols[target.symbol]
    }
}
