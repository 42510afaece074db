//! Runs the binary and reads its replies.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::Value;

/// A running `santoku batch`.
pub struct Batch {
    child: Child,
    replies: BufReader<ChildStdout>,
    pub folder: PathBuf,
}

/// One line of JSON.
#[derive(Clone, Debug, PartialEq)]
pub struct Reply(pub Value);

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Every file under `path` with that extension, sorted.
pub fn files_under(path: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let entries = ignore::WalkBuilder::new(path).standard_filters(false).sort_by_file_path(Path::cmp).build();
    let paths = entries.map(|entry| entry.unwrap().into_path());
    paths.filter(|path| extensions.iter().any(|&wanted| path.extension() == Some(wanted.as_ref()))).collect()
}

/// The binary, started in `folder` and with colour left to its own judgement. `$SANTOKU` names a faster build.
pub fn santoku(folder: &Path) -> Command {
    let mut command = Command::new(std::env::var_os("SANTOKU").unwrap_or(env!("CARGO_BIN_EXE_santoku").into()));
    command.current_dir(folder).env_remove("NO_COLOR").env_remove("CLICOLOR").env_remove("CLICOLOR_FORCE");
    command
}

impl Batch {
    pub fn open(folder: &Path) -> Self {
        Self::start(santoku(folder).arg("batch"))
    }

    pub fn start(command: &mut Command) -> Self {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(child.stdout.take().unwrap());
        Self { child, replies, folder: command.get_current_dir().unwrap().into() }
    }

    /// The reply, or its error. Each is read before the next is asked, so `batch` must flush.
    pub fn try_ask(&mut self, question: &str) -> Result<Reply, String> {
        let mut line = String::new();
        let asked = writeln!(self.child.stdin.as_ref().unwrap(), "{question}");
        asked.and_then(|()| self.replies.read_line(&mut line)).map_err(|error| format!("`{question}`: {error}"))?;
        let reply: Value = serde_json::from_str(&line).map_err(|error| format!("`{question}`: no reply: {error}"))?;
        match reply["error"].as_str() {
            Some(error) => Err(format!("`{question}`: {error}")),
            None => Ok(Reply(reply)),
        }
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        self.child.wait().ok();
    }
}

impl Reply {
    pub fn list(&self, key: &str) -> &[Value] {
        self.0[key].as_array().unwrap()
    }

    pub fn lines(&self, path: &str) -> BTreeSet<usize> {
        self.of_file(path, "lines").map(number).collect()
    }

    /// The line and column of each character that a span covers.
    pub fn characters(&self, path: &str) -> BTreeSet<(usize, usize)> {
        let characters = |span: &Value| {
            let line = number(&span["line"]);
            (number(&span["column"])..number(&span["end_column"])).map(move |column| (line, column))
        };
        self.of_file(path, "spans").flat_map(characters).collect()
    }

    fn of_file(&self, path: &str, key: &str) -> impl Iterator<Item = &Value> {
        self.list("files")
            .iter()
            .filter(move |file| file["path"] == path)
            .flat_map(move |file| file[key].as_array().unwrap())
    }
}

pub fn number(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

/// JSON text with 0 for the time of each query.
pub fn without_times(text: &str) -> String {
    let parts = text.split("\"elapsed_ms\":").enumerate();
    let parts = parts.map(|(index, part)| {
        if index == 0 { part } else { part.trim_start_matches(|digit: char| digit.is_ascii_digit() || digit == '.') }
    });
    parts.collect::<Vec<_>>().join("\"elapsed_ms\":0")
}
