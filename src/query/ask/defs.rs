//! All the writes to a variable or a member (Livadas and Croll, "Program Slicing", section 7).

use fixedbitset::FixedBitSet;

use crate::base::{Id, IdVec};
use crate::ir::{Base, Function, FunctionId, NodeId, Op, Referent};
use crate::memory::{Access, RegionSet, RegionSetId};
use crate::query::engine::found::Found;
use crate::query::engine::world::{Point, World};
use crate::query::present::expression::show_expression;
use crate::query::present::marks::Aids;
use crate::query::present::presenter::Presenter;
use crate::query::select::criterion::{Selection, mentions_in, select_uses};
use crate::query::select::navigation::{mentions_of, named_by, subject_of};
use crate::query::select::seeds::{passed_as, selected_points};
use crate::query::{Answer, Basis, Linked};

pub(crate) fn answer(world: &World, barred: &FixedBitSet, presenter: Presenter, selection: &Selection) -> Answer {
    let memory = &world.memory;
    let (mut wanted, mut locals) = (RegionSet::default(), Vec::new());
    for point in selected_points(world, &with_all_uses(presenter.linked(), selection)) {
        let body = world.body(point.instance);
        let node = match (
            body.nodes[point.node].op,
            body.place_of(point.node).map(|place| (place.base, place.steps.is_empty())),
        ) {
            (Op::Read(_) | Op::Write(_), _) => Some(point.node),
            // An argument stands for its whole object, which is too much for a member.
            (Op::Address(_), Some((Base::Local(_) | Base::Symbol(_), _))) if !has_member(body, point) => {
                passed_as(body, point.node).map(|(_, argument)| argument)
            }
            _ => None,
        };
        let Some((node, place)) = node.zip(body.place_of(point.node)) else { continue };
        match memory.regions.access(point.instance, node) {
            Access::Private { local, .. } => locals.push((point.instance, local)),
            Access::Shared { .. } => wanted.add(&memory.regions.at(point.instance, node, place)),
            Access::None => {}
        }
    }
    let overlaps: IdVec<RegionSetId, bool> = memory.regions.sets.iter().map(|set| set.overlaps(&wanted)).collect();
    let mut found = Found::new(world);
    for (instance, own) in memory.instances.enumerated() {
        for (node, _) in own.body.nodes.enumerated().filter(|(_, node)| matches!(node.op, Op::Write(_))) {
            let is_definition = match memory.regions.access(instance, node) {
                Access::Private { local, .. } => locals.contains(&(instance, local)),
                Access::Shared { regions, .. } => overlaps[regions],
                Access::None => false,
            };
            if is_definition && !barred.contains(world.graph.vertex(instance, node).index()) {
                show_expression(&mut found, Point { instance, node }, 1);
            }
        }
    }
    if world.basis == Basis::Likely {
        let namesakes = writes_of_the_member(presenter.linked(), selection);
        let points = selected_points(world, &namesakes);
        let points = points.filter(|&point| !barred.contains(world.vertex(point).index()));
        points.for_each(|point| show_expression(&mut found, point, 1));
    }
    presenter.answer(
        &found,
        presenter.marks(&found, Aids::Hidden),
        std::slice::from_ref(selection),
        "nothing writes it",
    )
}

/// A variable stands for all of itself, and so does a member of which only the address is taken.
fn with_all_uses(linked: &Linked, selection: &Selection) -> Selection {
    let mut whole = selection.clone();
    let mentions = selection.tokens.iter().flat_map(|&token| mentions_in(linked, token));
    let mut names = Vec::new();
    for (function, mention) in mentions.filter(|_| !selection.has_whole_calls) {
        let is_address = matches!(linked.program.functions[function].body.nodes[mention.node].op, Op::Address(_));
        let named = named_by(linked, function, mention.referent)
            .filter(|_| is_address || !matches!(mention.referent, Referent::Member(_)));
        names.extend(named.filter(|named| !names.contains(named)));
    }
    whole.nodes.extend(names.into_iter().flat_map(|named| select_uses(linked, named).nodes));
    whole
}

/// Those that name the selected member in any struct of its type. The whole answer then says which may be the same one.
fn writes_of_the_member(linked: &Linked, selection: &Selection) -> Selection {
    let member = subject_of(linked, selection).filter(|(_, referent)| matches!(referent, Referent::Member(_)));
    let nodes =
        member.into_iter().flat_map(|(named, _)| mentions_of(linked, named)).map(|(id, mention)| (id, mention.node));
    let is_write =
        |&(id, node): &(FunctionId, NodeId)| matches!(linked.program.functions[id].body.nodes[node].op, Op::Write(_));
    Selection { nodes: nodes.filter(is_write).collect(), ..selection.clone() }
}

/// Whether a function that nothing calls writes it by name, or takes its address.
pub(crate) fn is_written_by_dead_code(linked: &Linked, live: &World, selection: &Selection) -> bool {
    let mentions = selection.tokens.iter().flat_map(|&token| mentions_in(linked, token));
    let mut names = mentions.filter_map(|(function, mention)| named_by(linked, function, mention.referent));
    names.any(|named| {
        mentions_of(linked, named).any(|(function, mention)| {
            let op = linked.program.functions[function].body.nodes[mention.node].op;
            !live.has(function) && matches!(op, Op::Write(_) | Op::Address(_))
        })
    })
}

fn has_member(body: &Function, point: Point) -> bool {
    body.mentions.iter().any(|mention| mention.node == point.node && matches!(mention.referent, Referent::Member(_)))
}
