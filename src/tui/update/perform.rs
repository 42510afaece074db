//! Which method carries out each action of the command table.

use super::views::ViewKind;
use crate::query::Scope;
use crate::tui::action::UserAction;
use crate::tui::model::{Explorer, ListId, Menu, Picked, Picker, Popup, PromptKind, SideEffect, Tab};
use crate::tui::text::counted;

/// Which way to go through a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Course {
    Forward,
    Backward,
}

/// Terminals drop a longer clipboard request, or print it.
const LONGEST_COPY: usize = 70_000;

impl Explorer {
    pub(super) fn perform(&mut self, action: UserAction) {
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
            UserAction::Slice => self.choose_view(ViewKind::Slice(Scope::Whole)),
            UserAction::AscendOnly => self.choose_view(ViewKind::Slice(Scope::AscendOnly)),
            UserAction::DescendOnly => self.choose_view(ViewKind::Slice(Scope::DescendOnly)),
            UserAction::Local => self.choose_view(ViewKind::Slice(Scope::Local)),
            UserAction::Ripple => self.choose_view(ViewKind::Ripple),
            UserAction::Reach => self.choose_view(ViewKind::Reach),
            UserAction::Defs => self.choose_view(ViewKind::Defs),
            UserAction::Deps => self.choose_view(ViewKind::Deps),
            UserAction::DataOnly => self.toggle_data_only(),
            UserAction::Chop => self.chop(),
            UserAction::Scope => self.cycle_scope(),
            UserAction::Narrow => self.change_depth(Course::Backward),
            UserAction::Widen => self.change_depth(Course::Forward),
            UserAction::Clear => self.clear(),

            UserAction::Next => self.step(Course::Forward),
            UserAction::Previous => self.step(Course::Backward),
            UserAction::NextNearest => self.step_in_order(Course::Forward),
            UserAction::PreviousNearest => self.step_in_order(Course::Backward),
            UserAction::Basis => self.switch_basis(),
            UserAction::Why => self.explain(),
            UserAction::Fold => self.toggle_fold(),
            UserAction::GoToCriterion => self.go_to_criterion(),
            UserAction::Results => self.toggle_tab(Tab::Results),
            UserAction::Tree => self.open_tree(),
            UserAction::History => self.toggle_tab(Tab::History),
            UserAction::Notes => self.toggle_tab(Tab::Notes),

            UserAction::Dice => self.dice(),
            UserAction::Undice => self.put_back(None),
            UserAction::Pin => self.toggle_pin(),
            UserAction::Suspects => self.rank_suspects(None),
            UserAction::SuspectsHere => self.rank_suspects(Some(self.aimed_at())),
            UserAction::SideBySide => self.toggle_side_by_side(),

            UserAction::PickFile => self.open_picker(Picked::File),
            UserAction::PickFunction => self.open_picker(Picked::Function),
            UserAction::PickProgram => self.open_picker(Picked::Program),
            UserAction::Search => self.open_prompt(PromptKind::Search),
            UserAction::SearchWord => self.search_word(),
            UserAction::Definition => self.go_to_definition(),
            UserAction::Uses => self.list_uses(),
            UserAction::Callers => self.list_calls(Course::Backward),
            UserAction::Callees => self.list_calls(Course::Forward),
            UserAction::Back => self.retrace(Course::Backward),
            UserAction::Forward => self.retrace(Course::Forward),

            UserAction::NextVariable
            | UserAction::PreviousVariable
            | UserAction::Left
            | UserAction::Down
            | UserAction::Up
            | UserAction::Right
            | UserAction::LineStart
            | UserAction::LineEnd
            | UserAction::NextFunction
            | UserAction::PreviousFunction
            | UserAction::HalfPageDown
            | UserAction::HalfPageUp
            | UserAction::PageDown
            | UserAction::PageUp
            | UserAction::Top
            | UserAction::Bottom
            | UserAction::ScrollLeft
            | UserAction::ScrollRight => self.move_cursor(action, count),

            UserAction::FocusNext => self.cycle_focus(Course::Forward),
            UserAction::FocusPrevious => self.cycle_focus(Course::Backward),
            UserAction::SplitRight => self.split(false),
            UserAction::SplitBelow => self.split(true),
            UserAction::ClosePane => self.close_window(),
            UserAction::Sidebar => self.toggle_sidebar(),
            UserAction::Panel => self.arrangement.has_panel = Some(!self.is_visible(ListId::Panel)),

            UserAction::Menu => self.open_menu(),
            UserAction::CommandLine => self.open_prompt(PromptKind::Command),
            UserAction::Edit => self.edit(),
            UserAction::CopyPlace => self.copy_place(),
            UserAction::CopyView => self.copy_view(),
            UserAction::NextTheme => self.next_theme(),
            UserAction::Suspend => self.work.effects.push(SideEffect::Suspend),
            UserAction::Help => self.popup = Some(Popup::Help { top: 0 }),
            UserAction::Quit => self.work.effects.push(SideEffect::Quit(Ok(()))),
        }
    }

    pub(super) fn open_menu(&mut self) {
        let anchor = self.cursor_on_screen(&self.layout()).unwrap_or_default();
        self.popup = Some(Popup::Menu(Menu { anchor, selected: 0 }));
    }

    fn open_picker(&mut self, picked: Picked) {
        self.popup = Some(Popup::Picker(Picker::new(picked, &self.revision)));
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
            let effect = SideEffect::Edit { path: file.source.path.clone(), line: self.cursor().line };
            self.work.effects.push(effect);
        }
    }

    fn copy_place(&mut self) {
        let Some(file) = self.file() else { return };
        let place = format!("{}:{}:{}", file.source.name, self.cursor().line, self.cursor().column);
        self.say(format!("Copied {place}"));
        self.work.effects.push(SideEffect::Copy(place));
    }

    fn copy_view(&mut self) {
        let Some(overlay) = self.overlay() else { return self.ask_for_a_view() };
        let lines = self.revision.files.iter().flat_map(|file| {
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
        self.work.effects.push(SideEffect::Copy(text));
    }
}

/// Those that read the view's answer, or start a task of their own.
fn waits_for_tasks(action: UserAction) -> bool {
    use UserAction::*;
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
