//! Sets the answers of the whole graph and of the likely one side by side.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use crate::base::locked;
use crate::query::engine::found::Found;
use crate::query::engine::latest::SliceKey;
use crate::query::engine::nearness;
use crate::query::engine::world::{ChosenLens, World};
use crate::query::present::first_screen::NamingLines;
use crate::query::present::marks::{Aids, by_file};
use crate::query::present::order::{MarksToRank, ranked_lines};
use crate::query::present::presenter::Presenter;
use crate::query::select::criterion::Selection;
use crate::query::select::navigation::functions_around;
use crate::query::select::seeds::seeds_of;
use crate::query::{Answer, Basis, Linked, Mark, Question, RankedLine, Scope};
use crate::sdg::{Direction, VertexId};
use crate::source::Span;

const NOTHING_LIKELY: &str = "the program's text gives a reason for no line of the whole answer";

/// What the two graphs say to one question.
pub(crate) struct Twins {
    pub(crate) whole: Answer,
    pub(crate) likely: Answer,
    /// From a [`NearSearch`], or empty where distances give the order.
    pub(crate) near: Arc<Neighbourhood>,
}

/// What lies near a criterion.
#[derive(Default)]
pub(crate) struct Neighbourhood {
    /// Each with its cost.
    marks: Vec<Mark>,
    naming: NamingLines,
}

/// Where, in a likely world, to look for what a person should read first.
pub(crate) struct NearSearch<'a> {
    pub(crate) world: &'a World,
    pub(crate) lens: ChosenLens<'a>,
    pub(crate) selections: &'a [Selection],
    pub(crate) direction: Direction,
    pub(crate) previewed: &'a Previewed,
}

/// What the latest preview has found in one version of the text, for the complete answer that follows it.
#[derive(Default)]
pub(crate) struct Previewed(Mutex<Option<Preview>>);

struct Preview {
    costs: Arc<Costs>,
    selections: Vec<Selection>,
    near: Arc<Neighbourhood>,
}

type Costs = Vec<(VertexId, u32)>;

/// The answer on `basis`, with the order of all lines.
pub(crate) fn reconciled(linked: &Linked, question: &Question, mut twins: Twins, basis: Basis) -> Answer {
    let Twins { whole, likely, .. } = &mut twins;
    match question {
        // Any real chain answers the question, and a likely one answers it better.
        Question::Why { .. } if !whole.steps.is_empty() && !likely.steps.is_empty() => {
            (whole.marks, whole.steps) = (likely.marks.clone(), likely.steps.clone());
        }
        Question::Why { .. } => (likely.marks, likely.steps) = (Vec::new(), Vec::new()),
        _ => likely.marks = within(&likely.marks, &whole.marks),
    }
    likely.variables.retain(|own| whole.variables.iter().any(|other| other.declaration == own.declaration));
    ordered(linked, twins, basis)
}

/// The same, where the likely answer is within the whole one already.
pub(crate) fn ordered(linked: &Linked, Twins { whole, mut likely, near }: Twins, basis: Basis) -> Answer {
    let order = order_of(linked, &whole, &likely.marks, &near);
    if likely.marks.is_empty() {
        (likely.notes, likely.provisos, likely.earlier_provisos) = match order.is_empty() {
            true => (whole.notes.clone(), whole.provisos.clone(), whole.earlier_provisos.clone()),
            false => (vec![NOTHING_LIKELY.to_owned()], Default::default(), Default::default()),
        };
    }
    Answer { order, ..if basis == Basis::Likely { likely } else { whole } }
}

impl NearSearch<'_> {
    pub(crate) fn run(self, presenter: Presenter) -> Arc<Neighbourhood> {
        let costs = self.costs(presenter.linked());
        let previewed = locked(&self.previewed.0).take();
        match previewed.filter(|it| Arc::ptr_eq(&it.costs, &costs) && it.selections == self.selections) {
            Some(Preview { near, .. }) => near,
            None => self.neighbourhood(&self.found(&costs), presenter).into(),
        }
    }

    /// The first lines of a likely slice or ripple, in the order that they will have in it.
    pub(crate) fn preview(self, presenter: Presenter) -> Answer {
        let costs = self.costs(presenter.linked());
        let found = self.found(&costs);
        let near = self.neighbourhood(&found, presenter);
        let mut answer = presenter.answer(&found, near.marks.clone(), self.selections, NOTHING_LIKELY);
        answer.order = order_of(presenter.linked(), &answer, &answer.marks, &near);
        answer.marks.iter_mut().for_each(|mark| mark.distance /= nearness::STEP);
        *locked(&self.previewed.0) = Some(Preview { costs, selections: self.selections.to_vec(), near: near.into() });
        answer
    }

    fn neighbourhood(&self, found: &Found, presenter: Presenter) -> Neighbourhood {
        let naming = || match self.direction {
            Direction::Backward => NamingLines::among(presenter.linked(), found, self.selections),
            Direction::Forward => NamingLines::default(),
        };
        let (marks, naming) = rayon::join(|| presenter.marks(found, Aids::Hidden), naming);
        Neighbourhood { marks, naming }
    }

    fn costs(&self, linked: &Linked) -> Arc<Costs> {
        let Self { world, ref lens, selections, direction, .. } = *self;
        let key = SliceKey {
            seeds: seeds_of(world, selections, direction, lens),
            direction,
            scope: Scope::Whole,
            depth: None,
        };
        let latest = std::ptr::eq(&**lens, &*world.precise).then_some(&world.latest.costs);
        let known = latest.and_then(|latest| latest.find(&key));
        known.unwrap_or_else(|| {
            let costs = Arc::new(nearness::costs(&linked.program, world, lens, direction, &key.seeds));
            if let Some(latest) = latest {
                latest.keep(key, costs.clone());
            }
            costs
        })
    }

    fn found(&self, costs: &Costs) -> Found<'_> {
        let mut found = Found::new(self.world);
        costs.iter().for_each(|&(vertex, cost)| found.add(vertex, cost));
        found
    }
}

fn order_of(linked: &Linked, whole: &Answer, likely: &[Mark], near: &Neighbourhood) -> Vec<RankedLine> {
    let Neighbourhood { marks: near, naming } = near;
    let home = whole.criteria.first().and_then(|&criterion| function_around(linked, criterion));
    ranked_lines(
        &MarksToRank { whole: &whole.marks, likely, near, naming, criteria: &whole.criteria, home },
        &linked.sources,
    )
}

fn function_around(linked: &Linked, span: Span) -> Option<Span> {
    let &function = functions_around(linked, span.file, span.start).first()?;
    Some(linked.program.functions[function].body.source?.extent)
}

/// What of `marks` lies in `bounds`. Both are sorted.
fn within(marks: &[Mark], bounds: &[Mark]) -> Vec<Mark> {
    let (bounds_in, mut kept): (FxHashMap<_, _>, _) =
        (by_file(bounds).collect(), Vec::with_capacity(marks.len() + bounds.len()));
    for (file, marks) in by_file(marks) {
        let (bounds, mut next_mark, mut next_bound) = (bounds_in.get(&file).copied().unwrap_or_default(), 0, 0);
        while let (Some(mark), Some(bound)) = (marks.get(next_mark), bounds.get(next_bound)) {
            let (start, end) = (mark.span.start.max(bound.span.start), mark.span.end.min(bound.span.end));
            if start < end {
                kept.push(Mark { span: Span { file, start, end }, ..*mark });
            }
            next_mark += usize::from(mark.span.end == end);
            next_bound += usize::from(bound.span.end == end);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::query::{Variable, for_tests};

    #[test]
    fn a_likely_answer_is_clipped_to_the_whole_one() {
        let linked = for_tests::linked("int one, two, three;\nint four;\n", &for_tests::models());
        let span = |start, end| Span { file: linked.units[0].file, start, end };
        let mark = |start, end, distance| Mark { span: span(start, end), distance };
        let variable = |declaration| {
            let (name, type_name, scope) = Default::default();
            Variable { name, type_name, scope, declaration, distance: 1 }
        };
        let answer = |marks, names: &[Span]| Answer {
            marks,
            variables: names.iter().copied().map(variable).collect(),
            ..Answer::default()
        };
        let whole = answer(vec![mark(4, 7, 1), mark(14, 20, 2)], &[span(4, 7)]);
        let likely = answer(vec![mark(0, 19, 3), mark(25, 29, 4)], &[span(4, 7), span(25, 29)]);
        let twins = Twins { whole, likely, near: Arc::default() };
        let clipped = reconciled(&linked, &Question::Slice(Vec::new()), twins, Basis::Likely);
        assert_eq!(clipped.marks, [mark(4, 7, 3), mark(14, 19, 3)]);
        assert_eq!(clipped.variables, [variable(span(4, 7))]);
    }
}
