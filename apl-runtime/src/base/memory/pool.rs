//! Each thread's lists of free small blocks, one for each size. They are several times quicker than the allocator.

use std::alloc::{Layout, alloc, dealloc, handle_alloc_error};
use std::cell::Cell;
use std::ptr::NonNull;

/// The size of the largest block.
pub(crate) const MOST_BYTES: usize = 255 * STEP;
const STEP: usize = 16;
const MOST_KEPT_BYTES: usize = 32 << 20;

/// A free block starts with a link to the next.
type Link = Option<NonNull<u8>>;

struct Pool {
    heads: [Cell<Link>; MOST_BYTES / STEP + 1],
    kept_bytes: Cell<usize>,
}

thread_local! {
    static POOL: Pool = const {
        Pool { heads: [const { Cell::new(None) }; MOST_BYTES / STEP + 1], kept_bytes: Cell::new(0) }
    };
}

/// The size of a block, which is never zero.
#[derive(Clone, Copy)]
pub(crate) struct Size(u8);

impl Size {
    /// The least that holds `bytes`, which must be from 1 to [`MOST_BYTES`].
    #[inline(always)]
    pub fn holding(bytes: usize) -> Self {
        assert!((1..=MOST_BYTES).contains(&bytes));
        Self(bytes.div_ceil(STEP) as u8)
    }

    #[inline(always)]
    pub fn bytes(self) -> usize {
        usize::from(self.0) * STEP
    }

    #[inline(always)]
    fn layout(self) -> Layout {
        // SAFETY: the alignment is a power of two, and the size is small.
        unsafe { Layout::from_size_align_unchecked(self.bytes(), 8) }
    }
}

impl Pool {
    #[inline(always)]
    fn pop(&self, size: Size) -> Link {
        let head = self.heads.get(usize::from(size.0))?;
        let block = head.get()?;
        // SAFETY: every block on a list starts with a link.
        head.set(unsafe { block.cast::<Link>().read() });
        self.kept_bytes.set(self.kept_bytes.get() - size.bytes());
        Some(block)
    }

    fn clear(&self) {
        for size in (STEP..=MOST_BYTES).step_by(STEP).map(Size::holding) {
            while let Some(block) = self.pop(size) {
                // SAFETY: the block was allocated with this layout, and has left its list.
                unsafe { dealloc(block.as_ptr(), size.layout()) }
            }
        }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.clear();
    }
}

/// A block that was freed on this thread, if there is one.
#[inline(always)]
pub(crate) fn reuse(size: Size) -> Option<NonNull<u8>> {
    POOL.try_with(|pool| pool.pop(size)).ok()?
}

/// A block from the allocator. Callers that can fail count it first, which keeps room for those that cannot.
pub(crate) fn allocate(size: Size) -> NonNull<u8> {
    // SAFETY: the size is not zero.
    NonNull::new(unsafe { alloc(size.layout()) }).unwrap_or_else(|| handle_alloc_error(size.layout()))
}

/// # Safety
/// `block` must have come from this module with this size, on any thread, and must not be used again.
#[inline(always)]
pub(crate) unsafe fn free(block: NonNull<u8>, size: Size) {
    let keep = |pool: &Pool| {
        let (head, kept_bytes) = (pool.heads.get(usize::from(size.0))?, pool.kept_bytes.get() + size.bytes());
        (kept_bytes <= MOST_KEPT_BYTES).then(|| {
            pool.kept_bytes.set(kept_bytes);
            // SAFETY: the block is free, aligned and large enough for a link.
            unsafe { block.cast::<Link>().write(head.replace(Some(block))) }
        })
    };
    if !matches!(POOL.try_with(keep), Ok(Some(()))) {
        // SAFETY: as the caller promises.
        unsafe { dealloc(block.as_ptr(), size.layout()) }
    }
}

pub(super) fn release() {
    let _ = POOL.try_with(Pool::clear);
}

/// Says whether this thread keeps the blocks that it frees. When it does not, its lists are empty and count as full.
pub(super) fn set_keeping(keeps: bool) {
    const CLOSED: usize = MOST_KEPT_BYTES + 1;
    let _ = POOL.try_with(|pool| match (keeps, pool.kept_bytes.get()) {
        (true, CLOSED) => pool.kept_bytes.set(0),
        (true, _) => {}
        (false, _) => {
            pool.clear();
            pool.kept_bytes.set(CLOSED);
        }
    });
}
