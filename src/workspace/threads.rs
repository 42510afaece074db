//! The threads that builds run on, and what becomes of a panic there.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::LazyLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::syntax::STACK_SIZE;

pub(super) const NAME: &str = "santoku-build";

/// The error is the panic's message, worded for the user.
pub(crate) fn without_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str).or_else(|| payload.downcast_ref().copied());
        format!("a bug in santoku: {}", text.unwrap_or("it panicked"))
    })
}

/// Runs `work` on our own pool, since rayon's global one belongs to whoever uses the library.
pub(super) fn on_pool<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, String> {
    static POOL: LazyLock<Result<ThreadPool, String>> = LazyLock::new(|| {
        let builder = ThreadPoolBuilder::new().stack_size(STACK_SIZE).thread_name(|_| NAME.into());
        builder.build().map_err(|error| format!("cannot start the analysis threads: {error}"))
    });
    let pool = POOL.as_ref()?;
    without_panic(|| pool.install(work))
}
