//! The *likely* memory. The *whole* one joins a write and a read unless they provably cannot meet. This one joins them
//! only where the C source gives a reason, so it may miss: memory used as unrelated types, pointers that cannot be
//! traced, what unknown code does to memory that it was not handed, and that a call may not return.
//!
//! - A *host* is something that has bits: a variable, all the structs of one type that pointers lead to, the block that
//!   one call allocates, or whatever lies behind one pointer member.
//! - A *spot* is a stretch of a host's bits, with what is known to lie there. Each access names one, or goes through a
//!   pointer that is *traced* to some.
//! - Two hosts are *kin* where one is put in the other: `&x` is passed on, or a pointer to a block or a struct is
//!   converted to one to another struct.
//!
//! ```c
//! void fill(int *amount) { *amount = 9; }         // traced to the spot cup.level
//! int serve(void) {
//!     struct cup *cup = calloc(1, sizeof *cup);   // writes a block, which the conversion makes kin to all cups
//!     struct tank *tank = radio_buffer();         // the radio's functions have no bodies
//!     char *label = radio_buffer();
//!     shown = cup;                                // a global, so those can get at the cup
//!     fill(&cup->level);
//!     tank->level = 0;                            // the spot tank.level, which is no kin
//!     label[0] = 0;                               // traced to no cup
//!     radio_send(3);                              // is handed nothing
//!     return cup->level;                          // reads the spot cup.level
//! }
//! ```
//!
//! In the whole memory seven lines may write what is returned, since the radio can touch the cup and hand it out as
//! anything. In the likely one two do: `calloc` and `fill`. It is made in these steps:
//!
//! 1. [`unknown`] gives unknown code a body that touches only what it is handed.
//! 2. [`trace`] finds the spots of each access, the kin, and the callees of each call through a pointer.
//! 3. [`regions`] makes a region of each spot that is read. A write touches the regions at its own spot and at those of
//!    its kin, if the whole analysis also lets it reach that read. So the likely graph is within the whole one.
//! 4. The effects of calls are found as for the whole memory, except that a call which may return always does.
//!
//! The result is a [`Memory`] with the instances of the whole one, so the same steps make a graph of it.

mod flow;
mod kin;
mod members;
mod regions;
mod scalars;
mod spots;
mod trace;
mod unknown;
mod uses;

use std::sync::Arc;

use super::effects::recovery::Recovery;
use super::effects::{Budget, Finder, overwrites};
use super::prepass::{MembersBy, Prepass};
use super::{Aliasing, CallGraph, Endings, Instance, InstanceId, Memory, Residue, Timing, Wiring};
use crate::base::{Cancelled, IdVec, Monitor};
use crate::ir::Program;

/// What the first two steps find. They need only the calls of the whole analysis.
pub(crate) struct Tracing {
    instances: IdVec<InstanceId, Instance>,
    traced: trace::Traced,
    calls: CallGraph,
}

/// What a likely memory takes over from the whole one about each instance.
pub(crate) struct Traits {
    pub(super) timings: IdVec<InstanceId, Timing>,
    pub(super) endings: IdVec<InstanceId, Endings>,
    pub(super) is_allocator: Arc<IdVec<InstanceId, bool>>,
}

impl Tracing {
    pub(crate) fn of(program: &Program, prepass: &Prepass, whole: Wiring) -> Self {
        let instances = unknown::touching_only_what_is_handed(program, whole.instances);
        let mut traced = trace::trace(program, whole, &instances, prepass);
        traced.kin.add_puns(&mut traced.spots, &prepass.puns(program));
        let calls = CallGraph::new(&instances, std::mem::take(&mut traced.links));
        Self { instances, traced, calls }
    }
}

impl Memory {
    /// `self` is the whole memory.
    pub(crate) fn likely_aliasing(&self, program: &Program, prepass: &Prepass, tracing: Tracing) -> Aliasing {
        let Tracing { instances, traced, calls } = tracing;
        let regions = regions::regions(program, prepass, self, &instances, &traced).into();
        Aliasing { instances, calls: calls.into(), regions, residue: Residue::default(), ..self.aliasing() }
    }

    pub(crate) fn traits(&self) -> Traits {
        let returning = |&endings: &Endings| if endings.returns { Endings::RETURNS } else { endings };
        Traits {
            timings: self.effects.timings.clone(),
            endings: self.endings.iter().map(returning).collect(),
            is_allocator: self.is_allocator.clone(),
        }
    }

    pub(crate) fn likely(
        program: &Program,
        prepass: &Prepass,
        Aliasing { method, instances, calls, regions, is_cloning_capped, footing, residue }: Aliasing,
        Traits { timings, endings, is_allocator }: Traits,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        monitor.check()?;
        let recovery = Recovery::new(program, prepass, &instances, MembersBy::TypeOrName, &residue);
        let budget = Budget::For(method.granularity());
        let effects =
            Finder::new(&instances, &calls, &regions, &recovery).find(program, timings, budget, &residue, monitor)?;
        Ok(Self {
            method,
            is_allocator,
            endings,
            sole_writers: overwrites::sole_writers(program, &instances, &calls, &regions, &effects, &residue).into(),
            has_sudden_jumps: false,
            is_cloning_capped,
            footing,
            recovery: recovery.into(),
            instances,
            calls,
            regions,
            effects: effects.into(),
        })
    }
}
