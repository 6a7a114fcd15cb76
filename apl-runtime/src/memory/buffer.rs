//! Allocations without a type, and the reuse of large ones.

use super::reserve;
use crate::Result;
use std::alloc::{Layout, dealloc};
use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::sync::Mutex;

/// Freed buffers, kept because fresh pages cost more than most arithmetic. The oldest comes first.
static SPARE: Mutex<Vec<Buffer>> = Mutex::new(Vec::new());

const MOST_SPARE_BYTES: usize = 256 << 20;
const MOST_SPARE_BUFFERS: usize = 32;
/// The allocator reuses smaller buffers well enough itself.
const FEWEST_SPARE_BYTES: usize = 48 << 10;

/// What a vector had allocated. Whoever keeps items in it must drop them.
pub(crate) struct Buffer(NonNull<u8>, Layout);

// SAFETY: a buffer owns its allocation, and holds no values.
unsafe impl Send for Buffer {}

impl Buffer {
    /// At least `bytes`, aligned for any item.
    pub fn new(bytes: usize) -> Result<Self> {
        reserve::<u64>(bytes.div_ceil(8)).map(Self::adopt)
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

    /// Whether a vector of `T` could have allocated it.
    #[inline]
    pub fn suits<T>(&self) -> bool {
        self.1.align() == align_of::<T>() && self.size().is_multiple_of(size_of::<T>())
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
    (FEWEST_SPARE_BYTES..=MOST_SPARE_BYTES).contains(&bytes)
}

fn keep(buffer: Buffer) {
    let Ok(mut spare) = SPARE.try_lock() else { return };
    spare.push(buffer);
    while spare.len() > MOST_SPARE_BUFFERS || spare.iter().map(Buffer::size).sum::<usize>() > MOST_SPARE_BYTES {
        spare.remove(0);
    }
}

/// An empty vector in the latest spare buffer that suits `count` items and wastes little.
#[inline]
pub(super) fn spare_vector<T>(count: usize) -> Option<Vec<T>> {
    fn take(bytes: usize, suits: fn(&Buffer) -> bool) -> Option<Buffer> {
        let fits = |buffer: &Buffer| (bytes..=bytes + bytes / 8).contains(&buffer.size()) && suits(buffer);
        let mut spare = SPARE.try_lock().ok()?;
        spare.iter().rposition(fits).map(|index| spare.remove(index))
    }
    let bytes = Some(count.saturating_mul(size_of::<T>())).filter(|&bytes| can_be_spare(bytes))?;
    // SAFETY: the buffer suits `T`, and the vector has no items.
    take(bytes, Buffer::suits::<T>).map(|buffer| unsafe { buffer.into_vec(0) })
}

pub(super) fn release() {
    drop(SPARE.lock().map(|mut spare| spare.clear()));
}
