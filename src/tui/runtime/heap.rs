//! Returns to the system what a rebuild has freed. It holds two analyses at once, and the explorer then stays open.

use std::time::Duration;

/// mimalloc keeps freed memory for a second.
pub(super) const REST: Duration = Duration::from_millis(1200);
/// It clears one of its arenas at a time.
const ROUNDS: usize = 8;

/// mimalloc looks for memory to return only while the program works, and when a thread that has used it ends. Asking it
/// directly would take `unsafe`.
pub(super) fn give_back() {
    let allocate_and_end = || std::thread::Builder::new().spawn(|| drop(std::hint::black_box(Box::new(0u8))));
    let rounds = move || (0..ROUNDS).flat_map(|_| allocate_and_end()).for_each(|thread| _ = thread.join());
    std::thread::Builder::new().spawn(rounds).ok();
}
