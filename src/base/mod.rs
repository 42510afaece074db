//! Containers and small vocabulary that every layer uses, and that know nothing of C.

mod graph;
mod index;
mod interner;
mod lock;
mod matrix;
mod partition;
mod progress;
mod rows;
mod serial;
mod sparse;
mod words;

pub(crate) use graph::components;
#[cfg(test)]
pub(crate) use graph::graph_of;
pub(crate) use index::{Id, IdVec, define_id, holds_any, id_range, take_exactly};
pub(crate) use interner::Interner;
pub(crate) use lock::locked;
pub(crate) use matrix::{BitMatrix, ones};
pub(crate) use partition::Partition;
pub(crate) use progress::{Cancelled, Monitor, Phase, Silent, Unwatched, uncancelled};
pub(crate) use rows::{RowWriter, Rows};
pub(crate) use serial::Serial;
pub(crate) use sparse::{SparseSet, SparseWord};
pub(crate) use words::{counted, grouped, matches_pattern, some_of};
