//! Selecting by a mask of bits.

use crate::parallel::Slots;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

/// How many words of a mask are selected into a buffer at a time.
const WORDS: usize = 8;

/// Writes the items whose bit is set.
pub(crate) fn select<T: Copy>(mask: &[u64], items: &[T], slots: &mut Slots<'_, T>) {
    /// Stores fall anywhere in the buffer, and one across the end of a page is slow.
    #[repr(align(4096))]
    struct Page<T>(T);
    let Some(&first) = items.first() else { return };
    let buffer = &mut Page([first; 64 * WORDS]).0;
    for (mask, items) in mask.chunks(WORDS).zip(items.chunks(64 * WORDS)) {
        let mut kept = 0;
        for (&word, items) in mask.iter().zip(items.chunks(64)) {
            super::read_ahead(items);
            select_word(word, items, &mut buffer[kept..kept + 64]);
            kept += word.count_ones() as usize;
        }
        slots.copy(&buffer[..kept]);
    }
}

#[inline]
fn select_word<T: Copy>(mut word: u64, items: &[T], out: &mut [T]) {
    #[cfg(target_arch = "x86_64")]
    if items.len() == 64 && out.len() == 64 && word != 0 && matches!(size_of::<T>(), 1 | 8) && super::has_avx2() {
        // SAFETY: the processor has the features, and both slices hold 64 items of the size that is passed.
        return unsafe { shuffle_word(word, size_of::<T>(), items.as_ptr().cast(), out.as_mut_ptr().cast()) };
    }
    for slot in &mut out[..word.count_ones() as usize] {
        *slot = items[word.trailing_zeros() as usize];
        word &= word - 1;
    }
}

/// For each mask of `8 / width` bits, the positions of the `width` lanes of each chosen item.
#[cfg(target_arch = "x86_64")]
const fn shuffles<const MASKS: usize>(width: usize) -> [[u8; 8]; MASKS] {
    let (mut table, mut mask) = ([[0; 8]; MASKS], 0);
    while mask < MASKS {
        let (mut lane, mut kept) = (0, 0);
        while lane < 8 {
            table[mask][kept] = lane as u8;
            kept += mask >> (lane / width) & 1;
            lane += 1;
        }
        mask += 1;
    }
    table
}

/// # Safety
/// Both pointers must be valid for 64 items of `size` bytes, which must be 1 or 8.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,popcnt")]
unsafe fn shuffle_word(word: u64, size: usize, items: *const u8, mut out: *mut u8) {
    static BYTES: [[u8; 8]; 256] = shuffles(1);
    static WORDS: [[u8; 8]; 16] = shuffles(2);
    let lanes = |order: [u8; 8]| _mm_cvtsi64_si128(i64::from_le_bytes(order));
    // SAFETY: each group is written whole, but no further on than it was read, so within the 64 items.
    unsafe {
        if size == 1 {
            for (group, mask) in word.to_le_bytes().into_iter().enumerate() {
                let group = _mm_loadl_epi64(items.add(8 * group).cast());
                _mm_storel_epi64(out.cast(), _mm_shuffle_epi8(group, lanes(BYTES[usize::from(mask)])));
                out = out.add(mask.count_ones() as usize);
            }
            return;
        }
        for group in 0..16 {
            let (mask, source) = ((word >> (4 * group)) as usize % 16, items.add(32 * group));
            let order = _mm256_cvtepu8_epi32(lanes(WORDS[mask]));
            _mm256_storeu_si256(out.cast(), _mm256_permutevar8x32_epi32(_mm256_loadu_si256(source.cast()), order));
            out = out.add(8 * mask.count_ones() as usize);
        }
    }
}
