//! The primitives that give streams.
//!
//! Each raises the errors of its primitive, and stores that primitive's result for any arguments that it has no rule for.

use super::{Moved, Producer, Route, Stream};
use crate::array::moves::{FEW, picked_by, repeated_evenly};
use crate::array::{Builtin, Kind, ScalarOp, Shape, item_count};
use crate::base::memory;
use crate::typed::fuse::Limits;
use crate::{Array, Context, Error, Function, Result, op, prim};

/// Shorter arrays are quicker to make whole.
const FEWEST_ITEMS: usize = 64;
/// The same where the parts of a stream cost more to find.
const FEWEST_UNSTORED: usize = 1 << 12;
const MOST_WIDENED: usize = 1 << 14;

impl Stream<'_> {
    fn moved(self, shape: Shape, route: Route) -> Result<Self> {
        Ok(Self(Producer::Moved(Moved { source: self.settled()?, shape, route, floats: None }.into())))
    }

    /// A stream that can be read in any order.
    fn settled(self) -> Result<Self> {
        if self.is_sequential() { self.array().map(Self::from) } else { Ok(self) }
    }

    fn is_long(&self) -> bool {
        item_count(self.shape()).is_ok_and(|count| count >= FEWEST_ITEMS)
    }

    /// `length` positions of an axis from `start` on, wrapping round at its end.
    fn along(self, axis: usize, start: usize, length: usize) -> Result<Self> {
        let mut shape = Shape::from_slice(self.shape());
        let inner = item_count(&shape[axis + 1..])?;
        let block = std::mem::replace(&mut shape[axis], length) * inner;
        self.moved(shape, Route::Shifted { period: length * inner, offset: start * inner, block, stride: block })
    }

    /// Each item so many times, in a new shape.
    pub(crate) fn repeated(self, shape: Shape, times: usize) -> Result<Self> {
        self.moved(shape, Route::Repeated(times))
    }
}

/// The value of a scalar integer.
fn amount(a: &Array) -> Option<i64> {
    a.as_scalar()?.to_int()
}

/// `⍳w`
pub fn iota<'a>(cx: &Context, w: Array) -> Result<Stream<'a>> {
    // Beyond this no array could hold them, and the primitive says so at once.
    const MOST_INDICES: usize = u32::MAX as usize;
    match amount(&w).and_then(|count| usize::try_from(count).ok()) {
        Some(count @ FEWEST_ITEMS..MOST_INDICES) => Ok(Stream(Producer::Iota { shape: [count], origin: cx.origin() })),
        _ => prim::Iota.monadic(cx, w).map(Stream::from),
    }
}

fn rotated<'a>(cx: &Context, function: &dyn Function, axis: usize, a: Array, w: Stream<'a>) -> Result<Stream<'a>> {
    match (amount(&a), w.is_long().then(|| w.shape()[axis])) {
        (Some(amount), Some(length)) => w.along(axis, amount.rem_euclid(length as i64) as usize, length),
        _ => function.dyadic(cx, a, w.array()?).map(Stream::from),
    }
}

/// `a⌽w`
pub fn rotate<'a>(cx: &Context, a: Array, w: impl Into<Stream<'a>>) -> Result<Stream<'a>> {
    let w = w.into();
    rotated(cx, &prim::Rotate, w.shape().len().saturating_sub(1), a, w)
}

/// `a⊖w`
pub fn rotate_first<'a>(cx: &Context, a: Array, w: impl Into<Stream<'a>>) -> Result<Stream<'a>> {
    rotated(cx, &prim::RotateFirst, 0, a, w.into())
}

/// `a↓w`
pub fn drop<'a>(cx: &Context, a: Array, w: impl Into<Stream<'a>>) -> Result<Stream<'a>> {
    let w = w.into();
    match (amount(&a), w.is_long().then(|| w.shape()[0])) {
        (Some(amount), Some(length)) if amount.unsigned_abs() < length as u64 => {
            w.along(0, amount.max(0) as usize, length - amount.unsigned_abs() as usize)
        }
        _ => prim::Drop.dyadic(cx, a, w.array()?).map(Stream::from),
    }
}

fn neighbours<'a>(cx: &Context, side: &dyn Function, start: usize, w: Stream<'a>) -> Result<Stream<'a>> {
    match *w.shape() {
        [ref frame @ .., length @ (2..)] if w.is_long() => {
            let axis = frame.len();
            w.along(axis, start, length - 1)
        }
        _ => op::Reduce(side).dyadic(cx, Array::int(2), w.array()?).map(Stream::from),
    }
}

/// `2⊣/w`: the left arguments of `f` in `2 f/w`.
pub fn earlier<'a>(cx: &Context, w: impl Into<Stream<'a>>) -> Result<Stream<'a>> {
    neighbours(cx, &prim::Left, 0, w.into())
}

/// `2⊢/w`: the right arguments of `f` in `2 f/w`.
pub fn later<'a>(cx: &Context, w: impl Into<Stream<'a>>) -> Result<Stream<'a>> {
    neighbours(cx, &prim::Right, 1, w.into())
}

fn outer<'a>(cx: &Context, a: Stream<'a>, w: Stream<'a>, is_left: bool) -> Result<Stream<'a>> {
    let shape: Shape = a.shape().iter().chain(w.shape()).copied().collect();
    let (count, row) = (item_count(&shape)?, item_count(w.shape())?);
    // Nothing may be allocated for the items, so a product that could never be finished is refused here.
    memory::require_addressable(count)?;
    // A side is small beside the product, and can be cut into pieces only if it is stored.
    let stored =
        |side: Stream<'a>| if side.view().data().is_some() { Ok(side) } else { side.array().map(Stream::from) };
    let spread_out = |side: &Stream<'a>| {
        picked_by(&side.array().ok()?, &shape, [count / row, row], |left, right| if is_left { left } else { right })
    };
    match is_left {
        _ if count == 0 => op::Outer(prim::NotEqual).dyadic(cx, a.array()?, w.array()?).map(Stream::from),
        _ if shape.is_empty() => Ok(if is_left { a } else { w }),
        _ if count <= FEW
            && let Some(few) = spread_out(if is_left { &a } else { &w }) =>
        {
            Ok(few.into())
        }
        true => stored(a)?.repeated(shape, row),
        false => {
            let mut floats = (w.kind() <= Kind::I64 && row <= MOST_WIDENED).then(|| vec![0.0; row]);
            floats.take_if(|floats| w.read(0, floats, Limits::of(cx), &mut 0.0).is_none());
            let route = Route::Shifted { period: row, offset: 0, block: row, stride: 0 };
            Ok(Stream(Producer::Moved(Moved { source: stored(w)?, shape, route, floats }.into())))
        }
    }
}

/// `a∘.⊣w`: the left arguments of `f` in `a∘.f w`.
pub fn rows<'a>(cx: &Context, a: impl Into<Stream<'a>>, w: impl Into<Stream<'a>>) -> Result<Stream<'a>> {
    outer(cx, a.into(), w.into(), true)
}

/// `a∘.⊢w`: the right arguments of `f` in `a∘.f w`.
pub fn columns<'a>(cx: &Context, a: impl Into<Stream<'a>>, w: impl Into<Stream<'a>>) -> Result<Stream<'a>> {
    outer(cx, a.into(), w.into(), false)
}

/// `vector[indices]`
pub fn gathered<'a>(cx: &Context, vector: Array, indices: Array) -> Result<Stream<'a>> {
    let suits = vector.rank() == 1
        && vector.kind() == Kind::Float
        && indices.len() >= FEWEST_UNSTORED
        && (Kind::I8..=Kind::I64).contains(&indices.kind())
        && indices.data().are_indices(cx.origin(), vector.len());
    if suits {
        return Ok(Stream(Producer::Gathered([vector, indices].into(), cx.origin())));
    }
    prim::select(cx, &vector, &[Some(indices)]).map(Stream::from)
}

/// One argument of `a function[axes]w`, in the shape of the result.
fn along_axes<'a>(
    cx: &Context,
    function: &dyn Function,
    axes: &Array,
    sides: [Stream<'a>; 2],
    side: usize,
) -> Result<Stream<'a>> {
    let Some(Builtin::Scalar(op)) = function.builtin() else { return Err(Error::syntax("the function takes no axis")) };
    let lower = usize::from(sides[0].shape().len() >= sides[1].shape().len());
    let (shape, [a, w]) = (Shape::from_slice(sides[1 - lower].shape()), sides);
    let (source, higher) = if lower == 0 { (a, w) } else { (w, a) };
    // Both sides are always asked for, so any error is left to the one that is laid out.
    if side != lower {
        return Ok(higher);
    }
    let (items, times) = op.laid_along(cx, axes, source.array()?, &shape)?;
    let (len, count) = (items.len(), item_count(&shape)?);
    match times {
        _ if items.rank() == 0 => Ok(items.into()),
        _ if count == 0 => Ok(items.without_items(&shape)?.into()),
        1 if count >= FEWEST_UNSTORED && len >= FEWEST_ITEMS => {
            Stream::from(items).moved(shape, Route::Shifted { period: len, offset: 0, block: len, stride: 0 })
        }
        FEWEST_ITEMS.. if count >= FEWEST_UNSTORED && len * times == count => {
            Stream::from(items).repeated(shape, times)
        }
        1 => prim::mixed::reshape(&shape, items).map(Stream::from),
        _ => prim::mixed::reshape(&shape, repeated_evenly(&items, &[len * times], 1, times)?).map(Stream::from),
    }
}

/// The left arguments of `function` in `a function[axes]w`.
pub fn left_along<'a>(
    cx: &Context,
    function: impl Function,
    axes: Array,
    a: impl Into<Stream<'a>>,
    w: impl Into<Stream<'a>>,
) -> Result<Stream<'a>> {
    along_axes(cx, &function, &axes, [a.into(), w.into()], 0)
}

/// The right arguments, likewise.
pub fn right_along<'a>(
    cx: &Context,
    function: impl Function,
    axes: Array,
    a: impl Into<Stream<'a>>,
    w: impl Into<Stream<'a>>,
) -> Result<Stream<'a>> {
    along_axes(cx, &function, &axes, [a.into(), w.into()], 1)
}

/// `function\w`
pub fn scan<'a>(cx: &Context, function: impl Function, w: impl Into<Stream<'a>>) -> Result<Stream<'a>> {
    let w = w.into();
    match function.builtin() {
        Some(Builtin::Scalar(op @ (ScalarOp::Plus | ScalarOp::Min | ScalarOp::Max)))
            if w.shape().len() == 1
                && w.is_long()
                && !w.is_sequential()
                && matches!(w.kind(), Kind::I64 | Kind::Float) =>
        {
            Ok(Stream(Producer::Running(w.into(), op)))
        }
        _ => op::Scan(function).monadic(cx, w.array()?).map(Stream::from),
    }
}
