//! The ripple of a change.
//!
//! Code behaves as it did unless its slice holds changed code in today's program or in the earlier one (Horwitz, Prins
//! and Reps, "Integrating Noninterfering Versions of Programs"). So both are rippled: only the earlier one knows what
//! deleted code did.

mod hunks;
mod names;

use std::collections::BTreeSet;
use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::hunks::{Hunks, Version};
use crate::ir::{Base, Function, FunctionId, Op};
use crate::query::engine::found::Found;
use crate::query::engine::world::World;
use crate::query::engine::worlds::Code;
use crate::query::present::marks::Aids;
use crate::query::select::criterion::Selection;
use crate::query::{Analysis, Answer, Changes, Options, QueryError};
use crate::sdg::Direction;
use crate::source::{FileId, Span};

/// Builds the program as it would be if some files had other texts. Files keep their ids.
pub(crate) type Rebuild = Box<dyn Fn(Vec<(FileId, String)>) -> Result<Arc<Analysis>, String> + Send + Sync>;

/// A token in today's text, with the kind of node that it is part of. A new declaration can turn a global into a local.
type Meaning = (Span, Discriminant<Op>, Option<Discriminant<Base>>);

impl Analysis {
    pub(crate) fn impact(&self, changes: &Changes, options: &Options) -> Result<Answer, QueryError> {
        if *changes == Changes::default() {
            return Ok(Answer { notes: vec!["no C source has changed".into()], ..Answer::default() });
        }
        let hunks = Hunks::new(&changes.lines, &self.sources);
        let earlier = (self.rebuild)(hunks.earlier_texts(&self.sources))
            .map_err(|reason| QueryError(format!("cannot open the program as it was: {reason}")))?;
        let names = names::changed(self, &earlier, &hunks, &changes.macros);
        let added = [self.changed_code(Version::Today, &earlier, &hunks, &names)];
        let removed = [earlier.changed_code(Version::Earlier, self, &hunks, &names)];

        let world = self.world(if self.changes_dead_code(&added[0]) { Code::All } else { Code::Live }, options.basis);
        let found = self.ripple(world, &added, options)?;
        // The run was recorded on today's code, and may no longer take the paths that the earlier code did.
        let earlier_world = earlier.world(Code::Live, options.basis);
        let lost = earlier.ripple(earlier_world, &removed, &Options { executed: None, ..options.clone() })?;

        let has_run = |span: &Span| {
            let line = self.sources.line_at(*span);
            options.executed.as_ref().zip(line).is_none_or(|(run, line)| run.lines.get(&line) != Some(&false))
        };
        let mut tokens = self.tokens(&found, Aids::Hidden);
        let today = |span| hunks.today(Version::Earlier, span).filter(has_run);
        self.add_tokens(
            &mut tokens,
            earlier
                .spans_of(&earlier.tokens(&lost, Aids::Hidden))
                .filter_map(|(span, distance)| Some((today(span)?, distance))),
        );

        let mut answer =
            self.answer(&found, self.joined(&tokens), &added, "the changed lines affect no code that runs");
        for note in earlier.notes(&lost, &removed) {
            if !answer.notes.contains(&note) {
                answer.notes.push(format!("before the change, {note}"));
            }
        }
        Ok(answer)
    }

    fn ripple<'w>(&self, world: &'w World, seeds: &[Selection], options: &Options) -> Result<Found<'w>, QueryError> {
        world.slice(seeds, Direction::Forward, &world.lens(options, Direction::Forward, &self.sources), options)
    }

    /// The nodes that `other` does not have, and those that use a changed name.
    fn changed_code(&self, version: Version, other: &Analysis, hunks: &Hunks, names: &FxHashSet<String>) -> Selection {
        let counterparts: FxHashMap<_, _> = other.functions_by_name().map(|(_, name, body)| (name, body)).collect();
        let mut selection = Selection { has_whole_calls: true, ..Selection::default() };
        let mut select = |function, node, token| {
            selection.nodes.push((function, node));
            selection.tokens.push(token);
        };
        for (function, name, body) in self.functions_by_name() {
            let counterpart = counterparts.get(&name).copied();
            let known = || counterpart.into_iter().flat_map(|other| meanings(other, version.other(), hunks));
            let own = || meanings(body, version, hunks);
            if counterpart.is_some_and(|other| std::ptr::eq(other, body)) || own().eq(known().flatten().map(Some)) {
                continue;
            }
            let known: FxHashSet<Meaning> = known().flatten().collect();
            for ((node, &token), meaning) in body.tokens.pairs().zip(own()) {
                if meaning.is_none_or(|meaning| !known.contains(&meaning)) {
                    select(function, node, token);
                }
            }
        }
        if !names.is_empty() {
            for (function, linked) in self.program.functions.enumerated() {
                self.uses_of(names, &linked.body).for_each(|(node, token)| select(function, node, token));
            }
        }
        selection.nodes.sort_unstable();
        selection.nodes.dedup();
        selection
    }

    /// A name includes the unit's file.
    fn functions_by_name(&self) -> impl Iterator<Item = (FunctionId, (FileId, &str), &Function)> {
        let functions = self.program.functions.enumerated();
        functions.map(|(id, linked)| (id, (self.program.units[linked.unit].file, &*linked.body.name), &*linked.body))
    }

    /// A function of a header is dead only if no unit's copy of it runs.
    fn changes_dead_code(&self, selection: &Selection) -> bool {
        let functions: BTreeSet<FunctionId> = selection.nodes.iter().map(|&(function, _)| function).collect();
        functions.into_iter().filter_map(|function| self.program.functions[function].body.source).any(|source| {
            self.functions_around(source.name.file, source.name.start).iter().all(|&copy| !self.live().has(copy))
        })
    }
}

/// One for each token, or `None` where that is in text that only this version has.
fn meanings(body: &Function, version: Version, hunks: &Hunks) -> impl Iterator<Item = Option<Meaning>> {
    body.tokens.pairs().map(move |(node, &token)| {
        let base = body.place_of(node).map(|place| discriminant(&place.base));
        Some((hunks.today(version, token)?, discriminant(&body.nodes[node].op), base))
    })
}
