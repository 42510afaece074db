//! Hears of changes on the disk, from the system or else by polling.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use notify::event::{EventKind, MetadataKind, ModifyKind};
use notify::{Config, ErrorKind, EventKindMask, PollWatcher, RecommendedWatcher, RecursiveMode, Watcher};

const POLL_INTERVAL: Duration = Duration::from_millis(500);

pub(super) enum Signal {
    Changed(Vec<PathBuf>),
    /// Events were lost, so anything may have changed.
    Overflowed,
    /// The system will not watch any more.
    Refused(String),
}

/// Watches folders and never files, since an editor that saves by renaming replaces the file.
pub(super) struct Watch {
    signal: Arc<dyn Fn(Signal) + Send + Sync>,
    watcher: Option<Box<dyn Watcher + Send>>,
    is_polling: bool,
    folders: BTreeMap<PathBuf, RecursiveMode>,
}

impl Watch {
    pub(super) fn new(signal: impl Fn(Signal) + Send + Sync + 'static) -> Self {
        Self { signal: Arc::new(signal), watcher: None, is_polling: false, folders: BTreeMap::new() }
    }

    /// Watches `roots` and `files` from now on. Returns what was written after it was read, at `read_at`, and
    /// before it was watched.
    pub(super) fn cover(&mut self, roots: &[PathBuf], files: &BTreeSet<PathBuf>, read_at: SystemTime) -> Vec<PathBuf> {
        let (trees, single): (Vec<_>, Vec<_>) = roots.iter().partition(|root| root.is_dir());
        let places = single.into_iter().chain(files);
        let parents: BTreeSet<&Path> = places.filter_map(|file| file.parent()).collect();
        // A build folder that was wiped is awaited in the folder around it.
        let parents = parents.into_iter().filter_map(|parent| parent.ancestors().find(|folder| folder.is_dir()));
        let parents: BTreeSet<PathBuf> = parents.map(Path::to_owned).collect();
        let trees = trees.into_iter().map(|tree| (tree, RecursiveMode::Recursive));
        let wanted = trees.chain(parents.iter().map(|parent| (parent, RecursiveMode::NonRecursive)));
        let added: Vec<_> = wanted.filter(|&(folder, mode)| self.add(folder, mode)).map(|(folder, _)| folder).collect();

        // File times are coarser than the clock.
        let since = read_at - Duration::from_millis(20);
        let is_recent = |path: &Path| path.metadata().and_then(|data| data.modified()).is_ok_and(|time| time >= since);
        let was_unwatched = |path: &Path| added.iter().any(|folder| path.starts_with(folder));
        let candidates = files.iter().chain(&parents);
        candidates.filter(|path| was_unwatched(path) && is_recent(path)).cloned().collect()
    }

    /// A watch ends with its folder, so the next cover watches those among `changed` anew.
    pub(super) fn renew(&mut self, changed: &BTreeSet<PathBuf>) {
        self.folders.retain(|folder, _| !changed.contains(folder));
    }

    pub(super) fn folders(&self) -> impl Iterator<Item = PathBuf> {
        self.folders.keys().cloned()
    }

    /// Gives up the system's notifications, from the next cover on. False if that was done before.
    pub(super) fn poll(&mut self) -> bool {
        if self.is_polling {
            return false;
        }
        (self.watcher, self.is_polling) = (None, true);
        self.folders.clear();
        true
    }

    /// True if the folder was not watched before.
    fn add(&mut self, folder: &Path, mode: RecursiveMode) -> bool {
        let is_tree = |ancestor: &Path| self.folders.get(ancestor) == Some(&RecursiveMode::Recursive);
        if self.folders.get(folder) == Some(&mode) || folder.ancestors().any(is_tree) {
            return false;
        }
        self.folders.insert(folder.into(), mode);
        let outcome = match self.watcher() {
            Ok(watcher) => watcher.watch(folder, mode),
            Err(error) => Err(notify::Error::generic(&error.to_string())),
        };
        match outcome {
            Err(_) if !folder.exists() => drop(self.folders.remove(folder)),
            Err(error) => (self.signal)(Signal::Refused(error.set_paths(Vec::new()).to_string())),
            Ok(()) => {}
        }
        true
    }

    fn watcher(&mut self) -> notify::Result<&mut Box<dyn Watcher + Send>> {
        let watcher: Box<dyn Watcher + Send> = match self.watcher.take() {
            Some(watcher) => watcher,
            None => {
                let signal = self.signal.clone();
                let handler = move |event| signal_for(event).map_or((), |heard| signal(heard));
                let config = Config::default().with_event_kinds(EventKindMask::CORE).with_follow_symlinks(false);
                if self.is_polling {
                    Box::new(PollWatcher::new(handler, config.with_poll_interval(POLL_INTERVAL))?)
                } else {
                    Box::new(RecommendedWatcher::new(handler, config)?)
                }
            }
        };
        Ok(self.watcher.insert(watcher))
    }
}

fn signal_for(event: notify::Result<notify::Event>) -> Option<Signal> {
    let mut event = match event {
        Ok(event) if event.need_rescan() => return Some(Signal::Overflowed),
        Ok(event) => event,
        Err(error) if matches!(error.kind, ErrorKind::MaxFilesWatch) => {
            return Some(Signal::Refused(error.set_paths(Vec::new()).to_string()));
        }
        // A file that vanished while a folder was scanned.
        Err(_) => return None,
    };
    match event.kind {
        EventKind::Access(_) | EventKind::Modify(ModifyKind::Metadata(MetadataKind::AccessTime)) => return None,
        // A folder's own time moves with every entry, and those have their own events.
        EventKind::Modify(ModifyKind::Metadata(_)) => event.paths.retain(|path| !path.is_dir()),
        _ => {}
    }
    event.paths.retain(|path| path.iter().all(|part| part != ".git"));
    (!event.paths.is_empty()).then_some(Signal::Changed(event.paths))
}
