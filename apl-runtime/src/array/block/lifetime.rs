//! Counting the references to a block, and freeing it after the last.

use super::{Block, Header, Owner};
use crate::array::{Array, Kind};
use crate::base::memory::pool;
use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::fence;

impl Clone for Block {
    #[inline]
    fn clone(&self) -> Self {
        // Every reference takes memory, and none is ever forgotten, so the count cannot overflow.
        self.header().references.fetch_add(1, Relaxed);
        Self(self.0)
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        Self(self.0).release();
    }
}

impl Block {
    /// Drops it, with no call in the usual cases.
    #[inline(always)]
    pub fn release(self) {
        let block = ManuallyDrop::new(self);
        // The only reference needs no locked instruction, since nothing can copy it meanwhile.
        if block.is_shared() {
            if block.header().references.fetch_sub(1, Release) != 1 {
                return;
            }
            fence(Acquire);
        }
        let Header { kind, is_inline, size, .. } = *block.header();
        // SAFETY: this was the last reference. Each call ends the function, which then needs no frame.
        unsafe {
            match kind {
                Kind::Nested => Self::destroy_nested(block),
                _ if is_inline => pool::free(block.0.cast(), size),
                _ => Self::free(block),
            }
        }
    }

    /// Blocks beyond a few levels wait in a list for the outermost, so that no depth needs stack or memory.
    ///
    /// # Safety
    /// This must be the last reference.
    #[inline(never)]
    unsafe fn destroy_nested(block: ManuallyDrop<Self>) {
        const MOST_DEPTH: usize = 16;
        thread_local! {
            static DEPTH: Cell<usize> = const { Cell::new(0) };
            static WAITING: Cell<Option<NonNull<Header>>> = const { Cell::new(None) };
        }
        let (depth, Header { is_inline, size, .. }) = (DEPTH.get(), block.header());
        // SAFETY: a waiting block has no references, so the place of their count can link it to the next.
        unsafe {
            if *is_inline && (*block.nested_items()).iter().all(Array::owns_nothing) {
                return pool::free(block.0.cast(), *size);
            } else if depth == MOST_DEPTH {
                return block.0.cast().write(WAITING.replace(Some(block.0)));
            }
            DEPTH.set(depth + 1);
            Self::free(block);
            while let Some(next) = WAITING.get().filter(|_| depth == 0) {
                WAITING.set(next.cast().read());
                Self::free(ManuallyDrop::new(Self(next)));
            }
        }
        DEPTH.set(depth);
    }

    /// # Safety
    /// This must be the last reference, to a block that is nested or not inline.
    #[inline(never)]
    unsafe fn free(block: ManuallyDrop<Self>) {
        let Header { kind, is_inline, size, .. } = *block.header();
        // SAFETY: as the caller promises, so what the block owns is dropped once.
        unsafe {
            if is_inline {
                block.nested_items().drop_in_place();
                return pool::free(block.0.cast(), size);
            }
            let owner = block.payload().cast::<Owner>().read();
            if kind == Kind::Nested && matches!(owner, Owner::Buffer(_)) {
                block.nested_items().drop_in_place();
            }
            pool::free(block.0.cast(), size);
            if let Owner::Buffer(buffer) = owner {
                buffer.recycle();
            }
        }
    }
}
