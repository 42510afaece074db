//! Which of our files each record is about. The run may have been recorded in another folder or on another machine,
//! and many files share their name with others.
//!
//! A *move* is what is left of two paths without their common end. With `app/util.c` open in `/home/me/shop`:
//!
//! | Record | Move | So it is |
//! | --- | --- | --- |
//! | `/ci/job/app/util.c` | `/ci/job` to `/home/me/shop` | that file: all that we call it is in the path |
//! | `/home/me/shop/other/util.c` | | another file, since it exists in this tree |
//! | `/ci/job/other/util.c` | `/ci/job/other` to `/home/me/shop/app` | another file if some record moves from `/ci/job`, else a guess |

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::locked;
use crate::command::criterion::normalized;
use crate::source::{FileId, SourceFile};

pub(super) struct Locator<'a> {
    working_directory: &'a Path,
    by_name: FxHashMap<&'a OsStr, Vec<&'a SourceFile>>,
    by_real_path: FxHashMap<PathBuf, &'a SourceFile>,
    /// By the tracefile's folder and the record's path. The runs of one program name the same files.
    known: Mutex<FxHashMap<(PathBuf, String), Arc<Match<'a>>>>,
}

#[derive(Clone, Copy)]
pub(super) struct Located<'a> {
    pub(super) file: &'a SourceFile,
    pub(super) certainty: Certainty,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Certainty {
    /// The folders differ, so the record's contents must show that it is about this file.
    NameAlone,
    /// Other records make the same move, or the record's path is a mere end of ours.
    Likely,
    Sure,
}

enum Match<'a> {
    Exact(&'a SourceFile),
    Moved(&'a SourceFile, Relocation<'a>),
    None,
}

#[derive(PartialEq, Eq, Hash)]
struct Relocation<'a> {
    from: Vec<String>,
    to: &'a Path,
}

impl<'a> Locator<'a> {
    pub(super) fn new(files: &[&'a Arc<SourceFile>], working_directory: &'a Path) -> Self {
        let mut by_name: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for &file in files {
            by_name.entry(file.path.file_name().unwrap_or_default()).or_default().push(&**file);
        }
        let by_real_path = files.iter().map(|&file| (real(&file.path), &**file)).collect();
        Self { working_directory, by_name, by_real_path, known: Mutex::default() }
    }

    /// One place or none for each of the `paths` in a tracefile that lies in `folder`.
    pub(super) fn locate(&self, paths: &[&str], folder: &Path) -> Vec<Option<Located<'a>>> {
        let matches: Vec<Arc<Match>> = {
            let mut known = locked(&self.known);
            let mut recall = |path: &str| {
                known.entry((folder.into(), path.into())).or_insert_with(|| self.find(path, folder).into()).clone()
            };
            paths.iter().map(|path| recall(path)).collect()
        };
        let mut moves: FxHashMap<&Relocation, FxHashSet<FileId>> = FxHashMap::default();
        for found in &matches {
            if let Match::Moved(file, moved) = &**found {
                moves.entry(moved).or_default().insert(file.id);
            }
        }
        let is_local = matches.iter().any(|found| matches!(**found, Match::Exact(_)));
        // The better of two records for one file has the greater key.
        let keyed = matches.iter().map(|found| match &**found {
            Match::Exact(file) => Some((*file, (Certainty::Sure, usize::MAX))),
            Match::Moved(file, moved) => {
                let is_whole = self.working_directory.starts_with(moved.to);
                let certainty = match moves[moved].len() {
                    _ if moves.keys().any(|other| moved.lies_within(other)) => return None,
                    _ if is_whole && !is_local => Certainty::Sure,
                    1 if !moved.from.is_empty() => Certainty::NameAlone,
                    _ => Certainty::Likely,
                };
                Some((*file, (certainty, file.path.iter().count() - moved.to.iter().count())))
            }
            Match::None => None,
        });
        let keyed: Vec<_> = keyed.collect();
        let mut best: FxHashMap<FileId, (Certainty, usize)> = FxHashMap::default();
        for &(file, key) in keyed.iter().flatten() {
            best.entry(file.id).and_modify(|best| *best = key.max(*best)).or_insert(key);
        }
        let place =
            |(file, key): (&'a SourceFile, _)| (best[&file.id] == key).then_some(Located { file, certainty: key.0 });
        keyed.into_iter().map(|found| found.and_then(place)).collect()
    }

    fn find(&self, path: &str, folder: &Path) -> Match<'a> {
        let here = [self.working_directory, folder].map(|start| real(&start.join(path)));
        if let Some(file) = here.iter().find_map(|path| self.by_real_path.get(path)) {
            return Match::Exact(file);
        }
        if here[0].starts_with(real(self.working_directory)) && here[0].is_file() {
            return Match::None;
        }
        let mut parts: Vec<&str> = Vec::new();
        for part in path.split(['/', '\\']) {
            match part {
                "" | "." => {}
                ".." => drop(parts.pop()),
                _ => parts.push(part),
            }
        }
        let namesakes = parts.last().and_then(|name| self.by_name.get(OsStr::new(name))).map_or(&[][..], Vec::as_slice);
        let common = |file: &SourceFile| {
            file.path.iter().rev().zip(parts.iter().rev()).take_while(|(ours, theirs)| ours == *theirs).count()
        };
        let to = |file: &'a SourceFile| file.path.ancestors().nth(common(file)).unwrap_or(&file.path);
        let key = |file: &'a SourceFile| (common(file), self.working_directory.starts_with(to(file)));
        let best = namesakes.iter().map(|file| key(file)).max();
        match namesakes.iter().filter(|file| Some(key(file)) == best).collect::<Vec<_>>()[..] {
            [&file] => {
                let from = parts[..parts.len() - common(file)].iter().map(|&part| part.to_owned()).collect();
                Match::Moved(file, Relocation { from, to: to(file) })
            }
            _ => Match::None,
        }
    }
}

impl Relocation<'_> {
    /// If so, `other` says where this folder is in our tree, and that is not where this move leads.
    fn lies_within(&self, other: &Self) -> bool {
        let is_deeper = self.from.len() > other.from.len() && self.from.starts_with(&other.from);
        is_deeper && !other.from.is_empty() && self.to.starts_with(other.to)
    }
}

fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| normalized(path))
}
