//! What there is to point to: objects, their shapes, and sets of locations in them.

pub(super) mod location;
pub(super) mod shape;
