//! Makes the constraints of the code that the roots reach, and solves them. Solving finds more code, so the two take
//! turns: [`nodes`] constrains an instance, [`calls`] links its calls, and the rules then run until they settle.

mod calls;
mod devices;
mod foreign;
mod nodes;
mod outside;

use std::sync::Arc;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use self::calls::Linker;
use self::nodes::Nodes;
use super::network::Pointer;
use super::rules::{Advance, Errand, Rules};
use super::solver::SetId;
use super::space::location::{LocationSet, ObjectKind};
use super::{Conversion, Givens, InstancePointers, Placed, Solved};
use crate::base::{Cancelled, Id, IdVec, Monitor};
use crate::ir::{Callee, Function, FunctionId, LinkedFunction, Program};
use crate::memory::aliasing::Footing;
use crate::memory::prepass::{Facts, Landmark, LandmarkId};
use crate::memory::{Budgets, CallSite, Granularity, Instance, InstanceId, Method, Roots};

/// The analysis by offset may do this much work, and this much more for each node of the program.
const WORK_FOR_ANY_PROGRAM: usize = 1_000_000;
const WORK_PER_NODE: usize = 12;
/// The analysis by type pools sets with more locations, once it has done that same work for any program.
const LARGEST_UNPOOLED: usize = 128;
/// A program of this size comes to that work in any case, so its pool is open from the start.
const NODES_OF_A_POOLED_PROGRAM: usize = 200_000;
/// The analysis by offset has also failed once this many members were sought in objects that do not seem to have them.
const MISFITS_FOR_ANY_PROGRAM: usize = 1_500;

/// Why there is no solution. The analysis by type never gives up.
pub(super) enum Stop {
    Exploded(Excess, Footing),
    Cancelled,
}

pub(super) enum Excess {
    Misfits,
    Work,
}

/// Whether to keep what tells how a solution came about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Answering,
    Explaining,
}

struct Attempt<'a, 'p> {
    input: Givens<'p>,
    monitor: &'a dyn Monitor,
    linker: Linker<'p>,
    /// The first instance whose constraints are still to be made.
    waiting: InstanceId,
    landmarks: IdVec<LandmarkId, Placed>,
    /// By the address of a body, which many instances may share.
    made_up_facts: FxHashMap<usize, Arc<Facts>>,
    conversions: Option<Vec<Conversion>>,
}

pub(super) fn solve<'p>(
    input: Givens<'p>,
    method: Method,
    roots: &Roots,
    purpose: Purpose,
    monitor: &dyn Monitor,
) -> Result<Solved<'p>, Stop> {
    let mut linker = Linker::new(input, method, roots);
    let Rules { network, typed, .. } = &mut linker.rules;
    network.solver.journal = (purpose == Purpose::Explaining).then(Default::default);
    if method.granularity() == Granularity::ByType {
        typed.relate_puns(network, input.puns);
        if roots.budgets == Budgets::Spent {
            network.solver.open_pool(0);
        }
    }
    linker.start(roots);
    let conversions = (purpose == Purpose::Explaining).then(Vec::new);
    let landmarks =
        input.prepass.landmarks(method.granularity()).iter().map(|it| place(input, &mut linker, it)).collect();
    let (waiting, made_up_facts) = (InstanceId::new(0), FxHashMap::default());
    let mut attempt = Attempt { input, monitor, linker, waiting, landmarks, made_up_facts, conversions };
    attempt.settle_with_views()?;
    // One at a time, since each may reach the next.
    for &function in &roots.leftovers {
        // By type, the structs of the code that runs are the outside caller's already.
        let shares_structs = method.granularity() == Granularity::ByOffset && exports_structs(input.program, function);
        if shares_structs || !attempt.linker.cloning.has_instance_of(input.program, function) {
            attempt.linker.call_from_outside(function);
            attempt.settle()?;
        }
    }
    attempt.settle_with_views()?;
    Ok(attempt.finish(method))
}

/// Whether other code could call it to get a struct, or to have one worked on.
fn exports_structs(program: &Program, function: FunctionId) -> bool {
    let LinkedFunction { unit, ref body, .. } = program.functions[function];
    let mut passed = body.parameters.iter().map(|&node| body.nodes[node].ty).chain([body.result]);
    program.function_symbol(function).is_some_and(|symbol| !symbol.is_internal)
        && passed.any(|ty| program.units[unit].types.get(ty).pointee().is_some_and(|it| it.record().is_some()))
}

impl Stop {
    pub(super) fn having_seen(self, more: Footing) -> Self {
        match self {
            Self::Exploded(excess, seen) => Self::Exploded(excess, seen.with(more)),
            Self::Cancelled => self,
        }
    }
}

fn place<'p>(Givens { program, prepass, .. }: Givens<'p>, linker: &mut Linker<'p>, landmark: &Landmark) -> Placed {
    let function = &program.functions[landmark.function];
    let mut nodes = Nodes {
        program,
        id: Instance::START,
        body: &function.body,
        unit: Some(function.unit),
        types: &program.units[function.unit].types,
        facts: &prepass.facts[landmark.function],
        skeleton: None,
        copies_bytes: false,
        is_model: false,
        supplies_allocator: false,
        pointers: &mut InstancePointers::default(),
        rules: &mut linker.rules,
        outside: &mut linker.outside,
        conversions: None,
    };
    nodes.place(landmark)
}

impl<'p> Attempt<'_, 'p> {
    fn settle_with_views(&mut self) -> Result<(), Stop> {
        self.settle()?;
        while self.linker.outside.follow_views(&mut self.linker.rules) {
            self.settle()?;
        }
        Ok(())
    }

    fn settle(&mut self) -> Result<(), Stop> {
        for round in 0usize.. {
            if round.is_multiple_of(1024) {
                self.monitor.check().map_err(|Cancelled| Stop::Cancelled)?;
            }
            self.keep_to_budget()?;
            // Sets settle before more code is added, so that an explosion shows early.
            match self.linker.rules.advance() {
                Advance::Applied => {}
                Advance::Due(request, locations) => self.serve(request, &locations),
                Advance::Settled if self.waiting < self.linker.instances.next_id() => self.constrain_next(),
                Advance::Settled if self.linker.rules.network.solver.release_pool() => {}
                Advance::Settled => break,
            }
        }
        Ok(())
    }

    fn keep_to_budget(&mut self) -> Result<(), Stop> {
        let (network, size) = (&mut self.linker.rules.network, self.input.size);
        match network.granularity {
            Granularity::ByOffset if network.space.misfits > MISFITS_FOR_ANY_PROGRAM + size / 200 => {
                Err(self.exploded(Excess::Misfits))
            }
            Granularity::ByOffset if network.solver.work > WORK_FOR_ANY_PROGRAM + WORK_PER_NODE * size => {
                Err(self.exploded(Excess::Work))
            }
            Granularity::ByType if network.solver.work > WORK_FOR_ANY_PROGRAM || size >= NODES_OF_A_POOLED_PROGRAM => {
                network.solver.open_pool(LARGEST_UNPOOLED);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn exploded(&self, excess: Excess) -> Stop {
        let constrained = &self.linker.instances.as_slice()[..self.waiting.index()];
        let seen_by_offset = constrained.iter().filter_map(Instance::function).collect();
        Stop::Exploded(excess, Footing { seen_by_offset, weighed: self.linker.cloning.weighed.clone() })
    }

    fn serve(&mut self, request: Errand<'p>, locations: &LocationSet) {
        let linker = &mut self.linker;
        match request {
            Errand::Call(site) => {
                let code = Vec::from_iter(locations.common(&linker.rules.network.space.code));
                linker.call_locations(site, code.into_iter())
            }
            Errand::HandedOut => locations.iter().for_each(|location| {
                if let ObjectKind::Function(function) = linker.rules.network.space.kind(location) {
                    linker.call_from_outside(function);
                }
            }),
            Errand::Held(pointee) => {
                locations.iter().for_each(|location| linker.outside.look_into(&mut linker.rules, location, pointee))
            }
            Errand::Member { record, offset, to } => locations.iter().for_each(|location| {
                let member = linker.outside.member(&mut linker.rules, location, record, offset);
                linker.rules.network.flow(member, to);
            }),
        }
    }

    fn constrain_next(&mut self) {
        let (id, input) = (self.waiting, self.input);
        self.waiting = id.plus(1);
        let instance = &self.linker.instances[id];
        let (body, made_up) = (instance.body.clone(), &mut None);
        let facts = match instance.function() {
            Some(function) => &*input.prepass.facts[function],
            None => {
                let find = || Facts::of_made_up(&body, instance.types(input.program)).into();
                &**made_up.insert(self.made_up_facts.entry(Arc::as_ptr(&body).addr()).or_insert_with(find).clone())
            }
        };
        self.nodes(id, &body, facts).constrain();
        self.note_conversions_at_landmarks(id);
        for (call, own) in body.calls.enumerated() {
            let pointer = match own.callee {
                Callee::Pointer(node) => self.nodes(id, &body, facts).value(node),
                _ => Pointer::None,
            };
            self.linker.link_call(CallSite { instance: id, call }, &own.callee, pointer);
        }
    }

    fn note_conversions_at_landmarks(&mut self, id: InstanceId) {
        let (Some(conversions), Linker { instances, rules, .. }) = (&mut self.conversions, &mut self.linker) else {
            return;
        };
        let (instance, granularity) = (&instances[id], rules.network.granularity);
        for (node, landmark) in self.input.prepass.landmarks_in(instance, granularity) {
            if let Some(pointer) = self.landmarks[landmark].followed
                && let Some(record) =
                    instance.types(self.input.program).get(instance.body.nodes[node].ty).pointed_record()
            {
                let record = rules.typed.instances_of(&mut rules.network, record);
                conversions.push(Conversion { instance: id, node, pointer, record });
            }
        }
    }

    fn nodes<'a>(&'a mut self, id: InstanceId, body: &'a Function, facts: &'a Facts) -> Nodes<'a, 'p> {
        let (Givens { program, prepass, .. }, instance) = (self.input, &self.linker.instances[id]);
        Nodes {
            program,
            id,
            body,
            unit: instance.unit,
            types: instance.types(program),
            facts,
            skeleton: prepass.skeleton(instance, self.linker.rules.network.granularity),
            copies_bytes: instance.function().is_some_and(|function| prepass.byte_copiers[function]),
            is_model: instance.site().is_some(),
            supplies_allocator: instance.site().is_some_and(|site| self.linker.returns_as_wrapper(site)),
            pointers: &mut self.linker.pointers[id],
            rules: &mut self.linker.rules,
            outside: &mut self.linker.outside,
            conversions: self.conversions.as_mut(),
        }
    }

    /// Adds the covers that rest on the solved sets.
    fn finish(self, method: Method) -> Solved<'p> {
        let Linker { mut rules, mut outside, instances, pointers, links, cloning, .. } = self.linker;
        devices::overlay_placed_variables(self.input.program, &mut outside, &mut rules);
        let nowhere = outside.absolute(&mut rules);
        outside.let_bytes_cover_arguments(&mut rules);
        outside.let_unknown_code_use_libraries(&mut rules);
        let Rules { network, mut typed, .. } = rules;
        typed.let_pools_cover_blocks(&network, &pointers);
        let mut merged = UnionFind::new(network.solver.len());
        typed.merged().iter().for_each(|it| _ = merged.union(it.cells[0].index(), it.cells[1].index()));
        let leaders = merged.into_labeling().into_iter().map(SetId::new).collect();
        typed.covers.settle(&network.space, &leaders);
        Solved {
            program: self.input.program,
            prepass: self.input.prepass,
            landmarks: self.landmarks,
            method: if network.solver.has_pool() { Method::Pooled } else { method },
            network,
            typed,
            leaders,
            nowhere,
            instances,
            pointers,
            links,
            is_cloning_capped: cloning.is_capped,
            footing: Footing { weighed: cloning.weighed, ..Footing::default() },
            conversions: self.conversions.unwrap_or_default(),
        }
    }
}
