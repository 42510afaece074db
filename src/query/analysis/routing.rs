//! Which graphs a question needs, and which functions of `ask` then answer it.

use std::sync::Arc;

use super::Analysis;
use crate::base::{Cancelled, Monitor};
use crate::query::ask::dice::{self, RunDice};
use crate::query::ask::impact::{self, ChangedCode, Hunks, Revision};
use crate::query::ask::likely::{self, NearSearch, Twins};
use crate::query::ask::{alias, chop, defs, deps, flooded, reach, slice, why};
use crate::query::engine::world::{ChosenLens, World};
use crate::query::engine::worlds::Code;
use crate::query::select::criterion::Selection;
use crate::query::{Answer, Basis, Changes, Criterion, Options, Order, Question, Runs, Unanswered};
use crate::sdg::Direction::{self, Backward, Forward};

/// A question on its way through one analysis.
#[derive(Clone, Copy)]
pub(super) struct Inquiry<'a> {
    pub(super) analysis: &'a Analysis,
    pub(super) question: &'a Question,
    /// One for each of [`Question::criteria`].
    pub(super) selections: &'a [Selection],
    pub(super) monitor: &'a dyn Monitor,
}

impl<'a> Inquiry<'a> {
    pub(super) fn answer(self, options: &Options) -> Result<Answer, Unanswered> {
        match self.question {
            Question::Dice { bad, .. } => self.dice_of_values(bad, options),
            Question::Suspects { .. } => self.of_one_graph(options),
            _ if options.order == Order::Preview => {
                let search = self.search_for_nearest(options)?;
                Ok(search.map(|search| search.preview(self.analysis.presenter())).unwrap_or_default())
            }
            _ if self.question.is_flooded(options) => self.flooded(options),
            _ if options.is_plain() => self.of_one_graph(options),
            _ => self.reconciled(options),
        }
    }

    /// On the basis that `options` name, and in no order.
    fn of_one_graph(self, options: &Options) -> Result<Answer, Unanswered> {
        let Self { analysis, selections, .. } = self;
        let (code, presenter) = (self.code(), analysis.presenter());
        let world = || self.world(code, options.basis);
        let lens = |direction| self.lens(world()?, options, direction);
        let barred = || world().map(|world| world.barred(options.executed.as_deref(), &analysis.linked.sources));
        Ok(match self.question {
            Question::Slice(_) => slice::answer(world()?, &*lens(Backward)?, presenter, selections, Backward, options)?,
            Question::Ripple(_) => slice::answer(world()?, &*lens(Forward)?, presenter, selections, Forward, options)?,
            Question::Dice { .. } => slice::difference(world()?, &*lens(Backward)?, presenter, selections, options)?,
            Question::Suspects { bad, good, runs } => self.dice_of_runs(bad.as_ref(), good, runs, options)?,
            Question::Chop { .. } => chop::answer(world()?, &*lens(Forward)?, presenter, selections, options)?,
            Question::Why { .. } => {
                // Telling what is assumed takes the likely graph, which a plain whole answer does not pay for.
                let is_compared = options.basis == Basis::Whole && options.order != Order::None;
                let likely = is_compared.then(|| self.world(code, Basis::Likely)).transpose()?;
                why::answer(world()?, &*lens(Backward)?, likely, presenter, selections, options)
            }
            Question::Reach(_) => reach::answer(world()?, barred()?, presenter, &selections[0]),
            Question::Defs(_) => defs::answer(world()?, &barred()?, presenter, &selections[0]),
            Question::Deps(_) => deps::answer(world()?, &*lens(Backward)?, presenter, &selections[0], options)?,
            Question::Impact(changes) => self.impact(changes, options)?,
            Question::Alias { .. } => {
                let roots = analysis.worlds.roots(&analysis.linked.program, code);
                alias::answer(
                    &analysis.linked,
                    analysis.worlds.models(),
                    analysis.worlds.prepass(),
                    &roots,
                    selections,
                    self.monitor,
                )?
            }
        })
    }

    /// With the order of all lines.
    fn reconciled(self, options: &Options) -> Result<Answer, Unanswered> {
        Ok(likely::reconciled(&self.analysis.linked, self.question, self.twins(options)?, options.basis))
    }

    fn flooded(self, options: &Options) -> Result<Answer, Unanswered> {
        let Some(search) = self.search_for_nearest(options)? else { return self.reconciled(options) };
        let (Analysis { linked, shown_trunks, .. }, whole) = (self.analysis, self.world(self.code(), Basis::Whole)?);
        let worlds = [search.world, whole];
        let twins = flooded::twins(whole, search, self.analysis.presenter(), shown_trunks, options);
        let answer = likely::ordered(linked, twins, options.basis);
        let searches = Vec::from_iter(worlds.into_iter().filter_map(World::search_for_gates));
        if !searches.is_empty() {
            // Not on the pool, which the view of this answer still needs.
            std::thread::Builder::new().spawn(|| searches.into_iter().for_each(|search| search())).ok();
        }
        Ok(answer)
    }

    fn twins(self, options: &Options) -> Result<Twins, Unanswered> {
        let on = |basis| self.of_one_graph(&Options { basis, ..options.clone() });
        // Tasks that run side by side would each make what both lack: a graph, a lens, or the earlier revision.
        self.world(self.code(), Basis::Likely)?;
        let search = self.search_for_nearest(options)?;
        let near = || search.map(|search| search.run(self.analysis.presenter())).unwrap_or_default();
        let (whole, (likely, near)) = match self.question {
            Question::Impact(_) => (on(Basis::Whole), (on(Basis::Likely), near())),
            _ => {
                let (likely, (whole, near)) =
                    rayon::join(|| on(Basis::Likely), || rayon::join(|| on(Basis::Whole), near));
                (whole, (likely, near))
            }
        };
        Ok(Twins { whole: whole?, likely: likely?, near })
    }

    fn search_for_nearest(self, options: &Options) -> Result<Option<NearSearch<'a>>, Cancelled> {
        let (selections, direction) = match self.question {
            _ if options.order == Order::None => return Ok(None),
            Question::Slice(_) | Question::Reach(_) | Question::Defs(_) => (self.selections, Backward),
            Question::Ripple(_) => (self.selections, Forward),
            Question::Dice { .. } => (&self.selections[..1], Backward),
            Question::Chop { .. } => (&self.selections[1..], Backward),
            // Their distances are their order.
            Question::Suspects { .. }
            | Question::Why { .. }
            | Question::Deps(_)
            | Question::Impact(_)
            | Question::Alias { .. } => return Ok(None),
        };
        let world = self.world(self.analysis.worlds.code_for(selections), Basis::Likely)?;
        let (lens, previewed) = (self.lens(world, options, direction)?, &self.analysis.previewed);
        Ok(Some(NearSearch { world, lens, selections, direction, previewed }))
    }

    fn dice_of_values(self, bad: &Criterion, options: &Options) -> Result<Answer, Unanswered> {
        let (linked, twins) = (&self.analysis.linked, self.twins(options)?);
        let unclipped = twins.likely.marks.clone();
        let mut answer = if options.is_plain() {
            twins.whole
        } else {
            likely::reconciled(linked, self.question, twins, options.basis)
        };
        if !answer.marks.is_empty() || !unclipped.is_empty() {
            let slice =
                Inquiry { question: &Question::Slice(vec![bad.clone()]), selections: &self.selections[..1], ..self };
            let order = slice.reconciled(&Options { order: Order::All, ..options.clone() })?.order;
            answer.suspects =
                dice::of_values(linked, self.world(slice.code(), Basis::Likely)?, &answer.marks, &unclipped, &order);
        }
        Ok(answer)
    }

    fn dice_of_runs(
        self,
        bad: Option<&Criterion>,
        good: &[Criterion],
        runs: &Runs,
        options: &Options,
    ) -> Result<Answer, Unanswered> {
        let dice = RunDice::new(&self.analysis.linked, self.world(Code::Live, Basis::Likely)?, runs);
        let in_failing_runs = Options { executed: Some(Arc::new(dice.failing_coverage())), ..options.clone() };
        let (of_bad, of_good) = self.selections.split_at(usize::from(bad.is_some()));
        let cleared = match good {
            [] => Vec::new(),
            _ => {
                let slice = Inquiry { question: &Question::Slice(good.to_vec()), selections: of_good, ..self };
                slice.of_one_graph(&Options { basis: Basis::Likely, depth: None, ..in_failing_runs.clone() })?.marks
            }
        };
        let slice = bad.map(|bad| {
            Inquiry { question: &Question::Slice(vec![bad.clone()]), selections: of_bad, ..self }
                .reconciled(&in_failing_runs)
        });
        Ok(dice.answer(slice.transpose()?, &cleared, options.basis))
    }

    fn impact(self, changes: &Changes, options: &Options) -> Result<Answer, Unanswered> {
        if *changes == Changes::default() {
            return Ok(Answer { notes: vec!["no C source has changed".into()], ..Answer::default() });
        }
        let Self { analysis: today, monitor, .. } = self;
        let hunks = Hunks::new(&changes.lines, &today.linked.sources);
        let earlier = (today.rebuild)(hunks.earlier_texts(&today.linked.sources), monitor)?;
        let ChangedCode { added, removed } =
            ChangedCode::between(&today.linked, &earlier.linked, &hunks, &changes.macros);

        let is_dead = impact::changes_dead_code(&today.linked, &today.worlds.live, &added);
        let world = self.world(if is_dead { Code::All } else { Code::Live }, options.basis)?;
        let lens = self.lens(world, options, Forward)?;
        let now = Revision { world, lens: &lens, presenter: today.presenter(), changed: added };

        // The run was recorded on today's code, and may no longer take the paths that the earlier code did.
        let any_run = Options { executed: None, ..options.clone() };
        let world = earlier.world(Code::Live, options.basis, monitor)?;
        let lens = world.lens(&any_run, Forward, &earlier.linked.sources, monitor)?;
        let before = Revision { world, lens: &lens, presenter: earlier.presenter(), changed: removed };
        Ok(impact::answer(now, before, &hunks, options)?)
    }

    /// The least that holds the answer.
    fn code(self) -> Code {
        let Analysis { linked, worlds, .. } = self.analysis;
        match self.question {
            Question::Defs(_) if defs::is_written_by_dead_code(linked, &worlds.live, &self.selections[0]) => Code::All,
            _ => worlds.code_for(self.selections),
        }
    }

    fn world(self, code: Code, basis: Basis) -> Result<&'a World, Cancelled> {
        self.analysis.world(code, basis, self.monitor)
    }

    fn lens(self, world: &'a World, options: &Options, direction: Direction) -> Result<ChosenLens<'a>, Cancelled> {
        world.lens(options, direction, &self.analysis.linked.sources, self.monitor)
    }
}
