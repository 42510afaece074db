//! Which method carries out each action of the command table.

use super::views::Kind;
use crate::query::Scope;
use crate::tui::action::Action;
use crate::tui::model::{Effect, Explorer, ListId, Menu, Picked, Picker, Popup, PromptKind, Tab};
use crate::tui::text::counted;

/// Which way to go through a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    Forward,
    Backward,
}

/// Terminals drop a longer clipboard request, or print it.
const LONGEST_COPY: usize = 70_000;

impl Explorer {
    pub(super) fn perform(&mut self, action: Action) {
        if self.work.task.is_some() && waits_for_tasks(action) {
            return self.when_idle(move |explorer| explorer.perform(action));
        }
        let count = self.count.take();
        if let Some(list) = self.focus
            && self.perform_in_list(list, action, count)
        {
            return;
        }
        match action {
            Action::Slice => self.choose_view(Kind::Slice(Scope::Whole)),
            Action::AscendOnly => self.choose_view(Kind::Slice(Scope::AscendOnly)),
            Action::DescendOnly => self.choose_view(Kind::Slice(Scope::DescendOnly)),
            Action::Local => self.choose_view(Kind::Slice(Scope::Local)),
            Action::Ripple => self.choose_view(Kind::Ripple),
            Action::Reach => self.choose_view(Kind::Reach),
            Action::Defs => self.choose_view(Kind::Defs),
            Action::Deps => self.choose_view(Kind::Deps),
            Action::DataOnly => self.toggle_data_only(),
            Action::Chop => self.chop(),
            Action::Scope => self.cycle_scope(),
            Action::Narrow => self.change_depth(Way::Backward),
            Action::Widen => self.change_depth(Way::Forward),
            Action::Clear => self.clear(),

            Action::Next => self.step(Way::Forward),
            Action::Previous => self.step(Way::Backward),
            Action::NextNearest => self.step_in_order(Way::Forward),
            Action::PreviousNearest => self.step_in_order(Way::Backward),
            Action::Basis => self.switch_basis(),
            Action::Why => self.explain(),
            Action::Fold => self.toggle_fold(),
            Action::GoToCriterion => self.go_to_criterion(),
            Action::Results => self.toggle_tab(Tab::Results),
            Action::Tree => self.open_tree(),
            Action::History => self.toggle_tab(Tab::History),
            Action::Notes => self.toggle_tab(Tab::Notes),

            Action::Dice => self.dice(),
            Action::Undice => self.put_back(None),
            Action::Pin => self.toggle_pin(),
            Action::Suspects => self.rank_suspects(None),
            Action::SuspectsHere => self.rank_suspects(Some(self.aimed_at())),
            Action::SideBySide => self.toggle_side_by_side(),

            Action::PickFile => self.open_picker(Picked::File),
            Action::PickFunction => self.open_picker(Picked::Function),
            Action::PickProgram => self.open_picker(Picked::Program),
            Action::Search => self.open_prompt(PromptKind::Search),
            Action::SearchWord => self.search_word(),
            Action::Definition => self.go_to_definition(),
            Action::Uses => self.list_uses(),
            Action::Callers => self.list_calls(Way::Backward),
            Action::Callees => self.list_calls(Way::Forward),
            Action::Back => self.retrace(Way::Backward),
            Action::Forward => self.retrace(Way::Forward),

            Action::NextVariable
            | Action::PreviousVariable
            | Action::Left
            | Action::Down
            | Action::Up
            | Action::Right
            | Action::LineStart
            | Action::LineEnd
            | Action::NextFunction
            | Action::PreviousFunction
            | Action::HalfPageDown
            | Action::HalfPageUp
            | Action::PageDown
            | Action::PageUp
            | Action::Top
            | Action::Bottom
            | Action::ScrollLeft
            | Action::ScrollRight => self.move_cursor(action, count),

            Action::FocusNext => self.cycle_focus(Way::Forward),
            Action::FocusPrevious => self.cycle_focus(Way::Backward),
            Action::SplitRight => self.split(false),
            Action::SplitBelow => self.split(true),
            Action::ClosePane => self.close_window(),
            Action::Sidebar => self.toggle_sidebar(),
            Action::Panel => self.arrangement.has_panel = Some(!self.is_visible(ListId::Panel)),

            Action::Menu => self.open_menu(),
            Action::CommandLine => self.open_prompt(PromptKind::Command),
            Action::Edit => self.edit(),
            Action::CopyPlace => self.copy_place(),
            Action::CopyView => self.copy_view(),
            Action::NextTheme => self.next_theme(),
            Action::Suspend => self.work.effects.push(Effect::Suspend),
            Action::Help => self.popup = Some(Popup::Help { top: 0 }),
            Action::Quit => self.work.effects.push(Effect::Quit(Ok(()))),
        }
    }

    pub(super) fn open_menu(&mut self) {
        let anchor = self.cursor_on_screen(&self.layout()).unwrap_or_default();
        self.popup = Some(Popup::Menu(Menu { anchor, selected: 0 }));
    }

    fn open_picker(&mut self, picked: Picked) {
        self.popup = Some(Popup::Picker(Picker::new(picked, &self.program)));
    }

    pub(super) fn use_theme(&mut self, name: String) {
        match self.settings.shelf.load(&name) {
            Ok(theme) => {
                self.settings.theme = theme;
                self.say(format!("Theme {name}; to keep it, put theme = \"{name}\" in config.toml"));
            }
            Err(error) => self.complain(error),
        }
        // Also after a failure, so that going through the themes does not stop at a broken one.
        self.settings.theme_name = name;
    }

    fn next_theme(&mut self) {
        let names = self.settings.shelf.names();
        let current = names.iter().position(|name| *name == self.settings.theme_name);
        self.use_theme(names[current.map_or(0, |index| (index + 1) % names.len())].clone());
    }

    fn edit(&mut self) {
        if let Some(file) = self.file() {
            let effect = Effect::Edit { path: file.source.path.clone(), line: self.cursor().line };
            self.work.effects.push(effect);
        }
    }

    fn copy_place(&mut self) {
        let Some(file) = self.file() else { return };
        let place = format!("{}:{}:{}", file.source.name, self.cursor().line, self.cursor().column);
        self.say(format!("Copied {place}"));
        self.work.effects.push(Effect::Copy(place));
    }

    fn copy_view(&mut self) {
        let Some(overlay) = self.overlay() else { return self.ask_for_a_view() };
        let lines = self.program.files.iter().flat_map(|file| {
            let (source, marked) = (&file.source, self.marks_in(file).map_or(&[][..], |marks| &marks.lines));
            marked
                .iter()
                .map(move |marked| format!("{}:{}: {}\n", source.name, marked.line, source.line_text(marked.line)))
        });
        let (mut text, mut copied) = (String::new(), 0);
        for line in lines {
            if text.len() + line.len() > LONGEST_COPY {
                break;
            }
            text += &line;
            copied += 1;
        }
        let all = counted(overlay.line_count(), "line");
        self.say(match copied == overlay.line_count() {
            true => format!("Copied {all}"),
            false => format!("Copied the first {copied} of {all}, which is all that terminals take"),
        });
        self.work.effects.push(Effect::Copy(text));
    }
}

/// Those that read the view's answer, or start a task of their own.
fn waits_for_tasks(action: Action) -> bool {
    use Action::*;
    let reads =
        matches!(action, Next | Previous | Fold | Narrow | Widen | Results | Tree | History | CopyView | SideBySide);
    reads
        || matches!(
            action,
            NextNearest
                | PreviousNearest
                | Suspects
                | SuspectsHere
                | Why
                | SearchWord
                | Definition
                | Uses
                | Callers
                | Callees
        )
}
