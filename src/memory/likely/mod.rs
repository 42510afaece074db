//! The *likely* memory: only the aliasing that the program's own text gives a reason for. It may miss.
//!
//! - A *host* is something that has bits: a variable, all the structs of one type that pointers lead to, the block that
//!   one call allocates, or whatever lies behind one pointer member.
//! - A *spot* is a range of a host's bits. Each access names one, or goes through a pointer that is *traced* to some.
//! - Two hosts are *kin* where the text puts one in the other: `&x` is passed on, or a block is taken as a struct.
//! - A likely *region* is a spot that is read. A write touches the regions at its own spot and at those of its kin,
//!   if the whole analysis also lets it reach that read.
//!
//! ```c
//! struct cup *new_cup(void) {
//!     return calloc(1, sizeof(struct cup));   // writes a block, which is taken as a cup
//! }
//! void fill(int *amount) { *amount = 9; }     // traced to the spot cup.level
//! int serve(struct cup *cup, struct tank *tank, char *label) {
//!     fill(&cup->level);
//!     tank->level = 0;                        // the spot tank.level, which is no kin
//!     label[0] = 0;                           // could be any byte, but is traced to no cup
//!     radio_send(3);                          // has no body, and is handed nothing
//!     return cup->level;                      // the region cup.level: calloc and fill write it
//! }
//! ```
//!
//! The result is a [`Memory`] with the instances of the whole one, so the same steps make a graph of it. Its calls
//! through pointers go where those are traced to, and a call that may return is taken to.

mod flow;
mod kin;
mod members;
mod regions;
mod spots;
mod trace;
mod unknown;

use super::effects::recovery::{MembersBy, Recovery};
use super::effects::{Budget, Finder, overwrites};
use super::prepass::Prepass;
use super::{CallGraph, Endings, Memory};
use crate::base::{Cancelled, Monitor};
use crate::ir::Program;

impl Memory {
    /// `self` is the whole memory.
    pub(crate) fn likely(
        &self,
        program: &Program,
        prepass: &Prepass,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        let instances = unknown::touching_only_what_is_handed(program, &self.instances);
        let (mut traced, recovery) = rayon::join(
            || trace::trace(program, self, &instances, prepass),
            || Recovery::new(program, &instances, MembersBy::TypeOrName),
        );
        monitor.check()?;
        traced.kin.add_puns(&mut traced.spots, &prepass.puns);
        let regions = regions::regions(program, self, &instances, &traced);
        let calls = CallGraph::new(&instances, traced.links);
        let budget = Budget::For(self.method.granularity());
        let timings = self.effects.timings.clone();
        let effects = Finder::new(&instances, &calls, &regions, &recovery).find(program, timings, budget, monitor)?;
        let returning = |&endings: &Endings| if endings.returns { Endings::RETURNS } else { endings };
        Ok(Self {
            method: self.method,
            endings: self.endings.iter().map(returning).collect(),
            sole_writers: overwrites::sole_writers(program, &instances, &calls, &regions, &effects).into(),
            has_sudden_jumps: false,
            is_cloning_capped: self.is_cloning_capped,
            instances,
            calls: calls.into(),
            regions: regions.into(),
            effects: effects.into(),
        })
    }
}
