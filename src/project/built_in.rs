//! The macros and headers that stand in where the machine has no C compiler or no C library.

/// Where the built-in files seem to lie.
pub(super) const FOLDER: &str = "<built-in>";

/// What a GNU compiler for a 64-bit Unix predefines.
pub(super) const MACROS: &str = "";

/// The name and text of the built-in file that serves as the header `name`.
pub(super) fn header(name: &str) -> Option<(&str, &'static str)> {
    Some((name, rucc_session::runtime::header(name)?))
}

/// Whether ISO C or POSIX has a header of this name.
pub(super) fn is_standard(name: &str) -> bool {
    header(name).is_some()
}
