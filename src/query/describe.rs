//! Plain words for what a vertex does.

use super::Analysis;
use super::world::{Point, World};
use crate::ir::{Base, Function, NodeId, Op, Role as InputRole};
use crate::memory::{LinkId, Origin};
use crate::sdg::{Ports, Role, VertexId};
use crate::source::Span;

/// Longer code is not quoted in a reason.
const LONGEST_QUOTE: usize = 48;

impl Analysis {
    /// What the code of `vertex` does for the next step of a chain.
    pub(super) fn reason(&self, world: &World, vertex: VertexId) -> String {
        let Some(shown) = world.shown_as(vertex) else { return String::new() };
        let own = world.point(vertex).filter(|&point| point == shown);
        match (world.graph.vertices[vertex].role, own) {
            (_, Some(point)) => self.reason_of_node(world, point),
            _ if world.graph.vertices[vertex].instance != shown.instance => {
                let name = callee_name(world, world.graph.vertices[vertex].instance);
                match world.point(vertex).map(|point| world.body(point.instance).nodes[point.node].op) {
                    Some(Op::Read(_)) => format!("{name} reads it"),
                    Some(Op::Write(_)) => format!("{name} writes it"),
                    Some(Op::Jump | Op::Branch) => format!("{name} decides whether the next step runs"),
                    _ => format!("{name} passes it on"),
                }
            }
            (Role::ActualIn(link), _) => reason_of_actual_in(world, link, vertex),
            (Role::ActualOut(link), _) => {
                let name = callee_name(world, world.memory.calls.links[link].callee);
                match world.graph.actuals[link].slot(vertex) {
                    Ports::RESULT => format!("comes back as the value of {name}"),
                    Ports::RETURNS => format!("{name} may not return"),
                    _ => format!("{name} writes it"),
                }
            }
            _ => "may not return, and so decides whether the next step runs".into(),
        }
    }

    /// The text of what a read, a write or an address names, such as `s->len`.
    pub(super) fn place_text(&self, body: &Function, node: NodeId) -> Option<String> {
        let place = body.place_of(node)?;
        if let (Base::Local(local), true) = (place.base, place.steps.is_empty()) {
            return Some(body.locals[local].name.clone()).filter(|name| !name.is_empty());
        }
        let mention =
            body.mentions.iter().filter(|mention| mention.node == node).max_by_key(|mention| mention.name.end);
        let (text, brackets) = match mention {
            Some(mention) if mention.is_verbatim => {
                (self.sources.text(Span { start: mention.path_start, ..mention.name }).to_owned(), ("", "[…]"))
            }
            Some(_) => return None,
            None => {
                let pointer = body.inputs[node].iter().find(|input| input.role == InputRole::Address)?.node;
                let is_pointer_read = matches!(body.nodes[pointer].op, Op::Read(_));
                (self.place_text(body, pointer).filter(|_| is_pointer_read)?, ("*", "[…]"))
            }
        };
        let is_element =
            matches!(place.steps.last(), Some(crate::ir::Step::Element { .. } | crate::ir::Step::Index { .. }));
        let text = if is_element { format!("{text}{}", brackets.1) } else { format!("{}{text}", brackets.0) };
        Some(text).filter(|text| text.len() <= LONGEST_QUOTE && !text.contains('\n'))
    }

    fn reason_of_node(&self, world: &World, point: Point) -> String {
        let body = world.body(point.instance);
        let place = || self.place_text(body, point.node).map_or("memory".into(), |text| format!("`{text}`"));
        match body.nodes[point.node].op {
            Op::Entry => format!("{}() runs the next step", body.name),
            Op::Write(_) if body.values(point.node).any(|value| body.nodes[value].op == Op::Parameter) => {
                format!("is received as {}", place())
            }
            Op::Write(_) => format!("writes {}", place()),
            Op::Read(_) => format!("reads {}", place()),
            Op::Address(_) => format!("takes the address of {}", place()),
            Op::Return => format!("is returned by {}()", body.name),
            Op::Branch => "decides whether the next step runs".into(),
            Op::Jump => "jumps, and so decides whether the next step runs".into(),
            Op::Call(_) => "makes the call".into(),
            Op::Argument => "is passed as an argument".into(),
            Op::Result(_) => "is the value of the call".into(),
            Op::Compute(_) | Op::Parameter | Op::Declare | Op::Exit => "computes the value".into(),
        }
    }
}

fn reason_of_actual_in(world: &World, link: LinkId, vertex: VertexId) -> String {
    let callee = world.memory.calls.links[link].callee;
    let name = callee_name(world, callee);
    match world.graph.actuals[link].slot(vertex) {
        Ports::ENTRY => format!("calls {name}"),
        slot if slot > world.body(callee).parameters.len() => format!("calls {name}, which reads it"),
        slot if slot == world.body(callee).parameters.len() && world.body(callee).is_variadic => {
            format!("passed to {name}")
        }
        slot => format!("passed as argument {slot} of {name}"),
    }
}

fn callee_name(world: &World, callee: crate::memory::InstanceId) -> String {
    let name = &world.body(callee).name;
    match world.memory.instances[callee].origin {
        Origin::Opaque { .. } | Origin::Callbacks if name.contains(' ') => "unknown code".into(),
        _ => format!("{name}()"),
    }
}
