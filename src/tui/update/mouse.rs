//! Tells what a click, a drag or a turn of the wheel is aimed at.

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use crate::tui::model::{Button, Divider, Drag, ListId, Mouse, ScreenLayout};

pub(crate) enum Gesture {
    Button(Button),
    ClickSource(Position),
    RightClick(Position),
    /// `y` counts from the list's first row on screen.
    ClickList {
        list: ListId,
        y: u16,
    },
    GrabScrollbar {
        pane: usize,
        y: u16,
    },
    DragScrollbar {
        pane: usize,
        y: u16,
    },
    DragDivider(Divider, Position),
    ScrollPane {
        pane: usize,
        by: Scroll,
    },
    ScrollList {
        list: ListId,
        rows: isize,
    },
}

#[derive(Clone, Copy)]
pub(crate) enum Scroll {
    Rows(isize),
    Sideways { steps: isize },
}

pub(super) const WHEEL_STEP: isize = 3;

pub(crate) fn recognise(mouse: &mut Mouse, layout: &ScreenLayout, event: MouseEvent) -> Option<Gesture> {
    let at = Position::new(event.column, event.row);
    let turned = |steps| match event.modifiers.contains(KeyModifiers::SHIFT) {
        true => Scroll::Sideways { steps },
        false => Scroll::Rows(steps * WHEEL_STEP),
    };
    match event.kind {
        MouseEventKind::Down(MouseButton::Left) => click(mouse, layout, at),
        MouseEventKind::Down(MouseButton::Right) => Some(Gesture::RightClick(at)),
        MouseEventKind::Drag(MouseButton::Left) => Some(match mouse.drag()? {
            Drag::Divider(divider) => Gesture::DragDivider(divider, at),
            Drag::Scrollbar { pane } => Gesture::DragScrollbar { pane, y: at.y },
        }),
        MouseEventKind::Up(_) => {
            mouse.release();
            None
        }
        MouseEventKind::ScrollDown => wheel(layout, at, turned(1)),
        MouseEventKind::ScrollUp => wheel(layout, at, turned(-1)),
        MouseEventKind::ScrollRight => wheel(layout, at, Scroll::Sideways { steps: 1 }),
        MouseEventKind::ScrollLeft => wheel(layout, at, Scroll::Sideways { steps: -1 }),
        _ => None,
    }
}

fn click(mouse: &mut Mouse, layout: &ScreenLayout, at: Position) -> Option<Gesture> {
    if let Some(button) = mouse.button_at(at) {
        Some(Gesture::Button(button))
    } else if let Some(&(divider, _)) = layout.dividers.iter().find(|(_, area)| area.contains(at)) {
        mouse.grab(Drag::Divider(divider));
        None
    } else if let Some(pane) = layout.panes.iter().position(|area| area.scrollbar.contains(at)) {
        mouse.grab(Drag::Scrollbar { pane });
        Some(Gesture::GrabScrollbar { pane, y: at.y })
    } else if let Some(list) = list_at(layout, at) {
        Some(Gesture::ClickList { list, y: at.y - layout.list_rows(list).y })
    } else {
        Some(Gesture::ClickSource(at))
    }
}

fn wheel(layout: &ScreenLayout, at: Position, by: Scroll) -> Option<Gesture> {
    match (layout.pane_at(at), by) {
        (Some(pane), _) => Some(Gesture::ScrollPane { pane, by }),
        (None, Scroll::Rows(rows)) => Some(Gesture::ScrollList { list: list_at(layout, at)?, rows }),
        (None, Scroll::Sideways { .. }) => None,
    }
}

fn list_at(layout: &ScreenLayout, at: Position) -> Option<ListId> {
    [ListId::Files, ListId::Outline, ListId::Panel].into_iter().find(|&list| layout.list_rows(list).contains(at))
}
