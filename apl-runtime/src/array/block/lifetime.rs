//! Counting the references to a block, and freeing it after the last.

use super::{Block, Header, Owner};
use crate::array::{Array, Kind};
use crate::memory::pool;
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
        let mut block = ManuallyDrop::new(self);
        // The only reference needs no locked instruction, since nothing can copy it meanwhile.
        if block.is_shared() {
            if block.header().references.fetch_sub(1, Release) != 1 {
                return;
            }
            fence(Acquire);
        }
        // SAFETY: this was the last reference.
        unsafe { block.destroy() }
    }

    /// # Safety
    /// This must be the last reference, and must not be used again.
    #[inline(always)]
    unsafe fn destroy(&mut self) {
        let Header { kind, is_inline, size, .. } = *self.header();
        // SAFETY: as the caller promises.
        unsafe {
            match kind {
                Kind::Nested if !is_inline || !(*self.nested_items()).iter().all(Array::owns_nothing) => {
                    self.destroy_nested()
                }
                _ if is_inline => pool::free(self.0.cast(), size),
                _ => self.free(),
            }
        }
    }

    /// Blocks beyond a few levels wait in a list for the outermost, so that no depth needs stack or memory.
    ///
    /// # Safety
    /// As for `destroy`.
    #[inline(never)]
    unsafe fn destroy_nested(&mut self) {
        const MOST_DEPTH: usize = 16;
        thread_local! {
            static DEPTH: Cell<usize> = const { Cell::new(0) };
            static WAITING: Cell<Option<NonNull<Header>>> = const { Cell::new(None) };
        }
        let depth = DEPTH.get();
        // SAFETY: a waiting block has no references, so the place of their count can link it to the next.
        unsafe {
            if depth == MOST_DEPTH {
                return self.0.cast().write(WAITING.replace(Some(self.0)));
            }
            DEPTH.set(depth + 1);
            self.free();
            while let Some(next) = WAITING.get().filter(|_| depth == 0) {
                WAITING.set(next.cast().read());
                ManuallyDrop::new(Self(next)).free();
            }
        }
        DEPTH.set(depth);
    }

    /// # Safety
    /// As for `destroy`.
    #[inline(never)]
    unsafe fn free(&mut self) {
        let Header { kind, is_inline, size, .. } = *self.header();
        // SAFETY: as the caller promises, so what the block owns is dropped once.
        unsafe {
            let owner = (!is_inline).then(|| self.payload().cast::<Owner>().read());
            if kind == Kind::Nested && matches!(owner, None | Some(Owner::Buffer(_))) {
                self.nested_items().drop_in_place();
            }
            pool::free(self.0.cast(), size);
            if let Some(Owner::Buffer(buffer)) = owner {
                buffer.recycle();
            }
        }
    }
}
