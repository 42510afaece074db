//! The explorer's state. `update` changes it and `draw` reads it; neither touches the terminal or waits.

mod file_tree;
mod help;
mod layout;
mod list;
mod overlay;
mod pane;
mod panel;
mod popup;
mod revision;
mod view;
mod work;

use std::path::PathBuf;
use std::sync::Arc;

use ratatui::layout::{Rect, Size};

pub(crate) use file_tree::FileTree;
pub(crate) use help::{HelpRow, help_columns};
pub(crate) use layout::{Arrangement, Divider, PaneArea, ScreenLayout};
pub(crate) use list::{ListCursor, ListId};
pub(crate) use overlay::{FileMarks, Membership, Overlay, ResultRow, ViewToken};
pub(crate) use pane::{DiceSide, FileRows, Pane, Reveal};
pub(crate) use panel::{NodeState, Panel, Tab, TreeNode};
pub(crate) use popup::{Completion, MENU, Menu, Picked, Picker, Popup, Prompt, PromptKind, TextInput};
pub(crate) use revision::{OutlinedFile, OutlinedFunction, Revision, TextPlace};
pub(crate) use view::{CursorAim, Past, Recording, View, Views, criteria_mut, limited, subject};
pub(crate) use work::{Held, Job, JobResult, SideEffect, Task, Work};

use super::action::UserAction;
use super::settings::{Keystroke, Role, Settings};
use super::text::Needle;
use crate::base::Phase;

pub(crate) struct Explorer {
    pub(crate) settings: Settings,
    pub(crate) working_directory: PathBuf,
    pub(crate) size: Size,
    pub(crate) revision: Arc<Revision>,
    pub(crate) build: Build,
    pub(crate) work: Work,

    /// Never empty.
    pub(crate) panes: Vec<Pane>,
    /// The pane that has the focus, or had it last.
    pub(crate) active: usize,
    /// The list that keys go to, if they do not go to the active pane.
    pub(crate) focus: Option<ListId>,
    pub(crate) arrangement: Arrangement,
    pub(crate) file_tree: FileTree,
    pub(crate) outline: ListCursor,
    pub(crate) panel: Panel,
    pub(crate) popup: Option<Popup>,
    /// Stands in for the hints until the next key or click.
    pub(crate) message: Option<(Role, String)>,

    pub(crate) views: Views,
    /// While there is one, the panel's places are its matches, and they are what `n` steps through.
    pub(crate) search: Option<Needle>,
    /// Where jumps started, oldest first.
    pub(crate) behind: Vec<TextPlace>,
    /// Where going back started, newest last.
    pub(crate) ahead: Vec<TextPlace>,
    /// What was entered at the prompts, oldest first.
    pub(crate) entered: Vec<(PromptKind, String)>,

    /// The start of a sequence such as `g d`.
    pub(crate) pressed: Vec<Keystroke>,
    /// The number typed before a motion.
    pub(crate) count: Option<u32>,
    pub(crate) drag: Option<Drag>,
    /// What the last frame drew that can be clicked.
    pub(crate) buttons: Vec<(Rect, Button)>,
}

/// How the analysis on screen relates to the files on disk.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Build {
    Running { phase: Phase, done: usize, total: usize },
    Current,
    Failed(String),
}

/// What the mouse holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Drag {
    Divider(Divider),
    Scrollbar { pane: usize },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Button {
    Action(UserAction),
    Tab(Tab),
    /// Puts back the slice of the good variable with this index.
    GoodVariable(usize),
}

impl Explorer {
    pub(crate) fn new(settings: Settings, working_directory: PathBuf, size: Size) -> Self {
        Self {
            settings,
            working_directory,
            size,
            revision: Arc::default(),
            build: Build::STARTED,
            work: Work::default(),
            panes: vec![Pane::at(TextPlace::default())],
            active: 0,
            focus: None,
            arrangement: Arrangement::default(),
            file_tree: FileTree::default(),
            outline: ListCursor::default(),
            panel: Panel::default(),
            popup: None,
            message: None,
            views: Views::default(),
            search: None,
            behind: Vec::new(),
            ahead: Vec::new(),
            entered: Vec::new(),
            pressed: Vec::new(),
            count: None,
            drag: None,
            buttons: Vec::new(),
        }
    }

    pub(crate) fn pane(&self) -> &Pane {
        &self.panes[self.active]
    }

    pub(crate) fn pane_mut(&mut self) -> &mut Pane {
        &mut self.panes[self.active]
    }

    pub(crate) fn cursor(&self) -> TextPlace {
        self.pane().cursor
    }

    /// The active pane's; there is none until the files are found.
    pub(crate) fn file(&self) -> Option<&OutlinedFile> {
        self.revision.file(self.cursor().file)
    }

    pub(crate) fn overlay(&self) -> Option<&Overlay> {
        self.views.shown.as_ref().map(|view| &view.overlay)
    }

    pub(crate) fn marks_in(&self, file: &OutlinedFile) -> Option<&FileMarks> {
        self.overlay()?.files.get(&file.source.id)
    }

    /// A file with nothing of the view in it is never folded.
    pub(crate) fn rows_of(&self, file: &OutlinedFile) -> FileRows<'_> {
        match self.marks_in(file) {
            Some(marks) if self.views.is_folded && !marks.lines.is_empty() => FileRows::Folded(&marks.folds),
            _ => FileRows::All(file.source.line_count()),
        }
    }

    /// What views in the active file are about, if the tree has several programs.
    pub(crate) fn current_program(&self) -> Option<String> {
        let all = Some(&self.revision.executables).filter(|all| all.len() > 1)?;
        let name = |file| Some(format!("program {}", self.revision.file(file)?.short_name));
        if let Some(chosen) = self.views.main.or_else(|| self.revision.analysis()?.chosen_main()) {
            return name(chosen);
        }
        let holders: Vec<_> = all.iter().filter(|it| it.files.contains(&self.cursor().file)).collect();
        match holders[..] {
            [only] => name(only.main.file),
            [] => Some(format!("{} programs", all.len())),
            _ => Some(format!("in {} programs", holders.len())),
        }
    }

    pub(crate) fn is_side_by_side(&self) -> bool {
        self.pane().side != DiceSide::Both
    }

    pub(crate) fn say(&mut self, text: impl Into<String>) {
        self.message = Some((Role::Text, text.into()));
    }

    pub(crate) fn complain(&mut self, text: impl Into<String>) {
        self.message = Some((Role::Error, text.into()));
    }
}

impl Build {
    pub(crate) const STARTED: Self = Self::Running { phase: Phase::Discover, done: 0, total: 0 };
}
