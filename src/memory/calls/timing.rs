//! Which instances may run at any time, as threads or as handlers.

use crate::base::IdVec;
use crate::ir::Manner;
use crate::memory::{CallGraph, Endings, Instance, InstanceId, Link};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Timing {
    /// It runs only where it is called.
    #[default]
    InOrder,
    /// It may run at any time, but then the program ends: it sees every write, and nothing else sees its own.
    Last,
    AnyTime,
}

pub(crate) fn timings(
    instances: &IdVec<InstanceId, Instance>,
    calls: &CallGraph,
    endings: &IdVec<InstanceId, Endings>,
) -> IdVec<InstanceId, Timing> {
    let manner = |link: &Link| instances[link.site.instance].body.calls[link.site.call].manner;
    let later = || calls.links.iter().filter(|link| manner(link).is_later());
    // Another thread goes on while a handler runs.
    let has_threads = later().any(|link| manner(link) == Manner::Later);
    let goes_on = |link: &&Link| has_threads || endings[link.callee].comes_back();
    let (is_late, is_any_time) =
        (calls.below(later().map(|link| link.callee)), calls.below(later().filter(goes_on).map(|link| link.callee)));
    let timing = |instance| match (is_late[instance], is_any_time[instance]) {
        (_, true) => Timing::AnyTime,
        (true, false) => Timing::Last,
        (false, false) => Timing::InOrder,
    };
    instances.ids().map(timing).collect()
}

/// The instances whose locals may still be read after a `longjmp`: those that call `setjmp`, and their callers.
pub(crate) fn outliving_jumps(instances: &IdVec<InstanceId, Instance>, calls: &CallGraph) -> IdVec<InstanceId, bool> {
    calls.above(instances.ids().filter(|&instance| instances[instance].returns_twice()))
}

/// Whether a handler may `longjmp` out of any code at all.
pub(crate) fn has_sudden_jumps(
    instances: &IdVec<InstanceId, Instance>,
    calls: &CallGraph,
    endings: &IdVec<InstanceId, Endings>,
) -> bool {
    let interrupts =
        |link: &Link| instances[link.site.instance].body.calls[link.site.call].manner == Manner::Interrupting;
    calls.links.iter().any(|link| interrupts(link) && endings[link.callee].unwinds)
}
