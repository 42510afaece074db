//! Random C programs that always end and have no undefined behaviour, and neither has any of their mutants.
//!
//! All arithmetic is unsigned, every variable is initialised, and a pointer only gets the address of something that
//! outlives it. Each loop and backward `goto` has a counter of its own, and recursion has a depth. No expression has
//! a side effect whose order C leaves open.
//!
//! A line is kept as a template, where `«e»` is a value that a mutant raises by one, `‹c›` a condition that it
//! negates, and `⟦j⟧` a jump that it deletes. So a mutant reads and writes the same locations as the original.

mod expression;
mod statement;

use std::ops::Range;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use rayon::prelude::*;

use crate::santoku::Batch;

/// The name that a program is saved under.
pub const FILE: &str = "p.c";

pub struct Program {
    lines: Vec<(Role, String)>,
    pub seed: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Holds something that a slice may show only to be readable: a declarator, a header, a label or a jump.
    Frame,
    Statement,
    /// Prints its line's number and this variable.
    Probe(&'static str),
}

/// Runs `test` on the programs of `seeds`, or of the range in `$SEEDS`, such as `0..5000`. Returns what it yields.
pub fn for_each_program<T: Send>(
    seeds: Range<u64>,
    test: impl Fn(&Program, &Path, &mut Batch) -> Result<T, String> + Sync,
) -> Vec<T> {
    let seeds = std::env::var("SEEDS").map_or(seeds, |range| {
        let (start, end) = range.split_once("..").expect("SEEDS is START..END");
        start.parse().unwrap()..end.parse().unwrap()
    });
    let run = |seed| {
        let (program, folder) = (Program::new(seed), tempfile::tempdir().unwrap());
        std::fs::write(folder.path().join(FILE), program.source()).unwrap();
        test(&program, folder.path(), &mut Batch::open(folder.path())).map_err(|fault| (program, fault))
    };
    let (passed, failed): (Vec<_>, Vec<_>) = seeds.into_par_iter().map(run).partition(Result::is_ok);
    let mut failed: Vec<_> = failed.into_iter().filter_map(Result::err).collect();
    failed.sort_by_key(|(program, _)| program.lines.len());
    if let Some((smallest, fault)) = failed.first() {
        let listing: String =
            (1..).zip(smallest.source().lines()).map(|(line, text)| format!("{line:>4} {text}\n")).collect();
        let seeds: Vec<_> = failed.iter().map(|(program, _)| program.seed).collect();
        panic!("{listing}{fault}\nThat is the smallest of the failing seeds {seeds:?}");
    }
    passed.into_iter().flatten().collect()
}

/// Compiles the C file with gcc, runs it and returns what it prints.
pub fn output_of(file: &Path, flags: &[&str]) -> Result<String, String> {
    let run = |command: &mut Command| {
        let output = command.output().map_err(|error| format!("{command:?}: {error}"))?;
        if !output.status.success() {
            return Err(format!("{command:?}: {}\n{}", output.status, String::from_utf8_lossy(&output.stderr)));
        }
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    };
    let binary = file.with_extension("out");
    run(Command::new("gcc").arg("-w").args(flags).arg(file).arg("-o").arg(&binary))?;
    // A wrong extraction may loop for ever.
    run(Command::new("sh")
        .args(["-c", "ulimit -t 30; ulimit -f 100000; \"$0\" > \"$0.txt\" && cat \"$0.txt\""])
        .arg(&binary))
}

/// The values that the probe on `line` printed, in order.
pub fn values_at(line: usize, output: &str) -> Vec<&str> {
    let prefix = format!("{line} ");
    output.lines().filter_map(|printed| printed.strip_prefix(&prefix)).collect()
}

impl Program {
    pub fn new(seed: u64) -> Self {
        Self { lines: statement::Writer::program(Rng::with_seed(seed)), seed }
    }

    pub fn source(&self) -> String {
        self.lines.iter().flat_map(|(_, text)| text.chars().filter(char::is_ascii).chain(['\n'])).collect()
    }

    /// A program with the global `mutant`, which at 0 is the original, and the line that each later number changes.
    pub fn with_mutants(&self) -> (String, Vec<usize>) {
        let (mut source, mut changed) = (String::from("static int mutant;\n"), Vec::new());
        for (line, (_, text)) in (1..).zip(&self.lines) {
            for character in text.chars().chain(['\n']) {
                if "«‹⟦".contains(character) {
                    changed.push(line);
                }
                let number = changed.len();
                source += &match character {
                    '«' => format!("((mutant == {number}) + ("),
                    '‹' => format!("((mutant == {number}) != !!("),
                    '⟦' => format!("{{ if (mutant != {number}) "),
                    '»' | '›' => "))".into(),
                    '⟧' => " }".into(),
                    _ => character.into(),
                };
            }
        }
        (source, changed)
    }

    /// Each probe's line and criterion.
    pub fn probes(&self) -> Vec<(usize, String)> {
        let probe = |(line, &(role, _))| match role {
            Role::Probe(name) => Some((line, format!("{FILE}:{line}:{name}"))),
            _ => None,
        };
        (1..).zip(&self.lines).filter_map(probe).collect()
    }

    /// The lines that an answer holds only for their dependences.
    pub fn statements(&self) -> Vec<usize> {
        (1..).zip(&self.lines).filter(|(_, (role, _))| *role != Role::Frame).map(|(line, _)| line).collect()
    }
}

#[test]
fn programs_and_their_mutants_are_free_of_undefined_behaviour() {
    for_each_program(0..4, |program, folder, _| {
        let flags = ["-fsanitize=undefined", "-fsanitize-undefined-trap-on-error"];
        let checked = crate::mutation::run_mutants(program, folder, &flags)?;
        let optimised = output_of(&folder.join(FILE), &["-O1"])?;
        (checked.original == optimised).then_some(()).ok_or("the output depends on the optimiser".into())
    });
}
