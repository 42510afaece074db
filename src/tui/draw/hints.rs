//! The keys that apply now.

use ratatui::layout::Rect;

use super::pen::width_of;
use super::{Canvas, Pen};
use crate::tui::action::UserAction;
use crate::tui::model::{Button, Explorer, ListId, Popup, Tab};
use crate::tui::settings::{Role, spell};

struct Hint {
    keys: String,
    label: &'static str,
    /// What a click on it does.
    action: Option<UserAction>,
}

impl Canvas<'_> {
    /// As many as fit. The way to all the others always does.
    pub(super) fn hints(&mut self, area: Rect) {
        let explorer = self.explorer;
        let mut pen = Pen::on(area);
        if explorer.popup.is_none() && explorer.pressed.is_empty() {
            let help = hint(explorer, UserAction::Help);
            self.hint(&mut pen.take_end(help.width()), &help);
        }
        let typed = format!(
            "{}{}",
            explorer.count.map(|count| count.to_string()).unwrap_or_default(),
            spell(&explorer.pressed)
        );
        if !typed.is_empty() {
            self.write(&mut pen, &format!(" {typed} "), Role::Badge);
        }
        for hint in hints(explorer) {
            if hint.width() <= pen.room() {
                self.hint(&mut pen, &hint);
            }
        }
    }

    fn hint(&mut self, pen: &mut Pen, hint: &Hint) {
        let (keys, label) = (format!(" {}", hint.keys), format!(" {} ", hint.label));
        let pieces = [(keys.as_str(), Role::Accent), (label.as_str(), Role::Muted)];
        match hint.action {
            Some(action) => self.write_button(pen, &pieces, Button::Action(action)),
            None => pieces.into_iter().for_each(|(text, role)| self.write(pen, text, role)),
        }
    }
}

impl Hint {
    fn width(&self) -> usize {
        width_of(&self.keys) + width_of(self.label) + 3
    }
}

/// The most useful come first.
fn hints(explorer: &Explorer) -> Vec<Hint> {
    use UserAction::*;
    let plain = |actions: &[UserAction]| actions.iter().map(|&action| hint(explorer, action)).collect::<Vec<_>>();
    let called = |action, label| Hint { label, ..hint(explorer, action) };
    let fixed = |keys: &str, label| Hint { keys: keys.into(), label, action: None };
    let view = explorer.views.shown.as_ref();
    let mut hints = match (&explorer.popup, explorer.focus, explorer.panel.tab) {
        (Some(Popup::Help { .. }), ..) => vec![fixed("↑↓", "scroll"), fixed("esc", "close")],
        (Some(_), ..) => vec![fixed("↑↓", "choose"), fixed("enter", "go"), fixed("esc", "close")],
        _ if !explorer.pressed.is_empty() => {
            let continuations = explorer.settings.keymap.continuations(&explorer.pressed);
            continuations.map(|(rest, action)| Hint { keys: spell(rest), ..hint(explorer, action) }).collect()
        }
        (_, Some(list), tab) => {
            let mut hints = vec![fixed("↑↓", if (list, tab) == (ListId::Panel, Tab::Why) { "step" } else { "move" })];
            match (list, tab) {
                (ListId::Files, _) | (ListId::Panel, Tab::Tree) => hints.extend(plain(&[Right, Left])),
                (ListId::Panel, Tab::Results) => hints.push(called(NextFunction, "next group")),
                _ => {}
            }
            hints.extend([called(Definition, "go there"), called(Clear, "leave"), hint(explorer, FocusNext)]);
            hints
        }
        _ if explorer.search.is_some() => {
            vec![
                called(Next, "next match"),
                hint(explorer, Previous),
                hint(explorer, Slice),
                called(Clear, "end search"),
            ]
        }
        _ if view.is_some_and(|view| view.ranks_runs()) => {
            let mut hints = vec![called(NextNearest, "next suspect"), called(Dice, "right value")];
            hints.extend(plain(&[Slice, Why, SuspectsHere, Basis, Fold, Clear]));
            hints
        }
        _ if view.is_some_and(|view| view.is_dice()) => {
            let mut hints = vec![called(NextNearest, "next suspect"), called(Dice, "take away"), hint(explorer, Basis)];
            hints.extend(plain(&[Undice, SideBySide, Fold, Clear, Results, Why, Pin, DataOnly, Narrow, Widen]));
            hints
        }
        _ if view.is_some() => plain(&[
            NextNearest,
            Basis,
            Why,
            Next,
            Fold,
            Narrow,
            Dice,
            Results,
            Clear,
            Menu,
            Widen,
            Tree,
            Ripple,
            DataOnly,
            Chop,
            Pin,
            History,
        ]),
        _ => plain(&[
            Slice,
            Ripple,
            NextVariable,
            PickFile,
            Search,
            Menu,
            Quit,
            PickFunction,
            Definition,
            Uses,
            Callers,
            Back,
        ]),
    };
    if let Some(fold) = hints.iter_mut().find(|hint| hint.action == Some(Fold) && explorer.views.is_folded) {
        fold.label = "unfold";
    }
    let is_whole = view.is_some_and(|view| view.query.options.basis == crate::query::Basis::Whole);
    if let Some(basis) = hints.iter_mut().find(|hint| hint.action == Some(Basis) && is_whole) {
        basis.label = "likely";
    }
    let has_left_suspects = explorer.views.recording.is_some() && !view.is_some_and(|view| view.ranks_runs());
    if has_left_suspects && explorer.popup.is_none() && explorer.pressed.is_empty() && explorer.focus.is_none() {
        hints.insert(2, hint(explorer, Suspects));
    }
    hints
}

fn hint(explorer: &Explorer, action: UserAction) -> Hint {
    let keys = match action {
        // The key that opens an entry of a list is more familiar than the one for definitions.
        UserAction::Definition if explorer.focus.is_some() => explorer.settings.keymap.spellings(action).last(),
        _ => None,
    };
    let keys = keys.unwrap_or_else(|| explorer.settings.keymap.key_for(action));
    Hint { keys, label: action.entry().label, action: Some(action) }
}
