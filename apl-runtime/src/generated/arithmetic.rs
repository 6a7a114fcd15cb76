//! Scalar functions, whose work on integers and floats is inlined where they are used.

use super::input::Input;
use crate::array::ScalarOp;
use crate::{Array, Context, Function, Result, prim};
use std::borrow::Borrow;

macro_rules! dyadic {
    ($($name:ident $op:ident,)*) => {$(
        #[inline(always)]
        pub fn $name(cx: &Context, a: impl Input, w: impl Input) -> Result<Array> {
            ScalarOp::$op.on_borrowed(cx, a.lent().borrow(), w.lent().borrow())
        }
    )*};
}

dyadic! {
    plus Plus, minus Minus, times Times, divide Divide, residue Residue, minimum Min, maximum Max, power Power,
    logarithm Log, binomial Binomial, circular Circle, root Root, and And, or Or, nand Nand, nor Nor, less Less,
    at_most LessEqual, equal Equal, at_least GreaterEqual, greater Greater, not_equal NotEqual,
}

/// `a f w` as a call, for a function that is too long to have each of its steps inlined.
#[inline(never)]
pub fn arithmetic(cx: &Context, f: impl Function, a: impl Input, w: impl Input) -> Result<Array> {
    f.dyadic(cx, a.owned_array(), w.owned_array())
}

macro_rules! monadic {
    ($($name:ident $op:ident,)*) => {$(
        #[inline(always)]
        pub fn $name(cx: &Context, w: impl Input) -> Result<Array> {
            let w = w.owned_array();
            match ScalarOp::$op.on_number(cx, &w) {
                Some(result) => Ok(result),
                None => ScalarOp::$op.monadic(cx, w.moved()),
            }
        }
    )*};
}

monadic!(negate Minus, direction Times, magnitude Residue, floor Min, ceiling Max,);

/// `~w`
#[inline(always)]
pub fn not(cx: &Context, w: impl Input) -> Result<Array> {
    let w = w.owned_array();
    if let Some(bit @ (0 | 1)) = w.as_int() { Ok(Array::int(1 - bit)) } else { prim::scalar::not(cx, w.moved()) }
}
