//! Asks a question of the whole graph and of the likely one, and sets the answers side by side.

use crate::query::engine::found::Found;
use crate::query::engine::nearness;
use crate::query::present::marks::Aids;
use crate::query::present::order::{MarksToRank, ranked_lines};
use crate::query::select::index::Index;
use crate::query::{Analysis, Answer, Basis, Mark, Options, Order, QueryError, Question, Scope};
use crate::sdg::Direction;
use crate::source::Span;

const NOTHING_LIKELY: &str = "the program's text gives a reason for no line of the whole answer";

/// The answer on the basis that `options` name, with the order of all lines.
pub(crate) fn ask_both(analysis: &Analysis, question: &Question, options: &Options) -> Result<Answer, QueryError> {
    let on = |basis| analysis.ask_one(question, &Options { basis, ..options.clone() });
    let near = || if options.order == Order::None { Ok(Vec::new()) } else { near_marks(analysis, question, options) };
    // Each world is used by one task: a thread that makes a lens may take up other work meanwhile.
    let (whole, (likely, near)) = match question {
        // Both would build the earlier revision.
        Question::Impact(_) => (on(Basis::Whole), (on(Basis::Likely), near())),
        _ => rayon::join(|| on(Basis::Whole), || (on(Basis::Likely), near())),
    };
    let (mut whole, mut likely, near) = (whole?, likely?, near?);
    match question {
        // Any real chain answers the question, and a likely one answers it better.
        Question::Why { .. } if !whole.steps.is_empty() && !likely.steps.is_empty() => {
            (whole.marks, whole.steps) = (likely.marks.clone(), likely.steps.clone());
        }
        Question::Why { .. } => (likely.marks, likely.steps) = (Vec::new(), Vec::new()),
        _ => likely.marks = within(&likely.marks, &whole.marks, &analysis.index),
    }
    likely.variables.retain(|own| whole.variables.iter().any(|other| other.declaration == own.declaration));

    let home = whole.criteria.first().and_then(|&criterion| function_around(analysis, criterion));
    let marks_to_rank =
        MarksToRank { whole: &whole.marks, likely: &likely.marks, near: &near, criteria: &whole.criteria, home };
    let order = ranked_lines(&marks_to_rank, &analysis.sources);
    if likely.marks.is_empty() {
        likely.notes = if order.is_empty() { whole.notes.clone() } else { vec![NOTHING_LIKELY.to_owned()] };
    }
    Ok(Answer { order, ..if options.basis == Basis::Likely { likely } else { whole } })
}

/// The tokens near the question's criteria in the likely graph, each with its cost.
fn near_marks(analysis: &Analysis, question: &Question, options: &Options) -> Result<Vec<Mark>, QueryError> {
    let (criteria, direction) = match question {
        Question::Slice(criteria) => (&criteria[..], Direction::Backward),
        Question::Ripple(criteria) => (&criteria[..], Direction::Forward),
        Question::Dice { bad: criterion, .. }
        | Question::Chop { target: criterion, .. }
        | Question::Reach(criterion)
        | Question::Defs(criterion) => (std::slice::from_ref(criterion), Direction::Backward),
        // Their distances are their order.
        Question::Suspects { .. }
        | Question::Why { .. }
        | Question::Deps(_)
        | Question::Impact(_)
        | Question::Alias { .. } => {
            return Ok(Vec::new());
        }
    };
    let selections = analysis.select_all(criteria)?;
    let world = analysis.world_for(&selections, Basis::Likely);
    let lens = world.lens(options, direction, &analysis.sources);
    let costs = nearness::costs(world, &lens, direction, &world.seeds(&selections, direction, &lens));
    let found = Found::among(world, &costs, &world.instances_in_scope(&selections, Scope::Whole));
    Ok(analysis.marks(&found, Aids::Hidden))
}

fn function_around(analysis: &Analysis, span: Span) -> Option<Span> {
    let &function = analysis.functions_around(span.file, span.start).first()?;
    Some(analysis.program.functions[function].body.source?.extent)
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
