//! Which functions an extracted program needs in order to compile and link, if only with empty bodies.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::closure::Closure;
use crate::base::{IdVec, id_range};
use crate::ir::{Base, Callee, Denoted, Entity, Function, FunctionId, Op, SymbolId};
use crate::query::Linked;
use crate::query::engine::world::World;
use crate::query::select::lexical::{directives, without_comments, words};
use crate::query::select::navigation::{functions_around, functions_in};
use crate::source::{FileId, Span};

/// Finds names that have no node, such as those under `sizeof`, `typeof` and `_Generic`.
#[derive(Default)]
struct NamesWithoutNodes<'a> {
    texts: FxHashMap<FileId, &'a str>,
    /// The text that each macro stands for, until it is found to be used.
    macros: FxHashMap<&'a str, Vec<&'a str>>,
    /// The functions of each name, until it is found.
    functions: FxHashMap<&'a str, Vec<FunctionId>>,
}

/// By their text: those that run, those that cannot be cut, and those that the remaining code names.
pub(super) fn functions_that_stay(linked: &Linked, world: &World, closure: &Closure) -> FxHashSet<Span> {
    let is_library = linked.program.mains().next().is_none();
    let aliased: FxHashSet<&str> = linked
        .units
        .iter()
        .flat_map(|unit| unit.symbols.iter().filter_map(|symbol| symbol.alias_of.as_deref()))
        .collect();
    let is_root = |&function: &FunctionId| {
        let (body, symbol) = (&linked.program.functions[function].body, linked.program.function_symbol(function));
        let is_entry = symbol.is_some_and(|symbol| !symbol.is_internal && (is_library || symbol.name == "main"));
        !can_be_cut(linked, body)
            || is_entry
            || body.source.is_some_and(|source| closure.is_pinned(source.extent))
            || aliased.contains(body.name.as_str())
            || world.instances_of[function].iter().any(|&instance| closure.runs(instance))
    };
    let mut waiting: Vec<FunctionId> = linked.program.functions.ids().filter(is_root).collect();
    // A name that is pasted under `sizeof` is spelled nowhere, and has no node either.
    for (id, unit) in linked.program.units.enumerated() {
        for used in unit.names.uses.iter().filter(|used| !used.is_verbatim) {
            if let Denoted::Symbol(symbol) = used.denoted
                && let Entity::Function(named) = linked.program.entity(id, symbol)
            {
                waiting.push(named);
            }
        }
    }

    let texts: Vec<_> =
        linked.sources.user_files().iter().map(|file| (file.id, without_comments(file.text()))).collect();
    let mut spelling = NamesWithoutNodes::new(linked, &texts, &mut waiting);
    let (mut stays, mut is_seen) = (FxHashSet::default(), IdVec::filled(false, linked.program.functions.len()));
    while let Some(function) = waiting.pop() {
        if std::mem::replace(&mut is_seen[function], true) {
            continue;
        }
        let written = &linked.program.functions[function];
        if let Some(source) = written.body.source.filter(|source| stays.insert(source.extent)) {
            waiting.extend(functions_around(linked, source.name.file, source.name.start));
            let cuts = closure.unneeded(&written.body).map(|statement| statement.text.range()).collect();
            let text = spelling.texts.get(&source.extent.file).copied().unwrap_or_default();
            between(text, source.extent.range(), cuts).for_each(|left| spelling.find(left, &mut waiting));
        }
        // Pasted names are spelled nowhere.
        waiting.extend(symbols_left(&written.body, closure).filter_map(|symbol| {
            match linked.program.entity(written.unit, symbol) {
                Entity::Function(named) => Some(named),
                Entity::Global(_) => None,
            }
        }));
    }
    stays
}

/// Not if a macro writes it, or if its result's type is defined on the spot.
fn can_be_cut(linked: &Linked, body: &Function) -> bool {
    body.source.is_some_and(|source| {
        let result = linked.sources.text(Span { end: source.name.start.max(source.extent.start), ..source.extent });
        linked.sources.text(source.extent).ends_with('}')
            && linked.sources.text(source.name) == body.name
            && !result.contains('{')
    })
}

impl<'a> NamesWithoutNodes<'a> {
    /// `texts` have no comments. `found` gets what is named in brackets outside functions, which prototypes are not.
    fn new(linked: &'a Linked, texts: &'a [(FileId, String)], found: &mut Vec<FunctionId>) -> Self {
        let mut spelling = Self::default();
        for (function, written) in linked.program.functions.enumerated() {
            spelling.functions.entry(&written.body.name).or_default().push(function);
        }
        let mut bracketed = Vec::new();
        for (file, text) in texts {
            spelling.texts.insert(*file, text);
            let mut others = directives(text);
            for directive in others.iter().map(|directive| &text[directive.clone()]) {
                if let [(_, "define"), (at, name)] = words(directive).take(2).collect::<Vec<_>>()[..] {
                    spelling.macros.entry(name).or_default().push(&directive[at..]);
                }
            }
            others.extend(functions_in(linked, *file).iter().map(|function| function.extent.range()));
            let mut depth = 0usize;
            for piece in
                between(text, 0..text.len(), others).flat_map(|left| left.split_inclusive(['(', ')', '[', ']']))
            {
                bracketed.extend((depth > 0).then_some(piece));
                depth = if piece.ends_with(['(', '[']) {
                    depth + 1
                } else {
                    depth.saturating_sub(usize::from(piece.ends_with([')', ']'])))
                };
            }
        }
        bracketed.into_iter().for_each(|piece| spelling.find(piece, found));
        spelling
    }

    fn find(&mut self, text: &'a str, found: &mut Vec<FunctionId>) {
        let mut waiting = vec![text];
        while let Some(text) = waiting.pop() {
            for (_, word) in words(text) {
                found.extend(self.functions.remove(word).into_iter().flatten());
                waiting.extend(self.macros.remove(word).into_iter().flatten());
            }
        }
    }
}

/// The pieces of `text` within `whole` that lie in none of `holes`.
fn between(text: &str, whole: Range<usize>, mut holes: Vec<Range<usize>>) -> impl Iterator<Item = &str> {
    holes.sort_by_key(|hole| hole.start);
    holes.push(whole.end..whole.end);
    let mut done = whole.start;
    holes.into_iter().filter_map(move |hole| {
        let piece = text.get(done..hole.start);
        done = done.max(hole.end);
        piece
    })
}

/// Those that a function names outside the statements that are cut.
fn symbols_left<'f>(body: &'f Function, closure: &Closure) -> impl Iterator<Item = SymbolId> + 'f {
    let mut is_cut = IdVec::filled(false, body.nodes.len());
    for statement in closure.unneeded(body) {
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
