//! Tells tests what an analysis took over from an earlier one.

use super::Analysis;
use crate::base::Unwatched;
use crate::query::Basis;
use crate::query::engine::worlds::Code;

/// The names of the functions for which each step ran again, sorted.
pub(crate) struct Redone {
    pub(crate) facts: Vec<String>,
    pub(crate) whole_drafts: Vec<String>,
    pub(crate) likely_drafts: Vec<String>,
}

impl Analysis {
    pub(in crate::query) fn redone_since(&self, earlier: &Self) -> Redone {
        let sorted = |mut names: Vec<String>| {
            names.sort();
            names
        };
        let [worlds, before] = [self, earlier]
            .map(|it| [Basis::Whole, Basis::Likely].map(|basis| it.world(Code::Live, basis, &Unwatched).unwrap()));
        let [whole_drafts, likely_drafts] = worlds.map(|world| {
            let written = world.memory.instances.enumerated().filter(|(_, instance)| instance.body.source.is_some());
            let is_kept = |id| before.iter().any(|it| world.graph.shares_draft_of(&world.memory, id, &it.graph));
            let redone = written.filter(|&(id, _)| !is_kept(id));
            sorted(redone.map(|(_, instance)| instance.body.name.clone()).collect())
        });
        let written = self.linked.program.functions.enumerated().filter(|(_, it)| it.body.source.is_some());
        let redone = written.filter(|&(id, _)| !self.worlds.prepass().shares_facts_of(id, earlier.worlds.prepass()));
        Redone { facts: sorted(redone.map(|(_, it)| it.body.name.clone()).collect()), whole_drafts, likely_drafts }
    }
}
