//! Reduce and n-wise reduce.

use super::fibres::{Along, Fibres, along_an_axis};
use super::windows::Windows;
use super::{as_items, filled, fold, scalar_meaning};
use crate::array::integer::is_small;
use crate::array::{Builtin, Draft, Fibre, Kind, Scalar, ScalarOp, Slice, item_count, shape_text};
use crate::prim::arithmetic::on_floats;
use crate::prim::scalar::DynamicScalar;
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
        && let Some(total) = fold::small::of_vector(op, &w)
    {
        return Ok(total);
    }
    if let (Some(Builtin::Scalar(op)), Along::First | Along::Last, None, Some(([2], items))) =
        (f.builtin(), along, &a, w.of_rank())
        && let (Some(left), Some(right)) = (items.get(0), items.get(1))
    {
        return op.on_any(cx, &left, &right).and_then(Array::try_enclose);
    }
    reduce_fibres(cx, f, along, a, w)
}

#[inline(never)]
fn reduce_fibres(cx: &Context, f: &dyn Function, along: Along, a: Option<Array>, w: Array) -> Result<Array> {
    let builtin = f.builtin();
    let fibres = Fibres::new(cx, along, &w)?;
    let Some(a) = a else {
        let shape = fibres.resized(&w, None);
        if let Some(Builtin::Scalar(op)) = builtin
            && let Some(totals) = fold::small::of_array(op, &w, fibres, &shape)
        {
            return Ok(totals);
        }
        if let (Some(Builtin::Scalar(op)), 2.., 1..) = (builtin, fibres.length, w.len())
            && let Some(totals) = fold::reduce(cx, op, &w, fibres, &shape)?
        {
            return Ok(totals);
        }
        return Windows { fibres, size: fibres.length, reversed: false }.reduce(cx, f, &w, &shape);
    };
    if a.rank() > 1 {
        return Err(Error::rank(format!("the window size must be one number, not shape {}", shape_text(a.shape()))));
    }
    let size = a.to_int("the window size")?;
    let windows = Windows { fibres, size: size.unsigned_abs() as usize, reversed: size < 0 };
    if windows.size > fibres.length + 1 {
        return Err(Error::length(format!("a window of {} does not fit an axis of {}", windows.size, fibres.length)));
    }
    let stays_scalar = w.rank() == 0 && windows.size == 1;
    let shape = fibres.resized(&w, (!stays_scalar).then_some(windows.count()));
    if let (Some(Builtin::Scalar(op)), 2.., 1.., 1..) = (builtin, windows.size, windows.count(), w.len())
        && let Some(totals) = match (windows.count(), windows.reversed) {
            (1, false) => fold::reduce(cx, op, &w, fibres, &shape)?,
            _ => windows.reduce_flat(cx, op, &w, &shape)?,
        }
    {
        return Ok(totals);
    }
    windows.reduce(cx, f, &w, &shape)
}

impl Windows {
    fn reduce(self, cx: &Context, f: &dyn Function, w: &Array, shape: &[usize]) -> Result<Array> {
        let (total, fibres) = (item_count(shape)?, self.fibres);
        if total == 0 {
            let prototype =
                if scalar_meaning(f).is_some() && self.size != 1 { f.identity(cx, &w.fill()?).ok() } else { None };
            return Ok(Array::empty(shape, prototype.map_or_else(|| w.fill(), |item| item.typical())?));
        }
        if self.size == 0 {
            return filled(shape, f.identity(cx, &w.fill()?)?);
        }
        let slice = |position| fibres.slice(w, shape, self.offset(position), self.count());
        match f.builtin() {
            _ if self.size == 1 => return slice(0),
            Some(Builtin::Catenate | Builtin::CatenateFirst)
                if self.count() == 1 && !self.reversed && w.kind() != Kind::Nested =>
            {
                let axis = Array::int(fibres.axis as i64 + cx.origin());
                return crate::prim::Drop.with_axis(cx, &axis, None, w.clone())?.reshaped(shape);
            }
            Some(Builtin::Left) => return slice(0),
            Some(Builtin::Right) => return slice(self.size - 1),
            Some(Builtin::Scalar(_)) if total >= SLICE_THRESHOLD.min(self.size + 1) => {
                return fold_right(cx, f, self.size, slice);
            }
            _ => {}
        }
        let step = fibres.stride as isize * if self.reversed { -1 } else { 1 };
        let fibre =
            |start| Fibre { data: w.data(), start: start + self.offset(0) * fibres.stride, step, len: self.size };
        if shape.is_empty() {
            return fold_fibre(cx, f, fibre(0)).and_then(Array::try_enclose);
        }
        as_items(shape, &mut |index| fold_fibre(cx, f, fibre(fibres.source(self.count(), index))))
    }
}

/// `f` between the items of a fibre, which is not empty.
pub(super) fn fold_fibre(cx: &Context, f: &dyn Function, fibre: Fibre<'_>) -> Result<Array> {
    let known = match f.builtin() {
        _ if fibre.len == 1 => None,
        Some(Builtin::Scalar(op)) => return fold_scalar(cx, op, fibre),
        Some(Builtin::Catenate | Builtin::CatenateFirst) => join(fibre)?,
        _ => f.fold(cx, fibre),
    };
    known.map_or_else(|| fold_right(cx, f, fibre.len, |position| Ok(fibre.item(position))), Ok)
}

fn fold_scalar(cx: &Context, op: ScalarOp, fibre: Fibre<'_>) -> Result<Array> {
    if let Some(rows) = stacked(fibre)? {
        return reduce(cx, &DynamicScalar(op), Along::First, None, rows);
    }
    let (mut total, mut left) = (fibre.item(fibre.len - 1), fibre.len - 1);
    // Machine numbers, for as long as the results stay so.
    if let (Slice::Float(items), Some(Scalar::Float(mut value))) = (fibre.data, total.as_scalar())
        && !matches!(op, ScalarOp::Residue | ScalarOp::Power)
    {
        while left > 0
            && let Some(Scalar::Float(next)) = on_floats(op, items[fibre.index(left - 1)], value, cx.tolerance())
            && is_small(next)
        {
            (value, left) = (next, left - 1);
        }
        total = Array::float(value);
    }
    let stops_at_one = op == ScalarOp::Or && fibre.data.kind().is_integer();
    for position in (0..left).rev() {
        if stops_at_one && total.integer() == Some(1) {
            break;
        }
        total = match fibre.data {
            Slice::Nested(items) => op.on_borrowed(cx, &items[fibre.index(position)], &total)?,
            _ => op.on_borrowed(cx, &fibre.item(position), &total)?,
        };
    }
    Ok(total)
}

/// Many small arrays of numbers of one shape, as the major cells of one array.
fn stacked(fibre: Fibre<'_>) -> Result<Option<Array>> {
    let (Slice::Nested(items), 16..) = (fibre.data, fibre.len) else { return Ok(None) };
    let model = &items[fibre.start];
    let is_alike = |item: &Array| item.kind().is_numeric() && item.has_shape(model.shape());
    let fits = model.rank() == 1 && (1..=32).contains(&model.len());
    if !(fits && (0..fibre.len).all(|position| is_alike(&items[fibre.index(position)]))) {
        return Ok(None);
    }
    join(fibre)?.map(|items| items.reshaped(&[fibre.len, model.len()])).transpose()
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
fn join(fibre: Fibre<'_>) -> Result<Option<Array>> {
    let Slice::Nested(items) = fibre.data else {
        let mut draft = Draft::new(fibre.data.kind(), &[fibre.len])?;
        let mut out = draft.data();
        match fibre.step {
            1 => out.write(0, fibre.data, fibre.start..fibre.start + fibre.len),
            _ => (0..fibre.len).for_each(|position| out.set(position, fibre.item(position))),
        }
        return Ok(Some(draft.finish()));
    };
    let parts = (0..fibre.len).map(|position| &items[fibre.index(position)]);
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
