//! How an object's bits fall into cells.
//!
//! A *cell* is the least memory that is told apart: a scalar member, a bit-field, a piece of a union between two
//! of its members' edges, or padding. All elements of an array share the cells of one.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::base::{IdVec, define_id};
use crate::ir::{BYTE, Bits, Member, Ty};

define_id!(ShapeId);

/// The size of something that has no known end.
pub(crate) const ENDLESS: Bits = 1 << 56;
/// A struct with more cells is one cell: nesting can double them at every level.
const MOST_CELLS: u32 = 20_000;

pub(crate) struct Shape {
    pub(crate) size: Bits,
    pub(crate) cells: u32,
    /// They cover all of it, in order. Nested structs are flattened.
    pub(crate) parts: Vec<Field>,
    /// The offsets at which a struct or a union begins, sorted, each with its layout key.
    pub(crate) records: Vec<(Bits, u64)>,
}

/// What tells a struct or a union from others.
pub(crate) struct RecordOutline {
    pub(crate) key: u64,
    pub(crate) is_union: bool,
    members: Vec<(Range<Bits>, Option<&'static str>)>,
    /// Its bit among [`FirstMembers`].
    first_member: u64,
}

/// The first members of some structs, each as one bit that others may have too.
#[derive(Clone, Copy)]
pub(crate) struct FirstMembers(u128);

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub(crate) bits: Range<Bits>,
    pub(crate) cells: Range<u32>,
    pub(crate) kind: FieldKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FieldKind {
    Scalar,
    /// A scalar whose type says all that it can point to: a pointer to a struct, or a number too small to be one.
    Evident,
    Padding,
    Array(ShapeId),
}

#[derive(Default)]
pub(crate) struct Shapes {
    pub(crate) all: IdVec<ShapeId, Shape>,
    /// By layout key.
    pub(crate) outlines: FxHashMap<u64, RecordOutline>,
    known: FxHashMap<ShapeKey, ShapeId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ShapeKey {
    /// With the kind of an array's scalars, which a layout key leaves out.
    Closed(u64, bool),
    Open(u64),
    Repeated(ShapeId),
    Blob(Bits),
}

/// A shape before its gaps are filled.
#[derive(Default)]
struct ShapeDraft {
    parts: Vec<(Range<Bits>, FieldKind)>,
    records: Vec<(Bits, u64)>,
}

impl Shapes {
    /// One cell.
    pub(crate) fn blob(&mut self, size: Bits) -> ShapeId {
        self.cached(ShapeKey::Blob(size), |_| {
            (ShapeDraft { parts: vec![(0..size, FieldKind::Scalar)], records: Vec::new() }, size)
        })
    }

    /// That of a variable.
    pub(crate) fn declared(&mut self, ty: Ty) -> ShapeId {
        match ty.element() {
            Some(element) if ty.size() == 0 => self.allocated(element),
            _ if ty.size() == 0 => self.blob(ENDLESS),
            _ if flexible_member(ty).is_some_and(|(_, array)| array.size() == 0) => self.allocated(ty),
            _ => self.closed(ty),
        }
    }

    /// That of a block which is taken to hold any number of `ty`, or one whose last member has any length.
    pub(crate) fn allocated(&mut self, ty: Ty) -> ShapeId {
        if let Some((offset, array)) = flexible_member(ty) {
            return self.cached(ShapeKey::Open(ty.layout_key()), |this| {
                let mut draft = this.draft(ty);
                draft.parts.retain(|(bits, _)| bits.end <= offset);
                let element = array.element().map(|element| this.closed(element));
                draft.parts.push((offset..ENDLESS, element.map_or(FieldKind::Scalar, FieldKind::Array)));
                (draft, ENDLESS)
            });
        }
        let element = self.closed(ty);
        let parts = vec![(0..ENDLESS, FieldKind::Array(element))];
        self.cached(ShapeKey::Repeated(element), |_| (ShapeDraft { parts, records: Vec::new() }, ENDLESS))
    }

    fn closed(&mut self, ty: Ty) -> ShapeId {
        match ty.element() {
            Some(element) if ty.size() == 0 => self.closed(element),
            _ if ty.size() == 0 => self.blob(BYTE),
            _ => self.cached(ShapeKey::Closed(ty.layout_key(), is_evident(ty.innermost())), |this| {
                (this.draft(ty), ty.size())
            }),
        }
    }

    fn draft(&mut self, ty: Ty) -> ShapeDraft {
        let mut draft = ShapeDraft::default();
        let Some(members) = ty.members() else {
            let scalar = if is_evident(ty) { FieldKind::Evident } else { FieldKind::Scalar };
            let kind = ty.element().map_or(scalar, |element| FieldKind::Array(self.closed(element)));
            draft.parts.push((0..ty.size(), kind));
            return draft;
        };
        let (key, is_union) = (ty.layout_key(), ty.record().is_some_and(|record| record.is_union));
        self.outlines.insert(key, RecordOutline::of(ty));
        draft.records.push((0, key));
        for member in members {
            self.add_member(&mut draft, member, ty.sibling(member.ty));
        }
        if is_union {
            draft.parts = cut_at_edges(&draft.parts);
        }
        draft
    }

    fn add_member(&mut self, draft: &mut ShapeDraft, member: &Member, ty: Ty) {
        let at = |bits: &Range<Bits>| member.offset + bits.start..member.offset + bits.end;
        match member.width() {
            Some(0) => {}
            Some(width) => draft.parts.push((at(&(0..width)), FieldKind::Evident)),
            None if ty.size() == 0 => {}
            None => {
                let inner = self.closed(ty);
                let inner = &self.all[inner];
                let parts = inner.parts.iter().filter(|part| part.kind != FieldKind::Padding);
                draft.parts.extend(parts.map(|part| (at(&part.bits), part.kind)));
                draft.records.extend(inner.records.iter().map(|&(start, key)| (member.offset + start, key)));
            }
        }
    }

    fn cached(&mut self, key: ShapeKey, make: impl FnOnce(&mut Self) -> (ShapeDraft, Bits)) -> ShapeId {
        if let Some(&shape) = self.known.get(&key) {
            return shape;
        }
        let (ShapeDraft { parts: drafted, mut records }, size) = make(self);
        let mut parts: Vec<Field> = Vec::new();
        for (bits, kind) in drafted.into_iter().chain([(size..size, FieldKind::Padding)]) {
            let end = parts.last().map_or(0, |part| part.bits.end);
            let own = bits.start.clamp(end, size)..bits.end.min(size);
            for (bits, kind) in [(end..own.start, FieldKind::Padding), (own, kind)] {
                let first = parts.last().map_or(0, |part| part.cells.end);
                let count = if let FieldKind::Array(element) = kind { self.all[element].cells } else { 1 };
                parts.extend((!bits.is_empty()).then_some(Field {
                    bits,
                    cells: first..first.saturating_add(count),
                    kind,
                }));
            }
        }
        records.sort_unstable();
        records.dedup();
        let shape = match parts.last().map_or(0, |part| part.cells.end) {
            cells @ 1..=MOST_CELLS => self.all.push(Shape { size, cells, parts, records }),
            _ => self.blob(size.max(BYTE)),
        };
        self.known.insert(key, shape);
        shape
    }

    /// Whether a cell is padding or evident.
    pub(crate) fn is_evident(&self, shape: ShapeId, cell: u32) -> bool {
        let parts = &self.all[shape].parts;
        let part = &parts[parts.partition_point(|part| part.cells.end <= cell)];
        match part.kind {
            FieldKind::Array(element) => self.is_evident(element, cell - part.cells.start),
            kind => kind != FieldKind::Scalar,
        }
    }

    /// The cells that overlap `bits`, and whether `bits` covers them wholly.
    pub(crate) fn cells(&self, shape: ShapeId, bits: Range<Bits>) -> (Range<u32>, bool) {
        let shape = &self.all[shape];
        let (first, last) = (shape.part_at(bits.start), shape.part_at(bits.end.max(bits.start + 1) - 1));
        let is_whole = bits.start == first.bits.start && bits.end >= last.bits.end;
        if let (FieldKind::Array(element), false) = (first.kind, is_whole) {
            let size = self.all[element].size;
            let start = (bits.start.max(first.bits.start) - first.bits.start) % size;
            let end = start + (bits.end - bits.start);
            if bits.end <= first.bits.end && end <= size {
                let (inner, _) = self.cells(element, start..end);
                return (first.cells.start + inner.start..first.cells.start + inner.end, false);
            }
        }
        (first.cells.start..last.cells.end, is_whole)
    }
}

impl RecordOutline {
    pub(crate) fn of(ty: Ty) -> Self {
        let placed = |member: &Member| {
            (
                member.offset..member.offset + member.width().unwrap_or(ty.sibling(member.ty).size()),
                member.name.map(|it| it.text()),
            )
        };
        let is_union = ty.record().is_some_and(|record| record.is_union);
        let members: Vec<_> = ty.members().unwrap_or_default().iter().map(placed).collect();
        let first_member = FxBuildHasher.hash_one(members.first()) % u64::from(u128::BITS);
        Self { key: ty.layout_key(), is_union, members, first_member }
    }

    /// How far two have the same members from their start.
    pub(crate) fn shared_start(&self, other: &Self) -> Bits {
        self.members
            .iter()
            .zip(&other.members)
            .take_while(|(own, other)| own == other)
            .map(|((bits, _), _)| bits.end)
            .max()
            .unwrap_or(0)
    }
}

impl FirstMembers {
    pub(crate) fn of<'a>(records: impl Iterator<Item = &'a RecordOutline>) -> Self {
        Self(records.fold(0, |bits, record| bits | 1 << record.first_member))
    }

    /// Otherwise no two of them have a [shared start](RecordOutline::shared_start).
    pub(crate) fn may_meet(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl Shape {
    /// The last part, for an offset past the end.
    pub(crate) fn part_at(&self, offset: Bits) -> &Field {
        &self.parts[self.parts.partition_point(|part| part.bits.end <= offset).min(self.parts.len() - 1)]
    }
}

fn is_evident(ty: Ty) -> bool {
    match ty.pointee() {
        Some(pointee) => pointee.record().is_some(),
        None => ty.is_integer() && ty.size() > BYTE && ty.size() < crate::ir::POINTER,
    }
}

/// A struct's last member with its offset, if it is an array of no more than one element.
fn flexible_member(ty: Ty) -> Option<(Bits, Ty)> {
    let member = ty.members()?.last().filter(|_| ty.record().is_some_and(|record| !record.is_union))?;
    let last = ty.sibling(member.ty);
    match last.element() {
        Some(element) => (last.size() <= element.size()).then_some((member.offset, last)),
        None => flexible_member(last).map(|(offset, array)| (member.offset + offset, array)),
    }
}

/// The pieces between the edges of overlapping parts. An array that overlaps nothing stays one.
fn cut_at_edges(parts: &[(Range<Bits>, FieldKind)]) -> Vec<(Range<Bits>, FieldKind)> {
    let mut edges: Vec<(Bits, i32)> = parts.iter().flat_map(|(bits, _)| [(bits.start, 1), (bits.end, -1)]).collect();
    edges.sort_unstable();
    let mut depth = 0;
    let pieces = edges.windows(2).filter_map(|pair| {
        depth += pair[0].1;
        let bits = pair[0].0..pair[1].0;
        let alone = (depth == 1).then(|| parts.iter().find(|(own, _)| *own == bits)).flatten();
        (depth > 0 && !bits.is_empty()).then(|| alone.cloned().unwrap_or((bits, FieldKind::Scalar)))
    });
    pieces.collect()
}
