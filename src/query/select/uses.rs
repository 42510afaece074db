//! Where the names that have no nodes are declared and used: macros, enumerators, types, and members in macros.

use rustc_hash::FxHashSet;

use super::criterion::select_text;
use super::lexical;
use super::navigation::{NamedThing, named_by, named_entity};
use crate::ir::{Denoted, NameDeclaration, NameKind, UnitId};
use crate::query::Linked;
use crate::source::{FileId, Span};
use crate::syntax::MacroUse;

/// Where a name is used, and whether it is written there or in the body of the macro that is.
pub(super) type Occurrence = (Span, Writing);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Writing {
    Verbatim,
    InMacro,
}

impl Writing {
    pub(super) fn of(is_verbatim: bool) -> Self {
        if is_verbatim { Self::Verbatim } else { Self::InMacro }
    }
}

/// The macro, the enumerators and the members that `line` declares.
pub(super) fn constants_and_members_on(linked: &Linked, line: Span) -> Vec<Span> {
    let is_listed = |declaration: &&NameDeclaration| {
        matches!(declaration.kind, NameKind::ValuedEnumerator | NameKind::Enumerator | NameKind::Member)
            && stands_for_its_uses(linked, declaration)
    };
    let mut names: Vec<Span> = declarations_in(linked, line).filter(is_listed).map(|it| it.name).collect();
    names.extend(macro_defined_on(linked, line));
    names.sort_unstable();
    names.dedup();
    names
}

/// Whether `word` is the name in a `#define`, or in the declaration of an enumerator, a member or a type.
pub(super) fn declares_without_code(linked: &Linked, word: Span) -> bool {
    declarations_in(linked, word).any(|it| it.kind != NameKind::Variable && stands_for_its_uses(linked, it))
        || line_around(linked, word).and_then(|line| macro_defined_on(linked, line)) == Some(word)
}

/// What `word` names, if it is a use that has no node.
pub(super) fn named_without_node(linked: &Linked, word: Span) -> Option<NamedThing> {
    if let Some(used) = macro_uses(linked).find(|used| used.is_verbatim && used.place == word) {
        return Some(NamedThing::DeclaredAt(used.defined_at));
    }
    let written = linked.program.units.enumerated().find_map(|(id, unit)| {
        let mut uses = unit.names.used_in(word).iter().filter(|used| used.is_verbatim);
        uses.find_map(|used| resolved(linked, id, used.denoted, word))
    });
    written.or_else(|| named_in_macro(linked, word))
}

pub(super) fn occurrences_without_node(linked: &Linked, named: NamedThing) -> Vec<Occurrence> {
    let mut found = Vec::new();
    let name = if let NamedThing::DeclaredAt(name) = named { Some(name) } else { None };
    let is_tag = name.is_some_and(|name| declarations_in(linked, name).any(|it| it.kind == NameKind::Tag));
    for (id, unit) in linked.program.units.enumerated() {
        let uses = unit.names.uses.iter().filter(|used| match used.denoted {
            Denoted::Record(_) => {
                is_tag && name.map(|it| linked.sources.text(it)) == Some(linked.sources.text(used.place))
            }
            denoted => resolved(linked, id, denoted, used.place) == Some(named),
        });
        found.extend(uses.map(|used| (used.place, Writing::of(used.is_verbatim))));
    }
    // The macros that use a macro are listed in their place.
    let uses = macro_uses(linked).filter(|used| Some(used.defined_at) == name && used.is_verbatim);
    found.extend(uses.map(|used| (used.place, Writing::Verbatim)));
    found
}

/// Where the bodies of the macros that are used at `spans` spell `name`.
pub(super) fn spellings_in_macros(linked: &Linked, name: &str, spans: &FxHashSet<Span>) -> Vec<Span> {
    let mut macros: Vec<Span> =
        macro_uses(linked).filter(|used| spans.contains(&used.place)).map(|used| used.defined_at).collect();
    macros.sort_unstable();
    macros.dedup();
    let bodies = macros.into_iter().filter_map(|name| directive_around(linked, name));
    bodies.flat_map(|body| words_in(linked, body)).filter(|&word| linked.sources.text(word) == name).collect()
}

/// The identifier that covers `offset`, outside comments and strings.
pub(super) fn word_at(linked: &Linked, file: FileId, offset: u32) -> Option<Span> {
    let line = line_around(linked, Span { file, start: offset, end: offset })?;
    words_in(linked, line).into_iter().find(|word| word.contains(file, offset))
}

/// What a word in a macro's body named where that macro was first used.
fn named_in_macro(linked: &Linked, word: Span) -> Option<NamedThing> {
    let name = macro_defined_on(linked, directive_around(linked, word)?)?;
    let is_it = |named: &NamedThing| matches!(*named, NamedThing::DeclaredAt(it) if linked.sources.text(it) == linked.sources.text(word));
    linked.program.units.enumerated().find_map(|(id, unit)| {
        let mut uses = unit.findings.macro_uses().filter(|used| used.defined_at == name);
        uses.find_map(|&MacroUse { place: span, .. }| {
            let unnoded = unit.names.used_in(span).iter().filter_map(|used| resolved(linked, id, used.denoted, span));
            let noded = linked.index.functions_at(span).flat_map(|function| {
                let body = &linked.program.functions[function].body;
                let here = body.mentions.iter().chain(&body.unspelled).filter(move |it| it.name == span);
                here.filter_map(move |it| named_by(linked, function, it.referent))
            });
            unnoded.chain(noded).find(is_it)
        })
    })
}

/// `span` is where `unit` uses it.
fn resolved(linked: &Linked, unit: UnitId, denoted: Denoted, span: Span) -> Option<NamedThing> {
    match denoted {
        Denoted::DeclaredAt(name) => Some(NamedThing::DeclaredAt(name)),
        Denoted::Symbol(symbol) => Some(named_entity(linked, linked.program.entity(unit, symbol))),
        Denoted::Record(_) => {
            let all = linked.units.iter().flat_map(|unit| &unit.names.declarations);
            let mut tags = all.filter(|declaration| declaration.kind == NameKind::Tag).map(|it| it.name);
            tags.find(|&tag| linked.sources.text(tag) == linked.sources.text(span)).map(NamedThing::DeclaredAt)
        }
    }
}

/// Not where it is the name of a macro that also yields code.
fn stands_for_its_uses(linked: &Linked, declaration: &NameDeclaration) -> bool {
    declaration.is_verbatim || select_text(linked, declaration.name).nodes.is_empty()
}

fn declarations_in(linked: &Linked, text: Span) -> impl Iterator<Item = &NameDeclaration> {
    linked.units.iter().flat_map(move |unit| unit.names.declared_in(text))
}

fn macro_uses(linked: &Linked) -> impl Iterator<Item = &MacroUse> {
    linked.units.iter().flat_map(|unit| unit.findings.macro_uses())
}

pub(super) fn macro_defined_on(linked: &Linked, line: Span) -> Option<Span> {
    let directive = directive_around(linked, line)?;
    match words_in(linked, directive)[..] {
        [define, name, ..] if linked.sources.text(define) == "define" => {
            line.contains(name.file, name.start).then_some(name)
        }
        _ => None,
    }
}

/// All the lines of the directive that `span` starts in.
fn directive_around(linked: &Linked, span: Span) -> Option<Span> {
    let file = linked.sources.get(span.file)?;
    let goes_on = |line: u32| file.line_span(line).is_some_and(|line| file.slice(line).trim_end().ends_with('\\'));
    let own = file.line_of(span.start);
    let first = file.line_span((1..own).rev().take_while(|&line| goes_on(line)).last().unwrap_or(own))?;
    file.slice(first).trim_start().starts_with('#').then_some(())?;
    let last = file.line_span((own..).find(|&line| !goes_on(line))?.min(file.line_count()))?;
    Some(Span { end: last.end, ..first })
}

fn line_around(linked: &Linked, span: Span) -> Option<Span> {
    let file = linked.sources.get(span.file)?;
    file.line_span(file.line_of(span.start))
}

fn words_in(linked: &Linked, text: Span) -> Vec<Span> {
    let span = |(at, word): (usize, &str)| Span {
        start: text.start + at as u32,
        end: text.start + (at + word.len()) as u32,
        ..text
    };
    lexical::words(&lexical::without_comments(linked.sources.text(text))).map(span).collect()
}
