//! The loops that scan numbers. Items of another type are converted into the result a piece at a time, and scanned there.

use super::loops::Combine;
use crate::array::{Element, Flat, Integer, Slice};
use crate::base::memory::StackBuffer;
use crate::base::simd::running::{self, combine, scan_serially};
use crate::base::simd::vectorised;
use crate::op::fibres::Fibres;
use std::ops::Range;

const PIECE_BYTES: usize = 8 << 10;
/// Rows of integers up to this long are scanned together.
const SHORT_ROW: usize = 16;

/// Scans `range`, which is whole blocks or lies in one that starts at `block`. All before it is done. The items are
/// `source`, or else already in `out`.
#[inline(always)]
fn scan_range<T: Copy>(
    source: Option<&[T]>,
    out: &mut [T],
    (mut block, range): (usize, Range<usize>),
    Fibres { length, stride, .. }: Fibres,
    f: impl Combine<T>,
    run: impl Fn(Option<&[T]>, &mut [T], T),
) {
    while block < range.end {
        let (mut at, end) = (range.start.max(block + stride), range.end.min(block + length * stride));
        match source {
            Some(items) if stride == 1 => out[block] = items[block],
            Some(items) => {
                let first = range.start.max(block)..at.min(end);
                out[first.clone()].copy_from_slice(&items[first]);
            }
            None => {}
        }
        match (stride, source) {
            (1, _) => {
                let carry = out[at - 1];
                run(source.map(|items| &items[at..end]), &mut out[at..end], carry)
            }
            (..8, Some(items)) => (at..end).for_each(|at| out[at] = f(out[at - stride], items[at])),
            (..8, None) => (at..end).for_each(|at| out[at] = f(out[at - stride], out[at])),
            _ => {
                while at < end {
                    let (done, rest) = out[..end].split_at_mut(at);
                    let pairs = rest.iter_mut().zip(&done[at - stride..]);
                    match source {
                        Some(items) => {
                            for ((slot, &total), &item) in pairs.zip(&items[at..]) {
                                *slot = f(total, item);
                            }
                        }
                        None => {
                            for (slot, &total) in pairs {
                                *slot = f(total, *slot);
                            }
                        }
                    }
                    at += stride;
                }
            }
        }
        block += length * stride;
    }
}

pub(super) fn plainly<T: Copy>(items: &mut [T], fibres: Fibres, f: impl Combine<T>) {
    scan_range(None, items, (0, 0..items.len()), fibres, f, |source, out, carry| scan_serially(source, out, carry, f));
}

type Work<'a, T> = &'a mut dyn FnMut(&mut [T], (usize, Range<usize>)) -> bool;

/// Copies each piece of `source`, if there is one, and calls `work` on it for as long as that holds.
fn in_pieces<T: Flat>(source: Option<Slice<'_>>, out: &mut [T], fibres: Fibres, work: Work<'_, T>) -> bool {
    let (block, most, len) = (fibres.length * fibres.stride, PIECE_BYTES / size_of::<T>(), out.len());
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
    fibres: Fibres,
    f: impl Combine<f64>,
    are_right: fn(&[f64]) -> bool,
) -> bool {
    let own = source.and_then(f64::slice);
    in_pieces(source.filter(|_| own.is_none()), out, fibres, &mut |items, piece| {
        vectorised(
            #[inline(always)]
            || {
                scan_range(own, items, piece.clone(), fibres, f, |source, out, carry| {
                    scan_serially(source, out, carry, f)
                })
            },
        );
        are_right(&items[piece.1])
    })
}

/// No total may overflow.
pub(super) fn integers<T: Integer, const OP: u8>(source: Option<Slice<'_>>, out: &mut [T], fibres: Fibres) {
    if fibres.stride == 1 && fibres.length <= SHORT_ROW && size_of::<T>() < 8 && out.len() >= 256 {
        return short_rows::<T, OP>(source, out, fibres);
    }
    let own = source.and_then(T::slice);
    in_pieces(source.filter(|_| own.is_none()), out, fibres, &mut |items, piece| {
        vectorised(
            #[inline(always)]
            || scan_range(own, items, piece, fibres, combine::<T, OP>, running::scan::<T, OP>),
        );
        true
    });
}

/// Each item takes in the one 1, 2, 4… places before it, if that is in its row.
fn short_rows<T: Integer, const OP: u8>(source: Option<Slice<'_>>, out: &mut [T], fibres: Fibres) {
    let (mut positions, mut earlier) = (StackBuffer::<PIECE_BYTES>::new(), StackBuffer::<PIECE_BYTES>::new());
    let (positions, earlier) = (positions.blank::<T>(), earlier.blank::<T>());
    positions
        .iter_mut()
        .zip((0..fibres.length as i64).cycle())
        .take(out.len())
        .for_each(|(slot, at)| *slot = T::wrapping(at));
    in_pieces(source, out, fibres, &mut |items, (_, range)| {
        let items = &mut items[range];
        for shift in (0..(fibres.length - 1).ilog2() + 1).map(|step| 1 << step) {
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
