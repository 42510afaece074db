//! Outlines, and where names are defined and used.

use crate::ir::{self, Entity, Function, FunctionId, Mention, Referent, Source};
use crate::query::select::index::overlap;
use crate::query::select::uses::Writing;
use crate::query::{FunctionOutline, Linked, Symbol};
use crate::source::{FileId, Span};
use crate::syntax::{Inactive, Skipped};

/// What a name means. The copies that units have of a header's declaration are one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NamedThing {
    DeclaredAt(Span),
    Undeclared(Entity),
}

impl Linked {
    /// Sorted by position.
    pub(crate) fn functions_in(&self, file: FileId) -> Vec<FunctionOutline> {
        let all =
            self.index.functions_in(file).filter_map(|(_, function)| outline(&self.program.functions[function].body));
        let mut outlines: Vec<_> = all.filter(|outline| outline.extent.file == file).collect();
        outlines.sort_by(|left, right| (left.extent, &left.name).cmp(&(right.extent, &right.name)));
        outlines.dedup();
        outlines
    }

    /// Sorted by position. A macro whose body has a name counts as a variable, or with arguments as a function.
    pub(crate) fn symbols_on(&self, file: FileId, line: u32) -> Vec<Symbol> {
        let Some(line) = self.sources.get(file).and_then(|file| file.line_span(line)) else { return Vec::new() };
        let symbol = |(function, mention): (FunctionId, &Mention)| {
            let span = mention.name;
            if mention.is_verbatim {
                return Symbol {
                    span,
                    name: self.spelling(function, mention),
                    is_function: self.is_function(function, mention),
                };
            }
            let after = self.sources.text(Span { start: span.end.min(line.end), ..line });
            Symbol { span, name: self.sources.text(span).into(), is_function: after.trim_start().starts_with('(') }
        };
        let mut symbols: Vec<Symbol> = self.mentions_in(line).map(symbol).collect();
        let declared = self.constants_and_members_on(line).into_iter();
        symbols.extend(declared.map(|span| Symbol { span, name: self.sources.text(span).into(), is_function: false }));
        symbols.sort_by_key(|symbol| symbol.span);
        symbols.dedup_by_key(|symbol| symbol.span);
        symbols
    }

    /// Where the symbol that covers `offset` is defined.
    pub(crate) fn definition(&self, file: FileId, offset: u32) -> Option<Span> {
        match self.named_at(file, offset)? {
            NamedThing::DeclaredAt(span) => Some(span),
            NamedThing::Undeclared(_) => None,
        }
    }

    /// Every occurrence of the symbol that covers `offset`, sorted by file name and position.
    pub(crate) fn uses(&self, file: FileId, offset: u32) -> Vec<Span> {
        let Some(named) = self.named_at(file, offset) else { return Vec::new() };
        let mut found = self.occurrences_without_node(named);
        found.extend(self.mentions_of(named).map(|(_, mention)| (mention.name, Writing::of(mention.is_verbatim))));
        let mut spans: Vec<Span> = found.iter().map(|&(span, _)| span).collect();
        if let NamedThing::DeclaredAt(name) = named {
            let hidden = found.iter().filter(|&&(_, writing)| writing == Writing::InMacro).map(|&(span, _)| span);
            spans.extend(self.spellings_in_macros(self.sources.text(name), &hidden.collect()));
            spans.push(name);
        }
        spans.retain(|span| self.index.rank(span.file).is_some());
        spans.sort_unstable_by_key(|&span| self.index.order(span));
        spans.dedup();
        spans
    }

    /// What conditionals leave out of every unit that reads `file`, sorted by position.
    pub(crate) fn inactive(&self, file: FileId) -> Vec<Inactive> {
        let readers = self.units.iter().filter(|unit| unit.findings.files.iter().any(|read| read.id == file));
        let left_out = readers.map(|unit| {
            unit.findings.inactive.iter().filter(|stretch| stretch.extent.file == file).cloned().collect::<Vec<_>>()
        });
        let common = left_out.reduce(|known, own| {
            let pairs = known.iter().flat_map(|left| {
                own.iter().filter(|right| overlap(left.extent, right.extent)).map(move |right| (left, right))
            });
            let meet = |(left, right): (&Inactive, &Inactive)| {
                let extent = Span {
                    file,
                    start: left.extent.start.max(right.extent.start),
                    end: left.extent.end.min(right.extent.end),
                };
                Inactive { extent, condition: left.condition }
            };
            let mut both: Vec<Inactive> = pairs.map(meet).collect();
            both.sort_by_key(|stretch| stretch.extent);
            both.dedup_by_key(|stretch| stretch.extent);
            both
        });
        let mut common = common.unwrap_or_default();
        common.sort_by_key(|stretch| stretch.extent);
        common
    }

    pub(crate) fn named(&self, function: FunctionId, referent: Referent) -> Option<NamedThing> {
        let function = &self.program.functions[function];
        match referent {
            Referent::Local(local) => {
                Some(NamedThing::DeclaredAt(function.body.locals[local].declarator.as_ref()?.name))
            }
            Referent::Member(declared_at) => declared_at.map(NamedThing::DeclaredAt),
            Referent::Symbol(symbol) => Some(self.named_entity(self.program.entity(function.unit, symbol))),
        }
    }

    pub(crate) fn mentions_of(&self, named: NamedThing) -> impl Iterator<Item = (FunctionId, &Mention)> {
        let all = self.program.functions.enumerated().flat_map(|(id, function)| {
            function.body.mentions.iter().chain(&function.body.unspelled).map(move |mention| (id, mention))
        });
        all.filter(move |&(function, mention)| self.named(function, mention.referent) == Some(named))
    }

    /// What `name` means in a declaration that is no code: a `#define`, a type, a prototype or an `extern`.
    pub(super) fn declared_at(&self, name: Span) -> Option<NamedThing> {
        if self.declares_without_code(name) {
            return Some(NamedThing::DeclaredAt(name));
        }
        if self.skipped_around(name).is_some() || !self.functions_around(name.file, name.start).is_empty() {
            return None;
        }
        let mut readers = self.program.units.enumerated();
        let entity = readers.find_map(|(id, unit)| {
            unit.findings.files.iter().find(|read| read.id == name.file)?;
            let is_it = |symbol: &ir::Symbol| symbol.name == self.sources.text(name) && symbol.owner.is_none();
            let (symbol, _) = unit.symbols.enumerated().find(|(_, symbol)| is_it(symbol))?;
            Some(self.program.entity(id, symbol))
        });
        Some(self.named_entity(entity?))
    }

    pub(super) fn skipped_around(&self, text: Span) -> Option<&Skipped> {
        self.units.iter().flat_map(|unit| &unit.findings.skipped).find(|skipped| overlap(skipped.extent, text))
    }

    pub(crate) fn functions_around(&self, file: FileId, offset: u32) -> Vec<FunctionId> {
        self.functions_where(Span { file, start: offset, end: offset + 1 }, |source| {
            source.extent.contains(file, offset)
        })
    }

    pub(crate) fn functions_where(&self, near: Span, is_wanted: impl Fn(Source) -> bool) -> Vec<FunctionId> {
        self.index
            .functions_at(near)
            .filter(|&function| self.program.functions[function].body.source.is_some_and(&is_wanted))
            .collect()
    }

    pub(crate) fn is_function(&self, function: FunctionId, mention: &Mention) -> bool {
        let unit = &self.program.units[self.program.functions[function].unit];
        matches!(mention.referent, Referent::Symbol(symbol) if unit.types.get(unit.symbols[symbol].ty).is_function())
    }

    pub(crate) fn named_at(&self, file: FileId, offset: u32) -> Option<NamedThing> {
        match self.mentions_in(Span { file, start: offset, end: offset + 1 }).find(|(_, mention)| mention.is_verbatim) {
            Some((function, mention)) => self.named(function, mention.referent),
            None => {
                let word = self.word_at(file, offset)?;
                self.named_without_node(word).or_else(|| self.declared_at(word))
            }
        }
    }

    pub(super) fn named_entity(&self, entity: Entity) -> NamedThing {
        let symbol = match entity {
            Entity::Function(function) => self.program.function_symbol(function),
            Entity::Global(global) => self.program.global_symbol(global).map(|(symbol, _)| symbol),
        };
        symbol
            .and_then(|symbol| symbol.declarator.as_ref())
            .map_or(NamedThing::Undeclared(entity), |declarator| NamedThing::DeclaredAt(declarator.name))
    }
}

pub(crate) fn outline(function: &Function) -> Option<FunctionOutline> {
    function.source.map(|source| FunctionOutline {
        name: function.name.clone(),
        name_span: source.name,
        extent: source.extent,
    })
}
