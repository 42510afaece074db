//! The rows of the help screen.

use ratatui::layout::Rect;

use crate::tui::action::{ActionEntry, groups};

#[derive(Clone, Copy)]
pub(crate) enum HelpRow {
    Heading(&'static str),
    Action(&'static ActionEntry),
    /// Something to do or to see, and what it means.
    Note(&'static str, &'static str),
    Blank,
}

const COLUMN_WIDTH: u16 = 74;

const MOUSE: [HelpRow; 7] = [
    HelpRow::Heading("Mouse"),
    HelpRow::Note("click", "Slice a variable, or a line by its number"),
    HelpRow::Note("click twice", "Go to the definition of a function, macro or type"),
    HelpRow::Note("right click", "Menu of views"),
    HelpRow::Note("drag", "Move a divider or the scrollbar"),
    HelpRow::Note("shift-wheel", "Scroll sideways"),
    HelpRow::Blank,
];

/// As many columns as fit in the frame, of about the same length. No section is divided.
pub(crate) fn help_columns(frame: Rect) -> Vec<Vec<HelpRow>> {
    let sections = groups().map(|(group, entries)| {
        let rows = [HelpRow::Heading(group.title())].into_iter().chain(entries.iter().map(HelpRow::Action));
        rows.chain([HelpRow::Blank]).collect::<Vec<_>>()
    });
    let sections: Vec<_> = sections.chain([MOUSE.to_vec()]).collect();
    let count = usize::from(frame.width / COLUMN_WIDTH).max(1);
    let total: usize = sections.iter().map(Vec::len).sum();
    let (mut columns, mut placed) = (vec![Vec::new(); count], 0);
    for section in sections {
        columns[(placed + section.len() / 2) * count / total].extend(&section);
        placed += section.len();
    }
    columns
}
