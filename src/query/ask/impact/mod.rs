//! The ripple of a change.
//!
//! Code behaves as it did unless its slice holds changed code in today's program or in the earlier one (Horwitz, Prins
//! and Reps, "Integrating Noninterfering Versions of Programs"). So both are rippled: only the earlier one knows what
//! deleted code did.

mod declarations;
mod hunks;
mod names;
mod structure;

use std::collections::BTreeSet;
use std::mem::{Discriminant, discriminant};

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::hunks::Hunks;
use self::hunks::Version;
use self::names::{places_of_macros, uses_of};
use self::structure::FunctionVersion;
use crate::ir::{Base, Function, FunctionId, Op};
use crate::query::ask::slice::find_slice;
use crate::query::engine::world::World;
use crate::query::present::marks::Aids;
use crate::query::present::presenter::Presenter;
use crate::query::select::criterion::Selection;
use crate::query::select::navigation::functions_around;
use crate::query::{Answer, Linked, Options, QueryError};
use crate::sdg::{Direction, Lens};
use crate::source::{FileId, Span};

/// A token in today's text, with the kind of node that it is part of. A new declaration can turn a global into a local.
type Sense = (Span, Discriminant<Op>, Option<Discriminant<Base>>);

/// The nodes of each version that the other does not have, or that use a changed name.
pub(crate) struct ChangedCode {
    pub(crate) added: Selection,
    pub(crate) removed: Selection,
}

/// One version of the program, with the graph in which its changed code is rippled.
pub(crate) struct Revision<'a> {
    pub(crate) world: &'a World,
    pub(crate) lens: &'a Lens,
    pub(crate) presenter: Presenter<'a>,
    pub(crate) changed: Selection,
}

impl ChangedCode {
    /// `macros` are those that the settings define otherwise.
    pub(crate) fn between(today: &Linked, earlier: &Linked, hunks: &Hunks, macros: &BTreeSet<String>) -> Self {
        let names = names::changed(today, earlier, hunks, macros);
        Self {
            added: changed_code(today, Version::Today, earlier, hunks, &names),
            removed: changed_code(earlier, Version::Earlier, today, hunks, &names),
        }
    }
}

pub(crate) fn answer(
    today: Revision,
    earlier: Revision,
    hunks: &Hunks,
    options: &Options,
) -> Result<Answer, QueryError> {
    let (added, removed) = ([today.changed], [earlier.changed]);
    let found = find_slice(today.world, &added, Direction::Forward, today.lens, options)?;
    let lost = find_slice(earlier.world, &removed, Direction::Forward, earlier.lens, options)?;

    let has_run = |span: &Span| {
        let line = today.presenter.linked().sources.line_at(*span);
        options.executed.as_ref().zip(line).is_none_or(|(run, line)| run.lines.get(&line) != Some(&false))
    };
    let moved = |(span, distance)| Some((hunks.today(Version::Earlier, span).filter(has_run)?, distance));
    let mut shown = today.presenter.shown(&found, Aids::Hidden);
    shown.add(earlier.presenter.shown(&lost, Aids::Hidden).spans().filter_map(moved));

    let answer = today.presenter.answer(&found, shown.marks(), &added, "the changed lines affect no code that runs");
    Ok(Answer { earlier_provisos: earlier.presenter.provisos(&lost, &removed), ..answer })
}

/// The nodes that `other` does not have or relates otherwise, and those that use a changed name.
fn changed_code(
    linked: &Linked,
    version: Version,
    other: &Linked,
    hunks: &Hunks,
    names: &FxHashSet<String>,
) -> Selection {
    let counterparts: FxHashMap<_, _> = functions_by_name(other).map(|(_, name, body)| (name, body)).collect();
    let mut selection = Selection { has_whole_calls: true, ..Selection::default() };
    let mut indirect = declarations::reliant_nodes(linked, version, other, hunks, names);
    let mut select = |function, node, token| {
        selection.nodes.push((function, node));
        selection.tokens.push(token);
    };
    for (function, name, body) in functions_by_name(linked) {
        let counterpart = counterparts.get(&name).copied();
        if let Some(counterpart) = counterpart {
            if std::ptr::eq(counterpart, body) {
                continue;
            }
            let own = FunctionVersion { linked, function: body, version, hunks };
            let known = FunctionVersion { linked: other, function: counterpart, version: version.other(), hunks };
            indirect.extend(own.regrouped(known).into_iter().map(|node| (function, node)));
        }
        let known = || counterpart.into_iter().flat_map(|other| meanings(other, version.other(), hunks));
        let own = || meanings(body, version, hunks);
        if own().eq(known().flatten().map(Some)) {
            continue;
        }
        let known: FxHashSet<Sense> = known().flatten().collect();
        for ((node, &token), meaning) in body.tokens.pairs().zip(own()) {
            if meaning.is_none_or(|meaning| !known.contains(&meaning)) {
                select(function, node, token);
            }
        }
    }
    if !names.is_empty() {
        let places = places_of_macros(linked, names);
        for (function, written) in linked.program.functions.enumerated() {
            uses_of(linked, names, &places, &written.body).for_each(|(node, token)| select(function, node, token));
        }
    }
    selection.nodes.append(&mut indirect);
    selection.nodes.sort_unstable();
    selection.nodes.dedup();
    selection
}

/// A name includes the unit's file.
fn functions_by_name(linked: &Linked) -> impl Iterator<Item = (FunctionId, (FileId, &str), &Function)> {
    let functions = linked.program.functions.enumerated();
    functions.map(|(id, written)| (id, (linked.program.units[written.unit].file, &*written.body.name), &*written.body))
}

/// A function of a header is dead only if no unit's copy of it runs.
pub(crate) fn changes_dead_code(linked: &Linked, live: &World, selection: &Selection) -> bool {
    let functions: BTreeSet<FunctionId> = selection.nodes.iter().map(|&(function, _)| function).collect();
    functions
        .into_iter()
        .filter_map(|function| linked.program.functions[function].body.source)
        .any(|source| functions_around(linked, source.name.file, source.name.start).iter().all(|&copy| !live.has(copy)))
}

/// One for each token, or `None` where that is in text that only this version has.
fn meanings(body: &Function, version: Version, hunks: &Hunks) -> impl Iterator<Item = Option<Sense>> {
    body.tokens.pairs().map(move |(node, &token)| {
        let base = body.place_of(node).map(|place| discriminant(&place.base));
        Some((hunks.today(version, token)?, discriminant(&body.nodes[node].op), base))
    })
}
