//! Counts and reductions of bits. Short rows are taken a word of them at a time, and columns a row at a time.

use super::gate::{Gate, PackedRows, Stopper, word_of};
use crate::array::{Draft, Kind, Slice};
use crate::base::bits::{BitWriter, Bits, BitsMut, low_bits};
use crate::base::memory::StackBuffer;
use crate::base::simd::{self, BitFields, vectorised};
use crate::op::fibres::Fibres;
use crate::{Array, Result};

/// How many columns are totalled at a time.
const STRIP: usize = 4096;

/// `gate/` of `length` bits from `start` on.
#[inline(always)]
pub(super) fn reduce_run(gate: Gate, bits: Bits<'_>, start: usize, length: usize) -> bool {
    let end = start + length;
    let Some(Stopper { item, result, others_negate }) = gate.stopper() else {
        let before = |position: usize| bits.field(position / 64 * 64, position % 64);
        let folded =
            bits.words()[start / 64..end / 64].iter().fold(before(start) ^ before(end), |all, word| all ^ word);
        return (folded.count_ones() % 2 == 1) ^ (gate.holds(false, false) && length.is_multiple_of(2));
    };
    let (at, value) = match Bits::new(bits.words(), end - 1).find(item, start) {
        Some(at) => (at, result),
        None => (end - 1, bits.get(end - 1)),
    };
    value ^ (others_negate && (at - start) % 2 == 1)
}

pub(super) fn reduce(gate: Gate, bits: Bits<'_>, fibres: Fibres, shape: &[usize]) -> Result<Array> {
    let mut draft = Draft::new(Kind::Bool, shape)?;
    let (count, out) = (bits.len() / fibres.length, draft.items::<u64>());
    match (fibres.stride, fibres.length) {
        (1, length @ ..=64) => reduce_short_rows(gate, bits, PackedRows::new(length), out),
        (1, length) => vectorised(
            #[inline(always)]
            || {
                let mut writer = BitWriter::new(out);
                for row in 0..count {
                    writer.push(reduce_run(gate, bits, row * length, length).into(), 1);
                }
                writer.finish();
            },
        ),
        _ => reduce_columns(gate, bits, fibres, BitsMut::new(out, count)),
    }
    Ok(draft.finish())
}

/// An attribute can go on a closure only where that is an argument.
fn inlined<F: Fn(u64) -> u64>(f: F) -> F {
    f
}

fn reduce_short_rows(gate: Gate, bits: Bits<'_>, packed: PackedRows, out: &mut [u64]) {
    /// Rows of `N` bits, so that `N` words give one.
    #[inline(always)]
    fn of_words<const N: usize>(bits: Bits<'_>, out: &mut [u64], totals: impl Fn(u64) -> u64) {
        let (groups, rest) = bits.words().as_chunks::<N>();
        if let Some(last) = out.get_mut(groups.len()) {
            *last = rest.iter().rfold(0, |all, &word| all << (64 / N) | totals(word));
        }
        for (slot, words) in out.iter_mut().zip(groups) {
            let mut all = 0;
            for (at, &word) in words.iter().enumerate() {
                all |= totals(word) << (at * 64 / N);
            }
            *slot = all;
        }
    }
    /// `totals` leaves each row's result in its last bit.
    #[inline(always)]
    fn gather(bits: Bits<'_>, packed: PackedRows, out: &mut [u64], totals: impl Fn(u64) -> u64 + Copy) {
        let (PackedRows { length, rows, lasts, .. }, fields) = (packed, BitFields::new());
        let totals = inlined(
            #[inline(always)]
            move |word| fields.extract(totals(word), lasts),
        );
        match length {
            2 => return of_words::<2>(bits, out, totals),
            4 => return of_words::<4>(bits, out, totals),
            8 => return of_words::<8>(bits, out, totals),
            _ => {}
        }
        let (mut writer, count) = (BitWriter::new(out), bits.len() / length);
        for row in (0..count).step_by(rows) {
            let taken = rows.min(count - row);
            writer.push(totals(bits.word_at(row * length)) & low_bits(taken), taken);
        }
        writer.finish();
    }
    let (stopper, others) = (gate.stopper(), packed.lasts - packed.firsts);
    vectorised(
        #[inline(always)]
        move || match gate.monoid().filter(|monoid| !monoid.is_parity).map(|monoid| monoid.flip) {
            Some(flip) => {
                gather(bits, packed, out, |word| ((((word ^ flip) & others) + others) | (word ^ flip)) ^ flip)
            }
            None => gather(bits, packed, out, |word| packed.scan(gate, stopper, word)),
        },
    );
}

/// Makes `totals` the reduction of `rows` rows, which are `step` apart from `start` on.
fn fold_rows(gate: Gate, bits: Bits<'_>, start: usize, step: usize, rows: usize, totals: &mut [u64]) {
    let last = start + (rows - 1) * step;
    totals.iter_mut().enumerate().for_each(|(at, total)| *total = bits.word_at(last + 64 * at));
    vectorised(
        #[inline(always)]
        move || {
            for row in (0..rows - 1).rev() {
                gate.apply_onto(bits, start + row * step, totals);
            }
        },
    );
}

#[inline(never)]
fn reduce_columns(gate: Gate, bits: Bits<'_>, Fibres { length, stride, .. }: Fibres, mut out: BitsMut<'_>) {
    let (mut strip, mut wide) = (StackBuffer::<{ STRIP / 8 }>::new(), StackBuffer::<{ STRIP / 8 }>::new());
    let (strip, wide) = (strip.blank::<u64>(), wide.blank::<u64>());
    // Narrow rows are taken many at a time, as one wide row.
    let group = if gate.monoid().is_some() && stride <= 64 { STRIP / stride / 64 * 64 } else { usize::MAX };
    for (block, start) in (0..bits.len()).step_by(length * stride).enumerate() {
        for column in (0..stride).step_by(STRIP) {
            let width = STRIP.min(stride - column);
            let totals = &mut strip[..width.div_ceil(64)];
            if length / 2 >= group {
                let (wide, grouped) = (&mut wide[..group * stride / 64], length / group * group);
                fold_rows(gate, bits, start, group * stride, length / group, wide);
                fold_rows(gate, Bits::new(wide, group * stride), 0, stride, group, totals);
                (grouped..length).for_each(|row| gate.apply_onto(bits, start + row * stride, totals));
            } else {
                fold_rows(gate, bits, start + column, stride, length, totals);
            }
            out.copy(block * stride + column, Bits::new(totals, width), 0..width);
        }
    }
}

/// `+/` along the last axis.
#[inline(never)]
pub(super) fn count_rows(bits: Bits<'_>, length: usize, shape: &[usize]) -> Result<Array> {
    let mut draft = Draft::new(Kind::of_indices(length), shape)?;
    if length <= 8 {
        let (out, mask) = (draft.items::<u8>(), low_bits(length) * 0x0101_0101_0101_0101);
        // Each row is spread to a byte, and then the bytes are counted where they are.
        vectorised(
            #[inline(always)]
            move || {
                let ((eights, rest), fields) = (out.as_chunks_mut::<8>(), BitFields::new());
                let spread = |at: usize| fields.deposit(bits.word_at(8 * length * at), mask).to_le_bytes();
                rest.copy_from_slice(&spread(eights.len())[..rest.len()]);
                for (at, eight) in eights.iter_mut().enumerate() {
                    *eight = spread(at);
                }
                out.iter_mut().for_each(|byte| *byte = byte.count_ones() as u8);
            },
        );
        return Ok(draft.finish());
    }
    let (mut room, mut out, count) = (StackBuffer::<4096>::new(), draft.data(), bits.len() / length);
    let counts = room.blank::<i64>();
    for first in (0..count).step_by(counts.len()) {
        let taken = counts.len().min(count - first);
        vectorised(
            #[inline(always)]
            || count_each(bits, first * length, length, &mut counts[..taken]),
        );
        out.write(first, Slice::I64(counts), 0..taken);
    }
    Ok(draft.finish())
}

#[inline(always)]
fn count_each(bits: Bits<'_>, mut start: usize, length: usize, counts: &mut [i64]) {
    let ones = |word: u64| i64::from(word.count_ones());
    let before =
        |position: usize| ones(bits.words().get(position / 64).map_or(0, |word| word & low_bits(position % 64)));
    let mut skipped = before(start);
    for count in counts {
        let end = start + length;
        if length <= 64 {
            *count = ones(bits.field(start, length));
        } else {
            let (whole, last) = (bits.words()[start / 64..end / 64].iter().map(|&word| ones(word)), before(end));
            (*count, skipped) = (whole.sum::<i64>() + last - skipped, last);
        }
        start = end;
    }
}

/// `+/` along another axis, whose length fits 32 bits. Rows are added as bytes, for as long as those cannot overflow.
#[inline(never)]
pub(super) fn count_columns(bits: Bits<'_>, Fibres { length, stride, .. }: Fibres, shape: &[usize]) -> Result<Array> {
    let mut draft = Draft::new(Kind::I32, shape)?;
    let (mut row, mut sums) = (StackBuffer::<STRIP>::new(), StackBuffer::<STRIP>::new());
    let (row, sums) = (row.blank::<i8>(), sums.blank::<u8>());
    let group = (STRIP / 4 / stride).clamp(1, length.div_ceil(8));
    for (totals, start) in draft.items::<i32>().chunks_mut(stride).zip((0..).step_by(length * stride)) {
        totals.fill(0);
        for (totals, column) in totals.chunks_mut(STRIP).zip((0..).step_by(STRIP)) {
            let width = totals.len();
            for top in (0..length).step_by(255 * group) {
                let sums = &mut sums[..group * width];
                sums.fill(0);
                for at in (top..length.min(top + 255 * group)).step_by(group) {
                    let taken = group.min(length - at) * width;
                    simd::unpack(bits, start + at * stride + column, &mut row[..taken.next_multiple_of(64)]);
                    let pairs = sums.iter_mut().zip(&row[..taken]);
                    vectorised(
                        #[inline(always)]
                        || pairs.for_each(|(sum, &bit)| *sum += bit as u8),
                    );
                }
                for sums in sums.chunks(width) {
                    totals.iter_mut().zip(sums).for_each(|(total, &sum)| *total += i32::from(sum));
                }
            }
        }
    }
    Ok(draft.finish().narrowed())
}

/// The word that is `bit` at even positions, and at odd ones too unless it `alternates`.
#[inline(always)]
pub(super) fn pattern(bit: bool, alternates: bool) -> u64 {
    word_of(bit) ^ (word_of(alternates) & PackedRows::ODDS)
}
