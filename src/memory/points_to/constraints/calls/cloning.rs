//! Decides which calls get an instance of their own.
//!
//! A function is solved once for each pattern of variables that its pointer arguments are known to name (after
//! Livadas and Croll, "Program Slicing", section 2.5.3), and an allocator once for each call, both up to a cap.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Linker;
use crate::base::Id;
use crate::ir::*;
use crate::memory::points_to::network::Pointer;
use crate::memory::points_to::space::location::{LocationId, ObjectKind};
use crate::memory::points_to::{BlockType, InstancePointers};
use crate::memory::prepass::{Allocator, rough_size_of};
use crate::memory::{CallSite, Granularity, Instance, InstanceId, Method};
use crate::source::Span;

/// The instances of one function may have this many nodes together.
const NODES_PER_FUNCTION: usize = 3_000;
/// All instances beyond the first of each function may have this many, and a share of the program's size.
const NODES_FOR_ANY_PROGRAM: usize = 20_000;

#[derive(Default)]
pub(crate) struct Cloning {
    /// Some calls share an instance only because there was no room for more.
    pub(crate) is_capped: bool,
    /// The functions whose size has counted.
    pub(crate) weighed: BTreeSet<FunctionId>,
    room: usize,
    by_pattern: FxHashMap<AliasPattern, InstanceId>,
    counts: FxHashMap<FunctionId, usize>,
    /// A function in a header is one to the user, however many units have it.
    seen_sources: FxHashSet<Span>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct AliasPattern {
    function: FunctionId,
    /// The parameters that surely hold one address.
    bound: Vec<(usize, LocationId)>,
    allocating_call: Option<CallSite>,
}

impl Cloning {
    /// `size` is the program's, in nodes.
    pub(super) fn within_room(method: Method, size: usize) -> Self {
        let room = match method.granularity() {
            Granularity::ByOffset => NODES_FOR_ANY_PROGRAM + size / 4,
            Granularity::ByType => size / 16,
        };
        Self { room, ..Self::default() }
    }

    pub(crate) fn has_instance_of(&self, program: &Program, function: FunctionId) -> bool {
        let source = program.functions[function].body.source;
        self.counts.contains_key(&function) || source.is_some_and(|source| self.seen_sources.contains(&source.extent))
    }
}

impl<'p> Linker<'p> {
    pub(super) fn instance_for(&mut self, site: CallSite, function: FunctionId) -> InstanceId {
        let allocates = self.rules.network.granularity == Granularity::ByOffset
            && self.input.prepass.allocators[function] != Allocator::No;
        let pattern = AliasPattern {
            function,
            bound: self.bound_parameters(site, function),
            allocating_call: allocates.then_some(site),
        };
        if pattern.bound.is_empty() && !allocates {
            return self.shared_instance(function);
        }
        if let Some(&instance) = self.cloning.by_pattern.get(&pattern) {
            return instance;
        }
        self.cloning.weighed.insert(function);
        let size = rough_size_of(&self.input.program.functions[function].body);
        let count = self.cloning.counts.get(&function).copied().unwrap_or(0);
        let mut makers = std::iter::successors(Some(site.instance), |&instance| self.pointers[instance].maker);
        if makers.any(|maker| self.instances[maker].function() == Some(function)) {
            return self.shared_instance(function);
        }
        // Sharing an allocator merges all that it allocates, so it is the last to be denied.
        let limit = if allocates { usize::MAX } else { NODES_PER_FUNCTION };
        if (count + 1) * size > limit || size > self.cloning.room {
            self.cloning.is_capped = true;
            return self.shared_instance(function);
        }
        self.cloning.room -= if count > 0 { size } else { 0 };
        self.instance_of(pattern, Some(site))
    }

    fn bound_parameters(&self, site: CallSite, function: FunctionId) -> Vec<(usize, LocationId)> {
        let callee = &self.input.program.functions[function].body;
        if self.instances[site.instance].body.calls[site.call].manner != Manner::Plain {
            return Vec::new();
        }
        let is_worth_it = |location| match self.rules.network.space.kind(location) {
            ObjectKind::Local(..) | ObjectKind::Global(_) => {
                self.rules.network.granularity == Granularity::ByOffset
                    || !self.rules.network.space.is_at_record(location)
            }
            ObjectKind::Function(_) | ObjectKind::LibraryFunction(_) | ObjectKind::Heap => {
                self.rules.network.granularity == Granularity::ByOffset
            }
            _ => false,
        };
        let fixed = self.arguments(site).into_iter().take(callee.parameters.len() - usize::from(callee.is_variadic));
        let bound = fixed.enumerate().filter_map(|(index, pointer)| match pointer {
            Pointer::One(location) if is_worth_it(location) => Some((index, location)),
            _ => None,
        });
        bound.collect()
    }

    /// The instance that any call may use.
    pub(super) fn shared_instance(&mut self, function: FunctionId) -> InstanceId {
        let pattern = AliasPattern { function, bound: Vec::new(), allocating_call: None };
        self.cloning.by_pattern.get(&pattern).copied().unwrap_or_else(|| self.instance_of(pattern, None))
    }

    fn instance_of(&mut self, pattern: AliasPattern, site: Option<CallSite>) -> InstanceId {
        let function = &self.input.program.functions[pattern.function];
        let id = self.new_instance(Instance::of_function(self.input.program, pattern.function), site);
        for &(index, location) in &pattern.bound {
            self.pointers[id].parameters[index] = Pointer::One(location);
        }
        *self.cloning.counts.entry(pattern.function).or_default() += 1;
        self.cloning.seen_sources.extend(function.body.source.map(|source| source.extent));
        self.cloning.by_pattern.insert(pattern, id);
        id
    }

    pub(super) fn new_instance(&mut self, instance: Instance, site: Option<CallSite>) -> InstanceId {
        let count = instance.body.parameters.len();
        let result = self.rules.network.solver.new_sets(1 + count);
        let types = instance.types(self.input.program);
        let parameter = |(index, &node): (usize, &NodeId)| match self
            .rules
            .network
            .can_hold_pointer(types.get(instance.body.nodes[node].ty))
        {
            true => Pointer::Many(result.plus(1 + index)),
            false => Pointer::None,
        };
        let parameters = instance.body.parameters.iter().enumerate().map(parameter).collect();
        let (allocates, maker) = (site.and_then(|site| self.allocated_type(site)), site.map(|site| site.instance));
        self.pointers.push(InstancePointers { parameters, result, allocates, maker, ..InstancePointers::default() });
        self.instances.push(instance)
    }

    /// What a block from this call is taken to hold: the larger of what it and its caller's caller expect.
    fn allocated_type(&self, site: CallSite) -> Option<BlockType<'p>> {
        let caller = &self.instances[site.instance];
        let Call { allocates, taken_as, .. } = caller.body.calls[site.call];
        let own = allocates
            .map(|ty| BlockType { ty: caller.types(self.input.program).get(ty), is_firm: taken_as == allocates });
        let is_returned = caller
            .function()
            .is_some_and(|function| self.input.prepass.facts[function].returned_calls.contains(&site.call));
        let inherited = self.pointers[site.instance].allocates.filter(|_| is_returned);
        [inherited, own].into_iter().flatten().reduce(|outer, inner| BlockType {
            ty: if outer.ty.size() > inner.ty.size() { outer.ty } else { inner.ty },
            is_firm: outer.ty.layout_key() == inner.ty.layout_key() && (outer.is_firm || inner.is_firm),
        })
    }
}
