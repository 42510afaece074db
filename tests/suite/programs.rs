//! Trees with several programs: which files each `main` is linked with, and where questions are answered.

use std::collections::BTreeMap;
use std::fs;

use tempfile::TempDir;

use crate::santoku::{Batch, Reply, santoku};

pub fn tree(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// The reply to one command, or its error.
pub fn ask(tree: &TempDir, command: &str) -> Result<Reply, String> {
    let output = santoku(tree.path()).args(command.split(' ')).args(["--format", "json"]).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr).into_owned();
    output.status.success().then(|| Reply(serde_json::from_slice(&output.stdout).unwrap())).ok_or(errors)
}

pub fn notes(reply: &Reply) -> String {
    reply.list("notes").iter().map(|note| format!("{}\n", note.as_str().unwrap())).collect()
}

fn paths(reply: &Reply) -> Vec<&str> {
    reply.list("files").iter().map(|file| file["path"].as_str().unwrap()).collect()
}

/// For each `main`, the other files that it is linked with.
fn linking(files: &[(&str, &str)]) -> BTreeMap<String, String> {
    let reply = ask(&tree(files), "check").unwrap();
    let program = |program: &serde_json::Value| {
        let others = program["files"].as_array().unwrap().iter().filter(|&file| *file != program["main"]);
        let others: Vec<&str> = others.map(|file| file.as_str().unwrap()).collect();
        (program["main"].as_str().unwrap().to_owned(), others.join(" "))
    };
    reply.list("programs").iter().map(program).collect()
}

const CALLS_GAIN: &str = "int gain(void);\nint main(void) { return gain(); }\n";
const GAIN: &str = "int gain(void) { return 2; }\n";

#[test]
fn a_rival_that_needs_another_main_loses() {
    let linked = linking(&[
        ("daemon.c", "int state; int gain(void);\nint main(void) { return gain(); }"),
        ("full.c", "extern int state;\nint gain(void) { return state; }"),
        ("lean.c", GAIN),
        ("tool.c", CALLS_GAIN),
    ]);
    assert_eq!(linked["tool.c"], "lean.c");
}

#[test]
fn stubs_serve_tests_and_a_test_gets_the_file_that_it_is_named_after() {
    let clock = "#include <time.h>\nint gain(void);\nint main(void) { return gain() + time(0); }";
    let linked = linking(&[
        ("app.c", clock),
        ("gain.c", GAIN),
        ("test/fake_clock.c", "#include <time.h>\ntime_t time(time_t *at) { return 0; }"),
        ("test/fake_gain.c", GAIN),
        ("test/test_gain.c", CALLS_GAIN),
        ("test/test_mixer.c", clock),
    ]);
    assert_eq!(linked.into_values().collect::<Vec<_>>(), ["gain.c", "gain.c", "test/fake_clock.c test/fake_gain.c"]);
}

#[test]
fn a_weak_default_yields_only_where_its_rival_belongs() {
    let default = "__attribute__((weak)) int hook(void) { return 0; }\nint gain(void) { return hook(); }\n";
    let files = [
        ("lib/gain.c", default),
        ("loud/hook.c", "int hook(void) { return 9; }"),
        ("loud/main.c", CALLS_GAIN),
        ("quiet/main.c", CALLS_GAIN),
    ];
    assert_eq!(linking(&files).into_values().collect::<Vec<_>>(), ["lib/gain.c loud/hook.c", "lib/gain.c"]);
    let tree = tree(&files);
    assert_eq!(ask(&tree, "slice loud/main.c:2").unwrap().lines("lib/gain.c"), [2].into());
    assert_eq!(ask(&tree, "slice quiet/main.c:2").unwrap().lines("lib/gain.c"), [1, 2].into());
}

#[test]
fn equal_rivals_are_all_kept_with_a_note() {
    let tree = tree(&[("main.c", CALLS_GAIN), ("east/gain.c", GAIN), ("west/gain.c", GAIN)]);
    let reply = ask(&tree, "slice main.c:2").unwrap();
    assert_eq!(paths(&reply), ["east/gain.c", "main.c", "west/gain.c"]);
    assert_eq!(notes(&reply), "the linking is a guess: `gain` may be that of any of east/gain.c, west/gain.c\n");
}

#[test]
fn several_programs_share_one_note_of_each_kind() {
    let program = |sensor| {
        format!("int run(void), {sensor}(void);\nint step(void) {{ return {sensor}(); }}\nint main(void) {{ run(); }}")
    };
    let shared = "int step(void);\nint run(void) {\n int got = step();\n return got;\n}";
    let tree = tree(&[("east.c", &program("wind")), ("west.c", &program("rain")), ("run.c", shared)]);
    let notes = notes(&ask(&tree, "slice run.c:4:got").unwrap());
    let bodiless = Vec::from_iter(notes.lines().filter(|note| note.contains("no body")));
    assert_eq!(
        bodiless,
        ["rain() has no body, nor has wind(): each is assumed to read and write all that it can reach"]
    );
}

#[test]
fn a_file_that_many_programs_share_is_answered_for_each_with_its_own_definitions() {
    let program =
        |number| format!("int run(void);\nint step(void) {{ return {number}; }}\nint main(void) {{ return run(); }}");
    let programs: Vec<_> = (0..7).map(|number| (format!("p{number}.c"), program(number))).collect();
    let mut files: Vec<(&str, &str)> = programs.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
    files.push(("run.c", "int step(void);\nint run(void) {\n int got = step();\n return got;\n}"));
    let tree = tree(&files);
    let reply = ask(&tree, "slice run.c:4:got").unwrap();
    assert!(programs.iter().all(|(name, _)| reply.lines(name).contains(&2)), "{reply:?}");
    assert!(notes(&reply).starts_with("this answer is for 7 programs"));
    assert_eq!(paths(&ask(&tree, "slice run.c:4:got --main p3.c").unwrap()), ["p3.c", "run.c"]);
    assert_eq!(paths(&ask(&tree, "slice p5.c:3").unwrap()), ["p5.c", "run.c"]);
    assert_eq!(paths(&ask(&tree, "chop p2.c:2 run.c:4").unwrap()), ["p2.c", "run.c"]);
    assert_eq!(paths(&ask(&tree, "slice p1.c:3 p2.c:3").unwrap()), ["p1.c", "p2.c", "run.c"]);
    assert!(notes(&ask(&tree, "slice p1.c:3 --main p3.c").unwrap()).contains("p1.c is not linked with p3.c"));
    assert!(ask(&tree, "check --main run.c").unwrap_err().contains("run.c defines no main()"));
    assert!(ask(&tree, "check --main p9.c").unwrap_err().contains("--main: p9.c is not among the files"));
}

#[test]
fn code_outside_every_program_is_answered_with_the_reason() {
    let tree = tree(&[
        ("main.c", CALLS_GAIN),
        ("gain.c", "int gain(void) { return 2; }\nint twice(int n) {\n return 2 * n;\n}"),
        ("extra.c", "int twice(int);\nint six(void) {\n return twice(3);\n}"),
        ("lonely.h", "static int half(int n) {\n return n / 2;\n}"),
    ]);
    let mut batch = Batch::open(tree.path());
    let stray = batch.try_ask("slice extra.c:3").unwrap();
    assert_eq!(paths(&stray), ["extra.c", "gain.c"]);
    assert!(notes(&stray).contains("extra.c is in no program: no main() is known to need what it defines"));
    assert_eq!(paths(&batch.try_ask("slice gain.c:3:n").unwrap()), ["extra.c", "gain.c"]);
    assert!(notes(&batch.try_ask("slice lonely.h:2").unwrap()).contains("read alone: no C file includes it"));
}

#[test]
fn a_file_that_replaces_a_function_of_the_library_is_linked_with_a_note() {
    let tree = tree(&[
        ("main.c", "#include <stdlib.h>\nint main(void) {\n return rand();\n}"),
        ("fixed.c", "int rand(void) { return 4; }"),
        ("grammar.y", "%%"),
    ]);
    let reply = ask(&tree, "slice main.c:3").unwrap();
    assert_eq!(paths(&reply), ["fixed.c", "main.c"]);
    assert!(notes(&reply).contains("`rand` is taken from fixed.c and not from the system's library"));
    assert!(ask(&tree, "slice grammar.y:1").unwrap_err().contains("grammar.y is not a C file"));
}

#[test]
fn a_port_of_a_library_function_to_another_system_is_not_linked() {
    let files = [
        ("main.c", "#include <stdlib.h>\nint gain(void);\nint main(void) {\n return rand() + gain();\n}"),
        ("win32/rand.c", "int rand(void) { return 4; }"),
        ("win32/gain.c", GAIN),
    ];
    assert_eq!(linking(&files)["main.c"], "win32/gain.c");
    let reply = ask(&tree(&files), "slice main.c:4").unwrap();
    assert!(notes(&reply).contains("`gain` is taken from win32/gain.c, which seems to be for another system"));
}

#[test]
fn a_file_that_a_test_includes_is_still_the_applications() {
    let (gain, test) =
        (format!("#include <stdio.h>\n{GAIN}"), "#include \"gain.c\"\nint main(void) { return gain(); }");
    let files = [("app.c", CALLS_GAIN), ("gain.c", &gain), ("gain_test.c", test)];
    assert_eq!(linking(&files).into_values().collect::<Vec<_>>(), ["gain.c", ""]);
    assert_eq!(paths(&ask(&tree(&files), "ripple gain.c:2").unwrap()), ["app.c", "gain.c", "gain_test.c"]);
    let alone = ask(&tree(&files[1..]), "ripple gain.c:2").unwrap();
    assert!(paths(&alone) == ["gain.c", "gain_test.c"] && !notes(&alone).contains("in no program"));
}

#[test]
fn of_a_header_for_each_system_the_targets_is_taken() {
    let tree = tree(&[
        ("main.c", "#include \"port.h\"\nint main(void) {\n return rate;\n}"),
        ("darwin/port.h", "static int rate = 1;"),
        ("generic/port.h", "static int rate = 2;"),
        ("linux/port.h", "static int rate = 3;"),
        ("win32/port.h", "static int rate = 4;"),
    ]);
    let on = |target: &str| paths(&ask(&tree, &format!("reach main.c:3 --target {target}")).unwrap()).join(" ");
    assert_eq!(on("x86_64-linux-gnu"), "linux/port.h");
    assert_eq!(on("x86_64-pc-windows-msvc"), "win32/port.h");
    assert_eq!(on("avr"), "generic/port.h");
}
