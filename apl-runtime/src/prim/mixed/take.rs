//! Take and drop, one axis at a time.

use super::argument::{checked_length, int_vector, no_inverse};
use super::axis::{Run, axis_index, axis_list, from_runs, last_axis, section};
use super::functions;
use super::nest::{enclose_axes, mix_at, mix_items};
use super::reshape::{raise_rank, reshape};
use crate::array::{Kind, Scalar, Shape, shape_text};
use crate::{Array, Context, Error, Result};

functions! {
    /// `↑`: mix (first when `⎕ML≥2`) and take.
    Take {
        monadic: |cx, w| if cx.settings().migration >= 2 { Ok(w.first()) } else { mix_items(w) },
        dyadic: |cx, a, w| take(cx, None, &a, w),
        with_axis: |cx, axis, a, w| match a {
            Some(a) => take(cx, Some(axis), &a, w),
            None if cx.settings().migration >= 2 => Err(Error::syntax("first takes no axis")),
            None => mix_at(cx, axis, w),
        },
        identity: |_, _| Ok(Array::zilde()),
        inverse: |cx, a, w| match a {
            None if cx.settings().migration < 2 => split(w),
            Some(a) if take(cx, None, &a, w.clone())?.shape() == w.shape() => Ok(w),
            _ => Err(no_inverse("↑")),
        },
    }
    /// `↓`: split and drop.
    Drop {
        monadic: |_, w| split(w),
        dyadic: |cx, a, w| drop(cx, None, &a, w),
        with_axis: |cx, axis, a, w| match a {
            Some(a) => drop(cx, Some(axis), &a, w),
            None => enclose_axes(&[axis_index(cx, axis, w.rank())?], w),
        },
        identity: |_, _| Ok(Array::zilde()),
        inverse: |cx, a, w| match a {
            Some(a) => undrop(cx, &a, w),
            None => mix_items(w),
        },
    }
}

/// `↓w`
pub(super) fn split(w: Array) -> Result<Array> {
    if w.rank() == 0 { Ok(w) } else { enclose_axes(&[last_axis(&w)], w) }
}

/// The axis that each of `count` amounts applies to, and `w` with a scalar raised to that many axes.
fn affected_axes(cx: &Context, axis: Option<&Array>, count: usize, w: Array) -> Result<(Shape, Array)> {
    let w = if w.rank() == 0 { raise_rank(w, count)? } else { w };
    let axes = match axis {
        Some(axis) => axis_list(cx, axis, w.rank())?,
        None if count <= w.rank() => (0..count).collect(),
        None => return Err(Error::rank(format!("{count} amounts are too many for shape {}", shape_text(w.shape())))),
    };
    if axes.len() != count {
        return Err(Error::length(format!("there are {count} amounts for {} axes", axes.len())));
    }
    Ok((axes, w))
}

fn take(cx: &Context, axis: Option<&Array>, a: &Array, w: Array) -> Result<Array> {
    if let Some(taken) = end_of_vector(axis, a, &w, true) {
        return taken;
    }
    let amounts = int_vector(a, "the left argument of ↑")?;
    let (axes, w) = affected_axes(cx, axis, amounts.len(), w)?;
    take_along(&axes, &amounts, w)
}

/// `amounts↑[axes]w`
pub(super) fn take_along(axes: &[usize], amounts: &[i64], mut w: Array) -> Result<Array> {
    let mut shape = Shape::from_slice(w.shape());
    for (&axis, amount) in axes.iter().zip(amounts) {
        shape[axis] = checked_length(amount.unsigned_abs() as usize)?;
    }
    if w.is_empty() || shape.contains(&0) {
        return reshape(&shape, w);
    }
    // Cutting first keeps the steps small, but may remove the item that decides a nested array's fill.
    let cut_first = w.kind() != Kind::Nested;
    for cutting in [cut_first, !cut_first] {
        for (&axis, &amount) in axes.iter().zip(amounts) {
            let (length, wanted) = (w.shape()[axis], shape[axis]);
            if cutting && wanted < length {
                w = section(&w, axis, if amount < 0 { length - wanted } else { 0 }, wanted)?;
            } else if !cutting && wanted > length {
                let (all, fill) = (Run::Copy { start: 0, count: length }, Run::Fill(wanted - length));
                w = from_runs(&w, axis, wanted, if amount < 0 { [fill, all] } else { [all, fill] }.into_iter())?;
            }
        }
    }
    Ok(w)
}

fn drop(cx: &Context, axis: Option<&Array>, a: &Array, w: Array) -> Result<Array> {
    end_of_vector(axis, a, &w, false).unwrap_or_else(|| resize_ends(cx, axis, a, w, usize::saturating_sub))
}

/// The commonest take or drop, with no shapes to work out: one end of a vector, or all but that, and not empty.
fn end_of_vector(axis: Option<&Array>, a: &Array, w: &Array, is_taken: bool) -> Option<Result<Array>> {
    let (None, Some(Scalar::Int(amount)), &[length]) = (axis, a.as_scalar(), w.shape()) else { return None };
    let count = usize::try_from(amount.unsigned_abs()).ok().filter(|count| (1..length).contains(count))?;
    let cut = if amount > 0 { count } else { length - count };
    let kept = if (amount > 0) == is_taken { 0..cut } else { cut..length };
    Some(w.part(kept.start, &[kept.len()]))
}

/// Puts fill where a drop would remove items.
fn undrop(cx: &Context, a: &Array, w: Array) -> Result<Array> {
    resize_ends(cx, None, a, w, usize::saturating_add)
}

/// Changes each axis at its front, or its back for a negative amount, to the length that `resized` gives.
fn resize_ends(
    cx: &Context,
    axis: Option<&Array>,
    a: &Array,
    w: Array,
    resized: fn(usize, usize) -> usize,
) -> Result<Array> {
    let mut amounts = smallvec::SmallVec::<[i64; 3]>::from_slice(&int_vector(a, "the left argument of ↓")?);
    let (axes, w) = affected_axes(cx, axis, amounts.len(), w)?;
    for (&axis, amount) in axes.iter().zip(&mut amounts) {
        let length = checked_length(resized(w.shape()[axis], amount.unsigned_abs() as usize))? as i64;
        *amount = if *amount > 0 { -length } else { length };
    }
    take_along(&axes, &amounts, w)
}
