//! Scans of bits, in linear time for every gate.

use super::booleans::pattern;
use super::gate::{Gate, Monoid, PackedRows, Stopper, running_parity, word_of};
use crate::array::{Draft, Kind};
use crate::base::bits::{BitWriter, Bits, BitsMut, low_bits};
use crate::base::simd::vectorised;
use crate::op::fibres::Fibres;
use crate::{Array, Result};

pub(super) fn scan(gate: Gate, bits: Bits<'_>, fibres: Fibres, shape: &[usize]) -> Result<Array> {
    let mut draft = Draft::new(Kind::Bool, shape)?;
    let (out, Fibres { length, stride, .. }) = (draft.items::<u64>(), fibres);
    match (stride, gate.stopper(), gate.monoid()) {
        (1, ..) if length <= 64 => short_rows(gate, bits, PackedRows::new(length), out),
        (1, Some(stopper), _) => stopped_rows(stopper, bits, length, BitsMut::new(out, bits.len())),
        (1, None, _) => parity_rows(gate.apply(0, 0), bits, length, out),
        (..64, _, Some(monoid)) => narrow_columns(monoid, bits, fibres, out),
        (_, _, Some(monoid)) => wide_columns(monoid, bits, fibres, out),
        _ => any_columns(gate, bits, fibres, BitsMut::new(out, bits.len())),
    }
    Ok(draft.finish())
}

fn short_rows(gate: Gate, bits: Bits<'_>, packed: PackedRows, out: &mut [u64]) {
    let (stopper, step) = (gate.stopper(), packed.rows * packed.length);
    vectorised(
        #[inline(always)]
        move || {
            if step == 64 {
                return out
                    .iter_mut()
                    .zip(bits.words())
                    .for_each(|(slot, &word)| *slot = packed.scan(gate, stopper, word));
            }
            let mut writer = BitWriter::new(out);
            for start in (0..bits.len()).step_by(step) {
                let taken = step.min(bits.len() - start);
                writer.push(packed.scan(gate, stopper, bits.word_at(start)) & low_bits(taken), taken);
            }
            writer.finish();
        },
    );
}

/// Each row is regular up to its first stopper, and constant after it.
fn stopped_rows(Stopper { item, result, others_negate }: Stopper, bits: Bits<'_>, length: usize, mut out: BitsMut<'_>) {
    for start in (0..bits.len()).step_by(length) {
        let end = start + length;
        let stop = Bits::new(bits.words(), end).find(item, start).unwrap_or(end);
        if others_negate {
            (start..stop).step_by(64).for_each(|at| out.set_field(at, 64.min(stop - at), pattern(!item, true)));
        } else {
            out.fill(start..stop, !item);
        }
        if stop < end {
            let is_negated = others_negate && (stop - start) % 2 == 1;
            out.set(stop, item ^ is_negated);
            out.fill(stop + 1..end, result ^ is_negated);
        }
    }
}

/// For rows longer than a word.
fn parity_rows(flip: u64, bits: Bits<'_>, length: usize, out: &mut [u64]) {
    vectorised(
        #[inline(always)]
        move || {
            out.iter_mut().zip(bits.words()).for_each(|(slot, word)| *slot = running_parity(word ^ flip));
            let (mut carry, mut done) = (flip, 0);
            for end in (length..=bits.len()).step_by(length) {
                for word in &mut out[done..end / 64] {
                    let own = *word;
                    (*word, carry) = (own ^ carry, carry ^ ((own as i64) >> 63) as u64);
                }
                done = end / 64;
                if let (Some(word), used @ 1..) = (out.get_mut(done), end % 64) {
                    let (own, old) = (*word, low_bits(used));
                    let fresh = flip ^ word_of(own >> (used - 1) & 1 == 1);
                    *word = own ^ (carry & old | fresh & !old);
                    (carry, done) = (fresh ^ word_of(own >> 63 == 1), done + 1);
                } else {
                    carry = flip;
                }
            }
        },
    );
}

/// Scans the rows that fit in a word by doubling, and carries the last of them to the next word.
fn narrow_columns(monoid: Monoid, bits: Bits<'_>, Fibres { length, stride, .. }: Fibres, out: &mut [u64]) {
    let (packed, mut writer) = (PackedRows::new(stride), BitWriter::new(out));
    let (step, block) = (packed.rows * stride, length * stride);
    for start in (0..bits.len()).step_by(block) {
        let mut carry = 0;
        for at in (0..block).step_by(step) {
            let (taken, mut word, mut shift) = (step.min(block - at), bits.word_at(start + at) ^ monoid.flip, stride);
            while shift < taken {
                (word, shift) = (monoid.combine(word, word << shift), 2 * shift);
            }
            writer.push((monoid.combine(word, carry) ^ monoid.flip) & low_bits(taken), taken);
            carry = monoid.combine(carry, (word >> (step - stride) & low_bits(stride)) * packed.firsts);
        }
    }
    writer.finish();
}

/// Each word of the result comes from the argument's and from the result a row earlier.
fn wide_columns(monoid: Monoid, bits: Bits<'_>, Fibres { length, stride, .. }: Fibres, out: &mut [u64]) {
    #[inline(always)]
    fn run(bits: Bits<'_>, block: usize, stride: usize, out: &mut [u64], f: impl Fn(u64, u64) -> u64) {
        let (back, shift) = (stride.div_ceil(64), stride.wrapping_neg() % 64);
        let part = |out: &mut [u64], at: usize, count: usize| {
            let word = f(bits.word_at(at), Bits::new(out, bits.len()).word_at(at - stride));
            BitsMut::new(out, bits.len()).set_field(at, count, word);
        };
        for start in (0..bits.len()).step_by(block) {
            BitsMut::new(out, bits.len()).copy(start, bits, start..start + stride);
            let (first, end) = (start + stride, start + block);
            part(out, first, first.wrapping_neg() % 64);
            let whole = first.div_ceil(64)..end / 64;
            let cells = std::cell::Cell::from_mut(&mut *out).as_slice_of_cells();
            let earlier = cells[whole.start - back..].windows(2);
            for ((slot, &word), pair) in cells[whole.clone()].iter().zip(&bits.words()[whole]).zip(earlier) {
                slot.set(f(word, ((u128::from(pair[1].get()) << 64 | u128::from(pair[0].get())) >> shift) as u64));
            }
            part(out, end / 64 * 64, end % 64);
        }
    }
    let (block, flip) = (length * stride, monoid.flip);
    match (monoid.is_parity, flip) {
        (true, _) => run(bits, block, stride, out, |x, y| x ^ y ^ flip),
        (false, 0) => run(bits, block, stride, out, |x, y| x | y),
        (false, _) => run(bits, block, stride, out, |x, y| x & y),
    }
}

/// A prefix acts on what follows it as a function of one bit, so its two results are all that needs carrying along.
fn any_columns(gate: Gate, bits: Bits<'_>, Fibres { length, stride, .. }: Fibres, mut out: BitsMut<'_>) {
    for start in (0..bits.len()).step_by(length * stride) {
        for column in (0..stride).step_by(64) {
            let (mut for_zero, mut for_one) = (0, u64::MAX);
            for at in (0..length).map(|row| start + row * stride + column) {
                let (word, prefix) = (bits.word_at(at), move |next: u64| next & for_one | !next & for_zero);
                out.set_field(at, 64.min(stride - column), prefix(word));
                (for_zero, for_one) = (prefix(gate.apply(word, 0)), prefix(gate.apply(word, u64::MAX)));
            }
        }
    }
}
