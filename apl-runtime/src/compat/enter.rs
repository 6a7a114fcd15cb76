//! `Context::enter`.

use crate::dfn::{Descent, MAX_DEPTH, too_deep};
use crate::{Context, Result, memory};

impl Context {
    /// Runs one call of a recursive function.
    #[inline]
    pub fn enter<T>(&self, call: impl FnOnce() -> Result<T>) -> Result<T> {
        if self.depth.get() >= MAX_DEPTH {
            return Err(too_deep());
        }
        self.depth.set(self.depth.get() + 1);
        let _descent = Descent(self);
        memory::with_stack(call)
    }
}
