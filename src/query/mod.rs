//! Turns a graph and a criterion into spans.
//!
//! - A *world* is the graph of the code that some roots reach. It is *whole*, or has only what is *likely*.
//! - A *point* is a node of an instance: what a vertex is shown as.
//! - A *walk* follows edges from some vertices, and *found* is what it leaves to be shown.

mod answer;
mod ask;
mod codebase;
mod engine;
mod linked;
mod papers;
mod present;
mod question;
mod report;
mod select;
#[cfg(test)]
mod tests;

use std::ops::Deref;

pub(crate) use self::answer::*;
pub(crate) use self::ask::impact::Rebuild;
use self::codebase::Bundle;
pub(crate) use self::codebase::{Codebase, Dependent, Legacy, ProgramOutline, Tree};
use self::engine::world::World;
use self::engine::worlds::{Code, Worlds, live_roots};
use self::linked::Linked;
use self::present::pieces::Pieces;
pub(crate) use self::question::*;
pub(crate) use self::report::*;
use self::select::criterion::Selection;
use crate::base::{Cancelled, Monitor};
use crate::memory::Models;
use crate::sdg::Direction;

/// Everything known about one version of one bundle. Immutable, and shared by threads.
pub(crate) struct Analysis {
    linked: Linked,
    bundle: Bundle,
    pieces: Pieces,
    worlds: Worlds,
    rebuild: Rebuild,
}

impl Analysis {
    /// Runs on the current rayon pool. `earlier` is an analysis of the same code, whose graphs are taken over.
    fn build(
        linked: Linked,
        bundle: Bundle,
        models: &Models,
        rebuild: Rebuild,
        earlier: Option<&Self>,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        let Linked { program, sources, index, units } = &linked;
        let worlds = || match earlier {
            Some(earlier) => Ok(earlier.worlds.carried_to(program)),
            None => {
                let models = &models.for_units(units);
                Ok(Worlds::around(World::build(program, models, &live_roots(program), monitor)?, models))
            }
        };
        let (worlds, pieces) = rayon::join(worlds, || Pieces::new(program, sources, index));
        Ok(Self { linked, bundle, pieces, worlds: worlds?, rebuild })
    }

    /// Can take 100 ms and more on a large program.
    pub(crate) fn ask(&self, question: &Question, options: &Options) -> Result<Answer, QueryError> {
        match (question, options.basis, options.order) {
            (Question::Dice { bad, good }, ..) => ask::dice::of_values(self, bad, good, options),
            (Question::Suspects { .. }, ..) | (_, Basis::Whole, Order::None) => self.ask_one(question, options),
            _ => ask::likely::ask_both(self, question, options),
        }
    }

    /// Of one graph alone, and in no order.
    fn ask_one(&self, question: &Question, options: &Options) -> Result<Answer, QueryError> {
        match question {
            Question::Slice(criteria) => self.slice(&self.select_all(criteria)?, Direction::Backward, options),
            Question::Ripple(criteria) => self.slice(&self.select_all(criteria)?, Direction::Forward, options),
            Question::Dice { bad, good } => self.dice(self.select(bad)?, self.select_all(good)?, options),
            Question::Suspects { bad, good, runs } => ask::dice::of_runs(self, bad.as_ref(), good, runs, options),
            Question::Chop { source, target } => self.chop([self.select(source)?, self.select(target)?], options),
            Question::Why { criterion, place } => self.why([self.select(criterion)?, self.select(place)?], options),
            Question::Reach(criterion) => Ok(self.reach(self.select(criterion)?, options)),
            Question::Defs(criterion) => Ok(self.defs(self.select(criterion)?, options)),
            Question::Deps(criterion) => self.deps(self.select(criterion)?, options),
            Question::Impact(changes) => self.impact(changes, options),
            Question::Alias { first, second } => Ok(self.alias([self.select(first)?, self.select(second)?])),
        }
    }

    fn select_all(&self, criteria: &[Criterion]) -> Result<Vec<Selection>, QueryError> {
        criteria.iter().map(|criterion| self.select(criterion)).collect()
    }

    /// Whether `main` reaches some of what it selects.
    fn runs(&self, criterion: &Criterion) -> bool {
        self.select(criterion)
            .is_ok_and(|selection| selection.nodes.iter().any(|&(function, _)| self.live().has(function)))
    }

    fn live(&self) -> &World {
        &self.worlds.live
    }

    /// The smallest world that has some code of each selection.
    fn world_for(&self, selections: &[Selection], basis: Basis) -> &World {
        let is_live = |selection: &Selection| selection.nodes.iter().any(|&(function, _)| self.live().has(function));
        self.world(if selections.iter().all(is_live) { Code::Live } else { Code::All }, basis)
    }

    fn world(&self, code: Code, basis: Basis) -> &World {
        self.worlds.get(&self.program, code, basis)
    }
}

impl Deref for Analysis {
    type Target = Linked;

    fn deref(&self) -> &Linked {
        &self.linked
    }
}
