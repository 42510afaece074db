//! The process's arguments: the commands, and what says which program to open.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{ArgMatches, Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueHint};

use crate::command::{Command, RecordCommand, RunFlags};
use crate::project::{Request, Target, check_function_pattern};

const EXAMPLES: &str = "\
Criteria:
  FILE:LINE          everything on the line
  FILE:LINE:NAME     that variable or member there, as it is written (s->len)
  FILE:LINE:COLUMN   the token there, as a click does
  FILE is a path, or any suffix that names one file.

Examples:
  santoku --sample                      try the explorer on a small program
  santoku src -I include                explore a folder
  santoku slice report.c:40:total       what can affect total there
  santoku impact main                   what this branch can affect
  santoku check                         what had to be guessed

Exit status: 0 for an answer (an empty one too), 1 where there can be none, 2 for wrong usage.";

/// Explore C in the terminal: see what can affect a value and what it can affect, with no build and no set-up
#[derive(Debug, Parser)]
#[command(name = "santoku", version, after_help = EXAMPLES)]
#[command(override_usage = "santoku [PATH]... [--at CRITERION]\n       santoku COMMAND [ARGUMENT]...")]
pub(super) struct Invocation {
    #[command(subcommand)]
    pub(super) action: Option<Task>,
    /// What the explorer opens; the same as -p PATH
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    explored: Vec<PathBuf>,
    /// Start the explorer at this criterion
    #[arg(long, value_name = "CRITERION")]
    pub(super) at: Option<String>,
    /// Start the explorer with this lcov tracefile
    #[arg(long, value_name = "FILE")]
    pub(super) executed: Option<PathBuf>,
    /// Explore the built-in sample program
    #[arg(long, conflicts_with_all = ["explored", "paths"])]
    pub(super) sample: bool,
    #[command(flatten)]
    pub(super) runs: RunFlags,
}

#[derive(Debug, Subcommand)]
pub(super) enum Task {
    #[command(flatten)]
    Run(Box<Command>),
    /// Run a program that was built with --coverage, and file the lines that it executed
    #[command(after_help = "Example:\n  cc --coverage -g *.c -o app\n  santoku record -o runs -- ./app good.txt\n  \
                      santoku record -o runs -- ./app bad.txt\n  santoku dice --runs runs")]
    Record(RecordCommand),
    /// One command a line on stdin, one JSON line each on stdout
    #[command(after_help = "Example:\n  printf 'slice a.c:3\\nripple a.c:9 --local\\n' | santoku batch -p src")]
    Batch,
    /// Write the sample program into a folder
    Sample {
        /// No file there is overwritten
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Print a shell's completions
    #[command(after_help = "Example:\n  santoku completions bash > ~/.local/share/bash-completion/completions/santoku")]
    Completions {
        /// The shell that will read them
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:\n  santoku man | man -l -")]
    Man,
}

// Taken both before and after a command's name. As clap's global flags, the later ones would replace the earlier.
#[derive(Debug, Args)]
#[command(next_help_heading = "Program")]
struct ProgramFlags {
    /// A folder, a C file or a compile_commands.json; repeats; . by default
    #[arg(short = 'p', value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Look for headers in this folder
    #[arg(short = 'I', value_name = "DIR", value_hint = ValueHint::DirPath)]
    includes: Vec<PathBuf>,
    /// Define a macro
    #[arg(short = 'D', value_name = "NAME[=VALUE]", value_parser = macro_flag)]
    defines: Vec<String>,
    /// Undefine a macro
    #[arg(short = 'U', value_name = "NAME", value_parser = macro_flag)]
    undefines: Vec<String>,
    /// Only the program whose main is in this file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    main: Option<PathBuf>,
    /// Use the sizes and macros of this machine, such as arm-none-eabi or avr
    #[arg(long = "target", id = "triple", value_name = "TRIPLE", value_parser = Target::parse)]
    target: Option<Target>,
    /// This function may run at any time; * matches any part of a name; repeats
    #[arg(long = "interrupt", value_name = "NAME", value_parser = check_function_pattern)]
    interrupts: Vec<String>,
}

pub(super) fn grammar() -> clap::Command {
    let opens_program = |name: &str| name == "batch" || Command::has_subcommand(name);
    ProgramFlags::augment_args(Invocation::command()).mut_subcommands(|command| {
        if opens_program(command.get_name()) { ProgramFlags::augment_args(command) } else { command }
    })
}

/// The request's working directory is left empty.
pub(super) fn parse(words: impl IntoIterator<Item = OsString>) -> Result<(Invocation, Request), clap::Error> {
    let mut grammar = grammar();
    let matches = grammar.try_get_matches_from_mut(words)?;
    let arguments = Invocation::from_arg_matches(&matches)?;
    let is_for_explorer =
        arguments.at.is_some() || arguments.executed.is_some() || arguments.sample || !arguments.runs.is_empty();
    if arguments.action.is_some() && is_for_explorer {
        let message = "--at, --sample, --executed and the flags for runs before a command's name are for the explorer";
        return Err(grammar.error(ErrorKind::ArgumentConflict, message));
    }
    if let Some(message) = arguments.explored.first().and_then(|word| mistyped_command(word, &grammar)) {
        return Err(grammar.error(ErrorKind::InvalidSubcommand, message));
    }
    let mut request = Request { paths: arguments.explored.clone(), ..Request::default() };
    add_program_flags(&matches, &mut request)?;
    if let (Some(Task::Run(_) | Task::Batch), Some((_, matches))) = (&arguments.action, matches.subcommand()) {
        add_program_flags(matches, &mut request)?;
    }
    Ok((arguments, request))
}

/// Prints help or the mistake.
pub(super) fn explain(error: &clap::Error) -> ExitCode {
    if error.use_stderr() {
        // It quotes the arguments, and a file's name may hold anything.
        writeln!(std::io::stderr(), "{}", super::printable_lines(&error.render().to_string())).ok();
        return ExitCode::from(2);
    }
    error.print().ok();
    ExitCode::SUCCESS
}

fn add_program_flags(matches: &ArgMatches, request: &mut Request) -> Result<(), clap::Error> {
    let flags = ProgramFlags::from_arg_matches(matches)?;
    request.paths.extend(flags.paths);
    request.includes.extend(flags.includes);
    request.main = flags.main.or(request.main.take());
    request.target = flags.target.or(request.target.take());
    request.interrupts.extend(flags.interrupts);
    // As for a compiler, the last word on a macro holds.
    let positions = |id: &str| matches.indices_of(id).into_iter().flatten();
    let defines = positions("defines").zip(flags.defines).map(|(position, text)| (position, true, text));
    let undefines = positions("undefines").zip(flags.undefines).map(|(position, text)| (position, false, text));
    for (_, is_definition, text) in defines.chain(undefines).collect::<BTreeSet<_>>() {
        request.defines.retain(|earlier| macro_name(earlier) != macro_name(&text));
        request.undefines.retain(|earlier| macro_name(earlier) != macro_name(&text));
        if is_definition { &mut request.defines } else { &mut request.undefines }.push(text);
    }
    Ok(())
}

fn macro_name(flag: &str) -> &str {
    flag.split(['=', '(']).next().unwrap_or(flag)
}

fn macro_flag(flag: &str) -> Result<String, &'static str> {
    let name = macro_name(flag);
    let is_name = name.chars().all(|character| character.is_alphanumeric() || "_$".contains(character))
        && name.starts_with(|first: char| !first.is_ascii_digit());
    if is_name { Ok(flag.into()) } else { Err("a macro's name must be an identifier") }
}

/// Any first word that is no command is taken as a path.
fn mistyped_command(word: &std::path::Path, grammar: &clap::Command) -> Option<String> {
    const LIKENESS_NEEDED: f64 = 0.6;
    let word = word.to_str().filter(|_| !word.exists())?;
    let names = grammar.get_subcommands().map(clap::Command::get_name);
    let scored = names.map(|name| (strsim::normalized_damerau_levenshtein(word, name), name));
    let (likeness, name) = scored.max_by(|left, right| left.0.total_cmp(&right.0))?;
    (likeness >= LIKENESS_NEEDED).then(|| format!("`{word}` is neither a command nor a path; did you mean `{name}`?"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn request(line: &str) -> Result<Request, String> {
        parse(line.split(' ').map(OsString::from)).map(|(_, request)| request).map_err(|error| error.to_string())
    }

    #[test]
    fn the_grammar_is_consistent() {
        grammar().debug_assert();
    }

    #[test]
    fn program_flags_add_up_on_both_sides_of_the_command() {
        let request = request("santoku -p a -Ib -DX=1 -UY -DZ slice a.c:1 -p c -I d -DY=a=b -UZ -UW -DW").unwrap();
        assert_eq!((request.paths, request.includes), (vec!["a".into(), "c".into()], vec!["b".into(), "d".into()]));
        assert_eq!(request.defines, ["X=1", "Y=a=b", "W"]);
        assert_eq!(request.undefines, ["Z"]);
    }

    #[test]
    fn mistakes_are_named() {
        assert!(request("santoku slcie a.c:1").unwrap_err().contains("did you mean `slice`?"));
        assert!(request("santoku check -D 1X").unwrap_err().contains("must be an identifier"));
        assert!(request("santoku --at a.c:1 check").unwrap_err().contains("for the explorer"));
    }
}
