//! Outlines, and where names are defined and used.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::base::Id;
use crate::ir::{self, Entity, Function, FunctionId, Mention, Referent, Source};
use crate::query::select::criterion::{Selection, mentions_in, spelling};
use crate::query::select::index::overlap;
use crate::query::select::uses::{
    Writing, constants_and_members_on, declares_without_code, named_without_node, occurrences_without_node,
    spellings_in_macros, word_at,
};
use crate::query::{FunctionOutline, Linked, NameAt, QueryError};
use crate::source::{FileId, Span};
use crate::syntax::{Inactive, Skipped};

/// What a name means. The copies that units have of a header's declaration are one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NamedThing {
    DeclaredAt(Span),
    Undeclared(Entity),
}

/// Sorted by position.
pub(crate) fn functions_in(linked: &Linked, file: FileId) -> Vec<FunctionOutline> {
    let all =
        linked.index.functions_in(file).filter_map(|(_, function)| outline(&linked.program.functions[function].body));
    let mut outlines: Vec<_> = all.filter(|outline| outline.extent.file == file).collect();
    outlines.sort_by(|left, right| (left.extent, &left.name).cmp(&(right.extent, &right.name)));
    outlines.dedup();
    outlines
}

/// Sorted by position. A macro whose body has a name counts as a variable, or with arguments as a function.
pub(crate) fn symbols_on(linked: &Linked, file: FileId, line: u32) -> Vec<NameAt> {
    let Some(line) = linked.sources.get(file).and_then(|file| file.line_span(line)) else { return Vec::new() };
    let symbol = |(function, mention): (FunctionId, &Mention)| {
        let span = mention.name;
        if mention.is_verbatim {
            return NameAt {
                span,
                name: spelling(linked, function, mention),
                is_function: is_function(linked, function, mention),
            };
        }
        let after = linked.sources.text(Span { start: span.end.min(line.end), ..line });
        NameAt { span, name: linked.sources.text(span).into(), is_function: after.trim_start().starts_with('(') }
    };
    let mut symbols: Vec<NameAt> = mentions_in(linked, line).map(symbol).collect();
    let declared = constants_and_members_on(linked, line).into_iter();
    symbols.extend(declared.map(|span| NameAt { span, name: linked.sources.text(span).into(), is_function: false }));
    symbols.sort_by_key(|symbol| symbol.span);
    symbols.dedup_by_key(|symbol| symbol.span);
    symbols
}

/// Where the symbol that covers `offset` is defined.
pub(crate) fn definition_of_symbol(linked: &Linked, file: FileId, offset: u32) -> Option<Span> {
    match named_at(linked, file, offset)? {
        NamedThing::DeclaredAt(span) => Some(span),
        NamedThing::Undeclared(_) => None,
    }
}

/// Every occurrence of the symbol that covers `offset`, sorted by file name and position.
pub(crate) fn uses_of_symbol(linked: &Linked, file: FileId, offset: u32) -> Vec<Span> {
    let Some(named) = named_at(linked, file, offset) else { return Vec::new() };
    let mut found = occurrences_without_node(linked, named);
    found.extend(mentions_of(linked, named).map(|(_, mention)| (mention.name, Writing::of(mention.is_verbatim))));
    let mut spans: Vec<Span> = found.iter().map(|&(span, _)| span).collect();
    if let NamedThing::DeclaredAt(name) = named {
        let hidden = found.iter().filter(|&&(_, writing)| writing == Writing::InMacro).map(|&(span, _)| span);
        spans.extend(spellings_in_macros(linked, linked.sources.text(name), &hidden.collect()));
        spans.push(name);
    }
    spans.retain(|span| linked.index.rank(span.file).is_some());
    spans.sort_unstable_by_key(|&span| linked.index.order(span));
    spans.dedup();
    spans
}

/// For each of the user's files, what conditionals leave out of every unit that reads it, sorted by position.
pub(crate) fn inactive(linked: &Linked) -> FxHashMap<FileId, Vec<Inactive>> {
    let mut common: FxHashMap<FileId, Vec<Inactive>> = FxHashMap::default();
    for findings in linked.units.iter().map(|unit| &unit.findings) {
        for file in findings.files.iter().filter(|file| !file.is_system).map(|file| file.id) {
            let first_at = |file: usize| findings.inactive.partition_point(|it| it.extent.file.index() < file);
            let own = &findings.inactive[first_at(file.index())..first_at(file.index() + 1)];
            let known = common.entry(file).or_insert_with(|| own.to_vec());
            if !known.iter().map(|it| it.extent).eq(own.iter().map(|it| it.extent)) {
                *known = left_out_by_both(known, own);
            }
        }
    }
    common
}

/// Both are sorted by position.
fn left_out_by_both(known: &[Inactive], mut own: &[Inactive]) -> Vec<Inactive> {
    let pairs = known.iter().flat_map(|left| {
        own = &own[own.iter().take_while(|right| right.extent.end <= left.extent.start).count()..];
        let begun = own.iter().take_while(|right| right.extent.start < left.extent.end);
        begun.filter(|right| overlap(left.extent, right.extent)).map(move |right| (left, right))
    });
    let meet = |(left, right): (&Inactive, &Inactive)| {
        let (start, end) = (left.extent.start.max(right.extent.start), left.extent.end.min(right.extent.end));
        Inactive { extent: Span { start, end, ..left.extent }, condition: left.condition }
    };
    let mut both: Vec<Inactive> = pairs.map(meet).collect();
    both.sort_by_key(|stretch| stretch.extent);
    both.dedup_by_key(|stretch| stretch.extent);
    both
}

/// The copies that units have of one function.
pub(crate) fn functions_named(linked: &Linked, name: &str) -> Result<Vec<FunctionId>, QueryError> {
    let (path, own) = name.rsplit_once(':').unwrap_or(("", name));
    let written = linked
        .program
        .functions
        .enumerated()
        .filter_map(|(id, function)| Some((id, &function.body.name, function.body.source?.name)));
    let is_there = |file| linked.sources.get(file).is_some_and(|file| file.path.ends_with(path) || file.name == path);
    let found: Vec<_> = written.clone().filter(|&(_, name, span)| name == own && is_there(span.file)).collect();
    let files: BTreeSet<&str> =
        found.iter().filter_map(|(.., span)| Some(linked.sources.get(span.file)?.name.as_str())).collect();
    match files.len() {
        0 => {
            let nearest = written
                .map(|(_, name, _)| (strsim::levenshtein(name, own), name))
                .filter(|&(edits, _)| edits <= 2)
                .min();
            let advice = nearest.map_or(String::new(), |(_, nearest)| format!("; the nearest name is {nearest}"));
            Err(QueryError(format!("no function {name} has a body in this program{advice}")))
        }
        1 => Ok(found.into_iter().map(|(id, ..)| id).collect()),
        _ => Err(QueryError(format!(
            "{own}() is defined more than once: ask for one of {}",
            files.iter().map(|file| format!("{file}:{own}")).collect::<Vec<_>>().join(", ")
        ))),
    }
}

pub(crate) fn named_by(linked: &Linked, function: FunctionId, referent: Referent) -> Option<NamedThing> {
    let function = &linked.program.functions[function];
    match referent {
        Referent::Local(local) => Some(NamedThing::DeclaredAt(function.body.locals[local].declarator.as_ref()?.name)),
        Referent::Member(declared_at) => declared_at.map(NamedThing::DeclaredAt),
        Referent::Symbol(symbol) => Some(named_entity(linked, linked.program.entity(function.unit, symbol))),
    }
}

/// The variable that a selection names, or the last member of its path. `None` for a whole line.
pub(crate) fn subject_of(linked: &Linked, selection: &Selection) -> Option<(NamedThing, Referent)> {
    let mentions = selection.tokens.iter().flat_map(|&token| mentions_in(linked, token));
    let (function, last) = mentions.filter(|_| !selection.has_whole_calls).max_by_key(|(_, it)| it.name.start)?;
    Some((named_by(linked, function, last.referent)?, last.referent))
}

pub(crate) fn mentions_of(linked: &Linked, named: NamedThing) -> impl Iterator<Item = (FunctionId, &Mention)> {
    let all = linked.program.functions.enumerated().flat_map(|(id, function)| {
        function.body.mentions.iter().chain(&function.body.unspelled).map(move |mention| (id, mention))
    });
    all.filter(move |&(function, mention)| named_by(linked, function, mention.referent) == Some(named))
}

/// What `name` means in a declaration that is no code: a `#define`, a type, a prototype or an `extern`.
pub(super) fn declared_at(linked: &Linked, name: Span) -> Option<NamedThing> {
    if declares_without_code(linked, name) {
        return Some(NamedThing::DeclaredAt(name));
    }
    if skipped_around(linked, name).is_some() || !functions_around(linked, name.file, name.start).is_empty() {
        return None;
    }
    let mut readers = linked.program.units.enumerated();
    let entity = readers.find_map(|(id, unit)| {
        unit.findings.files.iter().find(|read| read.id == name.file)?;
        let is_it = |symbol: &ir::Symbol| symbol.name == linked.sources.text(name) && symbol.owner.is_none();
        let (symbol, _) = unit.symbols.enumerated().find(|(_, symbol)| is_it(symbol))?;
        Some(linked.program.entity(id, symbol))
    });
    Some(named_entity(linked, entity?))
}

pub(super) fn skipped_around(linked: &Linked, text: Span) -> Option<&Skipped> {
    linked.units.iter().flat_map(|unit| &unit.findings.skipped).find(|skipped| overlap(skipped.extent, text))
}

pub(crate) fn functions_around(linked: &Linked, file: FileId, offset: u32) -> Vec<FunctionId> {
    functions_where(linked, Span { file, start: offset, end: offset + 1 }, |source| {
        source.extent.contains(file, offset)
    })
}

pub(crate) fn functions_where(linked: &Linked, near: Span, is_wanted: impl Fn(Source) -> bool) -> Vec<FunctionId> {
    linked
        .index
        .functions_at(near)
        .filter(|&function| linked.program.functions[function].body.source.is_some_and(&is_wanted))
        .collect()
}

pub(crate) fn is_function(linked: &Linked, function: FunctionId, mention: &Mention) -> bool {
    let unit = &linked.program.units[linked.program.functions[function].unit];
    matches!(mention.referent, Referent::Symbol(symbol) if unit.types.get(unit.symbols[symbol].ty).is_function())
}

pub(crate) fn named_at(linked: &Linked, file: FileId, offset: u32) -> Option<NamedThing> {
    match mentions_in(linked, Span { file, start: offset, end: offset + 1 }).find(|(_, mention)| mention.is_verbatim) {
        Some((function, mention)) => named_by(linked, function, mention.referent),
        None => {
            let word = word_at(linked, file, offset)?;
            named_without_node(linked, word).or_else(|| declared_at(linked, word))
        }
    }
}

pub(super) fn named_entity(linked: &Linked, entity: Entity) -> NamedThing {
    let symbol = match entity {
        Entity::Function(function) => linked.program.function_symbol(function),
        Entity::Global(global) => linked.program.global_symbol(global).map(|(symbol, _)| symbol),
    };
    symbol
        .and_then(|symbol| symbol.declarator.as_ref())
        .map_or(NamedThing::Undeclared(entity), |declarator| NamedThing::DeclaredAt(declarator.name))
}

pub(crate) fn outline(function: &Function) -> Option<FunctionOutline> {
    function.source.map(|source| FunctionOutline {
        name: function.name.clone(),
        name_span: source.name,
        extent: source.extent,
    })
}
