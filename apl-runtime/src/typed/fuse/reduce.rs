//! Sums, minima and maxima of a pass: of a vector, of each row, or of each column.

use super::loops::{Job, LANES};
use super::node::Class;
use super::pass::{BLOCK, Order, Pass};
use crate::Array;
use crate::array::ScalarOp;
use crate::array::integer::{add_exactly, bound_on_terms, is_integer};
use crate::base::memory;
use crate::base::parallel::{self, GRAIN};
use crate::base::simd::{self, math, vectorised};
use crate::prim::arithmetic::{max, min, plus};
use crate::prim::scalar::Total;
use std::ops::Range;

/// Columns are totalled in at most this many bands of rows, each with a row of its own.
const MOST_BANDS: usize = 16;
const FEWEST_BAND_ROWS: usize = 64;

impl Pass<'_> {
    pub fn reduce(&self, op: ScalarOp, along_first: bool) -> Option<Array> {
        match (op, self.class) {
            (ScalarOp::Plus, Class::Float) if self.shape.len() == 1 => self.float_sum(),
            (ScalarOp::Plus, _) if self.shape.len() == 1 => self.integer_sum(),
            (ScalarOp::Plus, class) => self.fold(along_first, class.max(Class::Int), op, plus::unchecked),
            (ScalarOp::Min, class) | (ScalarOp::And, class @ Class::Bool) => {
                self.fold(along_first, class, ScalarOp::Min, min::unchecked)
            }
            (ScalarOp::Max, class) | (ScalarOp::Or, class @ Class::Bool) => {
                self.fold(along_first, class, ScalarOp::Max, max::unchecked)
            }
            _ => None,
        }
    }

    fn float_sum(&self) -> Option<Array> {
        let part = |range: Range<usize>| {
            let (mut sums, bound) = ([0.0; LANES], bound_on_terms(range.len()));
            self.blocks(range.clone(), Order::Any, |blocks, count| {
                (self.run)(blocks, Job::Sum { sums: &mut sums, count, bound }).then_some(())
            })?;
            // Right to left, so that a short sum has APL's order.
            let sum = sums.iter().rev().sum::<f64>();
            if sum.is_finite() { Some(Total::from(sum)) } else { self.large_sum(range) }
        };
        let total = match self.count() {
            count @ ..=GRAIN => part(0..count)?,
            count => parallel::map(count, self.grain(GRAIN), &part)?.into_iter().reduce(plus::unchecked)?,
        };
        total.float().is_finite().then(|| total.scalar().into())
    }

    /// The sum of items that may be too large for floats to add exactly.
    fn large_sum(&self, range: Range<usize>) -> Option<Total> {
        let mut total = Total::default();
        self.results(range, BLOCK, &mut |block| {
            if !block.iter().all(|&item| is_integer(item)) {
                let mut sums = [0.0; LANES];
                fold_lanes(&mut sums, block, plus::unchecked);
                total = total + Total::Rounded(sums.iter().rev().sum());
            } else {
                total = block.iter().fold(total, |total, &item| total + item.into());
            }
            Some(())
        })?;
        Some(total)
    }

    fn integer_sum(&self) -> Option<Array> {
        let part = |range| {
            let mut total = 0_i64;
            // A block of items below 2*51 cannot overflow.
            self.results(range, BLOCK, &mut |block| {
                total = total.checked_add(vectorised(|| block.iter().map(|&item| math::to_int(item)).sum()))?;
                Some(())
            })?;
            Some(total)
        };
        parallel::map(self.count(), self.grain(GRAIN), &part)?.into_iter().try_fold(0, i64::checked_add).map(Array::int)
    }

    fn fold(&self, along_first: bool, class: Class, op: ScalarOp, combine: impl Combine) -> Option<Array> {
        let start = identity(op);
        match *self.shape {
            [] => None,
            [count] => {
                let parts = parallel::map(count, self.grain(GRAIN), &|range| self.fold_range(range, start, combine))?;
                Some(super::scalar(parts.into_iter().fold(start, combine), class))
            }
            [rows, ..] if along_first => self.fold_columns(rows, class, op, combine),
            [ref frame @ .., length] => self.gather(frame, class, GRAIN / length, &|rows, write| {
                let mut finish = |totals: &[f64]| simd::all_finite(totals).then(|| write(totals))?;
                if length > BLOCK {
                    return self.fold_long_rows(rows, length, op, combine, &mut |total| finish(&[total]));
                }
                let totals = &mut simd::Aligned([0.0; BLOCK]).0;
                self.results(rows.start * length..rows.end * length, BLOCK / length * length, &mut |block| {
                    self.require_exact_totals(op, block, length)?;
                    let totals = &mut totals[..block.len() / length];
                    fold_rows(block, length, totals, start, combine);
                    finish(totals)
                })
            }),
        }
    }

    /// Whether floats are sure to total `count` integers like those of `block` exactly.
    fn require_exact_totals(&self, op: ScalarOp, block: &[f64], count: usize) -> Option<()> {
        // Totals reach integer storage by `math::to_int`, which has a quarter of the range.
        let terms = count * if self.class == Class::Int { 4 } else { 1 };
        (op != ScalarOp::Plus || self.class == Class::Bool || add_exactly(block, terms)).then_some(())
    }

    fn fold_long_rows(
        &self,
        rows: Range<usize>,
        length: usize,
        op: ScalarOp,
        combine: impl Combine,
        finish: &mut dyn FnMut(f64) -> Option<()>,
    ) -> Option<()> {
        let start = identity(op);
        let (mut lanes, mut missing) = ([start; LANES], length);
        self.results(rows.start * length..rows.end * length, BLOCK, &mut |mut block| {
            self.require_exact_totals(op, block, length)?;
            if let Some(end_of_row) = block.split_off(..missing) {
                fold_lanes(&mut lanes, end_of_row, combine);
                finish(std::mem::replace(&mut lanes, [start; LANES]).into_iter().fold(start, combine))?;
                missing = length;
            }
            fold_lanes(&mut lanes, block, combine);
            missing -= block.len();
            Some(())
        })
    }

    fn fold_range(&self, range: Range<usize>, start: f64, combine: impl Combine) -> Option<f64> {
        let mut lanes = [start; LANES];
        self.results(range, BLOCK, &mut |block| {
            fold_lanes(&mut lanes, block, combine);
            Some(())
        })?;
        Some(lanes.into_iter().fold(start, combine))
    }

    fn fold_columns(&self, rows: usize, class: Class, op: ScalarOp, combine: impl Combine) -> Option<Array> {
        let start = identity(op);
        let width = self.count() / rows;
        let add = |totals: &mut [f64], items: &[f64]| {
            vectorised(|| totals.iter_mut().zip(items).for_each(|(total, &item)| *total = combine(*total, item)));
        };
        let band = |band: Range<usize>| {
            let (mut totals, mut column) = (memory::filled(width, start).ok()?, 0);
            self.results(band.start * width..band.end * width, BLOCK, &mut |mut block| {
                self.require_exact_totals(op, block, rows)?;
                while !block.is_empty() {
                    let piece = block.split_off(..block.len().min(width - column))?;
                    add(&mut totals[column..], piece);
                    column = if column + piece.len() == width { 0 } else { column + piece.len() };
                }
                Some(())
            })?;
            Some(totals)
        };
        let height = rows.div_ceil(MOST_BANDS).max(FEWEST_BAND_ROWS).max(GRAIN / width);
        let totals = parallel::map(rows, self.grain(height), &band)?.into_iter().reduce(|mut totals, band| {
            add(&mut totals, &band);
            totals
        })?;
        simd::all_finite(&totals).then_some(())?;
        if class == Class::Float {
            return Some(Array::new(&self.shape[1..], totals));
        }
        self.gather(&self.shape[1..], class, GRAIN, &|range, write| write(&totals[range]))
    }
}

/// Where a sum, minimum or maximum starts.
fn identity(op: ScalarOp) -> f64 {
    match op {
        ScalarOp::Min => f64::MAX,
        ScalarOp::Max => f64::MIN,
        _ => 0.0,
    }
}

trait Combine: Fn(f64, f64) -> f64 + Copy + Sync {}

impl<F: Fn(f64, f64) -> f64 + Copy + Sync> Combine for F {}

fn fold_lanes(lanes: &mut [f64; LANES], block: &[f64], combine: impl Combine) {
    let (rows, rest) = block.as_chunks::<LANES>();
    *lanes =
        vectorised(|| rows.iter().fold(*lanes, |lanes, row| std::array::from_fn(|at| combine(lanes[at], row[at]))));
    lanes.iter_mut().zip(rest).for_each(|(lane, &item)| *lane = combine(*lane, item));
}

/// Short rows go right to left, as in APL. The commonest lengths have loops of their own, which unroll.
fn fold_rows(block: &[f64], length: usize, totals: &mut [f64], start: f64, combine: impl Combine) {
    #[inline(always)]
    fn short(block: &[f64], length: usize, totals: &mut [f64], combine: impl Combine) {
        for (total, row) in totals.iter_mut().zip(block.chunks_exact(length)) {
            *total = row[..length - 1].iter().rev().fold(row[length - 1], |total, &item| combine(item, total));
        }
    }
    match length {
        2 => vectorised(|| short(block, 2, totals, combine)),
        3 => vectorised(|| short(block, 3, totals, combine)),
        4 => vectorised(|| short(block, 4, totals, combine)),
        8 => short(block, 8, totals, combine),
        ..32 => short(block, length, totals, combine),
        _ => totals.iter_mut().zip(block.chunks_exact(length)).for_each(|(total, row)| {
            let mut lanes = [start; LANES];
            fold_lanes(&mut lanes, row, combine);
            *total = lanes.into_iter().fold(start, combine);
        }),
    }
}
