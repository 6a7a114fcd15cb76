//! Fallible allocation of array storage.

use crate::{Error, Result};
use std::mem::{ManuallyDrop, needs_drop};
use std::sync::Mutex;

/// Freed buffers of 8-byte items, kept because fresh pages cost more than most arithmetic. The oldest comes first.
static SPARE: Mutex<Vec<Vec<u64>>> = Mutex::new(Vec::new());

const MOST_SPARE_ITEMS: usize = (256 << 20) / size_of::<u64>();
const MOST_SPARE_BUFFERS: usize = 4;
/// The allocator reuses smaller buffers well enough itself.
const FEWEST_SPARE_ITEMS: usize = (1 << 20) / size_of::<u64>();

#[inline]
fn can_be_spare<T>(count: usize) -> bool {
    size_of::<T>() == size_of::<u64>()
        && align_of::<T>() == align_of::<u64>()
        && !needs_drop::<T>()
        && (FEWEST_SPARE_ITEMS..=MOST_SPARE_ITEMS).contains(&count)
}

/// The same allocation, empty, for another item type of the same size and alignment.
fn retyped<T, U>(buffer: Vec<T>) -> Vec<U> {
    assert!(size_of::<T>() == size_of::<U>() && align_of::<T>() == align_of::<U>());
    let mut buffer = ManuallyDrop::new(buffer);
    // SAFETY: the layouts are equal, as just checked, no item is kept, and the old vector is never dropped.
    unsafe { Vec::from_raw_parts(buffer.as_mut_ptr().cast(), 0, buffer.capacity()) }
}

/// Frees `buffer`, or keeps it for a later `reserve`.
#[inline]
pub(crate) fn recycle<T>(buffer: Vec<T>) {
    if can_be_spare::<T>(buffer.capacity())
        && let Ok(mut spare) = SPARE.try_lock()
    {
        spare.push(retyped(buffer));
        while spare.len() > MOST_SPARE_BUFFERS || spare.iter().map(Vec::capacity).sum::<usize>() > MOST_SPARE_ITEMS {
            spare.remove(0);
        }
    }
}

fn spare_buffer(count: usize) -> Option<Vec<u64>> {
    let mut spare = SPARE.try_lock().ok()?;
    let index = spare.iter().rposition(|buffer| (count..=count + count / 8).contains(&buffer.capacity()))?;
    Some(spare.remove(index))
}

/// An empty vector with room for `count` items, or WS FULL.
#[inline]
pub(crate) fn reserve<T>(count: usize) -> Result<Vec<T>> {
    if can_be_spare::<T>(count)
        && let Some(buffer) = spare_buffer(count)
    {
        return Ok(retyped(buffer));
    }
    let mut items = Vec::new();
    items.try_reserve_exact(count).map_err(|_| Error::ws_full(format!("no room for {count} items")))?;
    #[cfg(target_os = "linux")]
    ask_for_huge_pages(&mut items);
    Ok(items)
}

/// Faulting in small pages costs several times more than filling them.
#[cfg(target_os = "linux")]
#[inline]
fn ask_for_huge_pages<T>(items: &mut Vec<T>) {
    const HUGE_PAGE: usize = 2 << 20;
    let bytes = items.capacity() * size_of::<T>();
    if bytes >= 2 * HUGE_PAGE {
        let start = items.as_mut_ptr().cast::<u8>();
        let skipped = start.align_offset(HUGE_PAGE);
        let length = (bytes - skipped) / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range lies inside the vector's allocation, and this advice does not change its contents.
        unsafe { libc::madvise(start.wrapping_add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
    }
}

/// Collects `count` items, or gives WS FULL.
#[inline]
pub(crate) fn collect<T>(count: usize, source: impl Iterator<Item = T>) -> Result<Vec<T>> {
    let mut items = reserve(count)?;
    items.extend(source);
    Ok(items)
}
