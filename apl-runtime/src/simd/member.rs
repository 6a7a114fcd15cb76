//! Testing bytes against a set.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

/// Writes `set[byte]` for each byte, as bits.
pub(crate) fn member_bytes(set: &[bool; 256], bytes: &[u8], words: &mut [u64]) {
    let mut done = 0;
    #[cfg(target_arch = "x86_64")]
    if bytes.len() >= 256 && super::has_avx2() {
        done = bytes.len() / 64;
        // SAFETY: the processor has AVX2.
        unsafe { member_vectors(set, bytes.as_chunks().0, words) };
    }
    for (word, bytes) in words.iter_mut().zip(bytes.chunks(64)).skip(done) {
        *word = bytes.iter().rev().fold(0, |word, &byte| word << 1 | u64::from(set[usize::from(byte)]));
    }
}

/// A byte's low half chooses a row of the set as bits, and its high half the bit.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn member_vectors(set: &[bool; 256], groups: &[[u8; 64]], words: &mut [u64]) {
    let load = bytemuck::cast::<[u8; 32], __m256i>;
    let row = |low: usize, half: usize| (0..8).fold(0, |row, bit| row | u8::from(set[half + 16 * bit + low]) << bit);
    let [lower, upper] = [0, 128].map(|half| load(std::array::from_fn(|lane| row(lane % 16, half))));
    let (bits, nibble) = (load(std::array::from_fn(|lane| 1 << (lane % 8))), _mm256_set1_epi8(15));
    let test = |bytes: __m256i| {
        let (low, high) = (_mm256_and_si256(bytes, nibble), _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), nibble));
        let rows = _mm256_blendv_epi8(_mm256_shuffle_epi8(lower, low), _mm256_shuffle_epi8(upper, low), bytes);
        let bit = _mm256_shuffle_epi8(bits, high);
        u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_and_si256(rows, bit), bit)) as u32)
    };
    for (word, &group) in words.iter_mut().zip(groups) {
        let [low, high]: [__m256i; 2] = bytemuck::cast(group);
        *word = test(low) | test(high) << 32;
    }
}
