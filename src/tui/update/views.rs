//! Choosing, limiting and clearing the view.

use super::Sequel;
use super::navigation::Trip;
use crate::command::Query;
use crate::query::{Basis, Options, Question, Scope, Selector};
use crate::tui::action::UserAction;
use crate::tui::model::{Course, CursorAim, Here, Panel, Panes, TextPlace, Views, subject};
use crate::tui::settings::Keymap;

/// The views that need nothing but a criterion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ViewKind {
    Slice(Scope),
    Ripple,
    Reach,
    Defs,
    Deps,
}

/// The depths that `+` and `-` stop at.
const DEPTHS: [u32; 16] = [0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64];

/// It is about the variable under the cursor. But another kind of view keeps the criterion, unless the user has put
/// the cursor on another variable.
pub(crate) fn choose(views: &mut Views, here: Here, kind: ViewKind) -> Sequel {
    let kept = views.wanted().filter(|query| ViewKind::of(query) != Some(kind) && !aims_elsewhere(&here, query));
    // One goes on from a suspect, and not from the wrong value.
    let has_subject = |it: &&Question| !subject(it).is_empty() && !matches!(it, Question::Suspects { .. });
    let kept = kept.map(|query| &query.question).filter(has_subject);
    let mut criteria = kept.map_or_else(|| vec![here.criterion], |question| subject(question).to_vec());
    let question = match (kind, kept) {
        (ViewKind::Slice(scope), Some(dice @ Question::Dice { .. })) if scope != Scope::Whole => dice.clone(),
        (ViewKind::Slice(_), _) => Question::Slice(criteria),
        (ViewKind::Ripple, _) => Question::Ripple(criteria),
        (ViewKind::Reach, _) => Question::Reach(criteria.swap_remove(0)),
        (ViewKind::Defs, _) => Question::Defs(criteria.swap_remove(0)),
        (ViewKind::Deps, _) => Question::Deps(criteria.swap_remove(0)),
    };
    if !matches!(question, Question::Dice { .. }) {
        views.unpin();
    }
    let scope = if let ViewKind::Slice(scope) = kind { scope } else { Scope::Whole };
    Sequel::want(question, Options { scope, ..views.fresh_options() })
}

/// A slice, if no view is wanted yet.
pub(crate) fn ensure(views: &mut Views, here: Here) -> Sequel {
    if views.wanted().is_some() { Sequel::Done } else { choose(views, here, ViewKind::Slice(Scope::Whole)) }
}

/// While the slice is pinned, a click picks a good variable.
pub(crate) fn slice_clicked(views: &Views, here: Here) -> Sequel {
    if views.is_pinned() {
        return Sequel::Perform(UserAction::Dice);
    }
    Sequel::want(Question::Slice(vec![here.criterion]), views.fresh_options())
}

/// A new view ends the search, and uses up what the cursor was aimed at.
pub(crate) fn want(views: &mut Views, panes: &mut Panes, panel: &mut Panel, query: Query) {
    views.want(query);
    panel.end_search();
    panes.spend_aim();
}

pub(crate) fn revisit(views: &mut Views, row: usize) -> Sequel {
    let Some(query) = views.history().get(row).map(|past| past.query.clone()) else { return Sequel::Done };
    views.unpin();
    Sequel::Want(query.into()).then(Sequel::Perform(UserAction::GoToCriterion)).then(Sequel::FocusOnSource)
}

pub(crate) fn toggle_data_only(views: &mut Views, here: Here) -> Sequel {
    if views.wanted().is_none_or(|query| aims_elsewhere(&here, query)) {
        let options = Options { data_only: true, ..views.fresh_options() };
        return Sequel::want(Question::Slice(vec![here.criterion]), options);
    }
    limit(views, |options| options.data_only ^= true)
}

pub(crate) fn switch_basis(views: &mut Views) -> Sequel {
    limit(views, |options| options.basis = if options.basis == Basis::Likely { Basis::Whole } else { Basis::Likely })
}

/// `main` is where the program's is.
pub(crate) fn choose_program(views: &mut Views, main: TextPlace) -> Sequel {
    views.toggle_main(main.file);
    match views.main() {
        None => Sequel::say("Views are again about every program that holds their file"),
        Some(_) if views.wanted().is_none() => Sequel::Go(Trip::Jump(main)),
        Some(_) => Sequel::Done,
    }
}

pub(crate) fn cycle_scope(views: &mut Views) -> Sequel {
    limit(views, |options| {
        options.scope = match options.scope {
            Scope::Whole => Scope::AscendOnly,
            Scope::AscendOnly => Scope::DescendOnly,
            Scope::DescendOnly => Scope::Local,
            Scope::Local => Scope::Whole,
        }
    })
}

pub(crate) fn change_depth(views: &mut Views, course: Course) -> Sequel {
    let Some(view) = views.shown() else { return Sequel::LacksView };
    // A dice has gaps in its distances, so only its limit says how far it was followed.
    let reached = view.query.options.depth.filter(|_| view.is_dice()).unwrap_or(view.overlay.farthest);
    let depth = match (course, view.query.options.depth) {
        (Course::Backward, _) if reached == 0 => return Sequel::say("Nothing is nearer than the criterion"),
        // The far end of a large view is a long thin tail, which nobody wants to cut off step by step.
        (Course::Backward, _) if view.is_long() && view.overlay.halfway > 0 => {
            DEPTHS.into_iter().rfind(|&depth| depth < view.overlay.halfway)
        }
        (Course::Backward, _) => DEPTHS.into_iter().rfind(|&depth| depth < reached),
        (Course::Forward, None) => return Sequel::say("The view already goes as far as it can"),
        (Course::Forward, Some(limit)) => DEPTHS.into_iter().find(|&depth| depth > limit && reached >= limit),
    };
    limit(views, |options| options.depth = depth)
}

/// From here to the criterion; after a ripple, from the criterion to here.
pub(crate) fn chop(views: &mut Views, Here { criterion: here, .. }: Here, keymap: &Keymap) -> Sequel {
    let question = match views.question().map(|question| (question, subject(question))) {
        Some((Question::Ripple(_), [source, ..])) if *source != here => {
            Question::Chop { source: source.clone(), target: here }
        }
        Some((_, [target, ..])) if *target != here => Question::Chop { source: here, target: target.clone() },
        _ => {
            let key = keymap.key_for(UserAction::Chop);
            return Sequel::say(format!("A chop has two ends: slice or ripple one, then press {key} on the other"));
        }
    };
    views.unpin();
    Sequel::want(question, views.fresh_options())
}

pub(crate) fn clear(views: &mut Views) -> Sequel {
    views.clear();
    Sequel::HidePanelBelow.then(Sequel::ViewChanged).then(Sequel::Go(Trip::Unfold))
}

fn limit(views: &mut Views, change: impl FnOnce(&mut Options)) -> Sequel {
    if views.amend(|query| change(&mut query.options)) { Sequel::Done } else { Sequel::LacksView }
}

/// Whether the user has pointed at something since `wanted` was chosen.
fn aims_elsewhere(here: &Here, wanted: &Query) -> bool {
    match (&here.aim, &wanted.question) {
        (CursorAim::Passing, _) => false,
        (CursorAim::Cursor, _) => here.criterion.selector != Selector::Line,
        (CursorAim::Typed(typed), Question::Dice { bad, good }) => bad != typed && !good.contains(typed),
        (CursorAim::Typed(typed), question) => !subject(question).contains(typed),
    }
}

impl ViewKind {
    fn of(query: &Query) -> Option<Self> {
        match query.question {
            _ if query.options.data_only || query.options.depth.is_some() => None,
            Question::Slice(_) => Some(Self::Slice(query.options.scope)),
            Question::Ripple(_) if query.options.scope == Scope::Whole => Some(Self::Ripple),
            Question::Reach(_) => Some(Self::Reach),
            Question::Defs(_) => Some(Self::Defs),
            Question::Deps(_) => Some(Self::Deps),
            Question::Ripple(_)
            | Question::Dice { .. }
            | Question::Suspects { .. }
            | Question::Chop { .. }
            | Question::Why { .. }
            | Question::Impact(_)
            | Question::Alias { .. } => None,
        }
    }
}
