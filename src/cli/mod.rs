//! The `santoku` command: arguments in, an answer and an exit status out.

mod arguments;
mod batch;
mod json;
mod manual;
mod places;
mod progress;
#[cfg(test)]
mod reference;
mod sample;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::process::ExitCode;

use anstream::ColorChoice;
use anstyle::AnsiColor;

use crate::command::{Audience, Command, CommandError, Format, Recorded};
use crate::project::Request;
use crate::query::Basis;
use crate::source::printable;
use crate::tui::{self, Launch};
use crate::workspace::{self, Readiness, Snapshot};
use arguments::{Invocation, Task};

/// 0 for an answer, 1 where there can be none, 2 for wrong usage.
pub(crate) fn run() -> ExitCode {
    let (arguments, request) = match arguments::parse(std::env::args_os()) {
        Ok(parsed) => parsed,
        Err(error) => return arguments::explain(&error),
    };
    match perform(arguments, request) {
        Ok(()) => ExitCode::SUCCESS,
        // The reader has seen enough, as `head` does.
        Err(CliError::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(failure) => {
            let style = AnsiColor::Red.on_default().bold();
            writeln!(anstream::stderr(), "{style}error:{style:#} {}", printable_lines(&failure.to_string())).ok();
            ExitCode::FAILURE
        }
    }
}

#[derive(Debug, thiserror::Error)]
enum CliError {
    #[error(transparent)]
    NoAnswer(#[from] CommandError),
    #[error("cannot write the answer: {0}")]
    Output(#[from] io::Error),
}

fn perform(arguments: Invocation, mut request: Request) -> Result<(), CliError> {
    request.working_directory =
        std::env::current_dir().map_err(|error| CommandError(format!("cannot find the working directory: {error}")))?;
    // JSON and the lists of places have no styles to strip, and may be very long.
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout());
    match arguments.action {
        Some(Task::Run(command)) => answer(&command, &request, &mut out)?,
        Some(Task::Batch) => batch::serve(open(&request, Readiness::Principal)?, &request.working_directory, &mut out)?,
        Some(Task::Record(record)) => report(&record.run(&request.working_directory)?),
        Some(Task::Sample { folder }) => sample::write(&folder, &request.working_directory, &mut out)?,
        Some(Task::Completions { shell }) => manual::completions(shell, &mut out)?,
        Some(Task::Man) => manual::page(&mut out)?,
        None => {
            let executed = arguments.executed.map(|path| request.working_directory.join(path));
            if arguments.sample {
                request.working_directory = sample::cached()?;
            }
            tui::run(Launch { request, at: arguments.at, executed, runs: arguments.runs }).map_err(CommandError)?;
        }
    }
    Ok(out.flush()?)
}

fn answer(command: &Command, request: &Request, out: &mut impl Write) -> Result<(), CliError> {
    let output = command.output();
    let reader = if io::stdout().is_terminal() { Audience::Person } else { Audience::Program };
    let readiness = match command {
        // It reports how long the analysis takes, and what precision it gives up.
        Command::Check { .. } => Readiness::Principal,
        Command::Ask(ask) => Readiness::OnDemand(ask.narrowest_basis()),
        _ => Readiness::OnDemand(Basis::Whole),
    };
    let reply = open(request, readiness).and_then(|snapshot| {
        progress::while_waiting(|_| command.run_for(reader, snapshot, &request.working_directory))
    });
    if output.format() == Format::Json {
        json::write(out, &reply, output.spans)?;
        out.flush()?;
    }
    let reply = reply?;
    match output.format() {
        Format::Json => {}
        Format::Text if anstream::AutoStream::choice(&io::stdout()) == ColorChoice::Never => {
            out.write_all(reply.plain_text().as_bytes())?
        }
        Format::Text => {
            let mut styled = BufWriter::with_capacity(1 << 16, anstream::stdout().lock());
            reply.write_text(&mut styled)?;
            styled.flush()?;
        }
        Format::Lines | Format::Quickfix => {
            places::write(out, &reply, output.format() == Format::Quickfix)?;
            out.flush()?;
            reply.write_notes(&mut anstream::stderr())?;
        }
    }
    Ok(())
}

/// On stderr, since stdout is the recorded command's.
fn report(Recorded { summary, notes }: &Recorded) {
    let (mut out, style) = (anstream::stderr(), AnsiColor::Yellow.on_default().bold());
    writeln!(out, "{}", printable(summary)).ok();
    notes.iter().try_for_each(|note| writeln!(out, "{style}note:{style:#} {}", printable(note))).ok();
}

/// The snapshot is never freed: the process ends sooner than a large graph is taken apart.
fn open(request: &Request, readiness: Readiness) -> Result<&'static Snapshot, CommandError> {
    let snapshot =
        progress::while_waiting(|monitor| workspace::open(request, readiness, monitor)).map_err(CommandError)?;
    Ok(Box::leak(snapshot.into()))
}

/// Keeps the line ends of a message, and shows any other control character as text.
fn printable_lines(message: &str) -> String {
    message.lines().map(printable).collect::<Vec<_>>().join("\n")
}
