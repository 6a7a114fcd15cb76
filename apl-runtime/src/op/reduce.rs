//! Reduce and n-wise reduce.

use super::fold::Pass;
use super::lanes::{Along, Lanes, along_an_axis};
use super::ravels::from_ravels;
use super::windows::windows;
use super::{as_items, filled, scalar_op};
use crate::array::{item_count, shape_text};
use crate::prim::Builtin;
use crate::{Array, Context, Error, Function, Result};

/// From this many results on, a scalar function is applied to whole slices instead of item by item.
const SLICE_THRESHOLD: usize = 16;

along_an_axis! {
    /// `f/`
    Reduce Last,
    /// `f⌿`
    ReduceFirst First: reduce
}

pub(super) fn reduce(cx: &Context, f: &dyn Function, along: Along, a: Option<Array>, w: Array) -> Result<Array> {
    let lanes = Lanes::new(cx, along, &w)?;
    let Some(a) = a else {
        let windows = Windows { lanes, size: lanes.length, reversed: false };
        return windows.reduce(cx, f, &w, &lanes.resized(&w, None));
    };
    if a.rank() > 1 {
        return Err(Error::rank(format!("the window size must be one number, not shape {}", shape_text(a.shape()))));
    }
    let size = a.to_int("the window size")?;
    let windows = Windows { lanes, size: size.unsigned_abs() as usize, reversed: size < 0 };
    if windows.size > lanes.length + 1 {
        return Err(Error::length(format!("a window of {} does not fit an axis of {}", windows.size, lanes.length)));
    }
    let stays_scalar = w.rank() == 0 && windows.size == 1;
    windows.reduce(cx, f, &w, &lanes.resized(&w, (!stays_scalar).then_some(windows.count())))
}

/// Every run of `size` neighbours in each lane. A plain reduction has one run, the whole lane.
struct Windows {
    lanes: Lanes,
    size: usize,
    reversed: bool,
}

impl Windows {
    fn count(&self) -> usize {
        self.lanes.length + 1 - self.size
    }

    fn offset(&self, position: usize) -> usize {
        if self.reversed { self.size - 1 - position } else { position }
    }

    fn reduce(&self, cx: &Context, f: &dyn Function, w: &Array, shape: &[usize]) -> Result<Array> {
        let (total, lanes) = (item_count(shape)?, self.lanes);
        if total == 0 {
            let prototype =
                if scalar_op(f).is_some() && self.size != 1 { f.identity(cx, &w.prototype()).ok() } else { None };
            return Ok(Array::empty(shape, prototype.map_or_else(|| w.prototype(), |item| item.typical())));
        }
        if self.size == 0 {
            return filled(shape, f.identity(cx, &w.prototype())?);
        }
        let slice = |position| lanes.slice(w, shape, self.offset(position), self.count());
        match f.builtin() {
            _ if self.size == 1 => return slice(0),
            Some(Builtin::Left) => return slice(0),
            Some(Builtin::Right) => return slice(self.size - 1),
            Some(Builtin::Scalar(op)) => {
                if self.count() == 1
                    && let Some(data) = Pass::Reduce.flat(op, w.data(), lanes)?
                {
                    return data.reshaped(shape);
                }
                if self.count() > 1
                    && let Some(data) = windows(op, w.data(), lanes, self.size)?
                {
                    return data.reshaped(shape);
                }
                if total >= SLICE_THRESHOLD {
                    return fold_right(cx, f, self.size, slice);
                }
            }
            _ => {}
        }
        let joins = matches!(f.builtin(), Some(Builtin::Catenate | Builtin::CatenateFirst));
        as_items(shape, &mut |index| {
            let start = lanes.source(self.count(), index);
            let item = |position| w.item(start + self.offset(position) * lanes.stride);
            if joins && let Some(joined) = join((0..self.size).map(item))? {
                return Ok(joined);
            }
            fold_right(cx, f, self.size, |position| Ok(item(position)))
        })
    }
}

/// `f` between `count` items, of which there must be at least one.
pub(super) fn fold_right(
    cx: &Context,
    f: &dyn Function,
    count: usize,
    item: impl Fn(usize) -> Result<Array>,
) -> Result<Array> {
    (0..count - 1).rev().try_fold(item(count - 1)?, |right, position| f.dyadic(cx, item(position)?, right))
}

/// Scalars and vectors end to end in one pass, unless there are other ranks or no items.
fn join(parts: impl Iterator<Item = Array> + Clone) -> Result<Option<Array>> {
    let count = parts.clone().fold(0, |count: usize, part| count.saturating_add(part.len()));
    if count == 0 || parts.clone().any(|part| part.rank() > 1) {
        return Ok(None);
    }
    from_ravels(&[count], &mut parts.filter(|part| !part.is_empty()).map(Ok)).map(Some)
}
