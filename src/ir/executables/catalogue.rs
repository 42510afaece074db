//! What each unit defines and needs.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Fit;
use crate::base::{Id, IdVec, define_id};
use crate::ir::{Symbol, SymbolId, Unit, UnitId};
use crate::source::Sources;

define_id!(NameId);

pub(super) struct Catalogue<'a> {
    pub(super) units: &'a IdVec<UnitId, Arc<Unit>>,
    pub(super) paths: IdVec<UnitId, &'a str>,
    /// For another system than the target's.
    pub(super) is_foreign: IdVec<UnitId, bool>,
    pub(super) mains: Vec<UnitId>,
    pub(super) definitions: IdVec<NameId, Vec<Export>>,
    pub(super) defines: IdVec<UnitId, Vec<(NameId, SymbolId)>>,
    /// Only those that some unit could meet.
    pub(super) needs: IdVec<UnitId, Vec<Need>>,
    /// For each name, the units that cannot do without it.
    pub(super) dependents: IdVec<NameId, Vec<UnitId>>,
}

#[derive(Clone, Copy)]
pub(super) struct Export {
    pub(super) unit: UnitId,
    pub(super) symbol: SymbolId,
}

pub(super) struct Need {
    pub(super) name: NameId,
    pub(super) user: UnitId,
    pub(super) symbol: SymbolId,
    pub(super) kind: NeedKind,
    pub(super) rivals: Vec<Rival>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NeedKind {
    Plain,
    /// The C library has it too, or nothing declares it, so that a missing header may.
    Optional,
    /// The user has a weak definition, which only a strong one would replace.
    Override,
}

#[derive(Clone, Copy)]
pub(super) struct Rival {
    pub(super) unit: UnitId,
    pub(super) fit: Fit,
    pub(super) header: SharedHeader,
}

/// What the headers that declare a name say of a definition.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum SharedHeader {
    /// Its unit reads the header from which the user has the name.
    Shared,
    Silent,
    /// Each has the name from a header that the other does not read, as a kernel's `exec` and its shell's.
    Different,
}

impl<'a> Catalogue<'a> {
    pub(super) fn new(
        units: &'a IdVec<UnitId, Arc<Unit>>,
        sources: &'a Sources,
        is_in_library: &(dyn Fn(&str) -> bool + Sync),
    ) -> Self {
        let mut names: FxHashMap<&str, NameId> = FxHashMap::default();
        let (mut definitions, mut defines) = (IdVec::<NameId, Vec<_>>::default(), IdVec::default());
        for (unit, owner) in units.enumerated() {
            let mut own = Vec::new();
            for (symbol, exported) in owner.exports() {
                let name = *names.entry(exported.link_name()).or_insert_with(|| definitions.push(Vec::new()));
                definitions[name].push(Export { unit, symbol });
                own.push((name, symbol));
            }
            defines.push(own);
        }
        let needs_of = |user: usize| {
            let user = UnitId::new(user);
            let need = |(id, arguments): (SymbolId, Option<usize>)| {
                let symbol = &units[user].symbols[id];
                let name = *names.get(symbol.link_name())?;
                let kind = match symbol.is_defined || symbol.alias_of.is_some() {
                    true if is_strong(symbol) => return None,
                    true => NeedKind::Override,
                    false if symbol.is_system || symbol.declarator.is_none() || is_in_library(&symbol.name) => {
                        NeedKind::Optional
                    }
                    false => NeedKind::Plain,
                };
                let rival = |&Export { unit, symbol }: &Export| {
                    let (ours, theirs) = ((&*units[user], id), (&*units[unit], symbol));
                    (kind != NeedKind::Override || is_strong(&units[unit].symbols[symbol])).then(|| Rival {
                        unit,
                        fit: Fit::of(ours, arguments, theirs),
                        header: SharedHeader::of(ours, theirs),
                    })
                };
                let rivals: Vec<Rival> = definitions[name].iter().filter_map(rival).collect();
                (!rivals.is_empty()).then_some(Need { name, user, symbol: id, kind, rivals })
            };
            units[user].externals.iter().copied().filter_map(need).collect()
        };
        let needs: IdVec<UnitId, Vec<Need>> = (0..units.len()).into_par_iter().map(needs_of).collect::<Vec<_>>().into();
        let mut dependents = IdVec::filled(Vec::new(), definitions.len());
        for need in needs.iter().flatten().filter(|need| need.kind == NeedKind::Plain) {
            dependents[need.name].push(need.user);
        }
        let paths = units.iter().map(|unit| sources.get(unit.file).map_or("", |file| file.name.as_str())).collect();
        let is_foreign = units.iter().map(|unit| unit.findings.is_foreign()).collect();
        Self { units, paths, is_foreign, mains: mains(units), definitions, defines, needs, dependents }
    }

    pub(super) fn symbol(&self, unit: UnitId, symbol: SymbolId) -> &'a Symbol {
        &self.units[unit].symbols[symbol]
    }
}

impl SharedHeader {
    fn of((user, declared): (&Unit, SymbolId), (owner, defined): (&Unit, SymbolId)) -> Self {
        let header = |unit: &Unit, symbol: SymbolId| unit.symbols[symbol].declared_in.filter(|&file| file != unit.file);
        match (header(user, declared).filter(|_| !user.symbols[declared].is_system), header(owner, defined)) {
            (Some(ours), theirs) if theirs == Some(ours) || owner.findings.has_read(ours) => Self::Shared,
            (Some(_), Some(theirs)) if !user.findings.has_read(theirs) => Self::Different,
            _ => Self::Silent,
        }
    }
}

/// Whether no other definition can replace it. Old linkers let `int n;` yield to `int n = 1;`.
pub(super) fn is_strong(symbol: &Symbol) -> bool {
    !symbol.is_weak && !symbol.is_tentative
}

/// A weak `main` counts only where there is no other.
fn mains(units: &IdVec<UnitId, Arc<Unit>>) -> Vec<UnitId> {
    let all = units.enumerated().filter_map(|(id, unit)| Some((id, unit.symbols[unit.main()?].is_weak)));
    let has_strong = all.clone().any(|(_, is_weak)| !is_weak);
    all.filter(|&(_, is_weak)| is_weak != has_strong).map(|(id, _)| id).collect()
}
