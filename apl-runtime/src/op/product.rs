//! Inner products of flat matrices: `+.×` by `matrixmultiply`, and other pairs of scalar functions in blocks.

use crate::array::integer::{EXACT_LIMIT, is_integer, is_small};
use crate::array::{Flat, Kind};
use crate::parallel::{self, Start};
use crate::prim::ScalarOp::{self, *};
use crate::prim::scalar::real::{larger, smaller};

use crate::simd::{all_finite, every, vectorised};
use crate::{Array, Result, memory};

/// Fewer multiplications than this do not pay for waking a thread.
const THREADED_WORK: usize = 1 << 22;
/// A band of the result, and the strip of the right argument that stays in the cache for all its rows.
const BAND_ROWS: usize = 16;
const STRIP_BYTES: usize = 1024;

/// Row-major matrices, where the left has `length` columns and the right `length` rows.
#[derive(Clone, Copy)]
struct Factors<'a, T> {
    left: &'a [T],
    right: &'a [T],
    length: usize,
}

/// The items of `a f.g w`, if a loop covers them. Neither is empty.
pub(super) fn product(f: ScalarOp, g: ScalarOp, a: &Array, w: &Array, length: usize) -> Result<Option<Array>> {
    let (kind, is_wide) = (a.kind().join(w.kind()), w.len() / length >= 8);
    if kind == Kind::Bool && is_wide && f != Plus {
        let factors = Factors::<i8> { left: &a.data().to()?, right: &w.data().to()?, length };
        let items = match (f, g) {
            (Or, And) => factors.blocked(|x, y| x | y, |x, y| x & y),
            (And, Or) => factors.blocked(|x, y| x & y, |x, y| x | y),
            (NotEqual, And) => factors.blocked(|x, y| x ^ y, |x, y| x & y),
            (And, Equal) => factors.blocked(|x, y| x & y, |x, y| x ^ y ^ 1),
            _ => return Ok(None),
        };
        return Ok(Some(Array::vector(items?).narrowed()));
    }
    let is_covered =
        (f, g) == (Plus, Times) || (is_wide && matches!((f, g), (Plus | Min | Max, Plus | Times | Min | Max)));
    if kind > Kind::Float || !is_covered || a.data().has_wide() || w.data().has_wide() {
        return Ok(None);
    }
    let (left, right) = (a.data().to::<f64>()?, w.data().to::<f64>()?);
    let factors = Factors { left: &left, right: &right, length };
    let bound = |x: f64, y: f64| if g == Times { x * y } else { x + y } * if f == Plus { length as f64 } else { 1.0 };
    // Integers must stay exact, and a minimum or maximum must not pass over an overflow.
    if kind < Kind::Float || f != Plus {
        let bound_for_all = bound(largest(left.iter()), largest(right.iter()));
        let integers = |items: &[f64]| largest(items.iter().filter(|&&item| is_integer(item)));
        let is_exact = || kind == Kind::Float && bound(integers(&left), integers(&right)) < EXACT_LIMIT;
        if !(bound_for_all < EXACT_LIMIT || (bound_for_all < f64::MAX && is_exact())) {
            return Ok(None);
        }
    }
    let items = match f {
        Plus if g == Times => factors.multiplied()?,
        Plus => factors.paired(|x, y| x + y, g)?,
        Min => factors.paired(smaller, g)?,
        _ => factors.paired(larger, g)?,
    };
    if kind < Kind::Float {
        return Ok(Some(Array::vector(items).narrowed()));
    }
    // A fraction in a sum shows that its terms were not all integers.
    let is_exact = f != Plus
        || every(&items, |item| is_small(item) & !is_integer(item))
        || factors.largest_in_integer_lines()?.is_none_or(|(x, y)| bound(x, y) < EXACT_LIMIT);
    Ok((is_exact && all_finite(&items)).then(|| Array::vector(items)))
}

/// The greatest magnitude, or 1.
fn largest<'a>(items: impl Iterator<Item = &'a f64>) -> f64 {
    items.fold(1.0, |largest, item| larger(item.abs(), largest))
}

impl Factors<'_, f64> {
    /// The greatest magnitudes in the left's rows and the right's columns that hold only integers, if both have some.
    fn largest_in_integer_lines(self) -> Result<Option<(f64, f64)>> {
        let rows = self.left.chunks_exact(self.length).filter(|row| every(row, is_integer));
        let Some(in_rows) = rows.map(|row| largest(row.iter())).reduce(larger) else { return Ok(None) };
        // Infinity marks a column that holds another number.
        let mut columns = memory::filled(self.right.len() / self.length, 1.0)?;
        for row in self.right.chunks_exact(columns.len()) {
            for (largest, &item) in columns.iter_mut().zip(row) {
                *largest = larger(if is_integer(item) { item.abs() } else { f64::INFINITY }, *largest);
            }
        }
        let in_columns = columns.into_iter().filter(|largest| largest.is_finite()).reduce(larger);
        Ok(in_columns.map(|in_columns| (in_rows, in_columns)))
    }

    fn multiplied(self) -> Result<Vec<f64>> {
        let Self { left, right, length } = self;
        let (rows, columns) = (left.len() / length, right.len() / length);
        let mut product = memory::filled(rows * columns, 0.0)?;
        let threads = if left.len().saturating_mul(columns) >= THREADED_WORK { parallel::threads() } else { 1 };
        // Each item's terms are added in the same order however the rows are shared out.
        let height = rows.div_ceil(threads);
        let multiply = |(left, band): (&[f64], &mut [f64])| {
            if columns == 1 {
                band.iter_mut().zip(left.chunks_exact(length)).for_each(|(item, row)| *item = dot(row, right));
                return Some(());
            }
            let (rows, inner, wide) = (left.len() / length, length as isize, columns as isize);
            // SAFETY: the slices are row-major, of rows×length, length×columns and rows×columns items.
            unsafe {
                let (left, right, band) = (left.as_ptr(), right.as_ptr(), band.as_mut_ptr());
                matrixmultiply::dgemm(rows, length, columns, 1.0, left, inner, 1, right, wide, 1, 0.0, band, wide, 1);
            }
            Some(())
        };
        let mut bands = left.chunks(height * length).zip(product.chunks_mut(height * columns));
        parallel::for_each(if threads > 1 { Start::AtOnce } else { Start::IfSlow }, &mut bands, &multiply);
        Ok(product)
    }

    fn paired(self, f: impl Fn(f64, f64) -> f64 + Sync, g: ScalarOp) -> Result<Vec<f64>> {
        match g {
            Plus => self.blocked(f, |x, y| x + y),
            Times => self.blocked(f, |x, y| x * y),
            Min => self.blocked(f, smaller),
            _ => self.blocked(f, larger),
        }
    }
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((lefts, left_rest), (rights, right_rest)) = (left.as_chunks::<16>(), right.as_chunks::<16>());
    let add = |sums: [f64; 16], (x, y): (&[f64; 16], &[f64; 16])| std::array::from_fn(|at| sums[at] + x[at] * y[at]);
    let sums =
        if lefts.is_empty() { 0.0 } else { vectorised(|| lefts.iter().zip(rights).fold([0.0; 16], add)).iter().sum() };
    left_rest.iter().zip(right_rest).rev().fold(sums, |sum, (x, y)| x * y + sum)
}

impl<T: Flat> Factors<'_, T> {
    /// Takes the terms right to left, as APL does.
    fn blocked(self, f: impl Fn(T, T) -> T + Sync, g: impl Fn(T, T) -> T + Sync) -> Result<Vec<T>> {
        let Self { left, right, length } = self;
        let (columns, width) = (right.len() / length, STRIP_BYTES / size_of::<T>());
        let mut product = memory::filled(left.len() / length * columns, left[0])?;
        let mut bands = left.chunks(BAND_ROWS * length).zip(product.chunks_mut(BAND_ROWS * columns));
        parallel::for_each(Start::IfSlow, &mut bands, &|(left, band)| {
            vectorised(
                #[inline(always)]
                || {
                    for start in (0..columns).step_by(width) {
                        let width = width.min(columns - start);
                        let strip = |term: usize| &right[term * columns + start..][..width];
                        for (row, totals) in left.chunks_exact(length).zip(band.chunks_exact_mut(columns)) {
                            let totals = &mut totals[start..start + width];
                            totals
                                .iter_mut()
                                .zip(strip(length - 1))
                                .for_each(|(total, &y)| *total = g(row[length - 1], y));
                            let (first, fours) = row[..length - 1].as_rchunks::<4>();
                            for (group, &xs) in fours.iter().enumerate().rev() {
                                let ys = [0, 1, 2, 3].map(|term| strip(first.len() + 4 * group + term));
                                for at in 0..width {
                                    totals[at] =
                                        (0..4).rfold(totals[at], |total, term| f(g(xs[term], ys[term][at]), total));
                                }
                            }
                            for (term, &x) in first.iter().enumerate().rev() {
                                totals.iter_mut().zip(strip(term)).for_each(|(total, &y)| *total = f(g(x, y), *total));
                            }
                        }
                    }
                },
            );
            Some(())
        });
        Ok(product)
    }
}
