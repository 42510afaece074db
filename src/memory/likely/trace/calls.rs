//! Which of the whole analysis's links are likely, and the pointers that they pass.
//!
//! A call through a pointer goes to the functions that were stored where it was loaded from (Lu and Hu, "Where Does It
//! Go? Refining Indirect-Call Targets with Multi-Layer Type Analysis").

use rustc_hash::FxHashMap;

use super::Tracer;
use super::nodes::TracedInstance;
use crate::base::{IdVec, id_range};
use crate::ir::*;
use crate::memory::likely::flow::{SpotRule, Trace};
use crate::memory::likely::kin::{Nest, Nesting};
use crate::memory::likely::spots::{Content, Home, Host, SpotId};
use crate::memory::likely::unknown;
use crate::memory::prepass::{Allocator, takes_size_for_void};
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
        if let (Origin::Opaque { .. }, Entity::Function(function)) = (&self.instances[site.instance].origin, entity) {
            return self.callbacks.get(&function).copied().into_iter().for_each(|callee| self.link(site, callee));
        }
        let is_it = |&callee: &InstanceId| match entity {
            Entity::Function(function) => whole.instances[callee].function() == Some(function),
            Entity::Global(global) => {
                whole.instances[callee].site().is_some()
                    && whole.instances[callee].body.name == self.program.globals[global].name
            }
        };
        if !matches!(self.instances[site.instance].origin, Origin::Opaque { .. }) {
            whole.calls.callees_at(site).find(is_it).into_iter().for_each(|callee| self.link(site, callee));
        }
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

    fn link(&mut self, site: CallSite, callee: InstanceId) {
        if !self.linked.insert((site, callee)) {
            return;
        }
        self.links.push(Link { site, callee });
        let (caller, target) = (&self.instances[site.instance], &self.instances[callee]);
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

    /// Whether each call of it is taken to give a block of its own. A pool of the program's own shows no `malloc`.
    fn allocates(&self, function: FunctionId) -> bool {
        let (body, unit) = (&self.program.functions[function].body, self.program.functions[function].unit);
        let types = &self.program.units[unit].types;
        types.get(body.result).pointee().is_some_and(|pointee| pointee.members().is_none())
            && (self.prepass.allocators[function] != Allocator::No || takes_size_for_void(body, types))
    }

    /// The block of one call. What the allocator writes to its own block, it writes to this one.
    fn allocated(&mut self, site: CallSite, callee: InstanceId) -> Trace {
        let block = self.spots.all_of(Host::Block(site), Content::Plain);
        let inner = self.spots.all[block].stretch.host;
        let (caller, body) = (&self.instances[site.instance].body, &self.instances[callee].body);
        let call = &caller.calls[site.call];
        let origins = self.origins.entry(callee).or_insert_with(|| Origins::of(body)).clone();
        for &origin in &origins.own {
            let host = match body.nodes[origin].op {
                Op::Result(call) => Host::Block(CallSite { instance: callee, call }),
                Op::Read(_) if let Some(home) = self.home_read(callee, origin) => Host::Behind(home),
                _ => continue,
            };
            let outer = self.spots.all_of(host, Content::Plain);
            self.kin.add(Nest { outer: self.spots.all[outer].stretch, inner, fit: Nesting::Loose });
        }
        // It may return the block that it was given, as `realloc` does.
        for (argument, &parameter) in call.arguments.iter().zip(&body.parameters) {
            if let Some(Trace::Many(result)) = call.result.map(|result| self.pointers[site.instance].values[result])
                && origins.through_calls.contains(&parameter)
            {
                self.flow.add(self.pointers[site.instance].values[argument.node], result, &self.spots);
            }
        }
        Trace::One(block)
    }

    /// Where a read of a variable or a member finds its pointer.
    fn home_read(&mut self, instance: InstanceId, node: NodeId) -> Option<Home> {
        let scope = TracedInstance::without_values(instance, &self.instances[instance], self.program);
        let (place, ty) = (scope.body.place_of(node)?, scope.types.get(scope.body.nodes[node].ty));
        match self.address(&scope, place, ty).pointer() {
            Trace::One(spot) => Some(self.spots.all[spot].home),
            _ => None,
        }
    }
}

/// The parameters, calls and reads of memory whose value a function may return.
#[derive(Clone)]
pub(super) struct Origins {
    /// By way of its locals.
    own: Vec<NodeId>,
    /// Also by way of calls, which may return any `void *` that they are given.
    through_calls: Vec<NodeId>,
}

impl Origins {
    fn of(body: &Function) -> Self {
        let given = |call: CallId| body.calls[call].arguments.iter().map(|argument| argument.node);
        let plain = |call| given(call).filter(|&node| body.nodes[node].ty == TypeId::VOID_POINTER).collect();
        Self { own: returned_origins(body, |_| Vec::new()), through_calls: returned_origins(body, plain) }
    }
}

/// As in `return is_wrapped ? new_object(text) : (void *)text;`, where the text is no room for an object.
fn may_return_bytes_or_a_struct(body: &Function, types: &Types) -> bool {
    if body.result != TypeId::VOID_POINTER {
        return false;
    }
    let is_made = |ty: TypeId| {
        let origins = returned_origins(body, |_| Vec::new());
        origins.iter().any(|&node| matches!(body.nodes[node].op, Op::Result(_)) && body.nodes[node].ty == ty)
    };
    let mut waiting: Vec<NodeId> = body.nodes.ids().filter(|&node| body.nodes[node].op == Op::Return).collect();
    while let Some(node) = waiting.pop() {
        let Node { op, ty, .. } = body.nodes[node];
        match op {
            Op::Return | Op::Compute(Carry::Same) => waiting.extend(body.values(node)),
            Op::Result(_) | Op::Read(_) if types.get(ty).pointee().and_then(Ty::members).is_some() && is_made(ty) => {
                return true;
            }
            _ => {}
        }
    }
    false
}

/// `passed_on` gives the arguments that a call may return.
fn returned_origins(body: &Function, passed_on: impl Fn(CallId) -> Vec<NodeId>) -> Vec<NodeId> {
    let local_of = |node: NodeId| match body.place_of(node)?.base {
        Base::Local(local) => Some(local),
        _ => None,
    };
    let mut waiting: Vec<NodeId> = body.nodes.ids().filter(|&node| body.nodes[node].op == Op::Return).collect();
    let (mut is_seen, mut origins) = (IdVec::filled(false, body.nodes.len()), Vec::new());
    let mut is_followed = IdVec::filled(false, body.locals.len());
    while let Some(node) = waiting.pop() {
        match (body.nodes[node].op, local_of(node)) {
            _ if std::mem::replace(&mut is_seen[node], true) => {}
            (Op::Read(_), Some(local)) if !std::mem::replace(&mut is_followed[local], true) => {
                let writes = body.nodes.ids().filter(|&node| matches!(body.nodes[node].op, Op::Write(_)));
                waiting.extend(writes.filter(|&write| local_of(write) == Some(local)));
            }
            (Op::Read(_), Some(_)) | (Op::Compute(Carry::Nothing), _) => {}
            (Op::Read(_) | Op::Parameter, _) => origins.push(node),
            (Op::Result(call), _) => {
                origins.push(node);
                waiting.extend(passed_on(call));
            }
            // The pointer comes first among an address's operands, and the indices follow.
            (Op::Address(_), _) => waiting.extend(body.values(node).take(1)),
            _ => waiting.extend(body.values(node)),
        }
    }
    origins
}
