//! Who calls whom, by name or through a pointer.

use crate::base::id_range;
use crate::ir::{CallId, Callee, Entity, Function, FunctionId, NodeId, Referent};
use crate::memory::{CallSite, InstanceId, Origin};
use crate::query::engine::world::World;
use crate::query::select::navigation::{NamedThing, outline};
use crate::query::{Analysis, CallLink, Calls};
use crate::source::{FileId, Span};

impl Analysis {
    /// The calls of the function named at `offset`, which needs no body, or else of the one around it.
    pub(crate) fn callers(&self, file: FileId, offset: u32) -> Option<Calls> {
        let of_name = self.function_named_at(file, offset);
        let (named, name) = of_name.or_else(|| {
            let body = &self.program.functions[*self.functions_around(file, offset).first()?].body;
            Some((NamedThing::DeclaredAt(body.source?.name), body.name.clone()))
        })?;
        let mut links = Vec::new();
        for (function, linked) in self.program.functions.enumerated() {
            let direct = linked.body.calls.iter().filter(|call| {
                matches!(call.callee, Callee::Symbol(symbol)
                    if self.named(function, Referent::Symbol(symbol)) == Some(named))
            });
            links.extend(direct.filter_map(|call| call_link(&linked.body, call.node, &linked.body, false)));
        }
        let world = self.live();
        let instances = self.bodies_of(named).into_iter().flat_map(|target| &world.instances_of[target]);
        for &link in instances.flat_map(|&instance| &world.memory.calls.callers[instance]) {
            let Some(point) = world.shown_as(world.graph.actuals[link].input(0)) else { continue };
            let caller = world.body(point.instance);
            links.extend(call_link(caller, point.node, caller, true));
        }
        Some(self.tidy(name, links))
    }

    /// The calls in the function named at `offset`; or else the targets of the call there, if it goes through a pointer
    /// or a library; or else the calls in the function around it.
    pub(crate) fn callees(&self, file: FileId, offset: u32) -> Option<Calls> {
        let named = self.function_named_at(file, offset);
        let mut functions = named.as_ref().map_or_else(Vec::new, |&(named, _)| self.bodies_of(named));
        if functions.is_empty() {
            functions = self.functions_around(file, offset);
            let here = self.links_from(&functions, |body, call| {
                naming_tokens(body, call).any(|token| token.contains(file, offset))
            });
            if here.iter().any(|link| link.through_pointer) || named.is_some() {
                return Some(self.tidy(named.map_or_else(|| "this call".into(), |(_, name)| name), here));
            }
        }
        let name = self.program.functions[*functions.first()?].body.name.clone();
        Some(self.tidy(name, self.links_from(&functions, |_, _| true)))
    }

    fn function_named_at(&self, file: FileId, offset: u32) -> Option<(NamedThing, String)> {
        let named = self.named_at(file, offset)?;
        let name = match self.bodies_of(named).first() {
            Some(&function) => self.program.functions[function].body.name.clone(),
            None => {
                let mut mentions = self.mentions_of(named);
                let (function, mention) = mentions.next().filter(|&(function, own)| self.is_function(function, own))?;
                self.spelling(function, mention)
            }
        };
        Some((named, name))
    }

    /// A function in a header has a copy in each unit.
    fn bodies_of(&self, named: NamedThing) -> Vec<FunctionId> {
        let NamedThing::DeclaredAt(name) = named else { return Vec::new() };
        self.functions_where(name, |source| source.name == name)
    }

    fn links_from(&self, functions: &[FunctionId], is_wanted: impl Fn(&Function, NodeId) -> bool) -> Vec<CallLink> {
        let mut links = Vec::new();
        for &function in functions {
            let body = &self.program.functions[function].body;
            for (id, call) in body.calls.enumerated().filter(|(_, call)| is_wanted(body, call.node)) {
                let targets = self.targets(function, id).into_iter();
                links.extend(targets.filter_map(|(callee, by_pointer)| call_link(body, call.node, callee, by_pointer)));
            }
        }
        links
    }

    /// Each with whether it is reached through a pointer.
    fn targets(&self, function: FunctionId, call: CallId) -> Vec<(&Function, bool)> {
        let caller = &self.program.functions[function];
        if let Callee::Symbol(symbol) = caller.body.calls[call].callee
            && let Entity::Function(callee) = self.program.entity(caller.unit, symbol)
        {
            return vec![(&self.program.functions[callee].body, false)];
        }
        let sites = self.live().instances_of[function].iter().map(|&instance| CallSite { instance, call });
        sites
            .flat_map(|site| self.live().written_callees(site))
            .map(|callee| (self.live().body(callee), true))
            .collect()
    }

    /// A call that names its function is not also listed as one through a pointer.
    fn tidy(&self, subject: String, mut links: Vec<CallLink>) -> Calls {
        links.retain(|link| {
            [link.call, link.function.name_span].iter().all(|span| self.index.rank(span.file).is_some())
        });
        links.sort_by_key(|link| {
            (self.index.order(link.call), self.index.order(link.function.name_span), link.through_pointer)
        });
        links.dedup_by(|later, earlier| later.call == earlier.call && later.function == earlier.function);
        Calls { subject, links }
    }
}

impl World {
    /// The program's own functions that a call runs, also by way of a library.
    fn written_callees(&self, site: CallSite) -> Vec<InstanceId> {
        let calls = &self.memory.calls;
        let (mut found, mut waiting) = (Vec::new(), calls.callees_at(site).collect::<Vec<_>>());
        while let Some(callee) = waiting.pop() {
            match self.memory.instances[callee].origin {
                Origin::Function(_) => found.push(callee),
                Origin::Library { .. } => {
                    waiting.extend(id_range(&calls.links_from(callee)).map(|link| calls.links[link].callee));
                }
                _ => {}
            }
        }
        found
    }
}

/// Those of the pointer that a call goes through, last first, and then the call's own.
fn naming_tokens(caller: &Function, call: NodeId) -> impl Iterator<Item = &Span> {
    let pointer = caller.inputs[call].iter().flat_map(|input| &caller.tokens[input.node]);
    pointer.rev().chain(&caller.tokens[call])
}

fn call_link(caller: &Function, call: NodeId, other_end: &Function, through_pointer: bool) -> Option<CallLink> {
    Some(CallLink { call: *naming_tokens(caller, call).next()?, function: outline(other_end)?, through_pointer })
}
