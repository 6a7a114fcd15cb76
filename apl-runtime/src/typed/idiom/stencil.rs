//! Stencil with an operand that reduces the whole window.

use super::neighbours::Neighbours;
use crate::array::ScalarOp::{self, And, Max, Min, Or, Plus};
use crate::array::integer::add_exactly;
use crate::array::{Builtin, Flat, Kind};
use crate::base::simd::all_finite;
use crate::prim::Take;
use crate::prim::scalar::{DynamicScalar, Total};
use crate::{Array, Context, Function, Result, op};
use std::ops::{Add, Mul};

/// `{finish f/,⍵}⌺sizes`: `f`, `finish`, the operand as written, and `sizes`.
#[derive(Clone, Debug)]
pub struct StencilReduce<F, G, W>(pub F, pub G, pub W, pub Array);

/// `{finish +/,weights×⍵}⌺sizes`: `weights`, `finish`, the operand as written, and `sizes`.
#[derive(Clone, Debug)]
pub struct StencilWeighted<G, W>(pub Array, pub G, pub W, pub Array);

impl<F: Function, G: Function, W: Function> Function for StencilReduce<F, G, W> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        finished(cx, reduced(cx, self.0.builtin(), &self.3, &w), &self.1, &self.2, &self.3, w)
    }
}

impl<G: Function, W: Function> Function for StencilWeighted<G, W> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        finished(cx, weighted(&self.0, &self.3, &w), &self.1, &self.2, &self.3, w)
    }
}

fn finished(
    cx: &Context,
    totals: Option<Array>,
    finish: &dyn Function,
    whole: &dyn Function,
    sizes: &Array,
    w: Array,
) -> Result<Array> {
    match totals {
        Some(totals) => finish.monadic(cx, totals),
        None => op::Stencil(whole, sizes.clone()).monadic(cx, w),
    }
}

/// The windows, if they are odd in size, move by one, and span every axis.
fn windows<'a>(sizes: &Array, w: &'a Array) -> Option<Neighbours<'a>> {
    let sizes = sizes.to_ints("the sizes").ok().filter(|_| sizes.rank() <= 1)?;
    let fits = |(&size, &length): (&i64, &usize)| size > 0 && size % 2 == 1 && size as usize / 2 < length;
    (sizes.len() == w.rank() && w.rank() > 0 && sizes.iter().zip(w.shape()).all(fits)).then(|| Neighbours {
        array: w,
        offsets: sizes.iter().map(|size| (-(size / 2)..=size / 2).collect()).collect(),
        wraps: false,
    })
}

pub(super) fn reduced(cx: &Context, function: Option<Builtin>, sizes: &Array, w: &Array) -> Option<Array> {
    let Builtin::Scalar(op) = function? else { return None };
    let (windows, is_logical) = (windows(sizes, w)?, w.kind() == Kind::Bool && matches!(op, And | Or | Min | Max));
    // Rows of neighbours suit neither bits, nor rows that are very short or too long for the cache.
    if is_logical
        || (matches!(op, Plus | Min | Max) && w.kind() <= Kind::Float && !(16..1 << 14).contains(w.shape().last()?))
    {
        return axis_by_axis(cx, op, &windows).ok();
    }
    windows.reduced(op)
}

/// The n-wise reduction along each axis in turn, of the array with zeros around it.
fn axis_by_axis(cx: &Context, op: ScalarOp, windows: &Neighbours<'_>) -> Result<Array> {
    let mut totals = windows.array.clone();
    for (axis, offsets) in windows.offsets.iter().enumerate().filter(|(_, offsets)| offsets.len() > 1) {
        let (size, length) = (offsets.len() as i64, totals.shape()[axis] as i64);
        let axis = Array::int(axis as i64 + cx.origin());
        for amount in [-(length + size / 2), length + size - 1] {
            totals = Take.with_axis(cx, &axis, Some(amount.into()), totals)?;
        }
        totals = op::Reduce(DynamicScalar(op)).with_axis(cx, &axis, Some(size.into()), totals)?;
    }
    Ok(totals)
}

fn weighted(weights: &Array, sizes: &Array, w: &Array) -> Option<Array> {
    let (windows, kind) = (windows(sizes, w)?, weights.kind().join(w.kind()));
    (kind <= Kind::Float && windows.offsets.iter().map(Vec::len).eq(weights.shape().iter().copied())).then_some(())?;
    let factors = weights.data().to::<f64>().ok()?;
    let reach: f64 = factors.iter().map(|factor| factor.abs()).sum();
    if let Some((least, most)) = kind.is_integer().then(|| w.data().range()).flatten() {
        let bound = (least as f64).abs().max(most as f64).max(1.0) * reach.max(1.0);
        if bound <= i16::MAX.into() {
            return in_integers::<i16>(&windows, weights);
        } else if bound <= i32::MAX.into() {
            return in_integers::<i32>(&windows, weights);
        }
    }
    let items = w.data().to::<f64>().ok()?;
    let has_wide = w.data().has_wide() || weights.data().has_wide();
    if has_wide || !add_exactly(&items, reach.ceil() as usize) {
        let totals = windows.weighted(&Total::each(w.data()).ok()??, &Total::each(weights.data()).ok()??, |_| true)?;
        return Total::stored(w.shape(), &totals).ok()?;
    }
    let totals = windows.weighted(&items, &factors, all_finite)?;
    let totals = Array::new(w.shape(), totals);
    Some(if kind == Kind::Float { totals } else { totals.narrowed() })
}

fn in_integers<T>(windows: &Neighbours<'_>, weights: &Array) -> Option<Array>
where
    T: Flat + Default + Add<Output = T> + Mul<Output = T>,
{
    let totals = windows.weighted::<T>(&windows.array.data().to().ok()?, &weights.data().to().ok()?, |_| true)?;
    Some(Array::new(windows.array.shape(), totals))
}
