//! Turns the state into a frame. Its work grows with the screen, and never with a file or an answer.
//!
//! Each file has a painter, whose fields are all that it can see. They are handed out here.

mod bottom;
mod canvas;
mod code;
mod hints;
mod list;
mod panel;
mod pen;
mod popups;
mod sidebar;
mod source;
mod status;

use ratatui::Frame;
use ratatui::layout::Rect;

use super::model::{
    Builds, Button, Divider, Drag, Edition, ListId, Listed, Listing, Lists, Notice, Panes, Popup, PromptKind,
    ScreenLayout, SlowTask, Stacking, Typing, Views,
};
use super::settings::{Role, Settings};
use super::text::{Colourer, Needle};
use bottom::BottomPainter;
use canvas::Canvas;
use code::CodePainter;
use hints::HintPainter;
use list::ListPainter;
use panel::PanelPainter;
use pen::Pen;
use popups::PopupPainter;
use sidebar::SidebarPainter;
use source::PanePainter;
use status::StatusPainter;

/// All that a frame shows.
pub(crate) struct Scene<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) edition: &'a Edition,
    pub(crate) builds: &'a Builds,
    pub(crate) views: &'a Views,
    pub(crate) panes: &'a Panes,
    pub(crate) lists: &'a Lists,
    pub(crate) popup: Option<&'a Popup>,
    pub(crate) typing: &'a Typing,
    pub(crate) notice: Option<&'a Notice>,
    pub(crate) drag: Option<Drag>,
    pub(crate) task: Option<SlowTask>,
    pub(crate) focus: Option<ListId>,
    pub(crate) layout: ScreenLayout,
}

/// Returns what can be clicked besides the source and the lists.
pub(crate) fn draw(scene: &Scene, colourer: &mut Colourer, frame: &mut Frame) -> Vec<(Rect, Button)> {
    // The terminal was resized, and the news of it is on its way.
    if frame.area() != scene.layout.screen {
        return Vec::new();
    }
    let theme = &scene.settings.theme;
    let mut canvas = Canvas { theme, colourer, buffer: frame.buffer_mut(), buttons: Vec::new(), caret: None };
    scene.paint(&mut canvas);
    let Canvas { buttons, caret, .. } = canvas;
    if let Some(caret) = caret {
        frame.set_cursor_position(caret);
    }
    buttons
}

impl<'a> Scene<'a> {
    pub(crate) fn listing(&self) -> Listing<'a> {
        Listing { edition: self.edition, overlay: self.views.overlay() }
    }

    fn paint(&self, canvas: &mut Canvas) {
        let &Self { settings, edition, builds, views, panes, lists, popup, typing, notice, task, focus, .. } = self;
        let (layout, listing, keymap, panel) = (&self.layout, self.listing(), &settings.keymap, lists.panel());
        let (cursor, is_folded) = (panes.cursor(), panes.is_folded());
        let listed = Listed { edition, views, cursor };
        let list = &ListPainter { lists, listed, layout, focus };
        let spotlight = focus.and_then(|list| lists.selected_span(list, listed));
        let code = &CodePainter { listing, views, tab_width: settings.tab_width, spotlight, sought: self.sought() };
        let hints = HintPainter { keymap, popup, typing, focus, panel, views, is_folded };

        canvas.tint(layout.screen, Role::Text);
        self.dividers(canvas);
        SidebarPainter { list, lists, listed, focus }.paint(canvas, layout);
        PanePainter { code, panes, listing, views, focus }.paint(canvas, layout);
        PanelPainter { list, code, panel, views, edition, keymap, focus }.paint(canvas, layout);
        StatusPainter { edition, builds, views, task, file: cursor.file, is_folded }.paint(canvas, layout);
        canvas.caret = panes.caret(listing, layout).filter(|_| focus.is_none() && popup.is_none());
        BottomPainter { hints, popup, notice, build: builds.latest() }.paint(canvas, layout);
        if let Some(popup) = popup {
            PopupPainter { code, edition, cursor, keymap }.paint(canvas, layout, popup);
        }
    }

    /// Only the upright ones: the others are headings.
    fn dividers(&self, canvas: &mut Canvas) {
        for &(divider, area) in &self.layout.dividers {
            let is_upright = match divider {
                Divider::Sidebar | Divider::PanelBeside => true,
                Divider::Pane(_) => self.panes.stacking() == Stacking::Abreast,
                Divider::Outline | Divider::PanelBelow => false,
            };
            if is_upright {
                let is_held = self.drag == Some(Drag::Divider(divider));
                canvas.repeat(area, '│', if is_held { Role::Accent } else { Role::Border });
            }
        }
    }

    /// What is being typed after `/`, or else what was searched for.
    fn sought(&self) -> Option<Needle> {
        match self.popup {
            Some(Popup::Prompt(prompt)) if prompt.kind == PromptKind::Search => {
                Some(Needle { text: prompt.input.text.clone(), is_whole_word: false })
            }
            _ => self.lists.panel().search().cloned(),
        }
    }
}
