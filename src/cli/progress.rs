//! Shows on stderr that work goes on, if that is a terminal and the work is long.

use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget};

use crate::base::{Cancelled, Monitor, Phase, Unwatched};

const PATIENCE: Duration = Duration::from_millis(300);
const TICK: Duration = Duration::from_millis(80);

pub(super) fn while_waiting<T>(work: impl FnOnce(&dyn Monitor) -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work(&Unwatched);
    }
    let spinner = Spinner(ProgressBar::new_spinner().with_message("working"));
    spinner.0.set_draw_target(ProgressDrawTarget::hidden());
    std::thread::scope(|scope| {
        // Dropping the sender ends the thread.
        let (_working, finished) = channel::<()>();
        let bar = &spinner.0;
        scope.spawn(move || {
            if finished.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                while finished.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    bar.tick();
                }
                bar.finish_and_clear();
            }
        });
        work(&spinner)
    })
}

struct Spinner(ProgressBar);

impl Monitor for Spinner {
    fn report(&self, phase: Phase, done: usize, total: usize) {
        self.0.set_message(if total == 0 { phase.name().into() } else { format!("{} {done}/{total}", phase.name()) });
    }

    fn check(&self) -> Result<(), Cancelled> {
        Ok(())
    }
}
