//! Plain words for what a vertex does.

use crate::ir::{self, Base, Function, InputKind, NodeId, Op};
use crate::memory::{Hub, InstanceId, LinkId, Mode, Origin, RegionSet};
use crate::query::engine::world::{Point, World};
use crate::query::{Linked, Step};
use crate::sdg::{EdgeKind, Ports, VertexId, VertexRole};
use crate::source::Span;

/// Longer code is not quoted in a reason.
const LONGEST_QUOTE: usize = 48;
const DECIDES: &str = "decides what runs next";

/// A vertex of a chain, with the edge to the next.
pub(crate) type Hop = (VertexId, Option<EdgeKind>);

/// It covers what the run has on the line where it ends, and of a function's header the name.
pub(crate) fn step_of(linked: &Linked, world: &World, run: &[Hop]) -> Option<Step> {
    let tokens = |&(vertex, _): &Hop| match world.shown_as(vertex) {
        Some(Point { instance, node: NodeId::ENTRY }) => {
            world.body(instance).source.as_ref().map_or(&[][..], |source| std::slice::from_ref(&source.name))
        }
        point => point.map_or(&[][..], |point| world.tokens(point)),
    };
    let last = run.iter().rfind(|hop| !tokens(hop).is_empty())?;
    let first = *tokens(last).iter().find(|token| linked.index.rank(token.file).is_some())?;
    let file = linked.sources.get(first.file)?;
    let line = file.line_span(file.line_of(first.start))?;
    let on_line = run.iter().flat_map(tokens).filter(|token| line.contains(token.file, token.start));
    let span = on_line.fold(first, |hull, token| Span {
        start: hull.start.min(token.start),
        end: hull.end.max(token.end),
        ..hull
    });
    let mut reason = reason_of_vertex(linked, world, last.0);
    let mut hubs = run.iter().filter_map(|&(vertex, _)| match world.graph.vertices[vertex].role {
        VertexRole::Hub(region) => world.memory.effects.hub_cause(region),
        _ => None,
    });
    if hubs.any(|hub| hub != Hub::Constant) {
        reason.push_str(", assumed to reach every read");
    }
    Some(Step { span: Span { end: span.end.min(line.end), ..span }, reason })
}

/// What the code of `vertex` does for the next step of a chain.
fn reason_of_vertex(linked: &Linked, world: &World, vertex: VertexId) -> String {
    let Some(shown) = world.shown_as(vertex) else { return String::new() };
    let own = world.point(vertex).filter(|&point| point == shown);
    match (world.graph.vertices[vertex].role, own) {
        (_, Some(point)) => reason_of_node(linked, world, point),
        _ if world.graph.vertices[vertex].instance != shown.instance => {
            let name = callee_name(world, world.graph.vertices[vertex].instance);
            let Some(own) = world.point(vertex) else { return format!("{name} passes it on") };
            let memory = || memory_passed(world, shown, world.memory.regions.of(own.instance, own.node));
            match world.body(own.instance).nodes[own.node].op {
                Op::Read(_) => format!("{name} reads {}", memory()),
                Op::Write(_) => format!("{name} writes {}", memory()),
                Op::Jump | Op::Branch => format!("{name} {DECIDES}"),
                _ => format!("{name} passes it on"),
            }
        }
        (VertexRole::ActualIn(link), _) => reason_of_actual_in(world, link, vertex),
        (VertexRole::ActualOut(link), _) => reason_of_actual_out(world, link, vertex, shown),
        _ => "may not return".into(),
    }
}

/// The text of what a read, a write or an address names, such as `s->len`.
pub(crate) fn place_text(linked: &Linked, body: &Function, node: NodeId) -> Option<String> {
    let place = body.place_of(node)?;
    if let (Base::Local(local), true) = (place.base, place.steps.is_empty()) {
        return Some(body.locals[local].name.clone()).filter(|name| !name.is_empty());
    }
    let mention = body.mentions.iter().filter(|mention| mention.node == node).max_by_key(|mention| mention.name.end);
    let (text, brackets) = match mention {
        Some(mention) if mention.is_verbatim => {
            (linked.sources.text(Span { start: mention.path_start, ..mention.name }).to_owned(), ("", "[…]"))
        }
        Some(_) => return None,
        None if place.steps.iter().any(|step| matches!(step, ir::PathStep::Member { .. })) => return None,
        None => {
            let pointer = body.inputs[node].iter().find(|input| input.role == InputKind::Address)?.node;
            let is_pointer_read = matches!(body.nodes[pointer].op, Op::Read(_));
            (place_text(linked, body, pointer).filter(|_| is_pointer_read)?, ("*", "[…]"))
        }
    };
    let is_element = matches!(place.steps.last(), Some(ir::PathStep::Element { .. } | ir::PathStep::Index { .. }));
    let text = if is_element { format!("{text}{}", brackets.1) } else { format!("{}{text}", brackets.0) };
    Some(text).filter(|text| text.len() <= LONGEST_QUOTE && !text.contains('\n'))
}

/// The member or variable that a macro's body names.
fn unwritten_name(linked: &Linked, world: &World, point: Point) -> Option<String> {
    let unit = &linked.program.units[world.memory.instances[point.instance].unit?];
    let place = world.body(point.instance).place_of(point.node)?;
    match (place.steps.iter().rfind(|step| matches!(step, ir::PathStep::Member { .. })), place.base) {
        (Some(&ir::PathStep::Member { record, offset }), _) => {
            let mut there = unit.types.get(record).members()?.iter().filter(|member| member.offset == offset);
            // The members of a union all start at one offset.
            let member = there.next().filter(|_| there.next().is_none())?;
            Some(format!("member `{}`", member.name?.text()))
        }
        (_, Base::Symbol(symbol)) => Some(format!("`{}`", unit.symbols[symbol].name)),
        _ => None,
    }
}

fn reason_of_node(linked: &Linked, world: &World, point: Point) -> String {
    let body = world.body(point.instance);
    let place = || match place_text(linked, body, point.node) {
        Some(text) => format!("`{text}`"),
        None => unwritten_name(linked, world, point).unwrap_or_else(|| "memory".into()),
    };
    match body.nodes[point.node].op {
        Op::Entry => format!("enters {}()", body.name),
        Op::Write(_) if body.values(point.node).any(|value| body.parameter_in(value).is_some()) => {
            format!("is received as {}", place())
        }
        Op::Write(_) => format!("writes {}", place()),
        Op::Read(_) => format!("reads {}", place()),
        Op::Address(_) => format!("takes the address of {}", place()),
        Op::Return => format!("is returned by {}()", body.name),
        Op::Branch | Op::Jump => DECIDES.into(),
        Op::Call(_) => "makes the call".into(),
        Op::Argument => "is passed as an argument".into(),
        Op::Result(_) => "is the value of the call".into(),
        Op::Compute(_) | Op::Parameter | Op::Declare | Op::Exit => "computes the value".into(),
    }
}

/// What a library function or unknown code touches, in the terms of its call, since it has no text to show.
fn memory_passed(world: &World, call: Point, touched: &RegionSet) -> String {
    let (caller, regions) = (world.body(call.instance), &world.memory.regions);
    let Op::Call(id) = caller.nodes[call.node].op else { return "memory".into() };
    let passed = (1..)
        .zip(&caller.calls[id].arguments)
        .filter(|(_, argument)| touched.overlaps(regions.of(call.instance, argument.node)));
    match passed.map(|(number, _)| number).collect::<Vec<u32>>()[..] {
        [] => "memory".into(),
        [number] => format!("through argument {number}"),
        _ => "through its arguments".into(),
    }
}

fn reason_of_actual_in(world: &World, link: LinkId, vertex: VertexId) -> String {
    let callee = world.memory.calls.links[link].callee;
    let name = callee_name(world, callee);
    match world.graph.actuals[link].slot(vertex) {
        Ports::ENTRY => format!("calls {name}"),
        _ if world.graph.is_passing(vertex) => format!("calls {name}, which reads it"),
        slot if slot > world.body(callee).parameters.len() => format!("passed to {name} in a struct"),
        slot if slot == world.body(callee).parameters.len() && world.body(callee).is_variadic => {
            format!("passed to {name}")
        }
        slot => format!("passed as argument {slot} of {name}"),
    }
}

fn reason_of_actual_out(world: &World, link: LinkId, vertex: VertexId, call: Point) -> String {
    let (memory, callee) = (&world.memory, world.memory.calls.links[link].callee);
    let name = callee_name(world, callee);
    match world.graph.actuals[link].slot(vertex) {
        Ports::RETURNS => format!("{name} may not return"),
        _ if !world.graph.is_passing(vertex) => format!("comes back as the value of {name}"),
        _ if memory.instances[callee].site().is_none() => format!("{name} writes it"),
        slot => {
            let written = memory.effects.of_link[link].iter().filter(|&&touch| {
                touch.mode == Mode::Write && world.graph.interfaces[callee].slot(memory, callee, touch) == slot
            });
            let regions = RegionSet::of_sorted(written.map(|touch| touch.region));
            format!("{name} writes {}", memory_passed(world, call, &regions))
        }
    }
}

fn callee_name(world: &World, callee: InstanceId) -> String {
    let name = &world.body(callee).name;
    match world.memory.instances[callee].origin {
        Origin::Opaque { .. } | Origin::Callbacks if name.contains(' ') => "unknown code".into(),
        _ => format!("{name}()"),
    }
}
