//! Turns answers into text.

pub(crate) fn run() -> std::process::ExitCode {
    todo!()
}
