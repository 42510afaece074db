//! The preprocessor's tokens, and where they are shown.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use super::{line, parse, parse_strings, shown};
use crate::project::{Disk, Look, Project, Request};
use crate::syntax::{HeaderCache, preprocess};

/// The tokens of the file at `path`, with this machine's compiler's macros and headers.
fn tokens_of(path: &Path, includes: &[PathBuf]) -> Vec<&'static str> {
    let request = Request { paths: vec![path.to_owned()], includes: includes.to_vec(), ..Request::default() };
    let project = Project::discover(&request, &Arc::new(Disk::new(&request)), Look::Thorough).expect("a C file");
    let preprocessed = preprocess::preprocess(&project, &project.compilations[0], &HeaderCache::default());
    preprocessed
        .stretches
        .iter()
        .flat_map(|stretch| stretch.tokens())
        .copied()
        .collect::<Vec<_>>()
        .iter()
        .map(|token| token.text())
        .collect()
}

/// How many tokens `cc -E` makes of `source`, or the first place where ours differ. `None` if `cc` refuses it.
fn compare_with_compiler(source: &Path, includes: &[PathBuf]) -> Option<Result<usize, String>> {
    let folder = tempfile::tempdir().expect("a folder");
    let expanded = folder.path().join("expanded.c");
    // Rust links with `cc`, so it is there wherever these tests can be built.
    let mut compiler = Command::new("cc");
    compiler.args(["-E", "-P", "-w"]).arg(source).env("SOURCE_DATE_EPOCH", "0").env("LC_ALL", "C");
    compiler.args(includes.iter().flat_map(|folder| [Path::new("-I"), folder]));
    let output = compiler.output().expect("a C compiler");
    // It goes on after an `#error` too, but not after a missing header.
    (!String::from_utf8_lossy(&output.stderr).contains("fatal error")).then_some(())?;
    std::fs::write(&expanded, output.stdout).expect("a file");

    let (ours, theirs) = (tokens_of(source, includes), tokens_of(&expanded, &[]));
    // Ours names a file by its real path, and the compiler's by the way that led to it.
    let is_path = |text: &str| text.ends_with(".c\"") || text.ends_with(".h\"");
    let is_same = |(left, right): &(&&str, &&str)| left == right || is_path(left) && is_path(right);
    let same = ours.iter().zip(&theirs).take_while(is_same).count();
    let around = |tokens: &[&str]| tokens[same.saturating_sub(5)..tokens.len().min(same + 7)].join(" ");
    let is_equal = same == ours.len() && same == theirs.len();
    Some(if is_equal { Ok(same) } else { Err(format!("`{}` is not `{}`", around(&ours), around(&theirs))) })
}

#[test]
fn tokens_are_those_of_the_system_compiler() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/syntax/tests/macros.c");
    let compared = compare_with_compiler(&source, &[]).expect("accepted").expect("equal tokens");
    assert!(compared > 1_000, "only {compared} tokens were compared");
}

#[test]
#[ignore = "reads the tree that TREE names, with the include folders that INCLUDES lists as PATH does"]
fn tokens_of_a_whole_tree_are_those_of_the_system_compiler() {
    let root = PathBuf::from(std::env::var_os("TREE").expect("TREE"));
    let includes = std::env::var_os("INCLUDES").unwrap_or_default();
    let includes: Vec<_> = std::env::split_paths(&includes).map(|folder| root.join(folder)).collect();
    let paths = ignore::Walk::new(&root).flatten().map(ignore::DirEntry::into_path);
    let (mut files, mut tokens, mut differences) = (0, 0, Vec::new());
    for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "c")) {
        match compare_with_compiler(&path, &includes) {
            Some(Ok(count)) => (files, tokens) = (files + 1, tokens + count),
            Some(Err(difference)) => differences.push(format!("{}: {difference}", path.display())),
            None => {}
        }
    }
    println!("{files} files of {tokens} tokens are equal");
    assert!(files > 0 && differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn a_token_is_shown_where_it_or_its_macro_was_written() {
    let unit = parse(
        "#define LIMIT 9\n#define INNER(x) -x\n#define OUTER(a, b) INNER(a) + b + a##_n\nint n = OUTER(v,\n LIMIT);",
    );
    let tokens = &unit.declarations[0].tokens[3..];
    let places: Vec<_> =
        tokens.iter().map(|it| (shown(&unit, it.origin), line(&unit, it.origin), it.is_verbatim)).collect();
    let outer = ("OUTER", 4, false);
    assert_eq!(places, [outer, ("v", 4, true), outer, ("LIMIT", 5, false), outer, ("v", 4, false), (";", 5, true)]);
}

#[test]
fn places_are_those_on_disk() {
    let unit = parse("#line 100 \"other.y\"\n\x0c\tint \\\nna\\\nme\u{a0}=\u{a0}\u{3000}1\0;");
    let tokens = &unit.declarations[0].tokens;
    let places: Vec<_> = tokens.iter().map(|token| (shown(&unit, token.origin), line(&unit, token.origin))).collect();
    assert_eq!(places, [("int", 2), ("na\\\nme", 3), ("=", 4), ("1", 4), (";", 4)]);
}

#[test]
fn lines_that_are_left_out_name_their_condition() {
    let guarded = "#ifndef GUARD\n#define GUARD\nint h;\n#endif\n";
    let main = "#include \"a.h\"\n#include \"a.h\"\n#ifdef NO // why\nint a;\n#elif 1\nint b;\n#else\nint c;\n#endif\n";
    let unit = parse_strings(&[("main.c", main), ("a.h", guarded)]);
    let inactive: Vec<_> =
        unit.findings.inactive.iter().map(|it| (shown(&unit, it.extent), shown(&unit, it.condition))).collect();
    assert_eq!(inactive, [("int a;\n", "#ifdef NO"), ("int c;\n", "#elif 1")]);
}

#[test]
fn a_macro_that_is_called_wrongly_loses_no_code() {
    let rewritten = super::rewritten(&[("main.c", "#define one(x) x\nvoid f(int a) { one(a++, 2); }")]);
    assert_eq!(rewritten, "void f ( int a ) { one ( a ++ , 2 ) ; }");
}

#[test]
fn a_file_may_end_in_a_splice() {
    for end in ["\\\n", " \\ \n\\\n", "\n#define A 1 \\\n", "// \\\n"] {
        let unit = parse(&format!("int a;{end}"));
        assert_eq!((unit.declarations.len(), super::losses(&unit).len()), (1, 0), "{end:?}");
    }
}

#[test]
fn faults_of_a_file_are_noted_and_passed_over() {
    let unit = parse("#endif\n#bogus\nint a;\n#if 1\nint b;\n/* open");
    let mut lines: Vec<_> = unit.findings.guesses.iter().map(|guess| line(&unit, guess.place)).collect();
    lines.sort_unstable();
    assert_eq!((lines, unit.declarations.len()), (vec![1, 2, 4, 6], 2));
}

#[test]
fn operands_of_a_condition_follow_the_standard_and_the_machine() {
    let holds = |preamble: &str, condition: &str| {
        let source = format!("#undef __STDC_VERSION__\n{preamble}\n#if {condition}\nint a;\n#endif\n");
        !parse(&source).declarations.is_empty()
    };
    assert!(!holds("#define __STDC_VERSION__ 201710L", "true") && !holds("", "true"));
    assert!(holds("#define __STDC_VERSION__ 202311L", "true && !false") && holds("#include <stdbool.h>", "true"));
    assert!(holds("#define __CHAR_UNSIGNED__ 1", r"'\xff' == 255"));
}

#[test]
fn a_use_of_a_macro_names_the_definition_in_force() {
    let unit = parse("#define N 1\n#define M N\nint a = M;\n#undef N\n#define N 2\n#if N\nint b = M;\n#endif\n");
    let uses = unit.findings.macro_uses().filter(|used| shown(&unit, used.defined_at) == "N");
    let lines: Vec<_> = uses.map(|used| (line(&unit, used.defined_at), line(&unit, used.place))).collect();
    assert_eq!(lines, [(1, 2), (1, 3), (1, 4), (5, 6), (5, 7)]);
}
