//! Bracket axes, and the arithmetic of walking an array along its axes.

use super::argument::int_vector;
use crate::array::{Scalar, Shape, each_width, item_count};
use crate::{Array, Context, Error, Result, memory};

fn invalid_axis(rank: usize) -> Error {
    Error::rank(format!("invalid axis for an array of rank {rank}"))
}

/// The one axis that `axis` names, counted from 0.
pub(crate) fn axis_index(cx: &Context, axis: &Array, rank: usize) -> Result<usize> {
    axis.to_int("the axis")?;
    Ok(axis_list(cx, axis, rank)?[0])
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
pub(super) fn last_axis(w: &Array) -> usize {
    w.rank().saturating_sub(1)
}

/// `shape` with the length of one axis replaced.
pub(super) fn with_length(shape: &[usize], axis: usize, length: usize) -> Shape {
    let mut shape = Shape::from_slice(shape);
    shape[axis] = length;
    shape
}

/// `shape` without one axis.
pub(super) fn without_axis(shape: &[usize], axis: usize) -> Shape {
    shape[..axis].iter().chain(&shape[axis + 1..]).copied().collect()
}

/// The product of `lengths`. It saturates, which only the axes of an empty array can make it do.
pub(super) fn span(lengths: &[usize]) -> usize {
    lengths.iter().fold(1, |product, &length| product.saturating_mul(length))
}

/// The distance in the ravel between neighbours along each axis.
pub(super) fn strides(shape: &[usize]) -> Shape {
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

/// A stretch of an axis of a result.
#[derive(Clone, Copy)]
pub(super) enum Run {
    /// `count` consecutive positions of the source.
    Copy { start: usize, count: usize },
    /// One position of the source, `count` times.
    Repeat { position: usize, count: usize },
    /// So many positions of fill.
    Fill(usize),
}

/// Rebuilds one axis of `w` from `runs`, whose counts add up to `length`.
pub(super) fn from_runs(
    w: &Array,
    axis: usize,
    length: usize,
    runs: impl Iterator<Item = Run> + Clone,
) -> Result<Array> {
    let shape = with_length(w.shape(), axis, length);
    let total = item_count(&shape)?;
    if total == 0 {
        return Ok(Array::empty(&shape, w.prototype()));
    }
    let inner = span(&shape[axis + 1..]);
    let block = w.shape()[axis] * inner;
    each_width!(w, |items| {
        let mut filler = None;
        let mut result = memory::reserve(total)?;
        for outer in 0..span(&shape[..axis]) {
            let items = &items[outer * block..][..block];
            for run in runs.clone() {
                match run {
                    Run::Copy { start, count } => result.extend_from_slice(&items[start * inner..][..count * inner]),
                    Run::Repeat { position, count } => repeat(&mut result, &items[position * inner..][..inner], count),
                    Run::Fill(0) => {}
                    Run::Fill(count) => {
                        let fill = Clone::clone(filler.get_or_insert_with(|| w.fill_unit()));
                        result.resize(result.len() + count * inner, fill);
                    }
                }
            }
        }
        Ok(w.derive(&shape, result))
    })
}

#[inline]
fn repeat<T: Clone>(result: &mut Vec<T>, cell: &[T], count: usize) {
    match cell {
        [item] => result.resize(result.len() + count, item.clone()),
        _ => (0..count).for_each(|_| result.extend_from_slice(cell)),
    }
}

/// The `count` positions of one axis of `w` that begin at `start`.
pub(super) fn section(w: &Array, axis: usize, start: usize, count: usize) -> Result<Array> {
    if axis == 0 && !w.is_empty() {
        return w.part(start * span(&w.shape()[1..]), &with_length(w.shape(), 0, count));
    }
    from_runs(w, axis, count, std::iter::once(Run::Copy { start, count }))
}
