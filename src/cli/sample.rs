//! The sample program, built in so that an installed santoku can be tried at once.

use std::io::Write;
use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;

use super::CliError;
use crate::command::{CommandError, write_new_files};
use crate::source::printable;

macro_rules! sample_files {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../samples/ledger/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] = &sample_files!(
    "README.md",
    "account.c",
    "calendar.c",
    "interest.c",
    "june.txt",
    "ledger.h",
    "main.c",
    "money.c",
    "parse.c",
    "post.c",
    "statement.c"
);

pub(super) fn write(folder: &Path, working_directory: &Path, out: &mut impl Write) -> Result<(), CliError> {
    write_new_files(&files_in(folder), working_directory)?;
    Ok(writeln!(out, "The sample is in {}; its README.md says what to try.", printable(&folder.to_string_lossy()))?)
}

/// Its folder in the user's cache. Files that are there stay, since the user may have edited them.
pub(super) fn cached() -> Result<PathBuf, CommandError> {
    let places = etcetera::choose_base_strategy()
        .map_err(|error| CommandError(format!("{error}; `santoku sample DIR` writes the sample to any folder")))?;
    let folder = places.cache_dir().join("santoku").join(concat!("sample-", env!("CARGO_PKG_VERSION")));
    let mut missing = files_in(&folder);
    missing.retain(|(path, _)| !path.exists());
    write_new_files(&missing, &folder)?;
    Ok(folder.canonicalize().unwrap_or(folder))
}

fn files_in(folder: &Path) -> Vec<(PathBuf, &'static str)> {
    FILES.iter().map(|&(name, text)| (folder.join(name), text)).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_file_of_the_sample_is_built_in() {
        let entries = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/samples/ledger")).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name()).collect();
        names.sort();
        assert_eq!(names, super::FILES.iter().map(|&(name, _)| name).collect::<Vec<_>>());
    }
}
