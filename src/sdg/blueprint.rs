//! All that the dependence graph of one instance is made from.
//!
//! A blueprint names no instance, region or place in the text, so it is the same wherever a function stands and however
//! the rest of the program is numbered. Instances with equal blueprints share a [draft](super::draft), within one graph
//! and from one version of the program to the next:
//!
//! ```c
//! void reset(void) { count = 0; }       // saved as { count = 0; total = 0; }: its nodes are others
//! void start(void) { reset(); }         // its call now has one more actual-out
//! int twice(int n) { return 2 * n; }    // nothing that it is made from has changed, so its draft is kept
//! ```

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::classes::PortLayout;
use super::flow::CallCourse;
use super::{Events, Interface, Ports, VertexId};
use crate::base::{Id, IdVec, id_range};
use crate::ir::{CallId, Function};
use crate::memory::{CallSite, InstanceId, LinkId, Memory};

pub(super) struct Blueprint {
    pub(super) body: Arc<Function>,
    pub(super) situation: Situation,
    hash: u64,
}

/// What the rest of the program makes of a body. Its vertices and links are numbered from 0.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Situation {
    pub(super) layout: PortLayout,
    pub(super) formals: Ports,
    pub(super) courses: IdVec<CallId, CallCourse>,
    /// Sorted by call.
    pub(super) links: IdVec<LinkId, LinkPorts>,
    pub(super) events: Events,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct LinkPorts {
    pub(super) call: CallId,
    pub(super) callee: PortLayout,
    pub(super) actuals: Ports,
}

impl Blueprint {
    /// `interfaces` must have those of the instance and of all that it calls.
    pub(super) fn of(memory: &Memory, interfaces: &IdVec<InstanceId, Interface>, instance: InstanceId) -> Self {
        let (body, own_links) = (memory.instances[instance].body.clone(), memory.calls.links_from(instance));
        let mut next = VertexId::new(body.nodes.len());
        let mut ports_for = |layout: &PortLayout| {
            let ports = Ports { first: next, ins: layout.ins, outs: layout.outs };
            next = ports.outs().end;
            ports
        };
        let layout = interfaces[instance].layout.clone();
        let formals = ports_for(&layout);
        let links = id_range(&own_links).map(|link| memory.calls.links[link]).map(|link| {
            let callee = interfaces[link.callee].layout.clone();
            LinkPorts { call: link.site.call, actuals: ports_for(&callee), callee }
        });
        let links: IdVec<LinkId, LinkPorts> = links.collect();
        let actuals = |link: LinkId| links[LinkId::new(link.index() - own_links.start.index())].actuals;
        let events = Events::of(memory, interfaces, instance, actuals);
        let courses = body.calls.ids().map(|call| CallCourse::of(memory, CallSite { instance, call })).collect();
        let situation = Situation { layout, formals, courses, links, events };
        let hash = FxBuildHasher.hash_one((body.nodes.len(), body.blocks.len(), body.inputs.items().len(), &situation));
        Self { body, situation, hash }
    }
}

impl PartialEq for Blueprint {
    fn eq(&self, other: &Self) -> bool {
        self.hash == other.hash && self.situation == other.situation && self.body.has_same_flow(&other.body)
    }
}

impl Eq for Blueprint {}

impl Hash for Blueprint {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}
