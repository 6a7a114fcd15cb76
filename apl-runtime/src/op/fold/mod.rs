//! Reductions and scans of scalar functions over flat numbers, along an axis of at least two items.
//!
//! | Items | Functions | Way |
//! |---|---|---|
//! | Booleans | `+`, and any with a Boolean result | counts and words of bits |
//! | integers | `+ ⌈ ⌊` | the narrowest type that the length allows |
//! | floats | `+ × ⌈ ⌊` | floats, and again as [`Total`]s where those may have rounded an integer |
//!
//! Each entry declines what it has no loop for, and the caller then goes by slices or item by item.

mod boolean_scans;
mod booleans;
mod gate;
mod loops;
mod scans;
pub(super) mod small;

pub(super) use gate::{Gate, Monoid, word_of};

use super::fibres::Fibres;
use crate::array::ScalarOp::{self, *};
use crate::array::integer::{add_exactly, are_small_terms, is_in_wide_range, is_integer, is_small};
use crate::array::{Draft, Flat, Integer, Kind, Slice, SliceMut, each_integer};
use crate::base::memory;
use crate::base::simd::running::{LEAST, MOST, SUM};
use crate::base::simd::{all_finite, every_float, vectorised};
use crate::prim::arithmetic::{max, min, minus, plus, times};
use crate::prim::scalar::{Extended, Total};
use crate::{Array, Context, Result};
use loops::{Combine, FEW, in_any_order, in_partials};
use std::ops::Add;

/// The smaller of two floats. Adding zero keeps a loop that stores it over one of them from using slow masked stores.
#[inline(always)]
pub(crate) fn least(a: f64, w: f64) -> f64 {
    min::unchecked(a, w) + 0.0
}

/// Like [`least`].
#[inline(always)]
pub(crate) fn greatest(a: f64, w: f64) -> f64 {
    max::unchecked(a, w) + 0.0
}

/// A fraction in a sum shows that its terms were not all integers.
#[inline(always)]
fn is_plain_sum(total: f64) -> bool {
    is_small(total) & !is_integer(total)
}

#[inline(always)]
fn is_plain_product(total: f64) -> bool {
    total.is_finite() & !is_in_wide_range(total)
}

/// Whether it is worth looking for Booleans in wider storage.
fn is_logical(op: ScalarOp) -> bool {
    op.is_predicate() || matches!(op, And | Or)
}

/// `w` with every other item of each fibre negated, so that its sums are those of `-`.
fn alternated(cx: &Context, w: &Array, fibres: Fibres) -> Result<Option<Array>> {
    if w.kind() > Kind::Float || w.data().has_wide() {
        return Ok(None);
    }
    let is_even = fibres.length.is_multiple_of(2) || w.len() == fibres.length * fibres.stride;
    let signs = (0..if is_even { 2 } else { fibres.length }).map(|at| 1 - 2 * (at % 2) as i8);
    let signs = Array::vector(memory::collect(signs.len(), signs)?);
    Times.paired(cx, w.shape(), Extended { array: &signs, times: fibres.stride }, Extended::of(w)).map(Some)
}

/// An array of `shape` that holds the reduction of each fibre.
#[inline(never)]
pub(super) fn reduce(cx: &Context, op: ScalarOp, w: &Array, fibres: Fibres, shape: &[usize]) -> Result<Option<Array>> {
    let (job, data, length) = (Reduction { fibres, shape }, w.data(), fibres.length as u64);
    if (w.kind() == Kind::Bool || is_logical(op))
        && let Some(gate) = Gate::of(op)
        && let Some(mask) = w.as_mask()?
    {
        return booleans::reduce(gate, mask.bits(), fibres, shape).map(Some);
    }
    Ok(Some(match (op, data) {
        (Plus, Slice::Bool(bits)) if fibres.stride == 1 => booleans::count_rows(bits, fibres.length, shape)?,
        (Plus, Slice::Bool(bits)) if fibres.length * fibres.stride >= 512 && length >> 31 == 0 => {
            booleans::count_columns(bits, fibres, shape)?
        }
        (Plus, Slice::I8(items)) if length <= 1 << 8 => job.sums::<_, i16, i16>(items)?,
        (Plus, Slice::I8(items)) if length <= 1 << 24 => job.sums::<_, i16, i32>(items)?,
        (Plus, Slice::Bool(_)) => return reduce(cx, op, &w.clone().stored_as(Kind::I8)?, fibres, shape),
        (Plus, Slice::I16(items)) if length <= 1 << 16 => job.sums::<_, i32, i32>(items)?,
        (Plus, Slice::I8(_) | Slice::I16(_)) => job.sums::<i16, i32, i64>(&data.to()?)?.narrowed(),
        (Plus, Slice::I32(items)) if length <= 1 << 32 => job.run(items, plus::unchecked, sum_in_halves)?.narrowed(),
        (Plus, Slice::I64(items)) if sums_fit(items, fibres.length) => {
            job.run(items, plus::unchecked::<i64>, |fibre| fibre.iter().sum())?
        }
        (Minus, Slice::Float(items)) if fibres.length < loops::LONG => {
            let totals = job.floats(items, minus::unchecked)?;
            let differences = totals.written().raw();
            if !(every_float(differences, is_plain_sum)
                || (all_finite(differences) && add_exactly(items, fibres.length)))
            {
                return Ok(None);
            }
            totals.finish()
        }
        (Minus, _)
            if fibres.length >= loops::LONG
                && length.is_multiple_of(2)
                && w.kind() <= Kind::Float
                && !data.has_wide() =>
        {
            // The items at even positions and those at odd ones are two fibres, side by side.
            let halves = Fibres { length: fibres.length / 2, stride: 2 * fibres.stride, ..fibres };
            let pairs = [w.len() / (fibres.length * fibres.stride), 2, fibres.stride];
            let Some(sums) = reduce(cx, Plus, w, halves, &pairs)? else { return Ok(None) };
            let side = |start| Fibres { axis: 1, length: 2, stride: fibres.stride }.slice(&sums, shape, start, 1);
            Minus.dyadic(cx, side(0)?, side(1)?)?
        }
        (Plus, Slice::Float(items)) => {
            let totals = job.floats(items, plus::unchecked)?;
            let sums = totals.written().raw();
            if !(every_float(sums, is_plain_sum) || (all_finite(sums) && add_exactly(items, fibres.length))) {
                return job.exactly(data, plus::unchecked);
            }
            totals.finish()
        }
        (Plus, Slice::Complex(_)) if add_exactly(data.raw(), fibres.length) => {
            let mut totals = Draft::new(Kind::Complex, shape)?;
            loops::plainly(data.raw::<crate::Complex>(), fibres, totals.items(), plus::unchecked::<crate::Complex>);
            return Ok(all_finite(totals.written().raw()).then(|| totals.finish()));
        }
        (Plus, Slice::I32(_) | Slice::I64(_) | Slice::Nested(_)) => return job.exactly(data, plus::unchecked),
        (Minus, _) if length > 2 && (fibres.length >= loops::LONG || w.len() > FEW) => {
            return alternated(cx, w, fibres)?.map_or(Ok(None), |terms| reduce(cx, Plus, &terms, fibres, shape));
        }
        (Times, _) if products_fit(data, fibres.length) => {
            let times = times::unchecked;
            job.run::<i32, i32>(&data.to()?, times, |fibre| in_any_order(fibre, 1, times))?.narrowed()
        }
        (Times, _) if w.kind() <= Kind::Float && !data.has_wide() => {
            let totals = job.floats(&data.to()?, times::unchecked)?;
            if !every_float(totals.written().raw(), is_plain_product) {
                return job.exactly(data, times::unchecked);
            }
            if w.kind() == Kind::Float { totals.finish() } else { totals.finish().narrowed() }
        }
        (Min, Slice::Float(items)) => job.floats(items, min::unchecked)?.finish(),
        (Max, Slice::Float(items)) => job.floats(items, max::unchecked)?.finish(),
        (Min, _) => each_integer!(Slice, data, |items| job.extremes(items, Ord::min)?, _ => return Ok(None)),
        (Max, _) => each_integer!(Slice, data, |items| job.extremes(items, Ord::max)?, _ => return Ok(None)),
        _ => return Ok(None),
    }))
}

#[derive(Clone, Copy)]
struct Reduction<'a> {
    fibres: Fibres,
    shape: &'a [usize],
}

impl Reduction<'_> {
    #[inline(always)]
    fn run<T: Copy, R: Flat + From<T>>(
        self,
        items: &[T],
        f: impl Combine<R>,
        long: impl Fn(&[T]) -> R,
    ) -> Result<Array> {
        let mut totals = Draft::new(R::KIND, self.shape)?;
        loops::reduce(items, self.fibres, totals.items(), f, long);
        Ok(totals.finish())
    }

    /// Long fibres are added as `Part`, which is twice as wide as `T`, in pieces too short to overflow it.
    fn sums<T: Integer, Part, R>(self, items: &[T]) -> Result<Array>
    where
        Part: Integer + From<T> + Add<Output = Part>,
        R: Integer + From<T> + From<Part> + Add<Output = R>,
    {
        self.run(
            items,
            plus::unchecked::<R>,
            #[inline(always)]
            |fibre| {
                let mut total = R::wrapping(0);
                for piece in fibre.chunks(1 << (8 * size_of::<T>())) {
                    total = total + <R as From<Part>>::from(in_any_order(piece, Part::wrapping(0), plus::unchecked));
                }
                total
            },
        )
    }

    fn extremes<T: Integer>(self, items: &[T], f: impl Combine<T>) -> Result<Array> {
        self.run(
            items,
            f,
            #[inline(always)]
            move |fibre| in_any_order(fibre, fibre[0], f),
        )
    }

    /// The totals may not be finite.
    fn floats(self, items: &[f64], f: impl Combine<f64>) -> Result<Draft> {
        let mut totals = Draft::new(Kind::Float, self.shape)?;
        loops::reduce(
            items,
            self.fibres,
            totals.items(),
            f,
            #[inline(always)]
            move |fibre| in_partials(fibre, f),
        );
        Ok(totals)
    }

    fn exactly(self, data: Slice<'_>, f: fn(Total, Total) -> Total) -> Result<Option<Array>> {
        let Some(items) = Total::each(data)? else { return Ok(None) };
        let mut totals = memory::filled(items.len() / self.fibres.length, Total::default())?;
        loops::plainly(&items, self.fibres, &mut totals, f);
        Total::stored(self.shape, &totals)
    }
}

/// The sum of the high halves, and a sum that wraps, between them give the whole without widening any item.
#[inline(always)]
fn sum_in_halves(fibre: &[i32]) -> i64 {
    let mut total = 0;
    for piece in fibre.chunks(1 << 16) {
        let add = |(high, all): (i32, i32), &item: &i32| (high + (item >> 16), all.wrapping_add(item));
        let (high, all) = piece.iter().fold((0, 0), add);
        total += (i64::from(high) << 16) + i64::from(all.wrapping_sub(high << 16) as u32);
    }
    total
}

/// Whether no sum of `terms` items can overflow, by a bound on their magnitudes.
fn sums_fit(items: &[i64], terms: usize) -> bool {
    let bound = vectorised(|| items.iter().fold(0, |bits, &item| bits | (item ^ (item >> 63))));
    bound.saturating_add(1).checked_mul(terms as i64).is_some()
}

/// Whether the items are integers, and every product of `terms` of them fits 32 bits.
fn products_fit(data: Slice<'_>, terms: usize) -> bool {
    let bound =
        |(least, most): (i64, i64)| least.unsigned_abs().max(most.unsigned_abs()).checked_pow(terms.min(99) as u32);
    data.kind().is_integer() && data.range().and_then(bound).is_some_and(|bound| bound >> 31 == 0)
}

/// A type that holds every sum of up to `terms` of the items, if they are integers and there is one.
pub(crate) fn kind_of_sums(data: Slice<'_>, terms: usize) -> Option<Kind> {
    let terms = i64::try_from(terms).ok().filter(|_| data.kind().is_integer())?;
    let holding = |(least, most): (i64, i64)| {
        Some(Kind::of_range(least.checked_mul(terms)?, most.checked_mul(terms)?).max(data.kind()).max(Kind::I8))
    };
    if data.kind() == Kind::Bool { holding((0, 1)) } else { holding(data.range()?) }
}

/// The scan of each fibre. Only success may take the value out of `w`.
pub(super) fn scan(cx: &Context, op: ScalarOp, w: &mut Array, fibres: Fibres) -> Result<Option<Array>> {
    if (w.kind() == Kind::Bool || is_logical(op))
        && let Some(gate) = Gate::of(op)
        && let Some(mask) = w.as_mask()?
    {
        return boolean_scans::scan(gate, mask.bits(), fibres, w.shape()).map(Some);
    }
    let (own, data) = (w.kind(), w.data());
    let kind = match op {
        Minus => return alternated(cx, w, fibres)?.map_or(Ok(None), |mut terms| scan(cx, Plus, &mut terms, fibres)),
        Min | Max if own <= Kind::Float => own,
        Plus if own == Kind::Float => own,
        Plus if let Some(kind) = kind_of_sums(data, fibres.length) => kind,
        Plus if own == Kind::Nested || own.is_integer() => return scan_exactly(w, fibres, plus::unchecked),
        Times if own <= Kind::Float && !data.has_wide() => Kind::Float,
        _ => return Ok(None),
    };
    let cannot_fail = || match (op, data) {
        (Plus, Slice::Float(items)) => are_small_terms(items, fibres.length),
        _ => op != Times,
    };
    if kind == own && w.is_unique() && cannot_fail() {
        let mut totals = Draft::taken_from(w, kind)?;
        scan_into(op, None, totals.data(), fibres);
        return Ok(Some(totals.finish()));
    }
    let mut totals = Draft::new(kind, w.shape())?;
    if scan_into(op, Some(data), totals.data(), fibres) {
        return Ok(Some(if op == Times && own != kind { totals.finish().narrowed() } else { totals.finish() }));
    }
    scan_exactly(w, fibres, if op == Plus { plus::unchecked } else { times::unchecked })
}

/// Gives `false` if floats may have rounded an integer, or overflowed.
fn scan_into(op: ScalarOp, source: Option<Slice<'_>>, out: SliceMut<'_>, fibres: Fibres) -> bool {
    fn integers<T: Integer>(op: ScalarOp, source: Option<Slice<'_>>, out: &mut [T], fibres: Fibres) -> bool {
        match op {
            Plus => scans::integers::<T, SUM>(source, out, fibres),
            Min => scans::integers::<T, LEAST>(source, out, fibres),
            _ => scans::integers::<T, MOST>(source, out, fibres),
        }
        true
    }
    each_integer!(SliceMut, out, |out| integers(op, source, out, fibres),
        SliceMut::Float(out) => match op {
            Plus if source.is_none() => scans::floats(source, out, fibres, plus::unchecked, |_| true),
            Plus => scans::floats(source, out, fibres, plus::unchecked, |totals| every_float(totals, is_small)),
            Times => scans::floats(source, out, fibres, times::unchecked, |totals| every_float(totals, is_plain_product)),
            Min => scans::floats(source, out, fibres, min::unchecked, |_| true),
            _ => scans::floats(source, out, fibres, max::unchecked, |_| true),
        },
        _ => false,
    )
}

fn scan_exactly(w: &Array, fibres: Fibres, f: fn(Total, Total) -> Total) -> Result<Option<Array>> {
    let Some(mut totals) = Total::each(w.data())? else { return Ok(None) };
    scans::plainly(&mut totals, fibres, f);
    Total::stored(w.shape(), &totals)
}
