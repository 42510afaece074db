//! From what a walk found to what a person reads: tokens, notes and words.

pub(super) mod assumption;
pub(super) mod describe;
pub(super) mod expression;
pub(super) mod first_screen;
pub(super) mod marks;
pub(super) mod notes;
pub(super) mod order;
pub(super) mod presenter;
pub(super) mod snippets;
