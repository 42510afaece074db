//! The windows on the source: where each looks, which is active, and where jumps started.

mod page;
mod pane;

use ratatui::layout::{Position, Rect};

pub(crate) use page::{Listing, Page};
pub(crate) use pane::{DiceSide, Pane, Reveal};

use super::{Course, Edition, Fates, ScreenLayout, TextPlace};
use crate::query::{Criterion, Selector};
use crate::source::FileId;

pub(crate) struct Panes {
    /// Never empty.
    all: Vec<Pane>,
    /// The pane that has the focus, or had it last.
    active: usize,
    stacking: Stacking,
    is_folded: bool,
    tab_width: usize,
    aim: CursorAim,
    /// Where jumps started, oldest first.
    behind: Vec<TextPlace>,
    /// Where going back started, newest last.
    ahead: Vec<TextPlace>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stacking {
    Abreast,
    Stacked,
}

/// How the cursor came to where it is, which decides what the next view is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum CursorAim {
    /// The user put it there.
    Cursor,
    /// By a criterion that was typed, which may select more than one token.
    Typed(Criterion),
    /// While reading the view, so another kind of view keeps the criterion.
    Passing,
}

/// What a new view would be about: the typed criterion, the symbol under the cursor, or else its line.
pub(crate) struct Here {
    pub(crate) criterion: Criterion,
    pub(crate) aim: CursorAim,
}

const REMEMBERED_JUMPS: usize = 200;

impl Panes {
    pub(crate) const MOST: usize = 4;

    pub(crate) fn new(tab_width: usize) -> Self {
        Self {
            all: vec![Pane::at(TextPlace::default())],
            active: 0,
            stacking: Stacking::Abreast,
            is_folded: false,
            tab_width,
            aim: CursorAim::Cursor,
            behind: Vec::new(),
            ahead: Vec::new(),
        }
    }

    pub(crate) fn all(&self) -> &[Pane] {
        &self.all
    }

    pub(crate) fn active_index(&self) -> usize {
        self.active
    }

    pub(crate) fn active(&self) -> &Pane {
        &self.all[self.active]
    }

    pub(crate) fn cursor(&self) -> TextPlace {
        self.active().cursor
    }

    pub(crate) fn stacking(&self) -> Stacking {
        self.stacking
    }

    pub(crate) fn is_folded(&self) -> bool {
        self.is_folded
    }

    pub(crate) fn is_side_by_side(&self) -> bool {
        self.active().side != DiceSide::Both
    }

    /// There is none until the files are found.
    pub(crate) fn page<'a>(&self, file: FileId, listing: Listing<'a>) -> Option<Page<'a>> {
        let page = listing.page(file, self.tab_width)?;
        Some(if self.is_folded { page.folded() } else { page })
    }

    pub(crate) fn active_page<'a>(&self, listing: Listing<'a>) -> Option<Page<'a>> {
        self.page(self.cursor().file, listing)
    }

    pub(crate) fn here(&self, edition: &Edition) -> Here {
        let cursor = self.cursor();
        let criterion = match (&self.aim, edition.symbol_at(cursor)) {
            (CursorAim::Typed(criterion), _) => criterion.clone(),
            (_, Some(symbol)) => edition.place_of(symbol.span).unwrap_or(cursor).criterion(),
            (_, None) if edition.is_on_declared_name(cursor) => cursor.criterion(),
            (_, None) => Criterion { file: cursor.file, line: cursor.line, selector: Selector::Line },
        };
        Here { criterion, aim: self.aim.clone() }
    }

    /// Where the active pane's cursor is, unless it is scrolled out of sight.
    pub(crate) fn caret(&self, listing: Listing, layout: &ScreenLayout) -> Option<Position> {
        self.active().caret(self.active_page(listing)?, layout.panes[self.active].text)
    }

    pub(crate) fn last_place_in(&self, file: FileId) -> Option<TextPlace> {
        self.behind.iter().copied().chain([self.cursor()]).rfind(|place| place.file == file)
    }

    pub(crate) fn has_jumped(&self) -> bool {
        !self.behind.is_empty()
    }

    pub(crate) fn activate(&mut self, index: usize) {
        self.active = index;
    }

    pub(crate) fn active_mut(&mut self) -> &mut Pane {
        &mut self.all[self.active]
    }

    pub(crate) fn set_aim(&mut self, aim: CursorAim) {
        self.aim = aim;
    }

    /// A view was asked for, so the cursor is no longer on something new.
    pub(crate) fn spend_aim(&mut self) {
        if self.aim == CursorAim::Cursor {
            self.aim = CursorAim::Passing;
        }
    }

    /// Unfolds if the place is folded away.
    pub(crate) fn go(&mut self, place: TextPlace, aim: CursorAim, listing: Listing) {
        if self.page(place.file, listing).is_some_and(|page| page.rows.hides(place.line)) {
            self.unfold();
        }
        self.active_mut().move_to(place, Reveal::Centre);
        self.aim = aim;
    }

    pub(crate) fn remember_place(&mut self) {
        let cursor = self.cursor();
        if self.behind.last() != Some(&cursor) {
            self.behind.push(cursor);
        }
        self.behind.drain(..self.behind.len().saturating_sub(REMEMBERED_JUMPS));
        self.ahead.clear();
    }

    /// Goes one jump back or forward, and says whether there was one.
    pub(crate) fn retrace(&mut self, course: Course, listing: Listing) -> bool {
        let cursor = self.cursor();
        let (from, to) = match course {
            Course::Backward => (&mut self.behind, &mut self.ahead),
            Course::Forward => (&mut self.ahead, &mut self.behind),
        };
        let Some(place) = std::iter::from_fn(|| from.pop()).find(|&place| place != cursor) else { return false };
        to.push(cursor);
        self.go(place, CursorAim::Cursor, listing);
        true
    }

    pub(crate) fn scroll(&mut self, index: usize, by: isize, listing: Listing) {
        let before = self.all[index].cursor;
        let Some(page) = self.page(before.file, listing) else { return };
        self.all[index].scroll(by, page);
        if self.all[index].cursor != before {
            self.aim = CursorAim::Passing;
        }
    }

    pub(crate) fn scroll_sideways(&mut self, index: usize, steps: isize, listing: Listing) {
        if let Some(page) = self.page(self.all[index].cursor.file, listing) {
            self.all[index].scroll_sideways(steps, page);
        }
    }

    pub(crate) fn toggle_fold(&mut self) {
        self.is_folded ^= true;
        for pane in &mut self.all {
            (pane.top, pane.reveal) = (1, Reveal::Centre);
        }
    }

    pub(crate) fn unfold(&mut self) {
        self.is_folded = false;
    }

    /// Says whether there was room. All panes are arranged the same way, so the latest split decides.
    pub(crate) fn split(&mut self, stacking: Stacking) -> bool {
        self.join_sides();
        self.stacking = stacking;
        if self.all.len() == Self::MOST {
            return false;
        }
        self.all.insert(self.active + 1, self.active().clone());
        self.all.iter_mut().for_each(|pane| (pane.weight, pane.reveal) = (1, Reveal::Nudge));
        self.active += 1;
        true
    }

    /// Says whether it could: the last pane stays.
    pub(crate) fn close_active(&mut self) -> bool {
        if self.is_side_by_side() {
            self.join_sides();
        } else if self.all.len() > 1 {
            self.all.remove(self.active);
            self.active = self.active.saturating_sub(1);
        } else {
            return false;
        }
        true
    }

    pub(crate) fn part_sides(&mut self) {
        self.all = [DiceSide::Bad, DiceSide::Good].map(|side| Pane { side, weight: 1, ..self.active().clone() }).into();
        (self.active, self.stacking) = (0, Stacking::Abreast);
    }

    /// Leaves panes alone that are not the sides of a dice.
    pub(crate) fn join_sides(&mut self) {
        if self.is_side_by_side() {
            self.all = vec![Pane { side: DiceSide::Both, ..self.active().clone() }];
            self.active = 0;
        }
    }

    /// Moves the edge between the pane with this index and the one before it, unless a key has closed it meanwhile.
    pub(crate) fn move_edge(&mut self, index: usize, layout: &ScreenLayout, to: Position) {
        if index >= self.all.len() {
            return;
        }
        let is_stacked = self.stacking == Stacking::Stacked;
        let extent = |area: Rect| if is_stacked { (area.y, area.height) } else { (area.x, area.width) };
        for (number, (pane, area)) in self.all.iter_mut().zip(&layout.panes).enumerate() {
            pane.weight = (extent(area.whole).1 + u16::from(number > 0 && !is_stacked)).max(1);
        }
        let start = extent(layout.panes[index - 1].whole).0.saturating_sub(u16::from(index > 1 && !is_stacked));
        let both = self.all[index - 1].weight + self.all[index].weight;
        let least = if is_stacked { 2 } else { 12 }.min(both / 2);
        let first = if is_stacked { to.y } else { to.x }.saturating_sub(start).clamp(least, both - least);
        (self.all[index - 1].weight, self.all[index].weight) = (first, both - first);
    }

    /// Two sides of a dice scroll as one, led by the active pane.
    pub(crate) fn fit(&mut self, layout: &ScreenLayout, listing: Listing) {
        for (index, area) in layout.panes.iter().enumerate() {
            if let Some(page) = self.page(self.all[index].cursor.file, listing) {
                self.all[index].fit(area.text.as_size(), page);
            }
        }
        if self.is_side_by_side() {
            let leader = self.active().clone();
            for pane in &mut self.all {
                (pane.cursor, pane.top, pane.left) = (leader.cursor, leader.top, leader.left);
            }
        }
    }

    /// Follows an edit. A pane whose file is gone, or which is still at `guessed_entry`, goes to the new entry.
    pub(crate) fn carry(&mut self, old: &Edition, new: &Edition, fates: &Fates, guessed_entry: Option<TextPlace>) {
        for pane in &mut self.all {
            match fates.place(pane.cursor).filter(|_| Some(pane.cursor) != guessed_entry) {
                Some(cursor) => {
                    // The cursor keeps its row on screen.
                    pane.top = (pane.top + cursor.line).saturating_sub(pane.cursor.line).max(1);
                    pane.cursor = cursor;
                }
                None if pane.cursor == new.entry && !old.files.is_empty() => {}
                None => {
                    let top = new.entry.line.saturating_sub(3).max(1);
                    *pane = Pane { cursor: new.entry, top, left: 0, reveal: Reveal::Nudge, ..*pane };
                }
            }
        }
        let carry = |places: &[TextPlace]| places.iter().filter_map(|&place| fates.place(place)).collect();
        (self.behind, self.ahead) = (carry(&self.behind), carry(&self.ahead));
        if let CursorAim::Typed(criterion) = &self.aim {
            self.aim = fates.criterion(criterion).map_or(CursorAim::Cursor, CursorAim::Typed);
        }
    }
}
