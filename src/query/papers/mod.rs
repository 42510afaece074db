//! The algorithms that only `compare` and `--algorithm` use.

pub(super) mod call_strings;
pub(super) mod compare;
pub(super) mod reuse;
