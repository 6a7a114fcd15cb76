//! Transpose. Axes that stay together count as one, so most cases are matrices of items or of cells.

use super::argument::{int_vector, no_inverse};
use super::axis::{each_index, offset, span, strides};
use super::functions;
use crate::array::moves::{Cells, Mover, Step, Stretch, interleaved, moved, picked_by, prefers_bytes, through_bytes};
use crate::array::{Kind, Shape, Slice, shape_text};
use crate::{Array, Context, Error, Result};
use smallvec::SmallVec;

functions! {
    /// `⍉`: transpose.
    Transpose {
        monadic: |_, w| reverse_axes(w),
        dyadic: |cx, a, w| transpose(&destinations(cx, &a, w.shape())?, w),
        identity: |cx, prototype| Ok(Array::vector((cx.origin()..).take(prototype.rank()).collect())),
        inverse: |cx, a, w| match a {
            Some(a) => transpose(&inverted(&destinations(cx, &a, w.shape())?).ok_or_else(|| no_inverse("⍉"))?, w),
            None => reverse_axes(w),
        },
    }
}

fn reverse_axes(w: Array) -> Result<Array> {
    match *w.shape() {
        [] | [_] => Ok(w),
        [rows, columns]
            if let Some(few) = picked_by(&w, &[columns, rows], [columns, rows], |to, at| at * columns + to) =>
        {
            Ok(few)
        }
        [rows, columns] if w.len() <= 256 && w.kind() != Kind::Bool => moved(&w, &[columns, rows], |mover| {
            mover.transpose(0, 0, 1, Step::new(rows, columns, 1), Step::new(columns, 1, rows));
        }),
        _ => transpose(&(0..w.rank()).rev().collect::<Shape>(), w),
    }
}

/// The left argument of `⍉`, counted from 0, for an array of `shape`.
pub(crate) fn destinations(cx: &Context, a: &Array, shape: &[usize]) -> Result<Shape> {
    let values = int_vector(a, "the left argument of ⍉")?;
    if values.len() != shape.len() {
        return Err(Error::length(format!("⍉ has {} axes for shape {}", values.len(), shape_text(shape))));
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

/// The shape of the result for axes of these `lengths` and `strides`, and the stride in the source of each of its own.
pub(crate) fn rearranged(destinations: &[usize], lengths: &[usize], strides: &[usize]) -> (Shape, Shape) {
    let rank = destinations.iter().max().map_or(0, |last| last + 1);
    let (mut shape, mut steps) = (Shape::from_elem(usize::MAX, rank), Shape::from_elem(0, rank));
    for ((&axis, &length), &stride) in destinations.iter().zip(lengths).zip(strides) {
        shape[axis] = shape[axis].min(length);
        steps[axis] = steps[axis].saturating_add(stride);
    }
    (shape, steps)
}

/// Sends axis `i` of `w` to axis `destinations[i]`; axes sent to one place give a diagonal.
pub(crate) fn transpose(destinations: &[usize], w: Array) -> Result<Array> {
    if destinations.iter().copied().eq(0..w.rank()) {
        return Ok(w);
    }
    let (shape, strides) = rearranged(destinations, w.shape(), &strides(w.shape()));
    if w.is_empty() {
        return w.without_items(&shape);
    }
    // `len` items stay side by side, and the steps are for the axes before those.
    let (mut steps, mut len, mut count) = (SmallVec::<[Step; 4]>::new(), 1, 1);
    for (&length, &stride) in shape.iter().zip(&strides).rev().filter(|(length, _)| **length > 1) {
        match steps.first_mut() {
            None if stride == len => len *= length,
            Some(inner) if inner.count * inner.from as usize == stride => inner.count *= length,
            _ => steps.insert(0, Step::new(length, stride, count)),
        }
        count *= length;
    }
    let across = steps.iter().position(|step| step.from as usize == len);
    let narrowest = across.zip(steps.last()).map_or(0, |(across, down)| steps[across].count.min(down.count));
    match steps[..] {
        [] => w.part(0, &shape),
        [across, Step { count: 2, from, .. }] if across.from as usize == len => {
            let strand = |start| Stretch::Rows { items: w.data(), start, step: len, len };
            interleaved(w.kind(), &shape, across.count, [strand(0), strand(from as usize)])
        }
        _ if (len > 1 || narrowest < 24) && prefers_bytes(&w, len, count) => {
            through_bytes(&w, &|w| moved(w, &shape, |mover| permute(mover, w.kind(), &steps, len)))
        }
        _ => moved(&w, &shape, |mover| permute(mover, w.kind(), &steps, len)),
    }
}

/// Fills the target with cells of `len` items, along the axes that `steps` describe.
fn permute(mover: &mut Mover<'_>, kind: Kind, steps: &[Step], len: usize) {
    let [first, .., down] = *steps else { return mover.boxed(0, 0, len, steps) };
    let (counts, strides): (Shape, Shape) = steps.iter().map(|step| (step.count, step.from as usize)).unzip();
    // Many small cells that are each rearranged alike need their indices only once.
    let is_small = steps.len() > 2 && span(&counts[1..]) <= 64 && kind != Kind::Nested;
    if is_small && first.count >= 8 && strides.iter().all(|stride| stride.is_multiple_of(len)) {
        let mut indices = SmallVec::<[i64; 64]>::new();
        each_index(&counts[1..], |index| indices.push((offset(index, &strides[1..]) / len) as i64));
        return mover.columns(first.count, strides[0], Cells::of(Slice::I64(&indices), 0, usize::MAX, len));
    }
    let Some(across) = strides[..steps.len() - 1].iter().position(|&stride| stride == len) else {
        return mover.boxed(0, 0, len, steps);
    };
    let (mut others, places): (_, Shape) = (counts, steps.iter().map(|step| step.to).collect());
    (others[across], others[steps.len() - 1]) = (1, 1);
    each_index(&others, |index| {
        mover.transpose(offset(index, &places), offset(index, &strides), len, down, steps[across])
    });
}
