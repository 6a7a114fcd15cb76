//! Booleans as bits: item `i` is bit `i % 64` of word `i / 64`.

mod moves;
mod write;

pub(crate) use moves::{Fields, compress, deposit, reverse, spread, transpose, weave};
pub(crate) use write::{BitWriter, BitsMut};

use crate::base::simd::vectorised;
use std::marker::PhantomData;
use std::ops::Range;
use std::ptr::NonNull;

/// A word whose lowest `count` bits are set, for a count up to 64.
#[inline(always)]
pub(crate) fn low_bits(count: usize) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

/// Borrowed bits, in two words like a slice. In an array, those after the last item are zero.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Bits<'a> {
    start: NonNull<u64>,
    len: usize,
    words: PhantomData<&'a [u64]>,
}

// SAFETY: it stands for a shared slice of words.
unsafe impl Send for Bits<'_> {}
// SAFETY: as above.
unsafe impl Sync for Bits<'_> {}

impl<'a> Bits<'a> {
    #[inline(always)]
    pub fn new(words: &'a [u64], len: usize) -> Self {
        Self { start: NonNull::from(&words[..len.div_ceil(64)]).cast(), len, words: PhantomData }
    }

    /// # Safety
    /// `start` must point to enough words for `len` bits, which last, unchanged, for `'a`.
    #[inline(always)]
    pub unsafe fn from_raw(start: NonNull<u64>, len: usize) -> Self {
        Self { start, len, words: PhantomData }
    }

    #[inline(always)]
    pub fn words(self) -> &'a [u64] {
        // SAFETY: both constructors make sure of this many words.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.len.div_ceil(64)) }
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> bool {
        debug_assert!(index < self.len);
        self.words()[index / 64] >> (index % 64) & 1 == 1
    }

    /// The 64 bits from `start` on, with zeros beyond the last word.
    #[inline(always)]
    pub fn word_at(self, start: usize) -> u64 {
        let word = |at: usize| self.words().get(at).copied().unwrap_or(0);
        word(start / 64) >> (start % 64) | word(start / 64 + 1) << 1 << (63 - start % 64)
    }

    /// The `count` bits from `start` on, for a count up to 64.
    #[inline(always)]
    pub fn field(self, start: usize, count: usize) -> u64 {
        self.word_at(start) & low_bits(count)
    }

    pub fn iter(self) -> impl DoubleEndedIterator<Item = bool> + ExactSizeIterator + Clone + 'a {
        (0..self.len).map(move |index| self.get(index))
    }

    /// The positions of the bits that are set.
    #[inline]
    pub fn ones(self) -> impl Iterator<Item = usize> + Clone + 'a {
        let (mut words, mut word, mut end) = (self.words().iter(), 0_u64, 0);
        std::iter::from_fn(move || {
            while word == 0 {
                (word, end) = (*words.next()?, end + 64);
            }
            let position = end - 64 + word.trailing_zeros() as usize;
            word &= word - 1;
            Some(position)
        })
    }

    #[inline]
    pub fn count_ones(self) -> usize {
        count_ones(self.words())
    }

    #[inline]
    pub fn count_in(self, range: Range<usize>) -> usize {
        if range.len() <= 64 {
            return self.field(range.start, range.len()).count_ones() as usize;
        }
        let before = |position: usize| self.field(position / 64 * 64, position % 64).count_ones() as usize;
        count_ones(&self.words()[range.start / 64..range.end / 64]) + before(range.end) - before(range.start)
    }

    /// The position of the first bit from `start` on that is `wanted`.
    #[inline]
    pub fn find(self, wanted: bool, start: usize) -> Option<usize> {
        let flip = if wanted { 0 } else { u64::MAX };
        let (first, rest) = self.words().get(start / 64..)?.split_first()?;
        let (at, word) = match (first ^ flip) & !low_bits(start % 64) {
            0 => {
                let is_blank = |words: &&[u64; 16]| words.iter().fold(0, |any, word| any | (word ^ flip)) == 0;
                let skipped = 16 * rest.as_chunks().0.iter().take_while(is_blank).count();
                let at = skipped + rest[skipped..].iter().position(|&word| word != flip)?;
                (at + 1, rest[at] ^ flip)
            }
            word => (0, word),
        };
        Some((start / 64 + at) * 64 + word.trailing_zeros() as usize).filter(|&position| position < self.len)
    }
}

#[inline]
pub(crate) fn count_ones(words: &[u64]) -> usize {
    vectorised(
        #[inline(always)]
        || words.iter().map(|word| word.count_ones() as usize).sum(),
    )
}

impl std::fmt::Debug for Bits<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.iter().map(u8::from)).finish()
    }
}
