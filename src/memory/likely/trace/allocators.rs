//! The program's own allocators: each call of one gives a block of its own.

use super::Tracer;
use super::nodes::TracedInstance;
use crate::base::IdVec;
use crate::ir::*;
use crate::memory::likely::flow::{SpotFilter, Trace};
use crate::memory::likely::kin::{Nest, Nesting};
use crate::memory::likely::spots::{Content, Home, Host};
use crate::memory::prepass::{Allocator, takes_size_for_void};
use crate::memory::{CallSite, Instance, InstanceId, Origin};

/// Below this many wrappers, a function is taken to return any `void *` that it is given.
const MOST_WRAPPERS: usize = 8;

impl Tracer<'_> {
    /// Whether each call of it is taken to give a block of its own. A pool of the program's own shows no `malloc`.
    pub(super) fn allocates(&self, function: FunctionId) -> bool {
        let (body, unit) = (&self.program.functions[function].body, self.program.functions[function].unit);
        let types = &self.program.units[unit].types;
        types.get(body.result).pointee().is_some_and(|pointee| pointee.members().is_none())
            && (self.prepass.allocators[function] != Allocator::No || takes_size_for_void(body, types))
    }

    /// The block of one call. What the allocator writes to its own block, it writes to this one.
    pub(super) fn allocated(&mut self, site: CallSite, callee: InstanceId) -> Trace {
        let block = self.spots.all_of(Host::Block(site), Content::Plain);
        let inner = self.spots.all[block].stretch.host;
        let (caller, body) = (&self.instances[site.instance].body, &self.instances[callee].body);
        let call = &caller.calls[site.call];
        let origins = self.origins_of(callee, MOST_WRAPPERS);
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
                let bytes = self.flow.new_set(SpotFilter { pointee: Content::Plain, takes_records: false });
                self.flow.add(self.pointers[site.instance].values[argument.node], bytes, &self.spots);
                self.flow.add(Trace::Many(bytes), result, &self.spots);
            }
        }
        Trace::One(block)
    }

    fn origins_of(&mut self, instance: InstanceId, depth: usize) -> Origins {
        if let Some(known) = self.origins.get(&instance) {
            return known.clone();
        }
        let body = &self.instances[instance].body;
        let own = returned_origins(body, |_| Vec::new());
        let through_calls = returned_origins(body, |call| self.returned_arguments(CallSite { instance, call }, depth));
        self.origins.entry(instance).or_insert(Origins { own, through_calls }).clone()
    }

    /// The `void *` arguments that a call may return. Others, such as the context of an allocator, are not its block.
    fn returned_arguments(&mut self, site: CallSite, depth: usize) -> Vec<NodeId> {
        let (whole, body) = (self.whole, &self.instances[site.instance].body);
        let call = &body.calls[site.call];
        let mut is_returned_by = |callee: InstanceId, index: usize| {
            let (Instance { body, origin, .. }, deeper) = (&self.instances[callee], depth.checked_sub(1));
            deeper.filter(|_| !matches!(origin, Origin::Opaque { .. })).is_none_or(|depth| {
                let returned = self.origins_of(callee, depth).through_calls;
                body.parameters_for(call, index).any(|at| returned.contains(&body.parameters[at]))
            })
        };
        let given = call.arguments.iter().map(|argument| argument.node).enumerate();
        let plain = given.filter(|&(_, node)| body.nodes[node].ty == TypeId::VOID_POINTER);
        let returned = plain.filter(|&(index, _)| whole.calls.callees_at(site).any(|it| is_returned_by(it, index)));
        returned.map(|(_, node)| node).collect()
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
    /// Also by way of calls that may return a `void *` that they are given.
    through_calls: Vec<NodeId>,
}

/// As in `return is_wrapped ? new_object(text) : (void *)text;`, where the text is no room for an object.
pub(super) fn may_return_bytes_or_a_struct(body: &Function, types: &Types) -> bool {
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
fn returned_origins(body: &Function, mut passed_on: impl FnMut(CallId) -> Vec<NodeId>) -> Vec<NodeId> {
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
