//! What each scalar function does to machine numbers. Every loop, the runtime's and typed code's, is built from these.

mod comparison;
pub(crate) mod complex;
mod definitions;
pub(crate) mod gamma;
mod lanes;
pub(crate) mod real;

pub(crate) use comparison::Comparison;
pub(crate) use definitions::{divide, max, min, minus, plus, power, residue, times};
pub(crate) use lanes::Lane;

use crate::array::{Scalar, ScalarOp};

/// Evaluates `$body` with `$f` as the module that defines `$op`, so that each function listed gets a loop of its own.
macro_rules! with_definition {
    ($op:expr, [$($name:ident)+], |$f:ident| $body:expr, else $otherwise:expr $(,)?) => {
        match $op {
            $($crate::array::ScalarOp::$name => {
                $crate::prim::arithmetic::with_definition!(@$name as $f);
                $body
            })+
            _ => $otherwise,
        }
    };
    (@Plus as $f:ident) => { use $crate::prim::arithmetic::plus as $f; };
    (@Minus as $f:ident) => { use $crate::prim::arithmetic::minus as $f; };
    (@Times as $f:ident) => { use $crate::prim::arithmetic::times as $f; };
    (@Divide as $f:ident) => { use $crate::prim::arithmetic::divide as $f; };
    (@Residue as $f:ident) => { use $crate::prim::arithmetic::residue as $f; };
    (@Min as $f:ident) => { use $crate::prim::arithmetic::min as $f; };
    (@Max as $f:ident) => { use $crate::prim::arithmetic::max as $f; };
    (@Power as $f:ident) => { use $crate::prim::arithmetic::power as $f; };
}
pub(crate) use with_definition;

/// The result, if it is an integer that is cheap to find.
#[inline(always)]
pub(crate) fn on_ints(op: ScalarOp, a: i64, w: i64) -> Option<i64> {
    use ScalarOp::{And, Or, Power};
    unless_failed(with_definition!(op, [Plus Minus Times Divide Residue Min Max], |f| f::int(a, w), else match op {
        Power if w == 2 => times::int(a, a),
        And => (a & w, (a | w) & !1 != 0),
        Or => (a | w, (a | w) & !1 != 0),
        _ => (Comparison::of(op)?.exactly(a, w).into(), false),
    }))
}

#[inline(always)]
pub(crate) fn unless_failed((result, has_failed): (i64, bool)) -> Option<i64> {
    if has_failed { None } else { Some(result) }
}

/// The result, if it is cheap to find. A float may be too large, or not a number where the result is complex.
#[inline(always)]
pub(crate) fn on_floats(op: ScalarOp, a: f64, w: f64, tolerance: f64) -> Option<Scalar> {
    Some(Scalar::Float(
        with_definition!(op, [Plus Minus Times Divide Min Max Power], |f| f::unchecked(a, w), else match op {
            ScalarOp::Residue => residue::float(a, w, tolerance),
            _ => return Some(Scalar::Int(Comparison::of(op)?.tolerantly(a, w, tolerance).into())),
        }),
    ))
}
