//! Who calls whom, by name or through a pointer.

use crate::base::id_range;
use crate::ir::{CallId, Callee, Entity, Function, FunctionId, NodeId, Referent};
use crate::memory::{CallSite, InstanceId, Origin};
use crate::query::engine::world::World;
use crate::query::select::criterion::spelling;
use crate::query::select::index::Index;
use crate::query::select::navigation::{
    NamedThing, functions_around, functions_where, is_function, mentions_of, named_at, named_by, outline,
};
use crate::query::{CallLink, Calls, Linked};
use crate::source::{FileId, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
enum CallManner {
    ByName,
    ThroughPointer,
}

/// The calls of the function named at `offset`, which needs no body, or else of the one around it.
pub(crate) fn callers(linked: &Linked, live: &World, file: FileId, offset: u32) -> Option<Calls> {
    let of_name = function_named_at(linked, file, offset);
    let (named, name) = of_name.or_else(|| {
        let body = &linked.program.functions[*functions_around(linked, file, offset).first()?].body;
        Some((NamedThing::DeclaredAt(body.source?.name), body.name.clone()))
    })?;
    let mut links = Vec::new();
    for (function, written) in linked.program.functions.enumerated() {
        let direct = written.body.calls.iter().filter(|call| {
            matches!(call.callee, Callee::Symbol(symbol)
                if named_by(linked, function, Referent::Symbol(symbol)) == Some(named))
        });
        links.extend(direct.filter_map(|call| call_link(&written.body, call.node, &written.body, CallManner::ByName)));
    }
    let instances = bodies_of(linked, named).into_iter().flat_map(|target| &live.instances_of[target]);
    for &link in instances.flat_map(|&instance| &live.memory.calls.callers[instance]) {
        let Some(point) = live.shown_as(live.graph.actuals[link].input(0)) else { continue };
        let caller = live.body(point.instance);
        links.extend(call_link(caller, point.node, caller, CallManner::ThroughPointer));
    }
    Some(tidy(&linked.index, name, links))
}

/// The calls in the function named at `offset`; or else the targets of the call there, if it goes through a pointer
/// or a library; or else the calls in the function around it.
pub(crate) fn callees(linked: &Linked, live: &World, file: FileId, offset: u32) -> Option<Calls> {
    let named = function_named_at(linked, file, offset);
    let mut functions = named.as_ref().map_or_else(Vec::new, |&(named, _)| bodies_of(linked, named));
    if functions.is_empty() {
        functions = functions_around(linked, file, offset);
        let here = links_from(linked, live, &functions, |body, call| {
            naming_tokens(body, call).any(|token| token.contains(file, offset))
        });
        if here.iter().any(|link| link.through_pointer) || named.is_some() {
            return Some(tidy(&linked.index, named.map_or_else(|| "this call".into(), |(_, name)| name), here));
        }
    }
    let name = linked.program.functions[*functions.first()?].body.name.clone();
    Some(tidy(&linked.index, name, links_from(linked, live, &functions, |_, _| true)))
}

fn function_named_at(linked: &Linked, file: FileId, offset: u32) -> Option<(NamedThing, String)> {
    let named = named_at(linked, file, offset)?;
    let name = match bodies_of(linked, named).first() {
        Some(&function) => linked.program.functions[function].body.name.clone(),
        None => {
            let mut mentions = mentions_of(linked, named);
            let (function, mention) = mentions.next().filter(|&(function, own)| is_function(linked, function, own))?;
            spelling(linked, function, mention)
        }
    };
    Some((named, name))
}

/// A function in a header has a copy in each unit.
fn bodies_of(linked: &Linked, named: NamedThing) -> Vec<FunctionId> {
    let NamedThing::DeclaredAt(name) = named else { return Vec::new() };
    functions_where(linked, name, |source| source.name == name)
}

fn links_from(
    linked: &Linked,
    live: &World,
    functions: &[FunctionId],
    is_wanted: impl Fn(&Function, NodeId) -> bool,
) -> Vec<CallLink> {
    let mut links = Vec::new();
    for &function in functions {
        let body = &linked.program.functions[function].body;
        for (id, call) in body.calls.enumerated().filter(|(_, call)| is_wanted(body, call.node)) {
            let targets = targets(linked, live, function, id).into_iter();
            links.extend(targets.filter_map(|(callee, manner)| call_link(body, call.node, callee, manner)));
        }
    }
    links
}

fn targets<'a>(
    linked: &'a Linked,
    live: &'a World,
    function: FunctionId,
    call: CallId,
) -> Vec<(&'a Function, CallManner)> {
    let caller = &linked.program.functions[function];
    if let Callee::Symbol(symbol) = caller.body.calls[call].callee
        && let Entity::Function(callee) = linked.program.entity(caller.unit, symbol)
    {
        return vec![(&linked.program.functions[callee].body, CallManner::ByName)];
    }
    let sites = live.instances_of[function].iter().map(|&instance| CallSite { instance, call });
    sites
        .flat_map(|site| written_callees(live, site))
        .map(|callee| (live.body(callee), CallManner::ThroughPointer))
        .collect()
}

/// A call that names its function is not also listed as one through a pointer.
fn tidy(index: &Index, subject: String, mut links: Vec<CallLink>) -> Calls {
    links.retain(|link| [link.call, link.function.name_span].iter().all(|span| index.rank(span.file).is_some()));
    links.sort_by_key(|link| (index.order(link.call), index.order(link.function.name_span), link.through_pointer));
    links.dedup_by(|later, earlier| later.call == earlier.call && later.function == earlier.function);
    Calls { subject, links }
}

/// The program's own functions that a call runs, also by way of a library.
fn written_callees(world: &World, site: CallSite) -> Vec<InstanceId> {
    let calls = &world.memory.calls;
    let (mut found, mut waiting) = (Vec::new(), calls.callees_at(site).collect::<Vec<_>>());
    while let Some(callee) = waiting.pop() {
        match world.memory.instances[callee].origin {
            Origin::Function(_) => found.push(callee),
            Origin::Library { .. } => {
                waiting.extend(id_range(&calls.links_from(callee)).map(|link| calls.links[link].callee));
            }
            _ => {}
        }
    }
    found
}

/// Those of the pointer that a call goes through, last first, and then the call's own.
fn naming_tokens(caller: &Function, call: NodeId) -> impl Iterator<Item = &Span> {
    let pointer = caller.inputs[call].iter().flat_map(|input| &caller.tokens[input.node]);
    pointer.rev().chain(&caller.tokens[call])
}

fn call_link(caller: &Function, call: NodeId, other_end: &Function, manner: CallManner) -> Option<CallLink> {
    let through_pointer = manner == CallManner::ThroughPointer;
    Some(CallLink { call: *naming_tokens(caller, call).next()?, function: outline(other_end)?, through_pointer })
}
