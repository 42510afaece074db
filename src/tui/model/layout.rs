//! Where everything is on screen. Drawing, scrolling and the mouse all ask here, so they cannot disagree.

use ratatui::layout::{Position, Rect};

use super::{Edition, ListId, MENU, Menu, Pane, Panes, Stacking};

/// What the user has chosen. `None` leaves it to the size of the screen.
#[derive(Default)]
pub(super) struct Arrangement {
    pub(super) has_sidebar: Option<bool>,
    pub(super) has_panel: Option<bool>,
    pub(super) sidebar_width: Option<u16>,
    pub(super) files_height: Option<u16>,
    pub(super) panel_width: Option<u16>,
    pub(super) panel_height: Option<u16>,
}

/// What needs room.
#[derive(Clone, Copy)]
pub(crate) struct Occupants<'a> {
    pub(crate) panes: &'a Panes,
    /// Its files' lengths decide the gutters' widths.
    pub(crate) edition: &'a Edition,
    pub(crate) file_rows: usize,
    pub(crate) has_legend: bool,
}

/// What is hidden has an empty rectangle. A list's has its heading in the first row.
#[derive(Default)]
pub(crate) struct ScreenLayout {
    pub(crate) screen: Rect,
    pub(crate) files: Rect,
    pub(crate) outline: Rect,
    pub(crate) panel: Rect,
    pub(crate) panes: Vec<PaneArea>,
    pub(crate) dividers: Vec<(Divider, Rect)>,
    /// The counts of a dice.
    pub(crate) legend: Rect,
    pub(crate) status: Rect,
    pub(crate) hints: Rect,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PaneArea {
    pub(crate) whole: Rect,
    pub(crate) title: Rect,
    pub(crate) gutter: Rect,
    pub(crate) text: Rect,
    pub(crate) scrollbar: Rect,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Divider {
    Sidebar,
    /// The outline's heading.
    Outline,
    PanelBeside,
    /// The panel's heading.
    PanelBelow,
    /// Before the pane with this index.
    Pane(usize),
}

/// From this width on, the panel is beside the source and open from the start.
const WIDE: u16 = 170;
/// The sidebar gives way when a pane would be narrower.
const USEFUL_PANE_WIDTH: u16 = 56;

impl ScreenLayout {
    pub(crate) fn list(&self, list: ListId) -> Rect {
        match list {
            ListId::Files => self.files,
            ListId::Outline => self.outline,
            ListId::Panel => self.panel,
        }
    }

    /// Without the heading.
    pub(crate) fn list_rows(&self, list: ListId) -> Rect {
        let mut area = self.list(list);
        cut_top(&mut area, 1);
        area
    }

    pub(crate) fn shows(&self, list: ListId) -> bool {
        !self.list(list).is_empty()
    }

    pub(crate) fn pane_at(&self, at: Position) -> Option<usize> {
        self.panes.iter().position(|area| area.whole.contains(at))
    }

    pub(super) fn is_wide(screen: Rect) -> bool {
        screen.width >= WIDE
    }

    pub(super) fn new(screen: Rect, arrangement: &Arrangement, occupants: Occupants) -> Self {
        let mut rest = screen;
        let hints = cut_bottom(&mut rest, 1);
        let status = cut_bottom(&mut rest, 1);
        let legend = cut_bottom(&mut rest, occupants.has_legend.into());
        let mut layout = Self { screen, hints, status, legend, ..Self::default() };
        let is_wide = Self::is_wide(screen);
        let has_panel = arrangement.has_panel.unwrap_or(is_wide);

        if has_panel && !is_wide {
            let height = arrangement.panel_height.unwrap_or((rest.height * 2 / 5).min(14));
            let height = leaving(height, 3, rest.height);
            layout.panel = cut_bottom(&mut rest, height);
            layout.dividers.push((Divider::PanelBelow, Rect { height: height.min(1), ..layout.panel }));
        }
        layout.place_sidebar(&mut rest, arrangement, occupants);
        if has_panel && is_wide {
            let width = leaving(arrangement.panel_width.unwrap_or(screen.width / 3), 20, rest.width);
            layout.panel = cut_right(&mut rest, width);
            layout.dividers.push((Divider::PanelBeside, cut_right(&mut rest, 1)));
        }
        layout.place_panes(rest, occupants);
        layout
    }

    /// The frame of a picker or of the help.
    pub(crate) fn popup_area(&self) -> Rect {
        let screen = self.screen;
        let (width, height) =
            ((screen.width - screen.width / 8).clamp(80, 170), (screen.height - screen.height / 6).min(52));
        let (x, y) = (screen.width.saturating_sub(width) / 2, (screen.height - height) / 3);
        Rect { x, y, width, height }.intersection(screen)
    }

    /// The menu's frame: below its anchor, or as near as the screen allows.
    pub(crate) fn menu_area(&self, menu: &Menu) -> Rect {
        let area = Rect::new(menu.anchor.x.saturating_add(1), menu.anchor.y.saturating_add(1), 28, 2);
        Rect { height: area.height + MENU.len() as u16, ..area }.clamp(self.screen)
    }

    fn place_sidebar(&mut self, rest: &mut Rect, arrangement: &Arrangement, occupants: Occupants) {
        let Occupants { panes, file_rows, .. } = occupants;
        let width = arrangement.sidebar_width.unwrap_or((self.screen.width / 5).min(32));
        let abreast = if panes.stacking() == Stacking::Stacked { 1 } else { panes.all().len() as u16 };
        if !arrangement.has_sidebar.unwrap_or(rest.width > width + abreast * USEFUL_PANE_WIDTH) {
            return;
        }
        let width = leaving(width, 10, rest.width);
        self.outline = cut_left(rest, width);
        let fitting = (file_rows + 2).min(usize::from(rest.height / 2)) as u16;
        let height = leaving(arrangement.files_height.unwrap_or(fitting), 2, rest.height);
        self.files = cut_top(&mut self.outline, height);
        self.dividers.push((Divider::Sidebar, cut_left(rest, 1)));
        self.dividers.push((Divider::Outline, Rect { height: self.outline.height.min(1), ..self.outline }));
    }

    fn place_panes(&mut self, mut rest: Rect, Occupants { panes, edition, .. }: Occupants) {
        let mut weights: u32 = panes.all().iter().map(|pane| u32::from(pane.weight())).sum();
        for (index, pane) in panes.all().iter().enumerate() {
            let share = |room: u16| (u32::from(room) * u32::from(pane.weight()) / weights.max(1)) as u16;
            let (height, width) = (share(rest.height), share(rest.width));
            let is_stacked = panes.stacking() == Stacking::Stacked;
            let mut whole = if is_stacked { cut_top(&mut rest, height) } else { cut_left(&mut rest, width) };
            if index > 0 {
                let divider =
                    if is_stacked { Rect { height: height.min(1), ..whole } } else { cut_left(&mut whole, 1) };
                self.dividers.push((Divider::Pane(index), divider));
            }
            self.panes.push(PaneArea::new(whole, pane, edition));
            weights -= u32::from(pane.weight());
        }
    }
}

impl PaneArea {
    fn new(whole: Rect, pane: &Pane, edition: &Edition) -> Self {
        let lines = edition.file(pane.cursor().file).map_or(1, |file| file.source.line_count());
        let digits = (lines.ilog10() as u16 + 1).max(3);
        let mut text = whole;
        let title = cut_top(&mut text, 1);
        // A blank, the number, a blank, the mark and a blank.
        let gutter = cut_left(&mut text, digits + 4);
        let scrollbar = cut_right(&mut text, 1);
        Self { whole, title, gutter, text, scrollbar }
    }
}

/// `wanted`, but so that it and the rest of `room` each have `least` where they can.
fn leaving(wanted: u16, least: u16, room: u16) -> u16 {
    wanted.max(least).min(room.saturating_sub(least))
}

fn cut_top(area: &mut Rect, height: u16) -> Rect {
    let piece = Rect { height: height.min(area.height), ..*area };
    (area.y, area.height) = (area.y + piece.height, area.height - piece.height);
    piece
}

fn cut_bottom(area: &mut Rect, height: u16) -> Rect {
    let height = height.min(area.height);
    area.height -= height;
    Rect { y: area.bottom(), height, ..*area }
}

fn cut_left(area: &mut Rect, width: u16) -> Rect {
    let piece = Rect { width: width.min(area.width), ..*area };
    (area.x, area.width) = (area.x + piece.width, area.width - piece.width);
    piece
}

fn cut_right(area: &mut Rect, width: u16) -> Rect {
    let width = width.min(area.width);
    area.width -= width;
    Rect { x: area.right(), width, ..*area }
}
