//! Allocations without a type, and the reuse of large ones.

use super::{SMALL_VALUE, allocated, no_room, release_spare};
use crate::Result;
use std::alloc::{Layout, alloc, dealloc};
use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::sync::Mutex;

/// Freed buffers, kept because fresh pages cost more than most arithmetic. The oldest comes first.
static SPARE: Mutex<Vec<Buffer>> = Mutex::new(Vec::new());

const MOST_SPARE_BYTES: usize = 256 << 20;
const MOST_SPARE_BUFFERS: usize = 32;
/// Smaller buffers are not worth a lock, so each thread keeps a few of its own.
const FEWEST_SPARE_BYTES: usize = 48 << 10;
const MOST_OWN_BUFFERS: usize = 8;

thread_local! {
    static OWN: RefCell<Vec<Buffer>> = const { RefCell::new(Vec::new()) };
}

/// What a vector had allocated. Whoever keeps items in it must drop them.
pub(crate) struct Buffer(NonNull<u8>, Layout);

// SAFETY: a buffer owns its allocation, and holds no values.
unsafe impl Send for Buffer {}

impl Buffer {
    /// At least `bytes`, aligned for any item.
    pub fn new(bytes: usize) -> Result<Self> {
        Self::for_items(Layout::new::<u64>(), bytes.div_ceil(8))
    }

    /// Room for `count` of an item that has a size, or WS FULL.
    pub(super) fn for_items(item: Layout, count: usize) -> Result<Self> {
        let layout =
            Layout::from_size_align(count.saturating_mul(item.size()), item.align()).map_err(|_| no_room(count))?;
        if layout.size() == 0 {
            return Ok(Self(layout.dangling_ptr(), layout));
        }
        if can_be_spare(layout.size())
            && let Some(buffer) = take_spare(item, layout.size())
        {
            return Ok(buffer);
        }
        // SAFETY: the size is not zero.
        let attempt = || NonNull::new(unsafe { alloc(layout) });
        let start = attempt().or_else(|| {
            release_spare();
            attempt()
        });
        let buffer = Self(start.ok_or_else(|| no_room(count))?, layout);
        allocated(layout.size() + SMALL_VALUE)?;
        #[cfg(target_os = "linux")]
        buffer.ask_for_huge_pages();
        Ok(buffer)
    }

    /// Faulting in small pages costs several times more than filling them.
    #[cfg(target_os = "linux")]
    fn ask_for_huge_pages(&self) {
        const HUGE_PAGE: usize = 2 << 20;
        if self.size() >= 2 * HUGE_PAGE {
            let skipped = self.0.align_offset(HUGE_PAGE);
            let length = (self.size() - skipped) / HUGE_PAGE * HUGE_PAGE;
            // SAFETY: the range lies inside the allocation, and this advice does not change its contents.
            unsafe { libc::madvise(self.0.as_ptr().wrapping_add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
        }
    }

    /// Leaves the items where they are.
    #[inline]
    pub fn adopt<T>(items: Vec<T>) -> Self {
        let mut items = ManuallyDrop::new(items);
        // SAFETY: a vector's pointer is never null, and its capacity has a valid layout.
        unsafe {
            let layout = Layout::from_size_align_unchecked(items.capacity() * size_of::<T>(), align_of::<T>());
            Self(NonNull::new_unchecked(items.as_mut_ptr().cast()), layout)
        }
    }

    #[inline]
    pub fn start(&self) -> NonNull<u8> {
        self.0
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.1.size()
    }

    /// Whether a vector of such items could have allocated it.
    #[inline]
    pub fn suits(&self, item: Layout) -> bool {
        self.1.align() == item.align() && self.size().is_multiple_of(item.size())
    }

    /// # Safety
    /// The buffer must suit `T`, and start with `len` valid items that nothing else owns.
    #[inline]
    pub unsafe fn into_vec<T>(self, len: usize) -> Vec<T> {
        let buffer = ManuallyDrop::new(self);
        // SAFETY: as the caller promises, and the allocation is not freed here.
        unsafe { Vec::from_raw_parts(buffer.0.as_ptr().cast(), len, buffer.size() / size_of::<T>()) }
    }

    /// Frees it, or keeps it for a later `reserve`.
    #[inline]
    pub fn recycle(self) {
        if can_be_spare(self.size()) {
            keep(self);
        }
    }
}

impl Drop for Buffer {
    #[inline]
    fn drop(&mut self) {
        if self.size() > 0 {
            // SAFETY: the pointer and layout are those of a vector that was never dropped.
            unsafe { dealloc(self.0.as_ptr(), self.1) }
        }
    }
}

#[inline]
fn can_be_spare(bytes: usize) -> bool {
    (super::pool::MOST_BYTES..=MOST_SPARE_BYTES).contains(&bytes)
}

fn keep(buffer: Buffer) {
    if buffer.size() < FEWEST_SPARE_BYTES {
        let _ = OWN.try_with(|own| {
            let mut own = own.borrow_mut();
            if own.len() == MOST_OWN_BUFFERS {
                own.remove(0);
            }
            own.push(buffer);
        });
        return;
    }
    let Ok(mut spare) = SPARE.try_lock() else { return };
    spare.push(buffer);
    while spare.len() > MOST_SPARE_BUFFERS || spare.iter().map(Buffer::size).sum::<usize>() > MOST_SPARE_BYTES {
        spare.remove(0);
    }
}

/// The latest spare buffer that suits `item`, holds `bytes` and wastes little.
fn take_spare(item: Layout, bytes: usize) -> Option<Buffer> {
    let fits = |buffer: &Buffer| (bytes..=bytes + bytes / 8).contains(&buffer.size()) && buffer.suits(item);
    let take = |spare: &mut Vec<Buffer>| spare.iter().rposition(fits).map(|index| spare.remove(index));
    if bytes < FEWEST_SPARE_BYTES {
        return OWN.try_with(|own| take(&mut own.borrow_mut())).ok()?;
    }
    take(&mut *SPARE.try_lock().ok()?)
}

pub(super) fn release() {
    let _ = OWN.try_with(RefCell::take);
    drop(SPARE.lock().map(|mut spare| spare.clear()));
}
