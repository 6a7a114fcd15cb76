//! Reductions and scans of scalar functions over flat numeric storage that is not empty.
//!
//! Each declines what it has no loop for, and the caller then goes item by item. Sums and products that
//! floats or integers could not keep exact are taken again as [`Total`]s.

use super::lanes::Lanes;
use crate::array::integer::{add_exactly, is_in_wide_range, is_integer, is_small};
use crate::array::{Flat, Kind, Slice};
use crate::prim::ScalarOp::{self, *};
use crate::prim::scalar::Total;
use crate::simd::{LARGE_BYTES, all_finite, every, read_ahead, vectorised};
use crate::{Array, Result, memory};

/// How many partial results a long lane keeps, so that the loop vectorises.
const PARTIALS: usize = 32;

#[derive(Clone, Copy)]
pub(super) enum Pass {
    Reduce,
    Scan,
}

impl Pass {
    /// Applies an associative and commutative `f` along the lanes.
    fn run<T: Copy, R: Copy + From<T>>(self, items: &[T], lanes: Lanes, f: impl Fn(R, R) -> R) -> Result<Vec<R>> {
        let is_scan = matches!(self, Self::Scan);
        let mut results: Vec<R> = memory::reserve(if is_scan { items.len() } else { items.len() / lanes.length })?;
        for block in items.chunks_exact(lanes.length * lanes.stride) {
            let (first, rest) = block.split_at(lanes.stride);
            let start = results.len();
            results.extend(first.iter().map(|&item| R::from(item)));
            match (self, lanes.stride) {
                (Self::Reduce, 1) => results[start] = reduce_lane(results[start], rest, &f),
                (Self::Scan, 1) => {
                    let mut total = results[start];
                    results.extend(rest.iter().map(|&item| {
                        total = f(total, item.into());
                        total
                    }));
                }
                (_, stride) => {
                    for row in rest.chunks_exact(stride) {
                        if is_scan {
                            results.extend_from_within(results.len() - stride..);
                        }
                        let last_row = results.len() - stride;
                        let pairs = results[last_row..].iter_mut().zip(row);
                        vectorised(|| pairs.for_each(|(total, &item)| *total = f(*total, item.into())));
                    }
                }
            }
        }
        Ok(results)
    }

    fn extreme<T: Flat + PartialOrd>(self, op: ScalarOp, items: &[T], lanes: Lanes) -> Result<Option<Array>> {
        Ok(Some(Array::vector(match op {
            Min => self.run(items, lanes, |x: T, y| if x < y { x } else { y })?,
            _ => self.run(items, lanes, |x: T, y| if x > y { x } else { y })?,
        })))
    }

    fn exact_sums<T: Copy>(self, items: &[T], lanes: Lanes) -> Result<Option<Array>>
    where
        Total: From<T>,
    {
        let totals = self.run(items, lanes, |x: Total, y| x + y)?;
        Total::stored(&[totals.len()], &totals)
    }

    fn float_sums(self, items: &[f64], lanes: Lanes) -> Result<Option<Array>> {
        let totals = self.run(items, lanes, |x: f64, y| x + y)?;
        let is_plainly_right = match self {
            // A fraction in a total shows that its terms were not all integers.
            Self::Reduce => every(&totals, |total| is_small(total) & !is_integer(total)),
            Self::Scan => every(&totals, is_small),
        };
        if is_plainly_right || (all_finite(&totals) && add_exactly(items, lanes.length as f64)) {
            return Ok(Some(Array::vector(totals)));
        }
        self.exact_sums(items, lanes)
    }

    fn float_products(self, items: &[f64], lanes: Lanes) -> Result<Option<Array>> {
        let totals = self.run(items, lanes, |x: f64, y| x * y)?;
        if every(&totals, |total| total.is_finite() & !is_in_wide_range(total)) {
            return Ok(Some(Array::vector(totals)));
        }
        let totals = self.run(items, lanes, |x: Total, y| x * y)?;
        Total::stored(&[totals.len()], &totals)
    }

    pub fn flat(self, op: ScalarOp, data: Slice, lanes: Lanes) -> Result<Option<Array>> {
        Ok(match (op, data) {
            (Plus, Slice::Bool(bits)) if matches!(self, Self::Reduce) && lanes.stride == 1 => {
                let starts = (0..bits.len()).step_by(lanes.length);
                let counts = starts.map(|start| bits.count_in(start..start + lanes.length) as i64);
                Some(Array::vector(memory::collect(counts.len(), counts)?).narrowed())
            }
            (Plus, _) if data.kind() < Kind::I64 => self.flat(op, Slice::I64(&data.to()?), lanes)?.map(Array::narrowed),
            (Plus, Slice::I64(items)) if sums_fit(items, lanes.length) => {
                Some(Array::vector(self.run(items, lanes, |x: i64, y| x + y)?))
            }
            (Plus, Slice::I64(items)) => self.exact_sums(items, lanes)?,
            (Plus, Slice::Float(items)) => self.float_sums(items, lanes)?,
            (Plus, Slice::Nested(_)) if let Some(items) = Total::each(data)? => self.exact_sums(&items, lanes)?,
            (Times, Slice::Float(items)) => self.float_products(items, lanes)?,
            (And | Times | Min, Slice::Bool(_)) => self.extreme::<i8>(Min, &data.to()?, lanes)?.map(Array::narrowed),
            (Or | Max, Slice::Bool(_)) => self.extreme::<i8>(Max, &data.to()?, lanes)?.map(Array::narrowed),
            (Equal | NotEqual, Slice::Bool(_)) => Some(
                Array::vector(self.run(&data.to::<i8>()?, lanes, |x: i8, y| x ^ y ^ i8::from(op == Equal))?).narrowed(),
            ),
            (Min | Max, Slice::I16(items)) => self.extreme(op, items, lanes)?,
            (Min | Max, Slice::I32(items)) => self.extreme(op, items, lanes)?,
            (Min | Max, Slice::I8(items)) => self.extreme(op, items, lanes)?,
            (Min | Max, Slice::I64(items)) => self.extreme(op, items, lanes)?,
            (Min | Max, Slice::Float(items)) => self.extreme(op, items, lanes)?,
            _ => None,
        })
    }
}

fn reduce_lane<T: Copy, R: Copy + From<T>>(first: R, rest: &[T], f: &impl Fn(R, R) -> R) -> R {
    let (chunks, tail) = rest.as_chunks::<PARTIALS>();
    let total = tail.iter().fold(first, |total, &item| f(total, item.into()));
    let Some((head, chunks)) = chunks.split_first() else { return total };
    let is_large = size_of_val(rest) >= LARGE_BYTES;
    let mut partials = head.map(R::from);
    vectorised(
        #[inline(always)]
        || {
            for chunk in chunks {
                if is_large {
                    read_ahead(chunk);
                }
                partials.iter_mut().zip(chunk).for_each(|(partial, &item)| *partial = f(*partial, item.into()));
            }
        },
    );
    partials.into_iter().fold(total, f)
}

/// Whether no sum of `terms` items can overflow, by a bound on their magnitudes.
pub(super) fn sums_fit(items: &[i64], terms: usize) -> bool {
    let bound = vectorised(|| items.iter().fold(0, |bits, &item| bits | (item ^ (item >> 63))));
    bound.saturating_add(1).checked_mul(terms as i64).is_some()
}
