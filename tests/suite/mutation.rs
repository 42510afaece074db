//! Holds slices against gcc: if changing one line changes the values at a criterion, that line is in its slice
//! (Kumar and Horwitz's definition 0).

use std::path::Path;

use crate::generator::{FILE, Program, for_each_program, output_of, values_at};

/// Runs each mutant in a process of its own, so that one compilation serves them all.
const DRIVER: &str = r#"
#undef main
#include <sys/wait.h>
#include <unistd.h>
int main(void) {
    for (mutant = 0; mutant <= MUTANTS; mutant++) {
        int status;
        printf("mutant\n");
        fflush(stdout);
        if (fork() == 0)
            return original_main();
        if (wait(&status) < 0 || status != 0)
            return 1;
    }
    return 0;
}
"#;

pub struct Runs {
    pub original: String,
    /// The line that each mutant changes, and what it prints.
    mutants: Vec<(usize, String)>,
}

pub fn run_mutants(program: &Program, folder: &Path, flags: &[&str]) -> Result<Runs, String> {
    let (source, changed) = program.with_mutants();
    // Not a `.c` file, or it would become part of the program that is sliced.
    let file = folder.join("mutants.txt");
    let prologue = format!("#define main original_main\n#define MUTANTS {}\n", changed.len());
    std::fs::write(&file, prologue + &source + DRIVER).unwrap();
    let output = output_of(&file, &[flags, &["-xc"]].concat())?;
    let mut outputs = output.split("mutant\n").skip(1).map(String::from);
    Ok(Runs { original: outputs.next().unwrap(), mutants: changed.into_iter().zip(outputs).collect() })
}

#[test]
fn a_line_that_changes_a_value_is_in_its_slice() {
    const PROGRAMS: u64 = 60;
    let effects = for_each_program(0..PROGRAMS, |program, folder, batch| {
        let runs = run_mutants(program, folder, &[])?;
        let mut effects = 0;
        for (probe, criterion) in program.probes() {
            let slice = batch.try_ask(&format!("slice {criterion}"))?.lines(FILE);
            let original = values_at(probe, &runs.original);
            for (line, output) in &runs.mutants {
                let mutated = values_at(probe, output);
                if mutated != original && !slice.contains(line) {
                    return Err(format!(
                        "`slice {criterion}` lacks line {line}, which turns {original:?} into {mutated:?}"
                    ));
                }
                effects += usize::from(mutated != original);
            }
        }
        Ok(effects)
    });
    let (programs, effects) = (effects.len(), effects.iter().sum::<usize>());
    println!("{effects} effects of mutants in {programs} programs");
    assert!(effects > 10 * programs, "the mutants have too few effects to prove anything");
}
