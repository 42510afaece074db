//! One version of one bundle: its linked code, its graphs, and the way into them for each thing that can be asked.

#[cfg(test)]
mod amendment_tests;
mod forecast;
#[cfg(test)]
mod forecast_tests;
#[cfg(test)]
mod redone;
mod routing;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub(crate) use self::forecast::Forecast;
#[cfg(test)]
pub(crate) use self::redone::Redone;
use self::routing::Inquiry;
use super::Unanswered;
use super::ask::flooded::ShownTrunks;
use super::ask::likely::Previewed;
use super::ask::tree::{self, Reached};
use super::ask::{calls, extract, function_graph};
use super::codebase::Bundle;
use super::papers::compare;
use super::present::notes;
use crate::base::{Cancelled, Monitor};
use crate::ir::Edits;
use crate::memory::{Amendment, Models, Prepass, Prepassed};
use crate::query::engine::world::{Workshop, World};
use crate::query::engine::worlds::{Code, Remains, Salvage, Worlds};
use crate::query::present::presenter::Presenter;
use crate::query::present::snippets::Snippets;
use crate::query::select::criterion::{Selection, select};
use crate::query::{
    Answer, Basis, Calls, Comparison, Criterion, FunctionGraph, Linked, Options, QueryError, Question, Step,
};
use crate::sdg::Direction;
use crate::source::FileId;

/// Builds the program as it would be if some files had other texts. Files keep their ids.
pub(super) type Rebuild =
    Box<dyn Fn(Vec<(FileId, String)>, &dyn Monitor) -> Result<Arc<Analysis>, Unanswered> + Send + Sync>;

/// Immutable, and shared by threads. A graph that a question lacks is made then, under that question's monitor.
pub(super) struct Analysis {
    pub(super) linked: Arc<Linked>,
    pub(super) bundle: Bundle,
    snippets: Arc<Snippets>,
    shown_trunks: ShownTrunks,
    previewed: Previewed,
    worlds: Worlds,
    rebuild: Rebuild,
    /// For the graphs that are made later.
    salvage: Arc<Salvage>,
}

/// What an analysis is left by earlier versions of the tree.
#[derive(Default)]
pub(super) struct Heritage<'a> {
    pub(super) ancestor: Option<Ancestor>,
    /// One that links the same files.
    pub(super) forerunner: Option<Arc<Analysis>>,
    pub(super) salvage: Arc<Salvage>,
    /// Gets what can be guessed from that, if pointers have to be followed again.
    pub(super) foresee: Option<Foresee<'a>>,
}

pub(crate) type Foresee<'a> = &'a (dyn Fn(Forecast) + Sync);

/// An analysis of code that differs at most in statements.
pub(super) struct Ancestor {
    pub(super) analysis: Arc<Analysis>,
    /// With none, its graphs are taken over.
    pub(super) edited: Edits,
}

impl Ancestor {
    fn remains_in(&self, new: Prepassed) -> Remains<'_> {
        let Analysis { linked, worlds, .. } = &*self.analysis;
        let edit =
            Amendment::between(Prepassed { program: &linked.program, prepass: worlds.prepass() }, new, &self.edited);
        edit.map_or(Remains::Nothing, |edit| worlds.remains_after(&edit))
    }
}

impl Analysis {
    /// Runs on the current rayon pool.
    pub(super) fn build(
        linked: Linked,
        bundle: Bundle,
        models: &Models,
        rebuild: Rebuild,
        Heritage { ancestor, forerunner, salvage, foresee }: Heritage,
        expected: Basis,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        let linked = Arc::new(linked);
        let Linked { program, units, .. } = &*linked;
        let is_numbered_alike = |earlier: &&Arc<Self>| program.has_outline_of(&earlier.linked.program);
        let numbered =
            || match ancestor.as_ref().map(|it| &it.analysis).or_else(|| forerunner.as_ref().filter(is_numbered_alike))
            {
                Some(earlier) => Arc::new(earlier.snippets.after_edit(&earlier.linked, &linked)),
                None => Snippets::new(&linked).into(),
            };
        let (worlds, snippets) = match &ancestor {
            Some(Ancestor { analysis: earlier, edited }) if edited.functions.is_empty() => {
                rayon::join(|| Ok(earlier.worlds.carried_to(program)), numbered)
            }
            _ => {
                let models = &models.for_units(units);
                // The prepass can use all cores, and the solver after it leaves one for the snippets.
                let prepass: &Arc<Prepass> = &Prepass::of(program, models, &salvage.prepasses).into();
                let workshop = Workshop { program, models, prepass, drafts: &salvage.drafts };
                let remains =
                    ancestor.as_ref().map_or(Remains::Nothing, |it| it.remains_in(Prepassed { program, prepass }));
                let foreseen = foresee.zip(forerunner.clone()).filter(|_| !matches!(remains, Remains::Aliasings(..)));
                rayon::join(
                    || Worlds::build(workshop, prepass.clone(), remains, expected, monitor),
                    || {
                        let snippets = numbered();
                        if let Some((foresee, forerunner)) = foreseen {
                            let (bundle, linked, snippets) = (bundle.clone(), linked.clone(), snippets.clone());
                            let (models, prepass, salvage) = (models.clone(), prepass.clone(), salvage.clone());
                            foresee(Forecast { bundle, linked, snippets, models, prepass, salvage, forerunner });
                        }
                        snippets
                    },
                )
            }
        };
        let (shown_trunks, previewed) = Default::default();
        Ok(Self { linked, bundle, snippets, shown_trunks, previewed, worlds: worlds?, rebuild, salvage })
    }

    pub(super) fn add_to(&self, salvage: &mut Salvage) {
        self.worlds.add_to(salvage);
    }

    /// Makes now what the first question on `basis` would wait for.
    pub(super) fn prepare(&self, basis: Basis, monitor: &dyn Monitor) -> Result<(), Cancelled> {
        self.world(Code::Live, basis, monitor).map(drop)
    }

    pub(super) fn ask(
        &self,
        question: &Question,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Result<Answer, Unanswered> {
        let selections = self.select_all(question.criteria())?;
        Inquiry { analysis: self, question, selections: &selections, monitor }.answer(options)
    }

    /// Whether `main` reaches some of what it selects.
    pub(super) fn runs(&self, criterion: &Criterion) -> bool {
        select(&self.linked, criterion).is_ok_and(|selection| self.worlds.is_live(&selection))
    }

    pub(super) fn dependences_of_criterion(
        &self,
        criterion: &Criterion,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Result<Vec<(Step, Reached)>, Unanswered> {
        let selections = self.select_all([criterion])?;
        let world = self.world(self.worlds.code_for(&selections), options.basis, monitor)?;
        let lens = world.lens(options, Direction::Backward, &self.linked.sources, monitor)?;
        Ok(tree::direct_dependences(&self.linked, world, &lens, &Reached::root(world, &lens, &selections)))
    }

    pub(super) fn dependences_of_reached(
        &self,
        reached: &Reached,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Result<Vec<(Step, Reached)>, Cancelled> {
        let world = self.world(reached.code, options.basis, monitor)?;
        let lens = world.lens(options, Direction::Backward, &self.linked.sources, monitor)?;
        Ok(tree::direct_dependences(&self.linked, world, &lens, reached))
    }

    pub(super) fn callers(&self, file: FileId, offset: u32) -> Option<Calls> {
        calls::callers(&self.linked, &self.worlds.live, file, offset)
    }

    pub(super) fn callees(&self, file: FileId, offset: u32) -> Option<Calls> {
        calls::callees(&self.linked, &self.worlds.live, file, offset)
    }

    pub(super) fn function_graph(&self, name: &str, monitor: &dyn Monitor) -> Result<FunctionGraph, Unanswered> {
        let entries = function_graph::entries(&self.linked, name)?;
        let world = self.world(self.worlds.code_for(std::slice::from_ref(&entries)), Basis::Whole, monitor)?;
        let graph = function_graph::graph(&self.linked, world, &entries);
        Ok(graph.ok_or_else(|| QueryError(format!("{name}() has no body")))?)
    }

    /// The new text of each of the user's files.
    pub(super) fn extract(
        &self,
        criteria: &[Criterion],
        monitor: &dyn Monitor,
    ) -> Result<Vec<(FileId, String)>, Unanswered> {
        let selections = self.select_all(criteria)?;
        let world = self.world(self.worlds.code_for(&selections), Basis::Whole, monitor)?;
        Ok(extract::texts(&self.linked, world, &selections))
    }

    pub(super) fn compare(&self, criteria: usize, seed: u64) -> Comparison {
        compare::compare(self.presenter(), &self.worlds.live, self.worlds.models(), criteria, seed)
    }

    pub(super) fn precision_given_up(&self) -> Vec<String> {
        notes::precision_given_up(&self.linked.program, &self.worlds.live)
    }

    fn select_all<'c>(&self, criteria: impl IntoIterator<Item = &'c Criterion>) -> Result<Vec<Selection>, QueryError> {
        criteria.into_iter().map(|criterion| select(&self.linked, criterion)).collect()
    }

    fn world(&self, code: Code, basis: Basis, monitor: &dyn Monitor) -> Result<&World, Cancelled> {
        self.worlds.get(&self.linked.program, code, basis, &self.salvage.drafts, monitor)
    }

    fn presenter(&self) -> Presenter<'_> {
        Presenter::new(&self.linked, &self.snippets, &self.worlds.live)
    }
}
