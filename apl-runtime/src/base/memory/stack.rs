//! Stack for deep calls, or WS FULL.

use super::headroom::require_unmapped;
use crate::Result;

/// More than any code uses between two checks.
const RED_ZONE: usize = 256 << 10;
const SEGMENT: usize = 4 << 20;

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

/// Runs `work` where the stack has at least `bytes` left.
#[cfg(feature = "eval")]
pub(crate) fn with_stack_of<T>(bytes: usize, work: impl FnOnce() -> Result<T>) -> Result<T> {
    if spare_stack().is_some_and(|spare| spare >= bytes) {
        return work();
    }
    require_unmapped(bytes + SEGMENT)?;
    stacker::grow(bytes + SEGMENT, work)
}
