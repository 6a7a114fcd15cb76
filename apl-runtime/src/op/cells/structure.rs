//! Structural primitives on all cells at once, mostly as the same primitive with an axis.

use super::{Cells, axis_numbers, frame_of, with_axis};
use crate::array::{ScalarOp, Shape, item_count};
use crate::prim::mixed::{consecutive, reshape};
use crate::prim::scalar::Extended;
use crate::prim::*;
use crate::{Array, Context, Function};
use apl_language::Primitive;

macro_rules! is {
    ($name:ident: $($primitive:ident)|+) => { matches!($name, $(Primitive::$primitive)|+) };
}
pub(super) use is;

pub(super) fn monadic(cx: &Context, f: &dyn Function, name: Primitive, w: Cells<'_>) -> Option<Array> {
    let (array, axes, migration) = (w.array, w.axes, cx.settings().migration);
    let first = if migration < 2 { is!(name: Pick) } else { is!(name: Take) };
    match () {
        _ if first => item(cx, w, 0),
        _ if is!(name: Select) => item(cx, w, w.size() - 1),
        _ if is!(name: FirstOfReverse) && migration < 2 => item(cx, w, w.shape().last().map_or(0, |length| length - 1)),
        _ if is!(name: Left | Right | Index | Take | Pick) => Some(array.clone()),
        _ if is!(name: Without | Ucs) => f.monadic(cx, array.clone()).ok(),
        _ if is!(name: Catenate) || (is!(name: Member) && migration > 0) => w.reshaped(&[w.size()]),
        _ if is!(name: CatenateFirst) => {
            let tally = w.shape().first().copied().unwrap_or(1);
            w.reshaped(&[tally, w.size() / tally])
        }
        _ if is!(name: Tally | Reshape) => {
            let first = array.shared_part(0, w.shape()).ok()?;
            Cells::whole(&f.monadic(cx, first).ok()?).spread(w.frame())
        }
        _ if is!(name: Rotate | RotateFirst | Transpose | Drop | Enclose) && w.rank() == 0 => Some(array.clone()),
        _ if is!(name: Rotate | Drop) => f.monadic(cx, array.clone()).ok(),
        _ if is!(name: RotateFirst) => with_axis(cx, f, axes, None, array).ok(),
        _ if is!(name: Transpose) => {
            f.dyadic(cx, axis_numbers(cx, (0..axes).chain((axes..array.rank()).rev())), array.clone()).ok()
        }
        _ if is!(name: Enclose) => f.with_axis(cx, &axis_numbers(cx, axes..array.rank()), None, array.clone()).ok(),
        _ => None,
    }
}

/// The item at `index` of each cell's ravel.
fn item(cx: &Context, w: Cells<'_>, index: usize) -> Option<Array> {
    with_axis(cx, &Index, w.axes, Some(&Array::int(index as i64 + cx.origin())), &w.reshaped(&[w.size()])?).ok()
}

pub(super) fn dyadic(cx: &Context, f: &dyn Function, name: Primitive, a: Cells<'_>, w: Cells<'_>) -> Option<Array> {
    let frame = frame_of(a, w);
    let axis = if is!(name: RotateFirst | ReplicateFirst | ExpandFirst | CatenateFirst) {
        frame.len()
    } else {
        frame.len() + a.rank().max(w.rank()).max(1) - 1
    };
    match () {
        _ if is!(name: Left) => a.spread(frame),
        _ if is!(name: Right) => w.spread(frame),
        _ if is!(name: Catenate | CatenateFirst) => joined(cx, axis, a, w),
        _ if is!(name: Subscript) => subscripted(cx, a, w),
        _ if is!(name: Index | Pick) && !a.is_fixed() && a.rank() == 0 && w.array.is_simple() => subscripted(cx, w, a),
        _ if w.rank() == 0 && !is!(name: Reshape) => None,
        _ if is!(name: Rotate | RotateFirst) => {
            let fits = if a.is_fixed() { a.size() == 1 && a.rank() <= 1 } else { a.rank() + 1 == w.rank() };
            let axis = if is!(name: Rotate) { frame.len() + w.rank() - 1 } else { axis };
            with_axis(cx, f, axis, Some(a.array), &fits.then(|| w.spread(frame))??).ok()
        }
        _ if !a.is_fixed() || a.rank() > 1 => None,
        _ if is!(name: Replicate | ReplicateFirst | Expand | ExpandFirst) => {
            with_axis(cx, f, axis, Some(a.array), w.array).ok()
        }
        _ if is!(name: Take | Drop | Index)
            || (is!(name: Pick) && a.rank() == 0 && w.rank() == 1 && a.array.is_simple()) =>
        {
            let (f, axes) = (if is!(name: Pick) { &Index } else { f }, w.axes..w.axes + a.size());
            (a.size() <= w.rank()).then_some(())?;
            f.with_axis(cx, &axis_numbers(cx, axes), Some(a.array.clone()), w.array.clone()).ok()
        }
        _ if is!(name: Transpose) => {
            let places = a.array.to_ints("the axes").ok()?;
            let places = places
                .iter()
                .map(|&place| Some(usize::from(u8::try_from(place).ok()?.checked_sub(cx.origin() as u8)?) + w.axes));
            let places = (0..w.axes).map(Some).chain(places).collect::<Option<Shape>>()?;
            f.dyadic(cx, axis_numbers(cx, places.into_iter()), w.array.clone()).ok()
        }
        _ if is!(name: Reshape) => {
            let lengths = a.array.to_ints("the shape").ok()?;
            let shape = lengths.iter().map(|&length| length.try_into().ok()).collect::<Option<Shape>>()?;
            if item_count(&shape).ok()? == w.size() {
                return w.reshaped(&shape);
            }
            let positions = reshape(&shape, consecutive(cx.origin(), w.size()).ok()?).ok()?;
            with_axis(cx, &Index, w.axes, Some(&positions.enclose()), &w.reshaped(&[w.size()])?).ok()
        }
        _ => None,
    }
}

fn joined(cx: &Context, axis: usize, a: Cells<'_>, w: Cells<'_>) -> Option<Array> {
    let (frame, rank) = (frame_of(a, w), a.rank().max(w.rank()).max(1));
    let framed = |side: Cells<'_>| match side.rank() {
        0 if side.is_fixed() => Some(side.array.clone()),
        0 if rank == 1 => side.reshaped(&[1]),
        own if own + 1 >= rank => side.spread(frame),
        _ => None,
    };
    with_axis(cx, &Catenate, axis, Some(&framed(a)?), &framed(w)?).ok()
}

/// `vectors[indices]`, where the indices have a frame.
fn subscripted(cx: &Context, vectors: Cells<'_>, indices: Cells<'_>) -> Option<Array> {
    (vectors.rank() == 1 && !indices.is_fixed()).then_some(())?;
    if vectors.is_fixed() {
        return select(cx, vectors.array, &[Some(indices.array.clone())]).ok();
    }
    let (own, length) = (indices.array.to_integers("the indices").ok()?, vectors.size());
    own.data().range().filter(|&(least, most)| least >= cx.origin() && most - cx.origin() < length as i64)?;
    let cells = consecutive(0, vectors.array.len() / length).ok()?;
    let starts = Times.dyadic(cx, cells, Array::int(length as i64)).ok()?;
    let positions =
        ScalarOp::Plus.paired(cx, own.shape(), Extended { array: &starts, times: indices.size() }, Extended::of(&own));
    select(cx, &Catenate.monadic(cx, vectors.array.clone()).ok()?, &[Some(positions.ok()?)]).ok()
}
