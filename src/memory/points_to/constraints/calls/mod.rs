//! Links calls to instances, and makes up the bodies of those that have none.

mod cloning;
mod indirect;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use self::cloning::Cloning;
use self::indirect::LinkBudget;
use super::devices;
use super::outside::Outside;
use crate::base::IdVec;
use crate::ir::*;
use crate::memory::models::{self, ModelledCalls};
use crate::memory::points_to::network::{Network, Pointer};
use crate::memory::points_to::rules::{Errand, Rules};
use crate::memory::points_to::solver::SetId;
use crate::memory::points_to::{Givens, InstancePointers};
use crate::memory::prepass::Allocator;
use crate::memory::{CallSite, Granularity, Instance, InstanceId, Link, LinkId, Method, Origin, Roots};

/// The instances and links so far, and the constraints that they are part of.
pub(super) struct Linker<'p> {
    input: Givens<'p>,
    pub(super) rules: Rules<'p>,
    pub(super) outside: Outside<'p>,
    pub(super) instances: IdVec<InstanceId, Instance>,
    pub(super) pointers: IdVec<InstanceId, InstancePointers<'p>>,
    pub(super) links: IdVec<LinkId, Link>,
    pub(super) cloning: Cloning,
    link_budget: LinkBudget,
    ledger: Ledger,
    modelled: ModelledCalls<'p>,
}

/// What is made or linked only once.
#[derive(Default)]
struct Ledger {
    /// Of the calls that can have several callees.
    linked: FxHashSet<(CallSite, Entity)>,
    opaque: FxHashSet<CallSite>,
    callbacks: Option<InstanceId>,
    /// The start's call of the entry points, and the one that a callback may make.
    entries: Option<CallSite>,
    reentries: Option<CallSite>,
    exported: Vec<InstanceId>,
}

impl<'p> Linker<'p> {
    pub(super) fn new(input: Givens<'p>, method: Method, roots: &Roots) -> Self {
        let (instances, pointers, links) = Default::default();
        Self {
            input,
            rules: Rules::new(Network::new(method, input.size)),
            outside: Outside::new(input, roots),
            instances,
            pointers,
            links,
            cloning: Cloning::within_room(method, input.size),
            link_budget: LinkBudget::new(roots.budgets, input.size),
            ledger: Ledger::default(),
            modelled: ModelledCalls::default(),
        }
    }

    /// Makes the start of the program.
    pub(super) fn start(&mut self, roots: &Roots) {
        let program = self.input.program;
        let status = program.mains().next().and(program.global_named("exit.status"));
        let (body, calls) = models::start_body(self.outside.is_open, status);
        let instance = self.new_instance(Instance { body: Arc::new(body), unit: None, origin: Origin::Start }, None);
        let [initialisers, unasked, entries] = calls.map(|call| CallSite { instance, call });
        self.ledger.entries = Some(entries);
        for function in program.functions.ids().filter(|&function| program.function_symbol(function).is_none()) {
            let callee = self.shared_instance(function);
            self.links.push(Link { site: initialisers, callee });
        }
        self.link_hardware(unasked, entries);
        for main in program.mains() {
            let callee = self.shared_instance(main);
            self.links.push(Link { site: entries, callee });
            self.outside.pass_command_line(&mut self.rules, &self.pointers[callee]);
        }
        if self.outside.is_open {
            self.outside.expose_globals(&mut self.rules);
        }
        roots.exported.iter().for_each(|&function| self.call_from_outside(function));
        self.ledger.exported = roots.exported.iter().map(|&function| self.shared_instance(function)).collect();
    }

    /// `unasked` is the call of what may run at any time, and `entries` that of `main`.
    fn link_hardware(&mut self, unasked: CallSite, entries: CallSite) {
        let program = self.input.program;
        for function in devices::unasked_functions(program) {
            // The handler of a reset starts the program, and interrupts nothing.
            let site = if devices::starts_program(program, function) { entries } else { unasked };
            let callee = self.shared_instance(function);
            self.links.push(Link { site, callee });
        }
        if program.units.iter().any(|unit| unit.uses_devices) {
            let device = Instance { body: Arc::new(models::device_body()), unit: None, origin: Origin::Device };
            let callee = self.new_instance(device, None);
            self.links.push(Link { site: unasked, callee });
        }
    }

    pub(super) fn call_from_outside(&mut self, function: FunctionId) {
        let (callee, Some(site)) = (self.shared_instance(function), self.ledger.entries) else { return };
        if self.ledger.linked.insert((site, Entity::Function(function))) {
            self.links.push(Link { site, callee });
            self.outside.pass_arguments(&mut self.rules, &self.instances[callee], &self.pointers[callee]);
        }
    }

    /// `pointer` is the one that it calls through, if any.
    pub(super) fn link_call(&mut self, site: CallSite, callee: &Callee, pointer: Pointer) {
        match (callee, self.instances[site.instance].unit) {
            (&Callee::Symbol(symbol), Some(unit)) => self.call_anew(site, self.input.program.entity(unit, symbol)),
            (Callee::Pointer(_), _) => match pointer {
                Pointer::None => {}
                Pointer::One(target) => {
                    self.rules.network.solver.work += 1;
                    self.call_locations(site, std::iter::once(target));
                }
                Pointer::Many(set) => self.rules.request(set, Errand::Call(site)),
            },
            (Callee::Opaque(why), _) => self.call_opaque(site, why, why.clone(), true),
            (Callee::Callbacks, _) => {
                let made =
                    || Instance { body: Arc::new(models::callbacks_body()), unit: None, origin: Origin::Callbacks };
                let callee = self.ledger.callbacks.unwrap_or_else(|| self.new_instance(made(), None));
                self.ledger.callbacks = Some(callee);
                self.links.push(Link { site, callee });
                // While the program waits, another thread of the outside caller's may enter it.
                let waits = !matches!(self.instances[site.instance].origin, Origin::Opaque { .. });
                if waits && !self.ledger.exported.is_empty() {
                    self.link_call(site, &Callee::OutsideCaller, Pointer::None);
                }
            }
            (Callee::OutsideCaller, _) => {
                let callee = self.ledger.reentries.unwrap_or_else(|| self.add_outside_caller()).instance;
                self.links.push(Link { site, callee });
            }
            (Callee::Roots | Callee::Symbol(_), _) => {}
        }
    }

    fn add_outside_caller(&mut self) -> CallSite {
        let (body, call) = models::outside_caller_body();
        let instance =
            self.new_instance(Instance { body: Arc::new(body), unit: None, origin: Origin::Callbacks }, None);
        let site = *self.ledger.reentries.insert(CallSite { instance, call });
        self.ledger.exported.iter().for_each(|&callee| _ = self.links.push(Link { site, callee }));
        site
    }

    fn call_anew(&mut self, site: CallSite, entity: Entity) {
        let global = match entity {
            Entity::Global(global) => global,
            Entity::Function(function) => {
                let callee = self.instance_for(site, function);
                return self.link(site, callee, self.input.prepass.allocators[function] == Allocator::Wrapper);
            }
        };
        let (program, caller) = (self.input.program, &self.instances[site.instance]);
        let name = &program.globals[global].name;
        let Some(model) = self.input.models_of[global] else {
            let is_installed = program.global_symbol(global).is_some_and(|(symbol, _)| symbol.is_system);
            return self.call_opaque(site, name, format!("{name}() has no body"), !is_installed);
        };
        self.outside.foreign.note_modelled(program, global);
        let instance = self.modelled.instance((name, model), site, caller, program);
        let callee = self.new_instance(instance, Some(site));
        // It has one caller, so an address that is sure there is sure here.
        for (index, pointer) in self.arguments(site).into_iter().enumerate() {
            if self.instances[site.instance].body.calls[site.call].manner == Manner::Plain {
                self.pointers[callee].parameters[index] = pointer;
            }
        }
        self.link(site, callee, false);
    }

    fn call_opaque(&mut self, site: CallSite, name: &str, why: String, knows_globals: bool) {
        if knows_globals {
            self.outside.let_globals_escape(&mut self.rules);
        }
        if self.ledger.opaque.insert(site) {
            let is_by_pointer =
                matches!(self.instances[site.instance].body.calls[site.call].callee, Callee::Pointer(_));
            let body = Arc::new(models::opaque_body(
                name,
                is_by_pointer && !self.ledger.exported.is_empty(),
                self.input.sets_jumps,
            ));
            let callee =
                self.new_instance(Instance { body, unit: None, origin: Origin::Opaque { site, why } }, Some(site));
            self.link(site, callee, false);
            if knows_globals && self.outside.is_open {
                self.hand_out_arguments(site);
            }
        }
    }

    /// Unknown code that belongs to the program may be the outside caller's.
    fn hand_out_arguments(&mut self, site: CallSite) {
        let caller = &self.instances[site.instance];
        for (argument, value) in caller.body.calls[site.call].arguments.iter().zip(self.arguments(site)) {
            let ty = caller.types(self.input.program).get(caller.body.nodes[argument.node].ty);
            self.outside.hand_out(&mut self.rules, value, ty);
        }
    }

    /// The structs that pass by value between the program and unknown code.
    fn hand_over_structs(&mut self, site: CallSite, callee: InstanceId) {
        let (caller, callee) = (&self.instances[site.instance], &self.instances[callee]);
        let call = &caller.body.calls[site.call];
        let (own, types): (_, Vec<TypeId>) = match (&caller.origin, &callee.origin) {
            (Origin::Callbacks, _) => {
                let parameters = callee.body.parameters.iter().map(|&node| callee.body.nodes[node].ty);
                (callee, parameters.chain([callee.body.result]).collect())
            }
            (_, Origin::Opaque { .. }) => {
                let nodes = call.arguments.iter().map(|argument| argument.node).chain(call.result);
                (caller, nodes.map(|node| caller.body.nodes[node].ty).collect())
            }
            _ => return,
        };
        let escaped = self.outside.escaped(&mut self.rules);
        for ty in types {
            self.outside.foreign.hand_over(&mut self.rules, own.types(self.input.program).get(ty), escaped);
        }
    }

    fn link(&mut self, site: CallSite, callee: InstanceId, is_wrapper: bool) {
        self.links.push(Link { site, callee });
        if self.rules.network.granularity == Granularity::ByType {
            self.hand_over_structs(site, callee);
        }
        let (call, body) = (&self.instances[site.instance].body.calls[site.call], &self.instances[callee].body);
        let arguments = self.arguments(site);
        for (index, &argument) in arguments.iter().enumerate() {
            for parameter in body.parameters_for(call, index) {
                if let Pointer::Many(set) = self.pointers[callee].parameters[parameter] {
                    self.rules.network.flow(argument, set);
                }
            }
        }
        let Some(Pointer::Many(to)) = call.result.map(|result| self.pointers[site.instance].values[result]) else {
            return;
        };
        if is_wrapper && self.rules.network.granularity == Granularity::ByType && !self.returns_as_wrapper(site) {
            return self.name_result_by_type(site, callee, &arguments, to);
        }
        self.rules.network.solver.include(self.pointers[callee].result, to);
    }

    /// An allocator's blocks are told apart by the type that its caller takes them as.
    fn name_result_by_type(&mut self, site: CallSite, allocator: InstanceId, arguments: &[Pointer], to: SetId) {
        let caller = &self.instances[site.instance];
        let (call, types) = (&caller.body.calls[site.call], caller.types(self.input.program));
        let taken_as = types.get(call.taken_as.unwrap_or(TypeId::CHAR));
        let block = self.rules.typed.block_for(&mut self.rules.network, allocator, taken_as);
        self.rules.network.solver.insert(to, block);
        // It may return the block that it was given, as `realloc` does.
        for (argument, &pointer) in call.arguments.iter().zip(arguments) {
            let pointee = types.get(caller.body.nodes[argument.node].ty).pointee();
            if pointee.is_some_and(|pointee| pointee.record().is_none()) {
                self.rules.network.flow(pointer, to);
            }
        }
    }

    /// Whether the caller is an allocator too, and hands this call's block on.
    pub(super) fn returns_as_wrapper(&self, site: CallSite) -> bool {
        self.instances[site.instance].function().is_some_and(|caller| {
            self.input.prepass.allocators[caller] == Allocator::Wrapper
                && self.input.prepass.facts[caller].returned_calls.contains(&site.call)
        })
    }

    fn arguments(&self, site: CallSite) -> SmallVec<[Pointer; 8]> {
        let arguments = &self.instances[site.instance].body.calls[site.call].arguments;
        arguments.iter().map(|argument| self.pointers[site.instance].values[argument.node]).collect()
    }
}
