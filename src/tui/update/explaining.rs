//! Why a token is in the view: one chain to the criterion, or the tree of direct dependences.

use std::sync::Arc;

use super::Sequel;
use crate::base::Cancelled;
use crate::query::{Criterion, Options, Order, Question, Selector, Step};
use crate::source::Span;
use crate::tui::model::{
    Edition, Filling, ListId, Membership, Panel, ScreenLayout, SlowTask, Tab, TextPlace, View, subject,
};

/// An impact has a criterion for each changed token; so many of them are tried for a chain.
const CRITERIA_TRIED: usize = 32;

/// Finds a chain between the marked token at the cursor and the criterion.
pub(crate) fn explain(view: Option<&View>, edition: &Arc<Edition>, cursor: TextPlace) -> Sequel {
    let (Some(view), Some(snapshot)) = (view, edition.analysed().cloned()) else { return Sequel::LacksView };
    let Some(here) = marked_token_at(view, edition, cursor) else {
        return Sequel::say("Nothing on this line is in the view");
    };
    if view.ranks_runs() && subject(&view.query.question).is_empty() {
        let suspect = position_on_line(&view.suspects, edition, &here).map(|index| &view.suspects[index]);
        return Sequel::say(suspect.map_or("", |suspect| &suspect.reason));
    }
    // A token such as `else` is marked only to make the view readable, but others on its line may have a chain.
    let line = Criterion { selector: Selector::Line, ..here.clone() };
    let questions = [why_questions(view, edition, &here), why_questions(view, edition, &line)].concat();
    let options = Options { depth: None, algorithm: None, order: Order::All, ..view.query.options.clone() };
    let edition = edition.clone();
    Sequel::start(SlowTask::Errand, move || {
        let watched = snapshot.analysis.watched(&*edition.lookout);
        let chain = |question| Ok(watched.ask(question, &options)?.map(|answer| answer.steps).unwrap_or_default());
        let steps = match questions.iter().map(chain).find(|steps| !steps.as_ref().is_ok_and(Vec::is_empty)) {
            Some(Ok(steps)) => steps,
            Some(Err(Cancelled)) => return Sequel::cancelled(),
            None => return Sequel::say("No chain starts here: this is marked only to make the view readable"),
        };
        let selected = position_on_line(&steps, &edition, &here).unwrap_or(0);
        Sequel::Fill(Filling::Chain { steps, selected }).then(Sequel::EnterTab(Tab::Why))
    })
}

/// Plants the tree when it comes into sight, and asks for the children of a node that is opening.
pub(crate) fn grow_tree(panel: &mut Panel, view: Option<&View>, edition: &Edition, layout: &ScreenLayout) -> Sequel {
    let is_in_sight = panel.tab() == Tab::Tree && layout.shows(ListId::Panel);
    let Some((view, snapshot)) = view.zip(edition.analysed()).filter(|_| is_in_sight) else { return Sequel::Done };
    panel.plant_tree(subject(&view.query.question), edition);
    let Some((parent, dependent)) = panel.tree_mut().take_opening() else { return Sequel::Done };
    let (snapshot, options) = (snapshot.clone(), view.query.options.clone());
    Sequel::start(SlowTask::Errand, move || match snapshot.analysis.direct_dependences(&dependent, &options) {
        Ok(steps) => Sequel::Fill(Filling::Children { parent, steps }),
        Err(error) => Sequel::complain(error.0),
    })
}

fn position_on_line(steps: &[Step], edition: &Edition, here: &Criterion) -> Option<usize> {
    steps.iter().position(|step| step.span.file == here.file && edition.line_of(step.span) == Some(here.line))
}

/// The token under the cursor if it is marked, or else the nearest marked one of the line.
fn marked_token_at(view: &View, edition: &Edition, cursor: TextPlace) -> Option<Criterion> {
    let (line, offset) = (edition.file(cursor.file)?.source.line_span(cursor.line)?, edition.offset_of(cursor));
    let on_line = view.overlay.files.get(&cursor.file)?.tokens_in(line);
    let tokens = on_line.iter().filter(|token| token.membership != Membership::Good);
    let under_cursor = tokens.clone().find(|token| (token.start..token.end).contains(&offset));
    if under_cursor.is_some() && edition.symbol_at(cursor).is_some() {
        return Some(cursor.criterion());
    }
    let token = under_cursor.or_else(|| tokens.min_by_key(|token| (token.membership, token.distance)))?;
    Some(edition.place_of(Span { start: token.start, ..line })?.criterion())
}

fn why_questions(view: &View, edition: &Edition, here: &Criterion) -> Vec<Question> {
    let question = &view.query.question;
    let ends = match subject(question) {
        [] => {
            let places = view.criteria.iter().filter_map(|&span| edition.place_of(span));
            places.take(CRITERIA_TRIED).map(|place| place.criterion()).collect()
        }
        criteria => criteria.to_vec(),
    };
    let chain = |end| match question {
        Question::Ripple(_) | Question::Impact(_) => Question::Why { criterion: here.clone(), place: end },
        _ => Question::Why { criterion: end, place: here.clone() },
    };
    ends.into_iter().map(chain).collect()
}
