//! Answers for a version whose pointers are still being followed, from those of the version before.

use std::sync::Arc;

use super::Analysis;
use crate::base::Monitor;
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
    /// It has the same outline.
    pub(super) forerunner: Arc<Analysis>,
}

impl Forecast {
    /// For a likely slice or ripple. `None` if it was cancelled, or is about code that did not run before.
    pub(in crate::query) fn answer(
        &self,
        question: &Question,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Option<Answer> {
        let Self { linked, snippets, models, prepass, salvage, forerunner, .. } = self;
        let selections = question.criteria().into_iter().map(|criterion| select(linked, criterion).ok());
        let selections: &Vec<Selection> = &selections.collect::<Option<_>>()?;
        let known =
            forerunner.worlds.likely_live().filter(|_| selections.iter().all(|it| forerunner.worlds.is_live(it)))?;

        let earlier = Prepassed { program: &forerunner.linked.program, prepass: forerunner.worlds.prepass() };
        let workshop = Workshop { program: &linked.program, models, prepass, drafts: &salvage.drafts };
        let world = &known.forecast(earlier, workshop, monitor).ok()?;
        let direction = if matches!(question, Question::Ripple(_)) { Direction::Forward } else { Direction::Backward };
        let (lens, previewed) = (ChosenLens::Kept(&world.precise), &Previewed::default());
        let search = NearSearch { world, lens, selections, direction, previewed };
        let twins = flooded::likely_alone(search, Presenter::new(linked, snippets, world), options);
        let mut answer = likely::ordered(linked, twins, Basis::Likely);
        answer.word_provisos();
        Some(answer)
    }
}
