//! Pairing the items of two arrays, and carrying a scalar function down to the simple scalars.

use super::pairing::{Extended, Pairing};
use super::small::SmallArguments;
use super::{ScalarOp, dyadic as definitions, kernel, short_bytes, short_floats};
use crate::array::{Kind, Scalar, Shape, Slice, item_count, shape_text};
use crate::base::memory;
use crate::prim::arithmetic::with_definition;
use crate::prim::mixed::axis_index;
use crate::{Array, Context, Error, Result};

/// The shape of the result of pairing items, where an array of one item extends to fit the other.
pub(crate) fn conform(name: &str, a: &Array, w: &Array) -> Result<Shape> {
    conforming(name, a, w).map(|model| model.shape().into())
}

/// The argument whose shape the result has.
#[inline(always)]
fn conforming<'a>(name: &str, a: &'a Array, w: &'a Array) -> Result<&'a Array> {
    if a.has_shape(w.shape()) || (a.len() == 1 && (w.len() != 1 || w.rank() > a.rank())) {
        Ok(w)
    } else if w.len() == 1 {
        Ok(a)
    } else {
        Err(mismatch(name, a.shape(), w.shape()))
    }
}

#[cold]
fn mismatch(name: &str, a: &[usize], w: &[usize]) -> Error {
    let message = format!("{name} cannot pair shape {} with shape {}", shape_text(a), shape_text(w));
    if a.len() == w.len() { Error::length(message) } else { Error::rank(message) }
}

/// The item of a conforming argument that goes with item `index` of the result.
#[inline]
pub(crate) fn paired(argument: &Array, index: usize) -> Array {
    argument.item(if argument.len() == 1 { 0 } else { index })
}

pub(super) fn monadic(w: &Array, f: &dyn Fn(Scalar) -> Result<Array>) -> Result<Array> {
    if let Some(item) = w.as_scalar() {
        return f(item);
    }
    if w.is_empty() {
        return Ok(Array::empty(w.shape(), memory::with_stack(|| monadic(&w.prototype(), &|_| Ok(Array::int(0))))?));
    }
    let mut items = memory::reserve(w.len())?;
    memory::with_stack(|| w.items().try_for_each(|item| monadic(&item, f).map(|result| items.push(result))))?;
    Ok(Array::new(w.shape(), items))
}

pub(super) fn dyadic(cx: &Context, op: ScalarOp, a: &Array, w: &Array) -> Result<Array> {
    match if a.is_simple_scalar() { w.kind() } else { a.kind() } {
        Kind::I8 | Kind::Char8 if op != ScalarOp::Divide => of_bytes(cx, op, a, w),
        _ => of_floats(cx, op, a, w),
    }
}

#[inline(never)]
fn of_bytes(cx: &Context, op: ScalarOp, a: &Array, w: &Array) -> Result<Array> {
    short_bytes::dyadic(op, a, w).map_or_else(|| of_floats(cx, op, a, w), Ok)
}

#[inline(never)]
fn of_floats(cx: &Context, op: ScalarOp, a: &Array, w: &Array) -> Result<Array> {
    short_floats::dyadic(op, a, w).map_or_else(|| of_any(cx, op, a, w), Ok)
}

#[inline(never)]
fn of_any(cx: &Context, op: ScalarOp, a: &Array, w: &Array) -> Result<Array> {
    if a.is_simple_scalar()
        && let (Some(x), Some(y)) = (a.as_scalar(), w.as_scalar())
    {
        if let (Scalar::Complex(x), Scalar::Complex(y)) = (x, y) {
            with_definition!(op, [Plus Times], |f| return definitions::finite(op, f::unchecked(x, y)), else ());
        }
        return definitions::apply(cx, op, x, y);
    }
    let model = if w.is_simple_scalar() { a } else { conforming(op.glyph(), a, w)? };
    of_shape(
        cx,
        op,
        SmallArguments { shape: model.shape(), count: model.len(), a: Extended::of(a), w: Extended::of(w) },
    )
}

#[inline(always)]
fn of_shape(cx: &Context, op: ScalarOp, few: SmallArguments<'_>) -> Result<Array> {
    match few {
        SmallArguments { shape: [_, ..], count: 1.., .. } if let Some(results) = few.results(cx, op) => Ok(results),
        _ => of_many(cx, op, &few),
    }
}

#[inline(never)]
fn of_many(cx: &Context, op: ScalarOp, &SmallArguments { shape, count, a, w }: &SmallArguments<'_>) -> Result<Array> {
    let pairing = Pairing { shape, count, a: Some(a), w };
    if count > 0
        && [a, w].iter().all(|side| side.array.indexer().stored(0).is_none_or(Array::is_simple_scalar))
        && let Some(result) = kernel::dyadic(cx, op, &pairing)?
    {
        return Ok(result);
    }
    item_by_item(cx, op, &pairing, a)
}

impl ScalarOp {
    /// An array of `shape` whose items are the results for those of `a` and `w`.
    #[inline(never)]
    pub(crate) fn paired(self, cx: &Context, shape: &[usize], a: Extended<'_>, w: Extended<'_>) -> Result<Array> {
        of_shape(cx, self, SmallArguments { shape, count: item_count(shape)?, a, w })
    }
}

fn item_by_item(cx: &Context, op: ScalarOp, pairing: &Pairing<'_>, a: Extended<'_>) -> Result<Array> {
    if pairing.count == 0 {
        use ScalarOp::*;
        let widest = a.array.kind().max(pairing.w.array.kind());
        if matches!((op, widest), (Plus | Minus | Times | Residue | Min | Max | Power, Kind::Float))
            || (matches!(op, Divide | Log | Circle) && widest <= Kind::Float)
        {
            return Ok(Array::no_floats(pairing.shape));
        }
        // Not-equal accepts any items, and the prototypes' structure is all that matters.
        let prototype =
            memory::with_stack(|| dyadic(cx, ScalarOp::NotEqual, &a.array.fill()?, &pairing.w.array.fill()?))?;
        return Ok(Array::empty(pairing.shape, prototype.typical()?));
    }
    /// The items, if they are nested and one for each result, or else the only one.
    fn listed<'a>(side: Extended<'a>, count: usize, only: &'a mut Array) -> Option<(&'a [Array], usize)> {
        match side.array.data() {
            Slice::Nested(items) if items.len() == count => Some((items, 1)),
            data if data.len() == 1 => {
                *only = data.item(0);
                Some((std::slice::from_ref(only), 0))
            }
            _ => None,
        }
    }
    let (w, [mut left, mut right]) = (pairing.w, [Array::NULL; 2]);
    memory::with_stack(|| match (listed(a, pairing.count, &mut left), listed(w, pairing.count, &mut right)) {
        (Some(a), Some(w)) => Array::from_items(pairing.shape, |at| dyadic(cx, op, &a.0[at * a.1], &w.0[at * w.1])),
        _ => Array::from_items(pairing.shape, |at| op.on_borrowed(cx, &a.lent(at), &w.lent(at))),
    })
}

/// `⍺ f[axes] ⍵`: the argument of lower rank lies along `axes` of the other.
pub(super) fn along_axes(cx: &Context, op: ScalarOp, axes: &Array, a: Option<Array>, w: Array) -> Result<Array> {
    let Some(a) = a else {
        return Err(Error::syntax(format!("monadic {} takes no axis", op.glyph())));
    };
    let left_is_lower = a.rank() < w.rank();
    let (lower, higher) = if left_is_lower { (a, w) } else { (w, a) };
    let (items, times) = op.laid_along(cx, axes, lower, higher.shape())?;
    let (argument, whole) = (Extended { array: &items, times }, Extended::of(&higher));
    let (a, w) = if left_is_lower { (argument, whole) } else { (whole, argument) };
    op.paired(cx, higher.shape(), a, w)
}

impl ScalarOp {
    /// The items of `lower` as they lie along the `named` axes of `shape`: each so many times, and then all again.
    pub(crate) fn laid_along(
        self,
        cx: &Context,
        named: &Array,
        lower: Array,
        shape: &[usize],
    ) -> Result<(Array, usize)> {
        let mut axes = Shape::new();
        for at in 0..named.len() {
            axes.push(axis_index(cx, &named.item(at), shape.len())?);
        }
        axes.sort_unstable();
        if axes.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err(Error::rank(format!("the axes of {} must differ", self.glyph())));
        }
        let lengths = axes.iter().map(|&axis| shape[axis]);
        if lower.rank() > 0 && !lower.shape().iter().copied().eq(lengths.clone()) {
            return Err(mismatch(self.glyph(), lower.shape(), &lengths.collect::<Shape>()));
        }
        let stride = |axis: usize| shape[axis + 1..].iter().fold(1, |n: usize, &m| n.saturating_mul(m));
        if lower.rank() == 0 || axes.windows(2).all(|pair| pair[0] + 1 == pair[1]) {
            return Ok((lower, axes.last().map_or(1, |&axis| stride(axis))));
        }
        let strides: Shape = axes.iter().copied().map(stride).collect();
        let source = |index: usize| {
            let add = |offset, (stride, length)| offset * length + index / stride % length;
            strides.iter().zip(lengths.clone()).fold(0, add)
        };
        Ok((lower.gather(shape, (0..item_count(shape)?).map(source))?, 1))
    }
}
