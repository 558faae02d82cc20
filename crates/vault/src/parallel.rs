//! Spreading work on many items over the processor's cores.

use std::{num::NonZero, panic, sync::LazyLock, thread};

use sparekey_crypto::scrub_stack;

const ITEMS_WORTH_A_THREAD: usize = 2000;
const MOST_THREADS: usize = 8;

static CORES: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(1, NonZero::get));

/// How many threads should share this many items.
pub(crate) fn threads_for(items: usize) -> usize {
    match items / ITEMS_WORTH_A_THREAD {
        0 | 1 => 1,
        worth => worth.min(*CORES).min(MOST_THREADS),
    }
}

/// Cuts `items` into a run for each thread, and gives the runs' results in order.
pub(crate) fn map_runs<T: Sync, R: Send>(items: &[T], work: impl Fn(&[T]) -> R + Sync) -> Vec<R> {
    let run_length = items.len().div_ceil(threads_for(items.len())).max(1);
    map(items.chunks(run_length), work)
}

/// Works on all `parts` at once, and gives their results in order.
pub(crate) fn map<P: Copy + Send, R: Send>(
    parts: impl IntoIterator<Item = P>,
    work: impl Fn(P) -> R + Sync,
) -> Vec<R> {
    let mut parts = parts.into_iter();
    let (first, work) = (parts.next(), &work);
    thread::scope(|scope| {
        let start = |part| {
            let helper =
                thread::Builder::new().spawn_scoped(scope, move || leaving_no_trace(work, part));
            helper.map_err(|_| part)
        };
        let helpers: Vec<_> = parts.map(start).collect();
        let rest = helpers.into_iter().map(|helper| match helper {
            Ok(helper) => helper.join().unwrap_or_else(|cause| panic::resume_unwind(cause)),
            // A system that has no thread to spare only makes the work slower.
            Err(part) => work(part),
        });
        first.map(work).into_iter().chain(rest).collect()
    })
}

/// The C library keeps a finished thread's stack for the next, with whatever is on it.
fn leaving_no_trace<P, R>(work: &dyn Fn(P) -> R, part: P) -> R {
    // Opaque, so that the work has a frame of its own below this one.
    let result = std::hint::black_box(work)(part);
    scrub_stack();
    result
}
