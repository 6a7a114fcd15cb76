//! Reading and writing the cells whose bit in a mask is set.

use super::{Cells, Mover, moved, with_unit};
use crate::array::{Draft, Integer, Kind, Slice, SliceMut, each_integer, with_width};
use crate::base::bits::{self, Bits, count_ones};
use crate::base::memory::StackBuffer;
use crate::base::parallel::{self, GRAIN, Start};
use crate::base::simd::{self, vectorised};
use crate::{Array, Result};

const PART_WORDS: usize = 4 * GRAIN / 64;

/// Whether so many `ones` are better found eight bits at a time than one by one.
#[inline]
fn is_dense(mask: &[u64], ones: usize) -> bool {
    ones > 4 * mask.len()
}

/// Takes a part of a mask, the number of bits before it, and a slot for each of its ones.
type Write<'a, T> = dyn Fn(&[u64], usize, &mut [T]) + Sync + 'a;

#[inline]
fn in_parts<T: Send>(mask: &[u64], mut out: &mut [T], write: &Write<'_, T>) {
    if mask.len() <= PART_WORDS || parallel::threads() == 1 {
        return write(mask, 0, out);
    }
    let parts = mask.chunks(PART_WORDS).zip((0..).step_by(64 * PART_WORDS));
    let mut parts = parts.map_while(|(words, first)| Some((words, first, out.split_off_mut(..count_ones(words))?)));
    parallel::for_each(Start::IfSlow, &mut parts, &|(words, first, out)| {
        write(words, first, out);
        Some(())
    });
}

/// The position of each set bit, counted from `origin`, in the narrowest storage for any position.
pub(crate) fn set_indices(mask: Bits<'_>, origin: i64) -> Result<Array> {
    fn write<T: Integer>(mask: &[u64], origin: i64, out: &mut [T]) {
        in_parts(mask, out, &|words, first, out| {
            simd::positions(words, origin + first as i64, is_dense(words, out.len()), out);
        });
    }
    if let &[mut word] = mask.words() {
        let (mut positions, mut count) = (0, 0);
        while word != 0 && count < 14 {
            positions |= (u128::from(word.trailing_zeros()) + origin as u128) << (8 * count);
            (word, count) = (word & (word - 1), count + 1);
        }
        if let (0, Some(few)) = (word, Array::short(Kind::I8, count, positions)) {
            return Ok(few);
        }
    }
    let mut draft = Draft::new(Kind::of_indices(mask.len()), &[mask.count_ones()])?;
    match draft.data() {
        SliceMut::I8(out) => {
            for (slot, at) in out.iter_mut().zip(mask.ones()) {
                *slot = (at as i64 + origin) as i8;
            }
        }
        out => each_integer!(SliceMut, out, |out| write(mask.words(), origin, out), _ => {}),
    }
    Ok(draft.finish())
}

/// Calls `visit` with some of the cells of `len` items whose bit is set, and how many came before those.
#[inline(never)]
fn each_set(mask: &[u64], ones: usize, len: usize, visit: &mut dyn FnMut(usize, Cells<'_>)) {
    const WORDS: usize = 64;
    let mut room = StackBuffer::<{ 2 * 64 * (WORDS + 1) }>::new();
    let (room, mut done) = (room.blank::<i16>(), 0);
    for (words, first) in mask.chunks(WORDS).zip((0..).step_by(64 * WORDS)) {
        let count = simd::positions(words, 0, is_dense(mask, ones), room);
        visit(done, Cells { base: first * len, ..Cells::of(Slice::I16(&room[..count]), 0, usize::MAX, len) });
        done += count;
    }
}

/// An array of `shape` that holds the cells of `w`, of `len` items each, whose bit is set. There are so many `ones`.
pub(crate) fn compressed(w: &Array, shape: &[usize], mask: Bits<'_>, ones: usize, len: usize) -> Result<Array> {
    let mask = mask.words();
    moved(w, shape, |mover| {
        match mover {
            Mover::Bits(out, source) if len == 1 => return bits::compress(out.words_mut(), mask, source.words()),
            Mover::Bytes(out, source, width) if is_dense(mask, ones) => {
                with_unit!(
                    len * *width,
                    |N| return compress::<N>(out.as_chunks_mut().0, mask, source.as_chunks().0),
                    {}
                );
            }
            _ => {}
        }
        each_set(mask, ones, len, &mut |done, cells| mover.gather(done * len, cells));
    })
}

fn compress<const N: usize>(out: &mut [[u8; N]], mask: &[u64], source: &[[u8; N]]) {
    let is_large = size_of_val(source) >= simd::LARGE_BYTES;
    in_parts(mask, out, &|words, first, out| simd::compress(words, &source[first..], is_large, out));
}

impl Mover<'_> {
    /// Copies cells of `len` items, `step` apart in the source, to those of the target whose bit is set.
    pub fn deposit(&mut self, mask: Bits<'_>, len: usize, step: usize) {
        match self {
            Self::Bits(out, source) if len == 1 && step == 1 => bits::deposit(out.words_mut(), mask.words(), *source),
            _ => each_set(mask.words(), mask.count_ones(), len, &mut |done, cells| {
                self.scatter(done * step, step, cells)
            }),
        }
    }
}

/// Makes the one item of `item`, which is stored as `out` is, every item whose bit is set.
pub(crate) fn fill_where(out: SliceMut<'_>, mask: Bits<'_>, item: Slice<'_>) {
    fn blend<T: Copy>(out: &mut [T], mask: Bits<'_>, item: T) {
        const PIECE: usize = 2048;
        let mut room = StackBuffer::<PIECE>::new();
        for (out, start) in out.chunks_mut(PIECE).zip((0..).step_by(PIECE)) {
            let flags = &mut room.blank()[..out.len()];
            simd::unpack(mask, start, flags);
            vectorised(
                #[inline(always)]
                || {
                    for (slot, &flag) in out.iter_mut().zip(&*flags) {
                        *slot = std::hint::select_unpredictable(flag != 0, item, *slot);
                    }
                },
            );
        }
    }
    match (out, item) {
        (SliceMut::Bool(out), Slice::Bool(item)) => {
            let value = if item.get(0) { u64::MAX } else { 0 };
            for (word, mask) in out.into_words().iter_mut().zip(mask.words()) {
                *word = *word & !mask | value & mask;
            }
        }
        (out, _) if item.kind().bits() <= 64 && mask.count_ones() > mask.words().len() * item.kind().bits() / 4 => {
            with_width!(item.kind(), |Width| blend::<Width>(out.raw(), mask, item.raw()[0]))
        }
        (out, _) => Mover::new(out, item).deposit(mask, 1, 0),
    }
}
