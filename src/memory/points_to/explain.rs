//! Why two accesses are taken to alias: the memory that they share, and how each pointer came to lead there.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::by_type::objects::{Merger, MergerCause};
use super::network::Pointer;
use super::regions::cells_touched;
use super::solver::SetId;
use super::space::location::{LocationId, ObjectId, ObjectKind};
use super::{Conversion, Solved};
use crate::base::{Id, id_range};
use crate::ir::{FunctionId, NodeId, Op};
use crate::memory::{CallSite, InstanceId, Mode};
use crate::source::Span;

/// A sentence, and the code that it is about.
pub(crate) type Reason = (Option<Span>, String);

/// A read or a write, or one of those that a library call makes.
#[derive(Clone, Copy)]
struct Accessor {
    instance: InstanceId,
    node: NodeId,
}

/// Empty if no write among either nodes shares memory with an access among the others.
pub(super) fn reasons(solved: &Solved, ends: [&[(FunctionId, NodeId)]; 2]) -> Vec<Reason> {
    let touched = ends.map(|nodes| {
        let each = |accessor: Accessor| {
            let targets = targets(solved, address_of(solved, accessor));
            let cells = |location| cells_touched(solved, accessor.instance, accessor.node, location);
            targets.into_iter().map(|location| (accessor, location, cells(location))).collect::<Vec<_>>()
        };
        accessors(solved, nodes).into_iter().flat_map(each).collect::<Vec<_>>()
    });
    let writes = |accessor: Accessor| matches!(op(solved, accessor), Op::Write(_));
    let pairs = touched[0].iter().flat_map(|first| touched[1].iter().map(move |second| [first, second]));
    let sharing = pairs.filter(|[first, second]| writes(first.0) || writes(second.0)).filter_map(|pair| {
        let shared = pair[0].2.iter().find(|cell| pair[1].2.binary_search(cell).is_ok())?;
        Some((pair.map(|&(accessor, location, _)| (accessor, location)), *shared))
    });
    let is_direct = |location: LocationId, cell| {
        id_range(&solved.network.cells_of(location)).any(|own| solved.leaders[own] == cell)
    };
    let indirectness = |(pair, cell): &([(Accessor, LocationId); 2], SetId)| {
        pair.iter().filter(|&&(_, location)| !is_direct(location, *cell)).count()
    };
    let Some((pair, cell)) = sharing.min_by_key(indirectness) else { return Vec::new() };
    let (mut reasons, holders, mut meeting) = (Vec::new(), holders(solved), Vec::new());
    for (accessor, location) in pair {
        let object = solved.network.space.locations[location].object;
        let verb = if writes(accessor) { "writes" } else { "reads" };
        reasons.push((span_of(solved, accessor), format!("{verb} {}", describe_object(solved, object))));
        trace_back(solved, address_of(solved, accessor), object, &holders, &mut reasons);
        if is_direct(location, cell) {
            meeting.push(object);
            continue;
        }
        let is_it = |conversion: &&Conversion| {
            id_range(&solved.network.space.all_cells(conversion.record)).any(|own| solved.leaders[own] == cell)
                && leads_to(solved, conversion.pointer, object)
        };
        match solved.conversions.iter().find(is_it) {
            Some(&Conversion { instance, node, pointer, record }) => {
                let words = format!("takes that as {}", describe_object(solved, record));
                reasons.push((span_of(solved, Accessor { instance, node }), words));
                trace_back(solved, pointer, object, &holders, &mut reasons);
                meeting.push(record);
            }
            None => {
                let covered = solved.network.space.object_of(cell);
                let words = describe_object(solved, covered);
                reasons.push((None, format!("an allocator, a cast or a block that runs on makes that {words}")));
                meeting.push(covered);
            }
        }
    }
    reasons.extend(mergers_between(solved, [meeting[0], meeting[1]], cell).into_iter().map(|words| (None, words)));
    reasons
}

/// Why two objects have a cell in common, of which `leader` stands for all copies.
fn mergers_between(solved: &Solved, [from, to]: [ObjectId; 2], leader: SetId) -> Vec<String> {
    let object_of = |cell| solved.network.space.object_of(cell);
    let mut mergers_of: FxHashMap<SetId, Vec<&Merger>> = FxHashMap::default();
    for merger in solved.typed.merged().iter().filter(|merger| solved.leaders[merger.cells[0]] == leader) {
        merger.cells.into_iter().for_each(|cell| mergers_of.entry(cell).or_default().push(merger));
    }
    let starts = id_range(&solved.network.space.all_cells(to)).filter(|&cell| solved.leaders[cell] == leader);
    let mut waiting = VecDeque::from_iter(starts);
    let mut onward: FxHashMap<SetId, Option<(SetId, &Merger)>> = waiting.iter().map(|&cell| (cell, None)).collect();
    while let Some(cell) = waiting.pop_front() {
        if object_of(cell) == from {
            let way = std::iter::successors(onward[&cell], |(next, _)| onward[next]).map(|(_, merger)| merger);
            let between_objects = way.filter(|merger| object_of(merger.cells[0]) != object_of(merger.cells[1]));
            return between_objects.map(|merger| describe_merger(solved, merger)).collect();
        }
        for &merger in mergers_of.get(&cell).into_iter().flatten() {
            for other in merger.cells {
                if let Entry::Vacant(entry) = onward.entry(other) {
                    entry.insert(Some((cell, merger)));
                    waiting.push_back(other);
                }
            }
        }
    }
    Vec::new()
}

fn describe_merger(solved: &Solved, merger: &Merger) -> String {
    let [inner, outer] = merger.cells.map(|cell| describe_object(solved, solved.network.space.object_of(cell)));
    match merger.cause {
        MergerCause::LiesIn => format!("{outer} is or holds {inner}"),
        MergerCause::Pun => format!("a cast or a copy takes {outer} as {inner}"),
        MergerCause::StartsAlike => format!("a pointer to {outer} may be taken as one to {inner}, which starts alike"),
    }
}

fn accessors(solved: &Solved, nodes: &[(FunctionId, NodeId)]) -> Vec<Accessor> {
    let mut found = Vec::new();
    for (instance, own) in solved.instances.enumerated() {
        let is_chosen = |node: NodeId| match own.site() {
            Some(site) => solved.instances[site.instance]
                .function()
                .is_some_and(|caller| nodes.contains(&(caller, call_node(solved, site)))),
            None => own.function().is_some_and(|function| nodes.contains(&(function, node))),
        };
        let accesses = own.body.nodes.enumerated().filter(|(_, node)| Mode::of(node.op).is_some());
        found.extend(accesses.filter(|&(node, _)| is_chosen(node)).map(|(node, _)| Accessor { instance, node }));
    }
    found
}

/// Adds a shortest way by which `object` flowed into `pointer`, from the pointer back.
fn trace_back(
    solved: &Solved,
    pointer: Pointer,
    object: ObjectId,
    holders: &FxHashMap<SetId, Reason>,
    reasons: &mut Vec<Reason>,
) {
    let (Pointer::Many(start), Some(journal)) = (pointer, solved.network.solver.journal.as_ref()) else { return };
    let is_source = |set: SetId| {
        journal
            .seeds
            .get(&set)
            .is_some_and(|all| all.iter().any(|&seed| solved.network.space.locations[seed].object == object))
    };
    let (mut nearer, mut waiting) = (FxHashMap::from_iter([(start, start)]), VecDeque::from([start]));
    while let Some(set) = waiting.pop_front() {
        if is_source(set) {
            let way: Vec<SetId> =
                std::iter::successors(Some(set), |set| Some(nearer[set]).filter(|next| next != set)).collect();
            let held = way.iter().rev().filter_map(|set| holders.get(set));
            return reasons.extend(held.map(|(span, words)| (*span, format!("  from {words}"))));
        }
        for &source in journal.sources.get(&set).into_iter().flatten() {
            if let Entry::Vacant(entry) = nearer.entry(source)
                && leads_to(solved, Pointer::Many(source), object)
            {
                entry.insert(set);
                waiting.push_back(source);
            }
        }
    }
    reasons.push((None, "  only because the pointer has so many targets that it is pooled".to_owned()));
}

/// What each set is the value of.
fn holders(solved: &Solved) -> FxHashMap<SetId, Reason> {
    let mut holders = FxHashMap::default();
    for (id, object) in
        solved.network.space.objects.enumerated().filter(|(_, object)| object.kind != ObjectKind::Literal)
    {
        for cell in id_range(&solved.network.space.all_cells(id)) {
            let number = cell.index() - object.first_cell.index();
            holders.insert(cell, (None, format!("cell {number} of {}", describe_object(solved, id))));
        }
    }
    for (instance, frame) in solved.pointers.enumerated() {
        let name = &solved.instances[instance].body.name;
        let entry = Accessor { instance, node: NodeId::ENTRY };
        holders.insert(frame.result, (span_of(solved, entry), format!("what {name}() returns")));
        for (index, parameter) in frame.parameters.iter().enumerate() {
            if let Pointer::Many(set) = *parameter {
                let words = || (span_of(solved, entry), format!("parameter {} of {name}()", index + 1));
                holders.entry(set).or_insert_with(words);
            }
        }
        for (node, value) in frame.values.enumerated() {
            if let Pointer::Many(set) = *value {
                let words = || (span_of(solved, Accessor { instance, node }), format!("a value in {name}()"));
                holders.entry(set).or_insert_with(words);
            }
        }
    }
    holders
}

fn describe_object(solved: &Solved, object: ObjectId) -> String {
    let program = solved.program;
    match solved.network.space.objects[object].kind {
        ObjectKind::Local(instance, local) => {
            let body = &solved.instances[instance].body;
            format!("`{}` of {}()", body.locals[local].name, body.name)
        }
        ObjectKind::Global(global) | ObjectKind::Constant(global) => format!("`{}`", program.globals[global].name),
        ObjectKind::Heap => format!("heap block {}", object.index()),
        ObjectKind::Typed => match solved.typed.struct_name(object) {
            Some(tag) => format!("any `{tag}`"),
            None => format!("all blocks of one plain type, number {}", object.index()),
        },
        ObjectKind::OutsideBytes => "memory from outside the program".to_owned(),
        ObjectKind::Hidden => format!("a library's or a device's state, number {}", object.index()),
        ObjectKind::Literal => "a string literal".to_owned(),
        ObjectKind::Function(_) | ObjectKind::LibraryFunction(_) | ObjectKind::OpaqueFunction => "code".to_owned(),
    }
}

fn leads_to(solved: &Solved, pointer: Pointer, object: ObjectId) -> bool {
    targets(solved, pointer).into_iter().any(|location| solved.network.space.locations[location].object == object)
}

fn targets(solved: &Solved, pointer: Pointer) -> Vec<LocationId> {
    match pointer {
        Pointer::None => Vec::new(),
        Pointer::One(location) => vec![location],
        Pointer::Many(set) => solved.network.solver.locations(set).iter().collect(),
    }
}

fn op(solved: &Solved, accessor: Accessor) -> Op {
    solved.instances[accessor.instance].body.nodes[accessor.node].op
}

fn address_of(solved: &Solved, accessor: Accessor) -> Pointer {
    let Accessor { instance, node } = accessor;
    let landmark = solved
        .prepass
        .landmarks_in(&solved.instances[instance], solved.method.granularity())
        .find(|&(at, _)| at == node);
    let own = || op(solved, accessor).place().map_or(Pointer::None, |place| solved.pointers[instance].addresses[place]);
    landmark.map_or_else(own, |(_, landmark)| solved.landmarks[landmark].address)
}

fn call_node(solved: &Solved, CallSite { instance, call }: CallSite) -> NodeId {
    solved.instances[instance].body.calls[call].node
}

fn span_of(solved: &Solved, Accessor { instance, node }: Accessor) -> Option<Span> {
    let own = &solved.instances[instance];
    match own.site() {
        Some(site) => span_of(solved, Accessor { instance: site.instance, node: call_node(solved, site) }),
        None if node == NodeId::ENTRY => own.body.source.map(|source| source.name),
        None => own.body.tokens_of(node).first().copied(),
    }
}
