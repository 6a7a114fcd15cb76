//! Outer product.

use super::each::each;

use super::{Commute, Inverse, as_items, scalar_op, trial_prototype};
use crate::array::{item_count, shape_text};
use crate::prim::mixed::matches;
use crate::prim::scalar::Feed;
use crate::{Array, Context, Error, Function, Result};

/// `∘.f`
#[derive(Clone, Copy, Debug)]
pub struct Outer<F>(pub F);

impl<F: Function> Function for Outer<F> {
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        outer(cx, &self.0, &a, &w)
    }
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        solve_right(cx, &self.0, a, &w)
    }
    fn left_inverse(&self, cx: &Context, right: Array, w: Array) -> Result<Array> {
        solve_left(cx, &self.0, &right, &w)
    }
}

fn outer(cx: &Context, f: &dyn Function, a: &Array, w: &Array) -> Result<Array> {
    let shape = [a.shape(), w.shape()].concat();
    let (count, row) = (item_count(&shape)?, w.len());
    if count == 0 {
        return Ok(Array::empty(&shape, trial_prototype(f.dyadic(cx, a.first(), w.first()))?));
    }
    match scalar_op(f) {
        Some(op) => op.paired(cx, &shape, Feed { array: a, times: row }, Feed::of(w)),
        None => as_items(&shape, &mut |index| f.dyadic(cx, a.item(index / row), w.item(index % row))),
    }
}

fn solve_right(cx: &Context, f: &dyn Function, a: Option<Array>, w: &Array) -> Result<Array> {
    let a = a.ok_or_else(|| Error::syntax("∘.f needs a left argument"))?;
    let shape = w.shape().strip_prefix(a.shape()).filter(|_| !a.is_empty()).ok_or_else(|| no_solution(w))?;
    let solution = each(cx, &Inverse(f), Some(a.first().enclose()), w.cell(shape, 0)?)?;
    if matches(cx, &outer(cx, f, &a, &solution)?, w) { Ok(solution) } else { Err(no_solution(w)) }
}

fn solve_left(cx: &Context, f: &dyn Function, right: &Array, w: &Array) -> Result<Array> {
    let shape = w.shape().strip_suffix(right.shape()).filter(|_| !right.is_empty()).ok_or_else(|| no_solution(w))?;
    let column = w.gather(shape, (0..w.len()).step_by(right.len()))?;
    let solution = each(cx, &Inverse(&Commute(f)), Some(right.first().enclose()), column)?;
    if matches(cx, &outer(cx, f, &solution, right)?, w) { Ok(solution) } else { Err(no_solution(w)) }
}

fn no_solution(w: &Array) -> Error {
    Error::domain(format!("no argument of ∘.f gives this result of shape {}", shape_text(w.shape())))
}
