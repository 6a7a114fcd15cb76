//! The limit on recursion, and stack for it.

use crate::base::memory;
use crate::{Array, Context, Error, Result};

pub(crate) const MAX_DEPTH: u32 = 200_000;
const SHALLOW_DEPTH: u32 = 4;

/// Addresses at which a frame has stack to spare. They are those of a call that is under way, or else none.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct StackRoom {
    floor: usize,
    size: usize,
}

#[inline(always)]
pub(crate) fn stack_address() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

/// One call of a recursive function, which is counted until this is dropped.
pub struct Descent<'a>(pub(crate) &'a Context);

impl Drop for Descent<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.depth.set(self.0.depth.get() - 1);
    }
}

impl Context {
    #[inline(always)]
    fn has_stack_room(&self) -> bool {
        let room = self.stack_room.get();
        stack_address().wrapping_sub(room.floor) < room.size
    }

    /// Starts one call of a recursive function. Given `None`, the function must call itself through `with_room`.
    #[inline(always)]
    pub fn descend(&self) -> Option<Descent<'_>> {
        let depth = self.depth.get();
        (depth < MAX_DEPTH && self.has_stack_room()).then(|| {
            self.depth.set(depth + 1);
            Descent(self)
        })
    }

    /// Runs `call` where [`Self::descend`] succeeds, unless calls nest too deeply.
    #[inline(never)]
    pub fn with_room(&self, call: impl FnOnce() -> Result<Array>) -> Result<Array> {
        struct Outer<'a>(&'a Context, StackRoom);
        impl Drop for Outer<'_> {
            fn drop(&mut self) {
                self.0.stack_room.set(self.1);
            }
        }
        if self.depth.get() >= MAX_DEPTH {
            return Err(too_deep());
        }
        memory::with_stack(|| {
            // Inlining may put the callee's frame a little above this one.
            const SLACK: usize = 64 << 10;
            let room = memory::spare_stack().map_or(StackRoom { floor: 0, size: usize::MAX }, |spare| StackRoom {
                floor: stack_address().saturating_sub(spare),
                size: spare + SLACK,
            });
            let _outer = Outer(self, self.stack_room.replace(room));
            call()
        })
    }

    /// A recursive dop can wrap its operand once at each level, and a call then goes through every wrapper. So only deep
    /// recursion needs to look at the stack, and an ordinary operator's loop pays for one comparison.
    #[inline]
    pub(crate) fn is_operand_short_of_stack(&self) -> bool {
        self.depth.get() > SHALLOW_DEPTH && !self.has_stack_room() && memory::is_stack_low()
    }
}

#[cold]
pub(crate) fn too_deep() -> Error {
    Error::limit(format!("calls nest more than {MAX_DEPTH} deep"))
}
