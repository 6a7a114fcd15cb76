//! Arithmetic operands that the translator has rewritten to work on all the cells of a flat array at once.

use crate::array::Kind;
use crate::{Array, Context, Function, Result, op};

/// `f¨`: the rewritten operand, and `f`.
#[derive(Clone, Copy, Debug)]
pub struct Itemwise<W, F>(pub W, pub F);

/// `f⍤k`: the rewritten operand, `f` and `k`.
#[derive(Clone, Debug)]
pub struct Cellwise<W, F>(pub W, pub F, pub Array);

impl<W: Function, F: Function> Function for Itemwise<W, F> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        if is_flat(&w) { self.0.monadic(cx, w) } else { op::Each(&self.1).monadic(cx, w) }
    }
}

impl<W: Function, F: Function> Function for Cellwise<W, F> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        if is_flat(&w) { self.0.monadic(cx, w) } else { op::Rank(&self.1, self.2.clone()).monadic(cx, w) }
    }
}

fn is_flat(w: &Array) -> bool {
    w.kind() != Kind::Nested && !w.is_empty()
}
