//! C's types as far as they decide which bits an access touches. Sizes are those of the unit's target.

use std::hash::{Hash, Hasher};
use std::num::NonZeroU32;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::NodeId;
use crate::base::{IdVec, define_id, take_exactly};
use crate::project::{BitFields, Machine};
use crate::source::Span;
use crate::syntax::Spelling;

/// Sizes and offsets count bits, so that bit-fields are members like any other.
pub(crate) type Bits = u64;
pub(crate) const BYTE: Bits = 8;
/// That of the widest pointer on any machine. A value of unknown type is taken to be as large.
pub(crate) const POINTER: Bits = 64;
/// No type is larger, so sums of sizes never overflow.
const LARGEST: Bits = 1 << 48;

define_id!(TypeId);
define_id!(RecordId);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Void,
    Integer {
        bits: Bits,
        is_signed: bool,
    },
    Float {
        bits: Bits,
    },
    Pointer(TypeId),
    Array {
        element: TypeId,
        length: Length,
    },
    Record(RecordId),
    Function {
        result: TypeId,
        parameters: Vec<TypeId>,
    },
    /// A name that nothing declares: it may be a number, a pointer, an array or a struct.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Length {
    Known(u64),
    Unknown,
    /// Computed by this node of the function being lowered.
    Variable(NodeId),
}

/// A struct or a union.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    pub(crate) tag: Option<String>,
    pub(crate) is_union: bool,
    /// `None` while it is incomplete.
    pub(crate) members: Option<Vec<Member>>,
    size: Bits,
    alignment: Bits,
    fingerprint: u64,
    /// Its layout rests on a guess, so its size is no constant to compute with.
    is_guessed: bool,
    /// No system header defines it.
    pub(crate) is_own: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Member {
    /// `None` for an anonymous struct or union, and for padding.
    pub(crate) name: Option<Spelling>,
    pub(crate) declared_at: Option<Span>,
    pub(crate) ty: TypeId,
    pub(crate) offset: Bits,
    pub(super) width: Option<u16>,
    /// In bytes: what attributes ask for in place of the type's own.
    pub(super) alignment: Option<NonZeroU32>,
    pub(crate) is_volatile: bool,
}

/// The types of one translation unit.
#[derive(Debug)]
pub(crate) struct Types {
    pub(super) machine: Machine,
    types: IdVec<TypeId, Type>,
    /// Empty once the unit is lowered.
    ids: FxHashMap<Type, TypeId>,
    pub(super) records: IdVec<RecordId, Record>,
    /// The integers of 1 to 8 bytes, unsigned and signed, which nearly every expression asks for.
    integers: [[Option<TypeId>; 2]; 8],
}

/// A type with the table that it belongs to.
#[derive(Clone, Copy)]
pub(crate) struct Ty<'a> {
    table: &'a Types,
    pub(crate) id: TypeId,
}

/// The first types of every table.
impl TypeId {
    pub(crate) const VOID: Self = Self(0);
    pub(crate) const UNKNOWN: Self = Self(1);
    pub(crate) const CHAR: Self = Self(2);
    pub(crate) const INT: Self = Self(3);
    pub(crate) const SIZE: Self = Self(4);
    pub(crate) const VOID_POINTER: Self = Self(5);
}

impl Record {
    pub(super) fn has_same_layout(&self, other: &Self) -> bool {
        let Self { tag, is_union, members, size, alignment, fingerprint, is_guessed, is_own } = self;
        (tag, is_union, members.is_some(), size) == (&other.tag, &other.is_union, other.members.is_some(), &other.size)
            && (alignment, fingerprint, is_guessed) == (&other.alignment, &other.fingerprint, &other.is_guessed)
            && *is_own == other.is_own
    }
}

impl Member {
    /// Of a bit-field.
    pub(crate) fn width(&self) -> Option<Bits> {
        self.width.map(Bits::from)
    }
}

impl Default for Types {
    fn default() -> Self {
        Self::new(Machine::default())
    }
}

impl Types {
    pub(super) fn new(machine: Machine) -> Self {
        let (types, ids, records, integers) = Default::default();
        let mut table = Self { machine, types, ids, records, integers };
        let integer = |bytes: u8, is_signed| Type::Integer { bits: bits_in(bytes), is_signed };
        let (character, int) = (integer(1, machine.is_char_signed), integer(machine.int, true));
        let size = integer(machine.size, false);
        for ty in [Type::Void, Type::Unknown, character, int, size, Type::Pointer(TypeId::VOID)] {
            table.add(ty);
        }
        table
    }

    pub(crate) fn get(&self, id: TypeId) -> Ty<'_> {
        Ty { table: self, id }
    }

    /// The structs and unions.
    pub(crate) fn records(&self) -> impl Iterator<Item = Ty<'_>> {
        self.types.ids().map(|id| self.get(id)).filter(|ty| ty.record().is_some())
    }

    /// The members of records aside.
    pub(super) fn has_same_entries(&self, other: &Self) -> bool {
        self.machine == other.machine && self.types == other.types
    }

    pub(super) fn add(&mut self, ty: Type) -> TypeId {
        let mut intern = |ty| *self.ids.entry(ty).or_insert_with_key(|ty| self.types.push(ty.clone()));
        match ty {
            Type::Integer { bits: bits @ 8..=64, is_signed } if bits.is_multiple_of(BYTE) => {
                *self.integers[(bits / BYTE - 1) as usize][usize::from(is_signed)].get_or_insert_with(|| intern(ty))
            }
            _ => intern(ty),
        }
    }

    /// With no room to add more.
    pub(super) fn finish(mut self) -> Self {
        Self {
            types: self.types.take_exactly(),
            records: self.records.take_exactly(),
            ids: FxHashMap::default(),
            ..self
        }
    }

    /// Whether it has each struct that `earlier` defines, with the same members.
    pub(super) fn has_records_of(&self, earlier: &Self) -> bool {
        let own: FxHashSet<u64> = self.records.iter().map(|record| record.fingerprint).collect();
        earlier.records.iter().all(|record| record.members.is_none() || own.contains(&record.fingerprint))
    }

    pub(super) fn declare_record(&mut self, tag: Option<String>, is_union: bool) -> RecordId {
        self.records.push(Record { tag, is_union, alignment: BYTE, ..Record::default() })
    }

    pub(super) fn mark_as_own(&mut self, id: RecordId) {
        self.records[id].is_own = true;
    }

    /// Lays the members out as the machine's ABI does. `pack` caps their alignment.
    pub(super) fn complete(&mut self, id: RecordId, mut members: Vec<Member>, pack: Option<Bits>, least: Bits) {
        let is_union = self.records[id].is_union;
        let (mut end, mut alignment, mut is_guessed) = (0, least.max(BYTE), false);
        let (pack, rules) = (pack.or(self.machine.pack.map(bits_in)), self.machine.bit_fields);
        // The object that the latest bit-fields share, where each lies in a whole one.
        let mut shared: Option<Range<Bits>> = None;
        let mut hasher = FxHasher::default();
        (&self.records[id].tag, is_union).hash(&mut hasher);
        for member in &mut members {
            let ty = self.get(member.ty);
            let own = member.alignment.map_or(ty.alignment(), |bytes| Bits::from(bytes.get()) * BYTE);
            let own = own.min(pack.unwrap_or(Bits::MAX)).max(BYTE);
            let start: Bits = if is_union { 0 } else { end };
            let open = shared.take().filter(|_| !is_union);
            member.offset = match member.width() {
                Some(width) if rules == BitFields::Microsoft => {
                    let fits =
                        |it: &Range<Bits>| width > 0 && it.end - it.start == ty.size() && start + width <= it.end;
                    let fresh = open.as_ref().map_or(start, |open| open.end).next_multiple_of(own);
                    let (offset, object) = match open {
                        Some(open) if fits(&open) => (start, open),
                        None if width == 0 => (start, 0..0),
                        _ => (fresh, fresh..fresh + ty.size()),
                    };
                    shared = Some(object).filter(|_| width > 0);
                    offset
                }
                Some(1..) if rules == BitFields::Packed => start,
                Some(0) => start.next_multiple_of(self.machine.pack.map_or(Bits::MAX, bits_in).min(ty.alignment())),
                Some(width) if pack.is_some() || own < ty.alignment() || start % own + width <= ty.size() => start,
                _ => open.map_or(start, |open| open.end).next_multiple_of(own),
            };
            // An array of variable length needs room of its own, or a write of the next member would cover it.
            let size = if ty.size() == 0 && ty.is_guessed() { ty.innermost().size() } else { ty.size() };
            end = end.max(member.offset + member.width().unwrap_or(size)).min(LARGEST);
            if member.name.is_some() || member.width.is_none() || rules == BitFields::Arm || shared.is_some() {
                alignment = alignment.max(own);
            }
            is_guessed |= ty.is_guessed();
            (member.name.map(Spelling::text), member.offset, member.width(), ty.layout_key()).hash(&mut hasher);
        }
        let size = shared.map_or(end, |open| open.end.max(end)).next_multiple_of(alignment);
        size.hash(&mut hasher);
        let record = &mut self.records[id];
        (record.members, record.size, record.alignment) = (Some(take_exactly(&mut members)), size, alignment);
        (record.fingerprint, record.is_guessed) = (hasher.finish(), is_guessed);
    }
}

impl<'a> Ty<'a> {
    pub(crate) fn kind(self) -> &'a Type {
        &self.table.types[self.id]
    }

    /// Another type of the same table.
    pub(crate) fn sibling(self, id: TypeId) -> Self {
        self.table.get(id)
    }

    /// 0 for an incomplete type.
    pub(crate) fn size(self) -> Bits {
        match *self.kind() {
            Type::Void | Type::Function { .. } => BYTE,
            Type::Integer { bits, .. } | Type::Float { bits } => bits,
            Type::Pointer(_) => self.pointer_size(),
            Type::Unknown => POINTER,
            Type::Array { element, length: Length::Known(length) } => {
                self.sibling(element).size().saturating_mul(length).min(LARGEST)
            }
            Type::Array { .. } => 0,
            Type::Record(record) => self.table.records[record].size,
        }
    }

    /// That of any pointer on its machine.
    pub(crate) fn pointer_size(self) -> Bits {
        bits_in(self.table.machine.pointer)
    }

    /// The size, unless it is unknown or guessed.
    pub(crate) fn sure_size(self) -> Option<Bits> {
        Some(self.size()).filter(|&size| size > 0 && !self.is_guessed())
    }

    pub(super) fn alignment(self) -> Bits {
        match *self.kind() {
            Type::Array { element, .. } => self.sibling(element).alignment(),
            Type::Record(record) => self.table.records[record].alignment,
            // The 12 bytes of a `long double` on x86 are aligned to 4.
            _ => (1 << self.size().max(BYTE).trailing_zeros()).min(bits_in(self.table.machine.alignment)),
        }
    }

    pub(crate) fn pointee(self) -> Option<Self> {
        match *self.kind() {
            Type::Pointer(pointee) => Some(self.sibling(pointee)),
            _ => None,
        }
    }

    /// The complete struct or union that it points to.
    pub(crate) fn pointed_record(self) -> Option<Self> {
        self.pointee().filter(|pointee| pointee.members().is_some())
    }

    pub(crate) fn element(self) -> Option<Self> {
        match *self.kind() {
            Type::Array { element, .. } => Some(self.sibling(element)),
            _ => None,
        }
    }

    /// The elements of an array of any dimension, or else the type itself.
    pub(crate) fn innermost(self) -> Self {
        self.element().map_or(self, Self::innermost)
    }

    /// Of a complete struct or union.
    pub(crate) fn members(self) -> Option<&'a [Member]> {
        self.record()?.members.as_deref()
    }

    /// The name and the offset of each of its members, if it has any.
    pub(crate) fn member_offsets(self) -> Vec<(Option<Spelling>, Bits)> {
        self.members().unwrap_or_default().iter().map(|member| (member.name, member.offset)).collect()
    }

    pub(crate) fn tag(self) -> Option<&'a str> {
        self.record()?.tag.as_deref()
    }

    pub(crate) fn record(self) -> Option<&'a Record> {
        match *self.kind() {
            Type::Record(record) => Some(&self.table.records[record]),
            _ => None,
        }
    }

    pub(crate) fn is_function(self) -> bool {
        matches!(self.kind(), Type::Function { .. })
    }

    pub(crate) fn is_integer(self) -> bool {
        matches!(self.kind(), Type::Integer { .. })
    }

    /// What a call of a function of this type, or through a pointer to one, yields.
    pub(crate) fn result(self) -> Option<Self> {
        match *self.pointee().unwrap_or(self).kind() {
            Type::Function { result, .. } => Some(self.sibling(result)),
            _ => None,
        }
    }

    /// Equal, across units too, for types that are laid out alike and have the same members.
    pub(crate) fn layout_key(self) -> u64 {
        let mut hasher = FxHasher::default();
        std::mem::discriminant(self.kind()).hash(&mut hasher);
        match *self.kind() {
            Type::Record(record) => self.table.records[record].fingerprint.hash(&mut hasher),
            Type::Array { element, .. } => (self.sibling(element).layout_key(), self.size()).hash(&mut hasher),
            _ => self.size().hash(&mut hasher),
        }
        hasher.finish()
    }

    /// Like [`Self::layout_key`], but tells pointers apart by what they point to.
    pub(crate) fn key(self) -> u64 {
        let Some(pointee) = self.pointee() else { return self.layout_key() };
        let mut hasher = FxHasher::default();
        match pointee.record().and_then(|record| record.tag.as_ref()) {
            // A struct may be complete in one unit and not in another.
            Some(tag) => tag.hash(&mut hasher),
            None => (POINTER, pointee.key()).hash(&mut hasher),
        }
        hasher.finish()
    }

    /// Equal, across units too, for function types that are passed alike. `None` where that is not known: for one
    /// without parameters too, which may only have left them out.
    pub(crate) fn signature(self) -> Option<u64> {
        let Type::Function { result, parameters } = self.kind() else { return None };
        let mut hasher = FxHasher::default();
        for ty in parameters.iter().chain([result]).map(|&id| self.sibling(id)) {
            if std::iter::successors(Some(ty), |ty| ty.pointee()).any(|ty| ty.id == TypeId::UNKNOWN) {
                return None;
            }
            // Callers of functions in the old style pass narrow integers as `int`.
            (if ty.is_integer() { ty.size().max(bits_in(self.table.machine.int)) } else { ty.key() }).hash(&mut hasher);
        }
        (!parameters.is_empty()).then(|| hasher.finish())
    }

    fn is_guessed(self) -> bool {
        match *self.kind() {
            Type::Unknown | Type::Array { length: Length::Variable(_), .. } => true,
            Type::Array { element, .. } => self.sibling(element).is_guessed(),
            Type::Record(record) => self.table.records[record].is_guessed,
            _ => false,
        }
    }
}

pub(super) fn bits_in(bytes: u8) -> Bits {
    Bits::from(bytes) * BYTE
}
