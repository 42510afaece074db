//! Memory that is named by its type: all of a struct's instances as one object.
//!
//! Two relations keep this safe. Cells are *merged* where one struct lies in another, where a union overlays them,
//! and where a cast takes one struct for another. Plain memory [covers](super::covers) the structs that it is used as.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::covers::{CovererId, Covers};
use crate::base::{Id, IdVec, id_range};
use crate::ir::{Bits, Extent, Ty};
use crate::memory::InstanceId;
use crate::memory::points_to::InstancePointers;
use crate::memory::points_to::network::{Network, Pointer};
use crate::memory::points_to::solver::SetId;
use crate::memory::points_to::space::location::{LocationId, ObjectId, ObjectKind, Space};
use crate::memory::points_to::space::shape::{ENDLESS, FieldKind, FirstMembers, RecordOutline, ShapeId};

/// Programs make room for only the start of a large struct.
const LARGEST_NEEDED: Bits = 32 * crate::ir::BYTE;

/// The tags of `FILE`. Only the C library makes one, so no struct of the program's lies in it or behind it.
const STREAMS: [&str; 4] = ["_IO_FILE", "__sFILE", "_iobuf", "__FILE"];

#[derive(Default)]
pub(crate) struct Typed {
    pub(crate) covers: Covers,
    merged: Vec<Merger>,
    records: FxHashMap<u64, ObjectId>,
    /// The other way round.
    keys: FxHashMap<ObjectId, u64>,
    names: FxHashMap<ObjectId, String>,
    streams: FxHashSet<ObjectId>,
    blocks: FxHashMap<u64, LocationId>,
    alike: FxHashSet<(ObjectId, ObjectId)>,
    merged_variables: FxHashSet<ObjectId>,
    narrowed: Option<SetId>,
    /// What allocators get from the library.
    raw_blocks: FxHashSet<ObjectId>,
    /// Each allocator with the objects that its callers take its blocks as.
    allocations: BTreeSet<(InstanceId, LocationId)>,
    grounds: IdVec<LocationId, Option<Ground>>,
}

/// Two cells that are one.
#[derive(Clone, Copy)]
pub(crate) struct Merger {
    /// The one in the struct that lies in the other, or that the other is taken as, comes first.
    pub(crate) cells: [SetId; 2],
    pub(crate) cause: MergerCause,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MergerCause {
    LiesIn,
    Pun,
    StartsAlike,
}

/// An object, or its start, on which a struct is laid.
#[derive(Clone, Copy)]
struct Underlay {
    shape: ShapeId,
    first_cell: SetId,
    size: Bits,
    cause: MergerCause,
}

/// What lies at a location, for a struct that is sought there.
#[derive(Clone, Copy)]
enum Ground {
    Records(FirstMembers),
    /// `head` is the buffer that a larger stretch starts with.
    Plain {
        room: Bits,
        coverer: CovererId,
        head: Option<CovererId>,
    },
    Unfit,
}

impl Typed {
    /// The object that stands for every struct of this type.
    pub(crate) fn instances_of(&mut self, network: &mut Network, record: Ty) -> ObjectId {
        if let Some(&object) = self.records.get(&record.layout_key()) {
            return object;
        }
        let shape = network.space.shapes.allocated(record);
        let object = network.new_object(ObjectKind::Typed, shape);
        self.records.insert(record.layout_key(), object);
        self.keys.insert(object, record.layout_key());
        let tag = record.tag();
        self.streams.extend(tag.is_some_and(|tag| STREAMS.contains(&tag)).then_some(object));
        self.names.insert(object, name_of(record));
        for member in record.members().unwrap_or_default() {
            self.merge_at(network, object, member.offset, record.sibling(member.ty));
        }
        // A block that starts at an inner struct may run on over the rest of this one.
        let (one, first_cell) = (one_of(&network.space, object).0, network.space.objects[object].first_cell);
        for &(offset, key) in &network.space.shapes.all[one].records {
            if let Some(&inner) = self.records.get(&key).filter(|&&inner| inner != object) {
                let start = first_cell.plus(network.space.shapes.cells(one, offset..offset + 1).0.start as usize);
                self.covers.add_behind(inner, start..network.space.all_cells(object).end);
            }
        }
        object
    }

    /// The memory at each of `locations` is used as one of the structs that `viewed` stands for.
    pub(crate) fn view(
        &mut self,
        network: &mut Network,
        locations: impl Iterator<Item = LocationId>,
        viewed: ObjectId,
    ) {
        let (size, cells, mut target) = (one_of(&network.space, viewed).1, network.space.all_cells(viewed), None);
        let first_members = FirstMembers::of(heads(&network.space, viewed));
        for location in locations {
            match self.ground_at(network, location) {
                Ground::Records(there) if there.may_meet(first_members) => self.merge_alike(network, location, viewed),
                Ground::Plain { room, coverer, head } if room >= size.min(LARGEST_NEEDED) => {
                    let target = *target.get_or_insert_with(|| self.covers.target(cells.clone()));
                    head.into_iter().chain([coverer]).for_each(|coverer| self.covers.join(coverer, target));
                }
                _ => {}
            }
        }
    }

    /// Found once for each location, since the pool is viewed as every struct.
    fn ground_at(&mut self, network: &Network, location: LocationId) -> Ground {
        while self.grounds.get(location).is_none() {
            self.grounds.push(None);
        }
        let (space, object) = (&network.space, network.space.locations[location].object);
        *self.grounds[location].get_or_insert_with(|| match space.is_at_record(location) {
            true => Ground::Records(FirstMembers::of(space.records_at(location))),
            false if !network.holds_data(location) || self.streams.contains(&object) => Ground::Unfit,
            false => {
                let coverer = self.covers.coverer(object, space.cells(location, Extent::Rest).0);
                let head = space.buffer_at_start(location).map(|cell| self.covers.coverer(object, cell..cell.plus(1)));
                Ground::Plain { room: space.room(location), coverer, head }
            }
        })
    }

    fn merge_alike(&mut self, network: &mut Network, location: LocationId, viewed: ObjectId) {
        let own = heads(&network.space, viewed);
        let own = own.flat_map(|own| network.space.records_at(location).map(move |there| (own, there)));
        let alike =
            own.filter(|(own, there)| own.key != there.key).map(|(own, there)| (there.key, own.shared_start(there)));
        let alike: Vec<(u64, Bits)> = alike.filter(|&(_, length)| length > 0).collect();
        // Other than by a cast, whose ends are merged already, a struct is taken only for one that starts as it does.
        for (key, length) in alike {
            if let Some(&other) = self.records.get(&key).filter(|&&other| self.alike.insert((other, viewed))) {
                let (shape, size) = one_of(&network.space, other);
                let [first_cell, own_cell] = [other, viewed].map(|object| network.space.objects[object].first_cell);
                let outer = Underlay { shape, first_cell, size: size.min(length), cause: MergerCause::StartsAlike };
                self.merge_parts(network, outer, 0, one_of(&network.space, viewed).0, own_cell);
            }
        }
    }

    pub(crate) fn cover(&mut self, network: &Network, location: LocationId, covered: Range<SetId>) {
        self.covers.add(
            network.space.locations[location].object,
            network.space.cells(location, Extent::Rest).0,
            covered,
        );
    }

    /// For a variable that a pointer may reach.
    pub(crate) fn merge_with_its_type(&mut self, network: &mut Network, variable: ObjectId, ty: Ty) {
        if self.merged_variables.insert(variable) {
            self.merge_at(network, variable, 0, ty);
        }
    }

    pub(crate) fn relate_puns(&mut self, network: &mut Network, puns: &[[Ty; 2]]) {
        for pair in puns {
            let [from, to] = pair.map(|ty| self.instances_of(network, ty));
            self.merge_objects(network, from, 0, to, MergerCause::Pun);
            // A pointer to a header is also used for the bytes of all that it heads.
            let [smaller, larger] =
                if one_of(&network.space, from).1 <= one_of(&network.space, to).1 { [from, to] } else { [to, from] };
            let header = network.space.first_element(smaller);
            self.cover(network, header, network.space.all_cells(larger));
        }
    }

    /// The members of `holder` from `offset` on are used as a `record`.
    pub(crate) fn lay_over(&mut self, network: &mut Network, holder: Ty, offset: Bits, record: Ty) {
        let [holder, record] = [holder, record].map(|ty| self.instances_of(network, ty));
        self.merge_objects(network, holder, offset, record, MergerCause::Pun);
    }

    pub(crate) fn note_raw_block(&mut self, block: ObjectId) {
        self.raw_blocks.insert(block);
    }

    pub(crate) fn merged(&self) -> &[Merger] {
        &self.merged
    }

    /// That of the struct which an object stands for, if it does.
    pub(crate) fn layout_key(&self, object: ObjectId) -> Option<u64> {
        self.keys.get(&object).copied()
    }

    pub(crate) fn is_stream(&self, object: ObjectId) -> bool {
        self.streams.contains(&object)
    }

    /// How to call the struct that an object stands for, if it does.
    pub(crate) fn struct_name(&self, object: ObjectId) -> Option<&str> {
        self.names.get(&object).map(String::as_str)
    }

    /// What has been cast to an integer narrower than a pointer.
    pub(crate) fn narrowed(&mut self, network: &mut Network) -> SetId {
        *self.narrowed.get_or_insert_with(|| network.solver.new_sets(1))
    }

    /// What an allocator's block is called, if its caller takes it as a pointer to `ty`. The block may be larger than
    /// a struct, and its rest is reached by moving on from there.
    pub(crate) fn block_for(&mut self, network: &mut Network, allocator: InstanceId, ty: Ty) -> LocationId {
        let named = if ty.members().is_some() {
            let object = self.instances_of(network, ty);
            network.space.first_element(object)
        } else {
            *self.blocks.entry(ty.key()).or_insert_with(|| network.new_blob(ObjectKind::Typed))
        };
        self.allocations.insert((allocator, named));
        named
    }

    /// Once all is solved: an allocator's own memory covers all that its blocks are taken as.
    pub(crate) fn let_pools_cover_blocks(&mut self, network: &Network, pointers: &IdVec<InstanceId, InstancePointers>) {
        let allocations: Vec<_> = std::mem::take(&mut self.allocations).into_iter().collect();
        for taken in allocations.chunk_by(|left, right| left.0 == right.0) {
            for block in self.own_memory(network, &pointers[taken[0].0]) {
                taken.iter().for_each(|&(_, named)| self.cover(network, block, network.cells_of(named)));
            }
        }
    }

    /// What an allocator returns, other than the blocks that it is given back. Those reach only the same call's result.
    fn own_memory(&self, network: &Network, allocator: &InstancePointers) -> Vec<LocationId> {
        let sets = allocator.parameters.iter().filter_map(|&parameter| match parameter {
            Pointer::Many(set) => Some(network.solver.locations(set)),
            _ => None,
        });
        let returned = network.solver.locations(allocator.result);
        let unmixed = sets.fold(returned.clone(), |rest, given| rest.without(given));
        let is_from_library = |&block: &LocationId| self.raw_blocks.contains(&network.space.locations[block].object);
        let blocks = unmixed.iter().chain(returned.iter().filter(is_from_library));
        let is_plain =
            |&block: &LocationId| network.space.kind(block) != ObjectKind::Typed && !network.space.is_at_record(block);
        blocks.filter(is_plain).filter(|&block| network.is_writable(block)).collect()
    }

    /// Merges the structs that a value of type `ty` at `offset` is or holds with the others of their types.
    fn merge_at(&mut self, network: &mut Network, object: ObjectId, offset: Bits, ty: Ty) {
        let innermost = std::iter::successors(Some(ty), |ty| ty.element()).last();
        if let Some(record) = innermost.filter(|ty| ty.members().is_some()) {
            let instances = self.instances_of(network, record);
            self.merge_objects(network, object, offset, instances, MergerCause::LiesIn);
        }
    }

    fn merge_objects(
        &mut self,
        network: &mut Network,
        outer: ObjectId,
        offset: Bits,
        inner: ObjectId,
        cause: MergerCause,
    ) {
        let (shape, size) = one_of(&network.space, outer);
        let outer = Underlay { shape, first_cell: network.space.objects[outer].first_cell, size, cause };
        self.merge_parts(
            network,
            outer,
            offset,
            one_of(&network.space, inner).0,
            network.space.objects[inner].first_cell,
        );
    }

    fn merge_parts(&mut self, network: &mut Network, outer: Underlay, offset: Bits, inner: ShapeId, first_cell: SetId) {
        let Underlay { shape: outer_shape, first_cell: outer_cell, size: outer_size, cause } = outer;
        for part in network.space.shapes.all[inner].parts.clone() {
            let start = offset + part.bits.start;
            if part.kind == FieldKind::Padding || start >= outer_size {
                continue;
            }
            let mut size = part.bits.end - part.bits.start;
            if let FieldKind::Array(element) = part.kind {
                let facing = network.space.shapes.all[outer_shape].part_at(start);
                let element_size = network.space.shapes.all[element].size;
                if matches!(facing.kind, FieldKind::Array(other) if network.space.shapes.all[other].size.is_multiple_of(element_size))
                {
                    self.merge_parts(network, outer, start, element, first_cell.plus(part.cells.start as usize));
                    continue;
                }
                size = if part.bits.end == ENDLESS { element_size } else { size };
            }
            let (theirs, _) = network.space.shapes.cells(outer_shape, start..(start + size).min(outer_size));
            let at = |first: SetId, cells: &Range<u32>| {
                id_range(&(first.plus(cells.start as usize)..first.plus(cells.end as usize)))
            };
            let first = first_cell.plus(part.cells.start as usize);
            for cell in at(outer_cell, &theirs).chain(at(first_cell, &part.cells)).filter(|&cell| cell != first) {
                self.merged.push(Merger { cells: [first, cell], cause });
                network.solver.include(first, cell);
                network.solver.include(cell, first);
            }
        }
    }
}

/// One without a tag is known by its first members.
fn name_of(record: Ty) -> String {
    let keyword = if record.record().is_some_and(|it| it.is_union) { "union" } else { "struct" };
    let members = record.members().unwrap_or_default().iter().filter_map(|member| Some(member.name?.text()));
    match record.tag() {
        Some(tag) => format!("{keyword} {tag}"),
        None => format!("{keyword} {{ {}, … }}", Vec::from_iter(members.take(2)).join(", ")),
    }
}

/// The struct that an object stands for, and those that it starts with.
fn heads(space: &Space, object: ObjectId) -> impl Iterator<Item = &RecordOutline> {
    let records = space.shapes.all[one_of(space, object).0].records.iter();
    records.take_while(|&&(start, _)| start == 0).map(|(_, key)| &space.shapes.outlines[key])
}

/// The shape and size of one of the structs that an object stands for.
fn one_of(space: &Space, object: ObjectId) -> (ShapeId, Bits) {
    let id = space.objects[object].shape;
    let shape = &space.shapes.all[id];
    match shape.parts[..] {
        [ref only] if let (FieldKind::Array(element), ENDLESS) = (only.kind, shape.size) => {
            (element, space.shapes.all[element].size)
        }
        _ => (id, shape.size),
    }
}
