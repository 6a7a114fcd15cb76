//! Products in floats: a large `+.×` by `matrixmultiply`, and others in tiles that stay in registers.

use super::Product;
use crate::array::ScalarOp::{self, *};
use crate::array::integer::{is_integer, is_small};
use crate::array::{Draft, Kind};
use crate::base::memory;
use crate::base::memory::StackBuffer;
use crate::base::parallel::{self, Start};
use crate::base::simd::{all_finite, every_float, prefetch, vectorised};
use crate::prim::arithmetic::{max, min, plus, times, with_definition};
use crate::{Array, Result};

/// Fewer multiplications than this do not pay for waking a thread, and fewer than the second for setting up a loop.
const THREADED_WORK: usize = 1 << 22;
const LITTLE_WORK: usize = 128;
/// How many terms of a strip of the right argument are copied side by side, and how many rows then use them.
const PANEL: usize = 256;
const BAND_ROWS: usize = 128;

/// Row-major matrices, where the left has `length` columns and the right `length` rows.
#[derive(Clone, Copy)]
struct Factors<'a> {
    left: &'a [f64],
    right: &'a [f64],
    length: usize,
    columns: usize,
}

impl Product<'_> {
    /// The result for real numbers whose types join to `kind`, if a loop covers it.
    pub(super) fn in_floats(self, kind: Kind) -> Result<Option<Array>> {
        let Self { f, g, a, w, rows, length, columns, shape } = self;
        let work = a.len().saturating_mul(columns);
        let is_covered = match (f, g) {
            // Integers have quicker loops, unless each item is used several times.
            (Plus, Times) => kind == Kind::Float || rows.min(columns) > 1 || work <= LITTLE_WORK,
            (Plus | Min | Max, Plus | Times | Min | Max) => rows.min(columns) >= 4 && length > 2,
            _ => false,
        };
        if !is_covered || a.data().has_wide() || w.data().has_wide() {
            return Ok(None);
        }
        let (left, right) = (a.data().to::<f64>()?, w.data().to::<f64>()?);
        let factors = Factors { left: &left, right: &right, length, columns };
        let bound =
            |x: f64, y: f64| if g == Times { x * y } else { x + y } * if f == Plus { length as f64 } else { 1.0 };
        // Integers must stay exact, and a minimum or maximum must not pass over an overflow.
        let mut narrow = None;
        if kind < Kind::Float || f != Plus {
            let most = |side: &Array, items| side.data().range().map_or_else(|| largest(items, |_| true), magnitude);
            let bound_for_all = bound(most(a, &left), most(w, &right));
            let is_exact = || is_small(bound(largest(&left, is_integer), largest(&right, is_integer)));
            if !(is_small(bound_for_all) || (bound_for_all < f64::MAX && is_exact())) {
                return Ok(None);
            }
            narrow = (kind < Kind::Float).then(|| Kind::of_integer(bound_for_all as i64));
        }
        let mut draft = Draft::new(Kind::Float, shape)?;
        let out = draft.items();
        match f {
            Plus if g == Times => factors.multiply(out, work),
            Plus => factors.pair(out, 0.0, plus::unchecked, g),
            Min => factors.pair(out, f64::INFINITY, min::unchecked, g),
            _ => factors.pair(out, f64::NEG_INFINITY, max::unchecked, g),
        }
        if let Some(kind) = narrow {
            return Ok(Some(draft.copied(kind)?.finish()));
        }
        // A fraction in a sum shows that its terms were not all integers.
        let is_right = f != Plus
            || every_float(out, |item| is_small(item) & !is_integer(item))
            || (all_finite(out) && factors.largest_in_integer_lines()?.is_none_or(|(x, y)| is_small(bound(x, y))));
        Ok(is_right.then(|| draft.finish()))
    }
}

fn magnitude((least, most): (i64, i64)) -> f64 {
    least.unsigned_abs().max(most.unsigned_abs()).max(1) as f64
}

/// The greatest magnitude among the items that count, or 1.
fn largest(items: &[f64], counts: impl Fn(f64) -> bool) -> f64 {
    // Magnitudes are in the order of their bits, whose maximum vectorises.
    let bits = items.iter().map(|&item| if counts(item) { item.abs().to_bits() as i64 } else { 0 });
    let most = vectorised(
        #[inline(always)]
        || bits.fold(1_f64.to_bits() as i64, i64::max),
    );
    f64::from_bits(most as u64)
}

impl Factors<'_> {
    /// The greatest magnitudes in the left's rows and the right's columns that hold only integers, if both have some.
    fn largest_in_integer_lines(self) -> Result<Option<(f64, f64)>> {
        let mut rows = self.left.chunks_exact(self.length);
        if !rows.any(|row| row.iter().all(|&item| is_integer(item))) {
            return Ok(None);
        }
        let in_all = (largest(self.left, is_integer), largest(self.right, is_integer));
        if is_small((in_all.0 + 1.0) * (in_all.1 + 1.0) * self.length as f64) {
            return Ok(Some(in_all));
        }
        let rows = self.left.chunks_exact(self.length).filter(|row| every_float(row, is_integer));
        let in_rows = rows.map(|row| largest(row, |_| true)).fold(1.0, max::unchecked);
        // Infinity marks a column that holds another number.
        let mut columns = memory::filled(self.columns, 1.0)?;
        for row in self.right.chunks_exact(self.columns) {
            for (largest, &item) in columns.iter_mut().zip(row) {
                *largest = max::unchecked(if is_integer(item) { item.abs() } else { f64::INFINITY }, *largest);
            }
        }
        let in_columns = columns.into_iter().filter(|largest| largest.is_finite()).reduce(max::unchecked);
        Ok(in_columns.map(|in_columns| (in_rows, in_columns)))
    }

    /// Calls `work` on bands of `height` rows. Each item's terms are taken in the same order however those are cut.
    fn in_bands(self, out: &mut [f64], height: usize, start: Start, work: &(dyn Fn(Self, &mut [f64]) + Sync)) {
        if out.len() <= height * self.columns {
            return work(self, out);
        }
        let mut bands = self.left.chunks(height * self.length).zip(out.chunks_mut(height * self.columns));
        parallel::for_each(start, &mut bands, &|(left, band)| {
            work(Self { left, ..self }, band);
            Some(())
        });
    }

    fn multiply(self, out: &mut [f64], work: usize) {
        let Self { left, right, length, columns } = self;
        if work <= LITTLE_WORK {
            for (totals, row) in out.chunks_mut(columns).zip(left.chunks(length)) {
                for (column, total) in totals.iter_mut().enumerate() {
                    *total = row.iter().enumerate().rfold(0.0, |sum, (at, x)| x * right[at * columns + column] + sum);
                }
            }
            return;
        }
        let (rows, add, times) = (left.len() / length, plus::unchecked, times::unchecked);
        let height = (THREADED_WORK / 16 / right.len()).max(1).next_multiple_of(BAND_ROWS);
        match (rows, columns) {
            (_, 1) => self.in_bands(out, height, Start::IfSlow, &Self::by_vector),
            (1, 16..) => self.vector_by(out),
            (_, ..=4) => {
                self.in_bands(out, height, Start::IfSlow, &|band, out| band.in_tiles::<4>(out, 0.0, add, times))
            }
            _ if rows.min(columns).min(length) < 16 => {
                self.in_bands(out, height, Start::IfSlow, &|band, out| band.in_tiles::<8>(out, 0.0, add, times))
            }
            _ => {
                let threads = if work >= THREADED_WORK { parallel::threads() } else { 1 };
                self.in_bands(out, rows.div_ceil(threads), Start::AtOnce, &Self::by_library)
            }
        }
    }

    fn by_library(self, out: &mut [f64]) {
        let Self { left, right, length, columns } = self;
        let (rows, inner, wide) = (left.len() / length, length as isize, columns as isize);
        assert!(right.len() == length * columns && out.len() == rows * columns);
        // SAFETY: the slices are row-major, of rows×length, length×columns and rows×columns items.
        unsafe {
            let (left, right, out) = (left.as_ptr(), right.as_ptr(), out.as_mut_ptr());
            matrixmultiply::dgemm(rows, length, columns, 1.0, left, inner, 1, right, wide, 1, 0.0, out, wide, 1);
        }
    }

    fn by_vector(self, out: &mut [f64]) {
        #[inline(always)]
        fn short(left: &[f64], right: &[f64], length: usize, out: &mut [f64]) {
            for (total, row) in out.iter_mut().zip(left.chunks_exact(length)) {
                *total = row.iter().zip(&right[..length]).rfold(0.0, |sum, (x, y)| x * y + sum);
            }
        }
        let Self { left, right, length, .. } = self;
        vectorised(
            #[inline(always)]
            move || match length {
                2 => short(left, right, 2, out),
                3 => short(left, right, 3, out),
                4 => short(left, right, 4, out),
                ..16 => short(left, right, length, out),
                _ => {
                    for (total, row) in out.iter_mut().zip(left.chunks_exact(length)) {
                        *total = dot(row, right);
                    }
                }
            },
        );
    }

    fn vector_by(self, out: &mut [f64]) {
        let Self { left, right, columns, .. } = self;
        out.fill(0.0);
        vectorised(
            #[inline(always)]
            move || {
                let (row, (first, fours)) = (|at: usize| &right[at * columns..][..columns], left.as_rchunks::<4>());
                for (group, xs) in fours.iter().enumerate().rev() {
                    let [p, q, r, s] = [0, 1, 2, 3].map(|term| row(first.len() + 4 * group + term));
                    for (total, ((p, q), (r, s))) in out.iter_mut().zip(p.iter().zip(q).zip(r.iter().zip(s))) {
                        *total = xs[0] * p + (xs[1] * q + (xs[2] * r + (xs[3] * s + *total)));
                    }
                }
                for (at, x) in first.iter().enumerate().rev() {
                    for (total, y) in out.iter_mut().zip(row(at)) {
                        *total += x * y;
                    }
                }
            },
        );
    }

    fn pair(self, out: &mut [f64], start: f64, f: impl Fn(f64, f64) -> f64 + Copy + Sync, g: ScalarOp) {
        self.in_bands(out, BAND_ROWS, Start::IfSlow, &|band, out| {
            with_definition!(g, [Plus Times Min], |g| band.in_tiles::<8>(out, start, f, g::unchecked),
                else band.in_tiles::<8>(out, start, f, max::unchecked))
        });
    }

    /// Takes the terms right to left, as APL does, for four rows and `WIDTH` columns at a time.
    fn in_tiles<const WIDTH: usize>(
        self,
        out: &mut [f64],
        start: f64,
        f: impl Fn(f64, f64) -> f64,
        g: impl Fn(f64, f64) -> f64,
    ) {
        self.for_tiles::<WIDTH>(out, start, &|rows, strip, tile| {
            vectorised(
                #[inline(always)]
                || {
                    let [mut p, mut q, mut r, mut s] = *tile;
                    let add = |totals: [f64; WIDTH], x, ys: &[f64; WIDTH]| {
                        std::array::from_fn(|at| f(g(x, ys[at]), totals[at]))
                    };
                    let xs = rows[0].iter().zip(rows[1]).zip(rows[2].iter().zip(rows[3]));
                    for (ys, ((&w, &x), (&y, &z))) in strip.iter().zip(xs).rev() {
                        (p, q, r, s) = (add(p, w, ys), add(q, x, ys), add(r, y, ys), add(s, z, ys));
                    }
                    *tile = [p, q, r, s];
                },
            )
        });
    }

    fn for_tiles<const WIDTH: usize>(self, out: &mut [f64], start: f64, add_terms: AddTerms<'_, WIDTH>) {
        let Self { left, right, length, columns } = self;
        let (mut room, rows) = (StackBuffer::<{ 64 * PANEL }>::new(), left.len() / length);
        let room = room.blank::<[f64; WIDTH]>();
        for first in (0..length).step_by(PANEL).rev() {
            let terms = PANEL.min(length - first);
            for column in (0..columns).step_by(WIDTH) {
                let (strip, width) = (&mut room[..terms], WIDTH.min(columns - column));
                for (ys, at) in strip.iter_mut().zip((first * columns + column..).step_by(columns)) {
                    prefetch(right.as_ptr().wrapping_add(at + 2 * WIDTH));
                    *ys = read(right, at);
                }
                for top in (0..rows).step_by(4) {
                    let row = |offset: usize| (top + offset).min(rows - 1);
                    let mut tile = [[start; WIDTH]; 4];
                    if first + terms < length {
                        tile = std::array::from_fn(|at| read(out, row(at) * columns + column));
                    }
                    add_terms(std::array::from_fn(|at| &left[row(at) * length + first..][..terms]), strip, &mut tile);
                    for (at, totals) in tile.iter().enumerate() {
                        let slots = &mut out[row(at) * columns + column..];
                        match slots.first_chunk_mut().filter(|_| width == WIDTH) {
                            Some(slots) => *slots = *totals,
                            None => (0..WIDTH).filter(|&at| at < width).for_each(|at| slots[at] = totals[at]),
                        }
                    }
                }
            }
        }
    }
}

/// What follows a narrow strip is read too, and the results for it are dropped.
#[inline(always)]
fn read<const WIDTH: usize>(items: &[f64], at: usize) -> [f64; WIDTH] {
    #[cold]
    fn padded<const WIDTH: usize>(items: &[f64]) -> [f64; WIDTH] {
        std::array::from_fn(|at| items.get(at).copied().unwrap_or(0.0))
    }
    items[at..].first_chunk().copied().unwrap_or_else(|| padded(&items[at..]))
}

/// Takes parts of four rows and the strip that they meet, and brings a tile of totals up to date.
type AddTerms<'a, const WIDTH: usize> = &'a dyn Fn([&[f64]; 4], &[[f64; WIDTH]], &mut [[f64; WIDTH]; 4]);

#[inline(always)]
fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((lefts, left_rest), (rights, right_rest)) = (left.as_chunks::<16>(), right.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (x, y) in lefts.iter().zip(rights) {
        sums = std::array::from_fn(|at| sums[at] + x[at] * y[at]);
    }
    // Hiding the sums keeps the compiler from shaping the loop above to suit the steps below.
    let sums = std::hint::black_box(sums);
    let four: [f64; 4] = std::array::from_fn(|at| (sums[at] + sums[at + 4]) + (sums[at + 8] + sums[at + 12]));
    left_rest.iter().zip(right_rest).rfold((four[0] + four[2]) + (four[1] + four[3]), |sum, (x, y)| x * y + sum)
}
