//! The loops that scan numbers. A piece is converted into the result, and scanned there while it is in the cache.

use super::loops::Combine;
use crate::array::{Flat, Integer, Slice};
use crate::memory::Room;
use crate::op::lanes::Lanes;
use crate::simd::running::{self, combine};
use crate::simd::vectorised;
use std::ops::Range;

const PIECE_BYTES: usize = 8 << 10;
/// Rows of integers up to this long are scanned together.
const SHORT_ROW: usize = 16;

/// Scans `range` of `items`, which is whole blocks or lies in one that starts at `block`. All before it is done.
#[inline(always)]
fn scan_range<T: Copy>(
    items: &mut [T],
    (mut block, range): (usize, Range<usize>),
    Lanes { length, stride, .. }: Lanes,
    f: impl Combine<T>,
    run: impl Fn(&mut [T], T),
) {
    while block < range.end {
        let (mut at, end) = (range.start.max(block + stride), range.end.min(block + length * stride));
        match stride {
            1 => {
                let carry = items[at - 1];
                run(&mut items[at..end], carry)
            }
            ..8 => (at..end).for_each(|at| items[at] = f(items[at - stride], items[at])),
            _ => {
                while at < end {
                    let (done, rest) = items[..end].split_at_mut(at);
                    rest.iter_mut().zip(&done[at - stride..]).for_each(|(item, &total)| *item = f(total, *item));
                    at += stride;
                }
            }
        }
        block += length * stride;
    }
}

#[inline(always)]
fn serially<T: Copy>(items: &mut [T], mut carry: T, f: impl Combine<T>) {
    for item in items {
        carry = f(carry, *item);
        *item = carry;
    }
}

pub(super) fn plainly<T: Copy>(items: &mut [T], lanes: Lanes, f: impl Combine<T>) {
    scan_range(items, (0, 0..items.len()), lanes, f, |items, carry| serially(items, carry, f));
}

type Work<'a, T> = &'a mut dyn FnMut(&mut [T], (usize, Range<usize>)) -> bool;

/// Copies each piece of `source`, unless it is `out` itself, and calls `work` on it for as long as that holds.
fn in_pieces<T: Flat>(source: Option<Slice<'_>>, out: &mut [T], lanes: Lanes, work: Work<'_, T>) -> bool {
    let (block, most, len) = (lanes.length * lanes.stride, PIECE_BYTES / size_of::<T>(), out.len());
    let span = if len <= most { len } else { block.max(most / block * block) };
    let (mut first, mut start) = (0, 0);
    while start < len {
        let end = len.min(first + span).min(start + most);
        source.inspect(|source| source.read(start, &mut out[start..end]));
        if !work(out, (first, start..end)) {
            return false;
        }
        (first, start) = (if end == first + span { end } else { first }, end);
    }
    true
}

/// Stops with `false` at the first piece of totals that do not pass `are_right`.
pub(super) fn floats(
    source: Option<Slice<'_>>,
    out: &mut [f64],
    lanes: Lanes,
    f: impl Combine<f64>,
    are_right: fn(&[f64]) -> bool,
) -> bool {
    in_pieces(source, out, lanes, &mut |items, piece| {
        vectorised(
            #[inline(always)]
            || scan_range(items, piece.clone(), lanes, f, |items, carry| serially(items, carry, f)),
        );
        are_right(&items[piece.1])
    })
}

/// No total may overflow.
pub(super) fn integers<T: Integer, const OP: u8>(source: Option<Slice<'_>>, out: &mut [T], lanes: Lanes) {
    if lanes.stride == 1 && lanes.length <= SHORT_ROW && size_of::<T>() < 8 && out.len() >= 256 {
        return short_rows::<T, OP>(source, out, lanes);
    }
    in_pieces(source, out, lanes, &mut |items, piece| {
        vectorised(
            #[inline(always)]
            || scan_range(items, piece, lanes, combine::<T, OP>, running::scan::<T, OP>),
        );
        true
    });
}

/// Each item takes in the one 1, 2, 4… places before it, if that is in its row.
fn short_rows<T: Integer, const OP: u8>(source: Option<Slice<'_>>, out: &mut [T], lanes: Lanes) {
    let (mut positions, mut earlier) = (Room::<PIECE_BYTES>::new(), Room::<PIECE_BYTES>::new());
    let (positions, earlier) = (positions.blank::<T>(), earlier.blank::<T>());
    positions
        .iter_mut()
        .zip((0..lanes.length as i64).cycle())
        .take(out.len())
        .for_each(|(slot, at)| *slot = T::wrapping(at));
    in_pieces(source, out, lanes, &mut |items, (_, range)| {
        let items = &mut items[range];
        for shift in (0..(lanes.length - 1).ilog2() + 1).map(|step| 1 << step) {
            earlier[..items.len()].copy_from_slice(items);
            let least = T::wrapping(shift as i64);
            let triples = items[shift..].iter_mut().zip(earlier.iter().zip(&positions[shift..]));
            vectorised(
                #[inline(always)]
                || {
                    for (item, (&total, &position)) in triples {
                        *item =
                            std::hint::select_unpredictable(position >= least, combine::<T, OP>(total, *item), *item);
                    }
                },
            );
        }
        true
    });
}
