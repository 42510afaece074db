//! Puts an extracted program on the disk, and never over a file that is there.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::{CommandError, Context};
use crate::source::FileId;

pub(crate) struct Extraction {
    /// Under the folder as the user named it.
    pub(crate) written: Vec<PathBuf>,
    pub(crate) notes: Vec<String>,
}

pub(super) fn extract(texts: &[(FileId, String)], folder: &Path, context: Context) -> Result<Extraction, CommandError> {
    let here = context.working_directory.canonicalize().unwrap_or_default();
    let base = base(Context { working_directory: &here, ..context });
    let mut files = Vec::new();
    let mut notes = Vec::new();
    for (file, text) in texts.iter().filter_map(|(id, text)| Some((context.sources.get(*id)?, text))) {
        let relative = file.path.strip_prefix(base).ok().filter(|path| path.iter().all(|part| part != ".."));
        let relative =
            relative.ok_or_else(|| CommandError(format!("{} is not under {}", file.name, base.display())))?;
        if !text.is_ascii() && fs::read(&file.path).is_ok_and(|bytes| std::str::from_utf8(&bytes).is_err()) {
            notes.push(format!("{} is written as UTF-8, which changes the bytes of its non-ASCII strings", file.name));
        }
        files.push((folder.join(relative), text.as_str()));
    }
    files.sort();
    write_new_files(&files, context.working_directory)?;
    Ok(Extraction { written: files.into_iter().map(|(path, _)| path).collect(), notes })
}

/// Writes nothing if any of the files exists.
pub(crate) fn write_new_files(files: &[(PathBuf, &str)], working_directory: &Path) -> Result<(), CommandError> {
    if let Some((path, _)) = files.iter().find(|(path, _)| working_directory.join(path).symlink_metadata().is_ok()) {
        return Err(CommandError(format!("{} exists and is not overwritten: choose another folder", path.display())));
    }
    let write = |path: &Path, text: &str| -> io::Result<()> {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::File::create_new(path)?.write_all(text.as_bytes())
    };
    files.iter().try_for_each(|(path, text)| {
        write(&working_directory.join(path), text)
            .map_err(|error| CommandError(format!("cannot write {}: {error}", path.display())))
    })
}

/// The working directory, so that the same flags build the copy; for a program elsewhere, its own folder.
fn base<'a>(context: Context<'a>) -> &'a Path {
    let files = context.sources.user_files();
    let holds_all = |folder: &&Path| files.iter().all(|file| file.path.starts_with(folder));
    let candidates = files.first().into_iter().flat_map(|&file| file.path.ancestors().skip(1));
    [context.working_directory].into_iter().chain(candidates).find(holds_all).unwrap_or(context.working_directory)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn extract_all(project: &Path, working_directory: &Path) -> Result<Vec<PathBuf>, CommandError> {
        let sources = super::super::sources_in(project, &[("a.c", "old"), ("lib/b.c", "old")]);
        let texts: Vec<_> = sources.user_files().iter().map(|file| (file.id, "new".into())).collect();
        Ok(extract(&texts, "out".as_ref(), Context { sources: &sources, working_directory })?.written)
    }

    #[test]
    fn paths_stay_relative_to_the_working_directory_or_else_the_project() {
        let (first, second) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        let project = first.path().canonicalize().unwrap().join("src");
        assert_eq!(extract_all(&project, first.path()).unwrap(), ["out/src/a.c", "out/src/lib/b.c"].map(Path::new));
        assert_eq!(extract_all(&project, second.path()).unwrap(), ["out/a.c", "out/lib/b.c"].map(Path::new));
        assert_eq!(fs::read_to_string(second.path().join("out/lib/b.c")).unwrap(), "new");
    }

    #[test]
    fn one_existing_file_stops_all_writing() {
        let folder = tempfile::tempdir().unwrap();
        write_new_files(&[("out/lib/b.c".into(), "mine")], folder.path()).unwrap();
        assert!(extract_all(folder.path(), folder.path()).unwrap_err().0.contains("b.c exists"));
        assert_eq!(fs::read_to_string(folder.path().join("out/lib/b.c")).unwrap(), "mine");
        assert!(!folder.path().join("out/a.c").exists());
    }
}
