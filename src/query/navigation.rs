//! Names, where they are defined and used, and who calls whom.

use super::index::overlap;
use super::world::World;
use super::{Analysis, CallLink, FunctionOutline, Symbol, lexical};
use crate::base::id_range;
use crate::ir::{Callee, Entity, Function, FunctionId, Mention, Op, Referent};
use crate::memory::{CallSite, InstanceId, Origin};
use crate::source::{FileId, Span};
use crate::syntax::Inactive;

/// What a name means. The copies that units have of a header's declaration are one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Named {
    DeclaredAt(Span),
    Undeclared(Entity),
}

impl Analysis {
    /// Sorted by position.
    pub(crate) fn functions_in(&self, file: FileId) -> Vec<FunctionOutline> {
        let all =
            self.index.functions_in(file).filter_map(|(_, function)| outline(&self.program.functions[function].body));
        let mut outlines: Vec<_> = all.filter(|outline| outline.extent.file == file).collect();
        outlines.sort_by(|left, right| (left.extent, &left.name).cmp(&(right.extent, &right.name)));
        outlines.dedup();
        outlines
    }

    /// The name of the `main` that the explorer opens on: the one nearest the root of the tree.
    pub(crate) fn main(&self) -> Option<Span> {
        let names = self.program.mains().filter_map(|main| Some(self.program.functions[main].body.source?.name));
        names.min_by_key(|name| self.sources.get(name.file).map(|file| file.path.iter().count()))
    }

    /// Sorted by position.
    pub(crate) fn symbols_on(&self, file: FileId, line: u32) -> Vec<Symbol> {
        let Some(line) = self.sources.get(file).and_then(|file| file.line_span(line)) else { return Vec::new() };
        let symbol = |(function, mention): (FunctionId, &Mention)| {
            let unit = &self.program.units[self.program.functions[function].unit];
            let is_function = matches!(mention.referent, Referent::Symbol(symbol) if unit.types.get(unit.symbols[symbol].ty).is_function());
            Symbol { span: mention.name, name: self.spelling(function, mention), is_function }
        };
        let mut symbols: Vec<Symbol> =
            self.mentions_in(line).filter(|(_, mention)| mention.is_verbatim).map(symbol).collect();
        symbols.sort_by_key(|symbol| symbol.span);
        symbols.dedup_by_key(|symbol| symbol.span);
        symbols
    }

    /// Where the symbol that covers `offset` is defined.
    pub(crate) fn definition(&self, file: FileId, offset: u32) -> Option<Span> {
        match self.named_at(file, offset)? {
            Named::DeclaredAt(span) => Some(span),
            Named::Undeclared(_) => None,
        }
    }

    /// Every occurrence of the symbol that covers `offset`, sorted by file name and position.
    pub(crate) fn uses(&self, file: FileId, offset: u32) -> Vec<Span> {
        let mentions = self.named_at(file, offset).into_iter().flat_map(|named| self.mentions_of(named));
        let mut spans: Vec<Span> =
            mentions.map(|(_, mention)| mention.name).chain(self.definition(file, offset)).collect();
        spans.retain(|span| self.index.rank(span.file).is_some());
        spans.sort_unstable_by_key(|&span| self.index.order(span));
        spans.dedup();
        spans
    }

    /// The calls of the function named at `offset`, or else of the one around it.
    pub(crate) fn callers(&self, file: FileId, offset: u32) -> Vec<CallLink> {
        let named = self.definition(file, offset).map(|name| self.functions_where(name, |source| source.name == name));
        let targets = named.filter(|named| !named.is_empty()).unwrap_or_else(|| self.functions_around(file, offset));
        let mut links = Vec::new();
        for (function, linked) in self.program.functions.enumerated() {
            let direct = linked.body.calls.iter().filter(|call| {
                self.called_by_name(function, &call.callee).is_some_and(|callee| targets.contains(&callee))
            });
            links.extend(direct.filter_map(|call| call_link(&linked.body, call.node, &linked.body, false)));
        }
        let (world, calls) = (&self.live, &self.live.memory.calls);
        for &link in targets
            .iter()
            .flat_map(|&target| &world.instances_of[target])
            .flat_map(|&instance| &calls.callers[instance])
        {
            let shown = world.shown_as(world.graph.actuals[link].input(0));
            links.extend(
                shown.and_then(|point| {
                    call_link(world.body(point.instance), point.node, world.body(point.instance), true)
                }),
            );
        }
        self.tidy(links)
    }

    /// The targets of the call at `offset`, or else the calls in the function around it.
    pub(crate) fn callees(&self, file: FileId, offset: u32) -> Vec<CallLink> {
        let (mut links, mut here) = (Vec::new(), Vec::new());
        for function in self.functions_around(file, offset) {
            let body = &self.program.functions[function].body;
            for (id, call) in body.calls.enumerated() {
                let named = self.called_by_name(function, &call.callee);
                let mut found: Vec<CallLink> = named
                    .and_then(|callee| call_link(body, call.node, &self.program.functions[callee].body, false))
                    .into_iter()
                    .collect();
                for &instance in self.live.instances_of[function].iter().filter(|_| named.is_none()) {
                    let targets = self.live.written_callees(CallSite { instance, call: id });
                    found.extend(
                        targets
                            .into_iter()
                            .filter_map(|callee| call_link(body, call.node, self.live.body(callee), true)),
                    );
                }
                let pointer = body.inputs[call.node].iter().map(|input| input.node);
                if pointer
                    .chain([call.node])
                    .flat_map(|node| &body.tokens[node])
                    .any(|token| token.contains(file, offset))
                {
                    here.extend(found.iter().cloned());
                }
                links.append(&mut found);
            }
        }
        self.tidy(if here.is_empty() { links } else { here })
    }

    /// What conditionals leave out of every unit that reads `file`, sorted by position.
    pub(crate) fn inactive(&self, file: FileId) -> Vec<Inactive> {
        let readers = self.units.iter().filter(|unit| unit.findings.files.iter().any(|read| read.id == file));
        let left_out = readers.map(|unit| {
            unit.findings.inactive.iter().filter(|part| part.extent.file == file).cloned().collect::<Vec<_>>()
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
            both.sort_by_key(|part| part.extent);
            both.dedup_by_key(|part| part.extent);
            both
        });
        let mut common = common.unwrap_or_default();
        common.sort_by_key(|part| part.extent);
        common
    }

    pub(super) fn named(&self, function: FunctionId, referent: Referent) -> Option<Named> {
        let function = &self.program.functions[function];
        match referent {
            Referent::Local(local) => Some(Named::DeclaredAt(function.body.locals[local].declarator.as_ref()?.name)),
            Referent::Member(declared_at) => declared_at.map(Named::DeclaredAt),
            Referent::Symbol(symbol) => Some(self.named_entity(self.program.entity(function.unit, symbol))),
        }
    }

    pub(super) fn mentions_of(&self, named: Named) -> impl Iterator<Item = (FunctionId, &Mention)> {
        let all = self
            .program
            .functions
            .enumerated()
            .flat_map(|(id, function)| function.body.mentions.iter().map(move |mention| (id, mention)));
        all.filter(move |&(function, mention)| self.named(function, mention.referent) == Some(named))
    }

    /// A name in a declaration that is no code: a member, a prototype or an `extern`.
    pub(super) fn declared_at(&self, file: FileId, offset: u32) -> Option<(Span, Named)> {
        let source = self.sources.get(file)?;
        let line = source.line_span(source.line_of(offset))?;
        let text = lexical::without_comments(source.slice(line));
        let spans = lexical::words(&text).map(|(at, word)| Span {
            file,
            start: line.start + at as u32,
            end: line.start + (at + word.len()) as u32,
        });
        let name = spans.into_iter().find(|span| span.contains(file, offset))?;
        if self.mentions_of(Named::DeclaredAt(name)).next().is_some() {
            return Some((name, Named::DeclaredAt(name)));
        }
        let mut readers =
            self.program.units.enumerated().filter(|(_, unit)| unit.findings.files.iter().any(|read| read.id == file));
        let entity = readers.find_map(|(id, unit)| {
            let (symbol, _) = unit
                .symbols
                .enumerated()
                .find(|(_, symbol)| symbol.name == source.slice(name) && symbol.owner.is_none())?;
            Some(self.program.entity(id, symbol))
        });
        Some((name, self.named_entity(entity.filter(|_| self.functions_around(file, offset).is_empty())?)))
    }

    pub(super) fn functions_around(&self, file: FileId, offset: u32) -> Vec<FunctionId> {
        self.functions_where(Span { file, start: offset, end: offset + 1 }, |source| {
            source.extent.contains(file, offset)
        })
    }

    fn functions_where(&self, near: Span, is_wanted: impl Fn(crate::ir::Source) -> bool) -> Vec<FunctionId> {
        self.index
            .functions_at(near)
            .filter(|&function| self.program.functions[function].body.source.is_some_and(&is_wanted))
            .collect()
    }

    fn named_at(&self, file: FileId, offset: u32) -> Option<Named> {
        match self.mentions_in(Span { file, start: offset, end: offset + 1 }).find(|(_, mention)| mention.is_verbatim) {
            Some((function, mention)) => self.named(function, mention.referent),
            None => Some(self.declared_at(file, offset)?.1),
        }
    }

    fn named_entity(&self, entity: Entity) -> Named {
        let symbol = match entity {
            Entity::Function(function) => self.program.function_symbol(function),
            Entity::Global(global) => self.program.global_symbol(global).map(|(symbol, _)| symbol),
        };
        symbol
            .and_then(|symbol| symbol.declarator.as_ref())
            .map_or(Named::Undeclared(entity), |declarator| Named::DeclaredAt(declarator.name))
    }

    fn called_by_name(&self, caller: FunctionId, callee: &Callee) -> Option<FunctionId> {
        match callee {
            &Callee::Symbol(symbol)
                if let Entity::Function(function) =
                    self.program.entity(self.program.functions[caller].unit, symbol) =>
            {
                Some(function)
            }
            _ => None,
        }
    }

    /// A call that names its function is not also listed as one through a pointer.
    fn tidy(&self, mut links: Vec<CallLink>) -> Vec<CallLink> {
        links.sort_by_key(|link| {
            (self.index.order(link.call), self.index.order(link.function.name_span), link.through_pointer)
        });
        links.dedup_by(|later, earlier| later.call == earlier.call && later.function == earlier.function);
        links
    }
}

impl World {
    /// The program's own functions that a call runs, also by way of a library.
    fn written_callees(&self, site: CallSite) -> Vec<InstanceId> {
        let (mut found, mut waiting) = (Vec::new(), self.memory.calls.callees_at(site).collect::<Vec<_>>());
        while let Some(callee) = waiting.pop() {
            match self.memory.instances[callee].origin {
                Origin::Function(_) => found.push(callee),
                Origin::Library { .. } => waiting.extend(
                    id_range(&self.memory.calls.links_from(callee)).map(|link| self.memory.calls.links[link].callee),
                ),
                _ => {}
            }
        }
        found
    }
}

pub(super) fn outline(function: &Function) -> Option<FunctionOutline> {
    function.source.map(|source| FunctionOutline {
        name: function.name.clone(),
        name_span: source.name,
        extent: source.extent,
    })
}

fn call_link(
    caller: &Function,
    call: crate::ir::NodeId,
    other_end: &Function,
    through_pointer: bool,
) -> Option<CallLink> {
    debug_assert!(matches!(caller.nodes[call].op, Op::Call(_)));
    let pointer = caller.inputs[call].iter().flat_map(|input| &caller.tokens[input.node]);
    let call = *pointer.last().or(caller.tokens[call].first())?;
    Some(CallLink { call, function: outline(other_end)?, through_pointer })
}
