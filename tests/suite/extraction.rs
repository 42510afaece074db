//! An extracted slice compiles, and computes the same values at its criterion.

use std::fs;

use crate::generator::{FILE, for_each_program, output_of, values_at};
use crate::santoku::{Batch, files_under, repository};

#[test]
fn extracted_programs_compute_the_same_values() {
    let sizes = for_each_program(100..140, |program, folder, batch| {
        let original = output_of(&folder.join(FILE), &[])?;
        let mut probes = program.probes();
        fastrand::Rng::with_seed(program.seed).shuffle(&mut probes);
        let mut sizes = Vec::new();
        for (line, criterion) in probes.iter().take(2) {
            batch.try_ask(&format!("extract {criterion} -o {line}"))?;
            let file = folder.join(line.to_string()).join(FILE);
            let text = fs::read_to_string(&file).unwrap();
            let fault = |what: String| format!("`extract {criterion}` gives\n{text}\n{what}");
            let output = output_of(&file, &["-Werror=implicit-function-declaration"]).map_err(fault)?;
            let (expected, found) = (values_at(*line, &original), values_at(*line, &output));
            if found != expected {
                return Err(fault(format!("which prints {found:?} and not {expected:?}")));
            }
            sizes.push([&text, &program.source()].map(|text| text.matches(';').count()));
        }
        Ok(sizes)
    });
    let [kept, all] = [0, 1].map(|index| sizes.iter().flatten().map(|size| size[index]).sum::<usize>());
    assert!(10 * kept < 9 * all, "hardly anything is left out: {kept} of {all} statements stay");
}

/// Each file of `tests/extracted` prints one value, which needs nothing that is named `unneeded`.
#[test]
fn awkward_programs_are_cut_and_still_compile() {
    for path in files_under(&repository("tests/extracted"), &["c"]) {
        let (folder, source) = (tempfile::tempdir().unwrap(), fs::read_to_string(&path).unwrap());
        let (original, copy) = (folder.path().join(FILE), folder.path().join("copy").join(FILE));
        fs::write(&original, &source).unwrap();
        let line = 1 + source.lines().position(|line| line.contains("printf(")).unwrap();
        Batch::open(folder.path()).try_ask(&format!("extract {FILE}:{line} -o copy")).unwrap();
        let text = fs::read_to_string(&copy).unwrap();
        assert_eq!(output_of(&copy, &[]), Ok(output_of(&original, &[]).unwrap()), "{text}");
        assert!(text.matches("unneeded").count() <= 1, "more than its declaration stays:\n{text}");
    }
}
