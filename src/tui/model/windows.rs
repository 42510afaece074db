//! How the user has divided the screen, and which window keys go to.

use ratatui::layout::{Position, Rect, Size};

use super::layout::{Arrangement, Occupants};
use super::{Divider, ListId, ScreenLayout};

#[derive(Default)]
pub(crate) struct Windows {
    size: Size,
    arrangement: Arrangement,
    /// The list that keys go to, if they do not go to the active pane.
    focus: Option<ListId>,
}

impl Windows {
    pub(crate) fn screen(&self) -> Rect {
        Rect::from((Position::ORIGIN, self.size))
    }

    pub(crate) fn focus(&self) -> Option<ListId> {
        self.focus
    }

    pub(crate) fn layout(&self, occupants: Occupants) -> ScreenLayout {
        ScreenLayout::new(self.screen(), &self.arrangement, occupants)
    }

    pub(crate) fn resize(&mut self, size: Size) {
        self.size = size;
    }

    pub(crate) fn focus_on(&mut self, list: ListId) {
        self.focus = Some(list);
    }

    pub(crate) fn focus_on_source(&mut self) {
        self.focus = None;
    }

    /// The files and the outline come and go together.
    pub(crate) fn show(&mut self, list: ListId) {
        *self.choice_for(list) = Some(true);
    }

    pub(crate) fn hide(&mut self, list: ListId) {
        *self.choice_for(list) = Some(false);
    }

    /// Opens it below the source, unless the user has chosen. Says whether it did.
    pub(crate) fn offer_panel(&mut self) -> bool {
        let opens = self.arrangement.has_panel.is_none() && !ScreenLayout::is_wide(self.screen());
        if opens {
            self.show(ListId::Panel);
        }
        opens
    }

    /// Below the source the panel costs lines of code; beside it, it can stay.
    pub(crate) fn hide_panel_below(&mut self) {
        if !ScreenLayout::is_wide(self.screen()) {
            self.arrangement.has_panel.take_if(|is_shown| *is_shown);
        }
    }

    /// The edges between panes are the panes' own to move.
    pub(crate) fn move_divider(&mut self, divider: Divider, layout: &ScreenLayout, to: Position) {
        let arrangement = &mut self.arrangement;
        match divider {
            Divider::Sidebar => (arrangement.has_sidebar, arrangement.sidebar_width) = (Some(true), Some(to.x)),
            Divider::Outline => arrangement.files_height = Some(to.y),
            Divider::PanelBeside => {
                arrangement.panel_width = Some(layout.panel.right().saturating_sub(to.x).saturating_sub(1));
            }
            Divider::PanelBelow => arrangement.panel_height = Some(layout.panel.bottom().saturating_sub(to.y)),
            Divider::Pane(_) => {}
        }
    }

    /// A list that has no room cannot keep the focus.
    pub(crate) fn fit(&mut self, layout: &ScreenLayout) {
        self.focus = self.focus.filter(|&list| layout.shows(list));
    }

    fn choice_for(&mut self, list: ListId) -> &mut Option<bool> {
        match list {
            ListId::Panel => &mut self.arrangement.has_panel,
            ListId::Files | ListId::Outline => &mut self.arrangement.has_sidebar,
        }
    }
}
