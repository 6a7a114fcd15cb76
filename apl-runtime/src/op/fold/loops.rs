//! The loops that reduce numbers by an associative and commutative function. Short fibres go right to left, as in APL.

use crate::base::simd::{LARGE_BYTES, read_ahead, vectorised};
use crate::op::fibres::Fibres;

/// Up to this many items, a plain loop is quicker than choosing a better one.
pub(super) const FEW: usize = 32;
/// The shortest fibre that is worth vectors. Shorter ones keep their order, so any function will do for them.
pub(super) const LONG: usize = 16;
/// Narrow rows are joined into rows of up to this many items.
const WIDE: usize = 512;

pub(super) trait Combine<R>: Fn(R, R) -> R + Copy {}

impl<R, F: Fn(R, R) -> R + Copy> Combine<R> for F {}

#[inline(always)]
pub(super) fn right_to_left<T: Copy, R: From<T>>(fibre: &[T], f: impl Combine<R>) -> R {
    let last = fibre.len() - 1;
    fibre[..last].iter().rev().fold(fibre[last].into(), |total, &item| f(item.into(), total))
}

/// One fibre after another.
pub(super) fn plainly<T: Copy, R: From<T>>(items: &[T], fibres: Fibres, out: &mut [R], f: impl Combine<R>) {
    let (mut start, mut column) = (0, 0);
    for total in out {
        let mut at = start + column + (fibres.length - 1) * fibres.stride;
        *total = (1..fibres.length).fold(items[at].into(), |total, _| {
            at -= fibres.stride;
            f(items[at].into(), total)
        });
        column += 1;
        if column == fibres.stride {
            (start, column) = (start + fibres.length * fibres.stride, 0);
        }
    }
}

/// Fills `out` with each fibre's total. `long` totals a fibre that is long and contiguous.
pub(super) fn reduce<T: Copy, R: Copy + From<T>>(
    items: &[T],
    fibres: Fibres,
    out: &mut [R],
    f: impl Combine<R>,
    long: impl Fn(&[T]) -> R,
) {
    #[inline(always)]
    fn rows<const N: usize, T: Copy, R: From<T>>(items: &[T], out: &mut [R], f: impl Combine<R>) {
        for (total, row) in out.iter_mut().zip(items.as_chunks::<N>().0) {
            *total = right_to_left(row, f);
        }
    }
    let Fibres { length, stride, .. } = fibres;
    match stride {
        _ if items.len() <= FEW => plainly(items, fibres, out, f),
        1 => vectorised(
            #[inline(always)]
            move || match length {
                2 => rows::<2, T, R>(items, out, f),
                3 => rows::<3, T, R>(items, out, f),
                4 => rows::<4, T, R>(items, out, f),
                8 => rows::<8, T, R>(items, out, f),
                ..LONG => {
                    for (total, row) in out.iter_mut().zip(items.chunks_exact(length)) {
                        *total = right_to_left(&row[..length.min(LONG - 1)], f);
                    }
                }
                _ => {
                    for (total, row) in out.iter_mut().zip(items.chunks_exact(length)) {
                        *total = long(row);
                    }
                }
            },
        ),
        _ if stride <= WIDE / 4 && length * stride >= 4 * WIDE => narrow_columns(items, fibres, out, f),
        2 if size_of::<T>() == 8 => points::<2, T, R>(items, length, out, f),
        3 if size_of::<T>() == 8 => points::<3, T, R>(items, length, out, f),
        ..8 => plainly(items, fibres, out, f),
        _ => {
            let blocks = items.chunks_exact(length * stride);
            for (totals, block) in out.chunks_exact_mut(stride).zip(blocks) {
                columns(block, totals, true, f);
            }
        }
    }
}

/// Columns so few that their totals stay in registers.
fn points<const N: usize, T: Copy, R: Copy + From<T>>(items: &[T], length: usize, out: &mut [R], f: impl Combine<R>) {
    for (totals, block) in out.as_chunks_mut::<N>().0.iter_mut().zip(items.as_chunks::<N>().0.chunks_exact(length)) {
        let add = |totals: [R; N], row: &[T; N]| std::array::from_fn(|at| f(row[at].into(), totals[at]));
        *totals = block[..length - 1].iter().rfold(block[length - 1].map(R::from), add);
    }
}

fn narrow_columns<T: Copy, R: Copy + From<T>>(items: &[T], fibres: Fibres, out: &mut [R], f: impl Combine<R>) {
    let (mut wide, stride) = ([R::from(items[0]); WIDE], fibres.stride);
    let wide = &mut wide[..stride << (WIDE / stride).ilog2()];
    for (totals, block) in out.chunks_exact_mut(stride).zip(items.chunks_exact(fibres.length * stride)) {
        let (rest, grouped) = block.split_at(block.len() % wide.len());
        columns(grouped, wide, true, f);
        columns::<R, R>(wide, totals, true, f);
        columns(rest, totals, false, f);
    }
}

/// Combines the rows of `block` with `totals`, or with each other if those are `fresh`.
#[inline(never)]
fn columns<T: Copy, R: Copy + From<T>>(block: &[T], totals: &mut [R], are_fresh: bool, f: impl Combine<R>) {
    vectorised(
        #[inline(always)]
        move || {
            let (width, mut block) = (totals.len(), block);
            if are_fresh {
                let (rest, last) = block.split_at(block.len() - width);
                for (total, &item) in totals.iter_mut().zip(last) {
                    *total = item.into();
                }
                block = rest;
            }
            while let Some(start) = block.len().checked_sub(4 * width) {
                let row = |at: usize| &block[start + at * width..][..width];
                let items = row(0).iter().zip(row(1)).zip(row(2).iter().zip(row(3)));
                for (total, ((&w, &x), (&y, &z))) in totals.iter_mut().zip(items) {
                    *total = f(w.into(), f(x.into(), f(y.into(), f(z.into(), *total))));
                }
                block = &block[..start];
            }
            while let Some(start) = block.len().checked_sub(width) {
                for (total, &item) in totals.iter_mut().zip(&block[start..]) {
                    *total = f(item.into(), *total);
                }
                block = &block[..start];
            }
        },
    );
}

/// A long fibre of integers, which the compiler may take in any order.
#[inline(always)]
pub(super) fn in_any_order<T: Copy, R: From<T>>(fibre: &[T], start: R, f: impl Combine<R>) -> R {
    fibre.iter().fold(start, |total, &item| f(total, item.into()))
}

/// A long fibre of floats, as several partial totals.
#[inline(always)]
pub(super) fn in_partials(fibre: &[f64], f: impl Combine<f64>) -> f64 {
    let (chunks, tail) = fibre.as_chunks::<LONG>();
    let (mut partials, is_large) = (chunks[0], size_of_val(fibre) >= LARGE_BYTES);
    for piece in chunks[1..].chunks(16) {
        if is_large {
            read_ahead(piece);
        }
        for chunk in piece {
            partials = std::array::from_fn(|at| f(partials[at], chunk[at]));
        }
    }
    // Hiding the partials keeps the compiler from shaping the loop above to suit the steps below.
    let partials = std::hint::black_box(partials);
    let four: [f64; 4] =
        std::array::from_fn(|at| f(f(partials[at], partials[at + 4]), f(partials[at + 8], partials[at + 12])));
    tail.iter().fold(f(f(four[0], four[2]), f(four[1], four[3])), |total, &item| f(total, item))
}
