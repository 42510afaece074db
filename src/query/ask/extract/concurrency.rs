//! What keeps threads, handlers and child processes in step. No value flows from a lock or a join, so a slice has
//! neither, but without them an extract would read its values too early.

use rustc_hash::FxHashSet;

use crate::ir::{Callee, Program};
use crate::memory::{Hub, InstanceId, Origin, Timing};
use crate::query::engine::world::{Point, World};
use crate::sdg::{Direction, EdgeKind, VertexId};

/// How the names of such functions start.
const FAMILIES: [&str; 15] = [
    "pthread_",
    "thrd_",
    "mtx_",
    "cnd_",
    "sem_",
    "uv_thread_",
    "uv_mutex_",
    "uv_cond_",
    "uv_sem_",
    "sigwait",
    "sigtimed",
    "wait",
    "atomic_",
    "__atomic_",
    "__sync_",
];
const OTHERS: [&str; 21] = [
    "call_once",
    "fork",
    "vfork",
    "exit",
    "_exit",
    "_Exit",
    "sleep",
    "usleep",
    "nanosleep",
    "clock_nanosleep",
    "pause",
    "sched_yield",
    "signal",
    "sigaction",
    "sigsuspend",
    "sigprocmask",
    "raise",
    "kill",
    "alarm",
    "setitimer",
    "semop",
];

/// Whether it runs beside other code, or reads what another process writes.
pub(super) fn is_concurrent(world: &World, instance: InstanceId) -> bool {
    world.memory.effects.timings[instance] != Timing::InOrder
        || matches!(world.memory.instances[instance].origin, Origin::Library { shares: true, .. })
}

/// The calls that wait or wake, and the reads of shared memory, on which a loop may spin.
pub(super) fn synchronisation(world: &World, program: &Program) -> Vec<VertexId> {
    let mut found = Vec::new();
    for (instance, made) in world.memory.instances.enumerated() {
        let Origin::Function(function) = made.origin else { continue };
        let symbols = &program.units[program.functions[function].unit].symbols;
        let calls = made.body.calls.iter().filter(|call| {
            matches!(call.callee, Callee::Symbol(callee) if !symbols[callee].is_defined && synchronises(&symbols[callee].name))
        });
        found.extend(calls.map(|call| world.vertex(Point { instance, node: call.node })));
    }
    let regions = world.memory.regions.all.ids();
    let shared =
        regions.filter(|&region| matches!(world.memory.effects.hub_cause(region), None | Some(Hub::Concurrent)));
    let readers = |vertex: VertexId| {
        let edges = world.graph.edges(vertex, Direction::Forward).iter();
        edges.filter(|edge| edge.kind() == EdgeKind::Hub).map(|edge| edge.vertex())
    };
    let mut waiting: Vec<VertexId> = shared.flat_map(|region| world.graph.hubs_of(region)).collect();
    let mut seen = FxHashSet::default();
    while let Some(vertex) = waiting.pop() {
        for next in readers(vertex).filter(|&next| seen.insert(next)) {
            let is_junction = world.graph.node(next).is_none();
            if is_junction { waiting.push(next) } else { found.push(next) }
        }
    }
    found
}

fn synchronises(name: &str) -> bool {
    OTHERS.contains(&name) || FAMILIES.iter().any(|family| name.starts_with(family))
}
