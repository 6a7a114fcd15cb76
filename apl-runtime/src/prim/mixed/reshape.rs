//! Changes of shape that keep the order of the items: shape, reshape, ravel and table.

use super::argument::{checked_length, require_rank, shape_from};
use super::axis::{axis_list, fractional_axis, span};
use super::functions;
use crate::array::moves::cycled;
use crate::array::{Shape, item_count};
use crate::{Array, Context, Error, Result};

functions! {
    /// `⍴`: shape and reshape.
    Reshape {
        monadic: |_, w| Ok(shape_of(&w)),
        dyadic: |_, a, w| match (a.as_int(), a.of_rank()) {
            (Some(length @ 0..), _) => reshape(&[length as usize], w),
            (_, Some(([2], lengths))) if let (Some(rows @ 0..), Some(columns @ 0..)) = (lengths.int(0), lengths.int(1)) => {
                reshape(&[rows as usize, columns as usize], w)
            }
            _ => reshape(&shape_from(&a, "the left argument of ⍴")?, w),
        },
        identity: |_, prototype| Ok(shape_of(prototype)),
    }
}

/// `⍴w`
#[inline]
pub(crate) fn shape_of(w: &Array) -> Array {
    match *w.shape() {
        [length] => Array::ints(&[length as i64]),
        [rows, columns] => Array::ints(&[rows as i64, columns as i64]),
        _ => Array::ints(&w.shape().iter().map(|&length| length as i64).collect::<smallvec::SmallVec<[_; 4]>>()),
    }
}

/// `shape⍴w`
pub(crate) fn reshape(shape: &[usize], w: Array) -> Result<Array> {
    match item_count(shape)? {
        _ if w.has_shape(shape) => Ok(w),
        0 => w.without_items(shape),
        _ if w.len() <= 1 => Array::filled(shape, &w.first()),
        count if count <= w.len() => w.part(0, shape),
        _ => cycled(&w, shape),
    }
}

/// `,w`
#[inline]
pub(crate) fn ravel(w: Array) -> Result<Array> {
    if w.rank() == 1 { Ok(w) } else { reshape(&[w.len()], w) }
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
    require_rank(rank)?;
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
