//! Lifted operands of `¨` and `∘.`. Items that are flat and have one shape are mixed into cells, a band at a time.

use super::cells::{BAND, declined, in_bands};
use crate::array::{Kind, Shape, Slice, ambivalent, item_count};
use crate::base::memory;
use crate::prim::Drop;
use crate::prim::mixed::{concatenate, enclose_axes, select_cells};
use crate::prim::scalar::conform;
use crate::{Array, Context, Function, Result, op};

/// Fewer items than this do not pay for an attempt.
const FEWEST_ITEMS: usize = 24;

/// `f¨`: the rewritten operand, and `f`.
#[derive(Clone, Copy, Debug)]
pub struct Eachwise<W, F>(pub W, pub F);

/// `∘.f`, likewise.
#[derive(Clone, Copy, Debug)]
pub struct Pairwise<W, F>(pub W, pub F);

/// `f¨↓`, likewise. It takes the rows where they are.
#[derive(Clone, Copy, Debug)]
pub struct Rowwise<W, F>(pub W, pub F);

impl<W: Function, F: Function> Function for Rowwise<W, F> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        on_rows(cx, &self.0, &w).map_or_else(|| op::Each(&self.1).monadic(cx, Drop.monadic(cx, w)?), Ok)
    }
}

impl<W: Function, F: Function> Function for Eachwise<W, F> {
    ambivalent!(|self, cx, a, w| match on_items(cx, &self.0, a.as_ref(), &w) {
        Some(results) => Ok(results),
        None => op::Each(&self.1).call(cx, a, w),
    });
}

impl<W: Function, F: Function> Function for Pairwise<W, F> {
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        on_pairs(cx, &self.0, &a, &w).map_or_else(|| op::Outer(&self.1).dyadic(cx, a, w), Ok)
    }
}

/// `count` items from `start` on as major cells, or the only item as one.
fn cells(side: &Array, start: usize, count: usize) -> Result<Array> {
    let (start, count) = if side.len() == 1 { (0, 1) } else { (start, count) };
    let Slice::Nested(items) = side.data() else { return side.shared_part(start, &[count]) };
    let (items, model) = (&items[start..][..count], &items[start]);
    let is_alike = |item: &Array| item.has_shape(model.shape()) && item.kind().join(model.kind()) != Kind::Nested;
    // Large items gain nothing, and mixing would copy them.
    if !(1..=256).contains(&model.len()) || !items.iter().all(is_alike) {
        return Err(declined());
    }
    let mixed = concatenate(&[count].iter().chain(model.shape()).copied().collect::<Shape>(), items)?;
    if mixed.kind() == Kind::Nested { Err(declined()) } else { Ok(mixed) }
}

/// The cells of `results` as the items of `frame`.
fn enclosed(frame: &[usize], results: Array) -> Option<Array> {
    let axes: Shape = (frame.len()..results.rank()).collect();
    enclose_axes(&axes, results).ok()
}

fn on_items(cx: &Context, lifted: &dyn Function, a: Option<&Array>, w: &Array) -> Option<Array> {
    (w.len().max(a.map_or(0, Array::len)) >= FEWEST_ITEMS).then_some(())?;
    let frame = conform("¨", a.unwrap_or(w), w).ok()?;
    let results = in_bands(&frame, BAND / 4, &mut |start, count| {
        lifted.call(cx, a.map(|a| cells(a, start, count)).transpose()?, cells(w, start, count)?)
    });
    enclosed(&frame, results?)
}

fn on_rows(cx: &Context, lifted: &dyn Function, w: &Array) -> Option<Array> {
    let (&row, frame) = w.shape().split_last().filter(|_| w.kind() != Kind::Nested && !w.is_empty())?;
    let results =
        in_bands(frame, BAND, &mut |start, count| lifted.monadic(cx, w.shared_part(start * row, &[count, row])?));
    enclosed(frame, results?)
}

fn on_pairs(cx: &Context, lifted: &dyn Function, a: &Array, w: &Array) -> Option<Array> {
    let frame: Shape = a.shape().iter().chain(w.shape()).copied().collect();
    item_count(&frame).ok().filter(|&count| count >= FEWEST_ITEMS)?;
    let (left, right, row) = (cells(a, 0, a.len()).ok()?, cells(w, 0, w.len()).ok()?, w.len());
    // Bands of whole rows share one cell on the left and need no copy of the right.
    let band = if (64..=BAND).contains(&row) { row } else { BAND / 4 };
    let results = in_bands(&frame, band, &mut |start, count| {
        if count == row && start.is_multiple_of(row) {
            return lifted.dyadic(cx, select_cells(&left, Slice::I64(&[(start / row) as i64]), &[1])?, right.clone());
        }
        let side = |all: &Array, position: fn(usize, usize) -> usize| {
            let positions = memory::collect(count, (start..start + count).map(|at| position(at, row) as i64))?;
            select_cells(all, Slice::I64(&positions), &[count])
        };
        lifted.dyadic(cx, side(&left, |at, row| at / row)?, side(&right, |at, row| at % row)?)
    });
    enclosed(&frame, results?)
}
