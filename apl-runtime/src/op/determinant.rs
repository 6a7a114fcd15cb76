//! The monadic inner product: `-.×` is the determinant and `+.×` the permanent.

use super::reduce::fold_right;
use super::scalar_op;
use crate::array::{ScalarOp, shape_text};
use crate::base::memory;

use crate::prim::Round;
use crate::{Array, Complex, Context, Error, Function, Result};

pub(super) fn determinant(cx: &Context, f: &dyn Function, g: &dyn Function, w: &Array) -> Result<Array> {
    let misfit = || format!("monadic f.g needs a square matrix, not shape {}", shape_text(w.shape()));
    let order = match *w.shape() {
        [rows, columns] if rows == columns => rows,
        [_, _] => return Err(Error::length(misfit())),
        _ => return Err(Error::rank(misfit())),
    };
    if order == 0 {
        return Ok(g.identity(cx, &w.fill()?)?.enclose());
    }
    if scalar_op(f).zip(scalar_op(g)) != Some((ScalarOp::Minus, ScalarOp::Times)) || !w.is_numeric() {
        return expand(cx, f, g, w, &(0..order).collect::<Vec<_>>())?.try_enclose();
    }
    let items = w.clone().into_vec::<Complex>()?;
    let is_whole = items.iter().all(|item| item.re.fract() == 0.0 && item.im.fract() == 0.0);
    let value = eliminate(items, order);
    if !value.is_finite() {
        return Err(Error::domain("the determinant is too large"));
    }
    let value = Array::complex(value.re, value.im);
    if is_whole { Round.monadic(cx, value) } else { Ok(value) }
}

/// Expansion by minors down the first column of the matrix made of `rows` and as many trailing columns.
fn expand(cx: &Context, f: &dyn Function, g: &dyn Function, w: &Array, rows: &[usize]) -> Result<Array> {
    fold_right(cx, f, rows.len(), |position| {
        let item = w.item((rows[position] + 1) * w.tally() - rows.len());
        let others = [&rows[..position], &rows[position + 1..]].concat();
        if others.is_empty() {
            Ok(item)
        } else {
            g.dyadic(cx, item, memory::with_stack(|| expand(cx, f, g, w, &others))?)
        }
    })
}

/// Gaussian elimination with partial pivoting.
fn eliminate(mut items: Vec<Complex>, order: usize) -> Complex {
    let mut rows: Vec<_> = items.chunks_exact_mut(order).collect();
    let mut product = Complex::ONE;
    for column in 0..order {
        let size = |row: usize| rows[row][column].l1_norm();
        let best = (column..order).max_by(|&x, &y| size(x).total_cmp(&size(y))).unwrap_or(column);
        rows.swap(column, best);
        let (done, below) = rows.split_at_mut(column + 1);
        let pivot = &done[column][column..];
        if pivot[0] == Complex::ZERO {
            return Complex::ZERO;
        }
        product *= if best == column { pivot[0] } else { -pivot[0] };
        for row in below {
            let factor = row[column].fdiv(pivot[0]);
            row[column..].iter_mut().zip(pivot).for_each(|(item, above)| *item -= factor * above);
        }
    }
    product
}
