//! Functions that apply themselves to all the cells of a frame at once, for `⍤` and for lifted dfns.
//!
//! Every form here is pure and gives results of one shape. It gives `None` where it has no way, and for any error, which
//! the caller then meets a cell at a time.

mod derived;
mod searches;
mod structure;

pub(super) use derived::{along_axis, inner, outer};

use super::{joined, scalar_op};
use crate::array::moves::repeated_evenly;
use crate::array::{Cells, Kind, ScalarOp, Shape, item_count};
use crate::prim::mixed::{reshape, sort_cells};
use crate::prim::scalar::Extended;
use crate::{Array, Context, Function, Result};

impl Cells<'_> {
    /// The shape of results of shape `cell`.
    fn framing(self, cell: &[usize]) -> Shape {
        joined(self.frame(), cell)
    }

    /// The same items in cells of another shape.
    fn reshaped(self, cell: &[usize]) -> Option<Array> {
        self.array.clone().reshaped(&self.framing(cell)).ok()
    }

    /// The cells in `frame`, which starts with their own. Each is repeated along the axes that are added.
    pub(crate) fn spread(self, frame: &[usize]) -> Option<Array> {
        let shape = joined(frame, self.shape());
        if self.is_fixed() || self.axes == frame.len() {
            return reshape(&shape, self.array.clone()).ok();
        }
        let (size, times) = (self.size(), item_count(&frame[self.axes..]).ok()?);

        repeated_evenly(self.array, &shape, size, times).ok()
    }
}

/// The frame of whichever argument has one.
fn frame_of<'a>(a: Cells<'a>, w: Cells<'a>) -> &'a [usize] {
    if w.is_fixed() { a.frame() } else { w.frame() }
}

/// The results of `f` for all the cells. At least one argument has a frame, and if both do it is the same.
pub(crate) fn at_once(cx: &Context, f: &dyn Function, a: Option<Cells<'_>>, w: Cells<'_>) -> Option<Array> {
    // A nested cell has a prototype of its own.
    let suits = |side: Cells<'_>| !side.array.is_empty() && (side.is_fixed() || side.array.kind() != Kind::Nested);
    (suits(w) && a.is_none_or(suits)).then_some(())?;
    match (scalar_op(f), f.primitive(), a) {
        (Some(op), _, Some(a)) => paired(cx, op, a, w),
        (Some(op @ (ScalarOp::And | ScalarOp::Or)), _, None) if w.rank() > 0 => {
            sort_cells(cx, w.array, w.axes, op == ScalarOp::Or).ok()
        }
        (Some(ScalarOp::And | ScalarOp::Or | ScalarOp::NotEqual), _, None) => None,
        (Some(_), _, None) => f.monadic(cx, w.array.clone()).ok(),
        (_, Some(name), None) => structure::monadic(cx, f, name, w).or_else(|| searches::monadic(cx, name, w)),
        (_, Some(name), Some(a)) => {
            structure::dyadic(cx, f, name, a, w).or_else(|| searches::dyadic(cx, f, name, a, w))
        }
        _ => f.on_cells(cx, a, w),
    }
}

fn paired(cx: &Context, op: ScalarOp, a: Cells<'_>, w: Cells<'_>) -> Option<Array> {
    let model = match (a.size(), w.size()) {
        _ if a.shape().iter().eq(w.shape()) => w,
        (1, size) if size != 1 || w.rank() > a.rank() => w,
        (_, 1) => a,
        _ => return None,
    };
    let shape = joined(frame_of(a, w), model.shape());
    let [a, w] = [a, w].map(|side| Extended { array: side.array, times: model.size() / side.size() });
    op.paired(cx, &shape, a, w).ok()
}

/// The numbers of some axes, counted from `⎕IO`.
fn axis_numbers(cx: &Context, axes: impl Iterator<Item = usize>) -> Array {
    Array::ints(&axes.map(|axis| axis as i64 + cx.origin()).collect::<smallvec::SmallVec<[_; 4]>>())
}

/// `f[axis]`, for an axis that is counted from 0.
fn with_axis(cx: &Context, f: &dyn Function, axis: usize, a: Option<&Array>, w: &Array) -> Result<Array> {
    f.with_axis(cx, &Array::int(axis as i64 + cx.origin()), a.cloned(), w.clone())
}
