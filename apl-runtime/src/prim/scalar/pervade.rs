//! Pairing the items of two arrays, and carrying a scalar function down to the simple scalars.

use super::pairing::{Feed, Pairing};
use super::{ScalarOp, dyadic as definitions, few, kernel};
use crate::array::{Scalar, Shape, Slice, deeper, shape_text};
use crate::prim::mixed::axis_index;
use crate::{Array, Context, Error, Result, memory};

/// The shape of the result of pairing items, where an array of one item extends to fit the other.
pub(crate) fn conform(name: &str, a: &Array, w: &Array) -> Result<Shape> {
    conforming(name, a, w).map(|model| model.shape().into())
}

/// The argument whose shape the result has.
#[inline]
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
        return Ok(Array::empty(w.shape(), monadic(&w.prototype(), &|_| Ok(Array::int(0)))?));
    }
    let mut items = memory::reserve(w.len())?;
    deeper(|| w.items().try_for_each(|item| monadic(&item, f).map(|result| items.push(result))))?;
    Ok(Array::new(w.shape(), items))
}

pub(super) fn dyadic(cx: &Context, op: ScalarOp, a: &Array, w: &Array) -> Result<Array> {
    if a.rank() + w.rank() > 0 {
        if let Some(result) = few::dyadic(op, a, w) {
            return Ok(result);
        }
    } else if let (Some(x), Some(y)) = (a.as_scalar(), w.as_scalar()) {
        return definitions::apply(cx, op, x, y);
    }
    op.paired(cx, conforming(op.glyph(), a, w)?.shape(), Feed::of(a), Feed::of(w))
}

impl ScalarOp {
    /// An array of `shape` whose items are the results for those of `a` and `w`.
    #[inline(never)]
    pub(crate) fn paired(self, cx: &Context, shape: &[usize], a: Feed<'_>, w: Feed<'_>) -> Result<Array> {
        let pairing = Pairing::new(shape, Some(a), w)?;
        if pairing.count > 0
            && let Some(result) = kernel::dyadic(cx, self, &pairing)?
        {
            return Ok(result);
        }
        item_by_item(cx, self, &pairing, a)
    }
}

fn item_by_item(cx: &Context, op: ScalarOp, pairing: &Pairing<'_>, a: Feed<'_>) -> Result<Array> {
    if pairing.count == 0 {
        // Not-equal accepts any items, and the prototypes' structure is all that matters.
        let prototype = deeper(|| dyadic(cx, ScalarOp::NotEqual, &a.array.prototype(), &pairing.w.array.prototype()))?;
        return Ok(Array::empty(pairing.shape, prototype.typical()));
    }
    /// The items, if they are nested and one for each result, or else the only one.
    fn listed<'a>(side: Feed<'a>, count: usize, only: &'a mut Array) -> Option<(&'a [Array], usize)> {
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
    deeper(|| match (listed(a, pairing.count, &mut left), listed(w, pairing.count, &mut right)) {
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
    let shape = higher.shape();
    let mut axes = axes.items().map(|axis| axis_index(cx, &axis, shape.len())).collect::<Result<Vec<_>>>()?;
    axes.sort_unstable();
    if axes.windows(2).any(|pair| pair[0] == pair[1]) {
        return Err(Error::rank(format!("the axes of {} must differ", op.glyph())));
    }
    let lengths: Shape = axes.iter().map(|&axis| shape[axis]).collect();
    if lower.rank() > 0 && lower.shape() != &lengths[..] {
        return Err(mismatch(op.glyph(), lower.shape(), &lengths));
    }
    let stride = |axis: usize| shape[axis + 1..].iter().fold(1, |n: usize, &m| n.saturating_mul(m));
    let stretched;
    let feed = if lower.rank() == 0 || axes.windows(2).all(|pair| pair[0] + 1 == pair[1]) {
        Feed { array: &lower, times: axes.last().map_or(1, |&axis| stride(axis)) }
    } else {
        let strides: Shape = axes.iter().copied().map(stride).collect();
        let source = |index: usize| {
            strides.iter().zip(&lengths).fold(0, |offset, (stride, length)| offset * length + index / stride % length)
        };
        stretched = lower.gather(shape, (0..higher.len()).map(source))?;
        Feed::of(&stretched)
    };
    let (a, w) = if left_is_lower { (feed, Feed::of(&higher)) } else { (Feed::of(&higher), feed) };
    op.paired(cx, shape, a, w)
}
