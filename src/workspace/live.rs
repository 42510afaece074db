//! Builds again after every save.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, PoisonError, RwLock};
use std::time::{Duration, Instant, SystemTime};

use super::build::{Builder, Failure};
use super::interest::Interest;
use super::watch::{Signal, Watch};
use super::{Readiness, Snapshot, Update, threads};
use crate::base::{Cancelled, Monitor, Phase, Unwatched};
use crate::project::{Look, Request};
use crate::syntax::STACK_SIZE;

/// A save is several events, and a branch switch hundreds: a build starts when none has come for this long.
const QUIET: Duration = Duration::from_millis(12);
/// Or after this long, if they never stop.
const LONGEST_WAIT: Duration = Duration::from_secs(1);
/// How often a tree that cannot be opened is tried again, since there may be nothing to watch. A hasty look is followed
/// by a thorough one after as long, for what no watch tells: a library that was installed, say.
const RETRY: Duration = Duration::from_secs(1);

/// Builds on its own thread now and after every save, until it is dropped.
pub(crate) struct Live {
    shared: Arc<Shared>,
}

struct Shared {
    send: Box<dyn Fn(Update) + Send + Sync>,
    /// `None` asks the worker to stop.
    signals: Sender<Option<Signal>>,
    interest: RwLock<Arc<Interest>>,
    is_superseded: AtomicBool,
    is_stopped: AtomicBool,
}

struct Worker {
    shared: Arc<Shared>,
    signals: Receiver<Option<Signal>>,
    builder: Builder,
    watch: Watch,
    roots: Vec<PathBuf>,
    /// Why the tree could not be opened, as the user was last told.
    complaint: Option<String>,
    latest_look: Look,
}

impl Live {
    pub(crate) fn start(request: Request, send: impl Fn(Update) + Send + Sync + 'static) -> Self {
        let (sender, signals) = channel();
        let shared = Arc::new(Shared {
            send: Box::new(send),
            signals: sender,
            interest: RwLock::default(),
            is_superseded: AtomicBool::new(false),
            is_stopped: AtomicBool::new(false),
        });
        let (for_worker, for_watch) = (shared.clone(), shared.clone());
        let work = move || {
            let (builder, watch) =
                (Builder::new(request, Readiness::Explorable), Watch::new(move |signal| for_watch.hear(signal)));
            let shared = for_worker.clone();
            let worker = Worker {
                shared,
                signals,
                builder,
                watch,
                roots: Vec::new(),
                complaint: None,
                latest_look: Look::Thorough,
            };
            if let Err(message) = threads::without_panic(|| worker.run()) {
                for_worker.tell(Update::Failed(message));
            }
        };
        if let Err(error) = std::thread::Builder::new().name(threads::NAME.into()).stack_size(STACK_SIZE).spawn(work) {
            shared.tell(Update::Failed(format!("cannot start the analysis thread: {error}")));
        }
        Self { shared }
    }

    /// Acts as if the system had sent `signal`.
    #[cfg(test)]
    pub(super) fn hear(&self, signal: Signal) {
        self.shared.hear(signal);
    }
}

impl Drop for Live {
    /// Does not wait for the worker, so that quitting is instant.
    fn drop(&mut self) {
        self.shared.is_stopped.store(true, Ordering::Relaxed);
        self.shared.signals.send(None).ok();
    }
}

impl Shared {
    fn hear(&self, signal: Signal) {
        let interest = self.interest();
        if matches!(&signal, Signal::Changed(paths) if paths.iter().any(|path| interest.wants_file(path))) {
            self.is_superseded.store(true, Ordering::Relaxed);
        }
        self.signals.send(Some(signal)).ok();
    }

    fn tell(&self, update: Update) {
        if !self.is_stopped.load(Ordering::Relaxed) {
            (self.send)(update);
        }
    }

    fn interest(&self) -> Arc<Interest> {
        self.interest.read().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Monitor for Shared {
    fn report(&self, phase: Phase, done: usize, total: usize) {
        self.tell(Update::Progress { phase, done, total });
    }

    fn check(&self) -> Result<(), Cancelled> {
        let is_pointless = self.is_superseded.load(Ordering::Relaxed) || self.is_stopped.load(Ordering::Relaxed);
        if is_pointless { Err(Cancelled) } else { Ok(()) }
    }
}

impl Worker {
    fn run(mut self) {
        loop {
            let was_cancelled = self.build().is_err();
            let Some(changed) = self.wait(was_cancelled) else { return };
            self.watch.renew(&changed);
            self.builder.note_changes(&Vec::from_iter(changed));
        }
    }

    fn build(&mut self) -> Result<(), Cancelled> {
        self.shared.is_superseded.store(false, Ordering::Relaxed);
        let started = SystemTime::now();
        let plan = match self.builder.plan(&Unwatched) {
            Ok(plan) => plan,
            Err(message) => {
                if self.complaint.replace(message.clone()).as_ref() != Some(&message) {
                    self.shared.tell(Update::Failed(message));
                }
                return Ok(());
            }
        };
        (self.complaint, self.latest_look) = (None, plan.look);
        self.roots.clone_from(&plan.project.roots);
        if plan.is_current {
            self.cover(started);
            return Ok(());
        }
        self.shared.tell(Update::Sources(plan.project.sources.clone()));
        self.cover(started);
        let share = |snapshot: Snapshot| {
            let snapshot = Arc::new(snapshot);
            self.shared.tell(Update::Parsed(snapshot.clone()));
            snapshot
        };
        let foresee = |forecast| self.shared.tell(Update::Foreseen(Box::new(forecast)));
        let outcome = self.builder.build_sharing(plan, &*self.shared, share, &foresee);
        // Only now is it known which files outside the tree are included.
        self.cover(started);
        match outcome {
            Ok(snapshot) => self.shared.tell(Update::Ready(snapshot)),
            Err(Failure::Broken(message)) => self.shared.tell(Update::Failed(message)),
            Err(Failure::Cancelled) => return Err(Cancelled),
        }
        Ok(())
    }

    fn cover(&mut self, read_at: SystemTime) {
        let interest = Arc::new(self.builder.interest());
        *self.shared.interest.write().unwrap_or_else(PoisonError::into_inner) = interest.clone();
        let unheard = self.watch.cover(&self.roots, &interest.files, read_at);
        // Most likely these were written just before they were read, so the running build is not cancelled.
        self.shared.signals.send(Some(Signal::Changed(unheard))).ok();
    }

    /// Returns what has changed once a build is due, or `None` when it is time to stop.
    fn wait(&mut self, is_due: bool) -> Option<BTreeSet<PathBuf>> {
        let interest = self.shared.interest();
        let mut changed = BTreeSet::new();
        let mut due_since = is_due.then(Instant::now);
        let mut deadline = Instant::now() + if is_due { QUIET } else { RETRY };
        while due_since.is_none_or(|since| since.elapsed() < LONGEST_WAIT) {
            let signal = if due_since.is_some() || self.complaint.is_some() || self.latest_look == Look::Hasty {
                self.signals.recv_timeout(deadline.saturating_duration_since(Instant::now()))
            } else {
                self.signals.recv().map_err(RecvTimeoutError::from)
            };
            let wanted: Vec<_> = match signal {
                Ok(Some(Signal::Changed(paths))) => paths.into_iter().filter(|path| interest.wants(path)).collect(),
                Ok(Some(Signal::Overflowed)) => self.everything(),
                Ok(Some(Signal::Refused(reason))) => self.fall_back_to_polling(&reason),
                Ok(None) | Err(RecvTimeoutError::Disconnected) => return None,
                Err(RecvTimeoutError::Timeout) => break,
            };
            if !wanted.is_empty() {
                changed.extend(wanted);
                due_since.get_or_insert_with(Instant::now);
                deadline = Instant::now() + QUIET;
            }
        }
        if self.complaint.is_some() {
            changed.extend(self.everything());
        }
        (!self.shared.is_stopped.load(Ordering::Relaxed)).then_some(changed)
    }

    /// Returns what may have changed unheard.
    fn fall_back_to_polling(&mut self, reason: &str) -> Vec<PathBuf> {
        let everything = self.everything();
        if !self.watch.poll() {
            return Vec::new();
        }
        self.cover(SystemTime::now());
        self.shared.tell(Update::Notice(format!("files are polled, since the system will not watch them: {reason}")));
        everything
    }

    fn everything(&self) -> Vec<PathBuf> {
        self.watch.folders().chain(self.roots.iter().cloned()).collect()
    }
}
