//! Turns a graph and a criterion into spans.
//!
//! - A *world* is the graph of the code that some roots reach.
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
use std::sync::OnceLock;

pub(crate) use self::answer::*;
pub(crate) use self::ask::impact::Rebuild;
use self::codebase::Link;
pub(crate) use self::codebase::{Codebase, Dependent, ProgramOutline, Tree};
use self::engine::world::World;
use self::linked::Linked;
use self::present::pieces::Pieces;
pub(crate) use self::question::*;
pub(crate) use self::report::*;
use self::select::criterion::Selection;
use crate::base::{Cancelled, Monitor};
use crate::ir::{self, FunctionId, Program};
use crate::memory::{Models, Roots};
use crate::sdg::Direction;

/// Everything known about one version of one link. Immutable, and shared by threads.
pub(crate) struct Analysis {
    linked: Linked,
    link: Link,
    models: Models,
    pieces: Pieces,
    /// What `main` reaches, or else an outside caller.
    live: World,
    /// With all other code too. It is made when that is first asked about.
    whole: OnceLock<World>,
    rebuild: Rebuild,
}

impl Analysis {
    /// Runs on the current rayon pool.
    fn build(
        linked: Linked,
        link: Link,
        models: &Models,
        rebuild: Rebuild,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        let Linked { program, sources, index, .. } = &linked;
        let (live, pieces) = rayon::join(
            || World::build(program, models, &live_roots(program), monitor),
            || Pieces::new(program, sources, index),
        );
        Ok(Self { linked, link, models: models.clone(), pieces, live: live?, whole: OnceLock::new(), rebuild })
    }

    /// Can take 100 ms and more on a large program.
    pub(crate) fn ask(&self, question: &Question, options: &Options) -> Result<Answer, QueryError> {
        match question {
            Question::Slice(criteria) => self.slice(&self.select_all(criteria)?, Direction::Backward, options),
            Question::Ripple(criteria) => self.slice(&self.select_all(criteria)?, Direction::Forward, options),
            Question::Dice { bad, good } => self.dice(self.select(bad)?, self.select_all(good)?, options),
            Question::Chop { source, target } => self.chop([self.select(source)?, self.select(target)?], options),
            Question::Why { criterion, place } => self.why([self.select(criterion)?, self.select(place)?], options),
            Question::Reach(criterion) => Ok(self.reach(self.select(criterion)?, options)),
            Question::Defs(criterion) => Ok(self.defs(self.select(criterion)?, options)),
            Question::Deps(criterion) => self.deps(self.select(criterion)?, options),
            Question::Impact(changes) => self.impact(changes, options),
        }
    }

    fn select_all(&self, criteria: &[Criterion]) -> Result<Vec<Selection>, QueryError> {
        criteria.iter().map(|criterion| self.select(criterion)).collect()
    }

    /// Whether `main` reaches some of what it selects.
    fn runs(&self, criterion: &Criterion) -> bool {
        self.select(criterion)
            .is_ok_and(|selection| selection.nodes.iter().any(|&(function, _)| self.live.has(function)))
    }

    /// The smallest world that has some code of each selection.
    fn world_for(&self, selections: &[Selection]) -> &World {
        let is_live = |selection: &Selection| selection.nodes.iter().any(|&(function, _)| self.live.has(function));
        if selections.iter().all(is_live) { &self.live } else { self.whole() }
    }

    fn whole(&self) -> &World {
        self.whole.get_or_init(|| {
            let mut leftovers = defined_functions(&self.program, |symbol| !symbol.is_internal);
            leftovers.extend(defined_functions(&self.program, |symbol| symbol.is_internal));
            let roots = Roots { leftovers, method: self.live.memory.method, ..live_roots(&self.program) };
            World::build_unwatched(&self.program, &self.models, &roots)
        })
    }
}

impl Deref for Analysis {
    type Target = Linked;

    fn deref(&self) -> &Linked {
        &self.linked
    }
}

fn live_roots(program: &Program) -> Roots {
    let is_library = program.mains().next().is_none();
    Roots { exported: defined_functions(program, |symbol| is_library && !symbol.is_internal), ..Roots::default() }
}

/// Among those in the user's files.
fn defined_functions(program: &Program, is_wanted: impl Fn(&ir::Symbol) -> bool) -> Vec<FunctionId> {
    let written = program.functions.enumerated().filter(|(_, function)| function.body.source.is_some());
    written.map(|(id, _)| id).filter(|&id| program.function_symbol(id).is_some_and(&is_wanted)).collect()
}
