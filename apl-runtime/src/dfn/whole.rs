//! Arithmetic dfns that the translator has shown to work on all the cells of a flat array at once.

use crate::array::Kind;
use crate::{Array, Context, Function, Result, op};

/// `f¨`
#[derive(Clone, Copy, Debug)]
pub struct Itemwise<F>(pub F);

/// `f⍤1`
#[derive(Clone, Copy, Debug)]
pub struct Rowwise<F>(pub F);

impl<F: Function> Function for Itemwise<F> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        at_once(cx, &self.0, w, false)
    }
}

impl<F: Function> Function for Rowwise<F> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        at_once(cx, &self.0, w, true)
    }
}

fn at_once(cx: &Context, function: &dyn Function, w: Array, by_rows: bool) -> Result<Array> {
    match by_rows {
        _ if w.kind() != Kind::Nested && !w.is_empty() => function.monadic(cx, w),
        true => op::Rank(function, Array::int(1)).monadic(cx, w),
        false => op::Each(function).monadic(cx, w),
    }
}
