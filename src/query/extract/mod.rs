//! A slice as the user's own text, which compiles and computes the same values.

mod closure;
mod cut;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use self::closure::Closure;
use super::world::World;
use super::{Analysis, Criterion, QueryError};
use crate::base::{IdVec, id_range};
use crate::ir::{Base, Callee, Cut, Entity, Function, FunctionId, Op, SymbolId};
use crate::source::{FileId, Span};

impl Analysis {
    /// The new text of each of the user's files.
    pub(crate) fn extract(&self, criteria: &[Criterion]) -> Result<Vec<(FileId, String)>, QueryError> {
        let selections = self.select_all(criteria)?;
        let world = self.world_for(&selections);
        let closure =
            Closure::of(world, &selections.iter().flat_map(|selection| world.selected(selection)).collect::<Vec<_>>());
        let stays = self.functions_that_stay(world, &closure);
        let mut cuts: BTreeMap<FileId, Vec<(Span, Cut)>> = BTreeMap::new();
        for (source, body) in
            self.program.functions.iter().filter_map(|function| Some((function.body.source?, &function.body)))
        {
            let unneeded = body.statements.iter().filter(|statement| !closure.kept.contains(&statement.text));
            unneeded.for_each(|statement| {
                cuts.entry(statement.text.file).or_default().push((statement.text, statement.cut))
            });
            if !stays.contains(&source.extent) {
                cuts.entry(source.extent.file).or_default().push((source.extent, Cut::Nothing));
            }
        }
        let files = self.sources.user_files();
        let keeps_line_numbers = files.iter().any(|file| file.text().contains("__LINE__"));
        let new_text = |file: &&std::sync::Arc<crate::source::SourceFile>| {
            let mut own: Vec<_> =
                cuts.get(&file.id).into_iter().flatten().map(|&(span, cut)| (span.range(), cut)).collect();
            own.sort_by_key(|(range, _)| (range.start, std::cmp::Reverse(range.end)));
            (file.id, cut::cut(file.text(), &own, keeps_line_numbers))
        };
        Ok(files.iter().map(new_text).collect())
    }

    /// By their text: those that run, those that cannot be cut, and those that the remaining code names.
    fn functions_that_stay(&self, world: &World, closure: &Closure) -> FxHashSet<Span> {
        let is_library = self.program.mains().next().is_none();
        let aliased: FxHashSet<&str> = self
            .units
            .iter()
            .flat_map(|unit| unit.symbols.iter().filter_map(|symbol| symbol.alias_of.as_deref()))
            .collect();
        let is_root = |&function: &FunctionId| {
            let (body, symbol) = (&self.program.functions[function].body, self.program.function_symbol(function));
            let is_plain = body.source.is_some_and(|source| {
                self.sources.text(source.extent).ends_with('}') && self.sources.text(source.name) == body.name
            });
            let is_entry = symbol.is_some_and(|symbol| !symbol.is_internal && (is_library || symbol.name == "main"));
            !is_plain
                || is_entry
                || aliased.contains(body.name.as_str())
                || world.instances_of[function].iter().any(|&instance| closure.runs(instance))
        };
        let mut waiting: Vec<FunctionId> = self.program.functions.ids().filter(is_root).collect();
        let (mut stays, mut is_seen) = (FxHashSet::default(), IdVec::filled(false, self.program.functions.len()));
        while let Some(function) = waiting.pop() {
            if std::mem::replace(&mut is_seen[function], true) {
                continue;
            }
            let linked = &self.program.functions[function];
            if let Some(source) = linked.body.source.filter(|source| stays.insert(source.extent)) {
                waiting.extend(self.functions_around(source.name.file, source.name.start));
            }
            waiting.extend(symbols_left(&linked.body, &closure.kept).filter_map(|symbol| {
                match self.program.entity(linked.unit, symbol) {
                    Entity::Function(named) => Some(named),
                    Entity::Global(_) => None,
                }
            }));
        }
        stays
    }
}

/// Those that a function names outside the statements that are cut.
fn symbols_left<'f>(body: &'f Function, kept: &FxHashSet<Span>) -> impl Iterator<Item = SymbolId> + 'f {
    let mut is_cut = IdVec::filled(false, body.nodes.len());
    for statement in body.statements.iter().filter(|statement| !kept.contains(&statement.text)) {
        id_range(&statement.nodes).for_each(|node| is_cut[node] = true);
    }
    body.nodes.ids().filter(move |&node| !is_cut[node]).filter_map(|node| {
        match (body.nodes[node].op, body.place_of(node).map(|place| place.base)) {
            (Op::Call(call), _) if let Callee::Symbol(symbol) = body.calls[call].callee => Some(symbol),
            (_, Some(Base::Symbol(symbol))) => Some(symbol),
            _ => None,
        }
    })
}
