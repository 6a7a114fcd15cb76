//! Totals over a box of neighbours, a row at a time: the work behind stencils and sums of rotations.
//!
//! The rows that neighbour a row are combined first, and then that total's shifts, so a box of `m` by `n` costs `m+n`.

use crate::Array;
use crate::array::integer::add_exactly;
use crate::array::{Flat, Integer, Kind, ScalarOp, Slice};
use crate::base::memory;
use crate::base::parallel::{self, GRAIN};
use crate::base::simd::running::{SUM, combine};
use crate::base::simd::vectorised;
use crate::op::{greatest, kind_of_sums, least};
use crate::prim::arithmetic::plus;
use crate::prim::scalar::Total;
use std::ops::{Add, Mul};

/// A box with more items than this is left to the general operators.
const MOST_NEIGHBOURS: usize = 1 << 16;

pub(super) struct Neighbours<'a> {
    /// An array with at least one axis and one item.
    pub array: &'a Array,
    /// For each axis, how far away each neighbour is. None is as far as the axis is long.
    pub offsets: Vec<Vec<i64>>,
    /// Whether the far side lies beyond each edge, rather than zeros.
    pub wraps: bool,
}

impl Neighbours<'_> {
    fn area(&self) -> Option<usize> {
        let area = self.offsets.iter().try_fold(1_usize, |area, offsets| area.checked_mul(offsets.len()))?;
        (1..=MOST_NEIGHBOURS).contains(&area).then_some(area)
    }

    /// `op/` of each item's neighbours, if a loop covers it.
    pub fn reduced(&self, op: ScalarOp) -> Option<Array> {
        let area = self.area()?;
        let op = match (op, self.array.kind()) {
            (ScalarOp::Or, Kind::Bool) => ScalarOp::Max,
            (ScalarOp::And | ScalarOp::Times, Kind::Bool) => ScalarOp::Min,
            _ => op,
        };
        match (op, self.array.data()) {
            (ScalarOp::Plus, data @ Slice::Float(items)) if !add_exactly(items, area) => {
                let totals = self.combined(&Total::each(data).ok()??, plus::unchecked, |_| true)?;
                Total::stored(self.array.shape(), &totals).ok()?
            }
            (ScalarOp::Plus, Slice::Float(items)) => self.totals(items, plus::unchecked, f64::is_finite),
            (ScalarOp::Max, Slice::Float(items)) => self.totals(items, greatest, |_| true),
            (ScalarOp::Min, Slice::Float(items)) => self.totals(items, least, |_| true),
            (ScalarOp::Plus, data) => self.of_integers(op, kind_of_sums(data, area)?),
            (ScalarOp::Min | ScalarOp::Max, Slice::Bool(_)) => {
                self.of_integers(op, Kind::I8)?.stored_as(Kind::Bool).ok()
            }
            (ScalarOp::Min | ScalarOp::Max, data) => self.of_integers(op, data.kind()),
            _ => None,
        }
    }

    /// A sum, minimum or maximum that `kind` holds.
    fn of_integers(&self, op: ScalarOp, kind: Kind) -> Option<Array> {
        fn run<T: Integer + Default>(neighbours: &Neighbours<'_>, op: ScalarOp) -> Option<Array> {
            let items = neighbours.array.data().to::<T>().ok()?;
            match op {
                ScalarOp::Plus => neighbours.totals(&items, combine::<T, SUM>, |_| true),
                ScalarOp::Min => neighbours.totals(&items, T::min, |_| true),
                _ => neighbours.totals(&items, T::max, |_| true),
            }
        }
        match kind {
            Kind::I8 => run::<i8>(self, op),
            Kind::I16 => run::<i16>(self, op),
            Kind::I32 => run::<i32>(self, op),
            Kind::I64 => run::<i64>(self, op),
            _ => None,
        }
    }

    /// The sum of each item's neighbours times their `weights`, if they all `are_valid`. `items` are the array's.
    pub fn weighted<T: Item + Add<Output = T> + Mul<Output = T>>(
        &self,
        items: &[T],
        weights: &[T],
        are_valid: impl Fn(&[T]) -> bool + Sync,
    ) -> Option<Vec<T>> {
        let shifts = self.offsets.last()?;
        self.area()?;
        self.by_rows(items, &|rows, _, out, slots| {
            out.fill(T::default());
            for (row, weights) in rows.iter().zip(weights.chunks(shifts.len())) {
                for (&shift, &weight) in shifts.iter().zip(weights) {
                    let (to, from) = ((-shift).max(0) as usize, shift.max(0) as usize);
                    let pairs = out[to..].iter_mut().zip(&row[from..]);
                    vectorised(|| pairs.for_each(|(total, &item)| *total = *total + weight * item));
                }
            }
            are_valid(out).then(|| slots.copy(out))
        })
    }

    fn totals<T: Flat + Default>(
        &self,
        items: &[T],
        combine: impl Fn(T, T) -> T + Copy + Sync,
        is_valid: impl Fn(T) -> bool + Copy + Sync,
    ) -> Option<Array> {
        Some(Array::new(self.array.shape(), self.combined(items, combine, is_valid)?))
    }

    fn combined<T: Item>(
        &self,
        items: &[T],
        combine: impl Fn(T, T) -> T + Copy + Sync,
        is_valid: impl Fn(T) -> bool + Copy + Sync,
    ) -> Option<Vec<T>> {
        let shifts = self.offsets.last()?;
        self.by_rows(items, &|rows, padded, out, slots| {
            let width = out.len();
            let margin = (padded.len() - width) / 2;
            combine_rows(&mut padded[margin..margin + width], rows.iter().copied(), combine);
            if self.wraps {
                padded.copy_within(width..width + margin, 0);
                padded.copy_within(margin..2 * margin, margin + width);
            }
            let shifted = |shift: &i64| &padded[(margin as i64 + shift) as usize..][..width];
            let checked = move |total| (total, !is_valid(total));
            // The last two shifts are taken as the result is written.
            let (head, last) = match &shifts[..] {
                [first, second, last] => (shifted(first), [second, last].map(shifted)),
                [first @ .., second, last] if !first.is_empty() => {
                    combine_rows(out, first.iter().map(shifted), combine);
                    (&*out, [second, last].map(shifted))
                }
                _ => {
                    combine_rows(out, shifts.iter().map(shifted), combine);
                    return slots.extend_checked(out.iter().copied().map(checked));
                }
            };
            let totals = head.iter().zip(last[0]).zip(last[1]).map(move |((&x, &y), &z)| combine(combine(x, y), z));
            vectorised(
                #[inline(always)]
                || slots.extend_checked(totals.map(checked)),
            )
        })
    }

    /// Calls `each` for every row with its neighbouring rows, a row of zeros with margins, a spare row, and its slots.
    fn by_rows<T: Item>(&self, items: &[T], each: &Row<'_, T>) -> Option<Vec<T>> {
        let (&width, frame) = self.array.shape().split_last()?;
        let reach = |axis: usize| self.offsets[axis].iter().map(|shift| shift.unsigned_abs() as usize).max();
        let (margin, height) = (reach(frame.len())?, frame.last().copied().unwrap_or(1));
        // Away from the top and bottom, a row's neighbours follow those of the row before.
        let inner = frame.len().checked_sub(1).and_then(reach).map_or(0..0, |reach| reach + 1..height - reach);
        let zeros = memory::filled(width, T::default()).ok()?;
        let work = |range: std::ops::Range<usize>, slots: &mut parallel::Slots<'_, T>| {
            let (mut padded, mut out) =
                (memory::filled(width + 2 * margin, T::default()).ok()?, memory::filled(width, T::default()).ok()?);
            let (mut near, mut rows) = (Vec::<Option<usize>>::new(), Vec::new());
            for row in range.start / width..range.end / width {
                if !near.is_empty() && inner.contains(&(row % height)) {
                    for row in near.iter_mut().flatten() {
                        *row += 1;
                    }
                } else {
                    near.clear();
                    self.visit_rows(frame, row, 0, &mut |row| near.push(row));
                }
                rows.clear();
                rows.extend(near.iter().map(|row| row.map_or(&zeros[..], |row| &items[row * width..][..width])));
                each(&rows, &mut padded, &mut out, slots)?;
            }
            Some(())
        };
        parallel::fill(items.len(), (8 * GRAIN / size_of::<T>()).next_multiple_of(width), &work).ok()?
    }

    /// Gives `visit` the number of each neighbouring row in `frame`, or `None` for one that lies outside.
    fn visit_rows(&self, frame: &[usize], row: usize, axis: usize, visit: &mut dyn FnMut(Option<usize>)) {
        let Some(&length) = frame.get(axis) else { return visit(Some(row)) };
        let stride: usize = frame[axis + 1..].iter().product();
        let position = row / stride % length;
        for offset in &self.offsets[axis] {
            let near = position as i64 + offset;
            let wrapped = near + length as i64 * (i64::from(near < 0) - i64::from(near >= length as i64));
            let moved = row - position * stride + wrapped as usize * stride;
            let is_inside = self.wraps || wrapped == near;
            self.visit_rows(frame, moved, axis + 1, &mut |row| visit(row.filter(|_| is_inside)));
        }
    }
}

/// What the loops work in. Its default is zero.
pub(super) trait Item: Copy + Default + Send + Sync + 'static {}

impl<T: Copy + Default + Send + Sync + 'static> Item for T {}

type Row<'a, T> = dyn Fn(&[&[T]], &mut [T], &mut [T], &mut parallel::Slots<'_, T>) -> Option<()> + Sync + 'a;

/// Sets `totals` to the combination of `rows`, taking up to three in a pass.
fn combine_rows<'a, T: Copy + 'a>(totals: &mut [T], mut rows: impl Iterator<Item = &'a [T]>, f: impl Fn(T, T) -> T) {
    vectorised(
        #[inline(always)]
        || {
            match (rows.next(), rows.next(), rows.next()) {
                (Some(x), Some(y), Some(z)) => {
                    let items = x.iter().zip(y).zip(z);
                    for (total, ((&x, &y), &z)) in totals.iter_mut().zip(items) {
                        *total = f(f(x, y), z);
                    }
                }
                (Some(x), Some(y), None) => {
                    for (total, (&x, &y)) in totals.iter_mut().zip(x.iter().zip(y)) {
                        *total = f(x, y);
                    }
                }
                (x, ..) => x.into_iter().for_each(|x| totals.copy_from_slice(&x[..totals.len()])),
            }
            for row in rows {
                for (total, &item) in totals.iter_mut().zip(row) {
                    *total = f(*total, item);
                }
            }
        },
    );
}
