//! The system's allocator, with a count of what is held and a cap on that.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

static HELD: AtomicUsize = AtomicUsize::new(0);
static MOST_HELD: AtomicUsize = AtomicUsize::new(0);
static CAP: AtomicUsize = AtomicUsize::new(usize::MAX);

struct Counting;

impl Counting {
    /// Counts `size` more bytes for as long as the block that `allocate` gives lasts, unless that would pass the cap.
    fn taking(size: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
        let within = |held: usize| held.checked_add(size).filter(|&held| held <= CAP.load(Relaxed));
        let Ok(before) = HELD.fetch_update(Relaxed, Relaxed, within) else { return std::ptr::null_mut() };
        MOST_HELD.fetch_max(before + size, Relaxed);
        let block = allocate();
        HELD.fetch_sub(if block.is_null() { size } else { 0 }, Relaxed);
        block
    }
}

// SAFETY: a request is refused, or passed to the system allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        Self::taking(layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let block = Self::taking(size, || unsafe { System.realloc(pointer, layout, size) });
        HELD.fetch_sub(if block.is_null() { 0 } else { layout.size() }, Relaxed);
        block
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// From now on, the process cannot hold more than so many bytes.
pub fn cap(bytes: usize) {
    CAP.store(bytes, Relaxed);
}

/// A result, and the most bytes that were held at once while it was made.
pub fn measured<T>(work: impl FnOnce() -> T) -> (T, usize) {
    let before = HELD.load(Relaxed);
    MOST_HELD.store(before, Relaxed);
    (work(), MOST_HELD.load(Relaxed) - before)
}
