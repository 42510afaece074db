//! Why two accesses are taken to alias, for those who work on the analysis or on models.

use crate::base::{Cancelled, Monitor};
use crate::memory::{Models, Prepass, Roots, explain_alias};
use crate::query::present::marks::marks_at;
use crate::query::select::criterion::Selection;
use crate::query::{Answer, Linked, Step};

const APART: &str = "no write at either place can touch memory that the other one does, or both name one plain local";

/// Takes as long as the pointer analysis, which it runs again to keep a journal.
pub(crate) fn answer(
    linked: &Linked,
    models: &Models,
    prepass: &Prepass,
    roots: &Roots,
    ends: &[Selection],
    monitor: &dyn Monitor,
) -> Result<Answer, Cancelled> {
    let reasons = explain_alias(&linked.program, models, prepass, roots, [&ends[0].nodes, &ends[1].nodes], monitor)?;
    // A reason without code of its own stays with the code before it.
    let mut latest = ends[0].tokens.first().copied();
    let steps = reasons.into_iter().filter_map(|(span, reason)| {
        latest = span.or(latest);
        Some(Step { span: latest?, reason })
    });
    let steps: Vec<Step> = steps.collect();
    Ok(Answer {
        marks: marks_at(linked, steps.iter().map(|step| (step.span, 0))),
        notes: Vec::from_iter(steps.is_empty().then(|| APART.to_owned())),
        steps,
        ..Answer::default()
    })
}
