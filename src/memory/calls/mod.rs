//! Which instance calls which, how calls can end, and when instances run.

pub(super) mod graph;
pub(super) mod returning;
pub(super) mod timing;
