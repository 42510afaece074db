//! From solved sets to regions: the classes of cells that every access treats alike (Liang and Harrold,
//! "Reuse-Driven Interprocedural Slicing in the Presence of Pointers and Recursion", section 3.2).
//!
//! - A *cell* is the least memory that pointers tell apart: a scalar, a member, or all elements of an array.
//! - A *use* is one way to touch some cells, such as reading four bytes wherever `p` may point.
//!
//! ```c
//! struct { int x, y, z; } a, b;
//! b = a;      // one use of a.x, a.y and a.z, and one of b.x, b.y and b.z
//! a.x = 1;    // uses a.x
//! ```
//!
//! No use tells `a.y` from `a.z`, so they are one region, `a.x` is another, and all of `b` a third. All later steps
//! work on regions, of which a program has far fewer than cells.

mod elements;
mod footprints;

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use self::elements::Elements;
use self::footprints::Footprints;
use super::network::Pointer;
use super::solver::SetId;
use super::space::location::{LocationId, LocationSet, ObjectKind};
use super::{Placed, Solved};
use crate::base::{Id, IdVec, Interner, Rows, define_id, id_range};
use crate::ir::{Base, Extent, NodeId, Op};
use crate::memory::prepass::LandmarkId;
use crate::memory::{Access, InstanceId, Region, RegionId, RegionSet, RegionSetId, Regions};

define_id!(UseId);

/// One way in which some locations are used.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Use {
    locations: LocationSet,
    kind: UseKind,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum UseKind {
    Read(Extent),
    Write(Extent),
    /// A write that may be to a constant.
    Initialise(Extent),
    /// All of their objects may be reached by the function that they are passed to.
    Pass,
    /// A read or a write of just this element.
    Element(SetId),
}

/// The distinct uses, found without hashing a large set twice.
#[derive(Default)]
struct Uses {
    all: Interner<UseId, Use>,
    by_pointer: FxHashMap<(Pointer, UseKind), UseId>,
}

/// What the nodes of one instance touch.
struct Touched {
    /// Of the locals that no pointer reaches.
    accesses: IdVec<NodeId, Access>,
    /// Of all other memory, sorted.
    pointers: Vec<(NodeId, Pointer, UseKind)>,
}

pub(super) fn of(solved: &Solved) -> Regions {
    let is_merged: FxHashSet<SetId> = solved.typed.merged().iter().flat_map(|merger| merger.cells).collect();

    let (mut uses, elements) = (Uses::default(), elements::named(solved));
    let instances = (0..solved.instances.len()).into_par_iter().map(InstanceId::new);
    let touched: Vec<Touched> = instances.map(|instance| touched_by(solved, instance, &elements)).collect();
    let mut at_landmark = |(id, placed): (LandmarkId, &Placed)| {
        let extent = solved.prepass.landmarks.all[id].access(solved.program).0.extent;
        [UseKind::Read(extent), UseKind::Write(extent)].map(|kind| uses.of(solved, placed.address, kind))
    };
    let at_landmarks: Vec<[UseId; 2]> = solved.landmarks.enumerated().map(&mut at_landmark).collect();
    let mut use_of = |&(node, pointer, kind): &(NodeId, Pointer, UseKind)| (node, uses.of(solved, pointer, kind));
    let mut used: Rows<InstanceId, (NodeId, UseId)> = Rows::default();
    touched.iter().for_each(|touched| _ = used.push(touched.pointers.iter().map(&mut use_of)));
    let all = uses.all.values();
    let footprints = Footprints::of(solved, &elements, all);
    // A block that is only freed needs a region too, by which the calls that free it meet.
    let freed = solved.instances.iter().filter_map(|model| model.freed_argument(&solved.instances));
    let use_at = |(caller, node): (InstanceId, NodeId)| {
        Some(used[caller][used[caller].binary_search_by_key(&node, |&(own, _)| own).ok()?].1)
    };
    let freed: FxHashSet<UseId> = freed.filter_map(use_at).collect();
    let accessed = all.enumerated().filter(|(id, used)| used.kind != UseKind::Pass || freed.contains(id));
    let (region_of, count) = footprints.partition(accessed.map(|(id, _)| id));

    let sets = footprints.in_regions(&region_of, count);
    let mut known: Interner<RegionSetId, &RegionSet> = Interner::default();
    let sets: IdVec<_, RegionSetId> = sets.iter().map(|set| known.intern(set)).collect();
    let set_of: IdVec<UseId, RegionSetId> = footprints.of_use.iter().map(|&footprint| sets[footprint]).collect();
    let is_sure: IdVec<UseId, bool> = all.iter().map(|used| is_sure_write(solved, used, &is_merged)).collect();

    let (all, sets) =
        (describe(solved, &region_of, &elements, count), Arc::new(known.values().iter().copied().cloned().collect()));
    let shared = |used: UseId| Access::Shared { regions: set_of[used], is_sure: is_sure[used] };
    let at_landmarks = at_landmarks.into_iter().map(|uses| uses.map(shared)).collect();
    let mut regions = Regions { all, sets, at_landmarks, ..Regions::default() };
    for ((id, used), Touched { mut accesses, .. }) in used.enumerated().zip(touched) {
        used.iter().for_each(|&(node, used)| accesses[node] = shared(used));
        regions.fill_in_landmarks(&mut accesses, &solved.instances[id], solved.prepass, solved.method);
        regions.accesses.push(accesses);
    }
    regions
}

/// What a read or a write touches if its pointer is `location`.
pub(super) fn cells_touched(solved: &Solved, instance: InstanceId, node: NodeId, location: LocationId) -> Vec<SetId> {
    let used = use_kind(solved, instance, node).map(|kind| Use { locations: LocationSet::of(location), kind });
    used.map_or_else(Vec::new, |used| footprints::cells_used(solved, &used))
}

fn use_kind(solved: &Solved, id: InstanceId, node: NodeId) -> Option<UseKind> {
    let (instance, body) = (&solved.instances[id], &solved.instances[id].body);
    Some(match (body.nodes[node].op, body.place_of(node)) {
        (Op::Read(_), Some(place)) => UseKind::Read(place.extent),
        (Op::Write(_), Some(place)) => match place.base {
            Base::Symbol(_) if instance.is_initialiser(solved.program) => UseKind::Initialise(place.extent),
            Base::Local(local) if body.locals[local].is_constant => UseKind::Initialise(place.extent),
            _ => UseKind::Write(place.extent),
        },
        (Op::Argument, _) => UseKind::Pass,
        _ => return None,
    })
}

fn touched_by(solved: &Solved, id: InstanceId, elements: &Elements) -> Touched {
    let (instance, frame) = (&solved.instances[id], &solved.pointers[id]);
    let (body, types) = (&instance.body, instance.types(solved.program));
    let mut touched = Touched { accesses: IdVec::filled(Access::None, body.nodes.len()), pointers: Vec::new() };
    let skeleton = solved.prepass.skeleton(instance, solved.method.granularity());
    for (node, entry) in body.nodes.enumerated() {
        let pointer = match entry.op {
            _ if let Some(private) = Access::private(body, types, node) => {
                touched.accesses[node] = private;
                continue;
            }
            _ if skeleton.is_some_and(|skeleton| !skeleton.has(node)) => continue,
            Op::Read(place) | Op::Write(place) => frame.addresses[place],
            Op::Argument if frame.values[node] != Pointer::None => frame.values[node],
            _ => continue,
        };
        let kind = elements.of_access(id, node).map(UseKind::Element).or_else(|| use_kind(solved, id, node));
        let pointer =
            if let Pointer::Many(set) = pointer { Pointer::Many(solved.network.solver.leader(set)) } else { pointer };
        touched.pointers.extend(kind.map(|kind| (node, pointer, kind)));
    }
    touched
}

impl Uses {
    fn of(&mut self, solved: &Solved, pointer: Pointer, kind: UseKind) -> UseId {
        *self.by_pointer.entry((pointer, kind)).or_insert_with(|| {
            let locations = match pointer {
                Pointer::One(location) => LocationSet::of(location),
                Pointer::Many(set) if !solved.network.solver.locations(set).is_empty() => {
                    solved.network.solver.locations(set).clone()
                }
                _ => LocationSet::of(solved.nowhere),
            };
            self.all.intern(Use { locations, kind })
        })
    }
}

/// Whether it covers the cells of one variable and no others. Recursion may still give that many copies.
fn is_sure_write(solved: &Solved, used: &Use, is_merged: &FxHashSet<SetId>) -> bool {
    let mut locations = used.locations.iter();
    let (extent, location) = match (used.kind, locations.next(), locations.next()) {
        (UseKind::Element(_), ..) => return true,
        (UseKind::Write(extent), Some(location), None) => (extent, location),
        _ => return false,
    };
    let (cells, is_whole) = solved.network.space.cells(location, extent);
    is_whole
        && matches!(solved.network.space.kind(location), ObjectKind::Local(..) | ObjectKind::Global(_))
        && !solved.typed.covers.has(solved.network.space.locations[location].object)
        && id_range(&cells).all(|cell| !is_merged.contains(&cell))
}

fn describe(
    solved: &Solved,
    region_of: &IdVec<SetId, Option<RegionId>>,
    elements: &Elements,
    count: usize,
) -> IdVec<RegionId, Region> {
    let mut regions: IdVec<RegionId, Option<Region>> = IdVec::filled(None, count);
    let cells = solved
        .network
        .space
        .objects
        .ids()
        .flat_map(|id| id_range(&solved.network.space.all_cells(id)).map(move |cell| (solved.leaders[cell], id)));
    let cells = cells.chain(elements.all.iter().copied());
    for (region, object) in cells.filter_map(|(cell, object)| Some((region_of[cell]?, object))) {
        let own = match solved.network.space.objects[object].kind {
            ObjectKind::Local(instance, local) => {
                let is_private = !solved.instances[instance].body.locals[local].is_addressed;
                Region { frame: Some(instance), is_private, ..Region::default() }
            }
            ObjectKind::Global(global) | ObjectKind::Constant(global) => {
                Region { global: Some(global), ..Region::default() }
            }
            ObjectKind::Hidden => Region { is_volatile: true, ..Region::default() },
            _ => Region::default(),
        };
        let known = regions[region].get_or_insert(own);
        if *known != own {
            let frame = own.frame.filter(|_| own.frame == known.frame);
            *known = Region { frame, is_volatile: own.is_volatile || known.is_volatile, ..Region::default() };
        }
    }
    regions.into_iter().map(Option::unwrap_or_default).collect()
}
