//! Runs the recorded command, and holds back the signals that would end the recording before it has cleaned up.

pub(super) use platform::{Interruptions, signal_name};

#[cfg(unix)]
mod platform {
    use std::cell::{Cell, RefCell};
    use std::io::{self, IsTerminal};
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, ExitStatus};

    use rustix::process::{Pid, Signal, kill_process};
    use signal_hook::consts::{SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use signal_hook::iterator::Signals;

    pub(crate) struct Interruptions {
        signals: RefCell<Signals>,
        heard: Cell<Option<i32>>,
    }

    impl Interruptions {
        pub(crate) fn hold() -> io::Result<Self> {
            let wanted = [SIGHUP, SIGINT, SIGQUIT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal));
            Ok(Self { signals: Signals::new(wanted.chain([SIGCHLD]))?.into(), heard: Cell::new(None) })
        }

        /// Waits for the command, and passes signals on to it.
        pub(crate) fn run(&self, command: &mut Command) -> io::Result<ExitStatus> {
            let mut child = command.spawn()?;
            let has_terminal = io::stdin().is_terminal() || io::stderr().is_terminal();
            loop {
                if let Some(status) = child.try_wait()? {
                    return Ok(status);
                }
                for signal in self.signals.borrow_mut().wait().filter(|&signal| signal != SIGCHLD) {
                    self.heard.set(Some(signal));
                    // A terminal sends what its keys cause to the command too.
                    let is_from_key = has_terminal && matches!(signal, SIGINT | SIGQUIT);
                    if let Some(signal) = Signal::from_named_raw(signal).filter(|_| !is_from_key) {
                        kill_process(Pid::from_child(&child), signal).ok();
                    }
                }
            }
        }

        pub(crate) fn check(&self) -> Result<(), String> {
            self.latest().map_or(Ok(()), |_| Err("interrupted".into()))
        }

        pub(crate) fn forget(&self) {
            self.latest();
            self.heard.set(None);
        }

        /// If a signal came, ends the process as that would have.
        pub(crate) fn give_way(&self) {
            if let Some(signal) = self.latest() {
                signal_hook::low_level::emulate_default_handler(signal).ok();
            }
        }

        fn latest(&self) -> Option<i32> {
            let pending = self.signals.borrow_mut().pending().filter(|&signal| signal != SIGCHLD).last();
            self.heard.set(pending.or(self.heard.get()));
            self.heard.get()
        }
    }

    pub(crate) fn signal_name(status: ExitStatus) -> Option<&'static str> {
        signal_hook::low_level::signal_name(status.signal()?)
    }

    /// As under `nohup`. Catching such a signal would make the command heed it.
    fn is_ignored(signal: i32) -> bool {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
        mask.is_some_and(|mask| mask >> (signal - 1) & 1 != 0)
    }
}

#[cfg(not(unix))]
mod platform {
    use std::io;
    use std::process::{Command, ExitStatus};

    /// Here Ctrl-C ends the process at once. A tracefile is still whole or absent, since it is renamed into place.
    pub(crate) struct Interruptions;

    impl Interruptions {
        pub(crate) fn hold() -> io::Result<Self> {
            Ok(Self)
        }

        pub(crate) fn run(&self, command: &mut Command) -> io::Result<ExitStatus> {
            command.status()
        }

        pub(crate) fn check(&self) -> Result<(), String> {
            Ok(())
        }

        pub(crate) fn forget(&self) {}

        pub(crate) fn give_way(&self) {}
    }

    pub(crate) fn signal_name(_: ExitStatus) -> Option<&'static str> {
        None
    }
}
