//! Changes of shape that keep the order of the items: shape, reshape, ravel and table.

use super::argument::{checked_length, natural_vector};
use super::axis::{axis_list, fractional_axis, span};
use super::functions;
use crate::array::{Shape, each_width, item_count};
use crate::{Array, Context, Error, Result, memory};

functions! {
    /// `⍴`: shape and reshape.
    Reshape {
        monadic: |_, w| Ok(shape_of(&w)),
        dyadic: |_, a, w| reshape(&natural_vector(&a, "the left argument of ⍴")?, w),
        identity: |_, prototype| Ok(shape_of(prototype)),
    }
}

/// `⍴w`
pub(super) fn shape_of(w: &Array) -> Array {
    Array::ints(&w.shape().iter().map(|&length| length as i64).collect::<smallvec::SmallVec<[_; 4]>>())
}

/// `shape⍴w`
pub(crate) fn reshape(shape: &[usize], w: Array) -> Result<Array> {
    let count = item_count(shape)?;
    if count == w.len() {
        return if shape == w.shape() { Ok(w) } else { w.reshaped(shape) };
    }
    if count == 0 {
        return Ok(Array::empty(shape, w.prototype()));
    }
    // A one-item vector has the narrowest storage for its item, where a scalar has the widest.
    let source = if w.len() <= 1 { Array::strand(vec![w.first()]) } else { w };
    each_width!(source, |items| Ok(source.derive(shape, cycled(items, count)?)))
}

fn cycled<T: Clone>(items: &[T], count: usize) -> Result<Vec<T>> {
    let mut result = memory::reserve(count)?;
    result.extend_from_slice(&items[..items.len().min(count)]);
    while result.len() < count {
        result.extend_from_within(..result.len().min(count - result.len()));
    }
    Ok(result)
}

/// `,w`
pub(crate) fn ravel(w: Array) -> Result<Array> {
    reshape(&[w.len()], w)
}

/// The length of the one axis that replaces `lengths`.
fn merged(lengths: &[usize]) -> Result<usize> {
    checked_length(span(lengths))
}

/// `⍪w`
pub(super) fn table(w: Array) -> Result<Array> {
    reshape(&[w.tally(), merged(w.shape().get(1..).unwrap_or_default())?], w)
}

/// `w` with an axis of length 1 added at `position`.
pub(super) fn insert_axis(w: Array, position: usize) -> Result<Array> {
    let mut shape = Shape::from_slice(w.shape());
    shape.insert(position, 1);
    reshape(&shape, w)
}

/// `w` with leading axes of length 1 added until it has `rank`.
pub(super) fn raise_rank(w: Array, rank: usize) -> Result<Array> {
    reshape(&raised_shape(w.shape(), rank), w)
}

/// `shape` with leading ones added until it has `rank`.
pub(super) fn raised_shape(shape: &[usize], rank: usize) -> Shape {
    std::iter::repeat_n(1, rank - shape.len()).chain(shape.iter().copied()).collect()
}

/// `,[axis]w`
pub(super) fn ravel_axes(cx: &Context, axis: &Array, w: Array) -> Result<Array> {
    if let Some(position) = fractional_axis(cx, axis, w.rank())? {
        return insert_axis(w, position);
    }
    let axes = axis_list(cx, axis, w.rank())?;
    if axes.windows(2).any(|pair| pair[1] != pair[0] + 1) {
        return Err(Error::domain("the axes to ravel must be consecutive and ascending"));
    }
    let (before, rest) = w.shape().split_at(axes.first().copied().unwrap_or(w.rank()));
    let (joined, after) = rest.split_at(axes.len());
    reshape(&[before, &[merged(joined)?], after].concat(), w)
}
