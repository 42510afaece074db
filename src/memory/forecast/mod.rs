//! Guesses the likely memory of an edited program from that of the version before, for the time that it takes to follow
//! pointers again. It may miss more than a likely memory does, and hold what the edit has ended.
//!
//! ```c
//! job->state = 2;         // a new access to a landmark goes where all others to that do
//! *count = 0;             // any other goes where one of the same look did in this function, or else nowhere
//! finish(job);            // a new call runs the instance that most others do
//! strcpy(name, label);    // and that of a library function touches what its arguments are known to point to
//! ```
//!
//! A function that did not run before gets an instance, in which only landmarks are known. The others keep their
//! numbers, so the regions stay as they are.

mod signature;

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::signature::{Signature, Signatures};
use super::calls::returning::endings_alone;
use super::models::{self, ModelledCalls};
use super::{
    Access, Aliasing, CallGraph, CallSite, Instance, InstanceId, Link, Memory, Mode, Models, Origin, Prepassed, Region,
    Regions, Timing,
};
use crate::base::{Cancelled, Id, IdVec, Monitor, Rows};
use crate::ir::{Base, CallId, Callee, Entity, FunctionBuilder, FunctionId, NodeId, Program, Renumbering};

/// The new version's instances, made in order.
struct Guesser<'a> {
    old: &'a Memory,
    earlier: Prepassed<'a>,
    program: &'a Program,
    models: &'a Models,
    /// From the earlier version to this one, and back.
    onward: Renumbering,
    back: &'a Renumbering,
    instances: IdVec<InstanceId, Instance>,
    accesses: Rows<InstanceId, Access>,
    /// For each instance whose body is another, what has become of each of its old calls.
    fates: FxHashMap<InstanceId, IdVec<CallId, Option<CallId>>>,
    new_calls: Vec<CallSite>,
    /// Of each function, the instance that most calls run.
    usual: IdVec<FunctionId, Option<InstanceId>>,
}

/// What one instance's old accesses touched, by where they went. An argument has no mode.
type OldAccesses = FxHashMap<(Signature, Option<Mode>), Access>;

impl Memory {
    /// `self` is the likely memory of `earlier`, which links the same files. `back` leads to its numbers.
    pub(crate) fn forecast(
        &self,
        earlier: Prepassed,
        back: &Renumbering,
        Prepassed { program, prepass }: Prepassed,
        models: &Models,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        let (instances, accesses, fates, new_calls) = Default::default();
        let onward = Renumbering::between(earlier.program, program);
        let usual = IdVec::filled(None, program.functions.len());
        let mut guesser =
            Guesser { old: self, earlier, program, models, onward, back, instances, accesses, fates, new_calls, usual };
        self.instances.ids().for_each(|instance| guesser.carry(instance));
        let mut links: IdVec<_, Link> = self.calls.links.iter().filter_map(|link| guesser.carried(link)).collect();
        while let Some(site) = guesser.new_calls.pop() {
            links.push(guesser.link(site));
        }
        let Guesser { instances, accesses, fates, onward, .. } = guesser;

        let mut traits = self.traits();
        for added in &instances.as_slice()[self.instances.len()..] {
            traits.timings.push(added.site().map_or(Timing::InOrder, |site| traits.timings[site.instance]));
            traits.endings.push(endings_alone(&added.body));
            Arc::make_mut(&mut traits.is_allocator).push(false);
        }
        let mut aliasing = self.aliasing();
        let is_edited = |&id: &InstanceId| {
            accesses[id] != *self.regions.accesses_of(id) || !instances[id].body.has_same_flow(&self.instances[id].body)
        };
        aliasing.residue.edited = fates.into_keys().filter(is_edited).collect();
        let Regions { all, sets, at_landmarks, none, accesses: _ } = &*self.regions;
        let all =
            all.iter().map(|&it| Region { global: it.global.and_then(|old| onward.globals[old]), ..it }).collect();
        let (sets, at_landmarks, none) = (sets.clone(), at_landmarks.clone(), none.clone());
        let regions = Arc::new(Regions { all, sets, accesses, at_landmarks, none });
        let calls = CallGraph::new(&instances, links).into();
        Self::likely(program, prepass, Aliasing { instances, calls, regions, ..aliasing }, traits, monitor)
    }
}

impl Guesser<'_> {
    /// That of a made-up instance must come after that of its caller.
    fn carry(&mut self, id: InstanceId) {
        let (before, known) = (&self.old.instances[id], self.old.regions.accesses_of(id));
        let instance = self.moved(before);
        if Arc::ptr_eq(&instance.body, &before.body) {
            self.accesses.push(known.iter().copied());
        } else {
            let (old, new) = (Signatures::of(self.earlier.program, before), Signatures::of(self.program, &instance));
            let mut at_targets = OldAccesses::default();
            for (node, &access) in before.body.nodes.ids().zip(known).filter(|(_, access)| access.set().is_some()) {
                let mode = Mode::of(before.body.nodes[node].op);
                at_targets.extend(old.of_target(node).map(|target| ((target, mode), access)));
            }
            self.accesses.push(self.accesses_of(&instance, &new, &at_targets));

            let mut old_calls: FxHashMap<Signature, VecDeque<CallId>> = FxHashMap::default();
            before.body.calls.ids().for_each(|call| old_calls.entry(old.of_call(call)).or_default().push_back(call));
            let mut fates = IdVec::filled(None, before.body.calls.len());
            for call in instance.body.calls.ids() {
                match old_calls.get_mut(&new.of_call(call)).and_then(VecDeque::pop_front) {
                    Some(same) => fates[same] = Some(call),
                    None => self.new_calls.push(CallSite { instance: id, call }),
                }
            }
            self.fates.insert(id, fates);
        }
        if let Some(function) = instance.function() {
            let most_called =
                self.usual[function].into_iter().chain([id]).max_by_key(|&it| self.old.calls.callers[it].len());
            self.usual[function] = most_called;
        }
        self.instances.push(instance);
    }

    /// One whose function is gone is left empty, and so is one that was made up for a call that is.
    fn moved(&self, before: &Instance) -> Instance {
        let emptied =
            || Instance { body: FunctionBuilder::new("").finish().into(), unit: None, origin: Origin::Device };
        if let Some(function) = before.function() {
            return self.onward.functions[function]
                .map_or_else(emptied, |function| Instance::of_function(self.program, function));
        }
        let mut instance = before.clone();
        let Some(old_site) = before.site().filter(|site| self.fates.contains_key(&site.instance)) else {
            return instance;
        };
        let Some(new_site) = self.site(old_site) else { return emptied() };
        match &mut instance.origin {
            Origin::Opaque { site, .. } => *site = new_site,
            // A model's body has the types of its caller's unit, which may be numbered anew.
            _ => instance = self.modelled(new_site, &before.body.name).unwrap_or_else(emptied),
        }
        instance
    }

    fn site(&self, old: CallSite) -> Option<CallSite> {
        self.fates.get(&old.instance).map_or(Some(old), |fates| Some(CallSite { call: fates[old.call]?, ..old }))
    }

    fn carried(&self, old: &Link) -> Option<Link> {
        Some(Link { site: self.site(old.site)?, ..*old })
    }

    fn accesses_of(&self, instance: &Instance, signatures: &Signatures, at_targets: &OldAccesses) -> Vec<Access> {
        let access = |node| self.access(instance, node, signatures.of_target(node), at_targets);
        instance.body.nodes.ids().map(|node| access(node).unwrap_or(Access::None)).collect()
    }

    fn access(
        &self,
        instance: &Instance,
        node: NodeId,
        target: Option<Signature>,
        at_targets: &OldAccesses,
    ) -> Option<Access> {
        let (target, mode) = (target?, Mode::of(instance.body.nodes[node].op));
        let at_landmark = || {
            let landmark =
                self.earlier.prepass.landmarks.named_at(self.program, self.back, instance.function()?, node)?;
            Some(self.old.regions.at_landmarks.get(landmark)?[usize::from(mode == Some(Mode::Write))])
        };
        let in_any_mode = || {
            let modes = [Some(Mode::Write), None, Some(Mode::Read)].into_iter();
            modes.filter_map(|mode| at_targets.get(&(target, mode))).find_map(|&access| unsure(access))
        };
        Access::private(&instance.body, instance.types(self.program), node)
            .or_else(|| at_targets.get(&(target, mode)).copied())
            .or_else(at_landmark)
            .or_else(in_any_mode)
    }

    /// For a call that is new.
    fn link(&mut self, site: CallSite) -> Link {
        let caller = &self.instances[site.instance];
        let call = &caller.body.calls[site.call];
        let entity = match (&call.callee, caller.unit) {
            (&Callee::Symbol(symbol), Some(unit)) => Some(self.program.entity(unit, symbol)),
            _ => None,
        };
        let modelled = match entity {
            Some(Entity::Function(function)) => return Link { site, callee: self.usual_instance(function) },
            Some(Entity::Global(global)) => self.modelled(site, &self.program.globals[global].name),
            _ => None,
        };
        let callee = modelled.unwrap_or_else(|| Instance {
            body: models::pure_body(call.arguments.len()).into(),
            unit: None,
            origin: Origin::Library { site, returns_twice: false, shares: false, frees: None },
        });
        let behind_argument = |node| {
            let Base::Pointer(pointer) = callee.body.place_of(node)?.base else { return None };
            let argument = call.arguments.get(callee.body.parameters.iter().position(|&own| own == pointer)?)?;
            Mode::of(callee.body.nodes[node].op).and(unsure(self.accesses[site.instance][argument.node.index()]))
        };
        let accesses =
            Vec::from_iter(callee.body.nodes.ids().map(|node| behind_argument(node).unwrap_or(Access::None)));
        self.accesses.push(accesses);
        Link { site, callee: self.instances.push(callee) }
    }

    fn usual_instance(&mut self, function: FunctionId) -> InstanceId {
        if let Some(known) = self.usual[function] {
            return known;
        }
        let (id, instance) = (self.instances.next_id(), Instance::of_function(self.program, function));
        self.accesses.push(self.accesses_of(
            &instance,
            &Signatures::of(self.program, &instance),
            &OldAccesses::default(),
        ));
        self.new_calls.extend(instance.body.calls.ids().map(|call| CallSite { instance: id, call }));
        *self.usual[function].insert(self.instances.push(instance))
    }

    fn modelled(&self, site: CallSite, name: &str) -> Option<Instance> {
        let (model, caller) = (self.models.find(name)?, &self.instances[site.instance]);
        Some(ModelledCalls::default().instance((name, model), site, caller, self.program))
    }
}

fn unsure(access: Access) -> Option<Access> {
    Some(Access::Shared { regions: access.set()?, is_sure: false })
}
