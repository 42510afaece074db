//! Objects, what a pointer can know of where it is in one, and how it moves.
//!
//! An object's shape may be a wrong guess. That costs precision only: a move that does not fit the shape leaves
//! the pointer anywhere in the object.

use std::ops::Range;

use crate::base::{Id, IdVec, Interner, SparseSet, define_id, id_range};
use crate::ir::{BYTE, Bits, Extent, FunctionId, GlobalId, LocalId};
use crate::memory::points_to::solver::SetId;
use crate::memory::points_to::space::shape::{FieldKind, RecordOutline, Shape, ShapeId, Shapes};
use crate::memory::{Granularity, InstanceId};

define_id!(ObjectId);
define_id!(LocationId);

pub(crate) type LocationSet = SparseSet<LocationId>;

/// Constant steps in a loop could otherwise visit every byte of a large object.
const MOST_STEPPED_LOCATIONS: u32 = 256;

pub(crate) struct Object {
    pub(crate) kind: ObjectKind,
    pub(crate) shape: ShapeId,
    /// A cell is named by the set of what it points to; an object's cells have consecutive ones.
    pub(crate) first_cell: SetId,
    /// Its shape says nothing of its type.
    pub(crate) is_guessed: bool,
    /// Only its initialiser writes it.
    pub(crate) is_constant: bool,
    stepped: u32,
    first_element: Option<LocationId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ObjectKind {
    Local(InstanceId, LocalId),
    Global(GlobalId),
    /// A constant global, which only its initialiser writes.
    Constant(GlobalId),
    Function(FunctionId),
    LibraryFunction(GlobalId),
    /// Code from outside the program.
    OpaqueFunction,
    Literal,
    /// The blocks from one allocating call.
    Heap,
    /// All memory of one type that has no other name.
    Typed,
    /// Memory of any type from outside the program.
    OutsideBytes,
    /// The state of a library or a device.
    Hidden,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Location {
    pub(crate) object: ObjectId,
    /// As if it were in the first element of each of the `depth` arrays.
    offset: Bits,
    /// It is somewhere in this many bits from `offset`; 0 if it is exactly there.
    slack: Bits,
    /// In how many nested arrays, from the outermost, its index is not known.
    depth: u8,
}

/// Which pointers an access to several cells moves, by type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Carried {
    /// The others are known from their types, and would only be mixed with their neighbours'.
    Untyped,
    /// For what takes a pointer whatever its type: code without a body, or a `void *` at a computed offset.
    All,
}

/// A step of a place, in terms that need no types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Move {
    Member { record_size: Bits, offset: Bits },
    Element { array: Bits, element: Bits },
    Index { stride: Bits, count: Option<i32> },
    Anywhere,
}

pub(crate) struct Space {
    pub(crate) shapes: Shapes,
    pub(crate) objects: IdVec<ObjectId, Object>,
    pub(crate) locations: Interner<LocationId, Location>,
    /// Those in functions.
    pub(crate) code: LocationSet,
    /// How often a member was sought where the shape has none.
    pub(crate) misfits: usize,
    granularity: Granularity,
}

/// The array element that a location is known to be in, or else its object.
struct Enclosure<'a> {
    id: ShapeId,
    shape: &'a Shape,
    start: Bits,
    first_cell: u32,
    /// The length of that array, and whether it is the whole object.
    array: Bits,
    is_outermost: bool,
}

impl Space {
    pub(crate) fn new(granularity: Granularity) -> Self {
        Self {
            shapes: Shapes::default(),
            objects: IdVec::default(),
            locations: Interner::default(),
            code: LocationSet::default(),
            misfits: 0,
            granularity,
        }
    }

    pub(crate) fn add(&mut self, kind: ObjectKind, shape: ShapeId, first_cell: SetId) -> ObjectId {
        let is_constant = matches!(kind, ObjectKind::Constant(_));
        self.objects.push(Object {
            kind,
            shape,
            first_cell,
            is_guessed: false,
            is_constant,
            stepped: 0,
            first_element: None,
        })
    }

    pub(crate) fn kind(&self, location: LocationId) -> ObjectKind {
        self.objects[self.locations[location].object].kind
    }

    /// The address of a variable.
    pub(crate) fn start(&mut self, object: ObjectId) -> LocationId {
        self.number(Location { object, offset: 0, slack: 0, depth: 0 })
    }

    /// The address of a block, or of any of the elements that it is taken to hold.
    pub(crate) fn first_element(&mut self, object: ObjectId) -> LocationId {
        if let Some(known) = self.objects[object].first_element {
            return known;
        }
        let shape = &self.shapes.all[self.objects[object].shape];
        let location = match shape.parts[..] {
            _ if shape.cells == 1 => self.anywhere(object),
            [_] => Location { object, offset: 0, slack: 0, depth: 1 },
            _ => Location { object, offset: 0, slack: 0, depth: 0 },
        };
        let location = self.number(location);
        *self.objects[object].first_element.insert(location)
    }

    pub(crate) fn moved(&mut self, from: LocationId, moves: &[Move]) -> LocationId {
        let mut location = self.locations[from];
        for &step in moves {
            location = self.step(location, step).unwrap_or_else(|| self.anywhere(location.object));
        }
        if location == self.locations[from] { from } else { self.number(location) }
    }

    /// The cells that an access touches, and whether it surely covers those and no others of their kind.
    pub(crate) fn cells(&self, location: LocationId, extent: Extent) -> (Range<SetId>, bool) {
        let location = self.locations[location];
        let (object, frame) = (&self.objects[location.object], self.frame(location));
        let start = location.offset - frame.start;
        let end = match extent {
            Extent::Exactly(size) | Extent::AtMost(size) if size > location.slack => start + location.slack + size,
            _ if location.slack > 0 => start + location.slack,
            _ => frame.shape.size + Bits::from(location.depth > 0),
        };
        let (cells, is_whole) = match extent {
            _ if location.depth == 0 || end <= frame.shape.size => self.shapes.cells(frame.id, start..end),
            Extent::Exactly(size) | Extent::AtMost(size) if size > frame.array => {
                return (self.all_cells(location.object), false);
            }
            _ => (0..frame.shape.cells, false),
        };
        let at = |cell: u32| object.first_cell.plus((frame.first_cell + cell) as usize);
        let is_sure = is_whole && location.depth == 0 && location.slack == 0 && matches!(extent, Extent::Exactly(_));
        (at(cells.start)..at(cells.end), is_sure)
    }

    /// Whether an access may go on past the end of the element or object that it starts in.
    pub(crate) fn may_overrun(&self, location: LocationId, extent: Extent) -> bool {
        let (location, frame) = (self.locations[location], self.frame(self.locations[location]));
        match extent {
            Extent::Exactly(size) | Extent::AtMost(size) => location.offset - frame.start + size > frame.shape.size,
            Extent::Rest => true,
        }
    }

    pub(crate) fn object_of(&self, cell: SetId) -> ObjectId {
        ObjectId::new(self.objects.as_slice().partition_point(|object| object.first_cell <= cell) - 1)
    }

    /// Those of one object's cells whose pointers an access to them all carries.
    pub(crate) fn carrying(&self, cells: &Range<SetId>, carried: Carried) -> impl Iterator<Item = SetId> {
        let skips_evident = self.granularity == Granularity::ByType && carried == Carried::Untyped;
        let object = skips_evident.then(|| &self.objects[self.object_of(cells.start)]);
        id_range(cells).filter(move |cell| {
            object.is_none_or(|object| {
                !self.shapes.is_evident(object.shape, (cell.index() - object.first_cell.index()) as u32)
            })
        })
    }

    pub(crate) fn all_cells(&self, object: ObjectId) -> Range<SetId> {
        let object = &self.objects[object];
        object.first_cell..object.first_cell.plus(self.shapes.all[object.shape].cells as usize)
    }

    /// Equal for locations from which the cells follow alike. `None` where it is not known what lies there.
    pub(crate) fn alignment(&self, location: LocationId) -> Option<(ShapeId, Bits)> {
        let location = self.locations[location];
        let frame = self.frame(location);
        (location.slack == 0).then_some((frame.id, location.offset - frame.start))
    }

    pub(crate) fn is_at_record(&self, location: LocationId) -> bool {
        self.records_at(location).next().is_some()
    }

    /// The structs and unions that are known to begin there.
    pub(crate) fn records_at(&self, location: LocationId) -> impl Iterator<Item = &RecordOutline> {
        self.alignment(location).into_iter().flat_map(|(shape, offset)| {
            let records = &self.shapes.all[shape].records;
            let here = records[records.partition_point(|&(start, _)| start < offset)..]
                .iter()
                .take_while(move |&&(start, _)| start == offset);
            here.map(|(_, key)| &self.shapes.outlines[key])
        })
    }

    /// The cell of the array of bytes with which the stretch starts that a location is somewhere in.
    pub(crate) fn buffer_at_start(&self, location: LocationId) -> Option<SetId> {
        let (location, frame) = (self.locations[location], self.frame(self.locations[location]));
        let part = frame.shape.part_at(location.offset - frame.start);
        let is_buffer = matches!(part.kind, FieldKind::Array(element) if self.shapes.all[element].size == BYTE);
        let cell = self.objects[location.object].first_cell.plus((frame.first_cell + part.cells.start) as usize);
        (is_buffer && location.slack > part.bits.end - part.bits.start).then_some(cell)
    }

    /// How many bits its object has.
    pub(crate) fn room(&self, location: LocationId) -> Bits {
        self.shapes.all[self.objects[self.locations[location].object].shape].size
    }

    fn number(&mut self, location: Location) -> LocationId {
        use ObjectKind::*;
        let (fresh, id) = (self.locations.values().next_id(), self.locations.intern(location));
        if id == fresh
            && matches!(self.objects[location.object].kind, Function(_) | LibraryFunction(_) | OpaqueFunction)
        {
            self.code.add(&LocationSet::of(id));
        }
        id
    }

    fn anywhere(&self, object: ObjectId) -> Location {
        Location { object, offset: 0, slack: self.shapes.all[self.objects[object].shape].size, depth: 0 }
    }

    /// `None` where it can only be said to be in the object.
    fn step(&mut self, from: Location, step: Move) -> Option<Location> {
        let is_one_cell = self.shapes.all[self.objects[from.object].shape].cells == 1;
        let moved = match step {
            Move::Member { offset: 0, .. } if is_one_cell => Some(from),
            _ if is_one_cell => None,
            Move::Member { record_size, offset } => self.member(from, record_size, offset),
            Move::Element { array, element } => self.element(from, array, element),
            Move::Index { stride, count } => self.index(from, stride, count),
            Move::Anywhere => None,
        };
        let is_blurred = moved.is_none_or(|moved| moved.slack > 0);
        self.misfits += usize::from(matches!(step, Move::Member { .. }) && is_blurred);
        moved
    }

    fn member(&mut self, from: Location, record_size: Bits, offset: Bits) -> Option<Location> {
        if from.slack > 0 {
            return (record_size <= from.slack).then_some(from);
        }
        let frame = self.frame(from);
        let (within, size) = (from.offset - frame.start, frame.shape.size);
        if from.depth == 0 || within + record_size <= size && within + offset < size {
            return (within + offset < size).then_some(Location { offset: from.offset + offset, ..from });
        }
        // Offsets in a block are all taken modulo its element, so they agree however it is really laid out.
        let wrapped = frame.is_outermost.then_some(Location { offset: (within + offset) % size, ..from });
        self.misfits += 1;
        wrapped
    }

    fn element(&self, mut from: Location, array: Bits, element: Bits) -> Option<Location> {
        if from.slack > 0 {
            return Some(from);
        }
        loop {
            let frame = self.frame(from);
            let within = from.offset - frame.start;
            let part = frame.shape.part_at(within);
            let has_end = array > element;
            if let FieldKind::Array(inner) = part.kind {
                let (size, inside) = (self.shapes.all[inner].size, within - part.bits.start);
                let deeper = Location {
                    offset: from.offset - inside + inside % size,
                    depth: from.depth.checked_add(1)?,
                    ..from
                };
                if inside.is_multiple_of(size) && element.is_multiple_of(size) && within + array <= part.bits.end {
                    return Some(deeper);
                }
                if has_end && inside % size + array <= size {
                    from = deeper;
                    continue;
                }
            }
            return (has_end && within + array <= frame.shape.size).then_some(Location { slack: array, ..from });
        }
    }

    fn index(&mut self, from: Location, stride: Bits, count: Option<i32>) -> Option<Location> {
        if from.slack > 0 {
            return Some(from);
        }
        let frame = self.frame(from);
        let (start, size) = (frame.start, frame.shape.size);
        if let Some(rest) = self.record_headed_by_bytes(from).filter(|_| stride == BYTE && size == BYTE) {
            return Some(rest);
        }
        if from.depth > 0 && stride.is_multiple_of(size) {
            // A header is often found by stepping back from a flexible array.
            let leaves = count.is_some_and(|count| count < 0) && !frame.is_outermost && frame.array > 1 << 50;
            return (!leaves).then_some(from);
        }
        let Some(count) = count else {
            return (from.depth > 0 && !frame.is_outermost).then_some(Location { offset: start, slack: size, ..from });
        };
        let object = &mut self.objects[from.object];
        object.stepped += 1;
        let offset = Bits::try_from(i128::from(from.offset) + i128::from(count) * i128::from(stride)).ok()?;
        // By type, the struct that steps lead to is known from the cast that follows them.
        let is_kept = self.granularity == Granularity::ByOffset
            && object.stepped <= MOST_STEPPED_LOCATIONS
            && (start..start + size).contains(&offset);
        is_kept.then_some(Location { offset, ..from })
    }

    /// Where `location` is in an array that a struct starts with, anywhere from there on. A pointer to that array is
    /// also one to the struct's bytes, and a checksum runs on over them.
    fn record_headed_by_bytes(&self, location: Location) -> Option<Location> {
        let outer = Location { depth: location.depth.checked_sub(1)?, ..location };
        let frame = self.frame(outer);
        let array = &frame.shape.part_at(location.offset - frame.start).bits;
        let is_head = frame.shape.records.binary_search_by_key(&array.start, |&(start, _)| start).is_ok();
        let rest = Location { offset: frame.start + array.start, slack: frame.shape.size - array.start, ..outer };
        (is_head && array.end < frame.shape.size).then_some(rest)
    }

    fn frame(&self, location: Location) -> Enclosure<'_> {
        let id = self.objects[location.object].shape;
        let shape = &self.shapes.all[id];
        let mut frame = Enclosure { id, shape, start: 0, first_cell: 0, array: shape.size, is_outermost: false };
        for level in 0..location.depth {
            let part = frame.shape.part_at(location.offset - frame.start);
            let FieldKind::Array(id) = part.kind else { break };
            frame = Enclosure {
                id,
                shape: &self.shapes.all[id],
                start: frame.start + part.bits.start,
                first_cell: frame.first_cell + part.cells.start,
                array: part.bits.end - part.bits.start,
                is_outermost: level == 0 && frame.shape.parts.len() == 1,
            };
        }
        frame
    }
}
