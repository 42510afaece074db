//! The thread that reads the terminal. It can be paused, so that an editor gets the keys.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crossterm::event::{self, Event as TerminalEvent, KeyCode, KeyModifiers};

use super::Message;
use crate::base::locked;
use crate::tui::explorer::UiEvent;

/// How long pausing can take.
const POLL: Duration = Duration::from_millis(50);

#[derive(Default)]
pub(super) struct InputReader {
    is_paused: AtomicBool,
    /// Held while the terminal is read.
    turn: Mutex<()>,
}

/// Drops a terminal's late answer about its colours, which crossterm takes for keys: Alt-], digits, text, and then
/// Ctrl-G or Alt-\.
#[derive(Default)]
struct ReplyFilter {
    /// How many keys of an answer have passed.
    passed: usize,
}

impl InputReader {
    pub(super) fn start(self: &Arc<Self>, sender: Sender<Message>) -> std::io::Result<()> {
        let shared = self.clone();
        std::thread::Builder::new().spawn(move || {
            if let Err(error) = shared.forward(&sender) {
                sender.send(Message::Lost(error)).ok();
            }
        })?;
        Ok(())
    }

    pub(super) fn is_paused(&self) -> bool {
        self.is_paused.load(Ordering::SeqCst)
    }

    pub(super) fn while_paused<T>(&self, work: impl FnOnce() -> T) -> T {
        self.is_paused.store(true, Ordering::SeqCst);
        let _turn = locked(&self.turn);
        let result = work();
        self.is_paused.store(false, Ordering::SeqCst);
        result
    }

    fn forward(&self, sender: &Sender<Message>) -> std::io::Result<()> {
        let mut filter = ReplyFilter::default();
        loop {
            // The lock is not fair, so this thread has to stand back.
            if self.is_paused() {
                std::thread::sleep(POLL / 10);
                continue;
            }
            let _turn = locked(&self.turn);
            if !event::poll(POLL)? {
                filter = ReplyFilter::default();
                continue;
            }
            let input = event::read()?;
            if !filter.drops(&input) && sender.send(Message::Event(UiEvent::Input(input))).is_err() {
                return Ok(());
            }
        }
    }
}

impl ReplyFilter {
    fn drops(&mut self, input: &TerminalEvent) -> bool {
        const LONGEST_REPLY: usize = 40;
        let TerminalEvent::Key(key) = input else { return false };
        let was_within = self.passed > 0;
        self.passed = match (key.code, key.modifiers) {
            (KeyCode::Char(']'), KeyModifiers::ALT) => 1,
            (KeyCode::Char('g'), KeyModifiers::CONTROL) | (KeyCode::Char('\\'), KeyModifiers::ALT) => 0,
            _ if was_within => (self.passed + 1) % LONGEST_REPLY,
            _ => 0,
        };
        was_within || self.passed > 0
    }
}
