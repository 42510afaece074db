//! An explorer on files in a temporary folder, with a screen in memory. The test decides when news of a build reaches
//! it, and when a job is done.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crossterm::event::{Event as TerminalEvent, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use tempfile::TempDir;
use unicode_width::UnicodeWidthStr;

use crate::base::Phase;
use crate::command::{Command, LineParser};
use crate::project::Request;
use crate::tui::draw::{Scene, draw};
use crate::tui::explorer::{Explorer, UiEvent};
use crate::tui::model::ListId;
use crate::tui::settings::{ColourDepth, Environment, Keystroke, Role, Settings};
use crate::tui::text::Colourer;
use crate::tui::update::{Job, SideEffect};
use crate::workspace::{Live, Update};

pub(super) struct Harness {
    pub(super) explorer: Explorer,
    /// Those that are not jobs, in order.
    pub(super) effects: Vec<SideEffect>,
    /// Jobs pile up until [`Self::finish_job`], as on a large program.
    pub(super) is_slow: bool,
    pub(super) jobs: VecDeque<Job>,
    terminal: Terminal<TestBackend>,
    /// The backend's own buffer keeps what a wide character has covered.
    drawn: Buffer,
    colourer: Colourer,
    updates: Receiver<Update>,
    _live: Live,
    _folder: TempDir,
}

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub(super) fn environment(folder: &Path) -> Environment {
    let folder = Some(folder.to_owned());
    Environment { folder, depth: ColourDepth::True, shuns_colour: false, has_light_background: || false }
}

pub(super) fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    files.iter().for_each(|(name, text)| write(&folder.path().join(name), text));
    folder
}

impl Harness {
    /// At 80 by 24, with the analysis done. A `config.toml` among the files is the user's.
    pub(super) fn open(files: &[(&str, &str)]) -> Self {
        let mut harness = Self::unopened(files);
        harness.finish_build();
        harness
    }

    /// It has heard nothing of its files yet.
    pub(super) fn unopened(files: &[(&str, &str)]) -> Self {
        let folder = folder_with(files);
        let root = folder.path().canonicalize().unwrap();
        let (sender, updates) = channel();
        let request = Request { working_directory: root.clone(), ..Request::default() };
        let mut harness = Self {
            explorer: Explorer::new(Settings::load(&environment(&root)).unwrap(), root),
            effects: Vec::new(),
            is_slow: false,
            jobs: VecDeque::new(),
            terminal: Terminal::new(TestBackend::new(0, 0)).unwrap(),
            drawn: Buffer::default(),
            colourer: Colourer::new(),
            updates,
            _live: Live::start(request, move |update| drop(sender.send(update))),
            _folder: folder,
        };
        harness.resize(80, 24);
        harness
    }

    pub(super) fn scene(&self) -> Scene<'_> {
        self.explorer.scene()
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.scene().edition.working_directory.join(name)
    }

    pub(super) fn save(&mut self, name: &str, text: &str) -> &mut Self {
        write(&self.path(name), text);
        self
    }

    /// Passes news on until the files are read.
    pub(super) fn start_build(&mut self) -> &mut Self {
        self.hear_until(|update| matches!(update, Update::Sources(_) | Update::Failed(_)))
    }

    /// Passes news on until the files are parsed, which is before the analysis has begun.
    pub(super) fn finish_parsing(&mut self) -> &mut Self {
        self.hear_until(|update| match update {
            Update::Progress { phase, .. } if *phase as usize > Phase::Link as usize => panic!("{phase:?} came first"),
            Update::Ready(_) | Update::Failed(_) => panic!("the build ended first"),
            _ => matches!(update, Update::Parsed(_)),
        })
    }

    /// Passes news on until pointers are being followed again.
    pub(super) fn foresee_build(&mut self) -> &mut Self {
        self.hear_until(|update| match update {
            Update::Ready(_) | Update::Failed(_) => panic!("the build ended first"),
            _ => matches!(update, Update::Foreseen(_)),
        })
    }

    pub(super) fn finish_build(&mut self) -> &mut Self {
        self.hear_until(|update| matches!(update, Update::Ready(_) | Update::Failed(_)))
    }

    /// Whether there was one.
    pub(super) fn finish_job(&mut self) -> bool {
        let Some(job) = self.jobs.pop_front() else { return false };
        self.send(UiEvent::Finished(job()));
        true
    }

    pub(super) fn send(&mut self, event: UiEvent) -> &mut Self {
        for effect in self.explorer.update(event) {
            match effect {
                SideEffect::Work(job) => self.jobs.push_back(job),
                other => self.effects.push(other),
            }
        }
        let mut buttons = Vec::new();
        let frame = self.terminal.draw(|frame| buttons = draw(&self.explorer.scene(), &mut self.colourer, frame));
        self.drawn = frame.unwrap().buffer.clone();
        self.explorer.set_buttons(buttons);
        while !self.is_slow && self.finish_job() {}
        self
    }

    pub(super) fn resize(&mut self, width: u16, height: u16) -> &mut Self {
        self.terminal.backend_mut().resize(width, height);
        self.send(UiEvent::Input(TerminalEvent::Resize(width, height)))
    }

    /// Keys as the config file spells them, such as `j j ctrl-w v`.
    pub(super) fn press(&mut self, keys: &str) -> &mut Self {
        for key in Keystroke::parse_sequence(keys).unwrap() {
            self.send(UiEvent::Input(TerminalEvent::Key(KeyEvent::new(key.code, key.modifiers))));
        }
        self
    }

    pub(super) fn type_text(&mut self, text: &str) -> &mut Self {
        text.chars().fold(self, |harness, character| harness.press(&character.to_string().replace(' ', "space")))
    }

    pub(super) fn run(&mut self, line: &str) -> &mut Self {
        self.press(":").type_text(line).press("enter")
    }

    pub(super) fn mouse(&mut self, kind: MouseEventKind, at: Position) -> &mut Self {
        self.send(UiEvent::Input(TerminalEvent::Mouse(MouseEvent {
            kind,
            column: at.x,
            row: at.y,
            modifiers: KeyModifiers::NONE,
        })))
    }

    pub(super) fn click_at(&mut self, at: Position) -> &mut Self {
        self.mouse(MouseEventKind::Down(MouseButton::Left), at).mouse(MouseEventKind::Up(MouseButton::Left), at)
    }

    /// On the start of the first `text` on screen.
    pub(super) fn click(&mut self, text: &str) -> &mut Self {
        self.click_at(self.find(text))
    }

    pub(super) fn drag(&mut self, from: Position, to: Position) -> &mut Self {
        self.mouse(MouseEventKind::Down(MouseButton::Left), from).mouse(MouseEventKind::Drag(MouseButton::Left), to);
        self.mouse(MouseEventKind::Up(MouseButton::Left), to)
    }

    pub(super) fn screen(&self) -> String {
        self.text_in(self.scene().layout.screen)
    }

    pub(super) fn text_in(&self, area: Rect) -> String {
        let row = |row: Rect| {
            let mut text = String::new();
            for x in row.left()..row.right() {
                // The cell after a wide character is not shown.
                if text.width() <= usize::from(x - row.x) {
                    text += self.cell(Position::new(x, row.y)).symbol();
                }
            }
            text.trim_end().to_owned()
        };
        area.rows().map(row).collect::<Vec<_>>().join("\n")
    }

    pub(super) fn list(&self, list: ListId) -> String {
        self.text_in(self.scene().layout.list(list))
    }

    pub(super) fn status(&self) -> String {
        self.text_in(self.scene().layout.status)
    }

    pub(super) fn cell(&self, at: Position) -> &Cell {
        &self.drawn[at]
    }

    #[track_caller]
    pub(super) fn find(&self, text: &str) -> Position {
        let screen = self.screen();
        let found = (0..)
            .zip(screen.lines())
            .find_map(|(y, row)| Some(Position::new(row[..row.find(text)?].width() as u16, y)));
        found.unwrap_or_else(|| panic!("`{text}` is not on screen:\n{screen}"))
    }

    #[track_caller]
    pub(super) fn shows(&mut self, text: &str) -> &mut Self {
        self.find(text);
        self
    }

    #[track_caller]
    pub(super) fn lacks(&mut self, text: &str) -> &mut Self {
        assert!(!self.screen().contains(text), "`{text}` is on screen:\n{}", self.screen());
        self
    }

    /// The start of `text` has the colours that `role` sets.
    #[track_caller]
    pub(super) fn styles(&mut self, text: &str, role: Role) -> &mut Self {
        let (cell, style) = (self.cell(self.find(text)), self.scene().settings.theme[role]);
        assert_eq!(
            (cell.fg, cell.bg),
            (style.fg.unwrap_or(cell.fg), style.bg.unwrap_or(cell.bg)),
            "`{text}` as {role:?}"
        );
        self
    }

    /// The active pane's title names the file, and the terminal's cursor is on the start of `text`.
    #[track_caller]
    pub(super) fn is_at(&mut self, file: &str, text: &str) -> &mut Self {
        let scene = self.scene();
        let (pane, caret) = (
            scene.layout.panes[scene.panes.active_index()],
            scene.panes.caret(scene.listing(), &scene.layout).unwrap(),
        );
        let from_caret = self.text_in(Rect::new(caret.x, caret.y, pane.text.right() - caret.x, 1));
        let is_there = self.text_in(pane.title).contains(file) && from_caret.starts_with(text);
        assert!(is_there, "the cursor is on `{from_caret}`, not on `{text}` in {file}:\n{}", self.screen());
        self
    }

    /// The line numbers that have `sign` beside them in the gutter of the pane with this index.
    pub(super) fn signed(&self, pane: usize, sign: char) -> Vec<u32> {
        let gutter = self.text_in(self.scene().layout.panes[pane].gutter);
        gutter.lines().filter_map(|row| row.trim_end_matches('…').strip_suffix(sign)?.trim().parse().ok()).collect()
    }

    pub(super) fn marked(&self) -> Vec<u32> {
        self.marked_in(self.scene().panes.active_index())
    }

    pub(super) fn marked_in(&self, pane: usize) -> Vec<u32> {
        let mut lines: Vec<u32> = "▌┆█▄▁".chars().flat_map(|sign| self.signed(pane, sign)).collect();
        lines.sort();
        lines
    }

    /// The file on screen, which has to fit there, has exactly the marks that `command` answers with.
    #[track_caller]
    pub(super) fn agrees_with(&mut self, command: &str) -> &mut Self {
        let Command::Ask(ask) = LineParser::new().parse(command).unwrap() else { panic!("{command} marks nothing") };
        let Scene { edition, views, panes, .. } = self.scene();
        let file = &edition.file(panes.cursor().file).unwrap().source;
        let mut query = ask.resolve(edition.context()).unwrap();
        query.options.basis = views.shown().unwrap().query.options.basis;
        let answer = query.answer(edition.codebase().unwrap()).unwrap();
        let marks = answer.marks.iter().filter(|mark| mark.span.file == file.id);
        let mut lines: Vec<_> = marks.map(|mark| file.line_of(mark.span.start)).collect();
        lines.dedup();
        assert_eq!(self.marked(), lines, "{command}:\n{}", self.screen());
        self
    }

    #[track_caller]
    pub(super) fn marks(&mut self, present: &[u32], absent: &[u32]) -> &mut Self {
        let marked = self.marked();
        let is_right =
            present.iter().all(|line| marked.contains(line)) && !absent.iter().any(|line| marked.contains(line));
        assert!(is_right, "wanted {present:?} and not {absent:?}:\n{}", self.screen());
        self
    }

    fn hear_until(&mut self, is_last: impl Fn(&Update) -> bool) -> &mut Self {
        loop {
            let update = self.updates.recv_timeout(PATIENCE).unwrap();
            let is_done = is_last(&update);
            self.send(UiEvent::Workspace(update));
            if is_done {
                return self;
            }
        }
    }
}

/// By renaming, so that no build sees half of it.
fn write(path: &Path, text: &str) {
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    let draft = path.with_extension("draft");
    std::fs::write(&draft, text).unwrap();
    std::fs::rename(draft, path).unwrap();
}
