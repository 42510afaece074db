//! Answers for a version whose pointers are still being followed, from those of the version before.

use std::sync::Arc;

use super::Analysis;
use crate::base::Monitor;
use crate::ir::{FunctionId, Renumbering};
use crate::memory::{Models, Prepass, Prepassed};
use crate::query::ask::flooded;
use crate::query::ask::likely::{self, NearSearch, Previewed};
use crate::query::codebase::Bundle;
use crate::query::engine::world::{ChosenLens, Workshop};
use crate::query::engine::worlds::Salvage;
use crate::query::present::presenter::Presenter;
use crate::query::present::snippets::Snippets;
use crate::query::select::criterion::{Selection, select};
use crate::query::{Answer, Basis, Linked, Options, Question};
use crate::sdg::Direction;

/// What an analysis has before it follows pointers. Nothing is guessed until it is asked.
pub(crate) struct Forecast {
    pub(in crate::query) bundle: Bundle,
    pub(super) linked: Arc<Linked>,
    pub(super) snippets: Arc<Snippets>,
    pub(super) models: Models,
    pub(super) prepass: Arc<Prepass>,
    pub(super) salvage: Arc<Salvage>,
    /// It links the same files.
    pub(super) forerunner: Arc<Analysis>,
}

impl Forecast {
    /// For a likely slice or ripple. `None` if it was cancelled, or there is too little to go by.
    pub(in crate::query) fn answer(
        &self,
        question: &Question,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Option<Answer> {
        let Self { linked, snippets, models, prepass, salvage, forerunner, .. } = self;
        let selections = question.criteria().into_iter().map(|criterion| select(linked, criterion).ok());
        let selections: &Vec<Selection> = &selections.collect::<Option<_>>()?;
        let (known, back) =
            (forerunner.worlds.likely_live()?, Renumbering::between(&linked.program, &forerunner.linked.program));
        let has_run = |&(function, _): &(FunctionId, _)| back.functions[function].is_some_and(|it| known.has(it));
        let is_live = selections.iter().all(|selection| selection.nodes.iter().any(has_run));
        // No access to a member of a changed struct would look like an old one.
        if !is_live || !linked.program.has_structs_of(&forerunner.linked.program) {
            return None;
        }

        let earlier = Prepassed { program: &forerunner.linked.program, prepass: forerunner.worlds.prepass() };
        let workshop = Workshop { program: &linked.program, models, prepass, drafts: &salvage.drafts };
        let world = &known.forecast(earlier, &back, workshop, monitor).ok()?;
        let direction = if matches!(question, Question::Ripple(_)) { Direction::Forward } else { Direction::Backward };
        let (lens, previewed) = (ChosenLens::Kept(&world.precise), &Previewed::default());
        let search = NearSearch { world, lens, selections, direction, previewed };
        let twins = flooded::likely_alone(search, Presenter::new(linked, snippets, world), options);
        let mut answer = likely::ordered(linked, twins, Basis::Likely);
        answer.word_provisos();
        Some(answer)
    }
}
