//! The assumptions that an answer rests on, and those of the whole analysis.

use std::collections::BTreeSet;

use crate::base::some_of;
use crate::memory::{Hub, Method, Origin, RegionId};
use crate::query::engine::found::Found;
use crate::query::engine::world::World;
use crate::query::select::criterion::Selection;
use crate::query::{Analysis, Answer, Mark};
use crate::source::Span;

pub(crate) const NO_MAIN: &str =
    "there is no main(): an outside caller is assumed to call the exported functions in any order";

impl Analysis {
    pub(crate) fn answer(&self, found: &Found, marks: Vec<Mark>, selections: &[Selection], if_empty: &str) -> Answer {
        let mut criteria: Vec<Span> = selections.iter().flat_map(|selection| &selection.tokens).copied().collect();
        criteria.sort_unstable_by_key(|&span| self.index.order(span));
        criteria.dedup();
        let notes =
            marks.is_empty().then(|| if_empty.to_owned()).into_iter().chain(self.notes(found, selections)).collect();
        Answer { marks, criteria, notes, ..Answer::default() }
    }

    pub(crate) fn precision_given_up(&self) -> Vec<String> {
        let memory = &self.live.memory;
        let hubs: Vec<RegionId> =
            memory.regions.all.ids().filter(|&region| self.live.graph.hubs_of(region).next().is_some()).collect();
        let mut precision = self.hub_notes(&self.live, &hubs);
        precision.extend(method_note(memory.method));
        precision.extend(
            memory
                .is_cloning_capped
                .then(|| "some functions are analysed once for calls that pass them different variables".to_owned()),
        );
        precision
    }

    pub(crate) fn notes(&self, found: &Found, selections: &[Selection]) -> Vec<String> {
        let (world, mut notes) = (found.world, Vec::new());
        let entered = || world.memory.instances.enumerated().filter(|&(id, _)| found.is_entered[id]);
        if !std::ptr::eq(world, &self.live) {
            let functions = selections.iter().flat_map(|selection| &selection.nodes).map(|&(function, _)| function);
            let names: BTreeSet<String> = functions
                .filter(|&function| !self.live.has(function))
                .map(|function| format!("{}()", self.program.functions[function].body.name))
                .collect();
            notes.push(format!(
                "nothing that runs calls {}: an outside caller is assumed to call all such code in any order",
                some_of(&names)
            ));
        } else if self.program.mains().next().is_none() && found.is_entered[crate::memory::Instance::START] {
            notes.push(NO_MAIN.to_owned());
        }
        let unknown = entered().filter_map(|(_, instance)| match &instance.origin {
            Origin::Opaque { why, .. } => Some(why.as_str()),
            _ => None,
        });
        let unknown: BTreeSet<&str> = unknown.collect();
        notes.extend(
            unknown.into_iter().map(|why| format!("{why}: it is assumed to read and write all that it can reach")),
        );
        notes.extend(self.hub_notes(world, &found.hubs));
        if world.memory.method != Method::Untyped
            && entered().any(|(id, instance)| {
                instance.body.nodes.ids().any(|node| !world.memory.regions.of(id, node).is_empty())
            })
        {
            notes.extend(method_note(world.memory.method));
        }
        notes
    }

    fn hub_notes(&self, world: &World, hubs: &[RegionId]) -> Vec<String> {
        let causes = [
            (Hub::Concurrent, "a thread, a handler or another process shares", "it may read or write that at any time"),
            (
                Hub::OverBudget,
                if world.memory.has_sudden_jumps {
                    "a handler may jump out of any code that uses"
                } else {
                    "too many calls pass on"
                },
                "there, every write is taken to reach every read",
            ),
        ];
        let note = |(cause, words, outcome): (Hub, &str, &str)| {
            let regions: Vec<RegionId> =
                hubs.iter().copied().filter(|&region| world.memory.effects.hub_cause(region) == Some(cause)).collect();
            let globals = regions.iter().map(|&region| world.memory.regions.all[region].global);
            let names: BTreeSet<&str> = globals
                .clone()
                .flatten()
                .map(|global| self.program.globals[global].name.as_str())
                .filter(|name| !name.is_empty())
                .collect();
            let what = match (names.is_empty(), globals.clone().all(|global| global.is_some())) {
                (true, _) => "some memory behind pointers".to_owned(),
                (false, true) => some_of(names),
                (false, false) => format!("{}, and some memory behind pointers", some_of(names)),
            };
            (!regions.is_empty()).then(|| format!("{words} {what}: {outcome}"))
        };
        causes.into_iter().filter_map(note).collect()
    }
}

fn method_note(method: Method) -> Option<String> {
    let assumed = match method {
        Method::Untyped => return None,
        Method::Fitting => "a struct or a function is not used as one of another type unless a cast relates the two",
        Method::ByType => "structs of one type count as one, and are not used as others unless a cast relates them",
        Method::Pooled => "structs of one type count as one, and a pointer with many targets has those of all such",
    };
    Some(format!("pointers are too tangled to follow without types: {assumed}"))
}
