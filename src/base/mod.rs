//! Containers and small vocabulary that every layer uses, and that know nothing of C.

mod index;
mod progress;

pub(crate) use index::{Id, IdVec, define_id};
pub(crate) use progress::{Cancelled, Monitor, Phase, Unwatched};
