//! Inner product. Real `+.×` is a matrix product; other scalar pairs work a row at a time.

use super::determinant::determinant;
use super::each::each;
use super::lanes::Along;
use super::ravels::from_ravels;
use super::reduce::{fold_right, reduce};
use super::{filled, results, scalar_op};
use crate::array::{Data, Kind, item_count, shape_text};
use crate::prim::ScalarOp::{And, Or, Plus, Times};
use crate::prim::scalar::{EXACT_LIMIT, stored_as, whole_numbers};
use crate::prim::{MatrixDivide, Transpose};
use crate::{Array, Context, Error, Function, Result, memory};
use std::iter::repeat_n;

/// From this many columns on, scalar functions are applied to whole rows of the right argument.
const WIDE: usize = 16;

/// `f.g`
#[derive(Clone, Copy, Debug)]
pub struct Inner<F, G>(pub F, pub G);

impl<F: Function, G: Function> Function for Inner<F, G> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        determinant(cx, &self.0, &self.1, &w)
    }
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        inner(cx, &self.0, &self.1, a, w)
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
    let diagonal = match scalar_op(f).zip(scalar_op(g)) {
        Some((Plus, Times) | (Or, And)) => true,
        Some((And, Or)) => false,
        _ => return Err(Error::domain("the inner product has no identity element")),
    };
    crate::prim::mixed::identity_matrix(order, diagonal)
}

fn solve(cx: &Context, f: &dyn Function, g: &dyn Function, a: Option<Array>, w: Array) -> Result<Array> {
    match (scalar_op(f), scalar_op(g), a) {
        (Some(Plus), Some(Times), Some(a)) => MatrixDivide.dyadic(cx, w, a),
        _ => Err(Error::domain("the inner product has no inverse")),
    }
}

fn inner(cx: &Context, f: &dyn Function, g: &dyn Function, mut a: Array, mut w: Array) -> Result<Array> {
    let (frame, trailing) = (a.shape()[..a.rank().saturating_sub(1)].to_vec(), w.shape()[w.rank().min(1)..].to_vec());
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
    let shape = [&frame[..], &trailing].concat();
    let count = item_count(&shape)?;
    let item = |row, column| Ok(reduce(cx, f, Along::Last, None, each(cx, g, Some(row), column)?)?.item(0));
    if count == 0 || length == 0 {
        let size = [length.min(2)];
        let trial = item(filled(&size, a.prototype())?, filled(&size, w.prototype())?);
        return filled(&shape, if count == 0 { super::trial_prototype(trial)? } else { trial? });
    }
    let (rows, columns) = (a.len() / length, w.len() / length);
    let pair = scalar_op(f).zip(scalar_op(g));
    if pair == Some((Plus, Times))
        && let Some(data) = matrix_product(&a, &w, length)?
    {
        return Ok(Array::from_data(&shape, data));
    }
    if pair.is_some() && columns >= WIDE {
        let right = results(length, |index| Ok(w.cell(&trailing, index)))?;
        let row =
            |row| fold_right(cx, f, length, |at| g.dyadic(cx, a.item(row * length + at).enclose(), right[at].clone()));
        return from_ravels(&shape, &mut (0..rows).map(row));
    }
    let left = results(rows, |row| Ok(a.cell(&[length], row)))?;
    let right = results(columns, |column| w.gather(&[length], (column..w.len()).step_by(columns)))?;
    Ok(Array::new(&shape, results(count, |index| item(left[index / columns].clone(), right[index % columns].clone()))?))
}

/// `+.×` in floats, unless that would overflow or round integers.
fn matrix_product(a: &Array, w: &Array, length: usize) -> Result<Option<Data>> {
    let kind = a.kind().join(w.kind());
    if kind > Kind::Float {
        return Ok(None);
    }
    let (left, right) = (stored_as::<f64>(a, Kind::Float)?, stored_as::<f64>(w, Kind::Float)?);
    let (rows, columns) = (left.len() / length, right.len() / length);
    let largest = |items: &[f64]| items.iter().fold(0.0, |largest: f64, item| largest.max(item.abs()));
    // A single dot product is quicker as a multiplication and a sum than packed into blocks.
    if rows * columns == 1 || (kind < Kind::Float && largest(&left) * largest(&right) * length as f64 >= EXACT_LIMIT) {
        return Ok(None);
    }
    let mut product = memory::collect(rows * columns, repeat_n(0.0, rows * columns))?;
    let (inner, wide) = (length as isize, columns as isize);
    // SAFETY: the buffers are row-major, of rows×length, length×columns and rows×columns items, and the last is distinct.
    unsafe {
        let (left, right, product) = (left.as_ptr(), right.as_ptr(), product.as_mut_ptr());
        matrixmultiply::dgemm(rows, length, columns, 1.0, left, inner, 1, right, wide, 1, 0.0, product, wide, 1);
    }
    Ok(match kind {
        Kind::Float => product.iter().all(|item| item.is_finite()).then_some(Data::Float(product)),
        _ => Some(whole_numbers(product)),
    })
}
