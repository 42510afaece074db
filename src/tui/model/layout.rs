//! Where everything is on screen. Drawing, scrolling and the mouse all ask here, so they cannot disagree.

use ratatui::layout::{Position, Rect};

use super::{Explorer, ListId, Menu, Pane};
use crate::tui::text::cell_of;

/// What the user has chosen. `None` leaves it to the size of the screen.
#[derive(Default)]
pub(crate) struct Arrangement {
    pub(crate) has_sidebar: Option<bool>,
    pub(crate) has_panel: Option<bool>,
    pub(crate) sidebar_width: Option<u16>,
    pub(crate) files_height: Option<u16>,
    pub(crate) panel_width: Option<u16>,
    pub(crate) panel_height: Option<u16>,
    /// Panes are one above the other.
    pub(crate) is_stacked: bool,
}

/// What is hidden has an empty rectangle. A list's has its heading in the first row.
#[derive(Default)]
pub(crate) struct ScreenLayout {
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
}

impl Explorer {
    pub(crate) fn screen(&self) -> Rect {
        Rect::from((Position::ORIGIN, self.size))
    }

    pub(crate) fn layout(&self) -> ScreenLayout {
        let mut rest = self.screen();
        let is_dice = self.views.shown.as_ref().is_some_and(|view| view.is_dice());
        let hints = cut_bottom(&mut rest, 1);
        let status = cut_bottom(&mut rest, 1);
        let legend = cut_bottom(&mut rest, is_dice.into());
        let mut layout = ScreenLayout { hints, status, legend, ..ScreenLayout::default() };
        let is_wide = self.is_panel_beside();
        let has_panel = self.arrangement.has_panel.unwrap_or(is_wide);

        if has_panel && !is_wide {
            let height = self.arrangement.panel_height.unwrap_or((rest.height * 2 / 5).min(14));
            let height = leaving(height, 3, rest.height);
            layout.panel = cut_bottom(&mut rest, height);
            layout.dividers.push((Divider::PanelBelow, Rect { height: height.min(1), ..layout.panel }));
        }
        self.place_sidebar(&mut layout, &mut rest);
        if has_panel && is_wide {
            let width = leaving(self.arrangement.panel_width.unwrap_or(self.size.width / 3), 20, rest.width);
            layout.panel = cut_right(&mut rest, width);
            layout.dividers.push((Divider::PanelBeside, cut_right(&mut rest, 1)));
        }
        self.place_panes(&mut layout, rest);
        layout
    }

    /// Where the active pane's cursor is, unless it is scrolled out of sight.
    pub(crate) fn cursor_on_screen(&self, layout: &ScreenLayout) -> Option<Position> {
        let (pane, file, area) = (self.pane(), self.file()?, layout.panes[self.active].text);
        let rows = self.rows_of(file);
        let cell = match rows.hides(pane.cursor.line) {
            true => pane.left,
            false => cell_of(file.source.line_text(pane.cursor.line), pane.cursor.column, self.settings.tab_width),
        };
        let x = u16::try_from(cell.checked_sub(pane.left)?).ok()?;
        let y = u16::try_from(rows.row_of(pane.cursor.line).checked_sub(rows.row_of(pane.top))?).ok()?;
        (x < area.width && y < area.height).then(|| Position::new(area.x + x, area.y + y))
    }

    pub(crate) fn is_visible(&self, list: ListId) -> bool {
        !self.layout().list(list).is_empty()
    }

    pub(crate) fn is_panel_beside(&self) -> bool {
        self.size.width >= WIDE
    }

    /// The frame of a picker or of the help.
    pub(crate) fn popup_area(&self) -> Rect {
        let screen = self.screen();
        let (width, height) =
            ((screen.width - screen.width / 8).clamp(80, 170), (screen.height - screen.height / 6).min(52));
        let (x, y) = (screen.width.saturating_sub(width) / 2, (screen.height - height) / 3);
        Rect { x, y, width, height }.intersection(screen)
    }

    /// The menu's frame: below its anchor, or as near as the screen allows.
    pub(crate) fn menu_area(&self, menu: &Menu) -> Rect {
        let area = Rect::new(menu.anchor.x.saturating_add(1), menu.anchor.y.saturating_add(1), 28, 2);
        Rect { height: area.height + super::MENU.len() as u16, ..area }.clamp(self.screen())
    }

    fn place_sidebar(&self, layout: &mut ScreenLayout, rest: &mut Rect) {
        let width = self.arrangement.sidebar_width.unwrap_or((self.size.width / 5).min(32));
        let abreast = if self.arrangement.is_stacked { 1 } else { self.panes.len() as u16 };
        if !self.arrangement.has_sidebar.unwrap_or(rest.width > width + abreast * USEFUL_PANE_WIDTH) {
            return;
        }
        let width = leaving(width, 10, rest.width);
        layout.outline = cut_left(rest, width);
        let fitting = (self.file_tree.rows.len() + 2).min(usize::from(rest.height / 2)) as u16;
        let height = leaving(self.arrangement.files_height.unwrap_or(fitting), 2, rest.height);
        layout.files = cut_top(&mut layout.outline, height);
        layout.dividers.push((Divider::Sidebar, cut_left(rest, 1)));
        layout.dividers.push((Divider::Outline, Rect { height: layout.outline.height.min(1), ..layout.outline }));
    }

    fn place_panes(&self, layout: &mut ScreenLayout, mut rest: Rect) {
        let mut weights: u32 = self.panes.iter().map(|pane| u32::from(pane.weight)).sum();
        for (index, pane) in self.panes.iter().enumerate() {
            let share = |room: u16| (u32::from(room) * u32::from(pane.weight) / weights.max(1)) as u16;
            let (height, width) = (share(rest.height), share(rest.width));
            let is_stacked = self.arrangement.is_stacked;
            let mut whole = if is_stacked { cut_top(&mut rest, height) } else { cut_left(&mut rest, width) };
            if index > 0 {
                let divider =
                    if is_stacked { Rect { height: height.min(1), ..whole } } else { cut_left(&mut whole, 1) };
                layout.dividers.push((Divider::Pane(index), divider));
            }
            layout.panes.push(self.pane_area(pane, whole));
            weights -= u32::from(pane.weight);
        }
    }

    fn pane_area(&self, pane: &Pane, whole: Rect) -> PaneArea {
        let lines = self.revision.file(pane.cursor.file).map_or(1, |file| file.source.line_count());
        let digits = (lines.ilog10() as u16 + 1).max(3);
        let mut text = whole;
        let title = cut_top(&mut text, 1);
        // A blank, the number, a blank, the mark and a blank.
        let gutter = cut_left(&mut text, digits + 4);
        let scrollbar = cut_right(&mut text, 1);
        PaneArea { whole, title, gutter, text, scrollbar }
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
