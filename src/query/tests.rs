//! Small programs never pass a budget, so these tests give up precision by force.

use std::path::Path;
use std::sync::Arc;

use super::*;
use crate::base::Unwatched;
use crate::ir;
use crate::memory::{Method, Roots};
use crate::source::{FileId, Sources};
use crate::syntax;

fn analyse(source: &str) -> (Analysis, FileId) {
    let unit = syntax::parse_strings(&[("main.c", source)]);
    let mut sources = Sources::default();
    unit.findings.files.iter().for_each(|file| sources.insert(file.clone()));
    let (units, models) = (vec![Arc::new(ir::lower(&unit))], Models::with(&Default::default()).unwrap());
    let executables = ir::Executables::find(&units.clone().into(), &sources, &|_| false).all;
    let linked = Linked::new(sources, units, executables.as_slice(), ir::Rivals::AnyOf, &models);
    let rebuild = Box::new(|_| Err(String::new()));
    (Analysis::build(linked, Link::Uncompiled(unit.file), &models, rebuild, None, &Unwatched).unwrap(), unit.file)
}

/// The lines that each `slice $name` of a case must hold are held.
fn check(path: &Path, source: &str, analysis: &Analysis, file: FileId) -> usize {
    let lines_marked = |mark: String| {
        let lines = source.lines().zip(1..).filter(move |(line, _)| {
            line.split_once("  // ").is_some_and(|(_, marks)| marks.split(' ').any(|own| own == mark))
        });
        lines.map(|(_, number)| number)
    };
    let mut checked = 0;
    for question in source.lines().filter_map(|line| line.strip_prefix("//? ")) {
        let (name, question) = question.split_once(": ").unwrap_or(("", question));
        let Some(variable) = question.strip_prefix("slice $").filter(|rest| !rest.contains([' ', '_'])) else {
            continue;
        };
        let line = lines_marked(format!("${variable}")).next().unwrap();
        let question = Question::Slice(vec![Criterion { file, line, selector: Selector::Name(variable.into()) }]);
        let marks = analysis.ask(&question, &Options::default()).unwrap().marks;
        let held: Vec<u32> =
            marks.iter().map(|mark| analysis.sources.get(file).unwrap().line_of(mark.span.start)).collect();
        for line in lines_marked(format!("+{name}")) {
            assert!(held.contains(&line), "{}:{line} is lost by {:?}", path.display(), analysis.live().memory.method);
            checked += 1;
        }
    }
    checked
}

#[test]
fn giving_up_precision_loses_no_dependence() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let folders =
        ["memory", "control", "calls", "library"].map(|folder| std::fs::read_dir(cases.join(folder)).unwrap());
    let mut checked = 0;
    for path in folders.into_iter().flatten().map(|entry| entry.unwrap().path()).filter(|path| path.is_file()) {
        let source = std::fs::read_to_string(&path).unwrap();
        let (mut analysis, file) = analyse(&source);
        for method in [Method::Untyped, Method::Fitting, Method::ByType] {
            for has_no_budget in [false, true] {
                let roots = Roots { method, has_no_budget, ..live_roots(&analysis.program) };
                let models = analysis.worlds.models().clone();
                analysis.worlds = Worlds::around(World::build_unwatched(&analysis.program, &models, &roots), &models);
                checked += check(&path, &source, &analysis, file);
            }
        }
    }
    assert!(checked > 500, "only {checked} lines were checked");
}
