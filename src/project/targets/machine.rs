//! The sizes of C's types on one machine, and how it lays out structs.

use serde::Deserialize;

/// Sizes are bytes. `short` has two everywhere, `float` four and `long long` eight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Machine {
    pub(crate) int: u8,
    pub(crate) long: u8,
    pub(crate) pointer: u8,
    /// Of `size_t`.
    pub(crate) size: u8,
    pub(crate) wchar: u8,
    pub(crate) double: u8,
    pub(crate) long_double: u8,
    /// The largest that a scalar has in a struct.
    pub(crate) alignment: u8,
    pub(crate) is_char_signed: bool,
    pub(crate) is_wchar_signed: bool,
    pub(crate) has_short_enums: bool,
    pub(crate) bit_fields: BitFields,
    /// What `-fpack-struct` caps the alignment of members at.
    pub(crate) pack: Option<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum BitFields {
    /// A field never crosses a boundary of its type.
    SystemV,
    /// The same, and a field without a name aligns its struct too.
    Arm,
    /// Fields share an object only if their types are of one size.
    Microsoft,
    /// Fields follow each other without a gap.
    Packed,
}

/// A 64-bit Unix.
impl Default for Machine {
    fn default() -> Self {
        Self {
            int: 4,
            long: 8,
            pointer: 8,
            size: 8,
            wchar: 4,
            double: 8,
            long_double: 16,
            alignment: 16,
            is_char_signed: true,
            is_wchar_signed: true,
            has_short_enums: false,
            bit_fields: BitFields::SystemV,
            pack: None,
        }
    }
}

impl Machine {
    /// The first signed type that has at least so many bytes.
    pub(crate) fn integer(&self, bytes: u8) -> &'static str {
        ["signed char", "short", "int", "long", "long long"][self.rank(bytes)]
    }

    pub(crate) fn unsigned(&self, bytes: u8) -> &'static str {
        ["unsigned char", "unsigned short", "unsigned", "unsigned long", "unsigned long long"][self.rank(bytes)]
    }

    /// What a constant of that type ends with.
    pub(super) fn suffix(&self, bytes: u8) -> &'static str {
        ["", "", "", "L", "LL"][self.rank(bytes)]
    }

    fn rank(&self, bytes: u8) -> usize {
        let own = |&rank: &usize| [1, 2, self.int, self.long][rank] >= bytes;
        // `int` goes before a `short` of its size.
        (0..4).find(own).map_or(4, |rank| if rank == 1 && self.int == 2 { 2 } else { rank })
    }
}
