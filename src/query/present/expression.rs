//! Shows a write together with the expression that it is part of.

use crate::ir::Op;
use crate::query::engine::found::Found;
use crate::query::engine::world::Point;

/// Shows a node with its operands, so that a write reads as the whole assignment.
pub(crate) fn show_expression(found: &mut Found, point: Point, distance: u32) {
    let world = found.world;
    let mut waiting: Vec<Point> = found.pass(world.vertex(point)).into_iter().collect();
    while let Some(point) = waiting.pop() {
        if found.distance(point).is_some() {
            continue;
        }
        found.show(point, distance);
        let body = world.body(point.instance);
        waiting.extend(body.inputs[point.node].iter().map(|input| Point { node: input.node, ..point }));
        if let Op::Call(call) | Op::Result(call) = body.nodes[point.node].op {
            let call = &body.calls[call];
            waiting.extend(
                call.arguments
                    .iter()
                    .map(|argument| argument.node)
                    .chain([call.node])
                    .map(|node| Point { node, ..point }),
            );
        }
    }
}
