//! Inclusion-based points-to analysis, which finds the call graph on the way.
//!
//! It has two granularities. *By offset*, a location is a range of bits in an object. Where that explodes, as it does behind
//! allocators of a program's own, it runs again *by type*: all structs of one type that a pointer can reach are one
//! object, with their members kept apart. Each has a finer and a coarser [`Method`].
//!
//! The steps are: the prepass gives the [`Givens`]; [`constraints`] turns them into what is [`Solved`]; [`regions`] or
//! [`explain()`] reads that. Beneath `constraints` lie [`rules`], [`by_type`], [`network`], and [`solver`] with
//! [`space`], each of which knows only those after it.

mod by_type;
mod constraints;
mod explain;
mod network;
mod regions;
mod rules;
mod solver;
mod space;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use self::by_type::fit::Casts;
use self::by_type::objects::Typed;
use self::constraints::{Excess, Purpose, Stop};
pub(crate) use self::explain::Reason;
use self::network::{Network, Pointer};
use self::solver::SetId;
use self::space::location::{LocationId, ObjectId};
use super::aliasing::{Explosion, Footing};
use super::models::Model;
use super::prepass::{LandmarkId, Prepass, WebId, rough_size};
use super::{Granularity, Instance, InstanceId, Link, LinkId, Method, Models, Regions, Roots};
use crate::base::{Cancelled, IdVec, Monitor, Phase};
use crate::ir::{FunctionId, GlobalId, LocalId, NodeId, PlaceId, Program, Ty};

/// One of this size is mostly too tangled to be solved by offset.
const NODES_OF_A_LARGE_PROGRAM: usize = 100_000;

/// What is known before any pointer is followed.
#[derive(Clone, Copy)]
struct Givens<'p> {
    program: &'p Program,
    /// In nodes, roughly: an edit seldom changes it.
    size: usize,
    models: &'p Models,
    /// That of each function without a body.
    models_of: &'p IdVec<GlobalId, Option<&'p Model>>,
    prepass: &'p Prepass,
    puns: &'p [[Ty<'p>; 2]],
    casts: &'p Casts,
    /// Unknown code may `longjmp`.
    sets_jumps: bool,
}

/// Where every pointer may lead, and who calls whom.
pub(super) struct Solved<'p> {
    pub(super) method: Method,
    pub(super) instances: IdVec<InstanceId, Instance>,
    pub(super) links: IdVec<LinkId, Link>,
    /// Some calls share an instance only because there was no room for more.
    pub(super) is_cloning_capped: bool,
    pub(super) footing: Footing,
    program: &'p Program,
    prepass: &'p Prepass,
    network: Network,
    typed: Typed,
    /// For each cell, the one that stands for all that it is merged with.
    leaders: IdVec<SetId, SetId>,
    /// Where an access goes whose pointer has no target.
    nowhere: LocationId,
    pointers: IdVec<InstanceId, InstancePointers<'p>>,
    landmarks: IdVec<LandmarkId, Placed>,
    /// Kept only to explain a result.
    conversions: Vec<Conversion>,
}

/// The pointers of one instance.
#[derive(Default)]
struct InstancePointers<'p> {
    parameters: Vec<Pointer>,
    result: SetId,
    values: IdVec<NodeId, Pointer>,
    /// Where each place is.
    addresses: IdVec<PlaceId, Pointer>,
    objects: IdVec<LocalId, Option<ObjectId>>,
    /// A scalar that no pointer reaches needs no object.
    webs: IdVec<WebId, Option<Pointer>>,
    /// What a block allocated here is taken to hold.
    allocates: Option<BlockType<'p>>,
    /// The instance whose call made it.
    maker: Option<InstanceId>,
}

/// Where a landmark is.
#[derive(Clone, Copy)]
struct Placed {
    address: Pointer,
    /// What it holds, if that is followed as a struct's pointer.
    followed: Option<Pointer>,
}

#[derive(Clone, Copy)]
struct BlockType<'p> {
    ty: Ty<'p>,
    /// The block is converted to that type at once, and nothing hints at another.
    is_firm: bool,
}

/// Where a struct's pointer was made from another.
#[derive(Clone, Copy)]
struct Conversion {
    instance: InstanceId,
    node: NodeId,
    pointer: Pointer,
    record: ObjectId,
}

/// Also stops the work once another has made it needless.
struct Unless<'a> {
    monitor: &'a dyn Monitor,
    is_needless: &'a AtomicBool,
}

/// Solves by the finest method that does not explode, and hands the result to `read`.
pub(super) fn solve<T>(
    program: &Program,
    models: &Models,
    prepass: &Prepass,
    roots: &Roots,
    monitor: &dyn Monitor,
    read: impl FnOnce(Solved) -> T,
) -> Result<T, Cancelled> {
    with_input(program, models, prepass, |input| {
        let attempt =
            |method, monitor: &dyn Monitor| constraints::solve(input, method, roots, Purpose::Answering, monitor);
        let is_needless = &AtomicBool::new(false);
        let by_offset = || {
            let solved = match attempt(roots.method, monitor) {
                Err(Stop::Exploded(Excess::Misfits, seen)) if roots.method == Method::Untyped => {
                    attempt(Method::Fitting, monitor).map_err(|stop| stop.having_seen(seen))
                }
                other => other,
            };
            is_needless.store(solved.is_ok(), Ordering::Relaxed);
            solved
        };
        let solved = match roots.method.granularity() {
            Granularity::ByType => attempt(roots.method, monitor),
            Granularity::ByOffset if let Some(Explosion(seen)) = &roots.explosion => {
                attempt(Method::ByType, monitor).map(|solved| solved.after(Footing::clone(seen)))
            }
            Granularity::ByOffset => {
                let by_type = || attempt(Method::ByType, &Unless { monitor, is_needless });
                // The first of a pair starts at once, and the other when a core is free.
                let (finer, coarser) = if input.size >= NODES_OF_A_LARGE_PROGRAM && rayon::current_num_threads() > 1 {
                    let (coarser, finer) = rayon::join(by_type, by_offset);
                    (finer, coarser)
                } else {
                    rayon::join(by_offset, by_type)
                };
                match finer {
                    Err(Stop::Exploded(_, seen)) => coarser.map(|solved| solved.after(seen)),
                    other => other,
                }
            }
        };
        solved.map(read).map_err(|_| Cancelled)
    })
}

/// Solves once more by `roots.method`, to tell why accesses at these two places alias.
pub(crate) fn explain(
    program: &Program,
    models: &Models,
    prepass: &Prepass,
    roots: &Roots,
    ends: [&[(FunctionId, NodeId)]; 2],
    monitor: &dyn Monitor,
) -> Result<Vec<Reason>, Cancelled> {
    monitor.report(Phase::PointsTo, 0, 0);
    with_input(program, models, prepass, |input| {
        match constraints::solve(input, roots.method, roots, Purpose::Explaining, monitor) {
            Ok(solved) => Ok(explain::reasons(&solved, ends)),
            Err(Stop::Cancelled) => Err(Cancelled),
            Err(Stop::Exploded(..)) => Ok(Vec::new()),
        }
    })
}

fn with_input<T>(program: &Program, models: &Models, prepass: &Prepass, work: impl FnOnce(Givens) -> T) -> T {
    let puns = &prepass.puns(program);
    let casts = &Casts::of(program, puns);
    let sets_jumps = prepass.facts.iter().any(|facts| facts.sets_jump);
    let models_of = &program.globals.iter().map(|global| models.find(&global.name).map(Arc::as_ref)).collect();
    work(Givens { program, size: rough_size(program), models, models_of, prepass, puns, casts, sets_jumps })
}

impl Solved<'_> {
    /// `failed` is what the attempts before it rest on.
    fn after(self, failed: Footing) -> Self {
        Self { footing: self.footing.with(failed), ..self }
    }

    pub(super) fn regions(&self) -> Regions {
        regions::of(self)
    }
}

impl Monitor for Unless<'_> {
    fn report(&self, phase: Phase, done: usize, total: usize) {
        self.monitor.report(phase, done, total);
    }

    fn check(&self) -> Result<(), Cancelled> {
        if self.is_needless.load(Ordering::Relaxed) { Err(Cancelled) } else { self.monitor.check() }
    }
}
