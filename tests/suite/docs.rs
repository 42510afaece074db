//! Runs the docs' `console` examples, each page in a fresh folder. `UPDATE_DOCS=1 cargo test` rewrites their output.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::santoku::{files_under, repository, without_times};

#[test]
fn the_examples_print_what_the_docs_show() {
    let mut outdated = Vec::new();
    for path in files_under(&repository("docs"), &["md"]) {
        let page = fs::read_to_string(&path).unwrap();
        let replayed = replay(&page);
        if without_times(&replayed) == without_times(&page) {
            continue;
        }
        if std::env::var_os("UPDATE_DOCS").is_some() {
            fs::write(&path, replayed).unwrap();
        } else {
            outdated.push(format!("{} would now read:\n{replayed}", path.display()));
        }
    }
    assert!(outdated.is_empty(), "{}\nIf that is right, run `UPDATE_DOCS=1 cargo test`", outdated.join("\n"));
}

/// The page with each command followed by what it prints today.
fn replay(page: &str) -> String {
    let scratch = tempfile::tempdir().unwrap();
    let (mut folder, mut is_console, mut replayed) = (scratch.path().to_owned(), false, String::new());
    for line in page.lines() {
        if line.starts_with("```") {
            is_console = line == "```console";
        }
        let command = line.strip_prefix("$ ").filter(|_| is_console);
        if !is_console || command.is_some() || line.starts_with("```") {
            replayed += &format!("{line}\n");
        }
        match command.map(|command| (command, command.strip_prefix("cd "))) {
            Some((_, Some(subfolder))) => folder.push(subfolder),
            Some((command, None)) => replayed += &run(command, &folder),
            None => {}
        }
    }
    replayed
}

fn run(command: &str, folder: &Path) -> String {
    let ours = PathBuf::from(env!("CARGO_BIN_EXE_santoku")).with_file_name("");
    let others = std::env::var_os("PATH").unwrap_or_default();
    let path = std::env::join_paths([ours].into_iter().chain(std::env::split_paths(&others))).unwrap();
    let mut shell = Command::new("sh");
    shell.args(["-c", command]).current_dir(folder).env("PATH", path).env("NO_COLOR", "1");
    let output = shell.output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success(), "`{command}` fails:\n{printed}");
    printed
}
