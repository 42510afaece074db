//! Code whose text is as it was, but whose variables, members or structs are declared otherwise.

use rustc_hash::{FxHashMap, FxHashSet};

use super::hunks::{Hunks, Version};
use crate::base::IdVec;
use crate::ir::{FunctionId, NameDeclaration, NameKind, NodeId, Ty, Unit, UnitId};
use crate::query::Linked;
use crate::query::select::lexical::words;
use crate::query::select::reliance::Reliance;
use crate::source::{FileId, Span};

/// One version of a unit.
#[derive(Clone, Copy)]
struct Side<'a> {
    linked: &'a Linked,
    unit: &'a Unit,
    version: Version,
}

/// The nodes of `linked`, which is that `version`. `names` are those whose meaning has changed.
pub(super) fn reliant_nodes(
    linked: &Linked,
    version: Version,
    other: &Linked,
    hunks: &Hunks,
    names: &FxHashSet<String>,
) -> Vec<(FunctionId, NodeId)> {
    let counterparts: FxHashMap<FileId, &Unit> = other.units.iter().map(|unit| (unit.file, &**unit)).collect();
    let by_unit = linked.program.units.iter().map(|unit| {
        let counterpart = counterparts.get(&unit.file).filter(|&&counterpart| !std::ptr::eq(counterpart, &**unit))?;
        let (own, other) =
            (Side { linked, unit, version }, Side { linked: other, unit: counterpart, version: version.other() });
        let (mut reworded, rearranged) = (own.reworded(other, hunks), own.rearranged(other));
        reworded.extend(own.lengths_resting_on(names));
        let is_changed = !reworded.is_empty() || !rearranged.is_empty();
        Some((is_changed.then(|| Reliance::on_changes(&reworded, &rearranged, unit)), own.newly_unasked(other)))
    });
    let by_unit: IdVec<UnitId, _> = by_unit.collect();
    let mut nodes = Vec::new();
    for (id, function) in linked.program.functions.enumerated() {
        let Some((reliance, unasked)) = &by_unit[function.unit] else { continue };
        nodes.extend(reliance.iter().flat_map(|it| it.nodes_of(&function.body)).map(|node| (id, node)));
        nodes.extend(unasked.contains(&function.body.name.as_str()).then_some((id, NodeId::ENTRY)));
    }
    nodes
}

impl<'a> Side<'a> {
    fn reworded(self, other: Self, hunks: &Hunks) -> Vec<&'a NameDeclaration> {
        let known: FxHashSet<_> = other.edited(hunks).map(|(_, wording)| wording).collect();
        self.edited(hunks).filter(|(_, wording)| !known.contains(wording)).map(|(declared, _)| declared).collect()
    }

    /// Those of variables and members that a hunk touches, each with its name and its text without blanks.
    fn edited(self, hunks: &Hunks) -> impl Iterator<Item = (&'a NameDeclaration, (&'a str, String))> {
        let sources = &self.linked.sources;
        let declarations = self.unit.names.declarations.iter();
        declarations.filter(|it| matches!(it.kind, NameKind::Variable | NameKind::Member)).filter_map(move |it| {
            let text = it.rests_on.filter(|&text| hunks.today(self.version, text).is_none())?;
            Some((it, (sources.text(it.name), sources.text(text).split_whitespace().collect())))
        })
    }

    fn lengths_resting_on(self, names: &FxHashSet<String>) -> impl Iterator<Item = &'a NameDeclaration> {
        let spells_any = move |text: Span| {
            // It may end with the name of a macro whose arguments leave no token.
            let end = self.unit.findings.seams.widened(Span { start: text.end.saturating_sub(1), ..text }).end;
            words(self.linked.sources.text(Span { end, ..text })).any(|(_, word)| names.contains(word))
        };
        let lengths = self.unit.names.declarations.iter().filter(|it| it.decides_only_length);
        lengths.filter(move |it| !names.is_empty() && it.rests_on.is_some_and(spells_any))
    }

    /// The names of the structs that are laid out as none of `other`'s is.
    fn rearranged(self, other: Self) -> Vec<Span> {
        let layout = |record: Ty<'a>| (record.tag(), record.size(), record.member_offsets());
        let known: FxHashSet<_> = other.own_records().map(layout).collect();
        let changed = self.own_records().filter(|&record| !known.contains(&layout(record)));
        let members = changed.flat_map(|record| record.members().unwrap_or_default());
        let declared = members.flat_map(|member| member.declared_at).flat_map(|name| self.unit.names.declared_in(name));
        declared.filter_map(|declaration| declaration.holder).collect()
    }

    fn own_records(self) -> impl Iterator<Item = Ty<'a>> {
        self.unit.types.records().filter(|ty| ty.record().is_some_and(|record| record.is_own))
    }

    /// The constructors and handlers that are plain functions in `other`.
    fn newly_unasked(self, other: Self) -> Vec<&'a str> {
        let unasked = |side: Self| side.unit.symbols.iter().filter(|it| it.runs_unasked).map(|it| it.name.as_str());
        unasked(self).filter(|&name| unasked(other).all(|known| known != name)).collect()
    }
}
