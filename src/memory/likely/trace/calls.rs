//! Which of the whole analysis's links are likely, and the pointers that they pass.
//!
//! A call through a pointer goes to the functions that were stored where it was loaded from (Lu and Hu, "Where Does It
//! Go? Refining Indirect-Call Targets with Multi-Layer Type Analysis").

use rustc_hash::FxHashMap;

use super::Tracer;
use super::allocators::may_return_bytes_or_a_struct;
use super::nodes::TracedInstance;
use crate::base::{IdVec, id_range};
use crate::ir::*;
use crate::memory::likely::flow::{SpotRule, Trace};
use crate::memory::likely::spots::{Content, Host, SpotId};
use crate::memory::likely::unknown;
use crate::memory::{CallSite, InstanceId, Link, Origin, Wiring};

/// A call whose pointer is traced to nothing keeps its callees if it has no more than this.
const MOST_UNTRACED_CALLEES: usize = 8;

/// The functions that unknown code may call.
pub(super) fn callbacks(whole: Wiring) -> FxHashMap<FunctionId, InstanceId> {
    let by_unknown_code = |link: &&Link| whole.instances[link.site.instance].origin == Origin::Callbacks;
    let callees = whole.calls.links.iter().filter(by_unknown_code).map(|link| link.callee);
    callees.filter_map(|callee| Some((whole.instances[callee].function()?, callee))).collect()
}

impl Tracer<'_> {
    pub(super) fn trace_call(&mut self, scope: &TracedInstance, call: CallId) {
        let (site, whole) = (CallSite { instance: scope.id, call }, self.whole);
        match (&scope.body.calls[call].callee, &self.instances[scope.id].origin) {
            (&Callee::Pointer(node), origin) if *origin != Origin::Callbacks => {
                // Whatever is called may hand a struct on to any function that takes one.
                for argument in &scope.body.calls[call].arguments {
                    self.convert(self.pointers[scope.id].values[argument.node], None);
                }
                self.flow.watch(self.pointers[scope.id].values[node], SpotRule::Call(site))
            }
            (_, Origin::Opaque { .. }) if call != unknown::earlier_callbacks() => {}
            _ => whole.calls.callees_at(site).for_each(|callee| self.link(site, callee)),
        }
    }

    pub(super) fn call_spot(&mut self, site: CallSite, spot: SpotId) {
        let (Host::Code(entity), whole) = (self.spots.host_of(spot), self.whole) else { return };
        let is_unknown = |instance: InstanceId| matches!(whole.instances[instance].origin, Origin::Opaque { .. });
        let as_callback = || if let Entity::Function(it) = entity { self.callbacks.get(&it).copied() } else { None };
        let is_it = |&callee: &InstanceId| match entity {
            Entity::Function(function) => whole.instances[callee].function() == Some(function),
            Entity::Global(global) => {
                whole.instances[callee].site().is_some()
                    && whole.instances[callee].body.name == self.program.globals[global].name
            }
        };
        let callee = if is_unknown(site.instance) {
            as_callback()
        } else {
            // A call with too many callees leaves some to unknown code.
            let callees = whole.calls.callees_at(site);
            callees.clone().find(is_it).or_else(|| as_callback().filter(|_| callees.into_iter().any(is_unknown)))
        };
        callee.into_iter().for_each(|callee| self.link(site, callee));
    }

    /// Keeps the links of a call that was traced to nothing, and those without which a function would never run.
    pub(super) fn link_untraced(&mut self) {
        let (whole, mut is_called) = (self.whole, IdVec::filled(false, self.instances.len()));
        let mut traced = rustc_hash::FxHashSet::default();
        for link in self.links.iter() {
            is_called[link.callee] = true;
            traced.insert(link.site);
        }
        let from_known_code =
            |link: &&Link| !matches!(whole.instances[link.site.instance].origin, Origin::Opaque { .. });
        for &Link { site, callee } in whole.calls.links.iter().filter(from_known_code) {
            let is_only_guess =
                !traced.contains(&site) && id_range(&whole.calls.links_at(site)).count() <= MOST_UNTRACED_CALLEES;
            if is_only_guess || !is_called[callee] && whole.instances[callee].function().is_some() {
                self.link(site, callee);
            }
        }
        for (id, instance) in self.instances.enumerated().filter(|(_, instance)| instance.function().is_some()) {
            let is_inside = |&link| whole.instances[whole.calls.links[link].site.instance].unit.is_some();
            if !whole.calls.callers[id].iter().any(is_inside) {
                for index in 0..instance.body.parameters.len() {
                    if let Trace::Many(set) = self.pointers[id].parameters[index] {
                        let own = self.spots.all_of(Host::Outside(id, index), Content::Plain);
                        self.flow.add(Trace::One(own), set, &self.spots);
                    }
                }
            }
        }
    }

    /// Unknown code may keep a struct of the program's own, and hand it back later.
    fn pass_on_own_structs(&mut self, site: CallSite) {
        let caller = &self.instances[site.instance];
        for argument in &caller.body.calls[site.call].arguments {
            let ty = caller.types(self.program).get(caller.body.nodes[argument.node].ty);
            if ty.pointee().and_then(Ty::record).is_some_and(|record| record.is_own) {
                self.convert(self.pointers[site.instance].values[argument.node], None);
            }
        }
    }

    fn link(&mut self, site: CallSite, callee: InstanceId) {
        if !self.linked.insert((site, callee)) {
            return;
        }
        self.links.push(Link { site, callee });
        let (caller, target) = (&self.instances[site.instance], &self.instances[callee]);
        if matches!(target.origin, Origin::Opaque { .. }) {
            self.pass_on_own_structs(site);
        }
        let (call, types) = (&caller.body.calls[site.call], target.types(self.program));
        let is_direct = call.manner == Manner::Plain && !matches!(call.callee, Callee::Pointer(_));
        for (index, argument) in call.arguments.iter().enumerate() {
            let value = self.pointers[site.instance].values[argument.node];
            for parameter in target.body.parameters_for(call, index) {
                if target.site().is_some() && is_direct {
                    self.pointers[callee].parameters[parameter] = value;
                } else {
                    let ty = types.get(target.body.nodes[target.body.parameters[parameter]].ty);
                    self.hand_on(value, ty, self.pointers[callee].parameters[parameter]);
                }
            }
        }
        let Some(result) = call.result else { return };
        let is_either = may_return_bytes_or_a_struct(&target.body, types);
        if is_either {
            self.either_results.insert(self.pointers[site.instance].values[result]);
        }
        let returned = match target.function().filter(|&function| !is_either && self.allocates(function)) {
            Some(_) => self.allocated(site, callee),
            None => self.pointers[callee].result,
        };
        let ty = caller.types(self.program).get(caller.body.nodes[result].ty);
        self.hand_on(returned, ty, self.pointers[site.instance].values[result]);
    }
}
