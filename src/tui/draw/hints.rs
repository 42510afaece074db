//! The keys that apply now.

use ratatui::layout::Rect;

use super::pen::width_of;
use super::{Canvas, Pen};
use crate::tui::action::UserAction;
use crate::tui::model::{Button, ListId, Panel, Popup, Tab, Typing, Views};
use crate::tui::settings::{Keymap, Role, spell};

struct Hint {
    keys: String,
    label: &'static str,
    /// What a click on it does.
    action: Option<UserAction>,
}

pub(super) struct HintPainter<'a> {
    pub(super) keymap: &'a Keymap,
    pub(super) popup: Option<&'a Popup>,
    pub(super) typing: &'a Typing,
    pub(super) focus: Option<ListId>,
    pub(super) panel: &'a Panel,
    pub(super) views: &'a Views,
    pub(super) is_folded: bool,
}

impl HintPainter<'_> {
    /// As many as fit. The way to all the others always does.
    pub(super) fn paint(&self, canvas: &mut Canvas, area: Rect) {
        let mut pen = Pen::on(area);
        if self.popup.is_none() && self.typing.pressed().is_empty() {
            let help = self.hint_for(UserAction::Help);
            self.hint(canvas, &mut pen.take_end(help.width()), &help);
        }
        let typed = format!(
            "{}{}",
            self.typing.count().map(|count| count.to_string()).unwrap_or_default(),
            spell(self.typing.pressed())
        );
        if !typed.is_empty() {
            canvas.write(&mut pen, &format!(" {typed} "), Role::Badge);
        }
        for hint in self.all() {
            if hint.width() <= pen.room() {
                self.hint(canvas, &mut pen, &hint);
            }
        }
    }

    fn hint(&self, canvas: &mut Canvas, pen: &mut Pen, hint: &Hint) {
        let (keys, label) = (format!(" {}", hint.keys), format!(" {} ", hint.label));
        let pieces = [(keys.as_str(), Role::Accent), (label.as_str(), Role::Muted)];
        match hint.action {
            Some(action) => canvas.write_button(pen, &pieces, Button::Action(action)),
            None => pieces.into_iter().for_each(|(text, role)| canvas.write(pen, text, role)),
        }
    }

    /// The most useful come first.
    fn all(&self) -> Vec<Hint> {
        use UserAction::*;
        let plain = |actions: &[UserAction]| actions.iter().map(|&action| self.hint_for(action)).collect::<Vec<_>>();
        let called = |action, label| Hint { label, ..self.hint_for(action) };
        let fixed = |keys: &str, label| Hint { keys: keys.into(), label, action: None };
        let view = self.views.shown();
        let mut hints = match (self.popup, self.focus, self.panel.tab()) {
            (Some(Popup::Help { .. }), ..) => vec![fixed("↑↓", "scroll"), fixed("esc", "close")],
            (Some(_), ..) => vec![fixed("↑↓", "choose"), fixed("enter", "go"), fixed("esc", "close")],
            _ if !self.typing.pressed().is_empty() => {
                let continuations = self.keymap.continuations(self.typing.pressed());
                continuations.map(|(rest, action)| Hint { keys: spell(rest), ..self.hint_for(action) }).collect()
            }
            (_, Some(list), tab) => {
                let mut hints =
                    vec![fixed("↑↓", if (list, tab) == (ListId::Panel, Tab::Why) { "step" } else { "move" })];
                match (list, tab) {
                    (ListId::Files, _) | (ListId::Panel, Tab::Tree) => hints.extend(plain(&[Right, Left])),
                    (ListId::Panel, Tab::Results) => hints.push(called(NextFunction, "next group")),
                    _ => {}
                }
                hints.extend([called(Definition, "go there"), called(Clear, "leave"), self.hint_for(FocusNext)]);
                hints
            }
            _ if self.panel.search().is_some() => {
                vec![
                    called(Next, "next match"),
                    self.hint_for(Previous),
                    self.hint_for(Slice),
                    called(Clear, "end search"),
                ]
            }
            _ if view.is_some_and(|view| view.ranks_runs()) => {
                let mut hints = vec![called(NextNearest, "next suspect"), called(Dice, "right value")];
                hints.extend(plain(&[Slice, Why, SuspectsHere, Basis, Fold, Clear]));
                hints
            }
            _ if view.is_some_and(|view| view.is_dice()) => {
                let mut hints =
                    vec![called(NextNearest, "next suspect"), called(Dice, "take away"), self.hint_for(Basis)];
                hints.extend(plain(&[Undice, SideBySide, Fold, Clear, Results, Why, Pin, DataOnly, Narrow, Widen]));
                hints
            }
            _ if view.is_some() => plain(&[
                NextNearest,
                Basis,
                Why,
                Reach,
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
                Reach,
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
        if let Some(fold) = hints.iter_mut().find(|hint| hint.action == Some(Fold) && self.is_folded) {
            fold.label = "unfold";
        }
        let is_whole = view.is_some_and(|view| view.query.options.basis == crate::query::Basis::Whole);
        if let Some(basis) = hints.iter_mut().find(|hint| hint.action == Some(Basis) && is_whole) {
            basis.label = "likely";
        }
        let has_left_suspects = self.views.recording().is_some() && !view.is_some_and(|view| view.ranks_runs());
        if has_left_suspects && self.popup.is_none() && self.typing.pressed().is_empty() && self.focus.is_none() {
            hints.insert(2, self.hint_for(Suspects));
        }
        hints
    }

    fn hint_for(&self, action: UserAction) -> Hint {
        let keys = match action {
            // The key that opens an entry of a list is more familiar than the one for definitions.
            UserAction::Definition if self.focus.is_some() => self.keymap.spellings(action).last(),
            _ => None,
        };
        let keys = keys.unwrap_or_else(|| self.keymap.key_for(action));
        Hint { keys, label: action.entry().label, action: Some(action) }
    }
}

impl Hint {
    fn width(&self) -> usize {
        width_of(&self.keys) + width_of(self.label) + 3
    }
}
