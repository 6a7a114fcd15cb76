//! Sets of bytes, and testing many against one.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

/// A byte's low half and top bit choose a row, and its other bits the bit in that. So a shuffle can look rows up.
#[derive(Clone, Copy, Default)]
pub(crate) struct ByteSet([u8; 32]);

impl ByteSet {
    #[inline(always)]
    fn place(byte: u8) -> (usize, u8) {
        (usize::from(byte & 15 | byte >> 7 << 4), 1 << (byte >> 4 & 7))
    }

    #[inline(always)]
    pub fn insert(&mut self, byte: u8) {
        let (row, bit) = Self::place(byte);
        self.0[row] |= bit;
    }

    #[inline(always)]
    pub fn holds(&self, byte: u8) -> bool {
        let (row, bit) = Self::place(byte);
        self.0[row] & bit != 0
    }

    /// Writes whether it holds each byte, as bits.
    #[inline]
    pub fn test(&self, bytes: &[u8], words: &mut [u64]) {
        let mut done = 0;
        #[cfg(target_arch = "x86_64")]
        if bytes.len() >= 64 && super::has_avx2() {
            done = bytes.len() / 64;
            // SAFETY: the processor has AVX2.
            unsafe { test_vectors(self.0, bytes.as_chunks().0, words) };
        }
        for (word, bytes) in words[done..].iter_mut().zip(bytes[64 * done..].chunks(64)) {
            *word = bytes.iter().rev().fold(0, |word, &byte| word << 1 | u64::from(self.holds(byte)));
        }
    }
}

impl std::ops::Not for ByteSet {
    type Output = Self;
    #[inline]
    fn not(self) -> Self {
        Self(self.0.map(|row| !row))
    }
}

/// The position of the first of `bytes` that is `wanted`, or their count.
pub(crate) fn find_byte(bytes: &[u8], wanted: u8) -> usize {
    #[cfg(target_arch = "x86_64")]
    if (16..=128).contains(&bytes.len()) {
        let mut start = 0;
        // The last piece overlaps the one before it.
        while let Some(&piece) =
            bytes[start.min(bytes.len() - 16)..].first_chunk::<16>().filter(|_| start < bytes.len())
        {
            // SAFETY: every x86-64 has SSE2.
            let found =
                unsafe { _mm_movemask_epi8(_mm_cmpeq_epi8(bytemuck::cast(piece), _mm_set1_epi8(wanted as i8))) };
            if found != 0 {
                return start.min(bytes.len() - 16) + found.trailing_zeros() as usize;
            }
            start += 16;
        }
        return bytes.len();
    }
    super::position(bytes, move |byte| byte == wanted).unwrap_or(bytes.len())
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn test_vectors(rows: [u8; 32], groups: &[[u8; 64]], words: &mut [u64]) {
    let [lower, upper] = bytemuck::cast::<_, [__m128i; 2]>(rows).map(|half| _mm256_broadcastsi128_si256(half));
    let (bits, nibble) = (_mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64), _mm256_set1_epi8(15));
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
