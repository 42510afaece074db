//! Runs the marked C programs under `tests/cases`. A case is a `.c` file, or a folder whose name ends in `.case`.
//!
//! ```c
//! //? slice $x --local            a question; `//? b: slice $y` names it b
//! print(x);    // $x              $x stands for FILE:LINE:x, $x#2 for a second x, $_ for the whole line
//! x = 1;       // + -b            the unnamed answer must hold this line, and answer b must not
//! s += f(&i);  // +:f -:s         the same for the first such word of the line
//! ```
//!
//! Marks follow two blanks and `// `. A line without a mark may go either way. `CASE=goto cargo test cases` runs only
//! the cases whose path holds that word.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::santoku::{Batch, files_under, repository, santoku};

#[test]
fn every_case_holds() {
    let (folder, filter) = (repository("tests/cases"), std::env::var("CASE").unwrap_or_default());
    let case_of = |file: PathBuf| {
        file.ancestors().find(|path| path.extension() == Some("case".as_ref())).unwrap_or(&file).to_owned()
    };
    let name = |case: &Path| case.strip_prefix(&folder).unwrap().display().to_string();
    let cases: BTreeSet<_> =
        files_under(&folder, &["c"]).into_iter().map(case_of).filter(|case| name(case).contains(&filter)).collect();
    assert!(!cases.is_empty(), "no case matches `{filter}`");

    let report = |case: &PathBuf| {
        let faults = faults(case);
        (!faults.is_empty()).then(|| format!("{}\n  {}", name(case), faults.join("\n  ")))
    };
    let failed: Vec<_> = cases.par_iter().filter_map(report).collect();
    assert!(failed.is_empty(), "{} of {} cases fail:\n{}", failed.len(), cases.len(), failed.join("\n"));
}

#[test]
fn the_runner_reports_wrong_marks() {
    let folder = tempfile::tempdir().unwrap();
    let faults_of = |text: &str| {
        fs::write(folder.path().join("a.c"), text).unwrap();
        faults(&folder.path().join("a.c"))
    };
    let text = "//? slice $x\nint main(void) {\nint xx = 2, x = 1;  // +:xx -:x\nreturn x;  // $x -\n}\n";
    let expected = ["lacks a.c:3: xx", "should not hold a.c:3: x", "should not hold a.c:4: return x;"];
    assert_eq!(faults_of(text), expected.map(|fault| format!("`slice $x` {fault}")));
    assert_eq!(faults_of("//? slice $x\nint x;  // $x\n"), ["every question needs a mark, and every mark a question"]);
    assert_eq!(faults_of("int x;  // x\n"), ["a.c:1: cannot read the mark `x`"]);
}

#[derive(Default)]
struct Case {
    questions: BTreeMap<String, String>,
    /// Each `$name` with the criterion that it stands for.
    anchors: BTreeMap<String, String>,
    marks: Vec<Mark>,
}

struct Mark {
    question: String,
    is_wanted: bool,
    path: String,
    line: usize,
    column: Option<usize>,
    text: String,
}

fn faults(path: &Path) -> Vec<String> {
    let (root, opened) = if path.is_dir() { (path, Path::new(".")) } else { (path.parent().unwrap(), path) };
    let case = match Case::read(root, &files_under(path, &["c", "h"])) {
        Ok(case) => case,
        Err(fault) => return vec![fault],
    };
    let mut batch = Batch::start(santoku(root).args(["batch", "-p"]).arg(opened));
    let mut faults = Vec::new();
    for (name, question) in &case.questions {
        let words: Vec<_> =
            question.split(' ').map(|word| case.anchors.get(word).map_or(word, String::as_str)).collect();
        let reply = match batch.try_ask(&format!("{} --spans", words.join(" "))) {
            Ok(reply) => reply,
            Err(error) => {
                faults.push(error);
                continue;
            }
        };
        for Mark { is_wanted, path, line, column, text, .. } in case.marks.iter().filter(|mark| mark.question == *name)
        {
            let is_held = match column {
                Some(column) => reply.characters(path).contains(&(*line, *column)),
                None => reply.lines(path).contains(line),
            };
            if is_held != *is_wanted {
                let verdict = if is_held { "should not hold" } else { "lacks" };
                faults.push(format!("`{question}` {verdict} {path}:{line}: {text}"));
            }
        }
    }
    faults
}

impl Case {
    fn read(root: &Path, files: &[PathBuf]) -> Result<Self, String> {
        let mut case = Self::default();
        for file in files {
            let path = file.strip_prefix(root).unwrap().to_str().unwrap().replace('\\', "/");
            for (line, text) in (1..).zip(String::from_utf8_lossy(&fs::read(file).unwrap()).lines()) {
                if let Some(question) = text.strip_prefix("//? ") {
                    let (name, question) = question.split_once(": ").unwrap_or(("", question));
                    if case.questions.insert(name.into(), question.into()).is_some() {
                        return Err(format!("{path}:{line}: two questions have this name"));
                    }
                } else if let Some((code, comment)) = text.split_once("  // ") {
                    for word in comment.split_whitespace() {
                        case.add(word, code, &path, line)
                            .ok_or(format!("{path}:{line}: cannot read the mark `{word}`"))?;
                    }
                }
            }
        }
        let marked: BTreeSet<_> = case.marks.iter().map(|mark| &mark.question).collect();
        if marked.is_empty() || !case.questions.keys().eq(marked) {
            return Err("every question needs a mark, and every mark a question".into());
        }
        Ok(case)
    }

    fn add(&mut self, word: &str, code: &str, path: &str, line: usize) -> Option<()> {
        let (sign, rest) = word.split_at_checked(1).filter(|(sign, _)| "$+-".contains(sign))?;
        if sign == "$" {
            let name = rest.split('#').next()?;
            let criterion = if name == "_" { format!("{path}:{line}") } else { format!("{path}:{line}:{name}") };
            return self.anchors.insert(word.into(), criterion).is_none().then_some(());
        }
        let (question, column, text) = match rest.split_once(':') {
            Some((question, token)) => (question, Some(column_of(token, code)?), token),
            None => (rest, None, code.trim()),
        };
        let (question, path, text) = (question.into(), path.into(), text.into());
        self.marks.push(Mark { question, is_wanted: sign == "+", path, line, column, text });
        Some(())
    }
}

fn column_of(word: &str, code: &str) -> Option<usize> {
    let in_word = |character: char| character.is_alphanumeric() || character == '_';
    let mut starts = code.match_indices(word).map(|(start, _)| start);
    let start =
        starts.find(|&start| !code[..start].ends_with(in_word) && !code[start + word.len()..].starts_with(in_word))?;
    Some(code[..start].chars().count() + 1)
}
