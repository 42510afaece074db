//! Which step takes each input, action and sequel, and which parts of the state it is given.

use crossterm::event::{Event as TerminalEvent, MouseEvent, MouseEventKind};

use super::{Explorer, listed, listing};
use crate::query::Scope;
use crate::tui::action::UserAction;
use crate::tui::model::{Button, Course, Divider, ListId, Picked, Popup, PromptKind, Stacking, Tab, Typing};
use crate::tui::settings::Keystroke;
use crate::tui::update::completion::Vocabulary;
use crate::tui::update::live::Heirs;
use crate::tui::update::mouse::Gesture;
use crate::tui::update::views::ViewKind;
use crate::tui::update::{
    Sequel, SideEffect, answers, command_line, dicing, explaining, exporting, keyboard, lists, live, motion, mouse,
    navigation, pointing, popups, reading, references, runs, search, themes, views, windows,
};

impl Explorer {
    /// Carries out a sequel and all that follows from it.
    pub(super) fn follow(&mut self, sequel: Sequel) {
        let Self { edition, views, panes, windows, work, .. } = self;
        let (panel, keymap) = (self.lists.panel_mut(), &self.settings.keymap);
        let next = match sequel {
            Sequel::Done => return,
            Sequel::Several(sequels) => return sequels.into_iter().for_each(|sequel| self.follow(sequel)),

            Sequel::Tell(notice) => return self.notice = Some(notice),
            Sequel::DropNotice => return self.notice = None,
            Sequel::LacksView => answers::explain_absence(edition, keymap),

            Sequel::Press(key) => self.press(key),
            Sequel::Perform(action) => self.perform(action),
            Sequel::RunLine(line) => command_line::run(edition, panes.cursor(), &line),
            Sequel::StartAt(text) => command_line::start_at(edition, &text),
            Sequel::Open(popup) => return self.popups.open(popup),
            Sequel::UseTheme(name) => themes::use_named(&mut self.settings, name),

            Sequel::Go(trip) => return navigation::travel(panes, listing(edition, views), trip),
            Sequel::FocusOnSource => return windows.focus_on_source(),
            Sequel::HidePanelBelow => return windows.hide_panel_below(),
            Sequel::OfferResults => return windows::offer_results(windows, panel),
            Sequel::ShowTab(tab) => return windows::show_tab(windows, panel, tab),
            Sequel::EnterTab(tab) => windows::enter_tab(windows, panel, tab),
            Sequel::Fill(filling) => return panel.fill(filling),
            Sequel::Search(needle, purpose) => search::start(edition, needle, purpose),
            Sequel::GoToFirstMatch => search::go_to_first(panel, edition, panes.cursor()),

            Sequel::Want(query) => return views::want(views, panes, panel, *query),
            Sequel::SliceHere => views::slice_clicked(views, panes.here(edition)),
            Sequel::Revisit(row) => views::revisit(views, row),
            Sequel::Resolved(typed) => command_line::take_question(views, edition, *typed),
            Sequel::Postpone => {
                views.postpone();
                Sequel::Done
            }
            Sequel::Previewed(view) => answers::receive_preview(views, edition, *view),
            Sequel::Answered(answer) => answers::receive(views, keymap, *answer),
            Sequel::ViewChanged => return answers::follow_view(panel, panes, views),
            Sequel::ChooseProgram(main) => views::choose_program(views, main),

            Sequel::LoadCoverage(path) => runs::load_coverage(edition, path),
            Sequel::SetCoverage(coverage) => return views.set_coverage(coverage),
            Sequel::LoadRuns(flags) => runs::load(edition, flags),
            Sequel::TakeRuns(read) => runs::take(views, *read),
            Sequel::CompareRuns(flags, stamps) => runs::compare(views, work.task(), flags, &stamps),
            Sequel::ForgetRuns => return views.set_recording(None),

            Sequel::Start(task, job) => return work.start(task, job),
            Sequel::EndTask => return work.end_task(),
            Sequel::WhenIdle(sequel) => return work.hold_until_idle(*sequel),
            Sequel::Adopt(next) => {
                live::adopt(Heirs { edition, views, panes, lists: &mut self.lists, popups: &mut self.popups }, *next)
            }
            Sequel::Outside(effect) => return work.order(effect),
        };
        self.follow(next);
    }

    pub(super) fn take(&mut self, input: TerminalEvent) -> Sequel {
        match input {
            TerminalEvent::Key(event) => self.press(event.into()),
            TerminalEvent::Mouse(event) => self.use_mouse(event),
            TerminalEvent::Paste(text) => {
                let vocabulary = Vocabulary::new(&self.edition, self.panes.cursor(), &self.settings);
                popups::paste(&mut self.popups, vocabulary, &text);
                Sequel::Done
            }
            TerminalEvent::Resize(..) | TerminalEvent::FocusGained | TerminalEvent::FocusLost => Sequel::Done,
        }
    }

    fn press(&mut self, key: Keystroke) -> Sequel {
        self.notice = None;
        let keymap = &self.settings.keymap;
        if let Some(two_keys) = keyboard::split_alt(keymap, key) {
            two_keys
        } else if self.popups.current().is_some() {
            let vocabulary = Vocabulary::new(&self.edition, self.panes.cursor(), &self.settings);
            popups::press(&mut self.popups, keymap, vocabulary, key)
        } else {
            keyboard::press(&mut self.typing, keymap, key)
        }
    }

    fn use_mouse(&mut self, event: MouseEvent) -> Sequel {
        let layout = self.layout();
        if let MouseEventKind::Down(_) = event.kind {
            (self.notice, self.typing) = (None, Typing::default());
            self.mouse.release();
        }
        if self.popups.current().is_some() {
            return popups::use_mouse(&mut self.popups, &layout, event);
        }
        let Self { edition, views, panes, windows, lists, .. } = self;
        let Some(gesture) = mouse::recognise(&mut self.mouse, &layout, event) else { return Sequel::Done };
        let listing = listing(edition, views);
        match gesture {
            Gesture::Button(Button::Action(action)) => return Sequel::Perform(action),
            Gesture::Button(Button::Tab(tab)) => return Sequel::EnterTab(tab),
            Gesture::Button(Button::GoodVariable(index)) => {
                return dicing::put_back(views, &self.settings.keymap, Some(index));
            }
            Gesture::ClickSource(at) => return pointing::click(panes, listing, &layout, at),
            Gesture::RightClick(at) => return pointing::open_menu(panes, listing, &layout, at),
            Gesture::ClickList { list, y } => {
                return lists::click(lists, windows, listed(edition, views, panes), &layout, list, y);
            }
            Gesture::GrabScrollbar { pane, y } => return pointing::grab_scrollbar(panes, listing, &layout, pane, y),
            Gesture::DragScrollbar { pane, y } => pointing::drag_scrollbar(panes, listing, &layout, pane, y),
            Gesture::DragDivider(Divider::Pane(index), to) => panes.move_edge(index, &layout, to),
            Gesture::DragDivider(divider, to) => windows.move_divider(divider, &layout, to),
            Gesture::ScrollPane { pane, by } => pointing::scroll(panes, listing, pane, by),
            Gesture::ScrollList { list, rows } => lists.scroll(list, rows),
        }
        Sequel::Done
    }

    fn perform(&mut self, action: UserAction) -> Sequel {
        use Course::{Backward, Forward};
        use UserAction as A;

        if self.work.task().is_some() && action.waits_for_tasks() {
            return Sequel::Perform(action).when_idle();
        }
        if self.awaits_analysis() && (action.needs_analysis() || action.waits_for_tasks() && self.views.is_due()) {
            self.work.hold_until_analysed(action);
            return Sequel::Done;
        }
        let (count, layout) = (self.typing.take_count(), self.layout());
        let Self { edition, views, panes, windows, lists, .. } = self;
        if let Some(list) = windows.focus()
            && let Some(sequel) = lists::perform(lists, listed(edition, views, panes), &layout, list, action, count)
        {
            return sequel;
        }
        let (panel, keymap, cursor) = (lists.panel_mut(), &self.settings.keymap, panes.cursor());
        let here = || panes.here(edition);
        match action {
            A::Slice => views::choose(views, here(), ViewKind::Slice(Scope::Whole)),
            A::AscendOnly => views::choose(views, here(), ViewKind::Slice(Scope::AscendOnly)),
            A::DescendOnly => views::choose(views, here(), ViewKind::Slice(Scope::DescendOnly)),
            A::Local => views::choose(views, here(), ViewKind::Slice(Scope::Local)),
            A::Ripple => views::choose(views, here(), ViewKind::Ripple),
            A::Reach => views::choose(views, here(), ViewKind::Reach),
            A::Defs => views::choose(views, here(), ViewKind::Defs),
            A::Deps => views::choose(views, here(), ViewKind::Deps),
            A::DataOnly => views::toggle_data_only(views, here()),
            A::Chop => views::chop(views, here(), keymap),
            A::Scope => views::cycle_scope(views),
            A::Narrow => views::change_depth(views, Backward),
            A::Widen => views::change_depth(views, Forward),
            A::Basis => views::switch_basis(views),
            // A search is newer than the view, so it ends first.
            A::Clear if panel.end_search() => Sequel::Done,
            A::Clear => views::clear(views),

            A::Next if panel.search().is_some() => search::step(panel, edition, cursor, Forward),
            A::Previous if panel.search().is_some() => search::step(panel, edition, cursor, Backward),
            A::Next => reading::step(listing(edition, views), cursor, Forward),
            A::Previous => reading::step(listing(edition, views), cursor, Backward),
            A::NextNearest => reading::step_in_order(panel, listed(edition, views, panes), &layout, Forward),
            A::PreviousNearest => reading::step_in_order(panel, listed(edition, views, panes), &layout, Backward),
            A::Fold => reading::toggle_fold(panes, listing(edition, views)),
            A::GoToCriterion => reading::go_to_criterion(views.question(), edition),
            A::Why => explaining::explain(views.shown(), edition, cursor),
            A::Results => windows::toggle_tab(windows, panel, Tab::Results),
            A::Tree => views::ensure(views, here()).then(windows::toggle_tab(windows, panel, Tab::Tree)),
            A::History => windows::toggle_tab(windows, panel, Tab::History),
            A::Notes => windows::toggle_tab(windows, panel, Tab::Notes),

            A::Dice => dicing::dice(views, edition, keymap, here().criterion),
            A::Undice => dicing::put_back(views, keymap, None),
            A::Pin => dicing::toggle_pin(views, here()),
            A::Suspects => runs::rank_suspects(views, None),
            A::SuspectsHere => runs::rank_suspects(views, Some(here().criterion)),
            A::SideBySide => dicing::toggle_side_by_side(panes, views, keymap),

            A::PickFile => popups::picker(Picked::File, edition),
            A::PickFunction => popups::picker(Picked::Function, edition),
            A::PickProgram => popups::picker(Picked::Program, edition),
            A::Search => popups::prompt(PromptKind::Search),
            A::SearchWord => search::start_with_word(edition, cursor),
            A::Definition => references::go_to_definition(edition, cursor),
            A::Uses => references::list_uses(edition, cursor),
            A::Callers => references::list_calls(edition, cursor, Backward),
            A::Callees => references::list_calls(edition, cursor, Forward),
            A::Back => navigation::retrace(panes, listing(edition, views), Backward),
            A::Forward => navigation::retrace(panes, listing(edition, views), Forward),

            A::NextVariable
            | A::PreviousVariable
            | A::Left
            | A::Down
            | A::Up
            | A::Right
            | A::LineStart
            | A::LineEnd
            | A::NextFunction
            | A::PreviousFunction
            | A::HalfPageDown
            | A::HalfPageUp
            | A::PageDown
            | A::PageUp
            | A::Top
            | A::Bottom => motion::move_cursor(panes, listing(edition, views), action, count),
            A::ScrollLeft => motion::scroll_sideways(panes, listing(edition, views), Backward),
            A::ScrollRight => motion::scroll_sideways(panes, listing(edition, views), Forward),

            A::FocusNext => windows::cycle_focus(windows, panes, &layout, Forward),
            A::FocusPrevious => windows::cycle_focus(windows, panes, &layout, Backward),
            A::SplitRight => windows::split(panes, Stacking::Abreast),
            A::SplitBelow => windows::split(panes, Stacking::Stacked),
            A::ClosePane => windows::close(windows, panes),
            A::Sidebar => windows::toggle(windows, &layout, keymap, ListId::Files),
            A::Panel => windows::toggle(windows, &layout, keymap, ListId::Panel),

            A::Menu => popups::menu(panes.caret(listing(edition, views), &layout).unwrap_or_default()),
            A::CommandLine => popups::prompt(PromptKind::Command),
            A::Edit => exporting::edit(edition, cursor),
            A::CopyPlace => exporting::copy_place(edition, cursor),
            A::CopyView => exporting::copy_view(listing(edition, views)),
            A::NextTheme => themes::use_next(&self.settings),
            A::Suspend => Sequel::Outside(SideEffect::Suspend),
            A::Help => Sequel::Open(Popup::Help { top: 0 }),
            A::Quit => Sequel::Outside(SideEffect::Quit(Ok(()))),
        }
    }
}
