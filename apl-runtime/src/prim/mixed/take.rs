//! Take and drop.

use super::argument::{checked_length, int_vector, no_inverse};
use super::axis::{around, axis_index, axis_list, section};
use super::functions;
use super::nest::{enclose_axes, mix_at, mix_items, split};
use super::reshape::{raise_rank, reshape};
use crate::array::moves::{Mover, Step, Stretch, fill_rows, interleaved};
use crate::array::{Draft, Shape, item_count, shape_text};
use crate::{Array, Context, Error, Result};
use smallvec::SmallVec;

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

/// The axis that each of `count` amounts applies to, and `w` with a scalar raised to that many axes.
fn affected_axes(cx: &Context, axis: Option<&Array>, count: usize, w: Array) -> Result<(Shape, Array)> {
    let w = if w.rank() == 0 { raise_rank(w, count)? } else { w };
    Ok((amount_axes(cx, axis, count, w.shape())?, w))
}

/// The axis of `shape` that each of `count` amounts applies to.
pub(crate) fn amount_axes(cx: &Context, axis: Option<&Array>, count: usize, shape: &[usize]) -> Result<Shape> {
    let axes = match axis {
        Some(axis) => axis_list(cx, axis, shape.len())?,
        None if count <= shape.len() => (0..count).collect(),
        None => return Err(Error::rank(format!("{count} amounts are too many for shape {}", shape_text(shape)))),
    };
    if axes.len() != count {
        return Err(Error::length(format!("there are {count} amounts for {} axes", axes.len())));
    }
    Ok(axes)
}

#[inline]
fn take(cx: &Context, axis: Option<&Array>, a: &Array, w: Array) -> Result<Array> {
    let (None, Some(amount), &[length, ..]) = (axis, a.as_int(), w.shape()) else { return take_any(cx, axis, a, w) };
    match (amount.unsigned_abs() as usize, w.rank()) {
        (count, 1) if count < length => w.into_part(if amount < 0 { length - count } else { 0 }, count),
        (count, _) if count < length => section(&w, 0, if amount < 0 { length - count } else { 0 }, count),
        (count, _) if count == length => Ok(w),
        (count, 1) if count <= 256 && length > 0 => padded(&w, count, amount < 0),
        _ => take_any(cx, axis, a, w),
    }
}

/// A vector that has items, made `count` long.
fn padded(w: &Array, count: usize, is_at_front: bool) -> Result<Array> {
    if let (Some(items), true) = (w.short_items(), w.kind().is_integer() && Array::is_short(w.kind(), count)) {
        let skipped = if is_at_front { (count - w.len()) * w.kind().bits() } else { 0 };
        return Ok(Array::short(w.kind(), count, items << skipped).unwrap_or_else(Array::zilde));
    }
    let (mut draft, added) = (Draft::new(w.kind(), &[count])?, count - w.len());
    let mut items = draft.data();
    items.fill(if is_at_front { 0..added } else { w.len()..count }, &w.fill()?);
    items.write(if is_at_front { added } else { 0 }, w.data(), 0..w.len());
    Ok(draft.finish())
}

fn take_any(cx: &Context, axis: Option<&Array>, a: &Array, w: Array) -> Result<Array> {
    let amounts = int_vector(a, "the left argument of ↑")?;
    let (axes, w) = affected_axes(cx, axis, amounts.len(), w)?;
    take_along(&axes, &amounts, w)
}

/// `amounts↑[axes]w`
pub(super) fn take_along(axes: &[usize], amounts: &[i64], w: Array) -> Result<Array> {
    let (mut shape, mut from_back, mut changed) = (Shape::from_slice(w.shape()), 0_u32, 0_u32);
    for (&axis, &amount) in axes.iter().zip(amounts) {
        shape[axis] = checked_length(amount.unsigned_abs() as usize)?;
        from_back |= u32::from(amount < 0) << axis;
        changed |= u32::from(shape[axis] != w.shape()[axis]) << axis;
    }
    if changed == 0 || item_count(&shape)? == 0 || w.is_empty() {
        return reshape(&shape, w);
    }
    if !changed.is_power_of_two() {
        return reframed(&shape, from_back, &w);
    }
    let axis = changed.ilog2() as usize;
    let ([rows, length, cell], wanted, is_from_back) = (around(w.shape(), axis), shape[axis], from_back & changed != 0);
    if wanted < length {
        return section(&w, axis, if is_from_back { length - wanted } else { 0 }, wanted);
    }
    let prototype = w.fill()?;
    let (all, fill) = (Stretch::whole(w.data(), length * cell), Stretch::Filled(&prototype, (wanted - length) * cell));
    interleaved(w.kind(), &shape, rows, if is_from_back { [fill, all] } else { [all, fill] })
}

/// `w` cut or padded to `shape`, keeping the far end of each axis whose bit is set in `from_back`.
fn reframed(shape: &[usize], from_back: u32, w: &Array) -> Result<Array> {
    let mut draft = Draft::new(w.kind(), shape)?;
    let (mut steps, mut to, mut from, mut len) = (SmallVec::<[Step; 3]>::new(), 0, 0, 1);
    let (mut count, mut stride) = (1, 1);
    for (axis, (&wanted, &length)) in shape.iter().zip(w.shape()).enumerate().rev() {
        let kept = wanted.min(length);
        if from_back >> axis & 1 == 1 {
            (to, from) = (to + (wanted - kept) * count, from + (length - kept) * stride);
        }
        match steps.first_mut() {
            _ if kept == 1 => {}
            None if len == count && len == stride => len *= kept,
            Some(inner) if inner.count * inner.to == count && inner.count * inner.from as usize == stride => {
                inner.count *= kept
            }
            _ => steps.insert(0, Step::new(kept, stride, count)),
        }
        (count, stride) = (count * wanted, stride * length);
    }
    match steps[..] {
        _ if steps.iter().fold(len, |kept, step| kept * step.count) == count => {}
        [rows] if w.kind().bytes(len) >= 64 => {
            let (prototype, end) = (w.fill()?, to + (rows.count - 1) * rows.to + len);
            draft.data().fill(0..to, &prototype);
            fill_rows(draft.data(), &prototype, to + len, rows.to - len, rows.count - 1, rows.to);
            draft.data().fill(end..count, &prototype);
        }
        _ => draft.data().fill(0..count, &w.fill()?),
    }
    Mover::new(draft.data(), w.data()).boxed(to, from, len, &steps);
    Ok(draft.finish())
}

#[inline]
fn drop(cx: &Context, axis: Option<&Array>, a: &Array, w: Array) -> Result<Array> {
    if let (None, Some(amount), &[length, ..]) = (axis, a.as_int(), w.shape()) {
        let count = length.min(amount.unsigned_abs() as usize);
        let start = if amount < 0 { 0 } else { count };
        return match w.rank() {
            _ if count == 0 => Ok(w),
            1 => w.into_part(start, length - count),
            _ => section(&w, 0, start, length - count),
        };
    }
    resize_ends(cx, axis, a, w, usize::saturating_sub)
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
    let amounts = int_vector(a, "the left argument of ↓")?;
    let (axes, w) = affected_axes(cx, axis, amounts.len(), w)?;
    let mut amounts = SmallVec::<[i64; 3]>::from_slice(&amounts);
    for (&axis, amount) in axes.iter().zip(&mut amounts) {
        let length = checked_length(resized(w.shape()[axis], amount.unsigned_abs() as usize))? as i64;
        *amount = if *amount > 0 { -length } else { length };
    }
    take_along(&axes, &amounts, w)
}
