//! Filling the parts of a new vector, without clearing it first.

use super::{Start, for_each};
use crate::Result;
use crate::base::{memory, simd};
use std::mem::MaybeUninit;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A result of this size would only push other data out of the cache.
pub(crate) const UNCACHED_BYTES: usize = 12 << 20;

/// One part of a vector, written from front to back.
pub(crate) struct Slots<'a, T> {
    spare: &'a mut [MaybeUninit<T>],
    filled: usize,
    bypasses_cache: bool,
}

impl<T: Copy> Slots<'_, T> {
    #[inline(always)]
    pub fn extend(&mut self, items: impl Iterator<Item = T>) {
        self.extend_checked(items.map(|item| (item, false)));
    }

    /// Writes items that each come with a flag of failure, and gives `None` if any is set.
    #[inline(always)]
    pub fn extend_checked(&mut self, items: impl Iterator<Item = (T, bool)>) -> Option<()> {
        let (mut written, mut failed) = (0, false);
        for (slot, (item, failure)) in self.spare[self.filled..].iter_mut().zip(items) {
            slot.write(item);
            written += 1;
            failed |= failure;
        }
        self.filled += written;
        (!failed).then_some(())
    }

    #[inline]
    pub fn copy(&mut self, items: &[T]) {
        let slots = &mut self.spare[self.filled..][..items.len()];
        if self.bypasses_cache {
            simd::copy_uncached(items, slots);
        } else {
            slots.write_copy_of_slice(items);
        }
        self.filled += items.len();
    }
}

type Work<'a, Part, T> = dyn Fn(Part, &mut Slots<'_, T>) -> Option<()> + Sync + 'a;

/// A vector of `count` items, where `work` writes each range of `grain`. `None` if it gives up on any.
pub(crate) fn fill<T: Copy + Send>(
    count: usize,
    grain: usize,
    work: &Work<'_, Range<usize>, T>,
) -> Result<Option<Vec<T>>> {
    let range = |part: usize| part * grain..count.min((part + 1).saturating_mul(grain));
    fill_parts(count, count.div_ceil(grain), &|part| range(part).len(), &|part, slots| work(range(part), slots))
}

/// Like [`fill`], for `parts` of uneven `size` that add up to `count`.
fn fill_parts<T: Copy + Send>(
    count: usize,
    parts: usize,
    size: &(dyn Fn(usize) -> usize + Sync),
    work: &Work<'_, usize, T>,
) -> Result<Option<Vec<T>>> {
    let mut items = memory::reserve(count)?;
    let (filled, bypasses_cache) = (AtomicUsize::new(0), count * size_of::<T>() >= UNCACHED_BYTES);
    let write = |(part, spare): (usize, &mut [MaybeUninit<T>])| {
        let mut slots = Slots { spare, filled: 0, bypasses_cache };
        let outcome = work(part, &mut slots);
        if bypasses_cache {
            simd::finish_uncached();
        }
        filled.fetch_add(slots.filled, Relaxed);
        outcome
    };
    let mut rest = &mut items.spare_capacity_mut()[..count];
    let outcome = if parts == 1 {
        write((0, rest))
    } else {
        let mut parts = (0..parts).map_while(|part| Some((part, rest.split_off_mut(..size(part))?)));
        for_each(Start::IfSlow, &mut parts, &write)
    };
    if outcome.is_none() || filled.into_inner() != count {
        memory::recycle(items);
        return Ok(None);
    }
    // SAFETY: the parts are disjoint, lie in the first `count` slots, and between them wrote `count` slots.
    unsafe { items.set_len(count) };
    Ok(Some(items))
}
