//! Selecting by a mask of bits. Vector loops write more than they keep, so they stop 64 slots short of the end.

use crate::base::Signed;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

/// Fills `out` with the items whose bit is set.
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub(crate) fn compress<const N: usize>(mask: &[u64], items: &[[u8; N]], is_large: bool, out: &mut [[u8; N]]) {
    #[cfg(target_arch = "x86_64")]
    let (done, kept) = if N <= 8 && out.len() >= 64 && super::has_avx2() {
        // SAFETY: the processor has the features.
        unsafe { compress_words(mask, items, is_large, out) }
    } else {
        (0, 0)
    };
    #[cfg(not(target_arch = "x86_64"))]
    let (done, kept) = (0, 0);
    let mut slots = out[kept..].iter_mut();
    for (at, mut word) in mask.iter().copied().enumerate().skip(done) {
        while word != 0
            && let Some(slot) = slots.next()
        {
            *slot = items[64 * at + word.trailing_zeros() as usize];
            word &= word - 1;
        }
    }
}

/// Writes the position of each set bit, counted from `first`, and gives how many there are. `out` must hold them.
pub(crate) fn positions<T: Signed>(mask: &[u64], first: i64, is_dense: bool, out: &mut [T]) -> usize {
    #[cfg(target_arch = "x86_64")]
    let (done, mut kept) = if is_dense && matches!(size_of::<T>(), 2 | 4) && super::has_avx2() {
        // SAFETY: the processor has the features.
        unsafe { dense_positions(mask, first, out) }
    } else {
        (0, 0)
    };
    #[cfg(not(target_arch = "x86_64"))]
    let (done, mut kept, _) = (0, 0, is_dense);
    super::vectorised(
        #[inline(always)]
        move || {
            for (mut word, base) in mask[done..].iter().copied().zip((first + 64 * done as i64..).step_by(64)) {
                let end = kept + word.count_ones() as usize;
                let mut write = |slot: &mut T| {
                    *slot = T::wrapping(base + i64::from(word.trailing_zeros()));
                    word &= word.wrapping_sub(1);
                };
                // Four at a time, whether or not there are so many, is a branch that can be predicted.
                if end + 4 > out.len() {
                    out[kept..end].iter_mut().for_each(write);
                } else {
                    loop {
                        out[kept..kept + 4].iter_mut().for_each(&mut write);
                        kept += 4;
                        if kept >= end {
                            break;
                        }
                    }
                }
                kept = end;
            }
            kept
        },
    )
}

/// For each mask of `LANES / width` bits, the positions of the `width` lanes of each chosen item.
#[cfg(target_arch = "x86_64")]
const fn shuffles<const LANES: usize, const MASKS: usize>(width: usize) -> [[u8; LANES]; MASKS] {
    let (mut table, mut mask) = ([[0; LANES]; MASKS], 0);
    while mask < MASKS {
        let (mut lane, mut kept) = (0, 0);
        while lane < LANES {
            table[mask][kept] = lane as u8;
            kept += mask >> (lane / width) & 1;
            lane += 1;
        }
        mask += 1;
    }
    table
}

#[cfg(target_arch = "x86_64")]
static SINGLES: [[u8; 8]; 256] = shuffles(1);

#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "avx2")]
fn lanes(order: [u8; 8]) -> __m128i {
    _mm_cvtsi64_si128(i64::from_le_bytes(order))
}

/// Gives how many words it used and how many items it kept. `N` is 1, 2, 4 or 8.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi2,popcnt")]
fn compress_words<const N: usize>(
    mask: &[u64],
    items: &[[u8; N]],
    is_large: bool,
    out: &mut [[u8; N]],
) -> (usize, usize) {
    static PAIRS_OF_BYTES: [[u8; 16]; 256] = shuffles(2);
    static PAIRS: [[u8; 8]; 16] = shuffles(2);
    let (mut done, mut kept) = (0, 0);
    for (&word, items) in mask.iter().zip(items.as_chunks::<64>().0) {
        let Some(slots) = out[kept..].first_chunk_mut::<64>() else { break };
        if is_large {
            super::read_ahead(items);
        }
        let (source, mut target, group) = (items.as_ptr(), slots.as_mut_ptr(), if N == 8 { 4 } else { 8 });
        for first in (0..64 / group).map(|index| index * group) {
            let chosen = (word >> first) as usize % (1 << group);
            // SAFETY: a group is read and written whole, but no further on than it was read, so within 64 items.
            unsafe {
                let source = source.add(first);
                match N {
                    1 => {
                        let kept = _mm_shuffle_epi8(_mm_loadl_epi64(source.cast()), lanes(SINGLES[chosen]));
                        _mm_storel_epi64(target.cast(), kept);
                    }
                    2 => {
                        let kept =
                            _mm_shuffle_epi8(_mm_loadu_si128(source.cast()), bytemuck::cast(PAIRS_OF_BYTES[chosen]));
                        _mm_storeu_si128(target.cast(), kept);
                    }
                    _ => {
                        let order = _mm256_cvtepu8_epi32(lanes(if N == 4 { SINGLES[chosen] } else { PAIRS[chosen] }));
                        _mm256_storeu_si256(
                            target.cast(),
                            _mm256_permutevar8x32_epi32(_mm256_loadu_si256(source.cast()), order),
                        );
                    }
                }
                target = target.add(chosen.count_ones() as usize);
            }
        }
        (done, kept) = (done + 1, kept + word.count_ones() as usize);
    }
    (done, kept)
}

/// Like `compress_words`, for positions of 2 or 4 bytes.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi2,popcnt")]
fn dense_positions<T: Signed>(mask: &[u64], first: i64, out: &mut [T]) -> (usize, usize) {
    let (mut done, mut kept) = (0, 0);
    let (mut narrow, mut wide) = (_mm_set1_epi16(first as i16), _mm256_set1_epi32(first as i32));
    for &word in mask {
        let Some(slots) = out[kept..].first_chunk_mut::<64>() else { break };
        let mut target = slots.as_mut_ptr();
        for chosen in word.to_le_bytes() {
            let order = lanes(SINGLES[usize::from(chosen)]);
            // SAFETY: eight slots are written, after at most eight for each earlier byte, so within 64.
            unsafe {
                match size_of::<T>() {
                    2 => _mm_storeu_si128(target.cast(), _mm_add_epi16(_mm_cvtepu8_epi16(order), narrow)),
                    4 => _mm256_storeu_si256(target.cast(), _mm256_add_epi32(_mm256_cvtepu8_epi32(order), wide)),
                    _ => {}
                }
                target = target.add(chosen.count_ones() as usize);
            }
            (narrow, wide) = (_mm_add_epi16(narrow, _mm_set1_epi16(8)), _mm256_add_epi32(wide, _mm256_set1_epi32(8)));
        }
        (done, kept) = (done + 1, kept + word.count_ones() as usize);
    }
    (done, kept)
}
