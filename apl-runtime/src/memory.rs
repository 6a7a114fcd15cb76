//! Fallible allocation of array storage.

use crate::{Error, Result};

/// An empty vector with room for `count` items, or WS FULL.
#[inline]
pub(crate) fn reserve<T>(count: usize) -> Result<Vec<T>> {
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
