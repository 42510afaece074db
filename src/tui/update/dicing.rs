//! Taking the slices of good variables away from that of a bad one.

use super::Sequel;
use super::views::{ViewKind, choose};
use crate::command::Query;
use crate::query::{Criterion, Question, Scope};
use crate::tui::action::UserAction;
use crate::tui::model::{Edition, Here, Panes, Views, subject};
use crate::tui::settings::Keymap;

/// The variable at `here` becomes a good one, or stops being one.
pub(crate) fn dice(views: &mut Views, edition: &Edition, keymap: &Keymap, here: Criterion) -> Sequel {
    if let Some(Question::Suspects { .. }) = views.question() {
        return change_good_of_ranking(views, |good| match good.iter().position(|known| *known == here) {
            Some(index) => _ = good.remove(index),
            None => good.push(here),
        });
    }
    let Some((query, [bad, ..])) = views.wanted().map(|query| (query, subject(&query.question))) else {
        return explain_dicing(keymap);
    };
    let mut good = if let Question::Dice { good, .. } = &query.question { good.clone() } else { Vec::new() };
    let place = edition.place_of_criterion(&here);
    let is_here = |criterion| edition.place_of_criterion(criterion) == place;
    if is_here(bad) {
        return explain_dicing(keymap);
    }
    if let Some(index) = good.iter().position(is_here) {
        return put_back(views, keymap, Some(index));
    }
    good.push(here);
    Sequel::Want(Query { question: Question::Dice { bad: bad.clone(), good }, ..query.clone() }.into())
}

/// Returns the slice of the good variable with this index, or of the last one.
pub(crate) fn put_back(views: &mut Views, keymap: &Keymap, index: Option<usize>) -> Sequel {
    if let Some(Question::Suspects { .. }) = views.question() {
        return change_good_of_ranking(views, |good| remove_good(good, index));
    }
    let Some(Query { question: Question::Dice { bad, mut good }, options, .. }) = views.wanted().cloned() else {
        return explain_dicing(keymap);
    };
    remove_good(&mut good, index);
    Sequel::want(if good.is_empty() { Question::Slice(vec![bad]) } else { Question::Dice { bad, good } }, options)
}

pub(crate) fn toggle_pin(views: &mut Views, here: Here) -> Sequel {
    let slice = match views.question() {
        Some(Question::Slice(_) | Question::Dice { .. }) => Sequel::Done,
        _ => choose(views, here, ViewKind::Slice(Scope::Whole)),
    };
    views.toggle_pin();
    if !views.is_pinned() {
        return slice;
    }
    slice.then(Sequel::say("Pinned. Now click a variable whose value is right, to take its slice away"))
}

pub(crate) fn toggle_side_by_side(panes: &mut Panes, views: &Views, keymap: &Keymap) -> Sequel {
    if panes.is_side_by_side() {
        panes.join_sides();
    } else if views.shows_dice() {
        panes.part_sides();
    } else {
        return explain_dicing(keymap);
    }
    Sequel::Done
}

fn change_good_of_ranking(views: &mut Views, change: impl FnOnce(&mut Vec<Criterion>)) -> Sequel {
    views.amend(|query| {
        if let Question::Suspects { good, .. } = &mut query.question {
            change(good);
        }
    });
    Sequel::Done
}

fn explain_dicing(keymap: &Keymap) -> Sequel {
    let key = keymap.key_for(UserAction::Dice);
    Sequel::say(format!("To dice, slice a variable that is wrong, then press {key} on one that is right"))
}

/// Without an index, the last one.
fn remove_good(good: &mut Vec<Criterion>, index: Option<usize>) {
    if let Some(index) = index.or(good.len().checked_sub(1)).filter(|&index| index < good.len()) {
        good.remove(index);
    }
}
