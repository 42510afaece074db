//! Reaching definitions (Livadas and Croll, "Program Slicing", section 7).

use fixedbitset::FixedBitSet;

use crate::base::{Id, id_range};
use crate::ir::Op;
use crate::memory::CallSite;
use crate::query::ask::defs::is_written_by_dead_code;
use crate::query::engine::found::Found;
use crate::query::engine::world::{Point, World};
use crate::query::engine::worlds::Code;
use crate::query::present::expression::show_expression;
use crate::query::present::marks::Aids;
use crate::query::present::presenter::Presenter;
use crate::query::select::criterion::Selection;
use crate::query::select::seeds::{contents_passed, selected_points};
use crate::query::{Answer, Basis, Linked};
use crate::sdg::{Direction, EdgeKind, VertexId, VertexRole};

const SET_BY_DEAD_CODE: &str = "code that nothing calls may set it: `defs` lists those writes too";

pub(crate) fn answer(world: &World, barred: FixedBitSet, presenter: Presenter, selection: &Selection) -> Answer {
    let mut waiting = readers_of(world, selection);
    let is_address = |point: Point| matches!(world.body(point.instance).nodes[point.node].op, Op::Address(_));
    let if_empty = if waiting.is_empty() && selected_points(world, selection).any(is_address) {
        "nothing is read there, since only its address is used: `defs` lists all the writes"
    } else if waiting.is_empty() {
        "nothing is read there: `defs` lists all the writes"
    } else {
        "no write reaches it: its value comes from outside the program, or is not set"
    };
    let (mut found, mut seen, mut writers) = (Found::new(world), barred, Vec::new());
    // A formal-out leads only to writes, so no calling context is needed.
    while let Some(vertex) = waiting.pop() {
        found.pass(vertex);
        let carries = |kind| {
            !matches!(kind, EdgeKind::Address | EdgeKind::Control | EdgeKind::ControlOfJump | EdgeKind::Augmented)
        };
        for source in world
            .graph
            .edges(vertex, Direction::Backward)
            .iter()
            .filter(|edge| carries(edge.kind()))
            .map(|edge| edge.vertex())
        {
            if seen.put(source.index()) {
                continue;
            }
            let Some(point) = world.point(source) else {
                waiting.push(source);
                continue;
            };
            let body = world.body(point.instance);
            show_expression(&mut found, point, 1);
            writers.push(point);
            let parameters = body.values(point.node).filter(|&node| body.parameter_in(node).is_some());
            waiting
                .extend(parameters.filter(|_| body.source.is_some()).map(|node| world.vertex(Point { node, ..point })));
        }
    }
    let marks = presenter.marks(&found, Aids::Hidden);
    let mut answer = presenter.answer(&found, marks, std::slice::from_ref(selection), if_empty);
    if is_only_set_by_dead_code(presenter.linked(), world, selection, &writers) {
        answer.notes.push(SET_BY_DEAD_CODE.to_owned());
    }
    answer
}

/// Then a person misses the assignments that grep finds, and none of `writers` looks like one.
fn is_only_set_by_dead_code(linked: &Linked, world: &World, selection: &Selection, writers: &[Point]) -> bool {
    let is_assignment = |&writer: &Point| {
        !world.memory.instances[writer.instance].is_initialiser(&linked.program)
            && (world.basis == Basis::Whole || !world.is_unnamed(world.vertex(writer)))
    };
    world.code == Code::Live && !writers.iter().any(is_assignment) && is_written_by_dead_code(linked, world, selection)
}

/// The vertices at which a selection takes values in.
fn readers_of(world: &World, selection: &Selection) -> Vec<VertexId> {
    let (mut readers, mut points) = (Vec::new(), selected_points(world, selection).collect::<Vec<_>>());
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some(point) = points.pop() {
        if !seen.insert(point) {
            continue;
        }
        let body = world.body(point.instance);
        let mut operands: Vec<_> = body.inputs[point.node].iter().map(|input| input.node).collect();
        match body.nodes[point.node].op {
            Op::Read(_) | Op::Result(_) | Op::Parameter => readers.push(world.vertex(point)),
            Op::Compute(_) if body.parameter_in(point.node).is_some() => readers.push(world.vertex(point)),
            Op::Address(_) if !selection.has_whole_calls => {
                readers.extend(contents_passed(world, point).into_iter().filter(|&vertex| is_reader(world, vertex)))
            }
            Op::Call(call) if selection.has_whole_calls => {
                let inside = world
                    .made_up_at(CallSite { instance: point.instance, call })
                    .flat_map(|callee| id_range(&world.graph.parts[callee].vertices));
                readers.extend(inside.filter(|&vertex| world.point(vertex).is_some() && is_reader(world, vertex)));
                operands.extend(body.calls[call].arguments.iter().map(|argument| argument.node));
            }
            _ => {}
        }
        // A statement reads its operands, on whichever lines they stand.
        operands.retain(|&operand| selection.has_whole_calls || body.parameter_in(operand).is_some());
        points.extend(operands.into_iter().map(|node| Point { node, ..point }));
    }
    readers
}

fn is_reader(world: &World, vertex: VertexId) -> bool {
    match world.point(vertex) {
        Some(point) => matches!(world.body(point.instance).nodes[point.node].op, Op::Read(_)),
        None => matches!(world.graph.vertices[vertex].role, VertexRole::ActualIn(_) | VertexRole::Hub(_)),
    }
}
