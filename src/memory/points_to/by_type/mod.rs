//! What stands in for objects and offsets where those explode: types.

pub(super) mod covers;
pub(super) mod fit;
pub(super) mod objects;
