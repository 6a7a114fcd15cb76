//! Bracket axes, and the arithmetic of walking an array along its axes.

use super::argument::{int_vector, require_vector};
use crate::array::moves::{Stretch, interleaved, picked_by};
use crate::array::{Scalar, Shape};
use crate::{Array, Context, Error, Result};

#[cold]
fn invalid_axis(rank: usize) -> Error {
    Error::rank(format!("invalid axis for an array of rank {rank}"))
}

/// The one axis that `axis` names, counted from 0.
pub(crate) fn axis_index(cx: &Context, axis: &Array, rank: usize) -> Result<usize> {
    let value = axis.to_int("the axis")?;
    require_vector(axis, "the axis")?;
    usize::try_from(value.saturating_sub(cx.origin()))
        .ok()
        .filter(|&index| index < rank)
        .ok_or_else(|| invalid_axis(rank))
}

/// The distinct axes that `axis` names, counted from 0.
pub(super) fn axis_list(cx: &Context, axis: &Array, rank: usize) -> Result<Shape> {
    let mut axes = Shape::new();
    for &value in int_vector(axis, "the axis")?.iter() {
        let index = usize::try_from(value.saturating_sub(cx.origin())).ok().filter(|&index| index < rank);
        let index = index.ok_or_else(|| invalid_axis(rank))?;
        if axes.contains(&index) {
            return Err(Error::domain(format!("axis {value} is named twice")));
        }
        axes.push(index);
    }
    Ok(axes)
}

/// Where a new axis goes among `rank` others, if `axis` is a fraction.
pub(crate) fn fractional_axis(cx: &Context, axis: &Array, rank: usize) -> Result<Option<usize>> {
    let only = if axis.len() == 1 { axis.item(0).as_scalar() } else { None };
    let Some(value) = only.filter(|item| item.to_int().is_none()).and_then(Scalar::to_float) else {
        return Ok(None);
    };
    let position = value.ceil() - cx.origin() as f64;
    if (0.0..=rank as f64).contains(&position) { Ok(Some(position as usize)) } else { Err(invalid_axis(rank)) }
}

/// The last axis, counting a scalar as a vector.
#[inline]
pub(super) fn last_axis(w: &Array) -> usize {
    w.rank().saturating_sub(1)
}

/// `shape` with the length of one axis replaced.
#[inline]
pub(super) fn with_length(shape: &[usize], axis: usize, length: usize) -> Shape {
    let mut shape = match *shape {
        [only] => Shape::from_buf_and_len([only, 0, 0], 1),
        [rows, columns] => Shape::from_buf_and_len([rows, columns, 0], 2),
        _ => Shape::from_slice(shape),
    };
    shape[axis] = length;
    shape
}

/// `shape` without one axis.
pub(super) fn without_axis(shape: &[usize], axis: usize) -> Shape {
    shape[..axis].iter().chain(&shape[axis + 1..]).copied().collect()
}

/// The product of `lengths`. It saturates, which only the axes of an empty array can make it do.
#[inline]
pub(super) fn span(lengths: &[usize]) -> usize {
    lengths.iter().fold(1, |product, &length| product.saturating_mul(length))
}

/// The distance in the ravel between neighbours along each axis.
pub(crate) fn strides(shape: &[usize]) -> Shape {
    (1..=shape.len()).map(|axis| span(&shape[axis..])).collect()
}

/// Calls `visit` with every index of `shape`, in row-major order.
pub(super) fn each_index(shape: &[usize], mut visit: impl FnMut(&[usize])) {
    if shape.contains(&0) {
        return;
    }
    let mut index = Shape::from_elem(0, shape.len());
    loop {
        visit(&index);
        let Some(axis) = (0..shape.len()).rfind(|&axis| index[axis] + 1 < shape[axis]) else { return };
        index[axis] += 1;
        index[axis + 1..].fill(0);
    }
}

/// The position in the ravel of `index`.
pub(super) fn offset(index: &[usize], strides: &[usize]) -> usize {
    index.iter().zip(strides).map(|(index, stride)| index * stride).sum()
}

/// How many times an axis comes in the ravel, its length, and how many items each of its positions has.
#[inline]
pub(crate) fn around(shape: &[usize], axis: usize) -> [usize; 3] {
    [span(&shape[..axis]), shape[axis], span(&shape[axis + 1..])]
}

/// The `count` positions of one axis of `w` that begin at `start`.
pub(crate) fn section(w: &Array, axis: usize, start: usize, count: usize) -> Result<Array> {
    let (shape, [rows, length, cell]) = (with_length(w.shape(), axis, count), around(w.shape(), axis));
    if w.is_empty() || count == 0 {
        return w.without_items(&shape);
    }
    if rows == 1 || count == length {
        return w.part(start * cell, &shape);
    }
    if let Some(few) = picked_by(w, &shape, [rows, count * cell], |row, at| (row * length + start) * cell + at) {
        return Ok(few);
    }
    let kept = Stretch::Rows { items: w.data(), start: start * cell, step: length * cell, len: count * cell };
    interleaved(w.kind(), &shape, rows, [kept, Stretch::NONE])
}
