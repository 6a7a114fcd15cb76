//! Repeating each cell, or the whole.

use super::{Mover, Step, copy_short, each_block, moved, picked_by, with_size_class, with_unit};
use crate::array::{Slice, item_count};
use crate::base::bits::{self, BitWriter};
use crate::base::simd;
use crate::{Array, Result};

/// An array of `shape` that holds the items of `w`, which has some, again and again.
pub(crate) fn cycled(w: &Array, shape: &[usize]) -> Result<Array> {
    /// Copies come from no more of the result than stays in the cache.
    const MOST_BYTES: usize = 16 << 10;
    let (count, len) = (item_count(shape)?, w.len());
    if count.is_multiple_of(len)
        && let Some(few) = picked_by(w, shape, [count / len, len], |_, at| at)
    {
        return Ok(few);
    }
    moved(w, shape, |mover| {
        let enough = match mover {
            Mover::Nested(..) => usize::MAX,
            Mover::Bytes(_, source, _) if (64..MOST_BYTES).contains(&source.len()) => 1,
            // So many copies end where a word of Booleans does.
            _ => 64,
        };
        let copies = enough.min(count / len);
        mover.rows(0, 0, len, Step::new(copies, 0, len));
        let (out, mut done) = match mover {
            Mover::Bits(out, _) if copies == enough => (bytemuck::cast_slice_mut(out.words_mut()), 8 * len),
            Mover::Bytes(out, _, width) if copies == enough => (&mut **out, copies * len * *width),
            _ => return mover.run(copies * len, 0, count - copies * len),
        };
        let mut period = done;
        while period > MOST_BYTES && period > done / 8 {
            period /= 2;
        }
        while done < out.len() {
            let more = period.min(out.len() - done);
            out.copy_within(..more, done);
            done += more;
            period = if period < MOST_BYTES / 2 { done } else { period };
        }
    })
}

/// An array of `shape` that holds each cell of `w`, of `len` items, so many `times`.
pub(crate) fn repeated_evenly(w: &Array, shape: &[usize], len: usize, times: usize) -> Result<Array> {
    moved(w, shape, |mover| {
        let cells = w.len() / len;
        match mover {
            Mover::Bits(out, source) if len == 1 => return bits::spread(out.words_mut(), *source, times),
            &mut Mover::Bytes(ref mut out, source, width) => {
                let size = len * width;
                if size <= 16 && size * times <= simd::MOST_SHUFFLED_BYTES && cells >= simd::FEWEST_SHUFFLED_ROWS {
                    let map: smallvec::SmallVec<[u8; simd::MOST_SHUFFLED_BYTES]> =
                        (0..size as u8).cycle().take(size * times).collect();
                    if simd::shuffle_rows(out, &map, (source, size), None) {
                        return;
                    }
                }
                with_unit!(size, |N| return fill_each::<N>(out, source, times), {});
                return with_size_class!(size, |N| copy_each::<N>(out, source, size, times));
            }
            _ => {}
        }
        mover.boxed(0, 0, len, &[Step::new(cells, len, times * len), Step::new(times, 0, len)]);
    })
}

fn copy_each<const N: usize>(out: &mut [u8], source: &[u8], size: usize, times: usize) {
    for (run, cell) in out.chunks_exact_mut(size * times).zip(source.chunks_exact(size)) {
        run.chunks_exact_mut(size).for_each(|slot| copy_short::<N>(slot, cell));
    }
}

fn fill_each<const N: usize>(out: &mut [u8], source: &[u8], times: usize) {
    let runs = out.as_chunks_mut::<N>().0.chunks_exact_mut(times);
    runs.zip(source.as_chunks().0).for_each(|(run, &item)| simd::fill(run, item));
}

/// An array of `shape` that holds each cell of `w`, of `len` items, as many times as its count. The counts are
/// natural numbers, and start again until the cells run out.
pub(crate) fn repeated_by(w: &Array, shape: &[usize], len: usize, counts: Slice<'_>) -> Result<Array> {
    moved(w, shape, |mover| {
        let each_counts = |visit: &mut dyn FnMut(usize, &[i64])| {
            for first in (0..w.len() / len).step_by(counts.len()) {
                each_block(counts, 0..counts.len(), &mut |done, counts| visit(first + done, counts));
            }
        };
        let mut to = 0;
        match mover {
            Mover::Bits(out, source) if len == 1 => {
                let mut writer = BitWriter::new(out.words_mut());
                each_counts(&mut |first, counts| {
                    counts.iter().zip(first..).for_each(|(&count, at)| writer.repeat(source.get(at), count as usize));
                });
                return writer.finish();
            }
            &mut Mover::Bytes(ref mut out, source, width) => with_unit!(
                len * width,
                |N| return each_counts(&mut |first, counts| to = repeat::<N>(out, to, &source[first * N..], counts)),
                {}
            ),
            _ => {}
        }
        each_counts(&mut |first, counts| {
            for (&count, cell) in counts.iter().zip(first..) {
                mover.rows(to, cell * len, len, Step::new(count as usize, 0, len));
                to += count as usize * len;
            }
        });
    })
}

/// Writes units from byte `to` on, and gives where they end. Most counts need no branch, since more is written than is kept.
fn repeat<const N: usize>(out: &mut [u8], mut to: usize, source: &[u8], counts: &[i64]) -> usize {
    /// Inlined, it would be merged with the store of a fixed size into one call.
    #[inline(never)]
    fn fill<const N: usize>(out: &mut [u8], item: [u8; N]) {
        simd::fill(out.as_chunks_mut().0, item);
    }
    simd::vectorised(
        #[inline(always)]
        move || {
            let ahead = if N < 8 { 32 } else { 64 };
            for (&count, &item) in counts.iter().zip(source.as_chunks::<N>().0) {
                let size = count as usize * N;
                match out.get_mut(to..to + ahead) {
                    Some(slots) if size <= ahead => slots.as_chunks_mut().0.fill(item),
                    _ => fill(&mut out[to..to + size], item),
                }
                to += size;
            }
            to
        },
    )
}
