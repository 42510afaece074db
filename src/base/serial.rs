//! Numbers that are never given out twice.

use std::sync::atomic::{AtomicU64, Ordering};

/// Tells one thing from every other that the process has made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Serial(u64);

impl Serial {
    pub(crate) fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}
