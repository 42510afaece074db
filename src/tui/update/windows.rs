//! Splitting and closing panes, moving the focus, and showing the sidebar and the panel.

use super::Sequel;
use super::navigation::Trip;
use crate::tui::action::UserAction;
use crate::tui::model::{Course, ListId, Panel, Panes, ScreenLayout, Stacking, Tab, Windows};
use crate::tui::settings::Keymap;

/// Panes in order, then the panel, the files and the outline.
pub(crate) fn cycle_focus(windows: &mut Windows, panes: &mut Panes, layout: &ScreenLayout, course: Course) -> Sequel {
    let active = panes.active_index();
    let lists = [ListId::Panel, ListId::Files, ListId::Outline].into_iter().filter(|&list| layout.shows(list));
    let stops: Vec<_> =
        (0..panes.all().len()).map(|index| (None, index)).chain(lists.map(|list| (Some(list), active))).collect();
    let current = stops.iter().position(|&stop| stop == (windows.focus(), active)).unwrap_or(0);
    let next = if course == Course::Forward { current + 1 } else { current + stops.len() - 1 };
    let (list, pane) = stops[next % stops.len()];
    panes.activate(pane);
    let Some(list) = list else { return Sequel::FocusOnSource };
    windows.focus_on(list);
    Sequel::Go(Trip::Remember)
}

pub(crate) fn split(panes: &mut Panes, stacking: Stacking) -> Sequel {
    if panes.split(stacking) {
        return Sequel::FocusOnSource;
    }
    Sequel::say(format!("There is room for {} panes at most", Panes::MOST))
}

pub(crate) fn close(windows: &mut Windows, panes: &mut Panes) -> Sequel {
    if let Some(list) = windows.focus() {
        windows.hide(list);
    } else if !panes.close_active() {
        return Sequel::say("This is the only pane");
    }
    Sequel::Done
}

pub(crate) fn toggle(windows: &mut Windows, layout: &ScreenLayout, keymap: &Keymap, list: ListId) -> Sequel {
    if !layout.shows(list) {
        windows.show(list);
        return Sequel::Done;
    }
    windows.hide(list);
    match list {
        ListId::Panel => Sequel::Done,
        _ => Sequel::say(format!("{} brings the sidebar back", keymap.key_for(UserAction::Sidebar))),
    }
}

/// The key that enters a tab also leaves it.
pub(crate) fn toggle_tab(windows: &Windows, panel: &Panel, tab: Tab) -> Sequel {
    if windows.focus() == Some(ListId::Panel) && panel.tab() == tab {
        return Sequel::FocusOnSource.then(Sequel::HidePanelBelow);
    }
    Sequel::EnterTab(tab)
}

pub(crate) fn enter_tab(windows: &mut Windows, panel: &mut Panel, tab: Tab) -> Sequel {
    let leaves_source = windows.focus().is_none();
    show_tab(windows, panel, tab);
    windows.focus_on(ListId::Panel);
    if leaves_source { Sequel::Go(Trip::Remember) } else { Sequel::Done }
}

pub(crate) fn offer_results(windows: &mut Windows, panel: &mut Panel) {
    if windows.offer_panel() {
        panel.turn_to(Tab::Results);
    }
}

pub(crate) fn show_tab(windows: &mut Windows, panel: &mut Panel, tab: Tab) {
    panel.turn_to(tab);
    windows.show(ListId::Panel);
}
