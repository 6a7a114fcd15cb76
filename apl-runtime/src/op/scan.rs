//! Scan. It is linear for associative functions, for `-`, and for any predicate on Booleans.

use super::fibres::{Along, Fibres, along_an_axis};
use super::reduce::fold_fibre;
use super::{as_items, fold, results, scalar_op};
use crate::array::ScalarOp::*;
use crate::array::{Builtin, Fibre};
use crate::base::memory;
use crate::prim::Decimally;
use crate::{Array, Context, Error, Function, Result};

along_an_axis! {
    /// `f\`
    Scan Last,
    /// `f⍀`
    ScanFirst First: scan, unscan
}

impl Fibres {
    fn of_scan(cx: &Context, along: Along, a: Option<Array>, w: &Array) -> Result<Self> {
        if a.is_some() { Err(Error::syntax("a scan takes no left argument")) } else { Self::new(cx, along, w) }
    }

    /// How far along its fibre the ravel's item `index` is.
    fn position(self, index: usize) -> usize {
        index / self.stride % self.length
    }
}

fn scan(cx: &Context, f: &dyn Function, along: Along, a: Option<Array>, mut w: Array) -> Result<Array> {
    if let Some(Builtin::Decimal(op)) = f.builtin()
        && (!cx.settings().is_decimal || (op.is_predicate() && w.kind().is_integer()))
    {
        return scan(cx, &crate::prim::scalar::DynamicScalar(op), along, a, w);
    }
    if let (Some(op), Along::First | Along::Last, None, 1) = (scalar_op(f), along, &a, w.rank())
        && let Some(totals) = fold::small::scan(op, &w)
    {
        return Ok(totals);
    }
    let fibres = Fibres::of_scan(cx, along, a, &w)?;
    if w.is_empty() || fibres.length == 1 || f.builtin() == Some(Builtin::Right) {
        return Ok(w);
    }
    if let Some(op) = scalar_op(f)
        && let Some(totals) = fold::scan(cx, op, &mut w, fibres)?
    {
        return Ok(totals);
    }
    // The functions that take the running result to the next one, at even and odd positions.
    let steps: [&dyn Function; 2] = match f.builtin() {
        Some(Builtin::Scalar(Minus)) => [&crate::prim::Plus, f],
        Some(Builtin::Scalar(Plus | Times | Min | Max | And | Or) | Builtin::Left) => [f, f],
        Some(Builtin::Decimal(Plus | Times | Min | Max | And | Or)) => [f, f],
        _ => {
            return as_items(w.shape(), &mut |index| {
                let (position, step) = (fibres.position(index), fibres.stride as isize);
                fold_fibre(
                    cx,
                    f,
                    Fibre { data: w.data(), start: index - position * fibres.stride, step, len: position + 1 },
                )
            });
        }
    };
    let mut items: Vec<Array> = memory::reserve(w.len())?;
    for (index, item) in w.items().enumerate() {
        items.push(match fibres.position(index) {
            0 => item,
            position => steps[position % 2].dyadic(cx, items[index - fibres.stride].clone(), item)?,
        });
    }
    Ok(Array::new(w.shape(), items))
}

fn unscan(cx: &Context, f: &dyn Function, along: Along, a: Option<Array>, w: Array) -> Result<Array> {
    let fibres = Fibres::of_scan(cx, along, a, &w)?;
    let steps = match super::scalar_meaning(f) {
        Some(op @ (Plus | Times | Equal | NotEqual)) => [op, op],
        Some(Minus) => [Plus, Minus],
        Some(Divide) => [Times, Divide],
        _ => return Err(Error::domain("the scan has no inverse")),
    };
    let is_uniform = steps[0] == steps[1];
    let steps = steps.map(|op| Decimally(crate::prim::scalar::DynamicScalar(op)));
    if is_uniform && fibres.length > 1 && !w.is_empty() {
        let rest = fibres.resized(&w, Some(fibres.length - 1));
        let [earlier, later] = [0, 1].map(|start| fibres.slice(&w, &rest, start, fibres.length - 1));
        let first = fibres.slice(&w, &fibres.resized(&w, Some(1)), 0, 1)?;
        let axis = Array::int(fibres.axis as i64 + cx.origin());
        return crate::prim::Catenate.with_axis(cx, &axis, Some(first), steps[0].inverse(cx, Some(earlier?), later?)?);
    }
    let items = results(w.len(), |index| match fibres.position(index) {
        0 => Ok(w.item(index)),
        position => steps[position % 2].inverse(cx, Some(w.item(index - fibres.stride)), w.item(index)),
    })?;
    Ok(if items.is_empty() { w } else { Array::new(w.shape(), items) })
}
