//! Clicks, drags and the wheel.

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Margin, Position, Rect};

use super::motion::SIDEWAYS_STEP;
use crate::query::{Criterion, Options, Question, Selector};
use crate::tui::action::UserAction;
use crate::tui::model::{
    Button, CursorAim, Divider, Drag, Explorer, ListId, MENU, Menu, Picker, Popup, Reveal, ScreenLayout, TextPlace,
};
use crate::tui::text::{column_at, first_column};

const WHEEL_STEP: isize = 3;

impl Explorer {
    pub(super) fn use_mouse(&mut self, event: MouseEvent) {
        let (at, layout) = (Position::new(event.column, event.row), self.layout());
        if let MouseEventKind::Down(_) = event.kind {
            (self.message, self.count, self.drag) = (None, None, None);
            self.pressed.clear();
        }
        if let Some(popup) = self.popup.take() {
            return self.use_mouse_in_popup(popup, event.kind, at);
        }
        let is_sideways = event.modifiers.contains(KeyModifiers::SHIFT);
        match event.kind {
            MouseEventKind::Down(MouseButton::Left) => self.click(&layout, at),
            MouseEventKind::Down(MouseButton::Right) if self.point_at(&layout, at).is_some() => {
                self.popup = Some(Popup::Menu(Menu { anchor: at, selected: 0 }));
            }
            MouseEventKind::Drag(MouseButton::Left) => self.drag_to(&layout, at),
            MouseEventKind::Up(_) => self.drag = None,
            MouseEventKind::ScrollDown => self.wheel(&layout, at, 1, is_sideways),
            MouseEventKind::ScrollUp => self.wheel(&layout, at, -1, is_sideways),
            MouseEventKind::ScrollRight => self.wheel(&layout, at, 1, true),
            MouseEventKind::ScrollLeft => self.wheel(&layout, at, -1, true),
            _ => {}
        }
    }

    fn click(&mut self, layout: &ScreenLayout, at: Position) {
        if let Some(&(_, button)) = self.buttons.iter().find(|(area, _)| area.contains(at)) {
            return match button {
                Button::Action(action) => self.perform(action),
                Button::Tab(tab) => self.enter_tab(tab),
                Button::GoodVariable(index) => self.put_back(Some(index)),
            };
        }
        if let Some(&(divider, _)) = layout.dividers.iter().find(|(_, area)| area.contains(at)) {
            self.drag = Some(Drag::Divider(divider));
        } else if let Some(pane) = layout.panes.iter().position(|area| area.scrollbar.contains(at)) {
            (self.active, self.focus, self.drag) = (pane, None, Some(Drag::Scrollbar { pane }));
            self.remember_place();
            self.drag_to(layout, at);
        } else if let Some((list, area)) = list_at(layout, at) {
            self.click_row(list, self.list_cursor(list).top + usize::from((at.y - area.y) / self.entry_height(list)));
        } else {
            self.click_source(layout, at);
        }
    }

    /// On a variable or a line's number it slices; on a name that is not a variable, a second click follows it.
    fn click_source(&mut self, layout: &ScreenLayout, at: Position) {
        let before = (self.active, self.cursor());
        let Some(is_on_text) = self.point_at(layout, at) else { return };
        let cursor = self.cursor();
        let is_on_variable = is_on_text && self.revision.symbol_at(cursor).is_some_and(|symbol| !symbol.is_function);
        let is_on_number = layout.panes[self.active].gutter.contains(at);
        if self.file().is_some_and(|file| self.rows_of(file).hides(cursor.line)) {
            self.views.is_folded = false;
            self.pane_mut().reveal = Reveal::Centre;
        } else if is_on_variable || is_on_number {
            if is_on_number {
                self.views.aim =
                    CursorAim::Typed(Criterion { file: cursor.file, line: cursor.line, selector: Selector::Line });
            }
            match self.views.is_pinned {
                true => self.dice(),
                false => self.want_afresh(Question::Slice(vec![self.aimed_at()]), Options::default()),
            }
        } else if is_on_text && before == (self.active, cursor) {
            self.perform(UserAction::Definition);
        }
    }

    /// Gives the pane the focus and puts its cursor there. If that is a line, says whether it is on a character.
    fn point_at(&mut self, layout: &ScreenLayout, at: Position) -> Option<bool> {
        let index = layout.panes.iter().position(|area| area.whole.contains(at))?;
        (self.active, self.focus) = (index, None);
        let (pane, file, area) = (self.pane(), self.file()?, layout.panes[index].text);
        let rows = self.rows_of(file);
        let row =
            Some(rows.row_of(pane.top) + usize::from(at.y.checked_sub(area.y)?)).filter(|&row| row < rows.count())?;
        let (line, text) = (rows.line_at(row), file.source.line_text(rows.line_at(row)));
        let cell = at.x.checked_sub(area.x).map(|x| pane.left + usize::from(x));
        let column = cell.and_then(|cell| column_at(text, cell, self.settings.tab_width));
        let nearest = if cell.is_some() { text.chars().count().max(1) as u32 } else { first_column(text) };
        let place = TextPlace { line, column: column.unwrap_or(nearest), ..pane.cursor };
        self.pane_mut().move_to(place, Reveal::No);
        self.views.aim = CursorAim::Cursor;
        Some(column.is_some())
    }

    fn drag_to(&mut self, layout: &ScreenLayout, at: Position) {
        let arrangement = &mut self.arrangement;
        match self.drag {
            Some(Drag::Divider(Divider::Sidebar)) => {
                (arrangement.has_sidebar, arrangement.sidebar_width) = (Some(true), Some(at.x));
            }
            Some(Drag::Divider(Divider::Outline)) => arrangement.files_height = Some(at.y),
            Some(Drag::Divider(Divider::PanelBeside)) => {
                arrangement.panel_width = Some(layout.panel.right().saturating_sub(at.x).saturating_sub(1));
            }
            Some(Drag::Divider(Divider::PanelBelow)) => {
                arrangement.panel_height = Some(layout.panel.bottom().saturating_sub(at.y));
            }
            Some(Drag::Divider(Divider::Pane(index))) if index < self.panes.len() => self.drag_panes(layout, index, at),
            Some(Drag::Scrollbar { pane }) if pane < self.panes.len() => self.drag_scrollbar(pane, layout, at),
            _ => {}
        }
    }

    /// Moves the edge between the pane with this index and the one before it.
    fn drag_panes(&mut self, layout: &ScreenLayout, index: usize, at: Position) {
        let is_stacked = self.arrangement.is_stacked;
        let extent = |area: Rect| if is_stacked { (area.y, area.height) } else { (area.x, area.width) };
        for (number, (pane, area)) in self.panes.iter_mut().zip(&layout.panes).enumerate() {
            pane.weight = (extent(area.whole).1 + u16::from(number > 0 && !is_stacked)).max(1);
        }
        let start = extent(layout.panes[index - 1].whole).0.saturating_sub(u16::from(index > 1 && !is_stacked));
        let both = self.panes[index - 1].weight + self.panes[index].weight;
        let least = if is_stacked { 2 } else { 12 }.min(both / 2);
        let first = if is_stacked { at.y } else { at.x }.saturating_sub(start).clamp(least, both - least);
        (self.panes[index - 1].weight, self.panes[index].weight) = (first, both - first);
    }

    /// Brings the stretch of the file that this row of the scrollbar stands for on screen, a marked line if it has one.
    fn drag_scrollbar(&mut self, index: usize, layout: &ScreenLayout, at: Position) {
        let (area, pane) = (layout.panes[index].scrollbar, &self.panes[index]);
        let Some(file) = self.revision.file(pane.cursor.file).filter(|_| !area.is_empty()) else { return };
        let rows = self.rows_of(file);
        let lines = rows.lines_of_scrollbar(at.y.clamp(area.y, area.bottom() - 1) - area.y, area.height);
        let marked = self.marks_in(file).and_then(|marks| marks.lines_in(&lines).first());
        let line =
            marked.map_or(if at.y + 1 >= area.bottom() { *lines.end() } else { *lines.start() }, |marked| marked.line);
        let wanted_top = rows.row_of(line).saturating_sub(usize::from(area.height / 2));
        self.scroll(index, wanted_top as isize - rows.row_of(pane.top) as isize);
    }

    fn wheel(&mut self, layout: &ScreenLayout, at: Position, turns: isize, is_sideways: bool) {
        if let Some(index) = layout.panes.iter().position(|area| area.whole.contains(at)) {
            // Two sides of a dice scroll as one, led by the active pane.
            let index = if self.is_side_by_side() { self.active } else { index };
            match is_sideways {
                true => self.scroll_sideways(index, turns * SIDEWAYS_STEP),
                false => self.scroll(index, turns * WHEEL_STEP),
            }
        } else if let Some((list, _)) = list_at(layout, at).filter(|_| !is_sideways) {
            let cursor = self.list_cursor_mut(list);
            cursor.top = cursor.top.saturating_add_signed(turns * WHEEL_STEP);
        }
    }

    fn use_mouse_in_popup(&mut self, mut popup: Popup, kind: MouseEventKind, at: Position) {
        let is_click = matches!(kind, MouseEventKind::Down(_));
        let turns = isize::from(kind == MouseEventKind::ScrollDown) - isize::from(kind == MouseEventKind::ScrollUp);
        let row_in = |area: Rect| area.contains(at).then(|| usize::from(at.y - area.y));
        match &mut popup {
            Popup::Menu(menu) => {
                let rows = self.menu_area(menu).inner(Margin::new(1, 1));
                match row_in(rows).map(|row| row + menu.first_shown(rows.height)) {
                    Some(row) if is_click => return self.perform_from_menu(MENU[row.min(MENU.len() - 1)]),
                    Some(row) if turns == 0 && usize::from(rows.height) == MENU.len() => menu.selected = row,
                    _ => menu.selected = menu.selected.saturating_add_signed(turns).min(MENU.len() - 1),
                }
            }
            Popup::Picker(picker) => match row_in(Picker::rows_in(self.popup_area())).filter(|_| is_click) {
                Some(row) => {
                    picker.cursor.selected = picker.cursor.top + row;
                    return self.pick(picker);
                }
                None => picker.cursor.selected = picker.cursor.selected.saturating_add_signed(turns),
            },
            Popup::Help { top } => *top = top.saturating_add_signed(turns * WHEEL_STEP),
            Popup::Prompt(_) => {}
        }
        if !is_click {
            self.popup = Some(popup);
        }
    }
}

fn list_at(layout: &ScreenLayout, at: Position) -> Option<(ListId, Rect)> {
    let lists = [ListId::Files, ListId::Outline, ListId::Panel];
    lists.into_iter().map(|list| (list, layout.list_rows(list))).find(|(_, area)| area.contains(at))
}
