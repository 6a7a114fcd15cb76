//! Replicate and expand.

use super::argument::{
    at_least_vector, checked_length, misfit, needed, no_inverse, require_vector, total_count, total_length,
};
use super::axis::{around, axis_index, last_axis, with_length};
use super::functions;
use super::grid::cells_along;
use super::indices::repeated_indices;
use super::join::catenate;
use super::reshape::reshape;
use crate::array::moves::{
    Mover, compressed, cycled, kept_by, prefers_bytes, repeated_by, repeated_evenly, set_indices, through_bytes,
};
use crate::array::{Draft, Kind, Slice, item_count};
use crate::base::bits::Bits;
use crate::base::memory;
use crate::{Array, Context, Error, Result};

functions! {
    /// `/`: replicate along the last axis.
    Replicate {
        dyadic: |_, a, w| replicate(last_axis(&w), &a, w),
        with_axis: replicate_at,
        identity: |_, _| Ok(Array::int(1)),
        inverse: |_, a, w| unreplicate(last_axis(&w), a, w),
    }
    /// `⌿`: replicate along the first axis.
    ReplicateFirst {
        dyadic: |_, a, w| replicate(0, &a, w),
        with_axis: replicate_at,
        identity: |_, _| Ok(Array::int(1)),
        inverse: |_, a, w| unreplicate(0, a, w),
    }
    /// `\`: expand along the last axis.
    Expand {
        dyadic: |_, a, w| expand(last_axis(&w), &a, w),
        with_axis: expand_at,
        identity: |_, _| Ok(Array::int(1)),
        inverse: |_, a, w| unexpand(last_axis(&w), a, w),
    }
    /// `⍀`: expand along the first axis.
    ExpandFirst {
        dyadic: |_, a, w| expand(0, &a, w),
        with_axis: expand_at,
        identity: |_, _| Ok(Array::int(1)),
        inverse: |_, a, w| unexpand(0, a, w),
    }
}

fn replicate_at(cx: &Context, axis: &Array, a: Option<Array>, w: Array) -> Result<Array> {
    replicate(axis_index(cx, axis, w.rank().max(1))?, &needed(a, "replicate")?, w)
}

fn expand_at(cx: &Context, axis: &Array, a: Option<Array>, w: Array) -> Result<Array> {
    expand(axis_index(cx, axis, w.rank().max(1))?, &needed(a, "expand")?, w)
}

fn unreplicate(axis: usize, a: Option<Array>, w: Array) -> Result<Array> {
    let mask = a.ok_or_else(|| no_inverse("replicate"))?;
    mask.to_mask("the left argument of the inverse of replicate")?;
    expand(axis, &mask, w)
}

fn unexpand(axis: usize, a: Option<Array>, w: Array) -> Result<Array> {
    let mask = a.ok_or_else(|| no_inverse("expand"))?;
    mask.to_mask("the left argument of the inverse of expand")?;
    replicate(axis, &mask, w)
}

/// `mask/[axis]w`, where the mask is as long as the axis.
pub(crate) fn compress(axis: usize, mask: Bits<'_>, w: &Array) -> Result<Array> {
    if let (&[word], 1) = (mask.words(), w.rank())
        && let Some(kept) = kept_by(w, word)
    {
        return Ok(kept);
    }
    let ones = mask.count_ones();
    if ones == mask.len() {
        return Ok(w.clone());
    }
    if w.rank() == 1 {
        return compressed(w, &[ones], mask, ones, 1);
    }
    let (shape, [rows, length, cell]) = (with_length(w.shape(), axis, ones), around(w.shape(), axis));
    if w.is_empty() || ones == 0 {
        return w.without_items(&shape);
    }
    let is_by_bit = w.kind() == Kind::Bool && cell < 32;
    if rows == 1 && !is_by_bit {
        return compressed(w, &shape, mask, ones, cell);
    }
    let is_shuffled = w.kind().bytes(length * cell) <= 16;
    if w.len() > 64 && (is_by_bit || (!is_shuffled && w.kind().bytes(cell) <= 8 && 8 * ones >= length)) {
        let (whole, cell) = mask_of_ravel(mask, rows, cell, is_by_bit)?;
        let whole = whole.to_mask("")?;
        return compressed(w, &shape, whole.bits(), item_count(&shape)? / cell, cell);
    }
    cells_along(w, axis, set_indices(mask, 0)?.data(), 0, &[ones])
}

/// The mask of an axis as one for all `rows`, with how many items each bit then stands for: a `cell`, or one.
fn mask_of_ravel(mask: Bits<'_>, rows: usize, cell: usize, is_by_item: bool) -> Result<(Array, usize)> {
    let row = Array::copied_as(Kind::Bool, &[mask.len()], Slice::Bool(mask))?;
    let (row, cell) =
        if is_by_item && cell > 1 { (repeated_evenly(&row, &[row.len() * cell], 1, cell)?, 1) } else { (row, cell) };
    Ok((if rows == 1 { row } else { cycled(&row, &[rows * row.len()])? }, cell))
}

fn replicate(axis: usize, a: &Array, w: Array) -> Result<Array> {
    const ROLE: &str = "the left argument of replicate";
    match (a.as_int(), w.rank()) {
        (Some(0), 0 | 1) => return w.without_items(&[0]),
        (Some(1), _) => return at_least_vector(w),
        _ => {}
    }
    let w = at_least_vector(w)?;
    let length = w.shape()[axis];
    if let Slice::Bool(mask) = a.data()
        && a.has_shape(&[length])
    {
        return compress(axis, mask, &w);
    }
    require_vector(a, ROLE)?;
    if a.len() == 1 {
        let count = a.to_int(ROLE)?;
        let shape = with_length(w.shape(), axis, checked_length(length.saturating_mul(count.unsigned_abs() as usize))?);
        return if count < 0 {
            reshape(&shape, w.without_items(&[0])?)
        } else {
            evenly(axis, count as usize, &shape, w)
        };
    }
    let counts = a.to_integers(ROLE)?;
    let (least, most) = counts.data().range().unwrap_or((0, 0));
    if least < 0 {
        // A negative count either replaces a position with fill or, if the lengths say so, inserts fill.
        let (replaces, counts) = (counts.len() == length, counts.data().to::<i64>()?);
        total_count(Slice::I64(&counts))?;
        if !replaces && length != 1 && counts.iter().filter(|&&count| count >= 0).count() != length {
            return Err(Error::length(misfit("replicate", a.shape(), w.shape())));
        }
        return with_fills(axis, &counts, 0, |count| replaces || count >= 0, w);
    }
    if most <= 1 && counts.len() == length {
        return compress(axis, counts.to_mask(ROLE)?.bits(), &w);
    }
    let shape = with_length(w.shape(), axis, total_count(counts.data())?);
    if length == 1 {
        return evenly(axis, shape[axis], &shape, w);
    }
    if counts.len() != length {
        return Err(Error::length(misfit("replicate", a.shape(), w.shape())));
    }
    let [rows, _, cell] = around(w.shape(), axis);
    if rows > 1 && !w.is_empty() && (shape[axis] < 256 || shape[axis] < 4 * length) {
        return cells_along(&w, axis, repeated_indices(&counts, 0)?.data(), 0, &[shape[axis]]);
    }
    repeated_by(&w, &shape, cell, counts.data())
}

/// `times/[axis]w`, which has `shape`.
fn evenly(axis: usize, times: usize, shape: &[usize], w: Array) -> Result<Array> {
    let [_, _, cell] = around(w.shape(), axis);
    match item_count(shape)? {
        _ if times == 1 => Ok(w),
        count if w.len() == 1 || count == 0 => reshape(shape, w),
        count if cell > 1 && count < 1 << 26 && prefers_bytes(&w, cell, w.len()) => {
            through_bytes(&w, &|w| repeated_evenly(w, shape, cell, times))
        }
        _ => repeated_evenly(&w, shape, cell, times),
    }
}

fn expand(axis: usize, a: &Array, w: Array) -> Result<Array> {
    const ROLE: &str = "the left argument of expand";
    let w = at_least_vector(w)?;
    let [rows, length, cell] = around(w.shape(), axis);
    require_vector(a, ROLE)?;
    if let Some(mask) = a.as_mask()?
        && mask.bits().count_ones() == length
        && !w.is_empty()
    {
        let shape = with_length(w.shape(), axis, a.len());
        let (mut draft, count) = (Draft::new(w.kind(), &shape)?, item_count(&shape)?);
        let (whole, cell) = mask_of_ravel(mask.bits(), rows, cell, w.kind() == Kind::Bool && cell < 32)?;
        draft.data().fill(0..count, &w.fill()?);
        Mover::new(draft.data(), w.data()).deposit(whole.to_mask("")?.bits(), cell, cell);
        return Ok(draft.finish());
    }
    let counts = a.to_ints(ROLE)?;
    if length != 1 && counts.iter().filter(|&&count| count > 0).count() != length {
        return Err(Error::length(misfit("expand", a.shape(), w.shape())));
    }
    with_fills(axis, &counts, 1, |count| count > 0, w)
}

/// Each count gives at least `fewest` positions: copies of the next of `w` if it is positive, and otherwise fill.
fn with_fills(
    axis: usize,
    counts: &[i64],
    fewest: u64,
    uses_position: impl Fn(i64) -> bool,
    w: Array,
) -> Result<Array> {
    let width = |count: i64| count.unsigned_abs().max(fewest) as usize;
    let (length, total) = (w.shape()[axis], total_length(counts.iter().map(|&count| width(count)))?);
    if w.is_empty() {
        return reshape(&with_length(w.shape(), axis, total), w);
    }
    // The fill goes after the last position, so that an index can name it.
    let (mut indices, mut next) = (memory::Scratch(memory::reserve(total)?), 0);
    for &count in counts {
        indices.0.extend(std::iter::repeat_n(if count > 0 { next } else { length as i64 }, width(count)));
        next += i64::from(length != 1 && uses_position(count));
    }
    let fill = w.fill()?.enclose();
    cells_along(&catenate(axis, w, fill)?, axis, Slice::I64(&indices), 0, &[total])
}
