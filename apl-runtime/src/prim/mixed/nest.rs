//! Trading axes for depth and back: mix, enclose with axes, and enlist.

use super::argument::at_least_vector;
use super::axis::{axis_list, fractional_axis};
use super::join::concatenate;
use super::reshape::{raise_rank, raised_shape, ravel, reshape};
use super::take::take_along;
use super::transpose::{reorder_axes, transpose};
use crate::array::{Shape, Slice, deeper, item_count};
use crate::{Array, Context, Error, Result, memory};

/// Lays `cells` out in `frame`, padding each with its own fill. For an empty frame, one cell may be given as a model.
pub(crate) fn mix(frame: &[usize], mut cells: Vec<Array>) -> Result<Array> {
    let rank = cells.iter().map(Array::rank).max().unwrap_or(0);
    let mut common = Shape::from_elem(0, rank);
    for cell in &cells {
        common.iter_mut().zip(raised_shape(cell.shape(), rank)).for_each(|(most, length)| *most = length.max(*most));
    }
    let shape = [frame, &common].concat();
    if item_count(&shape)? == 0 {
        return Ok(Array::empty(&shape, cells.first().map_or(Array::int(0), Array::prototype)));
    }
    if cells.iter().all(|cell| cell.as_scalar().is_some()) {
        return Ok(Array::new(frame, cells));
    }
    let axes: Shape = (0..rank).collect();
    let lengths: Vec<i64> = common.iter().map(|&length| length as i64).collect();
    for cell in cells.iter_mut().filter(|cell| *cell.shape() != *common) {
        *cell = take_along(&axes, &lengths, raise_rank(cell.clone(), rank)?)?;
    }
    concatenate(&shape, &cells)
}

/// The array notation `[a ⋄ b]`: each value is a major cell, and a scalar counts as a one-item vector.
pub fn block(cells: Vec<Array>) -> Result<Array> {
    mix(&[cells.len()], cells.into_iter().map(at_least_vector).collect::<Result<_>>()?)
}

/// `↑w`
pub(crate) fn mix_items(w: Array) -> Result<Array> {
    match w.data() {
        Slice::Nested([only]) if w.rank() == 0 => Ok(only.clone()),
        Slice::Nested([]) => mix(w.shape(), vec![w.prototype()]),
        Slice::Nested(items) => mix(w.shape(), memory::collect(items.len(), items.iter().cloned())?),
        _ => Ok(w),
    }
}

/// `↑[axis]w`: the axis says where the items' axes go.
pub(super) fn mix_at(cx: &Context, axis: &Array, w: Array) -> Result<Array> {
    let outer = w.rank();
    let mixed = mix_items(w)?;
    let inner = mixed.rank() - outer;
    let placed: Shape = match fractional_axis(cx, axis, outer)? {
        Some(start) => (start..start + inner).collect(),
        None if axis.len() == 1 => {
            let start = axis.to_int("the axis")?.saturating_sub(cx.origin());
            if !(0..=outer as i64).contains(&start) {
                return Err(Error::index(format!("axis {axis} is outside the result of mix")));
            }
            (start as usize..).take(inner).collect()
        }
        None => axis_list(cx, axis, mixed.rank())?,
    };
    if placed.len() != inner {
        return Err(Error::length(format!("there are {} axes for items of rank {inner}", placed.len())));
    }
    transpose(&others_then(&placed, mixed.rank()), mixed)
}

/// The axes below `rank` that are not in `axes`, followed by `axes`.
fn others_then(axes: &[usize], rank: usize) -> Shape {
    (0..rank).filter(|axis| !axes.contains(axis)).chain(axes.iter().copied()).collect()
}

/// `⊂[axes]w`
pub(super) fn enclose_axes(axes: &[usize], w: Array) -> Result<Array> {
    let w = reorder_axes(&others_then(axes, w.rank()), w)?;
    let (frame, cell_shape) = w.shape().split_at(w.rank() - axes.len());
    match item_count(frame)? {
        0 => Ok(Array::empty(frame, reshape(cell_shape, w.clone())?)),
        count => Ok(Array::new(frame, memory::try_collect((0..count).map(|index| w.cell(cell_shape, index)))?)),
    }
}

/// `∊w`
pub(crate) fn enlist(w: Array) -> Result<Array> {
    if w.is_simple() {
        return ravel(w);
    }
    let mut leaves = Vec::new();
    collect_leaves(&w, &mut leaves)?;
    let count = leaves.iter().map(Array::len).sum();
    if count > 0 {
        return concatenate(&[count], &leaves);
    }
    let mut prototype = w.prototype();
    while prototype.as_scalar().is_none() {
        prototype = prototype.first();
    }
    Ok(Array::empty(&[0], prototype))
}

fn collect_leaves(w: &Array, leaves: &mut Vec<Array>) -> Result<()> {
    if let (Slice::Nested(items), None) = (w.data(), w.as_scalar()) {
        return deeper(|| items.iter().try_for_each(|item| collect_leaves(item, leaves)));
    }
    leaves.try_reserve(1).map_err(|_| Error::ws_full("no room for the result of ∊"))?;
    leaves.push(w.clone());
    Ok(())
}
