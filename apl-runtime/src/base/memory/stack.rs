//! Stack for deep calls, or WS FULL.

use super::headroom::require_unmapped;
use crate::{Error, Result};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// More than any code uses between two checks.
const RED_ZONE: usize = 256 << 10;
const SEGMENT: usize = 4 << 20;

/// How many levels [`with_stack_or`] has left out. It is the process's, since work may be split among threads.
static ABANDONED: AtomicUsize = AtomicUsize::new(0);

#[inline]
pub(crate) fn is_stack_low() -> bool {
    stacker::remaining_stack().is_some_and(|left| left < RED_ZONE)
}

/// How much further the stack may grow before it is low, if its size is known.
#[inline]
pub(crate) fn spare_stack() -> Option<usize> {
    stacker::remaining_stack().map(|left| left.saturating_sub(RED_ZONE))
}

#[cold]
pub(crate) fn on_new_stack<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    require_unmapped(SEGMENT)?;
    stacker::grow(SEGMENT, work)
}

/// Runs one level of a recursion, on a new stack if this one is nearly used up or its size is not known.
#[inline]
pub(crate) fn with_stack<T>(level: impl FnOnce() -> Result<T>) -> Result<T> {
    if stacker::remaining_stack().is_some_and(|left| left >= RED_ZONE) { level() } else { on_new_stack(level) }
}

/// Like `with_stack`, for a comparison, which has no way to fail. Where there is no room it gives `stand_in`, so its
/// caller must be inside [`unless_abandoned`].
#[inline]
pub(crate) fn with_stack_or<T>(stand_in: T, level: impl FnOnce() -> T) -> T {
    with_stack(|| Ok(level())).unwrap_or_else(|_| {
        ABANDONED.fetch_add(1, Relaxed);
        stand_in
    })
}

/// The outcome of `work`, or WS FULL if a level of a recursion was left out meanwhile.
#[inline(always)]
pub(crate) fn unless_abandoned<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let (before, outcome) = (ABANDONED.load(Relaxed), work());
    if ABANDONED.load(Relaxed) == before {
        outcome
    } else {
        Err(Error::ws_full("no room to go through so deep an array"))
    }
}

/// Runs `work` where the stack has at least `bytes` left.
#[cfg(feature = "eval")]
pub(crate) fn with_stack_of<T>(bytes: usize, work: impl FnOnce() -> Result<T>) -> Result<T> {
    if spare_stack().is_some_and(|spare| spare >= bytes) {
        return work();
    }
    require_unmapped(bytes + SEGMENT)?;
    stacker::grow(bytes + SEGMENT, work)
}
