//! Puts a tracefile into a folder of runs, whole or not at all, while other recordings do the same.

use std::ffi::OsString;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::query::Verdict;

/// A folder of runs.
pub(super) struct Folder {
    /// As the user wrote it.
    shown: PathBuf,
    path: PathBuf,
}

const LONGEST_MADE_UP_NAME: usize = 60;

/// What `--name` takes.
pub(super) fn run_name(name: &str) -> Result<String, &'static str> {
    let is_plain = !name.is_empty() && !name.starts_with('.') && !name.contains(['/', '\\']);
    if is_plain { Ok(name.into()) } else { Err("a run's name is that of a file: no slash, and no dot to begin with") }
}

impl Folder {
    /// Fails now, and not after a long run, if nothing can be filed there.
    pub(super) fn check(shown: &Path, working_directory: &Path) -> Result<Self, String> {
        let folder = Self { shown: shown.into(), path: working_directory.join(shown) };
        let draft = draft_in(&folder.path);
        let tried = fs::create_dir_all(&folder.path).and_then(|()| fs::write(&draft, ""));
        tried.and_then(|()| fs::remove_file(draft)).map_err(|error| folder.fault(&error))?;
        Ok(folder)
    }

    /// Without a name, the run is named after its command and replaces nothing.
    pub(super) fn file(
        &self,
        verdict: Verdict,
        name: Option<&str>,
        command: &[OsString],
        tracefile: &str,
    ) -> Result<PathBuf, String> {
        let (own, other) = (self.path.join(verdict.name()), self.path.join(verdict.opposite().name()));
        let draft = draft_in(&own);
        let filed = fs::create_dir_all(&own).and_then(|()| fs::write(&draft, tracefile)).and_then(|()| match name {
            Some(name) => replace(&draft, format!("{name}.info"), &own, &other),
            None => add(&draft, &name_after(command), &own, &other),
        });
        fs::remove_file(draft).ok();
        Ok(self.shown.join(verdict.name()).join(filed.map_err(|error| self.fault(&error))?))
    }

    fn fault(&self, error: &io::Error) -> String {
        format!("cannot write to {}: {error}", self.shown.display())
    }
}

/// Hidden, so that nothing takes it for a run.
fn draft_in(folder: &Path) -> PathBuf {
    folder.join(format!(".draft-{}-{:x}", std::process::id(), fastrand::u64(..)))
}

/// A test that now passes is no longer among the failing ones.
fn replace(draft: &Path, name: String, own: &Path, other: &Path) -> io::Result<String> {
    fs::rename(draft, own.join(&name))?;
    match fs::remove_file(other.join(&name)) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => Ok(name),
    }
}

fn add(draft: &Path, stem: &str, own: &Path, other: &Path) -> io::Result<String> {
    let names =
        (1_u64..).map(|number| if number == 1 { format!("{stem}.info") } else { format!("{stem}-{number}.info") });
    for name in names.filter(|name| !other.join(name).exists()) {
        // Unlike renaming, linking fails if another recording has just taken the name.
        match fs::hard_link(draft, own.join(&name)) {
            Ok(()) => return Ok(name),
            Err(_) if own.join(&name).symlink_metadata().is_ok() => {}
            // The file system has no links.
            Err(_) => return fs::rename(draft, own.join(&name)).map(|()| name),
        }
    }
    Err(ErrorKind::AlreadyExists.into())
}

fn name_after(command: &[OsString]) -> String {
    let words = command.iter().map(|word| Path::new(word).file_name().unwrap_or_default().to_string_lossy());
    let text = words.collect::<Vec<_>>().join(" ");
    let parts = text.split(|character: char| !character.is_alphanumeric() && character != '_');
    let name = parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("-");
    let name = name[..name.floor_char_boundary(LONGEST_MADE_UP_NAME)].trim_end_matches('-');
    if name.is_empty() { "run".into() } else { name.into() }
}
