//! Finds the code that relies on a macro, an enumerator, a member or a type, none of which has a node.
//!
//! - Text is *altered* where it uses a name whose meaning is. The nodes that own such text are selected.
//! - A name is altered too if its declaration holds altered text, or *resized* if only its size can differ.
//!
//! ```c
//! #define SLOTS 8
//! enum { LAST = SLOTS - 1 };                     // LAST is altered
//! struct pool { int slot[SLOTS]; int spare; };   // slot is altered, and so struct pool is resized
//! struct pool all;                               // all is resized
//! n = LAST + sizeof all;                         // selected, for either operand
//! n = all.spare;                                 // not selected
//! ```

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::criterion::{Selection, select};
use super::uses::macro_defined_on;
use crate::base::{IdVec, some_of};
use crate::ir::{Denoted, Function, Mention, NameDeclaration, NameKind, NodeId, Referent, Unit, UnitId, Usage};
use crate::query::{Criterion, Linked};
use crate::source::Span;
use crate::syntax::Reach;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Consequence {
    Altered,
    Resized,
}

/// What one name's meaning reaches in one unit.
#[derive(Default)]
pub(crate) struct Reliance {
    names: FxHashSet<(Denoted, Consequence)>,
    /// Sorted, and apart from one another.
    altered_text: Vec<Span>,
    conditions: Vec<Span>,
}

/// A unit's names, for going from a name to its uses and from text to what rests on it.
struct Tables {
    uses: FxHashMap<Denoted, Vec<(Span, Usage)>>,
    /// By the place of the macro's name in a condition, the end of that conditional.
    conditionals: FxHashMap<Span, u32>,
    /// Sorted by their text.
    resting: Vec<Resting>,
}

struct Resting {
    text: Span,
    /// Of this text and all before it in its file.
    latest_end: u32,
    denoted: Denoted,
    holder: Option<Span>,
    decides_only_length: bool,
}

/// Says so if `criterion` is a macro that decides which code is compiled.
pub(crate) fn note_on_conditions(linked: &Linked, criterion: &Criterion) -> Option<String> {
    let line = linked.sources.get(criterion.file)?.line_span(criterion.line)?;
    let name = linked.sources.text(macro_defined_on(linked, line)?);
    let conditions = Some(select(linked, criterion).ok()?.conditions).filter(|spans| !spans.is_empty())?;
    let spans = some_of(conditions.into_iter().map(|span| linked.sources.place(span)));
    Some(format!("`{name}` decides conditionals, and the code that they leave out is not looked at: {spans}"))
}

/// `name` is where something is declared.
pub(super) fn select_reliant(linked: &Linked, name: Span) -> Selection {
    let reads = |unit: &Unit| unit.findings.has_read(name.file);
    let of_units = linked.program.units.as_slice().par_iter().map(|unit| reads(unit).then(|| Reliance::on(name, unit)));
    let of_units: IdVec<UnitId, _> = of_units.collect::<Vec<_>>().into();
    let is_member = |unit: &std::sync::Arc<Unit>| {
        unit.names.declared_in(name).iter().any(|declaration| declaration.kind == NameKind::Member)
    };
    let has_whole_calls = !linked.units.iter().any(is_member);
    let mut selection = Selection { tokens: vec![name], has_whole_calls, ..Selection::default() };
    for (id, function) in linked.program.functions.enumerated() {
        let nodes = of_units[function.unit].iter().flat_map(|reliance| reliance.nodes_of(&function.body));
        selection.nodes.extend(nodes.map(|node| (id, node)));
    }
    selection.nodes.sort_unstable();
    selection.nodes.dedup();
    let conditions = of_units.iter().flatten().flat_map(|reliance| &reliance.conditions);
    selection.conditions.extend(conditions.filter(|span| linked.index.rank(span.file).is_some()));
    selection.conditions.sort_unstable_by_key(|&span| linked.index.order(span));
    selection.conditions.dedup();
    selection
}

impl Consequence {
    fn by_way_of(self, decides_only_length: bool) -> Self {
        if decides_only_length { Self::Resized } else { self }
    }
}

impl Reliance {
    fn on(name: Span, unit: &Unit) -> Self {
        let valued = unit.names.declared_in(name).iter().filter(|it| it.kind == NameKind::ValuedEnumerator);
        let texts = valued.filter_map(|enumerator| Some((enumerator.rests_on?, Consequence::Altered)));
        Self::following(vec![(Denoted::DeclaredAt(name), Consequence::Altered)], texts.collect(), unit)
    }

    /// `resized` are the names of structs.
    pub(crate) fn on_changes(reworded: &[&NameDeclaration], resized: &[Span], unit: &Unit) -> Self {
        let texts: Vec<_> = resized.iter().map(|&name| (name, Consequence::Resized)).collect();
        let structs = texts.iter().map(|&(name, effect)| (Denoted::DeclaredAt(name), effect));
        let names = reworded
            .iter()
            .map(|it| (it.denoted, Consequence::Altered.by_way_of(it.decides_only_length)))
            .chain(structs);
        Self::following(names.collect(), texts, unit)
    }

    fn following(mut names: Vec<(Denoted, Consequence)>, mut texts: Vec<(Span, Consequence)>, unit: &Unit) -> Self {
        let (tables, mut found, mut seen) = (Tables::of(unit), Self::default(), FxHashSet::default());
        while !names.is_empty() {
            for (denoted, effect) in names.drain(..).filter(|&name| found.names.insert(name)) {
                for &(span, usage) in tables.uses.get(&denoted).into_iter().flatten() {
                    let end = tables.conditionals.get(&span).copied();
                    found.conditions.extend(end.map(|_| span));
                    texts.extend(match usage {
                        Usage::Plain => Some((Span { end: end.unwrap_or(span.end), ..span }, effect)),
                        Usage::Measured => Some((span, Consequence::Altered)),
                        Usage::Accessed => None,
                    });
                }
            }
            while let Some((text, effect)) = texts.pop() {
                if !seen.insert((text, effect)) {
                    continue;
                }
                found.altered_text.extend((effect == Consequence::Altered).then_some(text));
                for resting in tables.resting_on(text) {
                    names.push((resting.denoted, effect.by_way_of(resting.decides_only_length)));
                    names.extend(resting.holder.map(|holder| (Denoted::DeclaredAt(holder), Consequence::Resized)));
                    texts.extend(resting.holder.map(|holder| (holder, Consequence::Resized)));
                }
            }
        }
        found.altered_text.sort_unstable();
        found.altered_text.dedup_by(|next, last| {
            let is_joined = next.file == last.file && next.start < last.end;
            last.end = if is_joined { last.end.max(next.end) } else { last.end };
            is_joined
        });
        found
    }

    pub(crate) fn nodes_of<'a>(&'a self, body: &'a Function) -> impl Iterator<Item = NodeId> {
        let is_altered = |mention: &&Mention| {
            let denoted = match mention.referent {
                Referent::Local(local) => body.locals[local].declarator.as_ref().map(|it| Denoted::DeclaredAt(it.name)),
                Referent::Member(declared_at) => declared_at.map(Denoted::DeclaredAt),
                Referent::Symbol(symbol) => Some(Denoted::Symbol(symbol)),
            };
            denoted.is_some_and(|denoted| self.names.contains(&(denoted, Consequence::Altered)))
        };
        let named = body.mentions.iter().chain(&body.unspelled).filter(is_altered).map(|mention| mention.node);
        named.chain(body.tokens.pairs().filter(|&(_, &token)| self.alters(token)).map(|(node, _)| node))
    }

    fn alters(&self, token: Span) -> bool {
        let before = self.altered_text.partition_point(|text| (text.file, text.start) < (token.file, token.end));
        self.altered_text[..before].last().is_some_and(|text| text.file == token.file && token.start < text.end)
    }
}

impl Tables {
    fn of(unit: &Unit) -> Self {
        let (mut uses, mut conditionals) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::default());
        let mut resting = Vec::new();
        let mut rest = |text, denoted, holder, decides_only_length| {
            resting.push(Resting { text, latest_end: 0, denoted, holder, decides_only_length })
        };
        for used in unit.findings.macro_uses().filter(|used| used.reach != Reach::Nothing) {
            if let Reach::Conditional { end } = used.reach {
                conditionals.insert(used.place, end);
            }
            // A macro decides what becomes of its arguments.
            let call = unit.findings.seams.widened(used.place);
            let text = if used.is_verbatim && call.start == used.place.start { call } else { used.place };
            let denoted = Denoted::DeclaredAt(used.defined_at);
            let known = uses.entry(denoted).or_default();
            if known.is_empty() {
                rest(used.defined_at, denoted, None, false);
            }
            known.push((text, Usage::Plain));
        }
        for used in &unit.names.uses {
            uses.entry(used.denoted).or_default().push((used.place, used.usage));
        }
        for &NameDeclaration { rests_on, denoted, holder, decides_only_length, .. } in &unit.names.declarations {
            rests_on.into_iter().for_each(|text| rest(text, denoted, holder, decides_only_length));
        }
        resting.sort_unstable_by_key(|resting| resting.text);
        for in_file in resting.chunk_by_mut(|left, right| left.text.file == right.text.file) {
            let mut latest = 0;
            for resting in in_file {
                latest = resting.text.end.max(latest);
                resting.latest_end = latest;
            }
        }
        Self { uses, conditionals, resting }
    }

    fn resting_on(&self, text: Span) -> impl Iterator<Item = &Resting> {
        let before = self.resting.partition_point(|it| (it.text.file, it.text.start) < (text.file, text.end));
        let near = self.resting[..before].iter().rev();
        let near = near.take_while(move |it| it.text.file == text.file && text.start < it.latest_end);
        near.filter(move |it| text.start < it.text.end)
    }
}
