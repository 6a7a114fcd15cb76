//! Stencil with an operand that reduces the whole window, done one axis at a time over whole rows.

use crate::array::{Element, Kind, Slice};
use crate::fuse::vectorised;
use crate::prim::{Builtin, ScalarOp};
use crate::{Array, Context, Function, Result, memory, op};

/// `{finish f/,⍵}⌺sizes`: `f`, `finish`, the operand as written, and `sizes`.
#[derive(Clone, Debug)]
pub struct StencilReduce<F, G, W>(pub F, pub G, pub W, pub Array);

impl<F: Function, G: Function, W: Function> Function for StencilReduce<F, G, W> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        stencil(cx, self.0.builtin(), &self.1, &self.2, &self.3, w)
    }
}

fn stencil(
    cx: &Context,
    function: Option<Builtin>,
    finish: &dyn Function,
    whole: &dyn Function,
    sizes: &Array,
    w: Array,
) -> Result<Array> {
    match reduced(function, sizes, &w) {
        Some(totals) => finish.monadic(cx, totals),
        None => op::Stencil(whole, sizes.clone()).monadic(cx, w),
    }
}

/// Each window's total, if the windows are odd in size, move by one, and span every axis of real data.
fn reduced(function: Option<Builtin>, sizes: &Array, w: &Array) -> Option<Array> {
    let (Builtin::Scalar(op), true) = (function?, sizes.rank() <= 1) else { return None };
    let sizes = sizes.to_ints("the sizes").ok()?;
    let fits = |(&size, &length): (&i64, &usize)| size > 0 && size % 2 == 1 && size as usize / 2 < length;
    if sizes.len() != w.rank() || w.rank() == 0 || !sizes.iter().zip(w.shape()).all(fits) {
        return None;
    }
    let area = sizes.iter().try_fold(1_i64, |area, &size| area.checked_mul(size))?;
    let windows = Windows { shape: w.shape(), sizes: &sizes };
    match (op, w.data()) {
        (ScalarOp::Plus, Slice::Bool(_)) if area <= i8::MAX.into() => {
            windows.of(i8::slice(w.data().to_kind(Kind::Byte).ok()?.as_slice())?, 0, |a, w| a + w)
        }
        (ScalarOp::Or | ScalarOp::Max, Slice::Bool(items)) => windows.of(items, false, |a, w| a | w),
        (ScalarOp::And | ScalarOp::Min, Slice::Bool(items)) => windows.of(items, false, |a, w| a & w),
        (ScalarOp::Plus, Slice::Float(items))
            if items.iter().fold(true, |all, item| all & (item * area as f64).is_finite()) =>
        {
            windows.of(items, 0.0, |a, w| a + w)
        }
        (ScalarOp::Max, Slice::Float(items)) => windows.of(items, 0.0, |a, w| if a > w { a } else { w }),
        (ScalarOp::Min, Slice::Float(items)) => windows.of(items, 0.0, |a, w| if a < w { a } else { w }),
        (_, Slice::Bool(_) | Slice::Byte(_) | Slice::Int(_)) => {
            let items = w.to_ints("the items").ok()?;
            match op {
                ScalarOp::Plus if items.iter().all(|item| item.checked_mul(area).is_some()) => {
                    windows.of(&items, 0, |a, w| a + w)
                }
                ScalarOp::Max => windows.of(&items, 0, i64::max),
                ScalarOp::Min => windows.of(&items, 0, i64::min),
                _ => None,
            }
        }
        _ => None,
    }
}

struct Windows<'a> {
    shape: &'a [usize],
    sizes: &'a [i64],
}

impl Windows<'_> {
    /// Positions outside the array count as `zero`.
    fn of<T: Element + Copy>(&self, items: &[T], zero: T, combine: impl Fn(T, T) -> T + Copy) -> Option<Array> {
        let mut totals: Option<Vec<T>> = None;
        for (axis, &size) in self.sizes.iter().enumerate() {
            let stride: usize = self.shape[axis + 1..].iter().product();
            let mut next = memory::reserve(items.len()).ok()?;
            for block in totals.as_deref().unwrap_or(items).chunks_exact(stride * self.shape[axis]) {
                // Pieces small enough to stay in cache while every shift is added.
                for (index, piece) in block.chunks(PIECE).enumerate() {
                    next.extend_from_slice(piece);
                    let (start, out) = (index * PIECE, next.len() - piece.len());
                    for shift in (1..=size as usize / 2).map(|distance| distance * stride) {
                        let (missing, behind) = next[out..].split_at_mut(shift.saturating_sub(start).min(piece.len()));
                        add(missing, &[], zero, combine);
                        add(behind, &block[start.saturating_sub(shift)..], zero, combine);
                        add(&mut next[out..], block.get(start + shift..).unwrap_or_default(), zero, combine);
                    }
                }
            }
            totals.replace(next).into_iter().for_each(memory::recycle);
        }
        Some(Array::new(self.shape, totals?))
    }
}

const PIECE: usize = 1024;

/// Combines `items` into `totals`, and `zero` into those that are left over.
fn add<T: Copy>(totals: &mut [T], items: &[T], zero: T, combine: impl Fn(T, T) -> T) {
    vectorised(|| totals.iter_mut().zip(items).for_each(|(total, &item)| *total = combine(*total, item)));
    totals.iter_mut().skip(items.len()).for_each(|total| *total = combine(*total, zero));
}
