//! Memory that is named by its type: all of a struct's instances as one object.
//!
//! Two relations keep this safe. Cells are *merged* where one struct lies in another, where a union overlays them,
//! and where a cast takes one struct for another. Plain memory [covers](super::covers) the structs that it is used as.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Id, id_range};
use crate::ir::{Bits, Extent, NodeId, Ty, TypeId};
use crate::memory::points_to::explain::Conversion;
use crate::memory::points_to::solver::SetId;
use crate::memory::points_to::solver::rules::Rule;
use crate::memory::points_to::space::location::{LocationId, ObjectId, ObjectKind};
use crate::memory::points_to::space::shape::{ENDLESS, SectionKind, ShapeId};
use crate::memory::points_to::{Pointer, PointsTo};
use crate::memory::{CallSite, InstanceId};

/// Programs make room for only the start of a large struct.
const LARGEST_NEEDED: Bits = 32 * crate::ir::BYTE;

/// The tags of `FILE`. Only the C library makes one, so no struct of the program's lies in it or behind it.
const STREAMS: [&str; 4] = ["_IO_FILE", "__sFILE", "_iobuf", "__FILE"];

#[derive(Default)]
pub(crate) struct Typed {
    pub(crate) merged: Vec<(SetId, SetId)>,
    records: FxHashMap<u64, ObjectId>,
    /// For explanations.
    pub(crate) tags: FxHashMap<ObjectId, String>,
    streams: FxHashSet<ObjectId>,
    blocks: FxHashMap<u64, LocationId>,
    viewed: FxHashSet<(SetId, ObjectId)>,
    alike: FxHashSet<(ObjectId, ObjectId)>,
    merged_variables: FxHashSet<ObjectId>,
    narrowed: Option<SetId>,
    /// What allocators get from the library.
    pub(crate) raw_blocks: FxHashSet<ObjectId>,
    /// Each allocator with the objects that its callers take its blocks as.
    allocations: BTreeSet<(InstanceId, LocationId)>,
}

impl<'p> PointsTo<'p> {
    /// The object that stands for every struct of this type.
    pub(crate) fn instances_of(&mut self, record: Ty) -> ObjectId {
        if let Some(&object) = self.typed.records.get(&record.layout_key()) {
            return object;
        }
        let shape = self.space.shapes.allocated(record);
        let object = self.new_object(ObjectKind::Typed, shape);
        self.typed.records.insert(record.layout_key(), object);
        let tag = record.record().and_then(|record| record.tag.as_deref());
        self.typed.streams.extend(tag.is_some_and(|tag| STREAMS.contains(&tag)).then_some(object));
        if self.conversions.is_some() {
            self.typed.tags.insert(object, format!("struct {}", tag.unwrap_or("without a tag")));
        }
        for member in record.members().unwrap_or_default() {
            self.merge_at(object, member.offset, record.sibling(member.ty));
        }
        // A block that starts at an inner struct may run on over the rest of this one.
        let (one, first_cell) = (self.one_of(object).0, self.space.objects[object].first_cell);
        for &(offset, key) in &self.space.shapes.all[one].records {
            if let Some(&inner) = self.typed.records.get(&key).filter(|&&inner| inner != object) {
                let start = first_cell.plus(self.space.shapes.cells(one, offset..offset + 1).0.start as usize);
                self.covers.add_behind(inner, start..self.space.all_cells(object).end);
            }
        }
        object
    }

    pub(crate) fn viewed_as(
        &mut self,
        pointer: Pointer,
        record: Ty,
        (instance, node): (InstanceId, NodeId),
    ) -> Pointer {
        let object = self.instances_of(record);
        if let Some(conversions) = &mut self.conversions {
            conversions.push(Conversion { instance, node, pointer, record: object });
        }
        if !matches!(pointer, Pointer::Many(set) if !self.typed.viewed.insert((set, object))) {
            self.watch(pointer, Rule::View(object));
        }
        Pointer::One(self.space.first_element(object))
    }

    pub(crate) fn view(&mut self, location: LocationId, viewed: ObjectId) {
        let shapes = &self.space.shapes;
        let own = shapes.all[self.one_of(viewed).0]
            .records
            .iter()
            .take_while(|&&(start, _)| start == 0)
            .map(|(_, key)| &shapes.outlines[key]);
        let own = own.flat_map(|own| self.space.records_at(location).map(move |there| (own, there)));
        let alike: Vec<(u64, Bits)> = own
            .filter(|(own, there)| own.key != there.key)
            .map(|(own, there)| (there.key, own.shared_start(there)))
            .collect();
        // Other than by a cast, whose ends are merged already, a struct is taken only for one that starts as it does.
        for (key, length) in alike {
            if let Some(&other) =
                self.typed.records.get(&key).filter(|&&other| length > 0 && self.typed.alike.insert((other, viewed)))
            {
                let (shape, size) = self.one_of(other);
                let (outer, first_cell) = (
                    (shape, self.space.objects[other].first_cell, size.min(length)),
                    self.space.objects[viewed].first_cell,
                );
                self.merge_parts(outer, 0, self.one_of(viewed).0, first_cell);
            }
        }
        let has_room = self.space.room(location) >= self.one_of(viewed).1.min(LARGEST_NEEDED);
        let is_stream = self.typed.streams.contains(&self.space.locations[location].object);
        if self.holds_data(location) && !self.space.is_at_record(location) && has_room && !is_stream {
            self.cover(location, self.space.all_cells(viewed));
        }
    }

    pub(crate) fn cover(&mut self, location: LocationId, covered: Range<SetId>) {
        self.covers.add(self.space.locations[location].object, self.space.cells(location, Extent::Rest).0, covered);
    }

    /// For a variable that a pointer may reach.
    pub(crate) fn merge_with_its_type(&mut self, variable: ObjectId, ty: Ty) {
        if self.typed.merged_variables.insert(variable) {
            self.merge_at(variable, 0, ty);
        }
    }

    pub(crate) fn relate_puns(&mut self) {
        for pair in self.input.puns {
            let [from, to] = pair.map(|ty| self.instances_of(ty));
            self.merge_objects(from, 0, to);
            // A pointer to a header is also used for the bytes of all that it heads.
            let [smaller, larger] = if self.one_of(from).1 <= self.one_of(to).1 { [from, to] } else { [to, from] };
            let header = self.space.first_element(smaller);
            self.cover(header, self.space.all_cells(larger));
        }
    }

    /// What has been cast to an integer narrower than a pointer.
    pub(crate) fn narrowed(&mut self) -> SetId {
        *self.typed.narrowed.get_or_insert_with(|| self.solver.new_sets(1))
    }

    /// An allocator's blocks are told apart by the type that its caller takes them as.
    pub(crate) fn name_result_by_type(
        &mut self,
        site: CallSite,
        allocator: InstanceId,
        arguments: &[Pointer],
        to: SetId,
    ) {
        let caller = &self.instances[site.instance];
        let (body, types) = (caller.body.clone(), caller.types(self.input.program));
        let named = match types.get(body.calls[site.call].taken_as.unwrap_or(TypeId::CHAR)) {
            record if record.members().is_some() => {
                let object = self.instances_of(record);
                self.space.first_element(object)
            }
            plain => {
                let known = self.typed.blocks.get(&plain.key()).copied();
                let block = known.unwrap_or_else(|| self.new_blob(ObjectKind::Typed));
                *self.typed.blocks.entry(plain.key()).or_insert(block)
            }
        };
        // The block may be larger than the struct, and its rest is reached by moving on from there.
        self.solver.insert(to, named);
        self.typed.allocations.insert((allocator, named));
        // It may return the block that it was given, as `realloc` does.
        for (argument, &pointer) in body.calls[site.call].arguments.iter().zip(arguments) {
            let pointee = types.get(body.nodes[argument.node].ty).pointee();
            if pointee.is_some_and(|pointee| pointee.record().is_none()) {
                self.flow(pointer, to);
            }
        }
    }

    /// Once all is solved: an allocator's own memory covers all that its blocks are taken as.
    pub(crate) fn let_pools_cover_blocks(&mut self) {
        let allocations: Vec<_> = std::mem::take(&mut self.typed.allocations).into_iter().collect();
        for taken in allocations.chunk_by(|left, right| left.0 == right.0) {
            for block in self.own_memory(taken[0].0) {
                taken.iter().for_each(|&(_, named)| self.cover(block, self.cells_of(named)));
            }
        }
    }

    /// What an allocator returns, other than the blocks that it is given back. Those reach only the same call's result.
    fn own_memory(&self, allocator: InstanceId) -> Vec<LocationId> {
        let frame = &self.frames[allocator];
        let sets = frame.parameters.iter().filter_map(|&parameter| match parameter {
            Pointer::Many(set) => Some(self.solver.locations(set)),
            _ => None,
        });
        let returned = self.solver.locations(frame.result);
        let unmixed = sets.fold(returned.clone(), |rest, given| rest.without(given));
        let is_from_library = |&block: &LocationId| self.typed.raw_blocks.contains(&self.space.locations[block].object);
        let blocks = unmixed.iter().chain(returned.iter().filter(is_from_library));
        let is_plain =
            |&block: &LocationId| self.space.kind(block) != ObjectKind::Typed && !self.space.is_at_record(block);
        blocks.filter(is_plain).filter(|&block| self.is_writable(block)).collect()
    }

    /// Merges the structs that a value of type `ty` at `offset` is or holds with the others of their types.
    fn merge_at(&mut self, object: ObjectId, offset: Bits, ty: Ty) {
        let innermost = std::iter::successors(Some(ty), |ty| ty.element()).last();
        if let Some(record) = innermost.filter(|ty| ty.members().is_some()) {
            let instances = self.instances_of(record);
            self.merge_objects(object, offset, instances);
        }
    }

    fn merge_objects(&mut self, outer: ObjectId, offset: Bits, inner: ObjectId) {
        let (shape, _) = self.one_of(inner);
        let (outer_shape, outer_size) = self.one_of(outer);
        let first_cell = self.space.objects[inner].first_cell;
        self.merge_parts((outer_shape, self.space.objects[outer].first_cell, outer_size), offset, shape, first_cell);
    }

    /// The shape and size of one of the structs that an object stands for.
    fn one_of(&self, object: ObjectId) -> (ShapeId, Bits) {
        let id = self.space.objects[object].shape;
        let shape = &self.space.shapes.all[id];
        match shape.parts[..] {
            [ref only] if let (SectionKind::Array(element), ENDLESS) = (only.kind, shape.size) => {
                (element, self.space.shapes.all[element].size)
            }
            _ => (id, shape.size),
        }
    }

    fn merge_parts(&mut self, outer: (ShapeId, SetId, Bits), offset: Bits, inner: ShapeId, first_cell: SetId) {
        let (outer_shape, outer_cell, outer_size) = outer;
        for part in self.space.shapes.all[inner].parts.clone() {
            let start = offset + part.bits.start;
            if part.kind == SectionKind::Padding || start >= outer_size {
                continue;
            }
            let mut size = part.bits.end - part.bits.start;
            if let SectionKind::Array(element) = part.kind {
                let facing = self.space.shapes.all[outer_shape].part_at(start);
                let element_size = self.space.shapes.all[element].size;
                if matches!(facing.kind, SectionKind::Array(other) if self.space.shapes.all[other].size.is_multiple_of(element_size))
                {
                    self.merge_parts(outer, start, element, first_cell.plus(part.cells.start as usize));
                    continue;
                }
                size = if part.bits.end == ENDLESS { element_size } else { size };
            }
            let (theirs, _) = self.space.shapes.cells(outer_shape, start..(start + size).min(outer_size));
            let at = |first: SetId, cells: &Range<u32>| {
                id_range(&(first.plus(cells.start as usize)..first.plus(cells.end as usize)))
            };
            let first = first_cell.plus(part.cells.start as usize);
            for cell in at(outer_cell, &theirs).chain(at(first_cell, &part.cells)).filter(|&cell| cell != first) {
                self.typed.merged.push((first, cell));
                self.solver.include(first, cell);
                self.solver.include(cell, first);
            }
        }
    }
}
