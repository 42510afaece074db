//! Runs a command, and files the lines that it executed as an lcov tracefile.
//!
//! - *Notes* (`.gcno`) are the compiler's map of an object's blocks and lines, and lie beside the object.
//! - *Counters* (`.gcda`) are what a process writes when it ends. `GCOV_PREFIX` sends them to a scratch folder, so
//!   that each run starts from zero and the user's own are left alone.
//! - *Last words* are what a library that is preloaded makes a dying process write: its counters and its stack.

mod child;
mod counters;
mod filing;
mod gcov;
mod last_words;
mod lines;
mod scratch;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use clap::{Args, ValueHint};

use self::child::Interruptions;
use self::scratch::Scratch;
use super::CommandError;
use crate::query::Verdict;

#[derive(Clone, Debug, Args)]
pub(crate) struct RecordCommand {
    /// The folder of runs; the tracefile goes into its passing/ or failing/
    #[arg(short, long = "output", value_name = "DIR", value_hint = ValueHint::DirPath)]
    output: PathBuf,
    /// Name the run, and replace an earlier one of that name
    #[arg(long, value_name = "NAME", value_parser = filing::run_name)]
    name: Option<String>,
    /// File the run as failing, whatever its exit status
    #[arg(long, conflicts_with = "passing")]
    failing: bool,
    /// File the run as passing, whatever its exit status
    #[arg(long)]
    passing: bool,
    /// A program built with --coverage, or whatever starts one
    #[arg(required = true, trailing_var_arg = true, value_name = "COMMAND", value_hint = ValueHint::CommandWithArguments)]
    command: Vec<OsString>,
}

/// What to tell the user of a run that was filed.
pub(crate) struct Recorded {
    pub(crate) summary: String,
    pub(crate) notes: Vec<String>,
}

impl RecordCommand {
    /// If the user interrupts it, this cleans up and ends the process as the signal would have.
    pub(crate) fn run(&self, working_directory: &Path) -> Result<Recorded, CommandError> {
        let interruptions = Interruptions::hold().map_err(|error| format!("cannot listen for Ctrl-C: {error}"));
        let interruptions = interruptions.map_err(CommandError)?;
        let recorded = self.record(working_directory, &interruptions);
        if recorded.is_err() {
            interruptions.give_way();
        }
        recorded.map_err(CommandError)
    }

    fn record(&self, working_directory: &Path, interruptions: &Interruptions) -> Result<Recorded, String> {
        let folder = filing::Folder::check(&self.output, working_directory)?;
        let scratch = Scratch::new().map_err(|error| format!("cannot make a temporary folder: {error}"))?;
        let (counted, program) = (scratch.path().join("counters"), self.command[0].display());
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]).env("GCOV_PREFIX", &counted).env("GCOV_PREFIX_STRIP", "0");
        let preloaded = last_words::preload(&mut command, scratch.path());
        interruptions.check()?;
        let status = interruptions.run(&mut command).map_err(|error| format!("cannot run {program}: {error}"))?;
        // A server that Ctrl-C ends in good order has run to its end.
        if status.success() {
            interruptions.forget();
        }
        interruptions.check()?;

        let mut notes = Vec::new();
        let objects = counters::find(&counted, working_directory, &mut notes)?;
        if objects.is_empty() {
            return Err(format!("{program} {} and wrote no counters: {}", ending(status), advice(status, preloaded)));
        }
        let mut lines = gcov::read(&objects, scratch.path(), working_directory)?;
        let frames = last_words::frames(scratch.path());
        lines.mend(&frames, &mut notes);
        let tracefile = lines.tracefile(working_directory, &mut notes);
        interruptions.check()?;

        let verdict =
            if self.failing || !self.passing && !status.success() { Verdict::Failing } else { Verdict::Passing };
        let path = folder.file(verdict, self.name.as_deref(), &self.command, &tracefile)?;
        let summary = format!("{program} {}, and {} lines ran: {}", ending(status), lines.ran(), path.display());
        Ok(Recorded { summary, notes })
    }
}

fn ending(status: ExitStatus) -> String {
    match (status.code(), child::signal_name(status)) {
        (Some(code), _) => format!("exited with {code}"),
        (None, signal) => format!("died of {}", signal.unwrap_or("a signal")),
    }
}

fn advice(status: ExitStatus, preloaded: Result<(), String>) -> String {
    const BUILD: &str = "compile and link the program with `--coverage`";
    match (child::signal_name(status), preloaded) {
        (Some("SIGKILL"), _) => "nothing can be written after that signal, so stop it with SIGTERM instead".into(),
        (_, Err(why)) if !status.success() => format!("{BUILD}; and a crash cannot be recorded, because {why}"),
        (Some(_), _) => format!("{BUILD}, and without `-static`, which keeps a crash from being recorded"),
        _ => format!("{BUILD}, and let GCOV_PREFIX reach it through the environment"),
    }
}
