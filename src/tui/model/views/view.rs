//! A view is a question and its answer, laid over the source.

use super::{Membership, Overlay};
use crate::command::Query;
use crate::query::{
    Answer, Cancellable, Codebase, Criterion, Distances, Options, Order, Question, Scope, Step, Unanswered, Variable,
    cancellable,
};
use crate::source::Span;
use crate::tui::model::{Edition, Outlook};

/// More lines than a person reads through in the source.
const LONG_VIEW: usize = 100;

pub(crate) struct View {
    pub(crate) query: Query,
    /// Such as "slice".
    pub(crate) kind: &'static str,
    /// What it is about, such as `total` or `line → total`.
    pub(crate) title: String,
    /// The names of a dice's good variables.
    pub(crate) good_names: Vec<String>,
    /// What limits it, such as "local" and "depth 3".
    pub(crate) limits: Vec<String>,
    pub(crate) overlay: Overlay,
    /// The tokens of the criteria, sorted, and those of a dice's good variables.
    pub(crate) criteria: Vec<Span>,
    pub(crate) good_criteria: Vec<Span>,
    pub(crate) notes: Vec<String>,
    pub(crate) steps: Vec<Step>,
    pub(crate) variables: Vec<Variable>,
    /// Of a dice, the most suspect first.
    pub(crate) suspects: Vec<Step>,
    pub(crate) maturity: Maturity,
}

#[derive(Clone, Copy)]
pub(crate) enum Maturity {
    /// Only the nearest lines.
    Preview,
    /// Guessed while the analysis runs.
    Forecast,
    Complete(AnswerSizes),
}

/// In lines.
#[derive(Clone, Copy)]
pub(crate) struct AnswerSizes {
    pub(crate) likely: usize,
    pub(crate) whole: usize,
}

impl View {
    /// Can take long, so it is work for another thread.
    pub(crate) fn ask(edition: &Edition, analysis: &Codebase, query: Query) -> Cancellable<Self> {
        cancellable(|| Self::of_answer(edition, analysis, query))
    }

    /// Its nearest lines, which are found as soon in a large program as in a small one. `None` if it has no such lines,
    /// or the tree is small.
    pub(crate) fn preview(edition: &Edition, analysis: &Codebase, query: &Query) -> Option<Self> {
        let options = Options { order: Order::Preview, ..query.options.clone() };
        let query_of_preview = (edition.is_large() && query.question.has_preview(&query.options))
            .then(|| Query { options, ..query.clone() })?;
        let view = Self::of_answer(edition, analysis, query_of_preview).ok()?;
        (view.overlay.line_count() > 0).then(|| Self { query: query.clone(), maturity: Maturity::Preview, ..view })
    }

    pub(crate) fn forecast(edition: &Edition, outlook: &Outlook, query: Query) -> Option<Self> {
        let (analysis, options) =
            (&outlook.snapshot.analysis, Options { distances: Distances::Near, ..query.options.clone() });
        let answer = analysis.guess(&outlook.forecast, &query.question, &options, &*outlook.lookout)?;
        let overlay = Overlay::new(edition, &[(Membership::View, &answer.marks)], &answer.order);
        Some(Self { maturity: Maturity::Forecast, ..Self::new(edition, query, answer, overlay) })
    }

    fn of_answer(edition: &Edition, analysis: &Codebase, query: Query) -> Result<Self, Unanswered> {
        let watched = analysis.watched(&*edition.lookout);
        let options = Options { distances: Distances::Near, ..query.options.clone() };
        let mut answer = query.completed(watched.ask(&query.question, &options)??, analysis);
        let (mut good_names, mut good_criteria) = (Vec::new(), Vec::new());
        let overlay = if let Question::Dice { bad, good } = &query.question {
            let unordered = Options { order: Order::None, ..query.options.clone() };
            let first = watched.ask(&Question::Slice(vec![bad.clone()]), &unordered)??;
            let second = watched.ask(&Question::Slice(good.clone()), &Options { depth: None, ..unordered })??;
            good_names = good.iter().map(|criterion| edition.label(criterion)).collect();
            (answer.criteria, good_criteria) = (first.criteria, second.criteria);
            let layers = [
                (Membership::View, &answer.marks[..]),
                (Membership::Shared, &first.marks),
                (Membership::Good, &second.marks),
            ];
            Overlay::new(edition, &layers, &answer.order)
        } else {
            Overlay::new(edition, &[(Membership::View, &answer.marks)], &answer.order)
        };
        if let Question::Suspects { good, .. } = &query.question {
            good_names = good.iter().map(|criterion| edition.label(criterion)).collect();
        }
        // The status line says that the view is narrowed.
        let narrowing = answer.narrowing(&query.options);
        answer.notes.retain(|note| Some(note) != narrowing.as_ref());
        good_criteria.sort();
        Ok(Self { good_names, good_criteria, ..Self::new(edition, query, answer, overlay) })
    }

    fn new(edition: &Edition, query: Query, mut answer: Answer, overlay: Overlay) -> Self {
        answer.criteria.sort();
        let (kind, title) = name(edition, &query.question);
        Self {
            kind,
            title,
            good_names: Vec::new(),
            limits: limits(&query.options),
            query,
            overlay,
            maturity: Maturity::Complete(AnswerSizes { likely: answer.likely_lines(), whole: answer.order.len() }),
            suspects: answer.suspects.into_iter().map(|it| Step { span: it.span, reason: it.reason }).collect(),
            criteria: answer.criteria,
            good_criteria: Vec::new(),
            notes: answer.notes,
            steps: answer.steps,
            variables: answer.variables,
        }
    }

    pub(crate) fn sizes(&self) -> Option<AnswerSizes> {
        if let Maturity::Complete(sizes) = self.maturity { Some(sizes) } else { None }
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.sizes().is_some()
    }

    pub(crate) fn is_forecast(&self) -> bool {
        matches!(self.maturity, Maturity::Forecast)
    }

    pub(crate) fn is_long(&self) -> bool {
        self.overlay.line_count() > LONG_VIEW
    }

    pub(crate) fn is_dice(&self) -> bool {
        matches!(self.query.question, Question::Dice { .. })
    }

    pub(crate) fn ranks_runs(&self) -> bool {
        matches!(self.query.question, Question::Suspects { .. })
    }

    /// One line that tells it from other views.
    pub(crate) fn description(&self) -> String {
        let taken: String = self.good_names.iter().map(|name| format!(" − {name}")).collect();
        let limits: String = self.limits.iter().map(|limit| format!(", {limit}")).collect();
        format!("{} of {}{taken}{limits}", self.kind, self.title)
    }
}

/// The criteria that stay when one kind of view is switched for another.
pub(crate) fn subject(question: &Question) -> &[Criterion] {
    match question {
        Question::Slice(criteria) | Question::Ripple(criteria) => criteria,
        Question::Dice { bad: criterion, .. }
        | Question::Chop { target: criterion, .. }
        | Question::Why { criterion, .. }
        | Question::Alias { first: criterion, .. }
        | Question::Reach(criterion)
        | Question::Defs(criterion)
        | Question::Deps(criterion) => std::slice::from_ref(criterion),
        Question::Suspects { bad, .. } => bad.as_slice(),
        Question::Impact(_) => &[],
    }
}

/// All of the question's criteria.
pub(crate) fn criteria_mut(question: &mut Question) -> Vec<&mut Criterion> {
    match question {
        Question::Slice(criteria) | Question::Ripple(criteria) => criteria.iter_mut().collect(),
        Question::Dice { bad, good } => std::iter::once(bad).chain(good).collect(),
        Question::Suspects { bad, good, .. } => bad.iter_mut().chain(good).collect(),
        Question::Chop { source: first, target: second }
        | Question::Why { criterion: first, place: second }
        | Question::Alias { first, second } => vec![first, second],
        Question::Reach(criterion) | Question::Defs(criterion) | Question::Deps(criterion) => vec![criterion],
        Question::Impact(_) => Vec::new(),
    }
}

fn name(edition: &Edition, question: &Question) -> (&'static str, String) {
    let labels: Vec<_> = subject(question).iter().map(|criterion| edition.label(criterion)).collect();
    let labels = labels.join(", ");
    match question {
        Question::Slice(_) => ("slice", labels),
        Question::Ripple(_) => ("ripple", labels),
        Question::Dice { .. } => ("dice", labels),
        Question::Suspects { bad: None, .. } => ("suspects", "the failing runs".into()),
        Question::Suspects { .. } => ("suspects", labels),
        Question::Chop { source, .. } => ("chop", format!("{} → {labels}", edition.label(source))),
        Question::Why { place, .. } => ("chain", format!("{} → {labels}", edition.label(place))),
        Question::Alias { .. } => ("aliasing", labels),
        Question::Reach(_) => ("reaching writes", labels),
        Question::Defs(_) => ("all writes", labels),
        Question::Deps(_) => ("variables", labels),
        Question::Impact(_) => ("impact", "the changes".into()),
    }
}

fn limits(options: &Options) -> Vec<String> {
    let scope = match options.scope {
        Scope::Whole => None,
        Scope::AscendOnly => Some("ascend-only".into()),
        Scope::DescendOnly => Some("descend-only".into()),
        Scope::Local => Some("local".into()),
    };
    let data_only = options.data_only.then(|| "data-only".into());
    let depth = options.depth.map(|depth| format!("depth {depth}"));
    let executed = options.executed.as_ref().map(|_| "executed".into());
    let nearest = options.order.limit().map(|count| format!("nearest {count}"));
    [scope, data_only, depth, executed, nearest].into_iter().flatten().collect()
}
