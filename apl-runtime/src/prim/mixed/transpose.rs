//! Transpose. Rows of the result are gathered at a fixed stride; a large matrix goes tile by tile, to stay in cache.

use super::argument::{int_vector, no_inverse};
use super::axis::{each_index, offset, strides};
use super::functions;
use crate::array::{Shape, each_width, item_count, shape_text};
use crate::{Array, Context, Error, Result, memory};

const TILE: usize = 32;

functions! {
    /// `⍉`: transpose.
    Transpose {
        monadic: |_, w| reverse_axes(w),
        dyadic: |cx, a, w| transpose(&destinations(cx, &a, &w)?, w),
        identity: |cx, prototype| Ok(Array::vector((cx.origin()..).take(prototype.rank()).collect())),
        inverse: |cx, a, w| match a {
            Some(a) => transpose(&inverted(&destinations(cx, &a, &w)?).ok_or_else(|| no_inverse("⍉"))?, w),
            None => reverse_axes(w),
        },
    }
}

fn reverse_axes(w: Array) -> Result<Array> {
    transpose(&(0..w.rank()).rev().collect::<Shape>(), w)
}

fn destinations(cx: &Context, a: &Array, w: &Array) -> Result<Shape> {
    let values = int_vector(a, "the left argument of ⍉")?;
    if values.len() != w.rank() {
        return Err(Error::length(format!("⍉ has {} axes for shape {}", values.len(), shape_text(w.shape()))));
    }
    let axes: Option<Shape> = values.iter().map(|value| value.saturating_sub(cx.origin()).try_into().ok()).collect();
    axes.filter(|axes| axes.iter().all(|&axis| axis == 0 || axes.contains(&(axis - 1))))
        .ok_or_else(|| Error::domain("the left argument of ⍉ must name every axis of the result"))
}

/// The inverse of `axes`, if it is a permutation.
fn inverted(axes: &[usize]) -> Option<Shape> {
    (0..axes.len()).map(|target| axes.iter().position(|&axis| axis == target)).collect()
}

/// Reorders the axes so that axis `i` of the result is axis `order[i]` of `w`.
pub(super) fn reorder_axes(order: &[usize], w: Array) -> Result<Array> {
    transpose(&inverted(order).unwrap_or_default(), w)
}

/// Sends axis `i` of `w` to axis `destinations[i]`; axes sent to one place give a diagonal.
pub(super) fn transpose(destinations: &[usize], w: Array) -> Result<Array> {
    if destinations.iter().copied().eq(0..w.rank()) {
        return Ok(w);
    }
    let rank = destinations.iter().max().map_or(0, |last| last + 1);
    let (mut shape, mut steps) = (Shape::from_elem(usize::MAX, rank), Shape::from_elem(0, rank));
    for ((&axis, &length), stride) in destinations.iter().zip(w.shape()).zip(strides(w.shape())) {
        shape[axis] = shape[axis].min(length);
        steps[axis] = steps[axis].saturating_add(stride);
    }
    if w.is_empty() {
        return Ok(Array::empty(&shape, w.prototype()));
    }
    each_width!(w, |items| Ok(w.derive(&shape, strided(items, &shape, &steps)?)))
}

fn strided<T: Clone>(items: &[T], shape: &[usize], steps: &[usize]) -> Result<Vec<T>> {
    let mut result = memory::reserve(item_count(shape)?)?;
    if let (&[rows, columns], &[1, step]) = (shape, steps) {
        for top in (0..rows).step_by(TILE) {
            let height = TILE.min(rows - top);
            result.resize((top + height) * columns, items[0].clone());
            for column in 0..columns {
                let targets = result[top * columns + column..].iter_mut().step_by(columns);
                targets.zip(&items[column * step + top..][..height]).for_each(|(slot, item)| slot.clone_from(item));
            }
        }
        return Ok(result);
    }
    let last = shape.len() - 1;
    each_index(&shape[..last], |row| {
        result.extend(items[offset(row, steps)..].iter().step_by(steps[last]).take(shape[last]).cloned());
    });
    Ok(result)
}
