//! Reductions, scans and products of scalar functions on all cells at once.

use super::{Cells, frame_of, paired, with_axis};
use crate::array::{Builtin, Kind};
use crate::op::fibres::Along;
use crate::op::{Reduce, joined, scalar_op};
use crate::prim::scalar::Extended;
use crate::{Array, Context, Function};

/// `derived` is a reduction or a scan by `operand`.
pub(in crate::op) fn along_axis(
    cx: &Context,
    derived: &dyn Function,
    operand: &dyn Function,
    along: Along,
    a: Option<Cells<'_>>,
    w: Cells<'_>,
) -> Option<Array> {
    let is_pure = matches!(operand.builtin()?, Builtin::Scalar(_) | Builtin::Left | Builtin::Right);
    (is_pure && a.is_none_or(Cells::is_fixed)).then_some(())?;
    let axis = match along {
        _ if w.rank() == 0 => return a.is_none().then(|| w.array.clone()),
        Along::First => w.axes,
        _ => w.array.rank() - 1,
    };
    with_axis(cx, derived, axis, a.map(|a| a.array), w.array).ok()
}

/// `product` is `f.g`.
pub(in crate::op) fn inner(
    cx: &Context,
    product: &dyn Function,
    [f, g]: [&dyn Function; 2],
    a: Cells<'_>,
    w: Cells<'_>,
) -> Option<Array> {
    let (_, g) = scalar_op(f).zip(scalar_op(g))?;
    (a.shape().last()? == w.shape().first()?).then_some(())?;
    match (a.rank(), w.rank()) {
        _ if w.is_fixed() => product.dyadic(cx, a.array.clone(), w.array.clone()).ok(),
        (_, 1) if a.is_fixed() && a.array.kind() != Kind::Nested && is_symmetric(g) => {
            let turned = crate::prim::Transpose.monadic(cx, a.array.clone()).ok().filter(|_| a.rank() <= 2)?;
            product.dyadic(cx, w.array.clone(), turned).ok()
        }
        (1, 1) => Reduce(f).monadic(cx, paired(cx, g, a, w)?).ok(),
        _ => None,
    }
}

fn is_symmetric(op: crate::array::ScalarOp) -> bool {
    use crate::array::ScalarOp::*;
    matches!(op, Plus | Times | Min | Max | Equal | NotEqual)
}

/// `∘.f`
pub(in crate::op) fn outer(cx: &Context, f: &dyn Function, a: Cells<'_>, w: Cells<'_>) -> Option<Array> {
    let op = scalar_op(f)?;
    let rows = joined(frame_of(a, w), a.shape());
    let shape = joined(&rows, w.shape());
    let right = if w.is_fixed() { w.array.clone() } else { w.spread(&rows)? };
    op.paired(cx, &shape, Extended { array: a.array, times: w.size() }, Extended::of(&right)).ok()
}
