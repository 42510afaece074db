//! The graphs that questions are asked of, and the walks over them.

mod crowds;
pub(super) mod found;
pub(super) mod latest;
pub(super) mod nearness;
mod odds;
mod rewind;
mod routine;
pub(super) mod walk;
pub(super) mod world;
pub(super) mod worlds;
