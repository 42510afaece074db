//! Changes to the files that hold flags. A define that changed there changes every line that names its macro.

use std::collections::BTreeSet;

use super::ChangedFiles;
use super::repository::{Blobs, Repository};
use crate::base::some_of;
use crate::command::CommandError;
use crate::source::decode;

const SETTINGS: [&str; 3] = ["santoku.toml", "compile_flags.txt", "compile_commands.json"];

/// The macros whose definitions differ between `base` and `tip`, or else the disk.
pub(super) fn changed_macros(
    repository: &Repository,
    base: &Blobs,
    tip: Option<&Blobs>,
    files: &ChangedFiles,
    notes: &mut Vec<String>,
) -> Result<BTreeSet<String>, CommandError> {
    let folders: BTreeSet<&str> = files.keys().flat_map(|path| folders_of(path)).collect();
    let paths: BTreeSet<String> =
        folders.iter().flat_map(|folder| SETTINGS.map(|name| format!("{folder}{name}"))).collect();
    let mut old = repository.texts(base, |path| paths.contains(path))?;
    let mut new = tip.map(|tip| repository.texts(tip, |path| paths.contains(path))).transpose()?;
    let mut macros = BTreeSet::new();
    for path in &paths {
        let on_disk = || Some(decode(std::fs::read(repository.root.join(path)).ok()?)?.text);
        let (before, after) = (old.remove(path).flatten(), new.as_mut().map_or_else(on_disk, |new| new.remove(path)?));
        // A database that git does not have is a build's product, and says nothing of how it was.
        if before == after || before.is_none() && path.ends_with(".json") {
            continue;
        }
        let [before, after] = [before, after].map(|text| defines(path, &text.unwrap_or_default()));
        let names: BTreeSet<&str> = before.symmetric_difference(&after).map(|define| name_in(define)).collect();
        notes.push(match names.is_empty() {
            true => format!("{path} has changed: what its other settings affect is not shown"),
            false => format!(
                "{path} has changed for {}: the uses count as changed, but not what an #if now leaves out",
                some_of(&names)
            ),
        });
        macros.extend(names.into_iter().map(str::to_owned));
    }
    Ok(macros)
}

/// Each with its closing slash, the root too.
fn folders_of(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('/').map(|(index, _)| &path[..=index]).chain([""])
}

fn defines(path: &str, text: &str) -> BTreeSet<String> {
    if path.ends_with(".toml") {
        let table: toml::Table = text.parse().unwrap_or_default();
        let lists = ["defines", "undefines"].into_iter().filter_map(|key| Some((key, table.get(key)?.as_array()?)));
        let entries =
            lists.flat_map(|(key, list)| list.iter().filter_map(move |it| Some(format!("{} {key}", it.as_str()?))));
        return entries.collect();
    }
    let words: Vec<&str> =
        text.split(|it: char| it.is_whitespace() || matches!(it, '"' | ',')).filter(|it| !it.is_empty()).collect();
    let define = |(index, word): (usize, &&str)| {
        let rest = word.strip_prefix("-D").or(word.strip_prefix("-U"))?;
        Some(format!("{} {}", if rest.is_empty() { words.get(index + 1)? } else { rest }, &word[..2]))
    };
    words.iter().enumerate().filter_map(define).collect()
}

fn name_in(define: &str) -> &str {
    define.split(['=', '(', ' ']).next().unwrap_or(define)
}
