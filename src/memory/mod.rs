//! Turns the IR into points-to sets, the call graph and each call's effects. The only layer that knows aliasing
//! and library models.
//!
//! - An *instance* is a function as it is analysed for some of its calls. Most functions have one.
//! - A *link* joins a call to one instance that it may run.
//! - A *region* is memory that no access tells apart any further.
//! - A region with a *hub* has its every write taken to reach its every read, whatever their order.

mod access;
mod aliasing;
mod amendment;
mod calls;
mod effects;
mod forecast;
mod instance;
mod likely;
mod models;
mod points_to;
mod prepass;

use std::collections::BTreeSet;
use std::sync::Arc;

pub(crate) use self::access::{Access, Region, Regions};
pub(crate) use self::aliasing::{Aliasing, Explosion};
use self::aliasing::{Footing, Residue};
pub(crate) use self::amendment::{Amendment, Prepassed};
pub(crate) use self::calls::graph::CallGraph;
pub(crate) use self::calls::returning::Endings;
pub(crate) use self::calls::timing::Timing;
use self::effects::overwrites::SoleWriters;
use self::effects::recovery::Recovery;
use self::effects::{Budget, Finder};
pub(crate) use self::effects::{Effects, Hub, Mode, Touch};
pub(crate) use self::instance::{CallSite, Instance, Link, Origin};
pub(crate) use self::likely::Tracing;
pub(crate) use self::models::Models;
pub(crate) use self::points_to::explain as explain_alias;
pub(crate) use self::prepass::Prepass;
use self::prepass::{Allocator, MembersBy};
use crate::base::{Cancelled, IdVec, Monitor, Phase, SparseSet, define_id};
use crate::ir::{FunctionId, Program};

define_id!(InstanceId);
define_id!(LinkId);
define_id!(RegionId);
define_id!(RegionSetId);

pub(crate) type RegionSet = SparseSet<RegionId>;

#[derive(Clone)]
pub(crate) struct Memory {
    pub(crate) method: Method,
    pub(crate) instances: IdVec<InstanceId, Instance>,
    pub(crate) calls: Arc<CallGraph>,
    pub(crate) regions: Arc<Regions>,
    pub(crate) effects: Arc<Effects>,
    pub(crate) endings: IdVec<InstanceId, Endings>,
    /// It hands out blocks as `malloc` does.
    pub(crate) is_allocator: Arc<IdVec<InstanceId, bool>>,
    pub(crate) sole_writers: Arc<SoleWriters>,
    /// A handler may `longjmp` from any point, so that no write is sure to be followed by the next.
    pub(crate) has_sudden_jumps: bool,
    /// Some calls share an instance only because there was no room for more.
    pub(crate) is_cloning_capped: bool,
    footing: Arc<Footing>,
    recovery: Arc<Recovery>,
}

/// Who calls whom, which is known before the rest of a [`Memory`].
#[derive(Clone, Copy)]
pub(crate) struct Wiring<'a> {
    instances: &'a IdVec<InstanceId, Instance>,
    calls: &'a CallGraph,
    method: Method,
}

/// Where the program is entered besides `main`, and how it is analysed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Roots {
    /// Called from outside, in any order.
    pub(crate) exported: Vec<FunctionId>,
    /// The same, but only those that nothing else reaches.
    pub(crate) leftovers: Vec<FunctionId>,
    /// The one to try first.
    pub(crate) method: Method,
    pub(crate) explosion: Option<Explosion>,
    /// Leaves context recovery out, to measure what it saves.
    pub(crate) forgets_context: bool,
    pub(crate) budgets: Budgets,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Budgets {
    #[default]
    Usual,
    /// Gives up at once the precision that they pay for, to test that doing so is safe.
    Spent,
}

/// How pointers are followed. Each is used only where the one before it explodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Method {
    /// Object by object, assuming nothing of types.
    #[default]
    Untyped,
    /// Structs and functions are not used as others of unrelated types.
    Fitting,
    /// All structs of one type are one object.
    ByType,
    /// All pointers with many targets have the same ones.
    Pooled,
}

/// How members are told apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Granularity {
    ByOffset,
    ByType,
}

impl Memory {
    pub(crate) fn analyse(
        program: &Program,
        models: &Models,
        prepass: &Prepass,
        roots: &Roots,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        Self::analyse_beside(program, models, prepass, roots, monitor, |_| ()).map(|(memory, ())| memory)
    }

    /// Gives the calls to `beside` as soon as they are known, on whichever core is free.
    pub(crate) fn analyse_beside<T: Send>(
        program: &Program,
        models: &Models,
        prepass: &Prepass,
        roots: &Roots,
        monitor: &dyn Monitor,
        beside: impl FnOnce(Wiring) -> T + Send,
    ) -> Result<(Self, T), Cancelled> {
        monitor.report(Phase::PointsTo, 0, 0);
        let read = |mut solved: points_to::Solved| {
            let calls = Arc::new(CallGraph::new(&solved.instances, std::mem::take(&mut solved.links)));
            let footing = Arc::new(std::mem::take(&mut solved.footing));
            let points_to::Solved { method, ref instances, is_cloning_capped, .. } = solved;
            let whole = || {
                let (regions, endings) =
                    rayon::join(|| solved.regions().into(), || calls::returning::endings(instances, &calls));
                let (instances, calls) = (instances.clone(), calls.clone());
                let residue = Residue { endings: Some(endings), ..Residue::default() };
                let aliasing = Aliasing { method, instances, calls, regions, is_cloning_capped, footing, residue };
                Self::whole(program, prepass, aliasing, roots, monitor)
            };
            let (memory, other) = rayon::join(whole, || beside(Wiring { instances, calls: &calls, method }));
            Ok((memory?, other))
        };
        points_to::solve(program, models, prepass, roots, monitor, read)?
    }

    /// Finds the effects of calls.
    pub(crate) fn whole(
        program: &Program,
        prepass: &Prepass,
        Aliasing { method, instances, calls, regions, is_cloning_capped, footing, residue }: Aliasing,
        roots: &Roots,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        monitor.report(Phase::Effects, 0, 0);
        let recovery = match method.granularity() {
            _ if roots.forgets_context => Recovery::none(&instances),
            Granularity::ByOffset => Recovery::new(program, prepass, &instances, MembersBy::Object, &residue),
            Granularity::ByType => Recovery::new(program, prepass, &instances, MembersBy::Type, &residue),
        };
        let (endings, finder) = rayon::join(
            || residue.endings.clone().unwrap_or_else(|| calls::returning::endings(&instances, &calls)),
            || Finder::new(&instances, &calls, &regions, &recovery),
        );
        let has_sudden_jumps = calls::timing::has_sudden_jumps(&instances, &calls, &endings);
        let timings = calls::timing::timings(&instances, &calls, &endings);
        let budget = match has_sudden_jumps {
            _ if roots.budgets == Budgets::Spent => Budget::Nothing,
            true => Budget::OnlyLocals(method.granularity(), calls::timing::outliving_jumps(&instances, &calls)),
            false => Budget::For(method.granularity()),
        };
        let effects = finder.find(program, timings, budget, &residue, monitor)?;
        let sole_writers = effects::overwrites::sole_writers(program, &instances, &calls, &regions, &effects, &residue);
        let is_allocator =
            |instance: &Instance| instance.function().is_some_and(|it| prepass.allocators[it] == Allocator::Wrapper);
        Ok(Self {
            method,
            is_allocator: Arc::new(instances.iter().map(is_allocator).collect()),
            instances,
            calls,
            regions,
            effects: effects.into(),
            endings,
            sole_writers: sole_writers.into(),
            has_sudden_jumps,
            is_cloning_capped,
            footing,
            recovery: recovery.into(),
        })
    }

    pub(crate) fn aliasing(&self) -> Aliasing {
        let Self { method, is_cloning_capped, .. } = *self;
        let (instances, calls, regions) = (self.instances.clone(), self.calls.clone(), self.regions.clone());
        let residue = Residue {
            least_costs: self.effects.least_costs.clone(),
            endings: Some(self.endings.clone()),
            recovery: self.recovery.clone(),
            sole_writers: Some(self.sole_writers.clone()),
            edited: BTreeSet::new(),
        };
        let footing = self.footing.clone();
        Aliasing { method, instances, calls, regions, is_cloning_capped, footing, residue }
    }

    pub(crate) fn wiring(&self) -> Wiring<'_> {
        Wiring { instances: &self.instances, calls: &self.calls, method: self.method }
    }

    /// The same for another version of the program, in which no function is [edited](Program::edited_since).
    pub(crate) fn carried_to(&self, program: &Program) -> Self {
        let mut carried = self.clone();
        carried.instances.iter_mut().for_each(|instance| instance.move_to(program));
        carried
    }

    /// Whether a sure write to it leaves no older value: each activation of a recursive function has its own copy
    /// of a local, and a pointer may reach any of them.
    pub(crate) fn is_single(&self, region: RegionId) -> bool {
        let Region { frame, is_private, is_many, .. } = self.regions.all[region];
        is_private || !is_many && frame.is_none_or(|frame| !self.calls.is_recursive(frame))
    }
}

impl Method {
    fn granularity(self) -> Granularity {
        if self < Self::ByType { Granularity::ByOffset } else { Granularity::ByType }
    }
}
