//! `santoku record`, on programs that gcc builds.

use std::collections::BTreeSet;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

use crate::santoku::{files_under, santoku};

/// Its argument says how it ends. A comment names each line that the tests look for.
const ENDINGS: &str = r#"#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static void tidy(void) { puts("tidied"); } // tidy
static int deeper(int depth) { return deeper(depth + 1) + 1; }
static void again(int number) { signal(number, SIG_DFL); raise(number); } // handler

static int sum(const int *values, int count)
{
    int total = 0;
    while (count > 0) {
        total += *values; // crash
        count--;
    }
    return total;
}

int main(int argc, char **argv)
{
    const char *how = argv[1]; // start
    char line[16];
    atexit(tidy);
    if (!strcmp(how, "fail"))
        return 3; // fail
    if (!strcmp(how, "abort"))
        abort(); // abort
    if (!strcmp(how, "crash"))
        sum(NULL, argc);
    if (!strcmp(how, "overflow"))
        deeper(0); // overflow
    if (!strcmp(how, "handle") && signal(SIGSEGV, again) == SIG_DFL)
        raise(SIGSEGV);
    if (!strcmp(how, "wreck")) {
        memset(malloc(24), 0xff, 62 + argc); // wreck
        free(malloc(50000));
    }
    if (!strcmp(how, "fork") && chdir("/") == 0 && fork() == 0)
        _exit(0); // child
    if (!strcmp(how, "echo") && puts("ready") && fflush(stdout) == 0 && fgets(line, sizeof line, stdin))
        fputs(line, stdout);
    wait(NULL);
    return 0; // end
}
"#;

/// `src/main.c`, built as `app` from an object in another folder.
fn project(flags: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("src")).unwrap();
    fs::write(folder.path().join("src/main.c"), ENDINGS).unwrap();
    shell(
        folder.path(),
        &format!("mkdir out && cd out && gcc -w {flags} -c ../src/main.c && gcc {flags} main.o -o ../app"),
    );
    folder
}

fn shell(folder: &Path, line: &str) {
    assert!(Command::new("sh").args(["-c", line]).current_dir(folder).status().unwrap().success(), "{line}");
}

fn record(folder: &Path, words: &str) -> Command {
    let mut command = santoku(folder);
    command.args(["record", "-o", "runs"]).args(shlex::split(words).unwrap()).env_remove("GCOV");
    command
}

fn succeeds(command: &mut Command) -> Output {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    output
}

fn refusal(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    String::from_utf8(output.stderr).unwrap()
}

/// The names of the lines whose count `is_wanted`.
fn counted(tracefile: PathBuf, is_wanted: fn(&str) -> bool) -> BTreeSet<&'static str> {
    let text = fs::read_to_string(tracefile).unwrap();
    let counts = text.lines().filter_map(|line| line.strip_prefix("DA:")?.split_once(','));
    let lines = counts.filter(|(_, count)| is_wanted(count)).map(|(line, _)| line.parse::<usize>().unwrap());
    lines.filter_map(|line| Some(ENDINGS.lines().nth(line - 1)?.split_once("// ")?.1)).collect()
}

fn ran(folder: &Path, run: &str) -> String {
    Vec::from_iter(counted(folder.join(format!("runs/{run}.info")), |count| count != "0")).join(" ")
}

fn runs(folder: &Path) -> Vec<String> {
    let entries =
        ignore::WalkBuilder::new(folder.join("runs")).standard_filters(false).sort_by_file_path(Path::cmp).build();
    let files = entries.flatten().filter(|entry| entry.path().is_file());
    files.map(|entry| entry.path().strip_prefix(folder.join("runs")).unwrap().display().to_string()).collect()
}

#[test]
fn every_ending_is_recorded_at_once_and_the_users_counters_are_left_alone() {
    let project = project("--coverage -g");
    let folder = project.path();
    shell(folder, "! ./app fail > /dev/null");
    let own = fs::read(folder.join("out/main.gcda")).unwrap();
    let endings = [
        ("pass", "passing", "exited with 0", "end start tidy"),
        ("fail", "failing", "exited with 3", "fail start tidy"),
        ("abort", "failing", "died of SIGABRT", "abort start"),
        ("crash", "failing", "died of SIGSEGV", "crash start"),
        ("overflow", "failing", "died of SIGSEGV", "overflow start"),
        ("handle", "failing", "died of SIGSEGV", "handler start"),
        ("fork", "passing", "exited with 0", "child end start tidy"),
    ];
    std::thread::scope(|scope| {
        for (how, verdict, ending, lines) in endings {
            scope.spawn(move || {
                let output = succeeds(&mut record(folder, &format!("--name {how} -- ./app {how}")));
                assert!(String::from_utf8_lossy(&output.stderr).contains(ending), "{how}: {output:?}");
                assert_eq!(output.stdout == b"tidied\n", lines.contains("tidy"), "{how}");
                assert_eq!(ran(folder, &format!("{verdict}/{how}")), lines, "{how}");
            });
        }
    });
    succeeds(&mut record(folder, "--name wreck --failing -- ./app wreck"));
    assert!(ran(folder, "failing/wreck").contains("wreck"));
    assert_eq!(fs::read(folder.join("out/main.gcda")).unwrap(), own);
}

#[test]
fn without_debugging_information_the_line_that_crashed_is_not_denied() {
    let project = project("--coverage");
    let output = succeeds(&mut record(project.path(), "--name crash -- ./app crash"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("ended within sum()"));
    let idle = counted(project.path().join("runs/failing/crash.info"), |count| count == "0");
    assert!(!idle.contains("crash") && idle.contains("end"), "{idle:?}");
}

#[test]
fn a_name_replaces_its_run_and_a_run_without_one_replaces_nothing() {
    let project = project("--coverage");
    let folder = project.path();
    for words in ["--name t --failing -- ./app a", "--name t -- ./app a", "-- ./app a", "--failing -- ./app a"] {
        succeeds(&mut record(folder, words));
    }
    assert_eq!(runs(folder), ["failing/app-a-2.info", "passing/app-a.info", "passing/t.info"]);
    assert_eq!(record(folder, "--name ../t -- ./app a").output().unwrap().status.code(), Some(2));
}

#[test]
fn a_script_is_followed_and_its_input_and_output_pass_through() {
    let project = project("--coverage");
    let mut command = record(project.path(), "--name both -- sh -c 'cd src && ../app fail; ../app echo'");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"hello\n").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"tidied\nready\nhello\ntidied\n");
    assert_eq!(ran(project.path(), "passing/both"), "end fail start tidy");
}

#[test]
fn an_interrupted_recording_leaves_nothing() {
    let (project, scratch) = (project("--coverage"), tempfile::tempdir().unwrap());
    let mut command = record(project.path(), "-- ./app echo");
    command.env("TMPDIR", scratch.path()).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    let _input = child.stdin.take();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    // Not SIGINT, which is ignored where the tests run in a shell's background.
    shell(project.path(), &format!("kill -TERM {}", child.id()));
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    assert_eq!((runs(project.path()).len(), fs::read_dir(scratch.path()).unwrap().count()), (0, 0));
}

#[test]
fn what_is_missing_is_named_with_what_to_do() {
    assert!(refusal(&mut record(project("").path(), "-- ./app a")).contains("link the program with `--coverage`"));
    let project = project("--coverage");
    let folder = project.path();
    assert!(refusal(&mut record(folder, "-- ./absent")).contains("cannot run ./absent"));
    assert!(refusal(record(folder, "-- ./app a").env("PATH", "")).contains("is installed; install gcov-"));
    fs::write(folder.join("old"), "#!/bin/sh\necho 'gcov (GCC) 5.4.0'\n").unwrap();
    assert!(refusal(record(folder, "-- ./app a").env("GCOV", "sh old")).contains("belongs to gcc 5.4; install gcov-"));
    shell(folder, "cd out && gcc -w --coverage -frandom-seed=1 -c ../src/main.c");
    assert!(refusal(&mut record(folder, "-- ./app a")).contains("out/main.gcno is of another build"));
    assert_eq!(files_under(folder, &["info"]), [] as [PathBuf; 0]);
}

#[test]
fn an_edit_that_moves_no_line_makes_a_recorded_run_stale() {
    let project = project("--coverage");
    let folder = project.path();
    succeeds(&mut record(folder, "--name a -- ./app a"));
    let mut slice = santoku(folder);
    slice.args(["slice", "main.c:24", "--executed", "runs/passing/a.info"]);
    succeeds(&mut slice);
    fs::write(folder.join("src/main.c"), ENDINGS.replace("return 3", "return 4")).unwrap();
    assert!(refusal(&mut slice).contains("does not match src/main.c: it has changed since"));
}
