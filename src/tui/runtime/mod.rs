//! The loop that joins the state to the world: it reads events, carries out effects and draws frames.

mod editor;
mod heap;
mod input;
mod signals;
mod terminal;

use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use super::Launch;
use super::draw::draw;
use super::explorer::{Explorer, UiEvent};
use super::settings::Settings;
use super::text::Colourer;
use super::update::{Job, SideEffect};
use crate::syntax::STACK_SIZE;
use crate::workspace::{Live, Update};
use input::InputReader;

enum Message {
    Event(UiEvent),
    Signal(i32),
    /// The terminal cannot be read any more.
    Lost(io::Error),
}

/// Why the loop ends.
enum End {
    Quit(Result<(), String>),
    Signal(i32),
}

struct Runtime {
    explorer: Explorer,
    colourer: Colourer,
    terminal: terminal::Terminal,
    reader: Arc<InputReader>,
    sender: Sender<Message>,
    holds_freed_memory: bool,
}

/// Events that pile up are taken together for so long before a frame is drawn.
const BATCH: Duration = Duration::from_millis(8);
/// Progress alone is drawn no more often, to leave the cores to the build.
const PROGRESS_FRAME: Duration = Duration::from_millis(50);
/// A task has no way to ask for a frame that shows its progress.
const TASK_FRAME: Duration = Duration::from_millis(100);
const LOOK_FOR_RUNS: Duration = Duration::from_secs(1);

pub(super) fn run(launch: Launch) -> Result<(), String> {
    if !io::stdout().is_terminal() || std::env::var_os("TERM").is_some_and(|kind| kind == "dumb") {
        return Err(
            "the explorer needs a terminal; without one, use a command such as `santoku slice FILE:LINE:NAME` \
                    (`santoku --help` lists them)"
                .into(),
        );
    }
    let (sender, messages) = channel();
    let (for_workspace, working_directory) = (sender.clone(), launch.request.working_directory.clone());
    // First, so that the files are read while the terminal is asked for its colours.
    let _live =
        Live::start(launch.request, move |update| drop(for_workspace.send(Message::Event(UiEvent::Workspace(update)))));
    let settings = Settings::load(&terminal::environment())?;
    let mut explorer = Explorer::new(settings, working_directory);
    explorer.begin_with(launch.at, launch.executed, launch.runs);

    terminal::give_back_on_panic();
    let end = Runtime::start(explorer, sender).and_then(|runtime| {
        // Never dropped: freeing a large analysis would delay the shell's prompt.
        ManuallyDrop::new(runtime).serve(&messages)
    });
    terminal::give_back();
    match end.map_err(|error| format!("cannot use the terminal: {error}"))? {
        End::Quit(result) => result,
        End::Signal(signal) => {
            signals::die_of(signal);
            Ok(())
        }
    }
}

impl Runtime {
    fn start(explorer: Explorer, sender: Sender<Message>) -> io::Result<Self> {
        let reader = Arc::new(InputReader::default());
        let (for_signals, keys) = (sender.clone(), reader.clone());
        signals::listen(move |signal, is_from_key| {
            // Ctrl-C in the editor is the editor's business.
            if !(is_from_key && keys.is_paused()) {
                for_signals.send(Message::Signal(signal)).ok();
            }
        })?;
        let terminal = terminal::take_over(explorer.scene().settings.mouse)?;
        reader.start(sender.clone())?;
        Ok(Self { explorer, colourer: Colourer::new(), terminal, reader, sender, holds_freed_memory: false })
    }

    fn serve(&mut self, messages: &Receiver<Message>) -> io::Result<End> {
        loop {
            self.draw()?;
            // When the next frame is due, once something has happened.
            let (mut due, mut is_urgent) = (None::<Instant>, false);
            while due.is_none_or(|due| Instant::now() < due) {
                let message = match due {
                    None if self.explorer.scene().task.is_some() => messages.recv_timeout(TASK_FRAME).ok(),
                    None if self.holds_freed_memory => messages.recv_timeout(heap::REST).ok().or_else(|| {
                        self.holds_freed_memory = false;
                        heap::give_back();
                        None
                    }),
                    None if self.explorer.scene().views.recording().is_some() => {
                        Some(messages.recv_timeout(LOOK_FOR_RUNS).unwrap_or(Message::Event(UiEvent::Tick)))
                    }
                    None => messages.recv().ok(),
                    Some(_) if is_urgent => messages.try_recv().ok(),
                    Some(due) => messages.recv_timeout(due.saturating_duration_since(Instant::now())).ok(),
                };
                let event = match message {
                    Some(Message::Event(event)) => event,
                    Some(Message::Signal(signal)) => return Ok(End::Signal(signal)),
                    Some(Message::Lost(error)) => return Err(error),
                    None => break,
                };
                let is_progress = matches!(event, UiEvent::Workspace(Update::Progress { .. }));
                let deadline = Instant::now() + if is_progress { PROGRESS_FRAME } else { BATCH };
                (due, is_urgent) = (Some(due.map_or(deadline, |due| due.min(deadline))), is_urgent || !is_progress);
                if let Some(result) = self.handle(event)? {
                    return Ok(End::Quit(result));
                }
            }
        }
    }

    fn draw(&mut self) -> io::Result<()> {
        // A resize while the editor or the shell had the terminal was not heard.
        let size = self.terminal.size()?;
        let scene = self.explorer.scene();
        if size != scene.layout.screen.as_size() {
            self.sender
                .send(Message::Event(UiEvent::Input(crossterm::event::Event::Resize(size.width, size.height))))
                .ok();
            return Ok(());
        }
        let mut buttons = Vec::new();
        terminal::draw_at_once(&mut self.terminal, |frame| buttons = draw(&scene, &mut self.colourer, frame))?;
        self.explorer.set_buttons(buttons);
        Ok(())
    }

    /// Returns the explorer's result, if it is time to quit.
    fn handle(&mut self, event: UiEvent) -> io::Result<Option<Result<(), String>>> {
        for effect in self.explorer.update(event) {
            match effect {
                SideEffect::Work(job) => self.spawn(job)?,
                SideEffect::Copy(text) => terminal::copy(&text)?,
                SideEffect::Edit { path, line } => self.step_aside(|| editor::edit(&path, line))?,
                SideEffect::Suspend => self.step_aside(signals::suspend)?,
                SideEffect::Quit(result) => return Ok(Some(result)),
            }
        }
        Ok(None)
    }

    fn spawn(&mut self, job: Job) -> io::Result<()> {
        self.holds_freed_memory = true;
        let sender = self.sender.clone();
        let work = move || drop(sender.send(Message::Event(UiEvent::Finished(job()))));
        std::thread::Builder::new().stack_size(STACK_SIZE).spawn(work).map(drop)
    }

    /// Leaves the terminal to `other` for a while.
    fn step_aside(&mut self, other: impl FnOnce() -> Result<(), String>) -> io::Result<()> {
        let (result, terminal) = self.reader.while_paused(|| {
            terminal::give_back();
            (other(), terminal::take_over(self.explorer.scene().settings.mouse))
        });
        self.terminal = terminal?;
        if let Err(fault) = result {
            self.sender.send(Message::Event(UiEvent::Fault(fault))).ok();
        }
        Ok(())
    }
}
