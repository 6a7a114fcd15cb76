//! `idiom::KeyTally` and `idiom::KeyReduce`.

use crate::idiom::KeyTotals;
use crate::{Array, Context, Function, Result, prim};

/// `{≢⍵}⌸`, with the operand as written.
#[derive(Clone, Copy, Debug)]
pub struct KeyTally<W>(pub W);

/// `{f/⍵}⌸`: `f`, and the operand as written.
#[derive(Clone, Copy, Debug)]
pub struct KeyReduce<F, W>(pub F, pub W);

impl<W: Function> Function for KeyTally<W> {
    crate::op::ambivalent!(|self, cx, a, w| KeyTotals(prim::Tally, &self.0).call(cx, a, w));
}

impl<F: Function, W: Function> Function for KeyReduce<F, W> {
    crate::op::ambivalent!(|self, cx, a, w| KeyTotals(&self.0, &self.1).call(cx, a, w));
}
