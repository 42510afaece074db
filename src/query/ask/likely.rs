//! Sets the answers of the whole graph and of the likely one side by side.

use crate::query::engine::found::Found;
use crate::query::engine::nearness;
use crate::query::engine::world::World;
use crate::query::present::marks::Aids;
use crate::query::present::order::{MarksToRank, ranked_lines};
use crate::query::present::presenter::Presenter;
use crate::query::select::criterion::Selection;
use crate::query::select::index::Index;
use crate::query::select::navigation::functions_around;
use crate::query::select::seeds::{instances_in_scope, seeds_of};
use crate::query::{Answer, Basis, Linked, Mark, Question, Scope};
use crate::sdg::{Direction, Lens};
use crate::source::Span;

const NOTHING_LIKELY: &str = "the program's text gives a reason for no line of the whole answer";

/// What the two graphs say to one question.
pub(crate) struct Twins {
    pub(crate) whole: Answer,
    pub(crate) likely: Answer,
    /// From [`near_marks`], or empty where distances give the order.
    pub(crate) near: Vec<Mark>,
}

/// The answer on `basis`, with the order of all lines.
pub(crate) fn reconciled(linked: &Linked, question: &Question, twins: Twins, basis: Basis) -> Answer {
    let Twins { mut whole, mut likely, near } = twins;
    match question {
        // Any real chain answers the question, and a likely one answers it better.
        Question::Why { .. } if !whole.steps.is_empty() && !likely.steps.is_empty() => {
            (whole.marks, whole.steps) = (likely.marks.clone(), likely.steps.clone());
        }
        Question::Why { .. } => (likely.marks, likely.steps) = (Vec::new(), Vec::new()),
        _ => likely.marks = within(&likely.marks, &whole.marks, &linked.index),
    }
    likely.variables.retain(|own| whole.variables.iter().any(|other| other.declaration == own.declaration));

    let home = whole.criteria.first().and_then(|&criterion| function_around(linked, criterion));
    let marks_to_rank =
        MarksToRank { whole: &whole.marks, likely: &likely.marks, near: &near, criteria: &whole.criteria, home };
    let order = ranked_lines(&marks_to_rank, &linked.sources);
    if likely.marks.is_empty() {
        likely.notes = if order.is_empty() { whole.notes.clone() } else { vec![NOTHING_LIKELY.to_owned()] };
    }
    Answer { order, ..if basis == Basis::Likely { likely } else { whole } }
}

/// The tokens near `selections` in a likely world, each with its cost.
pub(crate) fn near_marks(
    world: &World,
    lens: &Lens,
    presenter: Presenter,
    selections: &[Selection],
    direction: Direction,
) -> Vec<Mark> {
    let costs = nearness::costs(world, lens, direction, &seeds_of(world, selections, direction, lens));
    let found = Found::among(world, &costs, &instances_in_scope(world, selections, Scope::Whole));
    presenter.marks(&found, Aids::Hidden)
}

fn function_around(linked: &Linked, span: Span) -> Option<Span> {
    let &function = functions_around(linked, span.file, span.start).first()?;
    Some(linked.program.functions[function].body.source?.extent)
}

/// What of `marks` lies in `bounds`. Both are sorted.
fn within(marks: &[Mark], mut bounds: &[Mark], index: &Index) -> Vec<Mark> {
    let mut kept = Vec::new();
    for &Mark { span, distance } in marks {
        let is_before = |bound: &Mark| index.order(Span { start: bound.span.end, ..bound.span }) <= index.order(span);
        bounds = &bounds[bounds.iter().take_while(|bound| is_before(bound)).count()..];
        let overlapping = bounds.iter().take_while(|bound| bound.span.file == span.file && bound.span.start < span.end);
        kept.extend(overlapping.map(|bound| {
            let span = Span { start: span.start.max(bound.span.start), end: span.end.min(bound.span.end), ..span };
            Mark { span, distance }
        }));
    }
    kept
}
