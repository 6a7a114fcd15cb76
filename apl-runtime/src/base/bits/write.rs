//! Writing bits, at any position or from front to back.

use super::{Bits, low_bits};
use crate::base::simd::{self, vectorised};
use std::marker::PhantomData;
use std::ops::Range;
use std::ptr::NonNull;

/// Bits that can be changed, in two words like a slice. Each method leaves those outside its range as they are.
#[repr(C)]
pub(crate) struct BitsMut<'a> {
    start: NonNull<u64>,
    len: usize,
    words: PhantomData<&'a mut [u64]>,
}

// SAFETY: it stands for a unique slice of words.
unsafe impl Send for BitsMut<'_> {}

impl<'a> BitsMut<'a> {
    #[inline(always)]
    pub fn new(words: &'a mut [u64], len: usize) -> Self {
        Self { start: NonNull::from(&mut words[..len.div_ceil(64)]).cast(), len, words: PhantomData }
    }

    #[inline(always)]
    pub fn as_bits(&self) -> Bits<'_> {
        // SAFETY: the constructor made sure of the words, which cannot change while they are borrowed.
        unsafe { Bits::from_raw(self.start, self.len) }
    }

    #[inline(always)]
    pub fn into_words(self) -> &'a mut [u64] {
        // SAFETY: these are the words that the constructor was given.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len.div_ceil(64)) }
    }

    #[inline(always)]
    pub fn reborrow(&mut self) -> BitsMut<'_> {
        BitsMut { start: self.start, len: self.len, words: PhantomData }
    }

    #[inline(always)]
    pub fn words_mut(&mut self) -> &mut [u64] {
        self.reborrow().into_words()
    }

    /// Zeroes the bits after the last item.
    #[inline]
    pub fn clear_tail(&mut self) {
        let len = self.len;
        if let Some(last) = self.words_mut().get_mut(len / 64) {
            *last &= low_bits(len % 64);
        }
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, value: bool) {
        debug_assert!(index < self.len);
        let word = &mut self.words_mut()[index / 64];
        *word = *word & !(1 << (index % 64)) | u64::from(value) << (index % 64);
    }

    /// Writes the low `count` bits of `field`, for a count up to 64.
    #[inline(always)]
    pub fn set_field(&mut self, at: usize, count: usize, field: u64) {
        debug_assert!(at + count <= self.len);
        let (mask, shift) = (low_bits(count), at % 64);
        if count > 0 {
            let word = &mut self.words_mut()[at / 64];
            *word = *word & !(mask << shift) | (field & mask) << shift;
        }
        if shift + count > 64 {
            let word = &mut self.words_mut()[at / 64 + 1];
            *word = *word & !(mask >> (64 - shift)) | (field & mask) >> (64 - shift);
        }
    }

    /// Writes `count` bits from `at` on. `whole` fills the words among them, given how many bits come before those,
    /// and `field` gives so many bits from such an offset.
    #[inline(always)]
    fn write(
        &mut self,
        at: usize,
        count: usize,
        field: impl Fn(usize, usize) -> u64,
        whole: impl FnOnce(usize, &mut [u64]),
    ) {
        if count <= 64 {
            return self.set_field(at, count, field(0, count));
        }
        let (head, tail) = (at.wrapping_neg() % 64, (at + count) % 64);
        self.set_field(at, head, field(0, head));
        whole(head, &mut self.words_mut()[(at + head) / 64..(at + count) / 64]);
        self.set_field(at + count - tail, tail, field(count - tail, tail));
    }

    pub fn fill(&mut self, range: Range<usize>, value: bool) {
        let word = if value { u64::MAX } else { 0 };
        self.write(range.start, range.len(), |_, _| word, |_, words| words.fill(word));
    }

    /// Copies `range` of `source` to `at` and after.
    pub fn copy(&mut self, at: usize, source: Bits<'_>, range: Range<usize>) {
        debug_assert!(range.end <= source.len());
        self.write(
            at,
            range.len(),
            |offset, _| source.word_at(range.start + offset),
            |offset, words| {
                let (source, shift) = (&source.words()[(range.start + offset) / 64..], (range.start + offset) % 64);
                if shift == 0 {
                    return words.copy_from_slice(&source[..words.len()]);
                }
                let is_few = words.len() <= 8;
                let pairs = words.iter_mut().zip(source.iter().zip(&source[1..]));
                if is_few {
                    return pairs.take(8).for_each(|(word, (low, high))| *word = low >> shift | high << (64 - shift));
                }
                vectorised(
                    #[inline(always)]
                    || pairs.for_each(|(word, (low, high))| *word = low >> shift | high << (64 - shift)),
                );
            },
        );
    }

    /// Writes whether each of `items` passes `test`, to `at` and after.
    #[inline]
    pub fn pack<T: Copy>(&mut self, at: usize, items: &[T], test: impl Fn(T) -> bool + Copy) {
        let field = |offset: usize, count: usize| {
            items[offset..][..count].iter().rev().fold(0, |field, &item| field << 1 | u64::from(test(item)))
        };
        self.write(at, items.len(), field, |offset, words| {
            let pairs = words.iter_mut().zip(items[offset..].as_chunks::<64>().0);
            vectorised(
                #[inline(always)]
                || {
                    for (word, items) in pairs {
                        *word = simd::pack(
                            #[inline(always)]
                            |lane| test(items[lane]),
                        );
                    }
                },
            );
        });
    }
}

/// Appends fields of bits to words, without reading those.
pub(crate) struct BitWriter<'a> {
    words: &'a mut [u64],
    position: usize,
    /// The bits of the word that `position` is in.
    pending: u64,
}

impl<'a> BitWriter<'a> {
    #[inline(always)]
    pub fn new(words: &'a mut [u64]) -> Self {
        Self { words, position: 0, pending: 0 }
    }

    /// Appends `count` bits, up to 64. The rest of `field` must be zeros.
    #[inline(always)]
    pub fn push(&mut self, field: u64, count: usize) {
        debug_assert_eq!(field & !low_bits(count), 0);
        let shift = self.position % 64;
        self.pending |= field << shift;
        if shift + count >= 64 {
            self.words[self.position / 64] = self.pending;
            self.pending = field >> 1 >> (63 - shift);
        }
        self.position += count;
    }

    /// Appends `count` copies of `bit`.
    #[inline(always)]
    pub fn repeat(&mut self, bit: bool, mut count: usize) {
        let word = u64::from(bit).wrapping_neg();
        while count > 64 {
            self.push(word, 64);
            count -= 64;
        }
        self.push(word & low_bits(count), count);
    }

    /// Writes the last word, if it is not full.
    #[inline(always)]
    pub fn finish(self) {
        if !self.position.is_multiple_of(64) {
            self.words[self.position / 64] = self.pending;
        }
    }
}
