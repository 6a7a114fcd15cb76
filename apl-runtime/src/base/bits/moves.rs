//! Rearranging bits a word at a time. Each function but `transpose` and `deposit` writes all of its target.

use super::{BitWriter, Bits, BitsMut, low_bits};
use crate::base::simd::{BitFields, vectorised};

/// `len` bits for each row, which start at `start` and then `step` further on.
#[derive(Clone, Copy)]
pub(crate) struct Fields<'a> {
    pub bits: Bits<'a>,
    pub start: usize,
    pub step: usize,
    pub len: usize,
}

/// `count` runs of `len` ones, which start `step` apart and all fit the word.
fn periodic(len: usize, step: usize, count: usize) -> u64 {
    (0..count).fold(0, |mask, run| mask | low_bits(len) << (run * step))
}

/// Writes `rows` rows, of up to 64 bits, that are each a field of both sources. A source with no step is all alike.
pub(crate) fn weave(out: &mut [u64], rows: usize, [left, right]: [Fields<'_>; 2]) {
    let (width, fields) = (left.len + right.len, BitFields::new());
    let group = (64 / width.max(left.step).max(right.step)).max(1);
    let masks = |side: Fields<'_>, shift: usize| {
        let taken = if side.step == 0 { u64::MAX } else { periodic(side.len, side.step, group) };
        (taken, periodic(side.len, width, group) << (shift % 64))
    };
    let (left_masks, right_masks) = (masks(left, 0), masks(right, left.len));
    #[inline(always)]
    fn place(fields: BitFields, side: Fields<'_>, (taken, placed): (u64, u64), row: usize) -> u64 {
        fields.deposit(fields.extract(side.bits.word_at(side.start + row * side.step), taken), placed)
    }
    vectorised(
        #[inline(always)]
        move || {
            let (mut writer, mut row) = (BitWriter::new(out), 0);
            while row < rows {
                let word = place(fields, left, left_masks, row) | place(fields, right, right_masks, row);
                let count = group.min(rows - row) * width;
                writer.push(word & low_bits(count), count);
                row += group;
            }
            writer.finish();
        },
    );
}

/// Writes each bit so many `times`.
pub(crate) fn spread(out: &mut [u64], source: Bits<'_>, times: usize) {
    let mut writer = BitWriter::new(out);
    if times > 32 {
        source.iter().for_each(|bit| writer.repeat(bit, times));
        return writer.finish();
    }
    let (group, fields) = (64 / times, BitFields::new());
    let places = periodic(1, times, group);
    vectorised(
        #[inline(always)]
        move || {
            let mut start = 0;
            while start < source.len() {
                let word = fields.deposit(source.word_at(start), places) * low_bits(times);
                writer.push(word, group.min(source.len() - start) * times);
                start += group;
            }
            writer.finish();
        },
    );
}

/// Writes the bits of `source` whose bit in `mask` is set.
pub(crate) fn compress(out: &mut [u64], mask: &[u64], source: &[u64]) {
    let fields = BitFields::new();
    vectorised(
        #[inline(always)]
        move || {
            // Whether a word is full cannot be predicted, so it is stored every time.
            let (mut position, mut pending) = (0_usize, 0);
            for (&mask, &word) in mask.iter().zip(source) {
                let (field, shift, count) = (fields.extract(word, mask), position % 64, mask.count_ones() as usize);
                pending |= field << shift;
                let Some(slot) = out.get_mut(position / 64) else { return };
                *slot = pending;
                pending = std::hint::select_unpredictable(shift + count >= 64, field >> 1 >> (63 - shift), pending);
                position += count;
            }
            if let Some(slot) = out.get_mut(position / 64) {
                *slot = pending;
            }
        },
    );
}

/// Copies the bits of `source`, in order, to those of `out` whose bit in `mask` is set.
pub(crate) fn deposit(out: &mut [u64], mask: &[u64], source: Bits<'_>) {
    let fields = BitFields::new();
    vectorised(
        #[inline(always)]
        move || {
            let mut next = 0;
            for (word, &mask) in out.iter_mut().zip(mask) {
                *word = *word & !mask | fields.deposit(source.word_at(next), mask);
                next += mask.count_ones() as usize;
            }
        },
    );
}

pub(crate) fn reverse(out: &mut [u64], source: Bits<'_>) {
    let (words, spare) = (source.words(), source.len().wrapping_neg() % 64);
    let Some((last, out)) = out.split_last_mut() else { return };
    *last = (words[0] << spare).reverse_bits();
    let (lows, highs) = (&words[..out.len()], &words[1..][..out.len()]);
    vectorised(
        #[inline(always)]
        || {
            for (slot, (low, high)) in out.iter_mut().rev().zip(lows.iter().zip(highs)) {
                *slot = (high << spare | low >> 1 >> (63 - spare)).reverse_bits();
            }
        },
    );
}

/// Transposes a matrix of `shape`. Each side comes with where its first row starts and how far apart its rows are.
pub(crate) fn transpose(out: &mut BitsMut<'_>, to: [usize; 2], source: Bits<'_>, from: [usize; 2], shape: [usize; 2]) {
    /// Exchanges the corners of every square of twice `HALF`.
    #[inline(always)]
    fn exchange<const HALF: usize>(tile: &mut [u64; 64]) {
        let mask = u64::MAX / ((1 << HALF) + 1);
        for square in tile.chunks_exact_mut(2 * HALF) {
            let (upper, lower) = square.split_at_mut(HALF);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let changes = (*upper >> HALF ^ *lower) & mask;
                (*upper, *lower) = (*upper ^ changes << HALF, *lower ^ changes);
            }
        }
    }
    let [rows, columns] = shape;
    if rows * columns <= 64 {
        for row in 0..rows {
            (0..columns).for_each(|at| out.set(to[0] + at * to[1] + row, source.get(from[0] + row * from[1] + at)));
        }
        return;
    }
    vectorised(
        #[inline(always)]
        || {
            let mut tile = [0; 64];
            for top in (0..rows).step_by(64) {
                let height = 64.min(rows - top);
                for left in (0..columns).step_by(64) {
                    for (word, row) in tile[..height].iter_mut().zip(top..) {
                        *word = source.word_at(from[0] + row * from[1] + left);
                    }
                    exchange::<32>(&mut tile);
                    exchange::<16>(&mut tile);
                    exchange::<8>(&mut tile);
                    exchange::<4>(&mut tile);
                    exchange::<2>(&mut tile);
                    exchange::<1>(&mut tile);
                    for (&word, column) in tile.iter().zip(left..columns) {
                        out.set_field(to[0] + column * to[1] + top, height, word);
                    }
                }
            }
        },
    );
}
