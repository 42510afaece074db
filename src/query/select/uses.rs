//! Where the names that have no nodes are declared and used: macros, enumerators, types, and members in macros.

use rustc_hash::FxHashSet;

use super::lexical;
use super::navigation::NamedThing;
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

impl Linked {
    /// The macro, the enumerators and the members that `line` declares.
    pub(super) fn constants_and_members_on(&self, line: Span) -> Vec<Span> {
        let is_listed = |declaration: &&NameDeclaration| {
            matches!(declaration.kind, NameKind::ValuedEnumerator | NameKind::Enumerator | NameKind::Member)
                && self.stands_for_its_uses(declaration)
        };
        let mut names: Vec<Span> = self.declarations_in(line).filter(is_listed).map(|it| it.name).collect();
        names.extend(self.macro_defined_on(line));
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Whether `word` is the name in a `#define`, or in the declaration of an enumerator, a member or a type.
    pub(super) fn declares_without_code(&self, word: Span) -> bool {
        self.declarations_in(word).any(|it| it.kind != NameKind::Variable && self.stands_for_its_uses(it))
            || self.line_around(word).and_then(|line| self.macro_defined_on(line)) == Some(word)
    }

    /// What `word` names, if it is a use that has no node.
    pub(super) fn named_without_node(&self, word: Span) -> Option<NamedThing> {
        if let Some(used) = self.macro_uses().find(|used| used.is_verbatim && used.place == word) {
            return Some(NamedThing::DeclaredAt(used.defined_at));
        }
        let written = self.program.units.enumerated().find_map(|(id, unit)| {
            let mut uses = unit.names.used_in(word).iter().filter(|used| used.is_verbatim);
            uses.find_map(|used| self.resolved(id, used.denoted, word))
        });
        written.or_else(|| self.named_in_macro(word))
    }

    pub(super) fn occurrences_without_node(&self, named: NamedThing) -> Vec<Occurrence> {
        let mut found = Vec::new();
        let name = if let NamedThing::DeclaredAt(name) = named { Some(name) } else { None };
        let is_tag = name.is_some_and(|name| self.declarations_in(name).any(|it| it.kind == NameKind::Tag));
        for (id, unit) in self.program.units.enumerated() {
            let uses = unit.names.uses.iter().filter(|used| match used.denoted {
                Denoted::Record(_) => {
                    is_tag && name.map(|it| self.sources.text(it)) == Some(self.sources.text(used.place))
                }
                denoted => self.resolved(id, denoted, used.place) == Some(named),
            });
            found.extend(uses.map(|used| (used.place, Writing::of(used.is_verbatim))));
        }
        // The macros that use a macro are listed in their place.
        let uses = self.macro_uses().filter(|used| Some(used.defined_at) == name && used.is_verbatim);
        found.extend(uses.map(|used| (used.place, Writing::Verbatim)));
        found
    }

    /// Where the bodies of the macros that are used at `spans` spell `name`.
    pub(super) fn spellings_in_macros(&self, name: &str, spans: &FxHashSet<Span>) -> Vec<Span> {
        let mut macros: Vec<Span> =
            self.macro_uses().filter(|used| spans.contains(&used.place)).map(|used| used.defined_at).collect();
        macros.sort_unstable();
        macros.dedup();
        let bodies = macros.into_iter().filter_map(|name| self.directive_around(name));
        bodies.flat_map(|body| self.words_in(body)).filter(|&word| self.sources.text(word) == name).collect()
    }

    /// The identifier that covers `offset`, outside comments and strings.
    pub(super) fn word_at(&self, file: FileId, offset: u32) -> Option<Span> {
        let line = self.line_around(Span { file, start: offset, end: offset })?;
        self.words_in(line).into_iter().find(|word| word.contains(file, offset))
    }

    /// What a word in a macro's body named where that macro was first used.
    fn named_in_macro(&self, word: Span) -> Option<NamedThing> {
        let name = self.macro_defined_on(self.directive_around(word)?)?;
        let is_it = |named: &NamedThing| matches!(*named, NamedThing::DeclaredAt(it) if self.sources.text(it) == self.sources.text(word));
        self.program.units.enumerated().find_map(|(id, unit)| {
            let mut uses = unit.findings.macro_uses.iter().filter(|used| used.defined_at == name);
            uses.find_map(|&MacroUse { place: span, .. }| {
                let unnoded = unit.names.used_in(span).iter().filter_map(|used| self.resolved(id, used.denoted, span));
                let noded = self.index.functions_at(span).flat_map(|function| {
                    let body = &self.program.functions[function].body;
                    let here = body.mentions.iter().chain(&body.unspelled).filter(move |it| it.name == span);
                    here.filter_map(move |it| self.named(function, it.referent))
                });
                unnoded.chain(noded).find(is_it)
            })
        })
    }

    /// `span` is where `unit` uses it.
    fn resolved(&self, unit: UnitId, denoted: Denoted, span: Span) -> Option<NamedThing> {
        match denoted {
            Denoted::DeclaredAt(name) => Some(NamedThing::DeclaredAt(name)),
            Denoted::Symbol(symbol) => Some(self.named_entity(self.program.entity(unit, symbol))),
            Denoted::Record(_) => {
                let all = self.units.iter().flat_map(|unit| &unit.names.declarations);
                let mut tags = all.filter(|declaration| declaration.kind == NameKind::Tag).map(|it| it.name);
                tags.find(|&tag| self.sources.text(tag) == self.sources.text(span)).map(NamedThing::DeclaredAt)
            }
        }
    }

    /// Not where it is the name of a macro that also yields code.
    fn stands_for_its_uses(&self, declaration: &NameDeclaration) -> bool {
        declaration.is_verbatim || self.select_text(declaration.name).nodes.is_empty()
    }

    fn declarations_in(&self, text: Span) -> impl Iterator<Item = &NameDeclaration> {
        self.units.iter().flat_map(move |unit| unit.names.declared_in(text))
    }

    fn macro_uses(&self) -> impl Iterator<Item = &MacroUse> {
        self.units.iter().flat_map(|unit| &unit.findings.macro_uses)
    }

    pub(super) fn macro_defined_on(&self, line: Span) -> Option<Span> {
        let directive = self.directive_around(line)?;
        match self.words_in(directive)[..] {
            [define, name, ..] if self.sources.text(define) == "define" => {
                line.contains(name.file, name.start).then_some(name)
            }
            _ => None,
        }
    }

    /// All the lines of the directive that `span` starts in.
    fn directive_around(&self, span: Span) -> Option<Span> {
        let file = self.sources.get(span.file)?;
        let goes_on = |line: u32| file.line_span(line).is_some_and(|line| file.slice(line).trim_end().ends_with('\\'));
        let own = file.line_of(span.start);
        let first = file.line_span((1..own).rev().take_while(|&line| goes_on(line)).last().unwrap_or(own))?;
        file.slice(first).trim_start().starts_with('#').then_some(())?;
        let last = file.line_span((own..).find(|&line| !goes_on(line))?.min(file.line_count()))?;
        Some(Span { end: last.end, ..first })
    }

    fn line_around(&self, span: Span) -> Option<Span> {
        let file = self.sources.get(span.file)?;
        file.line_span(file.line_of(span.start))
    }

    fn words_in(&self, text: Span) -> Vec<Span> {
        let span = |(at, word): (usize, &str)| Span {
            start: text.start + at as u32,
            end: text.start + (at + word.len()) as u32,
            ..text
        };
        lexical::words(&lexical::without_comments(self.sources.text(text))).map(span).collect()
    }
}
