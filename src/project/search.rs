//! Finds the file that an `#include` names: as a compiler would with the flags that are known, and failing
//! that in the tree, nearest first.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::disk::{Disk, real_path};
use super::flags::Flags;
use super::{Target, built_in, walk};
use crate::base::{Serial, locked};
use crate::source::{FileId, SourceFile};

/// What autoconf, CMake and Meson projects add to the name of a header that their build writes.
const TEMPLATE_SUFFIXES: &[&str] = &[".generic", ".in", ".cmake.in", ".cmake", ".meson"];

/// Whether a build would make a header out of this file.
pub(crate) fn is_template(file: &SourceFile) -> bool {
    TEMPLATE_SUFFIXES.iter().any(|suffix| file.name.strip_suffix(suffix).is_some_and(|header| header.ends_with(".h")))
}

/// What an `#include` asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Inclusion {
    pub(crate) name: &'static str,
    pub(crate) is_angled: bool,
    /// For `#include_next`, the includer's [`Header::next_folder`].
    pub(crate) first_folder: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub(crate) file: Arc<SourceFile>,
    /// Where an `#include_next` in this header goes on searching.
    pub(crate) next_folder: usize,
    /// Another file of the tree that fits the name as well and is as near.
    pub(crate) rival: Option<String>,
}

/// Tells one look at the tree from any other. Within one, a search always ends alike.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ProjectVersion(Serial);

/// The header search of one build.
pub(super) struct Search {
    pub(super) version: ProjectVersion,
    disk: Arc<Disk>,
    /// Whatever lies under these is the user's.
    roots: Vec<PathBuf>,
    /// Folders that are walked only once a header is not where the flags say.
    unwalked: Vec<PathBuf>,
    walked: Vec<PathBuf>,
    /// The tree's files by their names in lower case.
    by_name: OnceLock<FxHashMap<String, Vec<PathBuf>>>,
    /// By path, and by whether it is reached as a system header.
    probes: [RwLock<FxHashMap<OsString, Option<Arc<SourceFile>>>>; 2],
    /// Most searches are the same in many units.
    found: Mutex<FxHashMap<SearchSetting, Arc<Searches>>>,
}

/// What a search depends on beside the directive: the address of the flags, and the unit's folder. That does not matter to
/// a system header.
type SearchSetting = (usize, Option<PathBuf>);

/// The searches in one setting.
struct Searches {
    /// Held, so that no others get their address.
    _flags: Arc<Flags>,
    searches: RwLock<FxHashMap<(Inclusion, FileId), Arc<Searched>>>,
}

/// Finds the headers of one unit.
pub(crate) struct Searcher<'p> {
    search: &'p Search,
    flags: &'p Flags,
    unit: &'p Path,
    /// By whether the includer is a system header.
    found: [Arc<Searches>; 2],
}

/// A search, and what came of it.
#[derive(Debug)]
pub(crate) struct Searched {
    inclusion: Inclusion,
    includer: Arc<SourceFile>,
    pub(crate) header: Option<Header>,
}

impl PartialEq for Header {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.file, &other.file) && (self.next_folder, &self.rival) == (other.next_folder, &other.rival)
    }
}

impl Searcher<'_> {
    pub(crate) fn find(&self, inclusion: Inclusion, includer: &Arc<SourceFile>) -> Arc<Searched> {
        let (key, searches) = ((inclusion, includer.id), &self.found[usize::from(includer.is_system)].searches);
        if let Some(known) = searches.read().unwrap_or_else(PoisonError::into_inner).get(&key) {
            return known.clone();
        }
        let header = self.search.search(&inclusion, includer, self.flags, self.unit);
        let searched = Searched { inclusion, includer: includer.clone(), header };
        searches.write().unwrap_or_else(PoisonError::into_inner).entry(key).or_insert(searched.into()).clone()
    }

    /// Whether a search that an earlier build made for this unit ends as it did.
    pub(super) fn ends_alike(&self, then: &Searched) -> bool {
        self.find(then.inclusion, &then.includer).header == then.header
    }
}

impl Search {
    pub(super) fn new(disk: Arc<Disk>, roots: Vec<PathBuf>, walked: Vec<PathBuf>, unwalked: Vec<PathBuf>) -> Self {
        Self {
            version: ProjectVersion(Serial::new()),
            disk,
            roots,
            unwalked,
            walked,
            by_name: OnceLock::new(),
            probes: Default::default(),
            found: Mutex::default(),
        }
    }

    /// `unit` is the file that is being compiled.
    pub(super) fn for_unit<'p>(&'p self, flags: &'p Arc<Flags>, unit: &'p Path) -> Searcher<'p> {
        let fresh = || Arc::new(Searches { _flags: flags.clone(), searches: RwLock::default() });
        let found_in = |folder: Option<&Path>| {
            locked(&self.found)
                .entry((Arc::as_ptr(flags).addr(), folder.map(Path::to_owned)))
                .or_insert_with(fresh)
                .clone()
        };
        Searcher { search: self, flags, unit, found: [Some(unit.parent().unwrap_or(unit)), None].map(found_in) }
    }

    fn search(&self, inclusion: &Inclusion, includer: &SourceFile, flags: &Flags, unit: &Path) -> Option<Header> {
        let name = &inclusion.name.trim().replace('\\', "/");
        let is_first_search = inclusion.first_folder.is_none();
        if is_first_search && (!inclusion.is_angled || Path::new(name).is_absolute()) {
            let beside = self.probe(includer.path.parent()?.join(name), includer.is_system);
            if let Some(file) = beside {
                return Some(Header { file, next_folder: 0, rival: None });
            }
        }

        let system = self.disk.system();
        let named = flags.quote_folders.iter().chain(&flags.folders).map(|folder| (folder, false));
        let own_library = if flags.uses_host_library() { &system.folders[..] } else { &[] };
        let installed = flags.system_folders.iter().chain(&flags.library_folders).chain(own_library);
        let installed = installed.chain(&flags.last_folders);
        let folders = named.chain(installed.map(|folder| (folder, true))).enumerate();
        let first = if inclusion.is_angled { flags.quote_folders.len() } else { 0 };
        let mut folders = folders.skip(first.max(inclusion.first_folder.unwrap_or(0)));
        let on_path = folders.find_map(|(index, (folder, is_system))| {
            // A compiler ignores a `-I` that repeats one of its own folders, or `#include_next` would go astray.
            let is_repeat = !is_system && own_library.contains(folder);
            let file = self.probe(folder.join(name), is_system).filter(|_| !is_repeat)?;
            let is_itself = !is_first_search && file.id == includer.id;
            (!is_itself).then_some(Header { file, next_folder: index + 1, rival: None })
        });
        let flagged_folders = flags.quote_folders.len() + flags.folders.len() + flags.system_folders.len();
        let is_flagged = on_path.as_ref().is_some_and(|header| header.next_folder <= flagged_folders);
        let installed =
            on_path.or_else(|| self.built_in(name, inclusion)).or_else(|| self.borrowed(name, inclusion, flags));
        if is_flagged || includer.is_system || !is_first_search {
            return installed;
        }
        if inclusion.is_angled && built_in::is_standard(name) && installed.is_some() {
            return installed;
        }
        // A tree's own copy of a library beats an installed one, but not any file that happens to share the name.
        let must_be_in_reach = installed.is_some() && (inclusion.is_angled || built_in::is_standard(name));
        let in_tree = |name: &str, must_be_in_reach| self.in_tree(name, includer, unit, flags, must_be_in_reach);
        in_tree(name, must_be_in_reach)
            .or(installed)
            .or_else(|| self.built_in(&name.to_lowercase(), inclusion))
            .or_else(|| in_tree(name.rsplit_once('/').filter(|_| !inclusion.is_angled)?.1, true))
            .or_else(|| {
                let mut templates = TEMPLATE_SUFFIXES.iter().map(|suffix| format!("{name}{suffix}"));
                templates.find_map(|template| in_tree(&template, false))
            })
    }

    /// The file of the tree whose path ends in `name`, in any letter case, that is nearest to the includer.
    /// It is *in reach* if a build would likely have its folder on the include path.
    pub(super) fn in_tree(
        &self,
        name: &str,
        from: &SourceFile,
        unit: &Path,
        flags: &Flags,
        must_be_in_reach: bool,
    ) -> Option<Header> {
        let parts: Vec<_> = name.rsplit('/').filter(|part| !matches!(*part, "" | ".")).collect();
        let parts = &parts[..parts.iter().position(|&part| part == "..").unwrap_or(parts.len())];
        let candidates = self.by_name().get(&parts.first()?.to_lowercase())?;
        let ranked = candidates.iter().filter(|&path| *path != from.path).filter_map(|path| {
            let (mut base, mut is_miscased) = (path.as_path(), false);
            for part in parts {
                let actual = base.file_name()?.to_str()?;
                is_miscased |= actual != *part;
                base = base.parent().filter(|_| actual == *part || actual.to_lowercase() == part.to_lowercase())?;
            }
            let is_public = base.file_name().is_some_and(|name| name == "include" || name == "inc");
            let is_in_reach = is_public || from.path.starts_with(base) || unit.starts_with(base);
            let (up, down) = distance(&from.path, base);
            let rank = (is_miscased, up, distance(unit, base).0, !is_in_reach, down);
            // A tree that has a header for each system leaves the choice to its build.
            let own = self.disk.name(path);
            let system = (flags.is_for_another_system(&own), !flags.is_for_this_system(&own));
            (!must_be_in_reach || is_in_reach && !is_miscased).then_some((rank, system, path))
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort();
        let (rank, _, path) = ranked.first()?;
        let rival = ranked.get(1).filter(|(other, ..)| other == rank).map(|(.., path)| self.disk.name(path));
        Some(Header { file: self.probe(path.to_path_buf(), false)?, next_folder: 0, rival })
    }

    fn built_in(&self, name: &str, inclusion: &Inclusion) -> Option<Header> {
        let is_past_built_in = inclusion.first_folder == Some(usize::MAX);
        let (name, text) = built_in::header(name).filter(|_| !is_past_built_in)?;
        let file = self.disk.provide(&Path::new(built_in::FOLDER).join(name), true, text)?;
        Some(Header { file, next_folder: usize::MAX, rival: None })
    }

    /// For another machine with this one's system, the header of some library that is installed here.
    fn borrowed(&self, name: &str, inclusion: &Inclusion, flags: &Flags) -> Option<Header> {
        let may_borrow = flags.other_target()?.system() == Target::host().system() && inclusion.first_folder.is_none();
        let mut folders = self.disk.system().folders.iter().filter(|_| may_borrow);
        let file = folders.find_map(|folder| self.probe(folder.join(name), true))?;
        Some(Header { file, next_folder: usize::MAX, rival: None })
    }

    fn probe(&self, path: PathBuf, is_system: bool) -> Option<Arc<SourceFile>> {
        let probes = &self.probes[usize::from(is_system)];
        if let Some(known) = probes.read().unwrap_or_else(PoisonError::into_inner).get(path.as_os_str()) {
            return known.clone();
        }
        let file = path.is_file().then(|| real_path(&path)).and_then(|real| {
            let is_users = self.roots.iter().any(|root| real.starts_with(root));
            let is_installed = || self.disk.system().folders.iter().any(|folder| real.starts_with(folder));
            Some(self.disk.read(&real, !is_users && (is_system || is_installed())).ok()?.file)
        });
        probes.write().unwrap_or_else(PoisonError::into_inner).entry(path.into()).or_insert(file).clone()
    }

    /// Makes `file` appear at its path.
    #[cfg(test)]
    pub(super) fn pretend(&self, file: &Arc<SourceFile>) {
        self.probes[usize::from(file.is_system)]
            .write()
            .expect("no panic")
            .insert(file.path.clone().into(), Some(file.clone()));
    }

    fn by_name(&self) -> &FxHashMap<String, Vec<PathBuf>> {
        self.by_name.get_or_init(|| {
            let late = self.unwalked.iter().flat_map(|folder| walk::files(folder).files);
            let mut by_name: FxHashMap<_, Vec<_>> = FxHashMap::default();
            for path in self.walked.iter().cloned().chain(late) {
                let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
                let namesakes = by_name.entry(name).or_default();
                if !namesakes.contains(&path) {
                    namesakes.push(path);
                }
            }
            by_name
        })
    }
}

/// How many folders up from `file`, and then down, lead to `folder`.
fn distance(file: &Path, folder: &Path) -> (usize, usize) {
    let start = file.parent().unwrap_or(file);
    let shared = start.components().zip(folder.components()).take_while(|(left, right)| left == right).count();
    (start.components().count() - shared, folder.components().count() - shared)
}
