//! Unix signals. Elsewhere there are none to hear, and suspending is refused.

pub(super) use platform::{die_of, listen, suspend};

#[cfg(unix)]
mod platform {
    use rustix::process::{Signal, kill_current_process_group};
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use signal_hook::low_level::emulate_default_handler;

    /// Calls `hear` with each signal that would end the process, and with whether a key can have caused it.
    pub(crate) fn listen(hear: impl Fn(i32, bool) + Send + 'static) -> std::io::Result<()> {
        let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGINT, SIGQUIT])?;
        let forward = move || signals.forever().for_each(|signal| hear(signal, matches!(signal, SIGINT | SIGQUIT)));
        std::thread::Builder::new().spawn(forward).map(drop)
    }

    /// Ends the process as the signal would have, so that its parent learns why.
    pub(crate) fn die_of(signal: i32) {
        emulate_default_handler(signal).ok();
    }

    /// Stops the whole job, as the terminal would: a script that started the explorer must stop too, or its shell
    /// goes on waiting. Returns when the shell resumes it.
    pub(crate) fn suspend() -> Result<(), String> {
        kill_current_process_group(Signal::TSTP).map_err(|error| format!("cannot suspend: {error}"))
    }
}

#[cfg(not(unix))]
mod platform {
    pub(crate) fn listen(_: impl Fn(i32, bool) + Send + 'static) -> std::io::Result<()> {
        Ok(())
    }

    pub(crate) fn die_of(_: i32) {}

    pub(crate) fn suspend() -> Result<(), String> {
        Err("this system cannot suspend a program".into())
    }
}
