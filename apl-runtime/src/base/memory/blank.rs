//! Memory whose bytes are arbitrary, for results that are about to be written whole. Clearing it would take a pass.

use super::reserve;
use crate::Result;
use bytemuck::Pod;
use std::mem::MaybeUninit;

/// Makes bytes count as initialised, to no value in particular.
///
/// # Safety
/// `start` must be valid for writing `bytes`.
#[inline(always)]
pub(crate) unsafe fn make_blank(start: *mut u8, bytes: usize) {
    #[cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(any(miri, debug_assertions))))]
    // SAFETY: the assembly is empty, but the compiler must take it to have written anything that `start` reaches.
    unsafe {
        let _ = bytes;
        std::arch::asm!("/* {0} */", in(reg) start, options(nostack, preserves_flags));
    }
    #[cfg(not(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(any(miri, debug_assertions)))))]
    // SAFETY: as the caller promises. The pattern shows up, in tests, any item that is never written.
    unsafe {
        start.write_bytes(0xa5, bytes);
    }
}

/// A vector of `count` arbitrary items, or WS FULL.
#[inline]
pub(crate) fn blank<T: Pod>(count: usize) -> Result<Vec<T>> {
    let mut items = reserve::<T>(count)?;
    // SAFETY: there is room for `count` items, and any bytes are a valid `T`.
    unsafe {
        make_blank(items.as_mut_ptr().cast(), count * size_of::<T>());
        items.set_len(count);
    }
    Ok(items)
}

/// Working space on the stack, which starts a cache line.
#[repr(C, align(64))]
pub(crate) struct StackBuffer<const BYTES: usize>(MaybeUninit<[u8; BYTES]>);

impl<const BYTES: usize> StackBuffer<BYTES> {
    #[inline(always)]
    pub fn new() -> Self {
        Self(MaybeUninit::uninit())
    }

    /// As many arbitrary items as fit. Nothing is kept from an earlier call.
    #[inline(always)]
    pub fn blank<T: Pod>(&mut self) -> &mut [T] {
        // SAFETY: the pointer is to all of the bytes, which are then initialised.
        let bytes = unsafe {
            make_blank(self.0.as_mut_ptr().cast(), BYTES);
            self.0.assume_init_mut()
        };
        bytemuck::cast_slice_mut(&mut bytes[..BYTES / size_of::<T>() * size_of::<T>()])
    }
}
