//! The graphs that questions are asked of, and the walks over them.

pub(super) mod found;
pub(super) mod nearness;
pub(super) mod walk;
pub(super) mod world;
pub(super) mod worlds;
