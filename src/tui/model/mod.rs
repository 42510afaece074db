//! The explorer's state, in parts that know nothing of `update` or `draw`. Only a part's own methods change its fields.
//!
//! | Part | Holds |
//! | --- | --- |
//! | [`Edition`] | One version of the files, with what is known of them. It never changes |
//! | [`Builds`] | How far the workspace is, and a version that waits to be taken over |
//! | [`Views`] | What was asked, the answer on screen, and what limits every view |
//! | [`Panes`] | The windows on the source, their cursors, and where jumps started |
//! | [`Lists`] | The file tree, the outline and the [`Panel`] |
//! | [`Windows`] | The screen's size and division, and the focus |
//! | [`Popups`] | The open prompt, picker, menu or help, and what was entered before |
//! | [`Typing`], [`Mouse`] | Input that has begun: a count, half a sequence, a drag |

mod builds;
mod edition;
mod fates;
mod help;
mod input;
mod layout;
mod lists;
mod lookout;
mod panes;
mod popup;
mod views;
mod windows;

pub(crate) use builds::{Build, Builds, Delivery, Outlook};
pub(crate) use edition::{Edition, OutlinedFile, OutlinedFunction, TextPlace};
pub(crate) use fates::Fates;
pub(crate) use help::{HelpRow, help_columns};
pub(crate) use input::{Button, Drag, Mouse, Typing};
pub(crate) use layout::{Divider, Occupants, PaneArea, ScreenLayout};
pub(crate) use lists::{Filling, ListCursor, ListId, Listed, Lists, NodeState, NoteList, Panel, Tab};
pub(crate) use panes::{CursorAim, DiceSide, Here, Listing, Page, Pane, Panes, Reveal, Stacking};
pub(crate) use popup::{Completion, MENU, Menu, Picked, Picker, Popup, Popups, Prompt, PromptKind, TextInput};
pub(crate) use views::{
    AnswerSizes, CarriedViews, FileMarks, Membership, Overlay, Recording, ResultRow, View, ViewFate, ViewToken, Views,
    subject,
};
pub(crate) use windows::Windows;

use super::settings::Role;

/// Stands in for the hints until the next key or click.
pub(crate) struct Notice {
    pub(crate) role: Role,
    pub(crate) text: String,
}

/// Which way to go through a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Course {
    Forward,
    Backward,
}

/// Work that is too slow for a frame, by what may go on meanwhile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SlowTask {
    /// Moving about goes on meanwhile.
    Asking,
    /// Carrying everything over to a new edition. Moving about goes on meanwhile.
    Adopting,
    /// It may move the cursor or the focus, so all input waits.
    Errand,
}
