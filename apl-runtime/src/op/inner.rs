//! Inner product. Pairs of scalar functions are in `product`, and others go an item at a time.

use super::cells::{self};
use super::determinant::determinant;
use super::each::each;
use super::fibres::Along;
use super::product::{Product, sums_of_products};
use super::reduce::reduce;
use super::{as_items, filled, joined, results, scalar_op};
use crate::array::ScalarOp::{And, Or, Plus, Times};
use crate::array::{Builtin, Cells, Kind, item_count, shape_text};
use crate::prim::Decimally;
use crate::prim::{MatrixDivide, Transpose};
use crate::{Array, Context, Error, Function, Result};

/// `f.g`
#[derive(Clone, Copy, Debug)]
pub struct Inner<F, G>(pub F, pub G);

impl<F: Function, G: Function> Function for Inner<F, G> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        determinant(cx, &self.0, &self.1, &w)
    }
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        if let (Some(Builtin::Scalar(Plus)), Some(Builtin::Scalar(Times))) = (self.0.builtin(), self.1.builtin())
            && let Some(totals) = sums_of_products(&a, &w)
        {
            return Ok(totals);
        }
        inner(cx, &self.0, &self.1, a, w)
    }
    fn on_cells(&self, cx: &Context, a: Option<Cells<'_>>, w: Cells<'_>) -> Option<Array> {
        cells::inner(cx, self, [&self.0, &self.1], a?, w)
    }
    fn identity(&self, _cx: &Context, prototype: &Array) -> Result<Array> {
        identity(&self.0, &self.1, prototype.tally())
    }
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        solve(cx, &self.0, &self.1, a, w)
    }
    fn left_inverse(&self, cx: &Context, right: Array, w: Array) -> Result<Array> {
        let flip = |side| Transpose.monadic(cx, side);
        flip(solve(cx, &self.0, &self.1, Some(flip(right)?), flip(w)?)?)
    }
}

fn identity(f: &dyn Function, g: &dyn Function, order: usize) -> Result<Array> {
    let diagonal = match super::scalar_meaning(f).zip(super::scalar_meaning(g)) {
        Some((Plus, Times) | (Or, And)) => true,
        Some((And, Or)) => false,
        _ => return Err(Error::domain("the inner product has no identity element")),
    };
    crate::prim::mixed::identity_matrix(order, diagonal)
}

fn solve(cx: &Context, f: &dyn Function, g: &dyn Function, a: Option<Array>, w: Array) -> Result<Array> {
    match (super::scalar_meaning(f), super::scalar_meaning(g), a) {
        (Some(Plus), Some(Times), Some(a)) => Decimally(MatrixDivide).dyadic(cx, w, a),
        _ => Err(Error::domain("the inner product has no inverse")),
    }
}

fn inner(cx: &Context, f: &dyn Function, g: &dyn Function, mut a: Array, mut w: Array) -> Result<Array> {
    let (frame, trailing) = (&a.shape()[..a.rank().saturating_sub(1)], &w.shape()[w.rank().min(1)..]);
    let shape = joined(frame, trailing);
    let mut length = a.shape().last().copied().unwrap_or(1);
    if length != w.tally() {
        if a.len() == 1 {
            length = w.tally();
            a = filled(&[length], a.item(0))?;
        } else if w.len() == 1 {
            w = filled(&[length], w.item(0))?;
        } else {
            let (left, right) = (shape_text(a.shape()), shape_text(w.shape()));
            return Err(Error::length(format!("an inner product cannot pair shape {left} with shape {right}")));
        }
    }
    let count = item_count(&shape)?;
    let item = |row, column| Ok(reduce(cx, f, Along::Last, None, each(cx, g, Some(row), column)?)?.item(0));
    if count == 0 || length == 0 {
        let size = [length.min(2)];
        let trial = item(filled(&size, a.fill()?)?, filled(&size, w.fill()?)?);
        return filled(&shape, if count == 0 { super::trial_prototype(trial)? } else { trial? });
    }
    let (rows, columns) = (a.len() / length, w.len() / length);
    match scalar_op(f).zip(scalar_op(g)) {
        Some(_) if shape.is_empty() && a.kind().max(w.kind()) == Kind::Nested => {
            return of_nested_vectors(cx, f, g, a, w);
        }
        Some((f, g)) => return Product { f, g, a: &a, w: &w, rows, length, columns, shape: &shape }.result(cx),
        None => {}
    }
    let turned = Transpose.monadic(cx, w.reshaped(&[length, columns])?)?;
    let left = results(rows, |row| a.shared_part(row * length, &[length]))?;
    let right = results(columns, |column| turned.shared_part(column * length, &[length]))?;
    as_items(&shape, &mut |index| item(left[index / columns].clone(), right[index % columns].clone()))
}

/// Each pair is moved out and goes straight into the total, so that `f` and `g` can reuse its storage.
fn of_nested_vectors(cx: &Context, f: &dyn Function, g: &dyn Function, a: Array, w: Array) -> Result<Array> {
    let products = a.into_items()?.into_iter().zip(w.into_items()?).rev().map(|(a, w)| g.dyadic(cx, a, w));
    let total = products.reduce(|total, product| total.and_then(|total| f.dyadic(cx, product?, total)));
    total.unwrap_or_else(|| Ok(Array::zilde())).and_then(Array::try_enclose)
}
