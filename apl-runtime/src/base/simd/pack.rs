//! Flags to bits, and back.

use crate::base::bits::Bits;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

/// The word whose every bit is the flag for that lane. Inlined, the tests become vector comparisons.
#[inline(always)]
pub(crate) fn pack(mut flag: impl FnMut(usize) -> bool) -> u64 {
    let mut bytes = [0_u8; 64];
    for (lane, byte) in bytes.iter_mut().enumerate() {
        *byte = if flag(lane) { u8::MAX } else { 0 };
    }
    #[cfg(target_arch = "x86_64")]
    {
        let vectors: [__m128i; 4] = bytemuck::cast(bytes);
        // SAFETY: every x86-64 has SSE2.
        let quarter = |at: usize| u64::from(unsafe { _mm_movemask_epi8(vectors[at]) } as u16) << (16 * at);
        quarter(0) | quarter(1) | quarter(2) | quarter(3)
    }
    #[cfg(not(target_arch = "x86_64"))]
    pack_portably(&bytes)
}

#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn pack_portably(bytes: &[u8; 64]) -> u64 {
    // Each byte keeps its own bit, and the product adds them all into the top byte.
    let eight = |bytes: &[u8; 8]| (u64::from_le_bytes(*bytes) & OWN_BITS).wrapping_mul(LOW_BITS) >> 56;
    bytes.as_chunks().0.iter().rev().fold(0, |word, bytes| word << 8 | eight(bytes))
}

/// Like [`pack`], for the `N` lanes of one chunk.
#[inline(always)]
pub(crate) fn pack_lanes<const N: usize>(flag: impl Fn(usize) -> bool) -> u64 {
    #[cfg(target_arch = "x86_64")]
    {
        macro_rules! masks {
            ($type:ty, $count:literal) => {{
                let mut masks = [0 as $type; $count];
                for (lane, mask) in masks.iter_mut().enumerate() {
                    *mask = if flag(lane) { -1 } else { 0 };
                }
                bytemuck::cast(masks)
            }};
        }
        // SAFETY: every x86-64 has SSE2.
        unsafe {
            match N {
                16 => return _mm_movemask_epi8(masks!(i8, 16)) as u64,
                8 => return _mm_movemask_epi8(_mm_packs_epi16(masks!(i16, 8), _mm_setzero_si128())) as u64,
                4 => return _mm_movemask_ps(masks!(i32, 4)) as u64,
                2 => return _mm_movemask_pd(masks!(i64, 2)) as u64,
                _ => {}
            }
        }
    }
    (0..N).fold(0, |bits, lane| bits | u64::from(flag(lane)) << lane)
}

const LOW_BITS: u64 = 0x0101_0101_0101_0101;
const OWN_BITS: u64 = 0x8040_2010_0804_0201;

/// Fills `out` with the bits from `start` on, as 0 and 1.
#[inline]
pub(crate) fn unpack(bits: Bits<'_>, start: usize, out: &mut [i8]) {
    let mut done = 0;
    #[cfg(target_arch = "x86_64")]
    if out.len() >= 64 && super::has_avx2() {
        done = out.len() / 64 * 64;
        // SAFETY: the processor has AVX2.
        unsafe { unpack_words(bits, start, out.as_chunks_mut().0) };
    }
    let (eights, rest) = out[done..].as_chunks_mut::<8>();
    for (eight, start) in eights.iter_mut().zip((start + done..).step_by(8)) {
        let spread = bits.field(start, 8).wrapping_mul(LOW_BITS) & OWN_BITS;
        *eight = bytemuck::cast((((spread + 0x7f * LOW_BITS) >> 7) & LOW_BITS).to_le_bytes());
    }
    let last = bits.word_at(start + done + 8 * eights.len());
    rest.iter_mut().enumerate().for_each(|(lane, slot)| *slot = (last >> lane & 1) as i8);
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi2")]
fn unpack_words(bits: Bits<'_>, start: usize, out: &mut [[i8; 64]]) {
    // A closure here would have these features too, and might then not be inlined into an iterator's method.
    if start.is_multiple_of(64) {
        for (out, &word) in out.iter_mut().zip(&bits.words()[start / 64..]) {
            *out = unpack_word(word);
        }
    } else {
        for (at, out) in out.iter_mut().enumerate() {
            *out = unpack_word(bits.word_at(start + 64 * at));
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "avx2")]
fn unpack_word(word: u64) -> [i8; 64] {
    const ONES: i64 = LOW_BITS as i64;
    let (word, own, one) = (_mm256_set1_epi64x(word as i64), _mm256_set1_epi64x(OWN_BITS as i64), _mm256_set1_epi8(1));
    let low = _mm256_shuffle_epi8(word, _mm256_setr_epi64x(0, ONES, 2 * ONES, 3 * ONES));
    let high = _mm256_shuffle_epi8(word, _mm256_setr_epi64x(4 * ONES, 5 * ONES, 6 * ONES, 7 * ONES));
    bytemuck::cast([
        _mm256_min_epu8(_mm256_and_si256(low, own), one),
        _mm256_min_epu8(_mm256_and_si256(high, own), one),
    ])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ways_of_packing_undo_unpacking() {
        let mut rng = fastrand::Rng::with_seed(1);
        let words: Vec<u64> = (0..4).map(|_| rng.u64(..)).collect();
        let (bits, mut bytes) = (Bits::new(&words, 256), [0; 100]);
        for start in 0..=156 {
            unpack(bits, start, &mut bytes);
            assert!(bytes.iter().zip(start..).all(|(&byte, index)| byte == i8::from(bits.get(index))));
            assert_eq!(pack(|lane| bytes[lane] == 1), bits.word_at(start));
            assert_eq!(pack_portably(&std::array::from_fn(|lane| -bytes[lane] as u8)), bits.word_at(start));
        }
    }
}
