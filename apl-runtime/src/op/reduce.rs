//! Reduce and n-wise reduce.

use super::lanes::{Along, Lane, Lanes, along_an_axis};
use super::windows::Windows;
use super::{as_items, filled, fold, scalar_meaning};
use crate::array::integer::EXACT_LIMIT;
use crate::array::{Draft, Kind, Scalar, Slice, item_count, shape_text};
use crate::prim::scalar::{Chosen, real};
use crate::prim::{Builtin, ScalarOp};
use crate::{Array, Context, Error, Function, Result};

/// From this many results on, or more than a window has items, a scalar function is applied to whole slices instead of item by item.
const SLICE_THRESHOLD: usize = 8;

along_an_axis! {
    /// `f/`
    Reduce Last,
    /// `f⌿`
    ReduceFirst First: reduce
}

pub(super) fn reduce(cx: &Context, f: &dyn Function, along: Along, a: Option<Array>, w: Array) -> Result<Array> {
    if let (Some(Builtin::Scalar(op)), Along::First | Along::Last, None, 1) = (f.builtin(), along, &a, w.rank())
        && let Some(total) = fold::few::of_vector(op, &w)
    {
        return Ok(total);
    }
    if let (Some(Builtin::Scalar(op)), Along::First | Along::Last, None, Some(([2], items))) =
        (f.builtin(), along, &a, w.of_rank())
        && let (Some(left), Some(right)) = (items.get(0), items.get(1))
    {
        return op.on_any(cx, &left, &right).map(Array::enclose);
    }
    reduce_lanes(cx, f, along, a, w)
}

#[inline(never)]
fn reduce_lanes(cx: &Context, f: &dyn Function, along: Along, a: Option<Array>, w: Array) -> Result<Array> {
    let builtin = f.builtin();
    let lanes = Lanes::new(cx, along, &w)?;
    let Some(a) = a else {
        let shape = lanes.resized(&w, None);
        if let Some(Builtin::Scalar(op)) = builtin
            && let Some(totals) = fold::few::of_array(op, &w, lanes, &shape)
        {
            return Ok(totals);
        }
        if let (Some(Builtin::Scalar(op)), 2.., 1..) = (builtin, lanes.length, w.len())
            && let Some(totals) = fold::reduce(cx, op, &w, lanes, &shape)?
        {
            return Ok(totals);
        }
        return Windows { lanes, size: lanes.length, reversed: false }.reduce(cx, f, &w, &shape);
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
    let shape = lanes.resized(&w, (!stays_scalar).then_some(windows.count()));
    if let (Some(Builtin::Scalar(op)), 2.., 1.., 1..) = (builtin, windows.size, windows.count(), w.len())
        && let Some(totals) = match (windows.count(), windows.reversed) {
            (1, false) => fold::reduce(cx, op, &w, lanes, &shape)?,
            _ => windows.reduce_flat(cx, op, &w, &shape)?,
        }
    {
        return Ok(totals);
    }
    windows.reduce(cx, f, &w, &shape)
}

impl Windows {
    fn reduce(self, cx: &Context, f: &dyn Function, w: &Array, shape: &[usize]) -> Result<Array> {
        let (total, lanes) = (item_count(shape)?, self.lanes);
        if total == 0 {
            let prototype =
                if scalar_meaning(f).is_some() && self.size != 1 { f.identity(cx, &w.prototype()).ok() } else { None };
            return Ok(Array::empty(shape, prototype.map_or_else(|| w.prototype(), |item| item.typical())));
        }
        if self.size == 0 {
            return filled(shape, f.identity(cx, &w.prototype())?);
        }
        let slice = |position| lanes.slice(w, shape, self.offset(position), self.count());
        match f.builtin() {
            _ if self.size == 1 => return slice(0),
            Some(Builtin::Catenate | Builtin::CatenateFirst)
                if self.count() == 1 && !self.reversed && w.kind() != Kind::Nested =>
            {
                let axis = Array::int(lanes.axis as i64 + cx.origin());
                return crate::prim::Drop.with_axis(cx, &axis, None, w.clone())?.reshaped(shape);
            }
            Some(Builtin::Left) => return slice(0),
            Some(Builtin::Right) => return slice(self.size - 1),
            Some(Builtin::Scalar(_)) if total >= SLICE_THRESHOLD.min(self.size + 1) => {
                return fold_right(cx, f, self.size, slice);
            }
            _ => {}
        }
        let step = lanes.stride as isize * if self.reversed { -1 } else { 1 };
        let lane = |start| Lane { data: w.data(), start: start + self.offset(0) * lanes.stride, step, len: self.size };
        if shape.is_empty() {
            return fold_lane(cx, f, lane(0)).map(Array::enclose);
        }
        as_items(shape, &mut |index| fold_lane(cx, f, lane(lanes.source(self.count(), index))))
    }
}

/// `f` between the items of a lane, which is not empty.
pub(super) fn fold_lane(cx: &Context, f: &dyn Function, lane: Lane<'_>) -> Result<Array> {
    let known = match f.builtin() {
        _ if lane.len == 1 => None,
        Some(Builtin::Scalar(op)) => return fold_scalar(cx, op, lane),
        Some(Builtin::Catenate | Builtin::CatenateFirst) => join(lane)?,
        _ => f.fold(cx, lane),
    };
    known.map_or_else(|| fold_right(cx, f, lane.len, |position| Ok(lane.item(position))), Ok)
}

fn fold_scalar(cx: &Context, op: ScalarOp, lane: Lane<'_>) -> Result<Array> {
    if let Some(rows) = stacked(lane)? {
        return reduce(cx, &Chosen(op), Along::First, None, rows);
    }
    let (mut total, mut left) = (lane.item(lane.len - 1), lane.len - 1);
    // Machine numbers, for as long as the results stay so.
    if let (Slice::Float(items), Some(Scalar::Float(mut value))) = (lane.data, total.as_scalar())
        && !matches!(op, ScalarOp::Residue | ScalarOp::Power)
    {
        while left > 0
            && let Some(Scalar::Float(next)) =
                real::on_floats(op, items[lane.index(left - 1)], value, cx.tolerance(), EXACT_LIMIT)
        {
            (value, left) = (next, left - 1);
        }
        total = Array::float(value);
    }
    let stops_at_one = op == ScalarOp::Or && lane.data.kind().is_integer();
    for position in (0..left).rev() {
        if stops_at_one && total.integer() == Some(1) {
            break;
        }
        total = match lane.data {
            Slice::Nested(items) => op.on_borrowed(cx, &items[lane.index(position)], &total)?,
            _ => op.on_borrowed(cx, &lane.item(position), &total)?,
        };
    }
    Ok(total)
}

/// Many small arrays of numbers of one shape, as the major cells of one array.
fn stacked(lane: Lane<'_>) -> Result<Option<Array>> {
    let (Slice::Nested(items), 16..) = (lane.data, lane.len) else { return Ok(None) };
    let model = &items[lane.start];
    let is_alike = |item: &Array| item.kind().is_numeric() && item.has_shape(model.shape());
    let fits = model.rank() == 1 && (1..=32).contains(&model.len());
    if !(fits && (0..lane.len).all(|position| is_alike(&items[lane.index(position)]))) {
        return Ok(None);
    }
    join(lane)?.map(|items| items.reshaped(&[lane.len, model.len()])).transpose()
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
fn join(lane: Lane<'_>) -> Result<Option<Array>> {
    let Slice::Nested(items) = lane.data else {
        let mut draft = Draft::new(lane.data.kind(), &[lane.len])?;
        let mut out = draft.data();
        match lane.step {
            1 => out.write(0, lane.data, lane.start..lane.start + lane.len),
            _ => (0..lane.len).for_each(|position| out.set(position, lane.item(position))),
        }
        return Ok(Some(draft.finish()));
    };
    let parts = (0..lane.len).map(|position| &items[lane.index(position)]);
    let (mut count, mut kind) = (0_usize, None::<Kind>);
    for part in parts.clone() {
        if part.rank() > 1 {
            return Ok(None);
        }
        if !part.is_empty() {
            let own = part.storage_kind();
            (count, kind) = (count.saturating_add(part.len()), Some(kind.map_or(own, |kind| kind.join(own))));
        }
    }
    let Some(kind) = kind else { return Ok(None) };
    let mut draft = Draft::new(kind.keeping_integers(parts.clone().map(Array::data)), &[count])?;
    let (mut out, mut at) = (draft.data(), 0);
    for part in parts.filter(|part| !part.is_empty()) {
        out.write(at, part.data(), 0..part.len());
        at += part.len();
    }
    Ok(Some(draft.finish()))
}
