//! Pure work on several threads.
//!
//! Callers cut their work into parts that do not depend on the number of threads, so neither do the results.

#[cfg(feature = "threads")]
mod pool;
mod slots;

#[cfg(feature = "threads")]
pub(crate) use pool::threads;
pub(crate) use slots::{Slots, UNCACHED_BYTES, fill};

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A part that is worth a lock and a reading of the clock, in items of simple arithmetic.
pub(crate) const GRAIN: usize = 1 << 15;

/// When to call in other threads, which take tens of microseconds to wake.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Start {
    AtOnce,
    /// After the first parts have shown that the work is long.
    IfSlow,
}

/// Calls `work` on every part, and stops early with `None` if it gives that.
pub(crate) fn for_each<T>(
    start: Start,
    parts: &mut (dyn Iterator<Item = T> + Send),
    work: &(dyn Fn(T) -> Option<()> + Sync),
) -> Option<()> {
    let (parts, failed) = (Mutex::new(parts), AtomicBool::new(false));
    share(start, &|| {
        let next = parts.lock().ok().and_then(|mut parts| parts.next());
        let Some(part) = next.filter(|_| !failed.load(Relaxed)) else { return false };
        work(part).is_some() || failed.swap(true, Relaxed)
    });
    (!failed.into_inner()).then_some(())
}

/// The result of `work` for each range of `grain` positions below `count`, in order.
pub(crate) fn map<T: Send>(
    count: usize,
    grain: usize,
    work: &(dyn Fn(Range<usize>) -> Option<T> + Sync),
) -> Option<Vec<T>> {
    if count <= grain {
        return Some(vec![work(0..count)?]);
    }
    let mut results: Vec<Option<T>> = (0..count.div_ceil(grain)).map(|_| None).collect();
    for_each(Start::IfSlow, &mut results.iter_mut().zip((0..count).step_by(grain)), &|(slot, start)| {
        work(start..count.min(start + grain)).map(|result| *slot = Some(result))
    })?;
    results.into_iter().collect()
}

/// Calls `step` until it gives `false`, on every thread that takes part.
fn share(start: Start, step: &(dyn Fn() -> bool + Sync)) {
    let drain = || while step() {};
    if cfg!(feature = "threads") && start == Start::IfSlow {
        let began = std::time::Instant::now();
        while began.elapsed().as_micros() < 150 {
            if !step() {
                return;
            }
        }
    }
    #[cfg(feature = "threads")]
    pool::on_each_thread(&drain);
    #[cfg(not(feature = "threads"))]
    drain();
}

#[cfg(not(feature = "threads"))]
pub(crate) fn threads() -> usize {
    1
}
